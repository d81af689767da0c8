from dataclasses import replace

import numpy as np
import pytest
from driver import point
from numpy.testing import assert_allclose
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QInputDialog
from robots import clearance

from ikspark.checking.posture import check_posture
from ikspark.editing.edits import Selection
from ikspark.geometry.contact_rules import spheres_of
from ikspark_gui.widgets.allowed_contacts import ExemptPairsDialog

pytestmark = pytest.mark.usefixtures("unpainted")


def draw_cuboid(app, tool, first, second, height):
    ground = app.view.robot.ground
    if app.view.camera.flat:  # where a solid is given no height by hand
        app.command("Perspective view")
        app.view.look_from(app.view.camera.placed(app.scene.camera))
    app.command(tool)
    app.drag(app.pixel((*first, ground)), app.pixel((*second, ground)), steps=2)
    app.click(app.pixel((*second, ground + height)))
    app.settle()


def spot_on(app, link, local):
    return (app.session.display.shown.poses[link] @ (*local, 1))[:3]


def test_a_drawn_cuboid_and_an_attached_sphere_change_the_solution_and_both_undo(app):
    app.open("planar2")
    original, first = app.scene, app.session.display.shown.posture
    elbow = spot_on(app, "forearm", (0, 0, 0))[:2]
    draw_cuboid(app, "Box", elbow - 0.08, elbow + 0.08, 0.2)
    (box,) = app.scene.obstacles
    assert_allclose(box.size, (0.16, 0.16, 0.2), atol=0.012)
    flipped = app.session.display.shown.posture
    assert "Solved" in app.banner and flipped["elbow"] == pytest.approx(-first["elbow"], abs=1e-3)
    assert (
        clearance(app.scene, spheres_of(app.scene), flipped) > 0
        and app.window.docks["delta"].isVisible()
    )

    app.command("Collision sphere")
    app.click(app.pixel(spot_on(app, "forearm", (0.16, 0, 0.016))))
    app.settle()
    sphere = app.scene.spheres[-1]
    assert sphere.link == "forearm" and sphere.center == pytest.approx((0.16, 0, 0.016), abs=0.005)
    centre, grip = app.handle("free").pixels[0], app.handle("radius").pixels[0]
    app.drag(grip, centre + (grip - centre) * 0.6 / sphere.radius, steps=3)
    assert app.scene.spheres[-1].radius == pytest.approx(0.6, abs=0.05)
    assert app.session.solving.result.proof.kind == "blocked" and app.view.spheres.colliding[-1]

    for _ in range(2):
        app.command("Undo")
    app.settle()
    assert app.scene.spheres is None and app.session.display.shown.posture == pytest.approx(
        flipped, abs=1e-3
    )
    app.command("Undo")
    app.settle()
    assert app.scene == original and app.session.display.shown.posture == pytest.approx(
        first, abs=1e-3
    )


def test_a_cuboid_is_selected_resized_duplicated_renamed_hidden_and_deleted(app):
    draw_cuboid(app, "Box", (0.1, -0.65), (0.4, -0.45), 0.2)
    app.click((30, 120))
    (box,) = app.scene.obstacles
    app.click(app.pixel(box.center))
    assert app.document.selection == Selection("obstacle")
    face = np.array(box.center) + np.array([box.size[0] / 2, 0, 0])
    app.drag(app.pixel(face), app.pixel(face + np.array([0.1, 0, 0])), steps=2)
    (wider,) = app.scene.obstacles
    assert wider.size[0] == pytest.approx(box.size[0] + 0.1, abs=0.006)
    assert wider.center[0] - wider.size[0] / 2 == pytest.approx(box.center[0] - box.size[0] / 2)
    app.command("Duplicate")
    app.type_into(app.panel("properties").form.fields["Name"], "<b>x</b>")
    entry = app.panel("scene").entries[Selection("obstacle", 1)]
    assert entry.text(0) == "<b>x</b>"
    entry.setCheckState(0, Qt.CheckState.Unchecked)
    assert app.scene.obstacles[1].hidden and not app.session.solving.is_solving
    app.key(Qt.Key.Key_Delete)
    assert app.scene.obstacles == (wider,) and app.document.history.count() == 6


def test_the_arm_gives_way_to_a_dragged_obstacle(app):
    elbow = spot_on(app, "right_l3", (0, 0, -0.1))
    draw_cuboid(app, "Box", (0.5, -0.6), (0.62, -0.48), 0.12)
    above = replace(app.scene.obstacles[0], center=elbow + np.array([0, 0, 0.2]))
    app.document.edit(replace(app.scene, obstacles=[above]), "Lift it")
    app.settle()
    before = app.session.display.shown.posture
    app.drag_arrow(2, -0.14, steps=5)
    assert not check_posture(app.scene, before).solves(1e-6)
    assert "Solved" in app.banner
    assert check_posture(app.scene, app.session.display.shown.posture).solves(1e-6)


def test_a_drawn_region_confines_the_spheres(app):
    app.open("planar2")
    draw_cuboid(app, "Region", (-0.1, -0.1), (0.2, 0.2), 0.2)
    assert app.scene.uses_shapes
    app.answer("Collide as spheres", app.window.banners.notices[-1][1])
    app.panel("proof")
    assert len(app.scene.regions) == 1 and app.session.solving.result.proof.kind == "blocked"


def test_hovering_a_delta_cell_lights_up_its_sphere_and_region(app, painted):
    app.open("sawyer_workcell")
    heat_map, before = app.panel("delta"), app.view.grab().toImage()
    QTest.mouseMove(heat_map, point((1, 1)))
    QTest.mouseMove(heat_map, heat_map.cell(6, 1).center().toPoint())
    app.settle()
    assert app.session.display.hover == (6, 1) and app.view.grab().toImage() != before
    app.timeline.seek(0)
    app.settle()
    assert app.view.spheres.are_banded


def test_a_loop_is_made_by_picking_two_links(app):
    app.open("baxter_two_targets")
    app.command("Loop")
    for side in ("right", "left"):
        app.click(app.pixel(spot_on(app, f"{side}_wrist", (0, 0, 0.06))))
    app.settle()
    (loop,) = app.scene.closures
    assert (loop.link, loop.to_link) == ("right_wrist", "left_wrist") and "Solved" in app.banner


def test_a_contact_is_made_by_picking_a_link_and_a_face(app):
    app.open("planar2")
    draw_cuboid(app, "Box", (0.0, 0.6), (0.5, 0.75), 0.25)
    app.document.select(Selection("target"))
    app.command("Delete")
    app.command("Contact")
    app.click(app.pixel(spot_on(app, "tip", (0, 0, 0.02))))
    app.click(app.pixel((0.25, 0.6, 0.05)))
    app.settle()
    assert app.scene.contacts[0].face == "-y" and "Solved" in app.banner
    assert spot_on(app, "tip", (0, 0, 0))[1] == pytest.approx(0.6 - 0.033, abs=0.01)


def test_waypoints_make_a_motion_that_plays_on_the_timeline(app):
    start = app.tool_pose()[:3, 3]
    app.command("Waypoint")
    app.settle()
    app.drag_arrow(2, 0.25, steps=3)
    assert "through 1 waypoint" in app.banner and app.timeline.is_motion and app.timeline.end >= 4
    app.timeline.seek(0)
    assert_allclose(app.tool_pose()[:3, 3], start, atol=1e-5)
    assert not app.session.display.shown.relaxed
    app.press(app.panel("properties").form.fields["Free the start"])
    assert app.scene.start is None and len(app.session.solving.result.motion) == 2


def test_distinct_postures_can_be_flipped_through_kept_reordered_and_recalled(app):
    app.open("planar2")
    app.type_into(app.panel("solver").form.fields["Postures"], "2")
    elbows = []
    for _ in range(2):
        elbows.append(app.session.display.shown.posture["elbow"])
        app.command("Keep the posture")
        app.key(Qt.Key.Key_N)
    assert (
        elbows[0] == pytest.approx(-elbows[1])
        and [kept.status for kept in app.scene.postures] == ["solved"] * 2
    )
    panel = app.panel("kept")
    panel.list.setCurrentRow(1)
    app.press(panel.tools["arrow-up"])
    panel.list.item(0).setText("=over")
    app.press(panel.recall)
    assert [kept.name for kept in app.scene.postures] == ["=over", "posture 1"]
    assert app.session.display.shown.posture["elbow"] == pytest.approx(elbows[1], abs=1e-4)


def test_fitting_spheres_editing_exempt_pairs_and_adding_clutter(app):
    app.command("High density")
    app.settle()
    assert len(app.scene.spheres) == 22 and "22 spheres cover" in app.notices
    app.command("Allowed self-collisions…")
    dialog = app.dialog(ExemptPairsDialog)
    next(
        iter(dialog.list.findItems("right_l0 and right_l6", Qt.MatchFlag.MatchExactly))
    ).setCheckState(Qt.CheckState.Checked)
    app.answer("OK", dialog)
    assert {("right_l0", "right_l6"), ("right_l0", "right_l1")} <= set(app.scene.exempt_pairs)
    app.command("Random clutter…")
    app.answer("OK", app.dialog(QInputDialog))
    assert len(app.scene.obstacles) == 22 and "Solved" in app.banner


def test_every_kind_of_thing_has_a_form(app):
    for example, kinds in (
        ("shadow_hand", ["contact", "robot"]),
        ("sawyer_clutter", ["sphere"]),
        ("baxter", ["closure"]),
        ("sawyer_mug_motion", ["waypoint"]),
    ):
        app.open(example)
        assert app.panel("joints").form.fields.keys() >= app.scene.robot.movable.keys()
        for kind in kinds:
            app.document.select(Selection(kind))
            assert app.document.selection.kind == kind
            assert app.panel("properties").form.fields
