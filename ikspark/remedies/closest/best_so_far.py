"""The closest posture that has been found so far, so that a time-out still has an answer."""

import math
from functools import cached_property

from ikspark.local.polish import polish_closest
from ikspark.model.configuration import NEAR_THE_BOUNDARY, unmet_labels
from ikspark.model.transforms import Array
from ikspark.recovery.rank_steps import HARD
from ikspark.recovery.relaxed_program import Step
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import CONTACT_ROUNDS, SAFE_SHARE, Search

_AS_LOW_AS_THE_BOUND = 1.002
_CLEARLY_LOWER = 1.0005  # so that a tie goes to the earlier posture, which is nearer the start


class Closest:
    """The search's state for one part: `best` keeps all but the targets, at the cost `cost`."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.best: Outcome | None = None
        self.cost = math.inf

    @cached_property
    def root(self) -> Step | None:
        """The solution of Problem 2b, whose cost is a lower bound."""
        return self.search.plain(self.search.options.formulation).relax(slack_weight=HARD)

    @property
    def is_optimal(self) -> bool:
        """Whether the best cost has reached the relaxation's lower bound."""
        root = self.root
        return root is not None and self.cost <= _AS_LOW_AS_THE_BOUND * root.residual**2 + 1e-12

    def would_improve(self, cost: float) -> bool:
        """Whether a cost is clearly lower than the best."""
        return cost * _CLEARLY_LOWER < self.cost

    def offer(self, q: Array | None, stage: str, *, learn: bool = True) -> bool:
        """Keeps q if it is allowed and closer than the best. With `learn`, contacts add points."""
        if q is None:
            return False
        error, breach = self.search.part.faults(q)
        if not self.would_improve(error**2) or breach > SAFE_SHARE * self.search.options.tolerance:
            return False
        scene, mechanism = self.search.problem.scene, self.search.problem.mechanism
        if scene.configuration and unmet_labels(scene, mechanism.posture(q), NEAR_THE_BOUNDARY):
            return False
        if not self.search.shapes_are_clear(q, learn=learn):
            return False
        self.best, self.cost = Outcome(stage, q), error**2
        return True

    def offer_polished(self, q: Array | None, stage: str) -> Array | None:
        """Offer the local minimum near q, again after each contact, and return the last tried."""
        for _ in range(CONTACT_ROUNDS):
            if q is None:
                break
            self.search.budget.check()
            points, q = self.search.points_version, polish_closest(self.search.part, q)
            self.offer(q, stage)
            if self.search.points_version == points:
                break
        return q
