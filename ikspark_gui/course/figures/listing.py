"""Pictures that are tables: a program or an algorithm line by line, or a step's own table."""

from collections.abc import Sequence
from itertools import accumulate, zip_longest
from typing import NamedTuple

from PySide6.QtCore import QByteArray, QPointF, QRect, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QStaticText
from PySide6.QtSvg import QSvgRenderer

from ikspark_gui.course.figures.figure import Figure
from ikspark_gui.course.lessons.markup import formula_in, rich
from ikspark_gui.look import faded
from ikspark_gui.plots.base import Table, pen
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.book_type import book_font
from ikspark_gui.widgets.typesetting import INK, SIZE, typeset

# A listing is laid out with SIZE pixels to the em, and then scaled to fit.
_ROW, _COLUMN_GAP, _MARGIN = 1.7 * SIZE, 0.9 * SIZE, 10
_LARGEST_SCALE = 1.15  # times the scale of the window's type


class Row(NamedTuple):
    """One line. Its `cells` are markup, in which a cell that is one $$formula$$ is typeset.

    `says` is the caption while the line is lit, and `value` is what it comes to on screen.
    """

    cells: tuple[str, ...]
    says: str = ""
    value: str = ""


class Listing(Figure):
    """Draws `rows` as large as they fit. A click lights a row, and the caption explains it."""

    NEEDS_THE_PLANAR_ARM = False
    IS_PRINTED_AFTER_TASK = False
    CAPTION_LETTERS = 190
    VALUE_EMS = 0.0  # the width that is kept for the values, so that the rest holds still
    HAS_HEADER = False
    INVITATION = ""  # the caption while no row is lit
    chosen: int | None = None

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._svgs: dict[str, str] = {}  # by their LaTeX; empty while one is being typeset
        self._shapes: dict[tuple[str, str], QSvgRenderer | QStaticText] = {}

    def rows(self) -> Sequence[Row]:
        """Return the lines, with their values for the iterate on screen."""
        raise NotImplementedError

    def lit(self) -> Sequence[int]:
        """Return the indices of the rows that are lit."""
        return () if self.chosen is None else (self.chosen,)

    def stops(self) -> list[complex]:
        """Return the indices of the rows that have something to say, as real parts."""
        return [complex(index) for index, row in enumerate(self.rows()) if row.says]

    def touch(self, point: complex) -> None:
        self.chosen = round(point.real)

    @property
    def completes_task(self) -> bool:
        """Whether the last line has been reached. In a table, any row will do."""
        return self.HAS_HEADER or len(self.rows()) - 1 in self.lit()

    def caption(self) -> str:
        rows = self.rows()
        return next((rows[k].says for k in self.lit() if k < len(rows)), "") or self.INVITATION

    def table(self) -> Table:
        return [[*row.cells, row.value] for row in self.rows()] if self._applies else []

    @property
    def footer_height(self) -> float:
        """The pixels under the caption that a subclass keeps for itself."""
        return 0

    def row_box(self, index: int) -> QRectF:
        """Return where a row is, in the widget's pixels."""
        lefts, scale, corner = self._layout(self.rows())
        size = QSizeF(lefts[-1], _ROW) * scale
        return QRectF(corner + QPointF(0, index * size.height()), size)

    @property
    def content(self) -> QRect:
        top, bottom = self.row_box(0).top(), self.row_box(len(self.rows())).top()
        height = bottom - top + self.caption_height + self.footer_height + 2 * _MARGIN
        return QRect(0, round(top) - _MARGIN, self.width(), round(height))

    def row_at(self, pixel: QPointF) -> int | None:
        """Return the index of the row under a pixel, if there is one."""
        first = self.row_box(0)
        index = int((pixel.y() - first.top()) // first.height())
        return index if self.HAS_HEADER <= index < len(self.rows()) else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._applies and (index := self.row_at(event.position())) is not None:
            self.click_row(index)
            self.update()

    def click_row(self, index: int) -> None:
        """Light the row with this index."""
        self.touch(complex(index))
        self.let_go()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Ignore the move: nothing is dragged here."""

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """Ignore the release: the press has done all."""

    def draw(self, painter: QPainter) -> None:
        if not self._applies:
            super().draw(painter)
            return
        rows, colors = self.rows(), self.look.colors
        lefts, scale, corner = self._layout(rows)
        painter.save()
        painter.translate(corner)
        painter.scale(scale, scale)
        painter.setFont(book_font(SIZE))
        lit = self.lit()
        for index, row in enumerate(rows):
            box = QRectF(0, index * _ROW, lefts[-1], _ROW)
            if index in lit:
                painter.fillRect(box, faded(colors.accent, 0.22))
            is_header = self.HAS_HEADER and index == 0
            painter.setPen(pen(colors.text if is_header else colors.line, 1))
            if self.HAS_HEADER:
                painter.drawLine(box.bottomLeft(), box.bottomRight())
            for left, cell in zip(lefts, row.cells, strict=False):
                self._draw_cell(painter, cell, QPointF(left + _COLUMN_GAP / 2, box.center().y()))
            painter.setPen(QColor(colors.accent))
            right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(box.adjusted(0, 0, -_COLUMN_GAP / 2, 0), right, row.value)
        painter.restore()
        self.draw_caption(painter, corner.y() + len(rows) * _ROW * scale + _MARGIN)

    def _layout(self, rows: Sequence[Row]) -> tuple[list[float], float, QPointF]:
        """Return the columns' edges before scaling, the scale, and the table's top left corner."""
        self._typeset_new_formulas(rows)
        columns = zip_longest(*(row.cells for row in rows), fillvalue="")
        widths = [max(map(self._width, column)) + _COLUMN_GAP for column in columns]
        lefts = [*accumulate([0.0, *widths, self.VALUE_EMS * SIZE])]
        below = self.caption_height + self.footer_height
        scale = min(
            (self.width() - 2 * _MARGIN) / max(lefts[-1], 1),
            max(self.height() - below - 2 * _MARGIN, 1) / (max(len(rows), 1) * _ROW),
            _LARGEST_SCALE * self.look.scale,
        )
        spare = self.height() - below - len(rows) * _ROW * scale
        return lefts, scale, QPointF((self.width() - lefts[-1] * scale) / 2, spare / 2)

    def _typeset_new_formulas(self, rows: Sequence[Row]) -> None:
        formulas = {formula_in(cell) for row in rows for cell in row.cells}
        if new := formulas - {"", *self._svgs}:
            self._svgs |= dict.fromkeys(new, "")
            self.session.tasks.run(
                "", lambda: {latex: typeset(latex) for latex in new}, self._take, owner=self
            )

    def _take(self, svgs: dict[str, str]) -> None:
        self._svgs |= svgs
        self.update()

    def _shape(self, cell: str) -> QSvgRenderer | QStaticText:
        """Return a cell ready to draw; a formula is blank until it has been typeset."""
        key, formula = (cell, self.look.colors.text), formula_in(cell)
        if formula and not self._svgs.get(formula):
            return QStaticText()
        if key not in self._shapes and formula:
            svg = self._svgs[formula].replace(INK, self.look.colors.text)
            self._shapes[key] = QSvgRenderer(QByteArray(svg.encode()))
        elif key not in self._shapes:
            self._shapes[key] = words = QStaticText(f"<p style='white-space: pre'>{rich(cell)}</p>")
            words.setTextFormat(Qt.TextFormat.RichText)
            words.prepare(font=book_font(SIZE))
        return self._shapes[key]

    def _width(self, cell: str) -> float:
        shape = self._shape(cell)
        return (shape.viewBoxF() if isinstance(shape, QSvgRenderer) else shape.size()).width()

    def _draw_cell(self, painter: QPainter, cell: str, left_middle: QPointF) -> None:
        shape = self._shape(cell)
        painter.setPen(QColor(self.look.colors.text))
        if isinstance(shape, QSvgRenderer):  # its baseline is at y = 0
            box = shape.viewBoxF().translated(left_middle + QPointF(0, 0.3 * SIZE))
            shape.render(painter, box)
        else:
            painter.drawStaticText(left_middle - QPointF(0, shape.size().height() / 2), shape)


class StepTable(Listing):
    """Shows a step's `table`, whose first row is the header."""

    HAS_HEADER = POSES_QUESTION = True
    CAPTION_LETTERS = 0

    def __init__(self, session: Session, table: Sequence[Sequence[str]]) -> None:
        super().__init__(session)
        header, *body = table or [()]
        self._rows = [Row(tuple(f"**{title}**" if title else "" for title in header))]
        self._rows += [Row(tuple(cells)) for cells in body]

    def rows(self) -> list[Row]:
        return self._rows

    def stops(self) -> list[complex]:
        return [complex(len(self._rows) - 1)]
