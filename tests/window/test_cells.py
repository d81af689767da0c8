"""Real shapes, real cells and proofs in the window."""

import math
from dataclasses import replace

import pytest
import trimesh
from driver import LEFT, NO_KEY, pause, point, until
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel
from robots import planar

import ikspark
from ikspark.checking.posture import check_posture
from ikspark.editing import edits
from ikspark.model.transforms import apply
from ikspark_gui.actions import scene_commands

pytestmark = pytest.mark.usefixtures("unpainted")


def solid(app):
    return edits.solid(app.scene, app.document.selection)


def test_a_cylinder_is_drawn_resized_typed_and_undone(app):
    app.command("Cylinder")
    app.drag(app.pixel((0.3, -0.5, 0)), app.pixel((0.38, -0.5, 0)))
    app.click(app.pixel((0.38, -0.5, 0.3)))
    app.settle()
    assert (solid(app).radius, solid(app).length) == pytest.approx((0.08, 0.3), abs=0.015)
    top = app.handle("face", 2)
    app.drag(top.pixels[0], app.pixel((0.3, -0.5, 0.4)))
    assert solid(app).length == pytest.approx(0.4, abs=0.02)
    app.type_into(app.panel("properties").form.fields["Radius"], "0.05")
    assert solid(app).radius == 0.05
    app.document.select(edits.Selection("target"))
    app.click(app.pixel(app.scene.obstacles[0].center))
    assert app.document.selection == edits.Selection("obstacle", 0)
    for _ in range(3):
        app.command("Undo")
    assert app.scene.obstacles == ()


def test_a_ball_is_drawn_and_picked_up(app):
    app.command("Sphere obstacle")
    app.drag(app.pixel((0.3, -0.5, 0)), app.pixel((0.36, -0.5, 0)))
    assert solid(app).radius == pytest.approx(0.06, abs=0.01)
    center = solid(app).center
    app.press(app.panel("properties").form.fields["Pick it up"])
    (held,) = app.scene.attached
    poses = app.scene.robot.link_poses(app.document.posture)
    assert apply(poses[held.link], held.solid.center) == pytest.approx(center, abs=1e-5)
    assert app.scene.obstacles == ()


def test_a_held_thing_is_dragged_in_the_world_and_kept_in_its_links_frame(app):
    app.command("Held cylinder")
    app.settle()
    before = app.handle("free").subject.pose[:3, 3]
    app.drag_arrow(0, 0.1)
    assert app.handle("free").subject.pose[:3, 3] - before == pytest.approx((0.1, 0, 0), abs=0.01)
    app.command("Undo")
    app.command("Undo")
    assert app.scene.attached == ()


def test_a_mesh_in_millimetres_is_added_at_its_size(app, tmp_path):
    trimesh.creation.annulus(300, 340, 50).export(tmp_path / "ring.stl")
    app.command("Mesh…")
    app.choose_file(tmp_path / "ring.stl")
    assert solid(app).scale == (0.001,) * 3 and "millimetres" in app.notices
    assert app.session.solving.result.status == "solved"


def test_a_margin_and_a_tolerance_are_typed(app):
    app.type_into(app.panel("properties").form.fields["May miss by"], "0.02")
    app.document.select(edits.Selection("robot"))
    app.type_into(app.panel("properties").form.fields["Margin"], "0.01")
    assert (app.scene.margin, app.scene.targets[0].tolerance.position) == (0.01, 0.02)


def test_links_in_contact_are_marked_on_a_posture_set_by_hand(app):
    app.open("sawyer_shelf")
    assert app.view.robot.touching == ()
    turned = app.document.posture | {"right_j0": app.document.posture["right_j0"] + 0.45}
    app.document.edit(app.scene, "Pose", posture=turned)
    app.settle()
    assert app.view.robot.touching


def test_every_frame_of_a_drag_into_a_shelf_speaks_of_its_own_target(app, painted):
    app.open("sawyer_shelf")
    frames = []

    def record():
        if app.document.gesture is not None:
            frames.append(
                (
                    app.scene,
                    app.session.solving.verdict,
                    app.session.display.shown.posture,
                    app.banner,
                )
            )

    def wait_for_the_frame():
        for _ in range(2):
            pause(80)
            until(lambda: not app.session.solving.is_solving)

    connection = app.session.display.framing.connect(record)
    app.drag_arrow(2, -0.14, steps=7, each=wait_for_the_frame)
    app.session.display.framing.disconnect(connection)
    for scene, verdict, posture, _ in frames:
        if verdict and verdict.status == "solved":
            assert check_posture(scene, posture).solves(1e-6)
    kinds = {
        verdict and ("proved" if verdict.proof else verdict.status) for _, verdict, *_ in frames
    }
    assert {"solved", "proved"} <= kinds and "Blocked (proved)" in app.banner


def test_a_banner_does_not_keep_an_earlier_targets_verdict(app):
    start = app.handle("free").pixels[0]
    QTest.mousePress(app.view.overlay, LEFT, NO_KEY, point(start))
    QTest.mouseMove(app.view.overlay, point(start + 15))
    app.view.flush()
    assert "Checking" in app.banner
    until(lambda: not app.session.solving.is_solving)
    QTest.mouseRelease(app.view.overlay, LEFT, NO_KEY, point(start + 15))
    app.settle()
    assert "Solved" in app.banner


def test_a_proof_stays_up_while_the_closest_posture_is_sought_after_release(app):
    app.document.edit(replace(app.scene, closest=True), "Closest")
    app.settle()
    app.drag_arrow(0, 0.9, steps=2, release=False, each=lambda: pause(80))
    until(lambda: "(proved)" in app.banner and not app.session.solving.is_solving)
    QTest.mouseRelease(app.view.overlay, LEFT, NO_KEY, point(app.handle("arrow").pixels[1]))
    assert app.session.solving.is_solving and app.session.solving.verdict.proof
    app.settle()
    assert app.session.solving.result.status == "closest"


def test_a_proofs_cases_are_walked_and_a_remedy_is_applied_and_undone(app):
    blocked = ikspark.load_scene("sawyer_blocked")
    app.session.open(replace(blocked, solver=replace(blocked.solver, time_limit=120, restarts=0)))
    before, panel = app.scene, app.panel("proof")
    panel.setCurrentWidget(panel.cases)
    app.settle()
    tree = panel.cases.tree
    row = tree.visualItemRect(tree.topLevelItem(0).child(0))
    QTest.mouseClick(tree.viewport(), LEFT, NO_KEY, row.topLeft() + point((30, 5)))
    assert app.session.proof.case.side.box and "right jamb" in app.session.proof.case.title
    app.window.docks["proof"].close()
    assert app.session.proof.case is None
    app.panel("proof").setCurrentWidget(panel.remedies)
    app.settle()
    assert app.session.proof.remedy is app.session.proof.explanation.remedies[0]
    app.press(panel.remedies.form.fields["Apply 1"])
    assert app.session.solving.result.status == "solved" and app.scene != before
    app.command("Undo")
    app.settle()
    assert app.scene == before and app.session.solving.result.proof


def test_a_widened_limit_is_saved_and_can_be_restored(app, tmp_path):
    app.session.open(planar(0.9 * math.cos(2.9), 0.9 * math.sin(2.9)))
    app.settle()
    scene_commands.apply_remedy(
        app.session, next(r for r in app.session.proof.explanation.remedies if r.limits)
    )
    app.settle()
    app.window.saver.save_to(tmp_path / "wide.json")
    assert ikspark.solve(ikspark.load_scene(tmp_path / "wide.json")).status == "solved"
    app.document.select(edits.Selection("robot"))
    app.press(app.panel("properties").form.fields["Restore the limits"])
    assert app.session.solving.result.proof


def test_panels_catch_up_while_the_mouse_is_held_still(app):
    why = app.panel("proof").why
    app.panel("proof").setCurrentWidget(why)
    app.drag_arrow(0, 0.9, release=False, each=lambda: pause(10))
    until(lambda: any("Out of reach" in label.text() for label in why.findChildren(QLabel)))
    QTest.mouseRelease(app.view.overlay, LEFT, NO_KEY)
