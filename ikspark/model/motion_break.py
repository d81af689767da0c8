"""Where and why a motion could not go on."""

from dataclasses import dataclass
from typing import Literal

from ikspark.model.items import Posture
from ikspark.model.transforms import Vec3

BreakCause = Literal[
    "collision", "limit", "singularity", "reach", "configuration", "undriven", "start", "unknown"
]


@dataclass(frozen=True)
class MotionBreak:
    """What stopped the attempt that got furthest. It is a diagnosis, not a proof.

    Attributes:
        cause: The kind of thing that was in the way.
        text: The same in words, naming the obstacle or the joint.
        waypoint: The waypoint that was not reached, from 0; the target comes last.
        position: Where the first tool that has a path stopped, in metres in the world frame.
        other_start: If the scene gives a `start`: another posture with the same tool poses,
            from which the whole path was followed. None if none was found.
    """

    cause: BreakCause
    text: str
    waypoint: int
    position: Vec3
    other_start: Posture | None = None
