"""How a mesh's triangles hang together: shared vertices and edges, repeats, and the rims of holes.

`vertices` is always (v, 3), and `faces` (f, 3) counts them from 0.
"""

import heapq
import math
from collections import defaultdict
from itertools import combinations

import numpy as np

from ikspark.model.transforms import Array

_SAME_POINT = 1e-8  # metres
_BUSIEST_CORNER = 12  # rim edges; at a vertex with more, the other corners are cut first
_CRACK_PER_EDGE = 0.25  # a crack is narrow beside the edges along it


class Edges:
    """A mesh's edges: `ends` (e, 2) are their vertices, the lower first, and `uses` (e,) count
    their triangles.

    For the three sides of each face, `of_face` (f, 3) is the edge, and `direction` (f, 3) is +1
    if the side runs from its first end to its second, else -1.
    """

    def __init__(self, faces: Array) -> None:
        ahead, count = faces[:, [1, 2, 0]], int(faces.max(initial=0)) + 1
        codes = np.minimum(faces, ahead) * count + np.maximum(faces, ahead)
        codes, place, self.uses = np.unique(codes.ravel(), return_inverse=True, return_counts=True)
        self.ends = np.column_stack(np.divmod(codes, count))
        self.of_face = place.reshape(-1, 3)
        self.direction = np.where(faces < ahead, 1, -1)

    @property
    def rim(self) -> Array:
        """The edges (r, 2) with an odd number of triangles. They always form loops."""
        return self.ends[self.uses % 2 == 1]


def components(pairs: Array, count: int) -> Array:
    """Number the connected groups among `count` things, where `pairs` (n, 2) are joined."""
    from scipy.sparse import coo_array, csgraph  # slow to import

    graph = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(count, count)).tocsr()
    return csgraph.connected_components(graph, directed=False)[1].astype(int)


def welded(vertices: Array, faces: Array) -> tuple[Array, Array]:
    """Merge the vertices that coincide."""
    keys = np.ascontiguousarray(np.round(vertices / _SAME_POINT).astype(np.int64))
    _, first, place = np.unique(keys.view("V24").ravel(), return_index=True, return_inverse=True)
    return vertices[first], place[faces]


def without_repeats(faces: Array, sides: Array) -> tuple[Array, Array]:
    """Keep each triangle once, in the order given, and none that uses a vertex twice.

    `sides` (f,) is 1 for a triangle whose order of corners says which side is its front, and 0
    for one that does not say. A triangle that is listed both ways round does not say.
    """
    is_whole = (faces != faces[:, [1, 2, 0]]).all(axis=1)
    faces, sides = faces[is_whole], sides[is_whole]
    a, b, c = faces.T
    low, high = np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)
    pair, third = low * (int(high.max(initial=0)) + 1) + high, a + b + c
    order = np.lexsort((third, pair))
    is_first = np.ones(len(faces), bool)
    is_first[1:] = (np.diff(pair[order]) != 0) | (np.diff(third[order]) != 0)
    if is_first.all():
        return faces, sides
    turning = (np.sign(b - a) * np.sign(c - b) * np.sign(c - a) * sides)[order]
    starts = np.flatnonzero(is_first)
    agreed = np.minimum.reduceat(turning, starts) == np.maximum.reduceat(turning, starts)
    kept, sides = np.sort(order[starts]), sides.copy()
    sides[order[starts]] *= agreed
    return faces[kept], sides[kept]


def across_cracks(vertices: Array, rim: Array, width: float) -> Array:
    """Return the vertex that replaces each, when cracks of up to `width` metres are closed."""
    from scipy.spatial import KDTree  # slow to import

    lengths = np.linalg.norm(vertices[rim[:, 0]] - vertices[rim[:, 1]], axis=1)
    reach = np.zeros(len(vertices))
    np.maximum.at(reach, rim.ravel(), np.minimum(_CRACK_PER_EDGE * lengths, width).repeat(2))
    loose = np.unique(rim)
    apart, nearest = KDTree(vertices[loose]).query(vertices[loose], k=8, distance_upper_bound=width)
    one, rank = np.nonzero(apart <= reach[loose, None])
    pairs = np.column_stack([loose[one], loose[nearest[one, rank]]])
    groups = components(pairs[apart[one, rank] <= reach[pairs[:, 1]]], len(vertices))
    return np.unique(groups, return_index=True)[1][groups]


def filling(vertices: Array, rim: Array, widest: float = math.inf) -> Array:
    """Return faces (n, 3) that span the loops of `rim` (r, 2), by cutting off the sharpest corners.

    With `widest`, in metres, only slivers are cut, which zip up cracks and T-junctions.
    """
    used = np.unique(rim)
    point = dict(zip(used.tolist(), vertices[used].tolist(), strict=True))
    beside: dict[int, set[int]] = defaultdict(set)
    for one, other in rim.tolist():
        beside[one].add(other)
        beside[other].add(one)
    corners: list[tuple[float, int, int, int]] = []

    def offer(tip: int, one: int, other: int) -> None:
        (x, y, z), (a, b, c), (d, e, f) = point[tip], point[one], point[other]
        a, b, c, d, e, f = a - x, b - y, c - z, d - x, e - y, f - z
        along, across = (
            a * d + b * e + c * f,
            math.hypot(b * f - c * e, c * d - a * f, a * e - b * d),
        )
        longer = max(math.hypot(a, b, c), math.hypot(d, e, f))
        if widest == math.inf or (along > 0 and across <= widest * longer):
            heapq.heappush(corners, (math.atan2(across, along), tip, one, other))

    for tip, neighbours in beside.items():
        if len(neighbours) <= _BUSIEST_CORNER:
            for one, other in combinations(neighbours, 2):
                offer(tip, one, other)
    faces = []
    while corners:
        _, tip, one, other = heapq.heappop(corners)
        if one not in beside[tip] or other not in beside[tip]:
            continue
        faces.append((one, tip, other))
        beside[tip] -= {one, other}
        for end, far_end in ((one, other), (other, one)):
            beside[end] ^= {tip, far_end}
            if far_end in beside[end] and len(beside[end]) <= _BUSIEST_CORNER:
                for neighbour in beside[end] - {far_end}:
                    offer(end, neighbour, far_end)
    return np.array(faces, int).reshape(-1, 3)
