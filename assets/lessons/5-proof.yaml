format: ikspark-lesson
version: 1
title: Proof, and the closest posture
panels: [proof]
scene:
  robot: planar2
  targets: [{link: tip, position: [0.95, -0.5, 0]}]
  self_collision: false
  solver: {method: sdp, restarts: 0}
  camera: {position: [0.65, -0.3, 3.6], focus: [0.65, -0.2, 0]}
steps:
  - text: >
      Pick a direction *n* of length 1, and measure everything along it. No link gives more than its
      length, so the tip cannot pass the line. If the target lies beyond it, that is a **proof**.
    formula: n \cdot p \le \ell_1 + \ell_2 < n \cdot p^\ast
    panels: [direction]
    show: nothing
    task: {text: Turn *n* in the picture until it proves this target out of reach., action: touch}

  - text: >
      On a real robot you could not guess *n*. But every real posture is also a relaxed one, and the
      relaxation, being convex, is solved to its true best.
    formula: \min_{\text{relaxed}} \text{miss} \;\le\; \min_{\text{postures}} \text{miss}
    scene: &sawyer
      robot: sawyer
      targets: [{link: right_hand, position: [1.35, 0.1, 0.45], offset: {position: [0, 0, 0.07]}}]
      camera: {position: [2.75, -3.5, 1.7], focus: [0.85, 0, 0.45]}
    question:
      ask: The best relaxed robot misses this target. What follows?
      choices: [A restart may help, No posture reaches it]
      answer: No posture reaches it
      wrong: {A restart may help: "Restarts help the rank steps. The relaxation has no false bottoms to escape from."}
      reveal: The solver also hands back *n*, and the line is now the red plane. The panel adds up the joints, as you did the two links. Each term is checked by arithmetic, so you need not trust the solver.
    claims: {status: infeasible, proof: reach, restarts: [0, 0]}
    task: {text: Drag the target to another place far out of reach. The plane turns to face it., action: drag target, to: [0.3, 1.2, 1.05], until: {proof: reach}}

  - text: >
      How near can we come, with the hand pointing sideways? The **cost** *f* is the squared miss. Each step keeps it as low as
      it can, but must cut the rank gap to a share *c* of what it was. Where no step can, *c* is raised.
    formula: \min f \quad \text{with} \quad \text{next gap} \le c \cdot \text{gap}
    panels: [share]
    scene:
      <<: *sawyer
      targets: [{link: right_hand, position: [1.35, 0.1, 0.45], quat_xyzw: [0.7071, 0, 0, 0.7071], offset: {position: [0, 0, 0.07]}}]
      closest: true
      solver: {c: 0.1}
    question:
      ask: Here c is 0.1. What would 0.7 give?
      choices: ["Fewer steps, and nearer", "More steps, and nearer", "More steps, and further off"]
      answer: More steps, and nearer
      wrong:
        Fewer steps, and nearer: A larger c leaves more of the gap each time.
        More steps, and further off: A milder demand leaves each step more freedom to keep the cost low.
      reveal: Small steps leave the links time to turn the best way. But no *c* can bring the cost below the relaxation's. Turning the hand keeps it further off than the proof's 16 cm, which is for its place alone.
    claims: {status: closest, proof: reach, iterations: [1, 9], cost_over_bound: [1.1, 1.3]}
    task: {text: Drag *c* to the right., action: touch, until: {iterations: [10, 60], cost_over_bound: [1, 1.08]}}

  - deeper: true
    text: >
      Now the hand must also point back at the robot. The proof bounds the position alone, so its
      distance is a least one. The closest posture also pays for turning, and so stays further off.
    scene:
      <<: *sawyer
      targets: [{link: right_hand, position: [1.35, 0.1, 0.45], quat_xyzw: [0, -0.7071, 0, 0.7071], offset: {position: [0, 0, 0.07]}}]
      closest: true
    claims: {status: closest, proof: reach, cost_over_bound: [1, 1.6]}
recap:
  - If even the relaxed robot misses, every real one does.
  - The proof is a direction and a sum, which anyone can check.
  - For the closest posture, a larger c takes more steps and tends to end nearer.
