"""From a point of the relaxation to joint values."""

import math
from typing import NamedTuple

import numpy as np

from ikspark.model.mechanism import Mechanism
from ikspark.model.transforms import (
    Array,
    nearest_rotation,
    quat_from_rotation,
    rotation_about,
    rotvec_from_quat,
)
from ikspark.relaxation.lift import Lift


class JointRanges(NamedTuple):
    """The lifted bodies of a mechanism, and the limits of its coordinates."""

    mechanism: Mechanism
    bodies: tuple[int, ...]
    lower: Array
    upper: Array


def round_point(lift: Lift, x: Array, relaxed: Array, reference: Array) -> Array:
    """Round a point x of a lift, whose bodies have the `relaxed` poses, to a rigid posture."""
    sliders = {body: float(value.at(x)) for body, value in lift.extensions.items()}
    ranges = JointRanges(lift.mechanism, lift.bodies, lift.lower, lift.upper)
    return round_to_posture(ranges, relaxed, sliders, reference)


def round_to_posture(
    ranges: JointRanges, relaxed: Array, sliders: dict[int, float], reference: Array
) -> Array:
    """Return the q whose links, from the base outwards, each turn most like their `relaxed` pose.

    Exact at rank 1. Angles are unwrapped nearest `reference`, which also supplies the
    coordinates that are not lifted.
    """
    q = reference.copy()
    rotations = {0: np.eye(3)}
    settled: dict[int, bool] = {}
    for index in ranges.bodies:
        body = ranges.mechanism.bodies[index]
        frame = rotations[body.parent].dot(body.origin[:3, :3])
        wanted = frame.T.dot(relaxed[index, :3, :3])
        if body.is_spherical:
            turn = nearest_rotation(wanted)
            q[body.coordinates] = rotvec_from_quat(quat_from_rotation(turn))
            rotations[index] = frame.dot(turn)
            continue
        slides, k = body.joint.kind == "prismatic", body.coordinate
        low, high = body.value_range(ranges.lower, ranges.upper)
        if slides:
            value = min(max(sliders[index], low), high)
        else:
            near = body.multiplier * q[k] + body.offset
            value = _unwrap(_best_angle(wanted, body.joint.axis), low, high, near)
        if k not in settled or (slides and not settled[k]):  # a screw's nut counts its turns
            settled[k] = slides
            q[k] = min(
                max((value - body.offset) / body.multiplier, ranges.lower[k]), ranges.upper[k]
            )
        rotations[index] = frame if slides else frame.dot(rotation_about(body.joint.axis, value))
    return q


def _best_angle(matrix: Array, axis: Array) -> float:
    """Return the angle that maximises <Rot(axis, angle), matrix>."""
    (a, b, c), (d, e, f), (g, h, i) = matrix.tolist()
    x, y, z = axis.tolist()
    along = x * (a * x + b * y + c * z) + y * (d * x + e * y + f * z) + z * (g * x + h * y + i * z)
    return math.atan2(x * (h - f) + y * (c - g) + z * (d - b), a + e + i - along)


def _unwrap(angle: float, low: float, high: float, near: float) -> float:
    """Return the turn of `angle` inside [low, high] nearest `near`, or else the nearest limit."""
    angle += math.tau * round((near - angle) / math.tau)
    if low <= angle <= high:
        return angle
    turns = (angle, angle - math.tau, angle + math.tau)
    # Overshooting a limit by rounding error is no reason to go a whole turn round.
    best = min(turns, key=lambda turn: max(low - turn, turn - high, 1e-5))
    return min(max(best, low), high)
