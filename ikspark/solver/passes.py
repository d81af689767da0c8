"""A pass: Algorithm 1 from a first step, and a look at the posture that it ends on."""

from collections.abc import Callable, Generator

from ikspark.model.options import Formulation
from ikspark.model.transforms import Array
from ikspark.recovery.guides import Guides
from ikspark.recovery.log_det import LogDetUpdate
from ikspark.recovery.rank_minimisation import minimise_rank
from ikspark.recovery.rank_steps import AdaptiveUpdate, EigenvalueUpdate, warm_step
from ikspark.recovery.relaxed_program import Relaxed, Step, Steps
from ikspark.recovery.restart import restart_step
from ikspark.solver.acceptance import POLISHABLE_GAP
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import CONTACT_ROUNDS, Search

FirstStep = Callable[[Relaxed], Step | None]
_SCOUTS = 3  # obstacle-free postures whose spheres seed the first regions


def recover_rank(
    search: Search, relaxed: Relaxed, step: Step, guides: Guides
) -> Generator[Step, None, Step]:
    """Run Algorithm 1, with the rank step that the options choose."""
    options = search.options
    tolerance = POLISHABLE_GAP if search.acceptance.polishes_early else options.rank_tolerance
    if options.update == "adaptive":
        adaptive = AdaptiveUpdate(relaxed, guides, tolerance, options.c)
        step = yield from minimise_rank(step, adaptive, options.max_iterations)
        if not step.is_rank_one(1e3 * tolerance):
            return step
    kind = LogDetUpdate if options.update == "logdet" else EigenvalueUpdate
    update = kind(relaxed, guides, tolerance)
    return (yield from minimise_rank(step, update, options.max_iterations))


def run_pass(
    search: Search, relaxed: Relaxed, first: Step | None, guides: Guides | None = None
) -> Steps[Outcome | None]:
    """Run rank recovery from a first step, and return the outcome if its posture is accepted."""
    if first is None:
        return None
    yield first
    early = search.acceptance.polishes_early
    if early and (outcome := search.accept(first)):
        return outcome
    last = yield from recover_rank(search, relaxed, first, guides or Guides(relaxed))
    if (last is not first or not early) and (outcome := search.accept(last)):
        return outcome
    search.relieve_regions(last)
    return None


def pass_near(search: Search, q: Array) -> Steps[Outcome | None]:
    """Run a pass that stays near q.

    Another follows if the regions were in the way, and after each collision of the real shapes.
    """
    regrowths = 1
    for _ in range(CONTACT_ROUNDS):
        search.cover(q)
        regions, points = list(search.memory.regions.regions), search.points_version
        relaxed = search.confined(search.options.formulation, near=q)
        guides = Guides(relaxed)
        outcome = yield from run_pass(search, relaxed, warm_step(relaxed, q, guides), guides)
        if outcome:
            return outcome
        if search.points_version == points:
            regrowths -= 1
            if regrowths < 0 or search.memory.regions.regions == regions:
                break
    return None


def _pass_past_contacts(
    search: Search, relaxed: Relaxed, first: Step | None
) -> Steps[Outcome | None]:
    """Run a pass, and further ones near its posture if only the real shapes collided."""
    points = search.points_version
    outcome = yield from run_pass(search, relaxed, first)
    if outcome or search.points_version == points or search.last_tried is None:
        return outcome
    return (yield from pass_near(search, search.last_tried))


def pass_among_obstacles(
    search: Search, formulation: Formulation, free: Step | None, begin: FirstStep
) -> Steps[Outcome | None]:
    """Run a pass with free regions, grown where the obstacle-free step `free` needs them.

    `begin` gives a program's first step, and `free` is what it gave without the obstacles.
    """
    if free is None:
        return None
    plain = free.relaxed
    if not search.part.surroundings.confines:
        return (yield from _pass_past_contacts(search, plain, free))
    if search.options.shortcuts:  # a posture that ignores the obstacles may miss them anyway
        if outcome := (yield from run_pass(search, plain, free)):
            return outcome
        search.seed_regions(free.q if search.last_tried is None else search.last_tried)
    elif search.finds_regions:
        _scout(search, plain, free)
    relaxed = search.confined(formulation)
    return (yield from _pass_past_contacts(search, relaxed, begin(relaxed)))


def _scout(search: Search, plain: Relaxed, first: Step) -> None:
    """Grow regions about obstacle-free postures, without yielding those iterates."""
    is_first_pass = (
        first.phase == "relaxation" and plain.lift.formulation == search.options.formulation
    )
    for number in range(_SCOUTS if is_first_pass else 1):
        if step := restart_step(plain, search.rng) if number else first:
            *_, last = step, *recover_rank(search, plain, step, Guides(plain))
            search.seed_regions(last.q)
