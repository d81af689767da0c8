"""A path as a list, and a path from a table."""

import csv
from dataclasses import replace

import pytest

import ikspark
from ikspark import InputError, Scene, Target, Waypoint
from ikspark.cli.main import main
from ikspark.editing import waypoints

DOWN = (1, 0, 0, 0)
PATH = Waypoint((0.5, 0, 0.2), DOWN, "a"), Waypoint((0.5, 0, 0.4), DOWN, "b")
SCENE = Scene(
    ikspark.load_robot("ur5"), [Target("tool0", (0.5, 0.2, 0.4), DOWN, path=PATH, name="c")]
)


def names(scene):
    return [stop.name for stop in scene.targets[0].stops]


def test_waypoints_are_inserted_and_reordered_with_the_target_among_them():
    longer = waypoints.inserted_after(SCENE, 1)
    assert names(longer) == ["a", "b", "", "c"]
    assert longer.targets[0].path[2].position == pytest.approx((0.5, 0.1, 0.4))
    swapped = waypoints.reordered(SCENE, 1, 2)
    assert names(swapped) == ["a", "c", "b"] and swapped.targets[0].position == PATH[1].position


def test_a_start_at_the_first_waypoint_goes_when_another_comes_first():
    scene = replace(SCENE, start=ikspark.solve(SCENE.at_waypoint(0)).joints)
    assert waypoints.reordered(scene, 1, 2).start == scene.start
    assert waypoints.reordered(scene, 0, 1).start is waypoints.without(scene, 0).start is None


def test_the_command_follows_a_table_and_exports_its_names(tmp_path):
    table, motion = tmp_path / "path.csv", tmp_path / "motion.csv"
    table.write_text(
        "name,x,y,z,Move\nabove,0.5,0,0.3,\npick,0.5,0,0.25,LIN\nout,0.4,0.1,0.3,PTP\n"
    )
    scene = ikspark.with_waypoints(SCENE, ikspark.read_poses(table))
    assert [(s.move, s.quat_xyzw) for s in scene.targets[0].stops[1:]] == [
        ("straight", DOWN),
        ("joint", DOWN),
    ]
    ikspark.save_scene(SCENE, cell := tmp_path / "cell.json")
    assert main(["solve", str(cell), "--path", str(table), "--export", str(motion)]) == 0
    written = [row["name"] for row in csv.DictReader(motion.read_text().splitlines())]
    assert [name for name in written if name in names(scene)] == ["above", "pick", "out"]
    table.write_text("x,y,z,move\n0,0,0,\n0,0,1,circle\n")
    with pytest.raises(InputError, match="cannot be 'circle'"):
        ikspark.with_waypoints(SCENE, ikspark.read_poses(table))
