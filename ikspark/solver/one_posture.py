"""The verdict on a scene that asks for one posture."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ikspark.checking.posture import Check, check_posture
from ikspark.checking.standing_contacts import standing_contacts
from ikspark.conic.budget import Budget, Stopped
from ikspark.geometry.collision_model import as_shapes
from ikspark.geometry.exact.robot_shapes import shapes_of
from ikspark.messages import undecided, wording
from ikspark.model.configuration import labels_of, unmet_labels
from ikspark.model.items import Posture, Tolerance
from ikspark.model.result import Proof, Result
from ikspark.model.scale import length_tolerance
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array
from ikspark.relaxation.problem import Problem
from ikspark.solver.job import Job
from ikspark.solver.outcome import Outcome
from ikspark.solver.plans import NUDGE, QUICK_SEARCH, RECOVERY, Plan
from ikspark.solver.preference import NEARBY, preferred
from ikspark.solver.results import checked, checked_proof, result_of, solved_result
from ikspark.solver.runner import PlanRunner, Rounds, drain, side_by_side
from ikspark.solver.solutions import as_solution, run_plan
from ikspark.solver.stages.relaxations import show_relaxation

_SECONDS_FOR_DOUBTS, _SECONDS_FOR_ADVICE = 0.15, 0.5
_SAME_POSTURE = 1e-3  # radians or metres


def solve_posture(scene: Scene, job: Job, plan: Plan) -> Rounds[Result]:
    """Run a plan, and return "solved", "infeasible" or "undecided". It ignores `scene.closest`."""
    problem, budget = Problem(scene, job.memory.contact_points), job.budget
    runner, timed_out = PlanRunner(problem, job, plan), False
    try:
        outcome = yield from runner.meet_targets()
    except Stopped:
        outcome, timed_out = None, True
    if outcome and outcome.q is not None:
        outcome = yield from _chosen(problem, job, plan, runner, outcome)
    if outcome and (found := checked(problem, outcome)) and found[1].solves(job.options.tolerance):
        return solved_result(scene, *found, outcome.stage, budget.iterations)
    if outcome and found and unmet_labels(scene, found[0]) and not budget.cancelled():
        if check_posture(replace(scene, configuration=()), found[0]).solves(job.options.tolerance):
            words = undecided.outside_the_configuration(scene, found[0])
            other = labels_of(scene, found[0])
            return replace(result_of(scene, "undecided", words), other_configuration=other)
    if outcome and (proof := checked_proof(scene, outcome, job.memory.proofs)):
        if job.replays and not budget.iterations:
            with suppress(Stopped):
                yield from side_by_side(budget, list(map(show_relaxation, runner.searches)))
        words = wording.infeasible(scene, proof)
        if _only_spheres_are_blocked(scene, job, proof):
            words = replace(words, notes=(wording.SHAPES_HAVE_A_POSTURE,))
        if not plan.settles_for_nearby and (near := _near_miss(scene, job, proof)):
            words = replace(words, advice=wording.allow_a_tolerance(near))
        result = result_of(scene, "infeasible", words, outcome.stage)
        standing = standing_contacts(scene) if proof.kind == "blocked" else ()
        blamed = tuple(dict.fromkeys([*proof.pairs, *standing]))
        return replace(result, proof=proof, certificate=outcome.certificate, blamed=blamed)
    return _undecided(problem, runner, budget, timed_out)


def find_posture(scene: Scene, job: Job, plan: Plan) -> Posture | None:
    """Return a checked posture in the scene's configuration, or None. It gives no verdict."""
    problem = Problem(scene, job.memory.contact_points)
    outcome = drain((runner := PlanRunner(problem, job, plan)).meet_targets())
    if outcome and breaks_the_lock(problem, outcome.q):
        outcome = preferred(problem, job, runner, outcome, "configuration")
    found = as_solution(problem, job, outcome)
    return found.posture if found else None


def breaks_the_lock(problem: Problem, q: Array | None) -> bool:
    """Return whether there is a posture `q`, and it is outside the scene's `configuration`."""
    if q is None or not problem.scene.configuration:
        return False
    return bool(unmet_labels(problem.scene, problem.mechanism.posture(q)))


def _chosen(
    problem: Problem, job: Job, plan: Plan, runner: PlanRunner, first: Outcome
) -> Rounds[Outcome]:
    """Improve the first posture by the option `prefer`, and replay it for anyone watching."""
    has_start, preference = problem.scene.start is not None and not plan.cold, job.options.prefer
    if preference == "auto":
        preference = "nearest" if has_start else "quickest"
    is_nearby = np.linalg.norm(first.q - problem.rest) < NEARBY
    settles = preference == "quickest" or (plan.settles_for_nearby and is_nearby)
    if settles and breaks_the_lock(problem, first.q):
        settles, preference = False, "nearest" if has_start else "configuration"
    best = first
    if not settles and job.options.method != "local":
        best = preferred(problem, job, runner, first, preference)
    if not job.replays or best.q is None:
        return best
    is_chosen = has_start or preference != "quickest"
    return (yield from _replayed(problem, job, best.q, is_chosen)) or best


def _replayed(problem: Problem, job: Job, known: Array, is_chosen: bool) -> Rounds[Outcome | None]:
    """Reach a posture by rank recovery, once one is known to exist, so as to have iterates.

    It starts from the relaxation; or from the known posture, if that stalls or no other will do.
    """
    problem.contact_points.forget()
    with suppress(Stopped):
        if not is_chosen and (found := (yield from run_plan(problem, job, RECOVERY))):
            return Outcome(found.stage, found.q)
        if found := (yield from run_plan(problem, job, NUDGE, start=known)):
            if not is_chosen or np.abs(found.q - known).max(initial=0) < _SAME_POSTURE:
                return Outcome("rank recovery from a posture of the local solver", found.q)
    return None


def _undecided(problem: Problem, runner: PlanRunner, budget: Budget, timed_out: bool) -> Result:
    scene, options = problem.scene, budget.options
    if budget.cancelled():
        return result_of(scene, "undecided", undecided.STOPPED)
    if options.method == "local":
        check = check_posture(scene, problem.mechanism.posture(runner.last_tried))
        words = undecided.local_solver_stuck(check, options.tolerance)
        return result_of(scene, "undecided", words, "the local solver alone")
    best = problem.mechanism.posture(runner.best_tried)
    words, blamed = undecided.why_undecided(
        scene,
        options,
        best,
        runner.commonest_contacts,
        restarts=budget.restarts,
        timed_out=timed_out,
    )
    return replace(result_of(scene, "undecided", words), blamed=blamed)


def _near_miss(scene: Scene, job: Job, proof: Proof) -> Check | None:
    """Return the check of a posture that misses the targets by no more than their rounding."""
    metres = length_tolerance(scene.robot, wording.ROUNDING)
    if proof.kind != "pose" or not proof.targets or proof.bound > wording.ROUNDING:
        return None
    targets = []
    for target in scene.targets:
        given = target.tolerance
        angle = (given.rotation or 0) + wording.ROUNDING if target.quat_xyzw else None
        targets.append(replace(target, tolerance=Tolerance((given.position or 0) + metres, angle)))
    eased = replace(scene, targets=tuple(targets))
    with suppress(Stopped):
        aside = job.aside(_SECONDS_FOR_ADVICE, restarts=1, shortcuts=True)
        if posture := find_posture(eased, aside, QUICK_SEARCH):
            return check_posture(eased, posture)
    return None


def _only_spheres_are_blocked(scene: Scene, job: Job, proof: Proof) -> bool:
    """Whether the real shapes have a posture, though the spheres that bulge out of them do not."""
    if scene.uses_shapes or proof.kind != "blocked" or scene.regions:
        return False
    if not (shapes := shapes_of(scene.robot)).pieces or shapes.lost:
        return False
    with suppress(Stopped):
        aside = job.aside(_SECONDS_FOR_DOUBTS, restarts=1, shortcuts=True)
        return find_posture(as_shapes(scene), aside, QUICK_SEARCH) is not None
    return False
