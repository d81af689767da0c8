import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest
from driver import LEFT, NO_KEY, point, until
from numpy.testing import assert_allclose
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from scipy.spatial.transform import Rotation

import ikspark
from ikspark.editing.edits import Selection

pytestmark = pytest.mark.usefixtures("unpainted")


def test_dragging_the_gizmo_takes_the_arm_on_screen_to_the_new_target(app, painted):
    before, postures, scenes = app.scene, [], [app.scene]

    def follow():  # a move is only taken up with the next frame
        until(lambda: app.scene is not scenes[-1] and not app.session.solving.is_solving)
        scenes.append(app.scene)
        postures.append(list(app.session.display.shown.posture.values()))

    app.drag_arrow(2, 0.15, each=follow)
    assert_allclose(
        app.scene.targets[0].position, np.add(before.targets[0].position, (0, 0, 0.15)), atol=0.004
    )
    assert_allclose(app.tool_pose(), app.scene.targets[0].pose, atol=1e-6)
    assert 0 < np.abs(np.diff(postures, axis=0)).max() < 0.2, "the arm follows without flips"
    layer = app.view.robot._solid
    drawn = next(
        a for piece, a in zip(layer.pieces, layer.actors, strict=True) if piece.link == "right_hand"
    )
    hand = np.reshape(drawn.vtk.GetUserMatrix().GetData(), (4, 4))
    assert_allclose(hand @ before.targets[0].offset.pose, app.scene.targets[0].pose, atol=1e-6)
    assert "Solved" in app.banner and app.document.history.count() == 1
    assert app.panel("properties").form.fields["Position x, y, z"][2].value() == pytest.approx(
        app.scene.targets[0].position[2]
    )


def test_a_gesture_keeps_none_of_the_scenes_that_it_passed_through(app):
    app.document.begin_gesture()
    passed = []
    for number in range(5):
        app.document.drag(replace(app.scene, description=str(number)), "Describe")
        passed.append(weakref.ref(app.scene))
    app.document.end_gesture()
    app.settle()
    gc.collect()
    assert [scene() for scene in passed[1:-1]] == [None] * 3


def test_undo_and_redo_restore_the_scene_and_the_posture(app):
    scene, posture = app.scene, app.session.display.shown.posture
    app.drag_arrow(0, -0.2, steps=4)
    dragged = app.scene
    app.key(Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    app.settle()
    assert app.scene == scene and app.session.display.shown.posture == pytest.approx(
        posture, abs=1e-3
    )
    app.command("Redo")
    app.settle()
    assert app.scene == dragged and "Solved" in app.banner


@pytest.mark.parametrize(("kind", "axis"), [("free", 0), ("plane", 1)])
def test_the_grabbed_point_stays_under_the_cursor(app, kind, axis):
    start = app.handle(kind, axis).pixels[:4].mean(axis=0)
    app.drag(start, start + np.array([-40, -30]), steps=3)
    assert_allclose(
        app.handle(kind, axis).pixels[:4].mean(axis=0), start + np.array([-40, -30]), atol=2.5
    )


def test_a_ring_turns_by_the_angle_swept_and_snaps(app):
    centre = np.array(app.scene.targets[0].position)
    for snap, swept, wanted in ((False, 0.4, 0.4), (True, 0.3, np.radians(15))):
        app.session.look.set("snap", snap)
        start, before = app.handle("ring", 2).pixels[20], app.scene.targets[0].quat_xyzw
        grabbed = app.view.camera.ray(start).on_plane(centre, np.eye(3)[2]) - centre
        app.drag(
            start, app.pixel(centre + 2 * Rotation.from_euler("z", swept).apply(grabbed)), steps=3
        )
        turn = Rotation.from_quat(app.scene.targets[0].quat_xyzw) * Rotation.from_quat(before).inv()
        assert_allclose(turn.as_rotvec(), (0, 0, wanted), atol=1e-9 if snap else 0.04)
    assert_allclose(app.tool_pose(), app.scene.targets[0].pose, atol=1e-6)


def test_local_axes_and_snapping(app):
    app.session.look.set("local_axes", True)
    app.session.look.set("snap", True)
    app.drag_arrow(2, 0.052, steps=2)  # the tool points down
    assert app.scene.targets[0].position == pytest.approx((0.64, -0.16, 0.1))


def test_out_of_reach_the_arm_stretches_and_the_verdict_is_a_proof(app):
    app.drag_arrow(0, 0.7, steps=6, each=lambda: until(lambda: not app.session.solving.is_solving))
    assert "Out of reach by at least" in app.banner and "(proved)" in app.banner
    assert app.tool_pose()[0, 3] > 0.9
    assert "red plane" in " ".join(
        label.text() for label in app.panel("proof").findChildren(type(app.window.banners.hint))
    )


@pytest.mark.parametrize("method", ["auto", "sdp"])
def test_after_a_jump_out_of_reach_the_posture_shown_is_nearly_the_closest(app, method):
    target = replace(app.scene.targets[0], position=(-0.9, 0.6, 1.2))
    options = replace(app.scene.solver, method=method)
    app.document.edit(replace(app.scene, targets=(target,), solver=options), "Jump")
    app.settle()
    best = ikspark.solve(replace(app.scene, closest=True), method="auto")
    assert app.session.solving.result.proof and app.session.solving.result.cost <= 1.5 * best.cost


def test_each_of_several_targets_has_its_gizmo(app):
    app.open("baxter_two_targets")
    first, start = (
        app.scene.targets[0],
        app.handle("free", selection=Selection("target", 1)).pixels[0],
    )
    app.drag(start, start + np.array([-12, 10]), steps=2)
    assert app.scene.targets[0] == first and app.document.selection == Selection("target", 1)
    for index, target in enumerate(app.scene.targets):
        assert_allclose(app.tool_pose(index), target.pose, atol=1e-6)


def test_the_background_orbits_the_camera_and_edits_nothing(app, painted):
    camera = app.view.camera
    app.drag((60, 200), (160, 200), steps=2)
    assert (
        app.view.camera.azimuth == pytest.approx(camera.azimuth - 0.7)
        and not app.document.is_modified
    )
    app.key(Qt.Key.Key_4)
    app.settle()
    assert app.view.camera.axes[2, 2] > 0.999
    renderer, spot = app.view._renderer, (0.4, -0.2, 0.3)
    renderer.SetWorldPoint(*spot, 1)
    renderer.WorldToDisplay()
    x, y, _ = np.divide(renderer.GetDisplayPoint(), app.view.devicePixelRatioF())
    assert_allclose(
        app.pixel(spot), (x, app.view.height() - y), atol=1, err_msg="VTK and the gizmo disagree"
    )


def test_fields_take_a_decimal_comma_and_other_units(app):
    panel = app.panel("properties")
    app.type_into(panel.form.fields["Position x, y, z"][0], "0,55")
    assert (
        app.scene.targets[0].position == (0.55, -0.16, 0.15)
        and app.session.solving.run_name == "Edit"
    )
    app.session.look.set("millimetres", True)
    app.settle()
    app.type_into(panel.form.fields["Position x, y, z"][1], "-40")
    app.type_into(panel.form.fields["Roll, pitch, yaw"][1], "20")
    assert (
        app.scene.targets[0].position == (0.55, -0.04, 0.15) and app.document.history.count() == 3
    )
    assert Rotation.from_quat(app.scene.targets[0].quat_xyzw).as_euler("xyz", degrees=True)[
        1
    ] == pytest.approx(20)
    assert_allclose(app.tool_pose(), app.scene.targets[0].pose, atol=1e-6)


def test_sliders_pose_by_hand_and_the_target_can_be_put_there(app):
    panel = app.panel("joints")
    row = panel.form.fields["right_j0"]
    handle = np.array(
        [7 + (row.slider.width() - 14) * row.slider.value() / 1000, row.slider.height() / 2]
    )
    QTest.mousePress(row.slider, LEFT, NO_KEY, point(handle))
    for shift in (10, 20, 30):
        QTest.mouseMove(row.slider, point(handle + np.array([shift, 0])))
    QTest.mouseRelease(row.slider, LEFT, NO_KEY, point(handle + np.array([30, 0])))
    app.settle()
    posed = app.session.display.shown.posture
    assert (
        "Posed by hand" in app.banner
        and app.session.solving.result is None
        and app.document.history.count() == 1
    )
    app.press(panel.form.fields["Put the target here"])
    assert "Solved" in app.banner and app.session.display.shown.posture == pytest.approx(
        posed, abs=1e-3
    )
    app.press(row.lock)
    app.drag_arrow(2, 0.05, steps=2)
    assert app.session.display.shown.posture["right_j0"] == app.scene.locked["right_j0"]


def test_step_shows_the_relaxed_robot_and_the_timeline_drives_the_plots(app):
    app.command("Step")
    app.settle()
    assert (
        app.timeline.position == 0
        and app.session.display.shown.relaxed
        and "Iteration 0" in app.banner
    )
    assert np.linalg.det(app.session.display.shown.poses["right_l3"][:3, :3]) < 0.5
    app.command("Step")
    scrubber = app.window.timeline_bar.scrubber
    assert app.timeline.position == 1
    QTest.mouseClick(scrubber, LEFT, NO_KEY, point((scrubber.x_of(3), 15)))
    drawn = list(app.panel("largest").drawn.values())
    assert_allclose(
        np.transpose(drawn), [[b.eigenvalues[0] for b in f.blocks] for f in app.timeline.frames[:4]]
    )
    app.key(Qt.Key.Key_End)
    assert not app.session.display.shown.relaxed and "Solved" in app.banner


def test_solve_plays_every_iterate_in_turn(app):
    app.open("planar2")
    seen = []
    connection = app.timeline.moved.connect(lambda: seen.append(app.timeline.position))
    app.key(Qt.Key.Key_Return)
    app.settle()
    app.timeline.moved.disconnect(connection)
    assert list(dict.fromkeys(seen)) == list(range(app.timeline.end + 1))


def test_stop_leaves_the_verdict_undecided(app):
    app.session.open(ikspark.load_scene("sawyer_blocked"), solve=False)
    hard = replace(app.scene.solver, restarts=10_000, time_limit=1000, branching=False)
    app.document.edit(replace(app.scene, solver=hard), "Make it endless")
    app.session.solving.solve(show="end")
    until(lambda: len(app.timeline.frames) > 3)
    app.key(Qt.Key.Key_Escape)
    app.settle()
    assert "Undecided: stopped" in app.banner
