"""How a proof is checked: one bar for each joint, stacked against the target."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPolygonF

from ikspark.model.result import Result
from ikspark.model.transforms import Array
from ikspark.proof.reach_terms import JointTerm, joint_terms
from ikspark_gui.course.figures.figure import RED, Figure
from ikspark_gui.course.figures.printed import number, rounded_to_total
from ikspark_gui.look import BASE_COLOR, faded, link_colors
from ikspark_gui.plots.base import Table, pen
from ikspark_gui.plots.canvas import CENTRE, LEFT, RIGHT
from ikspark_gui.state.session import Session

_MARGIN, _FEWEST_DECIMALS, _MOST_DECIMALS = 6, 3, 6
_PLOT_LINES = 9  # the height of an opened inequality, in lines of text
_SUMMARY_ROWS = 3


class Row(NamedTuple):
    """One line of the sum, as it is printed. A joint's row has its `term`."""

    name: str
    value: float
    term: JointTerm | None = None


class PrintedSum(NamedTuple):
    """Rounded so that the rows add up to `total`, and `total` + `gap` = `target`. Metres."""

    rows: list[Row]
    total: float
    gap: float
    target: float
    decimals: int


def printed_sum(result: Result) -> PrintedSum | None:
    """The sum behind a proof by one separating plane; None for any other result."""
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


class ReachBars(Figure):
    """A click on a joint's bar opens its inequality. It is laid out in pixels, row by row.

    A `compact` one, for the Proof panel, has no caption and asks for the height that it needs.
    """

    NEEDS_THE_PLANAR_ARM = False
    CAPTION_LETTERS = 125

    def __init__(self, session: Session, *, compact: bool = False) -> None:
        super().__init__(session)
        self._is_compact = compact
        self.opened: int | None = None  # a row's index
        self._sum_of: tuple[Result | None, PrintedSum | None] = None, None
        self.setMinimumSize(150, 0)
        self._fit_height()

    @property
    def sum(self) -> PrintedSum | None:
        if (result := self.session.solving.verdict) is not self._sum_of[0]:
            self._sum_of, self.opened = (result, printed_sum(result) if result else None), None
        return self._sum_of[1]

    def stops(self) -> list[complex]:
        """The rows of the first joint and of the longest bar, as the real part."""
        rows = self.sum.rows if self.sum else []
        joints = [index for index, row in enumerate(rows) if row.term]
        later = sorted(joints[1:], key=lambda index: -rows[index].value)
        return [complex(index) for index in joints[:1] + later[:1]]

    def touch(self, point: complex) -> None:
        self.opened = round(point.real)
        self._fit_height()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        rows = self.sum.rows if self.sum else []
        for index, row in enumerate(rows):
            if row.term and self.row_box(index).contains(event.position()):
                self.opened = None if index == self.opened else index
                self._fit_height()
                self.let_go()
                self.update()
                return

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Nothing is dragged here."""

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """The press has done all."""

    def table(self) -> Table:
        """Every row that is printed, the three under the bars included."""
        if (total := self.sum) is None:
            return []
        lines = [(row.name, row.value) for row in total.rows]
        lines += [("sum", total.total), ("target", total.target), ("short by", total.gap)]
        return [[name, number(value, total.decimals)] for name, value in lines]

    def caption(self) -> str:
        if (total := self.sum) is None:
            return "When one plane proves a target out of reach, its sum is shown here."
        if self.opened is None:
            return (
                "Metres along n. Each bar is the most that one joint can add, and together they "
                "fall short. Click a bar to see why it holds."
            )
        row = total.rows[self.opened]
        return (
            f"Whatever the posture, the term of '{row.name}' stays under its bar of "
            f"{number(row.value, total.decimals)} m."
        )

    @property
    def _line(self) -> float:
        """The height of a row."""
        natural = 1.35 * self.look.font().pixelSize()
        if self._is_compact or self.sum is None:
            return natural
        lines = len(self.sum.rows) + _SUMMARY_ROWS
        lines += 0 if self._has_plot_beside else _PLOT_LINES + 1
        return min(1.8 * natural, (self.height() - self.caption_height - 2 * _MARGIN) / lines)

    @property
    def content(self) -> QRect:
        return self.rect()

    @property
    def _has_plot_beside(self) -> bool:
        return not self._is_compact and self.width() > 1.25 * self.height()

    def _fit_height(self) -> None:
        if self._is_compact and self.sum:
            lines = len(self.sum.rows) + _SUMMARY_ROWS + (0 if self.opened is None else _PLOT_LINES)
            self.setFixedHeight(round(lines * self._line + 2 * _MARGIN))

    def row_box(self, index: int) -> QRectF:
        """Where a row is. In the Proof panel an opened inequality comes right under its row."""
        is_pushed_down = self._is_compact and self.opened is not None and index > self.opened
        top = _MARGIN + (index + (_PLOT_LINES if is_pushed_down else 0)) * self._line
        width = self.width() * (0.55 if self._has_plot_beside and self.opened is not None else 1)
        return QRectF(_MARGIN, top, width - 2 * _MARGIN, self._line)

    def draw(self, painter: QPainter) -> None:
        if (total := self.sum) is None:
            self.explain(painter, self.caption())
            return
        font = self.look.font(0.92 if self._is_compact else 1.25)
        font.setPixelSize(max(min(font.pixelSize(), int(self._line / 1.2)), 6))
        painter.setFont(font)
        self._draw_rows(painter, total)
        last = self.row_box(len(total.rows) + _SUMMARY_ROWS - 1)
        bottom = last.bottom()
        if self._is_compact:
            plot = self.row_box(self.opened or 0).translated(0, self._line)
            plot.setHeight(_PLOT_LINES * self._line)
        elif self._has_plot_beside:
            bottom = max(bottom, min(0.4 * self.width(), self.height() - self.caption_height))
            plot = QRectF(
                QPointF(last.right() + 24, _MARGIN), QPointF(self.width() - _MARGIN, bottom)
            )
        else:
            plot = QRectF(_MARGIN, bottom + self._line / 2, last.width(), _PLOT_LINES * self._line)
            bottom = bottom if self.opened is None else plot.bottom()
        if self.opened is not None:
            self._draw_inequality(painter, plot, total.rows[self.opened], total.decimals)
        if not self._is_compact:
            self.draw_caption(painter, bottom + _MARGIN)

    def _color(self, row: Row) -> QColor:
        robot = self.session.scene.robot
        joint = robot.joints.get(row.name) if row.term else None
        return link_colors(robot)[joint.child] if joint else QColor(BASE_COLOR)

    def _draw_rows(self, painter: QPainter, total: PrintedSum) -> None:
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
            box, color = self.row_box(index), RED if index == count + 2 else colors.text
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
        painter.fillRect(bar(count + 2, total.total, total.target), QColor(RED))
        painter.setPen(pen(colors.text, 1))
        painter.drawLine(self.row_box(count).topLeft(), self.row_box(count).topRight())
        target = bar(count + 2, total.target, total.target)
        top = (
            self.row_box(count).top()
            if self._is_compact and self.opened is not None
            else whole.top()
        )
        painter.setPen(pen(RED, 1.2, Qt.PenStyle.DashLine))
        painter.drawLine(QPointF(target.left(), top), target.bottomLeft())

    def _draw_inequality(self, painter: QPainter, box: QRectF, row: Row, decimals: int) -> None:
        """The joint's term over the joint's range, under the line of its bound."""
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
        self.stroke(painter, bound, RED, 0.7 * self.look.line_width)
        above = QRectF(plot.left(), bound[0, 1] - 1.1 * line, plot.width(), line)
        self.write(painter, above, f"bar: {number(row.value, decimals)} m", LEFT, RED)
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
