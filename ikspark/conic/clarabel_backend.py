"""Clarabel, called directly."""

import copy
import threading
import time
from functools import lru_cache
from typing import Any

import clarabel
import numpy as np
from scipy import sparse

from ikspark.conic.program import Constraint, Program, ShouldStop, Solution, triangle_side
from ikspark.model.transforms import Array

_NO_POINT = ("PrimalInfeasible", "DualInfeasible", "CallbackTerminated")
# A callback takes the GIL at every interior-point step, which slows a busy window's solves.
# Programs with fewer rows end within a few hundredths of a second anyway.
_ROWS_WORTH_INTERRUPTING = 450
_KEPT_SOLVERS = 8


def cone_of(part: Constraint) -> Any:
    """Return Clarabel's cone for a constraint."""
    if part.kind == "psd":
        return clarabel.PSDTriangleConeT(triangle_side(part.length))
    kinds = {
        "zero": clarabel.ZeroConeT,
        "nonnegative": clarabel.NonnegativeConeT,
        "second_order": clarabel.SecondOrderConeT,
    }
    return kinds[part.kind](part.length)


@lru_cache(maxsize=64)
def _empty(height: int, width: int) -> sparse.csc_matrix:
    matrix = sparse.csc_matrix((height, width))
    matrix.has_canonical_format = True
    return matrix


def our_settings() -> Any:
    """Return Clarabel's settings for many small programs that differ only in their cost."""
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.max_iter = 60
    settings.max_threads = 1
    settings.direct_solve_method = "qdldl"
    settings.presolve_enable = False  # this and the next would forbid updating the cost
    settings.chordal_decomposition_enable = False
    settings.equilibrate_enable = False  # rotations and metres are of one size already
    settings.iterative_refinement_enable = False
    return settings


class _SetUps(threading.local):
    """The latest few of a thread's solvers, by their matrix and cones.

    Moving a target changes only the constants, so a drag keeps to one. Each solve sets both the
    cost and the constants, so programs may share it.
    """

    def __init__(self) -> None:
        self.solvers: dict[object, Any] = {}


_SET_UPS = _SetUps()


class ClarabelSolver:
    """Solves one program with Clarabel, reusing a set-up of the same matrix if there is one."""

    def __init__(self, program: Program, should_stop: ShouldStop) -> None:
        # Clarabel wants b - A x in the cones: b is our column 0, and A minus the others.
        self._program, self._should_stop = program, should_stop
        rows, columns, values = program.entries
        self._split = split = columns.searchsorted(1)
        self._b = np.zeros(program.height)
        self._b[rows[:split]] = values[:split]
        cones = tuple((part.kind, part.length) for part in program.constraints)
        matrix = (a[split:].tobytes() for a in program.entries)
        self._key = program.width, program.accuracy, cones, *matrix
        self._solver: Any = None

    def _set_up(self, cost: Array) -> Any:
        program, split = self._program, self._split
        rows, columns, values = program.entries
        # Filling in an empty matrix skips scipy's checks, which cost a quarter of a small solve.
        matrix = copy.copy(_empty(program.height, program.width - 1))
        matrix.data, matrix.indices = -values[split:], rows[split:]
        matrix.indptr = columns.searchsorted(np.arange(1, program.width + 1)) - split
        cones, quadratic = list(map(cone_of, program.constraints)), _empty(len(cost), len(cost))
        settings = our_settings()
        if program.accuracy:
            settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = program.accuracy
        return clarabel.DefaultSolver(quadratic, cost, matrix, self._b, cones, settings)

    def _ready(self, cost: Array) -> Any:
        kept = _SET_UPS.solvers
        if (solver := kept.pop(self._key, self._solver)) is None:
            solver = self._set_up(cost)
        else:
            solver.update(q=cost.tolist(), b=self._b.tolist())
        self._solver = kept[self._key] = solver
        if len(kept) > _KEPT_SOLVERS:
            del kept[next(iter(kept))]
        if len(self._b) > _ROWS_WORTH_INTERRUPTING:
            should_stop = self._should_stop
            solver.set_termination_callback(lambda _info: should_stop())
        return solver

    def solve(self, cost: Array) -> Solution:
        started = time.perf_counter()
        try:
            answer = self._ready(cost[1:]).solve()
        except BaseException as error:  # a Rust panic is no Exception, and has no importable class
            if type(error).__name__ != "PanicException":
                raise
            self._solver = None
            _SET_UPS.solvers.clear()
            return Solution(None, np.zeros(len(self._b)), time.perf_counter() - started)
        seconds = time.perf_counter() - started
        x = np.array([1.0, *answer.x])
        usable = not str(answer.status).endswith(_NO_POINT) and np.abs(x).max() < 1e9
        return Solution(x if usable else None, np.array(answer.z), seconds)
