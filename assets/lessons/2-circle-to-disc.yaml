format: ikspark-lesson
version: 3
title: Relax the circle to a disc
introduction: |
  This lesson carries out the whole method on the planar arm, with nothing but vectors. We change the
  unknowns so that the equations become linear, relax what is left, and then undo the relaxation.
panels: [discs]
scene:
  robot: planar2
  targets: [{link: tip, position: [0.5, 0.4, 0]}]
  solver: {method: sdp}
  camera: {position: [0.3, 0.15, 2.2], focus: [0.3, 0.25, 0]}
steps:
  - title: Directions in place of angles
    text: >
      Forget the angles, and describe each link by its direction, a point $u$ on the unit circle. All the
      difficulty has now moved into the circles, because the tip is **linear** in these unknowns.
    formula: p = \ell_1 u_1 + \ell_2 u_2, \qquad \|u_i\| = 1
    hide: [relaxed_robot]
    claims: {status: solved, last_gap: [0, 1.0e-5]}
    task: {text: "Drag the target, and watch the two points run round their circles.", action: drag target, to: [0.2, 0.6, 0], until: {status: solved}}
    caption: Each link's direction is a point on a unit circle. The faint dots are the solver's earlier steps.
    notes: Nothing has been gained yet. We have only gathered the difficulty into one place, where we can work on it.
    explanation: |
      Give the two vectors in the formula for the tip names of their own:
      $$u_1 = (\cos\theta_1, \sin\theta_1), \qquad u_2 = (\cos(\theta_1+\theta_2), \sin(\theta_1+\theta_2)).$$
      Now treat their four coordinates as the unknowns. Reaching the target means $ℓ_1u_1 + ℓ_2u_2 = p^*$, which is
      two *linear* equations. In return we must demand that each $u_i$ has length 1. Any two unit vectors give back
      the angles, so this is exactly the same problem as before.

      It is still not convex, because a circle is not convex. But the trouble now has a very simple form,
      and it has the same form for every link, however many there are.

      ## Worked example
      For the target $(0.5, 0.4)$, take $u_1 = (1, 0)$ and $u_2 = (0, 1)$. Both have length 1, and
      $0.5 × (1, 0) + 0.4 × (0, 1) = (0.5, 0.4)$.

      ## In the paper
      In space, a link's direction is replaced by its rotation matrix $R_i$. Equation (3) says that the hand's
      position is linear in these matrices.

  - title: Now averages hit the target
    text: Take the two solutions again. This time average their directions $u$, and not their angles.
    panels: [mixture]
    view: false
    question:
      ask: Does the average reach the target?
      choices: ["Yes", "No"]
      answer: "Yes"
      wrong: {"No": "It missed with angles. But the tip is linear in $u$, so an average of two hits is a hit."}
      reveal: The price is that the averaged points lie inside their circles, so the links shrink.
    claims: {status: solved}
    task: {text: Slide from one solution to the other., action: touch}
    caption: The average of the two solutions' directions reaches the target, with shorter links.
    notes: Compare with step 1.2. The same two postures are averaged, and only the coordinates differ.
    explanation: |
      Suppose that the directions $a_1, a_2$ reach the target, and so do $b_1, b_2$. Combine them link by link,
      as $u_i = (1 - t)a_i + tb_i$. Because the tip is linear in the directions,
      $$\ell_1 u_1 + \ell_2 u_2 = (1-t)\,p^\ast + t\,p^\ast = p^\ast.$$
      So every convex combination is on the target. What fails is the other condition: a chord of a circle
      passes inside it, so $u_i$ is shorter than 1.

      ## Worked example
      Posture A has the directions $(1, 0)$ and $(0, 1)$. Posture B has $(0.220, 0.976)$ and $(0.976, -0.220)$.
      Halfway between them, $u_1 = (0.610, 0.488)$ and $u_2 = (0.488, 0.390)$. The tip is at
      $0.5 × (0.610, 0.488) + 0.4 × (0.488, 0.390) = (0.500, 0.400)$, exactly on the target. But the length of $u_1$ is
      $√(0.610^2 + 0.488^2) = 0.78$, and that of $u_2$ is $√(0.488^2 + 0.390^2) = 0.62$.

  - title: The relaxation
    text: >
      The solid arm here has shrunk to reach the target. The pale **ghost** has the same directions at
      full length, and misses. This is the **relaxation**: each point may lie anywhere in its disc, which is convex.
    formula: p = \ell_1 u_1 + \ell_2 u_2, \qquad \|u_i\| \le 1
    show: first
    claims: {first_gap: [0.290, 0.293], first_miss: [0, 1.0e-6]}
    caption: The solution of the relaxation. The links have shrunk, and their points lie inside the discs.
    notes: One character has changed, from "=" to "≤". Say that every real posture is still allowed, since lesson 5 rests on that.
    explanation: |
      The smallest convex set that contains a given set is called its **convex hull**. It consists of all
      convex combinations of the set's points. The convex hull of a circle is the disc. Replacing each circle
      by its disc gives the **convex relaxation**
      $$\min_{u_1, u_2} \|\ell_1 u_1 + \ell_2 u_2 - p^\ast\|, \qquad \|u_1\| \le 1, \quad \|u_2\| \le 1.$$
      The error is a convex function of $u_1$ and $u_2$, and the discs are convex sets. So this problem has no
      local minimum but the global one, and standard software finds that without a starting guess.

      Two facts about the relaxation matter from here on. Every real posture is allowed in it, since a circle
      lies in its disc. But not everything that it allows is a real posture.

      ## Worked example
      The solver returns $u_1 = (0.597, 0.438)$ and $u_2 = (0.504, 0.452)$. The tip is at
      $0.5 × (0.597, 0.438) + 0.4 × (0.504, 0.452) = (0.500, 0.400)$, but the links have only 74% and 68% of their
      lengths. Many shrunken arms reach this target, and the solver picks one from the middle of them.

      Simply stretching each $u_i$ to length 1 is called **rounding**. It gives the ghost, which is nearly
      straight and overshoots by 26 cm. We need something better.

      ## In the paper
      This is Problem 2b, equation (40). Proposition 5 says that it contains every real posture.

  - title: Making the links rigid again
    text: >
      To get a real arm back, push the points outwards while the tip stays on the target. Each push is a
      convex problem too, and the arm after each push is called an **iterate**. One point may give way for a
      while, so long as the two lengths grow in total.
    show: first
    claims: {status: solved, iterations: [2, 2], last_gap: [0, 1.0e-5], last_miss: [0, 1.0e-6]}
    task: {text: Step to the verdict., action: step}
    caption: After two pushes both points have reached their circles.
    notes: The first point moves inwards at iterate 1. Someone will notice. It is the sum of the lengths that must grow.
    explanation: |
      We should like to maximise the total length $‖u_1‖ + ‖u_2‖$, since it reaches 2 exactly when both links
      are rigid. But *maximising* a bowl-shaped function is not a convex problem. So we replace it by something
      linear. Let $d_i$ be the unit vector in the present direction of $u_i$, and solve
      $$\max\; d_1 \cdot u_1 + d_2 \cdot u_2, \qquad \ell_1 u_1 + \ell_2 u_2 = p^\ast, \quad \|u_i\| \le 1.$$
      Then take the new directions as $d_i$, and repeat.

      The total length can never fall. The old points are still allowed, and they score their own total
      length, so the new points score at least that. And the new total length is at least the new score,
      because $‖u_i‖ ≥ d_i · u_i$ for any unit vector $d_i$. This argument is about the *sum*. A single link may
      get shorter, if that lets the other grow by more.

      ## Worked example
      - At iterate 0 the lengths add up to $0.74 + 0.68 = 1.42$.
      - At iterate 1 the forearm is rigid, and the upper arm has given way: $0.64 + 1.00 = 1.64$.
      - At iterate 2 both are rigid: $1.00 + 1.00 = 2.00$. This is posture A.

      ## In the paper
      One push is Problem 3, equation (45), and repeating it is Algorithm 1. Lesson 3 puts it in the paper's terms.

  - title: Where the relaxation is nearly exact
    deeper: true
    text: This target is almost as far away as the arm can stretch.
    scene:
      targets: [{link: tip, position: [0.8, 0.39, 0]}]
      camera: {position: [0.48, 0.1, 2.4], focus: [0.48, 0.2, 0]}
    show: first
    question:
      ask: How much will the relaxed links shrink here?
      choices: [Hardly at all, More than before]
      answer: Hardly at all
      wrong: {More than before: Shorter links could not get this far.}
      reveal: The relaxation is nearly exact here. It is loosest where the arm has length to spare.
    claims: {status: solved, first_gap: [0, 0.03]}
    caption: Near full stretch, even the relaxed links must have almost their whole length.
    notes: This is why proofs that a target is out of reach come out so sharp in lesson 5.
    explanation: |
      By the triangle inequality, the tip is no further from the shoulder than $ℓ_1‖u_1‖ + ℓ_2‖u_2‖$. A distant
      target therefore forces both lengths to be close to 1.

      ## Worked example
      This target is $√(0.8^2 + 0.39^2) = 0.89$ m away, so the arm has only 1 cm to spare. Even if the upper arm
      is rigid, the forearm needs at least $(0.89 - 0.5)/0.4 = 0.975$ of its length. At a distance of exactly
      0.9 m the relaxation has a single solution, and that is the real, straight arm.
recap:
  - In the links' directions the tip is linear, and only the circles are not convex.
  - Filling the circles in lets links shrink. Pushing outwards makes them rigid again.
problems:
  - title: The relaxed workspace
    text: |
      Ignore the joint limits. (a) Show that the unit disc is convex. (b) Which targets can the real arm reach,
      and which can the relaxed arm reach? Prove your answer for the relaxed arm. (c) For which targets does the
      relaxation have a solution although the real problem has none?
    worked: |
      (a) If $‖a‖ ≤ 1$ and $‖b‖ ≤ 1$, the triangle inequality gives
      $‖(1 - t)a + tb‖ ≤ (1 - t)‖a‖ + t‖b‖ ≤ 1$.

      (b) By exercise 1B, as $cos θ_2$ goes from $-1$ to 1, the real tip's distance goes from $0.5 - 0.4 = 0.1$ to
      $0.5 + 0.4 = 0.9$. The shoulder turns it to any bearing, so the real arm reaches a ring. The relaxed arm
      reaches the whole disc of radius 0.9. It gets no further, by the triangle inequality. And for any $p$ in
      that disc, $u_1 = u_2 = p/0.9$ is allowed, and puts the tip at $p$.

      (c) Those in the ring's hole, with $‖p‖ < 0.1$. This could not be avoided: a convex set that contains the
      ring must contain its hole.
