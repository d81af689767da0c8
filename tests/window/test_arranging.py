"""Groups, furniture and resting, without a window."""

import math
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

import ikspark
from ikspark.checking.posture import check_posture
from ikspark.editing import groups, holding, names, resting
from ikspark.editing.arranging import ROBOT, Body
from ikspark.editing.edits import Selection
from ikspark.editing.first_scene import first_scene
from ikspark.editing.furniture import FURNITURE, furnished
from ikspark.model.obstacles import Ball, Cuboid, Cylinder, Mesh
from ikspark.model.transforms import pose_matrix

FIRST = Selection("obstacle")


def empty(robot="bundled:ur5"):
    return first_scene(ikspark.load_robot(robot))


def cell(*kinds):
    scene = empty()
    for kind in kinds:
        scene, group = furnished(scene, scene.start, kind)
    return scene, group


def body(scene, *things):
    return Body(scene, scene.start, things)


@pytest.mark.parametrize("robot", ["bundled:ur5", "sawyer", "baxter"])
def test_furniture_is_put_clear_of_the_robot_and_a_bin_on_the_table(robot):
    scene = empty(robot)
    for kind in FURNITURE:
        scene, _ = furnished(scene, scene.start, kind)
    assert check_posture(scene, scene.start).solves(1e-6)
    top, floor = (
        next(b for b in scene.obstacles if b.name == n) for n in ("table top", "bin floor")
    )
    assert floor.center[2] - floor.size[2] / 2 == pytest.approx(top.center[2] + top.size[2] / 2)


@given(
    st.sampled_from(list(FURNITURE)),
    st.tuples(*[st.floats(0.25, 3)] * 3),
    st.tuples(*[st.floats(-2, 2)] * 3),
)
def test_turned_furniture_is_resized_as_a_whole_with_its_thicknesses_kept(kind, size, rotvec):
    scene, group = cell(kind)
    scene = body(scene, group).moved(pose_matrix(rotation=Rotation.from_rotvec(rotvec).as_matrix()))
    before = body(scene, group)
    after = body(before.resized(size, (0.5, 0.5, 0)), group)
    assert_allclose(after.size, size, atol=1e-8)
    assert_allclose(after.underside, before.underside, atol=1e-8)
    thicknesses = [[min(box.size) for box in each.scene.obstacles] for each in (before, after)]
    assert_allclose(*thicknesses, atol=1e-8)
    back = after.resized(before.size, (0.5, 0.5, 0))
    for again, box in zip(back.obstacles, scene.obstacles, strict=True):
        assert_allclose([again.center, again.size], [box.center, box.size], atol=1e-7)


def dropped_height(thing, *supports):
    scene = replace(empty(), obstacles=(thing, *supports))
    return resting.dropped(body(scene, FIRST)).obstacles[0].center[2]


def test_things_of_every_shape_come_to_rest_where_geometry_says():
    slab, lying = (
        Cuboid((0, 0, 0.25), (1, 1, 0.1)),
        tuple(Rotation.from_euler("y", 90, True).as_quat()),
    )
    cube = Cuboid((0, 0, 2), (0.1, 0.1, 0.1))
    assert dropped_height(cube) == pytest.approx(0.05, abs=1e-12)
    assert dropped_height(cube, slab) == pytest.approx(0.35, abs=1e-12)
    assert dropped_height(replace(cube, center=(0, 0, 0.31)), slab) == pytest.approx(0.35)
    assert dropped_height(replace(cube, center=(0, 0, 0.1)), slab) == pytest.approx(0.05)
    assert dropped_height(replace(cube, center=(0.55, 0, 2)), slab) == pytest.approx(0.05)
    on_edge = replace(cube, quat_xyzw=tuple(Rotation.from_euler("x", 45, True).as_quat()))
    assert dropped_height(on_edge, slab) == pytest.approx(0.3 + 0.05 * math.sqrt(2))
    height = dropped_height(Ball((0.1, 0, 2), 0.1), Ball((0, 0, 0.5), 0.1))
    assert height == pytest.approx(0.5 + math.sqrt(0.03), abs=1e-5)
    walls = [Cuboid((x, 0, 0.1), (0.01, 0.5, 0.2)) for x in (-0.2, 0.2)]
    assert dropped_height(Cylinder((0, 0, 2), 0.02, 1, lying), *walls) == pytest.approx(0.22)
    ring = trimesh.creation.annulus(0.06, 0.2, 0.1, sections=64)
    washer = Mesh((0, 0, 0.5), vertices=ring.vertices, faces=ring.faces)
    assert dropped_height(Ball((0, 0, 2), 0.05), washer) == pytest.approx(0.05)
    assert dropped_height(Ball((0, 0, 2), 0.1), washer) == pytest.approx(0.63, abs=2e-4)


def test_the_robot_is_mounted_on_a_ceiling_a_wall_and_the_floor_again():
    room = Cuboid((0, 0, 2.05), (4, 4, 0.1)), Cuboid((-1.05, 0, 1), (0.1, 4, 2))
    scene = replace(empty(), obstacles=room)
    hung = resting.mounted(scene, scene.start, "ceiling")
    assert_allclose(hung.base.position, (0, 0, 2), atol=1e-9)
    walled = resting.mounted(scene, scene.start, "wall")
    assert_allclose([walled.base.pose[0, 2], walled.base.position[0]], (1, -1), atol=1e-9)
    assert_allclose(resting.mounted(hung, scene.start, "floor").base.pose, np.eye(4), atol=1e-9)
    assert resting.dropped(body(hung, ROBOT)).base == hung.base


def test_groups_nest_and_are_saved_with_their_locks(tmp_path):
    scene, _ = cell("table", "bin")
    both = groups.children(scene, "")
    nested, (outer,) = groups.grouped(scene, both)
    nested, outer = names.renamed(nested, outer, "my/cell")
    nested = groups.marked(nested, [outer], locked=True)
    ikspark.save_scene(nested, tmp_path / "cell.json")
    again = ikspark.load_scene(tmp_path / "cell.json")
    assert again == nested and {b.group for b in again.obstacles} == {
        "my-cell/table",
        "my-cell/bin",
    }
    freed, selections = groups.ungrouped(groups.marked(again, [outer], locked=False), [outer])
    assert freed == scene and list(selections) == both


def test_an_allowed_contact_follows_its_thing_and_spreads_to_no_other():
    scene, bin_ = cell("bin")
    scene = scene.allowing(("wrist_3_link", "bin floor"))
    scene, tray = names.renamed(scene, bin_, "tray")
    assert scene.allowed_contacts == (("wrist_3_link", "tray floor"),)
    scene, (copy,) = groups.duplicated(scene, [tray])
    scene, _ = names.renamed(scene, Selection("obstacle", 9), "tray floor")
    assert copy.group == "tray 2" and len({box.name for box in scene.obstacles}) == 10
    assert groups.deleted(scene, [tray]).allowed_contacts == ()


def test_a_bin_is_carried_whole_and_a_wall_taken_from_it_leaves_the_group():
    scene, group = cell("bin")
    hand = scene.robot.link_poses(scene.start)["tool0"]
    walls = body(scene, group).solids
    carrying, held = holding.picked_up(scene, walls, "tool0", hand)
    again, _ = holding.put_down(carrying, scene.start, held)
    for box, before in zip(again.obstacles, scene.obstacles, strict=True):
        assert (box.name, box.group) == (before.name, "bin")
        assert_allclose(box.pose, before.pose, atol=1e-9)
    broken, _ = holding.picked_up(scene, walls[1:2], "tool0", hand)
    assert broken.attached[0].solid.group == ""
