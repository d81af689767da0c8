"""How a list of postures is proved complete: the plane of joint angles, cut into cases."""

import math

import numpy as np
from PySide6.QtGui import QPainter

from ikspark.model.phrases import counted, length
from ikspark.model.result import Result
from ikspark.proof.case_ranges import CaseRange, case_ranges
from ikspark_gui.course.figures.figure import GREEN, RED, corners
from ikspark_gui.course.figures.landscape import JointPlane
from ikspark_gui.widgets.printed import number

_RING = 0.16 * np.exp(1j * np.linspace(0, 2 * np.pi, 33))  # round a box too small to be seen


class CasePartition(JointPlane):
    """Draws the cases of the certificate on screen. A click chooses one."""

    CAPTION_LETTERS = 150
    _read: Result | None = None
    cases: tuple[CaseRange, ...] = ()
    chosen: CaseRange | None = None

    def refresh(self) -> None:
        result, scene = self.session.solving.result, self.session.scene
        if result is not self._read:
            self._read, self.cases, self.chosen = result, (), None
            if result and (certificate := result.certificate):
                self.session.tasks.run(
                    "Checking the proof…",
                    lambda: (result, case_ranges(scene, certificate)),
                    self._take,
                    owner=self,
                )
        super().refresh()

    def _take(self, checked: tuple[Result, list[CaseRange]]) -> None:
        if checked[0] is self._read:
            self.cases = tuple(checked[1])
            self.update()

    def _ends(self, case: CaseRange) -> tuple[complex, complex]:
        """Return the lowest and highest corners of a case, within the joint limits."""
        first, second = (
            np.clip(case.ranges.get(name, limits), *limits)
            for name, limits in zip(self.arm.names, self.arm.limits, strict=True)
        )
        return complex(first[0], second[0]), complex(first[1], second[1])

    def stops(self) -> list[complex]:
        """Return a point in a box round a posture, and then one in the widest empty case."""
        boxes = [self._ends(case) for case in self.cases if case.bound is None]
        empty = [self._ends(case) for case in self.cases if case.bound is not None]
        empty.sort(key=lambda ends: (ends[0] - ends[1]).real)
        return [sum(ends) / 2 for ends in boxes[:1] + empty[:1]]

    def touch(self, point: complex) -> None:
        def distance(case: CaseRange) -> float:
            low, high = self._ends(case)
            across, up = (
                np.clip(point.real, low.real, high.real),
                np.clip(point.imag, low.imag, high.imag),
            )
            return abs(point - complex(across, up)) - (abs(_RING[0]) if case.bound is None else 0)

        self.chosen = min(self.cases, key=distance, default=None)

    def sketch(self, painter: QPainter) -> None:
        self.shade_by_error(painter, strength=0.35)
        for case in self.cases:
            if case.bound is not None:
                self.area(
                    painter, corners(*self._ends(case)), RED, 0.4 if case is self.chosen else 0.08
                )
        boxes = [case for case in self.cases if case.posture]
        for case in boxes:
            self.area(painter, corners(*self._ends(case)), GREEN, 0.6)
        for at in {complex(*(c.posture[n] for n in self.arm.names)) for c in boxes if c.posture}:
            self.area(painter, at + _RING, GREEN, 0.35)
            under = at - 0.25j  # clear of the small cases round the box
            self.label(painter, under, "posture", GREEN, lines_up=-0.5, backed=True)

    def caption(self) -> str:
        if not self.cases:
            return "Once there is a proof, its cases are drawn here."
        if self.chosen is None:
            empty = sum(case.bound is not None for case in self.cases)
            if empty == len(self.cases):
                return f"The proof has {counted(empty, 'case')}, each with no posture. Click one."
            return (
                f"The proof has {counted(empty, 'red case')}, each with no posture. A Newton test "
                "shows that each green one holds only its ringed posture. Click a case."
            )
        low, high = (180 / math.pi * end for end in self._ends(self.chosen))
        where = (
            f"θ₁ from {number(low.real, 1)}° to {number(high.real, 1)}°, "
            f"θ₂ from {number(low.imag, 1)}° to {number(high.imag, 1)}°"
        )
        if self.chosen.bound is None:
            return f"{where}: this box holds no posture but the ringed one."
        return (
            f"{where}: the tip is always at least {length(self.chosen.bound, at_least=True)} off."
        )
