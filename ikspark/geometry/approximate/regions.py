"""Growing a convex obstacle-free region around a seed sphere."""

from itertools import product

import numpy as np

from ikspark.conic.affine import Affine
from ikspark.conic.backends import open_solver
from ikspark.conic.program import Constraint, Program
from ikspark.geometry.approximate.convexes import Convexes
from ikspark.geometry.approximate.polyhedra import Polyhedron
from ikspark.model.transforms import Array

_IRIS_ROUNDS = 4
_IRIS_GROWTH = 1.02  # stop once the ellipsoid's volume grows by less


def free_point_near(obstacles: Convexes, point: Array, radius: float) -> Array | None:
    """Push a sphere at `point` out of the obstacles, and return its centre if it gets out."""
    for _ in range(6):
        gaps = obstacles.distances(point[None])[0] - radius
        if gaps.min(initial=0) > -1e-7:
            return point
        normals, _ = obstacles.separating_planes(point[None], gaps.argmin(keepdims=True))
        point = point + normals[0] * (0.05 * radius - gaps.min())
    return None


def inflate_cuboid(
    obstacles: Convexes, room: Polyhedron, seed: Array, radius: float
) -> Polyhedron | None:
    """Grow an axis-aligned cuboid, inside the box `room`, that holds the sphere and no obstacle.

    All faces move out together. Each stops where it meets an obstacle's bounding box, which is
    computed rather than bisected for. None if the sphere's own bounding cube is not free.
    """
    low, high = obstacles.bounds
    # reach[k, f]: face f must move this far from the seed to get past obstacle k's near side.
    reach = np.concatenate([low - seed, seed - high], axis=1)
    if (reach.max(axis=1) < radius - 1e-7).any():
        return None
    extent = room.offsets - room.normals @ seed
    # An obstacle is entered once all six faces are past it, so the last of them has to stop.
    for row in reach[reach.max(axis=1).argsort()]:
        if (extent > row).all():
            extent[row.argmax()] = row.max()
    for face in range(6):  # a face may have stopped for an obstacle that others since cut off
        others = np.arange(6) != face
        ahead = (extent[others] > reach[:, others]).all(axis=1)
        extent[face] = reach[ahead, face].min(
            initial=room.offsets[face] - room.normals[face] @ seed
        )
    return Polyhedron(room.normals, extent + room.normals @ seed)


def tangent_region(obstacles: Convexes, room: Polyhedron, seed: Array) -> Polyhedron:
    """Cut a region by planes that touch the obstacles nearest the seed, as IRIS's first round does.

    It holds every free sphere centred on the seed, also beside a corner or a rotated obstacle.
    """
    seeds = np.broadcast_to(seed, (len(obstacles), 3))
    away, offsets = obstacles.separating_planes(seeds, np.arange(len(obstacles)))
    return _cut(obstacles, room, -away, -offsets, (away @ seed - offsets).argsort())


def iris_region(obstacles: Convexes, room: Polyhedron, seed: Array, radius: float) -> Polyhedron:
    """Grow a region by IRIS (Deits and Tedrake), for as long as the seed sphere stays inside.

    IRIS alternates between separating hyperplanes and the largest inscribed ellipsoid.
    """
    region, volume = tangent_region(obstacles, room, seed), 0.0
    for _ in range(_IRIS_ROUNDS):
        ellipsoid = _inscribed_ellipsoid(region)
        if ellipsoid is None or np.linalg.det(ellipsoid[0]) < max(_IRIS_GROWTH * volume, 1e-12):
            break
        shape, centre = ellipsoid
        volume = float(np.linalg.det(shape))
        nearest = _nearest_in_metric(obstacles, shape, centre)
        normals = nearest @ np.linalg.inv(shape)
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        offsets = np.array([obstacles.lowest(normal)[k] for k, normal in enumerate(normals)])
        grown = _cut(obstacles, room, normals, offsets, np.linalg.norm(nearest, axis=1).argsort())
        if not grown.depth(seed) >= radius - 1e-7:
            break
        region = grown
    return region


def _cut(
    obstacles: Convexes, room: Polyhedron, normals: Array, offsets: Array, order: Array
) -> Polyhedron:
    """Cut `room` by each obstacle's plane, in `order`, unless an earlier plane shuts it out."""
    remaining, kept = np.ones(len(obstacles), bool), []
    for k in order:
        if remaining[k]:
            kept.append(k)
            remaining &= obstacles.lowest(normals[k]) < offsets[k] - 1e-10
    return Polyhedron(
        np.concatenate([room.normals, normals[kept]]), np.append(room.offsets, offsets[kept])
    )


def _inscribed_ellipsoid(region: Polyhedron) -> tuple[Array, Array] | None:
    """Return L (lower triangular) and d of the largest {L u + d : |u| <= 1} inside the region.

    Maximises g with g^4 <= L11 L22 L33 g, through three cones of the form w^2 <= a b.
    """
    x = Affine(np.arange(1, 13), np.eye(12))
    entries = np.zeros((3, 3, 12))
    entries[np.tril_indices(3)] = np.eye(12)[:6]
    shape, centre, (u, v, g) = Affine(x.columns, entries), x[6:9], (x[9], x[10], x[11])
    cones = [
        Affine.stack([a + b, a - b, w * 2.0])
        for w, a, b in ((u, shape[0, 0], shape[1, 1]), (v, shape[2, 2], g), (g, u, v))
    ]
    cones += [
        Affine.stack([-normal @ centre + offset, normal @ shape])
        for normal, offset in zip(region.normals, region.offsets, strict=True)
    ]
    program = Program(13, [Constraint.of("second_order", cone, "") for cone in cones])
    point = open_solver("clarabel", program).solve(-np.eye(13)[12]).x
    return None if point is None else (shape.at(point), centre.at(point))


def _nearest_in_metric(obstacles: Convexes, shape: Array, centre: Array) -> Array:
    """Return (k, 3): the shortest u with shape @ u + centre in each obstacle.

    Tries every face, edge and corner: each coordinate is at one of its ends, or free.
    """
    inverse = np.linalg.inv(shape)
    edges = inverse @ (obstacles.rotations * obstacles.halves[:, None])
    middles = (obstacles.centres - centre) @ inverse.T
    candidates = []
    for ends in map(np.array, product((-1.0, 0.0, 1.0), repeat=3)):
        point, free = middles + edges @ ends, edges[..., ends == 0]
        if free.shape[-1]:
            along = (-np.linalg.pinv(free) @ point[..., None]).clip(-1, 1)
            point = point + (free @ along)[..., 0]
        candidates.append(point)
    points = np.array(candidates)
    return points[np.linalg.norm(points, axis=2).argmin(axis=0), np.arange(len(obstacles))]
