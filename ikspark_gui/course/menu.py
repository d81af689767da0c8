"""The Learn menu."""

from functools import partial

from PySide6.QtWidgets import QMenu, QTextBrowser

from ikspark_gui.actions.commands import Command, Commands
from ikspark_gui.course.classroom.step_dialog import ExerciseDialog
from ikspark_gui.course.course import Course
from ikspark_gui.course.experiments.catalogue import EXPERIMENTS
from ikspark_gui.course.lecturer_actions import (
    add_scene_as_step,
    mark_folder,
    save_lecture_notes,
    set_homework,
)
from ikspark_gui.course.lessons.glossary import bundled_glossary
from ikspark_gui.course.lessons.lesson_file import bundled_lessons, bundled_plans, lesson_title
from ikspark_gui.course.lessons.markup import rich_paragraphs
from ikspark_gui.widgets.text import Dialog

_PAPERS_LESSON = "13"


def _show_glossary(course: Course) -> None:
    entries = sorted(bundled_glossary().items(), key=lambda entry: entry[0].lower())
    dialog = Dialog(course.dialogs.parent, "Glossary")
    dialog.stack(page := QTextBrowser())
    page.setHtml("".join(rich_paragraphs(f"**{term}**: {meaning}") for term, meaning in entries))
    dialog.resize(640, 560)
    dialog.show()


def fill_learn(course: Course, commands: Commands, menu: QMenu) -> None:
    """Add the course for a student, then the timed plans and the tools for a lecturer."""
    commands.add(
        menu,
        *(
            Command(
                f"{number}. {lesson_title(path)}",
                partial(course.open, str(number)),
                checked=partial(course.guide.has_finished, path),
            )
            for number, path in enumerate(bundled_lessons(), 1)
        ),
    )
    paper = menu.addMenu("The paper's experiments")
    for name, experiment in EXPERIMENTS.items():
        title = f"{experiment.title} ({experiment.source})"
        commands.add(paper, Command(title, partial(course.open, _PAPERS_LESSON, name)))
    commands.add(
        menu,
        None,
        Command("Glossary", partial(_show_glossary, course)),
        Command("Open a lesson file…", lambda: course.opener.choose("Lessons (*.yaml *.yml)")),
        None,
        *(
            Command(lesson_title(path), partial(course.open, str(path)), tip="A timed plan")
            for path in bundled_plans().values()
        ),
        Command(
            "Next slide",
            course.next_slide,
            "PgDown",
            tip="As Forward. On the first screen it starts the demo, full screen",
            interrupts=True,
        ),
        Command(
            "Speaker notes and timer",
            course.classroom.show_notes,
            "F6",
            tip="In a window of their own, on the second screen if there is one",
        ),
        None,
    )
    commands.add(
        menu.addMenu("Write a lesson"),
        Command(
            "Add this scene as a step…",
            partial(add_scene_as_step, course),
            tip="Start a lesson file of your own, or extend one",
        ),
        Command("Save lecture notes…", partial(save_lecture_notes, course, answers=True)),
        Command(
            "Save lecture notes without answers…",
            partial(save_lecture_notes, course, answers=False),
        ),
    )
    which = "the exercises of the open lesson, or else of the whole course"
    commands.add(
        menu.addMenu("Homework"),
        Command(
            "Make an exercise from this scene…", partial(add_scene_as_step, course, ExerciseDialog)
        ),
        Command("Set homework…", partial(set_homework, course), tip=f"From {which}"),
        Command("Mark students' scenes…", partial(mark_folder, course), tip=f"Against {which}"),
    )
