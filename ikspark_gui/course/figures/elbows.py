"""The two postures, and what lies between them: combined as angles, or as directions."""

import numpy as np
from PySide6.QtGui import QPainter

from ikspark_gui.course.figures.figure import BLUE, GREEN, ORANGE, Figure


class Elbows(Figure):
    """Draws a convex combination of the two postures' angles. `share` is the second's weight t."""

    POSES_QUESTION = True
    CAPTION_LETTERS = 100
    share = 0.5

    @property
    def span(self) -> float:
        return 0.62 * self.arm.reach

    @property
    def middle(self) -> complex:
        return 0.6 * self.arm.target - 0.15j * self.span

    def stops(self) -> list[complex]:
        return [self.on_slider(share) for share in (0, 1, 0.5)]

    def combined(self) -> tuple[complex, complex]:
        """Return the two links, as vectors."""
        first, second = np.array(self.arm.postures(self.arm.target))
        return self.arm.links(*first + self.share * (second - first))

    def sketch(self, painter: QPainter) -> None:
        arm = self.arm
        postures = arm.postures(arm.target)
        for name, (upper, fore) in zip("AB", (arm.links(*a) for a in postures), strict=False):
            self.line(painter, (0, upper, upper + fore), GREEN, 4, alpha=0.4)
            outwards = upper - arm.target / 2
            self.label(painter, upper + 0.12 * self.span * outwards / abs(outwards), name, GREEN)
        if len(postures) == 2 and not self.is_asking:
            upper, fore = self.combined()
            self.line(painter, (0, upper, upper + fore), ORANGE, 3)
            self.dot(painter, upper, ORANGE)
            self.dot(painter, upper + fore, ORANGE)
            self.slider(painter, self.share, ORANGE, f"<i>t</i> = {self.share:.2f}")
        self.dot(painter, 0, self.look.colors.muted)
        self.dot(painter, arm.target, BLUE)
        self.label(painter, arm.target + 0.06 * self.span, "target", BLUE, -0.6, anchor=0)

    def caption(self) -> str:
        if len(self.arm.postures(self.arm.target)) < 2:
            return "This target does not have two postures. Move it."
        if self.is_asking:
            return "Postures A and B both put the tip on the target."
        return f"{1 - self.share:.0%} of A and {self.share:.0%} of B. {self._outcome()}"

    def _outcome(self) -> str:
        error = abs(sum(self.combined()) - self.arm.target)
        return f"With the angles combined, the tip is {100 * error:.0f} cm from the target."

    def touch(self, point: complex) -> None:
        self.share = self.share_at(point)


class CombinedDirections(Elbows):
    """Draws a convex combination of the two postures' link directions."""

    def combined(self) -> tuple[complex, complex]:
        first, second = (np.array(self.arm.links(*a)) for a in self.arm.postures(self.arm.target))
        upper, fore = first + self.share * (second - first)
        return upper, fore

    def _outcome(self) -> str:
        upper, fore = np.abs(self.combined()) / self.arm.lengths
        return f"The tip is on target; the links have {upper:.0%} and {fore:.0%} of their lengths."
