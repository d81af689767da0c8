"""Which triangles of a mesh can be trusted to bound a solid.

A shell is trusted if it is closed, if its triangles agree on which side is the outside, and if
there is material just behind each of them. Then the winding number says what is inside, exactly.
The last condition is what tells a cavity from a part that a mirror has turned inside out.
"""

import numpy as np

from ikspark.geometry.exact.mesh_topology import Edges, components
from ikspark.geometry.exact.triangle_tree import TriangleTree
from ikspark.geometry.exact.triangles import dots, normals_of
from ikspark.model.transforms import Array

# No modeller's faces are likely to contain this direction.
PROBE_DIRECTION = np.array([0.4137, 0.5772, 0.7093]) / np.linalg.norm([0.4137, 0.5772, 0.7093])
_AGREEMENT = 0.9  # of a sheet's area: so many triangles outvote a few that are flipped
_MOST_PEELS = 12
_PROBE_DEPTH = 1e-5  # of the mesh's size
_PROBES_OF_A_PART, _PROBES_OF_ALL_PARTS, _PROBES_OF_A_CAVITY = 12, 1200, 200  # triangles
# Barycentric weights: near each corner, which is where a part first sticks out, and the middle.
_PROBE_WEIGHTS = np.vstack([0.01 + 0.97 * np.eye(3), [0.31, 0.33, 0.36]])


def trusted_shells(corners: Array, sides: Array, edges: Edges) -> tuple[Array, Array]:
    """Sort the triangles (f, 3, 3) of a mesh, whose `sides` are as in `without_repeats`.

    Returns:
        For each triangle, +1 if it belongs to a trusted shell and faces out of the material, -1 if
        it belongs to one but must be turned over, else 0; and whether it is loose, which means that
        it may enclose something that the trusted shells do not account for.
    """
    signs, is_loose = np.zeros(len(corners), int), np.ones(len(corners), bool)
    closed, sheet, turn = _closed_sheets(edges)
    if not len(closed):
        return signs, is_loose
    corners, normals = corners[closed], normals_of(corners[closed])
    areas = np.sqrt(dots(normals, normals)) / 2
    sign = _by_majority(sheet, turn, sides[closed], areas)
    flow = edges.direction[closed] * sign[:, None]
    shell, is_alone, is_balanced = _shells(sheet, edges.of_face[closed], flow, edges.uses)
    sign *= is_balanced
    volumes = np.bincount(shell, sign * dots(corners[:, 0] - corners[0, 0], normals)) / 6
    size = float(np.ptp(corners[:, 0], axis=0).max())
    # A single closed sheet round a real volume has material behind it by its own account.
    is_part = is_alone & (volumes > _PROBE_DEPTH * size * np.bincount(shell, areas))[shell]
    is_partition = np.zeros(len(closed), bool)
    if sign.any() and not (is_part.all() and sheet.max() == 0):
        probes = _Probes(corners, normals * sign[:, None], sheet, is_part, size)
        sign, is_partition = probes.confirmed(sign, shell)
    signs[closed], is_loose[closed] = sign, (sign == 0) | is_partition
    return signs, is_loose


def _closed_sheets(edges: Edges) -> tuple[Array, Array, Array]:
    """Peel off every sheet with a free edge, and return the faces left with their `_sheets`."""
    kept = np.arange(len(edges.of_face))
    for _ in range(_MOST_PEELS):
        of_face = edges.of_face[kept]
        uses = np.bincount(of_face.ravel())[of_face]
        sheet, turn = _sheets(of_face, edges.direction[kept], uses == 2)
        is_open = np.isin(sheet, sheet[(uses == 1).any(axis=1)])
        if not is_open.any():
            return kept, sheet, turn
        kept = kept[~is_open]
        if not len(kept):
            break
    return kept[:0], kept[:0], kept[:0]


def _sheets(of_face: Array, direction: Array, is_seam: Array) -> tuple[Array, Array]:
    """Group the triangles into sheets: sets joined by edges that exactly two of them share.

    Returns each face's sheet, and the sign that turns it like the rest of that sheet; 0 on a sheet
    that has only one side.
    """
    count, seams = len(of_face), np.flatnonzero(is_seam)
    edge = of_face.ravel()[seams]
    partners = np.bincount(edge, seams)[edge].astype(int) - seams
    one, other = seams[seams < partners], partners[seams < partners]
    pairs = np.column_stack([one // 3, other // 3])
    disagree = direction.ravel()[one] == direction.ravel()[other]
    if not disagree.any():
        return components(pairs, count), np.ones(count, int)
    # Each face appears twice, as given and turned over, and is joined to neighbours that match.
    pairs[:, 1] += count * disagree
    both = np.concatenate([pairs, (pairs + count) % (2 * count)])
    given, turned = components(both, 2 * count).reshape(2, count)
    return np.unique(np.minimum(given, turned), return_inverse=True)[1], np.sign(turned - given)


def _by_majority(sheet: Array, turn: Array, sides: Array, areas: Array) -> Array:
    """Return the sign that turns each face like nearly all of its sheet, or 0 if it is unclear."""
    votes, voters = np.bincount(sheet, areas * sides * turn), np.bincount(sheet, areas * sides)
    is_clear = (np.abs(votes) >= (2 * _AGREEMENT - 1) * voters) & (
        2 * voters >= np.bincount(sheet, areas)
    )
    return turn * (np.sign(votes).astype(int) * is_clear)[sheet]


def _shells(sheet: Array, of_face: Array, flow: Array, uses: Array) -> tuple[Array, Array, Array]:
    """Group the sheets into shells: one that closes on itself, or several that meet at borders.

    `flow` (f, 3) is the way that each side runs along its edge. Returns for each face its shell,
    whether that is one sheet alone, and whether the flows cancel on all of that shell's edges.
    """
    face, side = np.nonzero(uses[of_face] > 2)
    if not len(face):
        return sheet, np.ones(len(sheet), bool), np.ones(len(sheet), bool)
    count, edge_count = int(sheet.max()) + 1, len(uses)
    meetings, place = np.unique(sheet[face] * edge_count + of_face[face, side], return_inverse=True)
    net = np.bincount(place, flow[face, side])
    bordered, border = np.divmod(meetings[net != 0], edge_count)
    groups = components(np.column_stack([bordered, count + border]), count + edge_count)
    leaks = np.flatnonzero(np.bincount(border, net[net != 0]))
    shell = groups[sheet]
    return shell, ~np.isin(sheet, bordered), ~np.isin(shell, groups[count + leaks])


class _Probes:
    """Pairs of points just behind and just in front of a sample of each sheet's triangles."""

    def __init__(
        self, corners: Array, normals: Array, sheet: Array, is_part: Array, size: float
    ) -> None:
        self._sheet, self._is_part = sheet, is_part
        lengths = np.sqrt(dots(normals, normals))
        sides = corners - corners[:, [1, 2, 0]]
        widths = lengths / np.sqrt(dots(sides, sides).sum(axis=1) + 1e-300)
        areas = np.where(widths > _PROBE_DEPTH * size, lengths, 0)  # a sliver faces no clear way
        # Fewer probes of a part can only make it more doubtful, so many parts share a budget.
        of_a_part = np.clip(_PROBES_OF_ALL_PARTS // (sheet.max() + 1), 1, _PROBES_OF_A_PART)
        sample = _sample(sheet, areas, np.where(is_part, of_a_part, _PROBES_OF_A_CAVITY))
        depth = np.minimum(_PROBE_DEPTH * size, 1e-3 * widths[sample])
        step = (normals[sample] * (depth / lengths[sample])[:, None])[:, None]
        spots = _PROBE_WEIGHTS @ corners[sample]
        points = np.stack([spots - step, spots + step]).reshape(-1, 3)
        self._faces = sample.repeat(len(_PROBE_WEIGHTS))
        rays = np.broadcast_to(PROBE_DIRECTION, points.shape)
        self._hits = TriangleTree(corners).cast(points, rays)

    def _windings(self, sign: Array) -> Array:
        """Return the winding numbers (2, probes) behind and in front of each probe's triangle."""
        crossings = self._hits.facing * sign[self._hits.triangle]
        return np.bincount(self._hits.ray, crossings, 2 * len(self._faces)).reshape(2, -1)

    def confirmed(self, sign: Array, shell: Array) -> tuple[Array, Array]:
        """Return `sign` without the shells that fail, and which faces have the same on
        both sides.
        """
        probed = shell[self._faces]
        while True:
            behind, in_front = self._windings(sign)
            is_unbacked = (behind < 1) & ~self._is_part[self._faces]
            fails = np.isin(shell, probed[is_unbacked]) & (sign != 0)
            if not fails.any():
                # A part that lies wholly inside others may be a cavity that was turned over.
                fails = ~np.isin(shell, probed[behind <= 1]) & (sign != 0)
            if not fails.any():
                bounding = self._sheet[self._faces[behind != in_front]]
                return sign, ~np.isin(self._sheet, bounding)
            sign = np.where(fails, 0, sign)


def _sample(sheet: Array, areas: Array, most: Array) -> Array:
    """Draw up to `most` faces of each sheet, by area."""
    faces = np.flatnonzero(areas > 0)
    luck = np.random.default_rng(0).exponential(size=len(faces)) / areas[faces]
    faces = faces[np.lexsort((luck, sheet[faces]))]
    rank = np.arange(len(faces)) - np.searchsorted(sheet[faces], sheet[faces])
    return faces[rank < most[faces]]
