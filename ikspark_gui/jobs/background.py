"""The window's one kind of cancellable work. The newest request wins."""

from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal

T = TypeVar("T")


class Run:
    """One request of a `BackgroundJob`, as the work on the other thread sees it."""

    def __init__(self, send: Callable[["Run", Callable[[], object]], None]) -> None:
        self._send, self._is_cancelled = send, False

    def cancelled(self) -> bool:
        """Whether the work should end as soon as it can."""
        return self._is_cancelled

    def check(self) -> None:
        """Raise CancelledError if the work should end."""
        if self._is_cancelled:
            raise CancelledError

    def post(self, callback: Callable[..., object], *values: Any) -> None:
        """Call `callback` on the UI thread, unless this run has been cancelled or replaced."""
        self._send(self, partial(callback, *values))


class BackgroundJob(QObject):
    """Does one piece of work at a time, always on the same thread of its own."""

    _posted = Signal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self._thread = ThreadPoolExecutor(max_workers=1)
        self._run: Run | None = None
        self.is_shut_down = False
        self._posted.connect(self._deliver)

    @property
    def is_idle(self) -> bool:
        """Whether no answer is awaited."""
        return self._run is None

    def start(
        self,
        work: Callable[[Run], T],
        done: Callable[[T], object],
        failed: Callable[[Exception], object],
    ) -> None:
        """Cancel the run under way and do `work` next. `done` or `failed` runs on the UI thread."""
        self.cancel()
        if self.is_shut_down:
            return
        run = self._run = Run(self._posted.emit)

        def end(callback: Callable[[Any], object], value: Any) -> None:
            self._run = None
            callback(value)

        def attempt() -> None:
            try:
                if run is self._run:
                    run.post(end, done, work(run))
            except Exception as error:
                run.post(end, failed, error)

        self._thread.submit(attempt)

    def interrupt(self) -> None:
        """Ask the work to end early, and still deliver its answer."""
        if self._run is not None:
            self._run._is_cancelled = True

    def cancel(self) -> None:
        """Ask the work to end early, and drop whatever it still posts."""
        self.interrupt()
        self._run = None

    def shut_down(self) -> None:
        """Cancel the work, and wait for the thread to end."""
        self.cancel()
        self.is_shut_down = True
        self._thread.shutdown()

    def _deliver(self, run: Run, callback: Callable[[], object]) -> None:
        if run is self._run:
            callback()
