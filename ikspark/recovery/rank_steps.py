"""Rank recovery: the paper's Algorithm 1 with Problem 3 or Problem 4, and its restart."""

import math

import numpy as np

from ikspark.model.transforms import Array
from ikspark.recovery.guides import Guides
from ikspark.recovery.iterates import Phase
from ikspark.recovery.relaxed_program import Relaxed, Step, Steps
from ikspark.relaxation.elastic import elastic_cost

_WEIGHT = 20.0  # of the miss and the slack, per chain length, against a rank gap of 1
_HEAVIEST = 3000.0
_MOST_C_RAISES = 12
HARD = 300.0  # the slack's weight against a miss of 1, where the miss is allowed to stay


def first_weight(relaxed: Relaxed) -> float:
    return _WEIGHT / min(relaxed.part.size, 1.0)


def _push(
    relaxed: Relaxed, phase: Phase, directions: list[Array], guides: Guides, weight: float
) -> Step | None:
    cost = relaxed.rank_cost(directions, weight, weight) - guides.reward
    return relaxed.minimise(phase, cost, guides.constraints)


def warm_step(relaxed: Relaxed, q: Array, guides: Guides, phase: Phase = "warm") -> Step | None:
    """Problem 3 with the directions of a rigid posture: the solution that stays nearest it."""
    guides.look_at(relaxed.lift.mechanism.body_poses(q), q, 0.0, None)
    return _push(relaxed, phase, relaxed.lift.rigid_directions(q), guides, first_weight(relaxed))


def restart_step(relaxed: Relaxed, rng: np.random.Generator) -> Step | None:
    """Algorithm 2, with the solver for a line search: a random point of the set's boundary."""
    directions = relaxed.random_directions(rng)
    return _push(relaxed, "restart", directions, Guides(relaxed), first_weight(relaxed))


def maximise_eigenvalues(
    relaxed: Relaxed, step: Step, guides: Guides, rank_tolerance: float
) -> Steps[Step]:
    """Repeat Problem 3 until rank 1 or a stall; returns the last step."""
    options, weight = relaxed.run.options, first_weight(relaxed)
    merit, patience = math.inf, 1
    for _ in range(options.max_iterations):
        guides.look(step)
        rigid, missing = step.is_rank_one(rank_tolerance), step.miss + step.slack
        if rigid and missing < 10 * rank_tolerance and guides.satisfied:
            break
        previous, merit = merit, step.gap + weight * missing + 0.1 * rank_tolerance
        if not guides.changed and merit > (1 - options.stall_tolerance) * previous:
            if (
                step.gap < 0.1 * weight * missing and missing > 1e-7 and weight < _HEAVIEST
            ):  # it paid to miss: raise the price
                weight, merit = 10 * weight, math.inf
            elif step.space is None or not patience:  # the rewards on delta can undo a step
                break
            else:
                patience -= 1
        following = _push(relaxed, "rank", step.directions, guides, weight)
        if following is None:
            break
        yield (step := following)
    return step


def shrink_gap(
    relaxed: Relaxed, directions: list[Array], gap: float, slack: float, guides: Guides, c0: float
) -> Step | None:
    """Problem 4: the least cost at which the rank gap falls to c times `gap`.

    Where no such point keeps the other constraints, the paper's c_p = 1 - (1 - c0)^(p + 1) is
    tried, for p + 1 = 2, 4, 8 and so on.
    """
    options = relaxed.run.options
    cost = elastic_cost(relaxed.width, 1.0, HARD) - 0.1 * guides.reward
    for raises in range(_MOST_C_RAISES if options.adapt_c else 1):
        c = 1 - (1 - c0) ** (2**raises)
        if raises and c > 0.995:
            break
        limit = relaxed.gap_at_most(directions, c * gap)
        step = relaxed.minimise("adaptive", cost, [*guides.constraints, limit])
        if step is not None and step.gap < (1 + c) / 2 * gap:
            if step.slack < slack + 1e-5 or guides.changed:
                step.c = c
                return step
    return None


def reduce_rank_adaptively(
    relaxed: Relaxed, step: Step, guides: Guides, rank_tolerance: float, c0: float
) -> Steps[Step]:
    """Repeat Problem 4 until rank 1, or until no c works; returns the last step."""
    for _ in range(relaxed.run.options.max_iterations):
        guides.look(step)
        if step.is_rank_one(rank_tolerance):
            break
        following = shrink_gap(relaxed, step.directions, step.gap, step.slack, guides, c0)
        if following is None:
            break
        yield (step := following)
    return step


def settle(relaxed: Relaxed, step: Step, guides: Guides) -> Steps[Step]:
    """Problem 3 with a cheap miss, which lands exactly on rank 1 near where Problem 4 ended."""
    size = relaxed.part.size
    for price in (1.0, 1.0, 0.3, 0.1, 0.03, 0.0, 0.0, 0.0):
        guides.look(step)
        cost = relaxed.rank_cost(step.directions, price / size, HARD / size) - guides.reward
        following = relaxed.minimise("rank", cost, guides.constraints)
        if following is None:
            break
        yield (step := following)
        if relaxed.part.faults(step.q)[1] < 1e-5 and step.is_rank_one(1e-5):
            break
    return step
