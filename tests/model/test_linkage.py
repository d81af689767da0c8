"""Driving a closed mechanism by one joint, and its assembly modes, against plane geometry."""

import math
from dataclasses import replace

import numpy as np
import pytest

import ikspark
from ikspark import Scene
from ikspark.model.linkage import Linkage
from ikspark.postures.assembly_modes import assembly_modes, has_assembly_modes

CRANK, ROD, SPREAD = 0.3, 0.42, 0.15


@pytest.fixture
def five_bar():
    return Scene(ikspark.load_robot("five_bar"), ())


def meeting_points(posture):
    """Where the circles of the two rods cross, the upper first; none if they do not."""
    angles = posture["left_motor"], posture["right_motor"]
    left, right = (
        np.array([x - CRANK * math.sin(angle), CRANK * math.cos(angle)])
        for x, angle in zip((-SPREAD, SPREAD), angles, strict=True)
    )
    half = (right - left) / 2
    across = np.array([-half[1], half[0]]) * math.sqrt(ROD**2 / (half @ half) - 1)
    return left + half + across, left + half - across


def tool(scene, posture):
    return scene.robot.link_poses(posture)["tool"][:2, 3]


def test_a_motor_drives_the_passive_joints_and_keeps_the_mode(five_bar):
    home = five_bar.robot.complete()
    moved = Linkage(five_bar).driven(home, "left_motor", -0.4)
    assert (moved["left_motor"], moved["right_motor"]) == (-0.4, home["right_motor"])
    assert tool(five_bar, moved) == pytest.approx(meeting_points(moved)[0], abs=1e-9)


def test_a_motor_stops_where_the_rods_lie_in_one_line(five_bar):
    linkage = Linkage(five_bar)
    wide = linkage.driven(five_bar.robot.complete(), "right_motor", -math.pi / 2)
    stopped = linkage.driven(wide, "left_motor", math.pi / 2)
    assert stopped["left_motor"] < 1.2 and linkage.is_closed(stopped)
    assert math.dist(*meeting_points(stopped)) < 0.05


def test_a_passive_joint_moves_the_motors_but_not_a_locked_one(five_bar):
    home = five_bar.robot.complete()
    linkage = Linkage(replace(five_bar, locked={"right_motor": home["right_motor"]}))
    moved = linkage.driven(home, "left_elbow", -1.2)
    assert (moved["left_elbow"], moved["right_motor"]) == (-1.2, home["right_motor"])
    assert linkage.is_closed(moved) and linkage.freedom("tool", moved) == 1


def test_the_assembly_modes_are_the_crossings_of_two_circles(five_bar):
    home = five_bar.robot.complete()
    found = sorted(
        (tool(five_bar, mode) for mode, _ in assembly_modes(five_bar, home).modes),
        key=lambda point: -point[1],
    )
    assert np.allclose(found, meeting_points(home))
    assert has_assembly_modes(five_bar) and not has_assembly_modes(ikspark.load_scene("baxter"))


def test_an_underactuated_linkage_is_mobile(five_bar):
    robot = replace(five_bar.robot, passive_joints=("left_elbow", "right_elbow", "right_motor"))
    assert assembly_modes(Scene(robot, ()), robot.complete()).is_mobile
