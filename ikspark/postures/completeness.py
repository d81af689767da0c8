"""Proving that a list of postures is all that there are."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ikspark.checking.completeness import check_completeness, tolerance_of_list
from ikspark.conic.budget import Budget, Stopped
from ikspark.errors import InputError
from ikspark.local.polish import polish
from ikspark.local.roots import distinct_roots, separation
from ikspark.model.configuration import unmet_labels
from ikspark.model.items import Posture
from ikspark.model.options import LOOSEST_TOLERANCE
from ikspark.model.result import Certificate
from ikspark.model.transforms import Array
from ikspark.postures.bars import barred_by
from ikspark.proof.isolation import isolate_roots
from ikspark.relaxation.parts import working_part
from ikspark.relaxation.problem import Problem
from ikspark.solver.runner import drain

_SAME_AS_LISTED = 1e-3  # radians or metres; near a singularity a listed posture is that inexact
_HEADROOM = 1.05  # over the errors of the listed postures, which another machine may round up


@dataclass(frozen=True)
class Completeness:
    """A checked certificate that every posture lies within `width` (radians or metres) of a listed
    one, in each joint. Without one, `why_not` is a clause that says why.
    """

    certificate: Certificate | None = None
    width: float = 0.0
    why_not: str = ""


def prove_complete(
    problem: Problem,
    budget: Budget,
    postures: Sequence[Posture],
    add: Callable[[Posture], None] = lambda _: None,
) -> Completeness:
    """Prove that the scene has no other postures.

    `add` is told of each posture that the proof meets and the list lacks. It may append it to
    `postures`, and if it does not, the list is not complete.
    """
    part, mechanism = working_part(problem), problem.mechanism
    if any(mechanism.bodies[body].is_spherical for body in part.bodies):
        return Completeness(why_not="the proof cuts joints' ranges, and a spherical joint has none")

    def on_found(q: Array) -> None:
        if not barred_by(problem, q):
            add(mechanism.posture(q))

    try:
        roots = listed = np.array([mechanism.vector(posture) for posture in postures])
        local = None
        if budget.options.method != "sdp":  # the colliding ones must be isolated too
            rng = np.random.default_rng(budget.options.seed)
            roots = distinct_roots(part, rng, seeds=list(roots), check=budget.check)
            local = partial(polish, part, collisions=False)
            for q in roots:
                if separation(mechanism, listed, q).min(initial=1) > _SAME_AS_LISTED:
                    on_found(q)
        if why_not := _what_no_proof_states(problem, roots):
            return Completeness(why_not=why_not)
        tolerance = 0.0
        # A posture that is found on the way may need more tolerance than the proof allowed it.
        while tolerance < (needed := tolerance_of_list(problem.scene, postures)):
            tolerance = min(_HEADROOM * needed, LOOSEST_TOLERANCE)
            found = drain(
                isolate_roots(
                    part,
                    roots,
                    budget,
                    is_valid=lambda q: not barred_by(problem, q),
                    polish=local,
                    on_found=on_found,
                    tolerance=tolerance,
                )
            )
            if found.certificate is None:
                return Completeness(why_not=found.why_not)
            roots = np.array([*found.valid, *found.barred])
    except Stopped:
        return Completeness(why_not="it was stopped" if budget.cancelled() else "the time ran out")
    assert found.certificate is not None
    try:
        width = check_completeness(problem.scene, found.certificate, postures)
    except InputError:
        return Completeness(why_not="the certificate that was found did not pass the checker")
    return Completeness(found.certificate, width)


def _what_no_proof_states(problem: Problem, roots: Array) -> str:
    """Say why not, if a root is barred by something that a statement has no key for."""
    scene = problem.scene
    for posture in map(problem.mechanism.posture, roots):
        if not all(tendon.holds(posture) for tendon in scene.robot.tendon_limits):
            return "a proof cannot use the range of a tendon"
        if unmet_labels(scene, posture):
            return "a proof cannot use the configuration lock, which leaves some postures out"
    return ""
