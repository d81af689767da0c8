format: ikspark-lesson
version: 1
title: Proof, and the closest posture
panels: [proof]
scene:
  robot: sawyer
  targets: [{link: right_hand, position: [1.35, 0.1, 0.45], quat_xyzw: [0, -0.7071, 0, 0.7071], offset: {position: [0, 0, 0.07]}}]
  self_collision: false
  solver: {method: sdp, restarts: 0}
  camera: {position: [2.9, -3.3, 1.7], focus: [0.85, 0, 0.45]}
steps:
  - text: >
      Every real posture is also a relaxed one. And the relaxation, being convex, is solved to its
      true optimum, not to a local one.
    formula: \min_{\text{relaxed}} \text{miss} \;\le\; \min_{\text{postures}} \text{miss}
    question:
      ask: The best relaxed robot misses this target. What follows?
      choices: [No posture reaches it, We should try a restart]
      answer: No posture reaches it
      reveal: The solver's multipliers give a plane that the hand cannot cross, drawn in red. Checking them takes only arithmetic, so you need not trust the solver.
    claims: {status: infeasible, proof: reach, restarts: [0, 0]}

  - text: The plane is found anew for each target. It always lies between the target and everything that the hand can reach.
    claims: {proof: reach}
    task:
      text: Drag the target to another place out of reach, and watch the plane turn to face it.
      action: drag target
      to: [1.05, 0.3, 1.05]
      until: {proof: reach}

  - text: >
      If we cannot get there, how near can we come? Now let the cost *f* rise, and demand instead that
      each step cut the rank gap to a share *c* of what it was. Where no step can, *c* is raised.
      A few plain rank steps end the run; they may trade a little gap for cost on the way.
    formula: \min f \quad \text{with} \quad \text{gap}_{k+1} \le c \cdot \text{gap}_k
    panels: [cost, proof]
    scene: {closest: true, solver: {c: 0.1}}
    show: first
    claims: {status: closest, proof: reach, iterations: [2, 9], cost_over_bound: [1.28, 1.6]}
    task: {text: "Step through this run, which has c = 0.1.", action: step}

  - text: Now the same target with *c* = 0.7, so that each step need only remove 30 % of the gap. The run before is in purple.
    panels: [cost, proof]
    scene: {closest: true, solver: {c: 0.7}}
    pin: true
    show: play
    question:
      ask: What will the gentler c change?
      choices: [It takes more steps, It takes fewer steps, Nothing]
      answer: It takes more steps
      reveal: The gap falls more slowly. Here the care also buys a lower cost, though that is not guaranteed. No c can beat the relaxation's lower bound.
    claims: {status: closest, iterations: [12, 50], cost_over_bound: [1, 1.27]}
