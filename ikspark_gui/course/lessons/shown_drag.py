"""A drag that a lesson makes by itself, for "Show me" and the presenter's remote."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QAbstractAnimation, QEasingCurve, QObject, QVariantAnimation

from ikspark.editing import edits
from ikspark.editing.edits import Selection
from ikspark.model.transforms import Vec3, vec3
from ikspark_gui.state.session import Session


class ShownDrag(QObject):
    """Moves a target or an obstacle in a straight line, as one gesture, just as the mouse would.

    `pace` is given each move to make. The view's pacer keeps moves in step with frames.
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._document = session.document
        self.pace: Callable[[Callable[[], None]], object] = lambda move: move()
        self._selection, self._ends = Selection("target"), np.zeros((2, 3))
        self._animation = QVariantAnimation(self, startValue=0.0, endValue=1.0)
        self._animation.setEasingCurve(QEasingCurve.Type.InOutSine)
        self._animation.valueChanged.connect(self._on_progress)
        self._animation.finished.connect(self._arrive)
        self._document.gesture_ended.connect(self._animation.stop)

    @property
    def is_running(self) -> bool:
        """Whether something is being moved."""
        return self._animation.state() == QAbstractAnimation.State.Running

    @property
    def _key(self) -> str:
        return "position" if self._selection.kind == "target" else "center"

    def start(self, selection: Selection, place: Vec3, seconds: float) -> None:
        """Move the selected thing to `place`, in the world. With no `seconds` it jumps there."""
        document = self._document
        if document.gesture is not None or not edits.exists(document.scene, selection):
            return
        document.select(selection)
        self._selection = selection
        self._ends = np.array([getattr(edits.item(document.scene, selection), self._key), place])
        if seconds:
            self._animation.setDuration(round(1000 * seconds))
            document.begin_gesture()
            self._animation.start()
        else:
            self._move(1.0)

    def finish(self) -> None:
        """Jump to the end of the drag under way, if there is one."""
        if self.is_running:
            self._arrive()

    def _arrive(self) -> None:
        self._move(1.0)
        self._document.end_gesture()

    def _on_progress(self, share: float) -> None:
        # By the time that a move is made, the drag may be over.
        self.pace(lambda: self._move(share) if self.is_running else None)

    def _move(self, share: float) -> None:
        place = {self._key: vec3(np.array([1 - share, share]) @ self._ends)}
        self._document.drag(
            edits.changed(self._document.scene, self._selection, **place), "Show me"
        )
