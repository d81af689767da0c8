"""Moving the camera with a mouse wheel or a trackpad.

Systems report two fingers differently. macOS and Wayland mark a scroll with its phase, and send
a pinch as a native gesture. Windows sends both as wheel events, a pinch with Ctrl held, and X11
sends a scroll as one too. There a trackpad looks like a smooth wheel, so the user has to choose.
"""

import math
from typing import Protocol

import numpy as np
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QNativeGestureEvent, QWheelEvent

from ikspark_gui.state.notices import Notice
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.camera import Camera

_SETTING = "scrolling_pans"
_NOTCH = 120  # Qt's angle for one click of a wheel, in eighths of a degree
_PIXELS_PER_ANGLE = 0.5
_ZOOM_PER_ANGLE = 0.999
_OFFER = "Is that a trackpad? Two fingers can pan the view, and a pinch then zooms it."


class ScrolledView(Protocol):
    session: Session
    camera: Camera

    def look_from(self, camera: Camera) -> None: ...


def scrolling_pans(session: Session) -> bool:
    """Whether the user has chosen that wheel events pan the view instead of zooming it."""
    return bool(session.settings.value(_SETTING, False, bool))


def set_scrolling_pans(session: Session, pans: bool) -> None:
    """Remember that choice for later starts too."""
    session.settings.setValue(_SETTING, pans)
    session.look.changed.emit(_SETTING)


class Scrolling:
    """A wheel or a pinch zooms at the cursor. Two fingers pan, or with Alt orbit."""

    def __init__(self, view: ScrolledView) -> None:
        self._view, self._has_offered = view, False

    def handle(self, event: QEvent) -> bool:
        """Move the camera if `event` is a scroll or a pinch; returns whether it was one."""
        if isinstance(event, QWheelEvent):
            camera = self._scrolled(event)
        elif isinstance(event, QNativeGestureEvent):
            camera = self._pinched(event)
        else:
            return False
        event.accept()
        self._view.look_from(camera)
        return True

    def _pinched(self, event: QNativeGestureEvent) -> Camera:
        camera = self._view.camera
        if event.gestureType() != Qt.NativeGestureType.ZoomNativeGesture:
            return camera
        # The value is the share by which the fingers have spread since the last event.
        return camera.zoomed(math.exp(-event.value()), np.array(event.position().toTuple()))

    def _scrolled(self, event: QWheelEvent) -> Camera:
        camera, keys = self._view.camera, event.modifiers()
        angle = np.array(event.angleDelta().toTuple(), float)
        has_phase = event.phase() != Qt.ScrollPhase.NoScrollPhase
        pans = has_phase or scrolling_pans(self._view.session)
        if keys & Qt.KeyboardModifier.ControlModifier or not pans:
            if not pans and angle[0] % _NOTCH:  # a wheel that tilts sends whole notches
                self._offer_panning()
            return camera.zoomed(_ZOOM_PER_ANGLE ** angle[1], np.array(event.position().toTuple()))
        pixels = _PIXELS_PER_ANGLE * angle
        if has_phase and not event.pixelDelta().isNull():  # on X11 its unit is the driver's own
            pixels = np.array(event.pixelDelta().toTuple(), float)
        if keys & Qt.KeyboardModifier.AltModifier and has_phase and not camera.flat:
            return camera.orbited(pixels)
        return camera.panned(pixels)

    def _offer_panning(self) -> None:
        session = self._view.session
        if not self._has_offered and not session.settings.contains(_SETTING):
            self._has_offered = True
            choices = (
                ("Pan with two fingers", lambda: set_scrolling_pans(session, True)),
                ("Keep zooming", lambda: set_scrolling_pans(session, False)),
            )
            session.notices.noticed.emit(Notice(_OFFER, choices))
