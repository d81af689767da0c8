"""A robot's geometry made ready for drawing. Loading calls this off the UI thread."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyvista as pv

from ikspark.errors import InputError
from ikspark.model.robot import Robot, Shape
from ikspark.model.transforms import Array, apply
from ikspark.workbench.shapes import Triangles, is_bare, revolved, shape_triangles, stand_ins

_TRIANGLE_BUDGET = 60_000  # for the whole robot; about 25 frames a second with no GPU
_CREASE_DEGREES = 40


@dataclass(frozen=True, eq=False)
class Piece:
    link: str
    surface: pv.PolyData
    color: tuple[float, ...] | None
    stretch: bool


@dataclass(frozen=True, eq=False)
class RobotMeshes:
    pieces: tuple[Piece, ...]
    problems: tuple[str, ...]  # meshes that were found but could not be read
    low: Array  # the corners of the robot's box at home
    high: Array


def primitive(shape: Shape, sides: int = 18) -> Triangles:
    """Made here, not by trimesh, so that bundled robots open without importing it."""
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
        vertices, faces = revolved(
            np.array([(r, -z) for r, z in top[::-1]] + top[half == 0 :]), sides
        )
    return Triangles(apply(shape.origin, vertices), faces, shape.color, shape.stretch)


def shaded(parts: list[Triangles], keep: float = 1.0) -> pv.PolyData:
    """One surface with normals that are smooth but for creases; `keep` is a share of triangles."""
    starts = np.cumsum([0, *(len(part.vertices) for part in parts)])
    faces = np.concatenate([part.faces + start for part, start in zip(parts, starts, strict=False)])
    vertices = np.concatenate([part.vertices for part in parts])
    surface = pv.PolyData.from_regular_faces(vertices, faces).clean(
        tolerance=1e-9, polys_to_lines=False, lines_to_points=False
    )
    if keep < 1 and surface.n_cells > 600:
        surface = surface.decimate(1 - max(keep, 600 / surface.n_cells), volume_preservation=True)
    if not surface.n_cells:
        return surface
    return surface.compute_normals(
        cell_normals=False,
        split_vertices=True,
        feature_angle=_CREASE_DEGREES,
        consistent_normals=False,
    )


def _link_parts(robot: Robot, name: str, problems: list[str]) -> list[Triangles]:
    link, parts, lost = robot.links[name], [], is_bare(robot)
    has_visuals = any(other.visuals for other in robot.links.values())
    for shape in link.visuals if has_visuals else link.collisions:
        try:
            parts += shape_triangles(shape) if shape.kind == "mesh" else [primitive(shape)]
        except InputError as error:
            lost = True
            if shape.mesh_file is not None:
                problems.append(str(error))
    return parts + ([primitive(shape) for shape in stand_ins(robot, name)] if lost else [])


@lru_cache(maxsize=4)
def _meshes(robot: Robot, _missing: tuple[str, ...]) -> RobotMeshes:
    problems: list[str] = []
    groups: dict[tuple[str, tuple[float, ...] | None, bool], list[Triangles]] = {}
    for name in robot.links:
        for part in _link_parts(robot, name, problems):
            if part.color is None or part.color[3] > 0:  # fully clear shapes are markers
                groups.setdefault((name, part.color, part.stretch), []).append(part)
    keep = _TRIANGLE_BUDGET / max(sum(len(p.faces) for parts in groups.values() for p in parts), 1)
    pieces = [Piece(link, shaded(parts, keep), *look) for (link, *look), parts in groups.items()]  # type: ignore[arg-type]
    pieces = [piece for piece in pieces if piece.surface.n_cells]
    poses = robot.link_poses()
    points = [
        apply(poses[piece.link], piece.surface.points) for piece in pieces if not piece.stretch
    ]
    everything = np.concatenate([np.zeros((1, 3)), *points])
    return RobotMeshes(
        tuple(pieces), tuple(dict.fromkeys(problems)), everything.min(0), everything.max(0)
    )


def meshes_of(robot: Robot) -> RobotMeshes:
    return _meshes(
        robot.published, robot.missing_meshes
    )  # opening it again may find meshes that were missing
