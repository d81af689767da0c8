format: ikspark-lesson
version: 3
title: The two-minute tour
slides: steps
panels: []
scene:
  robot: sawyer
  collision: shapes
  targets: [{link: right_hand, position: [0.64, -0.16, 0.15], quat_xyzw: [0, 1, 0, 0], offset: {position: [0, 0, 0.07]}}]
  solver: {method: sdp}
  camera: {position: [1.25, -2.3, 1.05], focus: [0.42, -0.05, 0.33]}
steps:
  - title: The usual way can stick
    minutes: 0.25
    text: >
      **Inverse kinematics** asks for joint angles that put the hand on a target. A **local solver** starts from a guess,
      and keeps moving the hand nearer. Here it sticks, although the target is within reach.
    scene:
      start: {right_j0: 3.0, right_j1: -0.6}
      solver: {method: local}
      camera: {position: [1.05, -2.5, 1.15], focus: [0.1, -0.05, 0.4]}
    show: play
    claims: {status: undecided, last_miss: [0.1, 3]}

  - title: Let the links shrink
    minutes: 0.5
    text: >
      IKSPARK first solves a **relaxation**, in which the links may shrink. That problem is **convex**, like a bowl with
      one bottom, so it needs no guess and cannot stick.
    hide: [ghost, onion_skins]
    show: first
    claims: {status: solved, first_gap: [2, 4]}
    task: {text: "Drag the target by an arrow. The further out it goes, the less the links shrink.", action: drag target, to: [0.97, -0.16, 0.3], seconds: 3}

  - title: Make them rigid again
    minutes: 0.25
    text: >
      Each link's rotation is held in a small matrix, whose **eigenvalues** add up to 1. Each step pushes the largest
      one up. When it is 1, the matrix has **rank 1** and the link is rigid.
    panels: [largest]
    hide: [ghost, onion_skins]
    show: first
    claims: {status: solved, restarts: [0, 0]}
    task: {text: "Step to the end, and watch the curves rise.", action: step}

  - title: Obstacles, and δ
    minutes: 0.5
    text: >
      Each sphere on the arm must lie in a free **region**. A number δ is 1 for the region that it chooses. That is
      relaxed too, so δ begins as fractions, and the same steps push it to 0 or 1.
    panels: [delta]
    hide: [ghost, onion_skins]
    scene:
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
    show: first
    claims: {status: solved, first_delta: [0, 0.7], last_delta: [0.999, 1.001]}
    task: {text: "Step to the end, and watch each row choose.", action: step}

  - title: A proof that there is no way
    minutes: 0.25
    text: >
      The real robot is one of the relaxed ones. So if even the best relaxed robot misses, that is a **proof** that
      no joint angles reach the target.
    hide: [onion_skins]
    scene:
      targets: [{link: right_hand, position: [0.9, 0.1, 0.45], offset: {position: [0, 0, 0.07]}}]
      camera: {position: [1.8, -2.9, 1.4], focus: [0.7, 0, 0.4]}
    claims: {status: solved}
    task: {text: Drag the target out of reach., action: drag target, to: [1.35, 0.1, 0.45], seconds: 3, until: {proof: reach}}

  - title: Closed chains
    minutes: 0.25
    text: >
      Two arms that hold one box form a **closed chain**, and the same method solves it. That was the whole idea.
      The **Learn** menu has a course that explains each part.
    panels: [largest]
    hide: [onion_skins]
    scene: {example: baxter, collision: shapes, solver: {method: sdp}, camera: {position: [2.9, -1.0, 1.35], focus: [0.3, 0.05, 0.3]}}
    claims: {status: solved}
    task: {text: Drag the box. Both arms follow., action: drag target, to: [0.62, 0.12, 0.62], seconds: 3}
