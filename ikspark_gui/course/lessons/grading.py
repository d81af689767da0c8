"""Marking many students' saved scenes, and the table of their marks. It needs no window.

A submission is only ever parsed as JSON. The robot and meshes that it names are not opened: the
exercise's own stand in for them, so nothing that a student hands in is run or makes us read a file.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path, PureWindowsPath
from typing import Any

from tqdm import tqdm

from ikspark.errors import IksparkError, InputError, Place
from ikspark.formats.exchange.tables import csv_text
from ikspark.formats.scenes.scene_file import scene_from_data, scene_to_data
from ikspark.formats.text.files import read_text, write_atomically
from ikspark.formats.text.json_files import line_of, parse_json
from ikspark.model.scene import Scene
from ikspark_gui.course.lessons.lesson_file import bundled_lessons, find_lesson, load_lesson
from ikspark_gui.course.lessons.marking import Mark, as_handed_in, mark
from ikspark_gui.course.lessons.steps import Assignment

MOST_BYTES = 1_000_000  # of one submission; a saved exercise has about 2,000
MOST_FILES = 50  # of one student
_LONGEST_REMARK = 300
Row = list[object]


def assignments_in(lessons: Sequence[Path]) -> list[Assignment]:
    """The window exercises of these lesson files. Raises InputError if there are none."""
    found = [item for path in lessons for item in load_lesson(path).assignments.values()]
    if not found:
        raise InputError(f"{lessons[0]}: this lesson has no exercise to be done in the window.")
    return found


def submissions_in(paths: Sequence[Path]) -> dict[str, list[Path]]:
    """Each student's files, by name.

    A file is one student's work. So is each .json file in a folder, and each of its subfolders.
    """
    entries: list[Path] = []
    for path in paths:
        try:
            path.stat()  # a mistyped folder must not pass for a student who handed in nothing
            inside = sorted(path.iterdir()) if path.is_dir() else None
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
        entries += [path] if inside is None else filter(_is_submission, inside)
    if not entries:
        raise InputError(f"{paths[0]}: there are no saved scenes (.json) in this folder.")
    names = [entry.name if entry.is_dir() else entry.stem for entry in entries]
    return {
        name if names.count(name) == 1 else str(entry): _files_of(entry)
        for name, entry in zip(names, entries, strict=True)
    }


def _is_submission(path: Path) -> bool:
    is_hidden = path.name.startswith((".", "__MACOSX"))
    return not is_hidden and (path.is_dir() or path.suffix.lower() == ".json")


def _files_of(entry: Path) -> list[Path]:
    if not entry.is_dir():
        return [entry]
    try:
        return sorted(
            path for path in entry.rglob("*") if _is_submission(path) and not path.is_dir()
        )
    except OSError:
        return []


def marks_table(
    assignments: Sequence[Assignment], submissions: dict[str, list[Path]]
) -> Iterator[Row]:
    """The header, then one row a student: 1 or 0 for each exercise, their total, and remarks."""
    yield ["student", *(assignment.label for assignment in assignments), "total", "remarks"]
    for student, files in submissions.items():
        passed, remarks = _mark_student(assignments, files)
        points = [int(assignment.label in passed) for assignment in assignments]
        yield [student, *points, sum(points), " ".join(remarks)]


def _mark_student(
    assignments: Sequence[Assignment], files: list[Path]
) -> tuple[set[str], list[str]]:
    """The labels of the exercises passed, and why each other attempt failed."""
    if not 0 < len(files) <= MOST_FILES:
        return set(), [f"{len(files)} saved scenes were handed in; 1 to {MOST_FILES} are marked."]
    passed, remarks = set(), []
    for file in files:
        try:
            marks = _mark_file(assignments, file)
        except Exception as error:  # whatever is wrong with one file, the others are still marked
            cause = str(error) if isinstance(error, IksparkError) else f"{file}: {error!r}"
            remarks.append(cause.replace(str(file), file.name)[:_LONGEST_REMARK])
            continue
        if earned := {label for label, outcome in marks.items() if outcome.passed}:
            passed |= earned
        else:
            remarks += [f"{file.name}, {label}: {m.remark}" for label, m in marks.items()]
    return passed, remarks


def _mark_file(assignments: Sequence[Assignment], file: Path) -> dict[str, Mark]:
    """The marks of the exercises that this file is an attempt at. Raises InputError if none."""
    text = read_text(file, most=MOST_BYTES)
    data = parse_json(text, file)
    marks, faults, has_been_read = {}, [], False
    for assignment in assignments:
        try:
            scene = _read_as(assignment.given, data, file, lambda place: line_of(text, place))
        except InputError as error:
            faults.append(error)
            continue
        has_been_read = True
        if len(assignments) == 1 or as_handed_in(assignment, scene) is not None:
            marks[assignment.label] = mark(assignment, scene)
    if marks:
        return marks
    if not has_been_read:
        raise faults[0]
    raise InputError(f"{file}: it fits no exercise; something that is given has been changed.")


def _read_as(given: Scene, data: Any, file: Path, locate: Callable[[Place], int]) -> Scene:
    """The submitted scene, with the robot and the mesh files of the `given` one."""
    if not isinstance(data, dict) or not isinstance(data.get("robot"), str):
        raise InputError(f"{file}: this is no saved scene, since it names no robot.")
    own = scene_to_data(given, None)
    if _last_name(data["robot"]) != _last_name(own["robot"]):
        raise InputError(f"{file}: its robot is not the exercise's, '{given.robot.name}'.")
    meshes = {
        _last_name(entry["file"]): entry["file"]
        for key in ("obstacles", "attached")
        for entry in own.get(key, ())
        if entry.get("file")
    }

    def with_own_mesh(entry: Any) -> Any:
        if not isinstance(entry, dict) or not entry.get("file"):
            return entry
        if _last_name(str(entry["file"])) not in meshes:
            raise InputError(f"{file}: it names a mesh file that is not the exercise's.")
        return entry | {"file": meshes[_last_name(str(entry["file"]))]}

    safe = {key: value for key, value in data.items() if key not in ("srdf", "mesh_folders")}
    for key in ("obstacles", "attached"):
        if isinstance(safe.get(key), list):
            safe[key] = [with_own_mesh(entry) for entry in safe[key]]
    safe["robot"] = own["robot"]
    return scene_from_data(safe, file, locate, robot_loader=lambda *_, **__: given.robot.published)


def _last_name(reference: str) -> str:
    """A robot's or a file's name without its folder, which differs from machine to machine."""
    return PureWindowsPath(reference.removeprefix("bundled:")).name


def grade_command(paths: Sequence[Path], lesson: str | None, output: Path | None) -> int:
    """`ikspark-gui --grade`: write the table to `output`, or else print it. Gives the exit status.

    `lesson` is a number or a file; None stands for the whole course.
    """
    try:
        assignments = assignments_in([find_lesson(lesson)] if lesson else bundled_lessons())
        submissions = submissions_in(paths)
        rows = marks_table(assignments, submissions)
        table = csv_text(tqdm(rows, total=len(submissions) + 1, disable=None, leave=False))
        if output is None:
            sys.stdout.buffer.write(table.encode("utf-8", "backslashreplace"))
        else:
            write_atomically(output, table)
    except IksparkError as error:
        print(f"ikspark-gui: {error}", file=sys.stderr)
        return 2
    return 0
