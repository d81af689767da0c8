"""A scene that asks for one posture, from its plan to its checked result."""

import math
from dataclasses import replace

import numpy as np

from ikspark.checking.posture import Check, check_posture
from ikspark.errors import InputError
from ikspark.model.items import Posture
from ikspark.model.result import Proof, Result, Status
from ikspark.model.scene import Scene
from ikspark.proof.version_1.multipliers import verify
from ikspark.recovery.budget import Stopped
from ikspark.relaxation.problem import Problem
from ikspark.solver import wording
from ikspark.solver.job import Job
from ikspark.solver.outcome import Outcome
from ikspark.solver.parts_together import Parts, Rounds, drain
from ikspark.solver.plans import ANOTHER, Plan
from ikspark.solver.remarks import remarks

_DISTINCT = 0.3  # radians (or half as many metres) that some joint must differ by
_TRIES_PER_POSTURE = 8
_SHARE_FOR_EXACT = 0.6  # of the time limit, when the closest posture is wanted as well


def result_of(
    scene: Scene,
    status: Status,
    words: wording.Words,
    stage: str = "",
    posture: Posture | None = None,
    check: Check | None = None,
) -> Result:
    result = Result(
        status, words[0], wording.sentence(words, remarks(scene, status, posture)), stage
    )
    if posture is None or check is None:
        return result
    return replace(
        result,
        joints=posture,
        postures=(posture,),
        position_error=check.position_error,
        rotation_error=check.rotation_error,
        cost=check.cost,
    )


def checked(problem: Problem, outcome: Outcome | None) -> tuple[Posture, Check] | None:
    if outcome is None or outcome.q is None:
        return None
    posture = problem.mechanism.posture(outcome.q)
    return posture, check_posture(problem.scene, posture)


def checked_proof(scene: Scene, outcome: Outcome | None) -> Proof | None:
    if outcome is None or outcome.certificate is None:
        return None
    try:
        return verify(scene, outcome.certificate)
    except InputError:
        return None


def solve_posture(scene: Scene, job: Job, plan: Plan) -> Rounds[Result]:
    problem, budget, options = Problem(scene, job.memory.contact_points), job.budget, job.options
    parts, deadline, timed_out = Parts(problem, job, plan), budget.deadline, False
    if scene.closest:
        budget.deadline -= (1 - _SHARE_FOR_EXACT) * options.time_limit
    try:
        outcome = yield from parts.meet_targets()
    except Stopped:
        outcome, timed_out = None, True
    budget.deadline = deadline
    if outcome and (found := checked(problem, outcome)) and found[1].solves(options.tolerance):
        words = wording.solved(found[1], budget.iterations, outcome.stage)
        result = result_of(scene, "solved", words, outcome.stage, *found)
        return _with_other_postures(problem, job, result) if options.postures > 1 else result
    proof = checked_proof(scene, outcome)
    certificate = outcome.certificate if outcome and proof else None
    if scene.closest and (nearest := (yield from _closest(scene, job, plan, proof))):
        proved = nearest.status == "closest" and proof
        return replace(nearest, proof=proof, certificate=certificate) if proved else nearest
    if outcome and proof:
        result = result_of(scene, "infeasible", wording.infeasible(scene, proof), outcome.stage)
        return replace(result, proof=proof, certificate=certificate)
    last = check_posture(scene, problem.mechanism.posture(parts.last_tried))
    culprit = "" if last.keeps_constraints(options.tolerance) else last.culprit
    if budget.cancelled():
        words = wording.STOPPED
    elif timed_out:
        words = wording.out_of_time(options.time_limit, culprit)
    else:
        words = wording.stalled(budget.restarts, culprit)
    return result_of(scene, "undecided", words)


def _closest(scene: Scene, job: Job, plan: Plan, proof: Proof | None) -> Rounds[Result | None]:
    problem, budget, tolerance = (
        Problem(scene, job.memory.contact_points, pin=False),
        job.budget,
        job.options.tolerance,
    )
    try:
        outcome, bound = yield from Parts(problem, job, plan).come_closest()
    except Stopped:
        return None
    found = checked(problem, outcome)
    if outcome is None or found is None or not found[1].keeps_constraints(tolerance):
        return None
    if found[1].solves(tolerance):
        words = wording.solved(found[1], budget.iterations, outcome.stage)
        return result_of(scene, "solved", words, outcome.stage, *found)
    words = wording.closest(found[1], bound, proof)
    return replace(result_of(scene, "closest", words, outcome.stage, *found), cost_bound=bound)


def _with_other_postures(problem: Problem, job: Job, first: Result) -> Result:
    """Further distinct postures, from restarts. Their iterates are not streamed."""
    budget, wanted, mechanism = job.budget, job.options.postures, problem.mechanism
    quiet = replace(budget, options=replace(budget.options, restarts=2))
    quiet.deadline = budget.deadline - budget.elapsed
    postures = list(first.postures)
    for variant in range(1, _TRIES_PER_POSTURE * wanted):
        try:
            found = checked(
                problem,
                drain(Parts(problem, Job(quiet, job.memory), ANOTHER, variant).meet_targets()),
            )
        except Stopped:
            break
        if found and found[1].solves(budget.options.tolerance):
            apart = np.array([mechanism.vector(other) for other in postures])
            apart -= mechanism.vector(found[0])
            apart = np.where(mechanism.turns, (apart + math.pi) % math.tau - math.pi, apart)
            if (np.abs(apart) * (1 + mechanism.slides)).max(axis=1, initial=0).min() > _DISTINCT:
                postures.append(found[0])
        if len(postures) == wanted:
            break
    budget.conic_seconds = quiet.conic_seconds
    tally = f"; {len(postures)} of the {wanted} distinct postures asked for were found."
    return replace(first, postures=tuple(postures), message=first.message[:-1] + tally)
