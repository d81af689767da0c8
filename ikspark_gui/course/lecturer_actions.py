"""What the Learn menu does for a lecturer: writing steps, lecture notes and marks."""

import threading
from functools import partial
from itertools import takewhile
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialogButtonBox, QProgressDialog

from ikspark.errors import IksparkError
from ikspark.formats.exchange.tables import csv_text
from ikspark.formats.text.files import write_atomically
from ikspark.model.obstacles import Mesh
from ikspark.model.scene import Scene
from ikspark_gui.course.classroom.lecture_notes import LectureNotes
from ikspark_gui.course.classroom.step_dialog import ExerciseDialog, StepDialog
from ikspark_gui.course.course import Course
from ikspark_gui.course.homework.grading import (
    Student,
    assignments_in,
    mark_class,
    marks_table,
    submissions_in,
)
from ikspark_gui.course.homework.marks_dialog import MarksDialog
from ikspark_gui.course.homework.setting import Chosen, exercises_in, write_homework
from ikspark_gui.course.lessons.lesson_file import bundled_lessons
from ikspark_gui.course.lessons.steps import Assignment
from ikspark_gui.widgets.text import Dialog, literal, plain_label


def _lessons_meant(course: Course) -> list[Path]:
    """Return the open lesson's file, or else those of the whole course."""
    lesson = course.guide.lesson
    return [lesson.path] if lesson else bundled_lessons()


def _progress(course: Course, text: str) -> QProgressDialog:
    dialog = QProgressDialog(text, "Cancel", 0, 0, course.dialogs.parent)
    dialog.setWindowTitle("IKSPARK")
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.setMaximum(1)  # an animated bar would take the processor from the work
    dialog.setAutoReset(False)
    dialog.show()
    return dialog


def add_scene_as_step(course: Course, form: type[StepDialog | ExerciseDialog] = StepDialog) -> None:
    """Ask for a step's words in this `form`, and write the scene on screen into a lesson file."""

    def added(path: Path, number: int) -> None:
        course.session.notices.tell(
            f"This scene is now step {number} of {path.name}.",
            ("Open the lesson", partial(course.open, str(path), number - 1)),
        )

    form(course.dialogs.parent, course.session, course.saver.snapshot(), added).open()


def save_lecture_notes(course: Course, *, answers: bool) -> None:
    """Ask for a PDF's name, and write the notes of the open lesson or of the whole course."""
    session, guide, lessons = course.session, course.guide, _lessons_meant(course)

    def write(path: Path) -> None:
        lesson, number, scene, file = (
            guide.lesson,
            guide.number,
            session.scene,
            session.document.path,
        )
        progress = _progress(course, "Playing the lessons…")

        def goes_on(label: str) -> bool:
            progress.setLabelText(f"Playing step {label} for its picture…")
            return not progress.wasCanceled()

        try:
            notes = LectureNotes(session, guide, course.view)
            if notes.write(lessons, path, answers=answers, goes_on=goes_on):
                session.notices.saved.emit(path)
        except IksparkError as error:
            session.notices.report(error)
        finally:
            progress.deleteLater()
        if lesson:
            guide.begin(lesson, number)
        else:
            session.open(scene, file)

    title = "Save the notes of " + ("this lesson" if guide.lesson else "the whole course")
    course.saver.before_losing_changes(
        lambda: course.dialogs.save_file(title, {".pdf": "PDF"}, "lecture notes", write)
    )


def _has_mesh_files(scene: Scene) -> bool:
    solids = (*scene.obstacles, *(held.solid for held in scene.attached))
    return any(isinstance(solid, Mesh) and solid.file for solid in solids)


def set_homework(course: Course) -> None:
    """Ask which exercises to set and for a file's name, and write them without their solutions."""
    session = course.session

    def write(exercises: list[Chosen], path: Path) -> None:
        words = (
            f"Give {path.name} to your students, and keep it: open it to mark their work. "
            "It holds no solutions, and each student gets a variant from their name."
        )
        scenes = [lesson.scenes[index] for lesson, index in exercises]
        if any(scene.robot.source.is_file or _has_mesh_files(scene) for scene in scenes):
            words += " Students also need its robot and meshes, in the same places relative to it."
        opening = "Open it", partial(course.open, str(path))
        work = partial(write_homework, exercises, path)
        session.tasks.run("Writing…", work, lambda _: session.notices.tell(words, opening))

    def choose(exercises: list[Chosen]) -> None:
        dialog, boxes = Dialog(course.dialogs.parent, "Set homework"), []
        for lesson, index in exercises:
            name = f"{lesson.assignments[index].label}  {lesson.steps[index].title}"
            boxes.append(box := QCheckBox(literal(name)))
            box.setChecked(True)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Save | kinds.Cancel)
        dialog.stack(plain_label("Which exercises should be set?"), *boxes, buttons)
        for box in boxes:
            box.toggled.connect(
                lambda: buttons.button(kinds.Save).setEnabled(any(b.isChecked() for b in boxes))
            )
        buttons.rejected.connect(dialog.reject)
        buttons.accepted.connect(dialog.accept)

        def ask_for_file() -> None:
            chosen = [each for each, box in zip(exercises, boxes, strict=True) if box.isChecked()]
            save = partial(write, chosen)
            course.dialogs.save_file("Save the homework", {".yaml": "Homework"}, "homework", save)

        dialog.accepted.connect(ask_for_file)
        dialog.setMinimumWidth(360)
        dialog.open()

    session.tasks.run("Reading…", partial(exercises_in, _lessons_meant(course)), choose)


def mark_folder(course: Course) -> None:
    """Ask for a folder of students' scenes, mark them as `--grade` does, and show the marks."""
    session, lessons = course.session, _lessons_meant(course)

    def show(assignments: list[Assignment], students: list[Student]) -> None:
        def write(path: Path) -> None:
            work = partial(write_atomically, path, csv_text(marks_table(assignments, students)))
            session.tasks.run("Writing…", work, lambda _: session.notices.saved.emit(path))

        MarksDialog(
            course.dialogs.parent,
            [assignment.label for assignment in assignments],
            students,
            lambda scene: course.saver.before_losing_changes(partial(session.open, scene)),
            partial(course.dialogs.save_file, "Save the marks", {".csv": "CSV"}, "marks", write),
        ).show()

    def start(folder: Path) -> None:
        progress, cancelled = _progress(course, "Solving each scene afresh…"), threading.Event()
        progress.canceled.connect(cancelled.set)

        def work() -> tuple[list[Assignment], list[Student]]:
            assignments = assignments_in(lessons)
            until_cancelled = partial(takewhile, lambda _: not cancelled.is_set())
            return assignments, mark_class(assignments, submissions_in([folder]), until_cancelled)

        def finish(marks: tuple[list[Assignment], list[Student]]) -> None:
            progress.deleteLater()
            if not cancelled.is_set():
                show(*marks)

        def fail(error: Exception) -> None:
            progress.deleteLater()
            session.notices.report(error)

        session.tasks.run("Marking…", work, finish, fail)

    course.dialogs.open_folder("The folder of students' scenes", start)
