"""A link's rotation, lifted to the paper's 4x4 (quaternion) or 7x7 (rotation) block."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ikspark.conic.affine import Affine
from ikspark.model.transforms import Array, outer_from_rotation, quat_from_rotation, skew
from ikspark.relaxation.blocks import Builder, Pattern, diagonal

# Q = q q' = I / 4 + sum_ab R_ab _OUTER[:, :, a, b], and conversely R_ab = 4 <_OUTER_ab, Q>.
_OUTER = np.moveaxis(
    np.array([outer_from_rotation(unit) - np.eye(4) / 4 for unit in np.eye(9).reshape(9, 3, 3)]),
    0,
    -1,
).reshape(4, 4, 3, 3)
_ROTATION = 4 * _OUTER.transpose(2, 3, 0, 1)


@dataclass(frozen=True, eq=False)
class Orientation:
    """A relaxed rotation (3x3), and an orthonormal basis (4 x r) its quaternion must lie in.

    r is 1 on the base, 2 while all axes so far are parallel, and 4 otherwise. Working inside
    that span changes no feasible set, and gives the program the interior points solvers need.
    """

    rotation: Affine
    span: Array

    @property
    def outer(self) -> Affine:
        """Q = q q' in the coordinates of `span`, r x r."""
        return self.span.T @ (self.rotation.contract(_OUTER) + np.eye(4) / 4) @ self.span


BASE = Orientation(Affine.constant(np.eye(3)), np.eye(4)[:, 3:])


def right_product(quat_xyzw: Array) -> Array:
    """The 4x4 matrix of p -> p * quat."""
    vector, scalar = quat_xyzw[:3], quat_xyzw[3]
    return scalar * np.eye(4) + np.block(
        [[-skew(vector), vector[:, None]], [-vector[None], np.zeros((1, 1))]]
    )


def rotation_from_outer(outer: Affine, span: Array) -> Affine:
    """The rotation matrix of Q = span @ outer @ span', linear in `outer`."""
    return outer.contract(span.T @ _ROTATION @ span)


def quat_in_span(poses: Array, body: int, span: Array) -> Array:
    """Return a body's quaternion at those poses, in the coordinates of `span`."""
    return span.T @ quat_from_rotation(poses[body, :3, :3])


@cache
def _unit_trace(size: int) -> Pattern:
    return Pattern(size, 1.0, [(diagonal(range(size)), 1.0)])


def quaternion_block(builder: Builder, body: int, span: Array) -> Orientation:
    """Lift a rotation to a block Q that stands for q q', with trace 1."""
    outer = builder.block(
        "quaternion",
        body,
        _unit_trace(span.shape[1]),
        lambda poses, _values: quat_in_span(poses, body, span),
        span,
    )
    return Orientation(rotation_from_outer(outer, span), span)


@cache
def _two_columns() -> tuple[Pattern, Array]:
    """The pattern of Y, and the tensor that reads R = [r1, r2, r1 x r2] off it."""
    pattern = Pattern(
        7,
        3.0,
        [
            (diagonal(range(3)), 1.0),
            (diagonal(range(3, 6)), 1.0),
            ({(k, k + 3): 1.0 for k in range(3)}, 0.0),
            ({(6, 6): 1.0}, 1.0),
        ],
    )
    read = np.zeros((3, 3, 7, 7))
    for k in range(3):
        after, last = (k + 1) % 3, (k + 2) % 3
        read[k, 0, k, 6] = read[k, 1, k + 3, 6] = read[k, 2, after, last + 3] = 1
        read[k, 2, last, after + 3] = -1
    return pattern, read


def rotation_block(builder: Builder, body: int, span: Array) -> Orientation:
    """Lift a rotation by its first two columns.

    Y stands for y y' with y = (r1, r2, 1), r1 and r2 the first columns of R; trace 3.
    """
    pattern, read = _two_columns()
    lifted = builder.block(
        "rotation", body, pattern, lambda poses, _values: np.append(poses[body, :3, :2].T, 1.0)
    )
    return Orientation(lifted.contract(read), span)
