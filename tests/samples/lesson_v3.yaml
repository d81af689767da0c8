format: ikspark-lesson
version: 3
title: A short talk
slides: steps
variants: spring term
scene: {example: planar2}
steps:
  - text: Two sentences. One slide.
    minutes: 1.5
    panels: [table]
    table: [[symbol, meaning], ['$$\ell_1$$', the upper arm's length]]
    task: {text: Drag it., action: drag target, to: [0.3, 0.6, 0], seconds: 2}
  - text: The paper's platform.
    minutes: 2
    scene: {example: stewart_griffis}
    panels: [experiment]
    experiment: griffis
  - text: The post is in the way.
    scene:
      targets: [{link: tip, position: [0.6, 0.3, 0]}]
      obstacles: [{center: [0.6, 0.3, 0], size: [0.1, 0.1, 0.1]}]
    exercise:
      text: Move it.
      free: [placement]
      until: {status: solved}
      solution: {obstacles: [{center: [-0.6, 0.3, 0], size: [0.1, 0.1, 0.1]}]}
