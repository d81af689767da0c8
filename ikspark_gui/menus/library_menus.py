"""The Examples and Lessons menus."""

from functools import partial

from PySide6.QtWidgets import QMenu

from ikspark.workbench.files import GALLERY, example_titles
from ikspark_gui.actions.commands import Command
from ikspark_gui.lessons.lesson_file import bundled_lessons, lesson_title
from ikspark_gui.menus.parts import WindowParts


def fill_examples(window: WindowParts, menu: QMenu) -> None:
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


def fill_lessons(window: WindowParts, menu: QMenu) -> None:
    opener = window.opener
    window.commands.add(
        menu,
        *(
            Command(f"{number}. {lesson_title(path)}", partial(opener.open_lesson, str(number)))
            for number, path in enumerate(bundled_lessons(), 1)
        ),
        None,
        Command("Open a lesson file…", lambda: opener.choose("Lessons (*.yaml *.yml)")),
    )
