"""The dialogs in which a thing is allowed to touch others, and links to touch each other."""

from dataclasses import replace
from itertools import combinations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialogButtonBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from ikspark.editing import edits, groups, names
from ikspark.editing.edits import Selection
from ikspark.geometry.contact_rules import exempt_pairs_of, spheres_of
from ikspark.geometry.exact.robot_shapes import shapes_of
from ikspark.geometry.resting import solid_links
from ikspark.model.robot import LinkPair
from ikspark.model.scene import NamePair
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.text import Dialog, plain_label

_STATES = Qt.CheckState


class _TickDialog(Dialog):
    """A list of things to tick, with a filter above it and OK and Cancel below."""

    def __init__(self, parent: QWidget, title: str, *above: QWidget) -> None:
        super().__init__(parent, title)
        self.resize(420, 480)
        self.list = QListWidget()
        self._search = QLineEdit(placeholderText="Filter by name", clearButtonEnabled=True)
        self._search.textChanged.connect(self._filter)
        standard = QDialogButtonBox.StandardButton
        self._buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self._buttons.rejected.connect(self.reject)
        self.stack(*above, self._search, self.list, self._buttons)

    def _filter(self) -> None:
        for item in map(self.list.item, range(self.list.count())):
            item.setHidden(self._search.text().lower() not in item.text().lower())


class AllowedContactsDialog(_TickDialog):
    """Choose an obstacle, a group or a held thing, and tick what it may touch."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        explanation = plain_label("may touch or overlap what is ticked, whatever the margin:")
        super().__init__(parent, "Allowed contacts", thing := QComboBox(), explanation)
        self._session, self._scene, self.thing = session, session.scene, thing
        self._pairs = {frozenset(pair): pair for pair in self._scene.allowed_contacts}
        solids = [each for each in edits.all_solids(self._scene) if each.kind != "region"]
        selected = groups.outermost(self._scene, session.document.selections)
        self._things = list(dict.fromkeys([*filter(self._keys, selected), *solids]))
        self.thing.addItems([edits.label(self._scene, each) for each in self._things])
        self.thing.currentIndexChanged.connect(self._fill)
        self.list.itemChanged.connect(self._on_tick)
        self._buttons.accepted.connect(self._apply)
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
            if other not in self._keys(thing):
                ticks = {frozenset(pair) in self._pairs for pair in self._pairs_with(other)}
                state = _STATES.Checked if True in ticks else _STATES.Unchecked
                item = QListWidgetItem(other, self.list)
                item.setCheckState(_STATES.PartiallyChecked if len(ticks) > 1 else state)
        self._filter()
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


class ExemptPairsDialog(_TickDialog):
    """Edits the scene's `exempt_pairs`."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        explanation = (
            "Ticked links may touch. Automatic ticks those at a joint, and those that never part."
        )
        super().__init__(parent, "Allowed self-collisions", plain_label(explanation))
        self._session, scene = session, session.scene
        exempt = {frozenset(pair): pair for pair in exempt_pairs_of(scene)}
        shaped = shapes_of(scene.robot).links if scene.uses_shapes else ()
        carriers = [thing.link for thing in spheres_of(scene)] + [a.link for a in scene.attached]
        pairs = combinations(dict.fromkeys([*shaped, *carriers]), 2)
        self._items = {}
        for key, pair in ({frozenset(pair): pair for pair in pairs} | exempt).items():
            item = self._items[pair] = QListWidgetItem(" and ".join(pair), self.list)
            item.setCheckState(_STATES.Checked if key in exempt else _STATES.Unchecked)
        self._buttons.accepted.connect(lambda: self._apply(self._ticked()))
        automatic = self._buttons.addButton("Automatic", QDialogButtonBox.ButtonRole.ResetRole)
        automatic.clicked.connect(lambda: self._apply(None))

    def _ticked(self) -> tuple[LinkPair, ...]:
        return tuple(p for p, item in self._items.items() if item.checkState() == _STATES.Checked)

    def _apply(self, pairs: tuple[LinkPair, ...] | None) -> None:
        scene = replace(self._session.scene, exempt_pairs=pairs)
        self._session.document.edit(scene, "Edit allowed self-collisions")
        self.accept()
