"""The roots that a proof knows of: postures that meet the targets, whether they collide or not."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ikspark.checking.completeness import WIDEST
from ikspark.conic.budget import Budget
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.scale import length_unit
from ikspark.model.transforms import Array
from ikspark.proof.case_steps import CaseStep, rank_step
from ikspark.proof.claim import Case, Claim
from ikspark.proof.dual_program import DualProgram
from ikspark.proof.newton import NewtonTest, NewtonTests
from ikspark.recovery.relaxed_program import Steps
from ikspark.relaxation.parts import Part

Polish = Callable[[Array], Array | None]  # from a posture to a root near it, or None
SPACING = 0.05  # radians or metres between the roots given along a curve
_NEARBY = 0.7
_SAME = 1e-3  # radians or metres: a root found again by rank steps is no nearer than this
_SAFETY = 3.0  # times the Newton step, as a bound on the distance to the root
_SINGULAR = 1e-3  # the least singular value of an isolated root, over the greatest
_PROJECTIONS, _INSET = 5, 0.2  # the latter of a range: aiming inside a case gets there sooner
_RANK_STEPS = 10
_STALLED = 0.9  # of the rank gap, left after a step
_SAFE_SHARE = 0.7  # of the method's tolerance, so that the final check agrees


@dataclass(frozen=True, eq=False)
class Root:
    """A posture that meets the targets.

    It `is_valid` if nothing collides at `q`; `freedoms` counts the directions in which the joints
    can move from there and, to first order, keep the targets: 1 on a curve or at a singularity.
    `test` isolates it, where that was asked for and is possible.
    """

    q: Array
    is_valid: bool
    freedoms: int
    test: NewtonTest | None


class Roots:
    """Holds the known roots of a part, and looks for more where a case will not close."""

    def __init__(
        self,
        part: Part,
        claim: Claim,
        budget: Budget,
        is_valid: Callable[[Array], bool],
        polish: Polish | None,
        newton: NewtonTests | None,
    ) -> None:
        self._part, self._claim, self._budget, self._newton = part, claim, budget, newton
        self._is_valid, self._polish = is_valid, polish
        self._equations = LinearConstraints.join([part.goals, part.loops])
        self._rigid = LinearConstraints.join([self._equations, *(c.rows for c in part.tolerant)])
        self.are_dense = polish is not None  # along a curve, as a local solver can trace it
        self._rng = np.random.default_rng(budget.options.seed)
        self._values = np.zeros((0, len(claim.root.lower)))
        self.past_limits = self._values.copy()
        self.known: list[Root] = []

    def add(self, q: Array) -> Root | None:
        """Add a root; None if it is known already, as far as its own error lets one tell."""
        turns, stiffness = self._claim.mechanism.turns, self._singular_values(q).min(initial=1)
        blur = min(_SAME + _SAFETY * self._misses_by(q) / max(stiffness, 1e-12), WIDEST)
        apart = (q - self._values) / self._claim.units
        apart = np.where(turns, (apart + math.pi) % math.tau - math.pi, apart)
        return None if (np.abs(apart) < blur).all(axis=1).any() else self.include(q)

    def include(self, q: Array) -> Root:
        """Add a root that is known to differ from the others."""
        test = self._newton.add(q) if self._newton else None
        self.known.append(
            root := Root(q, self._is_valid(q), 0 if test else self._freedoms(q), test)
        )
        self._values = np.vstack([self._values, q])
        return root

    def within(self, case: Case) -> tuple[list[Root], Array]:
        """Return the roots in the case's ranges, and their values (n, len(q)) turned into them.

        A root on a curve stands for the stretch up to the next. It counts from that far outside,
        and its values are then those of the case's nearest point.
        """
        values = self.turned_into(case, self._values)
        nearest = values.clip(case.lower, case.upper)
        reach = [SPACING / 2 if root.freedoms and self.are_dense else 1e-9 for root in self.known]
        inside = (np.abs(values - nearest) / self._claim.units).max(axis=1, initial=0) <= reach
        return [self.known[k] for k in np.flatnonzero(inside)], nearest[inside]

    def nearby(self, case: Case) -> Array:
        """Return the case's nearest points (n, len(q)) to the roots that only just miss it.

        Roots past the limits count too. The relaxation is weakest near these points. Beside a
        curve of barred roots there are none, since their collision prunes more than gaps do.
        """
        values = self.turned_into(case, np.vstack([self._values, self.past_limits]))
        nearest = values.clip(case.lower, case.upper)
        is_near = (np.abs(values - nearest) / self._claim.units).max(axis=1, initial=0) < _NEARBY
        if self.form_curves and is_near[: len(self.known)].any():
            return nearest[:0]
        return nearest[is_near]

    @property
    def form_curves(self) -> bool:
        """Whether no known root is isolated, as with a redundant arm."""
        return all(root.freedoms for root in self.known)

    def turned_into(self, case: Case, values: Array) -> Array:
        """Add to joint values the whole turns that bring them nearest the case's middle."""
        is_bounded = self._claim.mechanism.turns & np.isfinite(case.upper - case.lower)
        middle = (np.where(is_bounded, case.lower, 0) + np.where(is_bounded, case.upper, 0)) / 2
        return values + np.where(is_bounded, math.tau * np.round((middle - values) / math.tau), 0)

    def rank_anywhere(self) -> int:
        """Return the rank that the equations' Jacobian has away from singularities."""
        return max(self._rank(self._claim.mechanism.random_vector(self._rng)) for _ in range(3))

    def _freedoms(self, q: Array) -> int:
        return len(self._part.free) - self._rank(q)

    def _rank(self, q: Array) -> int:
        sizes = self._singular_values(q)
        return int(np.count_nonzero(sizes > _SINGULAR * sizes.max(initial=0)))

    def _singular_values(self, q: Array) -> Array:
        """Return the singular values of the Jacobian of the targets and loops."""
        mechanism, free = self._claim.mechanism, self._part.free
        if not (len(free) and self._rigid):
            return np.zeros(0)
        poses = mechanism.body_poses(q)
        jacobian = self._rigid.jacobian(mechanism, poses, mechanism.twists(q, poses))
        is_length = self._rigid.vectors[:, 0, 3:] != 0
        scales = self._claim.units / np.where(is_length, length_unit(self._claim.scene.robot), 1)
        return np.linalg.svd((jacobian * scales)[:, free], compute_uv=False)

    def search(self, case: Case) -> Steps[Array | None]:
        """Look for a root in or near the case: by the local solver if there is one, else by rank
        steps.
        """
        if self._polish is None:
            return (yield from self._by_rank_steps(case))
        self._budget.check()
        mechanism, rest, free = self._claim.mechanism, self._part.problem.rest, self._part.free
        widths = case.upper - case.lower
        inset = np.where(np.isfinite(widths), _INSET * widths, 0)
        lower, upper = case.lower + inset, case.upper - inset
        spans = np.where(np.isfinite(widths), widths, math.tau)
        start, found = rest.copy(), None
        start[free] = (np.where(inset, case.lower, 0) + spans * self._rng.random(len(rest)))[free]
        for _ in range(_PROJECTIONS):  # onto the case and onto a curve of roots, in turn
            start[free] = start.clip(lower, upper)[free]
            if (q := self._polish(mechanism.nearest_turn(start, rest))) is None:
                break
            found, start = q, self.turned_into(case, q)
            if np.array_equal(start, start.clip(case.lower, case.upper)) or not self._freedoms(q):
                break
        return found

    def _by_rank_steps(self, case: Case) -> Steps[Array | None]:
        problem = self._part.problem
        program = DualProgram(self._claim, case, self._budget, tight=True)
        bound, gap = program.solve(), math.inf
        for _ in range(_RANK_STEPS):
            if bound is None or bound.closes:
                return None
            yield (step := CaseStep(self._part, bound, within_limits=False))
            q = problem.mechanism.nearest_turn(step.q, problem.rest)
            if self._misses_by(q) < _SAFE_SHARE * self._budget.options.tolerance:
                return q
            if step.gap > _STALLED * gap:
                return None
            bound, gap = rank_step(self._part, program, step), step.gap
        return None

    def _misses_by(self, q: Array) -> float:
        poses = self._claim.mechanism.body_poses(q)
        if not self._part.is_within_tolerances(poses):
            return math.inf
        residual = float(np.linalg.norm(self._equations.values(poses)))
        return max(residual, float(-self._part.half_spaces.values(poses).min(initial=0)))
