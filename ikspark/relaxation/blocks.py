"""Positive semidefinite blocks of fixed trace, and the builder that collects them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ikspark.conic.affine import Affine
from ikspark.conic.program import ConeKind, Constraint
from ikspark.model.transforms import Array

# Every program starts with these columns: the constant 1, the residual t >= |goal residuals|,
# and the slack s by which the other elastic constraints are broken.
ONE, RESIDUAL, SLACK = 0, 1, 2

BlockKind = Literal["quaternion", "rotation", "joint", "slider"]
Entries = dict[tuple[int, int], float]
# Gives the v with X = v v' for a rigid posture, from body poses and joint values.
RigidVector = Callable[[Array, Array], Array]


class Pattern:
    """The symmetric matrices that satisfy some linear equations: X = fixed + sum x_i basis_i.

    Solving the equations here keeps them out of the program. Each x_i is an entry of X, at
    (rows[i], columns[i]), so |x_i| <= trace whenever X is positive semidefinite.
    """

    def __init__(self, size: int, trace: float, equations: Sequence[tuple[Entries, float]]) -> None:
        self.size, self.trace = size, trace
        rows, columns = np.triu_indices(size)
        place = np.zeros((size, size), int)
        place[rows, columns] = place[columns, rows] = np.arange(len(rows))
        system = np.zeros((len(equations), len(rows) + 1))
        for equation, (entries, value) in zip(system, equations, strict=True):
            equation[-1] = value
            for entry, weight in entries.items():
                equation[place[entry]] += weight
        pivots = []
        for index in range(len(system)):  # Gauss-Jordan; all weights are small integers
            pivots.append(np.flatnonzero(system[index, :-1])[-1])
            pivot_row = system[index] / system[index, pivots[-1]]
            system -= np.outer(system[:, pivots[-1]], pivot_row)
            system[index] = pivot_row
        free = np.setdiff1d(np.arange(len(rows)), pivots)
        packed = np.zeros((len(rows), 1 + len(free)))
        packed[free, 1:] = np.eye(len(free))
        packed[pivots] = np.column_stack([system[:, -1], -system[:, free]])
        self.coefficients = packed[place]  # (size, size, 1 + variables)
        self.flat = self.coefficients.reshape(size * size, -1)
        self.rows, self.columns = rows[free], columns[free]


def diagonal(indices: range) -> Entries:
    """Return the entries whose sum is the trace of that part of a block."""
    return {(index, index): 1.0 for index in indices}


@dataclass(frozen=True, eq=False)
class Block:
    """One matrix X to be pushed to rank 1. It is shown as `span @ X @ span.T` if it has a span."""

    kind: BlockKind
    body: int
    pattern: Pattern
    columns: Array  # ONE, then its own variables
    rigid_vector: RigidVector
    span: Array | None


class Builder:
    """Collects the variables, blocks and constraints of a relaxation."""

    def __init__(self) -> None:
        self.bounds = [1.0, np.inf, np.inf]  # the largest |x_i| of any rigid posture
        self.blocks: list[Block] = []
        self.constraints: list[Constraint] = []
        self.aliases: list[tuple[Array, Callable[[Array, Array], Array]]] = []

    def _columns(self, count: int, bound: float) -> Array:
        self.bounds += [bound] * count
        return np.arange(len(self.bounds) - count, len(self.bounds))

    def variables(self, count: int, bound: float, rigid_value: RigidVector) -> Affine:
        """Add plain variables, whose values at a rigid posture `rigid_value` gives."""
        columns = self._columns(count, bound)
        self.aliases.append((columns, rigid_value))
        return Affine(columns, np.eye(count))

    def block(
        self,
        kind: BlockKind,
        body: int,
        pattern: Pattern,
        rigid_vector: RigidVector,
        span: Array | None = None,
    ) -> Affine:
        columns = np.append(ONE, self._columns(len(pattern.rows), pattern.trace))
        self.blocks.append(Block(kind, body, pattern, columns, rigid_vector, span))
        matrix = Affine(columns, pattern.coefficients)
        self.require("psd", matrix, "block")
        return matrix

    def require(self, kind: ConeKind, expression: Affine, label: str) -> None:
        """Add the constraint that an expression lies in a cone of that kind."""
        self.constraints.append(Constraint.of(kind, expression, label))
