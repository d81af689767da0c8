"""The updates of Algorithm 1: the paper's Problems 3 and 4.

Each is called with the last step, and gives the next, or None when the pass should end.
"""

import math

from ikspark.model.transforms import Array
from ikspark.recovery.guides import Guides
from ikspark.recovery.iterates import Phase
from ikspark.recovery.relaxed_program import Relaxed, Step
from ikspark.relaxation.elastic import elastic_cost

_WEIGHT = 20.0  # of the residual and the slack, per chain length, against a rank gap of 1
_HEAVIEST = 3000.0
_MOST_C_RAISES = 12
HARD = 300.0  # the slack's weight against a residual of 1, where the residual is allowed to stay


def first_weight(relaxed: Relaxed) -> float:
    """Return the price at which a pass first charges for missing a target or a constraint."""
    return _WEIGHT / min(relaxed.part.size, 1.0)


def solve_problem_3(
    relaxed: Relaxed, phase: Phase, directions: list[Array], guides: Guides, weight: float
) -> Step | None:
    """Solve Problem 3, eq. (45): maximise the sum of v' X v over the relaxed set.

    The paper holds the target by the equalities (45b); we charge `weight` for missing it.
    """
    cost = relaxed.rank_cost(directions, weight, weight) - guides.reward
    return relaxed.minimise(phase, cost, guides.constraints)


def warm_step(relaxed: Relaxed, q: Array, guides: Guides) -> Step | None:
    """Solve Problem 3 with the directions of a rigid posture, so as to stay near it."""
    guides.look_at(relaxed.lift.mechanism.body_poses(q), q, 0.0, None)
    directions = relaxed.lift.rigid_directions(q)
    return solve_problem_3(relaxed, "warm", directions, guides, first_weight(relaxed))


def solve_problem_4(
    relaxed: Relaxed, directions: list[Array], gap: float, slack: float, guides: Guides, c0: float
) -> Step | None:
    """Solve Problem 4, eq. (52): the least cost at which the rank gap falls to c times `gap`.

    Where no such point keeps the other constraints, c_p = 1 - (1 - c0)^(p + 1) of eq. (53) is
    tried, for p + 1 = 2, 4, 8 and so on.
    """
    cost = elastic_cost(relaxed.width, 1.0, HARD) - 0.1 * guides.reward
    for raises in range(_MOST_C_RAISES if relaxed.budget.options.adapt_c else 1):
        c = 1 - (1 - c0) ** (2**raises)
        if raises and c > 0.995:
            break
        limit = relaxed.gap_at_most(directions, c * gap)
        step = relaxed.minimise("adaptive", cost, [*guides.constraints, limit])
        if step is None or step.gap >= (1 + c) / 2 * gap:
            continue
        if step.slack < slack + 1e-5 or guides.changed:
            step.c = c
            return step
    return None


class EigenvalueUpdate:
    """The rank step of Problem 3, along the top eigenvectors, until rank 1 on target or a stall."""

    STALL_SHARE = 1.0  # of the stall tolerance

    def __init__(self, relaxed: Relaxed, guides: Guides, tolerance: float) -> None:
        self._relaxed, self._guides, self._tolerance = relaxed, guides, tolerance
        self._weight = first_weight(relaxed)
        self._merit = math.inf
        self._patience = int(relaxed.space is not None)  # the rewards on delta can undo a step

    def __call__(self, step: Step) -> Step | None:
        self._guides.look(step)
        if self._has_arrived(step) or self._has_stalled(step):
            return None
        return self._solve(step)

    def _solve(self, step: Step) -> Step | None:
        return solve_problem_3(self._relaxed, "rank", step.directions, self._guides, self._weight)

    def _measure(self, step: Step) -> float:
        """Return what the update lowers, which is zero at rank 1."""
        return step.gap

    def _has_arrived(self, step: Step) -> bool:
        on_target = step.residual + step.slack < 10 * self._tolerance
        return step.is_rank_one(self._tolerance) and on_target and self._guides.satisfied

    def _has_stalled(self, step: Step) -> bool:
        """Whether the last step gained too little. It stands for the paper's |U| < epsilon_2."""
        missing, before = step.residual + step.slack, self._merit
        self._merit = self._measure(step) + self._weight * missing + 0.1 * self._tolerance
        needed = (1 - self.STALL_SHARE * self._relaxed.budget.options.stall_tolerance) * before
        if self._guides.changed or self._merit <= needed:
            return False
        it_paid_to_miss = missing > 1e-7 and step.gap < 0.1 * self._weight * missing
        if it_paid_to_miss and self._weight < _HEAVIEST:
            self._weight, self._merit = 10 * self._weight, math.inf
            return False
        self._patience -= 1
        return self._patience < 0


class AdaptiveUpdate:
    """The rank step of Problem 4, until rank 1 or until no c works."""

    def __init__(self, relaxed: Relaxed, guides: Guides, tolerance: float, c0: float) -> None:
        self._relaxed, self._guides, self._tolerance, self._c0 = relaxed, guides, tolerance, c0

    def __call__(self, step: Step) -> Step | None:
        self._guides.look(step)
        if step.is_rank_one(self._tolerance):
            return None
        return solve_problem_4(
            self._relaxed, step.directions, step.gap, step.slack, self._guides, self._c0
        )


class LandingUpdate:
    """Problem 3 with an ever cheaper residual, which lands on rank 1 near where Problem 4 ended."""

    def __init__(self, relaxed: Relaxed, guides: Guides) -> None:
        self._relaxed, self._guides = relaxed, guides
        self._prices = iter((1.0, 1.0, 0.3, 0.1, 0.03, 0.0, 0.0, 0.0))
        self._last: Step | None = None

    def __call__(self, step: Step) -> Step | None:
        relaxed, part = self._relaxed, self._relaxed.part
        has_landed = step is self._last and step.is_rank_one(1e-5) and part.faults(step.q)[1] < 1e-5
        if has_landed or (price := next(self._prices, None)) is None:
            return None
        self._guides.look(step)
        cost = relaxed.rank_cost(step.directions, price / part.size, HARD / part.size)
        self._last = relaxed.minimise("rank", cost - self._guides.reward, self._guides.constraints)
        return self._last
