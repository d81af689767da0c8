"""Where many small questions about one scene are answered: here, on all cores, or on a cluster."""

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

from ikspark.errors import IksparkError, InputError
from ikspark.model.scene import Scene
from ikspark.proof.kept_proofs import KeptProofs
from ikspark.studies.parcel import Parcel, packed
from ikspark.studies.process_pool import SPAWN, is_superseded, process_pool, usable_cores

Question = TypeVar("Question")
Answer = TypeVar("Answer")
_BATCH_SECONDS = 0.25  # long enough to hide the cost of sending, short enough to show progress
_LARGEST_BATCH = 100
_BATCHES_AHEAD = 8  # for each worker, so that none waits while one slow answer holds up the order
_POLL_SECONDS = 0.1


@dataclass
class Desk:
    """What one worker keeps for the length of a run.

    `reach_proofs` are those of `proofs` that say only that a position is out of reach.
    """

    scene: Scene
    cancelled: Callable[[], bool]
    proofs: KeptProofs = field(default_factory=KeptProofs)
    reach_proofs: KeptProofs = field(default_factory=KeptProofs)


Work = Callable[[Desk, Question], Answer]
_desks: dict[int, Desk] = {}  # in a worker: of the latest run
_folders: list[str] = []  # in a worker: that of the latest parcel
_ONE_AT_A_TIME = threading.Lock()  # threads would share one core, and so miss their time limits


def _answer_batch(
    run: int, sent: Scene | Parcel, work: Work[Question, Answer], batch: list[Question]
) -> tuple[list[Answer], float]:
    """In a worker. Also gives the seconds that it took."""
    with _ONE_AT_A_TIME:
        if run not in _desks:
            _desks.clear()
            scene = _opened(sent) if isinstance(sent, Parcel) else sent
            _desks[run] = Desk(scene, lambda: is_superseded(run))
        desk, started = _desks[run], time.perf_counter()
        answers = [work(desk, question) for question in batch if not desk.cancelled()]
        return answers, time.perf_counter() - started


def _opened(parcel: Parcel) -> Scene:
    """Its meshes stay on disk until the next parcel comes, or the worker ends."""
    while _folders:
        shutil.rmtree(_folders.pop(), ignore_errors=True)
    _folders.append(folder := tempfile.mkdtemp(prefix="ikspark-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return parcel.unpacked(Path(folder))


class Workers:
    """This process alone. Subclasses spread the work."""

    def answers(
        self,
        scene: Scene,
        work: Work[Question, Answer],
        questions: Iterable[Question],
        cancelled: Callable[[], bool],
    ) -> Generator[tuple[Question, Answer], None, None]:
        """Each question with its answer, in order. Questions are taken only as they are needed.

        It ends early once `cancelled()` holds, and gives no answer that was cut short by that.
        `work` must be picklable.
        """
        desk = Desk(scene, cancelled)
        for question in questions:
            answer = work(desk, question)
            if cancelled():
                return
            yield question, answer

    def close(self) -> None:
        """End whatever was started."""


class _Spread(Workers):
    count = 1

    def _begin(self, scene: Scene) -> tuple[int, Any]:
        """The run's number, and what stands for the scene in `_submit`."""
        raise NotImplementedError

    def _submit(self, run: int, sent: Any, work: Any, batch: list[Any]) -> Any:
        raise NotImplementedError

    def _end(self, run: int) -> None:
        pass

    def _outcome(self, future: Any, cancelled: Callable[[], bool]) -> Any:
        """None if the run is cancelled first."""
        while not cancelled():
            with suppress(TimeoutError):
                return future.result(_POLL_SECONDS)
        return None

    def answers(
        self,
        scene: Scene,
        work: Work[Question, Answer],
        questions: Iterable[Question],
        cancelled: Callable[[], bool],
    ) -> Generator[tuple[Question, Answer], None, None]:
        (run, sent), waiting = self._begin(scene), iter(questions)
        ahead, size = deque[tuple[list[Question], Any]](), 1
        try:
            while True:
                while len(ahead) < _BATCHES_AHEAD * self.count:
                    if not (batch := list(islice(waiting, size))):
                        break
                    ahead.append((batch, self._submit(run, sent, work, batch)))
                if not ahead or (outcome := self._outcome(ahead[0][1], cancelled)) is None:
                    return
                (batch, _), (answers, seconds) = ahead.popleft(), outcome
                if cancelled() or len(answers) < len(batch):
                    return
                fitting = int(_BATCH_SECONDS * len(batch) / max(seconds, 1e-6))
                size = max(1, min(fitting, 2 * size, _LARGEST_BATCH))
                yield from zip(batch, answers, strict=True)
        finally:
            self._end(run)
            for _, future in ahead:
                future.cancel()


class Processes(_Spread):
    """Processes on this machine. They start on first use, and serve one run after another."""

    def __init__(self, count: int) -> None:
        self.count, self._lock = count, threading.Lock()
        self._pool: ProcessPoolExecutor | None = None
        self._current_run: Any = None

    def _begin(self, scene: Scene) -> tuple[int, Any]:
        with self._lock:
            if self._current_run is None:
                self._current_run = SPAWN.RawValue("q", 0)
            if self._pool is None:
                self._pool = process_pool(self.count, self._current_run)
            self._current_run.value += 1
            return self._current_run.value, scene

    def _submit(self, run: int, sent: Any, work: Any, batch: list[Any]) -> Any:
        with self._reporting_a_death():
            if (pool := self._pool) is None:
                raise BrokenExecutor
            return pool.submit(_answer_batch, run, sent, work, batch)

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


class Cluster(_Spread):
    """The workers of a `dask.distributed.Client`. Each is sent the scene with its meshes, once."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._parcel: tuple[Scene | None, Any] = None, None

    def _begin(self, scene: Scene) -> tuple[int, Any]:
        if not (workers := self._client.nthreads()):
            raise IksparkError("The Dask cluster has no workers.")
        self.count = len(workers)
        if self._parcel[0] is not scene:
            self._parcel = scene, self._client.scatter(packed(scene), broadcast=True, hash=False)
        return secrets.randbits(62), self._parcel[1]

    def _submit(self, run: int, sent: Any, work: Any, batch: list[Any]) -> Any:
        return self._client.submit(_answer_sealed, run, sent, _Sealed(work, batch), pure=False)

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


class _Sealed:
    """Dask looks inside lists and tuples for tasks, and rebuilds them as it goes."""

    def __init__(self, work: Work[Any, Any], batch: list[Any]) -> None:
        self.work, self.batch = work, batch


def _answer_sealed(run: int, parcel: Parcel, sealed: _Sealed) -> tuple[list[Any], float]:
    return _answer_batch(run, parcel, sealed.work, sealed.batch)


def workers_for(jobs: int | None, client: Any = None) -> Workers:
    """A Dask client's if one is given; else `jobs` processes, where None is one for each core."""
    if client is not None:
        return Cluster(client)
    if jobs is not None and not (isinstance(jobs, int) and jobs >= 1):
        raise InputError(f"'jobs' must be a whole number above zero, or None, not {jobs!r}.")
    count = jobs or usable_cores()
    return Workers() if count == 1 else Processes(count)
