"""The local solver, from the start posture or from random ones. Method sdp leaves it out."""

from dataclasses import dataclass
from functools import cached_property, partial

from ikspark.local.compilation import compiled_kernel
from ikspark.local.descent import EXACT, local_solver
from ikspark.local.polish import from_afar, trail_from
from ikspark.model.items import Sphere
from ikspark.model.transforms import Array
from ikspark.recovery.iterates import BlockState, Phase
from ikspark.recovery.relaxed_program import Steps
from ikspark.relaxation.parts import Part
from ikspark.solver.acceptance import polished
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import CONTACT_ROUNDS, LocalStage, Search, Stage

_BATCH = 16  # starts that share the points learnt from contacts
_UNTIL_COMPILED = 4  # starts; more would be slower than the relaxation


@LocalStage
def descend_from_start(search: Search) -> Outcome | None:
    if search.start is None or (q := polished(search, search.start)) is None:
        return None
    return Outcome("the local solver from the start posture", q)


def local_starts(count: int) -> Stage:
    """Return a stage that runs the local solver from so many random starts."""
    return LocalStage(partial(_from_random_starts, count))


def _from_random_starts(count: int, search: Search) -> Outcome | None:
    solver, left = local_solver(search.part), count if search.part.bodies else 1
    if left > _UNTIL_COMPILED and not compiled_kernel():
        search.postponed_starts += left - _UNTIL_COMPILED
        left = _UNTIL_COMPILED
    while left > 0:
        if (q := _first_clear(search, solver.random(search.rng, min(left, _BATCH)))) is not None:
            return Outcome("the local solver from random starts", q)
        # Added points stand proud of the links, so they can hide a posture that only just fits.
        search.problem.contact_points.forget()
        left -= _BATCH
    return None


def postponed_starts(search: Search) -> Outcome | None:
    """Run the starts that were left out while the solver was being compiled, if it now is."""
    if not (search.postponed_starts and compiled_kernel()):
        return None
    count, search.postponed_starts = search.postponed_starts, 0
    return _from_random_starts(count, search)


def _first_clear(search: Search, starts: Array) -> Array | None:
    solver, descents, rounds = local_solver(search.part), from_afar(search.part), 0
    while len(starts):
        lengths = solver.descend(starts, descents, wanted=EXACT, check=search.budget.check)
        found = len(lengths) - 1
        if lengths[found] >= EXACT:
            search.tried.append(solver.vector(starts[lengths.argmin()]))
            return None
        if search.shapes_are_clear(q := solver.vector(starts[found])):
            return q
        # Its contacts have added points, so the same start may now get round them.
        rounds = 1 if found else rounds + 1
        if rounds >= CONTACT_ROUNDS:
            found, rounds = found + 1, 0
        starts = starts[found:]
    return None


@dataclass(eq=False)
class _LocalStep:
    """A posture on the local solver's way. It is rigid, so it has no lifted matrices."""

    part: Part
    q: Array
    phase: Phase = "local"
    gap: float = 0.0
    size: tuple[int, int] = (0, 0)
    spheres: tuple[Sphere, ...] = ()
    points: tuple[Sphere, ...] = ()
    formulation = ""
    c = space = delta = None

    @cached_property
    def poses(self) -> Array:
        return self.part.problem.mechanism.body_poses(self.q)

    @property
    def cost(self) -> float:
        return self.part.cost_at(self.poses)

    def blocks(self) -> list[BlockState]:
        return []


@LocalStage
def descend_in_view(search: Search) -> Steps[Outcome | None]:
    """Run one descent and yield its every step, with no escape from a local minimum."""
    for q in trail_from(search.part, search.problem.rest):
        search.tried.append(q)
        yield _LocalStep(search.part, q)
    if search.meets_conditions(q) and search.shapes_are_clear(q, learn=False):
        return Outcome("the local solver alone", q)
    return None
