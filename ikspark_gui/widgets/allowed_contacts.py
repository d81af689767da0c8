"""The dialog in which a thing is allowed to touch others."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ikspark.editing import edits, groups, names
from ikspark.editing.edits import Selection
from ikspark.geometry.resting import solid_links
from ikspark.model.scene import NamePair
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.text import plain_label

_STATES = Qt.CheckState


class AllowedContactsDialog(QDialog):
    """Choose an obstacle, a group or a held thing, and tick what it may touch."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self.setWindowTitle("Allowed contacts")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(420, 480)
        self._session, self._scene = session, session.scene
        self._pairs = {frozenset(pair): pair for pair in self._scene.allowed_contacts}
        solids = [each for each in edits.all_solids(self._scene) if each.kind != "region"]
        selected = groups.outermost(self._scene, session.document.selections)
        self._things = list(dict.fromkeys([*filter(self._keys, selected), *solids]))
        self.thing, self.list = QComboBox(), QListWidget()
        self.thing.addItems([edits.label(self._scene, each) for each in self._things])
        self.thing.currentIndexChanged.connect(self._fill)
        self.list.itemChanged.connect(self._on_tick)
        self._search = QLineEdit(placeholderText="Filter by name", clearButtonEnabled=True)
        self._search.textChanged.connect(self._fill)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self._apply)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        explanation = plain_label("may touch or overlap what is ticked, whatever the margin:")
        for widget in (self.thing, explanation, self._search, self.list, buttons):
            layout.addWidget(widget)
        self._fill()

    def _keys(self, thing: Selection) -> list[str]:
        solids = edits.solids_in(self._scene, [thing])
        return [names.key_of(self._scene, each) for each in solids if each.kind != "region"]

    def _pairs_with(self, other: str) -> list[NamePair]:
        return [(other, key) for key in self._keys(self._things[self.thing.currentIndex()])]

    def _fill(self) -> None:
        scene, thing = self._scene, self._things[self.thing.currentIndex()]
        is_held = any(each.kind == "attached" for each in edits.solids_in(scene, [thing]))
        kinds = ("attached", "obstacle") if is_held else ("attached",)  # obstacles never collide
        solids = [names.key_of(scene, s) for s in edits.all_solids(scene) if s.kind in kinds]
        self.list.blockSignals(True)
        self.list.clear()
        for other in dict.fromkeys([*solids, *solid_links(scene)]):
            if other not in self._keys(thing) and self._search.text().lower() in other.lower():
                ticks = {frozenset(pair) in self._pairs for pair in self._pairs_with(other)}
                state = _STATES.Checked if True in ticks else _STATES.Unchecked
                item = QListWidgetItem(other, self.list)
                item.setCheckState(_STATES.PartiallyChecked if len(ticks) > 1 else state)
        self.list.blockSignals(False)

    def _on_tick(self, item: QListWidgetItem) -> None:
        for pair in self._pairs_with(item.text()):
            if item.checkState() == _STATES.Checked:
                self._pairs.setdefault(frozenset(pair), pair)
            else:
                self._pairs.pop(frozenset(pair), None)

    def _apply(self) -> None:
        scene = replace(self._session.scene, allowed_contacts=()).allowing(*self._pairs.values())
        self._session.document.edit(scene, "Edit allowed contacts")
        self.accept()
