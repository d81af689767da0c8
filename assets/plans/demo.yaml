format: ikspark-lesson
version: 3
title: The ten-minute demo
slides: steps
introduction: |
  The whole method on a real arm, in twenty clicks of a presenter's remote.
panels: []
scene:
  robot: sawyer
  collision: shapes
  targets: [{link: right_hand, position: [0.64, -0.16, 0.15], quat_xyzw: [0, 1, 0, 0], offset: {position: [0, 0, 0.07]}}]
  solver: {method: sdp}
  camera: {position: [1.15, -2.1, 1.0], focus: [0.35, -0.05, 0.36]}
steps:
  - title: Inverse kinematics
    minutes: 1
    text: "**Inverse kinematics** asks for a **posture**, an angle for each of this arm's seven joints, that puts its hand on a target."
    hide: [relaxed_robot]
    claims: {status: solved}
    task: {text: "Move the target, and all seven angles must be found again.", action: drag target, to: [0.6, 0.35, 0.4], seconds: 4}
    notes: The mouse works throughout, so you can drag any target yourself. Every picture is a solve made just now.

  - title: The usual way can stick
    minutes: 1
    text: >
      A **local solver** improves a guess, one **iterate** after another. On our first target it sticks in a
      **local minimum**, where no small move helps.
    scene:
      start: {right_j0: 3.0, right_j1: -0.6}
      solver: {method: local}
      camera: {position: [1.05, -2.5, 1.15], focus: [0.1, -0.05, 0.4]}
    show: play
    claims: {status: undecided, last_miss: [0.1, 3]}
    notes: >
      They have just seen the arm reach this target. The solver would have stopped in the same way if the
      target had been out of reach, so its failure tells you nothing.

  - title: Let the links shrink
    minutes: 1.25
    text: >
      So **relax** the problem: let the links shrink. That makes it **convex**, a bowl with one bottom, so it needs
      no guess. Its solution is our iterate 0.
    hide: [ghost, onion_skins]
    show: first
    claims: {status: solved, first_gap: [2, 4], first_miss: [0, 1.0e-6]}
    task:
      text: The further this relaxed robot must reach, the less its links can shrink. A real robot is a relaxed one in which no link has shrunk.
      action: drag target
      to: [0.97, -0.16, 0.3]
      seconds: 5
    notes: This is the method of Wu and Tron. A real robot is one of the relaxed ones, which the proof will rest on.

  - title: Make them rigid again
    minutes: 1.5
    text: >
      Each link's rotation is held in a small matrix, whose **eigenvalues** add up to 1. The link is rigid when the largest
      of them is 1, which is called **rank 1**.
    panels: [largest]
    hide: [ghost, onion_skins]
    show: first
    claims: {status: solved, restarts: [0, 0], last_gap: [0, 1.0e-5]}
    task:
      text: Each iterate pushes the largest eigenvalues up, with the hand held on the target. When every link has rank 1, the robot is real.
      action: step
    notes: >
      There is one curve for each link, in its colour. Each step is convex too, but the climb as a whole can stall, and is
      then begun again from elsewhere.

  - title: Quick enough to drag
    minutes: 0.75
    text: All of that is quick enough to repeat throughout a drag. We then aim the iterates at the posture on screen, so that the plot matches the arm.
    panels: [largest]
    hide: [onion_skins]
    claims: {status: solved}
    task:
      text: Watch where the curves begin. Near full stretch, even the relaxed links are almost rigid.
      action: drag target
      to: [0.97, -0.16, 0.3]
      seconds: 6
    notes: The left end of each curve is the relaxation, and the right end is the rigid arm.

  - title: A proof that there is no way
    minutes: 1.25
    text: Now the target is further still. Remember that the real robot is just one of the relaxed ones.
    panels: [bars]
    hide: [ghost, onion_skins]
    scene:
      targets: [{link: right_hand, position: [1.35, 0.1, 0.45], offset: {position: [0, 0, 0.07]}}]
      camera: {position: [2.05, -3.1, 1.45], focus: [0.85, 0, 0.4]}
    question:
      ask: Suppose that even the best relaxed robot misses. What follows?
      choices: [Try another guess, The real robot misses too]
      answer: The real robot misses too
      wrong: {Try another guess: "The relaxed problem has one bottom, so no guess could do better."}
      reveal: That is a **proof**. Each bar is the most that one joint can add towards the target, and together they fall short.
    claims: {status: infeasible, proof: reach}
    notes: Take a vote. The hand cannot cross the red plane. Anyone can check the bars without a solver, and no local solver can give you this.

  - title: Obstacles
    minutes: 0.5
    text: Among obstacles, wrap the arm in spheres, and cover the free space with boxes called **regions**. Each sphere must lie in some region.
    scene: &boxes
      collision: spheres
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
      camera: {position: [1.0, -2.9, 1.0], focus: [0.48, -0.08, 0.42]}
    hide: [onion_skins]
    claims: {status: solved}
    notes: There are three regions, behind the crate, above it, and between the two boxes. Each sphere has the colour of its region.

  - title: Each sphere chooses a region
    minutes: 1
    text: >
      A number **δ** is 1 for the region that a sphere chooses, and 0 for the others. We relax that too, and allow fractions.
      So at first the spheres are divided.
    panels: [delta]
    hide: [ghost, onion_skins]
    scene: *boxes
    show: first
    claims: {status: solved, first_delta: [0, 0.7], last_delta: [0.999, 1.001]}
    task:
      text: The same iterates push each sphere's δ to 0 or 1. With a single 1 in every row, all the spheres are clear.
      action: step
    notes: A row is a sphere, and a column is a region. Like the eigenvalues, a row adds up to 1, so raising one entry empties the others.

  - title: The choice follows the target
    minutes: 0.75
    text: The spheres choose again whenever the target moves. Watch the two nearest the hand, in the last two rows.
    panels: [delta]
    hide: [onion_skins]
    scene: *boxes
    claims: {status: solved}
    task:
      text: As the hand rises, its spheres pass from the region "between" to "above". The bars in each cell are its δ at each iterate.
      action: drag target
      to: [0.5, -0.12, 0.42]
      seconds: 6
      until: {status: solved}
    notes: The bars begin as fractions every time, and are aimed at the posture on screen, as the eigenvalues were.

  - title: Closed chains
    minutes: 1
    text: Two arms that hold one box form a **closed chain**. For the relaxed problem that is just a few more linear equations.
    panels: [largest]
    hide: [onion_skins]
    scene: {example: baxter, collision: shapes, solver: {method: sdp}, camera: {position: [2.9, -1.0, 1.35], focus: [0.3, 0.05, 0.3]}}
    claims: {status: solved}
    task: {text: "The same method moves all fourteen joints, and neither hand lets go.", action: drag target, to: [0.62, 0.12, 0.62], seconds: 5}
    notes: The method is slower than a local solver, and can end undecided. What it adds is that it needs no guess, and can prove a target impossible.
recap:
  - Relax, and solve without a guess.
  - If that misses, it is a **proof**.
  - If not, push towards **rank 1** and a δ of 0 or 1. If you get there, the robot is real.
