"""When the 3D view makes its next frame, and when a drag takes its next move.

A drag goes one move for each frame: the newest. The frame waits a little for that move's
verdict and live pass. Once it is made, the next move is solved while it is being painted.
"""

from collections.abc import Callable

from PySide6.QtCore import QElapsedTimer, QObject, QTimer

from ikspark_gui.state.session import Session

# How long a frame waits for its verdict and pass, once the last one is painted. A slow machine
# waits as long as it took to paint, since an early frame would have to be painted again.
_SHORTEST_WAIT_MS, _LONGEST_WAIT_MS = 60, 200


class Pacer(QObject):
    """Calls `make_frame` when a frame is both wanted and due."""

    def __init__(self, session: Session, make_frame: Callable[[], None], parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._make_frame = session, make_frame
        self._next_move: Callable[[], None] | None = None
        self._move_awaits_frame = self._frame_awaits_paint = self._is_wanted = False
        # However many things change in one turn of the event loop, the picture is made once.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._patience = QTimer(self, singleShot=True, interval=_SHORTEST_WAIT_MS)
        self._painting = QElapsedTimer()
        for timer in (self._soon, self._patience):
            timer.timeout.connect(self._make_frame_if_ready)
        session.solving.caught_up.connect(self._on_verdict)

    def want_frame(self) -> None:
        self._is_wanted = True
        self._soon.start()

    def offer_move(self, move: Callable[[], None]) -> None:
        """Make the move now, or after the frame under way unless a newer one replaces it."""
        self._next_move = move
        if not self._move_awaits_frame:
            self.take_move()

    def take_move(self) -> None:
        move, self._next_move = self._next_move, None
        if move is not None:
            move()
            solving = self._session.solving
            is_awaited = solving.is_solving or solving.live.is_worth_a_wait
            if self._session.document.gesture is not None and is_awaited:
                self._move_awaits_frame = True
                self._patience.start()
                self.want_frame()

    def on_frame_made(self) -> None:
        self._painting.start()
        self._move_awaits_frame, self._frame_awaits_paint, self._is_wanted = False, True, False
        self.take_move()

    def on_frame_painted(self) -> None:
        if self._frame_awaits_paint and self._move_awaits_frame:
            wait = min(max(self._painting.elapsed(), _SHORTEST_WAIT_MS), _LONGEST_WAIT_MS)
            self._patience.start(wait)
        self._frame_awaits_paint = False
        if self._is_wanted:
            self._soon.start()

    def _on_verdict(self) -> None:
        """Give a quick pass a wait of its own, since it starts only now."""
        if self._patience.isActive() and self._session.solving.live.is_worth_a_wait:
            self._patience.start()

    def _make_frame_if_ready(self) -> None:
        solving = self._session.solving
        is_early = (
            self._frame_awaits_paint or solving.awaits_verdict or solving.live.is_worth_a_wait
        )
        is_held = is_early and self._move_awaits_frame and self._patience.isActive()
        if self._is_wanted and not is_held:
            self._make_frame()
