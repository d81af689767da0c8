format: ikspark-lesson
version: 2
title: Proof, and the closest posture
introduction: |
  A posture is easy to check: put it into the forward kinematics. But how could anyone check the claim that
  *no* posture exists? This lesson shows that the relaxation gives an argument short enough to add up by
  hand. It then asks how near the robot can come.
panels: [bars]
scene:
  robot: planar2
  targets: [{link: tip, position: [0.95, -0.5, 0]}]
  self_collision: false
  solver: {method: sdp, restarts: 0}
  camera: {position: [0.6, -0.3, 3.0], focus: [0.6, -0.2, 0]}
steps:
  - title: A proof by hand
    text: >
      Pick a direction $n$ of length 1, and measure everything along it. No link adds more than its length,
      so the tip cannot pass the line. If the target lies beyond the line, that is a **proof** that no posture reaches it.
    formula: n \cdot p \le \ell_1 + \ell_2 < n \cdot p^\ast
    panels: [direction]
    view: false
    show: nothing
    task: {text: Turn $n$ in the picture until it proves this target out of reach., action: touch}
    caption: The red line has every position of the tip on one side, and the target on the other.
    notes: Most directions prove nothing. Finding a good one takes a search, but checking it takes one line. That difference is the whole lesson.
    explanation: |
      The dot product $n · p$ measures how far the point $p$ lies along the unit vector $n$. For the tip,
      $$n \cdot p = \ell_1\,(n \cdot u_1) + \ell_2\,(n \cdot u_2) \le \ell_1 + \ell_2,$$
      because the dot product of two unit vectors is at most 1. This holds in *every* posture, so one line of
      algebra has dealt with infinitely many. If the target has $n · p^* > ℓ_1 + ℓ_2$, the tip is never there.

      The line $n · p = ℓ_1 + ℓ_2$ is called a **separating hyperplane**: it has the whole workspace on one side, and
      the target on the other. The vector $n$ is a **certificate of infeasibility**, which we call a proof for short.
      Whoever is handed $n$ can check the claim, without knowing how it was found.

      ## Worked example
      The target is $(0.95, -0.5)$. With $n = (0, 1)$ it lies at $-0.5$, which proves nothing. With $n = (1, 0)$ it lies at
      0.95, which is more than 0.9: that is a proof, and it shows that the tip stays at least 5 cm away. The best
      choice points straight at the target. With $n = (0.885, -0.466)$ the target lies at
      $0.885 × 0.95 + 0.466 × 0.5 = 1.07$, so the tip stays at least $1.07 - 0.9 = 0.17$ m away.

      Every $n$ gives a **lower bound** on the error, a number that the true error cannot be under. A proof is a
      lower bound above zero.

  - title: The solver's proof is the same sum
    text: >
      The solver finds $n$ for us. Its certificate has one bar for each joint, which is the most that the
      joint can add along $n$. Stacked end to end, the bars fall short of the target.
    formula: n \cdot p \le b_1 + b_2 < n \cdot p^\ast
    claims: {status: infeasible, proof: reach, bound: [0.173, 0.174]}
    task: {text: "Click each bar, to see that no angle of its joint gets past it.", action: touch}
    caption: The proof as bars. The lower plot shows that the elbow's term never passes its bar.
    notes: These are the 0.5 and the 0.4 that they have just added by hand. Name it now. The certificate is a solution of the dual problem.
    explanation: |
      To check this proof you do two things. First, check each bar by itself: whatever the posture, that joint's
      term is at most $b_k$. Second, add up the bars, and compare the sum with the target. Neither needs a solver.

      ## Worked example
      The shoulder's bar is 0.500 m and the elbow's is 0.400 m, the lengths of the two links. Their sum is
      $0.500 + 0.400 = 0.900$. The target lies at 1.073 m along $n$, so the tip falls short by at least
      $1.073 - 0.900 = 0.173$ m. Open the shoulder's bar. Its curve is $0.5 cos(θ_1 + 28°)$, which touches the bar when
      the link points along $n$, and never passes it. The elbow's term depends on the shoulder too, so its plot has a
      shaded band. The checker allows the upper arm any rotation, even out of the plane, so the band reaches far down. Only
      its top edge matters, and that stays under the bar as well.

      ## Where the certificate comes from
      Each $n$ gives a lower bound on the error, so we may ask for the best one:
      $$\max_{\|n\| \le 1}\; n \cdot p^\ast - \ell_1 \|n\| - \ell_2 \|n\|.$$
      This search for the best lower bound is called the **dual problem**, and the entries of $n$ are **dual
      variables**, or **Lagrange multipliers**. They are weights on the constraints: we have multiplied the
      equations $p = p^*$ by the entries of $n$ and added them, to get one equation that plainly cannot hold.

      That every choice of weights gives a true bound is called **weak duality**. For a convex problem such as our
      relaxation, the best bound *equals* the minimum, which is **strong duality**. So whenever the relaxed arm misses,
      a certificate exists, and the software that solves the relaxation finds it too.

      ## In the paper
      Remark 5 says that if the relaxation cannot meet the target, no posture can. Writing the proof down joint by
      joint, so that it can be checked, is our addition.

  - title: A proof for a real robot
    text: >
      On a real robot you could not guess the bars. But every real posture is also a relaxed one, and the
      relaxation, being convex, is solved to its global minimum.
    formula: \min_{\text{relaxed}} \text{error} \;\le\; \min_{\text{postures}} \text{error}
    scene: &sawyer
      robot: sawyer
      targets: [{link: right_hand, position: [1.35, 0.1, 0.45], offset: {position: [0, 0, 0.07]}}]
      camera: {position: [2.1, -3.0, 1.5], focus: [0.78, 0, 0.4]}
    question:
      ask: The best relaxed robot misses this target. What follows?
      choices: [A restart may help, No posture reaches it]
      answer: No posture reaches it
      wrong: {A restart may help: "Restarts help the rank steps. The relaxation has no local minimum to escape from."}
      reveal: >
        The line has become the red plane, and there are seven bars in place of two. Each bar is checked
        by exact arithmetic, so you need not trust the solver.
    claims: {status: infeasible, proof: reach, restarts: [0, 0], bound: [0.166, 0.167]}
    task: {text: Click a bar to see its inequality hold., action: touch}
    caption: Sawyer's proof. Each bar has the colour of the link that its joint moves.
    notes: Contrast this with a stall. There one attempt failed. Here the best of a set that contains every posture has failed.
    explanation: |
      Minimising over a larger set can only give a smaller minimum. So the relaxation's error is a lower bound on
      the error of every real posture, and if it is above zero, no posture reaches the target. Unlike a stall, this
      does not depend on where a search began.

      ## Why the bars are not just the links' lengths
      Sawyer's links have sideways offsets, and its joints do not let them all point along $n$ at once. Adding up
      their lengths would give a true bound, but a weak one. To do better, a joint must be able to tell its neighbour:
      "if you turn so as to gain, then I shall lose".

      The certificate does this with *corrections*. Let $a_k$ be how far link $k$ advances along $n$, and let $c_k$ be
      some linear function of that link's rotation. Each joint's term adds one correction, and takes away the one before:
      $$a_k + c_k - c_{k-1} \le b_k.$$
      In the sum over all joints, each correction is added once and taken away once, and the first and last are zero.
      They cancel, leaving $n · p ≤ \text{base} + b_1 + … + b_7$. The corrections are further dual variables, and the solver
      chooses them to make that sum as small as it can.

      ## Checking one bar
      The inequality for joint $k$ involves just two things: that joint's angle, and the rotation of the link before it.
      In the plot, the angle runs across, and the shaded band covers every rotation. The band never rises above the bar.

      The checker does not sample. By step 3.4, the term is $q^TKq$, for the quaternion $q$ and a 4×4 matrix $K$. So "for
      every rotation" means that $b_kI - K$ is positive semidefinite, which Gaussian elimination decides. And $K$ is
      linear in $(cos θ, sin θ)$, so "for every angle" needs only the corners of a polygon drawn round the joint's arc.

      ## Worked example
      The base and the seven joints give
      $0.008 + 0.119 + 0.187 + 0.254 + 0.166 + 0.263 + 0.144 + 0.086 = 1.227$ m. The target lies at 1.393 m, so the
      hand falls short by at least $1.393 - 1.227 = 0.166$ m. A verdict rounds a lower bound down, here to 16 cm.

  - title: The closest posture, and the factor c
    text: >
      If the target is out of reach, how near can we come? Making the links rigid will raise the **cost** $f$,
      which is the squared error. So each step keeps $f$ as low as it can, but must cut the rank gap by a factor $c$.
    formula: \min f \quad \text{with} \quad \text{next gap} \le c \cdot \text{gap}
    panels: [share]
    scene:
      robot: ur5
      targets: [{link: tool0, position: [0.9, 0.1, 0.7], quat_xyzw: [0.5, -0.5, 0.5, -0.5]}]
      closest: true
      solver: {c: 0.3, escalate: false, branching: false}
      camera: {position: [1.3, -2.3, 1.2], focus: [0.5, 0, 0.45]}
    question:
      ask: Here $c$ is 0.3. What can we expect of 0.8?
      choices: [Fewer steps, More steps, The same steps]
      answer: More steps
      wrong:
        Fewer steps: A larger $c$ lets more of the gap remain after each step.
        The same steps: Each step does no more than it must, so that the cost stays low.
      reveal: >
        Nothing says where it will end. On this target it ends much nearer, and on many it makes no difference.
        The paper found the opposite trend on its own targets. No $c$ can bring the cost below the relaxation's.
    claims: {status: closest, proof: reach, iterations: [1, 5], last_miss: [0.49, 0.51], bound: [0.14, 0.15]}
    task: {text: "Drag $c$ to the right, and compare the two runs.", action: touch, until: {iterations: [10, 70], cost_over_bound: [1, 1.08]}}
    caption: A hasty run (blue) ends 50 cm from the target. A patient one (orange, and on the left) ends 15 cm from it.
    notes: Watch the robot and not only the plot. With the default the hand ends half a metre away, and with 0.8 it all but meets the bound. Say that this target was chosen for its large effect.
    explanation: |
      A rank step holds the hand on the target, which is now impossible. We have two aims that pull against each
      other: a low cost, and a rank gap of zero. The cost is
      $$f = \|p - p^\ast\|^2 + \|R - R^\ast\|^2,$$
      the squared error of the hand's position plus that of its rotation matrix. The relaxation has the lowest
      cost possible, but it is not rigid. So we exchange the two roles. The cost becomes the objective, and progress
      towards rank 1 becomes a constraint:
      $$\min f, \qquad \sum_i \big(\operatorname{tr} X_i - v_i^\top X_i\, v_i\big) \le c \cdot \text{gap}.$$
      As before, the $v_i$ are the last top eigenvectors, so this is an SDP. The left side is at least the new rank
      gap. After $k$ steps the gap is therefore at most $c^k$ times what it was, and for any $c < 1$ it goes to zero, provided
      that every step can meet its demand.

      ## What c does
      The constraint measures progress along the *old* eigenvectors. A small $c$ demands that the matrices line up
      with them almost at once, although they were only a first guess. A large $c$ asks for little, and the
      eigenvectors are corrected after each step. It takes more steps. If no step can meet the demand, $c$ is raised until one can.

      ## Does a larger c end nearer?
      No theorem says so, and one target is no evidence. So we solved many random targets that are out of reach, each with $c = 0.3$ and with $c = 0.8$.

      - For a UR5, 0.8 ended nearer on 31 of 100 targets, and at the same cost on the other 69. It took 36 steps on average in place of 6.5.
      - For Baxter's box, every $c$ that we tried found a posture for 45 of 60 targets. There 0.8 ended nearer on 30, and at the same cost on 15.

      **The paper finds the opposite.** In its Table 4, on 500 of Baxter's targets, the cost added in making the links rigid grows with $c$: it is 0.039
      at $c = 0.2$, 0.081 at 0.4, and 0.140 at 0.8. Its rows keep $c$ fixed, use the 7×7 lift, and succeed on only 29% to 55% of the targets, so they need not
      average over the same ones. We raise $c$ when a step fails, and compare target by target. We do not know which difference matters.

      ## Worked example
      The relaxation of this UR5 has the cost 0.022 and the rank gap 1.77. With $c = 0.3$, the first step must bring
      the gap under $0.3 × 1.77 = 0.53$, and that drives the cost up to 0.31. The second step makes the links rigid, and a
      last one wins a little back. The run ends with a cost of 0.253, and the hand 50 cm off. With $c = 0.8$ the first step need only reach $0.8 × 1.77 = 1.42$, and the cost hardly
      moves. That run takes about 35 steps, and ends 15 cm off, with a cost of 0.022. This all but equals the lower
      bound, so we know that no posture is noticeably better.

      ## In the paper
      The step is Problem 4, equation (52), and the cost is equation (36). Theorem 1 shows that the gap goes to zero,
      and equation (53) raises $c$. Step 13.15 runs the experiment of Table 4.

  - title: One proof covers many targets
    deeper: true
    ours: true
    text: >
      The bars do not depend on the target, so one certificate rules out everything beyond its plane. Outside
      the lessons you will find the same bars in this Proof panel.
    panels: [proof]
    scene: {<<: *sawyer, camera: {position: [2.15, -3.4, 1.9], focus: [0.68, 0, 0.65]}}
    claims: {status: infeasible, proof: reach}
    task: {text: Drag the target to another place far out of reach. The plane turns to face it., action: drag target, to: [0.3, 1.2, 1.05], until: {proof: reach}}
    caption: Every target beyond the red plane is ruled out by the same certificate.
    notes: This is why the window can say "out of reach" during a drag without solving anything.
    explanation: |
      The bars prove that $n · p ≤ b$ in every posture, where $b$ is their sum. The target enters only at the end, when we
      compare $n · p^*$ with $b$. So the same certificate rules out a whole **half-space**, everything on the far side of
      the plane, and trying it on a new target costs one dot product.

      ## Worked example
      Here $n = (0.99, 0.07, 0.10)$ and $b = 1.227$. The target $(1.3, -0.2, 0.3)$ lies at
      $0.99 × 1.3 - 0.07 × 0.2 + 0.10 × 0.3 = 1.30$, so it is out of reach too. The target $(0.3, 1.2, 1.05)$ lies at
      $0.99 × 0.3 + 0.07 × 1.2 + 0.10 × 1.05 = 0.49$. This certificate says nothing about that one, and the solver must find
      another direction.

  - title: A proof that needs a limit
    deeper: true
    text: The shoulder of this arm turns only 45° to either side.
    panels: [proof]
    scene:
      limits: {shoulder: [-0.7854, 0.7854]}
      targets: [{link: tip, position: [0.6, 0.2, 0]}]
      solver: {escalate: false, branching: false}
      camera: {position: [-0.1, -0.1, 3.8], focus: [-0.1, 0, 0]}
    claims: {status: solved}
    exercise:
      text: >
        Find a target that one plane proves at least 10 cm out of reach, but that the arm would reach if its
        shoulder could turn freely.
      free: [position]
      until: {proof: reach, bound: [0.1, 2]}
      also:
        - limits: {shoulder: [-3.2, 3.2]}
          solver: {method: auto, restarts: 10}
          until: {status: solved}
          otherwise: That target is out of reach even with a free shoulder. It must be the limit that bars it.
      hint: In which direction can the upper arm add least?
      solution: {targets: [{link: tip, position: [-0.7, 0, 0]}]}
      worked: |
        Choose $n$ so that the upper arm cannot point along it, such as $n = (-1, 0)$. The upper arm is then always at
        least 135° from $n$, so it adds at most $-0.5 × 0.707 = -0.354$. The forearm adds at most 0.4, so
        $n · p ≤ -0.354 + 0.4 = 0.046$. The target $(-0.7, 0)$ lies at 0.7 along $n$, far beyond that. With a free shoulder
        it is reachable, since its distance of 0.7 m lies between 0.259 m and 0.9 m.

        So the error is at least $0.7 - 0.046 = 0.654$ m. The solver's certificate has the same two bars, and its verdict
        rounds that down to 65 cm. The shoulder's bar is negative, so in the Proof panel it runs to the left.
recap:
  - If even the relaxed robot misses, every real one does.
  - The proof is a direction and one bar for each joint. Check each bar, and add them up.
  - For the closest posture, a larger $c$ takes more steps and tends to end nearer.
problems:
  - title: Certificates by hand
    text: |
      The planar arm's shoulder is limited to ±30°, and its elbow is free. (a) Find a direction $n$ and two bars that
      prove the target $(0, 0.75)$ out of reach. What lower bound do they give? (b) Now free the shoulder too. The target
      $(0.05, 0)$ has no posture. Show that no direction $n$ can prove this.
    worked: |
      (a) Take $n = (0, 1)$. The upper arm adds $0.5 sin θ_1$, which is at most $0.5 × 0.5 = 0.25$. The forearm adds at most
      0.4. The bars add up to $0.25 + 0.4 = 0.65$, and the target lies at 0.75. So the error is at least $0.75 - 0.65 = 0.10$ m.

      (b) Whatever $n$ is, the straight arm along $n$ is a posture with $n · p = 0.9$. So any true bars add up to at least 0.9,
      while the target lies at 0.05 or less. A plane can only separate a target from the *convex hull* of the workspace,
      and this target is inside the hull.
  - title: How many steps?
    text: |
      A run of Problem 4 starts with a rank gap of 2, and stops when the gap is under 0.0001. At most how many steps
      does it take with $c = 0.3$, and with $c = 0.8$, if $c$ is never raised? Why is $c = 1$ useless, and what would $c = 0$ mean?
    worked: |
      After $k$ steps the gap is at most $2c^k$, so we need $k ≥ log(20000)/log(1/c)$. With natural logarithms this is
      $9.903/1.204 = 8.2$ for $c = 0.3$, and $9.903/0.223 = 44.4$ for $c = 0.8$. So it takes at most 9 and 45 steps.

      With $c = 1$ the relaxed solution already meets the constraint, and it has the lowest cost, so nothing need ever
      move. With $c = 0$ each matrix must equal $v_iv_i^T$ at once. That is plain rounding, which leaves no freedom to
      lower the cost, and which usually breaks the joints' constraints.
  - title: Write a proof checker
    kind: notebook
    text: |
      In the notebook `4_exercises.ipynb`, write `bars(n, lower, upper)`. It gives the two bars of the planar arm for a unit
      direction $n$, when the shoulder is limited to the range from `lower` to `upper` and the elbow is free. The bars
      must hold for *every* posture, and be as small as possible. The largest value over a grid of angles will not
      pass, because it is slightly too small, and so proves things that are false.
    worked: |
      The forearm can point along $n$, so its bar is $ℓ_2$. The upper arm adds $ℓ_1 cos(θ_1 - β)$, where $β$ is the bearing of $n$.
      If the range holds $β$, give or take a whole turn, the bar is $ℓ_1$. Otherwise the cosine is largest at one end of the range.
      ```python
      def bars(n, lower, upper):
          bearing = np.arctan2(n[1], n[0])
          if (bearing - lower) % (2 * np.pi) <= upper - lower:
              return L1, L2
          return L1 * max(np.cos(lower - bearing), np.cos(upper - bearing)), L2
      ```
