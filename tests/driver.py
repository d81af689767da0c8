"""Working the window with real Qt mouse and key events."""

import sys
import time

import numpy as np
from PySide6.QtCore import QEventLoop, QPoint, QSettings, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QDialog,
    QFileDialog,
    QLineEdit,
    QMessageBox,
)

from ikspark_gui.state.session import Session
from ikspark_gui.widgets.live import LivePanel
from ikspark_gui.window.main_window import MainWindow

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
SHIFT, CTRL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier


def pause(milliseconds):
    """Unlike QTest.qWait, this lets the solver's thread have the GIL."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def until(condition, seconds=300):
    """The limit is only there to end a test that hangs."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the window never got there"
        pause(5)


def point(pixel):
    return QPoint(*np.round(pixel).astype(int).tolist())


class Driver:
    def __init__(self, folder):
        sys.setswitchinterval(0.0005)  # as the app does, or each Qt call waits on the solver
        for native in ("AA_DontUseNativeDialogs", "AA_DontUseNativeMenuBar"):  # they take no events
            QApplication.setAttribute(Qt.ApplicationAttribute[native])
        self.session = Session(QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat))
        self.window = MainWindow(self.session, folder)
        self.view, self.document = self.window.view, self.session.document
        self.timeline, self.errors = self.session.timeline, []
        self.session.notices.failed.connect(
            lambda message, details: self.errors.append(message + details)
        )
        self.window.show()
        self.window.activateWindow()
        QTest.qWaitForWindowExposed(self.window)
        self.session.solving.solve_opened_scene()
        self.settle()

    def reset(self):
        self.dismiss_dialogs()
        for name in ("dark", "presenting", "millimetres", "local_axes", "snap"):
            self.session.look.set(name, False)
        self.session.look.set("live", True)
        self.open("sawyer")

    def dismiss_dialogs(self):
        for dialog in self.window.findChildren(QDialog):
            dialog.reject()
        self.errors.clear()

    def close(self):
        self.dismiss_dialogs()
        self.window.shut_down()
        self.window.deleteLater()
        pause(10)

    @property
    def scene(self):
        return self.session.scene

    def settle(self):
        """Wait until nothing is being solved, loaded or played, and all is drawn."""
        for _ in range(2):
            until(lambda: self.session.is_idle)
            for panel in self.window.findChildren(LivePanel):
                if panel.isVisible():
                    panel.flush()
            self.view.flush()
            pause(5)

    def open(self, source):
        self.document.history.setClean()
        self.window.course.guide.forget_attempts()
        self.window.opener.open(str(source))
        self.settle()

    def panel(self, name):
        self.window.docks.show(name)
        self.settle()
        return self.window.docks.panel(name)

    def command(self, text):
        self.window.commands.update()
        assert self.window.commands[text].isEnabled(), f"{text} is disabled"
        self.window.commands[text].trigger()

    def key(self, key, modifiers=NO_KEY):
        self.window.commands.update()
        self.window.activateWindow()
        self.view.overlay.setFocus()
        until(self.window.isActiveWindow)
        QTest.keyClick(self.view.overlay, key, modifiers)

    def pixel(self, position):
        return self.view.camera.project(np.asarray(position, float))

    def handle(self, kind, axis=0, selection=None):
        selection = selection or self.document.selection
        return next(h for h in self.view.handles() if h.key == (selection, kind, axis))

    def click(self, pixel, keys=NO_KEY):
        QTest.mouseMove(self.view.overlay, point(pixel))
        QTest.mouseClick(self.view.overlay, LEFT, keys, point(pixel))

    def click_row(self, selection, keys=NO_KEY, column=0):
        """In the scene's tree, where column 1 is the padlock."""
        panel = self.panel("scene")
        tree, item = panel.tree, panel.entries[selection]
        tree.scrollToItem(item)
        spot = tree.visualRect(tree.indexFromItem(item, column)).center()
        QTest.mouseClick(tree.viewport(), LEFT, keys, spot)
        self.settle()

    def menu(self, *texts):
        """Go through the menu bar, such as menu("Add", "Table")."""
        holder = self.window.menuBar()
        self.window.commands.update()
        for text in texts:
            action = next(a for a in holder.actions() if a.text().replace("&", "") == text)
            assert action.isEnabled(), f"{text} is disabled"
            if holder is self.window.menuBar():
                QTest.mouseClick(holder, LEFT, NO_KEY, holder.actionGeometry(action).center())
            else:  # by key, because a submenu's answer to the mouse depends on timers
                holder.setActiveAction(action)
                if not (action.menu() and action.menu().isVisible()):
                    QTest.keyClick(holder, Qt.Key.Key_Return)
            holder = action.menu()
        until(lambda: QApplication.activePopupWidget() is None)
        self.settle()

    @property
    def fields(self):
        """Of the Properties panel, by label."""
        return self.panel("properties").form.fields

    @property
    def offers(self):
        """The buttons in the banner, by label."""
        buttons = self.window.banners.verdict.findChildren(QAbstractButton)
        return {button.text(): button for button in buttons if button.isVisible()}

    def drag(self, start, end, steps=10, each=lambda: None, release=True, keys=NO_KEY):
        QTest.mousePress(self.view.overlay, LEFT, keys, point(start))
        for pixel in np.linspace(start, end, steps + 1)[1:]:
            QTest.mouseMove(self.view.overlay, point(pixel))
            each()
        if release:
            QTest.mouseRelease(self.view.overlay, LEFT, NO_KEY, point(end))
            self.settle()

    def drag_arrow(self, axis, metres, **options):
        handle = self.handle("arrow", axis)
        start, centre = handle.pixels[0] * 0.1 + handle.pixels[1] * 0.9, handle.subject.pose[:3, 3]
        grabbed = centre + handle.vector * self.view.camera.ray(start).along_line(
            centre, handle.vector
        )
        self.drag(start, self.pixel(grabbed + metres * handle.vector), **options)

    def press(self, widget):
        QTest.mouseClick(widget, LEFT)
        self.settle()

    def choose(self, box, text):
        """An entry of a combo box."""
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.settle()

    def type_into(self, field, text):
        self.window.activateWindow()
        field.setFocus()
        field.selectAll()
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)
        self.settle()

    def dialog(self, kind):
        def found():
            return next((w for w in self.window.findChildren(kind) if w.isVisible()), None)

        until(found)
        return found()

    def answer(self, text, within=None):
        buttons = (within or self.dialog(QMessageBox)).findChildren(QAbstractButton)
        self.press(next(b for b in buttons if b.text().replace("&", "") == text))

    def choose_file(self, path):
        dialog = self.dialog(QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        QApplication.processEvents()
        self.settle()

    def tool_pose(self, index=0):
        """By forward kinematics of the posture on screen."""
        target = self.scene.targets[index]
        return (
            self.scene.robot.link_poses(self.session.display.shown.posture)[target.link]
            @ target.offset.pose
        )

    @property
    def banner(self):
        return self.window.banners.verdict.text()

    @property
    def notices(self):
        return " ".join(notice.text for notice, _ in self.window.banners.notices)
