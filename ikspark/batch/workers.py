"""Runs one task on many items, in order: in this process, on all cores, or on a cluster."""

import atexit
import secrets
import shutil
import tempfile
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from ikspark.batch.packed_scene import PackedScene, packed
from ikspark.batch.process_pool import (
    SPAWN,
    interrupts_deferred,
    is_superseded,
    process_pool,
    usable_cores,
)
from ikspark.errors import IksparkError, InputError
from ikspark.model.scene import Scene
from ikspark.proof.kept_proofs import KeptProofs

Item = TypeVar("Item")
Output = TypeVar("Output")
_BATCH_SECONDS = 0.25  # long enough to hide the cost of sending, short enough to show progress
_LARGEST_BATCH = 100
_BATCHES_AHEAD = 8  # for each worker, so that none waits while one slow output holds up the order
_POLL_SECONDS = 0.1


@dataclass
class WorkerContext:
    """What one worker keeps for the length of a run, and passes to the task with each item.

    Attributes:
        shared: The scene that all the items share, or None if they share none.
        cancelled: Returns True once the run has been stopped.
        proofs: The certificates found so far.
        reach_proofs: Those of `proofs` that say only that a position is out of reach.
    """

    shared: Scene | None
    cancelled: Callable[[], bool]
    proofs: KeptProofs = field(default_factory=KeptProofs)
    reach_proofs: KeptProofs = field(default_factory=KeptProofs)

    @property
    def scene(self) -> Scene:
        """The shared scene, for a task that needs one."""
        assert self.shared is not None
        return self.shared


Task = Callable[[WorkerContext, Item], Output]
_contexts: dict[int, WorkerContext] = {}  # in a worker: of the latest run
_folders: list[str] = []  # in a worker: holds the meshes of the latest packed scene
_ONE_AT_A_TIME = threading.Lock()  # threads would share one core, and so miss their time limits


def _run_batch(
    run: int, sent: Scene | PackedScene | None, task: Task[Item, Output], batch: list[Item]
) -> tuple[list[Output], float]:
    """Run the task on a batch, in a worker. Returns the outputs and the seconds that they took."""
    with _ONE_AT_A_TIME:
        if run not in _contexts:
            _contexts.clear()
            scene = _unpacked(sent) if isinstance(sent, PackedScene) else sent
            _contexts[run] = WorkerContext(scene, lambda: is_superseded(run))
        context, started = _contexts[run], time.perf_counter()
        outputs = [task(context, item) for item in batch if not context.cancelled()]
        return outputs, time.perf_counter() - started


def _unpacked(sent: PackedScene) -> Scene:
    """Write the meshes to disk, where they stay until the next run or the worker's end."""
    while _folders:
        shutil.rmtree(_folders.pop(), ignore_errors=True)
    _folders.append(folder := tempfile.mkdtemp(prefix="ikspark-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return sent.unpacked(Path(folder))


class Workers:
    """Runs tasks in this process. Subclasses spread them over other processes."""

    def map(
        self,
        scene: Scene | None,
        task: Task[Item, Output],
        items: Iterable[Item],
        cancelled: Callable[[], bool],
    ) -> Generator[tuple[Item, Output], None, None]:
        """Yield each item with `task(context, item)`, in order, taking items only as needed.

        It ends early once `cancelled()` holds, and gives no output that was cut short by that.
        `task` must be picklable. `scene` is sent to each worker, as its `context.scene`.
        """
        context = WorkerContext(scene, cancelled)
        for item in items:
            output = task(context, item)
            if cancelled():
                return
            yield item, output

    def close(self) -> None:
        """End whatever was started."""


class _RemoteWorkers(Workers):
    count = 1

    def _begin(self, scene: Scene | None) -> tuple[int, Any]:
        """Start a run. Returns its number, and what stands for the scene in `_submit`."""
        raise NotImplementedError

    def _submit(self, run: int, sent: Any, task: Any, batch: list[Any]) -> Any:
        raise NotImplementedError

    def _end(self, run: int) -> None:
        pass

    def _outcome(self, future: Any, cancelled: Callable[[], bool]) -> Any:
        """Wait for a batch's result. Returns None if the run is cancelled first."""
        while not cancelled():
            with suppress(TimeoutError):
                return future.result(_POLL_SECONDS)
        return None

    def map(
        self,
        scene: Scene | None,
        task: Task[Item, Output],
        items: Iterable[Item],
        cancelled: Callable[[], bool],
    ) -> Generator[tuple[Item, Output], None, None]:
        (run, sent), waiting = self._begin(scene), iter(items)
        ahead, size = deque[tuple[list[Item], Any]](), 1
        try:
            while True:
                while len(ahead) < _BATCHES_AHEAD * self.count:
                    if not (batch := list(islice(waiting, size))):
                        break
                    ahead.append((batch, self._submit(run, sent, task, batch)))
                if not ahead or (outcome := self._outcome(ahead[0][1], cancelled)) is None:
                    return
                (batch, _), (outputs, seconds) = ahead.popleft(), outcome
                if cancelled() or len(outputs) < len(batch):
                    return
                fitting = int(_BATCH_SECONDS * len(batch) / max(seconds, 1e-6))
                size = max(1, min(fitting, 2 * size, _LARGEST_BATCH))
                yield from zip(batch, outputs, strict=True)
        finally:
            self._end(run)
            for _, future in ahead:
                future.cancel()


class Processes(_RemoteWorkers):
    """Processes on this machine. They start on first use, and serve one run after another."""

    def __init__(self, count: int) -> None:
        self.count, self._lock = count, threading.Lock()
        self._pool: ProcessPoolExecutor | None = None
        self._current_run: Any = None

    def _begin(self, scene: Scene | None) -> tuple[int, Any]:
        with self._lock:
            if self._current_run is None:
                self._current_run = SPAWN.RawValue("q", 0)
            if self._pool is None:
                self._pool = process_pool(self.count, self._current_run)
            self._current_run.value += 1
            return self._current_run.value, scene

    def _submit(self, run: int, sent: Any, task: Any, batch: list[Any]) -> Any:
        with self._reporting_a_death():
            if (pool := self._pool) is None:
                raise BrokenExecutor
            with interrupts_deferred():  # the pool starts its processes here
                return pool.submit(_run_batch, run, sent, task, batch)

    def _outcome(self, future: Any, cancelled: Callable[[], bool]) -> Any:
        with self._reporting_a_death():
            return super()._outcome(future, cancelled)

    @contextmanager
    def _reporting_a_death(self) -> Iterator[None]:
        try:
            yield
        except BrokenExecutor:
            self.close()
            raise IksparkError(
                "A worker process ended unexpectedly; the machine may have run out of memory."
            ) from None

    def _end(self, run: int) -> None:
        with self._lock:
            if self._current_run.value == run:
                self._current_run.value += 1

    def close(self) -> None:
        with self._lock:
            pool, self._pool = self._pool, None
            if pool is not None:
                self._current_run.value += 1
                pool.shutdown(wait=False, cancel_futures=True)


class Cluster(_RemoteWorkers):
    """The workers of a `dask.distributed.Client`. Each is sent the scene with its meshes, once."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._sent: tuple[Scene | None, Any] = None, None

    def _begin(self, scene: Scene | None) -> tuple[int, Any]:
        if not (workers := self._client.nthreads()):
            raise IksparkError("The Dask cluster has no workers.")
        self.count = len(workers)
        if scene is None:
            return secrets.randbits(62), None
        if self._sent[0] is not scene:
            self._sent = scene, self._client.scatter(packed(scene), broadcast=True, hash=False)
        return secrets.randbits(62), self._sent[1]

    def _submit(self, run: int, sent: Any, task: Any, batch: list[Any]) -> Any:
        return self._client.submit(_run_opaque, run, sent, _OpaqueBatch(task, batch), pure=False)

    def _outcome(self, future: Any, cancelled: Callable[[], bool]) -> Any:
        try:
            return super()._outcome(future, cancelled)
        except IksparkError:
            raise
        except Exception as error:  # a lost scheduler, a killed worker, another version of ours
            raise IksparkError(
                f"The Dask cluster failed ({type(error).__name__}: {error}). Each of its workers "
                "needs this version of IKSPARK."
            ) from None


class _OpaqueBatch:
    """Hides a batch from Dask, which would look inside its lists and tuples and rebuild them."""

    def __init__(self, task: Task[Any, Any], batch: list[Any]) -> None:
        self.task, self.batch = task, batch


def _run_opaque(run: int, sent: PackedScene, opaque: _OpaqueBatch) -> tuple[list[Any], float]:
    return _run_batch(run, sent, opaque.task, opaque.batch)


def workers_for(jobs: int | None, client: Any = None) -> Workers:
    """Return a Dask client's workers, or else `jobs` processes; None means one for each core."""
    if client is not None:
        return Cluster(client)
    if jobs is not None and not (isinstance(jobs, int) and jobs >= 1):
        raise InputError(f"'jobs' must be a whole number above zero, or None, not {jobs!r}.")
    count = jobs or usable_cores()
    return Workers() if count == 1 else Processes(count)
