"""A likely mistake in a file gives no verdict until it is corrected or taken as written."""

import math
from dataclasses import replace

import pytest
import trimesh
from formats.ros_files import ENDS, lever, manifest
from robots import flat_arm, from_text

import ikspark
from ikspark import InputError, Scene, Target
from ikspark.checking.posture import check_posture
from ikspark.checking.untestable import doubts_of
from ikspark.model.suggestions import target_at

BALL = '<geometry><sphere radius="0.1"/></geometry>'
FAR = Target("tool", (900, 0, 0))


def on_circle(angle):
    return Target("tool", (0.5 * math.cos(angle), 0.5 * math.sin(angle), 0))


def follower(limits, multiplier):
    return f"""<link name="finger"/><joint name="knuckle" type="revolute"><parent link="lever"/>
      <child link="finger"/><limit {limits}/>
      <mimic joint="pivot" multiplier="{multiplier}"/></joint>"""


@pytest.mark.parametrize(
    ("parts", "subject", "words"),
    [
        ({"tags": '<limit lower="-30" upper="118"/>'}, "pivot", "look like degrees"),
        ({"tags": ENDS + '<origin rpy="0 -30 0"/>'}, "pivot", "looks like degrees"),
        ({"tags": ENDS + '<origin xyz="0 0 300"/>'}, None, "millimetres"),
        ({"tags": ENDS + '<orgin xyz="1 0 0"/>'}, "pivot", "meant as <origin>"),
        ({"tags": ENDS + '<origin xzy="1 0 0"/>'}, "pivot", "meant as 'xyz'"),
        ({"tags": '<limit min="-1" max="1"/>'}, "pivot", "meant as 'lower'"),
        ({"body": '<collision><box size="1 1 1"/></collision>'}, "lever", "out of place"),
        ({"body": f"<inertial><collision>{BALL}</collision></inertial>"}, "lever", "out of place"),
        ({"body": f'<collision><origin xyz="500 0 0"/>{BALL}</collision>'}, None, "millimetres"),
        ({"body": f"<collision>{BALL.replace('0.1', '40')}</collision>"}, None, "millimetres"),
        ({"kind": "prismatic", "tags": '<limit upper="300"/>'}, "pivot", "like millimetres"),
        ({"tags": "<limit><lower>-1</lower></limit>"}, "pivot", "<lower> is not read"),
        ({"tags": ENDS + "<pose>1 0 0 0 0 0</pose>"}, "pivot", "<pose> is not read"),
        ({"tags": ENDS + '<limit lower="-1" upper="1"/>'}, "pivot", "second <limit> differs"),
        ({"more": follower('lower="5" upper="6"', 1)}, "knuckle", "would not let 'pivot' move"),
    ],
)
def test_a_likely_mistake_bars_both_verdicts_unless_it_is_meant(parts, subject, words, tmp_path):
    (file := tmp_path / "r.urdf").write_text(lever(**parts))
    robot = ikspark.load_robot(file)
    for target, status in ((target_at(robot, "tool"), "solved"), (FAR, "infeasible")):
        result = ikspark.solve(scene := Scene(robot, [target]))
        assert result.status == "undecided" and words in result.message
        assert result.joints is None and result.certificate is None
        ikspark.save_scene(replace(scene, as_written=[subject or robot.name]), tmp_path / "s.json")
        assert ikspark.solve(ikspark.load_scene(tmp_path / "s.json")).status == status


@pytest.mark.parametrize(
    "tags",
    [
        '<limit lower="-31.416" upper="31.416"/>',
        '<limit lower="-50" upper="50"/><dynamics damping="1"/>',
        '<limit lower="-1" upper="1" effort="1" velocity="2"/><origin rpy="0 3 1.5"/>',
    ],
)
def test_unusual_numbers_in_radians_are_not_doubted(tags):
    assert from_text(lever(tags)).doubts == ()


@pytest.mark.parametrize(
    ("name", "entry", "status"),
    [
        ("joint_limits.yml", "pivot: {min_position: -1, max_position: 1}", "infeasible"),
        ("joint_limits.yaml", "pivot: {min_position: -57, max_position: 57}", "undecided"),
        ("joint_limits.yaml", "pivto: {min_position: -1, max_position: 1}", "undecided"),
        ("joint_limits.yaml", "pivot: {min_position: -1, max_postion: 1}", "undecided"),
        ("joint_limits.yaml", "gripper: {min_position: -1, max_position: 1}", "solved"),
    ],
)
def test_a_packages_limits_are_kept_or_doubted(write, name, entry, status):
    write("p/r.urdf", lever())
    write(f"p/config/{name}", f"joint_limits:\n  {entry}")
    robot = ikspark.load_robot(write("p/package.xml", manifest("p")))
    assert ikspark.solve(Scene(robot, [on_circle(1.5)])).status == status


def test_obstacles_typed_in_millimetres_are_not_passed_through():
    robot = from_text(lever(body=f"<collision>{BALL}</collision>"))
    scene = Scene(robot, [on_circle(0)], obstacles=[ikspark.Cuboid((500, 0, 0), (20, 20, 200))])
    assert "as if in millimetres" in ikspark.solve(scene).message
    assert ikspark.solve(replace(scene, as_written=["obstacles"])).status == "solved"


def test_limits_in_doubt_matter_only_while_they_are_in_use():
    robot = from_text(lever('<limit lower="-170" upper="170"/>'))
    assert not doubts_of(Scene(robot.with_limits({"pivot": (-1, 1)}), [FAR]))
    assert not doubts_of(Scene(robot, [FAR], locked={"pivot": 0.0}))


@pytest.mark.parametrize(("travel", "status"), [(2.1, "solved"), (0.5, "undecided")])
def test_a_mimics_limits_of_the_wrong_sign_are_harmless_if_they_never_bind(travel, status):
    text = lever('<limit lower="0" upper="2"/>', more=follower(f'lower="0" upper="{travel}"', -1))
    assert ikspark.solve(Scene(from_text(text), [on_circle(1.0)])).status == status


@pytest.mark.parametrize("scale", [1000, 0.001])
def test_an_obstacle_in_the_wrong_unit_is_not_passed_through(scale, tmp_path):
    post = trimesh.creation.box((0.2, 0.2, 0.2)).apply_translation((0.5, 0, 0))
    post.export(file := tmp_path / "post.stl")
    robot = from_text(
        lever(body=f'<collision><origin xyz="0.5 0 0"/>{BALL}</collision>'),
    )
    scene = Scene(robot, [on_circle(0)], obstacles=[ikspark.Mesh((0, 0, 0), file, (scale,) * 3)])
    result = ikspark.solve(scene)
    assert result.status == "undecided" and "'post.stl'" in result.message
    assert ikspark.solve(replace(scene, as_written=["post.stl"])).status == "solved"


@pytest.mark.parametrize(
    "tag",
    [
        """<frame name="a" link="tool"/><frame name="b" link="world"/>
        <drake:linear_bushing_rpy name="tie"><drake:bushing_frameA name="a"/>
        <drake:bushing_frameC name="b"/></drake:linear_bushing_rpy>""",
        '<mujoco><equality><joint name="tie" joint1="pivot"/></equality></mujoco>',
        '<mujoco><equality><weld name="tie" body1="tool"/></equality></mujoco>',
        '<gazebo><joint name="tie"><parent>wrold</parent><child>tool</child></joint></gazebo>',
        """<gazebo><link name="rod"/>
        <joint name="tie"><parent>world</parent><child>rod</child></joint>
        <joint name="tie"><parent>rod</parent><child>tool</child></joint></gazebo>""",
    ],
)
def test_no_loop_tag_is_passed_over(tag):
    scene = Scene(from_text(lever(more=tag)), [on_circle(0.5)])
    result = ikspark.solve(scene)
    assert result.status == "undecided" and "'tie'" in result.message
    assert ikspark.solve(replace(scene, open_loops=["tie"])).status == "solved"


@pytest.mark.parametrize(
    "drive",
    [
        '<transmission><joint name="j1"/></transmission>',
        '<ros2_control><joint name="j2"/>'
        '<joint name="j1"><command_interface/></joint></ros2_control>',
    ],
)
def test_the_joints_of_a_loop_that_have_no_drive_are_not_motors(drive):
    loop = """<loop type="ball"><predecessor link="tip"/>
      <successor link="base"><origin xyz="0.5 0 0"/></successor></loop>"""
    assert flat_arm([0.2, 0.4, 0.3], extra=loop + drive).passive_joints == ("j3", "j2")


def leg(write, world="", geom=""):
    """Two links of 0.3 m, with a motor at the hip and a stiff spring at the knee."""
    rod = f'<geom type="capsule" size="0.02" fromto="0 0 0 0.3 0 0" {geom}/>'
    return ikspark.load_robot(
        write(
            "leg.xml",
            f"""<mujoco><worldbody>{world}<body><joint name="hip"/>{rod}
            <body pos="0.3 0 0"><joint name="knee" stiffness="1500"/>{rod}
            <site name="foot" pos="0.3 0 0"/></body></body></worldbody>
            <actuator><motor joint="hip"/></actuator></mujoco>""",
        )
    )


def test_a_stiff_spring_rests_in_a_posture_and_is_free_in_a_proof(write):
    robot = leg(write)
    straight, bent, far = (Scene(robot, [Target("foot", (0, y, 0))]) for y in (0.6, 0.4, 0.7))
    assert ikspark.solve(straight).joints["knee"] == 0
    assert "spring would have to bend" in ikspark.solve(bent).message
    posture = ikspark.solve(replace(bent, as_written=["knee"])).joints
    assert "'knee' is bent" in check_posture(bent, posture).culprit
    assert ikspark.verify(far, ikspark.solve(far).certificate)


def test_a_list_with_springs_at_rest_is_not_said_to_be_proved(write):
    scene = Scene(leg(write), [Target("foot", (0, 0.6, 0))])
    result = ikspark.solve(scene, postures="all", time_limit=1000)
    assert not result.complete and "no proof" in result.message and "proved" not in result.message


def test_a_deformable_object_in_the_way_is_refused(write):
    cloth = """<flexcomp name="cloth" type="grid" count="3 3 1" spacing="0.1 0.1 0.1" dim="2"
        pos="0 0.4 0"><edge equality="true"/><contact {}/></flexcomp>"""
    with pytest.raises(InputError, match="<flex>"):
        leg(write, cloth.format(""))
    assert leg(write, cloth.format('contype="0" conaffinity="0"')).obstacles == ()


@pytest.mark.parametrize(("group", "status"), [(0, "infeasible"), (3, "undecided")])
def test_geoms_that_collide_with_nothing_do_not_pass_through_obstacles(write, group, status):
    robot = leg(write, geom=f'contype="0" conaffinity="0" group="{group}"')
    wall = ikspark.Cuboid((0, 0.45, 0), (0.5, 0.1, 0.5))
    scene = Scene(robot, [Target("foot", (0, 0.6, 0))], obstacles=[wall], locked={"knee": 0.0})
    assert ikspark.solve(scene).status == status
