format: ikspark-lesson
version: 2
title: Proof by cases, and its remedies
introduction: |
  A convex hull fills in the hollows of the workspace, and the obstacles in the arm's way, so a relaxation may not see
  them. Several relaxations together can. This lesson splits the postures into cases, and then uses the proof to
  say what should be changed.
panels: [proof]
scene:
  robot: planar2
  collision: shapes
  targets: [{link: tip, position: [0.86, 0, 0]}]
  obstacles: [{name: crate, center: [0.34, 0, 0], size: [0.16, 0.24, 0.12]}]
  solver: {method: sdp, restarts: 1}
  camera: {position: [0.5, -0.1, 2.5], focus: [0.5, 0, 0]}
steps:
  - title: Branch and bound
    ours: true
    text: >
      A sphere inside the arm must be beyond one of the crate's six sides, counting its top and its bottom.
      Each side is a convex **case**, with a relaxation of its own.
    hide: [regions]
    question:
      ask: In how many of the cases must the relaxation miss, for a proof?
      choices: [One, Most, All]
      answer: All
      wrong:
        One: That rules out one side. The arm might pass on another.
        Most: A single open case might hold a posture.
      reveal: Here it misses in all of them. Open Cases in the panel, and click each one to see its sphere and its side.
    claims: {status: infeasible, proof: blocked, cases: [2, 200]}
    caption: The crate blocks both elbows, and a proof by cases shows it.
    notes: Click through two or three cases. Each is a proof of the kind that they checked in lesson 5.
    explanation: |
      A point that is outside a box is beyond at least one of its six sides. "Beyond this side" is a half-space, which is convex. So choose one sphere of the robot, and make
      six copies of the problem, each with one of those half-spaces added. Every collision-free posture belongs to at least one copy.

      Now relax each copy. If its lower bound is above zero, that case holds no posture, and is closed. If not, split it again, on another sphere or another obstacle. When
      every case is closed, there is no posture at all. This is **branch and bound**: we branch into cases, and bound each by a relaxation. The certificate is the tree of
      cases, with dual variables at each leaf. To check it, check each leaf as in lesson 5, and check that each split leaves nothing out.

      ## Worked example
      Take the point 0.34 m along the upper arm, and the case that it is north of the crate, at $y ≥ 0.12$. Then the elbow has $y ≥ 0.12 × 0.5/0.34 = 0.176$. Even a relaxed upper arm
      is at most 0.5 m long, so the elbow has $x ≤ √(0.5^2 - 0.176^2) = 0.468$. From there the target $(0.86, 0)$ is at least $√(0.392^2 + 0.176^2) = 0.43$ m away, and the forearm is only
      0.4 m long. This case is closed, and "south" is its mirror image.

      West of the crate, the elbow is too far back. East of it, the upper arm would have to stretch. And the arm cannot leave its plane to go over or under. All six cases are closed.

      ## In the paper
      The paper uses one relaxation, Problem 6, in which fractional δ lets the arm through this crate. Splitting into cases is our addition.

  - title: Splitting a joint's range
    ours: true
    text: >
      This arm's elbow bends only 57° to the right. No posture reaches this target, but the relaxed arm does.
      So the solver cuts the joints' ranges into pieces, and relaxes each piece by itself.
    panels: [fence]
    scene:
      obstacles: []
      self_collision: false
      limits: {elbow: [-1.0, 2.6]}
      targets: [{link: tip, position: [-0.4, -0.3, 0]}]
      camera: {position: [-0.15, -0.2, 2.8], focus: [-0.15, -0.1, 0]}
    claims: {status: infeasible, proof: pose, cases: [2, 50]}
    task: {text: Click each piece to see its lower bound., action: touch}
    caption: With the joint ranges cut into pieces, a stall becomes a proof.
    notes: This pays off the debt of lesson 4. The narrower the range, the less a link can shrink.
    explanation: |
      Recall from step 8.2 that the tight relaxation replaces a joint's arc by the region between the arc and its chord. For a short arc that region is thin, and the link can hardly
      shrink. So cutting a joint's range into pieces makes the relaxation of each piece much tighter than that of the whole.

      ## Worked example
      On an arc of $±α$, the shortest relaxed link is at the middle of the chord, and has $cos α$ of its length. For $α = 90°$ it can shrink to nothing. For $α = 45°$ it can lose
      $1 - 0.707 = 0.293$ of its length, for $α = 22.5°$ only $1 - 0.924 = 0.076$, and for $α = 11.25°$ only $1 - 0.981 = 0.019$. Each halving divides the slack by about four.

      This target needs $cos θ_2 = (0.4^2 + 0.3^2 - 0.41)/0.4 = -0.4$, a bend of 114°. The elbow cannot bend so far to the right, and bending to the left needs the shoulder at 170°,
      which is past its limit. The two postures fail for different reasons, so it is natural that the proof has more than one case.

      So any target that is a definite distance from the workspace is proved out of reach after enough splits. The catch is their number, which can grow very quickly with the
      number of joints. That is why the solver still has a time limit, and a verdict "undecided". Before it splits, it also tries the relaxation as
      seen from other links, since a hollow need not be a hollow from every point of view. That alone proves the target of step 4.1.

  - title: Remedies
    ours: true
    text: >
      A proof names only the obstacles and limits that it needs, so those are the things to change. A **remedy** is
      one such change, together with a checked posture. Open Remedies in the panel, and click each one to see its ghost.
    hide: [regions]
    claims: {proof: blocked}
    task: {text: "Make a remedy yourself: drag the crate out of the way.", action: drag obstacle, to: [0.34, 0.4, 0], until: {status: solved}}
    caption: The proof needs the crate, which is drawn with red edges.
    notes: '"No" is more useful with a reason. A failed local search cannot give one.'
    explanation: |
      A certificate is a weighted sum of constraints. A constraint whose weight is zero plays no part in it, so the proof would stand even if that constraint were removed. It follows that
      changing only the things that a proof does *not* name can never help.

      The converse is false. Removing something that the proof names breaks this proof, but another may take its place. So a remedy is never inferred. The solver makes the change, solves again,
      and offers the remedy only if it finds a posture and checks it.

      ## Worked example
      This proof names the crate, and no joint limit. So wider limits would be useless. Without the crate, the target has $cos θ_2 = (0.86^2 - 0.41)/0.4 = 0.824$, and there are two postures, with
      $θ_2 = ±34.5°$. Either of them confirms that removing the crate is a remedy.

  - title: Block both elbows
    deeper: true
    text: This target has two postures, and nothing is in their way. Click a crate to move or resize it.
    hide: [regions]
    scene:
      targets: [{link: tip, position: [0.75, 0, 0]}]
      obstacles:
        - {name: first crate, center: [0.1, 0.45, 0], size: [0.12, 0.12, 0.12]}
        - {name: second crate, center: [0.75, 0.45, 0], size: [0.12, 0.12, 0.12]}
    claims: {status: solved}
    exercise:
      text: Place the two crates so that the target is proved blocked, although either crate alone would leave it reachable.
      free: [obstacles]
      most_obstacles: 2
      until: {proof: blocked}
      also:
        - without: [0]
          solver: {method: auto, restarts: 10}
          until: {status: solved}
          otherwise: The second crate blocks the target all by itself. Each crate must block just one posture.
        - without: [1]
          solver: {method: auto, restarts: 10}
          until: {status: solved}
          otherwise: The first crate blocks the target all by itself. Each crate must block just one posture.
      hint: Where are the two elbows?
      solution:
        obstacles:
          - {name: first crate, center: [0.43, 0.25, 0], size: [0.12, 0.12, 0.12]}
          - {name: second crate, center: [0.43, -0.25, 0], size: [0.12, 0.12, 0.12]}
      worked: |
        The elbow must be 0.5 m from the shoulder and 0.4 m from the target. Subtracting the equations of those two circles gives $x = (0.25 - 0.16 + 0.75^2)/1.5 = 0.435$, and then
        $y = ±0.247$. Put one crate on each of these points. Each rules out one posture and leaves the other, so the proof needs both. A crate on the target, or on the shoulder, would block
        both postures at once.
recap:
  - Branch and bound splits the postures into convex cases, and the relaxation must miss in every one.
  - What the proof names is what a remedy changes.
problems:
  - title: How many cases?
    text: |
      The planar arm has no joint limits, and the target is the shoulder itself, at the origin. Cut the shoulder's full turn into $k$ equal pieces, and give each piece a certificate as in
      step 5.1, with a direction $n$ of its own. What is the least $k$ for which this proves that there is no posture?
    worked: |
      Each piece reaches $α = 180°/k$ to either side of its middle direction $m$. The best choice is $n = -m$. The upper arm then adds at most $-0.5 cos α$, and the forearm at most 0.4. The target lies
      at 0 along any direction, so the piece is closed if $0.4 - 0.5 cos α < 0$. That needs $cos α > 0.8$, or $α < 36.9°$.

      Four pieces have $α = 45°$, which is too wide. Five have $α = 36°$, and each gives the lower bound $0.5 × 0.809 - 0.4 = 0.0045$ m. So the answer is five. The true error is 0.1 m, and the bound approaches
      that as $k$ grows.
