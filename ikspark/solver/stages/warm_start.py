"""Staying near the scene's start posture."""

from ikspark.recovery.relaxed_program import Steps
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import Search
from ikspark.solver.passes import pass_near


def recover_from_start(search: Search) -> Steps[Outcome | None]:
    """Run rank recovery near the start posture, if there is one."""
    if search.start is None:
        return None
    return (yield from pass_near(search, search.start))


def keep_the_start(search: Search) -> Outcome | None:
    """Accept the start itself if it is valid. A remedy's may fit too tightly for any pass."""
    q = search.start
    if q is None or not search.meets_conditions(q) or not search.shapes_are_clear(q, learn=False):
        return None
    return Outcome("keeping the start posture", q)
