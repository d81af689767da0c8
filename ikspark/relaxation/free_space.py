"""Spheres in a union of convex regions: the perspective relaxation of Problems 5 and 6."""

from collections.abc import Sequence

import numpy as np

from ikspark.conic.program import Constraint
from ikspark.geometry.approximate.polyhedra import Polyhedron
from ikspark.geometry.approximate.surroundings import SphereArrays
from ikspark.model.transforms import Array
from ikspark.relaxation.blocks import ONE, SLACK
from ikspark.relaxation.lift import Lift


class FreeSpace:
    """The constraints that assign each sphere to a free region, with relaxed binary variables
    delta.

    Sphere j's centre is the sum over regions i of z_ij, where sum_i delta_ij = 1 and N_i z_ij <=
    delta_ij (b_i - r_j) + s. The paper's p_ij are redundant and left out.

    `allowed` (spheres, regions) marks the pairs that get variables: four each, z then delta,
    placed after the lift's columns. Every sphere needs at least one.
    """

    def __init__(
        self, lift: Lift, spheres: SphereArrays, regions: Sequence[Polyhedron], allowed: Array
    ) -> None:
        self.spheres, self.regions, self.allowed = spheres, tuple(regions), allowed
        owners, places = np.nonzero(allowed)
        self._first = lift.width + 4 * np.arange(len(owners))
        self.width = lift.width + 4 * len(owners)
        self.constraints = [self._sums(lift, owners), self._faces(owners, places)]

    def _sums(self, lift: Lift, owners: Array) -> Constraint:
        """Build the equalities.

        Rows 3j..3j+2: centre_j - sum z = 0. Then one row per sphere: sum delta - 1 = 0.
        """
        count = len(self.spheres)
        centres = Constraint.of("zero", lift.express(self.spheres.coordinates()), "")
        axes = np.arange(3)
        rows = [
            (3 * owners[:, None] + axes).ravel(),
            3 * count + owners,
            3 * count + np.arange(count),
        ]
        columns = [(self._first[:, None] + axes).ravel(), self._first + 3, np.full(count, ONE)]
        values = [np.full(3 * len(owners), -1.0), np.ones(len(owners)), np.full(count, -1.0)]
        return Constraint(
            "zero",
            4 * count,
            np.concatenate([centres.rows, *rows]),
            np.concatenate([centres.columns, *columns]),
            np.concatenate([centres.values, *values]),
            "assignment",
        )

    def _faces(self, owners: Array, places: Array) -> Constraint:
        """Build the inequalities: one row per face of each pair's region, then delta >= 0."""
        regions = [self.regions[place] for place in places]
        pair = np.repeat(np.arange(len(owners)), [len(region.offsets) for region in regions])
        normals = np.concatenate([region.normals for region in regions])
        room = np.concatenate([region.offsets for region in regions])
        room -= self.spheres.radii[owners[pair]]
        values = np.column_stack([-normals, room, np.ones(len(pair))])
        columns = np.column_stack(
            [self._first[pair, None] + np.arange(4), np.full(len(pair), SLACK)]
        )
        rows, entries = np.nonzero(values)
        return Constraint(
            "nonnegative",
            len(pair) + len(owners),
            np.append(rows, len(pair) + np.arange(len(owners))),
            np.append(columns[rows, entries], self._first + 3),
            np.append(values[rows, entries], np.ones(len(owners))),
            "regions",
        )

    def delta(self, x: Array) -> Array:
        """Read delta (spheres, regions) off a solution. It is NaN where the pair was removed."""
        delta = np.full(self.allowed.shape, np.nan)
        delta[self.allowed] = x[self._first + 3]
        return delta

    def depths(self, poses: Array) -> Array:
        """How far each sphere is inside each region (negative outside); -inf if removed."""
        centres = self.spheres.centres(poses)
        depths = np.column_stack([region.depth(centres) for region in self.regions])
        return np.where(self.allowed, depths - self.spheres.radii[:, None], -np.inf)

    def delta_columns(self, scores: Array) -> Array:
        """The column of delta for each sphere's best-scoring region."""
        columns = np.zeros(self.allowed.shape, int)
        columns[self.allowed] = self._first + 3
        best = np.where(self.allowed, scores, -np.inf).argmax(axis=1)
        return columns[np.arange(len(columns)), best]
