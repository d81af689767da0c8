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

# Our programs have little interior, so solvers often stall just short of their own tolerances.
# CVXPY then discards the point unless it is told to accept it; every answer is checked anyway.
_SETTINGS: dict[str, dict[str, Any]] = {
    "SCS": {"eps_abs": 1e-7, "eps_rel": 1e-7, "max_iters": 20_000},
    "MOSEK": {"accept_unknown": True},
}
if tuple(map(int, cvxpy.__version__.split(".")[:2])) >= (1, 8):  # earlier ones refuse the setting
    _SETTINGS["CLARABEL"] = {"accept_unknown": True}
_WITH_A_POINT = (cvxpy.OPTIMAL, cvxpy.OPTIMAL_INACCURATE, cvxpy.USER_LIMIT)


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


def constraints_on(x: Any, program: Program) -> list[Any]:
    """Write the program's constraints on the CVXPY variable x, which lacks the constant 1."""
    matrix = program.matrix
    return [
        _in_cone(part, matrix[where, 1:] @ x + matrix[where, 0].toarray().ravel())
        for part, where in program.slices()
    ]


def _multipliers(part: Constraint, dual: Any) -> Array:
    if dual is None or (isinstance(dual, list) and dual[0] is None):
        return np.zeros(part.length)
    if part.kind == "psd":
        return pack_symmetric(np.asarray(dual))
    if part.kind == "second_order":
        return np.concatenate([np.ravel(piece) for piece in dual])
    return np.ravel(dual) * (-1 if part.kind == "zero" else 1)


class CvxpySolver:
    """Solves one program through CVXPY, with the cost as a parameter."""

    def __init__(self, program: Program, name: str) -> None:
        self._name = name
        self._parts = program.constraints
        self._x = cvxpy.Variable(program.width - 1)
        self._cost = cvxpy.Parameter(program.width - 1)
        self._constraints = constraints_on(self._x, program)
        self._problem = cvxpy.Problem(cvxpy.Minimize(self._cost @ self._x), self._constraints)

    def solve(self, cost: Array) -> Solution:
        started = time.perf_counter()
        self._cost.value = cost[1:]
        if self._status() in _WITH_A_POINT and self._x.value is not None:
            x = np.append(1.0, self._x.value)
            pairs = zip(self._parts, self._constraints, strict=True)
            duals = np.concatenate([_multipliers(part, c.dual_value) for part, c in pairs])
            if np.abs(x).max() < 1e9 and np.isfinite(duals).all():
                return Solution(x, duals, time.perf_counter() - started)
        height = sum(part.length for part in self._parts)
        return Solution(None, np.zeros(height), time.perf_counter() - started)

    def _status(self) -> str:
        """After a failure CVXPY keeps the values of the solve before, so only this tells."""
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # "may be inaccurate"
                self._problem.solve(solver=self._name, **_SETTINGS.get(self._name, {}))
        except Exception as error:  # each solver raises its own kinds
            if "licen" in str(error).lower():
                raise BackendError(
                    f"{self._name} is installed but has no valid licence; "
                    "use the default back end, clarabel, which needs none."
                ) from None
            is_numerical = isinstance(error, cvxpy.SolverError) and "failed" in str(error)
            if is_numerical or "invalid solution" in str(error) or "must be real" in str(error):
                return str(cvxpy.SOLVER_ERROR)
            raise BackendError(f"{self._name} failed: {error}") from error
        return str(self._problem.status)
