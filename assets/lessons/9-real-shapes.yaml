format: ikspark-lesson
version: 2
title: Spheres against real shapes
introduction: |
  So far the robot has been a row of spheres. A real robot is not, and a verdict about the spheres can be wrong
  about the robot. This lesson shows which way each kind of approximation may safely be used.
panels: []
scene:
  robot: planar2
  targets: [{link: tip, position: [0.8, 0.39, 0]}]
  obstacles:
    - {name: left post, shape: cylinder, center: [0.224, 0.151, 0], radius: 0.03, length: 0.1}
    - {name: right post, shape: cylinder, center: [0.27, 0.013, 0], radius: 0.03, length: 0.1}
  solver: {method: sdp}
  camera: {position: [0.44, 0.1, 2.2], focus: [0.44, 0.2, 0]}
steps:
  - title: A proof about the wrong robot
    text: The paper models a robot by spheres. These ones bulge out of the links, and cannot pass between the posts.
    hide: [regions]
    question:
      ask: If the spheres are proved blocked, is the real arm blocked too?
      choices: [Certainly, Not necessarily]
      answer: Not necessarily
      wrong: {Certainly: "The proof would be right about the spheres, but the links are slimmer."}
      reveal: A proof is only as true as its model. That is why this verdict says that it speaks of spheres.
    claims: {status: infeasible, proof: blocked}
    caption: The spheres are too wide for the gap between the posts.
    notes: The mathematics is flawless, and the answer is wrong. This is a lesson about models in general.
    explanation: |
      A model that contains the whole robot is an **outer approximation**. If it is clear of the obstacles, so is the robot. But if it collides, we have learnt
      nothing, because the part that collides may be only padding. An **inner approximation**, which lies wholly inside the robot, is the other way round.

      - To show that a posture is *free*, use the real shapes, or something larger.
      - To show that every posture is *blocked*, use the real shapes, or something smaller.

      The second rule is the rule of every relaxation: a proof of infeasibility must allow everything that is really possible.

      ## Worked example
      The posts' centres are 14.5 cm apart, and each has a radius of 3 cm, so the gap between them is $14.5 - 2 × 3 = 8.5$ cm. The upper arm's spheres are 11 cm across, and
      do not fit. The upper arm itself is 6.4 cm wide, and has $8.5 - 6.4 = 2.1$ cm to spare.

      ## In the paper
      Section 7.1 models the robot as spheres.

  - title: The real shapes pass
    ours: true
    text: >
      Here is the same scene, judged on the links' real **collision shapes**, and the arm passes. So we test
      every posture on the real shapes, and in proofs we use only spheres that lie *inside* the links.
    hide: [regions]
    scene: {collision: shapes}
    claims: {status: solved}
    caption: The real links fit between the posts.
    notes: Spheres inside for proofs, and real shapes for postures. Then both verdicts are true of the real robot.
    explanation: |
      A robot's description file gives each link its **collision shapes**: boxes, cylinders or triangle meshes. It is easy to test one given posture against those.
      Putting them into the SDP is possible, but dear. Every point of a link is linear in $X$ (the paper's Remark 3), and a box or a convex mesh lies in a region
      when all its corners do. But a box then needs eight times the constraints of a sphere, a mesh may need thousands of times as many, and a whole link must fit in one region.

      So the two jobs get two models. The SDP and the proofs use spheres that lie inside the links. A real posture that is free keeps these free too, so they never rule
      out a real solution. And each posture that the solver proposes is tested on the real shapes before it is called solved.

      ## Worked example
      The upper arm is a bar 6.4 cm wide and 4 cm thick, so the largest sphere inside the bar has the radius $4/2 = 2$ cm. In the gap of 8.5 cm such a sphere has plenty of room. The
      test on the real shapes then confirms that the bar passes too, with about a centimetre on each side.

  - title: Adding points where the shapes touch
    ours: true
    text: >
      Spheres inside a link leave its edges bare, so a posture may fail the test. Then a pink point is added to the
      link where it touched. The point is kept in a region like any sphere, and the rank steps go on.
    panels: [delta]
    scene:
      collision: shapes
      targets: [{link: tip, position: [0.55, 0.35, 0]}]
      obstacles:
        - {name: pin, shape: cylinder, center: [0.246, -0.053, 0], radius: 0.012, length: 0.1}
    show: first
    claims: {status: solved, added_points: [1, 10]}
    task: {text: "Step to the verdict, and look out for the pink point.", action: step}
    caption: The inner spheres cleared the pin, but the link's edge did not. A pink point now guards that place.
    notes: Add a constraint only once it has been broken. That is a common trick in optimisation.
    explanation: |
      We could cover each link with hundreds of tiny spheres, but each one brings its own row of δ, and the SDP would become very slow. Most of them would never come
      near an obstacle. So we begin with a few, and add more only where they prove to be needed. Solve, test the answer, add a constraint that rules out what went wrong,
      and solve again: this is known as **constraint generation**.

      The added points stand very slightly proud of the link's surface, so that the next posture clears the obstacle and does not just graze it. They guide the search
      for a posture, and are never used in a proof.

      ## Worked example
      In the first posture found, the pin's centre is 3 cm from the upper arm's centre line, and its radius is 1.2 cm. So its surface is $3 - 1.2 = 1.8$ cm from that line. The
      link is 3.2 cm wide on each side, so the pin is $3.2 - 1.8 = 1.4$ cm deep in it. The inner spheres are spaced along the link, and none of them happens to be there.

  - title: A real robot at a shelf
    deeper: true
    text: This Sawyer holds a tin, and must keep 5 mm away from the shelves. Both verdicts now speak of its real shapes.
    scene: {example: sawyer_shelf, collision: shapes}
    hide: [regions]
    claims: {status: solved}
    task: {text: Drag the target down into the board., action: drag target, to: [0.84, 0.04, 0.42], until: {proof: blocked}}
    caption: Sawyer puts a tin on a shelf.
    notes: Let someone try to find a place where the verdict is undecided. It takes a graze.
    explanation: |
      A thing that the robot holds is treated as part of the hand: it is tested with the real shapes, and it has inner spheres of its own. A safety **margin** is a distance
      that everything must keep from the obstacles.

      Between the inner spheres and the real shapes lies a thin shell. If a target is blocked only by a graze within that shell, there is no posture, but the spheres cannot
      prove it. The verdict is then "undecided". That is the price of never being wrong.

      ## Worked example
      The middle board is 2 cm thick, and its centre is at a height of 0.42 m. The tin is 13 cm tall, and is held at its middle. So the target must be at least
      $0.42 + 0.01 + 0.065 + 0.005 = 0.5$ m high for the tin to clear the board by its margin.

  - title: Fool the spheres
    deeper: true
    text: The arm is judged by its bulging spheres again, which have a radius of 5.5 cm on the upper arm. The bar itself is 6.4 cm wide.
    hide: [regions]
    panels: [properties]
    scene:
      targets: [{link: tip, position: [0.89, 0, 0]}]
      obstacles: [{name: post, shape: cylinder, center: [0.26, 0.25, 0], radius: 0.03, length: 0.1}]
      camera: {position: [0.47, -0.1, 2.4], focus: [0.47, 0, 0]}
    claims: {status: solved}
    exercise:
      text: Move the post so that the spheres are proved blocked, while the real arm can still reach the target.
      free: [obstacles]
      most_obstacles: 1
      until: {proof: blocked}
      also:
        - collision: shapes
          solver: {method: auto}
          until: {status: solved}
          otherwise: That blocks the real arm too. In one of the two postures the post must touch only the padding.
      hint: The target has two postures, and the spheres must be blocked in both.
      solution: {obstacles: [{name: post, shape: cylinder, center: [0.26, 0.04, 0], radius: 0.03, length: 0.1}]}
      worked: |
        The two postures have $θ_1 = ±7.6°$, so the upper arm's second sphere is at $(0.258, ±0.034)$. Put the post at $(0.26, 0.04)$. It blocks the upper posture outright. In the lower
        posture its centre is $0.04 + 0.034 = 0.074$ m from the sphere's. That is less than the $0.055 + 0.03 = 0.085$ m that the sphere needs, but more than the $0.032 + 0.03 = 0.062$ m
        that the bar needs. So the spheres are blocked in both postures, and the real arm is free in one.
recap:
  - Spheres that bulge can block a robot that would pass, and spheres inside can pass one that would hit.
  - So postures are tested on the real shapes, and proofs use only what lies inside them.
