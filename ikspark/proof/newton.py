"""The interval Newton test that isolates one root: near it there is no other.

With g the residuals weighted by the inverse of their Jacobian, every posture has y = y - g(y) up
to the allowances, and y - g(y) is of second order in the distance y from the root. So bounding it
over a case shrinks the case, quadratically. docs/proofs.md has the argument. The bounds are the
checker's own, which are tried here in floating point on many cases at once.
"""

import math
from collections.abc import Sequence
from decimal import localcontext

import numpy as np

from ikspark.checking import exact_checker
from ikspark.checking.certificates import Node
from ikspark.model.conditions import conditions_of
from ikspark.model.transforms import Array
from ikspark.proof.claim import Case, Claim

_DIGITS, _BASIS_DIGITS = 12, 5
_ROUNDING = 1.001  # covers floating point
_ROOM = 1.25  # of the box, over the least that Newton steps reach
_TRIAL_REACHES = 0.4 * 0.8 ** np.arange(50)
_SINGULAR = 1e-7  # the least singular value over the greatest, below which no test is tried


class NewtonTest:
    """The test of one root q.

    Every posture of a case that it `captures` lies in the small `box`, which holds at most one
    exact solution. `entry` is the test as a certificate writes it.

    It captures every case that reaches no further from q than `reach` times the coordinates' units.
    """

    def __init__(
        self, claim: Claim, coordinates: list[int], q: Array, entry: Node, root: exact_checker.Root
    ) -> None:
        self.q, self.entry, self._coordinates = q, entry, coordinates
        self._turns = claim.mechanism.turns[coordinates]
        self._spread, self._gather = np.array([root.spread, root.gather], float)
        self._constant, self._linear = np.array(root.constant, float), np.array(root.linear, float)
        self._quadratic = np.array(root.quadratic, float)
        self._pairs = np.array(root.pairs, int).reshape(-1, 2).T
        self._cubic = [np.array(column, float) for column in zip(*root.cubic, strict=True)]
        self._radii = self._least_radii()
        entry["radii"] = self._radii.tolist()
        trials = _TRIAL_REACHES[:, None] * claim.units[coordinates]
        self.reach = float(_TRIAL_REACHES[self._shrinks(trials)].max(initial=0))
        reaches = _ROUNDING * self._spread @ self._radii + 10.0**-_DIGITS
        lower, upper = claim.root.lower.copy(), claim.root.upper.copy()
        lower[coordinates] = (q[coordinates] - reaches).round(_DIGITS)
        upper[coordinates] = (q[coordinates] + reaches).round(_DIGITS)
        self.box = Case(lower, upper, claim.root.half_spaces)

    def _terms(self, radii: Array, reaches: Array) -> tuple[Array, Array, Array]:
        """Return `exact_checker.Root.terms` for each row of `radii` and `reaches`."""
        sizes, hinges, sliders, levers = self._cubic
        angles, slides = reaches @ hinges.T, reaches @ sliders.T
        third = (angles**2 * (angles * (levers + slides) + 3 * slides) / 6) @ sizes
        second = (radii[..., self._pairs[0]] * radii[..., self._pairs[1]]) @ self._quadratic.T
        return radii @ self._linear.T, second, third

    def _least_radii(self) -> Array:
        """Return radii that Newton steps get within and that hold one root; else zeros."""
        radii = self._constant
        for _ in range(exact_checker.MOST_NEWTON_STEPS):
            first, second, third = self._terms(radii, self._spread @ radii)
            needed = np.maximum(
                self._constant + first + second + third, first + 2 * second + 3 * third
            )
            if (_ROUNDING**10 * needed < radii).all():
                return radii.round(_DIGITS)
            if (radii := _ROOM * needed).max() > 1:
                break
        return np.zeros_like(radii)

    def _shrinks(self, reaches: Array) -> Array:
        """Whether Newton steps take each row of `reaches` (n, coordinates) to within the radii."""
        radii = reaches @ self._gather.T
        for _ in range(exact_checker.MOST_NEWTON_STEPS):
            reaches = np.minimum(reaches, radii @ self._spread.T)
            bounds = _ROUNDING * (self._constant + sum(self._terms(radii, reaches)))
            if not ((bounds < radii) & (radii > self._radii)).any():
                break
            radii = np.minimum(radii, bounds)
        return (_ROUNDING * radii <= self._radii).all(axis=1)

    def _whole_turns(self, lower: Array, upper: Array) -> Array:
        """Return the turns that bring the root nearest to the middles of bounded ranges."""
        middles = (lower[..., self._coordinates] + upper[..., self._coordinates]) / 2
        return self._turns * np.round((middles - self.q[self._coordinates]) / math.tau)

    def captures(self, lower: Array, upper: Array) -> Array:
        """Whether it captures each of the cases with those ends, (n, len(q)) each."""
        own = self._coordinates
        captured = np.isfinite((upper - lower)[:, own]).all(axis=1)
        lower, upper = lower[captured], upper[captured]
        centres = self.q[own] + math.tau * self._whole_turns(lower, upper)
        captured[captured] = self._shrinks(
            np.maximum(upper[:, own] - centres, centres - lower[:, own])
        )
        return captured

    def leaf(self, number: int, lower: Array, upper: Array) -> Node:
        """Return the leaf for a case that it captures, where it is that root of the certificate."""
        counts = self._whole_turns(lower, upper)
        turns = {name: int(n) for name, n in zip(self.entry["variables"], counts, strict=True) if n}
        return {"root": number, "turns": turns} if turns else {"root": number}


class NewtonTests:
    """The tests of a claim's roots, in the order of the certificate's `roots`."""

    def __init__(self, claim: Claim, coordinates: Sequence[int]) -> None:
        self._claim, self._coordinates = claim, list(coordinates)
        conditions = conditions_of(claim.scene, claim.mechanism, pin=False)
        planes = [
            c for c in conditions if claim.contacts and c.role == "loop" and not c.is_equality
        ]
        self._equalities = [*claim.equalities, *planes]
        self._allowances = [*claim.allowances, *[claim.slack] * len(planes)]
        self.tests: list[NewtonTest] = []

    def add(self, q: Array) -> NewtonTest | None:
        """Isolate a root. None if it is too near a singularity for that."""
        claim, own, q = self._claim, self._coordinates, q.round(_DIGITS)
        poses = claim.mechanism.body_poses(q)
        twists = claim.mechanism.twists(q, poses)
        blocks = [c.rows.jacobian(claim.mechanism, poses, twists)[:, own] for c in self._equalities]
        lengths = [len(block) for block in blocks]
        scales, units = 1 / np.repeat(self._allowances, lengths), claim.units[own]
        left, sizes, right = np.linalg.svd(scales[:, None] * np.vstack(blocks) * units, False)
        if len(sizes) < len(own) or sizes[-1] <= _SINGULAR * sizes[0]:
            return None
        basis, inverse = _sheared_along(right[-1] * units)
        weights = inverse @ (units[:, None] * right.T / sizes) @ left.T * scales
        if np.abs(weights).max() > exact_checker.LARGEST:
            return None
        parts = np.split(weights.round(_BASIS_DIGITS + 3) + 0.0, np.cumsum(lengths)[:-1], axis=1)
        entry = {
            "variables": [claim.variable_of(k) for k in own],
            "centre": q[own].tolist(),
            "radii": [0.0] * len(own),
            "basis": basis.tolist(),
            "inverse": inverse.tolist(),
            "weights": {c.name: w.tolist() for c, w in zip(self._equalities, parts, strict=True)},
        }
        with localcontext(exact_checker.EXACT):
            test = NewtonTest(claim, own, q, entry, exact_checker.Root(claim.as_checked, entry))
        if not test.reach:
            return None
        self.tests.append(test)
        return test

    def leaf(self, case: Case) -> Node | None:
        """Return a leaf for the case, if some root captures it."""
        for number, test in enumerate(self.tests):
            if test.captures(case.lower[None], case.upper[None])[0]:
                return test.leaf(number, case.lower, case.upper)
        return None


def _sheared_along(direction: Array) -> tuple[Array, Array]:
    """Return a basis with that direction in the place of its nearest axis, and the exact inverse.

    Near a singularity the postures within the slack form a needle, which such a basis fits.
    """
    pivot, identity = np.abs(direction).argmax(), np.eye(len(direction))
    column = (direction / direction[pivot]).round(_BASIS_DIGITS) - identity[pivot]
    shear = np.outer(column, identity[pivot])
    return identity + shear, identity - shear + 0.0
