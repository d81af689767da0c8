"""A point (x, y) of the disc beside its matrix, [[1 + x, y], [y, 1 - x]] / 2."""

import numpy as np
from PySide6.QtGui import QPainter

from ikspark.model.transforms import Array
from ikspark_gui.figures.figure import BLUE, GREEN, ORANGE, RED, Figure

CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 91))


class PointAndMatrix(Figure):
    NEEDS_THE_FLAT_ARM = False
    EXAMPLE = 0.3 + 0.65j
    middle = -0.65j
    point = 0.3 + 0.4j

    @property
    def span(self) -> float:
        return 1.85

    @property
    def matrix(self) -> Array:
        x, y = self.point.real, self.point.imag
        return np.array([[1 + x, y], [y, 1 - x]]) / 2

    @property
    def eigenvalues(self) -> Array:
        return np.linalg.eigvalsh(self.matrix)[::-1].round(9) + 0.0

    def _disc(self, painter: QPainter) -> None:
        self.area(painter, CIRCLE, BLUE, 0.1)
        self.line(painter, (0, self.point), BLUE, 1.3)
        self.dot(painter, self.point, RED if abs(self.point) > 1 + 1e-9 else BLUE, "u")

    def sketch(self, painter: QPainter) -> None:
        self._disc(painter)
        self.label(painter, -1.5 - 1.8j, "X =")
        for side in (-1, 1):
            bracket = (0.95 - 1.3j, 1.05 - 1.3j, 1.05 - 2.3j, 0.95 - 2.3j)
            self.line(
                painter,
                (complex(side * p.real, p.imag) for p in bracket),
                self.look.colors.text,
                0.8,
            )
        for (row, column), value in np.ndenumerate(self.matrix):
            self.label(painter, complex(column - 0.5, -1.55 - 0.5 * row), f"{value:.2f}")

    def caption(self) -> str:
        larger, smaller = self.eigenvalues
        where = "Outside: one is negative" if smaller < 0 else "Inside: both are positive"
        where = "On the circle: one is zero, so rank 1" if smaller == 0 else where
        return f"Eigenvalues {larger:.2f} and {smaller:.2f}; trace {larger + smaller:.0f}. {where}."

    def touch(self, point: complex) -> None:
        radius = abs(point) + 1e-12
        self.point = point / radius * (1.0 if abs(radius - 1) < 0.08 else min(radius, 1.15))


class Push(PointAndMatrix):
    """The eigenvalues as one bar, and the direction in which a rank step pushes the point."""

    def touch(self, point: complex) -> None:
        self.point = point / max(abs(point), 1)

    def sketch(self, painter: QPainter) -> None:
        if 0 < abs(self.point) < 0.95:
            self.arrow(painter, self.point, self.point / abs(self.point), GREEN)
        self._disc(painter)
        joint = -1.6 + 3.2 * self.eigenvalues[0]
        for start, end, color, name in ((-1.6, joint, GREEN, "λ₁"), (joint, 1.6, ORANGE, "λ₂")):
            self.area(painter, (start - 1.35j, end - 1.35j, end - 1.75j, start - 1.75j), color, 0.8)
            self.label(painter, (start + end) / 2 - 1.75j, name, color, lines_up=-0.65)

    def caption(self) -> str:
        larger, smaller = self.eigenvalues
        return f"{larger:.2f} + {smaller:.2f} = 1. Along the arrow, what λ₁ gains, λ₂ loses."
