"""What the pictures share: a square of the plane, a caption under it, and the mouse."""

from collections.abc import Iterable
from typing import cast

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QMouseEvent, QPainter

from ikspark.model.scene import Scene
from ikspark_gui.figures.flat_arm import FlatArm
from ikspark_gui.look import faded
from ikspark_gui.plots.base import Table, pen
from ikspark_gui.plots.canvas import CENTRE, Canvas
from ikspark_gui.session import Session

BLUE, ORANGE, GREEN, RED, PURPLE = "#0072b2", "#d98200", "#009e73", "#d5321e", "#a04fc0"


class Figure(Canvas):
    """Points are complex numbers, and the square runs from -`span` to `span` about `middle`."""

    NEEDS_THE_FLAT_ARM = True
    CAPTION_LINES = 4
    EXAMPLE = 0j  # where "Show me" presses, in halves of the square's side
    middle = 0j
    _arm_of: tuple[Scene | None, FlatArm | None] = None, None

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        session.document.changed.connect(self.invalidate)
        session.acted.connect(self._on_act)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    @property
    def _arm_if_flat(self) -> FlatArm | None:
        """Kept for as long as the scene is, since every point drawn asks for it."""
        if (scene := self.session.scene) is not self._arm_of[0]:
            self._arm_of = scene, FlatArm.of(scene)
        return self._arm_of[1]

    @property
    def arm(self) -> FlatArm:
        return cast(FlatArm, self._arm_if_flat)

    @property
    def span(self) -> float:
        return 1.15

    def sketch(self, painter: QPainter) -> None:
        raise NotImplementedError

    def caption(self) -> str:
        raise NotImplementedError

    def touch(self, point: complex) -> None:
        """The mouse is down at this point."""

    def let_go(self) -> None:
        self.session.acted.emit("touch")

    def table(self) -> Table:
        return [["caption"], [self.caption() if self._applies else ""]]

    @property
    def _applies(self) -> bool:
        return not self.NEEDS_THE_FLAT_ARM or self._arm_if_flat is not None

    @property
    def _font(self) -> QFont:
        return self.look.font(0.8 if self.look.presenting else 1.15)

    @property
    def line_height(self) -> float:
        return 1.25 * self._font.pixelSize()

    @property
    def _half_side(self) -> float:
        return (
            max(min(self.width(), self.height() - self.CAPTION_LINES * self.line_height - 8), 20)
            / 2
        )

    @property
    def content(self) -> QRect:
        """The square and its caption, midway down the panel."""
        height = round(2 * self._half_side + self.CAPTION_LINES * self.line_height + 8)
        return QRect(0, (self.height() - height) // 2, self.width(), height)

    def pixels(self, points: Iterable[complex]) -> list[QPointF]:
        half = self._half_side
        x, y, scale = self.width() / 2, self.content.top() + half, half / self.span
        offsets = (scale * (point - self.middle) for point in points)
        return [QPointF(x + offset.real, y - offset.imag) for offset in offsets]

    def pixel(self, point: complex) -> QPointF:
        return self.pixels([point])[0]

    def draw(self, painter: QPainter) -> None:
        if not self._applies:
            self.explain(
                painter, "This picture is of the flat arm: open the example with two links."
            )
            return
        painter.setFont(self._font)
        self.sketch(painter)
        painter.setPen(QColor(self.look.colors.text))
        box = QRectF(
            6, self.content.top() + 2 * self._half_side + 2, self.width() - 12, self.height()
        )
        painter.drawText(
            box, Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap, self.caption()
        )

    def line(
        self,
        painter: QPainter,
        points: Iterable[complex],
        color: str,
        width: float = 1,
        alpha: float = 1,
    ) -> None:
        stroke = pen(faded(color, alpha), width * self.look.line_width)
        stroke.setCapStyle(Qt.PenCapStyle.RoundCap)
        stroke.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        painter.setPen(stroke)
        painter.drawPolyline(self.pixels(points))

    def area(
        self, painter: QPainter, points: Iterable[complex], color: str, alpha: float = 0.15
    ) -> None:
        painter.setPen(pen(color, 0.7 * self.look.line_width))
        painter.setBrush(faded(color, alpha))
        painter.drawPolygon(self.pixels(points))

    def arrow(self, painter: QPainter, start: complex, end: complex, color: str) -> None:
        back = (start - end) / (abs(start - end) + 1e-9) * 0.07 * self.span
        self.line(
            painter, (start, end, end + back * (1 + 0.5j), end, end + back * (1 - 0.5j)), color, 1.3
        )

    def dot(self, painter: QPainter, point: complex, color: str, text: str = "") -> None:
        painter.setPen(pen("#ffffff", 1.5))
        painter.setBrush(QColor(color))
        radius = 3 + 2 * self.look.line_width
        painter.drawEllipse(self.pixel(point), radius, radius)
        if text:
            self.label(painter, point, text, color, lines_up=0.9)

    def label(
        self, painter: QPainter, point: complex, text: str, color: str = "", lines_up: float = 0
    ) -> None:
        box = QRectF(0, 0, painter.fontMetrics().horizontalAdvance(text) + 6, self.line_height)
        box.moveCenter(self.pixel(point) - QPointF(0, lines_up * self.line_height))
        box.moveLeft(min(max(box.left(), 0), self.width() - box.width()))
        box.moveTop(max(box.top(), 0))
        painter.fillRect(box, faded(self.look.colors.base, 0.8))
        self.write(painter, box, text, CENTRE, color or self.look.colors.text)

    def slider(self, painter: QPainter, share: float, color: str) -> None:
        """Along the bottom of the square; `share_at` reads it."""
        start = self.middle + self.span * (-0.8 - 0.88j)
        self.line(painter, (start, start + 1.6 * self.span), self.look.colors.line, 2.5)
        self.dot(painter, start + 1.6 * self.span * share, color)

    def share_at(self, point: complex) -> float:
        return min(max(((point - self.middle).real / self.span + 0.8) / 1.6, 0.0), 1.0)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton and self._applies:
            apart = event.position() - self.pixel(self.middle)
            self.touch(self.middle + complex(apart.x(), -apart.y()) * self.span / self._half_side)
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._applies:
            self.let_go()

    def demonstrate(self) -> None:
        self.touch(self.middle + self.EXAMPLE * self.span)
        self.let_go()

    def _on_act(self, action: str) -> None:
        if action == "demonstrate" and self.isVisible() and self._applies:
            self.demonstrate()
            self.update()
