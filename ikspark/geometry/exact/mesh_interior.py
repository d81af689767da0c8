"""What lies inside a triangle mesh, however untidy. docs/shapes.md gives the reasons.

Triangles are either *trusted* to bound a solid (mesh_shells.py) or *loose* (mesh_enclosure.py).

    may be inside        inside the trusted shells, or enclosed by the loose triangles
    certainly inside     inside the trusted shells, and not even half enclosed by the loose ones

Postures must keep out of the first, and proofs may use only the second.
"""

from functools import cached_property
from itertools import product
from typing import Literal

import numpy as np

from ikspark.errors import InputError
from ikspark.geometry.exact.mesh_enclosure import Enclosure
from ikspark.geometry.exact.mesh_shells import PROBE_DIRECTION, trusted_shells
from ikspark.geometry.exact.mesh_topology import (
    Edges,
    across_cracks,
    components,
    filling,
    welded,
    without_repeats,
)
from ikspark.geometry.exact.triangle_tree import TriangleTree
from ikspark.geometry.exact.triangles import dots, normals_of
from ikspark.model.transforms import Array

MeshKind = Literal["solid", "surface"]  # a surface has no inside
_HAIRLINE = 1e-6  # metres: a crack this narrow is the rounding of a file's figures
_NO_WIDTH = 1e-12  # of a triangle's length
# Two rays, in case one should pass exactly through an edge.
_RAYS = np.array([PROBE_DIRECTION, PROBE_DIRECTION[[2, 0, 1]] * (-1, 1, -1)])
_BOUNDING_NORMALS = np.array([way for way in product((-1.0, 0.0, 1.0), repeat=3) if any(way)])


class MeshInterior:
    """A mesh with its harmless blemishes removed, and the two meanings of "inside".

    `faces` (f, 3) count the `vertices` (v, 3). `patches` (n, 3) are further faces over its holes,
    so that nothing can reach what may be inside without crossing a face. `witnesses` (k, 3) has a
    point of each connected piece. Raises InputError if no triangle has an area.
    """

    def __init__(self, vertices: Array, faces: Array, kind: MeshKind) -> None:
        vertices, faces, sides, edges = _tidied(vertices, faces)
        corners = vertices[faces]
        has_area = _has_area(corners)
        if not has_area.any():
            raise InputError("it holds no usable triangles.")
        signs, is_loose = np.zeros(len(faces), int), np.zeros(len(faces), bool)
        if kind != "surface":
            signs, is_loose = trusted_shells(corners, sides, edges)
        faces = np.where((signs < 0)[:, None], faces[:, ::-1], faces)
        self._trusted = vertices[faces[(signs != 0) & has_area]]
        self._loose, patches = None, np.zeros((0, 3), int)
        if (is_loose & has_area).any():
            self._loose = Enclosure(vertices, faces[is_loose], faces[~is_loose])
            patches = self._loose.patches
        is_used = np.zeros(len(vertices), bool)
        is_used[faces[has_area]] = True
        number = np.cumsum(is_used) - 1
        self.vertices, self.faces = vertices[is_used], number[faces[has_area]]
        self.patches = number[patches[is_used[patches].all(axis=1)]]

    @cached_property
    def witnesses(self) -> Array:
        """One vertex of each connected part, to test whether the part lies inside another solid."""
        pairs = np.concatenate([self.faces[:, :2], self.faces[:, 1:]])
        return self.vertices[np.unique(components(pairs, len(self.vertices)), return_index=True)[1]]

    @property
    def is_doubtful(self) -> bool:
        """Whether some space may be inside without being certainly so."""
        return self._loose is not None and self._loose.has_volume

    @cached_property
    def _tree(self) -> TriangleTree:
        return TriangleTree(self._trusted)

    def _windings(self, points: Array) -> Array:
        """Return (points, rays): how many times the trusted shells wind round each point."""
        shape = len(points), len(_RAYS)
        if not len(self._trusted):
            return np.zeros(shape)
        hits = self._tree.cast(points.repeat(shape[1], axis=0), np.tile(_RAYS, (shape[0], 1)))
        return np.bincount(hits.ray, hits.facing, shape[0] * shape[1]).reshape(shape)

    @cached_property
    def _reaches(self) -> Array:
        return (_BOUNDING_NORMALS @ self.vertices.T).max(axis=1)

    def _within_bounds(self, points: Array) -> Array:
        """Rule out, cheaply, most of the points that lie outside the convex hull."""
        return (points @ _BOUNDING_NORMALS.T <= self._reaches).all(axis=1)

    def may_hold(self, points: Array) -> Array:
        """Whether any reading puts each of the points (n, 3), in the mesh's frame, inside."""
        held = self._within_bounds(points)
        if held.any():
            near = points[held]
            inside = np.count_nonzero(self._windings(near), axis=1) > 0
            if self._loose is not None:
                inside[~inside] = self._loose.encloses(near[~inside])
            held[held] = inside
        return held

    def roughly_holds(self, points: Array) -> Array:
        """Estimate `may_hold` by two rays, well enough to guide the search."""
        held = np.count_nonzero(self._windings(points), axis=1) > 0
        if self._loose is not None:
            held[~held] = self._loose.lies_across(points[~held], _RAYS)
        return held

    def certainly_holds(self, points: Array) -> Array:
        """Whether every reading puts each of the points (n, 3), in the mesh's frame, inside."""
        held = self._within_bounds(points)
        held[held] = (self._windings(points[held]) > 0).all(axis=1)
        held[held] = ~self.may_be_cavity(points[held])
        return held

    def may_be_cavity(self, points: Array) -> Array:
        """Whether loose triangles lie so far round each point that they may hollow it out."""
        if self._loose is None:
            return np.zeros(len(points), bool)
        return self._loose.half_encloses(points)


def _has_area(corners: Array) -> Array:
    normals, spans = normals_of(corners), (corners[:, 1:] - corners[:, :1]).reshape(-1, 6)
    return np.sqrt(dots(normals, normals)) > _NO_WIDTH * dots(spans, spans)


def _tidied(vertices: Array, faces: Array) -> tuple[Array, Array, Array, Edges]:
    """Return vertices, faces, sides and edges, with no repeats, hairline cracks or T-junctions."""
    vertices, faces = welded(vertices, faces)
    faces, sides = without_repeats(faces, np.ones(len(faces), int))
    edges = Edges(faces)
    if (edges.uses == 2).all():
        return vertices, faces, sides, edges
    # Triangles of no area go first. Those that filled a T-junction come back as slivers below.
    if not (has_area := _has_area(vertices[faces])).all():
        faces, sides = faces[has_area], sides[has_area]
        edges = Edges(faces)
    if not len(edges.rim):
        return vertices, faces, sides, edges
    replacement = across_cracks(vertices, edges.rim, _HAIRLINE)
    if (replacement != np.arange(len(vertices))).any():
        faces, sides = without_repeats(replacement[faces], sides)
        edges = Edges(faces)
    if len(slivers := filling(vertices, edges.rim, _HAIRLINE)):
        faces = np.concatenate([faces, slivers])
        sides, edges = np.concatenate([sides, np.zeros(len(slivers), int)]), Edges(faces)
    return vertices, faces, sides, edges
