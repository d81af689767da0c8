"""The whole method on one picture."""

from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from ikspark_gui.course.figures.figure import BLUE, GREEN, ORANGE, PURPLE, RED, Figure, corners

_HALF_BOX = 0.41 + 0.2j
_COLUMNS, _ROWS = (-1.47, -0.49, 0.49, 1.47), (0.72, 0.0, -0.72)
_GREY = "#6b7482"


class _Box(NamedTuple):
    column: int
    row: int
    title: str
    color: str
    story: str

    @property
    def centre(self) -> complex:
        return complex(_COLUMNS[self.column], _ROWS[self.row])


_BOXES = {
    "scene": _Box(0, 0, "Robot and\ntarget", _GREY,
        "In joint angles the problem is not convex, so a local solver can stick (lesson 1)."),
    "lift": _Box(0, 1, "Lift to\nmatrices X", BLUE,
        "Each rotation becomes a matrix of products. Every constraint is then convex, except "
        "rank 1 (lessons 2, 3 and 7). Obstacles add the variables δ (lesson 6)."),
    "relax": _Box(1, 1, "Solve the\nrelaxation", BLUE,
        "Without the rank it is a semidefinite program, which is solved to its global minimum "
        "(lesson 3)."),
    "push": _Box(2, 1, "Take rank\nsteps", BLUE,
        "The trace is fixed, so raising the largest eigenvalues empties the others (lesson 3). "
        "If the target is out of reach, the factor c sets the pace (lesson 5)."),
    "solved": _Box(3, 1, "Checked\nposture", GREEN,
        "At rank 1 the matrices are a posture. It is checked by forward kinematics, on the "
        "robot's real shapes (lesson 9)."),
    "proved": _Box(1, 0, "Checked\nproof", RED,
        "If even the relaxed robot misses, its dual variables are a certificate that arithmetic "
        "can check (lesson 5)."),
    "restart": _Box(2, 0, "Restart", ORANGE,
        "A stall proves nothing. A random step lets the climb begin somewhere else (lesson 4)."),
    "tighten": _Box(2, 2, "Tighten, or\nsplit in cases", PURPLE,
        "A smaller relaxed set proves more (lesson 8), and so does branch and bound, with one "
        "relaxation for each case (lessons 10 and 11)."),
    "undecided": _Box(3, 2, "Undecided", _GREY,
        "If time runs out with neither a posture nor a proof, the solver says so."),
}  # fmt: skip
_ARROWS = (
    ("scene", "lift", ""),
    ("lift", "relax", ""),
    ("relax", "push", ""),
    ("push", "solved", ""),
    ("relax", "proved", "it misses"),
    ("push", "restart", "stall"),
    ("restart", "push", ""),
    ("push", "tighten", "stalls again"),
    ("tighten", "undecided", ""),
)


class Method(Figure):
    """Draws the method as a flow chart. A click on a box tells what happens there."""

    NEEDS_THE_PLANAR_ARM = False
    IS_PRINTED_AFTER_TASK = False
    ASPECT = 1.92
    CAPTION_LETTERS = 170
    chosen: _Box | None = None

    def stops(self) -> list[complex]:
        return [box.centre for box in _BOXES.values()]

    def touch(self, point: complex) -> None:
        self.chosen = min(_BOXES.values(), key=lambda box: abs(box.centre - point))

    def sketch(self, painter: QPainter) -> None:
        muted = self.look.colors.muted
        for start, end, words in _ARROWS:
            first, last = _BOXES[start].centre, _BOXES[end].centre
            way = (last - first) / abs(last - first)
            border = complex(way.real * _HALF_BOX.real, way.imag * _HALF_BOX.imag)
            aside = (
                -0.07j * way if "restart" in (start, end) else 0
            )  # the two ways lie side by side
            self.arrow(painter, first + border + aside, last - border + aside, muted)
            self.label(painter, (first + last) / 2 + aside + 0.05, words, muted, anchor=0)
        tighten, relax = _BOXES["tighten"].centre, _BOXES["relax"].centre
        bend = complex(relax.real, tighten.imag)
        self.line(painter, (tighten - _HALF_BOX.real, bend), muted, 1.2)
        self.arrow(painter, bend, relax - 1j * _HALF_BOX.imag, muted)
        for box in _BOXES.values():
            low, high = box.centre - _HALF_BOX, box.centre + _HALF_BOX
            self.area(painter, corners(low, high), box.color, 0.4 if box is self.chosen else 0.12)
            painter.setPen(QColor(self.look.colors.text))
            inside = QRectF(*self.pixels((low, high))).normalized()
            painter.drawText(inside, Qt.AlignmentFlag.AlignCenter, box.title)

    def caption(self) -> str:
        if self.chosen is None:
            return "Every target ends at one of three verdicts: a posture, a proof, or undecided."
        return self.chosen.story
