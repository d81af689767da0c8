"""A bounding volume hierarchy over triangles, for casting many rays at once."""

import math
from typing import NamedTuple

import numpy as np

from ikspark.geometry.exact.triangles import dots
from ikspark.model.transforms import Array, cross

_MOST_CHILDREN = 18
_RAYS_AT_ONCE = 256
_MORTON_BITS = 8  # for each axis
# Each number with two zeros after each of its bits, so that three of them can be interleaved.
_SPREAD = np.array([int(f"{number:b}", 8) for number in range(2**_MORTON_BITS)])


class Hits(NamedTuple):
    """The crossings of rays and triangles, with one entry for each."""

    ray: Array
    triangle: Array
    distance: Array
    facing: Array  # +1 where the ray leaves through the triangle's front, and -1 where it enters


class TriangleTree:
    """Axis-aligned boxes round runs of triangles (n, 3, 3), sorted along a Morton curve."""

    def __init__(self, corners: Array) -> None:
        self._corners = corners
        a, b, c = corners.transpose(1, 0, 2)
        low, high = np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)
        self._order = _morton_order(low + high)
        padding = 1e-9 * (1 + np.abs(high).max())
        low, high = low.T.take(self._order, 1) - padding, high.T.take(self._order, 1) + padding
        depth = max(math.ceil(math.log(len(corners), _MOST_CHILDREN)), 1)
        self._width = math.floor(len(corners) ** (1 / depth)) + 1
        # From the root down: the centres and half sizes (3, nodes, width) of each node's children.
        self._levels: list[tuple[Array, Array]] = []
        for _ in range(depth):
            low, high = self._grouped(low), self._grouped(high)
            self._levels.insert(0, ((low + high) / 2, (high - low) / 2))
            low, high = np.fmin.reduce(low, axis=2), np.fmax.reduce(high, axis=2)

    def _grouped(self, bounds: Array) -> Array:
        """Group boxes into nodes. The last is filled up with NaN, which no ray meets."""
        filler = np.full((3, -bounds.shape[1] % self._width), np.nan)
        return np.concatenate([bounds, filler], axis=1).reshape(3, -1, self._width)

    def cast(self, origins: Array, directions: Array) -> Hits:
        """Return every crossing of the rays (n, 3), whose unit `directions` have no zero
        component.
        """
        if len(origins) <= _RAYS_AT_ONCE:
            return self._cast(origins, directions, 0)
        batches = [
            self._cast(origins[k : k + _RAYS_AT_ONCE], directions[k : k + _RAYS_AT_ONCE], k)
            for k in range(0, len(origins), _RAYS_AT_ONCE)
        ]
        return Hits(*map(np.concatenate, zip(*batches, strict=True)))

    def _cast(self, origins: Array, directions: Array, first_ray: int) -> Hits:
        ray, node = np.arange(len(origins)), np.zeros(len(origins), int)
        starts, rates = origins.T[..., None], 1 / directions.T[..., None]
        for centres, halves in self._levels:
            rate = rates.take(ray, 1)
            middle = (centres.take(node, 1) - starts.take(ray, 1)) * rate
            spread = halves.take(node, 1) * np.abs(rate)
            enters, leaves = (middle - spread).max(axis=0), (middle + spread).min(axis=0)
            pair, child = np.nonzero((enters <= leaves) & (leaves >= 0))
            ray, node = ray[pair], node[pair] * self._width + child
        triangle = self._order[node]
        offsets = self._corners[triangle] - origins[ray, None]
        # The ray's line passes through the triangle if it passes each edge on the same side.
        # Two triangles get exactly opposite figures for an edge that they share.
        spans = cross(offsets, offsets[:, [1, 2, 0]])
        sides = dots(spans, directions[ray, None])
        volume, total = dots(spans[:, 0], offsets[:, 2]), sides.sum(axis=1)
        meets = (sides * volume[:, None] > 0).all(axis=1)
        volume, total = volume[meets], total[meets]
        return Hits(ray[meets] + first_ray, triangle[meets], volume / total, np.sign(total))


def _morton_order(points: Array) -> Array:
    shifted = points - points.min(axis=0)
    cells = (shifted * ((2**_MORTON_BITS - 1) / (shifted.max() or 1.0))).astype(int)
    return np.argsort(_SPREAD[cells] @ np.array([1, 2, 4]))
