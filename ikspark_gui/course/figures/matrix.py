"""A link's direction u = (x, y) beside its matrix, X = [[1 + x, y], [y, 1 - x]] / 2."""

import cmath
import math

import numpy as np
from PySide6.QtGui import QPainter

from ikspark.model.transforms import Array
from ikspark_gui.course.figures.figure import (
    BLUE,
    CIRCLE,
    GREEN,
    ORANGE,
    PURPLE,
    RED,
    Figure,
    corners,
)
from ikspark_gui.widgets.printed import number, pair

_UNIT = 1.2  # half the picture's height, in radii of the circle
_TABLE = 2.65  # the x of the matrix's middle
_SNAP, _FURTHEST = 0.06, 1.15  # radii: the point clings to the circle, and may go a little past it
_ENTRY_COLORS = ((GREEN, PURPLE), (PURPLE, ORANGE))


class PointAndMatrix(Figure):
    """Draws a point and its matrix. It can be dragged inside the circle, onto it and past it."""

    NEEDS_THE_PLANAR_ARM = False
    IS_PRINTED_AFTER_TASK = False
    ASPECT = 2.25
    point = 0.36 + 0.48j

    @property
    def middle(self) -> complex:
        return 1.45 + 0j

    @property
    def span(self) -> float:
        return _UNIT

    def stops(self) -> list[complex]:
        return [0j, 0.69 + 0.92j, 0.6 + 0.8j]

    @property
    def matrix(self) -> Array:
        x, y = self.point.real, self.point.imag
        return np.array([[1 + x, y], [y, 1 - x]]) / 2

    @property
    def eigenvalues(self) -> tuple[float, float]:
        """The two eigenvalues, rounded as they are printed so that they add up to the trace."""
        larger = round(float(np.linalg.eigvalsh(self.matrix)[-1]), 3)
        return larger, round(1 - larger, 3)

    def touch(self, point: complex) -> None:
        radius = abs(point)
        radius = 1.0 if abs(radius - 1) < _SNAP else min(radius, _FURTHEST)
        self.point = cmath.rect(round(radius, 2), cmath.phase(point))

    def sketch(self, painter: QPainter) -> None:
        self._disc(painter)
        self._entries(painter, 0.55j)
        larger, smaller = self.eigenvalues
        self.label(painter, _TABLE - 0.25j, f"length of <i>u</i> = {number(larger - smaller, 3)}")
        self.label(painter, _TABLE - 0.55j, f"λ₁ = {number(larger, 3)}")
        self.label(painter, _TABLE - 0.8j, f"λ₂ = {number(smaller, 3)}", RED if smaller < 0 else "")

    def caption(self) -> str:
        _, smaller = self.eigenvalues
        if smaller < 0:
            return "Outside the circle λ₂ is negative. X is not allowed: the link would stretch."
        if smaller == 0:
            return "On the circle λ₂ = 0, so X has rank 1. The link has its full length."
        return "Inside the circle both eigenvalues are positive. The link has shrunk."

    def _disc(self, painter: QPainter, fill: float = 0.1) -> None:
        color = RED if abs(self.point) > 1 + 1e-9 else BLUE
        self.area(painter, CIRCLE, BLUE, fill)
        self.line(painter, (0, 1), self.look.colors.muted, 0.5, dashed=True)
        self.line(painter, (0, self.point), color, 5, alpha=0.55)
        self.dot(painter, 0, self.look.colors.muted)
        self.dot(painter, self.point, color)
        beside = self.point + (0.1 + 0.1j) * cmath.rect(1, cmath.phase(self.point))
        self.label(painter, beside, "<i>u</i>", color)

    def _printed_matrix(self) -> list[list[float]]:
        first, across = self.matrix[0].round(3).tolist()
        return [[first, across], [across, 1 - first]]

    def _entries(self, painter: QPainter, height: complex) -> None:
        middle = _TABLE + height
        self.label(painter, middle - 0.8, "<i>X</i> =", anchor=1)
        self.brackets(painter, middle - 0.7 - 0.3j, middle + 0.7 + 0.3j)
        for (row, column), value in np.ndenumerate(self._printed_matrix()):
            place = middle + complex(0.66 * column - 0.33, 0.14 - 0.28 * row)
            self.label(painter, place, number(value, 3), _ENTRY_COLORS[row][column])


class Products(PointAndMatrix):
    """Shows that X holds the products of the half-angle vector q, and that u is linear in them."""

    point = cmath.rect(1, math.radians(60))

    def stops(self) -> list[complex]:
        return [cmath.rect(1, math.radians(degrees)) for degrees in (0, 90, 180, 120)]

    def touch(self, point: complex) -> None:
        self.point = cmath.rect(1, math.radians(round(math.degrees(cmath.phase(point)))))

    def sketch(self, painter: QPainter) -> None:
        angle, muted = cmath.phase(self.point), self.look.colors.muted
        q = cmath.rect(1, angle / 2)
        self.area(painter, (0, *0.3 * np.exp(1j * np.linspace(0, angle, 30))), BLUE, 0.15)
        self._disc(painter, fill=0)
        self.arrow(painter, 0, q, muted)
        self.label(painter, q * (1.1 - 0.08j), "<i>q</i>", muted)
        self.label(painter, cmath.rect(0.43, 0.75 * angle if angle > 0.9 else -0.35), "θ", BLUE)
        self.label(painter, _TABLE + 1.05j, f"<i>q</i> = (cos ½θ, sin ½θ) = {pair(q, 3)}", muted)
        self.label(painter, _TABLE + 0.45j - 0.8, "<i>X</i> =", anchor=1)
        self.brackets(painter, _TABLE - 0.7 + 0.05j, _TABLE + 1.25 + 0.85j)
        matrix = self._printed_matrix()
        for (row, column), value in np.ndenumerate(matrix):
            place = _TABLE + complex(0.95 * column - 0.2, 0.64 - 0.38 * row)
            product = f"<i>q</i>{'₁₂'[row]}<i>q</i>{'₁₂'[column]} = {number(value, 3)}"
            self.label(painter, place, product, _ENTRY_COLORS[row][column])
        (first, across), (_, last) = matrix

        def entry(value: float, color: str) -> str:
            return f"<span style='color: {color}'>{number(value, 3)}</span>"

        lines = (
            f"cos θ = {entry(first, GREEN)} − {entry(last, ORANGE)} = {number(first - last, 3)}",
            f"sin θ = 2 × {entry(across, PURPLE)} = {number(2 * across, 3)}",
        )
        for index, line in enumerate(lines):
            self.label(painter, complex(_TABLE - 1.05, -0.35 - 0.3 * index), line, anchor=0)

    def caption(self) -> str:
        degrees = number(math.degrees(cmath.phase(self.point)), 0)
        return (
            f"θ = {degrees}°. The link's direction u = (cos θ, sin θ) is read from X "
            "by subtracting and doubling alone."
        )


class Push(PointAndMatrix):
    """Draws the eigenvalues as one bar, and the direction in which a rank step pushes the point."""

    POSES_QUESTION = True
    ASPECT = 1.9
    point = 0.18 + 0.24j

    @property
    def middle(self) -> complex:
        return 1.05 + 0j

    def stops(self) -> list[complex]:
        return [0.36 + 0.48j, 0.48 + 0.64j, 0.6 + 0.8j]

    def touch(self, point: complex) -> None:
        super().touch(point / max(abs(point), 1))

    def sketch(self, painter: QPainter) -> None:
        if 0 < abs(self.point) < 0.95 and not self.is_asking:
            self.arrow(painter, self.point, self.point / abs(self.point), GREEN)
        self._disc(painter)
        larger, smaller = self.eigenvalues
        border = -1 + 2 * larger
        for low, high, color, text in (
            (-1, border, GREEN, f"λ₁ = {number(larger, 3)}"),
            (border, 1, ORANGE, f"λ₂ = {number(smaller, 3)}"),
        ):
            self.area(painter, corners(complex(1.6, low), complex(2.1, high)), color, 0.8)
            self.label(painter, complex(2.2, (low + high) / 2), text, color, anchor=0)
        self.label(painter, 1.85 + 1j, "trace", lines_up=0.7)

    def caption(self) -> str:
        larger, smaller = self.eigenvalues
        total = f"{number(larger, 3)} + {number(smaller, 3)} = 1."
        if self.is_asking:
            return f"The eigenvalues add up to the trace: {total}"
        if smaller == 0:
            return f"{total} Nothing is left for λ₂: the matrix has rank 1, and the link is rigid."
        return f"{total} Along the arrow, what λ₁ gains, λ₂ loses."
