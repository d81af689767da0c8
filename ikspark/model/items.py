"""The things a scene is made of. Metres and radians; each checks itself when it is made."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, Self, get_args

import numpy as np

from ikspark import limits
from ikspark.errors import InputError, suggestion
from ikspark.model.transforms import (
    NO_TURN,
    ORIGIN,
    Array,
    Quat,
    Vec3,
    fixed_pose,
    quat_from_rotation,
    vec3,
)

Face = Literal["+x", "-x", "+y", "-y", "+z", "-z"]
Prop = Literal["none", "mug", "box"]
Move = Literal["straight", "joint"]
JointValue = float | Quat
Posture = dict[str, JointValue]


def finite_numbers(name: str, values: Iterable[float], count: int) -> tuple[float, ...]:
    """Return `count` finite floats, or raise an InputError that blames the key `name`."""
    try:
        numbers = tuple(float(value) for value in values)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"'{name}' must be {count} numbers, not {values!r}.") from None
    if len(numbers) != count:
        raise InputError(f"'{name}' must be {count} numbers, not {len(numbers)}.")
    for number in numbers:
        if not math.isfinite(number):
            word = "NaN" if math.isnan(number) else "infinity"
            raise InputError(f"'{name}' holds {word}; it must be finite.")
        if abs(number) > limits.METRES:
            most = f"{limits.METRES:,.0f}"
            raise InputError(f"'{name}' holds {number:,.15g}; the limit is {most} either way.")
    return numbers


def unit_numbers(name: str, values: Iterable[float], count: int) -> tuple[float, ...]:
    """Return `finite_numbers` scaled to unit length."""
    numbers = finite_numbers(name, values, count)
    length = math.hypot(*numbers)
    if length < 1e-9:
        raise InputError(f"'{name}' is zero, so it gives no direction.")
    # Leaving near-unit values alone makes saving and loading exact.
    return numbers if abs(length - 1) < 1e-12 else tuple(number / length for number in numbers)


def clean_posture(values: Posture) -> Posture:
    """Return a copy with plain floats, and unit quaternions for spherical joints."""
    cleaned: dict[str, Any] = {}
    given: dict[str, Any] = dict(values)
    for name, value in given.items():
        if type(value) is float and abs(value) <= limits.METRES:  # the usual case, made quick
            cleaned[name] = value
            continue
        scalar = np.ndim(value) == 0
        cleaned[name] = (
            finite_numbers(name, [value], 1)[0] if scalar else unit_numbers(name, value, 4)
        )
    return cleaned


class Item:
    """Base of the frozen dataclasses that appear in scene files."""

    __pydantic_config__: ClassVar[dict[str, str]] = {"extra": "forbid"}

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def _check_vector(self, name: str) -> None:
        self._set(name, finite_numbers(name, getattr(self, name), 3))

    def _check_positive(self, name: str) -> None:
        (value,) = finite_numbers(name, [getattr(self, name)], 1)
        if value <= 0:
            raise InputError(f"'{name}' must be positive, not {value:g}.")
        self._set(name, value)

    def _check_unit(self, name: str, count: int) -> None:
        if getattr(self, name) is not None:
            self._set(name, unit_numbers(name, getattr(self, name), count))

    def _check_choice(self, name: str, choices: object) -> None:
        value = getattr(self, name)
        if value not in get_args(choices):
            hint = suggestion(str(value), get_args(choices))
            raise InputError(f"'{name}' cannot be '{value}'. {hint}")


@dataclass(frozen=True)
class Frame(Item):
    """A pose: of a tool or a loop's end in a link's frame, or of a robot's base in the world.

    Args:
        position: Its origin [m].
        quat_xyzw: Its orientation, as a quaternion x y z w. It is normalised.

    Raises:
        InputError: A number is not finite, or the quaternion is zero.
    """

    position: Vec3 = ORIGIN
    quat_xyzw: Quat = NO_TURN

    def __post_init__(self) -> None:
        self._check_vector("position")
        self._check_unit("quat_xyzw", 4)

    @classmethod
    def of(cls, pose: Array) -> Self:
        """The frame of a (4, 4) homogeneous transform."""
        return cls(vec3(pose[:3, 3]), quat_from_rotation(pose[:3, :3]))

    @property
    def pose(self) -> Array:
        """The frame as a read-only (4, 4) homogeneous transform."""
        return fixed_pose(self.position, self.quat_xyzw)


@dataclass(frozen=True)
class Waypoint(Item):
    """A pose that a tool passes through on the way to its target.

    Args:
        position: Where the tool frame's origin must be, in the world [m].
        quat_xyzw: Its orientation in the world, as a quaternion x y z w. None leaves it free.
        name: What messages, exports and the window call it.
        move: How the tool gets here: along a "straight" line, or as the joints take it when they
            move in a straight line in "joint" space.

    Raises:
        InputError: A number is not finite, the quaternion is zero, or the move is unknown.
    """

    position: Vec3
    quat_xyzw: Quat | None = None
    name: str = ""
    move: Move = "straight"

    def __post_init__(self) -> None:
        self._check_vector("position")
        self._check_unit("quat_xyzw", 4)
        self._check_choice("move", Move)


@dataclass(frozen=True)
class Tolerance(Item):
    """The largest error that still meets a target or closes a loop. None leaves the default.

    Args:
        position: The distance between the tool frame's origin and the target [m].
        rotation: The angle between their orientations, or with `axis` between those axes [rad].

    Raises:
        InputError: A value is not positive.
    """

    position: float | None = None
    rotation: float | None = None

    def __post_init__(self) -> None:
        for name in ("position", "rotation"):
            if getattr(self, name) is not None:
                self._check_positive(name)

    def as_distances(self, *, all_axes: bool) -> tuple[float, float]:
        """Return the bounds on |p - p*|, and on |R - R*|_F or on one axis's |R a - R* a|."""
        chord = 2 * math.sin(min(self.rotation or 0.0, math.pi) / 2)
        return self.position or 0.0, chord * (math.sqrt(2) if all_axes else 1)


@dataclass(frozen=True)
class Target(Item):
    """Where a tool frame on a link must be. A scene's targets must all be met at the same time.

    Args:
        link: The name of the link that carries the tool.
        position: Where the tool frame's origin must be, in the world [m].
        quat_xyzw: Its orientation in the world, as a quaternion x y z w. None leaves it free.
        offset: The tool frame, in the link's frame.
        axis: A direction in the tool frame. If it is given, only that axis must point as
            `quat_xyzw` says, and the tool may roll about it.
        path: Poses to pass through first. With a path, the answer is a motion.
        prop: Something that the window draws in the tool: "none", "mug" or "box". The solver
            ignores it; see `Attached` for a thing that collides.
        tolerance: The largest error that still meets the target. With a path, it also bounds how
            far the tool may stray from its straight moves.
        name: With a path, what the target is called as the last waypoint.
        move: With a path, how the tool gets here from the waypoint before; see `Waypoint`.

    Raises:
        InputError: A number is not finite, a direction is zero, or `axis` has no `quat_xyzw`.
    """

    link: str
    position: Vec3
    quat_xyzw: Quat | None = None
    offset: Frame = Frame()
    axis: Vec3 | None = None
    path: tuple[Waypoint, ...] = ()
    prop: Prop = "none"
    tolerance: Tolerance = Tolerance()
    name: str = ""
    move: Move = "straight"

    def __post_init__(self) -> None:
        self._check_choice("move", Move)
        self._check_vector("position")
        self._check_unit("quat_xyzw", 4)
        self._check_unit("axis", 3)
        self._check_choice("prop", Prop)
        self._set("path", tuple(self.path))
        if self.axis is not None and self.quat_xyzw is None:
            raise InputError("'axis' needs a 'quat_xyzw' to say where that axis points.")
        if len(self.path) > limits.WAYPOINTS:
            raise InputError(f"'path' is over the limit of {limits.WAYPOINTS} waypoints.")

    @property
    def pose(self) -> Array:
        """The target as a read-only (4, 4) transform in the world; unturned if it has no
        orientation.
        """
        return fixed_pose(self.position, self.quat_xyzw or NO_TURN)

    @property
    def stops(self) -> tuple[Waypoint, ...]:
        """Its path, and then the target itself as the last waypoint."""
        return (*self.path, Waypoint(self.position, self.quat_xyzw, self.name, self.move))

    def at_waypoint(self, index: int) -> "Target":
        """Return the target that asks for one waypoint, or past the path's end for its own pose."""
        return self.ending_at(self.path[index] if index < len(self.path) else self)

    def ending_at(self, stop: "Waypoint | Target", path: Iterable[Waypoint] = ()) -> "Target":
        """Return the target with the pose, name and move of `stop`, reached through `path`."""
        return replace(
            self,
            position=stop.position,
            quat_xyzw=stop.quat_xyzw,
            axis=self.axis if stop.quat_xyzw else None,
            path=tuple(path),
            name=stop.name,
            move=stop.move,
        )

    @property
    def is_full_pose(self) -> bool:
        """Whether it fixes all six degrees of freedom of its link."""
        return self.quat_xyzw is not None and self.axis is None

    @property
    def allowances(self) -> tuple[float, float]:
        """The tolerance as bounds on |p - p*| and on |R - R*|_F (with `axis`, |R a - R* a|)."""
        return self.tolerance.as_distances(all_axes=self.axis is None)


ClosureKind = Literal["rigid", "hinge", "ball"]
# The gap that a loop may keep when it gives no tolerance, in metres and radians. Exporters write
# six digits, so the numbers of a planar or spherical linkage close it only to about a micrometre.
LOOP_ROUNDING = 1e-5, 5e-5


@dataclass(frozen=True)
class Closure(Item):
    """A closed kinematic loop, which a URDF's tree cannot express.

    Args:
        kind: "rigid" makes two frames coincide. "hinge" makes their origins and their z axes
            coincide, as a revolute joint does. "ball" makes only their origins coincide, as a
            spherical joint does.
        link: The name of the link that carries the first frame.
        to_link: The name of the link that carries the second.
        offset: The first frame, in the frame of `link`.
        to_offset: The second frame, in the frame of `to_link`.
        tolerance: The play of the joint: how far apart the frames may be. Without it the loop is
            closed as nearly as its numbers allow, which must be within 1e-5 m and 5e-5 rad.

    Raises:
        InputError: The kind is unknown.
    """

    kind: ClosureKind
    link: str
    to_link: str
    offset: Frame = Frame()
    to_offset: Frame = Frame()
    tolerance: Tolerance = Tolerance()

    def __post_init__(self) -> None:
        self._check_choice("kind", ClosureKind)

    @property
    def axes(self) -> Array:
        """The axes (k, 3) of the two frames that must coincide: all, z alone, or none."""
        return np.eye(3)[{"rigid": 0, "hinge": 2, "ball": 3}[self.kind] :]

    @property
    def allowances(self) -> tuple[float, float]:
        """The tolerance as bounds on |p - p'| and on the Frobenius distance between the `axes`."""
        return self.tolerance.as_distances(all_axes=self.kind == "rigid")


@dataclass(frozen=True)
class Sphere(Item):
    """A collision sphere: a part of the robot, fixed to a link. For an obstacle, see `Ball`.

    Args:
        link: The name of the link that carries it.
        center: Its centre, in the link's frame [m].
        radius: Its radius [m].
        self_only: Whether it counts for self-collision only, and ignores obstacles and regions.

    Raises:
        InputError: A number is not finite, or the radius is not positive.
    """

    link: str
    center: Vec3
    radius: float
    self_only: bool = False

    def __post_init__(self) -> None:
        self._check_vector("center")
        self._set("radius", finite_numbers("radius", [self.radius], 1)[0])
        if self.radius <= 0:
            raise InputError(f"'radius' on '{self.link}' must be positive, not {self.radius:g}.")


@dataclass(frozen=True)
class Contact(Item):
    """A demand that a point of a link lie anywhere on one face of a box, such as a fingertip.

    To let two things touch without demanding it, see `Scene.allowed_contacts`.

    Args:
        link: The name of the link that carries the point.
        obstacle: The box's place in the scene's obstacles, counted from 0.
        face: "+x", "-x", "+y", "-y", "+z" or "-z": the face's outward normal, in the box's frame.
        point: The point, in the link's frame [m].
        standoff: How far above the face the point must be [m].

    Raises:
        InputError: The face is unknown, or a number is not finite.
    """

    link: str
    obstacle: int
    face: Face
    point: Vec3 = ORIGIN
    standoff: float = 0.0

    def __post_init__(self) -> None:
        self._check_choice("face", Face)
        self._check_vector("point")
        self._set("standoff", finite_numbers("standoff", [self.standoff], 1)[0])

    @property
    def face_axis(self) -> int:
        """0, 1 or 2: the axis of the box along which the face's normal lies."""
        return "xyz".index(self.face[1])

    @property
    def face_sign(self) -> float:
        """1 if the face's outward normal points along that axis, else -1."""
        return 1.0 if self.face[0] == "+" else -1.0


@dataclass(frozen=True)
class KeptPosture(Item):
    """A named posture.

    Attributes:
        status: Its verdict when it was kept, or "posed" if it was set by hand. Checked again, it
            may be "invalid" (it breaks a constraint) or "displaced" (off its taught pose).
        targets: The taught poses: where the tools were, in the world.
        base: Where the robot stood. None for a posture that is only joint values, as an SRDF's is.
    """

    name: str
    joints: Posture
    status: Literal["solved", "closest", "posed", "invalid", "displaced"] = "posed"
    targets: tuple[Target, ...] = ()
    base: Frame | None = None

    def __post_init__(self) -> None:
        self._set("joints", clean_posture(self.joints))


@dataclass(frozen=True)
class Camera(Item):
    """The window's viewpoint: its `position` and `focus` in the world [m], and `up`."""

    position: Vec3
    focus: Vec3
    up: Vec3 = (0.0, 0.0, 1.0)

    def __post_init__(self) -> None:
        self._check_vector("position")
        self._check_vector("focus")
        self._check_unit("up", 3)


@dataclass(frozen=True)
class HandIn(Item):
    """Whose work a scene is, and on which exercise of which lesson."""

    student: str
    lesson: str
    exercise: str
    solution_shown: bool = False
