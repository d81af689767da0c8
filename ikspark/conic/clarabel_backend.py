"""Clarabel, called directly."""

import copy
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


def cone_of(part: Constraint) -> Any:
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


def _settings() -> Any:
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


class ClarabelSolver:
    def __init__(self, program: Program, should_stop: ShouldStop) -> None:
        # Clarabel wants b - A x in the cones: b is our column 0, and A minus the others.
        rows, columns, values = program.entries
        starts = columns.searchsorted(np.arange(1, program.width + 1))
        split = starts[0]
        self._b = np.zeros(program.height)
        self._b[rows[:split]] = values[:split]
        # Filling in an empty matrix skips scipy's checks, which cost a quarter of a small solve.
        self._a = copy.copy(_empty(program.height, program.width - 1))
        self._a.data, self._a.indices, self._a.indptr = (
            -values[split:],
            rows[split:],
            starts - split,
        )
        self._cones = [cone_of(part) for part in program.constraints]
        self._should_stop = should_stop
        self._solver: Any = None

    def _set_up(self, cost: Array) -> Any:
        quadratic = _empty(len(cost), len(cost))
        solver = clarabel.DefaultSolver(quadratic, cost, self._a, self._b, self._cones, _settings())
        if len(self._b) > _ROWS_WORTH_INTERRUPTING:
            should_stop = self._should_stop
            solver.set_termination_callback(lambda _info: should_stop())
        return solver

    def solve(self, cost: Array) -> Solution:
        started = time.perf_counter()
        if self._solver is None:
            self._solver = self._set_up(cost[1:])
        else:
            self._solver.update(q=cost[1:])
        try:
            answer = self._solver.solve()
        except BaseException as error:  # a Rust panic is no Exception, and has no importable class
            if type(error).__name__ != "PanicException":
                raise
            self._solver = None
            return Solution(None, np.zeros(len(self._b)), time.perf_counter() - started)
        seconds = time.perf_counter() - started
        x = np.array([1.0, *answer.x])
        usable = not str(answer.status).endswith(_NO_POINT) and np.abs(x).max() < 1e9
        return Solution(x if usable else None, np.array(answer.z), seconds)
