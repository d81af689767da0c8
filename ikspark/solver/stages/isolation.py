"""Proving, by isolating its solutions, that every posture of a pose collides or passes a limit."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ikspark.local.polish import polish
from ikspark.local.roots import (
    distinct_roots,
    in_limits_if_possible,
    is_within_limits,
    null_space,
    separation,
)
from ikspark.local.self_motion import STEP, trace
from ikspark.model.transforms import Array
from ikspark.proof.isolation import isolate_roots
from ikspark.recovery.relaxed_program import Steps
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import LocalStage, Search
from ikspark.solver.stages.other_frames import other_frames

_STAGE = "solution isolation"


def isolate_colliding_roots(search: Search) -> Steps[Outcome | None]:
    """Prove that every solution collides, or else return one that does not."""
    if not _may_isolate(search):
        return None
    roots = _traced_roots(search, _some_roots(search)) if search.acceptance.may_polish else []
    return (yield from _isolated(search, roots))


@LocalStage
def isolate_roots_past_limits(search: Search) -> Steps[Outcome | None]:
    """Prove that every solution passes a joint limit, if all that the local solver finds do."""

    def are_all_barred(roots: Sequence[Array]) -> bool:
        return len(roots) > 0 and not any(is_within_limits(search.part, q) for q in roots)

    if not (_may_isolate(search) and are_all_barred(some := _some_roots(search))):
        return None
    if outcome := other_frames(search):  # one leaf, which also says by how much the pose is missed
        return outcome
    roots = _traced_roots(search, some)
    return (yield from _isolated(search, roots)) if are_all_barred(roots) else None


def _may_isolate(search: Search) -> bool:
    return bool(search.options.branching and search.part.can_prove and search.part.bodies)


def _isolated(search: Search, roots: list[Array]) -> Steps[Outcome | None]:
    part, budget = search.part, search.budget

    def is_valid(q: Array) -> bool:
        search.tried.append(q)
        return search.meets_conditions(q) and search.shapes_are_clear(q, learn=False)

    local = partial(polish, part, collisions=False) if search.acceptance.may_polish else None
    found = yield from isolate_roots(
        part,
        [q for q in roots if is_within_limits(part, q)],
        budget,
        is_valid=is_valid,
        polish=local,
        stop_at_valid=True,
        past_limits=[q for q in roots if not is_within_limits(part, q)],
    )
    if found.valid:
        return Outcome(_STAGE, found.valid[0])
    return Outcome(_STAGE, certificate=found.certificate) if found.certificate else None


def _some_roots(search: Search) -> list[Array]:
    check = search.budget.check
    return list(distinct_roots(search.part, search.rng, past_limits=True, check=check))


def _traced_roots(search: Search, roots: list[Array]) -> list[Array]:
    """Return the isolated roots and closely spaced ones along each self-motion, past limits too."""
    part, check = search.part, search.budget.check
    isolated, along = list[Array](), np.zeros((0, len(part.problem.rest)))
    for q in roots:
        if separation(part.problem.mechanism, along, q).min(initial=STEP) < STEP:
            continue
        if len(tangents := null_space(part, q)) == 1:
            along = np.vstack([along, trace(part, q, tangents[0], check).postures])
        else:
            isolated.append(q)
    return [*isolated, *in_limits_if_possible(part, along)]
