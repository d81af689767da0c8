"""The timeline: transport buttons, and a scrubber on which restarts are marked."""

from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QHBoxLayout, QLabel, QToolButton, QWidget

from ikspark_gui.look import POINT_COLOR, RESTART_COLOR, status_color
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.icons import icon
from ikspark_gui.widgets.live import LivePanel
from ikspark_gui.widgets.text import tooltip

_MARGIN = 12


class Scrubber(QWidget):
    """A track with a dot for each iterate; a press or a drag seeks."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._timeline = session, session.timeline
        self.setMinimumHeight(30)
        self.setToolTip(
            tooltip(
                "One dot for each iterate, then the verdict. Triangles are restarts; "
                "pink diamonds are points added where the real shapes touched."
            )
        )

    def x_of(self, position: int) -> float:
        return _MARGIN + (self.width() - 2 * _MARGIN) * position / max(self._timeline.end, 1)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        share = (event.position().x() - _MARGIN) / (self.width() - 2 * _MARGIN)
        self._timeline.seek(round(share * self._timeline.end))

    mouseMoveEvent = mousePressEvent

    def paintEvent(self, event: QPaintEvent) -> None:
        timeline, colors, middle = self._timeline, self._session.look.colors, self.height() / 2 + 2
        here = QPointF(self.x_of(timeline.position), middle)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for color, end in ((colors.line, self.width() - _MARGIN), (colors.accent, here.x())):
                painter.setPen(QPen(QColor(color), 3, c=Qt.PenCapStyle.RoundCap))
                painter.drawLine(QPointF(_MARGIN, middle), QPointF(end, middle))
            painter.setPen(Qt.PenStyle.NoPen)
            for index, frame in enumerate(timeline.frames):
                x = self.x_of(index)
                if timeline.end < 60:
                    painter.setBrush(
                        QColor(colors.accent if index <= timeline.position else colors.muted)
                    )
                    painter.drawEllipse(QPointF(x, middle), 3, 3)
                if frame.phase == "restart":
                    painter.setBrush(QColor(RESTART_COLOR))
                    mark = ((x - 5, middle - 13), (x + 5, middle - 13), (x, middle - 4))
                    painter.drawPolygon(QPolygonF([QPointF(*point) for point in mark]))
                if frame.new_points:
                    painter.setBrush(QColor(POINT_COLOR))
                    mark_below = ((x, 4), (x + 4, 8), (x, 12), (x - 4, 8))
                    painter.drawPolygon(QPolygonF([QPointF(u, middle + v) for u, v in mark_below]))
            result = timeline.result if timeline.at_end else None
            painter.setBrush(QColor(status_color(result) if result else colors.accent))
            painter.setPen(QPen(QColor(colors.base), 2))
            if timeline.frames:
                painter.drawEllipse(here, 8, 8)


class TimelineBar(LivePanel):
    """The row under the 3D view."""

    def __init__(self, session: Session) -> None:
        timeline = session.timeline
        super().__init__(session, timeline.changed, timeline.moved)
        layout = QHBoxLayout()
        layout.setContentsMargins(6, 0, 8, 0)
        layout.setSpacing(0)
        self.column.addLayout(layout)
        self.buttons: dict[str, QToolButton] = {}
        for name, tip, action in (
            ("skip-previous", "First iterate (Home)", lambda: timeline.seek(0)),
            (
                "chevron-left",
                "Previous iterate (Left)",
                lambda: timeline.seek(timeline.position - 1),
            ),
            ("play", "Play or pause (Space)", timeline.toggle),
            ("chevron-right", "Next iterate (Right)", lambda: timeline.seek(timeline.position + 1)),
            ("skip-next", "The verdict (End)", timeline.follow_end),
        ):
            widget = self.buttons[name] = QToolButton(autoRaise=True)
            widget.setToolTip(tip)
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            widget.clicked.connect(lambda _=False, act=action: act())
            layout.addWidget(widget)
        self.scrubber, self._label = Scrubber(session), QLabel()
        layout.addWidget(self.scrubber, 1)
        layout.addWidget(self._label)
        self._other = QToolButton()
        self._other.setToolTip("Show the next of the postures found (N)")
        self._other.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._other.clicked.connect(session.solving.next_posture)
        layout.addWidget(self._other)

    def restyle(self) -> None:
        self._icons = {name: icon(self.look, name) for name in (*self.buttons, "pause")}
        for name, widget in self.buttons.items():
            widget.setIcon(self._icons[name])
            widget.setIconSize(QSize(22, 22) * self.look.mark_scale)
        self._pausable = False
        widest = "00 of 00 " if self.look.presenting else "iterate 00 of 00"
        self._label.setMinimumWidth(QFontMetrics(self.look.font()).horizontalAdvance(widest))
        self._label.setAlignment(Qt.AlignmentFlag.AlignCenter)

    def refresh(self) -> None:
        timeline, result = self.session.timeline, self.session.timeline.result
        if self._pausable != timeline.playing:  # setting an icon lays the whole window out again
            self._pausable = timeline.playing
            self.buttons["play"].setIcon(self._icons["pause" if timeline.playing else "play"])
        for widget in self.buttons.values():
            widget.setEnabled(bool(timeline.frames))
        is_brief = self.look.presenting  # the banner says what is being counted
        if timeline.at_end:
            self._label.setText("verdict" if result else "")
        elif timeline.is_motion:
            count = f"{timeline.position + 1} of {timeline.end}"
            self._label.setText(count if is_brief else f"posture {count}")
        else:
            count = f"{timeline.position} of {timeline.end - 1}"
            self._label.setText(count if is_brief else f"iterate {count}")
        found = len(result.postures) if result else 0
        self._other.setVisible(found > 1)
        self._other.setText(f"Next of {found} ▸" if is_brief else f"Next of {found} postures  ▸")
        self.scrubber.update()
