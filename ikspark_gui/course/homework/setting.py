"""Writing exercises to a homework file, without their solutions."""

import json
import secrets
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ikspark.errors import IksparkError, InputError
from ikspark.formats.text.files import write_atomically
from ikspark.formats.text.json_files import plain
from ikspark_gui.course.lessons.authoring import as_yaml, scene_keys
from ikspark_gui.course.lessons.lesson_file import (
    FORMAT,
    VERSION,
    bundled_lessons,
    find_lesson,
    lesson_from_text,
    load_lesson,
)
from ikspark_gui.course.lessons.steps import Lesson

Chosen = tuple[Lesson, int]  # a lesson, and the index of one of its steps


def exercises_in(paths: Sequence[Path]) -> list[Chosen]:
    """Return the steps of these lesson files that have an exercise. Raises InputError if none."""
    found = [(lesson, index) for lesson in map(load_lesson, paths) for index in lesson.assignments]
    if not found:
        raise InputError(f"{paths[0]}: this lesson has no exercise to be done in the window.")
    return found


def write_homework(exercises: Sequence[Chosen], path: Path) -> None:
    """Write a lesson of these exercises alone, in which each student gets their own variant.

    Solutions, explanations, speaker's notes and questions are left out. Raises InputError if
    `path` is no YAML file, or is the lesson that holds the solutions.
    """
    if path.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(f"{path}: the name of a homework file must end in .yaml.")
    if path.resolve() in [lesson.path.resolve() for lesson, _ in exercises]:
        raise InputError(f"{path}: this is the lesson itself. Give the homework another name.")
    steps = []
    for lesson, index in exercises:
        step, exercise = lesson.steps[index], lesson.assignments[index].exercise
        kept = ("title", "text", "formula", "panels", "view", "hide", "select", "show", "table")
        keys = {key: value for key, value in plain(step).items() if key in kept}
        keys["exercise"] = plain(replace(exercise, solution={}, worked=""))
        steps.append(keys | {"inherit": False, "scene": scene_keys(lesson.scenes[index], path)})
    title = path.stem.replace("_", " ").replace("-", " ")
    data = {"format": FORMAT, "version": VERSION, "title": title, "variants": _seed_for(path)}
    text = as_yaml(json.loads(json.dumps(data | {"steps": steps})))
    lesson_from_text(text, path)
    write_atomically(path, text)


def _seed_for(path: Path) -> str:
    """Return a new seed, or that of the homework being replaced: students may have begun it."""
    with suppress(InputError):
        for assignment in load_lesson(path).assignments.values():
            if assignment.variants:
                return assignment.variants
    return secrets.token_hex(8)


def homework_command(lesson: str | None, path: Path) -> int:
    """Run `ikspark-gui --homework`, and return its exit status. No `lesson` means the course."""
    try:
        write_homework(exercises_in([find_lesson(lesson)] if lesson else bundled_lessons()), path)
    except IksparkError as error:
        print(f"ikspark-gui: {error}", file=sys.stderr)
        return 2
    return 0
