"""The solver's thread. The newest request wins."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, cast

from PySide6.QtCore import QThread, Signal

from ikspark.api.answering import explained, start_job, stream
from ikspark.api.dragging import confirmed, drag_step
from ikspark.model.result import Remedy, Result
from ikspark.model.scene import Scene
from ikspark.proof.kept_proofs import KeptProofs
from ikspark.proof.outline import CaseOutline, outline_of
from ikspark.recovery.iterates import Iterate
from ikspark.solver.job import Memory
from ikspark_gui.jobs.scheduler import Mode


@dataclass(frozen=True, eq=False)
class Request:
    """`options` override the scene's. `result` is the verdict to confirm or explain."""

    scene: Scene
    mode: Mode
    options: dict[str, Any] = field(default_factory=dict)
    result: Result | None = None
    cancel: threading.Event = field(default_factory=threading.Event)


@dataclass(frozen=True, eq=False)
class Explanation:
    """What follows a proof: its cases, and then its remedies."""

    cases: CaseOutline | None = None
    remedies: tuple[Remedy, ...] | None = None


class SolverThread(QThread):
    """Serves one request at a time, and answers by signals."""

    progressed = Signal(object, object)  # the request, and an iterate
    answered = Signal(object, object, object)  # the request, the result, iterates not yet sent
    proved = Signal()  # `memory` has kept a new proof; the closest posture may still be to come
    explained = Signal(object, object)  # the request, and its Explanation so far
    failed = Signal(object, object)  # the request, and the exception

    def __init__(self) -> None:
        super().__init__()
        self._wake = threading.Condition()
        self._waiting: Request | None = None
        self._latest: Request | None = None
        self._closing = False
        self.memory = Memory(proofs=KeptProofs(self.proved.emit))

    def submit(self, request: Request) -> None:
        """Cancel the request under way, and serve this one next."""
        self.cancel()
        with self._wake:
            self._waiting = self._latest = request
            self._wake.notify()

    def cancel(self) -> None:
        if self._latest is not None:
            self._latest.cancel.set()

    def shut_down(self) -> None:
        self.cancel()
        with self._wake:
            self._closing = True
            self._wake.notify()
        self.wait()

    def run(self) -> None:
        while True:
            with self._wake:
                self._wake.wait_for(lambda: self._closing or self._waiting)
                request, self._waiting = self._waiting, None
            if self._closing or request is None:
                return
            try:
                self._serve(request)
            except Exception as error:
                self.failed.emit(request, error)

    def _serve(self, request: Request) -> None:
        if request.mode == "explain" and request.result:
            self._explain(request, request.result)
        elif request.mode == "confirm" and request.result:
            self.answered.emit(request, confirmed(request.scene, request.result), ())
        else:
            self.answered.emit(request, *self._solve(request))

    def _solve(self, request: Request) -> tuple[Result, Iterator[Iterate]]:
        scene, cancelled = request.scene, request.cancel.is_set
        if request.mode == "follow":
            return drag_step(scene, self.memory, cancelled)
        is_cold = request.mode == "cold"
        if is_cold:  # so that Solve shows the same run every time
            self.memory = Memory(proofs=self.memory.proofs)
        options = request.options | {"shortcuts": False, "explain": False}
        job = start_job(scene, options, cancelled, self.memory)
        for item in stream(scene, job, cold=is_cold, stretch=not is_cold):
            if isinstance(item, Iterate):
                self.progressed.emit(request, item)
        return cast(Result, item), iter(())

    def _explain(self, request: Request, result: Result) -> None:
        scene = request.scene
        cases = outline_of(scene, result.certificate) if result.certificate else None
        self.explained.emit(request, Explanation(cases))
        remedies = explained(scene, start_job(scene, {}, request.cancel.is_set), result).remedies
        self.explained.emit(request, Explanation(cases, remedies or ()))
