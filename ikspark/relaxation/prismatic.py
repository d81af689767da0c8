"""Prismatic joints: the paper's 8x8 block."""

import math
from functools import cache

import numpy as np

from ikspark.conic.affine import Affine
from ikspark.model.mechanism import Body
from ikspark.model.transforms import Array
from ikspark.relaxation.blocks import Builder, Pattern, diagonal


@cache
def _prismatic_pattern() -> Pattern:
    return Pattern(
        8,
        2.0,
        [
            (diagonal(range(6, 8)), 1.0),
            ({**diagonal(range(3)), (6, 6): -1.0}, 0.0),
            ({**diagonal(range(3, 6)), (7, 7): -1.0}, 0.0),
            *(({(k + 3, 6): 1.0, (k, 7): -1.0}, 0.0) for k in range(3)),
            ({**{(k, k + 3): 1.0 for k in range(3)}, (6, 7): -1.0}, 0.0),
        ],
    )


def slide(
    builder: Builder, index: int, body: Body, direction: Affine, low: float, high: float
) -> tuple[Affine, Affine]:
    """Lift a prismatic joint.

    The displacement (3,) along the world `direction` d, and the joint's value.

    With the value low + tau (high - low), the block stands for y y' with
    y = (sqrt(tau) d, sqrt(1 - tau) d, sqrt(tau), sqrt(1 - tau)), so it holds tau d linearly.
    """
    travel = high - low

    def extension(values: Array) -> float:
        return min(max((values[index] - low) / travel, 0.0), 1.0)

    if direction.is_constant:  # tau d is linear already
        tau = builder.variables(1, 1.0, lambda _, values: np.array([extension(values)]))[0]
        ends = Affine.stack([tau, tau * -1.0 + 1.0])
        builder.require("nonnegative", ends, f"limit:{body.joint.name}")
        scaled = tau * direction.coefficients[:, 0]
    else:

        def rigid_vector(poses: Array, values: Array) -> Array:
            out, back = math.sqrt(extension(values)), math.sqrt(1 - extension(values))
            axis = poses[index, :3, :3] @ body.joint.axis
            return np.concatenate([out * axis, back * axis, [out, back]])

        lifted = builder.block("slider", index, _prismatic_pattern(), rigid_vector)
        tau, scaled = lifted[6, 6], lifted[:3, 6]
        builder.require("zero", scaled + lifted[3:6, 7] - direction, "axis")
        builder.require("nonnegative", lifted[6, 7], "slider")
    return direction * low + scaled * travel, tau * travel + low
