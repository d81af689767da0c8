"""A proof by hand: along a unit vector n, no posture passes the sum of the lengths."""

from PySide6.QtGui import QPainter

from ikspark_gui.figures.figure import BLUE, GREEN, ORANGE, RED, Figure
from ikspark_gui.figures.matrix import CIRCLE


class Direction(Figure):
    CAPTION_LINES = 5
    direction = 1j

    @property
    def span(self) -> float:
        return 1.15 * max(self.arm.reach, abs(self.arm.target))

    @property
    def along(self) -> float:
        """n . target"""
        return (self.arm.target / self.direction).real

    @property
    def proves(self) -> bool:
        return self.along > self.arm.reach

    def sketch(self, painter: QPainter) -> None:
        arm, n = self.arm, self.direction
        self.area(painter, arm.reach * CIRCLE, ORANGE)
        color = RED if self.proves else self.look.colors.muted
        self.line(painter, (n * (arm.reach + k * 0.6j * self.span) for k in (-1, 1)), color, 1.5)
        self.line(painter, (0, n * self.along, arm.target), BLUE, 0.7)
        self.arrow(painter, 0, 0.6 * arm.reach * n, GREEN)
        self.label(painter, n * arm.reach * (0.4 + 0.15j), "n", GREEN)
        self.dot(painter, arm.target, BLUE, "target")

    def caption(self) -> str:
        upper, fore = self.arm.lengths
        outcome = "That is more: proved." if self.proves else "That proves nothing."
        most = f"{upper:g} + {fore:g} = {upper + fore:g} m"
        return (
            f"Along n the tip gets at most {most}. The target is at {self.along:.2f} m. {outcome}"
        )

    def touch(self, point: complex) -> None:
        self.direction = point / abs(point) if point else self.direction

    def let_go(self) -> None:
        if self.proves:
            super().let_go()

    def demonstrate(self) -> None:
        self.touch(self.arm.target)
        self.let_go()
