"""Staying near the scene's start posture."""

from ikspark.recovery.relaxed_program import Steps
from ikspark.solver.acceptance import polished
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import LocalStage, Search
from ikspark.solver.passes import pass_near


def recover_from_start(search: Search) -> Steps[Outcome | None]:
    """Run rank recovery near the start posture, if there is one."""
    if search.start is None:
        return None
    return (yield from pass_near(search, search.start))


@LocalStage
def follow_from_start(search: Search) -> Steps[Outcome | None]:
    """Run one pass from the start, if the local solver finds a posture near it.

    Where there is none, a pass costs many frames to find that out. If the pass fails, the local
    solver's posture is the outcome.
    """
    if search.start is None or (nearby := polished(search, search.start)) is None:
        return None
    outcome = yield from pass_near(search, search.start, most_passes=1)
    return outcome or Outcome("the local solver from the start posture", nearby)


def keep_the_start(search: Search) -> Outcome | None:
    """Accept the start itself if it is valid. A remedy's may fit too tightly for any pass."""
    q = search.start
    if q is None or not search.meets_conditions(q) or not search.shapes_are_clear(q, learn=False):
        return None
    return Outcome("keeping the start posture", q)
