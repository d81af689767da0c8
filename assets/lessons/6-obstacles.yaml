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
  solver: {method: sdp}
  camera: {position: [0.4, -0.5, 2.45], focus: [0.4, -0.02, 0]}
steps:
  - text: >
      The space around an obstacle is not convex, but it can be covered by **regions** that are.
      Wrap the robot in spheres, and ask each sphere *j* to lie in some region *i*. The switch δ says which.
    formula: \delta_{ij} \in \{0, 1\}, \qquad \sum_i \delta_{ij} = 1
    claims: {status: solved, last_delta: [0.999, 1.001]}
    task:
      text: Drag the target, and watch spheres change their region. Point at a cell to find its sphere.
      action: drag target
      to: [0.6, 0.3, 0]
      until: {status: solved, last_delta: [0.99, 1.001]}

  - text: >
      Switches are not convex either, so let δ be any share from 0 to 1. A sphere's centre is then a
      weighted average of points, one in each region.
    formula: c_j = \sum_i \delta_{ij}\, p_{ij}, \qquad p_{ij} \in P_i
    show: first
    question:
      ask: A sphere is partly in "north" and partly in "south". Where might it be?
      choices: [In one of the two, Inside the pillar]
      answer: Inside the pillar
      reveal: The average of two free points need not be free. The bands on each sphere show its shares, and a red belt marks a collision.
    claims: {first_delta: [0, 0.6]}

  - text: Now push the matrices to rank 1 as before, and leave δ alone.
    scene: {solver: {delta_rule: none, restarts: 0, escalate: false, branching: false}}
    question:
      ask: When the links are rigid, will δ be 0 or 1 as well?
      choices: ["Yes", "No"]
      answer: "No"
      reveal: Nothing pushes it there, and the spheres stay divided. A rank-1 result can be in collision, so every answer is checked against the real obstacles.
    claims: {last_gap: [0, 1.0e-5], last_delta: [0, 0.9]}

  - text: So each step also rewards every sphere for its δ in the region that it is deepest in. The shares become 0 or 1 along with the rank.
    formula: \max \sum_i v_i^\top Q_i\, v_i + \mu \sum_j \delta_{i^\ast j}
    show: first
    claims: {status: solved, first_delta: [0, 0.6], last_delta: [0.999, 1.001]}
    task: {text: "Step to the verdict, and watch the heat map decide.", action: step}

  - text: You need not draw regions. Without them, they are grown around the robot as it goes.
    scene: {regions: []}
    claims: {status: solved, last_delta: [0.999, 1.001]}
    task:
      text: Click the pillar and drag it against the arm. The arm gives way, or goes round the other side.
      action: drag obstacle
      to: [0.33, -0.14, 0.02]
      until: {status: solved}
