import math

import pytest
from robots import from_text
from ros_files import lever

import ikspark
from ikspark import Cuboid, Scene, Target
from ikspark.checking.collisions import colliding_pairs

BOX = (
    '<collision><origin xyz="0.25 0 0"/><geometry><box size="0.5 0.1 0.1"/></geometry></collision>'
)
POST = (
    '<link name="post"><collision><origin xyz="0.3 0 0"/><geometry><sphere radius="0.1"/>'
    '</geometry></collision></link><joint name="bolt" type="fixed"><parent link="base"/>'
    '<child link="post"/></joint>'
)
GROUP = '<group name="all">{}<chain base_link="base" tip_link="tool"/></group>'
DRIVE = '<virtual_joint name="drive" type="{}" parent_frame="odom" child_link="base"/>'


@pytest.fixture
def described(write):
    def load(srdf, urdf=None):
        return ikspark.load_robot(
            write("r.urdf", urdf or lever()), srdf=write("r.srdf", f"<robot>{srdf}</robot>")
        )

    return load


@pytest.mark.parametrize("member", ['<joint name="drive"/>', '<link name="base"/>'])
@pytest.mark.parametrize(("kind", "height"), [("planar", 0), ("floating", 2)])
def test_a_virtual_joint_in_a_group_moves_the_base(described, member, kind, height):
    robot = described(DRIVE.format(kind) + GROUP.format(member))
    result = ikspark.solve(Scene(robot, [Target("tool", (3, -2, height))]))
    assert result.status == "solved" and robot.root == "odom"
    driven = [result.joints.get(f"drive_{axis}", 0) for axis in "xyz"]
    assert math.dist(driven, (3, -2, height)) == pytest.approx(0.5, abs=1e-5)


def test_a_virtual_joint_in_no_group_leaves_the_base_bolted_down(described):
    robot = described(DRIVE.format("floating") + GROUP.format(""))
    result = ikspark.solve(Scene(robot, [Target("tool", (3, 0, 0))]))
    assert result.status == "infeasible" and "'drive' is in no group" in result.notices[0]


def test_a_named_state_places_a_mobile_base(described):
    state = '<group_state name="docked"><joint name="drive" value="1 2 0.5"/></group_state>'
    robot = described(DRIVE.format("planar") + GROUP.format('<joint name="drive"/>') + state)
    assert robot.states[0].joints == {"drive_x": 1, "drive_y": 2, "drive_turn": 0.5}


IGNORED = '<disable_default_collisions link="lever"/>'
ENABLED = '<enable_collisions link1="post" link2="lever"/>'
DISABLED = '<disable_collisions link1="lever" link2="post"/>'


@pytest.mark.parametrize(
    ("srdf", "hit"),
    [
        ("", {"wall", "post"}),
        (IGNORED, set()),
        (IGNORED + ENABLED, {"post"}),
        (IGNORED + ENABLED + DISABLED, set()),
    ],
)
def test_a_link_without_default_collisions_meets_only_what_is_enabled(described, srdf, hit):
    wall = Cuboid((0.45, 0, 0), (0.02, 1, 1), name="wall")
    scene = Scene(described(srdf, lever(body=BOX, more=POST)), [], obstacles=[wall])
    assert {name for pair in colliding_pairs(scene, {}) for name in pair} - {"lever"} == hit


def test_an_enabled_pair_is_tested_although_they_are_neighbours(described):
    urdf = lever(body=BOX).replace('<link name="base"/>', f'<link name="base">{BOX}</link>')
    assert not colliding_pairs(Scene(from_text(urdf), []), {})
    assert colliding_pairs(Scene(described("", urdf), []), {})  # as in MoveIt
    enabled = described('<enable_collisions link1="base" link2="lever"/>', urdf)
    assert colliding_pairs(Scene(enabled, []), {}) == (("base", "lever"),)


@pytest.mark.parametrize(
    ("srdf", "notice"),
    [
        ('<passive_joint name="pivot"/>', "'pivot' as passive"),
        ('<link_sphere_approximation link="lever"/>', "is not applied"),
        ('<disable_collision link1="base" link2="lever"/>', "Did you mean <disable_collisions>"),
        ('<group name="g"/><end_effector parent_link="tool"/>', "No group of the SRDF holds"),
        (DRIVE.format("planer"), "no known type"),
        (
            '<joint_property joint_name="drive" property_name="motion_model" value="diff_drive"/>',
            "cannot move sideways",
        ),
    ],
)
def test_what_is_not_applied_is_named(described, srdf, notice):
    (given,) = described(srdf).notices
    assert notice in given


def test_a_differential_drive_does_not_slide_sideways_in_a_motion(described):
    base = (
        '<virtual_joint name="drive" type="planar" parent_frame="odom" child_link="base"/>'
        '<group name="all"><joint name="drive"/><joint name="pivot"/></group>'
    )
    model = '<joint_property joint_name="drive" property_name="motion_model" value="diff_drive"/>'
    target = ikspark.Target("tool", (0.5, 0.2, 0), path=[ikspark.Waypoint((0.5, 0.1, 0))])
    robots = described(base, lever()), described(base + model, lever())
    free, steered = (ikspark.solve(Scene(r, [target], start=r.complete())) for r in robots)
    assert free.status == "solved" and steered.status != "solved"
