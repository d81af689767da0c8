"""Branch and bound on how two joint axes lie to each other, for an arm with a full-pose target.

The target closes the arm into a loop. Five numbers fix one axis's place beside another's, and they
must be the same along both sides of the loop. Neither of the two joints changes them, so for six
joints that leaves two surfaces, each of two angles, which must meet. Over a case each surface lies
in the convex hull of nine points, and a separating hyperplane shows that the case has no posture.
Finding it costs a hundredth of a semidefinite program. The five numbers are among those that
Raghavan and Roth (1993) use to eliminate two angles.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import localcontext
from itertools import combinations

import numpy as np

from ikspark.checking import exact_checker
from ikspark.checking.certificates import Node
from ikspark.conic.budget import Budget
from ikspark.model.transforms import Array
from ikspark.proof.claim import Case, Claim
from ikspark.proof.roots import Roots
from ikspark.proof.splits import FULL_TURN, AtValues
from ikspark.proof.trees import DEEPEST, Branch, Tree

# Radians.
_TURN_STARTS = -3.0  # so that no cut falls on a round angle, where roots often lie
_FIRST_WIDTH = 1.6  # a range is first cut into pieces no longer than this
_HALVED_ABOVE = 0.25  # narrower ranges are cut into four, to keep the tree shallow
_SEARCHED_BELOW = 0.06  # a case this narrow and far from every root may hold a missing one
_BLURRED = 4e-3
_NARROWEST = 5e-5

_DIGITS = 6
_MOST_CASES, _MOST_IN_A_LEVEL = 15_000, 600
_MOST_LEFT_OVER = 40
_SEARCHES_PER_LEVEL = 3
_DEEP = 24  # from this depth on, wide ranges are cut into eight
_LEVELS_SPARED = 2  # of the tree's depth, for the cases that are left over


class _Pair:
    """Two axes. `coordinates` are those of the other joints, on which the five numbers depend."""

    def __init__(self, claim: Claim, names: list[str]) -> None:
        with localcontext(exact_checker.EXACT):
            pair = exact_checker.AxisPair(claim.as_checked, 0, *names)
        self._names, self._allowances = names, np.array(pair.allowances, float)
        self._sides = [
            ([claim.mechanism.drivers[body.variable] for body in between], np.array(samples, float))
            for between, samples in pair.sides
        ]
        self.coordinates = [k for coordinates, _ in self._sides for k in coordinates]
        self._scales = claim.size ** -np.array([0.0, 2, 1, 1, 1])

    def _corners(self, lower: Array, upper: Array) -> list[Array]:
        """Return for each side (cases, 3^joints, 5) points whose convex hull holds its five
        numbers.
        """
        sides = []
        for coordinates, samples in self._sides:
            points = np.broadcast_to(samples, (len(lower), *samples.shape))
            for k in coordinates:
                low, high = lower[:, k], upper[:, k]
                middle = np.exp(0.5j * (low + high)) / np.cos((high - low) / 2)
                z = np.stack([np.exp(1j * low), middle, np.exp(1j * high)], axis=1)
                weights = np.stack([1 + z.real - z.imag, 2 * z.imag, 1 - z.real - z.imag], 2) / 2
                turned = weights @ points.reshape(len(lower), 3, -1)
                points = turned.reshape(len(lower), 3, -1, 5).swapaxes(1, 2)
            sides.append(points.reshape(len(lower), -1, 5))
        return sides

    def leaves(self, lower: Array, upper: Array) -> list[Node | None]:
        """Return for each case with those ends a leaf, if the two hulls lie apart."""
        from scipy.optimize import nnls

        first, second = self._corners(lower, upper)
        # Weights that put a point in both hulls solve a system with x >= 0. If there are none,
        # the least-squares residual is the normal of a separating hyperplane (Farkas's lemma).
        origin = first.mean(axis=1, keepdims=True)
        points = np.concatenate([first - origin, origin - second], axis=1) * self._scales
        points /= np.abs(points).max(axis=(1, 2), keepdims=True) + 1e-300
        systems = np.zeros((len(points), 7, points.shape[1]))
        systems[:, :5] = points.swapaxes(1, 2)
        systems[:, 5, : first.shape[1]] = systems[:, 6, first.shape[1] :] = 1
        wanted, shares = np.array([0.0, 0, 0, 0, 0, 1, 1]), np.zeros(points.shape[:2])
        for system, row in zip(systems, shares, strict=True):
            try:
                row[:] = nnls(system, wanted, maxiter=200)[0]
            except (RuntimeError, np.linalg.LinAlgError):  # the case is then split
                continue
        normals = (shares[:, None] @ points)[:, 0] * self._scales
        normals = (normals / (np.abs(normals).max(axis=1, keepdims=True) + 1e-300)).round(
            _DIGITS + 1
        )
        least, most = (first @ normals[..., None]).min(1), (second @ normals[..., None]).max(1)
        is_apart = (least - most)[:, 0] > 1.001 * np.abs(normals) @ self._allowances + 1e-10
        return [
            {"target": 0, "axes": self._names, "by": normal} if apart else None
            for normal, apart in zip((normals + 0.0).tolist(), is_apart, strict=True)
        ]


@dataclass(eq=False)
class OpenCase:
    """A case without a proof yet, which goes in `siblings[index]`.

    `cut` is the coordinate that was cut last.
    """

    case: Case
    siblings: list[Tree] = field(repr=False)
    index: int
    cut: int
    depth: int

    def close(self, tree: Tree) -> None:
        self.siblings[self.index] = tree


def suits_axis_pairs(claim: Claim) -> bool:
    """Whether the claim is about one full pose of a chain of four to six revolute joints."""
    scene, mechanism = claim.scene, claim.mechanism
    if len(scene.targets) != 1 or scene.all_closures or scene.contacts:
        return False
    chain = [mechanism.bodies[body] for body in _chain(claim)]
    is_plain = all(body.joint.kind == "revolute" and not body.joint.mimic for body in chain)
    return scene.targets[0].is_full_pose and 4 <= len(chain) <= 6 and is_plain


def _chain(claim: Claim) -> tuple[int, ...]:
    mechanism = claim.mechanism
    return mechanism.with_ancestors([mechanism.frames[claim.scene.targets[0].link][0]])


class AxisPairSearch:
    """Splits the joints' ranges until each case is pruned, or captured by a root's Newton test.

    It works on a whole level of the tree at once. One pair of axes does most of the pruning. Its
    own two joints are cut only round the roots, where the other pairs then prune.
    """

    def __init__(
        self, claim: Claim, roots: Roots, budget: Budget, find_root: Callable[[Case], object]
    ) -> None:
        """Set up the pairs. `find_root` looks for a root in a case, and adds it to `roots`."""
        self._claim, self._roots, self._budget, self._find_root = claim, roots, budget, find_root
        chain = [claim.mechanism.bodies[body] for body in _chain(claim)]
        self._coordinates = [body.coordinate for body in chain]
        self._pairs = [
            _Pair(claim, [chain[i].joint.name, chain[j].joint.name])
            for i, j in combinations(range(len(chain)), 2)
            if max(j - i, len(chain) - j + i) <= (len(chain) + 1) // 2
        ]

    def run(self) -> tuple[list[Tree], list[OpenCase]] | None:
        """Return the tree, alone in a list, and its cases that are left over for other means.

        None if the cases grow too many, as they do near a curve of postures, or if it meets a root
        that has no Newton test.
        """
        starts = {pair: self._first_level(pair) for pair in self._pairs}
        self._pairs.sort(key=lambda pair: len(starts[pair][1]))
        (top, level), left_over, count = starts[self._pairs[0]], list[OpenCase](), 0
        while level:
            self._budget.check()
            if len(level) > _MOST_IN_A_LEVEL or not all(root.test for root in self._roots.known):
                return None
            children = []
            for item, k in zip(level, self._next_cuts(level), strict=True):
                is_narrow = item.case.upper[k] - item.case.lower[k] < _NARROWEST
                if is_narrow or item.depth >= DEEPEST - _LEVELS_SPARED:
                    left_over.append(item)
                else:
                    children += self._split(item, k)
            if (count := count + len(children)) > _MOST_CASES or len(left_over) > _MOST_LEFT_OVER:
                return None
            level = self._uncaptured(self._unpruned(children, self._pairs))
        return top, left_over

    def _first_level(self, pair: _Pair) -> tuple[list[Tree], list[OpenCase]]:
        top: list[Tree] = [{}]
        level = [OpenCase(self._claim.root, top, 0, pair.coordinates[0], 1)]
        for k in pair.coordinates:
            level = [child for item in level for child in self._split(item, k)]
        return top, self._unpruned(level, [pair])

    def _split(self, item: OpenCase, k: int) -> list[OpenCase]:
        low, high, turn = float(item.case.lower[k]), float(item.case.upper[k]), None
        if high - low == math.inf:
            turn = low = _TURN_STARTS
            high = low + FULL_TURN
        if high - low > _FIRST_WIDTH:
            pieces = math.ceil((high - low) / _FIRST_WIDTH)
        elif k in self._pairs[0].coordinates:
            pieces = 2 if high - low > _HALVED_ABOVE else 4
        else:
            pieces = 8 if item.depth >= _DEEP else 4
        at = {round(low + (high - low) * step / pieces, _DIGITS) for step in range(1, pieces)}
        inside = tuple(sorted(value for value in at if low < value < high))
        split = AtValues(self._claim.variable_of(k), inside, turn)
        cases = split.cases(self._claim, item.case)
        item.close(branch := Branch(split, [{} for _ in cases]))
        return [OpenCase(c, branch.children, n, k, item.depth + 1) for n, c in enumerate(cases)]

    def _unpruned(self, level: list[OpenCase], pairs: list[_Pair]) -> list[OpenCase]:
        """Close the cases that some pair prunes, and return the rest."""
        (lower, upper), is_open = _ends(level), np.ones(len(level), bool)
        for pair in pairs if level else ():
            is_short = ((upper - lower)[:, pair.coordinates] < exact_checker.LONGEST_ARC).all(
                axis=1
            )
            is_new = [item.cut in pair.coordinates for item in level]
            if len(tried := np.flatnonzero(is_open & is_short & is_new)):
                for row, leaf in zip(tried, pair.leaves(lower[tried], upper[tried]), strict=True):
                    if leaf:
                        level[row].close(leaf)
                        is_open[row] = False
        return [level[row] for row in np.flatnonzero(is_open)]

    def _uncaptured(self, level: list[OpenCase]) -> list[OpenCase]:
        """Close the cases that some root captures, and return the rest."""
        tests = [root.test for root in self._roots.known if root.test]
        if not level or not tests or len(tests) < len(self._roots.known):
            return level
        (lower, upper), is_open = _ends(level), np.ones(len(level), bool)
        is_small = (upper - lower)[:, self._coordinates].max(axis=1) < _HALVED_ABOVE
        nearest = self._distances(lower, upper, self._coordinates).argmin(axis=1)
        for number in np.unique(nearest[is_small]).tolist():
            test, rows = tests[number], np.flatnonzero(is_small & (nearest == number))
            for row in rows[test.captures(lower[rows], upper[rows])]:
                level[row].close(test.leaf(number, lower[row], upper[row]))
                is_open[row] = False
        return [level[row] for row in np.flatnonzero(is_open)]

    def _distances(self, lower: Array, upper: Array, coordinates: list[int]) -> Array:
        """Return how far each root is outside each case in those coordinates, (cases, roots)."""
        roots = np.reshape([r.q[coordinates] for r in self._roots.known], (-1, len(coordinates)))
        lower, upper = (ends[:, None, coordinates].clip(-1e3, 1e3) for ends in (lower, upper))
        apart = np.abs((roots - (lower + upper) / 2 + math.pi) % math.tau - math.pi)
        return (apart - (upper - lower) / 2).max(axis=2)

    def _next_cuts(self, level: list[OpenCase]) -> list[int]:
        """Choose each case's widest range. The main pair's own joints count only at a root."""
        (lower, upper), main = _ends(level), self._pairs[0].coordinates
        widths = upper - lower
        widest, distances = widths[:, main].max(axis=1), self._distances(lower, upper, main)
        reaches = np.array([r.test.reach if r.test else 0.0 for r in self._roots.known])
        holds = (distances < widest[:, None] / 20) & (widest[:, None] < 2 * reaches)
        # Near a singularity the slack blurs a root over many cases, which only other pairs prune.
        is_at_root = holds.any(axis=1) | (widest < _BLURRED)
        nearest = distances.min(axis=1, initial=math.pi)
        lonely = np.flatnonzero((widest < _SEARCHED_BELOW) & (nearest > 2 * widest))
        for row in lonely[np.argsort(-nearest[lonely])][:_SEARCHES_PER_LEVEL]:
            self._find_root(level[row].case)
        is_cut = np.zeros_like(widths, bool)
        is_cut[:, main] = True
        is_cut[np.ix_(is_at_root, self._coordinates)] = True
        return np.where(is_cut, widths, -1).argmax(axis=1).tolist()


def _ends(level: list[OpenCase]) -> tuple[Array, Array]:
    return np.array([i.case.lower for i in level]), np.array([i.case.upper for i in level])
