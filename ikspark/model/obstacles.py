"""The things that stand in a cell, or that the robot holds. `hidden` only affects drawing."""

import os
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from ikspark import limits
from ikspark.errors import InputError
from ikspark.model.items import Item
from ikspark.model.transforms import NO_TURN, Array, Quat, Vec3, fixed_pose


class _Placed(Item):
    def _check_pose(self) -> None:
        self._check_vector("center")
        self._check_unit("quat_xyzw", 4)

    @property
    def pose(self) -> Array:
        return fixed_pose(self.center, self.quat_xyzw)  # type: ignore[attr-defined]


@dataclass(frozen=True)
class Cuboid(_Placed):
    """An obstacle or a free region; `size` is full lengths."""

    center: Vec3
    size: Vec3
    quat_xyzw: Quat = NO_TURN
    name: str = ""
    hidden: bool = False
    shape: ClassVar[str] = "box"

    def __post_init__(self) -> None:
        self._check_pose()
        self._check_vector("size")
        if min(self.size) <= 0:
            owner = f" of '{self.name}'" if self.name else ""
            raise InputError(f"'size'{owner} must be positive, not {list(self.size)}.")


@dataclass(frozen=True)
class Cylinder(_Placed):
    """Its `length` lies along its own z axis."""

    center: Vec3
    radius: float
    length: float
    quat_xyzw: Quat = NO_TURN
    name: str = ""
    hidden: bool = False
    shape: ClassVar[str] = "cylinder"

    def __post_init__(self) -> None:
        self._check_pose()
        self._check_positive("radius")
        self._check_positive("length")


@dataclass(frozen=True)
class Ball(_Placed):
    center: Vec3
    radius: float
    quat_xyzw: Quat = NO_TURN
    name: str = ""
    hidden: bool = False
    shape: ClassVar[str] = "ball"

    def __post_init__(self) -> None:
        self._check_pose()
        self._check_positive("radius")


@dataclass(frozen=True)
class Mesh(_Placed):
    """The triangles of a `file`, or else `vertices` and `faces`; their origin is at `center`."""

    center: Vec3
    file: str = ""
    scale: Vec3 = (1.0, 1.0, 1.0)
    quat_xyzw: Quat = NO_TURN
    name: str = ""
    hidden: bool = False
    vertices: tuple[Vec3, ...] = field(default=(), repr=False, hash=False)
    faces: tuple[tuple[int, int, int], ...] = field(default=(), repr=False, hash=False)
    shape: ClassVar[str] = "mesh"

    def __post_init__(self) -> None:
        self._check_pose()
        self._check_vector("scale")
        if not all(self.scale):
            raise InputError(f"'scale' cannot hold a zero, as {list(self.scale)} does.")
        if bool(self.file) == bool(len(self.faces)):
            raise InputError("a mesh needs a 'file', or else 'vertices' and 'faces'.")
        if self.file:
            self._set("file", os.path.abspath(self.file))
        else:
            self._check_triangles()

    def _check_triangles(self) -> None:
        if max(len(self.faces), len(self.vertices)) > limits.TRIANGLES:
            raise InputError(f"the mesh is over the limit of {limits.TRIANGLES:,} triangles.")
        try:
            vertices, faces = np.array(self.vertices, float), np.array(self.faces, int)
        except (TypeError, ValueError, OverflowError):
            vertices = faces = np.zeros(0)
        if vertices.shape[1:] != (3,) or faces.shape[1:] != (3,):
            raise InputError("'vertices' and 'faces' must be lists of three numbers each.")
        if not (np.abs(vertices) <= limits.METRES).all():
            raise InputError(f"'vertices' must be finite, and within {limits.METRES:g}.")
        if faces.min() < 0 or faces.max() >= len(vertices):
            raise InputError(f"'faces' must count the {len(vertices)} vertices from 0.")
        for name, rows in (("vertices", vertices), ("faces", faces)):
            given = getattr(self, name)
            if not (isinstance(given, tuple) and isinstance(given[0], tuple)):
                self._set(name, tuple(map(tuple, rows.tolist())))


Obstacle = Cuboid | Cylinder | Ball | Mesh
SHAPES: dict[str, type[Obstacle]] = {
    "box": Cuboid,
    "cylinder": Cylinder,
    "ball": Ball,
    "mesh": Mesh,
}


@dataclass(frozen=True)
class Attached(Item):
    """A `solid` held by the robot, placed in the frame of `link`. It collides as part of it."""

    link: str
    solid: Obstacle
