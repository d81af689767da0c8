"""Whether the straight joint move between two postures collides on the way.

By conservative advancement: a pair that is d apart, and closes by at most s over the whole move,
needs no further look for d / s of it.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ikspark.checking.collisions import worst_collision
from ikspark.geometry.collision_model import CollisionModel, collision_model
from ikspark.geometry.exact.placed_solids import Piece
from ikspark.model.items import JointValue, Posture
from ikspark.model.mechanism import mechanism_of
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, angle_between, apply, rotation_from_quat, slerp

GRAZING = 1e-4  # metres of overlap that may pass unseen between two looks
_NEVER_ZERO = 1e-300  # added to speeds, which are divided by
_ROOMY = 10 * GRAZING  # with less room by its bounds, a pair is measured exactly


def posture_between(first: Posture, second: Posture, fraction: float) -> Posture:
    """Return the posture that fraction along the straight move. A spherical joint takes the
    shortest way.
    """
    between: dict[str, Any] = {}
    for name, start in first.items():
        end: Any = second[name]
        between[name] = (
            slerp(start, end, fraction)
            if isinstance(start, tuple)
            else start + fraction * (end - start)
        )
    return between


def joint_travel(before: JointValue, after: JointValue) -> float:
    """Return the radians or metres between two values of one joint."""
    if isinstance(before, tuple) and isinstance(after, tuple):
        return angle_between(rotation_from_quat(before), rotation_from_quat(after))
    return float(np.abs(np.subtract(after, before)))


def first_collision(scene: Scene, first: Posture, second: Posture) -> Posture | None:
    """Return a posture that collides on the straight joint move between two complete postures."""
    model = collision_model(scene)
    return _spheres_on_the_way(scene, model, first, second) or _shapes_on_the_way(
        scene, model, first, second
    )


def collision_on_the_way(scene: Scene, first: Posture, second: Posture) -> str:
    """Say what the straight joint move between two complete postures hits, or return ""."""
    posture = first_collision(scene, first, second)
    return "" if posture is None else collision_in_words(scene, posture)


def collision_in_words(scene: Scene, posture: Posture) -> str:
    """Say what collides in a posture that `first_collision` has given."""
    worst = worst_collision(scene, posture, scene.robot.link_poses(posture))
    return worst[1] if worst else "the robot grazes something"


def _sweeps(
    robot: Robot, things: list[tuple[str | None, float]], first: Posture, second: Posture
) -> Array:
    """Return (things, joints): the most that each joint moves each thing.

    A thing is given as a link, and how far it reaches from that link's origin.
    """
    columns = {name: column for column, name in enumerate(robot.movable)}
    sweeps = np.zeros((len(things), len(columns)))
    for row, (link, lever) in zip(sweeps, things, strict=True):
        for joint in reversed(robot.chain(link) if link else []):
            if joint.kind != "fixed":
                moved = joint_travel(first[joint.name], second[joint.name])
                row[columns[joint.name]] = moved if joint.kind == "prismatic" else moved * lever
            if joint.kind == "prismatic":
                lever += np.abs([first[joint.name], second[joint.name]]).max()
            lever += math.hypot(*joint.origin[:3, 3])
    return sweeps


def _closing(sweeps: Array, pairs: Array) -> Array:
    """Return the most that each pair can close. A joint that carries both changes nothing."""
    one, other = sweeps[pairs[:, 0]], sweeps[pairs[:, 1]]
    return np.where((one == 0) | (other == 0), one + other, 0).sum(axis=1) + _NEVER_ZERO


def _spheres_on_the_way(
    scene: Scene, model: CollisionModel, first: Posture, second: Posture
) -> Posture | None:
    mechanism = mechanism_of(scene.robot)
    surroundings = model.surroundings(mechanism, model.spheres)
    if surroundings.is_empty:
        return None
    things: list[tuple[str | None, float]] = [
        (s.link, math.hypot(*s.center)) for s in model.spheres
    ]
    sweeps = _sweeps(scene.robot, things, first, second)
    speeds = np.append(sweeps.sum(axis=1) + _NEVER_ZERO, _closing(sweeps, surroundings.pairs))
    alone, fraction = replace(surroundings, pairs=surroundings.pairs[:0]), 0.0
    while fraction < 1:
        posture = posture_between(first, second, fraction)
        centres = surroundings.spheres.centres(mechanism.body_poses(mechanism.vector(posture)))
        gaps = np.append(alone.sphere_gaps(centres), surroundings.pair_gaps(centres))
        if gaps.min() < -GRAZING:
            return posture
        fraction += ((gaps + 2 * GRAZING) / speeds).min()
    return None


def _shapes_on_the_way(
    scene: Scene, model: CollisionModel, first: Posture, second: Posture
) -> Posture | None:
    if not len(model.pairs):
        return None
    ends = zip(model.at_posture(first).pieces, model.at_posture(second).pieces, strict=True)
    things = [(pair[0].link, max(map(_lever, pair))) for pair in ends]
    speeds = _closing(_sweeps(scene.robot, things, first, second), model.pairs)
    clear_until = np.zeros(len(speeds))
    while (fraction := clear_until.min()) < 1:
        placed = model.at_posture(posture := posture_between(first, second, fraction))
        room = placed.least_gaps(model.pairs) - model.margins
        clear_until = np.maximum(clear_until, fraction + np.where(room > _ROOMY, room / speeds, 0))
        due = np.flatnonzero(clear_until <= fraction)
        if next(placed.too_near(model.pairs[due], model.margins[due]), None) is not None:
            return posture
        room = (
            np.array([placed.gap(*pair) for pair in model.pairs[due].tolist()]) - model.margins[due]
        )
        clear_until[due] = fraction + (room.clip(0) + GRAZING) / speeds[due]
    return None


def _lever(piece: Piece) -> float:
    return math.hypot(*apply(piece.origin, piece.solid.middle)) + piece.solid.radius
