"""The one form in which every geometric constraint is written."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from ikspark.model.mechanism import Mechanism
from ikspark.model.transforms import Array, cross

_SIGNS, _AXES = (1.0, -1.0), np.eye(3)


@lru_cache(maxsize=256)
def _rows_of_differences(body: int, other: int, count: int) -> tuple[Array, ...]:
    """Return the bodies, normals and offsets of `count` differences; shared, so read-only."""
    arrays = np.tile((body, other), (3 * count, 1)), np.tile(_AXES, (count, 1)), np.zeros(3 * count)
    for array in arrays:
        array.flags.writeable = False
    return arrays


@dataclass(frozen=True, eq=False)
class LinearConstraints:
    """m scalars, each linear in two body poses: normal . (T_a u_a - T_b u_b) - offset.

    `bodies` (m, 2) holds a and b, where 0 is the world. `vectors` (m, 2, 4) holds u_a and u_b
    in their bodies' frames, ending in 1 for a point and 0 for a direction. `normals` (m, 3) is
    in the world. Being linear in the poses, a constraint serves the relaxation as it stands.
    """

    bodies: Array
    vectors: Array
    normals: Array
    offsets: Array

    def __len__(self) -> int:
        return len(self.offsets)

    @classmethod
    def join(cls, groups: Sequence[Self]) -> Self:
        """Stack groups of constraints into one."""
        if len(groups) == 1:
            return groups[0]
        if not groups:
            return cls(np.zeros((0, 2), int), np.zeros((0, 2, 4)), np.zeros((0, 3)), np.zeros(0))
        return cls(
            np.concatenate([group.bodies for group in groups]),
            np.concatenate([group.vectors for group in groups]),
            np.concatenate([group.normals for group in groups]),
            np.concatenate([group.offsets for group in groups]),
        )

    @classmethod
    def differences(cls, body: int, vectors: Array, other: int, others: Array) -> Self:
        """Build the x, y and z of T_body u - T_other v, for each pair of rows u, v of (k, 4)
        arrays.
        """
        pairs = np.array((vectors, others)).transpose(1, 0, 2).repeat(3, axis=0)
        bodies, normals, offsets = _rows_of_differences(body, other, len(vectors))
        return cls(bodies, pairs, normals, offsets)

    @classmethod
    def heights(cls, bodies: Array | int, points: Array, normals: Array, offsets: Array) -> Self:
        """Build normal . point - offset, for points (4,) or (m, 4) on bodies."""
        pairs, vectors = np.zeros((len(offsets), 2), int), np.zeros((len(offsets), 2, 4))
        pairs[:, 0], vectors[:, 0] = bodies, points
        return cls(pairs, vectors, normals, offsets)

    def _carried(self, poses: Array) -> Array:
        return (poses[self.bodies, :3] @ self.vectors[..., None])[..., 0]

    def values(self, poses: Array) -> Array:
        """Evaluate the constraints (m,) at the bodies' poses (count, 4, 4)."""
        carried = self._carried(poses)
        return ((carried[:, 0] - carried[:, 1]) * self.normals).sum(axis=1) - self.offsets

    def jacobian(self, mechanism: Mechanism, poses: Array, twists: Array) -> Array:
        """Return d values / d q, (m, coordinates)."""
        normals = self.normals[:, None]
        moments = cross(self._carried(poses), normals)
        wrenches = np.concatenate([moments, normals * self.vectors[..., 3:]], axis=2)
        rates = (wrenches @ twists.T) * mechanism.column_moves[self.bodies]
        return (rates[:, 0] - rates[:, 1]) @ mechanism.column_rates

    def pose_weights(self, slots: Array, count: int) -> Array:
        """Return the constraints' coefficients (m, 12 count) on the top three rows of `count`
        poses, where body b is pose `slots[b]`.
        """
        weights = np.zeros((len(self), count, 3, 4))
        rows = np.arange(len(self))
        for side, sign in enumerate(_SIGNS):
            outer = self.normals[:, :, None] * self.vectors[:, side, None, :]
            weights[rows, slots[self.bodies[:, side]]] += sign * outer
        return weights.reshape(len(self), 12 * count)
