"""The search for the closest posture: the order of its methods, and the result that it makes."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import replace
from functools import partial

from ikspark.checking.certificates import check_cost_bound
from ikspark.checking.posture import check_posture
from ikspark.checking.standing_contacts import standing_contacts
from ikspark.conic.budget import Stopped
from ikspark.errors import InputError
from ikspark.messages import wording
from ikspark.model.items import Posture
from ikspark.model.result import Certificate, Proof, Result
from ikspark.model.scene import Scene
from ikspark.proof.refutation import prove_cost_bound
from ikspark.recovery.relaxed_program import Steps
from ikspark.relaxation.problem import Problem
from ikspark.remedies.closest import by_descent, by_recovery
from ikspark.remedies.closest.best_so_far import Closest
from ikspark.remedies.least_changes import postures_for_moved_targets
from ikspark.solver.job import Job
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import Search
from ikspark.solver.plans import Plan
from ikspark.solver.results import checked, result_of, solved_result
from ikspark.solver.runner import PlanRunner, Rounds, drain, merged, side_by_side

Way = Callable[[Closest], Steps[None] | None]
_CLOSER = 0.999  # of the cost, so that a tie does not change the posture
_REMEDY_STAGE = "the search for a remedy"
_OF_THE_POSTURE = "words", "stage", "joints", "postures", "position_error", "rotation_error", "cost"
_LEAST_SHARE = 0.25  # of the time limit, even after a search for a verdict that took it all


def _from_remedies(job: Job, proof: Proof | None, closest: Closest) -> None:
    """Try the postures of the remedies that move the target, sought from the closest so far."""
    problem = closest.search.problem
    is_whole = len(closest.search.part.conditions) == len(problem.conditions)
    if proof and is_whole:
        scene, aside = problem.scene, job.for_remedies(job.budget.deadline - job.budget.elapsed)
        if closest.best and closest.best.q is not None:
            scene = replace(scene, start=problem.mechanism.posture(closest.best.q))
        postures = postures_for_moved_targets(scene, proof, aside)
        by_descent.descend_from_remedies(closest, list(map(problem.mechanism.vector, postures)))


def _ways(job: Job, proof: Proof | None, *, near_start_only: bool) -> tuple[Way, ...]:
    # The relaxation knows obstacles only through free regions, which seldom reach up to a wall.
    is_blocked = proof is not None and proof.kind == "blocked"
    is_convex = job.options.method == "sdp"
    if near_start_only:
        recovers = is_convex or (proof is not None and not is_blocked)
        return (by_recovery.from_start if recovers else by_descent.descend_from_start,)
    if is_convex:
        return by_recovery.from_start, by_recovery.from_relaxation, by_recovery.from_restarts
    shown = (by_recovery.from_start, by_recovery.from_relaxation)
    return (
        *(shown if job.replays and not is_blocked else ()),
        by_descent.descend_from_start,
        by_descent.descend_from_many,
        by_recovery.if_none_yet,
        partial(_from_remedies, job, proof if is_blocked else None),
        by_descent.close_the_gap,
    )


def with_closest(scene: Scene, job: Job, verdict: Result, plan: Plan) -> Rounds[Result]:
    """Add the closest posture, if one is found, to the infeasible or undecided verdict of a plan.

    A plan that settles for a nearby posture gets the local minimum near the start, and no bound.
    """
    if verdict.blamed and standing_contacts(scene):
        return verdict
    budget, tolerance, proof = job.budget, job.options.tolerance, verdict.proof
    budget.deadline = max(budget.deadline, budget.elapsed + _LEAST_SHARE * job.options.time_limit)
    problem = Problem(scene, job.memory.contact_points, pin=False)
    runner = PlanRunner(problem, job, Plan(stages=(), cold=plan.cold))
    near_start_only = plan.settles_for_nearby
    try:
        parts = [search.part for search in runner.searches]
        certificate = None if near_start_only else prove_cost_bound(parts, budget)
        ways = _ways(job, proof, near_start_only=near_start_only)
        outcome = yield from _come_closest(problem, runner, ways)
    except Stopped:
        return verdict
    found = checked(problem, outcome)
    if outcome is None or found is None or not found[1].keeps_constraints(tolerance):
        return verdict
    if found[1].solves(tolerance):
        return solved_result(scene, *found, outcome.stage, budget.iterations)
    bound, certificate = _checked_bound(problem, certificate)
    words = wording.closest(scene, found[1], bound, proof)
    return replace(
        result_of(scene, "closest", words, outcome.stage, *found),
        cost_bound=bound,
        bound_certificate=certificate,
        proof=proof,
        certificate=verdict.certificate,
        blamed=verdict.blamed,
    )


def no_farther_than_remedies(scene: Scene, result: Result, tolerance: float) -> Result:
    """Return a "closest" result with the posture of one of its remedies, if that is closer."""
    for remedy in (result.remedies or ()) if result.status == "closest" else ():
        check = check_posture(scene, remedy.joints)
        if check.keeps_constraints(tolerance) and check.cost < _CLOSER * (result.cost or 0.0):
            words = wording.closest(scene, check, result.cost_bound, result.proof)
            closer = result_of(scene, "closest", words, _REMEDY_STAGE, remedy.joints, check)
            result = replace(result, **{name: getattr(closer, name) for name in _OF_THE_POSTURE})
    return result


def closest_posture(scene: Scene, job: Job) -> Posture | None:
    """Return the closest posture found, which keeps every constraint but the targets."""
    problem = Problem(scene, job.memory.contact_points, pin=False)
    runner, ways = (
        PlanRunner(problem, job, Plan(stages=())),
        _ways(job, None, near_start_only=False),
    )
    found = checked(problem, drain(_come_closest(problem, runner, ways)))
    return found[0] if found and found[1].keeps_constraints(job.options.tolerance) else None


def _checked_bound(
    problem: Problem, certificate: Certificate | None
) -> tuple[float | None, Certificate | None]:
    try:
        if certificate:
            return check_cost_bound(problem.scene, certificate), certificate
    except InputError:
        pass
    return None if problem.endless.any() else 0.0, None


def _come_closest(
    problem: Problem, runner: PlanRunner, ways: Sequence[Way]
) -> Rounds[Outcome | None]:
    outcome = yield from _closest_of(problem, runner.searches, ways)
    if outcome and not runner.is_clear(outcome.q):
        whole = runner.search_as_one_part(runner.searches[0].start)
        outcome = yield from _closest_of(problem, [whole], ways)
    return outcome


def _closest_of(
    problem: Problem, searches: list[Search], ways: Sequence[Way]
) -> Rounds[Outcome | None]:
    def seek(closest: Closest) -> Steps[None]:
        for way in ways:
            if isinstance(steps := way(closest), Generator):
                yield from steps

    seekers = [Closest(search) for search in searches]
    try:
        if searches:
            yield from side_by_side(searches[0].budget, list(map(seek, seekers)))
    except Stopped:
        if searches[0].budget.cancelled():
            raise
    found = [seeker.best for seeker in seekers if seeker.best]
    if len(found) < len(seekers):
        return None
    return merged(problem, [search.part for search in searches], found)
