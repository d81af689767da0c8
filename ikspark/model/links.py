"""What a robot is made of: links with their shapes, and joints with their limits."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Literal, cast

import numpy as np

from ikspark.model.items import (
    JointValue,
    Posture,
)
from ikspark.model.transforms import NO_TURN, Array, pose_matrix, rotation_from_quat

JointKind = Literal["fixed", "revolute", "prismatic", "spherical"]
Range = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Shape:
    """Geometry on a link.

    `size` is (x, y, z) for a box, (radius,) for a sphere, (radius, length) for a cylinder or
    capsule, and the scale for a mesh. A `stretch` shape is scaled along the link's z axis by
    the value of the link's prismatic joint, which draws a telescoping rod. A mesh is read from
    `mesh_file`, unless it holds its own `triangles`: vertices (v, 3) and faces (f, 3).
    """

    kind: Literal["box", "sphere", "cylinder", "capsule", "mesh"]
    origin: Array
    size: tuple[float, ...]
    mesh_name: str = ""
    mesh_file: Path | None = None
    color: tuple[float, ...] | None = None
    stretch: bool = False
    triangles: tuple[Array, Array] | None = field(default=None, repr=False)

    @property
    def is_missing(self) -> bool:
        """Whether it is a mesh whose file was not found."""
        return self.kind == "mesh" and self.mesh_file is None and self.triangles is None


@dataclass(frozen=True, eq=False)
class Link:
    """A rigid part of the robot: the shapes that are drawn, and those that collide."""

    name: str
    visuals: tuple[Shape, ...] = ()
    collisions: tuple[Shape, ...] = ()

    @property
    def drawn(self) -> tuple[Shape, ...]:
        """Its visual shapes, less the fully transparent ones, which are markers."""
        return tuple(shape for shape in self.visuals if shape.color is None or shape.color[3] > 0)


@dataclass(frozen=True)
class Mimic:
    """How a joint follows its leader: value = multiplier * leader + offset."""

    leader: str
    multiplier: float = 1.0
    offset: float = 0.0


@dataclass(frozen=True)
class StatedLimits:
    """The position limits [rad or m] that a robot's files state for a joint, by their source.

    Attributes:
        written: The URDF's <limit>.
        hard: The same, or what a MoveIt package's joint_limits.yaml puts in its place.
        soft: The same, narrowed by the URDF's <safety_controller>.
        drive: What <ros2_control> lets the joint be sent to, and its mimic joints can follow.
    """

    written: Range
    hard: Range
    soft: Range
    drive: Range = (-math.inf, math.inf)

    def in_force(self, *, soft: bool = True) -> Range:
        """Return the limits to keep, with or without the safety controller's."""
        lower, upper = self.soft if soft else self.hard
        return min(max(lower, self.drive[0]), upper), max(min(upper, self.drive[1]), lower)


@dataclass(frozen=True, eq=False)
class Joint:
    """A joint of the tree. A continuous joint is a revolute one with infinite limits.

    Attributes:
        origin: The joint's frame in the parent link's frame, (4, 4).
        axis: A unit vector in the joint's frame.
        lower, upper: The limits in force [rad or m].
        stated: Where they come from, if the robot's files give more than a <limit>.
        velocity, acceleration, deceleration: Its greatest rates, per second and per second squared,
            if known. Each is positive.
        part_of: The planar or floating joint of the file that this one helps to make up.
    """

    name: str
    kind: JointKind
    parent: str
    child: str
    origin: Array
    axis: Array
    lower: float = -math.inf
    upper: float = math.inf
    velocity: float | None = None
    mimic: Mimic | None = None
    part_of: str = ""
    stated: StatedLimits | None = None
    acceleration: float | None = None
    deceleration: float | None = None

    @property
    def stated_limits(self) -> StatedLimits:
        """`stated`, or else its one pair of limits in the same form."""
        ends = self.lower, self.upper
        return self.stated or StatedLimits(ends, ends, ends)

    def was_within_limits(self, value: float, slack: float = 0.0) -> bool:
        """Whether the URDF's <limit> alone allows the value, whatever has narrowed it since."""
        lower, upper = self.stated_limits.written
        return lower - slack <= value <= upper + slack

    def restated(self, **sources: Range) -> "Joint":
        """Return the joint with some fields of its `stated_limits` replaced, and put in force."""
        stated = replace(self.stated_limits, **sources)
        lower, upper = stated.in_force()
        return replace(self, lower=lower, upper=upper, stated=stated)

    @cached_property
    def rest_value(self) -> JointValue:
        """Its value when none is given: zero, or the limit that is nearest to it."""
        return NO_TURN if self.kind == "spherical" else min(max(0.0, self.lower), self.upper)

    def motion(self, value: JointValue) -> Array:
        """The child's pose in the joint's frame."""
        if isinstance(value, tuple | list):
            return pose_matrix(rotation=rotation_from_quat(value))
        if self.kind == "prismatic":
            return pose_matrix(self.axis * value)
        (x, y, z), sine, cosine = self.axis.tolist(), math.sin(value), math.cos(value)
        a, b, c = x * (1 - cosine), y * (1 - cosine), z * (1 - cosine)
        rows = (  # Rodrigues' formula
            *(a * x + cosine, a * y - z * sine, a * z + y * sine, 0.0),
            *(b * x + z * sine, b * y + cosine, b * z - x * sine, 0.0),
            *(c * x - y * sine, c * y + x * sine, c * z + cosine, 0.0),
            *(0.0, 0.0, 0.0, 1.0),
        )
        return np.array(rows).reshape(4, 4)


@dataclass(frozen=True)
class TendonLimit:
    """A range for a sum of joint values, as an MJCF's fixed tendon has.

    Attributes:
        terms: The sum, as pairs of a joint's name and its coefficient.
    """

    name: str
    terms: tuple[tuple[str, float], ...]
    lower: float
    upper: float

    def holds(self, posture: Posture) -> bool:
        """Return whether the sum is within the range at a posture."""
        length = sum(factor * cast(float, posture[joint]) for joint, factor in self.terms)
        return self.lower - 1e-9 <= length <= self.upper + 1e-9
