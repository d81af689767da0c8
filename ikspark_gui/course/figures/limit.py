"""Two convex sets that hold the arc of directions that a joint limit allows."""

import cmath
import math

import numpy as np
from PySide6.QtGui import QPainter

from ikspark_gui.course.figures.figure import BLUE, CIRCLE, GREEN, ORANGE, PURPLE, Figure
from ikspark_gui.widgets.printed import pair

HALF_RANGE = math.radians(60)
_CHORD = 2 * math.sin(HALF_RANGE / 2)  # from the middle of the arc to either end


class LimitSets(Figure):
    """Draws a joint limit's two relaxations: the paper's ball, and the arc's convex hull."""

    NEEDS_THE_PLANAR_ARM = False
    ASPECT = 1.55
    point = 0.7 + 0.2j

    @property
    def middle(self) -> complex:
        return 0.62 + 0j

    @property
    def span(self) -> float:
        return 1.12

    def stops(self) -> list[complex]:
        return [cmath.rect(1, HALF_RANGE / 2), 0.6 + 0j, 0.2 + 0j]

    def touch(self, point: complex) -> None:
        is_at_rim = abs(point) > 0.95
        self.point = point / abs(point) if is_at_rim else point

    def let_go(self) -> None:
        if self.point.real < math.cos(HALF_RANGE) and abs(self.point - 1) <= _CHORD:
            super().let_go()

    def sketch(self, painter: QPainter) -> None:
        arc = np.exp(1j * np.linspace(-HALF_RANGE, HALF_RANGE, 41))
        opening = (math.pi - HALF_RANGE) / 2  # of the ball's arc inside the disc, from its middle
        inner = 1 - _CHORD * np.exp(-1j * np.linspace(opening, -opening, 41))
        self.area(painter, CIRCLE, ORANGE, 0.06)
        self.area(painter, (*arc, *inner), PURPLE, 0.15)
        self.area(painter, arc, BLUE, 0.25)
        self.line(painter, arc, GREEN, 3.5)
        self.line(painter, (0, self.point), self.look.colors.text, 1.2)
        self.dot(painter, self.point, self.look.colors.text, "<i>u</i>")
        self.dot(painter, 1, GREEN)
        self.label(painter, 1.06, "<i>m</i>", GREEN, anchor=0)
        key = (
            ("real link, ±60°", GREEN),
            ("tight set", BLUE),
            ("paper's set", PURPLE),
            ("no limit", ORANGE),
        )
        for index, (name, color) in enumerate(key):
            self.label(painter, complex(1.25, 0.9 - 0.2 * index), name, color, anchor=0)

    def caption(self) -> str:
        is_in_hull = self.point.real >= math.cos(HALF_RANGE)
        if is_in_hull and abs(self.point) > 1 - 1e-9:
            words = "is a real direction within the limit, so every relaxation holds it."
        elif is_in_hull:
            words = "is an average of allowed directions, so no convex set can leave it out."
        elif abs(self.point - 1) <= _CHORD:
            words = "is in the paper's set, though it is no average of allowed directions."
        else:
            words = "is ruled out by both relaxations."
        return f"u = {pair(self.point)} {words}"
