format: ikspark-lesson
version: 3
title: Obstacles, regions and δ
introduction: |
  Obstacles bring a second kind of difficulty: the arm may pass on this side or on that. We treat it as we
  treated rotations. We put the difficulty into variables of its own, relax them, and then push them back.
panels: [delta]
scene:
  robot: planar2
  targets: [{link: tip, position: [0.75, 0.02, 0]}]
  obstacles: [{name: pillar, center: [0.36, -0.1, 0.02], size: [0.16, 0.2, 0.16]}]
  regions:
    - {name: north, center: [0.4, 0.26, 0], size: [1.1, 0.52, 0.12]}
    - {name: south, center: [0.4, -0.36, 0], size: [1.1, 0.32, 0.12]}
    - {name: west, center: [0.065, 0, 0], size: [0.43, 1.04, 0.12]}
    - {name: east, center: [0.695, 0, 0], size: [0.51, 1.04, 0.12]}
  shown: {shoulder: 0.544, elbow: -1.182}
  solver: {method: sdp}
  camera: {position: [0.4, -0.1, 2.7], focus: [0.4, -0.02, 0]}
steps:
  - title: Free space as convex regions
    text: >
      The space around the pillar in the middle is not convex, but it can be covered by **regions** that are. Wrap the
      robot in spheres, and ask each sphere $j$ to lie in some region $k$. The variable $δ_{kj}$ is 1 for
      the region that it is assigned to, and 0 for the others.
    formula: \delta_{kj} \in \{0, 1\}, \qquad \sum_k \delta_{kj} = 1
    claims: {status: solved, last_delta: [0.999, 1.001]}
    task: {text: "Drag the target, and watch the 1 in each row. The small bars beside it are explained in step 6.4.", action: drag target, to: [0.6, 0.25, 0], until: {status: solved}}
    caption: Four overlapping regions surround the pillar. Each sphere has the colour of its region, and the table shows δ.
    notes: Read one row of the table aloud. Each row has a single 1, which says where that sphere is.
    explanation: |
      The condition "stay out of the pillar" is not convex: a point north of it and a point south of it are both free,
      but their midpoint is not. The condition "stay inside this box" is convex, and consists of linear inequalities. So we
      cover the free space with boxes, which may overlap. Here there are four, one beyond each side of the pillar.

      The robot is covered by spheres. A sphere of radius $r$ is inside a region when its centre is at least $r$ from each
      wall. The centre $s_j$ is a point of the robot, so it is linear in the matrices $X$.

      What is left is a *choice*: which region holds which sphere? We record it in **binary assignment variables**
      $δ_{kj}$, which are 0 or 1. A problem with both continuous and whole-number unknowns is a **mixed-integer program**.
      For any one choice the obstacle constraints are convex, but there are a great many choices.

      ## Worked example
      The pillar reaches from $y = -0.2$ to $y = 0$, and the region "north" is everything above it. A forearm sphere has
      the radius 0.045, so it is in "north" when its centre has $y ≥ 0.045$. With 8 spheres and 4 regions there are
      $4^8 = 65536$ assignments. A dash in the table marks a region that the sphere can never be in, which needs no variable.

      ## In the paper
      Equation (55) is the requirement, and Problem 5 is the mixed-integer program.

  - title: What δ is, once it is relaxed
    text: >
      The choice of 0 or 1 is not convex either, so we let δ be any number between them. Each region
      offers a point $z$ where the sphere would be free. The sphere's centre $s$ is the average of those points,
      with δ as the weights.
    formula: s = \delta_1 z_1 + \delta_2 z_2, \qquad \delta_1 + \delta_2 = 1
    panels: [assignment]
    view: false
    show: nothing
    question:
      ask: A sphere is partly assigned to "north" and partly to "south". Can it be inside the pillar?
      choices: ["Yes", "No"]
      answer: "Yes"
      wrong: {"No": "Both points are free, but the pillar lies between them."}
      reveal: A convex combination of free points need not be free. Only when δ is 0 or 1 is the sphere sure to be in a region.
    task: {text: "Drag δ and the two points $z$, until the sphere $s$ is in the pillar.", action: touch}
    caption: Each point $z$ is in its region, but their convex combination $s$ is in the pillar.
    notes: This is the circle and the disc again. The convex hull of the free space fills in the obstacle, as the disc filled in the circle.
    explanation: |
      Take one sphere, with the centre $s$. Give it a candidate position $z_k$ in *every* region, and write
      $$s = \sum_k \delta_k\, z_k, \qquad \sum_k \delta_k = 1.$$
      If one $δ_k$ is 1 and the rest are 0, this says that $s = z_k$, so the sphere is in region $k$. Now relax, by allowing
      $0 ≤ δ_k ≤ 1$. Then $s$ is a convex combination of the candidates, and can be anywhere in the **convex hull** of the
      regions. That hull contains the pillar. So a fractional δ does not mean that the sphere lies partly in one region and
      partly in another. It means that the choice has not been made.

      ## Worked example
      Take $z_1 = (0.28, 0.14)$ in "north" and $z_2 = (0.44, -0.34)$ in "south". With $δ_1 = 1$ the sphere is at $z_1$, and is free.
      With $δ_1 = δ_2 = 0.5$ it is at $0.5 × (0.28, 0.14) + 0.5 × (0.44, -0.34) = (0.36, -0.10)$, the very centre of the pillar.

      ## Keeping it convex
      The product $δ_kz_k$ of two unknowns is not linear. As in lesson 3, we make the product an unknown of its own,
      $y_k = δ_kz_k$. A wall of the region, $a · z_k ≤ b$, is multiplied by $δ_k$ to give
      $$a \cdot y_k \le b\,\delta_k, \qquad s = \sum_k y_k,$$
      and all of that is linear. This is known as the **perspective** formulation.

      ## In the paper
      Equation (59) is the combination, and Problem 6 is the relaxation. The paper writes $p$ for our $z$, and $z$ for our $y$.

  - title: Rank 1 is not enough
    text: The arm is not on its target yet. We shall relax, take rank steps as before, and leave δ to itself.
    hide: [regions]
    scene: {shown: {shoulder: 0.9, elbow: -0.75}, solver: {delta_rule: none, restarts: 0, escalate: false, branching: false}}
    question:
      ask: When the links are rigid, will the arm be clear of the pillar?
      choices: [Certainly, Not necessarily]
      answer: Not necessarily
      wrong: {Certainly: "Rank 1 speaks of the matrices only. Nothing here pushes δ to 0 or 1."}
      reveal: >
        The arm is rigid and on target, but it goes through the pillar. The bands on each sphere show that δ is still fractional. The final
        check finds the collision, so this is not reported as solved.
    claims: {status: undecided, last_gap: [0, 1.0e-5], last_delta: [0, 0.9], last_collides: true}
    caption: A rigid arm with fractional δ goes straight through the pillar.
    notes: We made two relaxations, and have undone only one of them.
    explanation: |
      We have relaxed two things: the rank of each matrix, and the rule that δ is 0 or 1. The rank steps undo the first. They
      have no reason to undo the second, because δ does not appear in their objective. A given δ does limit how deep a sphere can
      go: the nearer it is to 0 or 1, the less deep (exercise 6B). But δ is free to take whatever values suit the arm, and with the right fractions a sphere can be
      anywhere in the pillar. So the arm picks an elbow as if the pillar were not there.

      ## Worked example
      The target has two postures. The rank steps arrive at the one with $θ_1 = -28°$, which puts the third sphere, 0.38 m
      along the upper arm, at $0.38 × (0.88, -0.47) = (0.33, -0.18)$. The pillar reaches from 0.28 to 0.44 in $x$, and from $-0.2$ to
      0 in $y$, so that point is inside it. No row of the table has a 1.

      This is why every answer is checked by plain geometry before it is called solved. The verdict calls this run a stall,
      although the links are rigid, because further rank steps would change nothing.

      ## In the paper
      Remark 6 warns that rank 1 does not guarantee whole-number δ. In the paper's experiments δ came out
      nearly 0 or 1 by itself. With the solver that we use, it does not.

  - title: Pushing δ to 0 or 1
    ours: true
    text: >
      For each sphere $j$, find the region $k(j)$ that it is deepest in, or nearest to. Each rank step now
      also rewards that region's δ, with a weight $w$.
    formula: \max \sum_i v_i^\top X_i\, v_i + w \sum_j \delta_{k(j)\,j}
    show: first
    claims: {status: solved, first_delta: [0, 0.6], last_delta: [0.999, 1.001], last_collides: false}
    task: {text: "Step to the verdict, and watch each row of the table decide.", action: step}
    caption: With the reward, every sphere settles in one region, and the arm takes the other elbow.
    notes: It is the fixed trace again. A row of δ adds up to 1, so raising one entry empties the others.
    explanation: |
      A sphere's values of δ are not negative, and they add up to 1. That is just what we knew of a matrix's eigenvalues, and
      the same idea works: raise one of them to 1, and the others must be 0. So we add one δ for each sphere to the objective
      of the rank step. The objective is still linear, and the step is still an SDP.

      As $δ_{kj}$ rises, the sphere is drawn into region $k$, and it takes the arm with it. The favoured regions are chosen afresh after
      each step. Like the rank steps, this is a local method. A poor choice of regions can stall it, and then we restart.
      After a drag, the small bars in each cell of the table show its δ at every iterate.

      ## Worked example
      At iterate 0 the shrunken arm lies along the top edge of the pillar, and each sphere's δ is spread over several regions.
      For the spheres beside the pillar the nearest region is "north". Rewarding it lifts the elbow, and the run ends at
      $θ_1 = 31°$ and $θ_2 = -68°$, with a single 1 in every row. This is the posture that the last step missed.

      ## In the paper
      Equation (72) rewards each sphere's *largest* δ. We reward the region that the sphere is deepest in, because at iterate 0 the
      values of δ are nearly equal, and say little.

  - title: Regions that are found for you
    deeper: true
    text: You need not draw the regions. If a scene has none, they are grown around the robot's spheres as the solver goes.
    scene: {regions: []}
    claims: {status: solved, last_delta: [0.999, 1.001]}
    task: {text: "Drag the pillar against the arm, which gives way.", action: drag obstacle, to: [0.4, 0.2, 0.02], until: {status: solved}}
    caption: Regions grown by the solver. Only those that are in use are drawn.
    notes: Found regions help to find postures. They are never used in a proof, since they may leave some free space out.
    explanation: |
      To grow a region, start with a small box round a free point, and move each of its faces outwards until it meets an
      obstacle. The starting points are the centres of the robot's spheres, in postures that reach the target when obstacles are
      ignored. After a stall, more regions are grown.

      Regions found in this way may leave part of the free space uncovered. That does no harm to a posture, which is checked against the
      obstacles themselves. But it would spoil a proof: if no posture fits in *these* regions, one may still fit in the space that
      they left out. So a proof never rests on found regions. Lesson 10 shows what it uses instead.

      ## Worked example
      A box that starts at $(0.36, 0.2)$ grows downwards until it meets the pillar's top side, at $y = 0$. Its other faces meet no
      obstacle. So it does the job of the region "north" that we drew by hand.

      ## In the paper
      The appendix on polyhedron generation describes the growing, and section 9.3 removes the regions that a sphere cannot reach.

  - title: Give every sphere a region
    deeper: true
    text: >
      These three regions are free, and a posture passes through them. Yet the solver stalls. A red rim in the table marks a
      sphere that is not inside its region. Click a region to move or resize it.
    scene:
      regions:
        - {name: near, center: [0.09, 0, 0], size: [0.38, 0.9, 0.12]}
        - {name: middle, center: [0.43, 0.25, 0], size: [0.3, 0.4, 0.12]}
        - {name: far, center: [0.74, 0.1, 0], size: [0.32, 0.7, 0.12]}
      solver: {restarts: 3, escalate: false, branching: false}
      camera: {position: [0.4, -0.05, 2.9], focus: [0.4, 0.03, 0]}
    claims: {status: undecided}
    exercise:
      text: Change the regions so that every sphere ends with δ = 1 in a region that holds it. Use at most three, and keep them out of the pillar.
      free: [regions]
      most_regions: 3
      until: {status: solved, last_delta: [0.999, 1.001]}
      also:
        - until: {regions_are_free: true}
          otherwise: A region reaches into the pillar, so a δ of 1 no longer means that a sphere is free.
      hint: A sphere must lie wholly inside one region. What happens to one that sits where two regions meet?
      solution:
        regions:
          - {name: near, center: [0.09, 0, 0], size: [0.38, 0.9, 0.12]}
          - {name: middle, center: [0.4, 0.23, 0], size: [0.8, 0.44, 0.12]}
          - {name: far, center: [0.74, 0.1, 0], size: [0.32, 0.7, 0.12]}
      worked: |
        The regions only touch, at $x = 0.28$ and $x = 0.58$. In the free posture, a sphere of radius 0.055 has its centre at $x = 0.326$. It reaches back to
        $0.326 - 0.055 = 0.271$, so it lies across the first seam, and in neither region. Another lies across the second. A fractional δ could put them there, but
        a δ of 1 cannot. So regions must *overlap*, by a sphere's diameter if it is to pass anywhere. Stretch "middle" from $x = 0$ to $x = 0.8$, above the pillar.
recap:
  - Free space is a union of convex regions, and δ assigns each sphere to one of them.
  - With fractional δ a sphere is only an average of free points, and may be inside an obstacle.
  - So δ is pushed to 0 or 1 along with the rank, and every answer is checked.
problems:
  - title: δ on a line
    text: |
      A point $s$ moves on a line. An obstacle fills $1 < s < 3$, and the free regions are $0 ≤ z_1 ≤ 1$ and $3 ≤ z_2 ≤ 4$. Let
      $s = (1 - δ)z_1 + δz_2$. (a) For a given δ, which values can $s$ take? (b) For which δ can $s$ be at 2, the middle of the obstacle?
      (c) If a solver returns $δ = 0.99$, how deep in the obstacle can $s$ be?
    worked: |
      (a) The least value has $z_1 = 0$ and $z_2 = 3$, and the greatest has $z_1 = 1$ and $z_2 = 4$. So $3δ ≤ s ≤ 1 + 3δ$. As δ goes from 0 to 1, this
      interval slides from the first region, through the obstacle, to the second.

      (b) We need $3δ ≤ 2 ≤ 1 + 3δ$, which is $1/3 ≤ δ ≤ 2/3$.

      (c) Then $s ≥ 3 × 0.99 = 2.97$, so it can be $3 - 2.97 = 0.03$ deep. "Nearly 1" is not enough to rule out a collision, and the
      larger the regions are, the deeper it can be.
