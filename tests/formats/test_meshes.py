"""The right mesh, or none."""

import json
import re
import struct

import numpy as np
import pytest
from formats.ros_files import block, manifest, meshed
from robots import spaced

import ikspark
from ikspark import Ball, Scene, Target
from ikspark.formats.exchange.moveit_scene import read_obstacles
from ikspark.geometry.exact.meshes import shape_triangles
from ikspark.model.links import Shape

RIGHT, WRONG = (0.25, 0.125, 0.5), (0.25, -0.5, 0)


def centre_of(robot):
    (shape,) = robot.links["lever"].collisions
    return shape.mesh_file and np.concatenate([t.vertices for t in shape_triangles(shape)]).mean(0)


def verdict(robot):
    return ikspark.solve(
        Scene(robot, [Target("tool", (0.5, 0, 0))], obstacles=[Ball((3, 0, 0), 1)])
    )


@pytest.fixture
def crane(write):
    """Its own package has a namesake of the mesh that it takes from the package 'hook'."""
    write("ws/src/crane/package.xml", manifest("crane"))
    write("ws/src/crane/meshes/part.stl", block(centre=WRONG))
    return write("ws/src/crane/urdf/r.urdf", meshed("package://hook/meshes/part.stl"))


@pytest.mark.parametrize("place", ["ws/src/a/b/c/hook-main", "extra/deep/x", "opt/share/hook"])
def test_a_package_is_found_by_its_manifest(write, crane, tmp_path, monkeypatch, place):
    write(f"{place}/package.xml", manifest("hook"))
    write(f"{place}/meshes/part.stl", block())
    write("ws/src/hook/package.xml", manifest("another"))
    write("ws/src/hook/meshes/part.stl", block(centre=WRONG))
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path / "opt"))
    robot = ikspark.load_robot(crane, mesh_folders=[tmp_path / "extra"])
    assert centre_of(robot) == pytest.approx(RIGHT) and robot.notices == ()


def test_a_namesake_in_another_package_does_not_stand_in_unless_pointed_to(crane):
    robot = ikspark.load_robot(crane)
    assert centre_of(robot) is None and "package://hook/meshes/part.stl" in verdict(robot).message
    pointed = ikspark.load_robot(crane, mesh_folders=[crane.parents[1]])
    assert "'hook' was not found" in verdict(pointed).notices[0]


@pytest.mark.parametrize(
    "name",
    ["package://gone/meshes/a b.stl", "file:///C:/Users/x/meshes/a%20b.stl", r"D:\meshes\a b.stl"],
)
def test_a_loose_copy_stands_in_with_a_notice(write, name):
    write("r/meshes/a b.stl", block())
    robot = ikspark.load_robot(write("r/r.urdf", meshed(name)))
    assert centre_of(robot) == pytest.approx(RIGHT) and "stand in" in robot.notices[0]


def with_commas(data):
    text = data if isinstance(data, str) else data.decode()
    return re.sub(r"(<float_array|vertex|\nv )[^<\n]*", lambda m: m[0].replace(".", ","), text)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("m.glb", block("glb", (0.25, 0.5, -0.125))),
        ("m.dae", with_commas(block("dae"))),
        ("m.stl", with_commas(block("stl_ascii"))),
        ("m.obj", with_commas(block("obj"))),
        ("m.obj", block("obj").rstrip()),
        ("m.stl", b"solid" + block()[5:] + b"\0\0"),
    ],
    ids=["y up", "dae commas", "stl commas", "obj commas", "no last newline", "padded"],
)
def test_a_mesh_is_read_as_its_maker_meant(write, name, content):
    write(name, content)
    assert centre_of(ikspark.load_robot(write("r.urdf", meshed(name)))) == pytest.approx(RIGHT)


@pytest.mark.parametrize("kind", ["stl", "stl_ascii", "obj", "dae", "glb", "ply"])
def test_a_cut_mesh_and_a_git_lfs_pointer_are_named(write, kind):
    name, whole = f"m.{kind[:3]}", block(kind)
    cut = whole[: whole.rindex("\nf") + 4] if kind == "obj" else whole[: len(whole) * 9 // 10]
    for content, cause in ((cut, "cannot be read"), ("version https://git-lfs.x\n", "Git LFS")):
        write(name, content)
        result = verdict(ikspark.load_robot(write("r.urdf", meshed(name))))
        assert name in result.message and cause in result.notices[0]


def test_a_mesh_in_millimetres_is_named_in_the_verdict(write):
    file = write("m.stl", block(centre=(0, 0, 0), scale=1000))
    robot = ikspark.load_robot(write("r.urdf", meshed("m.stl")))
    assert "'m.stl' is 100 m wide, as if it were in millimetres" in verdict(robot).message
    scene = Scene(ikspark.load_robot("planar2"), [], obstacles=[ikspark.Mesh((0, 0, 0), str(file))])
    assert "millimetres" in ikspark.solve(scene, time_limit=0.2).message


def test_a_robots_own_package_also_goes_by_its_folders_name(write):
    write("my-robots/package.xml", manifest("my_robots"))
    write("my-robots/meshes/a.stl", block())
    robot = ikspark.load_robot(
        write("my-robots/urdf/r.urdf", meshed("package://my-robots/meshes/a.stl"))
    )
    assert centre_of(robot) == pytest.approx(RIGHT) and robot.notices == ()


U_SHAPE = [(0, 0, 0), (5, 0, 0), (5, 5, 0), (4, 5, 0), (4, 1, 0), (1, 1, 0), (1, 5, 0), (0, 5, 0)]
DART = [(0, 0, 0), (2, 1, 0), (4, 0, 0), (2, 3, 0)]
SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
LOST_MATERIAL = (
    '<bind_material><technique_common><instance_material symbol="paint" target="#gone"/>'
    "</technique_common></bind_material>"
)


def signed_areas(file):
    """Of each triangle that is read, seen along the axis that most of them face."""
    shape = Shape("mesh", np.eye(4), (1, 1, 1), file.name, file)
    corners = np.concatenate([part.vertices[part.faces] for part in shape_triangles(shape)])
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    return normals @ normals.sum(axis=0) / np.linalg.norm(normals.sum(axis=0))


def as_obj(points, numbers=None):
    face = " ".join(map(str, numbers or range(1, len(points) + 1)))
    return "".join(f"v {x} {y} {z}\n" for x, y, z in points) + f"f {face}\n"


def as_ply(points, is_binary=False):
    head = (
        f"ply\nformat {'binary_little_endian' if is_binary else 'ascii'} 1.0\n"
        f"element vertex {len(points)}\nproperty float x\nproperty float y\nproperty float z\n"
        "element face 1\nproperty list uchar uchar vertex_indices\nend_header\n"
    )
    face = [len(points), *range(len(points))]
    if is_binary:
        return head.encode() + np.array(points, "<f4").tobytes() + bytes(face)
    return head + "".join(f"{spaced(row)}\n" for row in (*points, face))


def as_collada(points, tag="polylist", instances=('<instance_geometry url="#g"/>',)):
    axes = "".join(f'<param name="{axis}" type="float"/>' for axis in "XYZ")
    counts = f"<vcount>{len(points)}</vcount>" if tag == "polylist" else ""
    nodes = "".join(f"<node>{instance}</node>" for instance in instances)
    return (
        '<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">'
        '<library_geometries><geometry id="g"><mesh><source id="s">'
        f'<float_array id="a" count="{3 * len(points)}">{spaced(np.ravel(points))}</float_array>'
        f'<technique_common><accessor source="#a" count="{len(points)}" stride="3">{axes}'
        '</accessor></technique_common></source><vertices id="v"><input semantic="POSITION" '
        f'source="#s"/></vertices><{tag} count="1" material="paint"><input semantic="VERTEX" '
        f'source="#v" offset="0"/>{counts}<p>{" ".join(map(str, range(len(points))))}</p></{tag}>'
        '</mesh></geometry></library_geometries><library_visual_scenes><visual_scene id="all">'
        f"{nodes}</visual_scene></library_visual_scenes>"
        '<scene><instance_visual_scene url="#all"/></scene></COLLADA>'
    )


def as_glb(points, mode, indices=None, **more):
    positions, order = np.array(points, "<f4").tobytes(), bytes(indices or ())
    primitive = {"attributes": {"POSITION": 0}, "mode": mode} | ({"indices": 1} if indices else {})
    model = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [primitive]}],
        "buffers": [{"byteLength": len(positions + order)}],
        "bufferViews": [{"buffer": 0, "byteLength": len(positions + order)}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": len(points), "type": "VEC3"},
            {"bufferView": 0, "componentType": 5121, "count": len(order), "type": "SCALAR"}
            | {"byteOffset": len(positions)},
        ],
    }
    chunks = (b"JSON", json.dumps(model | more).encode()), (b"BIN\0", positions + order)
    body = b"".join(struct.pack("<I", len(chunk)) + kind + chunk for kind, chunk in chunks)
    return b"glTF" + struct.pack("<II", 2, 12 + len(body)) + body


def with_second(instance):
    return as_collada(SQUARE, instances=('<instance_geometry url="#g"/>', instance))


WHOLE = {
    "notch.obj": (as_obj(U_SHAPE), 13),
    "dart.obj": (as_obj(DART), 4),
    "backwards.obj": (as_obj(U_SHAPE, range(-1, -9, -1)), 13),
    "indented.obj": (as_obj(SQUARE) + "  f\t1 2 \\\n3\n", 1.5),
    "notch.ply": (as_ply(U_SHAPE), 13),
    "binary.ply": (as_ply(DART, is_binary=True), 4),
    "polylist.dae": (as_collada(U_SHAPE), 13),
    "polygons.dae": (as_collada(DART, "polygons"), 4),
    "fan.dae": (as_collada(SQUARE, "trifans"), 1),
    "unpainted.dae": (
        with_second(f'<instance_geometry url="#g">{LOST_MATERIAL}</instance_geometry>'),
        2,
    ),
    "fan.glb": (as_glb(SQUARE, 6), 1),
    "indexed fan.glb": (as_glb(DART, 6, [1, 2, 3, 0]), 4),
    "strip.glb": (as_glb(SQUARE, 5, [0, 1, 3, 2]), 1),
}
PARTLY_UNREADABLE = {
    "lost part.dae": with_second('<instance_geometry url="#gone"/>'),
    "skin.dae": with_second('<instance_controller url="#skin"/>'),
    "draco.glb": as_glb(SQUARE, 6, extensionsRequired=["KHR_draco_mesh_compression"]),
    "nurbs.obj": as_obj(SQUARE) + "surf 0 1 0 1 1 2 3 4\n",
}


@pytest.mark.parametrize("name", WHOLE)
def test_no_part_of_a_mesh_is_dropped_or_filled_in(write, name):
    content, area = WHOLE[name]
    areas = signed_areas(write(name, content))
    assert areas.min() >= 0 and areas.sum() == pytest.approx(area)


@pytest.mark.parametrize("name", PARTLY_UNREADABLE)
def test_a_mesh_of_which_a_part_cannot_be_read_is_unreadable(write, name):
    with pytest.raises(ikspark.InputError, match="cannot be read"):
        signed_areas(write(name, PARTLY_UNREADABLE[name]))


def test_triangles_past_the_count_of_a_binary_stl_are_kept(write):
    file = write("m.stl", block()[:80] + struct.pack("<I", 2) + block()[84:])
    (part,) = shape_triangles(Shape("mesh", np.eye(4), (1, 1, 1), "m.stl", file))
    assert len(part.faces) == 12


@pytest.mark.parametrize(("folder", "centre"), [("big/hull", RIGHT), ("other/hull", None)])
def test_among_namesakes_the_likest_path_stands_in_or_none(write, tmp_path, folder, centre):
    write("all/a/big/hull/base.stl", block())
    write("all/a/small/hull/base.stl", block(centre=WRONG))
    file = write("r/r.urdf", meshed(f"package://gone/{folder}/base.stl"))
    found = centre_of(ikspark.load_robot(file, mesh_folders=[tmp_path / "all"]))
    assert found == pytest.approx(centre)


def test_a_plane_in_a_moveit_scene_becomes_a_plate(write):
    text = "cell+\n* floor\n1\nplane\n0 0 2 1\n3 0 0\n0 0 0 1\n0 0 0 0\n.\n"
    (plate,), _ = read_obstacles(write("cell.scene", text), ikspark.Frame())
    assert plate.pose @ (0, 0, plate.size[2] / 2, 1) == pytest.approx((3, 0, -0.5, 1))
