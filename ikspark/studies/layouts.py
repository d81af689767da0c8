"""The poses of a study, made when they are asked for, so that a large grid takes little memory."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ikspark.errors import InputError
from ikspark.geometry.surface_points import surface_points
from ikspark.model.phrases import letters
from ikspark.model.scene import Scene
from ikspark.model.study import Grid, Study, StudyPose, Surface
from ikspark.model.transforms import Array, vec3

_LEVEL = math.cos(math.radians(45))  # a face that looks within 45 degrees of up is a top


@dataclass(frozen=True, eq=False)
class Layout:
    """A study's poses: their `positions` (n, 3) in the world, and each whole `pose` by number.

    `columns` are the titles of the poses' notes.
    """

    positions: Array
    pose: Callable[[int], StudyPose]
    columns: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.positions)

    def __iter__(self) -> Iterator[StudyPose]:
        return map(self.pose, range(len(self)))


def layout_of(scene: Scene, study: Study) -> Layout:
    """Lay out a study's poses.

    Raises InputError if it has none, or names an obstacle that the scene lacks.
    """
    if (table := study.table) is not None:
        return Layout(np.array([row[:3] for row in table.poses]), table.pose, table.columns)
    if study.grid is not None:
        return _of_grid(study, study.grid)
    if study.surface is not None:
        return _of_surface(scene, study.surface)
    raise InputError("The study has no 'table', 'grid' or 'surface' to take its poses from.")


def _of_grid(study: Study, grid: Grid) -> Layout:
    points, quat = grid.points(), study.grid_orientation(grid)

    def pose(number: int) -> StudyPose:
        x, y, z = map(int, np.unravel_index(number, grid.counts))
        layer = f".{z + 1}" if grid.counts[2] > 1 else ""
        return StudyPose(f"{letters(x)}{y + 1}{layer}", vec3(points[number].round(9)), quat)

    return Layout(points, pose)


def _of_surface(scene: Scene, surface: Surface) -> Layout:
    if not 0 <= surface.obstacle < len(scene.obstacles):
        raise InputError(
            f"The study lies on obstacle {surface.obstacle}, but the scene has "
            f"{len(scene.obstacles)}, counted from 0."
        )
    points, normals = surface_points(scene.obstacles[surface.obstacle], surface.spacing)
    if surface.side != "all":
        upward = normals[:, 2]
        is_wanted = upward >= _LEVEL if surface.side == "top" else np.abs(upward) < _LEVEL
        points, normals = points[is_wanted], normals[is_wanted]
    if not len(points):
        raise InputError(
            f"No face of {scene.obstacle_name(surface.obstacle)} counts as '{surface.side}'."
        )
    points = points + surface.standoff * normals

    def pose(number: int) -> StudyPose:
        approach = vec3(0.0 - normals[number])
        return StudyPose(f"P{number + 1}", vec3(points[number].round(9)), approach=approach)

    return Layout(points, pose)


def coarse_to_fine(study: Study, count: int) -> Array:
    """Return the poses' numbers in an order that shows a grid's outline early."""
    if study.grid is None:
        return np.arange(count)
    cells = np.indices(study.grid.counts).reshape(3, -1)
    return np.argsort(-np.gcd(8, np.gcd.reduce(cells)), kind="stable")


def spread_out(positions: Array, count: int) -> list[int]:
    """Choose `count` of the positions (n, 3), each as far as can be from those before."""
    if len(positions) <= count:
        return list(range(len(positions)))
    apart, chosen = np.linalg.norm(positions - positions.mean(axis=0), axis=1), []
    for _ in range(count):
        chosen.append(furthest := int(apart.argmax()))
        from_it = np.linalg.norm(positions - positions[furthest], axis=1)
        apart = from_it if len(chosen) == 1 else np.minimum(apart, from_it)
        apart[furthest] = -1
    return sorted(chosen)
