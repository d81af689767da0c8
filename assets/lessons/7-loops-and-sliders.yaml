format: ikspark-lesson
version: 2
title: Closed loops and prismatic joints
introduction: |
  Many robots are not a single chain of hinges. Two arms may hold one box, and a leg may telescope. Formulas
  for such robots must be worked out one robot at a time. In the lifted unknowns, each is a small addition.
panels: [largest]
scene: {example: baxter, solver: {method: sdp}}
steps:
  - title: A closed loop is one more linear equation
    text: >
      Pin the planar arm's tip to a point $a$ of the table, and the arm and the table form a **closed loop**.
      In the angles that is a hard equation. In the directions $u$ it is a linear one.
    formula: \ell_1 u_1 + \ell_2 u_2 = a
    panels: [discs]
    scene:
      example: planar2
      targets: []
      closures: [{kind: ball, link: tip, to_link: base, to_offset: {position: [0.5, 0.4, 0]}}]
      solver: {method: sdp}
      camera: {position: [0.3, 0.1, 2.2], focus: [0.3, 0.2, 0]}
    show: first
    claims: {status: solved, first_gap: [0.1, 1]}
    task: {text: Step to the verdict. The tip never leaves its pin., action: step}
    caption: The relaxed arm already closes the loop.
    notes: A loop is a target that may not give way. Nothing else in the method changes.
    explanation: |
      In an **open chain** you can choose every joint's value freely, and the forward kinematics tells you where the links go.
      In a **closed loop** you cannot: going round the loop must bring you back to where you started, and most choices of angles
      do not. A solver that works in angles must first find a posture that closes the loop, and then keep it closed at every step.

      In our unknowns, each point of the robot is linear. "This point is at that point" is therefore a linear **equality
      constraint**, and adding linear equations to a convex set leaves it convex. The loop is closed in the relaxation, and it stays
      closed through every rank step.

      ## Worked example
      The pin is at $a = (0.5, 0.4)$. The loop gives two equations, $0.5x_1 + 0.4x_2 = 0.5$ and $0.5y_1 + 0.4y_2 = 0.4$, for the four
      coordinates of $u_1$ and $u_2$. They are the equations that the target gave in lesson 2. The only difference is that a target is
      part of the cost, and may be missed, while a loop must hold.

      ## In the paper
      Remark 1 closes a loop by setting two expressions for one pose equal.

  - title: Two arms and one box
    text: >
      Two arms that hold one box form a loop too. The box's **pose** $T$, its position and its rotation, must
      come out the same by either arm. Both sides of this equation are linear in the matrices.
    formula: T_{\text{right}}(X) = T_{\text{left}}(X)
    scene: {camera: {position: [2.5, -1.4, 1.25], focus: [0.3, 0, 0.25]}}
    claims: {status: solved}
    task: {text: Drag the box. Both arms follow., action: drag target, to: [0.62, 0.05, 0.5], until: {status: solved}}
    caption: Baxter holds a box with both hands.
    notes: Fourteen joints and one loop. The solver is the same program that moved the planar arm.
    explanation: |
      Follow Baxter's right arm from the torso to the box, adding up the links. That gives the box's position and rotation as a linear
      function of the right arm's matrices. The left arm gives them again, from its own matrices. Setting the two equal is three linear
      equations for the position, and nine for the entries of the rotation.

      ## Worked example
      Each arm has seven joints. A rigid grip takes away six degrees of freedom, three of position and three of rotation, so the
      loop can still move in $7 + 7 - 6 = 8$ ways. Putting the box on a target uses six of those. That leaves $8 - 6 = 2$: each elbow can swing
      while the box stays still. Lesson 11 looks at such motions.

      ## In the paper
      Section 10.1 tries 500 poses of a box held by Baxter, with a looser grip than ours (step 13.14).

  - title: What gives way
    deeper: true
    text: Now the box is wanted well beyond where the arms can hold it.
    panels: [proof]
    scene:
      example: baxter_too_far
      solver: {restarts: 0}
      camera: {position: [2.4, -4.1, 1.6], focus: [0.85, 0, 0.22]}
      shown: {right_s0: -0.388451, right_s1: -0.201249, right_e0: 1.583241, right_e1: 1.961956, right_w0: 0.255560, right_w1: 0.789761, right_w2: 3.050025, left_s0: 0.385872, left_s1: -0.348351, left_e0: -1.523882, left_e1: 2.011925, left_w0: 2.651796, left_w1: -0.784515, left_w2: 0.265834}
    question:
      ask: In the closest posture, what gives way?
      choices: [The grip on the box, The target]
      answer: The target
      wrong: {The grip on the box: "The loop is a constraint, and constraints never give way."}
      reveal: Only the target is part of the cost. Both hands stay on the box, and the box falls short.
    claims: {status: closest, proof: reach, bound: [0.28, 0.30], last_miss: [0.5, 0.8]}
    caption: Both hands keep their grip, and the box falls short.
    notes: Ask what a real robot should do. Dropping the box in order to get nearer is rarely the answer.
    explanation: |
      An optimisation problem has a **cost**, which it makes as small as it can, and **constraints**, which it must not break. In Problem 4
      only the targets are in the cost. Joints, limits, loops and obstacles are constraints. So the closest posture is always one that the
      robot can really take.

      A proof need not use every constraint. Leaving one out only allows more postures, so whatever is proved without it is still true with it. Here the right
      arm alone cannot get the box to the target, and so the proof has no bars for the left arm.

      ## Worked example
      The right arm's bars add up to about 1.19 m, and the target lies at about 1.48 m. So the box falls short by at least $1.48 - 1.19 = 0.29$ m. The closest posture is
      about twice as far off, because it must also keep the left hand on the box, and hold the box the right way round. The two figures agree, since the first is only a lower bound.

      ## In the paper
      Section 6.5 finds closest postures under all the constraints of the relaxed set.

  - title: Prismatic joints
    text: >
      A **prismatic joint** slides along a direction $d$, which turns with its link. Let $τ$ be its extension,
      from 0 (retracted) to 1 (fully out). The product $τd$ is not linear, so we lift again, with a vector $b$
      whose products include it.
    formula: b = (\sqrt{\tau}\,d,\; \sqrt{1-\tau}\,d,\; \sqrt{\tau},\; \sqrt{1-\tau})
    scene: {example: stewart_griffis, solver: {method: sdp}}
    claims: {status: solved, first_gap: [0.5, 20], last_gap: [0, 1.0e-5]}
    task: {text: "Drag the platform, and watch its six legs telescope.", action: drag target, to: [0.7, 0.2, 1.4], until: {status: solved}}
    caption: A Stewart platform has six prismatic legs, and five closed loops.
    notes: The odd-looking square roots are there for one reason, which is to keep the trace fixed.
    explanation: |
      A leg whose length runs from $ℓ_{min}$ to $ℓ_{max}$ moves its far end by
      $$\ell_{\min}\, d + (\ell_{\max} - \ell_{\min})\, \tau d.$$
      The unit vector $d$ is a column of the link's rotation, so the first term is linear in the link's matrix. The second is a product of two
      unknowns. We know the cure: find a vector $b$ such that $τd$ is among the products of its entries, and lift it to $X = bb^T$.

      The vector $(d, τ)$ would give that product. But its length changes with $τ$, so the trace of $X$ would not be fixed, and the rank steps would
      not work. Instead, split $τ$ into $√τ · √τ$, and add matching entries with $1 - τ$ to make up the length. The vector $b$ of this step has eight
      entries, and
      $$\operatorname{tr}\, X = \|b\|^2 = \tau + (1-\tau) + \tau + (1-\tau) = 2.$$
      The product of its first three entries with its seventh is $τd$. So a prismatic joint gets an 8×8 matrix of fixed trace, and the rank steps
      push its largest eigenvalue up to 2.

      ## Worked example
      Take $τ = 0.36$ and $d = (0, 0, 1)$. Then $b = (0, 0, 0.6, 0, 0, 0.8, 0.6, 0.8)$. The trace is $0.6^2 + 0.8^2 + 0.6^2 + 0.8^2 = 2$. The entry
      $X_{37} = 0.6 × 0.6 = 0.36$ is the third coordinate of $τd$.

      Each leg of this platform also has a **spherical joint** at either end, which turns about every axis. That is the easiest joint of all, since
      it puts no constraint on the rotations.

      ## In the paper
      Equation (23) is this lift, and (24) lists the linear equations that tie it to the link's rotation.
recap:
  - Whatever is linear in the matrices is easy to add, and a closed loop is.
  - A prismatic joint gets a matrix of its own, again of fixed trace.
problems:
  - title: A four-bar linkage
    text: |
      Three links, of lengths 0.2, 0.5 and 0.4, are hinged end to end in the plane. The first is pinned to the table at the origin, and the
      last at $(a, 0)$, with $a > 0$. (a) Write down the convex relaxation of this loop. (b) For which $a$ does it have a solution? (c) Repeat for the
      lengths 0.2, 0.2 and 0.9. For which $a$ does the relaxation then have a solution although the linkage cannot be assembled?
    worked: |
      (a) $0.2u_1 + 0.5u_2 + 0.4u_3 = (a, 0)$, with $‖u_i‖ ≤ 1$.

      (b) As in exercise 2A, the relaxed chain reaches a whole disc, so $a ≤ 0.2 + 0.5 + 0.4 = 1.1$.

      (c) The relaxation has a solution for $a ≤ 0.2 + 0.2 + 0.9 = 1.3$. But the two short links can take back at most 0.4 of the long one's length, so the real
      linkage needs $a ≥ 0.9 - 0.4 = 0.5$. For $a < 0.5$ the relaxation closes the loop by shrinking the long link, and the rank steps stall.
