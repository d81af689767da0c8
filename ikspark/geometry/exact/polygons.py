"""Cutting a mesh's polygons into triangles. A fan, which mesh readers use, fills in any notch."""

from collections.abc import Sequence

import numpy as np

from ikspark.geometry.exact.triangles import dots
from ikspark.model.transforms import Array, perpendicular

Polygon = Sequence[int] | Array  # the numbers of its vertices, in order
_FLAT = 1e-9  # the share of a polygon's area by which a triangle of its fan may face backwards


def concave_triangulations(vertices: Array, polygons: Sequence[Polygon]) -> dict[int, Array]:
    """Triangulate the polygons that a fan about their first corner would get wrong.

    Args:
        vertices: (v, 3) positions.
        polygons: Faces of any number of corners.

    Returns:
        For each such polygon's number, (t, 3) places in its own list of corners. The triangles face
        the way that it does.
    """
    sizes, found = np.array(list(map(len, polygons)), int), {}
    for size in np.unique(sizes[sizes > 3]).tolist():
        numbers = np.flatnonzero(sizes == size)
        corners = vertices[np.array([polygons[number] for number in numbers.tolist()])]
        spokes = corners[:, 1:] - corners[:, :1]
        fans = np.cross(spokes[:, :-1], spokes[:, 1:])
        normals = fans.sum(axis=1)
        is_concave = dots(fans, normals[:, None]).min(axis=1) < -_FLAT * dots(normals, normals)
        for row in np.flatnonzero(is_concave).tolist():
            found[int(numbers[row])] = _ears(corners[row], normals[row])
    return found


def _ears(corners: Array, normal: Array) -> Array:
    import mapbox_earcut

    normal = normal / np.linalg.norm(normal)
    side = perpendicular(normal)
    flat = (corners - corners[0]) @ np.column_stack([side, np.cross(normal, side)])
    ends = np.array([len(flat)], np.uint32)
    triangles = mapbox_earcut.triangulate_float64(flat, ends).astype(int).reshape(-1, 3)
    is_backwards = np.linalg.det(flat[triangles[:, 1:]] - flat[triangles[:, :1]]) < 0
    return np.where(is_backwards[:, None], triangles[:, ::-1], triangles)


def triangulated(vertices: Array, polygons: Sequence[Polygon]) -> Array:
    """Return the faces (f, 3) of all the polygons."""
    concave = concave_triangulations(vertices, polygons)
    faces = [
        [polygon[corner] for corner in triangle]
        for number, polygon in enumerate(polygons)
        for triangle in concave.get(number, [(0, k, k + 1) for k in range(1, len(polygon) - 1)])
    ]
    return np.array(faces, int).reshape(-1, 3)
