"""Leaves that need no conic solve, because the targets alone put a link beyond a half-space.

A full-pose target fixes its link. Weights on that target can then cancel a half-space's pull on
the link, so that L is a constant and no joint has anything to bear.
"""

import numpy as np

from ikspark.checking.certificates import Node
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.transforms import Array
from ikspark.proof.claim import Case, Claim
from ikspark.proof.dual_program import LEAST_SURPLUS, ONLY_ROUNDING, written_numbers

_CANCELLED = 1e-12


def leaves_at_fixed_links(claim: Claim, cases: list[Case], poses: Array) -> list[Node] | None:
    """Return a leaf for each case, from the half-space that the fixed links are furthest outside.

    Args:
        poses: (bodies, 4, 4) in the world. Those of the links that the half-spaces speak of must be
            the ones that the claim's targets fix.
    """
    mechanism, equations = (
        claim.mechanism,
        LinearConstraints.join([e.rows for e in claim.equalities]),
    )
    slots, count = np.arange(mechanism.count), mechanism.count
    on_bodies = equations.pose_weights(slots, count)[:, 12:]  # the world's pose is no unknown
    inverse, residuals = np.linalg.pinv(on_bodies), equations.values(poses)
    ends = np.cumsum([len(equality.rows) for equality in claim.equalities])
    carriers = mechanism.with_ancestors(b for equality in claim.equalities for b in equality.bodies)
    leaves = []
    for case in cases:
        heights = case.half_spaces.values(poses)
        worst = int(heights.argmin())
        pull = case.half_spaces.pose_weights(slots, count)[worst, 12:]
        weights = pull @ inverse
        parts = np.split(weights, ends[:-1])
        allowed = claim.allowances @ [np.linalg.norm(part) for part in parts]
        surplus = weights @ residuals - heights[worst] - allowed
        if (
            surplus < LEAST_SURPLUS
            or np.abs(weights @ on_bodies - pull).max(initial=0) > _CANCELLED
        ):
            return None
        named = zip(claim.equalities, parts, strict=True)
        leaves.append(
            {
                "weights": {equality.name: written_numbers(part) for equality, part in named},
                "walls": np.eye(len(heights))[worst].tolist(),
                "joints": {mechanism.bodies[b].joint.name: {"mu": ONLY_ROUNDING} for b in carriers},
            }
        )
    return leaves
