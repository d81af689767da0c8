"""A tool is part of the robot, and its centre point is what the targets aim."""

import json
from dataclasses import replace

import numpy as np
import pytest
import trimesh
import yaml
from numpy.testing import assert_allclose
from robots import from_text

import ikspark
from ikspark import Cuboid, Cylinder, Frame, Mesh, Scene, Target
from ikspark.editing import edits, tools
from ikspark.editing.edits import Selection
from ikspark.formats.exchange.curobo import spheres_yaml

TOOL = Selection("attached", 0)
ROD = Cylinder((0, 0, 0.075), 0.01, 0.15, name="rod")


@pytest.fixture(scope="module")
def scene():
    bare = Scene(ikspark.load_robot("ur5"), [Target("tool0", (0.5, 0.1, 0.2), (1, 0, 0, 0))])
    return tools.fitted(bare, "tool0", ROD)


def test_the_tip_goes_to_the_target_and_the_tool_collides(scene):
    flange = scene.robot.link_poses(ikspark.solve(scene).joints)["tool0"]
    assert_allclose(flange[:3, 3], (0.5, 0.1, 0.35), atol=1e-3)
    collar = Cuboid((0.5, 0.1, 0.25), (0.05, 0.05, 0.01), name="collar")
    assert ("rod", "collar") in ikspark.solve(replace(scene, obstacles=[collar])).blamed


def test_the_centre_point_follows_the_tip_until_it_is_moved(scene):
    tool, start = scene.tools[0], scene.tools[0].tcp.position[2] - 0.15
    longer = edits.replaced(scene, TOOL, tools.lengthened(tool, replace(tool.solid, length=0.2)))
    assert_allclose(longer.targets[0].offset.position, (0, 0, start + 0.2))
    moved = edits.changed(longer, Selection("tcp"), tcp=Frame((0, 0, 0.05)))
    assert edits.changed(moved, TOOL, radius=0.02).targets[0].offset == Frame((0, 0, 0.05))
    assert edits.removed(moved, TOOL).targets[0].offset == Frame()


def test_a_saved_tool_aims_the_targets_when_its_point_is_edited_by_hand(scene, tmp_path):
    ikspark.save_scene(scene, file := tmp_path / "cell.json")
    assert ikspark.load_scene(file) == scene
    data = json.loads(file.read_text())
    data["tools"][0]["tcp"] = {"position": [0, 0.01, 0.3]}
    file.write_text(json.dumps(data))
    assert ikspark.load_scene(file).targets[0].offset.position == (0, 0.01, 0.3)


def test_exports_have_the_tool(scene, tmp_path):
    result = ikspark.solve(scene)
    ikspark.export(scene, result, file := tmp_path / "posture.yaml")
    assert "tool centre point" in file.read_text()
    ikspark.export(scene, result, file := tmp_path / "robot.glb")
    points = trimesh.load_scene(file).to_mesh().vertices
    assert np.linalg.norm(points - (0.5, 0.2, -0.1), axis=1).min() < 1e-5  # glTF has y up
    spheres = yaml.safe_load(spheres_yaml(scene))["robot_cfg"]["kinematics"]["collision_spheres"]
    tip = scene.tools[0].tcp.position
    assert any(
        np.linalg.norm(np.subtract(s["center"], tip)) <= s["radius"] for s in spheres["tool0"]
    )


def test_a_tool_points_away_from_the_arm_whichever_axis_that_is():
    robot = from_text("""<robot name="x_out"><link name="base"/><link name="arm"/>
      <link name="flange">
        <collision><geometry><box size="0.04 0.1 0.1"/></geometry></collision></link>
      <joint name="turn" type="continuous"><parent link="base"/><child link="arm"/>
        <axis xyz="0 0 1"/></joint>
      <joint name="roll" type="continuous"><parent link="arm"/><child link="flange"/>
        <origin xyz="0.5 0 0.3"/><axis xyz="-1 0 0"/></joint></robot>""")
    cone = trimesh.creation.cone(0.02, 0.1).apply_transform(Frame(quat_xyzw=(1, 0, 0, 1)).pose)
    mesh = Mesh((0, 0, 0), vertices=cone.vertices.tolist(), faces=cone.faces.tolist())
    bare = Scene(robot, [Target("flange", (0.62, 0, 0.3), (0, 0, 0, 1))])
    scene = tools.fitted(bare, "flange", tools.stood_up(mesh))
    assert_allclose(scene.tools[0].tcp.pose[:3, 2:].T, [(1, 0, 0), (0.12, 0, 0)], atol=1e-9)
    assert ikspark.solve(scene).joints == pytest.approx({"turn": 0, "roll": 0}, abs=1e-5)
