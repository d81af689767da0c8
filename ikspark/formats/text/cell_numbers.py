"""Numbers as spreadsheets write them: decimal commas, grouped thousands, a unit in the cell."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ikspark import limits
from ikspark.errors import InputError

_MINUS_SIGNS = str.maketrans(dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}", "-"))
_NUMBER_AND_UNIT = re.compile(r"([-+]?[\d.,'’ ]*\d[.,]?(?:[eE][-+]?\d+)?) ?([A-Za-z°]*)", re.ASCII)
_USUAL = re.compile(r"-?\d{1,5}(?:\.\d+)?", re.ASCII)
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")  # 1,250 may be 1250 or 1.25
_PLAIN = re.compile(r"[-+]?\d*([.,])?\d*(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'’ ])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?")
_SMALL_UNIT = 0.005  # metres: thousands of a larger unit are no place for a tool


@dataclass(frozen=True, eq=False)
class Column:
    """A column of numbers.

    Attributes:
        index: Its place in the row, from 0.
        title: Its title in the header.
        units: The units that may be named for it, each with its size in metres or radians.
        scale: The size of the unit that was named, if one was.
    """

    index: int
    title: str
    units: dict[str, float]
    scale: float | None = None


def is_number(cell: str) -> bool:
    """Return whether a cell looks like a number, with or without a unit."""
    return _split(cell) is not None


def _split(cell: str) -> tuple[str, str] | None:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.replace("º", "°")).translate(_MINUS_SIGNS)
    match = _NUMBER_AND_UNIT.fullmatch(cell.removeprefix("'"))
    return (match[1], match[2].lower().replace("°", "deg")) if match else None


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Return the characters that some of these cells can only be using as a decimal mark."""
    marks = set()
    for cell in cells:
        if (parts := _split(cell)) and not _EITHER_WAY.fullmatch(parts[0]):
            if plain := _PLAIN.fullmatch(parts[0]):
                marks.add(plain[1])
            elif grouped := _GROUPED.fullmatch(parts[0]):
                marks.add(grouped[2])
    return marks - {None}


def read_number(cell: str, column: Column, marks: Callable[[], set[str]]) -> tuple[float, bool]:
    """Return a cell's value in metres or radians, and whether its unit was named.

    `marks` gives the table's `decimal_marks`, which settle what 1,250 means.

    Raises:
        InputError: If the cell is empty, no number, or ambiguous.
    """
    if _USUAL.fullmatch(cell) and (column.scale or 1.0) >= _SMALL_UNIT:  # the quick way
        return float(cell) * (column.scale or 1.0), column.scale is not None
    if not cell:
        raise InputError("the cell is empty.")
    if (parts := _split(cell)) is None:
        raise InputError(f"'{cell[:40]}' is not a number.")
    (digits, unit), scale = parts, column.scale
    if unit:
        if unit not in column.units or scale not in (None, column.units[unit]):
            raise InputError(f"'{cell[:40]}' is not a number in this column's unit.")
        scale = column.units[unit]
    value = _value(digits, scale is not None and scale < _SMALL_UNIT, marks) * (scale or 1.0)
    if not math.isfinite(value) or abs(value) > limits.METRES:
        raise InputError(f"'{cell[:40]}' is too large; the limit is {limits.METRES:,.0f}.")
    return value, scale is not None


def _value(digits: str, may_be_thousands: bool, marks: Callable[[], set[str]]) -> float:
    if may_be_thousands and (doubtful := _EITHER_WAY.fullmatch(digits)):
        mark = doubtful[1]
        whole = digits.replace(mark, "")
        if len(marks()) != 1:
            raise InputError(
                f"'{digits}' may be {whole} or a little over {digits.partition(mark)[0]}. Write it "
                f"as {whole}, or with a fourth decimal as {digits}0."
            )
        if mark not in marks():
            return float(whole)
    if _PLAIN.fullmatch(digits):
        return float(digits.replace(",", "."))
    if grouped := _GROUPED.fullmatch(digits):
        return float(digits.replace(grouped[1], "").replace(",", "."))
    raise InputError(f"'{digits[:40]}' is not a number.")
