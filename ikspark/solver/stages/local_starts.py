"""The local solver from random postures. Method sdp leaves it out."""

from ikspark.recovery.relaxed_program import Steps
from ikspark.solver.acceptance import polished
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import Search

_STARTS_PER_RESTART = 4


def local_restarts(search: Search) -> Steps[Outcome | None]:
    yield from ()
    for _ in range(search.options.restarts * _STARTS_PER_RESTART if search.part.bodies else 0):
        if (q := polished(search, search.random_posture())) is not None:
            return Outcome("local restarts", q)
    return None
