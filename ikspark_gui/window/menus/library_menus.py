"""The Examples and Learn menus."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QMenu, QTextBrowser, QVBoxLayout

from ikspark.formats.robots.loading import GALLERY
from ikspark.formats.scenes.scene_file import example_titles
from ikspark_gui.actions.commands import Command
from ikspark_gui.course.lessons.glossary import bundled_glossary
from ikspark_gui.course.lessons.lesson_file import bundled_lessons, bundled_plans, lesson_title
from ikspark_gui.course.lessons.markup import rich_paragraphs
from ikspark_gui.window.menus.lecturer_actions import (
    add_scene_as_step,
    mark_folder,
    save_lecture_notes,
)
from ikspark_gui.window.menus.parts import WindowParts


def fill_examples(window: WindowParts, menu: QMenu) -> None:
    """The bundled scenes, and the gallery of published robots."""
    opener = window.opener
    window.commands.add(
        menu,
        *(Command(title, partial(opener.open, name)) for name, title in example_titles().items()),
        None,
    )
    gallery = (
        Command(name.removeprefix("gallery:"), partial(opener.open, name)) for name in GALLERY
    )
    window.commands.add(menu.addMenu("Gallery, with the makers' meshes"), *gallery)


def _show_glossary(window: WindowParts) -> None:
    entries = sorted(bundled_glossary().items(), key=lambda entry: entry[0].lower())
    dialog = QDialog(window.frame)
    dialog.setWindowTitle("Glossary")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    QVBoxLayout(dialog).addWidget(page := QTextBrowser())
    page.setHtml("".join(rich_paragraphs(f"**{term}**: {meaning}") for term, meaning in entries))
    dialog.resize(640, 560)
    dialog.show()


def fill_lessons(window: WindowParts, menu: QMenu) -> None:
    """The course for a student, then the timed plans and the tools for a lecturer."""
    opener = window.opener
    window.commands.add(
        menu,
        *(
            Command(
                f"{number}. {lesson_title(path)}",
                partial(opener.open_lesson, str(number)),
                checked=partial(window.classroom.guide.has_finished, path),
            )
            for number, path in enumerate(bundled_lessons(), 1)
        ),
        None,
        Command("Glossary", partial(_show_glossary, window)),
        Command("Open a lesson file…", lambda: opener.choose("Lessons (*.yaml *.yml)")),
        None,
        *(
            Command(lesson_title(path), partial(opener.open_lesson, str(path)), tip="A timed plan")
            for path in bundled_plans().values()
        ),
        Command(
            "Speaker notes and timer",
            window.classroom.show_notes,
            "F6",
            tip="In a window of their own, on the second screen if there is one",
        ),
        None,
        Command(
            "Add this scene as a step…",
            partial(add_scene_as_step, window),
            tip="Start a lesson file of your own, or extend one",
        ),
        Command("Save lecture notes…", partial(save_lecture_notes, window, answers=True)),
        Command(
            "Save lecture notes without answers…",
            partial(save_lecture_notes, window, answers=False),
        ),
        Command(
            "Mark students' scenes…",
            partial(mark_folder, window),
            tip="Against the exercises of the open lesson, or else of the whole course",
        ),
    )
