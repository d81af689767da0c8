format: ikspark-lesson
version: 1
title: Stalls and restarts
panels: [largest, spectrum]
scene:
  robot: planar2
  targets: [{link: tip, position: [0.1, 0.08, 0]}]
  self_collision: false
  solver: {method: sdp, restarts: 0, escalate: false, branching: false}
  camera: {position: [0.1, -0.1, 4.3], focus: [0.1, 0, 0]}
steps:
  - text: This target is close to the base, and the elbow cannot fold that far. The relaxed arm reaches it by shrinking.
    panels: [workspace]
    question:
      ask: What will the rank steps do?
      choices: [Find a posture, Stop short of rank 1, Prove that there is none]
      answer: Stop short of rank 1
      wrong:
        Find a posture: There is none to find. A relaxed answer is not yet a real one.
        Prove that there is none: Failing to find something does not show that it is absent.
      reveal: The run **stalls**. The real **workspace** is a ring, and the relaxed one fills in its hole.
    claims: {status: undecided, first_miss: [0, 1.0e-6], last_gap: [0.001, 1]}
    task: {text: "In the picture, move the target outside the orange circle, and then into the green ring.", action: touch, until: {status: solved}}

  - text: >
      A real robot, and another stall. The **rank gap**, what the largest eigenvalues lack of their
      traces, has levelled off above zero.
    formula: \text{rank gap} = \sum_i \big(\operatorname{tr} X_i - \lambda_1(X_i)\big)
    scene: &sawyer
      robot: sawyer
      targets: [{link: right_hand, position: [0.41, 0.2, 0.24], quat_xyzw: [0, 0.7071, 0, 0.7071], offset: {position: [0, 0, 0.07]}}]
      camera: {position: [1.35, -1.9, 1.2], focus: [0.15, 0, 0.42]}
    claims: {status: undecided, last_gap: [0.01, 1], last_miss: [0, 1.0e-5]}
    task: {text: Press Solve to watch it stall., action: solve, until: {status: undecided}}

  - text: A **restart** takes one step in a random direction, and the rank steps begin again from there.
    scene: {<<: *sawyer, solver: {restarts: 10, seed: 3}}
    show: play
    question:
      ask: What will the largest eigenvalues do at the restart?
      choices: [Jump to 1, "Fall, and climb again", Stay level]
      answer: Fall, and climb again
      wrong:
        Jump to 1: A random direction is no better than the one that stalled.
        Stay level: They were at a peak, so every way from there leads down.
      reveal: The restart, marked in orange, leaves a low peak for another slope. This target had a posture after all, so a stall is reported as undecided, never as infeasible.
    claims: {status: solved, restarts: [1, 10]}

  - deeper: true
    text: The flat arm again, with no restarts. Its joints stop at ±160° and ±149°.
    panels: [workspace]
    scene: {targets: [{link: tip, position: [0.5, 0.4, 0]}]}
    claims: {status: solved}
    exercise:
      text: Find a target where one run of rank steps stalls.
      free: [targets]
      until: {status: undecided}
      hint: Where does only the relaxed arm reach?
      solution: {targets: [{link: tip, position: [0.12, -0.05, 0]}]}
recap:
  - A stall can mean that there is no posture, or only that the climb began badly.
  - The two look alike, so a stall proves nothing. Restarts mend the second kind.
