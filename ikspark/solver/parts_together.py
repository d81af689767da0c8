"""One posture for a whole problem: its parts side by side, then whatever else may help."""

from collections.abc import Generator, Sequence
from typing import TypeVar

import numpy as np

from ikspark.model.transforms import Array
from ikspark.proof.branching import Branching
from ikspark.proof.refutation import prove_from_other_frames
from ikspark.recovery.budget import Run, Stopped
from ikspark.recovery.relaxed_program import Step, Steps
from ikspark.relaxation.problem import Part, Problem
from ikspark.solver.closest import Closest
from ikspark.solver.part_search import Outcome, Search

T = TypeVar("T")
# Each yield is one iteration: the new step of every part that is still at work.
Rounds = Generator[list[Step], None, T]


def drain(steps: Generator[object, None, T]) -> T:
    """Run a generator to its end, for its return value alone."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def side_by_side(run: Run, searches: Sequence[Steps[T]]) -> Rounds[list[T | None]]:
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
            run.iterations += any(step.phase != "relaxation" for step in steps)
            yield steps
    return results


def _merged(problem: Problem, parts: Sequence[Part], outcomes: Sequence[Outcome]) -> Outcome:
    q = problem.rest.copy()
    for part, outcome in zip(parts, outcomes, strict=True):
        if outcome.q is not None:
            q[part.free] = outcome.q[part.free]
    stages = dict.fromkeys(outcome.stage for outcome in outcomes)
    return Outcome(" and ".join(stages) or "the start posture", q)


class Decision:
    """`variant` numbers further postures for the same problem, each from other random starts."""

    def __init__(self, problem: Problem, run: Run, variant: int = 0) -> None:
        self._problem, self._run, self._variant = problem, run, variant
        self._warm = problem.scene.start is not None and not variant
        self._warm &= problem.step is not None or not run.cold
        self._searches = [self._search(part, n) for n, part in enumerate(problem.parts())]
        self._local_only = run.dragging or problem.step is not None

    def _search(self, part: Part, number: int) -> Search:
        rng = np.random.default_rng([self._run.options.seed, self._variant, number])
        return Search(part, self._run, rng)

    @property
    def last_tried(self) -> Array:
        tried = [Outcome("", search.nearest) for search in self._searches]
        q = _merged(self._problem, [search.part for search in self._searches], tried).q
        return self._problem.rest if q is None else q

    def _is_clear(self, q: Array | None) -> bool:
        """Parts do not see each other's spheres, so their union needs a look of its own."""
        surroundings = self._problem.surroundings
        seen_whole = [search.part.surroundings for search in self._searches] == [surroundings]
        if q is None or surroundings.is_empty or seen_whole:
            return q is not None
        clearance = surroundings.clearance(self._problem.mechanism.body_poses(q))
        return clearance > -0.7 * self._run.options.tolerance

    def _find(self, search: Search) -> Steps[Outcome | None]:
        outcome = yield from search.convex(warm=self._warm, shuffled=self._variant > 0)
        if outcome or self._local_only:
            return outcome
        if self._run.options.escalate:
            if certificate := prove_from_other_frames(search.part, self._run):
                return Outcome(
                    f"the tight relaxation seen from '{certificate['frame']}'", None, certificate
                )
        return search.local_restarts() if search.polishes else None

    def _combine(self, outcomes: Sequence[Outcome | None]) -> Outcome | None:
        found = [outcome for outcome in outcomes if outcome]
        if proofs := [outcome for outcome in found if outcome.certificate]:
            return proofs[0]
        if len(found) < len(outcomes):
            return None
        return _merged(self._problem, [search.part for search in self._searches], found)

    def _together(self, apart: Outcome | None) -> Steps[Outcome | None]:
        """All joints that move a sphere as one part, starting from the parts' own postures."""
        search = self._search(self._problem.whole(), len(self._searches))
        if apart and apart.q is not None and (outcome := (yield from search.near(apart.q))):
            return outcome
        return (yield from self._find(search))

    def exact(self) -> Rounds[Outcome | None]:
        """A posture that meets everything, a certificate that none does, or None."""
        run, searches = self._run, self._searches
        outcomes = yield from side_by_side(run, [self._find(search) for search in searches])
        outcome = self._combine(outcomes)
        if outcome and (outcome.certificate or self._is_clear(outcome.q)):
            return outcome
        if outcome or self._holds_spheres_still():
            (together,) = yield from side_by_side(run, [self._together(outcome)])
            if together and (together.certificate or self._is_clear(together.q)):
                return together
        if outcome or self._local_only or self._variant or not run.options.branching:
            return None
        open_parts = [k for k, s in enumerate(searches) if not outcomes[k] and s.part.can_prove]
        branched = yield from side_by_side(
            run, [Branching(searches[k]).decide() for k in open_parts]
        )
        for index, branch_outcome in zip(open_parts, branched, strict=True):
            outcomes[index] = branch_outcome
        outcome = self._combine(outcomes)
        return outcome if outcome and (outcome.certificate or self._is_clear(outcome.q)) else None

    def _holds_spheres_still(self) -> bool:
        """Whether a joint held at rest could have moved a sphere out of the way."""
        lifted = {body for search in self._searches for body in search.part.bodies}
        if self._run.dragging or not set(self._problem.whole().bodies) - lifted:
            return False
        poses = self._problem.mechanism.body_poses(self.last_tried)
        balls = self._problem.surroundings.balls
        touching = self._problem.surroundings.sphere_gaps(balls.centres(poses)) < 1e-3
        return bool(set(balls.bodies[touching].tolist()) - lifted - {0})

    def closest(self) -> Rounds[tuple[Outcome | None, float | None]]:
        """The posture of least cost f found, and a lower bound on that cost."""
        outcome, bound = yield from self._closest_of(self._searches)
        if outcome and not self._is_clear(outcome.q):
            outcome, _ = yield from self._closest_of([self._search(self._problem.whole(), 0)])
        return outcome, bound

    def _closest_of(self, searches: list[Search]) -> Rounds[tuple[Outcome | None, float | None]]:
        seekers = [Closest(search) for search in searches]
        try:
            yield from side_by_side(self._run, [seeker.seek(warm=self._warm) for seeker in seekers])
        except Stopped:
            if self._run.cancelled() or not all(seeker.best for seeker in seekers):
                raise
        found = [seeker.best for seeker in seekers if seeker.best]
        bounds = [seeker.bound for seeker in seekers if seeker.bound is not None]
        if len(found) < len(seekers):
            return None, None
        outcome = _merged(self._problem, [search.part for search in searches], found)
        return outcome, sum(bounds) if bounds else None
