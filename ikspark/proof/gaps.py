"""Pruning the gaps between the values that a case's roots give one joint."""

import math
from collections.abc import Hashable
from itertools import pairwise

import numpy as np

from ikspark.model.transforms import Array
from ikspark.proof.claim import Case
from ikspark.proof.reference_frames import HIGH_EFFORT, LOW_EFFORT, PrunedRange, ReferenceFrames

# Radians, or the robot's unit of length for a prismatic joint.
_MARGIN = 0.02  # a gap is solved for from this far beside a root, and its leaf stretched nearer
_LONGEST = 3.6  # the convex hull of a longer arc comes too near the rest of the circle
_NEAR = 0.08  # where a gap resists, the rest of the way waits until other joints are narrower
_MOST_STRIDES = 3  # leaves on the way from the middle of a gap to a root
_WORTHWHILE = 0.25  # of a range: the least that cutting out its gaps must take off it
_DIGITS = 8


class Gaps:
    """Prunes gaps, and does not try again a shape of case whose gaps would not close."""

    def __init__(self, frames: ReferenceFrames, units: Array) -> None:
        self._frames, self._units = frames, units
        self._failed: set[Hashable] = set()

    def forget_failures(self) -> None:
        """Try every shape again, since a new root may have lain in a gap that failed."""
        self._failed.clear()

    def clear(self, case: Case, k: int, values: Array, wanted: float) -> list[PrunedRange]:
        """Return the pieces of coordinate k's range that could be pruned, in rising order.

        Args:
            case: If it does not bound the coordinate, that is an angle which goes all round.
            values: The roots' values of the coordinate, in the case's range.
            wanted: A gap no longer than this is left alone.
        """
        low, high = float(case.lower[k]), float(case.upper[k])
        goes_round, marks = high == math.inf, sorted(values.tolist())
        span = math.tau if goes_round else high - low
        attempt = self._frames.shape_of(case, k), round(math.log2(span))
        if attempt in self._failed:
            return []
        if goes_round:
            marks = sorted(marks[0] + (value - marks[0]) % math.tau for value in marks)
            marks.append(marks[0] + math.tau)
        lengths = np.diff(marks if goes_round else [low, *marks, high])
        if lengths[lengths > wanted].sum() < _WORTHWHILE * span:
            return []
        pieces: list[PrunedRange] = []
        approaches = [] if goes_round else [(low, marks[0]), (high, marks[-1])]
        for start, end in pairwise(marks):
            if end - start <= wanted:
                continue
            if whole := self._clear_between(case, k, start, end):
                pieces.append(whole)
            else:
                middle = round((start + end) / 2, _DIGITS)
                approaches += [(middle, start), (middle, end)]
                if not self._frames.has_worked(case, k):
                    pieces += self._approach(case, k, *approaches.pop())
                    if not pieces:
                        self._failed.add(attempt)
                        return []
        for far, root in sorted(approaches, key=lambda ends: -abs(ends[0] - ends[1])):
            if abs(far - root) > wanted / 2 if far not in (low, high) else abs(far - root) > wanted:
                pieces += self._approach(case, k, far, root)
                if not (pieces or self._frames.has_worked(case, k)):
                    break
        if sum(piece.high - piece.low for piece in pieces) < _WORTHWHILE * span:
            self._failed.add(attempt)
            return []
        return sorted(pieces, key=lambda piece: piece.low)

    def _clear_between(self, case: Case, k: int, start: float, end: float) -> PrunedRange | None:
        """Prune the whole gap between two roots with one leaf."""
        if end - start > _LONGEST * self._units[k]:
            return None
        margin = min(_MARGIN * self._units[k], (end - start) / 3)
        piece = case.within(k, round(start + margin, _DIGITS), round(end - margin, _DIGITS))
        return self._frames.clear(piece, k, LOW_EFFORT, (start, end))

    def _approach(self, case: Case, k: int, far: float, root: float) -> list[PrunedRange]:
        """Prune from `far` towards a root: all the way at once, or else in shorter strides."""
        pieces, caution = list[PrunedRange](), 0
        while len(pieces) < _MOST_STRIDES and caution < 3:
            distance = abs(far - root)
            if caution and distance < _NEAR * self._units[k] and pieces:
                break
            margin = min(_MARGIN * self._units[k], distance / 3)
            left = (margin, math.sqrt(margin * distance), distance / 2)[caution]
            near = round(root + math.copysign(left, far - root), _DIGITS)
            is_last_hope = caution == 2 and not self._frames.has_worked(case, k)
            low, high = sorted((far, root))
            piece = case.within(k, *sorted((far, near)))
            cleared = self._frames.clear(
                piece, k, HIGH_EFFORT if is_last_hope else LOW_EFFORT, (low, high)
            )
            if cleared is None:
                caution += 1
                continue
            pieces.append(cleared)
            far = cleared.high if root > far else cleared.low
            if not caution:
                break
        return pieces
