"""Slow work that no edit outdates, such as reading and writing files, done off the UI thread."""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from shiboken6 import isValid


class Tasks(QObject):
    """Runs each task on its own thread, and its callback on the UI thread until `shut_down`."""

    busy = Signal(str)  # what is being done, or "" when nothing is
    _ended = Signal(object, object, object)

    def __init__(self, report: Callable[[BaseException], None]) -> None:
        super().__init__()
        self._report = report
        self._running: dict[threading.Thread, str] = {}
        self._closing = self._is_held = False
        self._waiting: list[Callable[[], None]] = []
        self._ended.connect(self._finish)

    @property
    def is_idle(self) -> bool:
        return not self._running

    def run(
        self,
        label: str,
        work: Callable[[], Any],
        done: Callable[[Any], object],
        failed: Callable[[Exception], object] | None = None,
        owner: QObject | None = None,
    ) -> None:
        """Start `work`, and pass its value to `done` unless the `owner` widget is gone by then."""

        def deliver(value: Any) -> None:
            if owner is None or isValid(owner):
                done(value)

        def attempt() -> None:
            callback: Callable[[Any], object]
            try:
                callback, value = deliver, work()
            except Exception as error:
                callback, value = failed or self._report, error
            if not self._closing:
                self._ended.emit(thread, callback, value)

        thread = threading.Thread(target=attempt, daemon=True)
        self._running[thread] = label
        thread.start()
        self._announce()

    def hold(self) -> None:
        """Keep callbacks waiting until `release`, so that none edits the scene mid-gesture."""
        self._is_held = True

    def release(self) -> None:
        """Run the callbacks that `hold` has kept waiting."""
        self._is_held = False
        waiting, self._waiting = self._waiting, []
        for finish in waiting:
            QTimer.singleShot(0, self, finish)

    def _finish(
        self, thread: threading.Thread, callback: Callable[[Any], object], value: Any
    ) -> None:
        if self._is_held:
            self._waiting.append(partial(self._finish, thread, callback, value))
            return
        del self._running[thread]
        if not self._closing:
            self._announce()
            callback(value)

    def _announce(self) -> None:
        self.busy.emit(next(filter(None, self._running.values()), ""))

    def shut_down(self) -> None:
        self._closing = True
        for thread in self._running:
            thread.join(10)  # a file being written should be finished
