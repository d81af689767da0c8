"""What one call to the solver may spend, and what it has spent."""

import time
from dataclasses import dataclass

from ikspark.conic.backends import open_solver
from ikspark.conic.program import Program, ShouldStop, Solution, Solver
from ikspark.model.options import Options
from ikspark.model.transforms import Array


class Stopped(Exception):
    """The time limit passed, or the caller cancelled."""


@dataclass
class Budget:
    options: Options
    cancelled: ShouldStop = lambda: False
    iterations: int = 0
    restarts: int = 0
    conic_seconds: float = 0.0

    def __post_init__(self) -> None:
        self._started = time.perf_counter()
        self.deadline = self.options.time_limit

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    def exclude_paused_time(self, seconds: float) -> None:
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
