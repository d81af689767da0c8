"""The paper's continuity constraint between one posture of a motion and the next."""

import math

from ikspark.conic.affine import Affine
from ikspark.conic.program import Constraint
from ikspark.model.transforms import Array
from ikspark.relaxation.lift import Lift

METRES_PER_RADIAN = 0.5  # a prismatic joint may slide so far for each radian of a turn


def continuity_constraints(lift: Lift, previous: Array, angle: float) -> list[Constraint]:
    """Keep each link near its previous pose: |R - R_previous|_F <= 2 sqrt 2 sin(angle / 2), and
    likewise each extension.
    """
    poses, values = lift.mechanism.body_poses(previous), lift.mechanism.joint_values(previous)
    radius = Affine.constant(math.sqrt(8) * math.sin(angle / 2))
    travel = Affine.constant(angle * METRES_PER_RADIAN)
    constraints = []
    for body in lift.bodies:
        if body in lift.extensions:
            sphere = [travel, lift.extensions[body] - values[body]]
        else:
            sphere = [radius, lift.rotation(body) - poses[body, :3, :3]]
        constraints.append(Constraint.of("second_order", Affine.stack(sphere), "continuity"))
    return constraints
