"""The assembly modes of the mechanism on screen, found while something shows them."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal

from ikspark.model.items import Posture
from ikspark.model.scene import Scene
from ikspark.postures.assembly_modes import AssemblyModes, assembly_modes, has_assembly_modes
from ikspark_gui.jobs.background import BackgroundJob
from ikspark_gui.state.document import Document
from ikspark_gui.state.timeline import Timeline

_PAUSE_MS = 150  # after the last change, so that the verdict comes first


class Assembly(QObject):
    """The assembly modes of a linkage. `found` is None until those for its motors are known."""

    changed = Signal()

    def __init__(
        self, document: Document, timeline: Timeline, report: Callable[[BaseException], None]
    ) -> None:
        super().__init__()
        self._document, self._timeline, self._report = document, timeline, report
        self._job, self._is_watched = BackgroundJob(), False
        self._asked: tuple[Scene, Posture] | None = None
        self.found: AssemblyModes | None = None
        self._soon = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._soon.timeout.connect(self._search)
        document.opened.connect(self._forget)
        for signal in (document.changed, document.gesture_ended, timeline.changed):
            signal.connect(self._wake)

    @property
    def is_idle(self) -> bool:
        """Whether no search is waiting or under way."""
        return not self._soon.isActive() and self._job.is_idle

    @property
    def is_current(self) -> bool:
        """Whether `found` is about the scene and the motors' values on screen."""
        return self.is_idle and self._asked == self._question()

    def watch(self, is_watched: bool) -> None:
        """Say whether something shows the modes from now on."""
        self._is_watched = is_watched
        self._wake()

    def take(self, posture: Posture) -> None:
        """Put the mechanism in one of the modes, as an undo step."""
        if self.is_current:
            self._document.edit(self._document.scene, "Choose assembly mode", posture=posture)

    def shut_down(self) -> None:
        """Stop searching, and end the thread."""
        self._is_watched = False
        self._soon.stop()
        self._job.shut_down()

    def _question(self) -> tuple[Scene, Posture]:
        scene, posture = self._document.scene, self._document.posture
        return scene, {
            name: value
            for name, value in posture.items()
            if name in scene.robot.movable and scene.robot.is_motor(name)
        }

    def _forget(self) -> None:
        self._job.cancel()
        self.found = self._asked = None
        self._wake()

    def _wake(self) -> None:
        if self._is_watched and has_assembly_modes(self._document.scene):
            self._soon.start()

    def _search(self) -> None:
        document = self._document
        if document.gesture is not None or self._timeline.running:
            return  # the end of either wakes it again
        if self._asked != (question := self._question()):
            self._asked, posture = question, document.posture
            self._job.start(
                lambda run: assembly_modes(question[0], posture, run.cancelled),
                self._show,
                self._report,
            )
        self.changed.emit()

    def _show(self, found: AssemblyModes) -> None:
        self.found = found
        self.changed.emit()
