"""The option `prefer`: the best posture by some measure, once one is known."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from ikspark.checking.quality import dexterities_at, working_coordinates
from ikspark.conic.budget import Stopped
from ikspark.local.compilation import compiled_kernel
from ikspark.local.descent import EXACT, local_solver
from ikspark.local.polish import from_afar, polish
from ikspark.local.roots import distinct_roots, null_space, separation
from ikspark.model.configuration import ON_THE_BOUNDARY, label_margins, labels_of
from ikspark.model.options import Preference
from ikspark.model.transforms import Array
from ikspark.relaxation.problem import Problem
from ikspark.solver.acceptance import polished
from ikspark.solver.job import Job
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import Search
from ikspark.solver.runner import PlanRunner
from ikspark.solver.solutions import other_solutions

Score = Callable[[Array], float]  # higher is better
NEARBY = 0.3  # radians from the start, within which no other branch is looked for
_STARTS, _UNTIL_COMPILED, _CONVEX_STARTS = 256, 4, 11
_CLIMBS, _MOST_TESTS, _RESCUES = 4, 80, 6
_FIRST_STEP, _LAST_STEP, _MOST_STEPS = 0.2, 1e-3, 60  # radians along the self-motion
_TIE_BREAK = 0.01  # the weight of a second measure, which matters where the first is level
# Taken off a posture's score for each label that it lacks: of the lock, and of the start.
_LOCK_PENALTY, _START_PENALTY = 1e5, 1e3
_SOFTNESS = 0.05  # radians within which two joints' margins both count


def preferred(
    problem: Problem, job: Job, runner: PlanRunner, known: Outcome, preference: Preference
) -> Outcome:
    """Return the best posture found before the time runs out; `known` if none is better."""
    assert known.q is not None
    chooser = _Chooser(problem, runner, known.q, preference)
    with suppress(Stopped):
        if job.options.method == "sdp":
            return _by_restarts(problem, job, chooser, known)
        for search in runner.searches:
            chooser.improve(search)
    if np.abs(chooser.best - known.q).max(initial=0) < _LAST_STEP:
        return known
    return Outcome(f"the local solver, preferring {preference}", chooser.best)


def _by_restarts(problem: Problem, job: Job, chooser: "_Chooser", known: Outcome) -> Outcome:
    if chooser.is_near_enough():
        return known
    with suppress(Stopped), job.uncounted(restarts=1) as aside:
        for found in other_solutions(problem, aside, _CONVEX_STARTS):
            if chooser.offer(found.q):
                known = Outcome(found.stage, chooser.best)
    return known


class _Chooser:
    """Keeps the best posture so far by one preference."""

    def __init__(
        self, problem: Problem, runner: PlanRunner, q: Array, preference: Preference
    ) -> None:
        self._problem, self._runner, self._preference = problem, runner, preference
        self._score = _in_configuration(problem, _SCORES[preference](problem), preference)
        self._reference = problem.rest  # which whole turn of each joint to take
        if preference == "limits":
            is_bounded = np.isfinite(problem.lower) & np.isfinite(problem.upper)
            ends = np.where(is_bounded, [problem.lower, problem.upper], problem.rest)
            working = working_coordinates(problem.scene, problem.mechanism)
            self._reference = problem.rest.copy()
            self._reference[working] = ends.mean(axis=0)[working]
        self.best = self._turned(q)
        self._best_score = self._score(self.best)

    def _turned(self, q: Array) -> Array:
        return self._problem.mechanism.nearest_turn(q, self._reference)

    def is_near_enough(self) -> bool:
        if self._preference == "configuration":
            return self._best_score > -_START_PENALTY
        return self._preference == "nearest" and self._best_score > -NEARBY

    def offer(self, q: Array) -> bool:
        """Keep q, which must solve the scene, if it is the best so far. Return whether it is."""
        if (score := self._score(q := self._turned(q))) > self._best_score:
            self.best, self._best_score = q, score
        return q is self.best

    def _is_allowed(self, search: Search, q: Array, *, learn: bool = False) -> bool:
        search.budget.check()
        is_good = search.meets_conditions(q) and search.shapes_are_clear(q, learn=learn)
        return is_good and self._runner.is_clear(q)

    def improve(self, search: Search) -> None:
        """Search the joints of one part, with the others as they are in the best posture."""
        part = search.part
        if not part.conditions or not part.bodies:
            return
        if self._preference == "configuration" and self.is_near_enough():
            return
        is_redundant = len(null_space(part, self.best)) > 0
        if is_redundant:
            self._climb(search, self.best)
        if self.is_near_enough():
            return
        if is_redundant:
            candidates = self._samples(search)
        else:
            roots = distinct_roots(part, search.rng, check=search.budget.check)
            candidates = [local_solver(part).vector(root[part.free], self.best) for root in roots]
        for q in islice(self._best_allowed(search, candidates, is_redundant), _CLIMBS):
            self.offer(q)
            if not is_redundant or (self._preference == "configuration" and self.is_near_enough()):
                return
            self._climb(search, q)

    def _samples(self, search: Search) -> list[Array]:
        solver = local_solver(search.part)
        values = solver.random(search.rng, _STARTS if compiled_kernel() else _UNTIL_COMPILED)
        lengths = solver.descend(values, from_afar(search.part), check=search.budget.check)
        return [solver.vector(row, self.best) for row in values[lengths < EXACT]]

    def _best_allowed(
        self, search: Search, candidates: list[Array], is_redundant: bool
    ) -> Iterator[Array]:
        """Yield the valid candidates, best first; of a continuum, one from each neighbourhood."""
        candidates = [self._turned(q) for q in candidates]
        if self._preference == "clearance":  # it is measured only where nothing collides
            candidates = [q for q in candidates[:_MOST_TESTS] if self._is_allowed(search, q)]
        taken, rescues = np.zeros((0, len(self.best))), _RESCUES if is_redundant else 0
        for q in sorted(candidates, key=self._score, reverse=True)[:_MOST_TESTS]:
            if (separation(self._problem.mechanism, taken, q) < NEARBY).any():
                continue
            if not self._is_allowed(search, q):
                rescues -= 1
                moved = polished(search, q) if rescues >= 0 else None
                if moved is None or not self._runner.is_clear(q := self._turned(moved)):
                    continue
            taken = np.vstack([taken, q])
            yield q

    def _climb(self, search: Search, q: Array) -> None:
        """Climb the score along the self-motion.

        The slope is measured over a whole step, which smooths the kinks where one joint or obstacle
        takes over from another.
        """
        part, step, score = search.part, _FIRST_STEP, self._score(q)
        basis = null_space(part, q)
        for _ in range(_MOST_STEPS):
            slopes = np.array(
                [self._score(q + step * d) - self._score(q - step * d) for d in basis]
            )
            if step < _LAST_STEP or not (steepness := np.linalg.norm(slopes)) > 1e-9 * step:
                return
            ahead = (q + step * slopes @ basis / steepness).clip(
                part.problem.lower, part.problem.upper
            )
            # With one freedom there is no way round an obstacle, so spheres have nothing to add.
            can_slide = len(basis) > 1
            trial = polish(part, ahead, collisions=can_slide)
            if trial is not None and (better := self._score(trial)) > score + 1e-6 * step:
                if self._is_allowed(search, trial, learn=can_slide):
                    q, score, basis = trial, better, null_space(part, trial)
                    self.offer(q)
                    continue
            step /= 2


def _in_configuration(problem: Problem, score: Score, preference: Preference) -> Score:
    """Return a score that ranks a posture first by the wanted labels that it has.

    The penalty grows with the distance from a label's boundary, so that a climb leads back to it.
    """
    scene, mechanism = problem.scene, problem.mechanism
    penalties = dict.fromkeys(scene.configuration, _LOCK_PENALTY)
    if preference == "configuration" and scene.start is not None:
        labels = labels_of(scene, mechanism.posture(problem.rest))
        penalties = dict.fromkeys(labels, _START_PENALTY) | penalties

    def ranked(q: Array) -> float:
        margins = label_margins(scene, mechanism.posture(q))
        lacking = (label for label in penalties if margins.get(label, 0) < -ON_THE_BOUNDARY)
        return score(q) - sum(penalties[label] * (1 - margins[label]) for label in lacking)

    return ranked if penalties else score


def _nearness(problem: Problem) -> Score:
    return lambda q: -float(np.linalg.norm(q - problem.rest))


def _distance_from_limits(problem: Problem) -> Score:
    working = working_coordinates(problem.scene, problem.mechanism)
    lower, upper = problem.mechanism.lower[working], problem.mechanism.upper[working]

    def score(q: Array) -> float:
        margins = np.minimum(q[working] - lower, upper - q[working])
        if not math.isfinite(least := float(margins.min(initial=math.inf))):
            return 0.0
        crowding = np.exp((least - margins) / _SOFTNESS).sum()
        return least - _TIE_BREAK * math.log(crowding)

    return score


def _dexterity(problem: Problem) -> Score:
    def score(q: Array) -> float:
        tools = dexterities_at(problem.scene, problem.mechanism, q)
        return min((tool.manipulability for tool in tools), default=0.0)

    return score


def _clearance(problem: Problem) -> Score:
    """Return a score of the clearance, without the gaps that the targets fix.

    Two links may be close in every posture, so the gap to the obstacles counts a little by itself.
    """
    model, mechanism = problem.model, problem.mechanism
    is_fixed = np.isin(model.frames(mechanism)[0], list(problem.pinned))
    pairs = model.pairs[~is_fixed[model.pairs].all(axis=1)]
    is_obstacle = pairs[:, 1] >= model.first_obstacle
    groups = pairs[is_obstacle], pairs[~is_obstacle]

    def score(q: Array) -> float:
        placed = model.at_vector(mechanism, q) if len(pairs) else None
        outside, own = (
            placed.nearest_pair(g)[0] if placed and len(g) else math.inf for g in groups
        )
        outside = min(outside, problem.real_spheres.clearance(mechanism.body_poses(q)))
        if math.isinf(outside):
            return own if math.isfinite(own) else 0.0
        return min(outside, own) + _TIE_BREAK * outside

    return score


_SCORES: dict[str, Callable[[Problem], Score]] = {
    "nearest": _nearness,
    "configuration": _nearness,
    "limits": _distance_from_limits,
    "dexterity": _dexterity,
    "clearance": _clearance,
}
