"""Worker processes that cannot outlive the program, even if it is killed."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any

SPAWN = multiprocessing.get_context("spawn")  # forking a process that has threads is unsafe
_current_run: Any = None  # in a worker: the shared number of the run that is wanted


def _begin(current_run: Any) -> None:
    global _current_run
    _current_run = current_run
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches all, and the parent handles it

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()


@contextmanager
def interrupts_deferred() -> Iterator[None]:
    """Block Ctrl+C in this thread. A process started meanwhile inherits the block, so it cannot
    die with a traceback while it imports.
    """
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def is_superseded(run: int) -> bool:
    """Return, in a worker, whether the pool's `current_run` has moved on from this one."""
    return _current_run is not None and _current_run.value != run


def process_pool(workers: int, current_run: Any) -> ProcessPoolExecutor:
    """Make a pool. The parent changes the shared integer `current_run` to stop the workers."""
    if sys.platform == "win32":
        workers = min(workers, 61)  # the most that Windows can wait on
    return ProcessPoolExecutor(workers, SPAWN, _begin, (current_run,))


def usable_cores() -> int:
    """Return the number of cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
