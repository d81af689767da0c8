"""The dialog in which pairs of links are allowed to collide."""

from dataclasses import replace
from itertools import combinations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ikspark.geometry.collision_model import exempt_pairs_of, spheres_of
from ikspark.geometry.exact.robot_shapes import shapes_of
from ikspark.model.robot import LinkPair
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.text import plain_label


class ExemptPairsDialog(QDialog):
    """Edits the scene's `exempt_pairs`."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self.setWindowTitle("Allowed self-collisions")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(420, 480)
        self._session, scene = session, session.scene
        exempt = {frozenset(pair): pair for pair in exempt_pairs_of(scene)}
        shaped = shapes_of(scene.robot).links if scene.uses_shapes else ()
        links = dict.fromkeys(
            [
                *shaped,
                *(thing.link for thing in spheres_of(scene)),
                *(a.link for a in scene.attached),
            ]
        )
        self._pairs = list(
            ({frozenset(pair): pair for pair in combinations(links, 2)} | exempt).values()
        )
        self.list = QListWidget()
        for pair in self._pairs:
            state = Qt.CheckState.Checked if frozenset(pair) in exempt else Qt.CheckState.Unchecked
            QListWidgetItem(" and ".join(pair), self.list).setCheckState(state)
        search = QLineEdit(placeholderText="Filter by link name", clearButtonEnabled=True)
        search.textChanged.connect(self._filter)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(lambda: self._apply(self._ticked()))
        buttons.rejected.connect(self.reject)
        automatic = buttons.addButton("Automatic", QDialogButtonBox.ButtonRole.ResetRole)
        automatic.clicked.connect(lambda: self._apply(None))
        layout = QVBoxLayout(self)
        explanation = (
            "Ticked links may touch. Automatic ticks those at a joint, and those that never part."
        )
        for widget in (plain_label(explanation), search, self.list, buttons):
            layout.addWidget(widget)

    def _filter(self, text: str) -> None:
        for index in range(self.list.count()):
            self.list.item(index).setHidden(
                text.lower() not in self.list.item(index).text().lower()
            )

    def _ticked(self) -> tuple[LinkPair, ...]:
        states = (self.list.item(index).checkState() for index in range(self.list.count()))
        return tuple(
            pair
            for pair, state in zip(self._pairs, states, strict=True)
            if state == Qt.CheckState.Checked
        )

    def _apply(self, pairs: tuple[LinkPair, ...] | None) -> None:
        self._session.document.edit(
            replace(self._session.scene, exempt_pairs=pairs), "Edit allowed self-collisions"
        )
        self.accept()
