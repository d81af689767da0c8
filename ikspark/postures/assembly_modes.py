"""The assembly modes of a closed mechanism: the ways in which it fits together for given motors.

They are the solutions of its forward kinematics, where the postures of a target are those of its
inverse kinematics.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice, product

import numpy as np

from ikspark.conic.budget import Stopped
from ikspark.local.roots import distinct_roots, null_space
from ikspark.model.items import Posture
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array
from ikspark.postures.bars import barred_by
from ikspark.relaxation.parts import Part, parts_of
from ikspark.relaxation.problem import Problem

_MOST_MODES = 64  # the modes of independent loops multiply
_SAME_PLACE = 1e-4  # metres
_NUDGE = 1e-3  # along a self-motion, to see whether it moves any link


@dataclass(frozen=True)
class AssemblyModes:
    """What a search from many starts found. It proves nothing.

    Attributes:
        modes: Each posture within the joint limits, with the collision that bars it or "". They
            are in an order that holds still as the motors move.
        is_mobile: Whether links can still move with the motors held. Then there are no `modes`.
        is_cut: Whether there are more than are listed.
    """

    modes: tuple[tuple[Posture, str], ...]
    is_mobile: bool = False
    is_cut: bool = False


def has_assembly_modes(scene: Scene) -> bool:
    """Return whether some loop has joints that are known to be passive."""
    robot = scene.robot
    ways = (robot.joints_between(loop.link, loop.to_link) for loop in scene.all_closures)
    return any(not (joint.mimic or robot.is_motor(joint.name)) for way in ways for joint in way)


def asks_for_assembly(scene: Scene) -> bool:
    """Return whether the scene's postures are assembly modes: no goal, and every motor locked."""
    robot = scene.robot
    if scene.has_goal or not scene.locked:
        return False
    motors = {name for name, j in robot.movable.items() if robot.is_motor(name) and not j.mimic}
    return motors <= scene.locked.keys() and has_assembly_modes(scene)


def _with_motors_held(scene: Scene, posture: Posture) -> Scene:
    """Return the scene whose postures are the assembly modes for the motors' values in `posture`.

    It has no targets, and every joint is locked but the passive ones on loops.
    """
    robot, posture = scene.robot, scene.robot.complete(posture)
    ways = (robot.joints_between(loop.link, loop.to_link) for loop in scene.all_closures)
    on_loops = {joint.mimic.leader if joint.mimic else joint.name for way in ways for joint in way}
    held = {
        name: posture[name]
        for name, joint in robot.movable.items()
        if not joint.mimic and (robot.is_motor(name) or name not in on_loops)
    }
    return replace(scene, targets=(), contacts=(), locked=held | scene.locked, start=posture)


def assembly_modes(
    scene: Scene, posture: Posture, cancelled: Callable[[], bool] = lambda: False
) -> AssemblyModes:
    """Find the ways in which the loops close with the motors as they are in `posture`.

    Postures that differ only by the spin of a rod or a pin count as one.

    Raises:
        Stopped: `cancelled` said so.
    """

    def check() -> None:
        if cancelled():
            raise Stopped

    problem, choices = Problem(_with_motors_held(scene, posture)), []
    parts = [part for part in parts_of(problem) if part.conditions and part.bodies]
    for part in parts:
        roots = distinct_roots(part, np.random.default_rng(0), seeds=[problem.rest], check=check)
        if len(roots) and all(_is_mobile(part, q) for q in roots[:3]):
            return AssemblyModes((), is_mobile=True)
        distinct: list[tuple[Array, Array]] = []
        for q in roots:
            places = _places(part, q)
            if all(np.abs(places - other).max() > _SAME_PLACE for _, other in distinct):
                distinct.append((q, places))
        choices.append(distinct)
    found = list(islice(product(*choices), _MOST_MODES + 1))  # the first is the seed's own
    modes = []
    for chosen in sorted(found[:_MOST_MODES], key=lambda c: [x for _, p in c for x in p.round(3)]):
        check()
        q = problem.rest.copy()
        for part, (own, _) in zip(parts, chosen, strict=True):
            q[part.free] = own[part.free]
        modes.append((problem.mechanism.posture(q), barred_by(problem, q)))
    return AssemblyModes(tuple(modes), is_cut=len(found) > _MOST_MODES)


def _places(part: Part, q: Array) -> Array:
    """Return where the part's joints and the ends of its loops are, as one vector [m]."""
    poses = part.problem.mechanism.body_poses(q)
    ends = (poses[c.rows.bodies[0, 0]] @ c.rows.vectors[0, 0] for c in part.conditions)
    points = [end[:3] for end in ends if end[3]]
    return np.concatenate([*points, *poses[list(part.bodies), :3, 3]])


def _is_mobile(part: Part, q: Array) -> bool:
    shifts = (_places(part, q + _NUDGE * rate) - _places(part, q) for rate in null_space(part, q))
    return any(np.abs(shift).max() > _NUDGE * 1e-2 * part.size for shift in shifts)
