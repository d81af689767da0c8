format: ikspark-lesson
version: 2
title: How many postures?
introduction: |
  So far one posture has been enough. But a robot that must avoid a cable, or carry on smoothly to its next target, wants to
  choose among them all. This lesson counts the postures of a target, and shows how a count can be proved.
panels: [postures]
scene:
  robot: planar2
  targets: [{link: tip, position: [0.5, 0.4, 0]}]
  self_collision: false
  solver: {postures: all, time_limit: 60}
  camera: {position: [0.3, 0.1, 2.4], focus: [0.3, 0.2, 0]}
steps:
  - title: Two elbows
    text: >
      The planar arm has two joints, and its target sets two conditions, $x$ and $y$. When joints and conditions
      are equal in number, the postures are usually separate, and there are only a few. Here the solver has found two.
    panels: [arm]
    scene: {solver: {postures: 2}, camera: {position: [0.3, 0.15, 2.8], focus: [0.3, 0.25, 0]}}
    claims: {status: solved, postures: [2, 2], complete: false}
    task: {text: Flip to the other posture., action: flip}
    caption: The two postures of the planar arm.
    notes: Count the unknowns and the equations. This one habit predicts everything in the lesson.
    explanation: |
      Each joint is one unknown, or **degree of freedom**, and each coordinate of the target is one equation. As with linear equations, comparing the two counts tells us what to expect.

      - With fewer joints than conditions, most targets have no posture.
      - With as many, the postures are isolated points. Since the equations are not linear, there may be several.
      - With more joints than conditions, the postures form curves or surfaces.

      ## Worked example
      The elbow must lie on a circle of radius 0.5 round the shoulder, and on a circle of radius 0.4 round the target. Two different circles meet in at most two points. For the target $(0.5, 0.4)$
      they are $(0.5, 0)$ and $(0.110, 0.488)$. As a check, the second is $√(0.110^2 + 0.488^2) = 0.50$ from the shoulder, and $√(0.390^2 + 0.088^2) = 0.40$ from the target.

      As the target moves out to 0.9 m, the two points approach each other and merge. A posture at which solutions merge is called a **singularity**. Joint limits and obstacles can remove either posture.

  - title: Proving that there are no more
    ours: true
    text: >
      A local solver, started from many places, has found this posture and its mirror image. We should like to be sure that there is no third.
    panels: [fence]
    view: false
    scene: {shown: {shoulder: 0, elbow: 1.5708}}
    question:
      ask: A thousand random starts all end at the same two postures. Is the list proved complete?
      choices: ["Yes", "No"]
      answer: "No"
      wrong: {"Yes": "A third posture could lie in a valley so narrow that no start fell into it."}
      reveal: >
        For a proof, put a small box of joint values round each posture, and cut everything else into cases. Here each
        red case has a certificate, so every posture lies in one of the two boxes.
    claims: {status: solved, postures: [2, 2], complete: true}
    task: {text: Click a red case to see its lower bound., action: touch}
    caption: The plane of the two joint angles, cut into cases. Each red one is proved empty.
    notes: It is lesson 10's tree again, with two leaves allowed to stay open.
    explanation: |
      "There is no other posture" is a claim of infeasibility. It says that the problem has no solution once the known postures are left out. We know how to prove such claims, by branch and bound.

      We cannot leave out just the two points, because postures very near them come as close to the target as you like, and no lower bound could be above zero. So we leave out a small box round each.
      Cut the shoulder's range into a narrow band round each posture's value of $θ_1$, and the gaps between the bands. Each gap is a case. Inside each band, cut the elbow's range in the same way. Every
      piece but the boxes now gets a certificate, and is split further if it needs to be.

      What has been proved is this: *every posture that reaches the target lies in one of the boxes.* Each box is also known to hold a posture, since we have checked one. Could a box hide a second? Across a small box the
      kinematic equations are almost linear, and linear equations have only one solution. An *interval Newton test* makes that exact, by bounding how far from linear they are.

      ## Worked example
      The postures have $θ_1 = 0°$ and $θ_1 = 77.3°$. Take the part of the gap between them from 10° to 67°. The elbow is then within 29° of the target's bearing. By the law of cosines, it is at most
      $√(0.5^2 + 0.64^2 - 2 × 0.5 × 0.64 × 0.875) = 0.32$ m from the target. The forearm is 0.4 m long, so it overshoots by at least $0.40 - 0.32 = 0.08$ m. No posture has its shoulder in that range.

  - title: The UR5's eight
    ours: true
    text: >
      A pose in space sets six conditions, three for the position and three for the rotation. The UR5 has six joints. Its
      shoulder, its elbow and its wrist can each be turned in two ways.
    scene:
      robot: ur5
      targets: [{link: tool0, position: [0.45, -0.1, 0.3], quat_xyzw: [0, 0.7071, 0, 0.7071]}]
      camera: {position: [1.15, -1.8, 1.0], focus: [0.15, -0.03, 0.15]}
    question:
      ask: How many postures can one pose have?
      choices: [Two, Six, Eight, Infinitely many]
      answer: Eight
      wrong:
        Two: The elbow gives two, but the shoulder and the wrist have choices of their own.
        Six: The three choices are independent, so their numbers multiply.
        Infinitely many: That needs more joints than conditions.
      reveal: Three choices of two make eight. The list is proved complete as before, with boxes in six dimensions.
    claims: {status: solved, postures: [8, 8], complete: true}
    task: {text: "Go through them, and watch which joints flip.", action: flip}
    caption: The postures of a UR5 for one pose of its tool.
    notes: Collisions are switched off here, so that all eight show. On a table, several of them would go through it.
    explanation: |
      The UR5 is built so that its three choices can be made one after another.

      - *Shoulder.* The arm moves in an upright plane, which stands a little to one side of the base's axis. Two turns of the base bring that plane to the wrist, one facing it and one reaching back over the top.
      - *Wrist.* The tool's direction fixes the cosine of the middle wrist joint. That leaves two angles, one of each sign.
      - *Elbow.* What remains is a planar arm with two links, whose elbow is up or down.

      That makes up to $2 × 2 × 2 = 8$ postures. A pose has fewer if one of those planar arms cannot reach, or if a posture collides. Most of the UR5's joints can turn through two full circles. Angles that differ
      by a whole turn put the links in the same places, and we count them as one posture.

      ## Worked example
      The plane of the wrist stands 0.109 m from the base's axis. Here the wrist is at $(0.368, -0.1)$, seen from above, which is $√(0.368^2 + 0.1^2) = 0.381$ m from the axis. So the plane must be turned away from the wrist's bearing by the
      angle whose sine is $0.109/0.381 = 0.286$. That angle is 16.6°, or else $180 - 16.6 = 163.4$ degrees. These are the two shoulders.

      ## In the paper
      The paper finds one posture at a time. In section 10.2 it tries a Stewart platform that has 40 poses for the same leg lengths.

  - title: Seven joints, and self-motion
    ours: true
    text: Sawyer has seven joints, and a pose still sets only six conditions.
    scene:
      robot: sawyer
      targets: [{link: right_hand, position: [0.55, 0.23, 0.21], quat_xyzw: [0, 1, 0, 0], offset: {position: [0, 0, 0.07]}}]
      camera: {position: [1.45, -2.1, 1.1], focus: [0.35, 0.05, 0.33]}
      solver: {postures: 1}
    question:
      ask: How many postures does this pose have?
      choices: [Eight, Sixteen, Infinitely many]
      answer: Infinitely many
      wrong:
        Eight: That was for six joints. One joint more leaves one freedom that the target does not use.
        Sixteen: An extra joint does not just double the count. It can be given any value in a range.
      reveal: The arm can move while the hand stays still, which is called a **self-motion**. No finite list can be complete, and the solver claims none.
    claims: {status: solved}
    task: {text: Move the slider under the list. The elbow swings while the hand stays on its target., action: slide}
    caption: A seven-joint arm has whole curves of postures for one pose.
    notes: Have them put a hand flat on the desk and swing their elbow. A human arm has seven joints too.
    explanation: |
      An arm with more joints than its task needs is **redundant**. For small changes $Δθ$ of the joints, the hand's pose changes by $JΔθ$, where the **Jacobian** $J$ is the matrix of the forward kinematics' derivatives. Here $J$
      has six rows and seven columns, so it has a null space: a direction of joint motion that leaves the hand where it is.

      Take a small step in that direction, correct the slight error, work out the new direction, and go on. This traces a curve of postures, called a **self-motion**. It may close into a loop, or end at joint limits and obstacles. A pose can
      have several separate curves, which the panel lists as families. We find them from many starts, and do not claim to have found them all.

      Redundancy is useful. Along the curve you can choose the posture that is furthest from the obstacles, or from the joint limits.

      ## Worked example
      By the rank-nullity theorem, a 6×7 matrix of rank 6 has a null space of dimension $7 - 6 = 1$, so the postures form a curve. If only the hand's position were given, they would form a set of dimension $7 - 3 = 4$.

  - title: Just one elbow
    deeper: true
    text: The planar arm's shoulder stops at ±160°, and its elbow at ±149°.
    scene: {camera: {position: [0, 0, 3.4], focus: [0, 0.1, 0]}}
    claims: {status: solved, postures: [2, 2]}
    exercise:
      text: Find a target that has exactly one posture, because a joint limit forbids the other.
      free: [position]
      until: {status: solved, postures: [1, 1]}
      also:
        - limits: {shoulder: [-3.2, 3.2]}
          until: {postures: [2, 2]}
          otherwise: There the two postures have merged, as they do at full stretch. It must be a limit that removes one.
      hint: The elbow's limit treats both postures alike. The shoulder's does not.
      solution: {targets: [{link: tip, position: [-0.5, 0.4, 0]}]}
      worked: |
        The two postures have opposite elbow angles, and the elbow's range is symmetric, so it allows both or neither. We need one of the two shoulder angles to fall in the forbidden range behind the base.
        The target $(-0.5, 0.4)$ has a bearing of 141.3°, and at its distance the shoulder is 38.7° to either side of that. One posture has $θ_1 = 141.3 - 38.7 = 102.6$ degrees, which is allowed. The other has
        $θ_1 = 141.3 + 38.7 = 180$ degrees, which is not.
recap:
  - With as many joints as conditions, a target has a few separate postures. With more joints, they form self-motions.
  - A list is proved complete by putting a box round each posture, and proving that everything else is empty.
problems:
  - title: Counting
    text: |
      A planar arm has three links, each 0.4 m long, and no joint limits. (a) Its tip must be at $(0.8, 0)$. What kind of set do its postures form? (b) Its last link must also point along the $x$ axis. Find all the postures.
      (c) How many are there if, instead, the last link must point the opposite way?
    worked: |
      (a) There are three joints and two conditions, so the postures form a curve, a self-motion.

      (b) The last link is now fixed, and its joint is at $(0.8 - 0.4, 0) = (0.4, 0)$. The first two links and the line to that joint form an equilateral triangle. So there are two postures, with the angles $(60°, -120°, 60°)$ and
      $(-60°, 120°, -60°)$.

      (c) The last joint would be at $(0.8 + 0.4, 0) = (1.2, 0)$, but two links reach only 0.8 m. There is none.
