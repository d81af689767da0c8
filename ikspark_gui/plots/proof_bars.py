"""How a proof is checked: one bar for each joint, stacked against the target."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPolygonF

from ikspark.model.result import Result
from ikspark.model.transforms import Array
from ikspark.proof.reach_terms import JointTerm, joint_terms
from ikspark_gui.look import BASE_COLOR, faded, link_colors
from ikspark_gui.plots.base import Table, pen
from ikspark_gui.plots.canvas import CENTRE, LEFT, RIGHT, Canvas
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.printed import number, rounded_to_total

MARGIN = 6
PLOT_LINES = 9  # the height of an opened inequality, in lines of text
SUMMARY_ROWS = 3
_FEWEST_DECIMALS, _MOST_DECIMALS = 3, 6
_RED = "#d5321e"


class Row(NamedTuple):
    """One line of the sum, as it is printed. A joint's row has its `term`."""

    name: str
    value: float
    term: JointTerm | None = None


class PrintedSum(NamedTuple):
    """A proof's sum in metres, rounded so that the rows add up and `total` + `gap` = `target`."""

    rows: list[Row]
    total: float
    gap: float
    target: float
    decimals: int


def printed_sum(result: Result) -> PrintedSum | None:
    """Return the sum behind a proof by one separating plane; None for any other result."""
    proof, certificate = result.proof, result.certificate
    if not (proof and proof.plane_point and proof.plane_normal and certificate):
        return None
    if not (terms := joint_terms(certificate)):
        return None
    # The gap keeps two digits and is rounded down, as it is in the verdict's headline.
    decimals = int(
        np.clip(1 - math.floor(math.log10(proof.bound)), _FEWEST_DECIMALS, _MOST_DECIMALS)
    )
    gap = math.floor(proof.bound * 10**decimals) / 10**decimals
    furthest = -float(np.dot(proof.plane_normal, proof.plane_point))
    bounds = [term.bound for term in terms]
    base, *values = rounded_to_total([furthest - sum(bounds), *bounds], furthest, decimals)
    rows = [Row("base", base)] if base else []
    rows += [Row(term.joint, value, term) for term, value in zip(terms, values, strict=True)]
    total = sum(row.value for row in rows)
    return PrintedSum(rows, total, gap, total + gap, decimals)


class ProofBars(Canvas):
    """Draws the sum row by row, and asks for the height that it needs.

    A click on a joint's bar opens its inequality under it.
    """

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        session.display.shown_changed.connect(self.invalidate)
        self.opened: int | None = None  # a row's index
        self._sum_of: tuple[Result | None, PrintedSum | None] = None, None
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setMinimumSize(150, 0)
        self._fit_height()

    @property
    def sum(self) -> PrintedSum | None:
        if (result := self.session.solving.verdict) is not self._sum_of[0]:
            self._sum_of, self.opened = (result, printed_sum(result) if result else None), None
        return self._sum_of[1]

    def mousePressEvent(self, event: QMouseEvent) -> None:
        rows = self.sum.rows if self.sum else []
        for index, row in enumerate(rows):
            if row.term and self.row_box(index).contains(event.position()):
                self.opened = None if index == self.opened else index
                self._fit_height()
                self.session.acted.emit("touch")
                self.update()
                return

    def table(self) -> Table:
        """Return every row that is printed, the three under the bars included."""
        if (total := self.sum) is None:
            return []
        lines = [(row.name, row.value) for row in total.rows]
        lines += [("sum", total.total), ("target", total.target), ("short by", total.gap)]
        return [[name, number(value, total.decimals)] for name, value in lines]

    @property
    def _line(self) -> float:
        """The height of a row."""
        return 1.35 * self.look.font().pixelSize()

    def _fit_height(self) -> None:
        if self.sum:
            lines = len(self.sum.rows) + SUMMARY_ROWS + (0 if self.opened is None else PLOT_LINES)
            self.setFixedHeight(round(lines * self._line + 2 * MARGIN))

    def row_box(self, index: int) -> QRectF:
        """Return where a row is, in pixels."""
        is_pushed_down = self.opened is not None and index > self.opened
        top = MARGIN + (index + (PLOT_LINES if is_pushed_down else 0)) * self._line
        return QRectF(MARGIN, top, self.width() - 2 * MARGIN, self._line)

    def draw(self, painter: QPainter) -> None:
        if (total := self.sum) is None:
            return
        painter.setFont(self.look.font(0.92))
        self._draw_rows(painter, total, marks_all_rows=self.opened is None)
        if self.opened is not None:
            plot = self.row_box(self.opened).translated(0, self._line)
            plot.setHeight(PLOT_LINES * self._line)
            self._draw_inequality(painter, plot, total.rows[self.opened], total.decimals)

    def _color(self, row: Row) -> QColor:
        robot = self.session.scene.robot
        joint = robot.joints.get(row.name) if row.term else None
        return link_colors(robot)[joint.child] if joint else QColor(BASE_COLOR)

    def _draw_rows(self, painter: QPainter, total: PrintedSum, *, marks_all_rows: bool) -> None:
        colors, metrics, printed = self.look.colors, painter.fontMetrics(), self.table()
        whole = self.row_box(0)
        names = min(
            max(metrics.horizontalAdvance(str(name)) for name, _ in printed) + 8,
            0.4 * whole.width(),
        )
        values = max(metrics.horizontalAdvance(f"{value} m") for _, value in printed) + 10
        ends = np.cumsum([0.0, *(row.value for row in total.rows)])
        low, high = min(ends.min(), total.target), max(ends.max(), total.target)

        def bar(index: int, start: float, end: float) -> QRectF:
            scale, box = (whole.width() - names - values) / (high - low), self.row_box(index)
            left, width = (
                whole.left() + names + (min(start, end) - low) * scale,
                abs(end - start) * scale,
            )
            return QRectF(
                left, box.top() + 0.14 * box.height(), max(width, 1.5), 0.72 * box.height()
            )

        count = len(total.rows)
        for index, (name, value) in enumerate(printed):
            box, color = self.row_box(index), _RED if index == count + 2 else colors.text
            if index == self.opened:
                painter.fillRect(box, faded(colors.accent, 0.15))
            self.write(
                painter,
                QRectF(box.left() + 2, box.top(), names, box.height()),
                str(name),
                LEFT,
                color,
            )
            self.write(painter, box, f"{value} m", RIGHT, color)
        for index, row in enumerate(total.rows):
            for place in (index, count):
                painter.fillRect(bar(place, ends[index], ends[index + 1]), self._color(row))
        painter.fillRect(bar(count + 1, 0, total.target), faded(colors.muted, 0.45))
        painter.fillRect(bar(count + 2, total.total, total.target), QColor(_RED))
        painter.setPen(pen(colors.text, 1))
        painter.drawLine(self.row_box(count).topLeft(), self.row_box(count).topRight())
        target = bar(count + 2, total.target, total.target)
        top = whole.top() if marks_all_rows else self.row_box(count).top()
        painter.setPen(pen(_RED, 1.2, Qt.PenStyle.DashLine))
        painter.drawLine(QPointF(target.left(), top), target.bottomLeft())

    def _draw_inequality(self, painter: QPainter, box: QRectF, row: Row, decimals: int) -> None:
        """Draw the joint's term over the joint's range, under the line of its bound."""
        if (term := row.term) is None:
            return
        colors, line = self.look.colors, painter.fontMetrics().height()
        plot = box.adjusted(4, 1.2 * line, -4, -3.2 * line)
        # The band may reach far down, but only its top edge matters.
        high = term.bound
        room = max(plot.height() - line, line) / max(plot.height(), line)  # over the foot's label
        low = high - max((high - term.stretched.min()) / room, 10.0**-decimals)

        def pixels(heights: Array) -> Array:
            across = np.linspace(plot.left(), plot.right(), len(heights))
            return np.column_stack(
                [across, plot.bottom() - (heights - low) / (high - low) * plot.height()]
            )

        color = self._color(row)
        band = np.concatenate([pixels(term.most.clip(low)), pixels(term.least.clip(low))[::-1]])
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(faded(color, 0.25))
        painter.drawPolygon(QPolygonF([QPointF(*pixel) for pixel in band.tolist()]))
        self.stroke(painter, pixels(term.stretched), color, 1.5 * self.look.line_width)
        painter.setPen(pen(colors.muted, 1))
        painter.drawPolyline([plot.topLeft(), plot.bottomLeft(), plot.bottomRight()])
        bound = pixels(np.full(2, term.bound))
        self.stroke(painter, bound, _RED, 0.7 * self.look.line_width)
        above = QRectF(plot.left(), bound[0, 1] - 1.1 * line, plot.width(), line)
        self.write(painter, above, f"bar: {number(row.value, decimals)} m", LEFT, _RED)
        foot = QRectF(plot.left() + 4, plot.bottom() - line, plot.width(), line)
        self.write(painter, foot, f"axis from {number(low, decimals)} m", LEFT)
        axis = QRectF(plot.left(), plot.bottom(), plot.width(), line)
        self.write(painter, axis, row.name, CENTRE)
        for end, align in zip(term.ends or (), (LEFT, RIGHT), strict=False):
            text = f"{number(end)} m" if term.is_prismatic else f"{number(math.degrees(end), 0)}°"
            self.write(painter, axis, text, align)
        key = ["Curve: this joint moves"]
        if np.any(term.most > term.least):
            key.append("Band: earlier joints too")
        for index, words in enumerate(key, 1):
            self.write(painter, axis.translated(0, index * line), words, LEFT, colors.text)
