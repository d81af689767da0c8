"""What the plots over iterations share: axes, captions, the cursor, restarts and scrubbing."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen

from ikspark.editing.edits import Selection
from ikspark.model.transforms import Array
from ikspark.recovery.aimed_steps import AIMED_STEPS
from ikspark.recovery.iterates import Iterate
from ikspark_gui.look import RESTART_COLOR, faded, mixed
from ikspark_gui.plots.base import fitting, pen
from ikspark_gui.plots.canvas import CENTRE, LEFT, RIGHT, LiveCanvas
from ikspark_gui.plots.captions import caption_of
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.text import tooltip

FLOOR = 1e-12  # logarithmic axes draw anything smaller here
DECADES = ((0, "1"), (-4, "10⁻⁴"), (-8, "10⁻⁸"), (-12, "10⁻¹²"))
_STRIDES = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10**9)


def log10(values: ArrayLike) -> Array:
    """Return the logarithms of the values, each raised to at least `FLOOR`."""
    return np.log10(np.maximum(values, FLOOR))


class IterationPlot(LiveCanvas):
    """Draws a live pass whole, and any other run up to the timeline's position. A click scrubs.

    `area` is the rectangle inside the axes, and `last` the highest iterate that they hold.
    """

    TIP = ""
    HINTS: tuple[str, ...] = ("",)  # what to look for, the longest wording first
    HAS_CAPTION = False
    RANGE = (0.0, 1.0)
    TICKS: Sequence[tuple[float, str]] = ()

    def __init__(self, session: Session) -> None:
        self.area, self.last, self.caption = QRectF(), 1, ""
        super().__init__(session)
        self.setMinimumSize(160, 100)
        self.setToolTip(tooltip(self.TIP))
        session.display.pinned_changed.connect(self.invalidate)

    def sizeHint(self) -> QSize:
        return QSize(330, 200)

    def draw_curves(self, painter: QPainter, frames: list[Iterate], cursor: int) -> None:
        """Draw iterate k at x = k, and mark the one at `cursor`. There is at least one."""
        raise NotImplementedError

    def span(self) -> int:
        """Return how many iterates the axis must hold."""
        timeline = self.session.timeline
        return max(timeline.end, AIMED_STEPS + 1 if timeline.live_pass else 2)

    def clicked(self, x: float, y: float) -> None:
        """Answer a click at that point of the axes."""
        self.session.timeline.seek(round(x))

    def inspect(self, link: str) -> None:
        """Select a link, and bring up its matrix."""
        self.session.document.select(Selection("link", link=link))
        self.session.display.panel_wanted.emit("inspector")

    def pixels(self, x: ArrayLike, y: ArrayLike) -> list[QPointF]:
        """Place points of the axes on the widget."""
        area, (low, high) = self.area, self.RANGE
        across = area.left() + area.width() / self.last * np.asarray(x, float)
        down = area.bottom() - area.height() / (high - low) * (np.asarray(y, float) - low)
        return list(map(QPointF, across.tolist(), down.tolist()))

    def curve(self, painter: QPainter, heights: Array, stroke: QPen) -> None:
        """Join the heights, with a row for each iterate and perhaps several curves as columns.

        A NaN leaves a gap. Separate segments are several times quicker to draw than polylines.
        """
        heights = heights.reshape(len(heights), -1)
        x, column = np.nonzero(np.isfinite(heights[:-1] + heights[1:]))
        if len(x):
            starts, ends = (self.pixels(k, heights[k, column]) for k in (x, x + 1))
            painter.setPen(stroke)
            painter.drawLines(list(map(QLineF, starts, ends)))

    def dots(self, painter: QPainter, x: float, heights: ArrayLike, color: QColor | str) -> None:
        """Mark those of the heights at x that are not NaN."""
        heights, radius = np.atleast_1d(heights), 1.5 + self.look.line_width
        heights = heights[np.isfinite(heights)]
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(color))
        for point in self.pixels(np.full(len(heights), x), heights):
            painter.drawEllipse(point, radius, radius)

    def level(self, painter: QPainter, height: float, label: str, color: str) -> None:
        """Draw a dashed line across the axes, with a label above its left end."""
        start, end = self.pixels([0, self.last], [height, height])
        painter.setPen(pen(color, 1, Qt.PenStyle.DashLine))
        painter.drawLine(start, end)
        metrics = painter.fontMetrics()
        box = QRectF(start.x() + 8, start.y() - metrics.height() - 1, 0, metrics.height())
        box.setWidth(metrics.horizontalAdvance(label) + 6)
        painter.fillRect(box, faded(self.look.colors.base, 0.75))
        self.write(painter, box, label, CENTRE, color)

    def draw(self, painter: QPainter) -> None:
        timeline, colors = self.session.timeline, self.look.colors
        self.last = self.span() - 1
        self._draw_text(painter)
        self._draw_axes(painter)
        if not timeline.frames:
            return
        cursor = min(timeline.position, timeline.end - 1)
        frames = timeline.frames if timeline.live_pass else timeline.frames[: cursor + 1]
        if not timeline.at_end:
            painter.setPen(pen(faded(colors.accent, 0.22), 7 * self.look.mark_scale))
            painter.drawLine(*self.pixels([cursor, cursor], self.RANGE))
        if timeline.is_stale and timeline.running:  # the pass of the scene before the edit
            painter.setOpacity(0.35)
        self.draw_curves(painter, frames, cursor)
        self._mark_restarts(painter, [k for k, f in enumerate(frames) if f.phase == "restart"])

    def _draw_text(self, painter: QPainter) -> None:
        """Write the hint above the axes and the caption below, and give the axes the rest."""
        metrics, colors = painter.fontMetrics(), self.look.colors
        line, width = metrics.height() + 2, self.width() - 12
        top, bottom, self.caption = line / 2, float(self.height() - 2), ""
        if self.height() > 7 * line and not self.look.presenting:
            hint = fitting(metrics, width, *self.HINTS)
            self.write(painter, QRectF(6, 2, width, line), hint, LEFT, colors.text)
            top += line + 2
        if self.HAS_CAPTION and self.height() > 6 * line:
            caption = caption_of(self.session)
            self.caption, bottom = fitting(metrics, width, *caption.wordings), bottom - line
            color = caption.color and mixed(caption.color, colors.text, 0.5 * self.look.dark)
            self.write(painter, QRectF(6, bottom, width, line), self.caption, LEFT, color)
        left = metrics.horizontalAdvance("iterate" if not self.look.presenting else "10⁻¹²") + 17
        self.area = QRectF(left, top, self.width() - left - line, max(bottom - line - top - 2, 1))

    def _draw_axes(self, painter: QPainter) -> None:
        area, colors, line = self.area, self.look.colors, painter.fontMetrics().height()
        heights = [height for height, _ in self.TICKS]
        places = self.pixels(np.zeros(len(heights)), heights)
        is_crowded = abs(places[1].y() - places[0].y()) < 0.85 * line
        for number, (place, (_, text)) in enumerate(zip(places, self.TICKS, strict=True)):
            rule = QRectF(area.left(), round(place.y()), area.width(), 1)
            painter.fillRect(rule, faded(colors.line, 0.55))
            if not is_crowded or number in (0, len(places) - 1):
                self.write(
                    painter, QRectF(0, place.y() - line, area.left() - 9, 2 * line), text, RIGHT
                )
        painter.fillRect(QRectF(area.left(), round(area.bottom()), area.width(), 1), colors.line)
        most = max(area.width() / (2.5 * line), 1)
        stride = next(step for step in _STRIDES if self.last / step <= most)
        for k in range(0, self.last + 1, stride):
            x = area.left() + area.width() * k / self.last
            self.write(painter, QRectF(x - 2 * line, area.bottom() + 3, 4 * line, line), str(k))
        if not self.look.presenting:
            name = "posture" if self.session.timeline.is_motion else "iterate"
            self.write(painter, QRectF(0, area.bottom() + 3, area.left() - 9, line), name, RIGHT)

    def _mark_restarts(self, painter: QPainter, restarts: list[int]) -> None:
        painter.setPen(pen(RESTART_COLOR, 1.2, Qt.PenStyle.DashLine))
        for k in restarts:
            painter.drawLine(*self.pixels([k, k], self.RANGE))
        if restarts:
            (foot,), metrics = self.pixels(restarts[:1], self.RANGE[:1]), painter.fontMetrics()
            width = metrics.horizontalAdvance("restart") + 6
            left = foot.x() - width if restarts[0] > 0.7 * self.last else foot.x() + 1
            box = QRectF(left, foot.y() - metrics.height() - 1, width, metrics.height())
            painter.fillRect(box, faded(self.look.colors.base, 0.85))
            self.write(painter, box, "restart", CENTRE, RESTART_COLOR)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        area, point, (low, high) = self.area, event.position(), self.RANGE
        if event.button() == Qt.MouseButton.LeftButton and self.session.timeline.frames:
            x = (point.x() - area.left()) / area.width() * self.last
            self.clicked(x, low + (area.bottom() - point.y()) / area.height() * (high - low))
