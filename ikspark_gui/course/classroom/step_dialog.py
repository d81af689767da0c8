"""The forms that add the scene on screen to a lesson file, as a step or as an exercise."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from ikspark.errors import IksparkError, InputError
from ikspark.formats.text.json_files import plain
from ikspark.model.scene import Scene
from ikspark_gui.course.homework.goals import GOALS, exercise_from
from ikspark_gui.course.lessons.authoring import add_step
from ikspark_gui.look import STATUS_COLORS
from ikspark_gui.panels.catalogue import PANELS
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.text import Dialog, button, plain_label, row

_PANELS = ("largest", "spectrum", "cost", "delta", "inspector", "problem", "proof", "postures")
_SHOWS = {
    "end": "Show the verdict",
    "play": "Play the solve",
    "first": "Wait at the relaxed robot",
    "nothing": "Do not solve",
}
_FREEDOMS = {
    "position": "Move the targets",
    "targets": "Move, turn and change the targets",
    "placement": "Move and turn the obstacles",
    "obstacles": "Draw, move and resize obstacles: no more than there are, or one",
}
_LAST_FILE = "authoring/lesson"


class _LessonDialog(Dialog):
    """Writes `scene` as a step, then calls `added` with the file and the step's number.

    After a mistake it stays open, so that nothing typed is lost.
    """

    TITLE = ACCEPT = ""

    def __init__(
        self, parent: QWidget, session: Session, scene: Scene, added: Callable[[Path, int], object]
    ) -> None:
        super().__init__(parent, self.TITLE)
        self._session, self._scene, self._added = session, scene, added
        folder = Path(str(session.settings.value("folder", "")) or Path.home())
        self.file = QLineEdit(str(session.settings.value(_LAST_FILE, folder / "my-lesson.yaml")))
        self.title, self.text = QLineEdit(), QPlainTextEdit(tabChangesFocus=True)
        self.text.setPlaceholderText("A few sentences. You may use **bold** and $x_1^2$.")
        self.panel = QComboBox()
        self.panel.addItem("Nothing", [])
        for name in _PANELS:
            self.panel.addItem(PANELS[name].title, [name])
        self.fault = plain_label()
        self.fault.setStyleSheet(f"color: {STATUS_COLORS['infeasible']}")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.buttons.addButton(self.ACCEPT, QDialogButtonBox.ButtonRole.AcceptRole)
        self.buttons.accepted.connect(self._add)
        self.buttons.rejected.connect(self.reject)
        browse = button("Choose…", self._choose_file)
        browse.setAutoDefault(False)
        form = QFormLayout(self)
        form.addRow(plain_label("A new file is started; an existing lesson gets one more step."))
        for label, widget in (
            ("Lesson file", row(self.file, browse)),
            ("Title of the step", self.title),
            ("Text", self.text),
            ("Beside the 3D view", self.panel),
            *self._more_fields(),
        ):
            form.addRow(label, widget)
        form.addRow(self.fault)
        form.addRow(self.buttons)
        self.title.setFocus()
        self.resize(660, 470)

    def _more_fields(self) -> list[tuple[str, QWidget]]:
        """Make the form's further fields, and return them with their labels."""
        raise NotImplementedError

    def _writer(self, path: Path, keys: dict[str, Any]) -> Callable[[], int]:
        """Read the further fields, and return the work that writes the step off the UI thread."""
        raise NotImplementedError

    def _choose_file(self) -> None:
        dialog = QFileDialog(self, "The lesson file", self.file.text(), "Lessons (*.yaml *.yml)")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)  # it is extended, not replaced
        dialog.fileSelected.connect(self.file.setText)
        dialog.open()

    def _keys(self) -> dict[str, Any]:
        if not self.text.toPlainText().strip():
            raise InputError("Write the step's text.")
        keys: dict[str, Any] = {
            "title": self.title.text().strip(),
            "text": self.text.toPlainText().strip(),
            "panels": self.panel.currentData(),
        }
        return {key: value for key, value in keys.items() if value != ""}

    def _add(self) -> None:
        try:
            if not self.file.text().strip():
                raise InputError("Name the lesson's file.")
            path = Path(self.file.text().strip()).expanduser().absolute()
            if path.suffix.lower() not in (".yaml", ".yml"):
                path = path.parent / f"{path.name}.yaml"
            write = self._writer(path, self._keys())
        except (IksparkError, RuntimeError) as error:  # the second, for an unknown "~user"
            self._refuse(error)
            return

        def finish(number: int) -> None:
            self._session.settings.setValue(_LAST_FILE, str(path))
            self.accept()
            self._added(path, number)

        self.buttons.setEnabled(False)
        self._session.tasks.run("Writing…", write, finish, self._refuse, owner=self)

    def _refuse(self, error: Exception) -> None:
        self.buttons.setEnabled(True)
        self.fault.setText(str(error))


class StepDialog(_LessonDialog):
    """Asks for a step's words, and optionally for a question."""

    TITLE, ACCEPT = "Add this scene as a step", "Add the step"

    def _more_fields(self) -> list[tuple[str, QWidget]]:
        self.arrival = QComboBox()
        for name, words in _SHOWS.items():
            self.arrival.addItem(words, name)
        self.ask = QLineEdit(placeholderText="Optional: something to predict before the solve")
        self.right = QLineEdit()
        self.wrong = QLineEdit(placeholderText="Separated by semicolons")
        self.reveal, self.notes = QLineEdit(), QLineEdit(placeholderText="Optional")
        return [
            ("On arrival", self.arrival),
            ("Question", self.ask),
            ("Right answer", self.right),
            ("Wrong answers", self.wrong),
            ("Why it is right", self.reveal),
            ("Speaker notes", self.notes),
        ]

    def _writer(self, path: Path, keys: dict[str, Any]) -> Callable[[], int]:
        keys["show"] = self.arrival.currentData()
        if notes := self.notes.text().strip():
            keys["notes"] = notes
        ask, right = self.ask.text().strip(), self.right.text().strip()
        wrong = {choice.strip() for choice in self.wrong.text().split(";")} - {"", right}
        if ask or right or wrong:
            if not (ask and right and wrong):
                raise InputError("A question needs its text, a right answer and a wrong one.")
            # In alphabetical order, so that the right answer's place does not give it away.
            choices, reveal = sorted({right, *wrong}), self.reveal.text().strip()
            keys["question"] = {"ask": ask, "choices": choices, "answer": right, "reveal": reveal}
        return partial(add_step, path, self._scene, keys)


class ExerciseDialog(_LessonDialog):
    """Asks what students may change, and what they must bring about."""

    TITLE, ACCEPT = "Make an exercise from this scene", "Add the exercise"

    def _more_fields(self) -> list[tuple[str, QWidget]]:
        self.text.setPlaceholderText("What students are asked to do, in your own words.")
        self.free, self.goal = QComboBox(), QComboBox()
        for name, words in _FREEDOMS.items():
            self.free.addItem(words, name)
        self.goal.addItems(list(GOALS))
        self.hint = QLineEdit(placeholderText="Optional: shown after a wrong try")
        return [("Students may", self.free), ("It passes when", self.goal), ("Hint", self.hint)]

    def _writer(self, path: Path, keys: dict[str, Any]) -> Callable[[], int]:
        free, goal, hint = self.free.currentData(), GOALS[self.goal.currentText()], self.hint.text()

        def write() -> int:
            scene, exercise = exercise_from(self._scene, keys["text"], free, goal)
            exercise = replace(exercise, hint=hint.strip())
            return add_step(path, scene, keys | {"text": "", "exercise": plain(exercise)})

        return write
