"""A seeded, clumsy user: presses, drags, keys, undo and file commands, in any order.

The solver is seldom waited for, so its answers arrive in the middle of everything else.
IKSPARK_STEPS and IKSPARK_SEED make a longer or another run.
"""

import html
import os
import random
import re
from collections import deque
from dataclasses import replace

import numpy as np
import pytest
from driver import CTRL, LEFT, NO_KEY, SHIFT, pause, point, until
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QLineEdit,
    QSlider,
)

import ikspark
from ikspark.checking.posture import check_posture
from ikspark.editing import edits
from ikspark.editing.furniture import furnished
from ikspark_gui.widgets.live import LivePanel
from ikspark_gui.widgets.numbers import NumberField

STEPS = int(os.environ.get("IKSPARK_STEPS", "150"))
SEED = int(os.environ.get("IKSPARK_SEED", "1"))
STEPS_A_SCENE = 250
EXAMPLES = ("ur5_table", "planar2", "ur5_bin", "sawyer_mug_motion", "sawyer_workcell", "baxter")
TEXTS = ("0.3", "-0,2", "750mm", "90deg", "0.8+0.05", "0", "1e9", "1/0", "", "a/b", "<i>", "bin")
OFTEN = ("Del", "Ctrl+Z", "Ctrl+Y", "Ctrl+D", "Ctrl+G", "Ctrl+A", "Esc", "B", "D", "P")
SLOW_TO_PAINT = ("Ctrl+T", "F5")
RIGHT, MIDDLE = Qt.MouseButton.RightButton, Qt.MouseButton.MiddleButton


def hurried(scene):
    """Whether a search ends in time is of no concern here: undecided is a verdict too."""
    return replace(scene, solver=replace(scene.solver, time_limit=0.2, restarts=0))


def question(scene):
    return replace(edits.as_problem(scene), start=None)


def menu_actions(menu):
    for action in menu.actions():
        yield from menu_actions(action.menu()) if action.menu() else [action]


class ClumsyUser:
    def __init__(self, app, folder, seed):
        self.app, self.folder, self.random = app, folder, random.Random(seed)
        self.overlay, self.history = app.view.overlay, app.document.history
        self.cursor, self.held, self.log = np.array([200.0, 200.0]), None, deque(maxlen=25)
        commands = [command for command, _ in app.window.commands.entries.values()]
        self.keys = [key for c in commands for key in c.keys.split() if key != "Ctrl+Q"]
        menus = {a.text().replace("&", ""): a.menu() for a in app.window.menuBar().actions()}
        self.actions = [a for name in ("Add", "Edit") for a in menu_actions(menus[name])]
        studies = next(a.menu() for a in menus["Add"].actions() if a.text() == "S&tudy")
        self.actions = [a for a in self.actions if a not in list(menu_actions(studies))]
        self.first = app.scene
        # A whole frame takes longer than the rest of a step, so only every tenth is made.
        app.view.pacer._make_frame = self.frame
        self.frames = 0
        self.watching = app.document.opened.connect(self.note_first_scene)

    def frame(self):
        self.frames += 1
        if self.frames % 10:
            self.app.view.pacer.on_frame_made()
        else:
            self.app.view.flush()

    def leave(self):
        self.let_go()
        self.app.dismiss_dialogs()
        self.app.view.pacer._make_frame = self.app.view.flush
        self.app.document.opened.disconnect(self.watching)

    def note_first_scene(self):
        self.first = self.app.scene

    def pick(self, things):
        things = list(things)
        return self.random.choice(things) if things else None

    def begin(self, example):
        self.let_go()
        self.app.dismiss_dialogs()
        scene = hurried(ikspark.load_scene(example))
        self.app.session.open(furnished(scene, scene.robot.complete(), "bin")[0])
        self.app.session.look.set("presenting", False)

    def step(self):
        if QApplication.activePopupWidget():
            deeds = {self.use_popup: 1}
        elif self.dialog():
            deeds = {self.answer_dialog: 1}
        elif self.held is not None:
            deeds = {self.move: 9, self.key: 5, self.let_go: 4, self.wait: 1, self.other_button: 1}
        else:
            deeds = {self.press: 14, self.click: 6, self.key: 12, self.command: 5, self.wait: 1}
            deeds |= {self.use_tree: 5, self.use_form: 7, self.use_banner: 2, self.slide: 1}
            deeds |= {self.undo_everything: 0.4}
        (deed,) = self.random.choices(list(deeds), list(deeds.values()))
        gesture, before, steps = self.app.document.gesture, self.app.scene, self.history.index()
        self.log.append(deed.__name__)
        deed()
        pause(1)
        if gesture is not None and self.app.document.gesture is gesture:
            assert self.history.index() == steps, "an edit was recorded during a gesture"
            assert deed == self.move or self.app.scene.names == before.names
            assert len(self.app.scene.obstacles) == len(before.obstacles)
        self.check()

    def check(self):
        app, session, document = self.app, self.app.session, self.app.document
        app.session.display.framing.emit()  # on which the banner follows a drag
        assert not [error for error in app.errors if "Traceback" in error]
        assert all(edits.exists(app.scene, each) for each in document.selections)
        assert all(app.scene.names.issuperset(pair) for pair in app.scene.allowed_contacts)
        assert [document.committed_scene, *document.earlier_scenes()][-1] == self.first
        assert self.held is not None or document.gesture is None, "a gesture outlived the mouse"
        banner, result = html.unescape(app.banner).replace("\xa0", " "), session.solving.result
        if not session.solving.has_goal:
            assert result is None and "No target" in banner
        if session.is_idle and app.timeline.at_end:
            assert "Solving" not in banner and "Checking" not in banner
        if app.scene.waypoint_count:
            return
        if result is not None:
            assert question(app.timeline.scene) == question(app.scene)
        if re.sub("<.*?>", "", banner).startswith("Solved"):
            assert check_posture(app.scene, session.display.shown.posture).solves(1e-4)
        if "(proved)" in banner and app.timeline.at_end:
            assert not check_posture(app.scene, document.posture).solves(1e-9)

    def somewhere(self):
        view, scene = self.app.view, self.app.scene
        kind = self.pick(["handle", "obstacle", "link", "nothing"])
        spots = []
        if kind == "handle":
            spots = [self.pick(handle.pixels) for handle in view.handles()]
        elif kind == "obstacle":
            spots = [self.app.pixel(solid.center) for solid in scene.obstacles]
        elif kind == "link":
            spots = [
                self.app.pixel(pose[:3, 3])
                for pose in self.app.session.display.shown.poses.values()
            ]
        size = np.array([view.width(), view.height()])
        anywhere = size * (self.random.random(), self.random.random())
        return np.clip(self.pick(spots) if spots else anywhere, 1, size - 1)

    def modifier(self):
        return self.random.choices([NO_KEY, SHIFT, CTRL], [6, 1, 1])[0]

    def press(self):
        self.cursor = self.somewhere()
        self.held = self.overlay, self.random.choices([LEFT, RIGHT, MIDDLE], [20, 1, 1])[0]
        QTest.mousePress(*self.held, self.modifier(), point(self.cursor))
        self.move()

    def move(self):
        reach = self.pick([3, 20, 20, 60, 300])
        self.cursor = self.cursor + np.array([self.random.gauss(0, reach) for _ in "xy"])
        QTest.mouseMove(self.held[0], point(self.cursor))

    def let_go(self):
        held, self.held = self.held, None
        if held is not None:
            QTest.mouseRelease(*held, NO_KEY, point(self.cursor))

    def other_button(self):
        QTest.mouseClick(self.held[0], RIGHT if self.held[1] == LEFT else LEFT, NO_KEY)

    def click(self):
        where = point(self.somewhere())
        QTest.mouseClick(self.overlay, self.pick([LEFT] * 5 + [RIGHT]), self.modifier(), where)
        if self.random.random() < 0.2 and not QApplication.activePopupWidget():
            QTest.mouseDClick(self.overlay, LEFT, NO_KEY, where)
            QTest.mouseRelease(self.overlay, LEFT, NO_KEY, where)

    def key(self):
        key = self.pick(self.pick([OFTEN, self.keys]))
        if key not in SLOW_TO_PAINT or self.random.random() < 0.1:
            self.log.append(key)
            self.type_key(key)

    def type_key(self, key):
        self.app.window.activateWindow()
        until(lambda: self.app.window.isActiveWindow() or self.dialog())
        if not self.dialog():  # a file that was read in the background can bring one up at any time
            combination = QKeySequence(key)[0]
            self.app.key(combination.key(), combination.keyboardModifiers())

    def command(self):
        self.app.window.commands.update()
        action = self.pick(a for a in self.actions if a.isEnabled() and "density" not in a.text())
        self.log.append(action.text())
        action.trigger()

    def wait(self):
        """Until the verdict is in, or for as long as anyone would."""
        for _ in range(20):
            if self.app.session.solving.is_solving:
                pause(15)
        for panel in self.app.window.findChildren(LivePanel):
            if panel.isVisible():
                panel.flush()

    def panel(self, name):
        self.app.window.docks.show(name)
        panel = self.app.window.docks.panel(name)
        panel.flush()
        return panel

    def use_tree(self):
        tree = self.panel("scene").tree
        across = self.pick([30, 45, 100, 100, 100, tree.viewport().width() - 10])
        where = point((across, self.random.randrange(max(tree.viewport().height(), 1))))
        QTest.mouseClick(tree.viewport(), LEFT, self.modifier(), where)

    def use_form(self):
        form = self.panel("properties").form
        kind = self.pick([NumberField, NumberField, QAbstractButton, QComboBox, QLineEdit])
        widget = self.pick(form.findChildren(kind))
        if isinstance(widget, QAbstractButton):
            self.log.append(widget.text())
            if widget.text() not in ("Low", "Middle", "High"):  # fitting takes seconds
                QTest.mouseClick(widget, LEFT, NO_KEY, point((8, widget.height() / 2)))
        elif isinstance(widget, QComboBox):
            QTest.keyClick(widget, self.pick([Qt.Key.Key_Up, Qt.Key.Key_Down]))
        elif widget is not None:
            self.log.append(text := self.pick(TEXTS))
            widget.setFocus()
            widget.selectAll()
            QTest.keyClicks(widget, text)
            if self.random.random() < 0.8:
                QTest.keyClick(widget, self.pick([Qt.Key.Key_Return, Qt.Key.Key_Tab]))

    def use_banner(self):
        if button := self.pick(self.app.offers.values()):
            self.log.append(button.text())
            QTest.mouseClick(button, LEFT)

    def slide(self):
        slider = self.pick(self.panel("joints").form.findChildren(QSlider))
        along = 7 + (slider.width() - 14) * slider.value() / slider.maximum()
        self.held, self.cursor = (slider, LEFT), np.array([along, slider.height() / 2])
        QTest.mousePress(*self.held, NO_KEY, point(self.cursor))

    def use_popup(self):
        menu = QApplication.activePopupWidget()
        if action := self.pick(a for a in menu.actions() if not a.isSeparator()):
            self.log.append(action.text())
            QTest.mouseClick(menu, LEFT, NO_KEY, menu.actionGeometry(action).center())
        if QApplication.activePopupWidget():
            menu.close()

    def dialog(self):
        dialogs = self.app.window.findChildren(QDialog)
        return next((dialog for dialog in reversed(dialogs) if dialog.isVisible()), None)

    def answer_dialog(self):
        self.let_go()
        dialog = self.dialog()
        self.log.append(dialog.windowTitle())
        if not isinstance(dialog, QFileDialog):
            buttons = [b for b in dialog.findChildren(QAbstractButton) if b.isVisible()]
            self.pick(buttons).click() if buttons else dialog.reject()
            return
        is_export = dialog.windowTitle().startswith("Export")
        path = self.folder / ("posture.json" if is_export else f"{self.random.randrange(2)}.json")
        if dialog.acceptMode() == QFileDialog.AcceptMode.AcceptOpen and not path.exists():
            dialog.reject()
            return
        dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    def undo_everything(self):
        """And then redo it all."""
        until(lambda: self.app.session.tasks.is_idle)
        self.overlay.setFocus()
        if self.dialog():
            return
        last, steps = self.app.scene, self.history.index()
        for key, wanted in (("Ctrl+Z", self.first), ("Ctrl+Y", last)):
            for _ in range(steps):
                self.type_key(key)
            assert self.app.scene == wanted


@pytest.mark.usefixtures("unpainted")
def test_no_order_of_events_damages_the_scene_or_outdates_the_banner(app, tmp_path, qtbot):
    user = ClumsyUser(app, tmp_path, SEED)
    for step in range(STEPS):
        if step % STEPS_A_SCENE == 0:
            user.begin(EXAMPLES[(SEED - 1 + step // STEPS_A_SCENE) % len(EXAMPLES)])
        with qtbot.captureExceptions() as raised:
            try:
                user.step()
                if step % 50 == 49:
                    app.window.grab()  # which paints every panel
                assert not raised, raised
            except Exception as error:
                error.add_note(f"Step {step} of seed {SEED}, after: {list(user.log)}")
                raise error from (raised[0][1] if raised else None)
    user.leave()
