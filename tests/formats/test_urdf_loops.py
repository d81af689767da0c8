"""The ways in which a URDF shows a loop, and what is asked when it does not settle one."""

import math
from dataclasses import replace

import pytest

import ikspark
from ikspark import Closure, InputError, Scene, Target
from ikspark.cli.main import main
from ikspark.editing.first_scene import first_scene
from ikspark.model.linkage import Linkage


def joint(name, parent, x=0.0, kind="continuous", yaw=0.0, z=0.0, more=""):
    return (
        f'<link name="{name}"/><joint name="{name}_joint" type="{kind}" {more}><axis xyz="0 0 1"/>'
        f'<parent link="{parent}"/><child link="{name}"/>'
        f'<origin xyz="{x} 0 {z}" rpy="0 0 {yaw}"/></joint>\n'
    )


def five_bar(more="", ends=("end_1", "end_2"), kind="fixed"):
    """Legs of 0.3 m and 0.4 m, 0.2 m apart. It is open at zero."""
    text = '<robot name="five_bar"><link name="base"/>\n'
    for side, x, end in (("left", -0.1, ends[0]), ("right", 0.1, ends[1])):
        text += joint(side, "base", x) + joint(f"{side}_rod", side, 0.3)
        text += joint(end, f"{side}_rod", 0.4, kind if side == "left" else "fixed")
    return text + joint("tool", "left_rod", 0.4, "fixed") + more + "</robot>"


def assert_is_closed(robot, first="end_1", second="end_2", loops=None):
    """Its first scene solves, and so does a pose that both legs reach, but not one for the left."""
    scene = first_scene(robot, loops=loops)
    for asked in (scene, replace(scene, targets=(Target("tool", (0, 0.5, 0)),))):
        poses = robot.link_poses(ikspark.solve(asked).joints)
        assert math.dist(poses[first][:3, 3], poses[second][:3, 3]) < 1e-6
    only_left = replace(scene, targets=(Target("tool", (-0.75, 0, 0)),))
    assert ikspark.solve(only_left).status == "infeasible"


TAGS = {
    "hinge": """<loop name="l" type="revolute"><axis xyz="0 0 1"/>
        <predecessor link="left_rod"><origin xyz="0.4 0 0"/></predecessor>
        <successor link="end_2"/></loop>""",
    "ball": """<loop_joint name="l" type="spherical">
        <link1 link="left_rod" xyz="0.4 0 0"/><link2 link="end_2"/></loop_joint>""",
    "drake": """<drake:ball_constraint>
        <drake:ball_constraint_body_A name="left_rod"/><drake:ball_constraint_p_AP value=".4 0 0"/>
        <drake:ball_constraint_body_B name="end_2"/><drake:ball_constraint_p_BQ value="0 0 0"/>
        </drake:ball_constraint>""",
}
CLOSING = "closing_tip_1", "closing_tip_2"
YAML = (
    "closed_loop: [['end_1_joint', 'end_2']]\ntype: ['6d']\nname_mot: [left_joint, right_joint]\n"
)


@pytest.mark.parametrize("tag", TAGS)
def test_a_loop_in_a_tag_is_read_and_assembled(write, tag):
    robot = ikspark.load_robot(write("r.urdf", five_bar(TAGS[tag])))
    assert robot.closures[0].kind == ("hinge" if tag == "hinge" else "ball")
    assert Linkage(Scene(robot, ())).is_closed(robot.complete())
    assert_is_closed(robot)


def test_gepettos_yaml_closes_loops_retypes_joints_and_names_motors(write):
    types = "joint_name: [end_1_joint, right_rod_joint]\njoint_type: [SPHERICAL, UJOINT_ZX]"
    yaml = write("r.yaml", (YAML + types).encode("utf-16"))
    robot = ikspark.load_robot(write("r.urdf", five_bar(kind="continuous")))
    assert robot.joints["end_1_joint"].kind == "spherical" and yaml in robot.files
    assert robot.joints["right_rod_joint_X"].axis.tolist() == [1, 0, 0]
    assert list(filter(robot.is_motor, robot.movable)) == ["left_joint", "right_joint"]
    as_a_tree = {"end_1_joint": 0.3, "right_rod_joint": 0.2, "left_joint": 0.1}
    assert Scene(robot, (), start=as_a_tree).start == {"left_joint": 0.1}
    assert_is_closed(robot)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("'end_2'", "'end2'", "line 1: .*'end2'. Did you mean 'end_2'"),
        ("'6d'", "'5d'", "line 2: .*'5d'"),
        ("type: ['6d']", "", "one entry for each"),
        ("left_joint", "motor", "line 3: .*'motor'"),
        ("]]", "]", "malformed YAML"),
    ],
)
def test_a_faulty_yaml_is_refused_at_its_line(write, old, new, words):
    write("robot.yaml", YAML.replace(old, new))
    with pytest.raises(InputError, match=f"robot.yaml.*{words}"):
        ikspark.load_robot(write("robot.urdf", five_bar()))


def test_closing_frames_with_z_frames_make_a_hinge(write):
    axes = "".join(joint(f"{end}_z", end, kind="fixed", z=0.1) for end in CLOSING)
    robot = ikspark.load_robot(write("r.urdf", five_bar(axes, CLOSING)))
    assert [loop.kind for loop in robot.closures] == ["hinge"]
    assert_is_closed(robot, *CLOSING)


def test_closing_frames_are_a_ball_where_a_weld_would_freeze_the_loop(write):
    text = five_bar(ends=CLOSING).replace(
        '"right_joint" type="continuous"', '"right_joint" type="fixed"'
    )
    robot = ikspark.load_robot(write("r.urdf", text))
    assert [loop.kind for loop in robot.closures] == ["ball"]
    assert "ball joint" in " ".join(robot.notices)


@pytest.mark.parametrize("ends", [CLOSING, ("closedloop1_A", "closedloop1_B")])
def test_frames_that_may_be_a_ball_or_rigid_are_asked_about(write, tmp_path, capsys, ends):
    path, scene = write("r.urdf", five_bar(ends=ends)), tmp_path / "scene.json"
    robot, targets = ikspark.load_robot(path), (Target("tool", (0, 0.5, 0)),)
    main(["new", str(path), str(tmp_path / "first.json")])
    assert "r.urdf, line 4) shows a loop" in capsys.readouterr().out
    result = ikspark.solve(Scene(robot, targets))
    assert result.status == "undecided" and "spherical, revolute or rigid" in result.message
    assert ikspark.solve(Scene(robot, targets, closures=(Closure("ball", *ends),))).joints
    assert_is_closed(robot, *ends, loops="ball")
    assert main(["new", str(path), str(scene), "--loops", "open"]) == 0
    assert ikspark.load_scene(scene).open_loops == (ends[0][:-2],)


def test_an_unreadable_loop_is_asked_about_only_where_it_could_matter(write):
    gazebo = """<gazebo><joint name="pin" type="revolute"><parent>left_rod</parent>
        <child>right_rod</child></joint></gazebo>"""
    robot = ikspark.load_robot(write("r.urdf", five_bar(gazebo + joint("lamp", "base"))))
    result = ikspark.solve(first_scene(robot, "tool"))
    assert result.status == "undecided" and "cannot read; write 'pin'" in result.message
    assert ikspark.solve(first_scene(robot, "lamp")).status == "solved"


@pytest.mark.parametrize(
    ("file", "loops"),
    [("gepetto_5bar_linkage/robot.urdf", 1), ("urdfplus_four_bar/four_bar.urdf", 1)],
)
def test_published_linkages(reference, file, loops):
    scene = first_scene(ikspark.load_robot(reference / "mechanisms" / file))
    assert len(scene.all_closures) == loops and not scene.allowed_contacts
    assert ikspark.solve(replace(scene, start=None)).status == "solved"
