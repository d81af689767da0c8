format: ikspark-lesson
version: 2
title: The whole method, and what to read next
panels: [method]
scene: {example: sawyer_shelf, collision: shapes, solver: {method: sdp}}
steps:
  - title: The whole method
    text: >
      Lift the rotations to matrices, drop the rank, and solve the convex problem that is left. If it misses, that is a proof.
      If it does not, climb back to rank 1, and check the posture.
    view: false
    show: nothing
    task: {text: "Click each box, and try to say what happens there before you read it.", action: touch}
    caption: From a robot and a target to one of three verdicts.
    notes: Go through the boxes with the clicker, and ask the room to supply each one.
    explanation: |
      The course has had nine main ideas. You should now be able to explain each of them without looking.

      - **A local solver sticks** because it only goes downhill, and the error has local minima (step 1.3).
      - **Convexity** means that averages of allowed points are allowed. Then every local minimum is global (step 1.2).
      - **The matrix** $X$ is a table of products. A rotation is quadratic in its quaternion, and so linear in $X$ (step 3.1).
      - **The fixed trace** makes the eigenvalues share a fixed total, so that raising the largest one leads to rank 1 (step 3.3).
      - **A stall is not a proof.** It speaks of one attempt, while a relaxation that misses speaks of every posture (steps 4.3 and 5.3).
      - **A proof is checked** by testing one inequality for each joint, and adding them up (step 5.2).
      - **A tighter relaxation** adds less to the real postures, so its lower bound is higher and it proves more (step 8.1).
      - **The factor** $c$ is the share of the rank gap that a step may leave. A larger one takes more steps, and may or may not end nearer (step 5.4).
      - **The variables** δ assign spheres to convex regions. Until they are 0 or 1, a sphere may be inside an obstacle (step 6.2).

      One pattern runs through them all. Choose unknowns in which the difficulty is confined to a simple set, and replace that set by a convex one. The relaxed problem gives a lower bound that can be trusted, and a starting
      point that needs no guess. Then work back to a real solution, and check it.

  - title: All of it at once, and further reading
    text: >
      Here is the whole method on a real task, from the relaxed robot to a checked posture. The full explanation of this
      step lists what to read next.
    panels: [largest]
    hide: [regions]
    show: play
    claims: {status: solved}
    task: {text: "Drag the target about, and predict each verdict before it appears.", action: drag target, to: [0.8, 0.1, 0.6], until: {status: solved}}
    caption: Sawyer at a shelf, solved by semidefinite programs alone.
    notes: End on the limits. It is slower than a local solver, it can be undecided, and it finds postures and not paths.
    explanation: |
      ## What the method does not do
      A semidefinite program takes far longer than a step of a local solver. So for everyday use IKSPARK tries a local solver first, and keeps the relaxation for hard targets and for proofs. The climb to rank 1 is not
      guaranteed to succeed, and a search can end undecided. And a posture is not a path: that the arm can *be* somewhere does not mean that it can *get* there.

      ## What to read next
      - Liangting Wu and Roberto Tron, *IKSPARK: Obstacle-Aware Inverse Kinematics via Convex Optimization*. This is the paper, and lesson 13 takes you through it. Section 2 surveys the other
      convex methods for inverse kinematics.
      - Russ Tedrake, *Robotic Manipulation*, the chapter "Motion Planning", at manipulation.mit.edu. It treats inverse kinematics as constrained optimisation, with notebooks to try, and goes on from postures to trajectories.
      - MOSEK ApS, *MOSEK Modeling Cookbook*, at docs.mosek.com. Chapter 6 is on semidefinite optimisation, chapter 8 on duality and infeasibility, and chapter 9 on mixed-integer programs.
      - The notebooks in IKSPARK's folder `docs/notebooks`, in which you write the relaxation and the rank step yourself. Its page `docs/proofs.md` gives the full argument behind the bars.
recap:
  - Lift, relax, and solve. If the relaxation misses, its dual is a proof.
  - Otherwise climb to rank 1. If that stalls, restart, tighten, or split into cases.
  - Every posture and every proof is checked. When there is neither, the verdict is "undecided".
