format: ikspark-lesson
version: 1
title: Relax the circle to a disc
panels: [discs]
scene:
  robot: planar2
  targets: [{link: tip, position: [0.45, 0.3, 0]}]
  solver: {method: sdp}
  camera: {position: [0.15, -0.1, 3.3], focus: [0.15, 0.05, 0]}
steps:
  - text: >
      Forget angles. Write each link's direction as a point *u* on the unit circle. The tip is now
      **linear** in the unknowns. All the difficulty has moved into the circles.
    formula: p = \ell_1 u_1 + \ell_2 u_2, \qquad \|u_i\| = 1
    claims: {status: solved, last_gap: [0, 1.0e-5]}
    task: {text: "Drag the target, and watch the two points run round their circles.", action: drag target, to: [0.2, 0.6, 0], until: {status: solved}}

  - text: Take the two answers again. This time mix their points *u*, not their angles.
    panels: [mixture]
    scene: {shown: {shoulder: -0.197, elbow: 1.869}}
    question:
      ask: Does the mix reach the target?
      choices: ["Yes", "No"]
      answer: "Yes"
      wrong: {"No": "It missed with angles. But the tip is linear in u, so a mix of two hits is a hit."}
      reveal: The price is that the mixed points lie inside their circles, so the links shrink.
    claims: {status: solved}
    task: {text: Slide from one answer to the other., action: touch}

  - text: >
      So allow that: let each point lie anywhere in its **disc**, which is convex. This is the
      relaxation. Its shrunken arm is on the target. The pale **ghost**, at full size, is not.
    formula: p = \ell_1 u_1 + \ell_2 u_2, \qquad \|u_i\| \le 1
    show: first
    claims: {first_gap: [0.2, 1], first_miss: [0, 1.0e-6]}

  - text: >
      To get a real arm back, push each point outwards, keeping the tip on the target. That is a
      convex problem too. Repeat it. The arm after each solve is an **iterate**.
    show: first
    claims: {status: solved, last_gap: [0, 1.0e-5], last_miss: [0, 1.0e-6]}
    task: {text: Press the right arrow key until the verdict appears., action: step}

  - deeper: true
    text: This target is almost as far away as the arm can stretch.
    scene:
      targets: [{link: tip, position: [0.8, 0.39, 0]}]
      camera: {position: [0.5, 0, 3.3], focus: [0.5, 0.15, 0]}
    show: first
    question:
      ask: How much will the relaxed links shrink here?
      choices: [Hardly at all, More than before]
      answer: Hardly at all
      wrong: {More than before: Shorter links could not get this far.}
      reveal: The relaxation is nearly exact here. It is loosest where the arm has length to spare.
    claims: {status: solved, first_gap: [0, 0.03]}
recap:
  - In the links' directions the tip is linear, and only the circles are not convex.
  - Filling them in lets links shrink. Pushing outwards makes them rigid again.
