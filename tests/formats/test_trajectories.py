"""Exported motions, followed as a controller does: by cubics through positions and velocities."""

import csv
import json
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import trimesh
import yaml
from hypothesis import given
from numpy.testing import assert_allclose
from robots import ARM, flat_arm, from_text, moved, seeds
from scipy.interpolate import CubicHermiteSpline

import ikspark
from ikspark import Cuboid, Frame, InputError, Scene, Sphere, Target, Waypoint
from ikspark.formats.exchange.exports import export_postures, postures_of
from ikspark.formats.exchange.imports import import_start
from ikspark.motions.timing import DEVIATION, timed

ROD = flat_arm([0.4, 0.3, 0.2])


@pytest.fixture(scope="module")
def swing():
    target = Target("tip", (0, 0.6, 0.1), path=[Waypoint((0.4, 0.3, 0.1))])
    scene = Scene(from_text(ARM), [target], start={"shoulder": 0, "reach": 0})
    return scene, ikspark.solve(scene)


def spline_of(message):
    points = message["points"]
    times = [p["time_from_start"]["sec"] + p["time_from_start"]["nanosec"] / 1e9 for p in points]
    return CubicHermiteSpline(
        times, [p["positions"] for p in points], [p["velocities"] for p in points]
    )


def samples(spline):
    return np.concatenate([np.linspace(a, b - 1e-12, 13) for a, b in pairwise(spline.x)])


def distances_from_polygon(points, corners):
    starts, sides = corners[:-1], np.diff(corners, axis=0)
    along = ((points[:, None] - starts) * sides).sum(2) / np.maximum((sides**2).sum(1), 1e-300)
    nearest = starts + along.clip(0, 1)[..., None] * sides
    return np.abs(points[:, None] - nearest).max(2).min(1)


def with_rates(robot, velocities, accelerations):
    limited = {
        name: replace(joint, velocity=velocity, acceleration=acceleration)
        for (name, joint), velocity, acceleration in zip(
            robot.movable.items(), velocities, accelerations, strict=True
        )
    }
    return replace(robot, joints=robot.joints | limited)


@given(seeds)
def test_any_path_is_timed_within_the_limits_from_rest_to_rest(seed):
    rng = np.random.default_rng(seed)
    velocities, accelerations = rng.uniform(0.1, 4, 3), 10 ** rng.uniform(-1, 1.5, 3)
    count = rng.integers(1, 12)
    steps = rng.normal(size=3) + rng.choice([0, 0.02, 3]) * rng.normal(size=(count, 3))
    steps *= rng.choice([0.1, 0.1, 0.01, 1e-5, 0], (count, 1)) * (rng.random((count, 3)) > 0.1)
    corners = np.cumsum([np.zeros(3), (0.01, 0, 0), *steps], axis=0)
    scene = Scene(with_rates(ROD, velocities, accelerations), [], self_collision=False)
    points = timed(scene, [dict(zip(ROD.movable, q, strict=True)) for q in corners.tolist()]).points
    written = np.array([list(p.joints.values()) for p in points])
    spline = CubicHermiteSpline(
        [round(p.time, 9) for p in points], written, [list(p.velocities.values()) for p in points]
    )
    times = samples(spline)
    assert (np.abs(spline(times, 1)) <= velocities).all()
    assert (np.abs(spline(times, 2)) <= accelerations).all()
    assert_allclose(spline(spline.x[[0, -1]], 1), 0, atol=1e-9)
    assert distances_from_polygon(written, corners).max() < 1e-9
    assert distances_from_polygon(spline(times), corners).max() < 2 * DEVIATION
    assert all(np.abs(written - corner).max(1).min() < 1e-9 for corner in corners)
    assert (spline(times) <= corners.max(0) + 1e-9).all(), "no joint overshoots into its limit"


def test_a_straight_path_takes_the_least_possible_time():
    scene = Scene(with_rates(ROD, [0.5] * 3, [2.0] * 3), [], self_collision=False)
    path = [{"j1": angle, "j2": angle / 2, "j3": 0.0} for angle in np.linspace(0, 2, 11).tolist()]
    assert timed(scene, path).points[-1].time == pytest.approx(2 / 0.5 + 0.5 / 2, rel=0.02)


def test_the_robot_stops_at_a_corner_that_it_cannot_round():
    robot = from_text(
        '<robot name="table"><link name="base"/><link name="bridge"/><link name="tip"/>'
        + "".join(
            f'<joint name="{name}" type="prismatic"><parent link="{parent}"/>'
            f'<child link="{child}"/><axis xyz="{axis}"/><limit lower="-2" upper="2"/></joint>'
            for name, parent, child, axis in [
                ("x", "base", "bridge", "1 0 0"),
                ("y", "bridge", "tip", "0 1 0"),
            ]
        )
        + "</robot>"
    )
    path = [{"x": x, "y": y} for x, y in [(0.0, 0.0), (0.5, 0.5), (0.6, 1.0)]]
    turn = np.sin(np.pi / 8), np.cos(np.pi / 8)
    across = np.array([-1, 1, 0]) / np.sqrt(2)
    wall = Cuboid((0.3, 0.3, 0) - 0.02 * across, (0.62, 0.02, 0.1), (0, 0, *turn))
    free = Scene(robot, [], spheres=[Sphere("tip", (0, 0, 0), 0.01)])
    for scene, stops in ((free, False), (replace(free, obstacles=[wall]), True)):
        corner = next(p for p in timed(scene, path).points if p.stop == 1)
        assert (not any(corner.velocities.values())) == stops


def test_the_speed_setting_stretches_time_and_the_assumed_limit_is_named(swing, tmp_path):
    splines = []
    for speed in (1, 0.25):
        ikspark.export(*swing, file := tmp_path / "motion.yaml", speed=speed)
        splines.append(spline_of(yaml.safe_load(file.read_text())))
    full, slow = splines
    assert_allclose(slow(4 * samples(full)), full(samples(full)), atol=1e-8)
    assert_allclose(full(full.x[-1]), [np.pi / 2, 0.3], atol=1e-5)
    assert 0.99 < (np.abs(full(samples(full), 1)) / (0.5, 0.1)).max() <= 1
    assert "no acceleration limit for 'shoulder' and 'reach'" in file.read_text()
    ikspark.export(*swing, file, acceleration=0.05)
    gentle = spline_of(yaml.safe_load(file.read_text()))
    assert np.abs(gentle(samples(gentle), 2)).max() <= 0.05
    for speed in (0, 50, float("nan")):
        with pytest.raises(InputError, match="share of full speed"):
            ikspark.export(*swing, file, speed=speed)


def through_rosbags(kind, data):
    """Build the message from rosbags' own definitions, and send it through CDR and back."""
    typesys = pytest.importorskip("rosbags.typesys")
    store = typesys.get_typestore(typesys.Stores.ROS2_JAZZY)

    def built(node, value):
        form, detail = node
        if form.name == "NAME":
            fields = dict(store.fielddefs[detail][1])
            assert value.keys() == fields.keys()
            return store.types[detail](**{key: built(fields[key], value[key]) for key in fields})
        if form.name == "SEQUENCE":
            items = [built(detail[0], item) for item in value]
            return np.array(items, float) if detail[0][1][0] == "float64" else items
        assert type(value) is {"string": str, "float64": float}.get(detail[0], int)
        return value

    message = built((typesys.base.Nodetype.NAME, kind), data)
    return store.deserialize_cdr(store.serialize_cdr(message, kind), kind)


def test_rosbags_reads_both_messages(swing, tmp_path):
    pytest.importorskip("rosbags")
    scene, result = swing
    ikspark.export(scene, result, file := tmp_path / "motion.yaml")
    read = through_rosbags("trajectory_msgs/msg/JointTrajectory", yaml.safe_load(file.read_text()))
    times = [(p.time_from_start.sec, p.time_from_start.nanosec) for p in read.points]
    assert read.joint_names == ["shoulder", "reach"] and times == sorted(set(times))
    assert list(read.points[-1].positions) == list(result.joints.values())
    assert all(len(point.velocities) == 2 for point in read.points)
    still = moved(scene, path=())
    ikspark.export(still, result := ikspark.solve(still), file)
    state = through_rosbags("sensor_msgs/msg/JointState", yaml.safe_load(file.read_text()))
    assert dict(zip(state.name, state.position, strict=True)) == result.joints


def test_a_platform_is_driven_by_its_legs_alone(tmp_path):
    scene = ikspark.load_scene("stewart_dietmaier")
    start = ikspark.solve(scene).joints
    x, y, z = scene.targets[0].position
    scene = replace(
        moved(scene, position=(x, y, z + 0.1), path=[Waypoint((x, y, z + 0.05))]), start=start
    )
    ikspark.export(scene, ikspark.solve(scene, time_limit=600), file := tmp_path / "motion.yaml")
    assert yaml.safe_load(file.read_text())["joint_names"] == [f"leg{k}" for k in range(1, 7)]


def test_a_csv_motion_has_velocities_and_comes_back_as_the_start(swing, tmp_path):
    ikspark.export(*swing, file := tmp_path / "motion.csv")
    rows = list(csv.DictReader(file.read_text().splitlines()))
    assert float(rows[0]["reach.velocity"]) == 0 < float(rows[1]["reach.velocity"])
    assert len({row["name"] for row in rows}) == len(rows)
    changed, notices = import_start(replace(swing[0], start=None), file)
    assert changed.start == swing[0].start and len(notices) == 1


def test_exports_honour_the_base(tmp_path):
    base = Frame((1, 2, 0.5), (0, 0, 1, 0))
    scene = Scene(from_text(ARM), [Target("tip", (0.5, 2, 0.6))], base=base)
    result = ikspark.solve(scene)
    postures = postures_of(scene, [("a", result)])
    for ending in (".glb", ".json", ".yaml", ".srdf", ".xml"):
        export_postures(postures, tmp_path / f"p{ending}")
    tip = trimesh.load_scene(tmp_path / "p.glb").graph["tip"][0][:3, 3]
    assert_allclose(tip, (0.5, 0.6, -2), atol=1e-5)
    assert Frame(**json.loads((tmp_path / "p.json").read_text())["base"]) == base
    for ending in (".yaml", ".srdf", ".xml"):
        assert "[1.0, 2.0, 0.5]" in (tmp_path / f"p{ending}").read_text()
        assert import_start(scene, tmp_path / f"p{ending}")[0].start == result.joints
