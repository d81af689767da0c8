format: ikspark-lesson
version: 2
title: Fixed trace and rank 1
introduction: |
  In the plane a rotation is a point on a circle, and we relaxed the circle to a disc. What is the disc
  of rotations in space? To find out, we describe the same circle and the same disc a second time, by a
  matrix. That description carries over to space word for word.
panels: [matrix]
scene:
  robot: planar2
  targets: [{link: tip, position: [0.5, 0.4, 0]}]
  solver: {method: sdp}
  camera: {position: [0.3, 0.1, 2.2], focus: [0.3, 0.2, 0]}
steps:
  - title: Why a matrix
    text: >
      Rotations in space are best described by half their angle, so try that in the plane, with
      $q = (cos ½θ, sin ½θ)$. The link's direction is not linear in $q$, but it is linear in the *products* of
      the entries of $q$. So we **lift**: we take the table of those products, the matrix $X$, as the unknown.
    formula: \cos\theta = q_1^2 - q_2^2, \qquad \sin\theta = 2\,q_1 q_2
    panels: [products]
    view: false
    show: nothing
    task: {text: "Turn the link, and see its direction come out of the entries of $X$.", action: touch}
    caption: The matrix $X$ holds the products of the entries of $q$, and the link's direction is linear in them.
    notes: >
      This is the step to slow down on. Write the double-angle formulas on the board, circle the three
      products, and give each a name. A table of products is all that the matrix is.
    explanation: |
      We want unknowns in which the robot is linear. In the plane, $u$ would do. In space, the most compact
      description of a rotation is a unit vector $q$ made from *half* the angle, and the robot is *quadratic*
      in it. The remedy is easiest to see in the plane.

      Let $q = (q_1, q_2) = (cos ½θ, sin ½θ)$. The double-angle formulas say that $cos θ = q_1^2 - q_2^2$ and
      $sin θ = 2q_1q_2$. Only three products appear. Give each a name, and arrange them in a table:
      $$X = q\,q^\top = \begin{pmatrix} q_1 q_1 & q_1 q_2 \\ q_2 q_1 & q_2 q_2 \end{pmatrix} = \begin{pmatrix} X_{11} & X_{12} \\ X_{12} & X_{22} \end{pmatrix}.$$
      In terms of these names the link's direction is
      $$u = (X_{11} - X_{22},\; 2\,X_{12}),$$
      which is linear. So the tip, $ℓ_1u_1 + ℓ_2u_2$, is linear in the two links' matrices. Making products into
      new unknowns is called **lifting**. It turns any quadratic expression into a linear one.

      ## Which matrices are tables of products?
      Not every symmetric matrix is $qq^T$ for a unit vector $q$. Those that are have three properties.

      - The diagonal adds up to $q_1^2 + q_2^2 = 1$. The sum of a diagonal is called the **trace**, written $tr X$.
      - For any vector $v$, we have $v^TXv = (q · v)^2 ≥ 0$. Such a matrix is **positive semidefinite**, written $X ⪰ 0$.
      - Every column is a multiple of $q$, so $X$ has **rank 1**.

      The converse holds too. A symmetric matrix of rank 1 is $λqq^T$ for a unit eigenvector $q$, and a trace of 1
      makes $λ = 1$.

      ## Worked example
      At $θ = 60°$, $q = (0.866, 0.5)$. The products are $X_{11} = 0.866^2 = 0.750$, $X_{12} = 0.866 × 0.5 = 0.433$
      and $X_{22} = 0.5^2 = 0.250$. Then $u = (0.750 - 0.250, 2 × 0.433) = (0.500, 0.866)$, which is indeed
      $(cos 60°, sin 60°)$.

      ## In the paper
      Section 9.2 lifts the half-angle vector in space, and calls the matrix $Q$. Equation (17) is a larger lift,
      called $Y$, of the rotation's own columns. We write $X$ for either, and step 13.3 shows the two side by side.

  - title: The disc, as matrices
    text: >
      Keep the **trace** of $X$, the sum of its diagonal, at 1, but no longer insist that $X$ is a table of
      products. The disc of lesson 2 is then exactly where neither **eigenvalue** $λ$ of $X$ is negative. Each
      point $u = (x, y)$ has this matrix.
    formula: X = \tfrac{1}{2}\begin{pmatrix}1+x & y\\ y & 1-x\end{pmatrix}
    view: false
    show: nothing
    task: {text: "Drag the point inside the circle, past it and onto it. Watch the eigenvalues.", action: touch}
    caption: A point inside the circle is a shrunken link, and its matrix has two positive eigenvalues.
    notes: The clicker visits the centre, a point outside, and a point on the circle. Ask for $λ_2$ before each.
    explanation: |
      Solve the equations $X_{11} + X_{22} = 1$, $X_{11} - X_{22} = x$ and $2X_{12} = y$ for the entries, and you get the
      matrix of this step. So symmetric matrices of trace 1 and points of the plane are the same thing.

      An **eigenvector** of $X$ is a direction $v$ that $X$ only stretches, $Xv = λv$, and the factor $λ$ is its
      **eigenvalue**. The two eigenvalues add up to the trace, which is 1. Their product is the determinant,
      which is $(1 - x^2 - y^2)/4$. The two numbers with that sum and that product are
      $$\lambda_1 = \frac{1 + \|u\|}{2}, \qquad \lambda_2 = \frac{1 - \|u\|}{2}.$$
      A symmetric matrix is positive semidefinite exactly when none of its eigenvalues is negative, and its rank is
      the number of eigenvalues that are not zero. So we have a dictionary:

      - $X ⪰ 0$ says that $‖u‖ ≤ 1$: the point is in the disc.
      - $rank X = 1$ says that $‖u‖ = 1$: the point is on the circle.

      *Relaxing the circle to the disc is the same as dropping the condition of rank 1.* What remains is convex,
      for matrices of any size: if $v^TAv ≥ 0$ and $v^TBv ≥ 0$, the same holds for every average of $A$ and $B$.

      ## Worked example
      The point $u = (0.36, 0.48)$ has length $√(0.36^2 + 0.48^2) = 0.6$. Its matrix has the diagonal entries 0.68 and
      0.32, with 0.24 off the diagonal. The eigenvalues are $(1 + 0.6)/2 = 0.8$ and $(1 - 0.6)/2 = 0.2$. As a check,
      their product is $0.8 × 0.2 = 0.16$, and the determinant is $0.68 × 0.32 - 0.24^2 = 0.16$.

      ## In the paper
      Problem 2a has the rank condition, and Problem 2b is the same problem without it.

  - title: Why the fixed trace matters
    text: >
      A symmetric matrix with no negative eigenvalue is called **positive semidefinite**, written $X ⪰ 0$.
      Its eigenvalues add up to its trace, which we have fixed at 1.
    formula: \lambda_1 + \lambda_2 = 1, \qquad \lambda_1 \ge \lambda_2 \ge 0
    panels: [push]
    view: false
    show: nothing
    question:
      ask: Push $λ_1$ all the way up. Where is the point $u$ then?
      choices: [On the circle, At the centre, Outside the disc]
      answer: On the circle
      wrong:
        At the centre: There the two are equal, at one half each.
        Outside the disc: There $λ_2$ is negative, which is not allowed.
      reveal: >
        Nothing is left for $λ_2$, so $X$ has **rank 1** and the link is rigid. With the trace fixed, raising
        one number is all that it takes.
    task: {text: Drag the point along the arrow., action: touch}
    caption: The eigenvalues share a fixed total. Moving along the arrow gives all of it to $λ_1$.
    notes: This is the paper's key idea. Think of the trace as a fixed amount of water, poured from the other glasses into the fullest one.
    explanation: |
      Rank is a hard thing to minimise. It is a whole number, so it has no slope to follow: a matrix with the
      eigenvalues 0.99 and 0.01 has rank 2, just as one with 0.5 and 0.5 does. We need a quantity that changes
      gradually, and that tells us how far there is to go.

      The fixed trace provides one. The eigenvalues $λ_1 ≥ λ_2 ≥ …$ are not negative, and they add up to 1. So
      $λ_1 ≤ 1$, and $λ_1 = 1$ exactly when all the others are zero. For a matrix of any size,
      $$\operatorname{rank}\, X = 1 \iff \lambda_1(X) = \operatorname{tr}\, X.$$
      To lower the rank we need only raise the largest eigenvalue. Without the fixed trace this would not work:
      doubling $X$ doubles $λ_1$, and leaves the rank as it was.

      The shortfall $tr X - λ_1$, added up over all links, is called the **rank gap**. It is zero exactly for a
      real posture.

      ## Worked example
      The point starts at $‖u‖ = 0.3$, where the eigenvalues are 0.65 and 0.35, and the gap is $1 - 0.65 = 0.35$.
      At $‖u‖ = 0.8$ they are 0.9 and 0.1. On the circle they are 1 and 0. Since $λ_1 = (1 + ‖u‖)/2$, raising $λ_1$ is the
      outward push of lesson 2.

      ## In the paper
      This is Proposition 8. The rank gap is the function $w$ of equation (47).

  - title: The same lift in space
    text: >
      In space $q$ has four entries, $(w, x, y, z)$, and is called a **quaternion**, so $X$ is 4×4. Every entry of
      a link's rotation matrix $R$ is again a sum of entries of $X$. Drop the rank from these conditions,
      and what is left is convex: it is a **semidefinite program**.
    formula: X \succeq 0, \quad \operatorname{tr}\, X = 1, \quad \operatorname{rank}\, X = 1
    panels: [entries]
    select: right_l3
    scene: &sawyer
      robot: sawyer
      targets: [{link: right_hand, position: [0.55, 0.23, 0.21], quat_xyzw: [0, 1, 0, 0], offset: {position: [0, 0, 0.07]}}]
      camera: {position: [1.3, -1.8, 1.0], focus: [0.35, 0.05, 0.3]}
    show: first
    claims: {first_gap: [2.3, 3], first_miss: [0, 1.0e-6]}
    task: {text: "Click an entry of $R$, and see which entries of $X$ it is made from.", action: touch}
    caption: A relaxed seven-joint Sawyer. On the right, one entry of a link's rotation is read from its matrix.
    notes: >
      They need not know quaternions. It is enough that $R$ is made of products of four numbers, as $u$ was
      of two. Point at the squashed links, which are drawn with $R$ just as it is.
    explanation: |
      A rotation by the angle $θ$ about a unit axis $a$ has the **quaternion**
      $$q = (w, x, y, z) = (\cos\tfrac{\theta}{2},\; a \sin\tfrac{\theta}{2}),$$
      a unit vector with four entries. The link's **rotation matrix** $R$, whose columns are the link's three
      axes, is quadratic in $q$. For example, its first column begins with
      $$R_{11} = w^2 + x^2 - y^2 - z^2, \qquad R_{21} = 2\,x y + 2\,w z.$$
      For a turn about the $z$ axis, $x = y = 0$, and these are the double-angle formulas of step 3.1. Lift as
      before, to the table of products $X = qq^T$. Then $R_{11} = X_{ww} + X_{xx} - X_{yy} - X_{zz}$, and all nine
      entries of $R$ are linear in $X$.

      Everything else is linear in the rotations. A point of the robot is a sum of link vectors, each turned by its
      link's $R$, and so is the hand's position $p$. A revolute joint says that a link $j$ and the link $i$ before it agree on the direction of
      its axis $a$. Its limit of $±α$ keeps their copies of a unit vector $b$, at right angles to the axis, close together (step 8.2). So we
      minimise the error $‖p - p^*‖$, with these constraints for every link:
      $$X_j \succeq 0, \quad \operatorname{tr}\, X_j = 1, \quad R_j\, a = R_i\, a, \quad \|R_j\, b - R_i\, b\| \le 2\sin\tfrac{\alpha}{2}.$$
      Here each $R$ is short for its sums of entries of $X$, and the two links' frames agree in the middle of the joint's range.
      A convex problem whose unknowns are positive semidefinite matrices is a **semidefinite program**, or SDP.

      ## Why a disc is no longer enough
      Any $X$ that is allowed is a convex combination of the tables $vv^T$ of its eigenvectors, with the eigenvalues
      as the weights. So a relaxed $R$ is an *average of rotations*. In the plane, such an average only shrinks the
      link, and one length describes it. In space it squashes the link by different amounts in different
      directions, and it takes a matrix to say which squashings can occur.

      ## Worked example
      The target asks for the hand to point straight down, which is a half turn about the $x$ axis. So $θ = 180°$ and
      $q = (0, 1, 0, 0)$. The only product that is not zero is $X_{xx} = 1$, which gives $R_{11} = 1$ and $R_{22} = R_{33} = -1$.
      No turn at all has $X_{ww} = 1$ instead. Now mix these two in the shares 0.2 and 0.8. The result has
      $R_{11} = 0.8 + 0.2 = 1$, and $R_{22} = R_{33} = 0.8 - 0.2 = 0.6$. The link keeps its size along $x$, and is squashed to 60% across it.
      The picture does such sums for one of Sawyer's relaxed links.

      ## In the paper
      Section 9.2 gives all nine entries of $R$. Equation (5) is the joint's axis, and (8) is its limit. Step 13.6 writes the whole
      program out for the planar arm.

  - title: Rank steps
    text: >
      Now make the links rigid, as in lesson 2, with the hand held on the target. A **rank step** pushes
      each link's matrix along its top **eigenvector** $v$, and we repeat it with the new eigenvectors.
    formula: \max \sum_i v_i^\top X_i\, v_i
    panels: [largest, spectrum]
    scene: *sawyer
    show: first
    claims: {status: solved, restarts: [0, 0], iterations: [2, 8], first_gap: [2.3, 3], last_miss: [0, 1.0e-6]}
    task: {text: "Step to the verdict. The links swell, and the ghost moves onto the target.", action: step}
    caption: A few rank steps bring every link's largest eigenvalue up to its trace.
    notes: Each curve has its link's colour. The hand is on the target throughout, and it is the rest of the robot that becomes real.
    explanation: |
      We want to maximise the sum of the largest eigenvalues. For a symmetric matrix and any unit vector $v$,
      $$v^\top X\, v \le \lambda_1(X),$$
      with equality when $v$ is the top eigenvector, the one that belongs to $λ_1$. And for a fixed $v$, the left
      side is *linear* in $X$. So take each $v_i$ from the last iterate, and maximise the sum of the $v_i^TX_iv_i$,
      keeping all the constraints of the relaxation and keeping the hand on the target. That is one more SDP.

      The sum of the largest eigenvalues cannot fall. The old matrices are still allowed, and score their own sum
      of $λ_1$. The new ones score at least as much, and their sum of $λ_1$ is at least their score. This is the
      argument of step 2.4 again. Indeed in the plane $v^TXv = (1 + d · u)/2$, so it is the very same step.

      When every $λ_1$ has reached 1, each $X_i$ is $q_iq_i^T$. Its top eigenvector is the link's quaternion, and
      the joint angles follow from neighbouring links' rotations.

      ## Worked example
      Sawyer has seven moving links, so the traces add up to 7. At iterate 0 the hand is already rigid, since the target
      fixes its rotation. The other six largest eigenvalues are each about one half, as the plot shows. If their
      average is 0.55, the rank gap is $7 - (1 + 6 × 0.55) = 2.7$. The first rank step removes about two thirds of it, and a few more remove the rest.

      ## In the paper
      A rank step is Problem 3, equation (45). Lemma 1 shows that $vv^T$ is the gradient of $λ_1$.

  - title: Following a drag
    deeper: true
    ours: true
    text: >
      The arm follows a drag by the same rank step, with $v$ taken from the posture on screen. The answer stays near
      that posture, and a small move usually takes a single solve. The panel shows such a program.
    panels: [problem]
    scene: *sawyer
    claims: {status: solved}
    task: {text: Drag the target a little., action: drag target, to: [0.56, 0.22, 0.22], until: {status: solved, iterations: [1, 3]}}
    caption: A drag starts from the posture on screen.
    notes: A warm start makes this a local method again, which is just what you want for smooth motion.
    explanation: |
      If we already have a posture near the answer, we can skip the relaxation. Take each $v_i$ to be the
      quaternion of link $i$ in that posture. For a rigid link with the quaternion $q_i$, the score
      $v_i^TX_iv_i$ is $(v_i · q_i)^2 = cos^2 ½φ_i$, where $φ_i$ is the angle by which the link has turned. So the rank
      step looks for the posture whose links have turned least. Starting from a known solution like this is called a
      **warm start**.

      A warm start is at rank 1 throughout, so it has nothing to plot. While you drag, the plots and the timeline therefore show a second solve of
      the same scene. It starts from the relaxation, and takes its $v_i$ from the new posture, so that it ends there. The plots call that *aimed*.

      ## Reading the panel
      The paper holds the hand on the target by an equality constraint. We charge a price $w$ for missing it
      instead, which suits the numerical solver better. With $r(X)$ for the hand's error, and a variable $t$ that is at
      least its length, a rank step is
      $$\min\; w\,t - \sum_i v_i^\top X_i\, v_i, \qquad \|r(X)\| \le t.$$
      When $w$ is large enough, the minimum has $t = 0$, and this is the paper's Problem 3.

      ## Worked example
      A link that turns by 10° scores $cos^2 5° = 0.992$, and one that turns by 90° scores only $cos^2 45° = 0.5$.
recap:
  - A rotation is linear in the products of a unit vector's entries. The matrix $X$ is the table of those products.
  - Dropping the condition that $X$ has rank 1 leaves a semidefinite program, which is convex.
  - With the trace fixed, the largest eigenvalue can grow only by emptying the others.
problems:
  - title: The average of two rotations
    text: |
      (a) Write down $X$ for a planar link at $θ = 0°$, and for one at $θ = 90°$. (b) Find the eigenvalues of their
      average, and the vector $u$ that it stands for. (c) What does this show about the set of matrices of rank 1?
      (d) A friend drops the condition on the trace, keeps $X ⪰ 0$, and maximises $λ_1$ while holding $u$ fixed.
      What goes wrong?
    worked: |
      (a) At 0°, $q = (1, 0)$. At 90°, $q = (1, 1)/√2$. The two matrices and their average are
      $$\begin{pmatrix}1&0\\0&0\end{pmatrix}, \qquad \begin{pmatrix}0.5&0.5\\0.5&0.5\end{pmatrix}, \qquad \begin{pmatrix}0.75&0.25\\0.25&0.25\end{pmatrix}.$$
      (b) The average has $u = (0.75 - 0.25, 2 × 0.25) = (0.5, 0.5)$, of length 0.707. Its eigenvalues are
      $(1 + 0.707)/2 = 0.854$ and $(1 - 0.707)/2 = 0.146$.

      (c) Both matrices have rank 1, and their average has rank 2. So that set is not convex.

      (d) Adding $s$ times the identity to $X$ changes neither $X_{11} - X_{22}$ nor $X_{12}$, so $u$ stays as it is. But
      it raises *both* eigenvalues by $s$. So $λ_1$ grows without limit, and the matrix gets no nearer to rank 1.
  - title: Read a rotation from its lift
    kind: notebook
    text: |
      In the notebook `4_exercises.ipynb`, write `rotation_of(X)`, which gives the 3×3 matrix $R$ for a 4×4 lift $X$
      in the order $(w, x, y, z)$. It must be right for every rotation, and it must be *linear* in $X$. The check
      tries it on averages of lifts too, so finding $q$ as an eigenvector will not pass.
    worked: |
      With $v = (x, y, z)$, the rotation of a unit quaternion is $R = (w^2 - v · v)I + 2vv^T + 2w[v]$, where $[v]$ is the
      matrix of the cross product with $v$. Each term is a product of two entries of $q$, and so is an entry of $X$.
      ```python
      def rotation_of(X):
          ww, (wx, wy, wz), vv = X[0, 0], X[0, 1:], X[1:, 1:]
          cross = np.array([[0, -wz, wy], [wz, 0, -wx], [-wy, wx, 0]])
          return (ww - np.trace(vv)) * np.eye(3) + 2 * vv + 2 * cross
      ```
