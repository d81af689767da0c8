"""Revolute joints: the paper's shared axis and limit ball, or a tighter lift of the joint."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ikspark.conic.affine import Affine
from ikspark.model.mechanism import Body
from ikspark.model.transforms import Array, perpendicular, quat_from_rotation, rotation_about
from ikspark.relaxation.blocks import Builder, Pattern, diagonal
from ikspark.relaxation.rotations import (
    Orientation,
    quat_in_span,
    right_product,
    rotation_from_outer,
)


@dataclass(frozen=True, eq=False)
class Angle:
    """Cosine and sine of a joint's angle from `middle`; linear only in the joint lift."""

    cosine: Affine
    sine: Affine
    middle: float


class RevoluteJoint:
    """A revolute joint whose value lies in [low, high], seen from the middle of that range."""

    def __init__(
        self, index: int, body: Body, parent: Orientation, low: float, high: float
    ) -> None:
        self.index, self.body, self.parent = index, body, parent
        self.middle = (low + high) / 2 if math.isfinite(high - low) else body.offset
        self.half_range = (high - low) / 2
        self.label = f"limit:{body.joint.name}"
        self.at_middle = body.origin[:3, :3] @ rotation_about(body.joint.axis, self.middle)
        # With p the child's quaternion at mid-range, q_child = cos(phi/2) p + sin(phi/2) p*a.
        still = right_product(np.array(quat_from_rotation(self.at_middle))) @ parent.span
        turned = right_product(np.append(body.joint.axis, 0.0)) @ still
        self.mix = np.hstack([still, turned])
        pair = np.column_stack([still[:, 0], turned[:, 0]])
        stays_planar = np.abs(self.mix - pair @ pair.T @ self.mix).max() < 1e-10
        self.span = pair if stays_planar else np.eye(4)

    def share_axis(
        self, builder: Builder, lift: Callable[[Builder, int, Array], Orientation]
    ) -> Orientation:
        """Lift the child's rotation, and constrain it by its parent's as the paper does.

        R_parent R_origin a = R_child a, and |w_parent - w_child| <= 2 sin(half_range / 2).
        """
        child = lift(builder, self.index, self.span)
        apart = self.parent.rotation @ self.at_middle - child.rotation
        axis = self.body.joint.axis
        if not (apart @ axis).is_constant:  # constant means the span has seen to it
            builder.require("zero", apart @ axis, "axis")
        if self.half_range < math.pi:
            radius = Affine.constant(2 * math.sin(self.half_range / 2))
            sphere = Affine.stack([radius, apart @ perpendicular(axis)])
            builder.require("second_order", sphere, self.label)
        return child

    def lift_joint(self, builder: Builder) -> tuple[Orientation, Angle]:
        """Lift the joint's angle together with its parent's rotation, which is tighter.

        Z = [[A, C], [C, D]] stands for z z', z = (cos(phi/2) p, sin(phi/2) p); trace 1.

        A + D = p p' ties it to the parent, and A - D >= cos(half_range) (A + D) is the limit.
        """
        size = self.parent.span.shape[1]
        lifted = builder.block("joint", self.index, _joint_pattern(size), self._rigid_vector)
        a, c, d = lifted[:size, :size], lifted[:size, size:], lifted[size:, size:]
        if size > 1:
            rows, columns = np.triu_indices(size)  # the last entry follows from the traces
            builder.require("zero", (a + d - self.parent.outer)[rows[:-1], columns[:-1]], "axis")
        if self.half_range < math.pi:
            limit = a - d - (a + d) * math.cos(self.half_range)
            builder.require("psd" if size > 1 else "nonnegative", limit, self.label)
        child = Orientation(rotation_from_outer(lifted, self.mix), self.span)
        return child, Angle((a - d).trace(), c.trace() * 2.0, self.middle)

    def _rigid_vector(self, poses: Array, values: Array) -> Array:
        half = (values[self.index] - self.middle) / 2
        parent = quat_in_span(poses, self.body.parent, self.parent.span)
        return np.append(math.cos(half) * parent, math.sin(half) * parent)


@cache
def _joint_pattern(size: int) -> Pattern:
    symmetric = [
        ({(i, size + j): 1.0, (j, size + i): -1.0}, 0.0) for j in range(size) for i in range(j)
    ]
    return Pattern(2 * size, 1.0, [(diagonal(range(2 * size)), 1.0), *symmetric])
