"""Where the base should stand."""

import json
import math
from dataclasses import replace

import pytest
from robots import flat_arm, miss, moved
from scipy.spatial.transform import Rotation

from ikspark import Cuboid, Frame, InputError, Scene, Target, load_robot
from ikspark.checking.posture import check_posture
from ikspark.cli.main import main
from ikspark.model.study import StudyPose
from ikspark.studies import placement
from ikspark.studies.placement import place_base

TIP = '<link name="tip"><collision><geometry><sphere radius="0.01"/></geometry></collision></link>'


@pytest.fixture(autouse=True)
def coarse_map(monkeypatch):
    monkeypatch.setattr(placement, "_CELLS", 9)
    monkeypatch.setattr(placement, "_ROUNDS", 12)


def poses_at(*places):
    return [StudyPose("", (x, y, 0)) for x, y in places]


def assert_postures_hold(scene, poses, found):
    for pose, posture in zip(poses, found.postures, strict=True):
        there = moved(replace(scene, base=found.base), position=pose.position)
        assert miss(there, posture) < 1e-6 and check_posture(there, posture).solves(1e-6)


def test_it_closes_in_on_a_small_area_that_reaches_every_pose(cell):
    scene, poses = replace(cell, obstacles=()), poses_at((2.15, 0.3), (3.85, 0.3), (3, 1))
    found = place_base(scene, poses, (2, 4.4, -1, 1))
    assert_postures_hold(scene, poses, found)
    assert "all 3 poses" in found.message and "best found, not the best possible" in found.message


def test_it_turns_the_base_of_an_arm_that_cannot_turn_round():
    scene = Scene(flat_arm([0.5, 0.4], limit=1), [Target("tip", (0.9, 0, 0))], self_collision=False)
    poses = poses_at((-0.85, 0), (-0.6, 0.6))
    found = place_base(scene, poses, (0, 0, 0, 0))
    assert found.base.position == (0, 0, 0) and abs(found.base.quat_xyzw[2]) > 0.8
    assert_postures_hold(scene, poses, found)


def test_among_equals_it_keeps_furthest_from_the_obstacles(cell):
    wall = Cuboid((0, 0.75, 0), (4, 0.1, 1))
    found = place_base(replace(cell, obstacles=[wall]), poses_at((0.1, -0.3)), (0, 0, 0.1, 0.55))
    assert found.base.position[1] < 0.2 and found.room > 0.4


def test_the_base_keeps_its_height_and_stays_out_of_obstacles(write, capsys):
    box = '<origin xyz="0 0 -0.3"/><geometry><box size="0.2 0.2 0.4"/></geometry>'
    plinth = f"<collision>{box}</collision>"
    write(
        "arm.urdf",
        f'<robot name="a"><link name="base">{plinth}</link>{TIP}'
        '<joint name="x" type="prismatic"><parent link="base"/><child link="tip"/>'
        '<limit lower="-1" upper="1"/></joint></robot>',
    )
    scene = {
        "robot": "arm.urdf",
        "targets": [{"link": "tip", "position": [0, 0, 0.5]}],
        "base": {"position": [0, 0, 0.5]},
        "obstacles": [
            {"center": [0, 0, -0.05], "size": [9, 9, 0.1], "name": "floor"},
            {"center": [0, 0, 0.1], "size": [1, 9, 0.2], "name": "kerb"},
        ],
    }
    files = str(write("cell.json", scene)), str(write("p.csv", "x,y,z\n0,0,0.5\n0,0,7"))
    assert main(["place", *files, "--within", "-0.4", "2", "0", "0", "--json"]) == 1
    answer = json.loads(capsys.readouterr().out)
    x, y, z = Frame(**answer["base"]).position
    assert 0.59 < x <= 1 and (y, z) == (0, 0.5)
    assert (
        math.isclose(abs(answer["postures"][0]["x"]), x, abs_tol=1e-6)
        and answer["postures"][1] is None
    )
    assert main(["place", *files, "--within", "-0.3", "0.3", "0", "0"]) == 1
    assert "Every base tried stands in an obstacle" in capsys.readouterr().out


def test_a_rectangle_the_wrong_way_round_is_refused(cell):
    with pytest.raises(InputError, match="from low to high"):
        place_base(cell, poses_at((0, 0)), (1, 0, 0, 1))


def slider_on_a_foot(write, axis="1 0 0", **keys):
    """A tip that slides 1 m each way, 0.3 m up from a foot of 0.2 x 0.2 x 0.1 m."""
    foot = '<origin xyz="0 0 0.05"/><geometry><box size="0.2 0.2 0.1"/></geometry>'
    urdf = write(
        "slider.urdf",
        f'<robot name="a"><link name="base"><collision>{foot}</collision></link>{TIP}'
        '<joint name="x" type="prismatic"><parent link="base"/><child link="tip"/>'
        f'<origin xyz="0 0 0.3"/><axis xyz="{axis}"/><limit lower="-1" upper="1"/></joint></robot>',
    )
    return Scene(load_robot(urdf), [Target("tip", (0, 0, 0.3))], **keys)


def test_the_base_slides_up_to_a_plate_and_not_into_it(write):
    table = Cuboid((0, 0, -0.05), (9, 9, 0.1))
    plate = Cuboid((0.9, 0, 0.001), (1, 2, 0.002))
    poses = [StudyPose("", (x, 0, 0.3)) for x in (1.29, 1.302, 1.304)]
    scene = slider_on_a_foot(write, obstacles=[table, plate])
    found = place_base(scene, poses, (0, 0.5, 0, 0), keep_heading=True)
    assert 0.29 <= found.base.position[0] <= 0.3001 and found.base.quat_xyzw == (0, 0, 0, 1)


def test_the_base_does_not_stand_on_a_pose(write):
    poses = [StudyPose("", (x, 0, z)) for x, z in ((-0.95, 0.3), (0.95, 0.3), (0, 0.02))]
    found = place_base(slider_on_a_foot(write), poses, (-0.5, 0.5, 0, 0), keep_heading=True)
    assert abs(found.base.position[0]) >= 0.1


def test_it_finds_a_spot_that_is_two_millimetres_wide(write, monkeypatch):
    monkeypatch.setattr(placement, "_ROUNDS", 45)
    poses = [StudyPose("", (x, 0, 0.3)) for x in (-0.622, 1.376, 0.9)]
    found = place_base(slider_on_a_foot(write), poses, (-1, 1, 0, 0), keep_heading=True)
    assert 0.376 <= found.base.position[0] <= 0.378


def test_a_base_on_a_slanting_wall_slides_along_it(write):
    turn = Rotation.from_euler("yz", (90, 30), degrees=True)
    base, quat = Frame((0, 0, 1), turn.as_quat()), turn.as_quat()
    wall = Cuboid(turn.apply((0, 0, -0.05)) + base.position, (3, 6, 0.1), quat)
    scene = slider_on_a_foot(write, "0 1 0", base=base, obstacles=[wall])
    poses = [StudyPose("", turn.apply((0, y, 0.3)) + base.position) for y in (0.4, 2.2)]
    found = place_base(scene, poses, (-2, 2, -2, 2))
    _, along, off = turn.inv().apply(found.base.position) - turn.inv().apply(base.position)
    assert 1.2 <= along <= 1.4 and abs(off) < 1e-7
    assert found.base.quat_xyzw == pytest.approx(quat)
