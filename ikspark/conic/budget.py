"""What one call to the solver may spend, and what it has spent."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ikspark.conic.backends import open_solver
from ikspark.conic.program import Program, ShouldStop, Solution, Solver
from ikspark.model.options import Options
from ikspark.model.transforms import Array


class Stopped(Exception):
    """The time limit passed, or the caller cancelled."""


@dataclass
class Budget:
    """A solve's clock and counters. `deadline` is in seconds from its start."""

    options: Options
    cancelled: ShouldStop = lambda: False
    iterations: int = 0
    restarts: int = 0
    conic_seconds: float = 0.0

    def __post_init__(self) -> None:
        self._started = self.now()
        self.deadline = self.options.time_limit

    def now(self) -> float:
        """Read the clock, in seconds."""
        return time.perf_counter()

    @property
    def elapsed(self) -> float:
        """The seconds spent so far, without pauses."""
        return self.now() - self._started

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock, as while the caller looks at an iterate."""
        began = self.now()
        yield
        self._started += self.now() - began

    def should_stop(self) -> bool:
        """Whether the time is up, or the caller has cancelled."""
        return self.elapsed > self.deadline or self.cancelled()

    def check(self) -> None:
        """Raise Stopped if the solve should stop."""
        if self.should_stop():
            raise Stopped

    def open(self, program: Program) -> Solver:
        """Set up the chosen back end for a program, so that it stops when the solve should."""
        return open_solver(self.options.backend, program, self.should_stop)

    def solve(self, solver: Solver, cost: Array) -> Solution:
        """Solve with that cost vector and count the time, or raise Stopped."""
        self.check()
        solution = solver.solve(cost)
        self.conic_seconds += solution.seconds
        if solution.x is None:
            self.check()
        return solution
