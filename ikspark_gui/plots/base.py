"""What the plots over iterations share: style, the cursor, restart marks and scrubbing."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetrics, QGuiApplication, QPainter, QPen

from ikspark.editing.edits import Selection
from ikspark.model.transforms import Array
from ikspark.recovery.iterates import Iterate
from ikspark_gui.look import RESTART_COLOR, Look, faded
from ikspark_gui.plots.offer import PlayOffer, why_no_iterations
from ikspark_gui.state.session import Session
from ikspark_gui.state.timeline import STRIP_STEPS
from ikspark_gui.widgets.live import LivePanel
from ikspark_gui.widgets.text import tooltip

FLOOR = 1e-12  # logarithmic axes draw anything smaller here
Table = list[Sequence[object]]
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def log10(values: Any) -> Array:
    """Of values raised to at least `FLOOR`."""
    return np.log10(np.maximum(values, FLOOR))


def pen(color: QColor | str, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    """pyqtgraph counts a width in the screen's own pixels, which may be half as large as Qt's."""
    scale = QGuiApplication.primaryScreen().devicePixelRatio()
    return QPen(pg.mkPen(QColor(color), width=width * scale, style=style))


@lru_cache(maxsize=128)
def _brush(rgba: int) -> QBrush:
    """pyqtgraph draws a symbol anew for each brush object that it has not seen."""
    return QBrush(QColor.fromRgba(rgba))


def decades(*exponents: int) -> list[list[tuple[int, str]]]:
    """Ticks at those powers of ten, for a logarithmic axis."""
    return [[(k, f"10{str(k).translate(_SUPERSCRIPT)}" if k else "1") for k in exponents], []]


def fitting(metrics: QFontMetrics, width: float, *texts: str) -> str:
    """The first of the wordings that fits, or else the last."""
    return next((text for text in texts if metrics.horizontalAdvance(text) < width), texts[-1])


def short_names(links: Sequence[str]) -> dict[str, str]:
    """Each name less the words that most of them share, as 'panda' or 'link', at either end."""
    words = {link: link.split("_") for link in links}
    for end in (0, -1):
        ends = Counter(parts[end] for parts in words.values() if len(parts) > 1)
        for shared, count in ends.most_common(1):
            for parts in words.values():
                if 2 * count > len(words) > 1 and len(parts) > 1 and parts[end] == shared:
                    parts.pop(end)
    return {link: "_".join(parts) for link, parts in words.items()}


def still_plot(tip: str) -> pg.PlotWidget:
    """A plot that cannot be panned or zoomed by accident."""
    widget = pg.PlotWidget(enableMenu=False)
    widget.setMouseEnabled(False, False)
    widget.hideButtons()
    widget.disableAutoRange()
    widget.setMinimumSize(160, 90)
    widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    widget.setToolTip(tooltip(tip))
    return widget


def style_plot(widget: pg.PlotWidget, look: Look, bottom: str = "", left: str = "") -> None:
    """Give a plot the theme's colours and type, and label its axes."""
    colors = look.colors
    widget.setBackground(colors.base)
    widget.getPlotItem().layout.setContentsMargins(2, 6 * look.scale, 10 * look.scale, 2)
    for side, label in (("bottom", bottom), ("left", left)):
        axis = widget.getAxis(side)
        axis.setPen(pen(colors.line, 1))
        axis.setTextPen(QColor(colors.muted))
        axis.setStyle(tickFont=look.font(0.88), maxTickLevel=0, hideOverlappingLabels=False)
        axis.enableAutoSIPrefix(False)
        axis.setLabel(label or None, color=colors.muted)
        axis.label.setFont(look.font(0.88))
    widget.getAxis("left").setWidth(round((52 if left else 38) * look.scale))
    widget.getAxis("bottom").setHeight(round((31 if bottom else 18) * look.scale))


class IterationPlot(LivePanel):
    """Draws the iterates up to the timeline's position, or a drag's strip; a click scrubs.

    A run with no iterations has no curves. Then the plot says why, and spreads its one iterate
    out by link.
    """

    TIP = ""
    LEFT = ""

    def __init__(self, session: Session) -> None:
        timeline = session.timeline
        super().__init__(
            session,
            timeline.changed,
            timeline.moved,
            session.document.selected,
            session.display.pinned_changed,
        )
        self.plot = still_plot(self.TIP)
        self.offer = PlayOffer(session)
        self.column.addWidget(self.offer)
        self.column.addWidget(self.plot, 1)
        self._curves: list[pg.PlotCurveItem] = []
        self._used, self._is_strip, self._across = 0, False, "iteration"
        self._dots, self._cursor = pg.ScatterPlotItem(pen=None), pg.InfiniteLine()
        self._dots.setZValue(5)
        self._restart_label = pg.TextItem("restart", RESTART_COLOR)
        self._restart_label.setZValue(4)
        for item in (self._dots, self._cursor, self._restart_label):
            self.plot.addItem(item)
        session.document.opened.connect(self._forget_picture)
        self.plot.getViewBox().sigResized.connect(self.invalidate)
        self.plot.scene().sigMouseClicked.connect(self._on_click)

    def sizeHint(self) -> QSize:
        return QSize(330, 200)

    def draw(self, frames: list[Iterate]) -> None:
        """The curves, with iterate k at x = k."""
        raise NotImplementedError

    def draw_by_link(self, frame: Iterate) -> list[str]:
        """One iterate with a link at each whole x; gives their names, or none if it cannot."""
        return []

    def table(self) -> Table:
        """The whole run, for CSV."""
        raise NotImplementedError

    def paint(self, painter: QPainter) -> None:
        """The plot on another surface, such as SVG."""
        for item in (self._dots, *self._curves):
            item.setExportMode(True, {"antialias": True})
        self.plot.render(painter, QRectF(self.rect()), self.plot.viewport().rect())
        for item in (self._dots, *self._curves):
            item.setExportMode(False)

    def span(self) -> int:
        """How many iterates the axis must hold."""
        return STRIP_STEPS if self._is_strip else self.session.timeline.end

    def clicked(self, x: float, y: float) -> None:
        self.session.timeline.seek(round(x))

    def _label_axis(self, label: str) -> None:
        if label != self._across:
            self._across = label
            self.plot.getAxis("bottom").setLabel(label, color=self.look.colors.muted)

    def restyle(self) -> None:
        style_plot(self.plot, self.look, self._across, self.LEFT)
        self._cursor.setPen(pen(self.look.colors.accent, 1))
        self._restart_label.fill = pg.mkBrush(faded(self.look.colors.base, 0.85))

    def tick_left(self, ticks: list[tuple[int, str]] | list[tuple[float, str]]) -> None:
        """Evenly spaced ticks, of which only the two ends stay where the labels would touch."""
        low, high = self.plot.viewRange()[1]
        apart = abs(ticks[1][0] - ticks[0][0]) / (high - low) * self.plot.getViewBox().height()
        fits = apart > self.look.font(0.88).pixelSize()
        self.plot.getAxis("left").setTicks([ticks if fits else [ticks[0], ticks[-1]], []])

    def curve(self, x: Any, y: Any, stroke: QPen, connect: str = "finite") -> None:
        if self._used == len(self._curves):
            self._curves.append(pg.PlotCurveItem())
            self.plot.addItem(self._curves[-1])
        item, self._used = self._curves[self._used], self._used + 1
        item.setData(
            np.asarray(x, float),
            np.asarray(y, float),
            pen=stroke,
            connect=connect,
            antialias=self._smooth,
        )
        item.setVisible(True)

    def dots(self, x: Any, y: Any, colors: list[QColor]) -> None:
        brushes = [_brush(color.rgba()) for color in colors]
        self._dots.setData(x=x, y=y, brush=brushes, size=3 + 2 * self.look.line_width)

    def refresh(self) -> None:
        timeline = self.session.timeline
        strip = timeline.strip
        self._is_strip, reason = bool(strip), why_no_iterations(self.session)
        self.offer.show_reason(reason if self._is_topmost() else "")
        # A posture from no solve leaves the last solve's plot, paled: it says more than bare axes.
        is_past = bool(reason) and not timeline.frames and self._used > 0
        self.plot.getPlotItem().setOpacity(0.35 if is_past else 1.0)
        if is_past:
            return
        frames, last = strip or timeline.frames[: timeline.position + 1], max(self.span() - 1, 1)
        self._used, self._smooth = 0, last < 150 and not strip
        self._dots.clear()
        links = self.draw_by_link(frames[0]) if reason and frames and frames[0].blocks else []
        if links:
            self._tick_links(links)
        else:
            self.draw(frames)
            self._tick_iterations(last)
        restarts = [index for index, frame in enumerate(frames) if frame.phase == "restart"]
        self._mark_restarts(restarts, last)
        for item in self._curves[self._used :]:
            item.setVisible(False)
        self._cursor.setVisible(not (timeline.at_end or links))
        self._cursor.setPos(timeline.position)
        self.plot.scene().prepareForPaint()  # done in the paint, it would ask for a second one

    def _forget_picture(self) -> None:
        self._used = 0

    def _is_topmost(self) -> bool:
        """One note is enough for a column of plots."""
        plots = self.window().findChildren(IterationPlot)
        in_sight = [each for each in plots if not each.plot.viewport().visibleRegion().isEmpty()]
        return self is min(in_sight, key=lambda p: p.mapToGlobal(QPoint()).y(), default=self)

    def _tick_iterations(self, last: int) -> None:
        steps = "posture of the motion" if self.session.timeline.is_motion else "iteration"
        self._label_axis("steps of the drag" if self._is_strip else steps)
        most = 4 if self.look.presenting and last > 7 else 7
        stride = next(
            step for step in (1, 2, 5, 10, 20, 50, 100, 200, 500, 10**9) if last / step <= most
        )
        self.plot.getAxis("bottom").setTicks(
            [[(k, str(k)) for k in range(0, last + 1, stride)], []]
        )
        self.plot.setXRange(0, last, padding=0.03)

    def _tick_links(self, links: list[str]) -> None:
        """By their names where those fit, else by number; the colours are the links' own."""
        self._label_axis("link")
        metrics, names = QFontMetrics(self.look.font(0.88)), list(short_names(links).values())
        room = self.plot.getViewBox().width() / len(links)
        if max(map(metrics.horizontalAdvance, names)) > room - 3:
            names = [str(k + 1) for k in range(len(links))]
        stride = math.ceil((metrics.horizontalAdvance(names[-1]) + 3) / max(room, 1))
        self.plot.getAxis("bottom").setTicks([list(enumerate(names))[::stride], []])
        self.plot.setXRange(-0.5, len(links) - 0.5, padding=0)

    def _mark_restarts(self, restarts: list[int], last: int) -> None:
        low, high = self.plot.viewRange()[1]
        if restarts:
            stroke = pen(RESTART_COLOR, 1.2, Qt.PenStyle.DashLine)
            self.curve(np.repeat(restarts, 2), np.tile([low, high], len(restarts)), stroke, "pairs")
        label = self._restart_label
        label.setVisible(bool(restarts))
        if restarts:
            label.setFont(self.look.font(0.8))
            label.setAnchor((float(restarts[0] > 0.7 * last), 1))
            label.setPos(restarts[0], low)

    def _on_click(self, event: Any) -> None:
        point = self.plot.getViewBox().mapSceneToView(event.scenePos())
        frame = self.session.timeline.frame
        if self._across != "link":
            self.clicked(point.x(), point.y())
        elif frame is not None and 0 <= round(point.x()) < len(frame.blocks):
            self.inspect(frame.blocks[round(point.x())].link)

    def inspect(self, link: str) -> None:
        """Select a link, and bring up its matrix."""
        self.session.document.select(Selection("link", link=link))
        self.session.display.panel_wanted.emit("inspector")
