"""Drake's InverseKinematics on our scenes, formulated as well as we know how.

A pose is six well-conditioned equations on three points of the tool; Drake's own orientation
constraint is degenerate at zero tolerance. Arms that a target separates are solved and
restarted apart, as ours are. The first start is zero, as in the paper; the others are random.
"""

import logging
import time
from dataclasses import dataclass

import numpy as np
from pydrake.all import (
    AddMultibodyPlantSceneGraph,
    Box,
    CollisionFilterDeclaration,
    CoulombFriction,
    DiagramBuilder,
    GeometrySet,
    InverseKinematics,
    IpoptSolver,
    Parser,
    RigidTransform,
    SnoptSolver,
    SolverOptions,
    Sphere,
)

from ikspark import Scene
from ikspark.bundled import ROBOTS
from ikspark.checking.posture import check_posture
from ikspark.model.transforms import Array, apply
from ikspark.relaxation.problem import Problem

logging.getLogger("drake").setLevel(logging.ERROR)  # it warns of every start that fails
TOLERANCE = 1e-4
_ARM = 0.3  # metres from the tool to the two points that fix its orientation
_INFLUENCE = 0.02


@dataclass(frozen=True)
class DrakeAnswer:
    solved: bool
    seconds: float  # in the solver alone: neither its plant nor its program is counted


class _Plant:
    def __init__(self, scene: Scene) -> None:
        builder = DiagramBuilder()
        self.plant, graph = AddMultibodyPlantSceneGraph(builder, 0.0)
        plant, friction = self.plant, CoulombFriction()
        Parser(plant).AddModels(str(ROBOTS / f"{scene.robot.name}.urdf"))
        plant.WeldFrames(plant.world_frame(), plant.GetFrameByName(scene.robot.root))
        balls = [
            plant.RegisterCollisionGeometry(
                plant.GetBodyByName(s.link),
                RigidTransform(s.center),
                Sphere(s.radius),
                f"s{k}",
                friction,
            )
            for k, s in enumerate(scene.spheres or ())
        ]
        for k, box in enumerate(scene.obstacles):
            plant.RegisterCollisionGeometry(
                plant.world_body(), RigidTransform(box.pose), Box(*box.size), f"o{k}", friction
            )
        plant.Finalize()
        graph.collision_filter_manager().Apply(
            CollisionFilterDeclaration().ExcludeWithin(GeometrySet(balls))
        )
        self._diagram = builder.Build()
        self._root_context = self._diagram.CreateDefaultContext()
        self.context = plant.GetMyContextFromRoot(self._root_context)
        self.slots = {
            name: plant.GetJointByName(name).position_start() for name in scene.robot.movable
        }

    def program(self, link: str, pose: Array, avoid: bool) -> InverseKinematics:
        ik, plant, far = InverseKinematics(self.plant, self.context), self.plant, np.inf
        for point, low, high in (
            ((0, 0, 0), (0, 0, 0), (0, 0, 0)),
            ((_ARM, 0, 0), (0, 0, 0), (far, 0, 0)),
            ((0, _ARM, 0), (-far, 0, 0), (far, far, 0)),
        ):
            ik.AddPositionConstraint(
                plant.GetFrameByName(link),
                point,
                plant.world_frame(),
                RigidTransform(pose),
                low,
                high,
            )
        if avoid:
            ik.AddMinimumDistanceLowerBoundConstraint(0.0, _INFLUENCE)
        return ik


def solve_with_drake(scene: Scene, solver_name: str, starts: int) -> DrakeAnswer:
    """For scenes whose full-pose targets fix one link on each independent arm."""
    world, problem, rng = _Plant(scene), Problem(scene), np.random.default_rng(0)
    solver, options = {"SNOPT": SnoptSolver, "IPOPT": IpoptSolver}[solver_name](), SolverOptions()
    options.SetOption(IpoptSolver.id(), "max_iter", 200)
    low, high = world.plant.GetPositionLowerLimits(), world.plant.GetPositionUpperLimits()
    posture, seconds = scene.robot.complete(), 0.0
    for body, pose in list(problem.pinned.items())[1:]:
        link = problem.mechanism.bodies[body].joint.child
        ik = world.program(link, pose, bool(scene.obstacles))
        chain = [joint.name for joint in scene.robot.chain(link) if joint.kind != "fixed"]
        for attempt in range(starts):
            guess = rng.uniform(low, high) if attempt else np.zeros(len(low))
            began = time.perf_counter()
            q = solver.Solve(ik.prog(), guess, options).GetSolution(ik.q()).clip(low, high)
            seconds += time.perf_counter() - began
            posture |= {name: float(q[world.slots[name]]) for name in chain}
            miss = apply(scene.robot.link_poses(posture)[link], np.eye(3)) - apply(pose, np.eye(3))
            if (
                np.abs(miss).max() < TOLERANCE / 3
                and (check_posture(scene, posture).clearance or 0) > -TOLERANCE
            ):
                break
        else:
            return DrakeAnswer(False, seconds)
    return DrakeAnswer(check_posture(scene, posture).solves(TOLERANCE), seconds)
