"""roboplan's SimpleIk: damped least squares with random restarts and an exact collision test."""

import math
import time
from itertools import combinations

import numpy as np
from roboplan import core
from roboplan.simple_ik import SimpleIk, SimpleIkOptions

from benchmarks.rival_urdf import plain_urdf
from ikspark import Scene
from ikspark.checking.posture import check_posture
from ikspark.geometry.collision_model import collision_model

_ERROR, _TOLERANCE = 5e-7, 1e-4


def _world(scene: Scene) -> core.Scene:
    """It tests the same pairs as we do."""
    urdf = core.loadUrdfSceneDescriptionFromXml(plain_urdf(scene, with_shapes=True))
    world, model, grey = core.Scene("rival", urdf), collision_model(scene), np.ones(4)
    names = [piece.link for piece in model.own]
    for number, solid in enumerate(scene.obstacles):
        names.append(name := f"obstacle{number}")
        pose = np.asfortranarray(solid.pose)
        if solid.shape == "cylinder":
            shape = core.Cylinder(solid.radius, solid.length)
            world.addCylinderGeometry(name, "universe", shape, pose, grey)
        elif solid.shape == "box":
            world.addBoxGeometry(name, "universe", core.Box(*solid.size), pose, grey)
        else:
            world.addSphereGeometry(name, "universe", core.Sphere(solid.radius), pose, grey)
    tested = {frozenset((names[a], names[b])) for a, b in model.pairs}
    pairs = combinations(dict.fromkeys(names), 2)
    world.setCollisions([pair for pair in pairs if frozenset(pair) not in tested], False)
    return world


def solve_with_roboplan(scene: Scene, seconds: float) -> tuple[bool, float]:
    """Whether it solved the scene, and the time in its solver alone."""
    world = _world(scene)
    options = SimpleIkOptions(
        max_time=seconds,
        max_restarts=1_000_000,
        step_size=0.5,
        max_linear_error_norm=_ERROR,
        max_angular_error_norm=_ERROR,
    )
    solver, names, rest = SimpleIk(world, options), world.getJointNames(), scene.robot.complete()
    solver.setRngSeed(0)
    # It does best from the middle of the joints' ranges.
    ranges = np.array([(scene.robot.joints[n].lower, scene.robot.joints[n].upper) for n in names])
    start = core.JointConfiguration(names, ranges.clip(-math.tau, math.tau).mean(axis=1))
    poses = {t.link: t.pose @ np.linalg.inv(t.offset.pose) for t in scene.targets}
    goals = [
        core.CartesianConfiguration(scene.robot.root, link, np.asfortranarray(pose))
        for link, pose in poses.items()
    ]
    found, began = core.JointConfiguration(), time.perf_counter()
    succeeded = solver.solveIk(goals, start, found)
    used = time.perf_counter() - began
    if not succeeded:
        return False, used
    posture = rest | dict(zip(names, found.positions.tolist(), strict=True))
    return check_posture(scene, posture).solves(_TOLERANCE), used
