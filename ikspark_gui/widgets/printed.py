"""Numbers as a picture prints them, so that what is printed adds up."""

import math
from collections.abc import Sequence


def number(value: float, decimals: int = 2) -> str:
    """Format a number with a true minus sign, and never as a negative zero."""
    return f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−")


def pair(point: complex, decimals: int = 2) -> str:
    """A point of the plane as (x, y)."""
    return f"({number(point.real, decimals)}, {number(point.imag, decimals)})"


def rounded_to_total(values: Sequence[float], total: float, decimals: int) -> list[float]:
    """Round each value up or down so that they add up to `total`, itself rounded.

    This is the method of largest remainders. `total` must be the values' sum, to within rounding.
    """
    scale = 10**decimals
    units = [math.floor(value * scale) for value in values]
    by_remainder = sorted(range(len(values)), key=lambda k: units[k] - values[k] * scale)
    for k in by_remainder[: max(round(total * scale) - sum(units), 0)]:
        units[k] += 1
    return [unit / scale for unit in units]
