format: ikspark-lesson
version: 2
title: Stalls and restarts
introduction: |
  The relaxation is convex, but the climb back to rank 1 is not, and it can stop short. This lesson shows
  the two reasons why, and why you cannot tell them apart by looking.
panels: [gap]
scene:
  robot: planar2
  targets: [{link: tip, position: [0.1, 0.08, 0]}]
  self_collision: false
  solver: {method: sdp, restarts: 0, escalate: false, branching: false}
  camera: {position: [0.1, -0.1, 3.8], focus: [0.1, 0, 0]}
steps:
  - title: A stall with no posture
    text: This target is close to the base, and the elbow cannot fold that far. The relaxed arm reaches it by shrinking.
    panels: [workspace]
    question:
      ask: What will the rank steps do?
      choices: [Find a posture, Stop short of rank 1, Prove that there is none]
      answer: Stop short of rank 1
      wrong:
        Find a posture: There is none to find. A relaxed solution is not yet a real one.
        Prove that there is none: Failing to find something does not show that it is absent.
      reveal: The run **stalls**. The real **workspace** is a ring, and the relaxed one fills in its hole.
    claims: {status: undecided, first_miss: [0, 1.0e-6], first_gap: [0.84, 0.86], last_gap: [0.028, 0.030]}
    task: {text: "In the picture, move the target outside the orange circle, and then into the green ring.", action: touch, until: {status: solved}}
    caption: The target lies in the hole of the real workspace (green), but inside the relaxed one (orange).
    notes: There are three zones, and three verdicts. Outside is a proof, the ring is a posture, and the hole is a stall.
    explanation: |
      The **workspace** is the set of places that the tip can reach. The relaxed workspace is convex, because it is
      the image of a convex set under a linear map. It contains the real workspace, so it must also contain any hole
      in that. A target can therefore lie in one of three zones.

      - Outside the relaxed workspace, the relaxation misses, and that proves that there is no posture.
      - Inside the real workspace there is a posture, and the rank steps may find it.
      - In between, the relaxation reaches the target, but no solution of it has rank 1. The rank gap falls for a
      while and then levels off above zero. This is called a **stall**.

      ## Worked example
      The elbow stops at 149°, whose cosine is $-0.857$. By exercise 1B, the tip then comes no nearer to the shoulder
      than $√(0.25 + 0.16 - 0.4 × 0.857) = 0.259$ m. This target is only $√(0.1^2 + 0.08^2) = 0.128$ m from it. The rank gap
      starts at 0.85, and stalls at 0.03.

      *We* know that there is no posture, because we did the trigonometry. The rank steps do not know it, and so the
      verdict is "undecided". Lesson 10 shows how to prove such a case.

      ## In the paper
      Assumption 1 is that a solution of rank 1 exists. Here it does not hold.

  - title: A stall on a real robot
    text: >
      Here is a real robot, and another stall. The **rank gap**, by which the largest eigenvalues fall short
      of their traces, has levelled off above zero.
    formula: \text{rank gap} = \sum_i \big(\operatorname{tr} X_i - \lambda_1(X_i)\big)
    scene: &sawyer
      robot: sawyer
      targets: [{link: right_hand, position: [0.41, 0.2, 0.24], quat_xyzw: [0, 0.7071, 0, 0.7071], offset: {position: [0, 0, 0.07]}}]
      camera: {position: [1.35, -1.9, 1.2], focus: [0.15, 0, 0.42]}
    claims: {status: undecided, first_gap: [3.41, 3.43], last_gap: [0.24, 0.25], last_miss: [0, 1.0e-5]}
    task: {text: Press Solve to watch it stall., action: solve, until: {status: undecided}}
    caption: The rank gap falls quickly at first, and then levels off above zero.
    notes: Ask for a show of hands on whether this target has a posture. Nothing on the screen can tell them.
    explanation: |
      Each rank step is a convex problem, and is solved exactly. But the task that the steps carry out together, to
      maximise the sum of the largest eigenvalues, is not convex. It is like looking for the point of a convex
      shape that is furthest from its centre: you can walk outwards into a corner that is not the furthest one. The
      rank steps are a local method for this task, and they can stop at a **local maximum**. They can also stop at a balance point
      between two slopes, which is no maximum at all (exercise 4B), or merely creep so slowly that we give up.

      So relaxing has not removed the difficulty of inverse kinematics. It has given us a start that needs no guess,
      and, as the next lesson shows, a way to prove that there is no solution.

      ## Worked example
      The rank gap begins 3.42, 0.76, 0.53, 0.43, and ends 0.2507, 0.2445. The last step gains only
      $(0.2507 - 0.2445)/0.2507 = 0.025$ of the gap. We call it a stall when a step gains less than 3%.

      From these numbers alone, this run looks just like that of step 4.1. Is there a posture or not?

      ## In the paper
      Problem 2c, equation (43), is the task as a whole. Proposition 11 says that the steps tend to a local maximum of it.
      Read that as "to a point where no rank step gains": exercise 4B finds such a point that is not a maximum.

  - title: A restart
    text: A **restart** takes one step in a random direction, and the rank steps begin again from there.
    scene: {<<: *sawyer, solver: {restarts: 10, seed: 3}}
    show: play
    question:
      ask: What will the rank gap do at the restart?
      choices: [Drop to zero, "Rise, and fall again", Stay level]
      answer: Rise, and fall again
      wrong:
        Drop to zero: A random direction is no better than the one that stalled.
        Stay level: A random direction almost always undoes some of the progress.
      reveal: >
        The restart gives up some progress, to try another slope. This target had a posture after all. That is
        why a stall is reported as undecided, and never as infeasible.
    claims: {status: solved, restarts: [1, 1]}
    caption: The same run, continued. After the restart (orange) the rank gap falls all the way to zero.
    notes: This is the misreading to guard against. A stall is a fact about one attempt, and not about the robot.
    explanation: |
      To leave a stall we may have to accept something worse for a moment. A restart solves the same SDP as a
      rank step, but with *random* unit vectors in place of the top eigenvectors $v_i$. That carries the matrices to
      another part of the relaxed set, with the hand still on the target, and the climb begins again.

      ## Worked example
      The stalled run had a rank gap of 0.24. The restart raises it to 1.36. From there the rank steps bring it
      to 0.30, 0.15, 0.07 and on down to zero, which is a real posture.

      ## A stall is not a proof
      We have now seen two stalls that looked alike. In step 4.1 there was no posture, and no number of restarts
      would have found one. Here there was a posture, and the first attempt simply went the wrong way. A stall is a
      statement about *one attempt*. To say "infeasible" we need a statement about *all postures at once*, and that
      is what the relaxation itself can give.

      ## In the paper
      Algorithm 2, in section 9.1, restarts by walking along a line to the boundary of the relaxed set (step 13.9).

  - title: A stall that misleads
    deeper: true
    text: >
      This planar arm has a stiff elbow, which bends 149° to the left but only 57° to the right. The solver
      makes one attempt, with no restarts.
    panels: [workspace]
    scene:
      limits: {elbow: [-1.0, 2.6]}
      targets: [{link: tip, position: [0.5, 0.4, 0]}]
    claims: {status: solved}
    exercise:
      text: Find a target where that one attempt stalls, although a posture exists.
      free: [position]
      until: {status: undecided}
      also:
        - solver: {method: auto, restarts: 10}
          until: {status: solved}
          otherwise: It stalls, but no posture exists there. Keep the target in the green workspace.
      hint: Where would the rank steps start to bend the elbow the way that it cannot go?
      solution: {targets: [{link: tip, position: [-0.25, -0.6, 0]}]}
      worked: |
        In the relaxed solution both links point roughly at the target, with the upper arm a little nearer to the
        middle of the shoulder's range. So for a target at a positive bearing the elbow starts bent slightly to the
        left, and for one at a negative bearing, slightly to the right. The rank steps then deepen that bend.

        Choose a target at a negative bearing that needs more than 57° of bend, such as $(-0.25, -0.6)$. There
        $cos θ_2 = (0.25^2 + 0.6^2 - 0.41)/0.4 = 0.031$, so $θ_2 = ±88°$. The rank steps head for $-88°$, meet the limit,
        and stall. The posture with $θ_2 = +88°$ exists all the while.
recap:
  - A stall can mean that there is no posture, or only that the climb began badly.
  - The two look alike, so a stall proves nothing. Restarts mend the second kind.
problems:
  - title: A stall by hand
    text: |
      Ignore the joint limits, and take the target $(0.6, 0)$. Start the pushes of step 2.4 from
      $u_1 = u_2 = (2/3, 0)$. (a) Find the next iterate. (b) Show that the pushes stall there, and find the rank gap.
      (c) Is there a posture?
    worked: |
      (a) Both directions $d_i$ are $(1, 0)$. Writing $u_i = (x_i, y_i)$, we maximise $x_1 + x_2$ subject to
      $0.5x_1 + 0.4x_2 = 0.6$. Raising $x_2$ uses up less of that total than raising $x_1$, so $x_2 = 1$, and
      $x_1 = (0.6 - 0.4)/0.5 = 0.4$. The disc then forces $y_2 = 0$, and the target forces $y_1 = 0$.

      (b) The new directions are again $(1, 0)$, so the next push is the same problem, with the same answer. The
      forearm is rigid. The upper arm has $λ_1 = (1 + 0.4)/2 = 0.7$, so the rank gap is $1 - 0.7 = 0.3$.

      (c) Yes, there are two, with $cos θ_2 = (0.36 - 0.41)/0.4 = -0.125$. They are mirror images, and the iterate is
      balanced exactly between them. Any small sideways step would break the tie. So this stall is not a local maximum,
      although that is what the paper's Proposition 11 promises. The step sees only slopes, and here the slope is zero.
  - title: Write the rank step
    kind: notebook
    text: |
      In the notebook `4_exercises.ipynb`, write `push(u1, u2, target)` with CVXPY. It takes a relaxed planar arm, and
      gives the next iterate of step 2.4. The check tries random arms, and compares your score with the best possible
      one, so jumping straight to a posture by trigonometry will not pass.
    worked: |
      The directions are constants, taken from the old iterate. That is what makes the objective linear.
      ```python
      def push(u1, u2, target):
          d1, d2 = u1 / np.linalg.norm(u1), u2 / np.linalg.norm(u2)
          new1, new2 = cp.Variable(2), cp.Variable(2)
          allowed = [L1 * new1 + L2 * new2 == target, cp.norm(new1) <= 1, cp.norm(new2) <= 1]
          cp.Problem(cp.Maximize(d1 @ new1 + d2 @ new2), allowed).solve(solver="CLARABEL")
          return new1.value, new2.value
      ```
