import math
import unicodedata
from importlib.metadata import distributions

import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st
from robots import ARM, from_text

import ikspark
from ikspark import InputError, limits
from ikspark.editing.first_scene import first_scene
from ikspark.geometry.exact.meshes import link_triangles

BOX = '<box size="0.1 0.1 0.1"/>'
XACRO = """<robot name="x" xmlns:xacro="http://www.ros.org/wiki/xacro">
<xacro:arg name="length" default=""/><link name="a"/><link name="b"/>
<joint name="j" type="prismatic"><parent link="a"/><child link="b"/>
<limit lower="0" upper="${2 * $(arg length)}"/></joint></robot>"""


def with_mesh(name, more=""):
    return ARM.replace(BOX, f'<mesh filename="{name}" {more}/>')


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ('"revolute"', '"revolut"', 6, "unknown type 'revolut'. Did you mean 'revolute'"),
        ('<child link="tip"/>', '<child link="tp"/>', 13, "missing link 'tp'"),
        ('<child link="tip"/>', '<child link="upper"/>', 12, "cycle"),
        ('<parent link="base"/>', '<parent link="tip"/>', 6, "cycle"),
        ('xyz="0 0 1"', 'xyz="0 0 0"', 9, "axis of joint 'shoulder' is zero"),
        ('xyz="0 0 0.1"', 'xyz="0 nan 0.1"', 8, "NaN"),
        ('xyz="0 0 0.1"', 'xyz="0 0 0,1"', 8, "decimal points"),
        ('xyz="0 0 0.1"', 'xyz="0 0"', 8, "needs 3 numbers"),
        ('lower="-1"', 'lower="3"', 10, "leave it no value"),
        ('<link name="tip"/>', '<link name="tip"/><link name="tip"/>', 5, "already defined"),
        (
            '<link name="tip"/>',
            '<link name="tip"/><link name="loose"/>',
            5,
            "'loose' is not joined",
        ),
        ('<axis xyz="0 0 1"/>', '<mimic joint="shoulder"/>', 6, "cycle of mimics"),
        ("</joint>\n</robot>\n", "</jo", 16, "truncated"),
        ("<robot", '<!DOCTYPE r [<!ENTITY a "aaaa">]><robot', 2, "entity expansion"),
        ('<link name="base"/>', "<a>" * 200, 3, "nested over the limit"),
    ],
)
def test_a_bad_file_is_refused_with_its_name_line_and_cause(write, old, new, line, words):
    with pytest.raises(InputError, match=rf"bad\.urdf, line {line}: .*{words}"):
        ikspark.load_robot(write("bad.urdf", ARM.replace(old, new)))


def test_empty_missing_and_huge_files_are_refused(write, tmp_path):
    links = "".join(f'<link name="l{k}"/>' for k in range(limits.LINKS + 1))
    for path, words in (
        (write("empty.urdf", " \n"), "empty"),
        (tmp_path / "gone.urdf", "no such robot"),
        (write("huge.urdf", b" " * (limits.FILE_BYTES + 1)), "over the limit"),
        (write("many.urdf", f"<robot>{links}</robot>"), "links are over the limit"),
    ):
        with pytest.raises(InputError, match=f"{path.name}.*{words}"):
            ikspark.load_robot(path)


@given(
    st.integers(0, len(ARM)),
    st.integers(0, 12),
    st.binary(max_size=6) | st.sampled_from([b"1e999", b"-", b'"', b"nan", b"0"]),
)
def test_a_damaged_urdf_gives_a_robot_or_our_own_error(tmp_path_factory, start, length, junk):
    path = tmp_path_factory.mktemp("damaged") / "robot.urdf"
    path.write_bytes(ARM.encode()[:start] + junk + ARM.encode()[start + length :])
    try:
        assert np.isfinite(list(ikspark.load_robot(path).link_poses().values())).all()
    except InputError as error:
        assert "robot.urdf" in str(error)


ACCENTED = ARM.replace('upper"', 'épaule"')


@pytest.mark.parametrize(
    "data",
    [
        *(
            ACCENTED.encode(encoding)
            for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
        ),
        ACCENTED.replace("\n", "\r\n").encode(),
        f"\n\n  {ACCENTED}".encode(),
        ACCENTED.replace('"1.0"?', '"0.0" encoding="UTF-16"?').encode(),
        ACCENTED.replace('"1.0"?', '"1.0" encoding="macintosh"?').encode("mac_roman"),
        ACCENTED.replace(
            "</robot>", "<transmission/><gazebo><sensor:camera/></gazebo></robot>"
        ).encode(),
    ],
    ids=range(10),
)
def test_files_as_people_save_them_give_the_same_robot(write, data):
    poses = ikspark.load_robot(write("saved.urdf", data)).link_poses({"shoulder": 1})
    assert np.array_equal(poses["épaule"], from_text(ARM).link_poses({"shoulder": 1})["upper"])


def test_an_unmarked_code_page_is_not_guessed_silently(write):
    assert (
        "Windows-1252"
        in ikspark.load_robot(write("old.urdf", ACCENTED.encode("cp1252"))).notices[0]
    )


def test_joints_as_people_write_them():
    limit = '<limit lower="-1" upper="2" velocity="0.5" effort="1"/>'

    def shoulder(text):
        joint = (robot := from_text(text)).joints["shoulder"]
        return joint.lower, joint.upper, bool(robot.notices)

    assert shoulder(ARM.replace(limit, "")) == (-math.inf, math.inf, True)
    assert shoulder(ARM.replace(limit, "<limit/>").replace('"revolute"', '"continuous"')) == (
        -math.inf,
        math.inf,
        False,
    )
    assert shoulder(ARM.replace('lower="-1"', 'lower="2"')) == (2, 2, True)
    assert shoulder(ARM.replace('upper="2"', 'upper="1e16"').replace('"-1"', '"-1e16"')) == (
        -math.inf,
        math.inf,
        False,
    )
    assert from_text(ARM.replace('lower="-1"', 'lower="1"')).complete()["shoulder"] == 1
    assert from_text(ARM.replace("0 0 1", "0 3 4")).joints["shoulder"].axis == pytest.approx(
        [0, 0.6, 0.8]
    )


def test_a_mimic_of_a_mimic():
    third = (
        '<link name="end"/><joint name="last" type="continuous"><parent link="tip"/><child '
        'link="end"/><mimic joint="reach" multiplier="-2" offset="1"/></joint></robot>'
    )
    text = ARM.replace(
        '<origin xyz="0.3 0 0"/>', '<mimic joint="shoulder" multiplier="0.1" offset="0.1"/>'
    )
    assert from_text(text.replace("</robot>", third)).complete({"shoulder": 1}) == pytest.approx(
        {"shoulder": 1, "reach": 0.2, "last": 0.6}
    )


@pytest.mark.parametrize(
    ("kind", "position", "quat"),
    [("planar", (3, -2, 0.1), (0, 0, 1, 1)), ("floating", (3, -2, 5), (1, 2, 3, 4))],
)
def test_planar_and_floating_joints_move(kind, position, quat):
    robot = from_text(ARM.replace('"revolute"', f'"{kind}"'))
    joints = ikspark.solve(ikspark.Scene(robot, [ikspark.Target("upper", position, quat)])).joints
    assert (joints["shoulder_x"], joints["shoulder_y"]) == pytest.approx((3, -2))


@pytest.mark.parametrize(
    ("name", "place"),
    [
        ("package://kit/meshes/part.stl", "kit/meshes/part.stl"),
        ("package://renamed/meshes/part.stl", "kit/meshes/part.stl"),
        ("package://beside/part.stl", "kit/urdf/beside/part.stl"),
        ("package://far/part.stl", "ros/far/part.stl"),
        ("package://part.stl", "kit/urdf/part.stl"),
        ("file:///home/someone/ws/kit/meshes/part.stl", "kit/meshes/part.stl"),
        ("C:\\Users\\x\\meshes\\part.stl", "kit/meshes/part.stl"),
        ("..\\Meshes\\PART.STL", "kit/meshes/part.stl"),
        ("../meshes/pi%C3%A8ce%201.stl", unicodedata.normalize("NFD", "kit/meshes/pièce 1.stl")),
        ("$(find kit)/meshes/part.stl", "kit/meshes/part.stl"),
    ],
)
def test_meshes_are_found(write, tmp_path, monkeypatch, name, place):
    mesh = write(place, trimesh.creation.box((1, 2, 3)).export(file_type="stl"))
    monkeypatch.setenv("ROS_PACKAGE_PATH", str(tmp_path / "ros"))
    robot = ikspark.load_robot(write("kit/urdf/arm.urdf", with_mesh(name)))
    assert robot.links["upper"].visuals[0].mesh_file.samefile(mesh)


def test_a_missing_mesh_is_named_stood_in_for_and_found_in_a_chosen_folder(
    write, tmp_path, monkeypatch
):
    path = write("a/b/c/d/e/f/g/arm.urdf", with_mesh("part.stl"))
    write("elsewhere/deep/part.stl", trimesh.creation.box().export(file_type="stl"))
    monkeypatch.chdir(tmp_path / "elsewhere/deep")
    robot = ikspark.load_robot(path)
    assert robot.missing_meshes == ("part.stl",) and link_triangles(robot, "upper")
    assert not ikspark.load_robot(path, mesh_folders=[tmp_path / "elsewhere"]).missing_meshes


@pytest.mark.parametrize("ending", ["stl", "obj", "glb", "dae"])
def test_mesh_formats_scale_and_units(write, ending):
    data = trimesh.creation.box((1, 2, 3)).export(file_type=ending)
    if ending == "dae":
        data = data.replace(b"<asset>", b'<asset><unit meter="0.001" name="millimeter"/>')
    write(f"part.{ending}", data)
    robot = ikspark.load_robot(write("arm.urdf", with_mesh(f"part.{ending}", 'scale="2 -1 1"')))
    (piece,) = link_triangles(robot, "upper")
    unit = 0.001 if ending == "dae" else 1
    sides = [2, 3, 2] if ending == "glb" else [2, 2, 3]  # glTF's y is up
    assert np.ptp(piece.vertices, axis=0) == pytest.approx(np.array(sides) * unit)
    assert trimesh.Trimesh(piece.vertices, piece.faces).volume > 0  # mirrored, but not inside out


def test_xacro_takes_arguments_and_a_scene_needs_consent(write):
    path = write("x.urdf.xacro", XACRO)
    assert ikspark.load_robot(path, xacro_args={"length": "0.3"}).joints["j"].upper == 0.6
    with pytest.raises(InputError, match="Its arguments are: length"):
        ikspark.load_robot(path)
    write("disguised.urdf", XACRO)
    scene = write(
        "s.json", {"robot": "disguised.urdf", "xacro_args": {"length": "1"}, "targets": []}
    )
    with pytest.raises(InputError, match="--allow-xacro"):
        ikspark.load_scene(scene)
    assert ikspark.load_scene(scene, allow_xacro=True).robot.joints["j"].upper == 2


def test_a_first_scene_is_position_only_under_six_joints():
    (target,) = first_scene(from_text(ARM)).targets
    assert (target.link, target.quat_xyzw) == ("tip", None)


@pytest.mark.parametrize("name", ["gallery:baxter", "gallery:panda", "gallery:ur5"])
def test_the_gallery(name):
    if not list(distributions(name="example-robot-data")):
        with pytest.raises(InputError, match="the extra 'gallery'"):
            ikspark.load_robot(name)
        return
    robot = ikspark.load_robot(name)
    assert not robot.missing_meshes and ikspark.solve(first_scene(robot)).status == "solved"


def test_every_published_robot_opens_and_solves(reference):
    found = [*(reference / "robots").rglob("*"), *(reference / "urdf_corpus").rglob("*")]
    files = [
        p
        for p in found
        if p.name.endswith(("ur.urdf.xacro", "config.xacro"))
        or (p.suffix.lower() == ".urdf" and "scara" not in str(p))
    ]
    assert len(files) >= 20
    for file in files:
        robot = ikspark.load_robot(file, xacro_args={"name": "ur", "ur_type": "ur5e"})
        scene = first_scene(robot)
        result = ikspark.solve(ikspark.Scene(robot, scene.targets))
        if result.preview:  # some are published without their meshes
            assert robot.missing_meshes and "missing" in result.message, file.name
            result = ikspark.solve(ikspark.Scene(robot, scene.targets, self_collision=False))
        assert result.status == "solved", file.name
