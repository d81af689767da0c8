"""Selecting, cancelling and typing, with real Qt events."""

import json
from dataclasses import replace

import numpy as np
import pytest
from driver import CTRL, LEFT, NO_KEY, SHIFT, pause, point, until
from PySide6.QtCore import QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from ikspark.editing.edits import Selection
from ikspark.model.obstacles import Cuboid
from ikspark.model.transforms import quat_from_rotation, rotation_from_rpy
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.gizmo import ARROW_PIXELS
from ikspark_gui.widgets.allowed_contacts import AllowedContactsDialog
from ikspark_gui.window.main_window import MainWindow

pytestmark = pytest.mark.usefixtures("unpainted")
Key = Qt.Key
BOXES = tuple(Cuboid((x, -0.55, 0.05), (0.1, 0.1, 0.1), name=n) for x, n in ((0, "a"), (0.3, "b")))
A, B = Selection("obstacle", 0), Selection("obstacle", 1)


@pytest.fixture
def boxes(app):
    app.session.open(replace(app.scene, obstacles=BOXES, start=app.document.posture))
    app.settle()
    return [app.pixel(box.center) for box in BOXES]


def let_go(app, pixel):
    QTest.mouseMove(app.view.overlay, point(pixel))
    QTest.mouseRelease(app.view.overlay, LEFT, NO_KEY, point(pixel))
    app.settle()


def test_no_key_and_no_finished_task_edits_during_a_drag(app, boxes):
    app.drag(boxes[0], boxes[0] + (-20, 5), steps=2, release=False)
    late = replace(app.scene, obstacles=(), description="late")
    app.session.tasks.run("", lambda: late, lambda scene: app.document.edit(scene, "Late"))
    for key, modifiers in ((Key.Key_Delete, NO_KEY), (Key.Key_B, NO_KEY), (Key.Key_D, CTRL)):
        app.key(key, modifiers)
        pause(20)
    assert len(app.scene.obstacles) == 2 and app.view.tool.name == "select"
    let_go(app, boxes[0] + (-40, 10))
    assert app.scene.description == "late" and app.document.history.count() == 2
    app.key(Key.Key_Z, CTRL)
    assert app.scene.obstacles[1] == BOXES[1] and app.scene.obstacles[0] != BOXES[0]


@pytest.mark.parametrize("way", ["Esc", "right button"])
def test_a_cancelled_drag_leaves_no_trace_and_redo_still_works(app, way):
    app.drag_arrow(2, 0.05, steps=2)
    moved = app.scene
    app.key(Key.Key_Z, CTRL)
    app.settle()
    scene, posture = app.scene, app.document.posture
    app.drag_arrow(0, -0.2, steps=2, release=False)
    until(lambda: app.document.posture != posture)
    if way == "Esc":
        app.key(Key.Key_Escape)
    else:
        QTest.mouseClick(app.view.overlay, Qt.MouseButton.RightButton)
    let_go(app, (100, 100))
    assert app.scene is scene and app.document.posture == pytest.approx(posture, abs=1e-4)
    assert "Solved" in app.banner and not app.document.is_modified
    app.key(Key.Key_Y, CTRL)
    assert app.scene == moved


def test_several_things_are_selected_moved_hidden_locked_and_deleted_as_one(app, boxes):
    app.click(boxes[0], SHIFT)
    app.click(boxes[1], CTRL)
    assert app.document.selections == (A, B), "the target was selected only by default"
    app.click((5, 200))
    app.drag(np.min(boxes, axis=0) - 60, np.max(boxes, axis=0) + 60, steps=2, keys=CTRL)
    assert app.document.selections == (A, B)
    app.drag_arrow(2, 0.1, steps=2)
    assert [box.center[2] for box in app.scene.obstacles] == pytest.approx([0.15] * 2, abs=0.01)
    app.drag_arrow(2, -0.095, steps=2)
    assert [box.center[2] for box in app.scene.obstacles] == pytest.approx([0.05] * 2, abs=1e-9)
    for key, modifier in ((Key.Key_D, CTRL), (Key.Key_H, SHIFT), (Key.Key_L, CTRL)):
        app.key(key, modifier)
    assert [(box.hidden, box.locked) for box in app.scene.obstacles[1:3]] == [(0, 0), (1, 1)]
    app.key(Key.Key_A, CTRL)
    app.key(Key.Key_Backspace)
    assert [box.name for box in app.scene.obstacles] == ["a 2", "b 2"] and "Locked" in app.notices


def test_a_click_selects_a_group_and_a_double_click_enters_it(app, boxes):
    app.key(Key.Key_A, CTRL)
    app.key(Key.Key_G, CTRL)
    app.click((5, 200))
    app.click(boxes[1])
    assert app.document.selection == Selection("group", group="group")
    QTest.mouseDClick(app.view.overlay, LEFT, NO_KEY, point(boxes[1]))
    QTest.mouseRelease(app.view.overlay, LEFT, NO_KEY, point(boxes[1]))
    assert app.document.selection == B


def test_a_contact_is_allowed_beforehand_in_a_dialog(app, boxes):
    app.click(boxes[1])
    app.press(app.fields["Allowed contacts…"])
    dialog = app.dialog(AllowedContactsDialog)
    (item,) = dialog.list.findItems("right_l6", Qt.MatchFlag.MatchExactly)
    item.setCheckState(Qt.CheckState.Checked)
    app.answer("OK", dialog)
    assert app.scene.allowed_contacts == (("right_l6", "b"),)


def test_a_field_never_drops_text_silently(app):
    field, before = app.fields["Position x, y, z"][0], app.scene
    for text, cause in (("1e9", "at most 1000 m"), ("90deg", "Lengths take")):
        app.type_into(field, text)
        QTest.keyClick(field, Key.Key_Tab)
        assert app.scene is before and field.text() == text and cause in field.complaint
    field.setFocus()
    QTest.keyClick(field, Key.Key_Escape)
    assert field.text() == "0.640" and not field.complaint
    field.selectAll()
    QTest.keyClicks(field, "550mm")
    app.press(app.fields["Add waypoint"])
    assert app.scene.targets[0].path[0].position[0] == 0.55


def test_a_click_selects_a_fields_number_and_undo_takes_back_what_was_entered(app):
    field, before = app.fields["Position x, y, z"][0], app.scene.targets
    app.key(Key.Key_Shift)
    field.setFocus()
    for x in (0.5, 0.6):
        QTest.mouseClick(field.lineEdit(), LEFT)
        app.settle()
        QTest.keyClicks(field, f"{x}\r")
        app.settle()
        assert app.scene.targets[0].position[0] == x and field.hasFocus()
    for _ in range(2):
        QTest.keyClick(field, Key.Key_Z, CTRL)
        app.settle()
    assert app.scene.targets == before and field.text() == "0.640"
    QTest.keyClick(field, Key.Key_E, CTRL)
    assert app.window.findChildren(QFileDialog)


def test_text_left_in_a_field_does_not_edit_what_is_selected_next(app):
    app.menu("Add", "Bin")
    field, before = app.fields["Size x, y, z"][0], app.scene
    field.selectAll()
    QTest.keyClicks(field, "0.5")
    app.document.select(Selection("target"))
    QTest.keyClick(field, Key.Key_Return)  # the form has not been rebuilt yet
    app.settle()
    assert app.scene is before


def test_a_scene_with_no_target_has_no_verdict(app, tmp_path):
    app.key(Key.Key_Delete)
    app.key(Key.Key_Return)
    app.key(Key.Key_E, CTRL)
    app.choose_file(tmp_path / "posture.json")
    assert app.session.solving.result is None and "No target" in app.banner
    assert json.loads((tmp_path / "posture.json").read_text())["status"] == "posed"
    app.press(app.offers["Add a target"])
    assert "Solved" in app.banner


def test_properties_gets_its_room_back_after_a_small_window(app):
    dock, size = app.window.docks["properties"], app.window.size()
    before = dock.size()
    for width, height in ((800, 500), size.toTuple()):
        app.window.resize(width, height)
        until(lambda wanted=height: app.window.height() <= wanted + 60)
        app.settle()
    assert dock.width() >= before.width() and dock.height() >= before.height() - 20


def test_presenting_leaves_a_full_screen_window_full_screen(app):
    app.window.showFullScreen()
    for _ in range(2):
        app.key(Key.Key_F5)
        assert app.window.isFullScreen()
    app.window.showNormal()


def test_a_handle_is_lit_only_while_the_mouse_is_on_it(app):
    overlay, window = app.view.overlay, app.window
    QTest.mouseMove(
        window.windowHandle(), overlay.mapTo(window, point(app.handle("free").pixels[0]))
    )
    until(lambda: app.view.tool.active is not None)
    QTest.mouseMove(window.windowHandle(), window.docks["properties"].geometry().center())
    app.settle()
    assert app.view.tool.active is None


def test_on_a_small_screen_the_first_window_is_maximised(app, tmp_path):
    """Or its title bar would push the status bar off the screen."""
    if app.window.screen().availableGeometry().height() > 800:
        pytest.skip("the screen has room for the usual size")
    window = MainWindow(Session(QSettings(str(tmp_path / "s.ini"), QSettings.IniFormat)), tmp_path)
    is_maximised = window.isMaximized()
    window.shut_down()
    window.deleteLater()
    assert is_maximised


def test_enter_in_a_field_starts_no_cold_solve_and_repaints_leave_python_to_the_solver(app):
    app.type_into(app.fields["Position x, y, z"][0], "0.6")
    QTest.keyClick(app.fields["Position x, y, z"][0], Key.Key_Return)
    assert app.scene.targets[0].position[0] == 0.6 and app.session.solving.run_name == "Edit"
    assert "event" not in vars(MainWindow), "it would hold Python's lock through every repaint"


def test_at_a_pitch_of_90_degrees_noise_does_not_set_roll_and_yaw(app):
    pitched = rotation_from_rpy((0, np.pi / 2, 0)) @ rotation_from_rpy((0, 3e-8, 2e-8))
    target = replace(app.scene.targets[0], quat_xyzw=quat_from_rotation(pitched))
    app.document.edit(replace(app.scene, targets=(target,)), "Turn")
    app.click_row(Selection("target"))
    assert [field.text() for field in app.fields["Roll, pitch, yaw"]] == ["0.0", "90.0", "0.0"]


def test_framing_leaves_the_arrows_of_a_high_target_below_the_hint(app):
    target = replace(app.scene.targets[0], position=(0, 0, 4))
    app.document.edit(replace(app.scene, targets=(target,)), "Move")
    app.key(Key.Key_F)
    hint = app.window.banners.hint
    assert app.pixel(target.position)[1] - ARROW_PIXELS > 20 + hint.fontMetrics().height()
