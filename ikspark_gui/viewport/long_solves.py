"""During a long solve the arm shows the latest iterate, and not the pose that it had before."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

from ikspark_gui.state.display import Shown
from ikspark_gui.state.session import Session

# Between previews, at first and at last. With no GPU each frame slows the solver.
_FIRST_MS, _SLOWEST_MS = 600, 2400


class ProgressPreview(QObject):
    """Shows a long solve's latest iterate now and then, unless a tool `is_picking` links."""

    def __init__(self, session: Session, is_picking: Callable[[], bool], parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._is_picking = session, is_picking
        self._timer = QTimer(self, singleShot=True, interval=_FIRST_MS)
        self._timer.timeout.connect(self._show_latest)
        session.timeline.changed.connect(self._on_progress)

    def _on_progress(self) -> None:
        if not self._session.timeline.running:
            self._timer.stop()
            self._timer.setInterval(_FIRST_MS)
        elif not self._timer.isActive():
            self._timer.start()

    def _show_latest(self) -> None:
        self._timer.setInterval(min(2 * self._timer.interval(), _SLOWEST_MS))
        session, timeline = self._session, self._session.timeline
        frame, is_in_use = (
            timeline.frame,
            session.document.gesture is not None or self._is_picking(),
        )
        is_in_use |= session.document.selection.kind in ("sphere", "attached")  # placed on the arm
        is_in_use |= timeline.is_stale
        if frame is not None and timeline.running and timeline.at_end and not is_in_use:
            session.display.show_instead(Shown(frame.link_poses, frame.joints, bool(frame.blocks)))
