"""What the pictures share: a rectangle of the plane, a caption under it, and the mouse."""

import math
from collections.abc import Iterable, Sequence
from typing import cast

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QMouseEvent, QPainter, QStaticText

from ikspark.model.scene import Scene
from ikspark_gui.course.figures.planar_arm import PlanarArm
from ikspark_gui.course.lessons.markup import unbroken
from ikspark_gui.look import faded
from ikspark_gui.plots.base import Table, pen
from ikspark_gui.plots.canvas import Canvas
from ikspark_gui.state.session import Session

BLUE, ORANGE, GREEN, RED, PURPLE = "#0072b2", "#d98200", "#009e73", "#d5321e", "#a04fc0"
CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 91))
TYPE_SHARE = 0.095  # the size of labels, as a share of half the picture's height
RIGID_GAP = 1e-5  # a rank gap under this is written as zero
_SMALLEST_PIXELS, _LINE_SPACING, _MARGIN = 11, 1.25, 8


def corners(low: complex, high: complex) -> list[complex]:
    """Return the corners of the upright rectangle between two points, in order round it."""
    return [low, complex(high.real, low.imag), high, complex(low.real, high.imag)]


class Figure(Canvas):
    """Base of the course's pictures, which draws in a plane whose points are complex numbers.

    A picture reaches `span` above and below `middle`, and `ASPECT` times as far to each side.
    Its labels grow with it, so a layout holds at any size.
    """

    NEEDS_THE_PLANAR_ARM = True
    POSES_QUESTION = False  # whether it is shown, without the answer, while a question is open
    IS_PRINTED_AFTER_TASK = True  # whether the lecture notes show its last stop, or its start
    ASPECT = 1.0
    CAPTION_LETTERS = 120  # that room is kept for, so that the picture holds still
    _arm_of: tuple[Scene | None, PlanarArm | None] = None, None

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        session.document.changed.connect(self.invalidate)
        session.display.shown_changed.connect(self.invalidate)
        session.acted.connect(self._on_act)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    @property
    def middle(self) -> complex:
        return 0j

    @property
    def span(self) -> float:
        return 1.0

    def sketch(self, painter: QPainter) -> None:
        """Draw the picture, without its caption."""
        raise NotImplementedError

    def caption(self) -> str:
        """Say what the picture shows now, in a sentence or two."""
        raise NotImplementedError

    def stops(self) -> Sequence[complex]:
        """Return the places to touch, in order, to show every state that makes its point."""
        return ()

    def grab_at(self, point: complex) -> None:
        """Handle a press of the mouse at this point."""

    def touch(self, point: complex) -> None:
        """Handle the mouse being down at this point."""

    @property
    def completes_task(self) -> bool:
        """Whether a task to touch the picture is done, if the mouse is let go now."""
        return True

    def let_go(self) -> None:
        if self.completes_task:
            self.session.acted.emit("touch")

    def visit(self, stop: int) -> None:
        """Click on the stop with this index."""
        if self._applies and (stops := self.stops()):
            self.grab_at(stops[stop])
            self.touch(stops[stop])
            self.let_go()
            self.update()

    @property
    def is_asking(self) -> bool:
        return self.session.document.is_held

    @property
    def arm(self) -> PlanarArm:
        return cast(PlanarArm, self._arm_if_planar)

    def table(self) -> Table:
        return [["caption"], [self.caption() if self._applies else ""]]

    @property
    def _arm_if_planar(self) -> PlanarArm | None:
        """The scene's planar arm, or None. It is cached, since every point drawn asks for it."""
        if (scene := self.session.scene) is not self._arm_of[0]:
            self._arm_of = scene, PlanarArm.of(scene)
        return self._arm_of[1]

    @property
    def _applies(self) -> bool:
        return not self.NEEDS_THE_PLANAR_ARM or self._arm_if_planar is not None

    @property
    def caption_font(self) -> QFont:
        return self.look.font(0.8 if self.look.presenting else 1.2)

    @property
    def caption_height(self) -> float:
        font = self.caption_font
        letters_a_line = max(self.width() - 2 * _MARGIN, 1) / (0.54 * font.pixelSize())
        lines = math.ceil(self.CAPTION_LETTERS / letters_a_line)
        return lines * QFontMetrics(font).lineSpacing() + _MARGIN

    @property
    def _half_height(self) -> float:
        return max(min(self.width() / self.ASPECT, self.height() - self.caption_height), 20) / 2

    @property
    def label_font(self) -> QFont:
        font = self.look.font(1.0 if self.look.presenting else 1.5)
        fitting = round(TYPE_SHARE * self._half_height)
        font.setPixelSize(min(font.pixelSize(), max(fitting, _SMALLEST_PIXELS)))
        return font

    @property
    def content(self) -> QRect:
        """The picture and its caption, midway down the panel."""
        height = round(2 * self._half_height + self.caption_height)
        return QRect(0, (self.height() - height) // 2, self.width(), height)

    def pixels(self, points: Iterable[complex]) -> list[QPointF]:
        half, middle = self._half_height, self.middle
        x, y, scale = self.width() / 2, self.content.top() + half, half / self.span
        offsets = (scale * (point - middle) for point in points)
        return [QPointF(x + offset.real, y - offset.imag) for offset in offsets]

    def pixel(self, point: complex) -> QPointF:
        return self.pixels([point])[0]

    def point_at(self, pixel: QPointF) -> complex:
        apart = pixel - self.pixel(self.middle)
        return self.middle + complex(apart.x(), -apart.y()) * self.span / self._half_height

    def draw(self, painter: QPainter) -> None:
        if not self._applies:
            self.explain(painter, "This picture needs the planar arm, with one target for its tip.")
            return
        painter.setFont(self.label_font)
        self.sketch(painter)
        self.draw_caption(painter, self.content.top() + 2 * self._half_height + 2)

    def draw_caption(self, painter: QPainter, top: float) -> None:
        painter.setFont(self.caption_font)
        painter.setPen(QColor(self.look.colors.text))
        box = QRectF(_MARGIN, top, self.width() - 2 * _MARGIN, self.height())
        wrapped = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap
        painter.drawText(box, wrapped, unbroken(self.caption()))

    def line(
        self,
        painter: QPainter,
        points: Iterable[complex],
        color: str,
        width: float = 1,
        alpha: float = 1,
        *,
        dashed: bool = False,
    ) -> None:
        """Draw a line through the points. `width` is in multiples of the theme's line width."""
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        stroke = pen(faded(color, alpha), width * self.look.line_width, style)
        stroke.setCosmetic(False)  # so that it grows with the picture when that is printed
        stroke.setCapStyle(Qt.PenCapStyle.RoundCap)
        stroke.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        painter.setPen(stroke)
        painter.drawPolyline(self.pixels(points))

    def area(
        self, painter: QPainter, points: Iterable[complex], color: str, alpha: float = 0.15
    ) -> None:
        outline = pen(color, 0.7 * self.look.line_width)
        outline.setCosmetic(False)
        painter.setPen(outline)
        painter.setBrush(faded(color, alpha))
        painter.drawPolygon(self.pixels(points))

    def arrow(self, painter: QPainter, start: complex, end: complex, color: str) -> None:
        back = (start - end) / (abs(start - end) + 1e-9) * 0.05 * self.span
        self.line(
            painter, (start, end, end + back * (1 + 0.5j), end, end + back * (1 - 0.5j)), color, 1.2
        )

    def dot(
        self, painter: QPainter, point: complex, color: str, text: str = "", lines_up: float = 1
    ) -> None:
        painter.setPen(pen("#ffffff", 1.5))
        painter.setBrush(QColor(color))
        radius = 3 + 2 * self.look.line_width
        painter.drawEllipse(self.pixel(point), radius, radius)
        if text:
            self.label(painter, point, text, color, lines_up, backed=True)

    def label(
        self,
        painter: QPainter,
        point: complex,
        text: str,
        color: str = "",
        lines_up: float = 0,
        *,
        anchor: float = 0.5,
        backed: bool = False,
    ) -> None:
        """Write `text`, which is rich text of our own. `anchor` is 0 at its left end and 1 at its
        right. A `backed` label hides what is under it.
        """
        words = QStaticText(f"<nobr>{text}</nobr>")
        words.setTextFormat(Qt.TextFormat.RichText)
        words.prepare(font=painter.font())
        box, place = QRectF(QPointF(), words.size()), self.pixel(point)
        lift = lines_up * _LINE_SPACING * painter.font().pixelSize()
        left = min(max(place.x() - anchor * box.width(), 2), self.width() - box.width() - 2)
        box.moveTo(left, max(place.y() - lift - box.height() / 2, 0))
        if backed:
            painter.fillRect(box.adjusted(-2, 1, 2, -1), faded(self.look.colors.base, 0.85))
        painter.setPen(QColor(color or self.look.colors.text))
        painter.drawStaticText(box.topLeft(), words)

    def brackets(self, painter: QPainter, low: complex, high: complex) -> None:
        """Draw the brackets of a matrix whose entries lie between two corners."""
        for x, inwards in ((low.real, 0.04 * self.span), (high.real, -0.04 * self.span)):
            bottom, top = complex(x, low.imag), complex(x, high.imag)
            ends = (bottom + inwards, bottom, top, top + inwards)
            self.line(painter, ends, self.look.colors.text, 0.8)

    def on_slider(self, share: float) -> complex:
        """Return the point at this share of the slider, which lies along the picture's foot."""
        return self.middle + self.span * complex(1.6 * share - 0.8, -0.92)

    def slider(self, painter: QPainter, share: float, color: str, text: str = "") -> None:
        self.line(painter, (self.on_slider(0), self.on_slider(1)), self.look.colors.line, 2.5)
        self.dot(painter, self.on_slider(share), color, text)

    def share_at(self, point: complex) -> float:
        """Return where on the slider a point is, from 0 to 1 in hundredths."""
        return round(min(max(((point - self.middle).real / self.span + 0.8) / 1.6, 0.0), 1.0), 2)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or not self._applies:
            return
        if self.is_asking:
            self.session.notices.ask_for_an_answer()
        else:
            self.grab_at(self.point_at(event.position()))
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton and self._applies and not self.is_asking:
            self.touch(self.point_at(event.position()))
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._applies and not self.is_asking:
            self.let_go()

    def _on_act(self, action: str) -> None:
        if action == "demonstrate" and self.isVisible():
            self.visit(-1)
