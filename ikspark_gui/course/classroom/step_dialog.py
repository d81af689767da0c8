"""The form behind "Add this scene as a step"."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from ikspark.errors import IksparkError, InputError
from ikspark.model.scene import Scene
from ikspark_gui.course.lessons.authoring import add_step
from ikspark_gui.look import STATUS_COLORS
from ikspark_gui.panels.catalogue import PANELS
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.text import button, plain_label, row

_PANELS = ("largest", "spectrum", "cost", "delta", "inspector", "problem", "proof", "postures")
_SHOWS = {
    "end": "Show the verdict",
    "play": "Play the solve",
    "first": "Wait at the relaxed robot",
    "nothing": "Do not solve",
}
_LAST_FILE = "authoring/lesson"


class StepDialog(QDialog):
    """It writes `scene` as a step, then calls `added` with the file and the step's number.

    After a mistake it stays open, so that nothing typed is lost.
    """

    def __init__(
        self, parent: QWidget, session: Session, scene: Scene, added: Callable[[Path, int], object]
    ) -> None:
        super().__init__(parent)
        self._session, self._scene, self._added = session, scene, added
        self.setWindowTitle("Add this scene as a step")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        folder = Path(str(session.settings.value("folder", "")) or Path.home())
        self.file = QLineEdit(str(session.settings.value(_LAST_FILE, folder / "my-lesson.yaml")))
        self.title, self.text = QLineEdit(), QPlainTextEdit(tabChangesFocus=True)
        self.text.setPlaceholderText("A few sentences. You may use **bold** and $x_1^2$.")
        self.panel, self.arrival = QComboBox(), QComboBox()
        self.panel.addItem("Nothing", [])
        for name in _PANELS:
            self.panel.addItem(PANELS[name].title, [name])
        for name, words in _SHOWS.items():
            self.arrival.addItem(words, name)
        self.ask = QLineEdit(placeholderText="Optional: something to predict before the solve")
        self.right = QLineEdit()
        self.wrong = QLineEdit(placeholderText="Separated by semicolons")
        self.reveal, self.notes = QLineEdit(), QLineEdit(placeholderText="Optional")
        self.fault = plain_label()
        self.fault.setStyleSheet(f"color: {STATUS_COLORS['infeasible']}")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.buttons.addButton("Add the step", QDialogButtonBox.ButtonRole.AcceptRole)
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
            ("On arrival", self.arrival),
            ("Question", self.ask),
            ("Right answer", self.right),
            ("Wrong answers", self.wrong),
            ("Why it is right", self.reveal),
            ("Speaker notes", self.notes),
        ):
            form.addRow(label, widget)
        form.addRow(self.fault)
        form.addRow(self.buttons)
        self.title.setFocus()
        self.resize(620, 470)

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
            "notes": self.notes.text().strip(),
            "panels": self.panel.currentData(),
            "show": self.arrival.currentData(),
        }
        ask, right = self.ask.text().strip(), self.right.text().strip()
        wrong = {choice.strip() for choice in self.wrong.text().split(";")} - {"", right}
        if ask or right or wrong:
            if not (ask and right and wrong):
                raise InputError("A question needs its text, a right answer and a wrong one.")
            # In alphabetical order, so that the right answer's place does not give it away.
            choices, reveal = sorted({right, *wrong}), self.reveal.text().strip()
            keys["question"] = {"ask": ask, "choices": choices, "answer": right, "reveal": reveal}
        return {key: value for key, value in keys.items() if value != ""}

    def _add(self) -> None:
        try:
            if not self.file.text().strip():
                raise InputError("Name the lesson's file.")
            path, keys = Path(self.file.text().strip()).expanduser().absolute(), self._keys()
        except (IksparkError, RuntimeError) as error:  # the second, for an unknown "~user"
            self._refuse(error)
            return
        if path.suffix.lower() not in (".yaml", ".yml"):
            path = path.parent / f"{path.name}.yaml"

        def finish(number: int) -> None:
            self._session.settings.setValue(_LAST_FILE, str(path))
            self.accept()
            self._added(path, number)

        self.buttons.setEnabled(False)
        self._session.tasks.run(
            "Writing…", lambda: add_step(path, self._scene, keys), finish, self._refuse, owner=self
        )

    def _refuse(self, error: Exception) -> None:
        self.buttons.setEnabled(True)
        self.fault.setText(str(error))
