"""The open scene, the posture on screen, the selection, and their history."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ikspark.editing import edits
from ikspark.editing.edits import Selection
from ikspark.geometry.exact.meshes import file_stamp
from ikspark.model.items import Posture
from ikspark.model.scene import Scene


@dataclass(frozen=True, eq=False)
class Snapshot:
    """What undo restores. It holds the posture too, so the arm returns exactly where it was."""

    scene: Scene
    posture: Posture
    selections: tuple[Selection, ...]


@dataclass(eq=False)
class Gesture:
    """A drag under way. `text` names its undo step, and is empty until it changes something."""

    before: Snapshot
    text: str = ""


class _Edit(QUndoCommand):
    """One undo step, pushed after its change has been made."""

    def __init__(
        self, document: "Document", before: Snapshot, text: str, is_drag: bool = False
    ) -> None:
        super().__init__(text)
        self._document, self.before = document, before
        self._after: Snapshot | None = None
        self.is_drag = is_drag

    def redo(self) -> None:
        if self._after is not None:
            self._document.restore(self._after)

    def undo(self) -> None:
        self._after = self._document.snapshot
        self._document.restore(self.before)


class Document(QObject):
    """A gesture is a transaction: it becomes one undo step or leaves no trace, and until it ends
    only `drag` changes the scene.
    """

    opened = Signal()  # another scene altogether; `changed` follows
    changed = Signal()
    selected = Signal()
    gesture_begun = Signal()
    gesture_cancelled = Signal()  # its changes were taken back; `gesture_ended` follows
    gesture_ended = Signal()
    refused = Signal()  # an edit was made while `is_held`

    def __init__(self, scene: Scene) -> None:
        super().__init__()
        self.history = QUndoStack(self)
        self.history.setUndoLimit(1000)
        self.gesture: Gesture | None = None
        self.is_reposed = False  # during `changed`: whether the edit set the joints
        self.open(scene)

    def open(self, scene: Scene, path: Path | None = None) -> None:
        """Begin afresh with a scene. `path` is the file that Save writes to."""
        self.cancel_gesture()
        self.scene, self.path = scene, path
        self.stamp = file_stamp(path)  # of that file, when it was last read or written
        self.is_scratch = False  # whether its changes may be dropped without asking
        self.is_example = False  # whether it is a bundled scene, which is there to be dragged
        self.is_held = False  # for a lesson's question: it is neither changed nor solved
        self.posture = scene.robot.complete((scene.shown or scene.start or {}) | scene.locked)
        self.selections: tuple[Selection, ...] = (edits.usual_selection(self.scene),)
        self.history.clear()
        self.history.setClean()  # clearing an empty history leaves it unclean
        self.opened.emit()
        self.changed.emit()
        self.selected.emit()

    @property
    def snapshot(self) -> Snapshot:
        return Snapshot(self.scene, self.posture, self.selections)

    @property
    def selection(self) -> Selection:
        """The thing that was selected last. Something always is."""
        return self.selections[-1]

    @property
    def selected_solids(self) -> tuple[Selection, ...]:
        """The selected obstacles, held things and regions, with the members of selected groups."""
        return edits.solids_in(self.scene, self.selections)

    @property
    def selection_name(self) -> str:
        """The selection's name in an undo step: "obstacle", say, or "3 things"."""
        if len(self.selections) > 1:
            return f"{len(self.selections)} things"
        kind = self.selection.kind
        return {"attached": "held thing", "allowed": "allowed contact"}.get(kind, kind)

    @property
    def committed_scene(self) -> Scene:
        """The scene without the changes of the gesture under way."""
        return self.scene if self.gesture is None else self.gesture.before.scene

    def edit(
        self,
        scene: Scene,
        text: str,
        select: Selection | Sequence[Selection] | None = None,
        posture: Posture | None = None,
    ) -> None:
        """Make one undo step, named `text`. During a gesture it does nothing."""
        if self.gesture is not None or self._refuses():
            return
        before = self.snapshot
        selections = (select,) if isinstance(select, Selection) else tuple(select or ())
        if self._differs(scene) or posture is not None:
            self.history.push(_Edit(self, before, text))
            self.restore(Snapshot(scene, posture or self.posture, selections or self.selections))
        elif selections:
            self.select(*selections)

    def drag(self, scene: Scene, text: str, posture: Posture | None = None) -> None:
        """Make a change that belongs to the gesture under way; with no gesture, a plain `edit`."""
        if self.gesture is None:
            self.edit(scene, text, posture=posture)
        elif not self._refuses() and (self._differs(scene) or posture is not None):
            self.gesture.text = text
            self.restore(Snapshot(scene, posture or self.posture, self.selections))

    def _refuses(self) -> bool:
        if self.is_held:
            self.refused.emit()
        return self.is_held

    def _differs(self, scene: Scene) -> bool:
        # A robot with newly found meshes equals the old one but for its source, hence `is`.
        return scene != self.scene or scene.robot is not self.scene.robot

    def restore(self, snapshot: Snapshot) -> None:
        """Show a snapshot, without touching the history."""
        self.is_reposed = snapshot.posture != self.posture
        before, self.scene, self.posture = self.selections, snapshot.scene, snapshot.posture
        remaining = tuple(each for each in snapshot.selections if edits.exists(self.scene, each))
        self.selections = remaining or (edits.usual_selection(self.scene),)
        self.changed.emit()
        self.is_reposed = False
        if self.selections != before:
            self.selected.emit()

    def select(self, *selections: Selection) -> None:
        """Select these things alone; with none, the usual one. A gesture keeps its selection."""
        existing = (each for each in selections if edits.exists(self.scene, each))
        wanted = tuple(dict.fromkeys(existing)) or (edits.usual_selection(self.scene),)
        if wanted != self.selections and self.gesture is None:
            self.selections = wanted
            self.selected.emit()

    def begin_gesture(self) -> None:
        """Begin a transaction, which `end_gesture` commits or `cancel_gesture` takes back."""
        if self.gesture is None:
            self.gesture = Gesture(self.snapshot)
            self.gesture_begun.emit()

    def end_gesture(self) -> None:
        """Commit the gesture under way, if there is one."""
        if (gesture := self.gesture) is not None:
            self.gesture = None
            if gesture.text:
                self.history.push(_Edit(self, gesture.before, gesture.text, is_drag=True))
            self.gesture_ended.emit()

    def cancel_gesture(self) -> None:
        """Take back the gesture under way, if there is one. What could be redone still can."""
        if (gesture := self.gesture) is not None:
            self.gesture = None
            if gesture.text:
                self.restore(gesture.before)
                self.gesture_cancelled.emit()
            self.gesture_ended.emit()

    def earlier_scenes(self) -> Iterator[Scene]:
        """Yield the scenes that Undo would bring back, the latest first."""
        for index in reversed(range(self.history.index())):
            if isinstance(step := self.history.command(index), _Edit):
                yield step.before.scene

    def mark_saved(self, path: Path) -> None:
        self.path, self.stamp, self.is_scratch = path, file_stamp(path), False
        self.history.setClean()

    @property
    def is_modified(self) -> bool:
        """Whether the scene differs from its file, or that file is gone."""
        return not self.history.isClean() or (self.path is not None and not file_stamp(self.path))

    @property
    def has_unsaved_work(self) -> bool:
        """Whether to ask before dropping the changes. Merely dragging an example is not work."""
        if self.is_example and self.path is None:
            return self.has_edits
        return self.is_modified and not self.is_scratch

    @property
    def has_edits(self) -> bool:
        """Whether the scene is modified by more than drags."""
        steps = map(self.history.command, range(self.history.index()))
        return self.is_modified and not all(isinstance(s, _Edit) and s.is_drag for s in steps)

    @property
    def has_changed_on_disk(self) -> bool:
        """Whether another window or program has written the scene's file since this one did."""
        return file_stamp(self.path) not in (None, self.stamp)
