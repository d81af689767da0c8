format: ikspark-lesson
version: 1
title: How tight is a relaxation?
panels: [cost, problem]
scene:
  robot: baxter
  targets: [{link: right_gripper, position: [0.6, -0.41, 0.48], quat_xyzw: [-0.5, -0.5, 0.5, 0.5]}]
  self_collision: false
  solver: {method: sdp, restarts: 1, escalate: false, branching: false}
  camera: {position: [2.3, -2.0, 1.2], focus: [0.3, -0.25, 0.3]}
steps:
  - text: >
      One problem has many relaxations. The smaller the relaxed set, the more it can prove. We try
      three on one target: the right hand at chest height, pointing back at the robot. The first lifts two
      columns of each rotation to a **7×7** matrix.
    formula: Y = y\,y^\top, \qquad y = (r_1,\, r_2,\, 1)
    scene: {solver: {formulation: rotation}}
    claims: {status: undecided, first_miss: [0, 1.0e-6]}
    task: {text: Press Home to go to iterate 0. The relaxed hand is on the target., action: rewind}

  - text: >
      The **4×4** quaternion lift is smaller. It allows each link exactly the averages of true
      rotations, and no convex set for one link can be tighter. The 7×7 run is in purple.
    formula: Q = q\,q^\top
    pin: true
    question:
      ask: Will that be enough to decide this target?
      choices: ["Yes", "No"]
      answer: "No"
      reveal: The relaxed hand is on the target again, and recovery stalls again. The looseness is between the links, which are tied only by their shared axes and a ball for each limit.
    claims: {status: undecided, first_miss: [0, 1.0e-6]}

  - text: >
      So lift each **joint**: its angle φ together with its parent's quaternion *p*, in an 8×8 matrix.
      That ties the child to the parent, and writes the limit, far more tightly.
    formula: Z = z\,z^\top, \qquad z = \left(p\cos\tfrac{\varphi}{2},\; p\sin\tfrac{\varphi}{2}\right)
    panels: [proof, problem]
    scene: {solver: {formulation: tight}}
    question:
      ask: Two relaxations have stalled here. Is there a posture?
      choices: [There is one, There is none]
      answer: There is none
      reveal: This relaxed robot cannot reach the target, which proves that the real one cannot. The red rings mark the joint limits that the proof leans on.
    claims: {status: infeasible, proof: pose, first_miss: [0.02, 1]}

  - text: >
      Tightness has a price: the joint lift takes several times as long for each solve. So the solver
      begins with the 4×4 lift, and turns to the tight one only after stalls.
    panels: [largest, problem]
    scene: {solver: {escalate: true}}
    claims: {status: infeasible, restarts: [1, 1]}
    task:
      text: The hand cannot point this way here. Drag the target until it can.
      action: drag target
      to: [0.25, -0.6, 0.48]
      until: {status: solved}
