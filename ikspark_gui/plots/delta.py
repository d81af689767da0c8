"""The assignment variables delta: a row for each sphere, a column for each region."""

import math

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QMouseEvent, QPainter
from PySide6.QtWidgets import QToolTip

from ikspark.model.items import Sphere
from ikspark.model.transforms import Array
from ikspark_gui.look import POINT_COLOR, link_colors, region_color
from ikspark_gui.plots.base import Table, fitting, pen
from ikspark_gui.plots.canvas import CENTRE, LEFT, RIGHT, Canvas, mixed
from ikspark_gui.session import Session
from ikspark_gui.widgets.text import tooltip

_KEYS = (
    "A row for each sphere. A dash: it cannot be there.",
    "Rows are spheres; – cannot be",
    "Rows are spheres",
)


def _label(
    metrics: QFontMetrics, width: float, name: str, number: int, cut: Qt.TextElideMode
) -> str:
    """A long name is cut short. Where no name could be read, all give way to their numbers."""
    has_room = width > 5 * metrics.averageCharWidth()
    return metrics.elidedText(name, cut, int(width) - 2) if name and has_room else str(number)


class DeltaMap(Canvas):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        session.hovered.connect(self.update)
        self.setMouseTracking(True)

    @property
    def _delta(self) -> Array | None:
        frame = self.session.timeline.frame
        return None if frame is None else frame.delta

    @property
    def _spheres(self) -> tuple[Sphere, ...]:
        frame = self.session.timeline.frame
        return frame.spheres if frame else ()

    def _grid(self) -> QRectF:
        line = 17 * self.look.scale
        labels = 2.2 * line if self.look.presenting else min(0.3 * self.width(), 6 * line)
        return QRectF(self.rect()).adjusted(labels, line + 8, -8, -line - 3)

    def cell(self, sphere: int, region: int) -> QRectF:
        grid, (rows, columns) = (
            self._grid(),
            self._delta.shape if self._delta is not None else (1, 1),
        )
        width, height = grid.width() / columns, grid.height() / rows
        return QRectF(grid.left() + region * width, grid.top() + sphere * height, width, height)

    def draw(self, painter: QPainter) -> None:
        delta, scene, colors = self._delta, self.session.scene, self.look.colors
        if delta is None:
            confined = scene.obstacles or scene.regions
            why = "This iterate has no regions." if confined else "Draw an obstacle to see it."
            self.explain(painter, f"δ shares each sphere out among the free regions. {why}")
            return
        grid, line, spheres = self._grid(), 17 * self.look.scale, self._spheres
        by_link, tall = link_colors(scene.robot), self.cell(0, 0).height() >= 11 * self.look.scale
        metrics = painter.fontMetrics()
        corner = QRectF(4, 2, grid.left() - 10, line)
        self.write(painter, corner, fitting(metrics, corner.width(), "region", ""), RIGHT)
        for region in range(delta.shape[1]):
            cell = self.cell(0, region)
            painter.fillRect(
                QRectF(cell.left() + 1, grid.top() - 6, cell.width() - 2, 4), region_color(region)
            )
            name = scene.regions[region].name if region < len(scene.regions) else ""
            name = _label(metrics, cell.width(), name, region, Qt.TextElideMode.ElideRight)
            if cell.width() > 14 * self.look.scale:
                self.write(painter, QRectF(cell.left(), 2, cell.width(), line), name)
        frame = self.session.timeline.frame
        first_point = len(spheres) - (frame.added_points if frame else 0)
        for index, sphere in enumerate(spheres):
            cell = self.cell(index, 0)
            painter.fillRect(
                QRectF(grid.left() - 7, cell.top() + 0.5, 4, cell.height() - 1),
                POINT_COLOR if index >= first_point else by_link[sphere.link],
            )
            if tall or index % math.ceil(13 * self.look.scale / cell.height()) == 0:
                box = QRectF(2, cell.center().y() - line / 2, grid.left() - 12, line)
                name = f"{sphere.link} {index}"
                label = _label(metrics, box.width(), name, index, Qt.TextElideMode.ElideLeft)
                self.write(painter, box, label, RIGHT)
            for region, share in enumerate(delta[index].tolist()):
                self._draw_cell(painter, self.cell(index, region), share, region, tall)
        key = QRectF(6, grid.bottom() + 2, self.width() - 12, line)
        self.write(painter, key, fitting(metrics, key.width(), *_KEYS), LEFT)
        if (hover := self.session.hover) and hover[0] < len(delta) and hover[1] < delta.shape[1]:
            painter.setPen(pen(colors.text, 2))
            painter.drawRect(self.cell(*hover))

    def _draw_cell(
        self, painter: QPainter, cell: QRectF, share: float, region: int, tall: bool
    ) -> None:
        colors, inner = self.look.colors, cell.adjusted(0.5, 0.5, -0.5, -0.5)
        if math.isnan(share):
            middle, half = cell.center(), min(4.0, cell.width() / 4)
            painter.setPen(pen(colors.muted, 1))
            painter.drawLine(middle - QPointF(half, 0), middle + QPointF(half, 0))
            return
        painter.fillRect(inner, mixed(colors.window, region_color(region), share))
        if tall and cell.width() > 27 * self.look.scale and share > 0.005:
            text = "1" if share > 0.995 else f"{share:.2f}"[1:]
            self.write(
                painter,
                cell.adjusted(0, -3, 0, 3),
                text,
                CENTRE,
                "white" if share > 0.7 else colors.text,
            )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        delta, grid, point = self._delta, self._grid(), event.position()
        if delta is None or not grid.adjusted(0, 0, -1, -1).contains(point):
            self.session.set_hover(None)
            return
        sphere = int((point.y() - grid.top()) / grid.height() * delta.shape[0])
        region = int((point.x() - grid.left()) / grid.width() * delta.shape[1])
        self.session.set_hover((sphere, region))
        share, link = delta[sphere, region], self._spheres[sphere].link
        value = (
            "removed, as it cannot be there" if math.isnan(share) else f"δ = {max(share, 0):.3f}"
        )
        text = f"Sphere {sphere} on {link} in region {region}: {value}"
        QToolTip.showText(event.globalPosition().toPoint(), tooltip(text), self)

    def leaveEvent(self, event: QEvent) -> None:
        self.session.set_hover(None)

    def table(self) -> Table:
        rows: Table = [["iteration", "sphere", "region", "delta"]]
        for frame in self.session.timeline.frames:
            for sphere, shares in enumerate(() if frame.delta is None else frame.delta.tolist()):
                rows += [
                    [frame.index, sphere, k, v] for k, v in enumerate(shares) if not math.isnan(v)
                ]
        return rows
