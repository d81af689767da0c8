"""From what the search found to a Result: the last checks, the sentence and the figures."""

from dataclasses import replace
from functools import partial
from typing import Any

from ikspark.checking.certificates import checked_bounds, proof_shown
from ikspark.checking.clearance import distance_of, gap_among, least_gap
from ikspark.checking.posture import Check, check_posture
from ikspark.checking.quality import dexterities, limit_margin
from ikspark.conic.budget import Budget
from ikspark.errors import InputError
from ikspark.geometry.collision_model import CollisionModel, collision_model
from ikspark.messages import solved
from ikspark.messages.remarks import notices_of, remarks
from ikspark.model.items import Posture
from ikspark.model.result import Proof, Result, Status
from ikspark.model.scene import Scene
from ikspark.model.words import Words
from ikspark.proof.kept_proofs import KeptProofs
from ikspark.relaxation.problem import Problem
from ikspark.solver.outcome import Outcome


def checked(problem: Problem, outcome: Outcome | None) -> tuple[Posture, Check] | None:
    """Return an outcome's posture with its final check, or None if it has no posture."""
    if outcome is None or outcome.q is None:
        return None
    posture = problem.mechanism.posture(outcome.q)
    return posture, check_posture(problem.scene, posture)


def checked_proof(scene: Scene, outcome: Outcome | None, kept: KeptProofs) -> Proof | None:
    """Return what an outcome's certificate shows, and keep it; None if it does not hold."""
    if outcome is None or outcome.certificate is None:
        return None
    if outcome.proof:
        return outcome.proof
    try:
        bounds = checked_bounds(scene, outcome.certificate)
    except InputError:
        return None
    kept.keep(scene, outcome.certificate, bounds)
    return proof_shown(scene, outcome.certificate, bounds)


def result_of(
    scene: Scene,
    status: Status,
    words: Words,
    stage: str = "",
    posture: Posture | None = None,
    check: Check | None = None,
) -> Result:
    """Build a result, adding the scene's caveats to its words."""
    if notes := remarks(scene, status, posture):
        words = replace(words, notes=(*words.notes, *notes))
    collision = "shapes" if scene.uses_shapes else "spheres"
    if posture is None or check is None:
        return Result(status, words, stage, collision=collision)
    return Result(
        status,
        words,
        stage,
        collision=collision,
        joints=posture,
        postures=(posture,),
        position_error=check.position_error,
        rotation_error=check.rotation_error,
        cost=check.cost,
    )


def solved_result(
    scene: Scene, posture: Posture, check: Check, stage: str, iterations: int
) -> Result:
    """Build a solved result, without the figures that `with_figures` adds."""
    words = solved.solved(check, stage, iterations)
    return result_of(scene, "solved", words, stage, posture, check)


def with_figures(scene: Scene, result: Result, *, later: bool = False) -> Result:
    """Add the clearance, the limit margin, the manipulability, and the files' notices.

    With `later`, the figures are measured when one of them, or the message, is first read.
    """
    if notices := notices_of(scene):
        result = replace(result, notices=notices)
    if result.joints is None:
        return result
    # The model has the meshes as they were solved with, whatever becomes of their files.
    measure = partial(_figures, scene, collision_model(scene), result, result.joints)
    return result.measuring_later(measure) if later else replace(result, **measure())


def _figures(
    scene: Scene, model: CollisionModel, result: Result, posture: Posture
) -> dict[str, Any]:
    gap, margin = least_gap(model, posture), limit_margin(scene, posture)
    inner = gap_among(model, posture, "links", every=True)
    tools, words = dexterities(scene, posture), result.words
    is_nearly_singular = any(tool.is_nearly_singular for tool in tools)
    if result.status == "solved" and not words.cause:
        is_nearer = inner and not (gap and gap.distance <= inner.distance)
        words = solved.with_figures(
            words, gap, inner if is_nearer else None, margin, is_nearly_singular
        )
    return {
        "words": words,
        "clearance": distance_of(gap),
        "self_clearance": distance_of(inner),
        "limit_margin": margin.distance if margin else None,
        "manipulability": min((tool.manipulability for tool in tools), default=None),
        "near_singularity": is_nearly_singular,
    }


def with_spending(result: Result, budget: Budget) -> Result:
    """Add the iterations, the restarts and the time that the budget has counted."""
    return replace(
        result,
        iterations=budget.iterations,
        restarts=budget.restarts,
        seconds=budget.elapsed,
        conic_seconds=budget.conic_seconds,
    )
