"""Following postures from one pose to the next, so that each keeps the number of its branch."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from ikspark.local.roots import separation
from ikspark.model.mechanism import Mechanism
from ikspark.model.transforms import Array

# Radians, or metres for a prismatic joint.
_FURTHEST = 1.2  # that a posture moves between two lists, unless its label says that it is the same
_OTHER_LABEL = 0.2  # as much further as a posture counts whose label has changed
_LONG_GONE = 0.3  # the same, for a branch that was not in the last list
_MERGING = 0.35  # two postures this near are about to merge
_MERGED = 2.5  # two that were this near, and are both gone, have merged: the last steps are long
_NO_MATCH = 1e3
_MOST_REMEMBERED = 64


@dataclass(frozen=True, eq=False)
class Branch:
    """A posture as its target moves: its `number`, and its latest joint values and label.

    `partner` is the number of the branch that it is about to merge with or, once it `is_gone`,
    that it merged with. It is 0 if there is none.
    """

    number: int
    q: Array
    label: str
    partner: int = 0
    is_gone: bool = False


def followed(
    mechanism: Mechanism, before: Sequence[Branch], vectors: Sequence[Array], labels: Sequence[str]
) -> list[Branch]:
    """Return a branch for each posture, in order, and then those of `before` that are gone.

    The postures are matched to the branches so that the joints move least in all. One that matches
    none gets the lowest free number. A branch that is gone keeps its number, for when it returns.
    """
    from scipy.optimize import linear_sum_assignment

    costs = np.full((len(vectors), len(before)), _NO_MATCH)
    for column, old in enumerate(before if vectors else ()):
        moves = separation(mechanism, np.array(vectors), old.q)
        has_label = np.array([label == old.label for label in labels])
        is_possible = (moves < _FURTHEST) | (has_label & (bool(old.label) or old.is_gone))
        cost = moves + _OTHER_LABEL * ~has_label + _LONG_GONE * old.is_gone
        costs[is_possible, column] = cost[is_possible]
    rows, columns = linear_sum_assignment(costs)
    numbers = {
        r: before[c].number for r, c in zip(rows, columns, strict=True) if costs[r, c] < _NO_MATCH
    }
    lost = [old for old in before if old.number not in numbers.values()]
    if vectors and not numbers:  # the target has jumped, so the numbers begin afresh
        lost = []
    taken = {*numbers.values(), *(old.number for old in lost)}
    free = (number for number in count(1) if number not in taken)
    present = [
        Branch(numbers.get(row) or next(free), q, label)
        for row, (q, label) in enumerate(zip(vectors, labels, strict=True))
    ]
    just_lost = [replace(old, is_gone=True) for old in lost if not old.is_gone]
    gone = _paired(mechanism, just_lost, _MERGED) + [old for old in lost if old.is_gone]
    return _paired(mechanism, present, _MERGING) + gone[:_MOST_REMEMBERED]


def _paired(mechanism: Mechanism, branches: list[Branch], within: float) -> list[Branch]:
    """Make partners of every two branches that are each other's nearest, and that near."""
    if not branches:
        return []
    vectors = np.array([branch.q for branch in branches])
    apart = separation(mechanism, vectors[:, None], vectors) + _NO_MATCH * np.eye(len(vectors))
    nearest = apart.argmin(axis=1)
    is_paired = (nearest[nearest] == np.arange(len(vectors))) & (apart.min(axis=1) < within)
    return [
        replace(branch, partner=branches[other].number if paired else 0)
        for branch, other, paired in zip(branches, nearest, is_paired, strict=True)
    ]
