format: ikspark-lesson
version: 1
title: Why inverse kinematics is hard
panels: []
scene:
  robot: planar2
  targets: [{link: tip, position: [0.55, 0.35, 0]}]
  camera: {position: [0.1, -0.1, 4.3], focus: [0.1, 0, 0]}
steps:
  - text: >
      This arm has links of lengths ℓ₁ and ℓ₂. From its joint angles θ₁ and θ₂, a **posture**, the
      tip *p* follows at once. **Inverse kinematics** goes the other way: given a target, find the angles.
    formula: p = \ell_1 \begin{pmatrix}\cos \theta_1\\ \sin \theta_1\end{pmatrix} + \ell_2 \begin{pmatrix}\cos (\theta_1+\theta_2)\\ \sin (\theta_1+\theta_2)\end{pmatrix}
    claims: {status: solved}
    task: {text: "Drag the target, and watch the arm follow.", action: drag target, to: [0.2, 0.6, 0], until: {status: solved}}

  - text: The elbow can bend either way, so this target has two answers.
    panels: [elbows]
    scene: {shown: {shoulder: -0.093, elbow: 1.533}, solver: {postures: 2}}
    question:
      ask: Average their angles. Where is the tip then?
      choices: [On the target, Short of it, Beyond it]
      answer: Beyond it
      wrong:
        On the target: That would be so if the equations were linear, but sines and cosines are not.
        Short of it: The two bends cancel, and a straight arm is as long as it can be.
      reveal: A set is **convex** if every mix of two of its points is in it too. The answers are not, and that is the difficulty.
    claims: {status: solved, postures: [2, 2]}
    task: {text: Slide from one answer to the other., action: touch}

  - text: >
      A **local solver** starts from a guess, and takes whichever small step lowers the **miss**, the
      distance from the tip to the target *p*∗. This target is within reach. The shoulder stops at ±160°.
    formula: \min_\theta \|p(\theta) - p^\ast\|
    panels: [landscape]
    scene:
      targets: [{link: tip, position: [-0.35, -0.7, 0]}]
      start: {shoulder: 2.0, elbow: 0.5}
      solver: {method: local}
    show: play
    question:
      ask: From the posture on screen, how will it end?
      choices: [On the target, Against a limit, Circling for ever]
      answer: Against a limit
      wrong:
        On the target: It would have to climb first, and it only ever goes downhill.
        Circling for ever: Each step lowers the miss, so it never comes back to where it was.
      reveal: Downhill leads to the wrong edge of the map. Being stuck says nothing about whether an answer exists.
    claims: {status: undecided, at_limit: shoulder, last_miss: [0.2, 1]}
    task: {text: Click the map to find a start that gets there., action: touch, until: {status: solved}}

  - text: >
      The same target, from the same posture. This method, from **the paper** by Wu and Tron, needs no guess. It first solves a larger,
      convex problem, a **relaxation**, and then recovers a real posture from that.
    scene:
      targets: [{link: tip, position: [-0.35, -0.7, 0]}]
      start: {shoulder: 2.0, elbow: 0.5}
      solver: {method: sdp}
    show: nothing
    task: {text: Press Solve., action: solve, until: {status: solved, restarts: [0, 0]}}
recap:
  - A mix of two answers is no answer, so the problem is not convex.
  - A local solver only goes downhill. When it is stuck, you have learnt nothing.
