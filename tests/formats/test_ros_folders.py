"""xacro, SRDF and MoveIt packages, as a ROS user has them."""

import json

import pytest
from formats.ros_files import ENDS, XACRO, lever, manifest

import ikspark
from ikspark import InputError
from ikspark.cli.main import main
from ikspark.editing.first_scene import first_scene
from ikspark.formats.exchange.imports import import_exempt_pairs, import_start
from ikspark.formats.text.files import read_text
from ikspark.geometry.contact_rules import exempt_pairs_of

SRDF = """<robot name="lever">
  <virtual_joint name="anchor" type="floating" parent_frame="world" child_link="base"/>
  <group name="arm"><chain base_link="base" tip_link="lever"/></group>
  <group_state name="ready" group="arm">
    <joint name="anchor" value="0 0 0 0 0 0 1"/><joint name="pivot" value="0.4"/></group_state>
  <disable_collisions link1="base" link2="tool"/><disable_collisions link1="tool" link2="jaw"/>
</robot>"""
TARGET = {"link": "tool", "position": [0.5, 0, 0]}


def including(name):
    return lever(head=XACRO).replace("<link", f'<xacro:include filename="{name}"/><link', 1)


@pytest.mark.parametrize("encoding", ["UTF-16", "ISO-8859-1", "UTF-8"])
def test_xacro_includes_from_a_sibling_package_in_any_encoding(write, encoding):
    write("src/a/package.xml", manifest("a"))
    write("src/vendor/x/package.xml", manifest("sizes"))
    sizes = (
        f'<?xml version="1.0" encoding="{encoding}"?><robot><xacro:arg name="out" default="1"/>'
        '<xacro:property name="name" value="épaule"/>'
        '<gazebo><gz:plugin gz:x="1" x="2"/></gazebo></robot>'
    )
    write("src/vendor/x/all.xacro", sizes.encode(encoding))
    text = including("$(find sizes)/all.xacro").replace("0.5", "$(arg out)")
    write("src/a/r.xacro", text.replace('"pivot"', '"${name}"'))
    scene = {"robot": "src/a/r.xacro", "xacro_args": {"out": 0.7}, "targets": []}
    robot = ikspark.load_scene(write("s.json", scene), allow_xacro=True).robot
    assert list(robot.movable) == ["épaule"] and robot.link_poses()["tool"][0, 3] == 0.7


@pytest.mark.parametrize(
    ("inner", "cause"),
    [
        ('<link name="${nothing}"/>', "nothing"),
        ("<link></lnk>", "malformed XML"),
        ('<joint name="j" type="hinge"/>', "unknown type"),
        ('<xacro:include filename="$(find gone)/a.xacro"/>', "the package 'gone'"),
    ],
)
def test_an_error_in_an_included_macro_names_that_file_and_line(write, inner, cause):
    write(
        "inner.xacro", f'<robot>\n<xacro:macro name="m">\n{inner}\n</xacro:macro><xacro:m/></robot>'
    )
    with pytest.raises(InputError, match=rf"inner\.xacro, line 3: .*{cause}"):
        ikspark.load_robot(write("r.xacro", including("inner.xacro")))


def test_the_command_takes_xacro_arguments(write, capsys):
    write("r.xacro", lever(head=XACRO).replace("0.5", "$(arg out)"))
    file = str(write("s.json", {"robot": "r.xacro", "targets": [TARGET]}))
    assert main(["solve", file, "--allow-xacro", "--xacro-arg", "out:=0.5", "--method", "sdp"]) == 0
    assert "Solved" in capsys.readouterr().out


@pytest.mark.parametrize("noted", [True, False])
def test_a_moveit_package_opens_with_its_tips_states_pairs_and_limits(write, tmp_path, noted):
    soft = '<safety_controller soft_lower_limit="-1.5" soft_upper_limit="1.5"/>'
    write("src/parts/package.xml", manifest("lever_description"))
    write("src/parts/urdf/lever.urdf", lever(ENDS + soft))
    write("src/parts/urdf/other.urdf", lever().replace('name="lever" ', 'name="other"', 1))
    write("src/config/package.xml", manifest("lever_moveit_config"))
    write("src/config/config/lever.srdf", SRDF)
    limits = (
        "joint_limits:\n  pivot: {max_position: 1, has_velocity_limits: true, max_velocity: 3e-1}"
    )
    write("src/config/config/joint_limits.yaml", limits)
    if noted:
        urdf = "URDF: {package: lever_description, relative_path: urdf/lever.urdf}"
        write("src/config/.setup_assistant", f"moveit_setup_assistant_config:\n  {urdf}")
    scene = first_scene(ikspark.load_robot(tmp_path / "src/config"))
    ikspark.save_scene(scene, tmp_path / "s.json")
    scene = ikspark.load_scene(tmp_path / "s.json")
    joint = scene.robot.joints["pivot"]
    assert (joint.lower, joint.upper, joint.velocity) == (-1.5, 1, 0.3)
    assert scene.targets[0].link == "lever" and ("base", "tool") in exempt_pairs_of(scene)
    assert [(kept.name, kept.joints) for kept in scene.postures] == [("ready", {"pivot": 0.4})]
    anchored, lacking = scene.robot.notices
    assert "'anchor' is in no group" in anchored and "'jaw', which the URDF lacks" in lacking


def test_a_folder_with_several_robots_lists_them(write, tmp_path):
    write("p/urdf/a.urdf", lever())
    assert ikspark.load_robot(tmp_path / "p").name == "lever"
    write("p/urdf/b.urdf", lever(ENDS.replace("2", "1")))
    with pytest.raises(InputError, match=r"urdf/a\.urdf and urdf/b\.urdf.*'urdf'"):
        ikspark.load_robot(tmp_path / "p")


def test_a_scene_names_an_srdf_which_may_be_a_xacro(write, tmp_path):
    write("r.urdf", lever())
    srdf = write("r.srdf.xacro", SRDF.replace("0.4", "${2 * 0.2}"))
    file = write("s.json", {"robot": "r.urdf", "srdf": "r.srdf.xacro", "targets": [TARGET]})
    with pytest.raises(InputError, match="--allow-xacro"):
        ikspark.load_scene(file)
    scene = ikspark.load_scene(file, allow_xacro=True)
    assert scene.postures[0].joints == import_start(scene, srdf)[0].start == {"pivot": 0.4}
    assert import_exempt_pairs(scene, srdf)[0].exempt_pairs == (("base", "tool"),)
    ikspark.save_scene(scene, file)
    assert json.loads(file.read_text())["srdf"] == "r.srdf.xacro"


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("s.yaml", "name: [pivot, grip]\nposition: [2, 0.1]\n---\n", "'grip' is no movable joint"),
        ("s.json", {"joints": {"pivot": 2.5}}, "past its limit, and is set to 2"),
        ("s.csv", "name;pivot\r\nDépart;2,0\r\n".encode("cp1252"), "Windows-1252"),
    ],
)
def test_a_start_from_a_real_robot_is_fitted_with_a_notice(write, name, content, words):
    scene = ikspark.Scene(ikspark.load_robot(write("r.urdf", lever())), [])
    started, notices = import_start(scene, write(name, content))
    assert started.start == {"pivot": 2} and words in " ".join(notices)


def test_a_scenes_own_start_is_fitted_too(write):
    scene = ikspark.Scene(ikspark.load_robot(write("r.urdf", lever())), [], start={"pivto": 1})
    assert "Did you mean 'pivot'?" in ikspark.solve(scene, method="sdp").notices[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"a": [1,]}', r"line 1, .*near `.*1,\].*no comma after a last entry"),
        ('{"a": 1,\n"b": 2 // two\n}', "line 2, .*near `.*// two.*no comments"),
        ('{"a": 2,5}', "near `.*2,5.*decimal points"),
        (
            '{"robot": "planar2", "targets": [{"link": "tip", "position": [0,5, 0,3, 0]}]}',
            "decimal comma",
        ),
        ('{"a": True}', "column 7: .*near `.*True"),
        ("{a: 1}", "double quotes"),
        ('{"a": 1\n"b": 2}', "line 2, .*Expecting ','"),
        (r'{"a": "C:\Users"}', "escape"),
        ('{"a": 30cm}', "near `.*30cm"),
    ],
)
def test_a_slip_in_json_is_shown_with_its_line(write, text, cause):
    with pytest.raises(InputError, match=cause):
        ikspark.load_scene(write("s.json", text))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_short_texts_full_of_symbols_are_not_taken_for_another_script(write, encoding):
    text = "90°,1°,±2° Tür à côté"
    assert read_text(write("a.csv", text.encode(encoding)), []) == text
