"""Telling a good posture from a bad one, and seeing what collides, with the mouse."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from driver import pause, until
from numpy.testing import assert_allclose
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QSlider, QToolButton

from ikspark import Cuboid, Scene, Sphere, Target, load_robot
from ikspark.checking.approach import nearest_approach
from ikspark.editing.edits import Selection
from ikspark.model.items import Frame
from ikspark.model.transforms import apply
from ikspark_gui.viewport.robot_meshes import meshes_of


def press_tool(app, label):
    app.session.look.set("live", False)  # the toolbar for a cell
    buttons = app.window.toolbar.findChildren(QToolButton)
    app.press(next(button for button in buttons if button.text() == label))


def posed(scene, posture):
    """The scene whose target is where that posture has the tool."""
    posture, target = scene.robot.complete(posture), scene.targets[0]
    tool = Frame.of(scene.robot.link_poses(posture)[target.link] @ target.offset.pose)
    target = replace(target, position=tool.position, quat_xyzw=tool.quat_xyzw)
    return replace(scene, targets=(target,), shown=posture)


def distance_to_box(point, box):
    local = (point - box.center) @ box.pose[:3, :3]
    return np.linalg.norm(np.maximum(np.abs(local) - np.array(box.size) / 2, 0))


@pytest.fixture(autouse=True)
def plain_view(app):
    yield
    for name in ("clearance", "ellipsoid", "collision_shapes"):
        app.session.look.set(name, False)


def test_the_banner_tells_a_good_posture_from_a_bad_one(app):
    app.open("ur5_bin")
    app.drag_arrow(2, 0.01, steps=2)
    card, posture = app.window.banners.verdict, app.document.posture
    joints = app.scene.robot.movable
    margin, joint = min(
        (min(v - joints[j].lower, joints[j].upper - v), j) for j, v in posture.items()
    )
    degrees = re.search(r"([\d.]+)° from the limit of '(\w+)", app.banner)
    assert degrees[2] == joint and float(degrees[1]) == pytest.approx(math.degrees(margin), abs=1)
    assert re.search(r"\d [cm]m (clear of|between)", app.banner)
    assert " off" not in app.banner and "recovery" not in app.banner
    assert not card.warning.isVisible() and not card.details.isVisible()
    place = card.details_button.mapTo(app.window, QPoint())
    app.press(card.details_button)
    assert card.details.isVisible() and "anipulability" in card.details.text()
    assert card.details_button.mapTo(app.window, QPoint()) == place
    app.press(card.details_button)

    free = replace(app.scene, obstacles=(), attached=())
    app.session.open(posed(free, posture | {"elbow_joint": 0.01}))
    app.settle()
    assert "Solved" in app.banner and "singularity" in card.warning.text()
    assert card.warning.isVisible() and "limit" not in card.warning.text()
    pan = posture["shoulder_pan_joint"]
    narrow = free.robot.with_limits({"shoulder_pan_joint": (pan - 1, pan + 0.002)})
    app.session.open(posed(replace(free, robot=narrow), posture))
    app.settle()
    assert card.warning.text().startswith("At a joint limit") and "shoulder_pan_joint" in app.banner


def test_the_ellipsoid_holds_the_tools_velocities(app):
    press_tool(app, "Ellipsoid")
    (ellipsoid,) = app.view.quality.ellipsoids
    target, posture = app.scene.targets[0], app.document.posture

    def tool(joint, step):
        poses = app.scene.robot.link_poses(posture | {joint: posture[joint] + step})
        return apply(poses[target.link], target.offset.position)

    jacobian = np.column_stack([(tool(j, 1e-6) - tool(j, -1e-6)) / 2e-6 for j in posture])
    assert_allclose(ellipsoid.semi_axes @ ellipsoid.semi_axes.T, jacobian @ jacobian.T, atol=1e-6)
    assert any(tag.startswith("manipulability") for tag in app.view.tags)
    app.timeline.seek(0)
    app.settle()
    assert not app.view.quality.ellipsoids, "a relaxed robot has no Jacobian"


def test_what_collides_can_be_seen(app):
    app.open("ur5_bin")
    plain = app.view.grab().toImage()
    press_tool(app, "Shapes")
    assert app.view.robot.body is app.view.robot.shapes and app.view.grab().toImage() != plain
    assert app.view.pick_link(app.pixel((0, 0, 0.08))) is not None, "links can still be picked"
    press_tool(app, "Clearance")
    nearest, approach = app.view.quality.approaches[0], app.view.quality.approaches[-1]
    assert math.dist(*nearest.points) == pytest.approx(
        app.session.solving.result.clearance, abs=1e-4
    )
    wall = next(box for box in app.scene.obstacles if f"'{box.name}'" == approach.second)
    assert distance_to_box(approach.points[0], wall) == pytest.approx(approach.distance, abs=1e-4)
    assert any(tag.endswith(f"to {approach.second}") for tag in app.view.tags)

    press_tool(app, "Clearance")
    slider = app.panel("joints").findChildren(QSlider)[0]
    for _ in range(60):
        if app.view.robot.touching:
            break
        slider.setValue(slider.value() - max(1, (slider.maximum() - slider.minimum()) // 150))
        app.view.flush()
    (approach,) = app.view.quality.approaches
    wall = next(box for box in app.scene.obstacles if f"'{box.name}'" == approach.second)
    assert approach.collision in app.view.tags and wall.name in app.view.robot.touching
    assert distance_to_box(approach.points[0], wall) < 0.01


@pytest.mark.parametrize("kind", ["obstacles", "regions"])
def test_the_line_from_a_sphere_ends_on_the_nearest_face(kind):
    robot = load_robot("planar2")
    sphere = Sphere("forearm", (0.1, 0, 0), 0.05)
    centre = apply(robot.link_poses()["forearm"], sphere.center)
    box = Cuboid(tuple(np.add(centre, (0, 0.7 if kind == "obstacles" else -0.3, 0))), (1, 1, 1))
    scene = Scene(
        robot,
        (Target("forearm", (0, 0, 0)),),
        spheres=(sphere,),
        collision="spheres",
        **{kind: (box,)},
    )
    approach = nearest_approach(scene, robot.complete())
    assert_allclose(approach.points - centre, [(0, 0.05, 0), (0, 0.2, 0)], atol=1e-9)
    assert approach.distance == pytest.approx(0.15) and not approach.collision


@pytest.mark.parametrize(
    "visual", ["", '<visual><geometry><mesh filename="lost.stl"/></geometry></visual>']
)
def test_a_link_with_no_visual_is_drawn_by_its_collision_shape(tmp_path, visual):
    (tmp_path / "arm.urdf").write_text(f"""<robot name="arm">
        <link name="base"><visual><geometry><sphere radius="0.1"/></geometry></visual></link>
        <link name="hand">{visual}
          <collision><geometry><box size="0.1 0.2 0.3"/></geometry></collision></link>
        <joint name="wrist" type="continuous"><parent link="base"/><child link="hand"/></joint>
        </robot>""")
    pieces = meshes_of(load_robot(str(tmp_path / "arm.urdf"))).pieces
    (hand,) = [piece for piece in pieces if piece.link == "hand"]
    assert_allclose(np.ptp(hand.surface.points, axis=0), (0.1, 0.2, 0.3))


def test_only_the_obstacles_that_hide_the_robot_fade(app):
    near, far = Cuboid((1.2, 0, 0.4), (0.02, 1, 0.8)), Cuboid((-1.2, 0, 0.4), (0.02, 1, 0.8))
    floor = Cuboid((0, 0, -0.05), (3, 3, 0.1))
    app.document.edit(replace(app.scene, obstacles=(near, far, floor)), "Add")
    app.command("Front view")
    app.command("Frame everything")
    app.settle()
    assert app.view.solids.faded == {0}
    app.drag((30, 60), (30 + math.pi / 0.007, 60), steps=2)  # half a turn round the robot
    assert app.view.solids.faded == {1}


def test_delta_says_whose_spheres_they_are_and_agrees_with_the_view(app):
    app.open("sawyer_shelf")
    heat_map = app.panel("delta")
    assert "inner spheres: only guide the search" in heat_map.headings()[0]
    spheres = (Sphere("right_hand", (0, 0, 0.06), 0.03), Sphere("right_l6", (0, 0, 0.04), 0.03))
    region = Cuboid(app.scene.targets[0].position, (0.7, 0.7, 0.7))
    scene = replace(app.scene, spheres=spheres, regions=(region,), collision="shapes")
    app.document.edit(scene, "Add")
    app.settle()
    assert "Solved" in app.banner
    assert heat_map.headings() == ["Your 2 collision spheres: must lie in the drawn regions"]
    assert not heat_map.cell(1, 0).isEmpty() and heat_map.cell(2, 0).isEmpty()
    assert list(app.view.regions.volumes) == [0]


def test_after_an_edit_that_needs_no_search_the_plots_hold_a_whole_pass(app):
    largest = app.panel("largest")
    for margin in ("1mm", "2mm"):
        app.click_row(Selection("robot"))
        app.type_into(app.fields["Margin"], margin)
        assert app.timeline.live_pass.scene.margin == app.scene.margin
    shares = np.array(list(largest.drawn.values()))
    assert shares[:, 0].min() < 0.5 and shares[:, -1] == pytest.approx(1)
    assert "aimed at the posture on screen" in largest.caption


def test_a_long_solve_shows_its_latest_iterate(app):
    iterate = app.timeline.frames[0]
    app.timeline.begin(app.scene)
    app.timeline.append(iterate)
    pause(5)
    until(lambda: app.session.display.shown.poses is iterate.link_poses)
    assert app.session.display.shown.relaxed and "Solving" in app.banner


def test_the_plumb_line_ends_on_what_is_below_the_target(app):
    app.menu("Add", "Table")
    top, solids = app.scene.obstacles[0], app.view.solids
    x, y, height = *top.center[:2], top.center[2] + top.size[2] / 2
    solids.faded.clear()
    for z in (1, height):
        foot, has_landed = solids.plumb_line(app.view.camera, np.array([x, y, z]), 0)
        assert has_landed and foot == pytest.approx((x, y, height))
    behind = np.array([x - top.size[0] / 2 - 0.05, y, 1])
    end, has_landed = solids.plumb_line(app.view.camera, behind, 0)
    assert not has_landed and 0 < end[2] < height, "or it would seem to land on the table"


SOFT = """<robot name="soft"><link name="base"/><link name="arm"/><link name="tool0"/>
<joint name="turn" type="revolute"><parent link="base"/><child link="arm"/><axis xyz="0 0 1"/>
<limit lower="-3" upper="3" effort="1" velocity="1"/>
<safety_controller soft_lower_limit="-1" soft_upper_limit="1" k_velocity="1"/></joint>
<joint name="mount" type="fixed"><parent link="arm"/><child link="tool0"/><origin xyz="1 0 0"/>
</joint></robot>"""


def test_the_banner_has_buttons_in_place_of_file_keys_and_the_cost_is_a_detail(app, write):
    robot = load_robot(write("soft.urdf", SOFT)).with_soft_limits(False)
    app.session.open(Scene(robot, [Target("tool0", (0, 1, 0))], closest=True))
    app.settle()
    assert "passes the soft limits" in app.banner and "soft_limits" not in app.banner
    app.press(app.offers["Use the soft limits"])
    assert "closest posture found" in app.banner and "cost" not in app.banner
    assert "cost 0.3" in app.window.banners.verdict.details.text()


def test_the_line_to_what_a_held_box_rests_on_has_no_length(app):
    app.window.opener.open_robot("ur5")
    app.settle()
    slab = Cuboid((0.7, 0, 0.08), (0.6, 1.2, 0.04), name="slab")
    part = Cuboid((0.5, -0.3, 0.13), (0.1, 0.05, 0.06), name="part")
    app.document.edit(replace(app.scene, obstacles=(slab, part)), "Add", Selection("obstacle", 1))
    app.settle()
    app.press(app.fields["Pick it up"])
    approach = nearest_approach(app.scene, app.document.posture)
    assert approach.first == "'part'"
    assert all(distance_to_box(end, box) < 1e-5 for end in approach.points for box in (slab, part))
