"""The menu bar."""

from PySide6.QtWidgets import QMenu

from ikspark_gui.actions.commands import Command
from ikspark_gui.course.menu import fill_learn
from ikspark_gui.window.menus import help_pages
from ikspark_gui.window.menus.add_menu import fill_add
from ikspark_gui.window.menus.edit_menu import fill_edit
from ikspark_gui.window.menus.file_menu import fill_file
from ikspark_gui.window.menus.library_menus import fill_examples
from ikspark_gui.window.menus.parts import WindowParts
from ikspark_gui.window.menus.solve_menu import fill_solve
from ikspark_gui.window.menus.study_menu import fill_study
from ikspark_gui.window.menus.support import support_commands
from ikspark_gui.window.menus.view_menu import fill_view


class Menus:
    """Fills the menu bar, and keeps the menus that the toolbar shows too."""

    def __init__(self, window: WindowParts) -> None:
        frame, commands, bar = window.frame, window.commands, window.frame.menuBar()
        self.export, self.examples = QMenu("&Export", frame), QMenu("E&xamples", frame)
        fill_examples(window, self.examples)
        fill_file(window, bar.addMenu("&File"), self.examples, self.export)
        fill_edit(window, bar.addMenu("&Edit"))
        fill_add(window, add := bar.addMenu("&Add"))
        add.addSeparator()
        fill_study(window, add.addMenu("S&tudy"))
        fill_solve(window, bar.addMenu("&Solve"))
        fill_view(window, bar.addMenu("&View"))
        fill_learn(window.course, commands, bar.addMenu("&Learn"))
        commands.add(
            bar.addMenu("&Help"),
            Command("Keys and mouse", lambda: help_pages.show_shortcuts(frame, commands), "F1"),
            None,
            *support_commands(window.session),
            None,
            Command("About IKSPARK", lambda: help_pages.show_about(frame)),
        )
