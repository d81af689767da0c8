"""Keeping a pass of the method in the timeline for the scene as it is now."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, QTimer

from ikspark.api.live_pass import MOST_STEPS, LivePass, live_memory, live_pass
from ikspark.model.scene import Scene
from ikspark.recovery.aimed_steps import AIMED_STEPS
from ikspark_gui.jobs.background import BackgroundJob, Run
from ikspark_gui.state.document import Document
from ikspark_gui.state.timeline import Timeline

SECONDS_IN_A_FRAME = 0.05  # of processor time, that a pass may take while the mouse moves
_REST_MS = 250  # after which the mouse counts as resting


@dataclass(frozen=True, eq=False)
class _Order:
    revision: int
    scene: Scene
    is_aimed: bool


class LiveMethod(QObject):
    """Solves passes on a thread of its own, so that no verdict ever waits behind one.

    `revision` counts the edits. While the mouse moves, a robot that is too large for a whole pass
    gets the relaxation, or the steps up to where the timeline is parked.
    """

    def __init__(
        self, document: Document, timeline: Timeline, report: Callable[[BaseException], None]
    ) -> None:
        super().__init__()
        self._document, self._timeline, self._report = document, timeline, report
        self._job, self._memory = BackgroundJob(), live_memory()
        self.revision = self._started_at = 0
        self._latest: _Order | None = None
        self._is_hurried = False  # whether the pass under way is one for a frame
        self._has_missed = False  # whether regions were grown for a target that cannot be met
        self._costs: deque[float] = deque(maxlen=3)  # seconds for an iterate, in the latest passes
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._finish_pass)
        document.gesture_ended.connect(self._finish_pass)

    @property
    def is_busy(self) -> bool:
        return not self._job.is_idle

    @property
    def is_worth_a_wait(self) -> bool:
        """Whether a pass for the scene on screen is due soon enough to hold a frame for it."""
        is_under_way = self.is_busy and self._started_at == self.revision
        return is_under_way and self._is_hurried and self._fits_a_frame(0)

    def outdate(self) -> None:
        """Note that the scene or the posture has changed."""
        self.revision += 1
        self._rest.stop()

    def order(self, revision: int, scene: Scene, *, is_aimed: bool) -> None:
        """Ask for a pass of the scene as it was at that revision. See `live_pass` for the rest."""
        before = self._latest
        if before and (revision, is_aimed) <= (before.revision, before.is_aimed):
            return
        self._latest = _Order(revision, scene, is_aimed)
        is_dragged = self._document.gesture is not None
        if self._has_missed and is_aimed and not is_dragged:  # they would only clutter δ
            self._memory, self._has_missed = live_memory(), False
        is_better = before is not None and before.revision == revision
        # In a drag the pass under way may finish, or a large robot would never get one.
        if is_better or not (is_dragged and self.is_busy and self._is_hurried):
            self._start(self._latest, is_hurried=is_dragged)

    def cancel(self) -> None:
        self.outdate()
        self._job.cancel()
        self._latest = None

    def forget(self) -> None:
        """Drop the regions and timings, which were of another scene."""
        self._memory, self._has_missed = live_memory(), False
        self._costs.clear()

    def shut_down(self) -> None:
        self._job.shut_down()

    def _fits_a_frame(self, steps: int) -> bool:
        return min(self._costs, default=0.0) * (steps + 1) <= SECONDS_IN_A_FRAME

    def _start(self, order: _Order, *, is_hurried: bool) -> None:
        steps, memory, self._is_hurried = MOST_STEPS, self._memory, is_hurried
        self._started_at = order.revision
        if is_hurried:
            steps = AIMED_STEPS
            if not self._fits_a_frame(steps):
                steps = min(self._timeline.parked_at or 0, steps)

        def work(run: Run) -> LivePass:
            return live_pass(
                order.scene,
                memory,
                is_aimed=order.is_aimed,
                most_steps=steps,
                cancelled=run.cancelled,
            )

        self._job.start(work, partial(self._take, order), self._report)

    def _take(self, order: _Order, run: LivePass) -> None:
        self._has_missed |= run.ending == "missed"
        self._costs.append(run.seconds / max(len(run.iterates), 1))
        is_cut_short = self._is_hurried and run.ending == "unfinished"
        is_dragged = self._document.gesture is not None
        if self._latest is not None and self._latest is not order:
            self._start(self._latest, is_hurried=is_dragged)
        elif is_cut_short and is_dragged:
            self._rest.start()
        elif is_cut_short:
            self._start(order, is_hurried=False)
        self._timeline.show_pass(run, is_stale=order.revision != self.revision)

    def _finish_pass(self) -> None:
        run, order = self._timeline.live_pass, self._latest
        is_cut_short = self._is_hurried and run is not None and run.ending == "unfinished"
        if is_cut_short and not self.is_busy and order and order.revision == self.revision:
            self._start(order, is_hurried=False)
