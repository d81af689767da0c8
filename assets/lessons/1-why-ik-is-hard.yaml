format: ikspark-lesson
version: 3
title: Why inverse kinematics is hard
introduction: |
  A robot's motors set its joint angles, but a task says where its hand must be. This lesson shows, on
  an arm with only two links, why getting from the second to the first is difficult, and why the usual
  way of doing it can fail without telling you anything.
panels: []
scene:
  robot: planar2
  targets: [{link: tip, position: [0.433, 0.65, 0]}]
  solver: {method: sdp}
  camera: {position: [0.1, -0.1, 3.6], focus: [0.1, 0, 0]}
steps:
  - title: Forward and inverse kinematics
    text: >
      This planar arm has links of lengths $ℓ_1$ and $ℓ_2$. Its joint angles $θ_1$ and $θ_2$ are
      called a **posture**. **Inverse kinematics** asks for a posture that puts the tip on a target.
      The other direction is easy: the tip $p$ follows from the angles by this formula.
    formula: p = \ell_1 \begin{pmatrix}\cos \theta_1\\ \sin \theta_1\end{pmatrix} + \ell_2 \begin{pmatrix}\cos (\theta_1+\theta_2)\\ \sin (\theta_1+\theta_2)\end{pmatrix}
    panels: [arm]
    hide: [relaxed_robot]
    scene: {camera: {position: [0.27, 0.2, 3.0], focus: [0.27, 0.3, 0]}}
    claims: {status: solved}
    task: {text: "Drag the target, and watch the two angles follow.", action: drag target, to: [0.2, 0.6, 0], until: {status: solved}}
    caption: The planar arm, and the names of its lengths and angles.
    notes: >
      Everything is met first on this arm, where it can be drawn, and then on a real robot. Point out
      that $θ_2$ is measured from the first link, not from the $x$ axis.
    explanation: |
      The arm has two **revolute joints**, which turn like hinges. The shoulder's angle $θ_1$ is measured
      from the $x$ axis, so the first link runs from the origin to $ℓ_1(cos θ_1, sin θ_1)$. The elbow's
      angle $θ_2$ is measured from the first link, so the second link points at the angle $θ_1 + θ_2$.
      Adding the two links gives the tip. Going from angles to tip in this way is **forward kinematics**.

      ## Worked example
      Here $ℓ_1 = 0.5$ m and $ℓ_2 = 0.4$ m. At $θ_1 = 30°$ and $θ_2 = 60°$ the second link points straight
      up, and the tip is at $0.5 × (0.866, 0.5) + 0.4 × (0, 1) = (0.433, 0.65)$.

      ## The inverse problem
      Given a target $p^*$, we want angles with $p(θ) = p^*$. The unknowns sit inside sines and cosines, so
      the equations are not linear. They may have no solution, one, several or infinitely many. Each joint
      must also stay within its **joint limits**, which for this arm are ±160° and ±149°, and the links must
      keep clear of obstacles. For two links, trigonometry gives the answer (exercise 1B). We are after a
      method that works for any robot, and that can also tell us when there is no answer.

      ## In the paper
      Equations (2) and (3) add up the links of a robot in space in the same way.

  - title: The solutions are not a convex set
    text: The elbow can bend either way, so this target has two solutions, A and B.
    panels: [elbows]
    view: false
    scene: {targets: [{link: tip, position: [0.5, 0.4, 0]}]}
    question:
      ask: Average the angles of A and B. Where is the tip then?
      choices: [On the target, Short of it, Beyond it]
      answer: Beyond it
      wrong:
        On the target: That would be so if the equations were linear, but sines and cosines are not.
        Short of it: The two bends cancel, and a straight arm is as long as it can be.
      reveal: >
        A set is **convex** if every weighted average of two of its points is in it too. The set of
        solutions is not convex, and that is the difficulty.
    claims: {status: solved}
    task: {text: Slide from one solution to the other., action: touch}
    caption: Two solutions (green), and the posture halfway between their angles (orange).
    notes: >
      Take a vote before you reveal it. Many expect "on the target", by habit from linear equations.
      The clicker shows A, then B, then their average.
    explanation: |
      A **convex combination** of two points $a$ and $b$ is a weighted average,
      $$(1-t)\,a + t\,b, \qquad 0 \le t \le 1.$$
      As $t$ goes from 0 to 1, it traces the line segment from $a$ to $b$. A set is **convex** if it holds
      the whole segment between any two of its points. A disc is convex. A circle is not, and neither is a
      pair of separate points.

      The solutions of linear equations always form a convex set: if $Ma = y$ and $Mb = y$, then
      $M((1 - t)a + tb) = (1 - t)y + ty = y$. The solutions of our equations do not.

      ## Worked example
      The target is $(0.5, 0.4)$. Posture A has $θ_1 = 0°$ and $θ_2 = 90°$. Posture B is its mirror image in
      the line from the shoulder to the target, with $θ_1 = 77.3°$ and $θ_2 = -90°$. Their average has
      $θ_2 = 0°$, so the arm is straight, and the tip is 0.9 m from the shoulder. The target is only
      $√(0.5^2 + 0.4^2) = 0.64$ m from it. The average of two exact solutions misses by $0.90 - 0.64 = 0.26$ m.

      ## Why convexity matters
      A function is convex if its graph is shaped like a bowl: the chord between two points of the graph
      never passes below it. Minimising a convex function over a convex set is a **convex problem**. Suppose
      that you stand at $a$, and that some other point $b$ is lower. The segment to $b$ stays in the set, and
      the function along it stays under the chord, so it begins to fall at once. So wherever you cannot go
      downhill, you are at the lowest point of all. That is why convex problems can be solved reliably.

  - title: A local solver gets stuck
    text: >
      A **local solver** starts from a guess, and repeatedly takes a small step that lowers the **error**.
      This target is within reach, and the shoulder stops at ±160°. The error is the distance from the
      tip to the target $p^*$.
    formula: \min_\theta \|p(\theta) - p^\ast\|
    panels: [landscape]
    scene: &behind
      targets: [{link: tip, position: [-0.35, -0.7, 0]}]
      start: {shoulder: 2.0, elbow: 0.5}
      solver: {method: local}
      camera: {position: [-0.2, -0.1, 3.6], focus: [-0.2, 0, 0]}
    show: play
    question:
      ask: From the posture on screen, how will the local solver end?
      choices: [On the target, Against a joint limit, Circling for ever]
      answer: Against a joint limit
      wrong:
        On the target: It would have to climb first, and it only ever goes downhill.
        Circling for ever: Each step lowers the error, so it never comes back to where it was.
      reveal: >
        It ends in a **local minimum**, where every small move makes things worse. Being stuck says
        nothing about whether a solution exists.
    claims: {status: undecided, at_limit: shoulder, first_miss: [1.40, 1.41], last_miss: [0.475, 0.477]}
    task: {text: Click the map to find a start that gets there., action: touch, until: {status: solved}}
    caption: The local solver stops at the shoulder's limit. On the right is its path over the map of the error.
    notes: >
      Each point of the map is a posture. Ask the room for a better start, and click it. The point is not
      that local solvers are bad, but that their failure carries no information.
    explanation: |
      The map has one point for each posture, with $θ_1$ across and $θ_2$ up. Its shade is the error
      $‖p(θ) - p^*‖$, which is zero at the two solutions. A local solver sees only the slope of the error
      where it stands, and steps downhill. Gradient descent, Newton's method and damped least squares, which
      is used here, all work in this way. They are fast, and most robots use one.

      A **local minimum** is a point with nothing lower close by. A **global minimum** has nothing lower
      anywhere. In a convex problem the two are the same, but this problem is not convex, and a local solver
      stops in whichever valley it started in.

      ## Worked example
      The solver starts at $θ = (115°, 29°)$, with the tip 1.41 m from the target. Turning anticlockwise
      brings the tip nearer, so it turns that way until the shoulder meets its limit at 160°. There the
      elbow settles at 117°, with the tip still 48 cm off. The solutions are at $(-143°, 60°)$ and
      $(-90°, -60°)$. To reach them the arm must swing the other way round, and at first that takes the tip
      further from the target.

      ## What the failure tells you
      Nothing. The solver would have stopped in the same way if the target had been out of reach. You can try
      more starts, and often one succeeds, but no number of failures proves that there is no solution.

  - title: The plan
    text: >
      Here is the same target again. The method of **the paper** by Wu and Tron needs no guess. It first
      solves a larger, convex problem, called a **relaxation**, and then recovers a real posture from that.
    scene: {<<: *behind, solver: {method: sdp}}
    show: nothing
    task: {text: "Press Solve, and watch the links shrink and grow back.", action: solve, until: {status: solved, restarts: [0, 0]}}
    caption: The same target, solved without a guess.
    notes: Let them wonder why the links shrink. That is the next lesson.
    explanation: |
      To **relax** a problem is to allow more than it does. We shall allow the links to be shorter than
      they really are. That sounds useless, but it makes the problem convex, so that it can be solved to its
      global minimum with no starting guess. Then one of two things happens.

      - Even the relaxed arm cannot reach the target. Then the real arm cannot either, and we have a proof
      (lesson 5).
      - The relaxed arm reaches it. Then we make its links rigid again, step by step, while its tip stays on
      the target (lessons 2 and 3). This can get stuck too, and lesson 4 says what to do then.

      So there are three possible verdicts: *solved*, with a posture that has been checked; *infeasible*,
      with a proof that has been checked; and *undecided*, when neither has been found.

      ## Worked example
      The target $(-0.35, -0.7)$ is $√(0.35^2 + 0.7^2) = 0.78$ m from the shoulder. One relaxed solution is easy to
      write down: point both links straight at the target, and shrink them to $0.78/0.9 = 0.87$ of their lengths. That
      is already on the correct side of the shoulder's limit, where the local solver never got.

      ## In the paper
      Problem 1 is inverse kinematics, Problem 2b is its relaxation, and Algorithm 1 is the whole method.

  - title: Set a trap
    deeper: true
    text: >
      The local solver will start from the posture on screen, with $θ_1 = -90°$ and $θ_2 = -45°$, wherever
      you drag the arm meanwhile.
    scene:
      targets: [{link: tip, position: [0.5, -0.4, 0]}]
      start: {shoulder: -1.5708, elbow: -0.7854}
      self_collision: false
      solver: {method: local}
    show: nothing
    exercise:
      text: Move the target to a place that the arm can reach, but where the local solver sticks at least 20 cm away.
      free: [position]
      until: {status: undecided, last_miss: [0.2, 2]}
      also:
        - solver: {method: auto}
          until: {status: solved}
          otherwise: The solver sticks, but only because there is no posture. The target must be reachable.
      hint: Which way will the shoulder turn, and what will stop it?
      solution: {targets: [{link: tip, position: [-0.45, 0.6, 0]}]}
      worked: |
        The tip starts at a bearing of about $-110°$ from the shoulder. The solver turns the shoulder whichever
        way is shorter, so choose a target for which the short way leads through the gap behind the base, where
        the shoulder cannot go. The target $(-0.45, 0.6)$ has a bearing of 127°. That is 123° away clockwise, but
        237° away anticlockwise. The solver goes clockwise, and stops against the limit at $-160°$. Yet the
        target is only $√(0.45^2 + 0.6^2) = 0.75$ m from the shoulder, and the long way round reaches it.
recap:
  - An average of two solutions is no solution, so the problem is not convex.
  - A local solver only goes downhill. When it sticks in a local minimum, you have learnt nothing.
problems:
  - title: Two elbows
    text: |
      For the arm with $ℓ_1 = 0.5$ and $ℓ_2 = 0.4$, show that
      $$\|p\|^2 = \ell_1^2 + \ell_2^2 + 2\,\ell_1 \ell_2 \cos\theta_2.$$
      Use this to find both postures for the target $(0.5, 0.6)$. By how much does the average of their angles
      miss it?
    worked: |
      The tip is the sum of two vectors, of lengths $ℓ_1$ and $ℓ_2$, with the angle $θ_2$ between them. Expanding
      $p · p$ gives the formula. For the target, $‖p‖^2 = 0.5^2 + 0.6^2 = 0.61$, so
      $cos θ_2 = (0.61 - 0.25 - 0.16)/0.4 = 0.5$ and $θ_2 = ±60°$.

      With $θ_1 = 0°$ and $θ_2 = ±60°$ the tip would be at $(0.7, ±0.346)$, on a bearing of ±26.3°. The target's
      bearing is 50.2°, and the shoulder makes up the difference. In degrees, $θ_1 = 50.2 - 26.3 = 23.9$ for
      $θ_2 = 60°$, and $θ_1 = 50.2 + 26.3 = 76.5$ for $θ_2 = -60°$.

      The average is a straight arm that points at the target, and it overshoots by $0.9 - √0.61 = 0.119$ m.
