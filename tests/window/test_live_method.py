import json
import math
import threading

import numpy as np
import pytest
from driver import LEFT, NO_KEY, point, until
from numpy.testing import assert_allclose
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QToolButton

from ikspark.api.live_pass import live_memory, live_pass
from ikspark.checking.posture import check_posture
from ikspark.editing.edits import Selection
from ikspark_gui.state import live_method

pytestmark = pytest.mark.usefixtures("unpainted", "a_fast_machine")


@pytest.fixture
def a_fast_machine(monkeypatch):
    monkeypatch.setattr(live_method, "SECONDS_IN_A_FRAME", math.inf)


def move_to(app, pixel):
    """Move the held mouse, and wait for the frame that has its verdict and its pass."""
    before = app.scene
    QTest.mouseMove(app.view.overlay, point(pixel))
    until(lambda: app.scene is not before and not app.session.solving.is_busy)
    app.view.flush()


def hold(app, pixel):
    QTest.mousePress(app.view.overlay, LEFT, NO_KEY, point(pixel))
    return pixel


def let_go(app, pixel):
    QTest.mouseRelease(app.view.overlay, LEFT, NO_KEY, point(pixel))
    app.settle()


def tool_button(app, label):
    buttons = app.window.toolbar.findChildren(QToolButton)
    return next(button for button in buttons if button.isVisible() and label in button.text())


def test_a_newcomer_needs_only_the_first_screen(shared_app, tmp_path):
    app, window = shared_app, shared_app.window
    assert "convex relaxation" in window.welcome.findChild(QLabel).text()
    assert [button.isVisible() for button in window.welcome.buttons] == [True] * 3
    assert len(window.menuBar().actions()) <= 7
    assert "Solved" in app.banner and not window.banners.verdict.warning.text() and not app.notices
    assert window.docks["largest"].isVisible() and window.docks["delta"].isVisible()

    assigned = np.nanargmax(app.timeline.frame.delta, axis=1)
    app.drag_arrow(2, 0.2, steps=2)
    assert np.nanargmax(app.timeline.frame.delta, axis=1).tolist() != assigned.tolist()
    assert "first dot" in window.banners.hint.text()
    app.timeline.seek(0)
    app.drag_arrow(2, -0.03, steps=2)
    assert "to see a proof" in window.banners.hint.text()
    app.key(Qt.Key.Key_End)

    app.press(tool_button(app, "Box"))
    app.drag(app.pixel((0.5, -0.75, 0)), app.pixel((0.7, -0.55, 0)), steps=2)
    app.click(app.pixel((0.7, -0.55, 0.15)))
    app.press(tool_button(app, "Sphere"))
    app.click(app.pixel(app.session.display.shown.poses["right_l2"][:3, 3]))
    app.settle()
    assert len(app.scene.obstacles) == 3 and app.timeline.frame.delta.shape[0] == 6

    app.click_row(Selection("target"))
    app.drag_arrow(0, 0.75, steps=2)
    assert "(proved)" in app.banner and app.timeline.live_pass.ending == "missed"
    assert app.view.rect().contains(point(app.handle("free").pixels[0])), "it is brought into view"
    app.key(Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    app.settle()
    assert not window.banners.hint.isVisible(), "the hints end with the first proof"
    app.session.settings.setValue("folder", str(tmp_path))  # or Qt opens another test's
    app.command("The posture…")
    app.choose_file(tmp_path / "posture.json")
    assert "right_j3" in json.dumps(json.loads((tmp_path / "posture.json").read_text()))
    assert not app.errors


def test_the_tour_ends_on_the_first_screen(app, unpainted):
    course = app.window.course
    course.open("tour", 5)
    until(lambda: course.guide.lesson is not None)
    app.settle()
    assert not app.window.welcome.isVisible()
    app.press(course.classroom.text.forward)
    until(app.window.welcome.isVisible)
    app.settle()
    assert [box.name for box in app.scene.obstacles] == ["crate", "box"]
    assert "Solved" in app.banner and app.scene.solver.method == "auto"


def test_regions_grown_for_a_blocked_target_go_with_an_undo(app, unpainted):
    app.open("sawyer_boxes")
    regions = len(app.timeline.frame.regions)
    app.click_row(Selection("target"))
    app.drag_arrow(0, 0.29, steps=2)
    assert "Blocked" in app.banner and len(app.timeline.frame.regions) > regions
    app.key(Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    app.settle()
    assert "Solved" in app.banner and len(app.timeline.frame.regions) == regions


@pytest.mark.parametrize(
    "thing", [Selection("target"), Selection("obstacle", 0), Selection("sphere", 3)]
)
def test_what_is_plotted_in_mid_drag_is_a_solve_of_the_scene_that_is_drawn(app, thing):
    app.open("sawyer_boxes")
    app.click_row(thing)
    largest, plotted = app.window.docks.panel("largest"), []
    start = hold(app, app.handle("free").pixels[0])
    for step in (1, 2):
        move_to(app, start + step * np.array([-4, -6]))
        run, scene, posture = app.timeline.live_pass, app.scene, app.session.display.shown.posture
        assert app.document.gesture is not None and check_posture(scene, posture).solves(1e-6)
        for field in ("targets", "obstacles", "spheres"):
            assert getattr(run.scene, field) == getattr(scene, field)
        target, plotted = scene.targets[0], [*plotted, np.array(list(largest.drawn.values()))]
        for iterate, shares in zip(run.iterates, plotted[-1].T, strict=True):
            spectra = [np.linalg.eigvalsh(block.matrix) for block in iterate.blocks]
            assert_allclose(shares, [each[-1] / each.sum() for each in spectra], atol=1e-4)
            tool = iterate.link_poses[target.link] @ target.offset.pose
            assert_allclose(tool, target.pose, atol=1e-3)
        assert plotted[-1][:, 0].min() < 0.6 and plotted[-1][:, -1] == pytest.approx(1)
        assert run.iterates[-1].joints == pytest.approx(posture, abs=1e-2)
        assert "relaxed robot" in app.view.tags
    assert not np.array_equal(*plotted)
    let_go(app, start + np.array([-8, -12]))
    assert app.timeline.live_pass.ending == "arrived"


def test_the_timeline_stays_where_it_was_put(app):
    app.key(Qt.Key.Key_Home)
    app.key(Qt.Key.Key_Right)
    start, volumes = hold(app, app.handle("free").pixels[0]), []
    for shift in (10, 60, 330, 20):  # the third is out of reach, where a pass is one iterate
        move_to(app, start + np.array([shift, 0]))
        shown = app.session.display.shown
        assert shown.relaxed and app.timeline.position == (0 if shift == 330 else 1)
        assert ("(proved)" if shift == 330 else "Solved") in app.banner
        volumes.append(np.linalg.det(shown.poses["right_l3"][:3, :3]))
    assert volumes[0] < volumes[1] < 1, "the links swell as the arm stretches"
    let_go(app, start + np.array([20, 0]))
    assert app.timeline.position == 1


def test_a_large_robot_shows_the_relaxation_live_and_the_pass_at_rest(app, monkeypatch):
    monkeypatch.setattr(live_method, "SECONDS_IN_A_FRAME", 0)
    lengths = []
    connection = app.timeline.moved.connect(
        lambda: app.timeline.is_stale or lengths.append(app.timeline.end)
    )
    start = hold(app, app.handle("free").pixels[0])
    QTest.mouseMove(app.view.overlay, point(start + 10))
    until(lambda: 4 in lengths)
    app.timeline.moved.disconnect(connection)
    assert lengths == [1, 4] and app.document.gesture is not None
    let_go(app, start + 10)


def test_a_verdict_does_not_wait_for_the_pass(app, monkeypatch):
    gate = threading.Event()

    def held_back(scene, memory, **options):
        gate.wait()
        return live_pass(scene, live_memory(), **options)

    monkeypatch.setattr(live_method, "live_pass", held_back)
    start = hold(app, app.handle("free").pixels[0])
    try:
        for shift in (10, 20):
            before = app.scene
            QTest.mouseMove(app.view.overlay, point(start + shift))
            until(lambda b=before: app.scene is not b and app.session.solving.verdict)
            assert_allclose(app.tool_pose(), app.scene.targets[0].pose, atol=1e-6)
            assert app.timeline.is_stale
    finally:
        gate.set()
    let_go(app, start + 20)
    assert app.timeline.live_pass.scene.targets == app.scene.targets


def test_one_switch_turns_it_all_off(app, monkeypatch):
    app.press(tool_button(app, "Live method"))
    assert not app.window.docks["largest"].isVisible() and tool_button(app, "Table")
    with monkeypatch.context() as patch:
        patch.setattr(live_method, "live_pass", None)
        app.drag_arrow(2, 0.05, steps=2)
    assert "Solved" in app.banner and app.timeline.live_pass is None
    app.press(tool_button(app, "Live method"))
    assert app.window.docks["largest"].width() > 300
    assert app.timeline.live_pass.scene.targets == app.scene.targets


def test_a_merely_dragged_example_is_left_without_a_question(app):
    app.drag_arrow(2, 0.05, steps=2)
    app.window.opener.open("planar2")
    app.settle()
    assert app.scene.robot.name == "planar2"
    app.menu("Add", "Table")
    app.window.opener.open("sawyer")
    app.answer("Cancel")
    assert app.scene.obstacles
