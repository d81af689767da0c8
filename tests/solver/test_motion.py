import itertools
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
        result = ikspark.solve(scene, method=method)
        assert result.status == "solved" and len(result.motion) == 12
        assert all(
            miss(scene.at_waypoint(k), posture) < 1e-4 for k, posture in enumerate(result.motion)
        )
        for a, b in itertools.pairwise(result.trajectory):
            halfway = {name: (a[name] + b[name]) / 2 for name in a}
            assert max(abs(a[name] - b[name]) for name in a) <= 0.2 + 1e-9
            assert clearance(scene, scene.spheres, halfway) > -1e-4


def test_a_motion_with_sliders_and_balls_is_continuous():
    scene = ikspark.load_scene("stewart_griffis")
    scene = replace(
        moved(scene, position=(0.6, 0.1, 1.5), path=[Waypoint((0.5, 0.2, 1.0))]),
        start=scene.robot.complete(),
    )
    result = ikspark.solve(scene, method="sdp")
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
    scene = planar(0.7, -0.03, obstacles=[wall], spheres=[Sphere("tip", (0, 0, 0), 0.005)])
    result = ikspark.solve(moved(scene, path=[Waypoint((0.7, 0.04, 0))]))
    assert result.status == "undecided" and len(result.motion) == 1
    assert "the end of the path" in result.headline and "'sheet'" in result.message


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
