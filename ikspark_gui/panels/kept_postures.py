"""Postures kept with the scene."""

from dataclasses import replace
from functools import partial
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QListWidget, QListWidgetItem, QToolButton

from ikspark.editing.edits import as_problem
from ikspark.editing.kept_postures import rechecked
from ikspark.model.items import KeptPosture
from ikspark_gui.actions import scene_commands, waypoints
from ikspark_gui.look import STATUS_COLORS
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.icons import icon, swatch
from ikspark_gui.widgets.live import LivePanel
from ikspark_gui.widgets.text import button, row

_STATUS_TIPS = {
    "solved": "Solved, and still valid in this scene",
    "closest": "The closest found when kept",
    "posed": "Posed by hand",
    "invalid": "No longer valid: {}. Recall looks for another posture at its pose.",
    "displaced": "Displaced: {}. Recall returns to that pose.",
}
_COLORED_AS = {"invalid": "infeasible", "displaced": "closest"}


class KeptPostures(LivePanel):
    """The user's named postures, which are saved with the scene and can be exported."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, session.document.changed)
        self.list = QListWidget()
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setToolTip("Double-click a name to change it")
        self.list.itemChanged.connect(self._rename)
        self.keep = button(
            "Keep", lambda: scene_commands.keep_posture(session), "Keep the posture on screen (K)"
        )
        self.recall = button("Recall", self._recall, "Return to the chosen posture's pose")
        self.tools: dict[str, QToolButton] = {}
        for name, tip, action in (
            ("arrow-up", "Move up", lambda: self._move(-1)),
            ("arrow-down", "Move down", lambda: self._move(1)),
            ("delete-outline", "Remove", lambda: self._move(None)),
        ):
            tool = self.tools[name] = QToolButton(autoRaise=True)
            tool.setToolTip(tip)
            tool.clicked.connect(action)
        self.keep.setMinimumWidth(50)
        self.recall.setMinimumWidth(50)
        self.faults = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.faults.setContentsMargins(6, 0, 6, 0)
        self.faults.hide()
        self.column.addWidget(self.list)
        self.column.addWidget(self.faults)
        self.column.addWidget(row(self.keep, self.recall, *self.tools.values()))
        self.move_through = button(
            "Move through them",
            lambda: waypoints.move_through_kept(session),
            "Make a motion through the kept postures, in this order",
        )
        self.column.addWidget(row(self.move_through))
        self._listed: tuple[KeptPosture, ...] = ()
        self._checked: object = None
        self._is_checking = False

    def restyle(self) -> None:
        for name, tool in self.tools.items():
            tool.setIcon(icon(self.look, name))

    def refresh(self) -> None:
        postures, current = self.session.scene.postures, self.list.currentRow()
        if postures != self._listed:
            current = len(postures) - 1 if len(postures) > len(self._listed) else current
            self._listed, self._checked = postures, None
            self.faults.hide()
            self.list.blockSignals(True)
            self.list.clear()
            for kept in postures:
                item = QListWidgetItem(swatch(STATUS_COLORS["undecided"]), kept.name, self.list)
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            self.list.setCurrentRow(min(current, len(postures) - 1))
            self.list.blockSignals(False)
        self._recheck()
        for widget in (self.recall, *self.tools.values()):
            widget.setEnabled(bool(postures))
        self.move_through.setEnabled(waypoints.can_move_through_kept(self.session))

    def _recheck(self) -> None:
        """Check the postures off the UI thread, if anything but a target's pose has changed."""
        scene = self.session.scene
        tools = [(target.link, target.offset) for target in scene.targets]
        cell = replace(as_problem(scene), targets=(), start=None), tools, scene.postures
        if scene.postures and cell != self._checked and not self._is_checking:
            self._checked, self._is_checking = cell, True
            self.session.tasks.run(
                "",
                lambda: [rechecked(scene, kept) for kept in scene.postures],
                partial(self._show_statuses, scene.postures),
                lambda _: self._show_statuses((), []),  # the solve reports the same error
                owner=self,
            )

    def _show_statuses(
        self, postures: tuple[KeptPosture, ...], found: list[tuple[KeptPosture, str]]
    ) -> None:
        self._is_checking, faults = False, []
        self.list.blockSignals(True)
        for index, (kept, fault) in enumerate(found if postures == self._listed else ()):
            color = STATUS_COLORS.get(_COLORED_AS.get(kept.status, kept.status))
            item = self.list.item(index)
            item.setIcon(swatch(color or STATUS_COLORS["undecided"]))
            item.setToolTip(f"<p>{escape(_STATUS_TIPS[kept.status].format(fault))}</p>")
            faults += [f"{kept.name}: {fault}."] if fault else []
        self.list.blockSignals(False)
        more = f" And {len(faults) - 1} more." if len(faults) > 1 else ""
        self.faults.setText(faults[0] + more if faults else "")
        self.faults.setVisible(bool(faults))
        self._recheck()

    def _store(self, postures: list[KeptPosture], text: str) -> None:
        self.session.document.edit(replace(self.session.scene, postures=tuple(postures)), text)

    def _rename(self, item: QListWidgetItem) -> None:
        postures, index = list(self._listed), self.list.row(item)
        postures[index] = replace(postures[index], name=item.text())
        self._store(postures, "Rename posture")

    def _recall(self) -> None:
        if (index := self.list.currentRow()) >= 0:
            scene_commands.recall_posture(self.session, self._listed[index])

    def _move(self, by: int | None) -> None:
        """Move the chosen posture up or down the list; with None, remove it."""
        postures, index = list(self._listed), self.list.currentRow()
        if index < 0 or (by is not None and not 0 <= index + by < len(postures)):
            return
        moved = postures.pop(index)
        if by is not None:
            postures.insert(index + by, moved)
            self.list.setCurrentRow(index + by)
        self._store(postures, "Remove posture" if by is None else "Reorder postures")
