"""The main window: it puts the parts together, and holds nothing that they could."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QObject, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QFont, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QDockWidget,
    QLineEdit,
    QMainWindow,
    QMessageBox,
    QVBoxLayout,
    QWidget,
)

from ikspark.formats.exchange.imports import import_exempt_pairs, import_obstacles
from ikspark_gui.actions.commands import Commands
from ikspark_gui.actions.dialogs import Dialogs
from ikspark_gui.actions.importing import Importer
from ikspark_gui.actions.offers import offers_for
from ikspark_gui.actions.opening import Opener
from ikspark_gui.actions.saving import Saver
from ikspark_gui.actions.studying import TABLE_ENDINGS, open_table
from ikspark_gui.course.course import Course
from ikspark_gui.panels.docks import Docks
from ikspark_gui.panels.scene_tree import SceneTree
from ikspark_gui.panels.study import StudyPanel
from ikspark_gui.panels.timeline_bar import TimelineBar
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.banners import Banners
from ikspark_gui.viewport.view import View
from ikspark_gui.widgets.system import screen_of
from ikspark_gui.widgets.text import ask, show_menu
from ikspark_gui.window.autosave import Autosave
from ikspark_gui.window.disk_watch import DiskWatch
from ikspark_gui.window.guidance import Guidance
from ikspark_gui.window.menus.bar import Menus
from ikspark_gui.window.menus.edit_menu import right_click_actions
from ikspark_gui.window.menus.parts import WindowParts
from ikspark_gui.window.menus.toolbar import Toolbar
from ikspark_gui.window.welcome import Welcome

_TITLE_BAR = 40  # pixels; its true height is not known until the window is shown
_DROPPED_IMPORTS = {".scene": import_obstacles, ".srdf": import_exempt_pairs}


class _TypingKeys(QObject):
    """Keeps Enter and Esc in a field from also starting or stopping a solve.

    It is a filter because an override of the window's `event` would hold Python's lock through
    every repaint, and the solver would wait with its clock running.
    """

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            typing = isinstance(QApplication.focusWidget(), QAbstractSpinBox | QLineEdit)
            if typing and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape):
                event.accept()
                return True
        return False


class MainWindow(QMainWindow):
    """The main window. `folder` holds the autosaves; unless `attended` it asks no questions."""

    def __init__(self, session: Session, folder: Path, *, attended: bool = True) -> None:
        super().__init__()
        self.session, self._closed = session, False
        self.setProperty("attended", attended)
        self.setAcceptDrops(True)
        self.installEventFilter(_TypingKeys(self))
        self.view, self.timeline_bar = View(session), TimelineBar(session)
        self.banners = Banners(self.view)
        centre = QWidget()
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addLayout(self.banners.shelf)
        column.addWidget(self.view, 1)
        column.addWidget(self.timeline_bar)
        self.dialogs = Dialogs(self, session.settings)
        self.saver = Saver(session, self.view, self.dialogs)
        self.importer = Importer(session, self.dialogs)
        self.opener = Opener(session, self.dialogs, self.importer, self.saver)
        self.course = Course(session, self.view, centre, self.opener, self.saver, self.dialogs)
        self.welcome = Welcome(session, self.opener, self.course.open)
        column.insertWidget(0, self.welcome)
        self.course.return_after_tour(self.welcome.bring_back)
        self.commands = commands = Commands(self, session)
        tree = SceneTree(session, partial(right_click_actions, commands))
        self.setCentralWidget(self.course.classroom)
        self.docks = Docks(self, session, {"scene": tree, "reach": StudyPanel(session, commands)})
        self._let_titles_follow_the_type()
        transport = self.course.transport
        actions = self.dialogs, self.opener, self.importer, self.saver, transport, self.course
        self.menus = Menus(WindowParts(self, session, self.view, self.docks, commands, *actions))
        self.toolbar = Toolbar(session, commands, self.menus)
        self.addToolBar(self.toolbar)
        self._busy_with, self._state_at_work = "", self.windowState()
        self.statusBar().setSizeGripEnabled(False)
        self._guidance = Guidance(self.view, self.statusBar())
        self.autosave = Autosave(session, folder / "recovery", self.saver.snapshot)
        self.disk_watch = DiskWatch(session, self.opener.open)
        self._error_box: QMessageBox | None = None
        self._connect(attended)
        commands.restyle()
        commands.update()
        self._show_title()
        available = screen_of(self).availableGeometry()
        self.resize(min(1366, available.width()), min(768, available.height()))
        if isinstance(geometry := session.settings.value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        elif self.height() + _TITLE_BAR > available.height():  # or the status bar is off the screen
            self.setWindowState(Qt.WindowState.WindowMaximized)
        self.view.overlay.setFocus()
        self.autosave.offer_recovery(self.opener.recover)

    def _connect(self, attended: bool) -> None:
        session, document = self.session, self.session.document
        if attended:
            session.notices.failed.connect(self._show_error)
        for signal in (document.opened, document.history.cleanChanged, session.notices.saved):
            signal.connect(self._show_title)
        session.notices.saved.connect(
            lambda path: self.statusBar().showMessage(f"Saved {path}", 6000)
        )
        session.tasks.busy.connect(self._show_busy)
        session.look.changed.connect(self._on_look)
        self.view.tool_changed.connect(self.commands.invalidate)
        self.view.overlay.menu_wanted.connect(
            lambda corner: show_menu(self, right_click_actions(self.commands), corner)
        )
        self.banners.offer(partial(offers_for, session, self.importer.choose_mesh_folder))

    def _let_titles_follow_the_type(self) -> None:
        """Give each dock a font of its own, or Qt would keep its title at the first size."""
        font = QFont()
        font.setStyleStrategy(QFont.StyleStrategy.PreferAntialias)
        for dock in self.findChildren(QDockWidget):
            dock.setFont(font)

    def _on_look(self, name: str) -> None:
        if name == "teaching":
            self.docks.use_for_lesson(self.session.look.teaching)
        if name == "presenting":
            presenting = self.session.look.presenting
            for bar in (self.menuBar(), self.toolbar, self.statusBar()):
                bar.setVisible(not presenting)
            if presenting:
                self._state_at_work = self.windowState()
            full_screen = self._state_at_work | Qt.WindowState.WindowFullScreen
            self.setWindowState(full_screen if presenting else self._state_at_work)

    def _show_title(self) -> None:
        document = self.session.document
        name = document.path.name if document.path else document.scene.robot.name
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] - IKSPARK")
        self.setWindowModified(document.is_modified)

    def _show_busy(self, label: str) -> None:
        """Show what is being done. An animated bar would slow that work where there is no GPU."""
        if label != self._busy_with:
            self._busy_with = label
            self.statusBar().showMessage(label)
            if label:
                self.setCursor(Qt.CursorShape.BusyCursor)
            else:
                self.unsetCursor()

    def _show_error(self, message: str, details: str) -> None:
        """Show one error at a time, or a fault in drawing would bury the window in dialogs."""
        if self._error_box is None and not self._closed:
            self._error_box = ask(self, "IKSPARK", message, details=details)
            self._error_box.finished.connect(lambda _: setattr(self, "_error_box", None))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Fit the type to the window, capped at the screen's height to avoid a resize loop."""
        self.session.look.fit_height(min(self.height(), screen_of(self).size().height()))
        self.docks.follow_resize(event.oldSize(), event.size())
        super().resizeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        if reader := _DROPPED_IMPORTS.get(path.suffix.lower()):
            self.importer.import_file(path, reader)
        elif path.suffix.lower() in TABLE_ENDINGS:
            open_table(self.session, path)
        else:
            self.opener.open(str(path))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._closed:
            self.saver.before_losing_changes(self.shut_down)
        event.setAccepted(self._closed)

    def shut_down(self) -> None:
        """Close without asking, and end every thread."""
        if self._closed:
            return
        self._closed = True
        self.docks.shut_down()
        if not self.session.look.presenting:
            self.session.settings.setValue("geometry", self.saveGeometry())
        self.session.settings.sync()
        self.session.shut_down()
        self.disk_watch.shut_down()
        self.autosave.shut_down()
        self.view.shut_down()
        self.close()
