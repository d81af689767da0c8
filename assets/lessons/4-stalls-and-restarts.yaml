format: ikspark-lesson
version: 1
title: Stalls and restarts
panels: [largest, spectrum]
scene:
  robot: sawyer
  targets: [{link: right_hand, position: [0.41, 0.2, 0.24], quat_xyzw: [0, 0.7071, 0, 0.7071], offset: {position: [0, 0, 0.07]}}]
  self_collision: false
  solver: {method: sdp, restarts: 0, escalate: false, branching: false}
  camera: {position: [1.35, -1.9, 1.2], focus: [0.15, 0, 0.42]}
steps:
  - text: >
      Each rank step is convex, but the sequence of them only climbs to the nearest peak. Here the
      eigenvalues have levelled off short of 1. The run has **stalled**.
    formula: \text{rank gap} = \sum_i \big(1 - \lambda_1(Q_i)\big) > 0
    claims: {status: undecided, last_gap: [0.01, 1], last_miss: [0, 1.0e-5]}
    task: {text: Press Solve to watch it stall., action: solve, until: {status: undecided}}

  - text: >
      A **restart** takes one step along random directions *v*. That throws the matrices to another
      part of the relaxed set, and the climb begins again from there.
    scene: {solver: {restarts: 10, seed: 3}}
    show: play
    question:
      ask: Does the stall show that this target is out of reach?
      choices: ["Yes", "No"]
      answer: "No"
      reveal: After a restart, marked in orange, the same target is solved. This is why a stall is reported as undecided, and never as infeasible.
    claims: {status: solved, restarts: [1, 10]}

  - text: >
      The opposite mistake is just as easy. This target is close to the base, and the relaxed arm
      reaches it without trouble, by shrinking.
    formula: \text{postures} \;\subset\; \text{relaxed set}
    panels: [discs, largest]
    scene:
      robot: planar2
      targets: [{link: tip, position: [0.1, 0.08, 0]}]
      solver: {restarts: 3}
      camera: {position: [0.15, -0.5, 2.2], focus: [0.15, 0.1, 0]}
    show: play
    question:
      ask: The relaxation is feasible. Must there be a posture?
      choices: ["Yes", "No"]
      answer: "No"
      reveal: The elbow cannot fold far enough, so every restart stalls. A feasible relaxation is not yet a posture. Only rank 1 is.
    claims: {status: undecided, first_miss: [0, 1.0e-6], restarts: [3, 3]}

  - text: >
      Left to itself, the solver goes on to tighter relaxations after a few stalls, and one of them
      proves that this target has no posture. Lessons 5 and 8 show how.
    panels: [discs, largest]
    scene:
      robot: planar2
      targets: [{link: tip, position: [0.1, 0.08, 0]}]
      solver: {restarts: 2, escalate: true, branching: true}
      camera: {position: [0.15, -0.5, 2.2], focus: [0.15, 0.1, 0]}
    claims: {status: infeasible}
    task:
      text: Drag the target away from the base until it is solved.
      action: drag target
      to: [0.3, 0.3, 0]
      until: {status: solved}
