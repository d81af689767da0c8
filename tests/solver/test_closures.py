"""Closed loops: the hinge kind, tolerances, and the rounding of numbers from CAD."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from robots import from_text

import ikspark
from ikspark import Closure, Frame, Scene, Target, Tolerance
from ikspark.checking import exact_checker
from ikspark.checking.posture import check_posture
from ikspark.cli.main import main
from ikspark.model.links import Link
from ikspark.postures.listing import list_postures

AHEAD = Frame((0.4, 0, 0))


def five_bar(tilt=0.0, lift=0.0):
    """Two legs of 0.3 m and 0.4 m, 0.2 m apart. The right one is tilted and lifted."""
    text = '<robot name="five_bar"><link name="base"/>'
    for name, parent, xyz, roll in (
        ("left", "base", "-0.1 0 0", 0),
        ("left_rod", "left", "0.3 0 0", 0),
        ("right", "base", f"0.1 0 {lift}", tilt),
        ("right_rod", "right", "0.3 0 0", 0),
    ):
        text += (
            f'<link name="{name}"/><joint name="{name}" type="continuous"><axis xyz="0 0 1"/>'
            f'<parent link="{parent}"/><child link="{name}"/>'
            f'<origin xyz="{xyz}" rpy="{roll} 0 0"/></joint>'
        )
    return from_text(text + "</robot>")


def reaching(robot, y=0.5, kind="hinge", **tolerance):
    loop = Closure(kind, "left_rod", "right_rod", AHEAD, AHEAD, Tolerance(**tolerance))
    return Scene(robot, (Target("left_rod", (0.05, y, 0), offset=AHEAD),), closures=(loop,))


def gap(scene, posture):
    poses = scene.robot.link_poses(posture)
    return math.dist(*((poses[rod] @ AHEAD.pose)[:3, 3] for rod in ("left_rod", "right_rod")))


@pytest.mark.parametrize("method", ["auto", "sdp"])
@pytest.mark.parametrize("lift", [3e-7, 4e-6])
def test_a_loop_with_rounded_numbers_solves_by_default(method, lift):
    scene = reaching(five_bar(tilt=3.7e-6, lift=lift))
    result = ikspark.solve(scene, method=method)
    assert result.status == "solved", result.message
    assert gap(scene, result.joints) < (1e-5 if method == "auto" else 1e-4)


def test_an_exact_loop_is_closed_exactly_even_if_the_target_has_a_tolerance():
    scene = reaching(five_bar(), y=0.685)
    loose = replace(scene.targets[0], tolerance=Tolerance(0.01))
    result = ikspark.solve(replace(scene, targets=(loose,)))
    assert result.status == "solved"
    assert gap(scene, result.joints) < 1e-6


def test_rounding_does_not_change_the_list_of_postures():
    for robot in (five_bar(), five_bar(tilt=3.7e-6, lift=2e-6)):
        found = list_postures(reaching(robot))
        assert (len(found.valid), found.freedom) == (4, 0)


def test_a_hinge_keeps_its_axes_together_and_a_ball_does_not():
    robot = five_bar(tilt=0.2)
    on_the_tilt_axis = Target("left_rod", (0.45, 0, 0), offset=AHEAD)
    ball, hinge = (
        replace(reaching(robot, kind=kind), targets=(on_the_tilt_axis,))
        for kind in ("ball", "hinge")
    )
    posture = ikspark.solve(ball).joints
    assert check_posture(hinge, posture).breach == pytest.approx(0.2)
    result = ikspark.solve(hinge)
    assert (result.status, result.certificate["version"]) == ("infeasible", 4)
    result.certificate["statement"]["closures"][0]["kind"] = "ball"
    with pytest.raises(exact_checker.Refused):
        exact_checker.check(result.certificate)


@pytest.mark.parametrize("method", ["auto", "sdp"])
def test_postures_and_proofs_allow_for_the_same_tolerance(method):
    robot = five_bar(lift=0.005)
    enough, too_little = reaching(robot, position=0.006), reaching(robot, position=0.004)
    result = ikspark.solve(enough, method=method)
    assert result.status == "solved", result.message
    assert 0.005 - 1e-4 <= gap(enough, result.joints) <= 0.006
    assert not check_posture(too_little, result.joints).solves(1e-4)
    refusal = ikspark.solve(too_little, method=method)
    assert refusal.status == "infeasible"
    assert exact_checker.check(refusal.certificate)
    refusal.certificate["statement"]["closures"][0]["tolerance"]["position"] = 0.006
    with pytest.raises(exact_checker.Refused):
        exact_checker.check(refusal.certificate)


def test_the_closest_posture_may_use_the_play_of_a_loop():
    scene = replace(reaching(five_bar(lift=0.005), y=0.9, position=0.006), closest=True)
    result = ikspark.solve(scene)
    assert result.status == "closest"
    assert gap(scene, result.joints) <= 0.006
    assert result.position_error == pytest.approx(np.hypot(0.15, 0.9) - 0.7, abs=5e-3)


def test_a_stored_proof_about_a_hinge_with_play_still_verifies():
    samples = Path(__file__).parents[1] / "samples"
    assert main(["verify", *(str(samples / f"loop_v4_{k}.json") for k in ("scene", "answer"))]) == 0


@pytest.mark.parametrize("method", ["auto", "sdp"])
def test_a_linkage_that_no_target_needs_stays_at_rest_unless_it_is_open(method):
    linkage = ikspark.load_robot("five_bar")
    lamp = replace(linkage.joints["left_motor"], name="lamp", child="lamp")
    robot = replace(
        linkage,
        digest="with a lamp",
        links=linkage.links | {"lamp": Link("lamp")},
        joints=linkage.joints | {"lamp": lamp},
    )
    scene = Scene(robot, (Target("lamp", (-0.15, -0.4, 0), offset=AHEAD),))
    joints = ikspark.solve(scene, method=method).joints
    assert {name: joints[name] for name in linkage.home} == linkage.home
    torn = replace(scene, start={"left_elbow": 0.0})
    assert ikspark.solve(torn, method=method).status == "solved"
