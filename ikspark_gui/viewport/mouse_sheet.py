"""The clear widget over the 3D view that takes the mouse, and paints the annotations."""

import math
from typing import Protocol

import numpy as np
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from ikspark.model.transforms import Array
from ikspark_gui.viewport.eye import Eye
from ikspark_gui.viewport.tools.base import Tool, ToolView

_CLICK_PIXELS = 4
_LONGEST_WAIT_MS = 60  # that a frame of a drag waits for its verdict


class SheetView(ToolView, Protocol):
    tool: Tool

    def look_from(self, eye: Eye) -> None: ...
    def annotate(self, painter: QPainter) -> None: ...


class Sheet(QWidget):
    """Left drag works the tool or orbits; right drag pans; the wheel zooms.

    The middle button, or Alt, orbits even where things fill the view. A flat view pans instead.
    """

    released = Signal()

    def __init__(self, view: SheetView, parent: QWidget) -> None:
        super().__init__(parent)
        self._view = view
        self._unused_move: tuple[Array, bool] | None = None
        self._frame_is_due = False
        self._patience = QTimer(self, singleShot=True, interval=_LONGEST_WAIT_MS)
        self._patience.timeout.connect(view.redraw)
        self._pressed = self._last = np.zeros(2)
        self._doing = ""
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    @property
    def is_held(self) -> bool:
        return bool(self._doing)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._view.annotate(painter)
        if self._frame_is_due and not self.holds_the_frame:
            self._frame_is_due = False
            QTimer.singleShot(0, self, self._use_move)

    @property
    def holds_the_frame(self) -> bool:
        """So that a frame shows a target together with that target's own verdict."""
        return self._patience.isActive() and self._view.session.awaits_verdict

    def _use_move(self) -> None:
        """A drag goes one move for each frame: the newest."""
        if self._unused_move is not None and not self._frame_is_due:
            move, self._unused_move = self._unused_move, None
            self._view.tool.move(*move)
            if self._view.session.document.gesture is not None and self._view.session.is_solving:
                self._frame_is_due = True
                self._patience.start()
                self._view.redraw()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._doing:
            return
        self._pressed = self._last = _pixel(event)
        self._doing = "pan"
        is_left = event.button() == Qt.MouseButton.LeftButton
        has_alt = bool(event.modifiers() & Qt.KeyboardModifier.AltModifier)
        if event.button() == Qt.MouseButton.MiddleButton or (is_left and has_alt):
            self._doing = "orbit"
        elif is_left:
            if self._view.tool.press(self._pressed):
                self._doing = "tool"
            elif not event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                self._doing = "click"

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        view, pixel = self._view, _pixel(event)
        if self._doing == "click" and math.dist(pixel, self._pressed) > _CLICK_PIXELS:
            self._doing = "tool" if view.tool.grab(self._pressed) else "orbit"
            self._last = self._pressed
        if self._doing == "orbit" and not view.eye.flat:
            view.look_from(view.eye.orbited(pixel - self._last))
        elif self._doing in ("orbit", "pan"):
            view.look_from(view.eye.panned(pixel - self._last))
        elif self._doing != "click":
            control = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
            self._unused_move = pixel, view.session.look.snap != control
            self._use_move()
        self._last = pixel

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.buttons() != Qt.MouseButton.NoButton:
            return
        doing, self._doing = self._doing, ""
        self._frame_is_due = False
        self._use_move()
        self._frame_is_due = False
        if doing == "tool":
            self._view.tool.release(_pixel(event))
        elif doing == "click":
            self._view.tool.click(_pixel(event))
        self.released.emit()
        self._view.redraw()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if not self._doing:
            self._view.look_from(
                self._view.eye.zoomed(0.999 ** event.angleDelta().y(), _pixel(event))
            )


def _pixel(event: QMouseEvent | QWheelEvent) -> Array:
    return np.array([event.position().x(), event.position().y()])
