"""The posture nearest a target that cannot be met: adaptive rank minimisation, from many starts."""

import math

from ikspark.model.transforms import Array
from ikspark.recovery import rank_steps
from ikspark.recovery.guides import Guides
from ikspark.recovery.relaxed_program import Relaxed, Step, Steps
from ikspark.relaxation.elastic import proved_bound
from ikspark.solver.part_search import Outcome, Search
from ikspark.solver.polish import polish_closest

_MOST_RESTARTS = 3
_GENTLE_C = 0.65  # for restarts: bold steps can drive the cost far up, to a dead end
_WARM_GAP = 0.1  # a rank gap to spend on moving away from `start`, before c shrinks it
_SAME_COST = 1.002


class Closest:
    """Keeps the best posture so far in `best`, so that a time-out still has an answer."""

    def __init__(self, search: Search) -> None:
        self._search, self._part, self._options = search, search.part, search.options
        self.best: Outcome | None = None
        self.bound: float | None = None  # proved: no posture has a lower cost f
        self._cost, self._c = math.inf, search.options.c

    def _offer(self, q: Array | None, stage: str) -> None:
        if q is not None:
            miss, breach = self._part.faults(q)
            # Earlier finds win ties, which keeps the posture near `start`.
            if breach < 0.7 * self._options.tolerance and miss**2 * 1.0005 < self._cost:
                self.best, self._cost = Outcome(stage, q), miss**2

    @property
    def _is_optimal(self) -> bool:
        return self._cost <= _SAME_COST * (self.bound or 0) + 1e-12

    def seek(self, *, warm: bool) -> Steps[None]:
        search, formulation = self._search, self._options.formulation
        if warm:
            yield from self._from_start()
        plain = search.plain(formulation)
        root = plain.relax(slack_weight=rank_steps.HARD)
        if root is not None and self._part.can_prove:
            miss = proved_bound(root.program, root.lift.bounds, root.multipliers, goals_only=True)
            self.bound = miss**2
        if search.run.dragging and self.best:
            return
        for attempt in range(1 + min(self._options.restarts, _MOST_RESTARTS)):
            if self._is_optimal:
                return
            search.run.restarts += attempt > 0
            if attempt and self._options.adapt_c and not search.hurries:
                self._c = max(self._c, _GENTLE_C)
            if step := rank_steps.restart_step(plain, search.rng) if attempt else root:
                yield from self._from_step(plain, step)
        for _ in range(self._options.restarts if search.polishes else 0):
            if not self._is_optimal:
                search.run.check()
                self._offer(polish_closest(self._part, search.random_posture()), "local restarts")
        self._offer(self._part.problem.rest, "start posture")

    def _from_start(self) -> Steps[None]:
        rest = self._part.problem.rest
        self._search.cover(rest)
        relaxed = self._search.confined(self._options.formulation, near=rest)
        guides = Guides(relaxed)
        guides.look_at(self._part.problem.rest_poses, rest, 0.0, None)
        directions = relaxed.lift.rigid_directions(rest)
        if step := rank_steps.shrink_gap(relaxed, directions, _WARM_GAP, math.inf, guides, self._c):
            yield from self._descend(relaxed, step, guides)
        if self._search.run.dragging:
            self._offer(rest, "start posture")

    def _from_step(self, plain: Relaxed, step: Step) -> Steps[None]:
        last = yield from self._descend(plain, step, Guides(plain))
        surroundings = self._part.surroundings
        if surroundings.confines and surroundings.clearance(last.poses) < 0:
            self._search.seed_regions(last.q)
            relaxed = self._search.confined(self._options.formulation)
            if confined := relaxed.relax(slack_weight=rank_steps.HARD):
                yield from self._descend(relaxed, confined, Guides(relaxed))

    def _descend(self, relaxed: Relaxed, step: Step, guides: Guides) -> Steps[Step]:
        yield step
        search = self._search
        tolerance = 1e-2 if search.hurries else max(self._options.rank_tolerance, 1e-4)
        step = yield from rank_steps.reduce_rank_adaptively(
            relaxed, step, guides, tolerance, self._c
        )
        if not self._options.adapt_c and not step.is_rank_one(tolerance):
            return step  # a fixed c that proves too bold is a failure, as in the paper
        if not search.hurries:
            step = yield from rank_steps.settle(relaxed, step, guides)
        search.relieve_regions(step)
        if search.polishes:
            self._offer(polish_closest(self._part, step.q), "polished adaptive rank recovery")
        else:
            self._offer(step.q, "adaptive rank recovery")
        return step
