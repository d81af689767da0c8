"""A point of one solid that lies deep in another, where their ready-made balls show no overlap."""

import numpy as np

from ikspark.geometry.exact.placed_solids import Placed
from ikspark.model.transforms import Array

_SEEDS = 150  # from each of the two solids
_KEPT, _OFFSPRING = 4, 12
_SPREADS = (0.1, 0.04, 0.015, 0.005, 0.002)  # of the smaller solid's radius, round by round


def deepest_point(placed: Placed, first: int, second: int) -> tuple[Array, float]:
    """Return a point of the first piece, in its own frame, and its depth in the second, in metres.

    A random search: it scatters points round the best so far, and moves them onto the first piece.
    """
    mine, theirs = placed.pieces[first].solid, placed.pieces[second].solid
    own, others = (solid.certain_spheres[:, :3] for solid in (mine, theirs))
    others = placed.carried(others, second, first)
    seeds = [_nearest_box(own, placed.carried(own, first, second) - theirs.middle, theirs.half)]
    seeds.append(_nearest_box(others, others - mine.middle, mine.half))
    points, rng = mine.nearest(np.concatenate(seeds)), np.random.default_rng(0)
    for spread in _SPREADS:
        distances = theirs.distances(placed.carried(points, first, second))
        best = points[distances.argsort()[:_KEPT]]
        steps = (
            rng.normal(size=(_OFFSPRING, *best.shape)) * spread * min(mine.radius, theirs.radius)
        )
        points = np.concatenate([best, mine.nearest((best + steps).reshape(-1, 3))])
    distances = theirs.distances(placed.carried(points, first, second))
    return points[distances.argmin()], float(-distances.min())


def _nearest_box(points: Array, offsets: Array, half: Array) -> Array:
    """Return the points whose `offsets` from a bounding box's middle are deepest in it."""
    return points[(np.abs(offsets) - half).max(axis=1).argsort()[:_SEEDS]]
