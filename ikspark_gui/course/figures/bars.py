"""The bars of a proof by one plane, as large as a lesson's stage allows."""

from PySide6.QtCore import QPointF, QRect, QRectF
from PySide6.QtGui import QMouseEvent, QPainter

from ikspark_gui.course.figures.figure import Figure
from ikspark_gui.plots.proof_bars import MARGIN, PLOT_LINES, SUMMARY_ROWS, ProofBars
from ikspark_gui.widgets.printed import number


class ReachBars(ProofBars, Figure):
    """Adds a caption, and puts an opened inequality beside the bars or under them all."""

    NEEDS_THE_PLANAR_ARM = False
    CAPTION_LETTERS = 125

    def stops(self) -> list[complex]:
        """Return the rows of the first joint and of the longest bar, as real parts."""
        rows = self.sum.rows if self.sum else []
        joints = [index for index, row in enumerate(rows) if row.term]
        later = sorted(joints[1:], key=lambda index: -rows[index].value)
        return [complex(index) for index in joints[:1] + later[:1]]

    def touch(self, point: complex) -> None:
        self.opened = round(point.real)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Ignore the move: nothing is dragged here."""

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """Ignore the release: the press has done all."""

    def caption(self) -> str:
        if (total := self.sum) is None:
            return "When one plane proves a target out of reach, its sum is shown here."
        if self.opened is None and self.look.presenting:
            return "Metres towards the target. Each bar is the most that one joint can add."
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
        lines = len(self.sum.rows if self.sum else ()) + SUMMARY_ROWS
        if not (self._has_plot_beside or (self.look.presenting and self.opened is None)):
            lines += PLOT_LINES + 1
        return min(1.8 * super()._line, (self.height() - self.caption_height - 2 * MARGIN) / lines)

    @property
    def content(self) -> QRect:
        return self.rect()

    @property
    def _has_plot_beside(self) -> bool:
        return self.width() > 1.25 * self.height()

    def _fit_height(self) -> None:
        """Leave the height to the stage."""

    def row_box(self, index: int) -> QRectF:
        width = self.width() * (0.55 if self._has_plot_beside and self.opened is not None else 1)
        return QRectF(MARGIN, MARGIN + index * self._line, width - 2 * MARGIN, self._line)

    def draw(self, painter: QPainter) -> None:
        if (total := self.sum) is None:
            self.explain(painter, self.caption())
            return
        font = self.look.font(1.25)
        font.setPixelSize(max(min(font.pixelSize(), int(self._line / 1.2)), 6))
        painter.setFont(font)
        self._draw_rows(painter, total, marks_all_rows=True)
        last = self.row_box(len(total.rows) + SUMMARY_ROWS - 1)
        bottom = last.bottom()
        if self._has_plot_beside:
            bottom = max(bottom, min(0.4 * self.width(), self.height() - self.caption_height))
            plot = QRectF(
                QPointF(last.right() + 24, MARGIN), QPointF(self.width() - MARGIN, bottom)
            )
        else:
            plot = QRectF(MARGIN, bottom + self._line / 2, last.width(), PLOT_LINES * self._line)
            bottom = bottom if self.opened is None else plot.bottom()
        if self.opened is not None:
            self._draw_inequality(painter, plot, total.rows[self.opened], total.decimals)
        self.draw_caption(painter, bottom + MARGIN)
