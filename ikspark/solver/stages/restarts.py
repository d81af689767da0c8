"""Passes that begin at Algorithm 2's random points."""

from functools import partial

from ikspark.model.options import Formulation
from ikspark.recovery.relaxed_program import Steps
from ikspark.recovery.restart import restart_step
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import Search, Stage
from ikspark.solver.passes import pass_among_obstacles
from ikspark.solver.stages.relaxations import escalates


def restart(times: int) -> Stage:
    """Return a stage that restarts rank recovery at most so many times."""

    def stage(search: Search) -> Steps[Outcome | None]:
        return _restart(search, search.options.formulation, min(times, search.restarts_left))

    return stage


def remaining_restarts(search: Search) -> Steps[Outcome | None]:
    """Use up the restarts.

    They take the tight lift, which stalls less but costs more, unless there are obstacles. Among
    those, variety matters most.
    """
    tight = escalates(search) and not search.part.surroundings.confines
    return _restart(search, "tight" if tight else search.options.formulation, search.restarts_left)


def _restart(search: Search, formulation: Formulation, times: int) -> Steps[Outcome | None]:
    begin = partial(restart_step, rng=search.rng)
    for _ in range(times):
        search.restarts_left -= 1
        search.budget.restarts += 1
        free = begin(search.plain(formulation))
        if outcome := (yield from pass_among_obstacles(search, formulation, free, begin)):
            return outcome
    return None
