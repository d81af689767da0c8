import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from robots import clearance, flat_arm, from_text, miss, moved, planar

import ikspark
from benchmarks import cases
from ikspark import Cuboid, Sphere, Waypoint
from ikspark.checking.sweep import collision_on_the_way


@pytest.mark.parametrize("method", ["auto", "sdp"])
def test_paths_are_followed_in_small_steps_clear_of_the_cell(method):
    for scene in cases.workcell_paths(2, waypoints=12):
        result = ikspark.solve(scene, method=method, time_limit=600)
        assert result.status == "solved" and len(result.motion) == 12
        assert all(
            miss(scene.at_waypoint(k), posture) < 1e-4 for k, posture in enumerate(result.motion)
        )
        for a, b in itertools.pairwise(result.trajectory):
            halfway = {name: (a[name] + b[name]) / 2 for name in a}
            assert max(abs(a[name] - b[name]) for name in a) <= 0.2 + 1e-9
            assert clearance(scene, scene.spheres, halfway) > -1e-4


def test_a_motion_with_sliders_and_balls_is_continuous():
    scene = ikspark.load_scene("stewart_dietmaier")
    scene = replace(
        moved(scene, position=(0.2, 0.1, 1.1), path=[Waypoint((0.2, 0.15, 0.85))]),
        start=ikspark.solve(scene, postures=1).joints,
    )
    result = ikspark.solve(scene, method="sdp", time_limit=600)
    legs = np.array([[posture[f"leg{k}"] for k in range(1, 7)] for posture in result.trajectory])
    assert (
        result.status == "solved"
        and len(result.motion) == 2
        and np.abs(np.diff(legs, axis=0)).max() <= 0.1 + 1e-9
    )


def test_a_broken_motion_keeps_its_start_and_says_where_and_why():
    scene = planar(0.6, 0.3)
    path = [Waypoint((0.7, 0.1, 0)), Waypoint((0.8, 0.1, 0)), Waypoint((1.2, 0.1, 0))]
    result = ikspark.solve(far := moved(scene, path=path))
    assert result.status == "infeasible" and len(result.motion) == 2 and result.joints is None
    assert result.headline.startswith("Waypoint 3 of 3: out of reach")
    assert ikspark.verify(far, result.certificate).kind == "reach"


def test_a_motion_cannot_jump_a_thin_wall_between_waypoints():
    wall = Cuboid((0.75, 0, 0), (0.6, 0.002, 0.2), name="sheet")
    scene = planar(
        0.7, -0.03, obstacles=[wall], collision="spheres", spheres=[Sphere("tip", (0, 0, 0), 0.005)]
    )
    result = ikspark.solve(moved(scene, path=[Waypoint((0.7, 0.04, 0))]), time_limit=600)
    assert result.status == "undecided" and len(result.motion) == 1
    assert "the end of the path" in result.headline and "'sheet'" in result.message
    assert result.motion_break.cause == "collision"
    assert result.motion_break.position[1] == pytest.approx(0.006, abs=0.01)


def test_the_windows_route_breaks_where_the_commands_does_with_little_more_work():
    shelf = ikspark.load_scene("panda_shelf")
    target = shelf.targets[0]
    below = tuple(np.add(target.position, (0, 0, -0.14)))
    scene = moved(shelf, position=below, path=[Waypoint(target.position, target.quat_xyzw)])
    scene = replace(scene, start=ikspark.solve(shelf, prefer="limits").joints)
    quick, watched = (ikspark.solve(scene, shortcuts=on, time_limit=600) for on in (True, False))
    assert quick.motion_break.cause == "collision" and watched.message == quick.message
    assert watched.iterations < 1.5 * quick.iterations


def along(scene, *places, **changes):
    *path, end = [(x, y, 0) for x, y in places]
    return replace(moved(scene, position=end, path=[Waypoint(stop) for stop in path]), **changes)


def two_links(lengths=(0.5, 0.5), **limits):
    robot = flat_arm(lengths, limit=7).with_limits(limits)
    target = ikspark.Target("tip", (0.5, 0, 0))
    return ikspark.Scene(
        robot, [target], self_collision=False, solver=ikspark.Options(time_limit=600)
    )


def test_steps_are_refined_where_the_arm_swings_round_near_its_shoulder():
    scene = along(two_links(), (0.05, 0.004), (-0.05, 0.004))
    result = ikspark.solve(scene)
    tips = np.array([scene.robot.link_poses(q)["tip"][:2, 3] for q in result.trajectory])
    turns = np.diff([list(q.values()) for q in result.trajectory], axis=0)
    assert result.status == "solved" and np.abs(turns).max() <= 0.2 + 1e-9
    assert np.abs(tips[:, 1] - 0.004).max() < 1e-5 and np.abs(np.diff(tips[:, 0])).min() < 1e-3


def test_a_line_through_the_hole_in_the_workspace_names_the_singularity():
    result = ikspark.solve(along(two_links((0.5, 0.4)), (0.2, 0.01), (-0.2, 0.01)))
    assert result.status == "undecided" and "singularity" in result.message
    assert np.hypot(*result.motion_break.position[:2]) == pytest.approx(0.1, abs=0.01)


@pytest.mark.parametrize("method", ["auto", "sdp"])
def test_a_limit_is_named_and_the_other_elbow_is_offered_or_taken(method):
    scene = along(two_links(j1=(-1, 1.2), j2=(-2, 2)), (0.8, 0.2), (0.6, 0.6))
    elbow = np.arccos(np.hypot(0.8, 0.2))
    start = {"j1": np.arctan2(0.2, 0.8) + elbow, "j2": -2 * elbow}
    result = ikspark.solve(replace(scene, start=start), method=method)
    broke = result.motion_break
    assert result.status == "undecided" and result.trajectory[0] == start
    assert broke.cause == "limit" and "'j1' reaches its upper limit" in result.message
    assert broke.other_start["j2"] == pytest.approx(2 * elbow, abs=1e-3)
    for seed in range(2):
        assert ikspark.solve(scene, method=method, seed=seed).joints["j2"] > 0


def test_a_start_is_offered_a_whole_turn_back_from_a_limit():
    scene = two_links(j1=(-7, 0.3), j2=(0, 2))
    ends = [scene.robot.link_poses({"j1": j1, "j2": 1.0})["tip"][:2, 3] for j1 in (0.2, 0.5)]
    broke = ikspark.solve(along(scene, *ends, start={"j1": 0.2, "j2": 1.0})).motion_break
    assert broke.other_start["j1"] == pytest.approx(0.2 - 2 * np.pi)


def test_a_thin_link_cannot_sweep_through_a_wire_between_two_stops():
    rod = '<origin xyz="0.5 0 0"/><geometry><box size="1 0.001 0.01"/></geometry>'
    scene = ikspark.Scene(
        flat_arm([1.0], [rod]), [], obstacles=[ikspark.Cylinder((0.9, 0.013, 0), 0.0002, 0.1)]
    )
    assert "'l1' hits" in collision_on_the_way(scene, {"j1": -0.1}, {"j1": 0.1})
    assert collision_on_the_way(scene, {"j1": -0.1}, {"j1": 0.01}) == ""


def test_a_ball_joint_is_swept_along_its_shortest_turn():
    robot = from_text("""<robot name="ball"><link name="base"/><link name="rod"/>
      <joint name="ball" type="spherical"><parent link="base"/><child link="rod"/></joint>
      </robot>""")
    wall = Cuboid((-0.4, 0, 0), (0.4, 0.004, 0.4))
    scene = ikspark.Scene(robot, [], obstacles=[wall], spheres=[Sphere("rod", (0.4, 0, 0), 0.01)])
    before, after, far = ({"ball": (0, 0, np.sin(a), np.cos(a))} for a in np.radians([88, -88, 60]))
    assert collision_on_the_way(scene, before, after) and not collision_on_the_way(
        scene, before, far
    )


def test_a_boom_with_one_joint_follows_its_arc_unless_a_tolerance_forbids_it():
    near, far = ((math.cos(angle), math.sin(angle), 0) for angle in (0.1, 0.3))
    target = ikspark.Target("tip", far, path=[ikspark.Waypoint(near)])
    scene = ikspark.Scene(flat_arm([1.0]), [target], start={"j1": 0})
    result = ikspark.solve(scene)
    assert result.joints["j1"] == pytest.approx(0.3) and "along the arc" in result.message
    strict = replace(target, tolerance=ikspark.Tolerance(1e-4))
    assert ikspark.solve(replace(scene, targets=[strict])).status == "undecided"
