"""The open scene, the posture on screen, the selection, and their history."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ikspark.model.items import Posture
from ikspark.model.scene import Scene
from ikspark_gui import edits
from ikspark_gui.edits import Selection


class _Edit(QUndoCommand):
    """Undo restores the posture too, so the arm returns to where it was rather than near it."""

    def __init__(self, document: "Document", scene: Scene, posture: Posture, text: str) -> None:
        super().__init__(text)
        self._document, self.gesture = document, document.gesture
        self.after = scene, posture
        self._before = document.scene, document.posture

    def redo(self) -> None:
        self._document.restore(*self.after)

    def undo(self) -> None:
        self.after = self._document.scene, self._document.posture
        self._document.restore(*self._before)


class Document(QObject):
    opened = Signal()  # another scene altogether; `changed` follows
    changed = Signal()
    selected = Signal()
    gesture_ended = Signal()
    refused = Signal()  # an edit was made while `is_held`

    def __init__(self, scene: Scene) -> None:
        super().__init__()
        self.history = QUndoStack(self)
        self.history.setUndoLimit(1000)
        self.gesture: object | None = None  # edits made during one gesture are one undo step
        self.open(scene)

    def open(self, scene: Scene, path: Path | None = None) -> None:
        self.scene, self.path, self.gesture = scene, path, None
        self.is_held = False  # for a lesson's question: it is neither changed nor solved
        self.posture = scene.robot.complete((scene.shown or scene.start or {}) | scene.locked)
        self.selection = self._first_selection()
        self._latest: _Edit | None = None
        self.history.clear()
        self.history.setClean()  # clearing an empty history leaves it unclean
        self.opened.emit()
        self.changed.emit()
        self.selected.emit()

    def _first_selection(self) -> Selection:
        if self.scene.targets:
            return Selection("target")
        if self.scene.contacts:
            return Selection("obstacle", self.scene.contacts[0].obstacle)
        return Selection("robot")

    def edit(
        self,
        scene: Scene,
        text: str,
        select: Selection | None = None,
        posture: Posture | None = None,
    ) -> None:
        if self.is_held:
            self.refused.emit()
            return
        # A robot with newly found meshes equals the old one but for its source, hence `is`.
        if scene != self.scene or scene.robot is not self.scene.robot or posture is not None:
            self._record(scene, posture or self.posture, text)
        if select is not None:
            self.select(select)

    def _record(self, scene: Scene, posture: Posture, text: str) -> None:
        """A gesture amends its one command. Qt could merge them, but PySide would keep each."""
        latest, history = self._latest, self.history
        is_open = self.gesture is not None and not history.canRedo() and not history.isClean()
        if latest is not None and is_open and latest.gesture is self.gesture:
            latest.after = scene, posture
            self.restore(scene, posture)
        else:
            self._latest = _Edit(self, scene, posture, text)
            history.push(self._latest)

    def restore(self, scene: Scene, posture: Posture) -> None:
        self.scene, self.posture = scene, posture
        lost = not edits.exists(scene, self.selection)
        if lost:
            self.selection = self._first_selection()
        self.changed.emit()
        if lost:
            self.selected.emit()

    def select(self, selection: Selection) -> None:
        if selection != self.selection:
            self.selection = selection
            self.selected.emit()

    def begin_gesture(self) -> None:
        self.gesture = object()

    def end_gesture(self) -> None:
        if self.gesture is not None:
            self.gesture = None
            self.gesture_ended.emit()

    def mark_saved(self, path: Path) -> None:
        self.path = path
        self.history.setClean()

    @property
    def is_modified(self) -> bool:
        return not self.history.isClean()
