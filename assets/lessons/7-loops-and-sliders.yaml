format: ikspark-lesson
version: 1
title: Loops and sliders
panels: [largest, problem]
scene:
  example: baxter
  solver: {method: sdp}
steps:
  - text: >
      Two arms that hold one box form a **closed loop**. In joint angles that is a hard nonlinear
      equation. But each hand's pose is linear in the lifted matrices, so here it is one more linear equation.
    formula: T_{\text{right}}(Q) = T_{\text{left}}(Q)
    claims: {status: solved}
    task:
      text: Drag the box. Both arms follow.
      action: drag target
      to: [0.62, 0.05, 0.5]
      until: {status: solved}

  - text: Now the box is wanted half a metre beyond where the arms can hold it.
    panels: [largest, proof]
    scene: {example: baxter_too_far, solver: {restarts: 0}}
    question:
      ask: In the closest posture, what gives way?
      choices: [The target, The grip on the box]
      answer: The target
      reveal: The target is a cost and the loop is a constraint. Both hands stay on the box, and the box falls short.
    claims: {status: closest, proof: reach}

  - text: >
      A **slider** moves by τ along a direction *d* that itself turns. The product of the two is not linear,
      so it is lifted too, to an 8×8 matrix of fixed trace. The same rank steps then apply.
    formula: \begin{matrix} y = (\sqrt{\tau}\,d,\; \sqrt{1-\tau}\,d,\; \sqrt{\tau},\; \sqrt{1-\tau}) \\ Y_\tau = y\,y^\top \end{matrix}
    panels: [largest, inspector]
    scene: {example: stewart_griffis, solver: {method: sdp}}
    claims: {status: solved, first_gap: [0.5, 20], last_gap: [0, 1.0e-5]}
    task: {text: Click a thin rod to see its 8×8 matrix., action: inspect, link: leg2_rod}

  - text: A Stewart platform has six sliding legs on ball joints, which make five loops.
    scene: {example: stewart_griffis, solver: {method: sdp}}
    question:
      ask: Once the platform's pose is given, do the legs depend on each other?
      choices: ["Yes", "No"]
      answer: "No"
      reveal: Each leg only has to join two known points. The solver notices this, and solves six small problems side by side.
    claims: {status: solved}
    task:
      text: Drag or turn the platform, and watch the legs telescope.
      action: drag target
      to: [0.7, 0.2, 1.4]
      until: {status: solved}
