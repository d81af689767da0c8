"""Marking many students' saved scenes, and the table of their marks. It needs no window.

A submission is only ever parsed as JSON. The robot and meshes that it names are not opened: the
exercise's own stand in for them, so nothing that a student hands in is run or makes us read a file.
"""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

import numpy as np
from pydantic import TypeAdapter, ValidationError
from tqdm import tqdm

from ikspark.errors import IksparkError, InputError, Place
from ikspark.formats.exchange.tables import csv_text
from ikspark.formats.scenes.scene_file import scene_from_data, scene_to_data
from ikspark.formats.text.files import read_text, write_atomically
from ikspark.formats.text.json_files import line_of, parse_json
from ikspark.model.items import HandIn
from ikspark.model.scene import Scene
from ikspark_gui.course.homework.setting import exercises_in
from ikspark_gui.course.lessons.lesson_file import bundled_lessons, find_lesson
from ikspark_gui.course.lessons.marking import Mark, as_handed_in, is_same_problem, mark
from ikspark_gui.course.lessons.steps import Assignment
from ikspark_gui.course.lessons.variants import assigned_to, student_key

MOST_BYTES = 1_000_000  # of one submission; a saved exercise has about 2,000
MOST_FILES = 50  # of one student
_LONGEST_REMARK = 300
_MESH_HOLDERS = ("obstacles", "attached", "tools")
_RECORD: TypeAdapter[HandIn | None] = TypeAdapter(HandIn | None)
Row = list[object]


def assignments_in(lessons: Sequence[Path]) -> list[Assignment]:
    """Return the window exercises of these lesson files. Raises InputError if there are none."""
    return [lesson.assignments[index] for lesson, index in exercises_in(lessons)]


def submissions_in(paths: Sequence[Path]) -> dict[str, list[Path]]:
    """Return the files of each submission, by its name.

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


class Attempt(NamedTuple):
    """One student's try at one exercise. `scene` has the exercise's own robot."""

    passed: bool
    remark: str
    scene: Scene


@dataclass
class Student:
    """One row of the table. An exercise that is not in `attempts` was not attempted."""

    name: str
    attempts: dict[str, Attempt] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    @property
    def total(self) -> int:
        """How many exercises were passed."""
        return sum(attempt.passed for attempt in self.attempts.values())

    def points(self, label: str) -> int | str:
        """Return 1 for a pass, 0 for wrong work, and an empty string for none."""
        return int(self.attempts[label].passed) if label in self.attempts else ""


class _Work(NamedTuple):
    """A file that has been read. `submission` names the folder or the file that it came in."""

    submission: str
    file: Path
    data: dict[str, Any]
    text: str
    record: HandIn | None


def marks_table(assignments: Sequence[Assignment], students: Sequence[Student]) -> list[Row]:
    """Return the header, then for each student their points, their total and the remarks."""
    labels = [assignment.label for assignment in assignments]
    rows: list[Row] = [["student", *labels, "total", "remarks"]]
    return rows + [
        [student.name, *map(student.points, labels), student.total, " ".join(student.remarks)]
        for student in students
    ]


def mark_class(
    assignments: Sequence[Assignment],
    submissions: dict[str, list[Path]],
    progress: Callable[[list[Any]], Iterable[Any]] = iter,
) -> list[Student]:
    """Mark every file, and return the students in the order of their names.

    A file counts for the student that it records, and otherwise for its submission. `progress`
    wraps the list of files to be marked, and may end it early.
    """
    students: dict[str, Student] = {}

    def student(name: str) -> Student:
        return students.setdefault(student_key(name), Student(name))

    works = []
    for submission, files in submissions.items():
        if not 0 < len(files) <= MOST_FILES:
            remark = f"{len(files)} saved scenes were handed in; 1 to {MOST_FILES} are marked."
            student(submission).remarks.append(remark)
            continue
        for file in files:
            with _faults_to(partial(student, submission), file):
                works.append(_read(submission, file))
    for work in progress(works):
        author = (work.record and work.record.student) or work.submission
        is_copy = _is_copy(work, works)
        owner = student(work.submission if is_copy else author)
        with _faults_to(partial(student, owner.name), work.file):
            attempts = _mark_file(assignments, work, owner)
            if is_copy:
                remark = f"It is recorded as the work of {author}."
                attempts = {label: Attempt(False, remark, a.scene) for label, a in attempts.items()}
            for label, attempt in attempts.items():
                if label in owner.attempts:
                    owner.remarks.append(f"{label} was handed in again, by {work.submission}.")
                if not attempt.passed:
                    owner.remarks.append(f"{work.file.name}, {label}: {attempt.remark}")
                if attempt.passed or label not in owner.attempts:
                    owner.attempts[label] = attempt
    return [students[key] for key in sorted(students)]


@contextmanager
def _faults_to(student: Callable[[], Student], file: Path) -> Iterator[None]:
    """Turn whatever is wrong with one file into a remark, so that the others are still marked."""
    try:
        yield
    except Exception as error:
        cause = str(error) if isinstance(error, IksparkError) else f"{file}: {error!r}"
        student().remarks.append(cause.replace(str(file), file.name)[:_LONGEST_REMARK])


def _read(submission: str, file: Path) -> _Work:
    text = read_text(file, most=MOST_BYTES)
    data = parse_json(text, file)
    if not isinstance(data, dict) or not isinstance(data.get("robot"), str):
        raise InputError(f"{file}: this is no saved scene, since it names no robot.")
    try:
        return _Work(submission, file, data, text, _RECORD.validate_python(data.get("hand_in")))
    except ValidationError:
        raise InputError(f"{file}: its 'hand_in' is damaged.") from None


def _is_copy(work: _Work, works: Sequence[_Work]) -> bool:
    """Whether another submission has the same student's exercise, under a name more like theirs."""
    if work.record is None or not (author := student_key(work.record.student)):
        return False

    def likeness(other: _Work) -> tuple[bool, int]:
        name = student_key(other.submission)
        return author in name, SequenceMatcher(None, author, name).find_longest_match().size

    return any(
        other.record
        and (student_key(other.record.student), other.record.exercise)
        == (author, work.record.exercise)
        and likeness(other) > likeness(work)
        for other in works
    )


def _mark_file(
    assignments: Sequence[Assignment], work: _Work, owner: Student
) -> dict[str, Attempt]:
    """Return the attempts that a file makes, by exercise. Raises InputError if it fits none."""
    file, record = work.file, work.record
    if record:
        assignments = [each for each in assignments if each.label == record.exercise]
        if not assignments:
            cause = f"it is exercise {record.exercise} of '{record.lesson}'"
            raise InputError(f"{file}: {cause}, which is not what is being marked.")
    fitting, faults = [], []
    for original in assignments:
        assignment = assigned_to(original, (record and record.student) or work.submission)
        try:
            scene = _read_as(assignment.given, work.data, file, partial(line_of, work.text))
        except InputError as error:
            faults.append(error)
            continue
        if len(assignments) == 1 or as_handed_in(assignment, scene) is not None:
            fitting.append((assignment, scene))
    if len(faults) == len(assignments):
        raise faults[0]
    if not fitting:
        raise InputError(f"{file}: it fits no exercise; something that is given has been changed.")
    attempts = {}
    for assignment, scene in fitting:
        if record and record.solution_shown:
            outcome = Mark(False, "The solution was shown before it was saved.")
        elif assignment.variants and not np.allclose(scene.base.pose, assignment.given.base.pose):
            outcome = Mark(False, "It is not this student's variant.")
        else:
            outcome = mark(assignment, scene)
        if outcome.passed or not is_same_problem(assignment.given, scene):
            attempts[assignment.label] = Attempt(*outcome, scene)
        else:
            owner.remarks.append(
                f"{file.name}, {assignment.label}: Nothing was changed. {outcome.remark}"
            )
    passed = {label: attempt for label, attempt in attempts.items() if attempt.passed}
    return passed or attempts


def _read_as(given: Scene, data: Any, file: Path, locate: Callable[[Place], int]) -> Scene:
    """Return the submitted scene, with the robot and the mesh files of the `given` one."""
    own = scene_to_data(given, None)
    if _last_name(data["robot"]) != _last_name(own["robot"]):
        raise InputError(f"{file}: its robot is not the exercise's, '{given.robot.name}'.")
    meshes = {
        _last_name(entry["file"]): entry["file"]
        for key in _MESH_HOLDERS
        for entry in own.get(key, ())
        if entry.get("file")
    }

    def with_own_mesh(entry: Any) -> Any:
        if not isinstance(entry, dict) or not entry.get("file"):
            return entry
        if _last_name(str(entry["file"])) not in meshes:
            raise InputError(f"{file}: it names a mesh file that is not the exercise's.")
        return entry | {"file": meshes[_last_name(str(entry["file"]))]}

    safe = {
        key: value for key, value in data.items() if key not in ("srdf", "urdf", "mesh_folders")
    }
    for key in _MESH_HOLDERS:
        if isinstance(safe.get(key), list):
            safe[key] = [with_own_mesh(entry) for entry in safe[key]]
    safe["robot"] = own["robot"]
    return scene_from_data(safe, file, locate, robot_loader=lambda *_, **__: given.robot.published)


def _last_name(reference: str) -> str:
    """Return a robot's or a file's name without its folder, which differs between machines."""
    return PureWindowsPath(reference.removeprefix("bundled:")).name


def grade_command(paths: Sequence[Path], lesson: str | None, output: Path | None) -> int:
    """Run `ikspark-gui --grade`: write the table to `output` or print it, and return the status.

    `lesson` is a number or a file; None stands for the whole course.
    """
    try:
        assignments = assignments_in([find_lesson(lesson)] if lesson else bundled_lessons())
        bar = partial(tqdm, disable=None, leave=False)
        students = mark_class(assignments, submissions_in(paths), bar)
        table = csv_text(marks_table(assignments, students))
        if output is None:
            sys.stdout.buffer.write(table.encode("utf-8", "backslashreplace"))
        else:
            write_atomically(output, table)
    except IksparkError as error:
        print(f"ikspark-gui: {error}", file=sys.stderr)
        return 2
    return 0
