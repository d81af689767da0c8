format: ikspark-lesson
version: 1
title: Loops and sliders
panels: [largest]
scene: {example: baxter, solver: {method: sdp}}
steps:
  - text: >
      Pin the flat arm's tip to a point *a* of the table, and the arm and the table form a **closed loop**.
      In angles that is a hard equation. In the points *u* it is one more linear one.
    formula: \ell_1 u_1 + \ell_2 u_2 = a
    panels: [discs]
    scene:
      example: planar2
      targets: []
      closures: [{kind: ball, link: tip, to_link: base, to_offset: {position: [0.5, 0.3, 0]}}]
      solver: {method: sdp}
      camera: {position: [0.15, -0.1, 3.3], focus: [0.15, 0.05, 0]}
    show: first
    claims: {status: solved, first_gap: [0.1, 1]}
    task: {text: Step to the verdict. The tip never leaves its pin., action: step}

  - text: Two arms that hold one box are a loop too. Each hand's place and turn, *T*, is linear in the matrices.
    formula: T_{\text{right}}(X) = T_{\text{left}}(X)
    claims: {status: solved}
    task: {text: Drag the box. Both arms follow., action: drag target, to: [0.62, 0.05, 0.5], until: {status: solved}}

  - deeper: true
    text: Now the box is wanted half a metre beyond where the arms can hold it.
    panels: [proof]
    scene: {example: baxter_too_far, solver: {restarts: 0}, camera: {position: [2.4, -4.1, 1.6], focus: [0.85, 0, 0.22]}}
    question:
      ask: In the closest posture, what gives way?
      choices: [The grip on the box, The target]
      answer: The target
      wrong: {The grip on the box: "The loop is a constraint, and those never give way."}
      reveal: Only the target is a cost. Both hands stay on the box, and the box falls short.
    claims: {status: closest, proof: reach}

  - text: >
      A **slider** is out by a share τ of its travel, along a direction *d* that itself turns. Their product
      is not linear, but it is a product of two entries of *b*. So lift *b* to an 8×8 matrix, whose trace is 2. The same rank steps then apply.
    formula: \begin{matrix} b = (\sqrt{\tau}\,d,\; \sqrt{1-\tau}\,d,\; \sqrt{\tau},\; \sqrt{1-\tau}) \\ X = b\,b^\top \end{matrix}
    scene: {example: stewart_griffis, solver: {method: sdp}}
    claims: {status: solved, first_gap: [0.5, 20], last_gap: [0, 1.0e-5]}
    task: {text: "Drag the platform, and watch its six legs telescope.", action: drag target, to: [0.7, 0.2, 1.4], until: {status: solved}}
recap:
  - Whatever is linear in the matrices is easy to add, and a loop is.
  - A slider gets a matrix of its own, again of fixed trace.
