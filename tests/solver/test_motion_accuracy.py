"""A motion does what was asked between its waypoints too, as a controller would follow it."""

import json
from dataclasses import replace

import numpy as np
import pytest
import yaml
from robots import from_text
from scipy.interpolate import CubicHermiteSpline
from scipy.spatial.transform import Rotation

import ikspark
from ikspark import Cuboid, InputError, Scene, Target, Tolerance, Waypoint
from ikspark.formats.scenes.answer import answer_of
from ikspark.verification.stored_answers import recheck_answer

DOWN = (1, 0, 0, 0)
UR5 = ikspark.load_robot("ur5")
PATIENT = ikspark.Options(time_limit=600)


def through(robot, link, *stops, scene=None, **keys):
    *path, end = stops
    target = Target(link, end.position, end.quat_xyzw, path=path, move=end.move, **keys)
    return Scene(robot, [target], self_collision=False, solver=PATIENT, **(scene or {}))


def exported(scene, result, folder):
    """The spline that a controller follows, its joints' names, and the file's text."""
    ikspark.export(scene, result, file := folder / "motion.yaml")
    message = yaml.safe_load(file.read_text())
    points = message["points"]
    times = [p["time_from_start"]["sec"] + p["time_from_start"]["nanosec"] / 1e9 for p in points]
    spline = CubicHermiteSpline(
        times, [p["positions"] for p in points], [p["velocities"] for p in points]
    )
    return spline, message["joint_names"], file.read_text()


def tool_poses(scene, result, folder):
    spline, names, _ = exported(scene, result, folder)
    rows = spline(np.linspace(0, spline.x[-1], 300))
    link = scene.targets[0].link
    return np.array([scene.robot.link_poses(dict(zip(names, q, strict=True)))[link] for q in rows])


def gantry(*more, limit='lower="-2" upper="2" velocity="1"'):
    """Slides along x and y, and then the joints in `more`, each as (name, axis, origin)."""
    joints = [("x", "1 0 0", "0 0 0"), ("y", "0 1 0", "0 0 0"), *more]
    text, parent = '<robot name="gantry" version="1.2"><link name="base"/>', "base"
    for name, axis, origin in joints:
        kind = "prismatic" if name in "xyz" else "revolute"
        text += f"""<link name="{name}"/><joint name="{name}" type="{kind}"><origin xyz="{origin}"/>
          <parent link="{parent}"/><child link="{name}"/><axis xyz="{axis}"/>
          <limit {limit} effort="1"/></joint>"""
        parent = name
    return from_text(text + "</robot>")


@pytest.mark.parametrize(("tolerance", "allowed"), [(Tolerance(), 2e-4), (Tolerance(4e-5), 4e-5)])
def test_the_exported_spline_keeps_to_the_line(tolerance, allowed, tmp_path):
    ends = Waypoint((0.5, -0.1, 0.3), DOWN), Waypoint((0.5, 0.1, 0.3), DOWN)
    scene = through(UR5, "tool0", *ends, tolerance=tolerance)
    result = ikspark.solve(scene)
    poses = tool_poses(scene, result, tmp_path)
    assert np.hypot(poses[:, 0, 3] - 0.5, poses[:, 2, 3] - 0.3).max() < allowed
    assert np.linalg.norm(poses[:, :2, 2], axis=1).max() < 1e-3
    assert result.path_tolerance == allowed
    assert "first point" in (tmp_path / "motion.yaml").read_text()

    answer = json.loads(json.dumps(answer_of(result)))
    assert "straight lines" in recheck_answer(scene, answer)
    answer["trajectory"] = [answer["trajectory"][0], *answer["motion"]]
    with pytest.raises(InputError, match="leaves its line"):
        recheck_answer(scene, answer)


def test_a_free_roll_does_not_swing_the_axis_out_of_its_plane(tmp_path):
    def tilted(tilt, roll):
        return tuple(Rotation.from_euler("YXZ", (tilt, 180, roll), degrees=True).as_quat())

    ends = Waypoint((0.5, 0, 0.3), tilted(-15, 0)), Waypoint((0.5, 0.02, 0.3), tilted(15, 150))
    scene = through(UR5, "tool0", *ends, axis=(0, 0, 1))
    assert np.abs(tool_poses(scene, ikspark.solve(scene), tmp_path)[:, 1, 2]).max() < 1e-3


def test_crowded_waypoints_do_not_slow_the_motion_or_cut_its_corner(tmp_path):
    robot, durations = gantry(limit='lower="-2" upper="2" velocity="1" acceleration="20"'), []
    for count in (2, 60):
        side = np.linspace(0, 0.06, count)
        places = [(x, 0, 0) for x in side] + [(0.06, y, 0) for y in side[1:]]
        scene = through(robot, "y", *map(Waypoint, places))
        spline, *_ = exported(scene, ikspark.solve(scene), tmp_path)
        durations.append(spline.x[-1])
        assert np.abs(spline(spline.x) - (0.06, 0)).max(axis=1).min() < 1e-6
    assert durations[1] < 1.05 * durations[0]


def test_a_joint_move_is_a_line_in_joint_space_and_names_the_wall_that_stops_it():
    ends = Waypoint((0.5, -0.3, 0.3), DOWN), Waypoint((0.5, 0.3, 0.3), DOWN, move="joint")
    scene = through(UR5, "tool0", *ends, scene={"start": UR5.home})
    scene = replace(scene, start=ikspark.solve(scene.at_waypoint(0)).joints)
    rows = np.array([list(q.values()) for q in ikspark.solve(scene).trajectory])
    assert np.linalg.matrix_rank(rows - rows[0], tol=1e-9) == 1
    wall = Cuboid((0.65, 0, 0.3), (0.2, 0.01, 0.2), name="wall")
    result = ikspark.solve(replace(scene, obstacles=[wall]))
    assert result.headline.startswith("Undecided: 'wall' stops the motion")


def test_a_path_that_begins_at_a_singularity_needs_no_start():
    more = ("z", "0 0 1", "0 0 0"), ("turn", "0 0 1", "0 0 0"), ("tilt", "0 1 0", "0.05 0.1 0")
    robot = gantry(*more)
    frames = (
        ikspark.Frame.of(robot.link_poses({"turn": 0.9, "tilt": tilt})["tilt"]) for tilt in (0, 0.2)
    )
    stops = (Waypoint(frame.position, frame.quat_xyzw) for frame in frames)
    result = ikspark.solve(through(robot, "tilt", *stops, axis=(0, 0, 1)))
    assert result.status == "solved"
    assert result.trajectory[0]["turn"] == pytest.approx(0.9, abs=0.01)


def slide(robot=None, y=0.0, **scene):
    return through(
        robot or gantry(), "y", Waypoint((0.1, 0, 0)), Waypoint((0.6, y, 0)), scene=scene
    )


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"start": {"x": 3, "y": 0}}, "past its limit"),
        ({"start": {"x": 0, "y": 0.5}, "locked": {"y": 0}}, "locked at another value"),
    ],
)
def test_a_motion_begins_at_its_start_or_not_at_all(keys, said):
    result = ikspark.solve(slide(**keys))
    assert result.status == "undecided" and result.motion_break.cause == "start"
    assert said in result.message


def test_a_misspelt_or_partial_start_does_not_pass_for_the_whole(tmp_path):
    with pytest.raises(InputError, match="no movable joint 'why'"):
        slide(start={"x": 0, "why": 1})
    scene = slide(start={"x": 0})
    assert "y = 0.0" in exported(scene, ikspark.solve(scene), tmp_path)[2]


def test_a_joint_that_nothing_drives_stays_still():
    robot, start = replace(gantry(), passive_joints=("y",)), {"x": 0, "y": 0}
    assert ikspark.solve(slide(robot, start=start)).status == "solved"
    stop = ikspark.solve(slide(robot, 0.3, start=start)).motion_break
    assert stop.cause == "undriven" and "'y'" in stop.text


def test_a_loop_with_too_few_motors_makes_no_motion():
    scene = ikspark.load_scene("five_bar")
    target = replace(scene.targets[0], path=[Waypoint((0.07, 0.47, 0))])
    for passive, status in (((), "solved"), (("right_motor",), "undecided")):
        robot = replace(scene.robot, passive_joints=("left_elbow", "right_elbow", *passive))
        assert ikspark.solve(replace(scene, robot=robot, targets=[target])).status == status


def test_a_platform_that_is_singular_everywhere_makes_no_motion():
    scene = ikspark.load_scene("stewart_griffis")
    target = replace(
        scene.targets[0], path=[Waypoint((0.55, 0.1, 0.99), scene.targets[0].quat_xyzw)]
    )
    result = ikspark.solve(replace(scene, targets=[target]))
    poses, lines = scene.robot.link_poses(result.trajectory[0]), []
    for leg in (scene.robot.joints[f"leg{k}"] for k in range(1, 7)):
        direction = poses[leg.child][:3, :3] @ leg.axis
        lines.append([*direction, *np.cross(poses[leg.child][:3, 3], direction)])
    assert np.linalg.matrix_rank(lines, 1e-5) == 5 and result.motion_break.cause == "undriven"


def test_deceleration_limits_and_scaling_factors_are_kept(tmp_path):
    robot = gantry(limit='lower="-2" upper="2" velocity="1" acceleration="8" deceleration="2"')
    scene = slide(start={"x": 0, "y": 0})
    scene = replace(scene, robot=replace(robot, velocity_scaling=0.3, acceleration_scaling=0.5))
    spline, _, text = exported(scene, ikspark.solve(scene), tmp_path)
    times = np.linspace(0, spline.x[-1], 2000)
    assert spline(times, 1).max() == pytest.approx(0.3, rel=0.01)
    assert (spline(times, 2).min(), spline(times, 2).max()) == pytest.approx((-1, 4), rel=0.01)
    assert "scaling factors" in text
