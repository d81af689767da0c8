"""The clear widget over the 3D view that takes the mouse, and paints the annotations."""

import math
from typing import Literal, Protocol

import numpy as np
from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPicture
from PySide6.QtWidgets import QWidget

from ikspark.model.transforms import Array
from ikspark_gui.viewport.camera import Camera
from ikspark_gui.viewport.pacing import Pacer
from ikspark_gui.viewport.scrolling import Scrolling
from ikspark_gui.viewport.tools.base import Tool, ToolView

_CLICK_PIXELS = 4
_SHIFT, _ALT = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.AltModifier
_CONTROL = Qt.KeyboardModifier.ControlModifier
_Doing = Literal["", "click", "double click", "right click", "tool", "orbit", "pan", "nothing"]
_CLICKS = ("click", "double click", "right click")  # each becomes a drag if the mouse moves on


class OverlayView(ToolView, Protocol):
    """What the overlay needs of the 3D view."""

    tool: Tool

    def look_from(self, camera: Camera) -> None: ...


class Overlay(QWidget):
    """Takes the mouse: left drag works the tool or orbits, right drag pans, the wheel zooms.

    The middle button, or Alt, orbits even where things fill the view. A flat view pans instead.
    The right button cancels a drag.
    """

    released = Signal()
    menu_wanted = Signal(QPoint)  # by a right click, at that point on the screen

    def __init__(self, view: OverlayView, pacer: Pacer, parent: QWidget) -> None:
        super().__init__(parent)
        self._view, self._pacer, self._picture = view, pacer, QPicture()
        self._pressed = self._last = np.zeros(2)
        self._doing: _Doing = ""
        self._keys = Qt.KeyboardModifier.NoModifier  # those held at the press
        self._scrolling = Scrolling(view)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    @property
    def is_held(self) -> bool:
        """Whether a mouse button is down."""
        return bool(self._doing)

    def show_picture(self, picture: QPicture) -> None:
        """Show the annotations that were recorded with a frame, before the scene moved on."""
        self._picture = picture
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawPicture(0, 0, self._picture)
        self._pacer.on_frame_painted()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & ~event.button() and self._doing:
            if event.button() == Qt.MouseButton.RightButton:
                self.cancel()
            return
        self._finish(self._last)  # in case a dialog took the last release
        self._pressed = self._last = _pixel(event)
        self._keys = event.modifiers()
        if event.button() == Qt.MouseButton.RightButton:
            self._doing = "right click"
        elif event.button() != Qt.MouseButton.LeftButton or self._keys & _ALT:
            self._doing = "orbit"
        elif self._keys & (_SHIFT | _CONTROL) and self._view.tool.name == "select":
            self._doing = "click"  # even on a handle, which may cover what is to be selected
        else:
            self._doing = "tool" if self._view.tool.press(self._pressed) else "click"

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        if is_plain and self._view.tool.name == "select" and not self._doing:
            self._pressed = self._last = _pixel(event)
            self._keys, self._doing = event.modifiers(), "double click"
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        view, pixel = self._view, _pixel(event)
        if self._doing and event.buttons() == Qt.MouseButton.NoButton:
            self._finish(self._last)
        if self._doing in _CLICKS and math.dist(pixel, self._pressed) > _CLICK_PIXELS:
            self._doing, self._last = self._kind_of_drag(), self._pressed
        if self._doing == "orbit" and not view.camera.flat:
            view.look_from(view.camera.orbited(pixel - self._last))
        elif self._doing in ("orbit", "pan"):
            view.look_from(view.camera.panned(pixel - self._last))
        elif self._doing in ("", "tool"):
            snaps = view.session.look.snap != bool(event.modifiers() & _CONTROL)
            self._pacer.offer_move(lambda: view.tool.move(pixel, snaps))
        self._last = pixel

    def _kind_of_drag(self) -> _Doing:
        tool = self._view.tool
        if self._doing == "right click":
            return "pan"
        if tool.name == "select" and tool.press(self._pressed):
            return "tool"
        if self._keys & _SHIFT:
            return "pan"
        return "tool" if tool.grab(self._pressed, adds=bool(self._keys & _CONTROL)) else "orbit"

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.buttons() == Qt.MouseButton.NoButton:
            self._finish(_pixel(event))

    def _finish(self, pixel: Array) -> None:
        doing, self._doing = self._doing, ""
        if not doing:
            return
        self._pacer.take_move()
        if doing == "tool":
            self._view.tool.release(pixel)
        elif doing == "click":
            self._view.tool.click(pixel, adds=bool(self._keys & (_SHIFT | _CONTROL)))
        elif doing == "double click":
            self._view.tool.double_click(pixel)
        elif doing == "right click" and self._view.tool.right_click(pixel):
            self.menu_wanted.emit(self.mapToGlobal(QPoint(*pixel.astype(int).tolist())))
        self.released.emit()
        self._view.redraw()

    def cancel(self) -> None:
        """Take back the drag under way, and ignore the mouse until its buttons are let go."""
        if self._doing:
            self._doing = "nothing"
            self._view.tool.cancel()
            self._view.redraw()

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Wheel, QEvent.Type.NativeGesture):
            return bool(self._doing) or self._scrolling.handle(event)
        if event.type() in (QEvent.Type.WindowBlocked, QEvent.Type.WindowDeactivate):
            self.cancel()  # the release will go to another window
        if event.type() == QEvent.Type.Leave and not self._doing:
            self._pacer.take_move()
            if self._view.tool.active is not None:  # or the handle would stay lit
                self._view.tool.active = None
                self._view.redraw()
        return super().event(event)


def _pixel(event: QMouseEvent) -> Array:
    return np.array([event.position().x(), event.position().y()])
