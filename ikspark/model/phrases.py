"""Numbers and lists as a sentence has them."""

import math


def short_number(value: float) -> str:
    """Write a small number with one digit: 2e-9, and not 2e-09."""
    mantissa, _, exponent = f"{value:.0e}".partition("e")
    return f"{mantissa}e{int(exponent)}" if value else "0"


def length(metres: float, *, at_least: bool = False) -> str:
    """Write a length with two digits in a fitting unit. With `at_least` it is rounded down."""
    if metres < 1e-5:
        return f"{short_number(metres)} m"
    unit, scale = ("m", 1) if metres >= 1 else ("cm", 100) if metres >= 0.01 else ("mm", 1000)
    place = 10.0 ** (math.floor(math.log10(metres * scale)) - 1)
    digits = metres * scale / place
    return f"{(math.floor(digits) if at_least else round(digits)) * place:g} {unit}"


def counted(count: int, noun: str) -> str:
    """Write a count with its noun: "1 case", or "3 cases"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(names: list[str]) -> str:
    """Join names as "a, b and c". More than four are cut to three and a count."""
    shown = names if len(names) <= 4 else [*names[:3], f"{len(names) - 3} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def quoted(names: tuple[str, ...]) -> str:
    """Join names as `listed` does, with each in quotes."""
    return listed([f"'{name}'" for name in names])


def letters(index: int) -> str:
    """Return A, B, ... Z, AA for 0, 1 and so on, as a spreadsheet names its columns."""
    before, last = divmod(index, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)
