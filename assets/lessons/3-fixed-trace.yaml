format: ikspark-lesson
version: 1
title: Fixed trace and rank 1
panels: [largest, inspector]
scene:
  robot: sawyer
  targets: [{link: right_hand, position: [0.55, 0.23, 0.21], quat_xyzw: [0, 1, 0, 0], offset: {position: [0, 0, 0.07]}}]
  solver: {method: sdp}
  camera: {position: [1.45, -2.1, 1.1], focus: [0.42, 0.05, 0.33]}
steps:
  - text: >
      In space, a link's rotation is a unit quaternion *q*. Lift it to the 4×4 matrix *Q*. The
      rotation matrix is linear in *Q*, and so is the position of every link. Keep what is convex
      about *Q* and drop the one thing that is not: its rank.
    formula: Q = q\,q^\top \iff Q \succeq 0,\; \operatorname{tr} Q = 1,\; \operatorname{rank} Q = 1
    show: first
    claims: {first_gap: [1, 5], first_miss: [0, 1.0e-6]}
    task:
      text: Click a link, or its dot in the plot. Its matrix has several eigenvalues, and its rotation squashes the sphere.
      action: inspect
      link: right_l3

  - text: The eigenvalues of *Q* are never negative, and they add up to its trace, which is fixed.
    formula: \lambda_1 + \lambda_2 + \lambda_3 + \lambda_4 = 1, \qquad \lambda_k \ge 0
    panels: [largest, spectrum]
    question:
      ask: If the largest eigenvalue reaches 1, what are the other three?
      choices: [All zero, All equal to 1, They can be anything]
      answer: All zero
      reveal: Nothing is left for them, so Q has rank 1. To get a rigid robot, make every largest eigenvalue as large as it can be.
    claims: {status: solved, last_gap: [0, 1.0e-5]}

  - text: >
      Maximising an eigenvalue is not a convex problem. So take each matrix's top eigenvector *v*,
      and maximise along it instead, with the hand held on the target. Then take the new
      eigenvectors, and repeat.
    formula: \max \sum_i v_i^\top Q_i\, v_i \;\le\; \sum_i \lambda_1(Q_i)
    panels: [largest, spectrum]
    show: first
    claims: {status: solved, restarts: [0, 0], iterations: [2, 12], last_miss: [0, 1.0e-6]}
    task: {text: Step to the verdict with the right arrow key. The links swell until they meet the ghost., action: step}

  - text: >
      Dragging uses the same step, with *v* taken from the posture on screen. The answer stays near
      that posture, and a small move usually takes a single solve.
    panels: [largest, problem]
    claims: {status: solved}
    task:
      text: Drag the target a little.
      action: drag target
      to: [0.56, 0.22, 0.22]
      until: {status: solved, iterations: [1, 3]}
