"""Arrays that are affine in a program's variables."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ikspark.model.transforms import Array


@dataclass(frozen=True, eq=False)
class Affine:
    """An array whose value is coefficients @ x[columns], where x[0] = 1 carries the constant.

    `coefficients` has the value's shape and one more axis; `columns` is sorted.
    """

    columns: Array
    coefficients: Array

    __array_ufunc__ = None  # so that `array @ affine` reaches __rmatmul__

    @staticmethod
    def constant(value: ArrayLike) -> "Affine":
        return Affine(np.zeros(1, int), np.asarray(value, float)[..., None])

    @staticmethod
    def variable(column: int) -> "Affine":
        return Affine(np.array([column]), np.ones(1))

    @staticmethod
    def stack(parts: "list[Affine]") -> "Affine":
        """Flatten the parts, and put them one after another."""
        columns = np.unique(np.concatenate([part.columns for part in parts]))
        rows = [part._over(columns).reshape(-1, len(columns)) for part in parts]
        return Affine(columns, np.concatenate(rows))

    def _over(self, columns: Array) -> Array:
        wide = np.zeros((*self.coefficients.shape[:-1], len(columns)))
        wide[..., columns.searchsorted(self.columns)] = self.coefficients
        return wide

    def __add__(self, other: "Affine | Array | float") -> "Affine":
        other = other if isinstance(other, Affine) else Affine.constant(other)
        columns = np.union1d(self.columns, other.columns)
        return Affine(columns, self._over(columns) + other._over(columns))

    def __sub__(self, other: "Affine | Array | float") -> "Affine":
        return self + other * -1.0

    def __mul__(self, factor: Array | float) -> "Affine":
        return Affine(self.columns, self.coefficients * np.asarray(factor)[..., None])

    def __matmul__(self, matrix: Array) -> "Affine":
        product = np.moveaxis(self.coefficients, -1, 0) @ matrix
        return Affine(self.columns, np.moveaxis(product, 0, -1))

    def __rmatmul__(self, matrix: Array) -> "Affine":
        return self.contract(matrix, 1)

    def __getitem__(self, index: object) -> "Affine":
        return Affine(self.columns, self.coefficients[index])  # type: ignore[call-overload]

    def contract(self, tensor: Array, axes: int = 2) -> "Affine":
        """Sum the tensor's last `axes` axes against the value's first."""
        return Affine(self.columns, np.tensordot(tensor, self.coefficients, axes))

    def trace(self) -> "Affine":
        return Affine(self.columns, np.trace(self.coefficients))

    def at(self, x: Array) -> Array:
        """Return the value at the point x."""
        return self.coefficients @ x[self.columns]

    @property
    def is_constant(self) -> bool:
        return bool(np.abs(self.coefficients[..., self.columns > 0]).max(initial=0) < 1e-12)
