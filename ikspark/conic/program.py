"""A conic program: affine expressions that must lie in cones, under a linear cost."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, Literal, Protocol

import numpy as np

from ikspark.conic.affine import Affine
from ikspark.model.transforms import Array

if TYPE_CHECKING:  # slow to import, so the first solve does it while the window opens
    from scipy import sparse

ConeKind = Literal["zero", "nonnegative", "second_order", "psd"]


@cache
def triangle(size: int) -> tuple[Array, Array, Array]:
    """Rows, columns and scales that list a symmetric matrix so that dot products are kept."""
    columns, rows = np.tril_indices(size)
    return rows, columns, np.where(rows == columns, 1.0, math.sqrt(2))


def triangle_side(length: int) -> int:
    return math.isqrt(8 * length + 1) // 2


def unpack_symmetric(packed: Array) -> Array:
    size = triangle_side(len(packed))
    rows, columns, scales = triangle(size)
    matrix = np.empty((size, size))
    matrix[rows, columns] = matrix[columns, rows] = packed / scales
    return matrix


def pack_symmetric(matrix: Array) -> Array:
    rows, columns, scales = triangle(len(matrix))
    return matrix[rows, columns] * scales


@dataclass(frozen=True, eq=False)
class Constraint:
    """`length` sparse rows over x (x[0] = 1) that lie in one cone; `label` says what for."""

    kind: ConeKind
    length: int
    rows: Array
    columns: Array
    values: Array
    label: str

    @staticmethod
    def cone(kind: ConeKind, length: int) -> "Constraint":
        nothing = np.zeros(0, int)
        return Constraint(kind, length, nothing, nothing, nothing, "")

    @staticmethod
    def of(kind: ConeKind, expression: Affine, label: str) -> "Constraint":
        if kind == "psd":
            rows, columns, scales = triangle(len(expression.coefficients))
            expression = expression[rows, columns] * scales
        dense = expression.coefficients.reshape(-1, len(expression.columns))
        rows, places = np.nonzero(np.abs(dense) > 1e-13)
        return Constraint(
            kind, len(dense), rows, expression.columns[places], dense[rows, places], label
        )


@dataclass(frozen=True, eq=False)
class Program:
    """`matrix @ x` lies in the product of the constraints' cones; x has `width` entries."""

    width: int
    constraints: Sequence[Constraint]
    dense: Array | None = None  # the whole matrix, where the constraints only name their cones
    accuracy: float | None = None  # the duality gap at which a solver may stop, if not its own

    @cached_property
    def entries(self) -> tuple[Array, Array, Array]:
        """The matrix's rows, columns and values, column by column; no place occurs twice."""
        if self.dense is not None:
            columns, rows = divmod(np.flatnonzero(np.abs(self.dense.T) > 1e-13), self.height)
            return rows, columns, self.dense[rows, columns]
        parts = self.constraints
        starts = np.array([0, *accumulate(part.length for part in parts[:-1])])
        rows = np.concatenate([part.rows for part in parts])
        rows += starts.repeat([len(part.rows) for part in parts])
        columns = np.concatenate([part.columns for part in parts])
        values = np.concatenate([part.values for part in parts])
        order = (columns * self.height + rows).argsort()
        return rows[order], columns[order], values[order]

    @cached_property
    def matrix(self) -> "sparse.csr_matrix":
        rows, columns, values = self.entries
        from scipy import sparse

        return sparse.csr_matrix((values, (rows, columns)), shape=(self.height, self.width))

    @cached_property
    def height(self) -> int:
        return sum(part.length for part in self.constraints)

    def slices(self) -> Iterator[tuple[Constraint, slice]]:
        start = 0
        for part in self.constraints:
            yield part, slice(start, start + part.length)
            start += part.length

    def project(self, vector: Array, *, dual: bool) -> Array:
        """The nearest vector in the cones, or their duals, which differ only for equalities."""
        result = np.array(vector, float)
        for part, where in self.slices():
            if part.kind == "zero":
                result[where] *= dual
            elif part.kind == "nonnegative":
                result[where] = np.maximum(result[where], 0)
            elif part.kind == "second_order":
                result[where] = _project_second_order(result[where])
            else:
                values, vectors = np.linalg.eigh(unpack_symmetric(result[where]))
                result[where] = pack_symmetric(vectors * np.maximum(values, 0) @ vectors.T)
        return result


def _project_second_order(vector: Array) -> Array:
    head, length = vector[0], float(np.linalg.norm(vector[1:]))
    if length <= abs(head):
        return vector * (head > 0)
    return (head + length) / 2 * np.append(1.0, vector[1:] / length)


@dataclass(frozen=True, eq=False)
class Solution:
    """A back end's answer. `x` is None if it found no point. The multipliers are unchecked."""

    x: Array | None
    multipliers: Array
    seconds: float  # inside the solver, its set-up included


class Solver(Protocol):
    """A back end set up for one program, to be solved under one cost after another."""

    def solve(self, cost: Array) -> Solution: ...


ShouldStop = Callable[[], bool]
