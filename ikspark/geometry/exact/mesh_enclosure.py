"""What the loose triangles of a mesh enclose, judged without trusting which way they face.

Holes are patched first. Then rays are cast in all directions from the point in question.
"""

import math
from functools import cached_property

import numpy as np

from ikspark.geometry.exact.mesh_topology import (
    Edges,
    across_cracks,
    components,
    filling,
    without_repeats,
)
from ikspark.geometry.exact.triangle_tree import TriangleTree
from ikspark.geometry.exact.triangles import dots, normals_of
from ikspark.model.transforms import Array, cross, rotation_from_rpy

_WIDEST_CRACK = 0.02  # of the mesh's size
_LARGEST_HOLE = 0.4  # of the area round it; a larger one that is not flat is a sheet's border
_FLAT = 0.01  # thickness over width
_SAME_CROSSING = 1e-5  # of the mesh's size
# Shares of the rays from a point. It is enclosed if next to none escape, as in the overlap of two
# solids; or if most meet a wall, and enough of them an odd number to rule out a hollow outside.
_NEXT_TO_NONE, _ENOUGH_ODD = 0.03, 0.2
# "Most" is more where the mesh is open sheets, or the corner of a floor and a wall would count.
_MOST, _MOST_AMONG_SHEETS = 0.5, 0.8
_MOSTLY_SHEETS = 0.9  # of the area


def _directions(pairs: int) -> Array:
    """Return ray directions in opposite pairs, spread by the golden angle, the first nearly up."""
    heights, angles = 1 - np.arange(pairs) / pairs, np.arange(pairs) * math.pi * (3 - math.sqrt(5))
    radii = np.sqrt(1 - heights**2)
    upper = np.column_stack([radii * np.cos(angles), radii * np.sin(angles), heights])
    return np.concatenate([upper, -upper]) @ rotation_from_rpy((0.0137, 0.0093, 0.3029))


_DIRECTIONS = _directions(24)


class Enclosure:
    """The loose `faces` of a mesh, and `patches` (n, 3): further faces that span their holes.

    `trusted` (t, 3) are the mesh's other faces.
    """

    def __init__(self, vertices: Array, faces: Array, trusted: Array) -> None:
        self._vertices, self._faces = vertices, faces
        used = vertices[faces.ravel()]
        self._low, self._high = used.min(axis=0), used.max(axis=0)
        self._size = float((self._high - self._low).max())
        self.patches = np.zeros((0, 3), int)
        self._most = _MOST
        edges = Edges(faces)
        # Where three faces meet there are inner walls, and an even count proves nothing.
        self._enough_odd = 0.0 if (edges.uses == 3).any() else _ENOUGH_ODD
        if len(rim := edges.rim):
            replacement = across_cracks(vertices, rim, _WIDEST_CRACK * self._size)
            merged = without_repeats(replacement[faces], np.zeros(len(faces), int))[0]
            self._faces = merged if len(merged) else faces
            holes, open_share = _holes(vertices, self._faces, replacement[trusted])
            self.patches = filling(vertices, holes)
            if open_share > _MOSTLY_SHEETS:
                self._most = _MOST_AMONG_SHEETS

    @cached_property
    def _tree(self) -> TriangleTree:
        return TriangleTree(self._vertices[np.concatenate([self._faces, self.patches])])

    def _crossings(self, points: Array, rays: Array = _DIRECTIONS) -> Array:
        """Return (points, rays): how many walls each ray crosses."""
        shape = len(points), len(rays)
        hits = self._tree.cast(points.repeat(shape[1], axis=0), np.tile(rays, (shape[0], 1)))
        order = np.lexsort((hits.distance, hits.ray))
        ray, distance = hits.ray[order], hits.distance[order]
        is_new = np.ones(len(ray), bool)  # faces that lie on each other are one wall
        is_new[1:] = (np.diff(ray) > 0) | (np.diff(distance) > _SAME_CROSSING * self._size)
        return np.bincount(ray[is_new], minlength=math.prod(shape)).reshape(shape)

    def _within_bounds(self, points: Array) -> Array:
        return ((points >= self._low) & (points <= self._high)).all(axis=1)

    def lies_across(self, points: Array, rays: Array) -> Array:
        """Whether any of the `rays` (k, 3) from each point crosses an odd number of walls."""
        return self._within_bounds(points) & (self._crossings(points, rays) % 2).any(axis=1)

    def encloses(self, points: Array) -> Array:
        """Whether each of the points (n, 3) is enclosed."""
        found = self._within_bounds(points)
        if found.any():
            walls = self._crossings(points[found])
            escapes = walls == 0
            is_odd = (walls % 2).mean(axis=1) >= self._enough_odd
            is_odd &= (walls > 0).mean(axis=1) > self._most
            is_shut_in = escapes.mean(axis=1) <= _NEXT_TO_NONE
            found[found] = is_odd | is_shut_in
        return found

    def half_encloses(self, points: Array) -> Array:
        """Whether more rays from each point meet a wall than one flat sheet could stop."""
        found = self._within_bounds(points)
        if found.any():
            walls = self._crossings(points[found])
            found[found] = (walls > 0).mean(axis=1) > 0.5
        return found

    @cached_property
    def has_volume(self) -> bool:
        """Whether it encloses anything beside a sample of its triangles, as no flat sheet does."""
        corners = self._vertices[self._faces[:: 1 + len(self._faces) // 48]]
        normals = normals_of(corners)
        step = 0.01 * normals / np.sqrt(np.linalg.norm(normals, axis=1, keepdims=True) + 1e-300)
        centres = corners.mean(axis=1)
        return bool(self.half_encloses(np.concatenate([centres - step, centres + step])).any())


def _holes(vertices: Array, faces: Array, trusted: Array) -> tuple[Array, float]:
    """Return the edges (r, 2) round the holes of a solid.

    What is flat, or has a wide and uneven border, is a sheet: its holes are windows.
    Also returns the share of the area that belongs to bent sheets.
    """
    edges = Edges(faces)
    if not len(rim := edges.rim):
        return rim, 0.0
    piece = components(edges.ends, len(vertices))
    _, first, loop = np.unique(
        components(rim, len(vertices))[rim[:, 0]], return_index=True, return_inverse=True
    )
    owner, ends = piece[rim[first, 0]], vertices[rim]
    centres, is_flat = _centres_and_flatness(ends.reshape(-1, 3), loop.repeat(2))
    fans = cross(ends[:, 0] - centres[loop], ends[:, 1] - centres[loop])
    spans = np.bincount(loop, np.sqrt(dots(fans, fans)))
    normals, of_face = normals_of(vertices[faces]), piece[faces[:, 0]]
    areas = np.bincount(of_face, np.sqrt(dots(normals, normals)))
    is_sheet_flat = _centres_and_flatness(vertices, piece)[1][owner]
    # A piece that branches, or stands on a trusted shell, is solids that share faces or edges.
    is_joined = np.bincount(piece[np.unique(trusted)], minlength=len(vertices))[owner] >= 3
    is_joined |= np.isin(owner, piece[edges.ends[edges.uses > 2, 0]])
    is_wide = spans > _LARGEST_HOLE * areas[owner]
    is_border = is_wide & (is_sheet_flat | ~(is_flat | is_joined))
    is_hole = ~np.isin(owner, owner[is_border])
    open_area = areas[np.unique(owner[is_border & ~is_sheet_flat])].sum()
    return rim[is_hole[loop]], open_area / areas.sum()


def _centres_and_flatness(points: Array, group: Array) -> tuple[Array, Array]:
    """Return each group's mean point, and whether the group lies in a plane."""
    counts = np.bincount(group)
    centres = np.column_stack([np.bincount(group, axis) / counts for axis in points.T])
    offsets = points - centres[group]
    products = (offsets[:, :, None] * offsets[:, None]).reshape(-1, 9)
    moments = np.column_stack([np.bincount(group, product) for product in products.T])
    is_flat, is_many = np.ones(len(counts), bool), counts > 3
    spreads = np.linalg.eigvalsh(moments[is_many].reshape(-1, 3, 3))
    is_flat[is_many] = spreads[:, 0] <= _FLAT**2 * spreads[:, 1]
    return centres, is_flat
