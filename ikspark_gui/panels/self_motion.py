"""The slider along a redundant arm's self-motion, whose track shows where that is cut."""

from itertools import groupby

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QVBoxLayout, QWidget

from ikspark_gui.look import SWING_COLORS
from ikspark_gui.plots.base import pen
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.text import plain_label, tooltip

_MARGIN = 10  # pixels at each end of the track
_KEY = {"free": "free", "limit": "joint limit", "collision": "collision"}


class SelfMotionSlider(QWidget):
    """Moves the arm along its self-motion. Where the track is cut, a red ghost shows why."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._choices = session, session.postures
        self._is_held = False
        self.setMouseTracking(True)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        session.document.gesture_ended.connect(self._on_gesture_end)

    def x_of(self, place: float) -> float:
        motion = self._choices.motion
        last = motion.last if motion else 1
        return _MARGIN + (self.width() - 2 * _MARGIN) * place / last

    def _place_at(self, event: QMouseEvent) -> float:
        motion, share = (
            self._choices.motion,
            (event.position().x() - _MARGIN) / (self.width() - 2 * _MARGIN),
        )
        return min(max(share, 0.0), 1.0) * (motion.last if motion else 0)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        document = self._session.document
        if event.button() != Qt.MouseButton.LeftButton:
            if self._is_held:
                document.cancel_gesture()
        elif self._choices.motion is not None and document.gesture is None:
            self._is_held = True
            document.begin_gesture()
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        choices, place = self._choices, self._place_at(event)
        if (motion := choices.motion) is None:
            return
        if self._is_held and choices.slide_to(place):
            self._session.acted.emit("slide")
            choices.point_at(None)
        else:
            if self._is_held:  # however fast the mouse went, the arm comes up to the cut
                stretch = motion.free_stretch(choices.place)
                choices.slide_to(float(stretch[abs(stretch - place).argmin()]))
            choices.point_along(round(place))
        reason = choices.pointed.barred if choices.pointed else ""
        QToolTip.showText(event.globalPosition().toPoint(), tooltip(reason), self)
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._is_held:
            self._session.document.end_gesture()

    def leaveEvent(self, event: QEvent) -> None:
        self._choices.point_at(None)

    def hideEvent(self, event: QEvent) -> None:
        if self._is_held:
            self._session.document.end_gesture()

    def _on_gesture_end(self) -> None:
        if self._is_held:
            self._is_held = False
            self._choices.point_at(None)

    def paintEvent(self, event: QPaintEvent) -> None:
        look, motion = self._session.look, self._choices.motion
        middle, half = 11 * look.scale, 5 * look.mark_scale
        with QPainter(self) as painter:
            track = QRectF(_MARGIN, middle - half, self.width() - 2 * _MARGIN, 2 * half)
            if motion is None:
                painter.fillRect(track, QColor(look.colors.line))
            for kind, members in groupby(range(motion.last + 1), motion.kind_at) if motion else ():
                run = list(members)
                left, right = self.x_of(run[0] - 0.5), self.x_of(run[-1] + 0.5)
                stretch = QRectF(left, track.top(), right - left, track.height()) & track
                self._paint_stretch(painter, stretch, kind)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_key(painter)
            if motion is not None:
                painter.setPen(pen(look.colors.text, 2))
                painter.setBrush(QColor(look.colors.base))
                handle = QPointF(self.x_of(self._choices.place), middle)
                painter.drawEllipse(handle, 1.6 * half, 1.6 * half)

    @staticmethod
    def _paint_stretch(painter: QPainter, box: QRectF, kind: str) -> None:
        """Paint a part of the track. A cut is thinner too, so that colour is not needed."""
        inset = 0 if kind == "free" else 0.28 * box.height()
        painter.fillRect(box.adjusted(0, inset, 0, -inset), QColor(SWING_COLORS[kind]))

    def _paint_key(self, painter: QPainter) -> None:
        look, x = self._session.look, float(_MARGIN)
        painter.setFont(look.font(0.88))
        metrics, side = painter.fontMetrics(), 10 * look.mark_scale
        middle = self.height() - metrics.height() / 2 - 1
        painter.setPen(QColor(look.colors.muted))
        for kind, text in _KEY.items():
            self._paint_stretch(painter, QRectF(x, middle - side / 2, side, side), kind)
            painter.drawText(QPointF(x + side + 4, middle + metrics.capHeight() / 2), text)
            x += side + metrics.horizontalAdvance(text) + 16


class SelfMotionBox(QWidget):
    """The slider with its heading; hidden for an arm that has no self-motion."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.slider = SelfMotionSlider(session)
        heading = plain_label("Self-motion: slide, or drag the elbow. The hand holds still.")
        heading.setContentsMargins(6, 2, 4, 0)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 2)
        column.setSpacing(0)
        column.addWidget(heading)
        column.addWidget(self.slider)

    def refresh(self) -> None:
        choices = self._session.postures
        has_one_to_spare = choices.listing is not None and choices.listing.freedom == 1
        self.setVisible(choices.motion is not None or has_one_to_spare)
        self.slider.setFixedHeight(round(40 * self._session.look.scale))
        self.slider.update()
