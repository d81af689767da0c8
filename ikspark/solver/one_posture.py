"""From outcomes to a checked result for one posture."""

import math
from dataclasses import replace

import numpy as np

from ikspark.checking.posture import Check, check_posture
from ikspark.errors import InputError
from ikspark.model.items import Posture
from ikspark.model.result import Proof, Result, Status
from ikspark.model.scene import Scene
from ikspark.proof.version_1.multipliers import verify
from ikspark.recovery.budget import Run, Stopped
from ikspark.relaxation.problem import Problem
from ikspark.solver import wording
from ikspark.solver.part_search import Outcome
from ikspark.solver.parts_together import Decision, Rounds, drain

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
    result = Result(status, words[0], wording.sentence(words, wording.remarks(scene)), stage)
    if posture is None or check is None:
        return result
    return replace(
        result,
        joints=posture,
        postures=(posture,),
        position_error=check.position_error,
        rotation_error=check.rotation_error,
        clearance=check.clearance,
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


def solve_posture(scene: Scene, run: Run) -> Rounds[Result]:
    problem, options = Problem(scene), run.options
    decision, deadline, timed_out = Decision(problem, run), run.deadline, False
    wants_closest = scene.closest or run.dragging
    if wants_closest:
        run.deadline -= (1 - _SHARE_FOR_EXACT) * options.time_limit
    try:
        outcome = yield from decision.exact()
    except Stopped:
        outcome, timed_out = None, True
    run.deadline = deadline
    if outcome and (found := checked(problem, outcome)) and found[1].solves(options.tolerance):
        words = wording.solved(found[1], run.iterations, outcome.stage)
        result = result_of(scene, "solved", words, outcome.stage, *found)
        return _with_other_postures(problem, run, result) if options.postures > 1 else result
    proof = checked_proof(scene, outcome)
    certificate = outcome.certificate if outcome and proof else None
    if wants_closest and (nearest := (yield from _closest(scene, run, proof))):
        proved = nearest.status == "closest" and proof
        return replace(nearest, proof=proof, certificate=certificate) if proved else nearest
    if outcome and proof:
        result = result_of(scene, "infeasible", wording.infeasible(scene, proof), outcome.stage)
        return replace(result, proof=proof, certificate=certificate)
    last = check_posture(scene, problem.mechanism.posture(decision.last_tried))
    culprit = "" if last.keeps_constraints(options.tolerance) else last.culprit
    if run.cancelled():
        words = wording.STOPPED
    elif timed_out:
        words = wording.out_of_time(options.time_limit, culprit)
    else:
        words = wording.stalled(run.restarts, culprit)
    return result_of(scene, "undecided", words)


def _closest(scene: Scene, run: Run, proof: Proof | None) -> Rounds[Result | None]:
    problem, tolerance = Problem(scene, pin=False), run.options.tolerance
    try:
        outcome, bound = yield from Decision(problem, run).closest()
    except Stopped:
        return None
    found = checked(problem, outcome)
    if outcome is None or found is None or not found[1].keeps_constraints(tolerance):
        return None
    if found[1].solves(tolerance):
        words = wording.solved(found[1], run.iterations, outcome.stage)
        return result_of(scene, "solved", words, outcome.stage, *found)
    words = wording.closest(found[1], bound, proof)
    return replace(result_of(scene, "closest", words, outcome.stage, *found), cost_bound=bound)


def _with_other_postures(problem: Problem, run: Run, first: Result) -> Result:
    """Further distinct postures, from restarts. Their iterates are not streamed."""
    wanted, mechanism = run.options.postures, problem.mechanism
    quiet = replace(run, options=replace(run.options, restarts=1, escalate=False))
    quiet.deadline = run.deadline - run.elapsed
    postures = list(first.postures)
    for variant in range(1, _TRIES_PER_POSTURE * wanted):
        try:
            found = checked(problem, drain(Decision(problem, quiet, variant).exact()))
        except Stopped:
            break
        if found and found[1].solves(run.options.tolerance):
            apart = np.array([mechanism.vector(other) for other in postures])
            apart -= mechanism.vector(found[0])
            apart = np.where(mechanism.turns, (apart + math.pi) % math.tau - math.pi, apart)
            if (np.abs(apart) * (1 + mechanism.slides)).max(axis=1, initial=0).min() > _DISTINCT:
                postures.append(found[0])
        if len(postures) == wanted:
            break
    run.conic_seconds = quiet.conic_seconds
    tally = f"; {len(postures)} of the {wanted} distinct postures asked for were found."
    return replace(first, postures=tuple(postures), message=first.message[:-1] + tally)
