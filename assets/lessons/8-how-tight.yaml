format: ikspark-lesson
version: 1
title: How tight is a relaxation?
panels: [nested]
scene:
  robot: planar2
  limits: {shoulder: [-0.6, 1.3], elbow: [0.2, 2.2]}
  targets: [{link: tip, position: [0.3, 0.6, 0]}]
  self_collision: false
  solver: {method: sdp, restarts: 1, escalate: false, branching: false}
  camera: {position: [0.2, 0.15, 3.6], focus: [0.2, 0.25, 0]}
steps:
  - text: This arm has narrow limits. One problem has many relaxations, and the one with the smaller set is **tighter**.
    scene: {solver: {formulation: tight}}
    question:
      ask: Which proves more targets out of reach?
      choices: [The looser, The tighter, They prove the same]
      answer: The tighter
      wrong:
        The looser: A proof needs the target to be outside the relaxed set, and a larger set leaves less outside.
        They prove the same: Between the two sets lie targets that only one of them rules out.
      reveal: Each outline is traced by the solver, and all hold the real workspace. The verdict here comes from the tightest.
    claims: {status: solved}
    task: {text: "In the picture, put the target between the purple outline and the blue.", action: touch, until: {status: infeasible}}

  - text: >
      The paper's relaxation on a real robot, whose hand must point back at its chest. The relaxed hand
      is on the target, and the rank steps stall.
    panels: [largest]
    scene: &baxter
      robot: baxter
      limits: {}
      targets: [{link: right_gripper, position: [0.6, -0.41, 0.48], quat_xyzw: [-0.5, -0.5, 0.5, 0.5]}]
      camera: {position: [0.75, -2.5, 1.5], focus: [0.45, -0.35, 0.35]}
    claims: {status: undecided, first_miss: [0, 1.0e-6]}
    task: {text: Press Home to see the relaxed robot., action: rewind}

  - ours: true
    text: >
      Our tight lift gives each **joint** a matrix, which holds its angle θ, from mid-range, together with its
      link's quaternion *q*. Limits can then be stated more exactly, and the relaxed hand can no longer turn as asked.
    formula: b = \left(q\cos\tfrac{\theta}{2},\; q\sin\tfrac{\theta}{2}\right), \qquad X = b\,b^\top
    panels: [proof]
    scene: {<<: *baxter, solver: {formulation: tight}}
    question:
      ask: So what did the stall of the last step mean?
      choices: [There is no posture, The climb began badly]
      answer: There is no posture
      wrong: {The climb began badly: "A posture would be in every relaxed set, and this one holds none."}
      reveal: The tighter relaxation proves what the looser could not. Its proof names the one limit that it needs.
    claims: {status: infeasible, proof: pose, first_miss: [0.02, 1]}

  - deeper: true
    ours: true
    text: The tight lift's matrices are 8×8, and slower to solve. So the solver begins with the paper's, and turns to it after stalls.
    panels: [largest, problem]
    scene: {<<: *baxter, solver: {escalate: true}}
    claims: {status: infeasible, restarts: [1, 1]}
    task: {text: Drag the target until the hand can point this way., action: drag target, to: [0.25, -0.6, 0.48], until: {status: solved}}
recap:
  - Every relaxation holds all real postures. A tighter one holds less besides.
  - It proves more, and takes longer.
