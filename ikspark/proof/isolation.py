"""Solution isolation: a proof that a pose has no postures outside small boxes round known ones.

The ranges of the joints are cut one after another, into an interval round each root's value and
the gaps between those. A gap holds no posture, which a leaf shows. What is left in the end is a
small case round each root. If the root collides, a split on that collision prunes it. If it is
valid, an interval Newton test shows that it is the only one there, and its box is listed.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ikspark.checking.certificates import Node
from ikspark.checking.completeness import WIDEST, boxed_variables
from ikspark.conic.budget import Budget
from ikspark.errors import InputError
from ikspark.model.options import LOOSEST_TOLERANCE
from ikspark.model.result import Certificate
from ikspark.model.transforms import Array
from ikspark.proof.axis_pairs import AxisPairSearch, suits_axis_pairs
from ikspark.proof.barred_roots import BarredRoots
from ikspark.proof.claim import Case, Claim
from ikspark.proof.collision_splits import CollisionSplit
from ikspark.proof.gaps import Gaps
from ikspark.proof.newton import NewtonTests
from ikspark.proof.reference_frames import PrunedRange, ReferenceFrames
from ikspark.proof.refutation import claim_of
from ikspark.proof.roots import Polish, Root, Roots
from ikspark.proof.splits import FULL_TURN, AtValues, OneTurn
from ikspark.proof.trees import (
    DEEPEST,
    Branch,
    Tree,
    all_barred_certificate,
    completeness_certificate,
)
from ikspark.recovery.relaxed_program import Steps
from ikspark.relaxation.parts import Part

# Radians, or the robot's unit of length for a prismatic joint.
_GAP_IN_CURVE = 0.15  # well over the spacing of its roots
_NARROWEST = 1e-3  # the loosest tolerance blurs a root by about this much
_SEARCHED_ABOVE = 0.01  # a case this wide, whose gaps resist, is searched for a missing root
_UNCUT = 1.0  # a range that reaches further from a root is cut before any narrower one
_ALL_ROUND = math.tau - 1e-3  # limits this far apart exclude nothing worth stating

_MOST_FREEDOMS = 2  # of barred roots: a curve, and a singular point on it
_MOST_FINE_CUTS = 60  # of ranges under _NARROWEST, which only a tight tolerance makes useful
_GUESSES = 2  # joints whose gaps are tried in a case without roots
_REST = 3  # levels of plain bisection, after no joint's gaps would close
_FURTHER_IN = 0.7  # the worth of halving a joint, beside the one before it from a chain's end
_ELSEWHERE = 0.2  # the same, beside a joint that places a collision
_ON_CURVE = 3.0  # the power of those worths where a curve passes, and so no half is likely empty
_OFF_CENTRE = 0.15  # of a range: how far a bisection may move to keep clear of roots

_ON_A_CURVE = "the postures form a curve, or merge at a singularity"
_TOLERANT = "a target's tolerance lets each posture move a little"
_NEARLY_SINGULAR = "one posture is so near a singularity that a second could lie beside it"
_GRAZING = "one posture collides too slightly for a proof that it does"
_STUBBORN = "the relaxation could not prune a range in which no posture was found"


@dataclass(frozen=True)
class Isolation:
    """The roots, given or met on the way, that are `valid` or `barred` by a collision.

    `certificate` shows that the valid ones are all the postures, or that there is none. It has yet
    to be checked. If it is None, `why_not` is a clause that says why.
    """

    valid: list[Array]
    barred: list[Array]
    certificate: Certificate | None
    why_not: str = ""


class _GaveUp(Exception):
    """Raised when no proof can be had. Its text is `Isolation.why_not`."""


def isolate_roots(
    part: Part,
    postures: Sequence[Array] | Array,
    budget: Budget,
    *,
    is_valid: Callable[[Array], bool],
    polish: Polish | None = None,
    on_found: Callable[[Array], None] = lambda _: None,
    stop_at_valid: bool = False,
    past_limits: Sequence[Array] = (),
    tolerance: float = LOOSEST_TOLERANCE,
) -> Steps[Isolation]:
    """Prove that a part has no posture but the valid ones among its roots.

    Args:
        part: All the joints and conditions that the claim is about.
        postures: Distinct roots q: they meet the targets within the limits, and may collide. Any
            that are missing are found on the way, at some cost.
        is_valid: Whether a root is free of collisions.
        polish: A local solver that ignores collisions. Without it only conic solves are used.
        on_found: Is told of each root that was missing, at once.
        stop_at_valid: Prove that there is no posture at all, and give up at the first valid root.
        past_limits: Roots that a joint's limit bars. They only guide the cuts.
        tolerance: The errors up to which the proof counts a posture as meeting the targets.

    Raises:
        Stopped: The budget ran out.
    """
    claim = _without_idle_limits(replace(claim_of(part), tolerance=tolerance))
    if polish and not (len(postures) or len(past_limits)) and suits_axis_pairs(claim):
        claim = claim.without_limit(*claim.limited)  # no posture was found even past them
    try:
        search = _Search(part, claim, budget, is_valid, polish, on_found, stop_at_valid)
    except _GaveUp as reason:
        return Isolation([], [], None, str(reason))
    search.roots.past_limits = np.reshape(past_limits, (len(past_limits), len(part.problem.rest)))
    certificate, why_not = None, ""
    try:
        certificate = yield from search.prove(postures)
    except _GaveUp as reason:
        why_not = str(reason)
    valid = [root.q for root in search.roots.known if root.is_valid]
    barred = [root.q for root in search.roots.known if not root.is_valid]
    return Isolation(valid, barred, certificate, why_not)


class _Search:
    """One search. A case is closed in the first of these ways that applies and works:

    - near an isolated root, by its Newton test;
    - without roots, by a leaf from some frame;
    - with barred roots only, by their collision;
    - by cutting out the gaps of one joint, and going on between them;
    - by bisection. That alone follows a curve of barred roots, such as a self-motion.

    An arm with a full-pose target goes through the far quicker `AxisPairSearch` first.
    """

    def __init__(
        self,
        part: Part,
        claim: Claim,
        budget: Budget,
        is_valid: Callable[[Array], bool],
        polish: Polish | None,
        on_found: Callable[[Array], None],
        stop_at_valid: bool,
    ) -> None:
        self._part, self._claim, self._budget = part, claim, budget
        self._on_found, self._has_local_solver = on_found, polish is not None
        self._joints = _coordinates_to_cut(part, claim)
        self._newton = None if stop_at_valid else NewtonTests(claim, self._joints)
        self.roots = Roots(part, claim, budget, is_valid, polish, self._newton)
        self._frames = ReferenceFrames(claim, budget)
        self._gaps, self._barred = Gaps(self._frames, claim.units), BarredRoots(claim, budget)
        self._isolated: list[tuple[Node, Tree]] = []  # each Newton test, and the tree of its box
        self._boxes: list[dict[str, list[float]]] = []
        self._fine_cuts = 0
        self._worth = np.zeros(len(claim.root.lower))  # of halving each coordinate
        places = np.arange(len(self._joints))
        self._worth[self._joints] = _FURTHER_IN ** np.minimum(places, places[::-1] + 0.5)

    def prove(self, postures: Iterable[Array]) -> Steps[Certificate]:
        claim = self._claim
        for root in [self.roots.include(q) for q in postures]:
            self._admit(root)
        tree = yield from self._by_axis_pairs()
        tree = tree or (yield from self._close(claim.root, self._joints[0], 0, 0))
        if self._newton:
            return completeness_certificate(claim, self._isolated, tree, self._boxes)
        barred = []
        if not any(root.freedoms for root in self.roots.known):
            used = self._barred.used.items()
            barred = [(claim.mechanism.posture(root.q), split) for root, split in used]
        return all_barred_certificate(claim, tree, barred)

    def _admit(self, root: Root) -> None:
        """Settle the box of an isolated root, and give up at one that rules out a proof."""
        if root.is_valid and not self._newton:
            raise _GaveUp("there is a valid posture")
        if root.is_valid and any(item.role == "goal" for item in self._part.tolerant):
            raise _GaveUp(_TOLERANT)
        if root.freedoms > _MOST_FREEDOMS:
            raise _GaveUp(_ON_A_CURVE)
        if root.test is None:
            if root.is_valid:
                is_redundant = len(self._joints) > self.roots.rank_anywhere()
                raise _GaveUp(_ON_A_CURVE if is_redundant else _NEARLY_SINGULAR)
            return
        box = root.test.box
        tree: Tree | None = None
        if root.is_valid:
            tree, name_of = {"except": len(self._boxes)}, self._claim.variable_of
            self._boxes.append(
                {name_of(k): [float(box.lower[k]), float(box.upper[k])] for k in self._joints}
            )
        elif split := self._barred.split_at(root):
            tree = self._barred.prune(box, split, [root])
        if tree is None:
            raise _GaveUp(_GRAZING)
        self._isolated.append((root.test.entry, tree))

    def _by_axis_pairs(self) -> Steps[Tree | None]:
        # A proof that there is no posture has too much slack for the pairs to close in on a root.
        are_isolated = all(root.test for root in self.roots.known)
        if not (self._has_local_solver and are_isolated and suits_axis_pairs(self._claim)):
            return None

        def find_root(case: Case) -> None:
            list(self._finds_root(case))  # the local solver has no steps to show

        if not (found := AxisPairSearch(self._claim, self.roots, self._budget, find_root).run()):
            return None
        top, left_over = found
        if left_over and not self._newton:
            return None
        for item in left_over:
            item.close((yield from self._close(item.case, item.cut, item.depth, 0)))
        return top[0]

    def _close(self, case: Case, cut: int, depth: int, rest: int) -> Steps[Tree]:
        """Prove a case, last cut at coordinate `cut`. No gaps are tried for `rest` levels."""
        if depth > DEEPEST:
            raise _GaveUp(_STUBBORN)
        if self._newton and (leaf := self._newton.leaf(case)):
            return leaf
        roots, values = self.roots.within(case)
        if not roots:
            if tree := self._bar_throughout(case, [], None) or self._frames.clear_any(case, cut):
                return tree
            if not (yield from self._finds_root(case)):
                return (yield from self._close_empty(case, depth, rest))
            roots, values = self.roots.within(case)
        units = self._claim.units
        reaches = (np.maximum(case.upper - values, values - case.lower) / units)[:, self._joints]
        is_small = reaches.max() <= WIDEST
        tests = [root.test for root in roots if root.test]
        if not any(root.is_valid for root in roots) and not (is_small and tests):
            split = self._central_collision(roots, values)
            if (
                tree := self._barred.prune(case, split, roots)
                if is_small
                else self._bar_throughout(case, roots, split)
            ):
                return tree
            if self.roots.form_curves:
                self._favour(self._barred.coordinates_placing(split))
                return (yield from self._bisect(case, values[:0], depth, 0, _GRAZING, _ON_CURVE))
        if not rest:
            wanted = min((test.reach for test in tests), default=_NARROWEST)
            if any(root.freedoms for root in roots):
                wanted = _GAP_IN_CURVE
            for k in self._order_of_cutting(values / units, reaches.max(axis=0), cut, wanted):
                if pieces := self._gaps.clear(case, k, values[:, k], wanted * units[k]):
                    return (yield from self._cut_out(case, k, pieces, depth))
                if reaches.max() > _SEARCHED_ABOVE and (yield from self._finds_root(case)):
                    return (yield from self._close(case, cut, depth, 0))
            rest = _REST + 1
        why = _NEARLY_SINGULAR if tests else _GRAZING
        return (yield from self._bisect(case, values, depth, max(rest - 1, 0), why))

    def _close_empty(self, case: Case, depth: int, rest: int) -> Steps[Tree]:
        """Prove a rootless case that no leaf prunes, first cutting what is far from any root."""
        values, widths, units = (
            self.roots.nearby(case),
            _widths(self._claim, case),
            self._claim.units,
        )

        def share_in_gaps(k: int) -> float:
            start = case.lower[k] if case.upper[k] < math.inf else values[0, k]
            gaps = np.diff(np.sort([0, widths[k], *(values[:, k] - start) % FULL_TURN]))
            return float(gaps[gaps > _GAP_IN_CURVE * units[k]].sum() / widths[k])

        if len(values) and not rest:
            wide = [k for k in self._joints if widths[k] > _UNCUT * units[k]]
            for k in sorted(wide, key=share_in_gaps, reverse=True)[:_GUESSES]:
                if pieces := self._gaps.clear(case, k, values[:, k], _GAP_IN_CURVE * units[k]):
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
        return self._barred.prune(case, split, roots) if split else None

    def _central_collision(self, roots: list[Root], values: Array) -> CollisionSplit:
        """Return the split on the collision of the root in the midst of the others."""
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
        """Order the joints: uncut ones on whose value most roots agree, and then the widest."""

        def rank(k: int, reach: float) -> tuple[bool, float]:
            if reach > _UNCUT:
                return False, (np.diff(np.sort(values[:, k])) > _NARROWEST).sum()
            return True, -reach if k != cut else 0.0

        wide = [item for item in zip(self._joints, reaches, strict=True) if item[1] > wanted]
        return [k for k, _ in sorted(wide, key=lambda item: rank(*item))]

    def _cut_out(self, case: Case, k: int, pieces: list[PrunedRange], depth: int) -> Steps[Tree]:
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
        widths, units = _widths(self._claim, case), self._claim.units
        k = max(self._joints, key=lambda k: widths[k] / units[k] * self._worth[k] ** bias)
        if widths[k] / units[k] < _NARROWEST:
            self._fine_cuts += 1
            if not self._newton or self._fine_cuts > _MOST_FINE_CUTS:
                raise _GaveUp(_NEARLY_SINGULAR if self._newton and why == _STUBBORN else why)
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


def _coordinates_to_cut(part: Part, claim: Claim) -> list[int]:
    """List the part's coordinates that move a target, a loop or a contact."""
    try:
        coordinates = [claim.mechanism.drivers[name] for name in boxed_variables(claim.scene)]
    except InputError as error:
        raise _GaveUp(str(error).rstrip(".")) from None
    coordinates = [k for k in coordinates if k in part.free]
    if not (part.can_prove and np.isfinite(_widths(claim, claim.root)[coordinates]).all()):
        raise _GaveUp("a joint has no limits, and its whole turns are not alike")
    if not coordinates:
        raise _GaveUp("no joint with a range moves the targets")
    return coordinates


def _widths(claim: Claim, case: Case) -> Array:
    widths = case.upper - case.lower
    return np.where(claim.mechanism.turns, np.minimum(widths, math.tau), widths)


def _without_idle_limits(claim: Claim) -> Claim:
    """Drop the limits that are a whole turn apart, which exclude only copies of a posture."""
    mechanism = claim.mechanism
    goes_round = mechanism.turns & (mechanism.upper - mechanism.lower > _ALL_ROUND)
    return claim.without_limit(*(name for name, k in mechanism.drivers.items() if goes_round[k]))


def _clear_of(values: Array, middle: float, leeway: float) -> float:
    """Return a place within `leeway` of `middle`, and if it can be that far from all the values."""
    places = middle + leeway * np.array([0, -0.25, 0.25, -0.5, 0.5, -1, 1])
    apart = np.abs(places[:, None] - values).min(axis=1, initial=math.inf)
    return round(float(places[np.minimum(apart, leeway).argmax()]), 8)
