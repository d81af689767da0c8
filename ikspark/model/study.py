"""A study: many poses for one target, each to be given a verdict. Metres, in the world frame."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from ikspark.errors import InputError
from ikspark.model.items import Item, Target, finite_numbers, unit_numbers
from ikspark.model.transforms import (
    NO_TURN,
    Array,
    Quat,
    Vec3,
    apply,
    fixed_pose,
    quat_from_rotation,
    turn_onto,
)

MOST_POSES = 1_000_000
Orientation = Literal["own", "target", "any"]
SurfaceSide = Literal["all", "top", "sides"]
_UP = np.array([0.0, 0.0, 1.0])
_POSITION, _WITH_APPROACH, _WITH_QUATERNION = 3, 6, 7  # lengths of a row of `Table.poses`


class StudyPose(NamedTuple):
    """One pose of a study.

    Attributes:
        name: What the table or the layout calls it.
        position: Where the tool must be, in metres in the world frame.
        quat_xyzw: The tool's orientation in the world frame, if the pose has one.
        approach: Otherwise the unit vector that the tool must point along, if the pose has one.
        notes: Its cells in the table's other columns, which are carried along as text.
    """

    name: str
    position: Vec3
    quat_xyzw: Quat | None = None
    approach: Vec3 | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Table(Item):
    """Poses listed one by one.

    Attributes:
        names: A name for each pose.
        poses: For each, x y z in metres in the world frame. A quaternion x y z w may follow, or
            three numbers for the direction in which the tool points.
        columns: The titles of other columns that are carried along.
        notes: For each pose, its text in those columns.
    """

    names: tuple[str, ...] = field(repr=False)
    poses: tuple[tuple[float, ...], ...] = field(repr=False)
    columns: tuple[str, ...] = ()
    notes: tuple[tuple[str, ...], ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        self._set("names", tuple(self.names))
        self._set("columns", tuple(self.columns))
        self._set("notes", tuple(map(tuple, self.notes)))
        self._set("poses", tuple(_checked_row(k, row) for k, row in enumerate(self.poses)))
        if not self.poses or len(self.names) != len(self.poses):
            raise InputError("a table needs at least one pose, and one name for each pose.")
        expected = len(self.poses) if self.columns else 0
        if len(self.notes) != expected or any(len(n) != len(self.columns) for n in self.notes):
            raise InputError("'notes' must hold, for each pose, one text for each of 'columns'.")

    def pose(self, number: int) -> StudyPose:
        """The pose in that row, counted from 0."""
        x, y, z, *rest = self.poses[number]
        notes = self.notes[number] if self.columns else ()
        pose = StudyPose(self.names[number], (x, y, z), notes=notes)
        if len(rest) == 4:
            return pose._replace(quat_xyzw=(rest[0], rest[1], rest[2], rest[3]))
        return pose._replace(approach=(rest[0], rest[1], rest[2])) if rest else pose


def _checked_row(number: int, row: tuple[float, ...]) -> tuple[float, ...]:
    name = f"poses[{number}]"
    if len(row) not in (_POSITION, _WITH_APPROACH, _WITH_QUATERNION):
        raise InputError(f"'{name}' must be 3, 6 or 7 numbers, not {len(row)}.")
    position, rest = finite_numbers(name, row[:3], 3), row[3:]
    return position + unit_numbers(name, rest, len(rest)) if len(rest) else position


@dataclass(frozen=True)
class Grid(Item):
    """Poses at the centres of the equal cells of a box. The tool points down the box's z axis.

    Attributes:
        center: The box's centre, in metres in the world frame.
        size: Its full lengths in metres. A tray or a slice has no height.
        counts: The number of cells along its x, y and z axes.
        quat_xyzw: Its orientation in the world frame.
        filled: Whether it is a reachability slice, which the window draws as tiles.
    """

    center: Vec3
    size: Vec3
    counts: tuple[int, int, int]
    quat_xyzw: Quat = NO_TURN
    filled: bool = False

    def __post_init__(self) -> None:
        self._check_vector("center")
        self._check_vector("size")
        self._check_unit("quat_xyzw", 4)
        counts = finite_numbers("counts", self.counts, 3)
        if min(self.size) < 0:
            raise InputError(f"'size' cannot be negative, as {list(self.size)} is.")
        if min(counts) < 1 or not all(count.is_integer() for count in counts):
            raise InputError(f"'counts' must be whole numbers from 1, not {list(self.counts)}.")
        if math.prod(counts) > MOST_POSES:
            raise InputError(f"the grid is over the limit of {MOST_POSES:,} poses.")
        self._set("counts", tuple(map(int, counts)))

    @property
    def pose(self) -> Array:
        """The box's 4x4 pose in the world."""
        return fixed_pose(self.center, self.quat_xyzw)

    def points(self) -> Array:
        """The cells' centres (n, 3) in the world; the z index runs fastest, then y."""
        cells = np.indices(self.counts).reshape(3, -1).T
        return apply(self.pose, ((cells + 0.5) / self.counts - 0.5) * self.size)


@dataclass(frozen=True)
class Surface(Item):
    """Poses spread over an obstacle, with the tool pointing at it along the surface normal.

    Attributes:
        obstacle: Its number in the scene, from 0.
        spacing: About how many metres apart the poses lie.
        standoff: Metres between the surface and the tool frame.
        side: `top` keeps the faces that look upwards, `sides` the upright ones.
    """

    obstacle: int
    spacing: float
    standoff: float = 0.0
    side: SurfaceSide = "all"

    def __post_init__(self) -> None:
        self._check_positive("spacing")
        self._check_choice("side", SurfaceSide)
        self._set("standoff", finite_numbers("standoff", [self.standoff], 1)[0])


@dataclass(frozen=True)
class Study(Item):
    """Poses that take the place of one target's pose, one at a time.

    Attributes:
        name: What the window and the report call it.
        table, grid, surface: Where the poses come from. Give one of them.
        target: The number of the target, from 0. Its link, offset and tolerance are kept.
        orientation: `own` asks for each pose's orientation, `target` for the target's, and
            `any` for the position alone.
        spin: Whether the tool may turn freely about `tool_axis`, as a suction cup may. It
            always may at a pose that gives only a direction.
        tool_axis: The direction in which the tool points, in the tool frame.

    Raises:
        InputError: If a value cannot be used.
    """

    name: str = ""
    table: Table | None = None
    grid: Grid | None = None
    surface: Surface | None = None
    target: int = 0
    orientation: Orientation = "own"
    spin: bool = False
    tool_axis: Vec3 = (0.0, 0.0, 1.0)

    def __post_init__(self) -> None:
        self._check_choice("orientation", Orientation)
        self._check_unit("tool_axis", 3)
        if [self.table, self.grid, self.surface].count(None) < 2:
            raise InputError("a study takes only one of 'table', 'grid' and 'surface'.")

    def aimed(self, target: Target, pose: StudyPose) -> Target:
        """Return `target` as this study asks for it at `pose`."""
        quat, axis = pose.quat_xyzw, self.tool_axis if self.spin else None
        if self.orientation == "any":
            quat = None
        elif self.orientation == "target":
            quat, axis = target.quat_xyzw, target.axis
        elif pose.approach is not None:
            quat = quat_from_rotation(turn_onto(np.array(self.tool_axis), np.array(pose.approach)))
            axis = self.tool_axis
        axis = None if quat is None else axis
        return replace(target, position=pose.position, quat_xyzw=quat, axis=axis, path=())

    def grid_orientation(self, grid: Grid) -> Quat:
        """The tool's orientation in the world when it points down the z axis of `grid`."""
        return quat_from_rotation(grid.pose[:3, :3] @ turn_onto(np.array(self.tool_axis), -_UP))


def after_removing(studies: tuple[Study, ...], kept: list[int]) -> tuple[Study, ...]:
    """Update the studies for a scene that keeps only the obstacles numbered in `kept`, in that
    order.
    """
    remaining = []
    for study in studies:
        if study.surface is None:
            remaining.append(study)
        elif study.surface.obstacle in kept:
            surface = replace(study.surface, obstacle=kept.index(study.surface.obstacle))
            remaining.append(replace(study, surface=surface))
    return tuple(remaining)
