"""The Examples and Lessons menus."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QMenu, QTextBrowser, QVBoxLayout

from ikspark.workbench.files import GALLERY, example_titles
from ikspark_gui.actions.commands import Command
from ikspark_gui.lessons.glossary import bundled_glossary
from ikspark_gui.lessons.lesson_file import bundled_lessons, lesson_title
from ikspark_gui.menus.parts import WindowParts
from ikspark_gui.widgets.text import emphasised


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


def _show_glossary(window: WindowParts) -> None:
    entries = sorted(bundled_glossary().items(), key=lambda entry: entry[0].lower())
    dialog = QDialog(window.frame)
    dialog.setWindowTitle("Glossary")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    QVBoxLayout(dialog).addWidget(page := QTextBrowser())
    page.setHtml("".join(emphasised(f"**{term}**: {meaning}") for term, meaning in entries))
    dialog.resize(640, 560)
    dialog.show()


def fill_lessons(window: WindowParts, menu: QMenu) -> None:
    opener = window.opener
    window.commands.add(
        menu,
        *(
            Command(
                f"{number}. {lesson_title(path)}",
                partial(opener.open_lesson, str(number)),
                checked=partial(window.transport.guide.has_finished, path),
            )
            for number, path in enumerate(bundled_lessons(), 1)
        ),
        None,
        Command("Glossary", partial(_show_glossary, window)),
        Command("Open a lesson file…", lambda: opener.choose("Lessons (*.yaml *.yml)")),
    )
