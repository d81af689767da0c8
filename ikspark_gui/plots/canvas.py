"""A small picture drawn with QPainter, which serves the screen and SVG alike."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap, QResizeEvent

from ikspark.model.transforms import Array
from ikspark_gui.plots.base import Table, pen
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.live import LivePanel

CENTRE = Qt.AlignmentFlag.AlignCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Canvas(LivePanel):
    """A panel that `draw` paints, and whose numbers `table` gives for a CSV file."""

    def __init__(self, session: Session) -> None:
        super().__init__(
            session, session.timeline.moved, session.timeline.changed, session.document.selected
        )
        self.setMinimumSize(200, 150)

    def sizeHint(self) -> QSize:
        return QSize(330, 270)

    def draw(self, painter: QPainter) -> None:
        raise NotImplementedError

    def table(self) -> Table:
        raise NotImplementedError

    def refresh(self) -> None:
        self.update()

    def paint(self, painter: QPainter) -> None:
        painter.fillRect(self.rect(), QColor(self.look.colors.base))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self.look.font(0.88))
        self.draw(painter)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.paint(painter)

    def write(
        self,
        painter: QPainter,
        box: QRectF,
        text: str,
        align: Qt.AlignmentFlag = CENTRE,
        color: QColor | str = "",
    ) -> None:
        painter.setPen(QColor(color or self.look.colors.muted))
        shown = painter.fontMetrics().elidedText(
            text, Qt.TextElideMode.ElideMiddle, round(box.width())
        )
        painter.drawText(box, align, shown)

    def explain(self, painter: QPainter, text: str) -> None:
        """Write a sentence in place of the picture."""
        painter.setPen(QColor(self.look.colors.muted))
        painter.drawText(
            self.rect().adjusted(16, 4, -16, -4), CENTRE | Qt.TextFlag.TextWordWrap, text
        )

    @staticmethod
    def stroke(painter: QPainter, pixels: Array, color: QColor | str, width: float) -> None:
        painter.setPen(pen(color, width))
        painter.drawPolyline([QPointF(x, y) for x, y in pixels.tolist()])


class LiveCanvas(Canvas):
    """A canvas that is redrawn with every frame of a drag.

    It is drawn when the frame is made, because the next pass may arrive before that is painted.
    """

    DRAG_MS = 0

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._picture = QPixmap()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def refresh(self) -> None:
        ratio = self.devicePixelRatioF()
        if self._picture.size() != self.size() * ratio:
            self._picture = QPixmap(self.size() * ratio)
        self._picture.setDevicePixelRatio(ratio)
        with QPainter(self._picture) as painter:
            self.paint(painter)
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
