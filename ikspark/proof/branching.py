"""Branch and bound: split until every case's relaxation misses, or one yields a posture."""

import math
from collections.abc import Callable, Generator
from typing import TypeVar

from ikspark.conic.budget import Budget
from ikspark.model.result import Certificate
from ikspark.model.transforms import Array
from ikspark.proof.case_steps import CaseStep, rank_step
from ikspark.proof.case_threads import close_cases
from ikspark.proof.claim import Case, Claim
from ikspark.proof.collision_splits import CollisionSplits
from ikspark.proof.dual_program import Bound, close_case
from ikspark.proof.refutation import claim_of
from ikspark.proof.splits import AtValue, OneTurn, Split
from ikspark.proof.trees import DEEPEST, Branch, Tree, certificate_of_tree
from ikspark.recovery.relaxed_program import Steps, Watchable
from ikspark.relaxation.parts import Part

_RANK_STEPS, _MOST_RANK_STEPS = 1, 12  # they bring out a collision that a shrunken robot hides
_RIGID = 1e-6
_NARROWEST = 1e-3  # radians or metres: a range not worth halving
T = TypeVar("T")
Pausing = Generator[Watchable | Split, None, T]  # yields steps, and each split before it is made


class _Found(Exception):
    """Raised when a case has yielded a posture."""


def _breach(case: Case, poses: Array) -> float:
    """Return how far a rank step has paid to cross the case's half-spaces."""
    return float(-case.half_spaces.values(poses).min(initial=0))


class Branching:
    """One branch and bound.

    `offer` is shown each posture on the way, and says whether it will do.
    """

    def __init__(
        self, part: Part, budget: Budget, offer: Callable[[Array], bool], claim: Claim | None = None
    ) -> None:
        self._part, self._budget, self._offer = part, budget, offer
        self._claim = claim or claim_of(part)
        self._collisions = CollisionSplits(self._claim)

    def decide(self) -> Pausing[Certificate | None]:
        try:
            root = close_case(self._claim, self._claim.root, self._budget, tight=True)
            tree = yield from self._close(root, 0)
        except _Found:
            return None
        return None if tree is None else certificate_of_tree(self._claim, tree, self._budget)

    def _close(self, bound: Bound | None, depth: int) -> Pausing[Tree | None]:
        """Prove a case; return its proof, or None if it stays open."""
        if bound is None:
            return None
        if leaf := bound.leaf(spent=0.5):
            return leaf
        split = yield from self._examine(bound)
        if split is None or depth >= DEEPEST:
            return None
        yield split
        cases, proofs = list(split.cases(self._claim, bound.program.case)), []
        for child in close_cases(self._claim, cases, self._budget, tight=True):
            if (proof := (yield from self._close(child, depth + 1))) is None:
                return None
            proofs.append(proof)
        return Branch(split, proofs)

    def _examine(self, bound: Bound) -> Steps[Split | None]:
        """Look for a posture in an open case, and failing that for the best way to split it."""
        step, program = CaseStep(self._part, bound), bound.program
        yield step
        for count in range(_MOST_RANK_STEPS):
            if split := self._collisions.of_relaxed(
                step.poses, step.gap, _breach(program.case, step.poses)
            ):
                return split
            if step.gap < _RIGID or (count >= _RANK_STEPS and step.gap > 0.01):
                break
            if (pushed := rank_step(self._part, program, step)) is None:
                break
            yield (step := CaseStep(self._part, pushed))
        if self._offer(step.q):
            raise _Found
        breach = _breach(program.case, self._claim.mechanism.body_poses(step.q))
        is_real = (
            step.gap < 100 * _RIGID
            and max(self._part.faults(step.q)[0], breach) < self._claim.slack
        )
        if step.gap < 0.01 and (split := self._collisions.of_rigid(step.q, breach)):
            return split
        return None if is_real and not self._part.loops else self._joint_split(step, program.case)

    def _joint_split(self, step: CaseStep, case: Case) -> Split | None:
        """Halve the range of the joint that is furthest from rigid, favouring wide ranges."""
        mechanism, scored = self._claim.mechanism, []
        for name, k in mechanism.drivers.items():
            moved = [body for body in self._claim.bodies if mechanism.bodies[body].coordinate == k]
            width = case.upper[k] - case.lower[k]
            if moved and width > _NARROWEST and (mechanism.turns[k] or math.isfinite(width)):
                width = min(width, math.tau) if mechanism.turns[k] else width
                scored.append(((step.gaps[moved].max() + 0.05) * width, name, k))
        if not scored:
            return None
        _, name, k = max(scored)
        if mechanism.turns[k] and case.upper[k] - case.lower[k] > 6.3:
            return OneTurn(
                name, round(float(min(max(case.lower[k], -math.pi), case.upper[k] - math.tau)), 4)
            )
        return AtValue(name, round(float(case.lower[k] + case.upper[k]) / 2, 6))
