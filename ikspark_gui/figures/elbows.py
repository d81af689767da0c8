"""The two answers, and what lies between them: mixed as angles, or as directions."""

import numpy as np
from PySide6.QtGui import QPainter

from ikspark_gui.figures.figure import BLUE, GREEN, ORANGE, Figure


class Elbows(Figure):
    share = 0.5

    @property
    def span(self) -> float:
        return 0.72 * self.arm.reach

    @property
    def middle(self) -> complex:  # type: ignore[override]
        return 0.6 * self.arm.target - 0.1j * self.span

    def mixed(self) -> tuple[complex, complex]:
        first, second = np.array(self.arm.answers(self.arm.target))
        return self.arm.links(*first + self.share * (second - first))

    def sketch(self, painter: QPainter) -> None:
        arm = self.arm
        if len(answers := arm.answers(arm.target)) == 2:
            for upper, fore in (arm.links(*angles) for angles in answers):
                self.line(painter, (0, upper, upper + fore), GREEN, 4, alpha=0.35)
            upper, fore = self.mixed()
            self.line(painter, (0, upper, upper + fore), ORANGE, 3)
            self.dot(painter, upper, ORANGE)
            self.slider(painter, self.share, ORANGE)
        self.dot(painter, 0, self.look.colors.muted)
        self.dot(painter, arm.target, BLUE, "target")

    def caption(self) -> str:
        if len(self.arm.answers(self.arm.target)) < 2:
            return "This target does not have two answers. Move it."
        return f"A mix of {1 - self.share:.0%} and {self.share:.0%}. {self._outcome()}"

    def _outcome(self) -> str:
        miss = abs(sum(self.mixed()) - self.arm.target)
        return f"The angles are mixed, and the tip misses by {100 * miss:.0f} cm."

    def touch(self, point: complex) -> None:
        self.share = self.share_at(point)


class MixedDirections(Elbows):
    def mixed(self) -> tuple[complex, complex]:
        first, second = (np.array(self.arm.links(*a)) for a in self.arm.answers(self.arm.target))
        upper, fore = first + self.share * (second - first)
        return upper, fore

    def _outcome(self) -> str:
        upper, fore = np.abs(self.mixed()) / self.arm.lengths
        return (
            f"The tip stays on target; the links have {upper:.0%} and {fore:.0%} of their lengths."
        )
