"""Whatever bears on a pose, a limit or a shape is honoured or named."""

import json
import math

import numpy as np
import pytest
from formats.ros_files import ENDS, lever
from robots import from_text

import ikspark
from ikspark import InputError, Scene, Target
from ikspark.cli.main import main
from ikspark.model.suggestions import tip_links

SPHERE = '<sphere radius="0.1"/>'
BALL = f"<geometry>{SPHERE}</geometry>"
SOFT = '<safety_controller soft_lower_limit="-1" soft_upper_limit="1" k_velocity="1"/>'


def at_angle(angle):
    return 0.5 * math.cos(angle), 0.5 * math.sin(angle), 0


def test_a_quaternion_turns_a_joint_and_a_shape():
    turned = '<origin xyz="0 0 1" quat_xyzw="0 2 0 2"/>'
    body = f"<collision>{turned}{BALL}</collision>"
    robot = from_text(lever(ENDS + turned, body, head='version="1.1"'))
    assert robot.link_poses()["tool"][:3, 3] == pytest.approx((0, 0, 0.5))
    assert robot.links["lever"].collisions[0].origin[2, 0] == pytest.approx(-1)
    assert robot.notices == ()
    for wrong, cause in (
        ('rpy="1 0 0" quat_xyzw="0 0 0 1"', "both"),
        ('quat_xyzw="0 0 0 0"', "zero"),
    ):
        with pytest.raises(InputError, match=f"line 4: .*{cause}"):
            from_text(lever(f"<origin {wrong}/>"))


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"tags": ENDS + '<origin quat_xyzw="0 0 0 1"/>'}, "ROS ignores it"),
        ({"head": 'version="1.3"'}, "newer than 1.2"),
        ({"tags": '<limit effort="1"/>'}, "no 'lower' or 'upper'"),
        ({"tags": '<limit upper="1"/>'}, "no 'lower' limit"),
        ({"tags": '<limit lower="-170" upper="170"/>'}, "look like degrees"),
        ({"tags": ENDS + '<origin rpy="0 90 0"/>'}, "looks like degrees"),
        ({"tags": ENDS + '<origin xyz="0 0 300"/>'}, "not millimetres"),
        ({"kind": "continuous"}, "<limit> is not applied"),
        ({"kind": "planar", "tags": '<mimic joint="end"/>'}, "cannot <mimic>"),
        ({"tags": ENDS + '<orgin xyz="1 0 0"/>'}, "Did you mean <origin>"),
        ({"tags": ENDS + '<origin xzy="1 0 0"/>'}, "'xzy' is no attribute"),
        ({"tags": ENDS + ENDS}, "a second <limit>"),
        ({"body": '<origin xyz="1 0 0"/>'}, "does not belong in <link>"),
        ({"body": f"<colision>{BALL}</colision>"}, "is read as <collision>"),
        ({"tags": ENDS.replace("limit", "limits")}, "is read as <limit>"),
        ({"body": "<collision/>"}, "has no shape"),
        ({"body": "<collision><geometry><cone/></geometry></collision>"}, "no known shape"),
        ({"body": f"<collision><geometry>{SPHERE * 2}</geometry></collision>"}, "reads the first"),
        ({"more": '<coupling name="rod"/>'}, "'closures'"),
    ],
)
def test_what_is_not_applied_as_written_travels_with_the_answer(parts, words):
    scene = Scene(from_text(lever(**parts)), [], self_collision=False)
    assert words in " ".join(ikspark.solve(scene, method="sdp").notices)


def test_a_limit_without_bounds_leaves_the_joint_free():
    joint = from_text(lever('<limit effort="1" velocity="3"/>')).joints["pivot"]
    assert (joint.lower, joint.upper, joint.velocity) == (-np.inf, np.inf, 3)


def test_a_link_that_is_only_drawn_is_tested_as_drawn_and_is_named():
    text = lever(body=f"<collision>{BALL}</collision>").replace(
        '<link name="tool"/>', f'<link name="tool"><visual>{BALL}</visual></link>'
    )
    wall = ikspark.Ball((0.5, 0.05, 0), 0.02)
    result = ikspark.solve(Scene(from_text(text), [Target("tool", (0.5, 0, 0))], obstacles=[wall]))
    assert result.status == "infeasible" and "<visual> shapes: 'tool'" in result.notices[0]


def test_soft_limits_are_kept_unless_the_scene_turns_them_off(write, capsys):
    write("r.urdf", lever(ENDS + SOFT))
    scene = {"robot": "r.urdf", "targets": [{"link": "tool", "position": at_angle(1.5)}]}
    files = write("a.json", scene | {"soft_limits": False}), write("b.json", scene)
    main(["solve", "--json", *map(str, files)])
    hard, soft = map(json.loads, capsys.readouterr().out.splitlines())
    assert hard["status"] == "solved" and "passes the soft limits of 'pivot'" in hard["message"]
    assert soft["status"] == "infeasible"
    assert from_text(lever(ENDS + SOFT.replace("-1", "0").replace('"1"', '"0"'))).notices == ()


def test_bundled_robots_need_no_notice():
    for name in ("planar2", "sawyer", "baxter", "shadow_hand", "stewart_griffis"):
        assert ikspark.load_robot(name).notices == ()


@pytest.mark.parametrize(
    ("ends", "tip"),
    [
        ("l6>weld_head", "weld_head"),
        ("l6>sled", "sled"),
        ("l6>flange l6>wristCamera wristCamera>lens", "flange"),
        ("l6>d435_link d435_link>left", "l6"),
        ("l6>ft_sensor ft_sensor>nozzle", "nozzle"),
        ("l6>camera_mount camera_mount>tool0 camera_mount>camera", "tool0"),
    ],
)
def test_a_new_scene_aims_at_the_working_end(ends, tip):
    pairs = [(f"l{k}", f"l{k + 1}", "continuous") for k in range(6)]
    pairs += [(*end.split(">"), "fixed") for end in ends.split()]
    joints = "".join(
        f'<link name="{b}"/><joint name="to_{b}" type="{kind}"><parent link="{a}"/>'
        f'<child link="{b}"/></joint>'
        for a, b, kind in pairs
    )
    assert tip_links(from_text(f'<robot name="r"><link name="l0"/>{joints}</robot>'))[0] == tip
