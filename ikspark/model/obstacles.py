"""The things that stand in a cell, or that the robot holds.

Lengths are in metres. A pose is given in the world, or for a held thing in its link's frame.
`hidden`, `locked` and `group` serve the window's editor, and never affect a verdict.
"""

import os
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from ikspark import limits
from ikspark.errors import InputError
from ikspark.model.items import Frame, Item
from ikspark.model.transforms import NO_TURN, Array, Quat, Vec3, fixed_pose


@dataclass(frozen=True, kw_only=True)
class _Placed(Item):
    group: str = ""
    locked: bool = False

    def _check_pose(self) -> None:
        self._check_vector("center")
        self._check_unit("quat_xyzw", 4)

    @property
    def pose(self) -> Array:
        """The (4, 4) transform from the solid's own frame to the frame that it is placed in."""
        return fixed_pose(self.center, self.quat_xyzw)  # type: ignore[attr-defined]


@dataclass(frozen=True)
class Cuboid(_Placed):
    """A box: an obstacle, a held thing or a free region.

    Args:
        center: Its centre [m].
        size: Its full lengths along its own x, y and z axes [m].
        quat_xyzw: Its orientation, as a quaternion x y z w.
        name: What messages and `allowed_contacts` call it.
        hidden: Whether the window leaves it undrawn. It still counts.
        group: The group that the window moves it with; "cell/bin" is a group inside a group.
        locked: Whether the window refuses to move or delete it.

    Raises:
        InputError: A number is not finite, or a length is not positive.
    """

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
    """A solid cylinder: an obstacle or a held thing.

    Args:
        center: The middle of its axis [m].
        radius: Its radius [m].
        length: Its full length, along its own z axis [m].
        quat_xyzw: Its orientation, as a quaternion x y z w.
        name: What messages and `allowed_contacts` call it.
        hidden: Whether the window leaves it undrawn. It still counts.
        group: The group that the window moves it with; "cell/bin" is a group inside a group.
        locked: Whether the window refuses to move or delete it.

    Raises:
        InputError: A number is not finite, or a length is not positive.
    """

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
    """A solid sphere: an obstacle or a held thing.

    Args:
        center: Its centre [m].
        radius: Its radius [m].
        quat_xyzw: Its orientation, as a quaternion x y z w.
        name: What messages and `allowed_contacts` call it.
        hidden: Whether the window leaves it undrawn. It still counts.
        group: The group that the window moves it with; "cell/bin" is a group inside a group.
        locked: Whether the window refuses to move or delete it.

    Raises:
        InputError: A number is not finite, or the radius is not positive.
    """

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
    """A triangle mesh: an obstacle or a held thing.

    Args:
        center: Where the origin of the mesh's coordinates lies [m].
        file: The path of a mesh file. Without one, give `vertices` and `faces`.
        scale: Factors from the mesh's own units to metres, along its x, y and z axes.
        quat_xyzw: Its orientation, as a quaternion x y z w.
        vertices: Points (n, 3) in the mesh's own units.
        faces: Triangles (m, 3), as numbers of vertices counted from 0.
        surface_only: Whether its triangles are thin walls with nothing inside them, as in a room
            or a cabinet modelled with single sheets.
        name: What messages and `allowed_contacts` call it.
        hidden: Whether the window leaves it undrawn. It still counts.
        group: The group that the window moves it with; "cell/bin" is a group inside a group.
        locked: Whether the window refuses to move or delete it.

    Raises:
        InputError: Neither or both sources of triangles are given, or a number is unusable.
    """

    center: Vec3
    file: str = ""
    scale: Vec3 = (1.0, 1.0, 1.0)
    quat_xyzw: Quat = NO_TURN
    name: str = ""
    hidden: bool = False
    vertices: tuple[Vec3, ...] = field(default=(), repr=False, hash=False)
    faces: tuple[tuple[int, int, int], ...] = field(default=(), repr=False, hash=False)
    surface_only: bool = False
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
    """A thing that the robot holds, or a tool fitted to it. It collides as a part of its link.

    Args:
        link: The name of the link that holds it.
        solid: Its shape, placed in that link's frame.
        tcp: For a tool, its tool centre point, in that link's frame. A tool is part of the robot:
            it is never put down, and the link's targets aim that point.
    """

    link: str
    solid: Obstacle
    tcp: Frame | None = None
