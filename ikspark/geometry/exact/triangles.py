"""Questions about many triangles at once. `corners` is always (n, 3, 3)."""

import numpy as np

from ikspark.model.transforms import Array, cross, quat_from_rotation, rotation_from_quat

_TINY = 1e-300


def normals_of(corners: Array) -> Array:
    """Return the triangles' normals, each twice as long as its triangle's area."""
    return cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def dots(first: Array, second: Array) -> Array:
    """Return the dot products of two arrays of vectors, along their last axis."""
    return np.einsum("...i,...i->...", first, second)


def nearest_on(corners: Array, points: Array) -> Array:
    """Return (n, 3): the point of triangle i that is nearest points[i]."""
    edges, offsets = np.roll(corners, -1, axis=1) - corners, points[:, None] - corners
    along = (dots(offsets, edges) / (dots(edges, edges) + _TINY)).clip(0, 1)
    from_edges = offsets - along[..., None] * edges
    away = from_edges[np.arange(len(points)), dots(from_edges, from_edges).argmin(axis=1)]
    normals = normals_of(corners)
    is_over_face = dots(cross(edges, offsets), normals[:, None]).min(axis=1) > 0
    heights = dots(offsets[:, 0], normals) / (dots(normals, normals) + _TINY)
    return points - np.where(is_over_face[:, None], heights[:, None] * normals, away)


def enter_box(corners: Array, half: Array) -> Array:
    """Whether each triangle enters the box |x| < half, by the thirteen separating axes."""
    entering = ((corners.min(axis=1) < half) & (corners.max(axis=1) > -half)).all(axis=1)
    near = corners[entering]
    edges = np.roll(near, -1, axis=1) - near
    across = cross(edges[:, :, None], np.eye(3)).reshape(len(near), 9, 3)
    axes = np.concatenate([normals_of(near)[:, None], across], axis=1)
    heights, reach = axes @ near.transpose(0, 2, 1), np.abs(axes) @ half
    is_apart = (heights.min(axis=2) > reach) | (heights.max(axis=2) < -reach)
    entering[entering] = ~is_apart.any(axis=1)
    return entering


def frame_of(triangle: Array) -> Array:
    """Return a rotation whose z is the triangle's normal, and whose x follows its middling edge.

    Of half a rectangle, that edge is a side rather than the diagonal.
    """
    edges = np.roll(triangle, -1, axis=0) - triangle
    x, z = edges[dots(edges, edges).argsort()[1]], cross(edges[0], edges[1])
    if not z.any():
        return np.eye(3)
    x, z = x / np.linalg.norm(x), z / np.linalg.norm(z)
    return rotation_from_quat(quat_from_rotation(np.column_stack([x, cross(z, x), z])))


def overlaps(centres: Array, radii: Array, others: Array, other_radii: Array) -> Array:
    """Return (n, m): how deep each of n spheres is in each of m others."""
    squares = dots(centres, centres)[:, None] - 2 * centres @ others.T + dots(others, others)
    return radii[:, None] + other_radii - np.sqrt(squares.clip(0))
