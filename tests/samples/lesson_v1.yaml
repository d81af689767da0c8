format: ikspark-lesson
version: 1
title: A sample lesson
panels: [largest]
scene: {example: planar2}
steps:
  - text: Two links reach a **target**.
    formula: x^2
    show: first
    question: {ask: "How many postures are there?", choices: [One, Two], answer: Two, reveal: The elbow bends either way.}
    claims: {status: solved, first_gap: [0.01, 1]}
  - text: Now a nearer one.
    panels: [discs, cost]
    pin: true
    scene:
      targets: [{link: tip, position: [0.4, 0.1, 0]}]
    task: {text: Drag it., action: drag target, to: [0.5, 0.2, 0], until: {status: solved}}
