"""Goals and other conditions as elastic constraints, and the bound their multipliers prove.

As equalities they would leave the program no interior point. Instead the residual t and the
slack s pay for breaking them, and a result counts only once both are back at zero.
"""

import math

import numpy as np

from ikspark.conic.affine import Affine
from ikspark.conic.program import Constraint, Program
from ikspark.model.conditions import Condition
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.transforms import Array
from ikspark.relaxation.blocks import RESIDUAL, SLACK
from ikspark.relaxation.lift import Lift


def within(column: int, residuals: Affine, label: str) -> Constraint:
    """Return the second-order cone |residuals| <= x[column]."""
    body = Constraint.of("second_order", residuals, label)
    return Constraint(
        "second_order",
        body.length + 1,
        np.append(0, body.rows + 1),
        np.append(column, body.columns),
        np.append(1.0, body.values),
        label,
    )


def above_zero(lift: Lift, half_spaces: LinearConstraints, label: str) -> Constraint:
    """Return the constraint half_spaces + s >= 0."""
    heights = lift.express(half_spaces)
    heights.coefficients[:, SLACK] = 1
    return Constraint.of("nonnegative", heights, label)


def within_tolerance(lift: Lift, condition: Condition) -> Constraint:
    """Return |residuals| <= allowance + t for a target, or + s for a loop.

    The allowance is a little under the real one, so that a solver's errors still fit.
    """
    allowance = max(0.9 * condition.allowance, condition.allowance - 2e-4)
    radius = Affine.variable(RESIDUAL if condition.role == "goal" else SLACK) + allowance
    cone = Affine.stack([radius, lift.express(condition.rows)])
    return Constraint.of("second_order", cone, "tolerance")


def _at_least_zero(column: int) -> Constraint:
    return Constraint.of("nonnegative", Affine.variable(column), "elastic")


_RESIDUAL_FLOOR, _SLACK_FLOOR = _at_least_zero(RESIDUAL), _at_least_zero(SLACK)


def elastic_constraints(
    lift: Lift, goals: LinearConstraints, loops: LinearConstraints, half_spaces: LinearConstraints
) -> list[Constraint]:
    """The constraints of Problem 2b, whose cost is sqrt(f) = t."""
    constraints = [
        *lift.constraints,
        within(RESIDUAL, lift.express(goals), "goals") if goals else _RESIDUAL_FLOOR,
        within(SLACK, lift.express(loops), "loops") if loops else _SLACK_FLOOR,
    ]
    if half_spaces:
        constraints.append(above_zero(lift, half_spaces, "half-spaces"))
    return constraints


def elastic_cost(width: int, residual: float = 1.0, slack: float = 1.0) -> Array:
    """Return the cost vector of residual * t + slack * s."""
    cost = np.zeros(width)
    cost[RESIDUAL], cost[SLACK] = residual, slack
    return cost


def proved_bound(program: Program, bounds: Array, multipliers: Array) -> float:
    """Return a lower bound on t + s over the program.

    For y in the dual cones, y' M x >= 0 at every feasible x. With c = M' y that reads
    c_t t + c_s s >= -c_0 - sum |c_i| bound_i, whatever the solver's accuracy was.
    """
    if not np.isfinite(multipliers).all() or not multipliers.any():
        return 0.0
    y = program.project(multipliers / np.abs(multipliers).max(), dual=True)
    rows, columns, values = program.entries
    c = np.bincount(columns, values * y[rows], program.width)
    others = slice(SLACK + 1, None)
    # Far more than rounding, and the entries dropped as zero, can contribute.
    rounding = 1e-11 * np.abs(y).sum() * bounds[others].max(initial=1.0)
    excess = -c[0] - np.abs(c[others]) @ bounds[others] - rounding
    bound = excess / max(c[RESIDUAL], c[SLACK], 1e-9)
    return float(bound) if math.isfinite(bound) and bound > 0 else 0.0
