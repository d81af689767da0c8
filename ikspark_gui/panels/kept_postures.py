"""Postures kept with the scene."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QToolButton

from ikspark.model.items import KeptPosture
from ikspark_gui.actions import scene_commands, waypoints
from ikspark_gui.look import STATUS_COLORS
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.icons import icon, swatch
from ikspark_gui.widgets.live import LivePanel
from ikspark_gui.widgets.text import button, row

_STATUS_TIPS = {
    "solved": "Solved when kept",
    "closest": "The closest found when kept",
    "posed": "Posed by hand",
}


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
        self.recall = button("Recall", self._recall, "Put the robot in the chosen posture")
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
        self.column.addWidget(self.list)
        self.column.addWidget(row(self.keep, self.recall, *self.tools.values()))
        self.move_through = button(
            "Move through them",
            lambda: waypoints.move_through_kept(session),
            "Make a motion through the kept postures, in this order",
        )
        self.column.addWidget(row(self.move_through))
        self._listed: tuple[KeptPosture, ...] = ()

    def restyle(self) -> None:
        for name, tool in self.tools.items():
            tool.setIcon(icon(self.look, name))

    def refresh(self) -> None:
        postures, current = self.session.scene.postures, self.list.currentRow()
        if postures != self._listed:
            current = len(postures) - 1 if len(postures) > len(self._listed) else current
            self._listed = postures
            self.list.blockSignals(True)
            self.list.clear()
            for kept in postures:
                color = STATUS_COLORS.get(kept.status, STATUS_COLORS["undecided"])
                item = QListWidgetItem(swatch(color), kept.name, self.list)
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
                item.setToolTip(_STATUS_TIPS[kept.status])
            self.list.setCurrentRow(min(current, len(postures) - 1))
            self.list.blockSignals(False)
        for widget in (self.recall, *self.tools.values()):
            widget.setEnabled(bool(postures))
        self.move_through.setEnabled(waypoints.can_move_through_kept(self.session))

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
        """Up or down the list; with None, out of it."""
        postures, index = list(self._listed), self.list.currentRow()
        if index < 0 or (by is not None and not 0 <= index + by < len(postures)):
            return
        moved = postures.pop(index)
        if by is not None:
            postures.insert(index + by, moved)
            self.list.setCurrentRow(index + by)
        self._store(postures, "Remove posture" if by is None else "Reorder postures")
