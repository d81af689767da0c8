format: ikspark-lesson
version: 1
title: Spheres against real shapes
panels: []
scene:
  robot: planar2
  targets: [{link: tip, position: [0.8, 0.39, 0]}]
  obstacles:
    - {name: left post, shape: cylinder, center: [0.224, 0.151, 0], radius: 0.03, length: 0.1}
    - {name: right post, shape: cylinder, center: [0.27, 0.013, 0], radius: 0.03, length: 0.1}
  solver: {method: sdp}
  camera: {position: [0.42, 0.1, 2.2], focus: [0.42, 0.2, 0]}
steps:
  - text: The paper's robot is its spheres. These bulge out of the links, and cannot pass between the posts.
    question:
      ask: If the spheres are proved blocked, is the real arm too?
      choices: [Certainly, Not necessarily]
      answer: Not necessarily
      wrong: {Certainly: "The proof would be right about the spheres, but the links are slimmer."}
      reveal: A proof is only as true as its model, so this verdict says that it speaks of spheres.
    claims: {status: infeasible, proof: blocked}

  - ours: true
    text: >
      The same scene, judged on the links' real **collision shapes**: the arm passes. So we test each
      posture on the shapes, and prove only with balls that lie *inside* the links.
    scene: {collision: shapes}
    claims: {status: solved}

  - ours: true
    text: >
      Balls inside a link leave its corners bare. Where the test finds contact, a pink point is added
      there, δ places it like any sphere, and the rank steps go on.
    panels: [delta]
    scene:
      collision: shapes
      targets: [{link: tip, position: [0.55, 0.35, 0]}]
      obstacles:
        - {name: pin, shape: cylinder, center: [0.246, -0.053, 0], radius: 0.012, length: 0.1}
    show: first
    claims: {status: solved, added_points: [1, 10]}
    task: {text: "Step to the verdict, and look out for the pink point.", action: step}

  - deeper: true
    text: A real robot at a shelf, with a tin in its hand.
    scene: {example: sawyer_shelf, collision: shapes}
    claims: {status: solved}
    task: {text: Drag the target down into the board., action: drag target, to: [0.84, 0.04, 0.42], until: {proof: blocked}}
recap:
  - Spheres that bulge can block a robot that would pass, and spheres inside can pass one that would hit.
  - So postures are tested on the real shapes, and proofs use only what lies inside them.
