"""What is on screen: the robot as it is drawn, a pinned run, and what is under the mouse."""

from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from ikspark.formats.scenes.run_file import Recording
from ikspark.model.items import Posture
from ikspark.model.transforms import Array
from ikspark.recovery.iterates import Iterate
from ikspark_gui.state.document import Document
from ikspark_gui.state.solving import Solving
from ikspark_gui.state.timeline import Timeline


@dataclass(frozen=True, eq=False)
class Shown:
    """The robot on screen. If it is `relaxed`, `posture` is its rigid ghost."""

    poses: dict[str, Array]
    posture: Posture
    relaxed: bool


class Display(QObject):
    """Derives `shown` from the document and the timeline. It changes neither."""

    shown_changed = Signal()
    framing = Signal()  # the 3D view is about to be repainted
    pinned_changed = Signal()
    hovered = Signal()
    panel_wanted = Signal(str)

    def __init__(self, document: Document, timeline: Timeline, solving: Solving) -> None:
        super().__init__()
        self._document, self._timeline, self._solving = document, timeline, solving
        self.pinned: tuple[str, Recording] | None = None
        self.hover: tuple[int, int] | None = None  # a sphere and a region
        self._is_picking = False  # a tool is in use, and links are picked on the rigid robot
        document.changed.connect(self._on_edit)
        document.selected.connect(self._on_select)
        timeline.moved.connect(self._show)
        self._show()

    @property
    def relaxation(self) -> Iterate | None:
        """The live pass's iterate 0, while it is drawn beside a rigid robot that is dragged."""
        run, is_dragged = self._timeline.live_pass, self._document.gesture is not None
        if not is_dragged or self.shown.relaxed or self._solving.posed_by_hand:
            return None
        return run.iterates[0] if run and run.iterates else None

    @property
    def is_iterate_drawn(self) -> bool:
        """Whether the robot on screen is that of the plotted iterate, so that its δ applies."""
        run = self._timeline.live_pass
        if run is None or self.shown.relaxed:
            return True
        return run.ending == "arrived" and not self._solving.posed_by_hand

    def pin(self, pinned: tuple[str, Recording] | None) -> None:
        """Keep a named run to compare later ones with; None forgets it."""
        self.pinned = pinned
        self.pinned_changed.emit()

    def show_instead(self, shown: Shown) -> None:
        """Draw another robot until the timeline next moves."""
        self.shown = shown
        self.shown_changed.emit()

    def set_picking(self, is_picking: bool) -> None:
        if is_picking != self._is_picking:
            self._is_picking = is_picking
            self._show()

    def set_hover(self, pair: tuple[int, int] | None) -> None:
        """Light up a sphere and a region, by their numbers."""
        if pair != self.hover:
            self.hover = pair
            self.hovered.emit()

    def _on_edit(self) -> None:
        if self._document.gesture is None or not self._solving.is_solving:
            self._show()

    def _on_select(self) -> None:
        if self._timeline.at_end and self.shown.relaxed != (self._evidence() is not None):
            self._show()

    def _evidence(self) -> Iterate | None:
        """Return the relaxed iterate to draw for a verdict that has no posture."""
        result, document = self._solving.result, self._document
        if result is None or result.joints or result.trajectory or document.gesture is not None:
            return None
        if self._timeline.is_stale or result.preview:
            return None
        if self._is_picking or document.selection.kind in ("sphere", "attached"):
            return None  # these are placed on the rigid robot
        return next((frame for frame in reversed(self._timeline.frames) if frame.blocks), None)

    def _show(self) -> None:
        timeline, posture = self._timeline, self._document.posture
        if timeline.scene is None:
            self.hover = None
        frame = self._evidence() if timeline.at_end else timeline.frame
        if frame is None:
            self.shown = Shown(self._document.scene.robot.link_poses(posture), posture, False)
        else:
            relaxed = bool(frame.blocks) and not timeline.is_motion
            is_parked = timeline.live_pass is not None and not timeline.at_end
            self.shown = Shown(frame.link_poses, posture if is_parked else frame.joints, relaxed)
        self.shown_changed.emit()
