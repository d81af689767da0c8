"""Panels that redraw only while they can be seen, and less often during a drag."""

from PySide6.QtCore import QElapsedTimer, QTimer, SignalInstance
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from ikspark_gui.state.session import Session
from ikspark_gui.widgets.form import Form

_STREAMING_MS = 80
_STILL_MS = 300
_APART_MS = 5  # less than a frame, and more than passes within one
_SINCE_A_PANEL_JOINED = QElapsedTimer()
_SINCE_A_PANEL_JOINED.start()


class LivePanel(QWidget):
    """Calls `refresh` soon after a watched signal, and `restyle` when the theme changes."""

    DRAG_MS = 500  # between redraws while something is dragged; 0 is with every frame

    def __init__(self, session: Session, *signals: SignalInstance) -> None:
        super().__init__()
        self.session, self.look = session, session.look
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(2)
        self._styled = self._waiting = False
        self._since_flush = QElapsedTimer()
        self._since_flush.start()
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.flush)
        for signal in signals:
            signal.connect(self.invalidate)
        session.display.framing.connect(self._join_frame)
        session.look.restyled.connect(self._on_restyle)
        session.document.gesture_ended.connect(self._on_release)

    def refresh(self) -> None:
        """Show the state as it is now. Each panel implements this."""
        raise NotImplementedError

    def restyle(self) -> None:
        """Take up the theme and the size of type. It also runs before the first `refresh`."""

    def invalidate(self) -> None:
        """Have the panel refreshed soon, if it can be seen."""
        if self.session.document.gesture is not None:
            self._waiting = True
            if self.isVisible() and not self._timer.isActive():  # a still mouse brings no frames
                self._timer.start(self.DRAG_MS + _STILL_MS)
        elif self.isVisible() and not self._timer.isActive():
            self._timer.start(_STREAMING_MS if self.session.solving.is_solving else 0)

    def _join_frame(self) -> None:
        """Redraw along with the 3D view, since in a drag any repaint composes the whole window.

        Panels that are slow to redraw take turns.
        """
        if not (self._waiting and self.isVisible()):
            return
        if not self.DRAG_MS:
            self.flush()
        elif self._since_flush.hasExpired(self.DRAG_MS) and _SINCE_A_PANEL_JOINED.hasExpired(
            _APART_MS
        ):
            self.flush()
            _SINCE_A_PANEL_JOINED.start()

    def flush(self) -> None:
        """Bring the panel up to date now."""
        self._timer.stop()
        self._waiting = False
        self._since_flush.start()
        if not self._styled:
            self._styled = True
            self.restyle()
        self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._timer.start(0)

    def _on_release(self) -> None:
        if self._waiting:
            self._timer.stop()
            self.invalidate()

    def _on_restyle(self) -> None:
        self._styled = False
        self.invalidate()


class FormPanel(LivePanel):
    """A scrolling form, built anew whenever `structure` changes and refreshed otherwise."""

    def __init__(self, session: Session, *signals: SignalInstance) -> None:
        super().__init__(session, session.look.changed, *signals)
        self.area = QScrollArea(widgetResizable=True)
        self.area.setFrameShape(QFrame.Shape.NoFrame)
        self.column.addWidget(self.area)
        self.form = Form(self.look)
        self._built: object = None

    def structure(self) -> object:
        """Return any value that changes when the form needs other fields."""
        return None

    def build(self, form: Form) -> None:
        """Add the fields to an empty form."""
        raise NotImplementedError

    def restyle(self) -> None:
        self._built = None

    def invalidate(self) -> None:
        """Schedule a refresh, and silence an outdated form so that it cannot edit what has gone."""
        super().invalidate()
        is_live = self._built is not None and self.isVisible()
        if is_live and self.session.document.gesture is None and self._form_wanted() != self._built:
            self._silence_form()

    def _form_wanted(self) -> object:
        return self.structure(), self.look.degrees, self.look.millimetres

    def _silence_form(self) -> None:
        self._built = None
        for child in self.form.findChildren(QWidget):
            child.blockSignals(True)

    def refresh(self) -> None:
        if (key := self._form_wanted()) == self._built:
            self.form.refresh()
            return
        self._silence_form()
        self._built, self.form = key, Form(self.look)
        self.build(self.form)
        if (old := self.area.takeWidget()) is not None:
            old.deleteLater()
        self.area.setWidget(self.form)
