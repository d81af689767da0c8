"""Fencing in a pose's postures: a proof that there are none outside small boxes round known ones.

The ranges of the joints are cut one after another, into a sleeve round each root's value and the
gaps between the sleeves. A gap holds no posture, which a leaf shows. What is left in the end is a
small box round each root. If the root is valid, its box is listed in the certificate. If it
collides, a split on that collision shuts its box out too.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ikspark.checking.completeness import WIDEST, fenced_variables
from ikspark.conic.budget import Budget
from ikspark.errors import InputError
from ikspark.model.result import Certificate
from ikspark.model.transforms import Array
from ikspark.proof.barred_roots import BarredRoots
from ikspark.proof.claim import Case, Claim
from ikspark.proof.collision_splits import CollisionSplit
from ikspark.proof.gaps import Gaps
from ikspark.proof.refutation import claim_of
from ikspark.proof.roots import Polish, Root, Roots
from ikspark.proof.splits import FULL_TURN, AtValues, OneTurn
from ikspark.proof.trees import DEEPEST, Branch, Listed, Tree, written_certificate
from ikspark.proof.viewpoints import Cleared, Viewpoints
from ikspark.recovery.relaxed_program import Steps
from ikspark.relaxation.parts import Part

# Radians, or metres for a prismatic joint.
_NARROW_ENOUGH = 0.03  # a listed box that reaches no further from its root is not cut again
_GAP_IN_CURVE = 0.15  # well over the spacing of its roots
_NARROWEST = 1e-3  # the tolerance itself blurs a root by about this much
_UNCUT = 1.0  # a range that reaches further from a root is cut before any narrower one
_ALL_ROUND = math.tau - 1e-3  # limits this far apart shut out nothing worth stating

_MOST_FREEDOMS = 2  # of barred roots: a curve, and a singular point on it
_GUESSES = 2  # joints whose gaps are tried in a case without roots
_REST = 3  # levels of plain bisection, after no joint's gaps would close
_FURTHER_IN = 0.7  # the worth of halving a joint, beside the one before it from a chain's end
_ELSEWHERE = 0.2  # the same, beside a joint that places a collision
_ON_CURVE = 3.0  # the power of those worths where a curve passes, and so no half is likely empty
_OFF_CENTRE = 0.15  # of a range: how far a bisection may move to keep clear of roots

_NOT_ISOLATED = "the postures form a curve, or merge at a singularity"
_GRAZING = "one posture collides too slightly for a proof that it does"
_STUBBORN = "the relaxation could not shut out a range in which no posture was found"


@dataclass(frozen=True)
class Fenced:
    """The roots, given or met on the way, that are `valid` or `barred` by a collision.

    `certificate` shows that there is no posture outside a small box round each valid one; so with
    none, that the scene is infeasible. It has yet to be checked. If it is None, `why_not` is a
    clause that says why.
    """

    valid: list[Array]
    barred: list[Array]
    certificate: Certificate | None
    why_not: str = ""


class _GaveUp(Exception):
    """Its text is `Fenced.why_not`."""


def fence_in(
    part: Part,
    postures: Iterable[Array],
    budget: Budget,
    *,
    is_valid: Callable[[Array], bool],
    polish: Polish | None = None,
    on_found: Callable[[Array], None] = lambda _: None,
    stop_at_valid: bool = False,
    past_limits: Sequence[Array] = (),
) -> Steps[Fenced]:
    """Prove that a part has no posture but the valid ones among its roots.

    Args:
        part: All the joints and conditions that the claim is about.
        postures: Distinct roots q: they meet the targets within the limits, and may collide. Any
            that are missing are found on the way, at some cost.
        is_valid: Whether a root is free of collisions.
        polish: A local solver that ignores collisions. Without it only conic solves are used.
        on_found: Is told of each root that was missing, at once.
        stop_at_valid: Give up at the first valid root, for a caller that wants only a verdict.
        past_limits: Roots that a joint's limit bars. They only guide the cuts.

    Raises:
        Stopped: The budget ran out.
    """
    fence = _Fence(part, budget, is_valid, polish, on_found, stop_at_valid)
    fence.roots.past_limits = np.reshape(past_limits, (len(past_limits), len(part.problem.rest)))
    certificate, why_not = None, ""
    try:
        certificate = yield from fence.prove(postures)
    except _GaveUp as reason:
        why_not = str(reason)
    valid = [root.q for root in fence.roots.known if root.is_valid]
    barred = [root.q for root in fence.roots.known if not root.is_valid]
    return Fenced(valid, barred, certificate, why_not)


class _Fence:
    """One search. A case is closed in the first of these ways that applies and works:

    - without roots, by a leaf from some viewpoint;
    - with barred roots only, by their collision;
    - by cutting out the gaps of one joint, and going on in the sleeves;
    - with a valid root and small enough, by listing it;
    - by bisection. That alone follows a curve of barred roots, such as a self-motion.
    """

    def __init__(
        self,
        part: Part,
        budget: Budget,
        is_valid: Callable[[Array], bool],
        polish: Polish | None,
        on_found: Callable[[Array], None],
        stop_at_valid: bool,
    ) -> None:
        self._part, self._claim = part, _without_idle_limits(claim_of(part))
        self._on_found, self._stop_at_valid = on_found, stop_at_valid
        self.roots = Roots(part, self._claim, budget, is_valid, polish)
        self._viewpoints = Viewpoints(self._claim, budget)
        self._gaps, self._barred = Gaps(self._viewpoints), BarredRoots(self._claim, budget)
        self._boxes: list[Case] = []
        self._joints: list[int] = []  # the coordinates that are cut
        self._worth = np.zeros(len(self._claim.root.lower))  # of halving each

    def prove(self, postures: Iterable[Array]) -> Steps[Certificate]:
        claim = self._claim
        for root in [self.roots.include(q) for q in postures]:
            self._admit(root)
        try:
            coordinates = [claim.mechanism.drivers[name] for name in fenced_variables(claim.scene)]
        except InputError as error:
            raise _GaveUp(str(error).rstrip(".")) from None
        self._joints = [k for k in coordinates if k in self._part.free]
        if not (self._part.can_prove and np.isfinite(self._widths(claim.root)[self._joints]).all()):
            raise _GaveUp("a joint has no limits, and its whole turns are not alike")
        if not self._joints:
            raise _GaveUp("no joint with a range moves the targets")
        places = np.arange(len(self._joints))
        self._worth[self._joints] = _FURTHER_IN ** np.minimum(places, places[::-1] + 0.5)
        tree = yield from self._close(claim.root, self._joints[0], 0, 0)
        boxes = [
            {claim.variable_of(k): [float(box.lower[k]), float(box.upper[k])] for k in self._joints}
            for box in self._boxes
        ]
        barred = []
        if not boxes and not any(root.freedoms for root in self.roots.known):
            used = self._barred.used.items()
            barred = [(claim.mechanism.posture(root.q), split) for root, split in used]
        return written_certificate(claim, tree, boxes, barred)

    def _admit(self, root: Root) -> None:
        if root.is_valid and self._stop_at_valid:
            raise _GaveUp("there is a valid posture")
        if root.freedoms > _MOST_FREEDOMS or (
            root.is_valid and (root.freedoms or self._part.tolerant)
        ):
            raise _GaveUp(_NOT_ISOLATED)

    def _close(self, case: Case, cut: int, depth: int, rest: int) -> Steps[Tree]:
        """`cut` is the coordinate that was cut last. No gaps are tried for `rest` more levels."""
        if depth > DEEPEST:
            raise _GaveUp(_STUBBORN)
        roots, values = self.roots.within(case)
        if not roots:
            if tree := self._bar_throughout(case, [], None) or self._viewpoints.clear_any(
                case, cut
            ):
                return tree
            if not (yield from self._finds_root(case)):
                return (yield from self._close_empty(case, depth, rest))
            roots, values = self.roots.within(case)
        reaches = np.maximum(case.upper - values, values - case.lower)[:, self._joints]
        is_small, valid = reaches.max() <= WIDEST, [root for root in roots if root.is_valid]
        if not valid:
            split = self._central_collision(roots, values)
            if (
                tree := self._barred.shut_out(case, split, roots)
                if is_small
                else self._bar_throughout(case, roots, split)
            ):
                return tree
            if self.roots.form_curves:
                self._favour(self._barred.coordinates_placing(split))
                return (yield from self._bisect(case, values[:0], depth, 0, _GRAZING, _ON_CURVE))
        if not rest:
            wanted = _NARROW_ENOUGH if valid else _NARROWEST
            if any(root.freedoms for root in roots):
                wanted = _GAP_IN_CURVE
            for k in self._order_of_cutting(values, reaches.max(axis=0), cut, wanted):
                if pieces := self._gaps.clear(case, k, values[:, k], wanted):
                    return (yield from self._cut_out(case, k, pieces, depth))
                if not is_small and (yield from self._finds_root(case)):
                    return (yield from self._close(case, cut, depth, 0))
            rest = _REST + 1
        if valid and is_small:
            # Each has a box of its own, though two that lie very near share their ends.
            self._boxes += [case] * len(valid)
            return Listed(len(self._boxes) - 1)
        why = _NOT_ISOLATED if valid else _GRAZING
        return (yield from self._bisect(case, values, depth, max(rest - 1, 0), why))

    def _close_empty(self, case: Case, depth: int, rest: int) -> Steps[Tree]:
        """One that no leaf shuts out whole: first cut away what is far from the roots nearby."""
        values, widths = self.roots.nearby(case), self._widths(case)

        def share_in_gaps(k: int) -> float:
            start = case.lower[k] if case.upper[k] < math.inf else values[0, k]
            gaps = np.diff(np.sort([0, widths[k], *(values[:, k] - start) % FULL_TURN]))
            return float(gaps[gaps > _GAP_IN_CURVE].sum() / widths[k])

        if len(values) and not rest:
            wide = [k for k in self._joints if widths[k] > _UNCUT]
            for k in sorted(wide, key=share_in_gaps, reverse=True)[:_GUESSES]:
                if pieces := self._gaps.clear(case, k, values[:, k], _GAP_IN_CURVE):
                    return (yield from self._cut_out(case, k, pieces, depth))
            rest = _REST + 1
        return (yield from self._bisect(case, values[:0], depth, max(rest - 1, 0), _STUBBORN))

    def _finds_root(self, case: Case) -> Steps[bool]:
        """Whether a search from the case has added a root that lies in it."""
        q = yield from self.roots.search(case)
        if q is None or (root := self.roots.add(q)) is None:
            return False
        self._on_found(q)
        self._admit(root)
        self._gaps.forget_failures()
        return root in self.roots.within(case)[0]

    def _bar_throughout(
        self, case: Case, roots: list[Root], likely: CollisionSplit | None
    ) -> Tree | None:
        split = self._barred.split_throughout(case, likely)
        return self._barred.shut_out(case, split, roots) if split else None

    def _central_collision(self, roots: list[Root], values: Array) -> CollisionSplit:
        """That of the root in the midst of the others."""
        root = roots[int(np.abs(values - values.mean(axis=0)).sum(axis=1).argmin())]
        if (split := self._barred.split_at(root)) is None:
            raise _GaveUp(_GRAZING)
        return split

    def _favour(self, placing: list[int]) -> None:
        """Halve the joints that place a collision first, and then those next to them."""
        places = np.arange(len(self._joints))
        chosen = np.flatnonzero(np.isin(self._joints, placing)).tolist() or places
        steps = np.abs(places[:, None] - chosen).min(axis=1)
        self._worth[self._joints] = np.where(steps, _ELSEWHERE * _FURTHER_IN**steps, 1)

    def _order_of_cutting(
        self, values: Array, reaches: Array, cut: int, wanted: float
    ) -> list[int]:
        """Of the uncut joints, first the one on whose value most roots agree; then the widest."""

        def rank(k: int, reach: float) -> tuple[bool, float]:
            if reach > _UNCUT:
                return False, (np.diff(np.sort(values[:, k])) > _NARROWEST).sum()
            return True, -reach if k != cut else 0.0

        wide = [item for item in zip(self._joints, reaches, strict=True) if item[1] > wanted]
        return [k for k, _ in sorted(wide, key=lambda item: rank(*item))]

    def _widths(self, case: Case) -> Array:
        widths = case.upper - case.lower
        return np.where(self._claim.mechanism.turns, np.minimum(widths, math.tau), widths)

    def _cut_out(self, case: Case, k: int, pieces: list[Cleared], depth: int) -> Steps[Tree]:
        """Split the joint's range at the ends of the cleared pieces, and close what is between."""
        # A joint that goes all round is given the turn that ends just inside the last piece.
        start = round(pieces[-1].high - FULL_TURN - 1e-6, 6)
        cuts = {end for piece in pieces for end in (piece.low, piece.high)}
        leaves: dict[float, Tree] = {piece.low: piece.leaf for piece in pieces}
        return (yield from self._split(case, k, start, cuts, leaves, depth, 0))

    def _bisect(
        self, case: Case, values: Array, depth: int, rest: int, why: str, bias: float = 1.0
    ) -> Steps[Tree]:
        """Halve a wide range, away from the roots' `values`; give up for `why` if none is wide.

        The joints' worths count to the power `bias`.
        """
        widths = self._widths(case)
        k = max(self._joints, key=lambda k: widths[k] * self._worth[k] ** bias)
        if widths[k] < _NARROWEST:
            raise _GaveUp(why)
        start = float(case.lower[k])
        marks = values[:, k]
        if case.upper[k] == math.inf:
            start = _clear_of(marks % math.tau - math.tau, -math.pi, math.pi / 2)
            marks = start + (marks - start) % math.tau
        middle = _clear_of(marks, start + widths[k] / 2, _OFF_CENTRE * widths[k])
        return (yield from self._split(case, k, start, {middle}, {}, depth, rest))

    def _split(
        self,
        case: Case,
        k: int,
        start: float,
        cuts: set[float],
        leaves: dict[float, Tree],
        depth: int,
        rest: int,
    ) -> Steps[Tree]:
        """Cut coordinate k, after giving it one turn from `start` if it has no range yet.

        `leaves` are the proofs of some of the pieces, by their lower ends.
        """
        name = self._claim.variable_of(k)
        if case.upper[k] == math.inf:
            (case,) = (turn := OneTurn(name, start)).cases(self._claim, case)
            tree = yield from self._split(case, k, start, cuts, leaves, depth + 1, rest)
            return Branch(turn, [tree])
        split = AtValues(name, tuple(sorted(x for x in cuts if case.lower[k] < x < case.upper[k])))
        children = []
        for child in split.cases(self._claim, case):
            known = leaves.get(child.lower[k])
            children.append(known or (yield from self._close(child, k, depth + 1, rest)))
        return Branch(split, children)


def _without_idle_limits(claim: Claim) -> Claim:
    """Limits that are a whole turn apart shut out no posture, only copies of one."""
    mechanism = claim.mechanism
    goes_round = mechanism.turns & (mechanism.upper - mechanism.lower > _ALL_ROUND)
    return claim.without_limit(*(name for name, k in mechanism.drivers.items() if goes_round[k]))


def _clear_of(values: Array, middle: float, leeway: float) -> float:
    """A place within `leeway` of `middle`, and if it can be that far from all the values."""
    places = middle + leeway * np.array([0, -0.25, 0.25, -0.5, 0.5, -1, 1])
    apart = np.abs(places[:, None] - values).min(axis=1, initial=math.inf)
    return round(float(places[np.minimum(apart, leeway).argmax()]), 6)
