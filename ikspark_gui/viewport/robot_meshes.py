"""A robot's geometry made ready for drawing. Loading calls this off the UI thread."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import pyvista as pv

from ikspark.errors import InputError
from ikspark.geometry.exact.meshes import Triangles, file_stamp, is_bare, shape_triangles, stand_ins
from ikspark.geometry.exact.primitives import revolved
from ikspark.geometry.exact.robot_shapes import collision_shapes
from ikspark.model.items import Posture
from ikspark.model.links import Shape
from ikspark.model.robot import Robot
from ikspark.model.transforms import Array, apply

_TRIANGLE_BUDGET = 60_000  # for the whole robot; about 25 frames a second with no GPU
_COARSE_BUDGET = 3_000  # for a shadow or a ghost, of which a dozen may be in sight
_FEWEST_TRIANGLES, _FEWEST_COARSE = 600, 80  # that simplifying leaves of a piece
_CREASE_DEGREES = 40
_LANDMARKS = 10  # on each piece


@dataclass(frozen=True, eq=False)
class Piece:
    """What is drawn of a link in one colour, in the link's frame."""

    link: str
    surface: pv.PolyData
    color: tuple[float, ...] | None
    stretch: bool  # whether it grows with its prismatic joint

    @cached_property
    def points(self) -> Array:
        """Its vertices (n, 3), which pyvista is slow to hand out."""
        return np.array(self.surface.points, float)

    def pose(self, robot: Robot, poses: dict[str, Array], posture: Posture) -> Array:
        """Return the 4x4 matrix that takes its surface to the world."""
        pose = poses[self.link]
        return pose @ robot.telescope(self.link, posture) if self.stretch else pose


@dataclass(frozen=True, eq=False)
class RobotMeshes:
    """A robot's surfaces: `pieces` in full, and `coarse` ones for shadows and ghosts."""

    pieces: tuple[Piece, ...]
    coarse: tuple[Piece, ...]
    landmarks: tuple[Array, ...]  # a few points (n, 3) spread over each coarse piece
    problems: tuple[str, ...]  # meshes that were found but could not be read
    low: Array  # the corners of the robot's box at home, with its base at the origin
    high: Array


def primitive(shape: Shape, sides: int = 18) -> Triangles:
    """Make a primitive's triangles, so that bundled robots open without importing trimesh."""
    if shape.kind == "box":
        cube = pv.Cube().triangulate()
        vertices, faces = np.array(cube.points) * shape.size, cube.regular_faces
    else:
        radius, half = shape.size[0], shape.size[1] / 2 if shape.kind != "sphere" else 0.0
        cap = [
            (radius * np.cos(a), half + radius * np.sin(a))
            for a in np.linspace(0, np.pi / 2, sides // 4 + 1)
        ]
        top = [(radius, half), (0.0, half)] if shape.kind == "cylinder" else cap
        bottom = [(r, -z) for r, z in top[::-1]]
        outline = bottom + (top if half else top[1:])  # a sphere's halves share the equator
        vertices, faces = revolved(np.array(outline), sides)
    return Triangles(apply(shape.origin, vertices), faces, shape.color, shape.stretch)


def shaded(
    parts: list[Triangles], keep: float = 1.0, fewest: int = _FEWEST_TRIANGLES
) -> pv.PolyData:
    """Make one surface with normals that are smooth but for creases.

    It keeps the share `keep` of the triangles, but at least `fewest`.
    """
    starts = np.cumsum([0, *(len(part.vertices) for part in parts)])
    faces = np.concatenate([part.faces + start for part, start in zip(parts, starts, strict=False)])
    vertices = np.concatenate([part.vertices for part in parts])
    surface = pv.PolyData.from_regular_faces(vertices, faces).clean(
        tolerance=1e-9, polys_to_lines=False, lines_to_points=False
    )
    if keep < 1 and surface.n_cells > fewest:
        surface = surface.decimate(
            1 - max(keep, fewest / surface.n_cells), volume_preservation=True
        )
    if not surface.n_cells:
        return surface
    return surface.compute_normals(
        cell_normals=False,
        split_vertices=True,
        feature_angle=_CREASE_DEGREES,
        consistent_normals=False,
    )


def _read(shapes: Sequence[Shape], problems: list[str]) -> tuple[list[Triangles], bool]:
    """Return the triangles of the shapes that can be read, and whether that is all of them."""
    parts, is_whole = [], True
    for shape in shapes:
        try:
            parts += shape_triangles(shape) if shape.kind == "mesh" else [primitive(shape)]
        except InputError as error:
            is_whole = False
            if shape.mesh_file is not None:
                problems.append(str(error))
    return parts, is_whole


def _visible_parts(robot: Robot, name: str, problems: list[str]) -> list[Triangles]:
    """Return a link's visuals, or else its collision shapes, or else thin stand-ins."""
    link = robot.links[name]
    visuals, is_whole = _read(link.visuals, problems)
    if visuals and is_whole:
        return visuals
    collisions, _ = _read(link.collisions, problems)
    if collisions:
        return visuals + collisions
    if link.visuals or link.collisions or is_bare(robot):
        return visuals + [primitive(shape) for shape in stand_ins(robot, name)]
    return []


def _pieces(parts: list[tuple[str, Triangles]], budget: int, fewest: int) -> tuple[Piece, ...]:
    groups: dict[tuple[str, tuple[float, ...] | None, bool], list[Triangles]] = {}
    for link, part in parts:
        groups.setdefault((link, part.color, part.stretch), []).append(part)
    keep = budget / max(sum(len(part.faces) for _, part in parts), 1)
    pieces = (
        Piece(link, shaded(group, keep, fewest), color, stretch)
        for (link, color, stretch), group in groups.items()
    )
    return tuple(piece for piece in pieces if piece.surface.n_cells)


def _coarsened(pieces: tuple[Piece, ...]) -> tuple[Piece, ...]:
    if sum(piece.surface.n_cells for piece in pieces) < 2 * _COARSE_BUDGET:
        return pieces
    parts = [
        (p.link, Triangles(p.points, p.surface.regular_faces, None, p.stretch)) for p in pieces
    ]
    return _pieces(parts, _COARSE_BUDGET, _FEWEST_COARSE)


def _landmarks(piece: Piece) -> Array:
    """Return points along the piece's longest side, halfway from its surface to its axis."""
    points = piece.points
    longest, middle = np.ptp(points, axis=0).argmax(), (points.min(0) + points.max(0)) / 2
    spread = (points[np.linspace(0, len(points) - 1, _LANDMARKS).astype(int)] + middle) / 2
    ends = points[:, longest].min(), points[:, longest].max()
    spread[:, longest] = np.linspace(*ends, _LANDMARKS + 2)[1:-1]
    return spread


@lru_cache(maxsize=4)
def _meshes(robot: Robot, _stamps: tuple[object, ...]) -> RobotMeshes:
    problems: list[str] = []
    parts = [
        (name, part)
        for name in robot.links
        for part in _visible_parts(robot, name, problems)
        if part.color is None or part.color[3] > 0  # fully clear shapes are markers
    ]
    pieces = _pieces(parts, _TRIANGLE_BUDGET, _FEWEST_TRIANGLES)
    coarse, poses = _coarsened(pieces), robot.link_poses()
    points = [
        apply(poses[piece.link], piece.surface.points) for piece in pieces if not piece.stretch
    ]
    everything = np.concatenate([np.zeros((1, 3)), *points])
    return RobotMeshes(
        pieces,
        coarse,
        tuple(map(_landmarks, coarse)),
        tuple(dict.fromkeys(problems)),
        everything.min(0),
        everything.max(0),
    )


def meshes_of(robot: Robot) -> RobotMeshes:
    """Return the robot as it looks, from its mesh files as they are now. Cached."""
    shapes = (s for link in robot.links.values() for s in (*link.visuals, *link.collisions))
    return _meshes(robot.published, tuple(file_stamp(shape.mesh_file) for shape in shapes))


def collision_pieces(robot: Robot) -> tuple[Piece, ...]:
    """Return the shapes of the exact collision test. Slow, so call it off the UI thread."""
    parts = [
        (link, replace(part, color=None))
        for link, shape in collision_shapes(robot.published)
        for part in _read([shape], [])[0]
    ]
    return _pieces(parts, _TRIANGLE_BUDGET, _FEWEST_TRIANGLES)
