"""Help with the program itself: diagnostics, the log of a crash, and the desktop's menu."""

from functools import partial

from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import QDialogButtonBox, QPlainTextEdit, QWidget

from ikspark_gui.actions.commands import Command
from ikspark_gui.startup.crash_log import Crash
from ikspark_gui.startup.desktop_menu import add_to_menu
from ikspark_gui.startup.diagnostics import diagnostics
from ikspark_gui.startup.graphics import Graphics
from ikspark_gui.startup.graphics_probe import survey
from ikspark_gui.startup.settings import SOFTWARE_OPENGL
from ikspark_gui.state.notices import Notice
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.text import Choice, Dialog, plain_label


def support_commands(session: Session) -> list[Command]:
    """Return the Help menu's commands for diagnostics and the desktop's menu."""

    def copy(text: str) -> None:
        QGuiApplication.clipboard().setText(text)
        session.notices.mention(
            "The diagnostics are on the clipboard. Paste them into your report."
        )

    def copy_diagnostics() -> None:
        graphics = Graphics(**survey())
        session.tasks.run("Collecting diagnostics…", partial(diagnostics, graphics), copy)

    return [
        Command(
            "Copy diagnostics",
            copy_diagnostics,
            tip="Versions, the renderer, the screens and the folders, for a bug report",
        ),
        Command(
            "Add IKSPARK to the desktop's menu",
            lambda: session.tasks.run("Adding to the menu…", add_to_menu, session.notices.mention),
            tip="So that it starts without a terminal",
        ),
    ]


def offer_crash_log(window: QWidget, session: Session, crash: Crash, graphics: Graphics) -> None:
    """Tell of the last run's `crash`. `graphics` is how this run draws."""
    text = "IKSPARK crashed the last time it ran. Its log can help to find the cause."

    def show() -> None:
        collect = partial(diagnostics, graphics)
        session.tasks.run("Collecting diagnostics…", collect, partial(_show_log, window, crash))

    actions: list[Choice] = [("Show the log", show)]
    if crash.was_at_start and graphics.is_software:
        text = "IKSPARK crashed while starting, so this time it draws without the graphics card."
        always = partial(session.settings.setValue, SOFTWARE_OPENGL, True)
        actions.append(("Always draw this way", always))
    session.notices.noticed.emit(Notice(text, tuple(actions), lasting=True))


def _show_log(window: QWidget, crash: Crash, facts: str) -> None:
    report = f"{crash.text}\nThis computer, now:\n{facts}"
    dialog, page = Dialog(window, "The log of the crash"), QPlainTextEdit(report, readOnly=True)
    page.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    copy = buttons.addButton("Copy", QDialogButtonBox.ButtonRole.ActionRole)
    copy.clicked.connect(lambda: QGuiApplication.clipboard().setText(report))
    heading = plain_label(f"Nothing has been sent anywhere. The log is in {crash.file}.")
    dialog.stack(heading, page, buttons)
    dialog.resize(820, 520)
    dialog.open()
