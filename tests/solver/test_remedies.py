import math
from dataclasses import replace

import pytest
from robots import flat_arm, planar

import ikspark
from ikspark import Cuboid, Scene, Target
from ikspark.api.answering import explained, start_job
from ikspark.checking.posture import check_posture


def remedies_of(scene, **options):
    result = ikspark.solve(scene, explain=True, **options)
    assert result.status == "infeasible"
    for remedy in result.remedies:
        assert (
            sum(
                change is not None
                for change in (remedy.targets, remedy.limits, remedy.without, remedy.moved)
            )
            == 1
        )
        assert check_posture(remedy.applied_to(scene), remedy.joints).solves(1e-4)
    return result.remedies


@pytest.mark.parametrize("method", ["auto", "sdp"])
def test_a_far_target_is_moved_by_the_least_that_will_do(method):
    (remedy,) = remedies_of(planar(0.75, 1.0), method=method)
    assert math.dist(remedy.targets[0].position, (0.75, 1, 0)) == pytest.approx(0.35, rel=0.025)
    assert remedy.text.startswith(("Move the target by 35 cm", "Move the target by 36 cm"))


def test_a_limit_is_widened_by_the_least_that_will_do(tmp_path):
    scene = Scene(flat_arm([1.0], limit=1), [Target("tip", (math.cos(1.1), math.sin(1.1), 0))])
    widened = next(remedy for remedy in remedies_of(scene) if remedy.limits)
    assert (
        widened.limits["j1"] == pytest.approx((-1, 1.1), abs=0.003)
        and "5.8 degrees" in widened.text
    )


def test_a_tilt_is_allowed():
    tilted = Target("tip", (0.6, 0.3, 0), (math.sin(0.1), 0, 0, math.cos(0.1)))
    robot = flat_arm([0.4, 0.3, 0.2])
    (remedy,) = remedies_of(Scene(robot, [tilted]))
    assert 0.2 < remedy.targets[0].tolerance.rotation < 0.22


def test_only_the_obstacle_in_the_way_is_removed():
    obstacles = [Cuboid((-0.5, 0, 0), (0.1, 0.1, 0.1)), Cuboid((0.34, 0, 0), (0.16, 0.24, 0.2))]
    removals = [r.without for r in remedies_of(planar(0.86, 0, obstacles=obstacles)) if r.without]
    assert removals == [(1,)]


def test_a_move_is_about_as_short_as_the_way_to_the_closest_posture():
    scene = ikspark.load_scene("ur5_bin")
    in_the_wall = replace(scene.targets[0], position=(0.52, -0.3, 0.08))
    scene = replace(scene, targets=[in_the_wall], closest=True)
    result = ikspark.solve(scene, explain=True, time_limit=600)
    (move,) = (remedy for remedy in result.remedies if remedy.text.startswith("Move the t"))
    assert math.dist(move.targets[0].position, in_the_wall.position) < 1.2 * result.position_error


def ball_on_a_rail(write, *obstacles):
    """A ball of radius 0.1 m that must stand at x = 0.5, so that least shifts are known."""
    urdf = write(
        "rail.urdf",
        '<robot name="a"><link name="base"/><link name="tip"><collision><geometry>'
        '<sphere radius="0.1"/></geometry></collision></link><joint name="x" type="prismatic">'
        '<parent link="base"/><child link="tip"/><limit lower="-1" upper="1"/></joint></robot>',
    )
    return Scene(ikspark.load_robot(urdf), [Target("tip", (0.5, 0, 0))], obstacles=obstacles)


def shifts_of(scene):
    return [remedy for remedy in remedies_of(scene, time_limit=600) if remedy.moved]


def test_an_obstacle_is_moved_by_the_least_shift_in_any_direction(write):
    corner = Cuboid((0.5, 0.14, 0.13), (0.2, 0.2, 0.2))  # its edge is 5 cm from the ball's centre
    (remedy,) = shifts_of(ball_on_a_rail(write, corner))
    assert remedy.moved[0] == pytest.approx((0, 0.04, 0.03), abs=0.012)
    assert 0.05 <= math.hypot(*remedy.moved[0]) < 0.053


def test_a_group_moves_as_one_and_not_into_what_it_stands_on(write):
    block = Cuboid((0.5, 0.05, -0.13), (0.4, 0.2, 0.1), group="jig")  # 2 cm down would do
    peg = Cuboid((0.9, 0.5, 0), (0.05, 0.05, 0.05), group="jig/pegs")
    table = Cuboid((0, 0, -0.23), (4, 4, 0.1))
    (remedy,) = shifts_of(ball_on_a_rail(write, block, peg, table))
    assert remedy.moved.keys() == {0, 1} and remedy.moved[0] == remedy.moved[1]
    assert remedy.moved[0] == pytest.approx((0, 0.11, 0), abs=0.011) and "jig" in remedy.text


def test_the_least_move_from_beside_a_wall_does_not_lead_over_it():
    scene = ikspark.load_scene("ur5_bin")
    in_the_wall = replace(scene.targets[0], position=(0.683, -0.156, 0.096))
    moves = remedies_of(replace(scene, targets=[in_the_wall]), time_limit=600)
    (move,) = (remedy for remedy in moves if remedy.text.startswith("Move the t"))
    assert math.dist(move.targets[0].position, in_the_wall.position) < 0.05


def test_the_closest_posture_is_no_farther_off_than_a_remedys():
    scene = planar(0.75, 1.0, closest=True)
    result = ikspark.solve(scene)
    poor = replace(result, joints=scene.robot.complete(), cost=9.0, position_error=3.0)
    mended = explained(scene, start_job(scene, {}), poor)
    assert mended.position_error == pytest.approx(0.35, rel=0.025) and mended.certificate
    assert mended.cost == check_posture(scene, mended.joints).cost


def test_a_move_that_is_far_longer_than_the_proofs_bound_has_a_shorter_one_with_a_turn():
    backwards = Target("tip", (1.0, 0, 0), (0, 0, 1, 0))
    move, with_a_turn = remedies_of(Scene(flat_arm([0.4, 0.3, 0.2], limit=4), [backwards]))
    assert move.text.startswith(("Move the target by 50 cm without", "Move the target by 51 cm w"))
    assert with_a_turn.text.startswith("Move the target by 10 cm and turn it by 1")
