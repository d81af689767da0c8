"""Any solver that CVXPY can drive, such as MOSEK or SCS."""

import time
import warnings
from typing import Any

import cvxpy
import numpy as np

from ikspark.conic.program import (
    Constraint,
    Program,
    Solution,
    pack_symmetric,
    triangle,
    triangle_side,
)
from ikspark.errors import BackendError
from ikspark.model.transforms import Array

_ACCURACY: dict[str, dict[str, Any]] = {
    "SCS": {"eps_abs": 1e-7, "eps_rel": 1e-7, "max_iters": 20_000}
}


def _in_cone(part: Constraint, rows: Any) -> Any:
    if part.kind == "zero":
        return rows == 0
    if part.kind == "nonnegative":
        return rows >= 0
    if part.kind == "second_order":
        return cvxpy.SOC(rows[0], rows[1:])
    size = triangle_side(part.length)
    first, second, scales = triangle(size)
    unpack = np.zeros((size, size, part.length))
    places = np.arange(part.length)
    unpack[first, second, places] = unpack[second, first, places] = 1 / scales
    return cvxpy.reshape(unpack.reshape(size * size, -1) @ rows, (size, size), order="C") >> 0


def _multipliers(part: Constraint, dual: Any) -> Array:
    if dual is None or (isinstance(dual, list) and dual[0] is None):
        return np.zeros(part.length)
    if part.kind == "psd":
        return pack_symmetric(np.asarray(dual))
    if part.kind == "second_order":
        return np.concatenate([np.ravel(piece) for piece in dual])
    return np.ravel(dual) * (-1 if part.kind == "zero" else 1)


class CvxpySolver:
    def __init__(self, program: Program, name: str) -> None:
        self._name = name
        self._parts = program.constraints
        self._x = cvxpy.Variable(program.width - 1)
        self._cost = cvxpy.Parameter(program.width - 1)
        matrix = program.matrix
        self._constraints = [
            _in_cone(part, matrix[where, 1:] @ self._x + matrix[where, 0].toarray().ravel())
            for part, where in program.slices()
        ]
        self._problem = cvxpy.Problem(cvxpy.Minimize(self._cost @ self._x), self._constraints)

    def solve(self, cost: Array) -> Solution:
        started = time.perf_counter()
        self._cost.value = cost[1:]
        self._x.value = None
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # "may be inaccurate": every answer is checked
                self._problem.solve(solver=self._name, **_ACCURACY.get(self._name, {}))
        except Exception as error:  # each solver raises its own kinds
            if "licen" in str(error).lower():
                raise BackendError(
                    f"{self._name} is installed but has no valid licence; "
                    "use the default back end, clarabel, which needs none."
                ) from None
            if not isinstance(error, cvxpy.SolverError):
                raise BackendError(f"{self._name} failed: {error}") from error
        duals = [
            _multipliers(part, constraint.dual_value)
            for part, constraint in zip(self._parts, self._constraints, strict=True)
        ]
        x = None if self._x.value is None else np.append(1.0, self._x.value)
        return Solution(x, np.concatenate(duals), time.perf_counter() - started)
