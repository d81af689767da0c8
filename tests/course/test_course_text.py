"""What the course says: its sums, its formulas, its references and its markup."""

import re
from dataclasses import asdict
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from printed_sums import sums_in

from ikspark import InputError
from ikspark_gui.course.lessons.lesson_file import bundled_lessons, find_lesson, load_lesson
from ikspark_gui.course.lessons.markup import blocks_of, rich, sentences_of, unbroken
from ikspark_gui.course.lessons.slides import slides_of
from ikspark_gui.viewport.camera import Camera
from ikspark_gui.widgets.typesetting import typeset


@cache
def course():
    return [load_lesson(path) for path in bundled_lessons()]


def strings_in(value):
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        return [text for item in value for text in strings_in(item)]
    return [value] if isinstance(value, str) else []


def all_texts():
    parts = [part for lesson in course() for part in (*lesson.steps, *lesson.problems.values())]
    return strings_in([*map(asdict, parts), *((x.introduction, x.recap) for x in course())])


def test_the_adder_notices_a_wrong_sum():
    text = "$0.04 + 1.32 = 1.35$, $0.5 × (1, 0) + (0, 0.4) = (0.5, 0.4)$, $x = √(3^2 + 4^2) = 5$"
    assert [is_right for _, is_right in sums_in(text)] == [False, True, True]


def test_every_sum_in_the_course_adds_up():
    sums = [found for text in all_texts() for found in sums_in(text)]
    assert len(sums) > 100
    assert [written for written, is_right in sums if not is_right] == []


def test_every_formula_can_be_typeset():
    formulas = {step.formula for lesson in course() for step in lesson.steps} - {""}
    for text in all_texts():
        for kind, content in blocks_of(text):
            if kind == "formula":
                formulas.add(content)
            elif kind != "code" and content not in formulas:
                assert not re.search(r"[$\\]", rich(content)), content
    assert all(typeset(latex).startswith("<svg") for latex in formulas)


def test_every_step_is_explained_and_every_exercise_is_solved():
    exercises = []
    for lesson in course():
        exercises += [(problem.kind, problem.worked) for problem in lesson.problems.values()]
        exercises += [("window", item.exercise.worked) for item in lesson.assignments.values()]
        for label, step in zip(lesson.labels, lesson.steps, strict=True):
            assert step.title and (step.exercise or (step.notes and step.caption)), label
            is_summary = lesson is course()[11]
            assert step.exercise or is_summary or "## Worked example" in step.explanation, label
            assert max(len(slide.text) for slide in slides_of(step, lesson.recap)) < 190, label
    assert len(exercises) >= 12 and all(worked for _, worked in exercises)
    assert {kind for kind, _ in exercises} == {"pencil", "window", "notebook"}


def test_every_target_that_a_step_leads_to_is_well_inside_the_picture():
    square = Camera(np.zeros(3), 1, 0, 0, width=100, height=100)
    for lesson in course():
        for number, (step, scene) in enumerate(zip(lesson.steps, lesson.scenes, strict=True)):
            solved = lesson.assignments[number].solution if step.exercise else scene
            points = [target.position for target in (*scene.targets, *solved.targets)]
            points += [step.task.to] if step.task and step.task.to else []
            if step.view and points:
                pixels = square.placed(scene.camera).project(np.array(points))
                assert np.abs(pixels - 50).max() < 35, lesson.labels[number]


def test_references_lead_somewhere_and_the_fields_terms_are_taught():
    text = " ".join(" ".join(all_texts()).split())
    steps = {label for lesson in course() for label in lesson.labels}
    exercises = {label for lesson in course() for label in lesson.problems}
    assert set(re.findall(r"[Ss]teps? (\d+\.\d+)\b", text)) <= steps
    assert set(re.findall(r"exercise (\d+[A-Z])\b", text)) <= exercises
    defined = " ".join(re.findall(r"\*\*(.+?)\*\*", text)).lower()
    for term in (
        *("semidefinite program", "dual", "certificate", "local minimum", "lower bound"),
        *("hyperplane", "convex hull", "mixed-integer", "prismatic", "branch and bound"),
    ):
        assert term in defined and any(term in entry for entry in course()[0].glossary)


@pytest.mark.parametrize(("name", "minutes"), [("tour", 2), ("demo", 10), ("class", 90)])
def test_a_timed_plan_fills_its_time(name, minutes):
    assert sum(load_lesson(find_lesson(name)).minutes) == minutes


def test_the_class_is_made_of_steps_of_the_course():
    plan = load_lesson(find_lesson("class"))
    for label, step, scene in zip(plan.labels, plan.steps, plan.scenes, strict=True):
        lesson, number = (int(part) - 1 for part in label.split("."))
        assert step == course()[lesson].steps[number] and scene == course()[lesson].scenes[number]


@pytest.mark.parametrize("name", ["tour", "demo"])
def test_the_demo_and_the_tour_introduce_each_term_and_need_no_other_lesson(name):
    plan = load_lesson(find_lesson(name))
    slides = [slide.text for step in plan.steps for slide in slides_of(step, (), plan.slides)]
    text = " ".join(slides).lower()
    assert not re.search(r"lesson|\bkey\b", text)
    for term in plan.glossary.keys() - {"lift", "relaxation"}:
        if first := re.search(rf"(\*\*)?\b{re.escape(term)}s?\b", text):
            assert first[1], term


def test_a_plan_names_the_line_of_a_step_that_does_not_exist(write):
    plan = "format: ikspark-plan\nversion: 1\ntitle: x\nsteps:\n- {lesson: 2, step: 9, minutes: 1}"
    with pytest.raises(InputError, match=r"plan\.yaml, line 5: .*from 1 to 5"):
        load_lesson(write("plan.yaml", plan))


def test_markup_sets_mathematics_and_leaves_prices_alone():
    assert rich(r"$X_{12}^T - \theta$") == "<i>X</i><sub>12</sub><sup>T</sup>&nbsp;−&nbsp;<i>θ</i>"
    assert rich("$p^*$ and $q^*$").count("<sup>*</sup>") == 2
    assert rich("From $5 to $6") == "From $5 to $6"
    assert sentences_of("It is 0.5 m. **So. Be it.** Why? $x$ is.") == [
        *("It is 0.5 m.", "**So. Be it.** Why?", "$x$ is.")
    ]
    kinds = [block.kind for block in blocks_of("## A\nb\n$$c$$\nd\n- e\nf\n- g\n```\nh\n```")]
    assert kinds == ["heading", "paragraph", "formula", "paragraph", "item", "item", "code"]


def test_no_line_breaks_before_a_unit_or_inside_a_point():
    pieces = rich("$0.5 × (0.61, 0.49) + 0.4 × (0.49, 0.39) = 0.64$ m away").split(" ")
    assert "(0.61,&nbsp;0.49)" in pieces and pieces[-2:] == ["0.64&nbsp;m", "away"]
    assert unbroken("at (1, 2), 3 cm off").split(" ") == ["at", "(1,\xa02),", "3\xa0cm", "off"]


@given(st.lists(st.sampled_from([*"$*`_^{}\\<>& \0", "<img src=x>", r"\text{", r"\lt", "a"])))
def test_markup_never_lets_a_tag_through(pieces):
    tags = set(re.findall(r"</?([^>]*)>", rich("".join(pieces))))
    assert tags <= {"b", "i", "sub", "sup", "code"}
