"""A robot's scale, by which tolerances and thresholds in metres are set."""

import math
from functools import lru_cache

from ikspark.model.robot import Robot

_ORDINARY = 0.15, 4.0  # metres: the lengths of robots for which a metre is the unit
_LEAST_UNIT = 0.01  # below it, a proof's slack would be under the tolerance of method auto


@lru_cache(maxsize=32)
def chain_length(robot: Robot) -> float:
    """Return the length in metres of the longest chain, from its first movable joint outwards."""
    lengths: dict[str, float] = {}
    for joint in robot.joints.values():
        if joint.parent in lengths:
            lengths[joint.child] = lengths[joint.parent] + math.hypot(*joint.origin[:3, 3])
        elif joint.kind != "fixed":
            lengths[joint.child] = 0.0
        if joint.kind == "prismatic" and math.isfinite(joint.upper - joint.lower):
            lengths[joint.child] += max(-joint.lower, joint.upper)
    return max(lengths.values(), default=0.0) or 1.0


def length_unit(robot: Robot) -> float:
    """Return the metres that count as one radian: 1 for an ordinary robot, else its length."""
    length = chain_length(robot)
    return 1.0 if _ORDINARY[0] <= length <= _ORDINARY[1] else max(length, _LEAST_UNIT)


def length_tolerance(robot: Robot, tolerance: float) -> float:
    """Return a tolerance as metres: less for a small robot, and never more for a large one."""
    return tolerance * min(length_unit(robot), 1.0)
