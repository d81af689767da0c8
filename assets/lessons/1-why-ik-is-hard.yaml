format: ikspark-lesson
version: 1
title: Why inverse kinematics is hard
panels: []
scene:
  robot: planar2
  targets: [{link: tip, position: [0.55, 0.35, 0]}]
  camera: {position: [0.05, -0.9, 3.6], focus: [0.05, 0, 0]}
steps:
  - text: >
      From two joint angles, the position of the tip follows at once. **Inverse kinematics** goes
      the other way: given a target for the tip, find the angles.
    formula: p = \ell_1 \begin{pmatrix}\cos q_1\\ \sin q_1\end{pmatrix} + \ell_2 \begin{pmatrix}\cos (q_1+q_2)\\ \sin (q_1+q_2)\end{pmatrix}
    claims: {status: solved}
    task:
      text: Drag the target by its blue square, and watch the arm follow.
      action: drag target
      to: [0.2, 0.6, 0]
      until: {status: solved}

  - text: The equations are not linear, so there may be several answers, or none.
    scene: {solver: {postures: 2}}
    question:
      ask: How many postures reach this target?
      choices: [One, Two, Infinitely many]
      answer: Two
      reveal: The elbow can bend either way. The average of the two misses the target, so the answers do not form a convex set.
    claims: {status: solved, postures: [2, 2]}
    task: {text: Press N to see the other one., action: flip}

  - text: >
      A **local solver** starts from a guess and takes whichever small step reduces the miss.
      This target is within reach, but the shoulder cannot turn past ±160°.
    formula: \min_q \|p(q) - p^\ast\|^2, \quad q_{\min} \le q \le q_{\max}
    panels: [cost]
    scene:
      targets: [{link: tip, position: [-0.35, -0.7, 0]}]
      start: {shoulder: 2.0, elbow: 0.5}
      solver: {method: local}
    show: play
    question:
      ask: Starting from the posture on screen, will it get there?
      choices: ["Yes", "No"]
      answer: "No"
      reveal: It takes the short way round and jams against the shoulder's limit. Being stuck tells us nothing about whether an answer exists.
    claims: {status: undecided, at_limit: shoulder, last_miss: [0.2, 1]}

  - text: >
      The same target, from the same posture. A **convex relaxation** needs no guess: it solves
      an easier problem over all postures at once, and then recovers a real one from that.
      The next lesson shows how.
    panels: [largest]
    scene:
      targets: [{link: tip, position: [-0.35, -0.7, 0]}]
      start: {shoulder: 2.0, elbow: 0.5}
      solver: {method: sdp}
    show: nothing
    task: {text: Press Solve., action: solve, until: {status: solved, restarts: [0, 0]}}
