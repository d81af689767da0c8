"""Homework: no solutions in it, a variant for each student, and no marks for a copy."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ikspark
from ikspark import InputError, save_scene
from ikspark_gui.course.homework.goals import GOALS, exercise_from
from ikspark_gui.course.lessons.lesson_file import find_lesson, load_lesson
from ikspark_gui.course.lessons.marking import mark
from ikspark_gui.course.lessons.steps import Assignment
from ikspark_gui.course.lessons.variants import assigned_to, turn_for, turned
from ikspark_gui.main import main

SHELF = ikspark.load_scene("ur5_bin")


@given(st.floats(-7, 7))
def test_turning_a_scene_moves_nothing_against_the_robot(angle):
    def seen_from_the_base(scene):
        things = (*scene.targets, *scene.obstacles)
        return np.linalg.inv(scene.base.pose) @ np.array([thing.pose for thing in things])

    scene = replace(SHELF, base=ikspark.Frame((0.2, -0.1, 0.3), (0.1, 0.2, 0.3, 0.9)))
    assert seen_from_the_base(turned(scene, angle)) == pytest.approx(seen_from_the_base(scene))


def test_a_variant_follows_from_the_name_however_it_is_typed():
    exercise = Assignment("x", "A", None, SHELF, None, "seed")
    assert turn_for(exercise, " ZOE\u0308  Day") == turn_for(exercise, "zoë day")
    assert len({turn_for(exercise, str(number)) for number in range(2000, 2030)}) == 30
    # Homework that has been given out must give the same variants in every later release.
    assert np.degrees(turn_for(exercise, "ada")) == pytest.approx(101.35)


def test_only_a_students_own_work_on_their_own_variant_earns_a_mark(tmp_path, capfd):
    homework, folder = tmp_path / "week 1.yaml", tmp_path / "class"
    assert main(["--lesson", "5", "--homework", str(homework)]) == 0
    assert not any(word in homework.read_text() for word in ("solution:", "worked", "explanation"))
    (exercise,) = load_lesson(homework).assignments.values()
    solution = load_lesson(find_lesson("5")).assignments[5].solution

    def work(student, **record):
        scene = turned(solution, turn_for(exercise, student))
        return replace(
            scene, hand_in=replace(assigned_to(exercise, student).given.hand_in, **record)
        )

    ada, eve = work("Ada"), assigned_to(exercise, "eve").given
    for name, scene in {
        "ada_123/a.json": ada,
        "bob_456/a.json": ada,
        "renamed.json": replace(ada, hand_in=replace(ada.hand_in, student="cy")),
        "dee.json": work("dee", solution_shown=True),
        "coordinates.json": replace(eve, targets=ada.targets),
        "idle.json": assigned_to(exercise, "fay").given,
    }.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        save_scene(scene, folder / name)
    before = exercise.variants
    assert main(["--lesson", "5", "--homework", str(homework)]) == 0
    assert load_lesson(homework).assignments[0].variants == before, "students may have begun it"
    assert main(["--lesson", str(homework), "--grade", str(folder)]) == 0
    rows = {row["student"]: row for row in csv.DictReader(io.StringIO(capfd.readouterr().out))}
    points = {name: row["A"] for name, row in rows.items()}
    assert points == {"Ada": "1", "bob_456": "0", "cy": "0", "dee": "0", "eve": "0", "fay": ""}
    assert "work of Ada" in rows["bob_456"]["remarks"] and "variant" in rows["cy"]["remarks"]


@pytest.fixture(autouse=True)
def fixed_seed(monkeypatch):
    monkeypatch.setattr("secrets.token_hex", lambda _: "seed")


def test_an_exercise_made_from_a_scene_wants_its_goal_and_no_trick():
    def with_box(x, y):
        return replace(arm, obstacles=[ikspark.Cuboid((x, y, 0), (0.12, 0.7, 0.12))])

    arm = ikspark.load_scene("planar2")
    arm = replace(arm, targets=[replace(arm.targets[0], position=(0.75, 0, 0))])
    goal = GOALS["The obstacles are proved to block a target that is in reach"]
    scene, exercise = exercise_from(with_box(-0.5, 0.6), "Block it.", "placement", goal)
    assignment = Assignment("", "A", exercise, scene, None)
    assert mark(assignment, with_box(0.4, 0)).passed and not mark(assignment, scene).passed
    larger = replace(arm, obstacles=[ikspark.Cuboid((0.4, 0, 0), (0.5, 0.7, 0.12))])
    assert mark(assignment, larger) == (False, "Change only where the obstacles are.")
    with pytest.raises(InputError, match="already passes"):
        exercise_from(with_box(0.4, 0), "Block it.", "placement", goal)
