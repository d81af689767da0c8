"""Points spread evenly over an obstacle's surface, each with its outward normal."""

import math

import numpy as np

from ikspark.errors import InputError
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.model.obstacles import Ball, Cuboid, Cylinder, Mesh, Obstacle
from ikspark.model.transforms import Array, apply, cross

_MOST_POINTS = 200_000
_MOST_MESH_POINTS = 20_000  # each needs a test of which side is outside
_CANDIDATES = 12  # for each point that is kept on a mesh
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
Samples = tuple[Array, Array]


def surface_points(obstacle: Obstacle, spacing: float) -> Samples:
    """Return points (n, 3) about `spacing` metres apart, and their unit normals, in the world.

    Raises:
        InputError: If there would be too many.
    """
    if isinstance(obstacle, Cuboid):
        points, normals = _on_box(np.array(obstacle.size), spacing)
    elif isinstance(obstacle, Cylinder):
        points, normals = _on_cylinder(obstacle.radius, obstacle.length, spacing)
    elif isinstance(obstacle, Ball):
        points, normals = _on_ball(obstacle.radius, spacing)
    else:
        points, normals = _on_mesh(obstacle, spacing)
    return apply(obstacle.pose, points), normals @ obstacle.pose[:3, :3].T


def _require_few(count: float, spacing: float, most: int = _MOST_POINTS) -> None:
    if count > most:
        raise InputError(
            f"A spacing of {spacing:g} m would put over {most:,} poses on this obstacle. "
            "Choose a wider one."
        )


def _centres(length: float, spacing: float) -> Array:
    """Return the centres of the equal cells of an interval about zero."""
    count = max(1, round(length / spacing))
    return ((np.arange(count) + 0.5) / count - 0.5) * length


def _on_box(size: Array, spacing: float) -> Samples:
    cells = np.maximum(size / spacing, 1)
    _require_few(2 * float(cells @ np.roll(cells, 1)), spacing)
    points, normals = [], []
    for axis in (2, 0, 1):
        for sign in (1, -1):
            ticks = [_centres(length, spacing) for length in size]
            ticks[axis] = np.array([sign * size[axis] / 2])
            points.append(np.stack(np.meshgrid(*ticks, indexing="ij"), axis=-1).reshape(-1, 3))
            normals.append(np.tile(sign * np.eye(3)[axis], (len(points[-1]), 1)))
    return np.concatenate(points), np.concatenate(normals)


def _ring(radius: float, spacing: float) -> Array:
    """Return unit vectors round the x-y plane. The centre of a disc needs only one."""
    count = max(4, round(math.tau * radius / spacing)) if radius else 1
    angles = np.arange(count) * math.tau / count
    return np.column_stack([np.cos(angles), np.sin(angles), np.zeros(count)])


def _on_cylinder(radius: float, length: float, spacing: float) -> Samples:
    round_it = max(math.tau * radius / spacing, 4)
    _require_few(round_it * max((length + radius) / spacing, 1), spacing)
    up, rim, points, normals = np.eye(3)[2], _ring(radius, spacing), [], []
    radii = np.arange(max(1, round(radius / spacing))) * spacing
    disc = np.concatenate([ring * _ring(ring, spacing) for ring in radii])
    for sign in (1, -1):
        points.append(disc + sign * length / 2 * up)
        normals.append(np.tile(sign * up, (len(disc), 1)))
    for height in _centres(length, spacing):
        points.append(radius * rim + height * up)
        normals.append(rim)
    return np.concatenate(points), np.concatenate(normals)


def _on_ball(radius: float, spacing: float) -> Samples:
    """Spread points over a sphere, by a Fibonacci lattice."""
    count = max(6, round(2 * math.tau * (radius / spacing) ** 2))
    _require_few(count, spacing)
    heights, angles = 1 - (2 * np.arange(count) + 1) / count, _GOLDEN_ANGLE * np.arange(count)
    across = np.sqrt(1 - heights**2)
    normals = np.column_stack([across * np.cos(angles), across * np.sin(angles), heights])
    return radius * normals, normals


def _on_mesh(mesh: Mesh, spacing: float) -> Samples:
    """Draw random points, and thin them until none is near another that faces the same way."""
    from scipy.spatial import KDTree

    solid, rng = obstacle_solid(mesh), np.random.default_rng(0)
    corners = solid.corners  # type: ignore[union-attr]
    normals = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1) / 2
    _require_few(areas.sum() / spacing**2, spacing, _MOST_MESH_POINTS)
    count = _CANDIDATES * max(10, math.ceil(areas.sum() / spacing**2))
    faces = rng.choice(len(corners), count, p=areas / areas.sum())
    points = np.einsum("nk,nkd->nd", rng.dirichlet(np.ones(3), count), corners[faces])
    normals = normals[faces] / (2 * areas[faces, None])
    tree, is_kept = KDTree(np.hstack([points, spacing * normals])), np.ones(count, bool)
    for index in range(count):
        if is_kept[index]:
            is_kept[tree.query_ball_point(tree.data[index], 0.8 * spacing)] = False
            is_kept[index] = True
    points, normals = points[is_kept], normals[is_kept]
    # Modellers wind their faces either way, and leave faces buried inside a part.
    ahead, behind = (
        solid.interior.may_hold(points + sign * 1e-4 * solid.radius * normals)  # type: ignore[union-attr]
        for sign in (1, -1)
    )
    normals[ahead] *= -1
    return points[~(ahead & behind)], normals[~(ahead & behind)]
