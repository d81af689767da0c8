"""What the Learn menu does for a lecturer: writing steps, lecture notes and marks."""

import threading
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressDialog

from ikspark.errors import IksparkError
from ikspark.formats.exchange.tables import csv_text
from ikspark.formats.text.files import write_atomically
from ikspark.model.phrases import counted
from ikspark_gui.course.classroom.lecture_notes import LectureNotes
from ikspark_gui.course.classroom.step_dialog import StepDialog
from ikspark_gui.course.course import Course
from ikspark_gui.course.lessons.lesson_file import bundled_lessons


def _lessons_meant(course: Course) -> list[Path]:
    """The open lesson, or else the whole course."""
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


def add_scene_as_step(course: Course) -> None:
    """Ask for a step's words, and write the scene on screen into a lesson file."""

    def added(path: Path, number: int) -> None:
        course.session.notices.tell(
            f"This scene is now step {number} of {path.name}.",
            ("Open the lesson", partial(course.open, str(path))),
        )

    StepDialog(course.dialogs.parent, course.session, course.saver.snapshot(), added).open()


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


def mark_folder(course: Course) -> None:
    """Ask for a folder of students' scenes and a CSV's name, and mark them as `--grade` does."""
    from ikspark_gui.course.lessons.grading import assignments_in, marks_table, submissions_in

    session, lessons = course.session, _lessons_meant(course)

    def start(folder: Path, table: Path) -> None:
        progress, cancelled = _progress(course, "Solving each scene afresh…"), threading.Event()
        progress.canceled.connect(cancelled.set)

        def work() -> int | None:
            rows = []
            for row in marks_table(assignments_in(lessons), submissions_in([folder])):
                if cancelled.is_set():
                    return None
                rows.append(row)
            write_atomically(table, csv_text(rows))
            return len(rows) - 1

        def finish(students: int | None) -> None:
            progress.deleteLater()
            if students is not None:
                session.notices.tell(f"The marks of {counted(students, 'student')} are in {table}.")

        def fail(error: Exception) -> None:
            progress.deleteLater()
            session.notices.report(error)

        session.tasks.run("Marking…", work, finish, fail)

    course.dialogs.open_folder(
        "The folder of students' scenes",
        lambda folder: course.dialogs.save_file(
            "Save the marks", {".csv": "CSV"}, "marks", partial(start, folder)
        ),
    )
