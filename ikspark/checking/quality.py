"""How good a posture is: its distance from the joint limits, and from a singularity."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ikspark.model.items import LOOP_ROUNDING, Closure, Frame, Posture
from ikspark.model.mechanism import Mechanism, mechanism_of
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, Vec3, cross

_NEARLY_SINGULAR = 0.1  # of the typical posture's ratio of least to greatest singular value
_ZERO = 1e-9  # a singular value that is only rounding
_TYPICAL_POSTURES = 16


@dataclass(frozen=True)
class LimitMargin:
    """The distance of `joint` from its nearer limit: metres if it is prismatic, else radians."""

    joint: str
    distance: float
    is_prismatic: bool


@dataclass(frozen=True, eq=False)
class Dexterity:
    """How freely one target's tool can move.

    `manipulability` is Yoshikawa's sqrt(det(J J')), where J maps joint rates to the velocities
    that the target constrains. Directions in which the tool can never move, such as out of a
    planar arm's plane, are left out. The columns of `semi_axes` (3, 3) span the ellipsoid of the
    tool's linear velocities for joint rates of length 1, about `centre` (3,), in the world.
    """

    manipulability: float
    is_nearly_singular: bool
    centre: Array
    semi_axes: Array


@dataclass(frozen=True)
class _Task:
    """What a target constrains, wherever it stands."""

    link: str
    offset: Frame
    has_orientation: bool
    axis: Vec3 | None


def working_coordinates(scene: Scene, mechanism: Mechanism) -> Array:
    """The coordinates of q that move a target, a closed loop or a contact. An idle gripper that
    rests on its stop says nothing about the arm.
    """
    links = scene.constrained_links
    return _coordinates_moving(mechanism, tuple(links))


@lru_cache(maxsize=32)
def _coordinates_moving(mechanism: Mechanism, links: tuple[str, ...]) -> Array:
    bodies = mechanism.with_ancestors(mechanism.frames[link][0] for link in links)
    return np.array(sorted({k for b in bodies for k in mechanism.bodies[b].coordinates}), int)


def limit_margin(scene: Scene, posture: Posture) -> LimitMargin | None:
    """Of the working joint that is nearest a limit; None if none of them has one."""
    mechanism = mechanism_of(scene.robot, scene.locked)
    working, least = set(working_coordinates(scene, mechanism).tolist()), None
    for name, coordinate in mechanism.drivers.items():
        joint, value = scene.robot.joints[name], posture[name]
        if coordinate in working and not isinstance(value, tuple):
            distance = max(min(value - joint.lower, joint.upper - value), 0.0)
            if distance < (least.distance if least else math.inf):
                least = LimitMargin(name, distance, joint.kind == "prismatic")
    return least


def dexterities(scene: Scene, posture: Posture) -> list[Dexterity]:
    """One for each target."""
    mechanism = mechanism_of(scene.robot, scene.locked)
    return dexterities_at(scene, mechanism, mechanism.vector(posture))


def dexterities_at(scene: Scene, mechanism: Mechanism, q: Array) -> list[Dexterity]:
    found = []
    for target in scene.targets:
        task = _Task(target.link, target.offset, target.quat_xyzw is not None, target.axis)
        rank, length, typical = _typical(mechanism, task, scene.all_closures)
        centre, jacobian = _task_jacobian(mechanism, task, scene.all_closures, q)
        values = np.linalg.svd(jacobian, compute_uv=False)[:rank]
        squares, directions = np.linalg.eigh(jacobian[:3] @ jacobian[:3].T)
        found.append(
            Dexterity(
                float(values.prod()) if rank else 0.0,
                _isotropy(jacobian, rank, length) < _NEARLY_SINGULAR * typical,
                centre,
                directions * np.sqrt(squares.clip(0)),
            )
        )
    return found


def _isotropy(jacobian: Array, rank: int, length: float) -> float:
    """The least singular value over the greatest, with lengths in units of `length`."""
    scaled = np.vstack([jacobian[:3] / length, jacobian[3:]])
    values = np.linalg.svd(scaled, compute_uv=False)[:rank]
    return float(values[-1] / values[0]) if len(values) and values[0] > 0 else 0.0


@lru_cache(maxsize=32)
def _typical(
    mechanism: Mechanism, task: _Task, loops: tuple[Closure, ...]
) -> tuple[int, float, float]:
    """Over random postures: J's rank, the tool's lever in metres, and the median isotropy."""
    rng = np.random.default_rng(0)
    jacobians = [
        _task_jacobian(mechanism, task, loops, mechanism.random_vector(rng))[1]
        for _ in range(_TYPICAL_POSTURES)
    ]
    rank = max(int((np.linalg.svd(j, compute_uv=False) > _ZERO).sum()) for j in jacobians)
    length = max(float(np.median([np.linalg.norm(j[:3]) for j in jacobians])), _ZERO)
    return rank, length, float(np.median([_isotropy(j, rank, length) for j in jacobians]))


def _task_jacobian(
    mechanism: Mechanism, task: _Task, loops: tuple[Closure, ...], q: Array
) -> tuple[Array, Array]:
    """The tool's position, and J (3 or 6, n) on the joint rates that keep the loops closed."""
    poses = mechanism.body_poses(q)
    twists = mechanism.twists(q, poses)

    def of_frame(link: str, offset: Frame) -> tuple[Array, Array]:
        body, frame = mechanism.frames[link]
        pose = poses[body] @ frame @ offset.pose
        linear = cross(twists[:, :3], pose[:3, 3]) + twists[:, 3:]
        columns = np.hstack([linear, twists[:, :3]]).T * mechanism.column_moves[body]
        return pose, columns @ mechanism.column_rates

    tool, jacobian = of_frame(task.link, task.offset)
    if not task.has_orientation:
        jacobian = jacobian[:3]
    elif task.axis is not None:  # turning about the free axis is no part of the task
        axis = tool[:3, :3] @ task.axis
        jacobian[3:] -= np.outer(axis, axis @ jacobian[3:])
    if loops and len(q):
        rows = []
        for loop in loops:
            pose, rates = of_frame(loop.link, loop.offset)
            opening = rates - of_frame(loop.to_link, loop.to_offset)[1]
            barred_turns = pose[:3, : {"rigid": 3, "hinge": 2, "ball": 0}[loop.kind]].T
            rows += [opening[:3], barred_turns @ opening[3:]]
        closing = np.vstack(rows)
        jacobian = jacobian - jacobian @ np.linalg.pinv(closing, LOOP_ROUNDING[1]) @ closing
    return tool[:3, 3], jacobian
