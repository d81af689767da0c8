"""Exercises are passed by their solutions and not by tricks; --grade; adding a step to a lesson."""

import csv
import io
import json
import shutil
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import ikspark
from ikspark import InputError
from ikspark.formats.scenes.scene_file import save_scene, scene_to_data
from ikspark.model.items import Tolerance
from ikspark.model.obstacles import Cuboid, Cylinder
from ikspark_gui.course.homework.grading import MOST_BYTES, assignments_in
from ikspark_gui.course.lessons.authoring import add_step
from ikspark_gui.course.lessons.lesson_file import bundled_lessons, load_lesson
from ikspark_gui.course.lessons.marking import mark
from ikspark_gui.main import main

SAMPLES = Path(__file__).parents[1] / "samples"


@cache
def assignments():
    return {item.label: item for item in assignments_in(bundled_lessons())}


def aimed(label, x, y, z=0, **changes):
    given = assignments()[label].given
    return replace(given, targets=[replace(given.targets[0], position=(x, y, z), **changes)])


def with_obstacles(label, *obstacles):
    return replace(assignments()[label].given, obstacles=obstacles)


def test_each_exercise_is_passed_by_its_solution_and_not_as_it_is_given():
    for label, assignment in assignments().items():
        assert mark(assignment, assignment.solution) == (True, ""), label
        assert not mark(assignment, assignment.given).passed, label


CRATE = (0.12, 0.12, 0.12)
TRICKS = {
    "a target out of reach": lambda: ("1A", aimed("1A", 1.5, 0), "must be reachable"),
    "a target off the plane": lambda: ("1A", aimed("1A", 0.5, -0.4, 0.3), "must be reachable"),
    "the hole of step 4.1": lambda: ("4A", aimed("4A", 0.1, 0.08), "no posture exists"),
    "too far for any arm": lambda: ("5A", aimed("5A", 2, 0), "free shoulder"),
    "a looser target": lambda: ("5A", aimed("5A", -0.7, 0, tolerance=Tolerance(0.1)), "only"),
    "outside the hull": lambda: ("8A", aimed("8A", -0.8, 0), "Out of reach"),
    "one region over the pillar": lambda: (
        "6A",
        replace(assignments()["6A"].given, regions=[Cuboid((0.4, 0.3, 0), (1.2, 0.7, 0.12))]),
        "into the pillar",
    ),
    "a post on the target": lambda: (
        *("9A", with_obstacles("9A", Cylinder((0.89, 0, 0), 0.03, 0.1)), "real arm too"),
    ),
    "a crate on the target": lambda: (
        "10A",
        with_obstacles("10A", Cuboid((0.75, 0, 0), CRATE), Cuboid((0, 0.7, 0), CRATE)),
        "all by itself",
    ),
    "one long crate": lambda: (
        *("10A", with_obstacles("10A", Cuboid((0.4, 0, 0), (0.12, 0.7, 0.12))), "all by itself"),
    ),
    "full stretch": lambda: ("11A", aimed("11A", 0.9, 0), "merged"),
}


@pytest.mark.parametrize("trick", TRICKS)
def test_a_trick_does_not_pass(trick):
    label, scene, words = TRICKS[trick]()
    passed, remark = mark(assignments()[label], scene)
    assert not passed and words in remark


def test_a_learners_solver_settings_cannot_fake_a_stall():
    given = assignments()["4A"].given
    assert not mark(
        assignments()["4A"], replace(given, solver=replace(given.solver, max_iterations=1))
    ).passed


def test_grade_marks_a_folder_and_a_bad_submission_costs_only_its_row(tmp_path, write, capfd):
    stall, proof = assignments()["4A"], assignments()["5A"]
    good = scene_to_data(stall.solution, None)
    write("class/ada/stall.json", good)
    save_scene(proof.solution, tmp_path / "class/ada/proof.json")
    write("class/=bob.json", scene_to_data(stall.given, None))
    write("class/cut.json", json.dumps(good)[:50])
    write("class/huge.json", json.dumps(good) + " " * MOST_BYTES)
    write("class/limits.json", good | {"limits": {"elbow": [0, 0.1]}})
    write(
        "class/mesh.json",
        good | {"obstacles": [{"shape": "mesh", "center": [0] * 3, "file": "a.stl"}]},
    )
    write("class/nested.json", "[" * 100_000)
    write("class/run.xacro", "<robot>${open('ran', 'w')}</robot>")
    write("class/xacro.json", good | {"robot": "run.xacro"})
    write("class/zoë.json", good)
    (tmp_path / "class/empty").mkdir()
    assert main(["--grade", str(tmp_path / "class")]) == 0
    table = csv.DictReader(io.StringIO(capfd.readouterr().out.lstrip("\ufeff")))
    rows = {row["student"]: row for row in table}
    assert [rows["ada"][key] for key in ("1A", "4A", "5A", "total")] == ["", "1", "1", "2"]
    assert rows["zoë"]["total"] == "1"
    for student, words in {
        "'=bob": "Solved",
        "cut": "line 1",
        "empty": "0 saved scenes",
        "huge": "over the limit",
        "limits": "fits no exercise",
        "mesh": "mesh file that is not",
        "nested": "nested",
        "xacro": "robot is not the exercise's",
    }.items():
        assert rows[student]["total"] == "0" and words in rows[student]["remarks"], student


def test_grade_writes_a_file_and_refuses_a_lesson_without_exercises(tmp_path, capfd):
    save_scene(assignments()["4A"].solution, scene := tmp_path / "ada.json")
    assert main(["--lesson", "4", "--grade", str(scene), "--marks", str(tmp_path / "m.csv")]) == 0
    assert (tmp_path / "m.csv").read_text().split() == ["student,4A,total,remarks", "ada,1,1,"]
    assert main(["--lesson", "2", "--grade", str(scene)]) == 2
    assert "no exercise" in capfd.readouterr().err


def test_grade_refuses_a_folder_that_does_not_exist(tmp_path, capfd):
    assert main(["--lesson", "4", "--grade", str(tmp_path / "mistyped")]) == 2
    printed = capfd.readouterr()
    assert "mistyped" in printed.err and not printed.out


def test_a_step_starts_a_lesson_or_extends_one_without_touching_the_rest(tmp_path, write):
    shelf, path = ikspark.load_scene("sawyer_shelf"), tmp_path / "new.yaml"
    assert add_step(path, shelf, {"text": "Yes: a #1 'tin'\n\nNo"}) == 1
    original = (SAMPLES / "lesson_v1.yaml").read_text() + "# mine\nrecap: [Done]"
    one_line = "{format: ikspark-lesson, version: 1, title: x, scene: {example: planar2}, "
    for file in (
        path,
        write("old.yaml", original),
        write("flow.yaml", one_line + "steps: [{text: a}]}"),
    ):
        before = load_lesson(file)
        assert add_step(file, shelf, {"text": "b"}) == len(before.steps) + 1
        after = load_lesson(file)
        assert (after.steps[:-1], after.scenes[:-1]) == (before.steps, before.scenes)
        assert (
            after.scenes[-1] == replace(shelf, collision="shapes") and after.recap == before.recap
        )
    assert "# mine" in (tmp_path / "old.yaml").read_text()
    assert load_lesson(path).steps[0].text == "Yes: a #1 'tin'\n\nNo"


def test_a_step_is_not_added_to_a_file_that_is_no_lesson(tmp_path):
    path = Path(shutil.copy(SAMPLES / "scene_v1.json", tmp_path / "scene.yaml"))
    with pytest.raises(InputError, match="a lesson begins with"):
        add_step(path, ikspark.load_scene("planar2"), {"text": "a"})
    assert path.read_bytes() == (SAMPLES / "scene_v1.json").read_bytes()


@pytest.mark.parametrize(
    "name", ["lesson_v1", "lesson_v1_exercise", "lesson_v2", "lesson_v3", "plan_v1"]
)
def test_stored_lessons_open_and_their_exercises_can_be_passed(name):
    lesson = load_lesson(SAMPLES / f"{name}.yaml")
    assert lesson.steps and len(lesson.scenes) == len(lesson.steps)
    assert all(mark(item, item.solution).passed for item in lesson.assignments.values())


@pytest.mark.parametrize(
    ("keys", "collision"),
    [
        ("example: sawyer_shelf", "spheres"),
        ("example: sawyer_shelf, collision: null", "shapes"),
        (
            "example: planar2, collision: null, regions: [{center: [0,0,0], size: [3,3,1]}]",
            "spheres",
        ),
    ],
)
def test_an_old_lessons_scene_keeps_its_collision_model(write, keys, collision):
    text = (
        f"{{format: ikspark-lesson, version: 2, title: x, scene: {{{keys}}}, steps: [{{text: a}}]}}"
    )
    assert load_lesson(write("old.yaml", text)).scenes[0].collision == collision
