"""A packed scene opens anywhere, as the same scene, and can do no harm."""

import json
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose

import ikspark
from ikspark import Ball, Cuboid, Cylinder, Frame, InputError, Mesh, limits
from ikspark.cli.main import main
from ikspark.editing.kept_postures import rechecked
from ikspark.formats.exchange.imports import import_obstacles
from ikspark.formats.scenes.overwriting import cache_folder

CUBE = trimesh.creation.box((0.1, 0.1, 0.1))
SLIDE = """<robot name="slide" xmlns:xacro="http://www.ros.org/wiki/xacro"><link name="base"/>
  <link name="tip"><collision><geometry><mesh filename="{mesh}"/></geometry></collision></link>
  <joint name="x" type="prismatic"><parent link="base"/><child link="tip"/>
    <limit lower="0" upper="2"/></joint>{more}</robot>"""
MJCF = """<mujoco><compiler meshdir="../assets"/><include file="parts/body.xml"/>
  <asset><mesh name="tip" file="tip.stl"/></asset></mujoco>"""
BODY = """<mujoco><worldbody><body name="tip"><joint name="x" type="slide" axis="1 0 0"/>
  <geom type="mesh" mesh="tip"/></body></worldbody></mujoco>"""


def urdf(write):
    write("work/tip.stl", CUBE.export(file_type="stl"))
    write("work/r/slide.urdf", SLIDE.format(mesh="../tip.stl", more=""))
    return {"robot": "r/slide.urdf", "srdf": write("work/s.srdf", '<robot name="slide"/>').name}


def moveit_package(write):
    write("work/src/parts/package.xml", "<package><name>parts</name></package>")
    write("work/src/parts/tip.stl", CUBE.export(file_type="stl"))
    write("work/src/arm/package.xml", "<package><name>arm</name></package>")
    plugin = "<gazebo><parameters>$(find arm)/config/c.yaml</parameters></gazebo>"
    write("work/src/arm/config/a.xacro", SLIDE.format(mesh="$(find parts)/tip.stl", more=plugin))
    write("work/src/arm/config/a.srdf", '<robot name="slide"/>')
    write("work/src/arm/config/joint_limits.yaml", "joint_limits: {x: {max_position: 1.5}}")
    return {"robot": "src/arm"}


def mjcf(write):
    write("work/assets/tip.stl", CUBE.export(file_type="stl"))
    write("work/model/parts/body.xml", BODY)
    return {"robot": f"model/{write('work/model/slide.xml', MJCF).name}"}


def cell(write, robot):
    for name, content in trimesh.exchange.gltf.export_gltf(CUBE).items():
        write(f"work/block/{name}", content)
    write("work/nozzle/tip.stl", CUBE.copy().apply_scale(2).export(file_type="stl"))
    things = {
        "targets": [{"link": "tip", "position": [0.5, 0, 0]}],
        "obstacles": [{"shape": "mesh", "file": "block/model.gltf", "center": [1, 0, 0]}],
        "tools": [
            {
                "link": "tip",
                "shape": "mesh",
                "file": "nozzle/tip.stl",
                "center": [0, 0, 0],
                "tcp": {},
            }
        ],
    }
    return write("work/cell.json", robot(write) | things)


@pytest.mark.parametrize("robot", [urdf, moveit_package, mjcf])
def test_a_packed_scene_opens_with_none_of_its_files(write, tmp_path, robot):
    file, pack = cell(write, robot), tmp_path / "cell.zip"
    assert main(["pack", str(file), str(pack), "--allow-xacro"]) == 0
    shutil.rmtree(tmp_path / "work")
    scene = ikspark.load_scene(pack)
    assert ikspark.solve(scene).clearance == pytest.approx(0.35, abs=1e-6)
    assert (scene.robot.joints["x"].upper == 1.5) == (robot is moveit_package)
    with zipfile.ZipFile(pack) as archive:
        assert not any(tmp_path.name.encode() in archive.read(name) for name in archive.namelist())


def test_a_urdfs_loop_file_is_packed_with_it(write, tmp_path):
    hinge = """<link name="{0}"/><joint name="to_{0}" type="continuous">
        <parent link="base"/><child link="{0}"/></joint>"""
    text = f'<robot name="r"><link name="base"/>{hinge.format("a")}{hinge.format("b")}</robot>'
    write("pair.yaml", "closed_loop: [[a, b]]\ntype: [6d]\nname_mot: [to_a]")
    robot = ikspark.load_robot(write("pair.urdf", text))
    ikspark.pack_scene(ikspark.Scene(robot, []), tmp_path / "p.zip")
    assert ikspark.load_scene(tmp_path / "p.zip").robot.closures == robot.closures != ()


def test_a_scene_that_is_saved_from_a_pack_outlives_the_cache(write, tmp_path):
    ikspark.pack_scene(ikspark.load_scene(cell(write, urdf)), pack := tmp_path / "cell.zip")
    ikspark.save_scene(ikspark.load_scene(pack), saved := write("mine/cell.json", ""))
    shutil.rmtree(cache_folder() / "packs"), shutil.rmtree(tmp_path / "work")
    assert ikspark.solve(ikspark.load_scene(saved)).clearance == pytest.approx(0.35, abs=1e-6)


def test_no_pack_is_written_whose_robot_differs_from_the_scenes(write, tmp_path):
    scene = ikspark.load_scene(cell(write, urdf))
    write("work/r/slide.urdf", SLIDE.format(mesh="../tip.stl", more="").replace('"2"', '"3"'))
    with pytest.raises(InputError, match="same robot"):
        ikspark.pack_scene(scene, tmp_path / "cell.zip")
    assert not (tmp_path / "cell.zip").exists()


def scene_naming(robot):
    return {"scene.json": json.dumps({"robot": robot, "targets": []})}


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"../stray.txt": ""}, "outside its folder"),
        ({"a\\..\\..\\stray.txt": ""}, "outside its folder"),
        ({"{here}/stray.txt": ""}, "outside its folder"),
        ({"big.stl": "0" * 5000}, "over the limit"),
        (scene_naming("{here}/own.urdf"), "outside the pack"),
        (
            scene_naming("r.urdf") | {"r.urdf": SLIDE.format(mesh="{here}/own.stl", more="")},
            "outside",
        ),
        (scene_naming("r.xacro") | {"r.xacro": SLIDE}, "never expanded"),
        ({"scene.json": "{"}, r"bad\.zip: scene\.json, line 1"),
    ],
    ids=range(8),
)
def test_a_pack_stays_inside_its_folder_and_its_limits(write, tmp_path, monkeypatch, files, words):
    write("own.urdf", SLIDE), write("own.stl", CUBE.export(file_type="stl"))
    monkeypatch.setattr(limits, "PACK_BYTES", 4000)
    with zipfile.ZipFile(pack := tmp_path / "bad.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for entry in (scene_naming("planar2") | files).items():
            archive.writestr(*(text.replace("{here}", tmp_path.as_posix()) for text in entry))
    with pytest.raises(InputError, match=words):
        ikspark.load_scene(pack, allow_xacro=True)
    assert not [*tmp_path.rglob("stray.txt"), *cache_folder().rglob("stray.txt")]


def test_a_pack_that_is_cut_short_is_refused(write, tmp_path):
    ikspark.pack_scene(ikspark.load_scene("planar2"), pack := tmp_path / "cell.zip")
    assert ikspark.load_scene(pack) == ikspark.load_scene("planar2")
    with pytest.raises(InputError, match="cut short"):
        ikspark.load_scene(write("cut.zip", pack.read_bytes()[:-30]))


def test_moveit_is_given_the_obstacles_about_the_robots_root(tmp_path):
    obstacles = (
        Cuboid((1, 3, 0), (0.1, 0.2, 0.3), name="wall"),
        Cylinder((2, 0, 1), 0.1, 0.5, (1, 2, 3, 4), name="wall"),
        Ball((3, 3, 3), 0.2, name="two\nlines"),
        Mesh((4, 0, 0), scale=(2, 1, 1), vertices=CUBE.vertices, faces=CUBE.faces),
    )
    empty = replace(
        ikspark.load_scene("planar2"), base=Frame((1, 2, 0), (0, 0, 1, 1)), obstacles=()
    )
    ikspark.save_scene(replace(empty, obstacles=obstacles), file := tmp_path / "cell.json")
    main(["solve", str(file), "--export", str(out := tmp_path / "cell.scene")])
    lines = out.read_text().split("\n")
    assert lines[1] == "* wall" and lines[5:7] == ["box", "0.1 0.2 0.3"] and lines[-2:] == [".", ""]
    assert_allclose(np.array(lines[2].split(), float), (1, 0, 0), atol=1e-12)
    again = import_obstacles(empty, out)[0].obstacles
    assert [solid.name for solid in again] == ["wall", "wall 2", "two lines", "obstacle 3"]
    assert_allclose([solid.pose for solid in again], [solid.pose for solid in obstacles], atol=1e-9)
    assert_allclose(np.ptp(again[3].vertices, axis=0), (0.2, 0.1, 0.1))


def test_a_stored_pack_still_opens_with_its_taught_posture():
    scene = ikspark.load_scene(Path(__file__).parents[1] / "samples/pack_v1.zip")
    assert ikspark.solve(scene).clearance == pytest.approx(0.35, abs=1e-6)
    (kept,) = scene.postures
    assert rechecked(scene, kept) == (kept, "")
    assert rechecked(replace(scene, base=Frame((0.1, 0, 0))), kept)[0].status == "displaced"
