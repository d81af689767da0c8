"""The closest posture by the paper's method: Algorithm 1 with Problem 4, from several starts."""

import math

from ikspark.model.transforms import Array
from ikspark.recovery.guides import Guides
from ikspark.recovery.rank_minimisation import minimise_rank
from ikspark.recovery.rank_steps import HARD, AdaptiveUpdate, LandingUpdate, solve_problem_4
from ikspark.recovery.relaxed_program import Relaxed, Step, Steps
from ikspark.recovery.restart import restart_step
from ikspark.remedies.closest.best_so_far import Closest
from ikspark.solver.part_search import CONTACT_ROUNDS

_MOST_RESTARTS = 3
_GENTLE_C = 0.65  # for restarts: bold steps can drive the cost far up, to a dead end
_WARM_GAP = 0.1  # a rank gap to spend on moving away from `start`, before c shrinks it


def from_start(closest: Closest) -> Steps[None]:
    """Recover a closest posture near the start posture, if there is a start."""
    if closest.search.start is not None:
        yield from _near(closest, closest.search.start)


def _near(closest: Closest, q: Array) -> Steps[None]:
    """Recover near a posture, and again after each contact that no polish has dealt with."""
    search, c = closest.search, closest.search.options.c
    for _ in range(1 if search.acceptance.may_polish else CONTACT_ROUNDS):
        search.cover(q)
        relaxed, points = search.confined(search.options.formulation, near=q), search.points_version
        guides = Guides(relaxed)
        guides.look_at(search.problem.mechanism.body_poses(q), q, 0.0, None)
        directions = relaxed.lift.rigid_directions(q)
        if step := solve_problem_4(relaxed, directions, _WARM_GAP, math.inf, guides, c):
            yield from _descend(closest, relaxed, step, guides, c)
        if search.points_version == points:
            return


def from_relaxation(closest: Closest) -> Steps[None]:
    """Recover a closest posture from the solution of Problem 2b."""
    if closest.root and not closest.is_optimal:
        yield from _from_free_step(closest, closest.root, closest.search.options.c)


def from_restarts(closest: Closest) -> Steps[None]:
    """Recover closest postures from the restarts of Algorithm 2."""
    search, options = closest.search, closest.search.options
    is_gentle = options.adapt_c and not search.acceptance.polishes_early
    c = max(options.c, _GENTLE_C) if is_gentle else options.c
    for _ in range(min(options.restarts, _MOST_RESTARTS)):
        if closest.is_optimal:
            return
        search.budget.restarts += 1
        if step := restart_step(search.plain(options.formulation), search.rng):
            yield from _from_free_step(closest, step, c)


def if_none_yet(closest: Closest) -> Steps[None]:
    """Fall back on rank recovery if the local solver has found no posture."""
    for way in (from_relaxation, from_restarts):
        if closest.best is None:
            yield from way(closest)


def _from_free_step(closest: Closest, step: Step, c: float) -> Steps[None]:
    """Recover without the obstacles, and then with them if the posture runs into one."""
    search = closest.search
    plain, points = search.plain(search.options.formulation), search.points_version
    last = yield from _descend(closest, plain, step, Guides(plain), c)
    surroundings = search.part.surroundings
    if surroundings.confines and surroundings.clearance(last.poses) < 0:
        search.seed_regions(last.q)
        relaxed = search.confined(search.options.formulation)
        if confined := relaxed.relax(slack_weight=HARD):
            last = yield from _descend(closest, relaxed, confined, Guides(relaxed), c)
    if search.points_version != points and not search.acceptance.may_polish:
        yield from _near(closest, last.q)


def _descend(
    closest: Closest, relaxed: Relaxed, step: Step, guides: Guides, c: float
) -> Steps[Step]:
    yield step
    search, options = closest.search, closest.search.options
    tolerance = 1e-2 if search.acceptance.polishes_early else max(options.rank_tolerance, 1e-4)
    update = AdaptiveUpdate(relaxed, guides, tolerance, c)
    step = yield from minimise_rank(step, update, options.max_iterations)
    if not options.adapt_c and not step.is_rank_one(tolerance):
        return step  # a fixed c that proves too bold is a failure, as in the paper
    if not search.acceptance.polishes_early:
        step = yield from minimise_rank(
            step, LandingUpdate(relaxed, guides), options.max_iterations
        )
    search.relieve_regions(step)
    if search.acceptance.may_polish:
        closest.offer_polished(step.q, "polished adaptive rank recovery")
    else:
        closest.offer(step.q, "adaptive rank recovery")
    return step
