"""Opening scene files of version 1, whose defaults were not those of version 2."""

from typing import Any

from ikspark import limits
from ikspark.model.items import Posture
from ikspark.model.links import Range
from ikspark.model.robot import Robot


def upgraded(data: dict[str, Any]) -> dict[str, Any]:
    """Write out the `collision` that a file of version 1 implied by listing spheres or regions."""
    if data.get("collision") is not None:
        return data
    lists_spheres = data.get("version") == 1 and (data.get("spheres") or data.get("regions"))
    return data | {"collision": "spheres" if lists_spheres else "shapes"}


def limits_for_old_locks(robot: Robot, locked: Posture) -> dict[str, Range]:
    """Return limits that reach the locks which lie between a joint's soft and hard limits.

    Version 1 did not apply soft limits, so such a lock was valid, and the scene must still open.
    """
    return {
        name: (
            max(min(joint.lower, value), -limits.METRES),
            min(max(joint.upper, value), limits.METRES),
        )
        for name, value in locked.items()
        if (joint := robot.movable.get(name)) and not isinstance(value, tuple) and not joint.mimic
        if joint.was_within_limits(value) and not joint.lower <= value <= joint.upper
    }
