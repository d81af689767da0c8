inverse kinematics: Finding the joint values that put a robot's tip on a target.
posture: One value for every joint.
miss: How far the tip is from the target.
local solver: A method that starts from a guess and takes small steps that lower the miss. It can get stuck.
convex: A set is convex if it holds every mix of any two of its points. On such a set, a bowl-shaped cost has no false bottoms, so a solver finds the true best.
relaxation: The same problem over a larger, convex set. Every real posture is in that set, and so are some that are not real.
lift: To describe a link by a matrix of products of its unknowns, in which the equations become linear.
eigenvalue: The factor by which a matrix stretches one of its own special directions, an eigenvector.
eigenvector: A direction that a matrix only stretches. The top one is stretched most.
positive semidefinite: Symmetric, with no negative eigenvalue. It is written X ⪰ 0, and such matrices form a convex set.
trace: The sum of a matrix's diagonal. It is also the sum of its eigenvalues.
rank 1: Having just one eigenvalue that is not zero. A link's matrix has rank 1 exactly when the link is rigid.
rank step: One convex solve that pushes each matrix along its top eigenvector, with the tip held on the target.
rank gap: The trace minus the largest eigenvalue, added up over the links. It is zero for a real posture.
iterate: The robot after one solve.
ghost: The pale, rigid robot that a relaxed one rounds to.
quaternion: Four numbers of total length 1 that describe a rotation in space, as (cos, sin) does in the plane.
stall: A run of rank steps that stops gaining before rank 1. It proves nothing.
restart: A step in a random direction, from which the rank steps begin again.
workspace: All the places that the tip can reach.
proof: An argument, checked by arithmetic alone, that no posture meets the target.
region: A convex piece of free space.
closed loop: A chain of links whose two ends are tied together.
slider: A joint that moves along a line.
tighter: Of two relaxations, the one with the smaller set. It can prove more.
collision shape: The solid that a robot's file gives a link, for testing what it hits.
remedy: One change to a scene that is proved impossible, together with a posture that then works.
cost: The number that a solver makes small. Here it is the squared miss, of the hand's place and of its turn.
the paper: 'Liangting Wu and Roberto Tron, "IKSPARK: Obstacle-Aware Inverse Kinematics via Convex Optimization".'
