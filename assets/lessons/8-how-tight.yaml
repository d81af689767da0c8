format: ikspark-lesson
version: 2
title: How tight is a relaxation?
introduction: |
  A relaxation can prove a target out of reach only if the target lies outside the relaxed set. So the less
  a relaxation adds to the real postures, the more it proves. This lesson compares two ways of relaxing a joint limit.
panels: [nested]
scene:
  robot: planar2
  limits: {shoulder: [-0.6, 1.3], elbow: [0.2, 2.2]}
  targets: [{link: tip, position: [0.3, 0.6, 0]}]
  self_collision: false
  solver: {method: sdp, restarts: 1, escalate: false, branching: false}
  camera: {position: [0.2, 0.15, 3.6], focus: [0.2, 0.25, 0]}
steps:
  - title: One problem, many relaxations
    text: >
      This arm has narrow joint limits. A problem has many relaxations, and of any two, the one with the
      smaller set is called **tighter**.
    scene: {solver: {formulation: tight}}
    view: false
    question:
      ask: Which proves more targets out of reach?
      choices: [The looser, The tighter, They prove the same]
      answer: The tighter
      wrong:
        The looser: A proof needs the target to be outside the relaxed set, and a larger set leaves less outside.
        They prove the same: Between the two sets lie targets that only one of them rules out.
      reveal: Each outline is traced by the solver, and each holds the real workspace. The verdict here comes from the tightest.
    claims: {status: solved}
    task: {text: "In the picture, put the target between the purple outline and the blue.", action: touch, until: {status: infeasible}}
    caption: The real workspace inside three relaxed ones. Only the tightest leaves this target out.
    notes: >
      The clicker shows a target that no relaxation decides, one that both decide, and one that only the tight one
      decides. The proof's distance is to the blue outline, and not to the green.
    explanation: |
      Any convex set that contains all the real postures gives a valid relaxation. The picture shows what the tip can reach under three of them:
      the discs of lesson 2 with the limits ignored, the paper's relaxation, and a tighter one that IKSPARK adds. Each lies inside the one before,
      and all contain the real workspace.

      A smaller set can only have a larger minimum, so the lower bounds are in the same order:
      $$\text{no limits} \;\le\; \text{paper's} \;\le\; \text{tight} \;\le\; \text{true error}.$$
      The amount by which a bound falls short of the true error is the **relaxation gap**. No convex set can do better than the convex hull of the
      workspace. So targets in a hollow of the workspace cannot be separated from it by any plane. Lesson 10 deals with them.

      ## Worked example
      Take the target $(-0.14, 0.12)$. It is inside the paper's set, whose lower bound is therefore zero, and proves nothing. It is just outside the tight
      set, whose lower bound is about 5 cm. The real arm gets no nearer than 24 cm. These figures do not contradict each other. The proof says
      "at least this much", which is true, and any bound above zero settles the question.

      ## In the paper
      Definition 5 is the paper's relaxed set, and Proposition 5 says that it contains every posture.

  - title: Two ways to relax a joint limit
    ours: true
    text: >
      A joint limit of $±α$ keeps a link's direction $u$ on an arc, whose middle is $m$. The paper keeps $u$ within a
      certain distance of $m$. The tightest choice is to cut the disc off at the arc's chord.
    formula: \|u - m\| \le 2\sin\tfrac{\alpha}{2} \qquad \text{or} \qquad u \cdot m \ge \cos\alpha
    panels: [limit]
    view: false
    show: nothing
    task: {text: Drag $u$ to a place that the paper allows and the chord does not., action: touch}
    caption: Both sets meet the circle in the same arc, but the paper's holds more of the disc.
    notes: On the circle the two conditions are the same. They differ only for shrunken links, which is where a relaxation lives.
    explanation: |
      Let the link be at the angle $φ$ from the middle direction $m$. Then $‖u - m‖ = 2 sin ½|φ|$, and $u · m = cos φ$. So for a rigid link, each of the two
      conditions of this step says exactly that $|φ| ≤ α$. Both are convex. But they treat shrunken links differently, since
      $$\|u - m\|^2 = \|u\|^2 + 1 - 2\, u \cdot m.$$
      By shrinking, a link makes $‖u‖^2$ smaller, and that buys it room to turn away from $m$. The chord allows no such trade. What it leaves of the disc
      is the convex hull of the arc, so nothing is tighter.

      ## Worked example
      Take $α = 60°$ and $m = (1, 0)$. The paper's radius is $2 sin 30° = 1$, and the chord is at $cos 60° = 0.5$. The point $u = (0.2, 0)$ is $1 - 0.2 = 0.8$ from $m$, so the
      paper allows it. But every allowed rigid link has $u · m ≥ 0.5$, and so has every average of them. The chord rules the point out.

      ## When the link before moves too
      For any joint but the first, $m$ turns with the link before, so $u · m$ is a product of two unknowns. The paper's form avoids that product, which is why it
      is used. To have the chord, we must lift once more. The **tight lift** gives each joint the vector
      $$b = (q \cos\tfrac{\varphi}{2},\; q \sin\tfrac{\varphi}{2}),$$
      where $q$ is the quaternion that the link would have at the middle of its range. The 8×8 matrix $bb^T$ has two 4×4 blocks on its diagonal,
      $A = qq^T cos^2 ½φ$ and $D = qq^T sin^2 ½φ$. Their sum is $qq^T$, and their difference is $qq^T cos φ$. So the chord, $cos φ ≥ cos α$, becomes
      $$A - D \succeq (A + D) \cos\alpha,$$
      which is convex in the new matrix.

      ## In the paper
      Proposition 1 and equation (8) are the limit as a distance. The tight lift is not in the paper.

  - title: The paper's relaxation cannot decide
    text: >
      Baxter's hand must point back at its own chest. Under the paper's relaxation the relaxed hand is on the target,
      and the rank steps stall, even after a restart.
    panels: [gap]
    hide: [ghost, onion_skins]
    scene: &baxter
      robot: baxter
      limits: {}
      targets: [{link: right_gripper, position: [0.6, -0.41, 0.48], quat_xyzw: [-0.5, -0.5, 0.5, 0.5]}]
      camera: {position: [2.2, -2.3, 1.5], focus: [0.35, -0.35, 0.35]}
    claims: {status: undecided, first_miss: [0, 1.0e-6], restarts: [1, 1]}
    task: {text: "Go back to iterate 0, to see the relaxed robot.", action: rewind}
    caption: Two attempts, and two stalls.
    notes: Remind them of lesson 4. From a stall we cannot tell whether a posture exists.
    explanation: |
      The relaxation meets this target, so its lower bound is zero, and it proves nothing. The rank steps do not reach rank 1, and that proves nothing either.
      The honest verdict is "undecided".

      ## Worked example
      To point backwards, the hand needs its wrist to bend a long way, but Baxter's wrist joint stops at 120° one way and 90° the other. That is $α = 105°$ to either side of the
      middle, so the paper's radius is $2 sin 52.5° = 1.59$. Two links that have shrunk to three quarters of their size are never more than $0.75 + 0.75 = 1.5$
      apart, whichever ways they point. For them the limit has vanished altogether.

      ## In the paper
      Section 10.1 reports goals like this one, for which neither a posture nor a certificate was found.

  - title: The tight relaxation can
    ours: true
    text: >
      Here is the same target under the **tight lift**, which cuts every joint's range off at its chord. Now even the
      relaxed hand cannot reach the pose.
    panels: [proof]
    hide: [ghost, onion_skins]
    scene: {<<: *baxter, solver: {formulation: tight}}
    question:
      ask: So what did the stalls of the last step mean?
      choices: [There is no posture, The climb began badly]
      answer: There is no posture
      wrong: {The climb began badly: "A posture would be in every relaxed set, and this one holds none."}
      reveal: The tighter relaxation proves what the looser one could not. The panel names the joint limit that the proof needs.
    claims: {status: infeasible, proof: pose, first_miss: [0.02, 1]}
    caption: Under the tight lift the relaxed hand misses, which is a proof.
    notes: Tightness costs time. So the solver starts with the paper's relaxation, and tightens it only after stalls.
    explanation: |
      Nothing about the robot has changed, only our description of it. Every real posture is in the tight set too, so the argument of lesson 5 applies: the
      tight relaxation misses, and therefore every posture does.

      This target has an orientation as well as a position, so the certificate weighs both. It has three dual variables for the hand's position and nine for
      the entries of its rotation. The proof is then no longer a single plane in the room, but it is checked in the same way, with one inequality for each joint.

      ## The price
      A tighter relaxation is a larger program. So the solver begins with the paper's, which decides most targets, and turns to the tight one after stalls.

      ## Worked example
      A symmetric 4×4 matrix has $4 × 5/2 = 10$ different entries, and an 8×8 one has $8 × 9/2 = 36$. For the seven joints of one arm, that is up to $7 × 36 = 252$ unknowns in
      place of $7 × 10 = 70$.

  - title: Inside the convex hull
    deeper: true
    text: Both joints of this arm turn 69° to either side. The solver uses the tight relaxation, and does not split into cases.
    view: false
    scene:
      limits: {shoulder: [-1.2, 1.2], elbow: [-1.2, 1.2]}
      targets: [{link: tip, position: [0.8, 0.2, 0]}]
      solver: {formulation: tight}
    claims: {status: solved}
    exercise:
      text: Find a target that has no posture, and that no convex set round the workspace could leave out, however tight.
      free: [position]
      until: {status: undecided, first_miss: [0, 1.0e-5]}
      also:
        - solver: {method: auto, restarts: 10, branching: true}
          until: {status: infeasible}
          otherwise: A posture may exist there. Keep the target well clear of the green workspace.
      hint: Which points are averages of points that the arm can reach?
      solution: {targets: [{link: tip, position: [0.45, 0, 0]}]}
      worked: |
        Any point in the hollow of the workspace will do, such as $(0.45, 0)$. The elbow bends by 69° at most, so the tip is always at least
        $√(0.41 + 0.4 × 0.362) = 0.745$ m from the shoulder, and this target has no posture. But the straight arm reaches $(0.45, 0.78)$ at $θ_1 = 60°$, and $(0.45, -0.78)$ at
        $θ_1 = -60°$. The target is the average of these two points, so it lies in every convex set that contains the workspace.
recap:
  - Every relaxation holds all the real postures. A tighter one holds less besides.
  - A tighter relaxation gives a higher lower bound, so it proves more. It also takes longer.
problems:
  - title: Two lower bounds
    text: |
      A robot has one link, of length 1, whose joint is limited to ±90° about the $x$ axis. The target is $(-0.3, 0)$. Find the least error (a) of the real robot,
      (b) under the paper's relaxation, and (c) under the chord. Which of the relaxations proves the target out of reach?
    worked: |
      (a) The nearest points of the arc are its ends, $(0, ±1)$, so the error is $√(0.3^2 + 1) = 1.044$.

      (b) The paper allows every point of the disc within $2 sin 45° = 1.414$ of $(1, 0)$. The target is $1 + 0.3 = 1.3$ from there, so it is allowed, and the least error is 0.

      (c) The chord allows the half of the disc with $x ≥ 0$. Its nearest point is the origin, and the least error is 0.3.

      Only the chord proves anything. Its bound of 0.3 is far below the true 1.044, but it is above zero, and that is all that a proof needs.
