"""Running a plan: the independent parts of a robot side by side, and then joined."""

from collections import Counter
from collections.abc import Generator, Sequence
from typing import TypeVar

from ikspark.conic.budget import Budget
from ikspark.model.transforms import Array
from ikspark.recovery.relaxed_program import Steps, Watchable
from ikspark.relaxation.parts import Part, parts_of, whole_of
from ikspark.relaxation.problem import Problem
from ikspark.solver.job import Job
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import SAFE_SHARE, Search, Stage
from ikspark.solver.plans import Plan
from ikspark.solver.stages.local_starts import postponed_starts

T = TypeVar("T")
# Each yield is one iteration: the new step of every part that is still at work.
Rounds = Generator[list[Watchable], None, T]


def drain(steps: Generator[object, None, T]) -> T:
    """Run a generator to its end, for its return value alone."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def side_by_side(budget: Budget, searches: Sequence[Steps[T]]) -> Rounds[list[T | None]]:
    """Advance all searches one step at a time. A certificate from one ends them all."""
    results: list[T | None] = [None] * len(searches)
    working = dict(enumerate(searches))
    while working:
        steps = []
        for index, search in list(working.items()):
            try:
                steps.append(next(search))
            except StopIteration as end:
                results[index] = end.value
                del working[index]
                if isinstance(end.value, Outcome) and end.value.certificate:
                    return results
        if steps:
            budget.iterations += any(step.phase != "relaxation" for step in steps)
            yield steps
    return results


def merged(problem: Problem, parts: Sequence[Part], outcomes: Sequence[Outcome]) -> Outcome:
    """Join the parts' postures into one of the whole robot."""
    q = problem.rest.copy()
    for part, outcome in zip(parts, outcomes, strict=True):
        if outcome.q is not None:
            q[part.free] = outcome.q[part.free]
    stages = dict.fromkeys(outcome.stage for outcome in outcomes)
    return Outcome(" and ".join(stages) or "the start posture", q)


def _first_outcome(stages: Sequence[Stage], search: Search) -> Steps[Outcome | None]:
    for stage in stages:
        result = stage(search)
        if isinstance(result, Generator):
            result = yield from _catching_up(result, search)
        if result:
            return result
    return None


def _catching_up(steps: Steps[Outcome | None], search: Search) -> Steps[Outcome | None]:
    """Forward a long stage's steps, running the local solver as soon as it has been compiled."""
    while not (outcome := postponed_starts(search)):
        try:
            step = next(steps)
        except StopIteration as end:
            return end.value
        yield step
    return outcome


class PlanRunner:
    """Takes each independent part of a robot through a plan, and joins their outcomes.

    `variant` numbers further runs on the same problem, each from other random starts. `start` takes
    the place of the scene's.
    """

    def __init__(
        self, problem: Problem, job: Job, plan: Plan, variant: int = 0, start: Array | None = None
    ) -> None:
        self._problem, self._job, self._budget, self._variant = problem, job, job.budget, variant
        self._plan = plan.under(job.options)
        if start is None and problem.scene.start is not None and not plan.cold:
            start = problem.rest
        self.searches = [self._search(part, n, start) for n, part in enumerate(parts_of(problem))]

    def _search(self, part: Part, number: int, start: Array | None) -> Search:
        assert self._plan.acceptance is not None
        seed = self._job.options.seed, self._variant, number
        return Search(part, self._job, seed, self._plan.acceptance, start)

    def search_as_one_part(self, start: Array | None) -> Search:
        """Return a search of all joints that move a condition or a shape, as parts may collide."""
        return self._search(whole_of(self._problem), len(self.searches), start)

    @property
    def last_tried(self) -> Array:
        return self._joined([search.last_tried for search in self.searches])

    @property
    def best_tried(self) -> Array:
        return self._joined([search.best_tried for search in self.searches])

    def _joined(self, postures: Sequence[Array | None]) -> Array:
        tried = [Outcome("", q) for q in postures]
        q = merged(self._problem, [search.part for search in self.searches], tried).q
        return self._problem.rest if q is None else q

    @property
    def commonest_contacts(self) -> list[tuple[str, str]]:
        """The pair of names that the exact test found in contact most often, if it found any."""
        counts = sum((search.contacts for search in self.searches), Counter[int]())
        return [self._problem.model.keys_of_pair(pair) for pair, _ in counts.most_common(1)]

    def is_clear(self, q: Array | None) -> bool:
        """Whether the parts, each of which was searched alone, are clear of one another at q."""
        if q is None:
            return False
        problem, parts = self._problem, [search.part for search in self.searches]
        if len(parts) == 1 and problem.carriers <= {0, *parts[0].bodies}:
            return True
        return not problem.bodies_in_contact(q, -SAFE_SHARE * self._job.options.tolerance)

    def _combine(self, outcomes: Sequence[Outcome | None]) -> Outcome | None:
        found = [outcome for outcome in outcomes if outcome]
        if proofs := [outcome for outcome in found if outcome.certificate]:
            return proofs[0]
        if len(found) < len(outcomes) or any(outcome.q is None for outcome in found):
            return None
        return merged(self._problem, [search.part for search in self.searches], found)

    def _settles(self, outcome: Outcome | None) -> bool:
        return outcome is not None and (bool(outcome.certificate) or self.is_clear(outcome.q))

    def meet_targets(self) -> Rounds[Outcome | None]:
        """Return a posture that meets everything, a certificate that none does, or None."""
        budget, plan, searches = self._budget, self._plan, self.searches
        outcomes = yield from side_by_side(
            budget, [_first_outcome(plan.stages, s) for s in searches]
        )
        apart = self._combine(outcomes)
        if self._settles(apart):
            return apart
        if apart or (plan.last_resorts and self._holds_a_limb_in_the_way()):
            whole = self.search_as_one_part(apart.q if apart else None)
            (together,) = yield from side_by_side(budget, [_first_outcome(plan.stages, whole)])
            if self._settles(together):
                return together
        still_open = [index for index, outcome in enumerate(outcomes) if outcome is None]
        resorts = [_first_outcome(plan.last_resorts, searches[index]) for index in still_open]
        for index, outcome in zip(
            still_open, (yield from side_by_side(budget, resorts)), strict=True
        ):
            outcomes[index] = outcome
        last = self._combine(outcomes)
        return last if self._settles(last) else None

    def _holds_a_limb_in_the_way(self) -> bool:
        """Whether a joint held at rest could have moved something out of the way."""
        lifted = {body for search in self.searches for body in search.part.bodies}
        if not set(whole_of(self._problem).bodies) - lifted:
            return False
        return bool(self._problem.bodies_in_contact(self.last_tried, 1e-3) - lifted - {0})
