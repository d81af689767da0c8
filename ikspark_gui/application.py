"""Opening the window, and running it, for a user or unattended for a screenshot or a handout."""

import ctypes
import gc
import sys
import threading
from argparse import Namespace
from pathlib import Path

from PySide6.QtCore import QSettings, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from ikspark.bundled import ASSETS
from ikspark.conic.backends import require_backend
from ikspark.errors import IksparkError, InputError
from ikspark.formats.robots.xacro_files import parse_arguments
from ikspark_gui.actions.pictures import picture_of, save_picture
from ikspark_gui.course.classroom.lecture_notes import LectureNotes
from ikspark_gui.course.lessons.lesson_file import bundled_lessons, find_lesson
from ikspark_gui.startup.threads import share_the_interpreter
from ikspark_gui.state.session import Session
from ikspark_gui.window.main_window import MainWindow


def open_window(arguments: Namespace, settings: QSettings, folder: Path) -> MainWindow:
    """Build and show the window for the command's `arguments`. `folder` holds its autosaves."""
    QApplication.setWindowIcon(QIcon(str(ASSETS / "icon.svg")))
    if sys.platform == "win32":  # or the taskbar shows Python's icon
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("IKSPARK")
    share_the_interpreter()
    session = Session(settings)
    if arguments.theme:
        session.look.set("dark", arguments.theme == "dark")
    try:
        window = MainWindow(
            session, folder, attended=not (arguments.screenshot or arguments.handout)
        )
    except Exception:
        session.shut_down()  # or the program's end would wait for a solve
        raise
    sys.excepthook = lambda _kind, error, _trace: session.notices.report(error)
    threading.excepthook = lambda hook: session.notices.report(hook.exc_value or Exception())
    if arguments.screenshot:
        _shoot_when_idle(window, arguments.screenshot)
    if arguments.lesson or arguments.source:
        require_backend("clarabel")  # or the loader and the solver would both import scipy at once
    window.show()
    gc.freeze()  # so that later collections, during a drag, skip the libraries
    gc.enable()
    return window


def run_window(window: MainWindow, arguments: Namespace) -> int:
    """Do what the command's `arguments` ask until `window` closes; gives the exit status."""
    if arguments.handout:
        return _write_handout(window, arguments)
    QTimer.singleShot(0, lambda: _open_first(window, arguments))
    status = QApplication.exec()
    window.shut_down()
    return status


def _write_handout(window: MainWindow, arguments: Namespace) -> int:
    try:
        if arguments.handout.suffix.lower() != ".pdf":
            raise InputError(f"{arguments.handout}: a handout's name must end in .pdf.")
        lessons = [find_lesson(arguments.lesson)] if arguments.lesson else bundled_lessons()
        notes = LectureNotes(window.session, window.course.guide, window.view)
        notes.write(lessons, arguments.handout, answers=not arguments.no_answers)
    except IksparkError as error:
        print(f"ikspark-gui: {error}", file=sys.stderr)
        return 2
    finally:
        window.shut_down()
    return 0


def _open_first(window: MainWindow, arguments: Namespace) -> None:
    opener = window.opener
    if not arguments.screenshot or not (arguments.lesson or arguments.source):
        window.session.solving.solve_opened_scene()  # it stays if the named file cannot be read
    if arguments.lesson:
        window.course.open(arguments.lesson)
    elif arguments.source:
        xacro_args = parse_arguments(arguments.xacro_arg)
        opener.open(arguments.source, allow_xacro=arguments.allow_xacro, xacro_args=xacro_args)


def _shoot_when_idle(window: MainWindow, path: Path) -> None:
    session, timer = window.session, QTimer(window)

    def fail(message: str, _details: str) -> None:
        timer.stop()
        print(f"ikspark-gui: {message}", file=sys.stderr)
        QApplication.exit(2)

    def shoot() -> None:
        if session.is_idle:
            timer.stop()
            QApplication.processEvents()
            try:
                save_picture(picture_of(window, window.view), path)
            except IksparkError as error:
                fail(str(error), "")
            else:
                QApplication.exit(0)

    session.notices.failed.connect(fail)
    timer.timeout.connect(shoot)
    timer.start(300)
