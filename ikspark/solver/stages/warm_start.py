"""Staying near the scene's start posture."""

from ikspark.recovery.relaxed_program import Steps
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import Search
from ikspark.solver.passes import pass_near


def recover_from_start(search: Search) -> Steps[Outcome | None]:
    if search.problem.scene.start is None:
        return None
    return (yield from pass_near(search, search.problem.rest))


def keep_the_start(search: Search) -> Steps[Outcome | None]:
    """A remedy's posture may fit so tightly that no pass near it does."""
    yield from ()
    q = search.problem.rest
    if search.problem.scene.start is None or max(search.part.faults(q)) > search.options.tolerance:
        return None
    return Outcome("keeping the posture", q) if search.shapes_are_clear(q, learn=False) else None
