"""Leaving out the corners of a joint path that lie too close together to be timed one by one."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ikspark.checking.path import Move
from ikspark.checking.sweep import collision_on_the_way, posture_between
from ikspark.model.items import Posture
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array

DEVIATION = 2e-4  # radians or metres by which a joint may leave the path
_SHORT = 0.02  # radians or metres: a shorter side would cap the speed
_WELL_WITHIN = 0.5  # of a tool's tolerance


class CheckedPath:
    """A checked polygon in joint space, and the moves of the tools that it stands for.

    A place on it is a distance from its start, measured in joint space.

    Args:
        scene: The robot and what it must avoid.
        corners: The postures, no two in a row the same.
        steps: (corners - 1, joints) from each corner to the next.
        moves: For each side, the move that it is part of. Empty if the tools may go anywhere.
    """

    def __init__(
        self, scene: Scene, corners: list[Posture], steps: Array, moves: Sequence[Move]
    ) -> None:
        self.scene, self.corners, self._moves = scene, corners, moves
        self._points = np.vstack([np.zeros(steps.shape[1]), steps.cumsum(axis=0)])
        self._lengths = np.linalg.norm(steps, axis=1)
        self.places = np.append(0.0, self._lengths.cumsum())

    def admits(self, posture: Posture, place: float, reference: Posture | None = None) -> bool:
        """Return whether a detour through a posture keeps the tools within their tolerances.

        It may use half of the room that `reference` leaves: by default, the polygon at `place`.
        """
        if not self._moves:
            return True
        side = min(int(np.searchsorted(self.places, place, "right")), len(self._moves)) - 1
        if (deviation := self._moves[side].deviation(posture)) <= _WELL_WITHIN:
            return True
        fraction = (place - self.places[side]) / self._lengths[side]
        reference = reference or posture_between(
            self.corners[side], self.corners[side + 1], fraction
        )
        return deviation <= (1 + self._moves[side].deviation(reference)) / 2

    def thinned(self) -> list[int]:
        """Return the numbers of the corners to keep, by the Ramer-Douglas-Peucker algorithm.

        A corner between two long sides always stays. Others go if the chord that replaces them
        stays within `DEVIATION` of them, is clear, and keeps the tools within their tolerances.
        """
        last, is_long = len(self.corners) - 1, self._lengths >= _SHORT
        if not self._moves:
            return list(range(last + 1))
        kept = [0, *(np.flatnonzero(is_long[:-1] & is_long[1:]) + 1).tolist(), last]
        chords = list(pairwise(kept))
        while chords:
            first, second = chords.pop()
            if second - first > 1 and (needed := self._needed_between(first, second)):
                kept.append(needed)
                chords += [(first, needed), (needed, second)]
        return sorted(kept)

    def _needed_between(self, first: int, last: int) -> int | None:
        """Return a corner to keep between two others, or None if the chord will do."""
        places, points = self.places[first : last + 1], self._points[first : last + 1]
        fractions = (places - places[0]) / (places[-1] - places[0])
        chord = points[0] + fractions[:, None] * (points[-1] - points[0])
        apart = np.abs(points - chord).max(axis=1)[1:-1]
        if apart.max() > DEVIATION:
            return first + 1 + int(apart.argmax())
        ends = self.corners[first], self.corners[last]
        samples = np.append(fractions[1:-1], (0.25, 0.5, 0.75))
        is_within = all(
            self.admits(posture_between(*ends, x), places[0] + x * (places[-1] - places[0]))
            for x in samples[::-1].tolist()
        )
        is_good = is_within and not collision_on_the_way(self.scene, *ends)
        return None if is_good else (first + last) // 2
