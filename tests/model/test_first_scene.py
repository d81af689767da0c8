from pathlib import Path

import pytest
from robots import from_text

import ikspark
from ikspark.editing.first_scene import first_scene
from ikspark.model.suggestions import tip_links


def robot_of(*chains):
    """Each chain is 'parent child child ...'; a child is revolute, '=fixed' or '|prismatic'."""
    parts = ['<link name="base"/>']
    for chain in chains:
        parent, *children = chain.split()
        for child in children:
            kind = {"=": "fixed", "|": "prismatic"}.get(child[0], "revolute")
            child = child.lstrip("=|")
            parts.append(
                f'<link name="{child}"/><joint name="to_{child}" type="{kind}">'
                f'<parent link="{parent}"/><child link="{child}"/>'
                '<limit lower="-1" upper="1" effort="1" velocity="1"/></joint>'
            )
            parent = child
    return from_text(f'<robot name="r">{"".join(parts)}</robot>')


ARM = "base a1 a2 a3 a4 a5 a6"
WORKING_ENDS = {
    "print_head": ["base |x |y |z =print_head", "z =duct =fan"],
    "nozzle": ["base |x |z =print_head =nozzle", "base |bed"],
    "hand_palm": [f"{ARM} =hand_palm hand_thumb_0 hand_thumb_1 hand_thumb_2"],
    "mount": [f"{ARM} =mount b1 b2 b3 =b_tip", "mount c1 c2 c3 =c_tip"],
    "stator": [f"{ARM} =stator gripperMover"],
    "c3": ["base neck1 neck2 head", "base c1 c2 c3"],
    "head": ["base pan head", "base left_wheel", "base right_wheel"],
    "index_tip": ["base w1 palm index_1 index_2 =index_tip", "palm thumb_1"],
    "left_hand": ["base t1 t2 t3 l1 l2 l3 l4 l5 left_hand", "t3 r1 r2 r3 r4 r5 r6"],
}


@pytest.mark.parametrize("tip", WORKING_ENDS)
def test_the_working_end_is_a_wrist_or_a_tool_and_no_finger_of_an_arm(tip):
    assert tip_links(robot_of(*WORKING_ENDS[tip]))[0] == tip


def test_an_arm_first_stands_in_one_plane_but_not_at_a_singularity():
    robot = ikspark.load_robot(Path(__file__).parents[2] / "docs/tutorial/my_arm.urdf")
    scene = first_scene(robot)
    assert scene.targets[0].position[1] == pytest.approx(0, abs=1e-9)
    assert not ikspark.solve(scene).near_singularity


def legged(limit):
    """Three pairs of legs, of which each pair overlaps at rest; and an arm."""
    box = '<geometry><box size="0.1 0.1 0.2"/></geometry>'
    shin = f'<collision><origin xyz="0 0 -0.3"/>{box}</collision>'
    parts = ['<link name="base"/>']
    limbs = [(f"leg{x}{side}", f"{x} {side * 0.09} 0", shin) for x in range(3) for side in (0, 1)]
    for name, at, shape in [*limbs, ("tool", "0 0 1", "")]:
        reach = limit if shape else 1
        parts.append(
            f'<link name="{name}">{shape}</link><joint name="to_{name}" type="revolute">'
            f'<parent link="base"/><child link="{name}"/><origin xyz="{at}"/>'
            f'<limit lower="{-reach}" upper="{reach}" effort="1" velocity="1"/></joint>'
        )
    return from_text(f'<robot name="r">{"".join(parts)}</robot>')


def test_legs_that_touch_at_rest_are_parted_and_the_arm_is_left_alone():
    scene = first_scene(legged(limit=0.3))
    assert not scene.allowed_contacts and abs(scene.start["to_tool"]) == pytest.approx(0.4)
    assert any(value for name, value in scene.start.items() if "leg" in name)
    assert ikspark.solve(scene, method="sdp").status == "solved"
