"""A proof by hand: along a unit vector n, no posture passes the sum of the lengths."""

from PySide6.QtGui import QPainter

from ikspark_gui.course.figures.figure import BLUE, CIRCLE, GREEN, ORANGE, RED, Figure
from ikspark_gui.widgets.printed import number, pair

_PRINTED_STEP = 0.005  # metres: less than this would not show in the caption's two decimals


class Direction(Figure):
    """Draws the separating line for `direction`, which is n. The mouse turns it."""

    CAPTION_LETTERS = 140
    direction = 1j

    @property
    def span(self) -> float:
        return 1.15 * max(self.arm.reach, abs(self.arm.target))

    def stops(self) -> list[complex]:
        return [self.arm.target * (0.6 + 0.8j), self.arm.target]

    @property
    def along(self) -> float:
        """How far the target lies along n."""
        return (self.arm.target / self.direction).real

    @property
    def proves(self) -> bool:
        return self.along > self.arm.reach + _PRINTED_STEP

    def sketch(self, painter: QPainter) -> None:
        arm, n = self.arm, self.direction
        self.area(painter, arm.reach * CIRCLE, ORANGE, 0.1)
        color = RED if self.proves else self.look.colors.muted
        self.line(painter, (n * (arm.reach + k * 0.6j * self.span) for k in (-1, 1)), color, 1.5)
        self.line(painter, (0, n * self.along, arm.target), BLUE, 0.7, dashed=True)
        elbow = n * arm.lengths[0]
        self.line(painter, (0, elbow, n * arm.reach), ORANGE, 4, alpha=0.6)
        self.dot(painter, elbow, ORANGE)
        beside = n * 0.11j * self.span
        self.label(painter, elbow / 2 - beside, "ℓ₁", ORANGE)
        self.label(painter, (elbow + n * arm.reach) / 2 - beside, "ℓ₂", ORANGE)
        self.arrow(painter, beside, beside + elbow, GREEN)
        self.label(painter, elbow / 2 + 1.8 * beside, "<i>n</i>", GREEN)
        self.dot(painter, arm.target, BLUE)
        self.label(painter, arm.target + 0.04 * self.span, "target", BLUE, -0.8, anchor=0)

    def caption(self) -> str:
        upper, fore = self.arm.lengths
        outcome = "That is more: proved." if self.proves else "That proves nothing."
        return (
            f"Along n = {pair(self.direction)} the tip gets at most {upper:g} + {fore:g} = "
            f"{upper + fore:g} m. The target is at {number(self.along)} m. {outcome}"
        )

    def touch(self, point: complex) -> None:
        self.direction = point / abs(point) if point else self.direction

    def let_go(self) -> None:
        if self.proves:
            super().let_go()
