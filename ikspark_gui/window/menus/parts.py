"""What the menus work on."""

from dataclasses import dataclass

from PySide6.QtWidgets import QMainWindow

from ikspark_gui.actions.commands import Commands
from ikspark_gui.actions.dialogs import Dialogs
from ikspark_gui.actions.importing import Importer
from ikspark_gui.actions.opening import Opener
from ikspark_gui.actions.saving import Saver
from ikspark_gui.actions.transport import Transport
from ikspark_gui.course.course import Course
from ikspark_gui.panels.docks import Docks
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.view import View


@dataclass(frozen=True)
class WindowParts:
    """The parts of the main window, handed to each function that fills a menu."""

    frame: QMainWindow
    session: Session
    view: View
    docks: Docks
    commands: Commands
    dialogs: Dialogs
    opener: Opener
    importer: Importer
    saver: Saver
    transport: Transport
    course: Course
