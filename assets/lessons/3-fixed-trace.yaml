format: ikspark-lesson
version: 1
title: Fixed trace and rank 1
panels: [matrix]
scene:
  robot: planar2
  targets: [{link: tip, position: [0.45, 0.3, 0]}]
  solver: {method: sdp}
  camera: {position: [0.15, -0.1, 3.3], focus: [0.15, 0.05, 0]}
steps:
  - text: >
      A flat link can only shrink, so a disc was enough. In space a link can also be flattened, and it takes a
      matrix to say how. Meet it here first: **lift** *u* = (*x*, *y*) to this *X*. Its diagonal adds up to 1: its **trace** is fixed.
    formula: X = \tfrac{1}{2}\begin{pmatrix}1+x & y\\ y & 1-x\end{pmatrix}
    show: first
    task: {text: "Drag the point inside the circle, onto it and past it. Watch the eigenvalues.", action: touch}

  - text: >
      The disc is where no eigenvalue λ is negative. Such a matrix is **positive semidefinite**,
      written *X* ⪰ 0. The eigenvalues add up to the trace.
    formula: \lambda_1 + \lambda_2 = 1, \qquad \lambda_1 \ge \lambda_2 \ge 0
    panels: [push]
    show: first
    question:
      ask: Push λ₁ all the way up. Where is the point then?
      choices: [On the circle, At the centre, Outside the disc]
      answer: On the circle
      wrong:
        At the centre: There the two are equal, at one half each.
        Outside the disc: There λ₂ is negative, which is not allowed.
      reveal: Nothing is left for λ₂, so *X* has **rank 1** and the link is rigid. With the trace fixed, raising one number is all it takes.
    task: {text: Drag the point along the arrow., action: touch}

  - text: >
      On the circle, that matrix was *qqᵀ*, with *q* = (cos ½θ, sin ½θ). In space *q* has four entries, a
      **quaternion**, and *X* is 4×4. A rotation is made of products of those entries, so it is linear in *X*,
      though not in *q*. Drop only the rank, and the problem is convex.
    formula: \begin{matrix} X = q\,q^\top \;\iff\; X \succeq 0, \\ \operatorname{tr}\, X = 1,\; \operatorname{rank}\, X = 1 \end{matrix}
    panels: [inspector]
    scene: &sawyer
      robot: sawyer
      targets: [{link: right_hand, position: [0.55, 0.23, 0.21], quat_xyzw: [0, 1, 0, 0], offset: {position: [0, 0, 0.07]}}]
      camera: {position: [1.45, -2.1, 1.1], focus: [0.42, 0.05, 0.33]}
    show: first
    claims: {first_gap: [1, 5], first_miss: [0, 1.0e-6]}
    task: {text: "Click a link. The inspector turns a ball by its relaxed rotation, which squashes it unevenly. No single radius could say that.", action: inspect, link: right_l3}

  - text: >
      The arrow becomes the top **eigenvector** *v* of each link *i*. A **rank step** pushes along all of
      them at once, with the hand held on the target. Then it takes the new eigenvectors, and repeats.
    formula: \max \sum_i v_i^\top X_i\, v_i
    panels: [largest, spectrum]
    scene: *sawyer
    show: first
    claims: {status: solved, restarts: [0, 0], iterations: [2, 12], last_miss: [0, 1.0e-6]}
    task: {text: "Step to the verdict with the right arrow key. The links swell, and the ghost moves onto the target.", action: step}

  - deeper: true
    ours: true
    text: >
      Dragging uses the same step, with *v* taken from the posture on screen. The answer stays near
      that posture, and a small move usually takes a single solve.
    panels: [largest, problem]
    scene: *sawyer
    claims: {status: solved}
    task: {text: Drag the target a little., action: drag target, to: [0.56, 0.22, 0.22], until: {status: solved, iterations: [1, 3]}}
recap:
  - The disc is the positive semidefinite matrices of trace 1, and the circle those of rank 1.
  - Unlike the disc, the matrix also works in space.
  - With the trace fixed, the largest eigenvalue can grow only by emptying the others.
