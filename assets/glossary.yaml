inverse kinematics: Finding the joint values that put a robot's tip on a target.
forward kinematics: Working out where the links are from the joint values.
posture: One value for every joint. It is also called a configuration.
pose: A position together with a rotation.
revolute joint: A joint that turns about an axis, like a hinge.
prismatic joint: A joint that slides along a line.
spherical joint: A ball joint, which turns about every axis.
joint limit: The end of the range over which a joint can move.
error: How far the tip is from the target. It is also called the residual.
cost: The number that a solver makes small. Here it is the squared error of the hand's position and rotation.
local solver: A method that starts from a guess, and takes small steps that lower the error.
local minimum: A point with nothing lower close by. There may still be lower points elsewhere.
global minimum: A point with nothing lower anywhere.
convex: A set is convex if it holds the whole line segment between any two of its points. A convex problem minimises a bowl-shaped cost over such a set, and every local minimum of it is global.
convex combination: A weighted average, whose weights are not negative and add up to 1.
convex hull: The smallest convex set that contains a given set. It consists of all convex combinations of the set's points.
relaxation: The same problem over a larger, convex set. Every real posture is in that set, and so are some that are not real.
lift: To take the products of some unknowns as new unknowns, arranged in a matrix. Whatever was quadratic is then linear.
eigenvalue: The factor by which a matrix stretches one of its eigenvectors.
eigenvector: A direction that a matrix only stretches. The top one is stretched most.
positive semidefinite: Symmetric, with no negative eigenvalue. It is written $X ⪰ 0$, and such matrices form a convex set.
semidefinite program: A convex problem whose unknowns are positive semidefinite matrices, under linear constraints. It is shortened to SDP.
trace: The sum of a matrix's diagonal. It is also the sum of its eigenvalues.
rank 1: Having just one eigenvalue that is not zero. A link's matrix has rank 1 exactly when the link is rigid.
rank step: One semidefinite program that pushes each matrix along its top eigenvector, with the tip held on the target.
rank gap: The trace minus the largest eigenvalue, added up over the links. It is zero for a real posture.
iterate: The robot after one step of a solver.
ghost: The pale, rigid robot that a relaxed one rounds to.
quaternion: A unit vector of four numbers that describes a rotation in space. It holds the cosine of half the angle, and the axis times the sine of half the angle.
stall: A run of rank steps that stops gaining before rank 1. It proves nothing.
restart: A step in a random direction, from which the rank steps begin again.
workspace: All the places that the tip can reach.
lower bound: A number that the true error cannot be under. A lower bound above zero is a proof.
proof: An argument, checked by arithmetic alone, that no posture meets the target. Its data is a certificate.
certificate: The numbers from which a proof can be checked without solving anything. In full, a certificate of infeasibility.
half-space: Everything on one side of a plane.
separating hyperplane: A line or plane that has one set on one side and another on the other, such as the workspace and the target.
dual variable: The weight of a constraint in a sum that gives a lower bound. It is also called a Lagrange multiplier.
duality: The relation between a problem and its dual, which is the search for the best lower bound. For our relaxations the best bound equals the minimum.
region: A convex piece of free space.
mixed-integer program: An optimisation problem in which some unknowns must be whole numbers, such as the assignments δ.
closed loop: A chain of links whose two ends are joined.
tighter: Of two relaxations, the one with the smaller set. It can prove more.
tight lift: A lift with one 8×8 matrix for each joint, in which a joint's range is relaxed to its convex hull.
collision shape: The solid that a robot's file gives a link, for testing what it hits.
branch and bound: Splitting a problem into cases, and closing each case by the lower bound from its own relaxation.
remedy: One change to a scene that is proved impossible, together with a posture that then works.
singularity: A posture at which the tip cannot move in some direction, and at which solutions merge.
self-motion: A motion of the joints that leaves the hand where it is.
link graph: A robot drawn with a node for each link, and an edge for each joint.
Kronecker product: The matrix $A ⊗ B$, in which each entry of $A$ is replaced by that entry times $B$.
closed chain: A closed loop. Two arms that hold one thing form one.
the paper: 'Liangting Wu and Roberto Tron, "IKSPARK: Obstacle-Aware Inverse Kinematics via Convex Optimization".'
