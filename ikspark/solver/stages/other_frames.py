"""The tight relaxation with another link held still, which sees the hollow of a workspace."""

import math
from dataclasses import replace

from ikspark.conic.budget import Stopped
from ikspark.local.polish import polish
from ikspark.model.result import Certificate
from ikspark.proof.branching import Branching
from ikspark.proof.causes import droppable_limits
from ikspark.proof.refutation import claim_of, prove_from_other_frames
from ikspark.relaxation.parts import whole_of
from ikspark.relaxation.problem import Problem
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import Search

_STARTS, _MOST_STEPS = 12, 400


def other_frames(search: Search) -> Outcome | None:
    if not search.options.escalate:
        return None
    if (certificate := prove_from_other_frames(search.part, search.budget)) is None:
        return None
    if certificate["statement"]["limits"] and (unlimited := _without_limits(search)):
        return Outcome("branch and bound", None, unlimited)
    return Outcome(f"the tight relaxation seen from '{certificate['frame']}'", None, certificate)


def _without_limits(search: Search) -> Certificate | None:
    """Look for a longer proof that needs no limits of revolute joints.

    The first proof may use a limit that is not to blame, if the local solver finds no posture
    without the limits either.
    """
    claim, scene = claim_of(search.part), search.problem.scene
    revolute = droppable_limits(claim)
    if not (search.acceptance.may_polish and search.options.branching and revolute):
        return None
    robot = scene.robot.with_limits(dict.fromkeys(revolute, (-math.tau, math.tau)))
    free = Problem(replace(scene, robot=robot), pin=False)
    starts = (free.mechanism.random_vector(search.rng) for _ in range(_STARTS))
    if any(polish(whole_of(free), q, collisions=False) is not None for q in starts):
        return None
    steps = Branching(
        search.part, search.budget, lambda _: False, claim.without_limit(*revolute)
    ).decide()
    try:
        for _ in range(_MOST_STEPS):
            next(steps)
    except StopIteration as end:
        return end.value if end.value and "balls" not in end.value["statement"] else None
    except Stopped:
        pass  # the first proof stands
    return None
