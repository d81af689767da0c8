"""The configuration lock, in a solve, a study, base placement and a motion."""

from dataclasses import replace

import numpy as np
import pytest
from robots import moved

import ikspark
from ikspark import Cuboid, InputError, Scene, StudyPose, Target, Waypoint
from ikspark.checking.posture import check_posture
from ikspark.model.configuration import labels_of

DOWN = (1, 0, 0, 0)
UR5 = ikspark.load_robot("ur5")
SCENE = Scene(
    UR5, [Target("tool0", (0.45, 0.1, 0.3), DOWN)], solver=ikspark.Options(time_limit=600)
)
POSES = [StudyPose(f"p{k}", (0.45, y, 0.3), DOWN) for k, y in enumerate((-0.3, 0, 0.3))]


def elbow_height(posture, robot=UR5):
    """Above the middle of the line from the shoulder to the wrist."""
    z = {name: robot.link_poses(posture)[j.child][2, 3] for name, j in robot.movable.items()}
    return z["elbow_joint"] - (z["shoulder_lift_joint"] + z["wrist_1_joint"]) / 2


@pytest.mark.parametrize("method", ["auto", "sdp"])
def test_the_lock_holds_from_a_start_in_the_other_configuration(method):
    scene = replace(SCENE, self_collision=False)
    up = ikspark.solve(replace(scene, configuration=["elbow up"]), method=method).joints
    locked = replace(scene, configuration=["elbow down"], start=up)
    down = ikspark.solve(locked, method=method).joints
    assert elbow_height(down) < 0 < elbow_height(up)
    assert not check_posture(locked, up).solves(1e-4)


def test_a_seven_joint_arm_is_kept_to_its_configuration_too():
    scene = replace(ikspark.load_scene("sawyer"), self_collision=False)
    for wanted in (("front", "elbow up"), ("front", "elbow down")):
        result = ikspark.solve(replace(scene, configuration=wanted), time_limit=600)
        assert labels_of(scene, result.joints)[:2] == wanted


def test_the_lock_never_makes_a_pose_infeasible():
    floor = Cuboid((0.6, 0, -0.06), (1, 2, 0.1))
    scene = replace(SCENE, obstacles=[floor], configuration=["front", "elbow down"])
    result = ikspark.solve(moved(scene, position=(0.45, 0.1, 0.1)))
    assert result.status == "undecided" and "elbow up" in result.other_configuration
    far = moved(scene, position=(3, 0, 0))
    ikspark.verify(replace(far, configuration=()), ikspark.solve(far).certificate)
    assert "not this arm's" in ikspark.solve(replace(SCENE, configuration=["elbow left"])).message


@pytest.mark.parametrize("labels", [["elbow upp"], ["front", "rear"]])
def test_a_lock_that_means_nothing_is_refused(labels):
    with pytest.raises(InputError, match="configuration"):
        replace(SCENE, configuration=labels)


def test_a_study_prefers_the_configuration_on_screen_and_keeps_a_locked_one():
    wanted = ("rear", "elbow up", "wrist not flipped")
    locked = replace(SCENE, configuration=wanted)
    for scene in (locked, replace(SCENE, shown=ikspark.solve(locked).joints)):
        found = [result.joints for _, result in ikspark.run_study(scene, POSES)]
        assert {labels_of(scene, joints) for joints in found} == {wanted}


def test_base_placement_keeps_the_lock():
    scene = replace(SCENE, self_collision=False, configuration=["rear", "elbow down"])
    found = ikspark.place_base(scene, POSES[:2], (0, 0, 0, 0))
    placed = replace(scene, base=found.base)
    assert {labels_of(placed, joints)[:2] for joints in found.postures} == {("rear", "elbow down")}


def test_a_start_outside_the_configuration_is_refused_and_another_is_offered():
    robot = ikspark.load_robot("planar2")
    start = {"shoulder": 0.3, "elbow": 1.0}
    tip = robot.link_poses(start)[robot.tools[0]][:3, 3]
    target = Target(robot.tools[0], tuple(0.9 * tip), path=[Waypoint(tuple(tip))])
    scene = Scene(robot, [target], start=start)
    (own,) = labels_of(scene, start)
    assert ikspark.solve(replace(scene, configuration=[own])).status == "solved"
    other = ({"elbow left", "elbow right"} - {own}).pop()
    stop = ikspark.solve(replace(scene, configuration=[other])).motion_break
    assert stop.cause == "configuration" and np.sign(stop.other_start["elbow"]) == -1


@pytest.mark.parametrize("side", ["elbow left", "elbow right"])
def test_a_straight_arm_bends_to_the_side_that_is_kept(side):
    robot, start = ikspark.load_robot("planar2"), {"shoulder": 0.0, "elbow": 0.0}
    tip = robot.link_poses(start)[robot.tools[0]][:3, 3]
    target = Target(robot.tools[0], tuple(0.98 * tip), path=[Waypoint(tuple(tip))])
    scene = Scene(robot, [target], start=start, configuration=[side])
    result = ikspark.solve(scene, time_limit=600)
    assert result.status == "solved" and labels_of(scene, result.joints) == (side,)
