"""Moving the view with no mouse wheel and one button, by the events that each system sends."""

import numpy as np
import pytest
from driver import CTRL, NO_KEY, SHIFT
from numpy.testing import assert_allclose
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QNativeGestureEvent, QPointingDevice, QWheelEvent
from PySide6.QtWidgets import QApplication

from ikspark_gui.widgets import system

pytestmark = pytest.mark.usefixtures("unpainted")
CURSOR = QPointF(120, 90)
FINGERS, WHEEL = Qt.ScrollPhase.ScrollUpdate, Qt.ScrollPhase.NoScrollPhase
ALT = Qt.KeyboardModifier.AltModifier


def scroll(app, angle, pixels=(0, 0), phase=WHEEL, keys=NO_KEY):
    deltas = QPoint(*pixels), QPoint(*angle)
    event = QWheelEvent(CURSOR, CURSOR, *deltas, Qt.MouseButton.NoButton, keys, phase, False)
    QApplication.sendEvent(app.view.overlay, event)


def pinch(app, spread):
    kind, device = Qt.NativeGestureType.ZoomNativeGesture, QPointingDevice.primaryPointingDevice()
    event = QNativeGestureEvent(kind, device, 2, CURSOR, CURSOR, CURSOR, spread, QPointF())
    QApplication.sendEvent(app.view.overlay, event)


def test_on_a_mac_two_fingers_carry_the_scene_and_a_pinch_zooms_at_the_cursor(app):
    before = app.view.camera
    scroll(app, (60, -40), (30, -20), FINGERS)
    assert_allclose(app.pixel(before.focus) - before.centre, (30, -20))
    assert app.view.camera.distance == before.distance

    under_cursor = app.view.camera.ray(np.array(CURSOR.toTuple())).at(before.distance)
    for _ in range(10):
        pinch(app, 0.07)
    assert before.distance / app.view.camera.distance == pytest.approx(2, rel=0.02)
    assert_allclose(app.pixel(under_cursor), CURSOR.toTuple())

    scroll(app, (60, 0), (30, 0), FINGERS, ALT)
    assert app.view.camera.azimuth < before.azimuth


def test_on_windows_a_wheel_zooms_until_the_user_says_that_it_is_a_trackpad(app):
    far = app.view.camera.distance
    scroll(app, (0, 120))
    scroll(app, (120, 0))  # a wheel that tilts
    near = app.view.camera
    assert near.distance < far and "trackpad" not in app.notices

    scroll(app, (14, 0))
    app.answer("Pan with two fingers", app.window.centralWidget())
    scroll(app, (40, 20))
    assert_allclose(app.pixel(near.focus) - near.centre, (20, 10))
    scroll(app, (0, 30), keys=CTRL)  # a pinch
    assert app.view.camera.distance < near.distance

    app.menu("View", "Camera", "Scrolling pans")
    scroll(app, (0, -240))
    assert app.view.camera.distance > near.distance


def test_one_button_and_the_keys_pan_orbit_and_zoom(app):
    before, start, step = app.view.camera, np.array([30.0, 150.0]), np.array([40.0, 0.0])
    app.drag(start, start + step, steps=2, keys=SHIFT)
    assert_allclose(app.pixel(before.focus) - before.centre, step, atol=1e-9)
    app.drag(before.centre, before.centre + step, steps=2, keys=ALT)
    assert app.view.camera.azimuth < before.azimuth
    app.key(Qt.Key.Key_Plus)
    assert app.view.camera.distance < before.distance
    app.key(Qt.Key.Key_Minus)
    assert app.view.camera.distance == pytest.approx(before.distance)
    assert not app.document.is_modified


def test_a_scroll_during_a_drag_leaves_the_camera_alone(app):
    before = app.view.camera
    app.drag_arrow(2, 0.05, steps=1, each=lambda: scroll(app, (0, 60), (0, 30), FINGERS))
    assert app.view.camera is before


def test_no_shortcut_is_one_that_macos_keeps_for_itself(app):
    keys = {key.toString() for action in app.window.actions() for key in action.shortcuts()}
    assert "Ctrl+S" in keys
    assert not keys & {"Ctrl+H", "Ctrl+M", "Ctrl+Space", "Ctrl+Tab", "Ctrl+Shift+Q", "F11"}


def test_a_mac_reads_its_own_names_for_keys(monkeypatch):
    monkeypatch.setattr(system.sys, "platform", "darwin")
    assert system.native_keys("Ctrl+G, Alt+drag, Alter") == "Cmd+G, Option+drag, Alter"
