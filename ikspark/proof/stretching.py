"""Stretching a leaf over more of a joint's range than it was solved for.

Only that joint's inequality depends on the range. Its mu must fall to cover the new values, and
may fall by nearly all of the leaf's surplus. That costs no further conic solve, and is to the end
of a range what a Newton step is to a root.
"""

import numpy as np

from ikspark.checking.certificates import Node
from ikspark.model.transforms import Array, skew
from ikspark.proof.dual_program import Bound
from ikspark.proof.joint_inequalities import JointFigures, figures_of, form

_DIGITS = 6  # of the new ends
_STEPS = 1 - (1 - np.linspace(0, 1, 25)[1:-1]) ** 2  # of the way to the limit: finer towards it
# A tight leaf's inequalities may be just met all along an arc. The less room they are given, the
# more often the checker must halve that arc.
_FOR_THE_CHECKER = 3e-4
_SLIGHTEST = 10  # times the least surplus of any leaf
_KEPT = 0.05  # of the surplus, as a reserve for the values between the steps


def stretched_leaf(
    bound: Bound, variable: str, lowest: float, highest: float
) -> tuple[float, float, Node] | None:
    """Return the range's new ends, short of `lowest` and `highest`, and their leaf."""
    program = bound.program
    if not bound.closes or (program.tight and bound.surplus < _SLIGHTEST * program.least_surplus):
        return None
    spent = min(max(_FOR_THE_CHECKER / bound.surplus, 0.1), 0.85) if program.tight else 0.1
    if (leaf := bound.leaf(spent)) is None:
        return None
    mechanism = program.claim.mechanism
    k = mechanism.drivers[variable]
    ends = [float(program.case.lower[k]), float(program.case.upper[k])]
    moved = [body for body in program.claim.bodies if mechanism.bodies[body].coordinate == k]
    if len(moved) != 1:  # geared joints would have to share the surplus
        return ends[0], ends[1], leaf
    joint = figures_of(mechanism)[moved[0]]
    entry, (h, force) = leaf["joints"][joint.name], program.weights_on(bound.x, moved[0])
    surplus = program.surplus_of(bound.x, leaf)
    lowered = 0.0
    for side, limit in enumerate((lowest, highest)):
        if limit == ends[side]:
            continue
        values = np.round(ends[side] + _STEPS * (limit - ends[side]), _DIGITS)
        least = _least_values(
            joint, h, force, np.reshape(entry.get("lambda", [0.0] * 9), (3, 3)), values
        )
        shortfalls = np.maximum.accumulate(entry["mu"] - least)
        if count := np.count_nonzero(shortfalls < (1 - 2 * _KEPT) * surplus):
            ends[side], lowered = float(values[count - 1]), max(lowered, shortfalls[count - 1])
    entry["mu"] = round(entry["mu"] - float(lowered) - _KEPT * surplus, 10)
    return ends[0], ends[1], leaf


def _least_values(joint: JointFigures, h: Array, force: Array, lam: Array, values: Array) -> Array:
    """Return the largest mu for which the joint's inequality holds at each of the values."""
    amounts, turn = joint.ratio * values[:, None, None], joint.origin[:3, :3]
    if joint.kind == "prismatic":
        h = h + amounts * np.outer(force, joint.axis)
    else:
        spin = skew(joint.axis)
        turn = turn @ (np.eye(3) + np.sin(amounts) * spin + (1 - np.cos(amounts)) * spin @ spin)
    if joint.known is not None:
        return (h * (joint.known @ turn)).sum(axis=(1, 2))
    return np.linalg.eigvalsh(form(h - lam @ turn))[:, 0]
