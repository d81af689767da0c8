"""What one call to the solver shares: its clock, its counters and its found regions."""

import time
from dataclasses import dataclass, field

from ikspark.conic.backends import open_solver
from ikspark.conic.program import Program, ShouldStop, Solution, Solver
from ikspark.model.options import Options
from ikspark.model.transforms import Array
from ikspark.recovery.region_store import RegionStore


class Stopped(Exception):
    """The time limit passed, or the caller cancelled."""


@dataclass
class Run:
    """With `dragging`, only postures near `start` are looked for, so the arm never flips; if
    none meets the targets, the closest is given.
    With `cold`, the search begins at the relaxation, and `start` only holds the idle joints.
    """

    options: Options
    cancelled: ShouldStop = lambda: False
    regions: RegionStore = field(default_factory=RegionStore)
    dragging: bool = False
    cold: bool = False
    iterations: int = 0
    restarts: int = 0
    conic_seconds: float = 0.0

    def __post_init__(self) -> None:
        self._started = time.perf_counter()
        self.deadline = self.options.time_limit

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    def excuse(self, seconds: float) -> None:
        """Take off the clock the time that the caller spent looking at an iterate."""
        self._started += seconds

    def should_stop(self) -> bool:
        return self.elapsed > self.deadline or self.cancelled()

    def check(self) -> None:
        if self.should_stop():
            raise Stopped

    def open(self, program: Program) -> Solver:
        return open_solver(self.options.backend, program, self.should_stop)

    def solve(self, solver: Solver, cost: Array) -> Solution:
        self.check()
        solution = solver.solve(cost)
        self.conic_seconds += solution.seconds
        if solution.x is None:
            self.check()
        return solution
