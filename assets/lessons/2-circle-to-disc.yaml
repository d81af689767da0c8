format: ikspark-lesson
version: 1
title: Relax the circle to a disc
panels: [discs]
scene:
  robot: planar2
  targets: [{link: tip, position: [0.45, 0.3, 0]}]
  solver: {method: sdp}
  camera: {position: [0.38, -0.55, 2.2], focus: [0.38, 0.12, 0]}
steps:
  - text: >
      Forget angles. Write each link's direction as a point *u* = (cos θ, sin θ) on the unit circle.
      The tip is now **linear** in the unknowns. All the difficulty has moved into the circles.
    formula: p = \ell_1 u_1 + \ell_2 u_2, \qquad \|u_i\| = 1
    claims: {status: solved, last_gap: [0, 1.0e-5]}
    task:
      text: Drag the target, and watch the two points run round their circles.
      action: drag target
      to: [0.2, 0.6, 0]
      until: {status: solved}

  - text: >
      A circle is not convex, but a disc is. Let each point lie anywhere **inside** its circle, and
      the problem has no local minima to get stuck in.
    formula: p = \ell_1 u_1 + \ell_2 u_2, \qquad \|u_i\| \le 1
    show: first
    question:
      ask: What does a point inside the disc do to its link?
      choices: [Shrinks it, Stretches it, Bends it]
      answer: Shrinks it
      reveal: The link is scaled by the point's radius. This shrunken robot is on the target. The pale ghost, with the same directions at full size, misses.
    claims: {first_gap: [0.2, 1], first_miss: [0, 1.0e-6]}

  - text: >
      To get a real robot back, push each point outwards along its present direction *v*, keeping the
      tip on the target. That is a convex problem too. Repeat it until both points are on their circles.
    formula: \max\; v_1 \cdot u_1 + v_2 \cdot u_2
    panels: [discs, largest]
    show: first
    claims: {status: solved, last_gap: [0, 1.0e-5], last_miss: [0, 1.0e-6]}
    task: {text: Press the right arrow key until the verdict appears., action: step}

  - text: This target is almost as far away as the arm can stretch.
    scene:
      targets: [{link: tip, position: [0.8, 0.39, 0]}]
      camera: {position: [0.52, -0.6, 2.6], focus: [0.52, 0.2, 0]}
    show: first
    question:
      ask: How much will the relaxed links shrink here?
      choices: [More than before, Hardly at all]
      answer: Hardly at all
      reveal: Only links of nearly full length can reach this far, so the relaxation is nearly exact. It is loosest where the arm has length to spare.
    claims: {status: solved, first_gap: [0, 0.03]}
