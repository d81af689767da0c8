format: ikspark-lesson
version: 3
title: Reading the paper
introduction: |
  You now know the paper's ideas, but not yet its language. This lesson goes through Wu and Tron's *IKSPARK:
  Obstacle-Aware Inverse Kinematics via Convex Optimization*: its symbols, its programs, its two algorithms and its
  experiments. Keep the paper open beside it. Numbers in brackets are those of its equations.
scene:
  robot: sawyer
  targets: [{link: right_hand, position: [0.55, 0.23, 0.21], quat_xyzw: [0, 1, 0, 0], offset: {position: [0, 0, 0.07]}}]
  solver: {method: sdp}
  camera: {position: [1.3, -1.8, 1.0], focus: [0.35, 0.05, 0.3]}
steps:
  - title: "Notation: the robot"
    text: >
      Sections 3 and 4 of the paper describe a robot without its joint angles. The unknowns are the rotation
      and the position of every link. Take care with $u$, which is not the $u$ of lesson 2.
    panels: [table]
    view: false
    show: nothing
    table:
      - [the paper, this course, what it is]
      - ['$$\mathrm{SO}(3)$$', a rotation, "the 3×3 matrices with $R^TR = I$ and $det R = 1$"]
      - ['$$\mathbb{S}^n_+$$', '$$X \succeq 0$$', "the positive semidefinite $n × n$ matrices"]
      - ['$$e_1, e_2, e_3$$', "", "unit vectors along $x$, $y$ and $z$"]
      - ['$$G = (\mathcal{V}, \mathcal{E})$$', "links, joints", "the link graph: a node for each link, an edge for each joint"]
      - ['$$\mathcal{E}_r, \mathcal{E}_p, \mathcal{E}_s$$', "", "the revolute, prismatic and spherical joints"]
      - ['$$\mathcal{V}_r, \; n_r$$', moving links, "the links whose rotation is unknown, and their number"]
      - ['$$R_i, \; T_i$$', '$$R, \; p$$', "the rotation and the position of link $i$, in the world"]
      - ['$$R_i^{(3)}$$', '$$d$$', "the third column of $R_i$, which is a joint's axis"]
      - ['$${}^{i}T_j$$', '$$\ell$$', "where link $j$ begins, in the frame of link $i$: a constant"]
      - ['$$R_{\text{goal}}, T_{\text{goal}}$$', '$$R^\ast, \; p^\ast$$', "the target of the end-effector $ee$, our hand or tip"]
      - ['$$\operatorname{vec}(R)$$', "", "the columns of $R$, stacked into one vector of nine"]
      - ['$$A \otimes B$$', "", "the Kronecker product: each entry of $A$, times all of $B$"]
      - ['$$u$$', '$$u_1, u_2, \dots$$', "every link's vec($R$), stacked into one long vector"]
    task: {text: Click a row to keep your place in the table., action: touch}
    caption: The symbols of sections 3 and 4, beside ours.
    notes: Do not read the table out. Point at $u$ and $T$, which mean something else in the course, and come back to it when needed.
    explanation: |
      **SO(3)** is the set of all rotations in space. A matrix is in it when its columns are unit vectors at right angles, and the
      third is the cross product of the first two. Those are the equations (15) and (16). SO(3) plays the part of the circle in
      lesson 2: it is the one thing in the problem that is not convex.

      The paper chooses each link's frame so that its joint turns about $z$. A revolute joint then says that parent and child
      share their third column, which is (5). Its limit says that their first columns stay close, which is (8) and step 8.2. The
      constant rotation $R_e$ is how the child sits on the parent when the joint is in the middle of its range.

      ## Symbols that we use differently
      - Our $u_i$ was one link's direction. The paper's $u$ holds all nine entries of every link's rotation. In both, the robot is linear in $u$.
      - The paper's $T$ is a position alone. In step 7.2, $T$ was a whole pose.
      - The paper's $x$ is the list of all the $R_i$ and $T_i$, and not a coordinate.

      ## Worked example
      A quarter turn about $z$ takes $x$ to $y$, and $y$ to $-x$. So its columns are $R^{(1)} = (0, 1, 0)$, $R^{(2)} = (-1, 0, 0)$ and
      $R^{(3)} = (0, 0, 1)$. Stacking them gives vec($R$) $= (0, 1, 0, -1, 0, 0, 0, 0, 1)$. Sawyer has seven moving links, so its $u$ has
      $7 × 9 = 63$ entries.

  - title: The link graph, vec and ⊗
    text: >
      Each edge $(i, j)$ of the **link graph** is a joint. Going along it adds a constant offset, turned by the
      parent's rotation. The paper rewrites that as a constant matrix times the unknowns, to show that it is linear.
    formula: T_j - T_i = R_i\, {}^{i}T_j = ({}^{i}T_j^{\top} \otimes I_3)\, \operatorname{vec}(R_i)
    panels: [graph]
    claims: {status: solved}
    task: {text: "Click another edge. Then drag the target, and see that the left matrix never changes.", action: touch}
    caption: The path from Sawyer's base to its hand, and one of its edges as a matrix times a vector.
    notes: Whenever they meet ⊗ in the paper, they may read "this is linear in $R$" and go on.
    explanation: |
      A matrix times a vector is a weighted sum of the matrix's columns. For the offset $t = (t_1, t_2, t_3)$,
      $$R\,t = t_1 R^{(1)} + t_2 R^{(2)} + t_3 R^{(3)} = \begin{pmatrix} t_1 I_3 & t_2 I_3 & t_3 I_3 \end{pmatrix} \operatorname{vec}(R).$$
      The 3×9 matrix on the right is the **Kronecker product** $t^T ⊗ I_3$: each entry of $t^T$ has been replaced by that entry times
      the identity. Nothing new has been said. But a solver wants its constraints as "constant matrix times unknown vector", and this
      is that form.

      Adding the edges of the path from the base to the hand gives (3), the forward kinematics. So the positions $T_i$ need not be unknowns
      at all, since they follow from the rotations. Equation (6) treats the joint's axis in the same way. Section 5.1 then stacks the
      axes of all the joints into the equations (13), and their limits into the inequalities (14).

      ## Worked example
      Let the offset be $t = (0.5, 0, 0)$, and let $R$ be the quarter turn of step 13.1. Only the first block of the matrix is not zero, so
      the product is $0.5 × (0, 1, 0) = (0, 0.5, 0)$. The link lay along $x$, and now lies along $y$.

  - title: The 7×7 lift, beside the quaternion lift
    text: >
      Most of the paper uses a larger lift than lesson 3 did. It takes the products of the first two columns
      of $R$ and the number 1. Each column has length 1, so the trace of $Y$ is $1 + 1 + 1 = 3$. A linear map, $g$, reads
      $R$ back from $Y$.
    formula: Y = y\,y^\top, \qquad y = (R^{(1)},\; R^{(2)},\; 1)
    panels: [lifts]
    view: false
    select: right_l3
    scene: &large {solver: {formulation: rotation}}
    show: first
    claims: {status: solved, restarts: [0, 0], first_gap: [9.1, 9.3]}
    task: {text: Move the slider to the last iterate. Each $λ_1$ grows to its own trace., action: touch}
    caption: One of Sawyer's relaxed links, from two solves of the same target. The trace of $Y$ is 3, and that of $Q$ is 1.
    notes: This is where the 3 in Algorithm 1 comes from. With $Q$, read 1 wherever the paper says 3.
    explanation: |
      A rotation's first two columns have length 1 and are at right angles, and the third is their cross product. All of that is quadratic in
      the six entries of the two columns, so we lift them. The extra 1 puts the entries themselves into the table too, in its last column. This
      is (17), and it has the blocks
      $$Y = \begin{pmatrix} R^{(1)} R^{(1)\top} & R^{(1)} R^{(2)\top} & R^{(1)} \\ R^{(2)} R^{(1)\top} & R^{(2)} R^{(2)\top} & R^{(2)} \\ R^{(1)\top} & R^{(2)\top} & 1 \end{pmatrix}.$$
      The trace of a block is a dot product. So "length 1" and "at right angles" become the linear equations (20): the two diagonal blocks have
      the trace 1, the block between them has the trace 0, and the corner is 1.

      ## The map g
      The paper calls reading the rotations back $g(Y)$. The first two columns of $R$ are in the last column of $Y$. The third is a cross product,
      whose terms are entries of the block between, as (19) lists. So $g$ is linear. Proposition 2 says that $g(Y)$ is a true rotation
      when $Y$ has rank 1.

      Section 9.2 swaps $Y$ for the 4×4 matrix $Q$, which is our $X$. Nothing else changes, and it is quicker: on Baxter the paper needs 3.64
      iterations on average in place of 7.67. The two runs in the picture are separate solves, so they may end in different postures.

      ## Worked example
      For no turn at all, $y = (1, 0, 0, 0, 1, 0, 1)$. The diagonal of $Y$ has three ones, so the trace is 3, and so is the one eigenvalue that is not
      zero, $y · y$. By (19), the last entry of the third column is $Y(1, 5) - Y(2, 4) = 1 - 0 = 1$, as it should be.

  - title: The barred sets
    text: >
      Definition 5 names five sets. The letter says which unknowns are meant, rotations or lifts, and a bar
      over it means relaxed.
    formula: \mathcal{U} \subseteq \bar{\mathcal{U}}, \qquad \mathcal{Y} = \bar{\mathcal{Y}} \cap \mathcal{R}_1
    panels: [sets]
    hide: [ghost, onion_skins]
    scene: *large
    show: first
    claims: {status: solved}
    task: {text: "Step to the verdict, and see when the robot enters each set.", action: step}
    caption: The sets of Definition 5. The relaxed robot is in the barred ones only.
    notes: In lesson 2 the plain sets are the circles, and the barred ones are the discs.
    explanation: |
      The paper goes round a square. It starts from the real postures, lifts them, drops the rank, and reads the rotations back:
      $$\mathcal{U} \;\to\; \mathcal{Y} \;\to\; \bar{\mathcal{Y}} \;\to\; \bar{\mathcal{U}}.$$
      Four propositions say what we have relied on all along.

      - Proposition 4: the relaxed set is bounded, because the traces are fixed.
      - Proposition 5: it contains every real posture. That is why a relaxation that misses is a proof.
      - Proposition 6: its points of rank 1 are exactly the real postures. That is why rank 1 is worth reaching.
      - Proposition 7: those points lie on its boundary. That is why a restart heads for the boundary.

      A robot with prismatic joints has the 8×8 matrices of step 7.4 as well. The paper calls them $Y_τ$, and carries them through every
      formula. On a first reading, skip every term with a $τ$.

      ## Worked example
      Take one planar link with no limit. Its real set is the circle of directions. Its lifts are the matrices of step 3.1, and its relaxed
      lifts are those of step 3.2. Reading the direction back from those gives the disc, whose boundary is the circle.

  - title: "Notation: the method"
    text: >
      These are the symbols of sections 5, 6 and 9. The paper does not solve for the next matrix, as we did, but
      for the **update** $U$ that is added to the last one.
    formula: Y^k = Y^{k-1} + U^k
    panels: [table]
    view: false
    show: nothing
    table:
      - [the paper, this course, what it is]
      - ['$$Y_i$$', '$$X_i$$', "the 7×7 lift of link $i$, of trace 3"]
      - ['$$Q_i$$', '$$X_i$$', "the 4×4 lift of link $i$, of trace 1"]
      - ['$$q_r, q_x, q_y, q_z$$', '$$w, x, y, z$$', "the entries of a quaternion"]
      - ['$$Y_{\tau i}$$', '$$b\,b^\top$$', "the 8×8 lift of a prismatic joint, of trace 2"]
      - ['$$g(Y)$$', '$$R$$', "the rotations, read from the lifts by a linear map"]
      - ['$$\bar{\mathcal{Y}}$$', the relaxed set, "the lifts that obey the joints, whatever their rank"]
      - ['$$f, \; f_{r,ee}, \; f_{t,ee}$$', "cost, error", "the cost, and the hand's errors in rotation and position"]
      - ['$$V_i^{k-1,(1)}$$', '$$v_i$$', "the top eigenvector of link $i$ at iterate $k - 1$"]
      - ['$$U^k$$', a rank step, "the update: iterate $k$ minus iterate $k - 1$"]
      - ['$$Z(U, V)$$', '$$v^\top U\, v$$', "how far an update goes along that eigenvector"]
      - ['$$w(Y)$$', rank gap, "the sum of $3 - λ_1$; our $w$ is a weight instead"]
      - ['$$c^{(k)}, \; p$$', '$$c$$', "the factor of step 5.4, and how often it has been raised"]
      - ['$$\varepsilon_1, \; \varepsilon_2, \; k_{\max}$$', "", "the limits that end Algorithm 1"]
    task: {text: Click a row to keep your place in the table., action: touch}
    caption: The symbols of sections 5, 6 and 9, beside ours.
    notes: The update $U$ has nothing to do with the set of postures, which is a curly U, or with the vector $u$.
    explanation: |
      Problem 3 looks different from our rank step, but it is the same program. Since $Y^{k-1}$ is a constant, maximising
      $v^TUv$ over the update is maximising $v^TYv$ over the new matrix. In the paper's words it reads
      $$\max_U \sum_i Z(U_i, V_i), \qquad f(Y^{k-1} + U) = 0, \quad Y^{k-1} + U \in \bar{\mathcal{Y}}.$$
      The objective is (45a). The constraint (45b) keeps the hand on the target, and (45c) keeps the new matrices in the relaxed set.

      ## The paper's problems, in order
      - Problem 1 is inverse kinematics, and Problem 2a is the same with the rank written as a constraint.
      - Problem 2b drops the rank. It is the relaxation.
      - Problem 2c asks for the largest sum of $λ_1$. It is not convex, and Problem 3 is one step towards it.
      - Problem 4 replaces Problem 3 when the target may be out of reach (step 5.4).
      - Problems 5 and 6 add obstacles, before and after relaxing. Problem 7 drops the regions that a sphere cannot use.

      ## Worked example
      A planar link has the diagonal $(0.7, 0.3)$ and nothing off it, so its top eigenvector is $v = (1, 0)$. An update with the diagonal
      $(0.2, -0.2)$ keeps the trace, and scores $Z = 0.2$. It raises $λ_1$ to $0.7 + 0.2 = 0.9$.

  - title: Problem 2b, written out in full
    text: >
      In the paper, Problem 2b takes two lines, because the barred set stands for all its constraints. Here they all are,
      for the planar arm. The unknowns are two 7×7 matrices.
    formula: \min_Y f(Y), \qquad Y \in \bar{\mathcal{Y}}
    panels: [problem 2b]
    scene:
      robot: planar2
      targets: [{link: tip, position: [0.5, 0.4, 0]}]
      solver: {formulation: rotation}
      camera: {position: [0.28, 0.1, 2.4], focus: [0.28, 0.2, 0]}
    show: first
    claims: {status: solved, first_gap: [1.5, 1.54], first_miss: [0, 1.0e-6]}
    task: {text: "Click each line, and say what it does before you read it.", action: touch}
    caption: The whole semidefinite program for two links, with its values at iterate 0.
    notes: Every line but the last holds for the shrunken arm. Drag the target, and only the lengths, the limits' values and the eigenvalues move.
    explanation: |
      The program has a cost and three kinds of constraint.

      - The **cost** (36) is the squared error of the hand. It is a sum of squares of linear terms, so it is convex.
      - The **joints**, (32a), are an equation for each axis and a ball for each limit. They tie neighbouring links together.
      - The **cone**, (32b), is $Y_i ⪰ 0$. It is all that remains of "$Y_i$ is a table of products".
      - The **structure**, (32d), is the four equations (20) for each link. They fix the trace.

      The lines (32c) and (32e) are for prismatic joints, and this arm has none. There are no positions among the unknowns, and no joint angles.

      ## Where we differ
      The paper replaces each limit's ball by a polyhedron round it, which takes 6,112 inequalities for Baxter (Table 2). Our solver accepts the ball
      as it is. We also minimise $√f$ in place of $f$, which has the same solutions.

      ## Worked example
      The shoulder turns by $α = 2.8$ radians either way, so its ball has the radius $2 sin 1.4 = 1.97$. At iterate 0 the first columns are
      $(0.58, 0.45, 0)$ and $(0.52, 0.44, 0)$. The tip is at $0.5 × (0.58, 0.45) + 0.4 × (0.52, 0.44) = (0.50, 0.40)$, so the cost is zero. The largest
      eigenvalues are 2.33 and 2.15, so the rank gap is $6 - 2.33 - 2.15 = 1.52$.

  - title: Algorithm 1, line by line
    text: >
      Algorithm 1 is the method of lesson 3: relax, take rank steps, and read off the posture. The line that is
      running is lit, and follows the timeline. Line 4 solves Problem 3 or 4, below. There $Y$ is the next iterate, which
      must stay in the relaxed set, and $w$ is the last one's rank gap.
    formula: \begin{array}{ll} \text{3:} & \max \sum_i V_i^\top U_i V_i, \quad f(Y) = 0 \\ \text{4:} & \min f(Y), \quad \sum_i V_i^\top U_i V_i \ge (1 - c)\, w \end{array}
    panels: [algorithm 1]
    hide: [ghost, onion_skins]
    scene: *large
    show: first
    claims: {status: solved, restarts: [0, 0], first_gap: [9.1, 9.3]}
    task: {text: "Click a line to run on to it. Go round the loop twice, and then click line 10.", action: touch}
    caption: Algorithm 1 on Sawyer, at its first line.
    notes: The clicker goes twice round the loop in full, and then from test to test. Only lines 1 and 4 solve anything.
    explanation: |
      - **Line 1** solves Problem 2b. If its cost is above zero, the target is proved out of reach (Remark 5).
      - **Line 2** decides whether to go on. The next step is about its three tests.
      - **Line 3** finds each matrix's top eigenvector, which is the direction in which $λ_1$ rises fastest.
      - **Line 4** solves one SDP for the update: Problem 3, or Problem 4 if the target may be out of reach.
      - **Lines 5 and 6** add the update, count the iteration, and go back to line 2.
      - **Lines 7 and 8** read the rotations from $Y$, and the extensions of prismatic joints from $Y_τ$.
      - **Line 9** adds up the links, to get their positions.
      - **Line 10** returns them. After line 5 has raised $k$, the latest matrices are the $Y^{k-1}$.

      Problems 3 and 4 swap the cost and a constraint. Problem 3 gains as much $λ_1$ as it can, and holds the hand on the target. Problem 4
      must gain the share $1 - c$ of the last iterate's rank gap $w$, and lets the hand leave the target by as little as it can. If no update gains
      that much, the paper raises $c$ and tries again.

      The listing leaves out the matrices $Y_τ$ in lines 1 to 5, where they are treated just as the $Y$ are, with 2 in place of 3.

      ## Worked example
      Sawyer has seven moving links, so the traces add up to $7 × 3 = 21$. After line 1 the largest eigenvalues add up to 11.8, and the rank gap is
      $21 - 11.8 = 9.2$. The first time round the loop leaves a gap of 2.8, and the second 1.8.

  - title: The stopping tests
    text: >
      The loop goes on only while all three tests of line 2 hold, so it can end in three ways. This is the
      target of step 4.2, in the quaternion lift, where the trace is 1.
    panels: [algorithm 1]
    scene: &stall
      targets: [{link: right_hand, position: [0.41, 0.2, 0.24], quat_xyzw: [0, 0.7071, 0, 0.7071], offset: {position: [0, 0, 0.07]}}]
      self_collision: false
      solver: {restarts: 0, escalate: false, branching: false}
      camera: {position: [1.35, -1.9, 1.2], focus: [0.15, 0, 0.42]}
    question:
      ask: Which of the three tests can end the loop with a real posture?
      choices: ["Every λ₁ is near the trace", "The update is small", "The iterations have run out"]
      answer: Every λ₁ is near the trace
      wrong:
        The update is small: That says only that the matrices have stopped moving, at whatever rank.
        The iterations have run out: That says only that we have lost patience.
      reveal: The first test is success. The other two end a stall, which proves nothing. This run ends by the second.
    claims: {status: undecided, last_gap: [0.24, 0.25]}
    caption: A stall. The least $λ_1$ is short of 1, and the updates have become small.
    notes: The paper's lines 7 to 10 run after a stall too, but what they return is then no posture. Its experiments count that as a failure.
    explanation: |
      - **Rank 1.** Every $λ_1$ is within $ε_1$ of its trace: 3 for $Y$, 2 for $Y_τ$, and 1 for $Q$. The other eigenvalues then add up to less than $ε_1$.
      Among obstacles the paper takes $ε_1 = 10^{-5}$, and we take $10^{-6}$.
      - **No progress.** The update is shorter than $ε_2$. Its length $‖U‖_F$, the Frobenius norm, is the root of the sum of its squared entries.
      - **Too long.** The count $k$ has passed $k_{max}$. That is 50 here, and in the paper's experiments among obstacles.

      ## Where we differ
      Our second test looks at the rank gap, and not at $U$: we stop when a step removes less than 3% of it. A run can creep for dozens of steps,
      and a restart is usually quicker. So some of our stalls would have reached rank 1 in the end.

      ## Worked example
      The last two rank gaps of this run are 0.2507 and 0.2445. The last step removed $(0.2507 - 0.2445)/0.2507 = 0.025$ of the gap, which is under 3%.

  - title: Algorithm 2, the restart
    text: >
      After a stall, Algorithm 2 walks in a straight line through the relaxed set until the next stride would
      leave it. Algorithm 1 then begins again from there.
    panels: [algorithm 2]
    hide: [ghost, onion_skins]
    scene: {<<: *stall, solver: {restarts: 10, seed: 3, escalate: false, branching: false}}
    show: first
    claims: {status: solved, restarts: [1, 1]}
    task: {text: "Click line 1, and then lines 3 and 4 in turn until the walk ends at line 6.", action: touch}
    caption: The restart of step 4.3, as the paper would walk it.
    notes: The least eigenvalue is zero all along the way, because the target keeps the hand's matrix at rank 1. Watch for it to turn negative.
    explanation: |
      - **Line 1** finds a direction $M$, and a first stride $t$ along it that stays in the relaxed set.
      - **Lines 2 to 5** take further strides of length $η$, for as long as the next point is still in the set.
      - **Line 6** returns the last point inside, which is within one stride of the boundary.

      Real postures lie on the boundary (Proposition 7), so that is a reasonable place to begin again. Nothing is promised: most of the boundary
      has a higher rank. In Figure 11, most of what restarts gain on Baxter comes from the first three.

      ## Where we differ
      The paper finds $M$ by solving a feasibility problem (Remark 7). We choose a random vector $v$ for each link, and take one rank step along
      those. An SDP's solution lies on the boundary, so that one solve does the whole walk. The picture walks the line from our stall to that
      solution, with the paper's strides.

      ## Worked example
      With $t = η = 0.25$, the strides end at 0.25, 0.5, 0.75 and 1 times $M$, which are all in the set because it is convex. The next, at 1.25, has a
      negative eigenvalue. So $n = 3$, and line 6 returns the point at $0.25 + 3 × 0.25 = 1$.

  - title: "Notation: obstacles"
    text: >
      Section 7 is our lesson 6, but most of its letters differ. Above all, its $p$ is our $z$, and its $z$ is our $y$.
    panels: [table]
    view: false
    show: nothing
    table:
      - [the paper, this course, what it is]
      - ['$$\mathcal{C}_i$$', "region $k$", "a convex polyhedron of free space"]
      - ['$$A_i\, p + b_i \ge 0$$', '$$a \cdot z \le b$$', "its walls; the normals point the other way"]
      - ['$$b_{ij}$$', '$$b - r$$', "the walls moved in by the radius of sphere $j$"]
      - ['$$\mathcal{S}_j$$', "sphere $j$", "a collision body"]
      - ['$$c_j = l_j(Y)$$', '$$s_j$$', "its centre, which is linear in the lifts"]
      - ['$$\delta_{ij}$$', '$$\delta_{kj}$$', "1 if the sphere is assigned to the region"]
      - ['$$p_{ij}$$', '$$z_k$$', "a place in the region where the sphere would fit"]
      - ['$$z_{ij}$$', '$$y_k$$', "the product of that place and δ"]
      - ['$$W$$', "", "all the $p$, δ and $z$ together"]
      - ['$$\Delta_{c1}, \; \Delta_{c2}$$', "", "each δ is 0 or 1; each sphere's δ add up to 1"]
      - ['$$\mathcal{W}_c, \; \bar{\mathcal{W}}_c$$', "", "the $W$ with whole δ and $z = pδ$; and their relaxation"]
    task: {text: Click a row to keep your place in the table., action: touch}
    caption: The symbols of section 7, beside ours.
    notes: The index $i$ counted links until now. In section 7 it counts regions.
    explanation: |
      Problem 5 has two things that are not convex, besides the rank. Each δ is 0 or 1, and each $z$ is the product $pδ$ of two unknowns. Section 7.2
      relaxes them in turn: a tilde marks the set with δ between 0 and 1, and a bar marks the set in which the product has gone too.

      The product is removed by multiplying inequalities. The point $p$ obeys $Ap + b ≥ 0$, and both $δ$ and $1 - δ$ are at least zero. Multiply the
      first by each of the others, and write $z$ for $pδ$:
      $$A z + b\,\delta \ge 0, \qquad A (p - z) + b\,(1 - \delta) \ge 0.$$
      Both are linear. They are Lemma 5 and the set (69), and the paper's word for a region scaled like this is its **perspective**.

      ## Worked example
      On a line, let the region be $3 ≤ p ≤ 4$. The first inequality becomes $3δ ≤ z ≤ 4δ$. At $δ = 0$ it forces $z = 0$. At $δ = 1$ it puts $z$ in the region. At
      $δ = 0.5$ it allows $z$ from $3 × 0.5 = 1.5$ to $4 × 0.5 = 2$.

  - title: Problem 6, written out
    text: >
      Problem 6 is Problem 2b with the obstacles added. Its new lines hold for every sphere $j$ and every
      region $i$. Algorithm 1 solves it in line 1, and keeps the new lines in every rank step. Here Sawyer has five spheres,
      and three regions lie round the boxes.
    panels: [problem 6]
    hide: [ghost, onion_skins]
    scene: &boxes
      targets: [{link: right_hand, position: [0.66, -0.12, 0.1], quat_xyzw: [0, 1, 0, 0], offset: {position: [0, 0, 0.07]}}]
      obstacles:
        - {name: crate, center: [0.36, -0.12, 0.14], size: [0.16, 0.36, 0.28]}
        - {name: box, center: [0.95, -0.12, 0.11], size: [0.16, 0.36, 0.22]}
      regions:
        - {name: behind, center: [0.04, 0, 0.45], size: [0.48, 0.9, 0.9]}
        - {name: above, center: [0.45, 0, 0.59], size: [1.3, 0.9, 0.62]}
        - {name: between, center: [0.655, 0, 0.45], size: [0.43, 0.9, 0.9]}
      spheres:
        - {link: right_l2, center: [0, 0, 0.12], radius: 0.085}
        - {link: right_l3, center: [0, -0.035, -0.115], radius: 0.095}
        - {link: right_l4, center: [0, 0, 0.14], radius: 0.08}
        - {link: right_l5, center: [0, -0.01, 0.09], radius: 0.08}
        - {link: right_l6, center: [0, 0, 0.02], radius: 0.07}
      self_collision: false
      camera: {position: [1.2, -3.0, 1.1], focus: [0.48, -0.08, 0.36]}
    show: first
    claims: {status: solved, first_delta: [0, 0.7]}
    task: {text: "Click each line, and say what it does before you read it.", action: touch}
    caption: Problem 6 on Sawyer, with the values of one sphere at iterate 0.
    notes: Ask which line mentions both the robot and the regions. Only (71e) does.
    explanation: |
      - **(71a) and (71b)** are Problem 2b: the hand's error, and the relaxed robot.
      - **(71c)** is the barred set of the last step. It keeps each δ between 0 and 1, and each $z$ in its region scaled by δ.
      - **(71d)** makes each sphere's δ add up to 1.
      - **(71e)** says that the sphere's centre, as the robot places it, is the sum of its $z$.

      If one δ is 1, the others are 0, and so are their $z$. The sum in (71e) is then a single point of a single region, and the sphere is free. The
      obstacles themselves appear nowhere: they are whatever the regions leave out. To go on, the paper adds (71c) to (71e) to Problem 3, and
      runs Algorithm 1 as before.

      ## Worked example
      Five spheres and three regions make $5 × 3 = 15$ pairs. Each pair has three numbers for $p$, three for $z$ and one for δ, so the paper adds up to
      $15 × 7 = 105$ unknowns. Problem 7 first removes the pairs that cannot occur, which are the dashes in the next step's table.

  - title: δ on a real arm
    text: >
      Each row of the table is one of Sawyer's spheres, and each column is a region. In the relaxation the spheres
      have not chosen. By the end every row has a single 1. No constraint demands that. The paper saw it happen by itself, and
      we add a reward for it to each rank step.
    panels: [delta]
    hide: [ghost, onion_skins]
    scene: *boxes
    show: first
    claims: {status: solved, first_delta: [0, 0.7], last_delta: [0.999, 1.001], last_collides: false}
    task: {text: Step to the verdict. Then drag the target up out of the gap., action: step}
    caption: At rank 1, each sphere is assigned to one region that holds it.
    notes: Where regions overlap, either would do. The reward picks the one that the sphere is deepest in.
    explanation: |
      The paper reports that δ is fractional in the relaxation, and that in every solved case each sphere's largest δ had reached 0.999 by the end,
      although nothing pushed it there. Its authors put that down to their SDP solver, MOSEK, and say that it needs more study.

      ## Where we differ
      With our solver, Clarabel, δ stays fractional (step 6.3). So we reward one δ for each sphere, as Remark 6 suggests, though we choose it by depth
      (step 6.4). To see the paper's own rules, set the solver's option `delta_rule` to `largest` or `none`.

      ## Worked example
      The crate is 0.28 m high, and the region "above" begins there. The elbow's sphere has the radius 0.095 m. So its δ for "above" can be 1 only if its
      centre is at least $0.28 + 0.095 = 0.375$ m high.

  - title: Motion continuity
    text: >
      Section 8 follows a path by solving one pose after another. To keep the arm from jumping between postures, no
      link's rotation may change by more than $r_b$ in a step.
    formula: \|R_i^{k+1} - R_i^k\|_F \le r_b
    panels: [continuity]
    hide: [regions, spheres]
    scene: {example: sawyer_mug_motion, solver: {method: sdp, max_step: 0.05}}
    claims: {status: solved}
    task: {text: Click along the bars to go through the motion., action: touch}
    caption: Sawyer takes a mug out of a shelf, and every step stays under the bound. The paper's Figure 15 has a similar motion.
    notes: This is no planner. It follows a path that it is given, and it can run into a dead end.
    explanation: |
      Two nearby targets can get quite different postures, such as elbow up and elbow down. Equation (75) forbids that. The last posture $R^k$ is a
      constant, so the constraint is a ball round it, which is convex in the new rotation $g(Y)$. It is added to the SDP in line 4 of Algorithm 1.
      Here $k$ counts the poses of the path, and not the iterations.

      For a link that turns by the angle $φ$,
      $$\|R^{k+1} - R^k\|_F = 2\sqrt{2}\, \sin\tfrac{\varphi}{2},$$
      so $r_b$ is a limit on that angle. Each step is decided without looking ahead. An early choice can therefore lead to a joint limit that another
      choice would have avoided.

      ## Where we differ
      The paper puts a polyhedron round the ball, which is (76), and we keep the ball. We also divide the path further, and check the arm for
      collisions between its postures.

      ## Worked example
      Here a link may turn by 0.05 radians in a step, or 2.9°. Since $sin 0.025$ is very nearly 0.025, that makes $r_b = 2 × 1.414 × 0.025 = 0.07$.

  - title: "Experiment: Baxter's box (Table 3)"
    text: >
      Baxter holds a box in both hands, at 500 random poses. The paper proves 69 of them infeasible, and solves
      92.8% of the rest. Our first pass stalls far more often than the paper's.
    panels: [experiment]
    experiment: baxter
    scene: {example: baxter, self_collision: false, solver: {method: sdp}}
    claims: {status: solved}
    task: &batch {text: Click the table to run a small batch., action: touch}
    caption: Table 3 for the quaternion lift, beside a small batch of ours.
    notes: A batch this small gives only a rough share. The point is the gap in the second row, which is real.
    explanation: |
      Section 10.1 draws poses from a box of positions and a range of angles, and ignores collisions. We draw from the same ranges, and allow ten
      restarts as it does. Figure 7 shows one posture, and Figure 8 its eigenvalues, which are our two plots. Table 3 also has two local solvers:
      MATLAB's BFGS solves 90.0% of the same poses, and Drake 7.4% from one start and 84.0% from ten. Both are faster.

      ## Where we differ, and why
      - The paper does not give its grippers' frames, so the grip is ours. Its grippers need only lie on a common line, which frees a roll that ours fixes.
      More of our poses are therefore infeasible, and some of those stay undecided.
      - Most of our stalls come from limits that cut only a sliver from a joint's circle. We write such a limit exactly, while the paper's polyhedron
      cuts nothing off. Leaving those limits out, or freeing the roll, closes over half of the gap.
      - We count the iterations of every pass. The times are from different solvers on different computers.

      ## Worked example
      The paper's shares leave out the proved poses, so they are of $500 - 69 = 431$. It solves 382 in one pass and 18 more by restarts, and
      $(382 + 18)/431 = 0.928$.

  - title: "Experiment: out of reach (Table 4)"
    deeper: true
    text: >
      The same poses are moved 2 m away. All are proved infeasible, and Problem 4 looks for the closest posture,
      raising $c$ whenever a step fails.
    panels: [experiment]
    experiment: out of reach
    scene: {example: baxter_too_far, self_collision: false, solver: {method: sdp, restarts: 0}, camera: {position: [2.6, -5.0, 1.7], focus: [1.1, 0, 0.22]}}
    claims: {proof: reach}
    task: *batch
    caption: The last row of Table 4, beside a small batch of ours.
    notes: Table 4's other rows keep $c$ fixed. Step 5.4 compares them with what we measure.
    explanation: |
      The cost added, which the paper calls $Δf$, is what making the links rigid adds to the relaxation's cost. Figure 12 shows one such posture.

      ## Where we differ, and why
      One pass of ours stalls more often, for the reasons of the last step, and adds more cost. We allow no restart here, and with three we find
      nearly all. The paper does not say which $c$ it begins with, and we begin with 0.3. We also raise $c$ faster than (53) does, and finish with a few
      steps of Problem 3.

      ## Worked example
      By (53), a first $c$ of 0.3 is raised to $1 - 0.7^2 = 0.51$, and then to $1 - 0.7^3 = 0.657$. We skip the second of those, and go to $1 - 0.7^4 = 0.76$.

  - title: "Experiment: a Stewart platform (Figure 13)"
    text: >
      This platform has six prismatic legs and five closed loops. The paper solves all of 100 random poses.
    panels: [experiment]
    experiment: griffis
    scene: {example: stewart_griffis, solver: {method: sdp}}
    claims: {status: solved}
    task: *batch
    caption: Section 10.2's first test, beside a small batch of ours.
    notes: For a platform, inverse kinematics is the easy direction. The test is of the 8×8 lift, and of the loops.
    explanation: |
      The platform is that of Griffis and Duffy, with the dimensions of Table 8. We draw poses from the paper's ranges.

      ## Where we differ, and why
      The paper gives the legs' limits as 0.0001 and 1. Read as metres they fit none of its poses, which need legs of up to about 2.4 m, so we allow 2.5 m.
      We need far fewer iterations, and have not found out why.

      ## Worked example
      Each leg has a 4×4 matrix for its direction, and an 8×8 one of trace 2 for its extension. With the platform's own matrix, the traces add up to
      $6 × (1 + 2) + 1 = 19$, and so must the largest eigenvalues at rank 1.

  - title: "Experiment: Dietmaier's platform (Table 5)"
    deeper: true
    text: >
      This platform has 40 different poses for one set of leg lengths. Given any of those poses as a target, the solver
      should find those same lengths.
    panels: [experiment]
    experiment: dietmaier
    scene: {example: stewart_dietmaier, solver: {method: sdp}}
    claims: {status: solved}
    task: *batch
    caption: Table 5, beside ten of the 40 poses.
    notes: This is a test of accuracy, with an answer that is known beforehand.
    explanation: |
      Table 5 gives each leg's error, averaged over the 40 poses. We show the largest of the six averages.

      ## Where we differ, and why
      The paper does not list the poses, so we find them from its leg lengths by least squares. Both errors are near the tolerance at which an SDP solver
      stops, so they say more about that setting than about the method.

      ## Worked example
      The paper's worst leg is the fifth, which is off by 1.242 µm. That leg is 1.28 m long, so the error is about one part in a million.

  - title: "Experiment: the hand (Figure 18)"
    text: >
      A hand with 24 joints must put each fingertip on a given face of a cube, without entering it. A face is convex,
      so each contact is one more convex constraint.
    panels: [experiment]
    experiment: hand
    hide: [regions, spheres]
    scene:
      example: shadow_hand
      collision: shapes
      camera: {position: [0.45, 0.41, 0.52], focus: [0.025, 0, 0.3]}
      shown: {WRJ2: -0.016, WRJ1: 0.040, FFJ4: 0.269, FFJ3: 0.231, FFJ2: 1.484, FFJ1: 1.500, MFJ4: 0.190, MFJ3: 0.425, MFJ2: 1.351, MFJ1: 1.571, RFJ4: -0.089, RFJ3: 0.303, RFJ2: 1.432, RFJ1: 0.989, LFJ5: 0.080, LFJ4: 0.013, LFJ3: 0.485, LFJ2: 1.303, LFJ1: 0.782, THJ5: 0.281, THJ4: 0.862, THJ3: 0.059, THJ2: 0.379, THJ1: 0.382}
    show: nothing
    task: *batch
    caption: Section 10.4's grasp, beside a few of ours with the cube moved by up to 5 mm.
    notes: The batch takes about a second a case. The posture on arrival is a stored one.
    explanation: |
      Section 10.4 solves one grasp with the Shadow Dexterous Hand. Nearly all of its time to build goes on Problem 7, which is solved for every
      pair of a sphere and a region.

      ## Where we differ, and why
      The cube, the faces and the spheres are ours. As in the paper, the batch judges the hand by spheres, but we also keep the fingers' spheres apart. We
      drop pairs by their size and reach in place of Problem 7. Our time to build is all the time outside the SDP solver.

      ## Worked example
      Problem 7 takes 15.61 s of the paper's 15.78 s, and $15.61/15.78 = 0.99$. Algorithm 1 itself then takes 3.16 s.

  - title: "Experiment: clutter (Table 6)"
    text: >
      Sawyer is put in a random posture, and 20 to 30 boxes are scattered where they miss it. So every case has a
      posture. The paper finds one in 67.6% of 500 cases.
    panels: [experiment]
    experiment: clutter
    hide: [regions]
    scene: {example: sawyer_clutter, collision: spheres, self_collision: false, solver: {method: sdp}}
    claims: {status: solved}
    task: *batch
    caption: The upper half of Table 6 with mid-density spheres, beside a small batch of ours. Figure 16a shows one of its scenes.
    notes: Be fair to the paper and to its rivals. Ours are other boxes and other spheres, so the shares compare only roughly.
    explanation: |
      Regions are grown round the robot, and up to three restarts are allowed. Table 6 also gives Drake's local solvers, each from one start: SNOPT solves
      59.6% and IPOPT 66.4%, in a small fraction of the time. IPOPT started from the paper's answer solves 96.6%.

      ## Where we differ, and why
      We solve more, but our boxes and our ten spheres are not the paper's, and ours may be easier. We also reward δ, and grow more regions after a stall, while
      the paper builds its regions once. We skip Problem 7, which is most of its time to build. Do not conclude that local solvers are weak: with many random
      starts they solve nearly all of our cases too. What they cannot do is prove that a case has no posture.

      ## Worked example
      The paper solves 338 of its 500 cases, and $338/500 = 0.676$. In $500 - 490 = 10$ cases its regions left some sphere with nowhere to go (Remark 8).

  - title: "Experiment: the workcell (Table 6)"
    text: >
      Now the obstacles stay, and the target moves: 600 hand poses of random postures that are clear of a cell. Here the
      paper's method does much better than the local solvers that it tries.
    panels: [experiment]
    experiment: workcell
    hide: [regions]
    scene: {example: sawyer_workcell, collision: spheres, self_collision: false, solver: {method: sdp}}
    claims: {status: solved}
    task: *batch
    caption: The lower half of Table 6 with mid-density spheres, beside a small batch of ours. Figure 16b shows its cell.
    notes: This is the paper's strongest result. End by asking what a fairer test of the local solvers would be.
    explanation: |
      The paper solves 69.3% of these targets. From one start, IPOPT solves 40.5% and SNOPT 23.2%: a wall between the start and the target makes just the kind
      of local minimum that step 1.3 showed.

      ## Where we differ, and why
      The paper does not give its cell, so this one is ours, and the batch closes it with a ceiling and side walls. The paper draws four regions by hand, and
      our batch grows its own. The reasons of the last step apply here too.

      ## Worked example
      The paper solves 416 of 600 targets, and IPOPT 243. That is $416/243 = 1.7$ times as many, in $0.645/0.121 = 5.3$ times the solving time.
recap:
  - A bar means relaxed, $g$ reads the rotations from the lifts, and ⊗ only says that something is linear.
  - Algorithm 1 solves Problem 2b once, and Problem 3 until every $λ_1$ reaches its trace, or it stalls.
  - Problem 6 ties each sphere's centre to a convex combination of points in the regions.
problems:
  - title: Take one line away
    text: |
      Say what would go wrong if each of these were left out. (a) From Problem 2b, $Y_i ⪰ 0$. (b) The equations (5). (c) From Problem 6, the line (71d).
      (d) The line (71e). (e) From Algorithm 1, the test on $‖U‖$.
    worked: |
      (a) Nothing would bound the last column of $Y$, so links could stretch, as far as the joint limits' balls let them. The eigenvalues could be negative, so
      $λ_1 = 3$ would no longer mean rank 1.

      (b) Neighbouring links would not share an axis, so a revolute joint could bend sideways too.

      (c) The centre would be a sum of points of the regions with any weights, and no longer their convex combination. With every δ at 0, a sphere could sit at
      the origin, whatever is there.

      (d) The regions would no longer be tied to the robot. Any δ would do, and the arm could go through the obstacles.

      (e) A stalled run would repeat the same step until $k$ passed $k_{max}$. The answer would be the same, but later.
  - title: A 7×7 lift by hand
    text: |
      Let $Y$ be the average of the lifts of two rotations: no turn at all, and a half turn about $z$. (a) Check the equations (20). (b) Find $g(Y)$.
      (c) Find the eigenvalues of $Y$, and its rank gap.
    worked: |
      The two vectors are $a = (1, 0, 0, 0, 1, 0, 1)$ and $b = (-1, 0, 0, 0, -1, 0, 1)$.

      (a) Each lift obeys (20). The equations are linear, so the average does too.

      (b) The last column of $Y$ is the average of $a$ and $b$, so the first two columns of $g(Y)$ are zero. Both lifts have $Y(1, 5) = 1$, so the third column is
      $(0, 0, 1)$. The link has collapsed onto its axis.

      (c) The vectors $a + b$ and $a - b$ are eigenvectors. Since $a · b = -1$, their eigenvalues are $(3 - 1)/2 = 1$ and $(3 + 1)/2 = 2$. The rest are zero, and the rank gap is
      $3 - 2 = 1$.
