format: ikspark-lesson
version: 1
title: Obstacles, regions and δ
panels: [delta, largest]
scene:
  robot: planar2
  targets: [{link: tip, position: [0.66, 0.02, 0]}]
  obstacles: [{name: pillar, center: [0.33, 0, 0.02], size: [0.12, 0.16, 0.16]}]
  regions:
    - {name: north, center: [0.4, 0.3, 0], size: [1.1, 0.44, 0.12]}
    - {name: south, center: [0.4, -0.3, 0], size: [1.1, 0.44, 0.12]}
    - {name: west, center: [0.04, 0, 0], size: [0.46, 0.92, 0.12]}
    - {name: east, center: [0.69, 0, 0], size: [0.6, 0.92, 0.12]}
  shown: {shoulder: -0.619, elbow: 1.506}
  solver: {method: sdp}
  camera: {position: [0.4, -0.1, 2.7], focus: [0.4, -0.02, 0]}
steps:
  - text: >
      The space around an obstacle is not convex, but it can be covered by **regions** that are.
      Wrap the robot in spheres, and ask each sphere *j* to lie in some region *k*. The switch δ says which.
    formula: \delta_{kj} \in \{0, 1\}, \qquad \sum_k \delta_{kj} = 1
    claims: {status: solved, last_delta: [0.999, 1.001]}
    task: {text: "Drag the target, and watch spheres change their region. Meanwhile only the regions in use are drawn.", action: drag target, to: [0.6, 0.3, 0], until: {status: solved, last_delta: [0.99, 1.001]}}

  - text: >
      Switches are not convex either, so let δ be any share from 0 to 1. A sphere's centre *s* is then a
      mix of points *z*, one in each region.
    formula: s_j = \sum_k \delta_{kj}\, z_{kj}
    show: first
    question:
      ask: A sphere is partly in "north" and partly in "south". Can it be inside the pillar?
      choices: ["Yes", "No"]
      answer: "Yes"
      wrong: {"No": "Both points are free, but the pillar lies between them."}
      reveal: A mix of free points need not be free. The bands on each sphere show its shares.
    claims: {first_delta: [0, 0.6]}

  - deeper: true
    text: Now take rank steps as before, and leave δ alone.
    scene: {solver: {delta_rule: none, restarts: 0, escalate: false, branching: false}}
    question:
      ask: When the links are rigid, will δ be 0 or 1 as well?
      choices: ["Yes", "No"]
      answer: "No"
      wrong: {"Yes": "Rank 1 speaks of the matrices only. Nothing here pushes δ."}
      reveal: The spheres stay divided. A rigid result can be in collision, so every answer is checked against the real obstacles.
    claims: {last_gap: [0, 1.0e-5], last_delta: [0, 0.9]}

  - ours: true
    text: >
      So each rank step also rewards sphere *j*, with a weight *w*, for its share in the region *k*(*j*)
      that it is deepest in. The paper rewards its largest share.
    formula: \max \sum_i v_i^\top X_i\, v_i + w \sum_j \delta_{k(j)\,j}
    show: first
    claims: {status: solved, first_delta: [0, 0.6], last_delta: [0.999, 1.001]}
    task: {text: "Step to the verdict, and watch the heat map decide.", action: step}

  - deeper: true
    text: You need not draw regions. Without them, they are grown around the robot as it goes.
    scene: {regions: []}
    claims: {status: solved, last_delta: [0.999, 1.001]}
    task: {text: "Drag the pillar against the arm, which gives way.", action: drag obstacle, to: [0.33, -0.14, 0.02], until: {status: solved}}
recap:
  - Free space is a union of convex regions, and δ shares each sphere among them.
  - A shared sphere may be inside an obstacle, so δ is pushed to 0 or 1 along with the rank.
