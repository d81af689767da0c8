"""The solver's thread. The newest request wins."""

import threading
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from PySide6.QtCore import QThread, Signal

from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.workbench.solving import SOLVE, WATCH, Iterate, Memory, follow, start_job, stream

# follow: one step of a drag. warm: the same, then a full search if that settles nothing.
# cold: from the relaxation, for watching.
Mode = Literal["follow", "warm", "cold"]
_FOLLOW = {"time_limit": 2.0, "max_iterations": 8, "restarts": 0, "postures": 1, "shortcuts": True}
_NEARLY_CLOSEST = 1.5  # times the lower bound on the cost: not worth a change of posture


@dataclass(frozen=True, eq=False)
class Request:
    scene: Scene
    mode: Mode
    options: dict[str, Any] = field(default_factory=dict)
    cancel: threading.Event = field(default_factory=threading.Event)


class SolverThread(QThread):
    progressed = Signal(object, object)  # the request, and an iterate
    answered = Signal(object, object, object)  # the request, the result, iterates not yet sent
    failed = Signal(object, object)  # the request, and the exception

    def __init__(self) -> None:
        super().__init__()
        self._wake = threading.Condition()
        self._waiting: Request | None = None
        self._latest: Request | None = None
        self._closing = False
        self._memory = Memory()

    def submit(self, request: Request) -> None:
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
        scene, cancelled = request.scene, request.cancel.is_set
        if request.mode != "cold" and not scene.waypoint_count:
            job = start_job(scene, request.options | _FOLLOW, cancelled, self._memory)
            result, iterates = follow(scene, job)
            if request.mode == "follow" or _settles(scene, result):
                self.answered.emit(request, result, iterates)
                return
            if result.proof is not None:  # the verdict is in; the arm could stretch further
                scene = replace(scene, closest=True)
        cold = request.mode == "cold"
        if cold:  # so that Solve shows the same run every time
            self._memory = Memory()
        options = request.options | {"shortcuts": False}
        job = start_job(scene, options, cancelled, self._memory)
        for item in stream(scene, job, WATCH if cold else SOLVE):
            if isinstance(item, Iterate):
                self.progressed.emit(request, item)
            else:
                self.answered.emit(request, item, iter(()))


def _settles(scene: Scene, result: Result) -> bool:
    if result.status == "solved":
        return scene.solver.postures == 1
    if result.proof is None or scene.closest:
        return False
    return result.cost is None or result.cost <= _NEARLY_CLOSEST * (result.cost_bound or 0)
