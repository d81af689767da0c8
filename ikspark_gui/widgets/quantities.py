"""Reading what is typed into a number field: numbers with units, and arithmetic on them."""

import math
import re
from dataclasses import dataclass
from typing import Literal

from ikspark.errors import InputError

Unit = Literal["length", "angle", "count", "number"]
_SI_VALUES: dict[Unit, dict[str, float]] = {
    "length": {
        **{"m": 1.0, "dm": 0.1, "cm": 0.01, "mm": 1e-3, "um": 1e-6, "µm": 1e-6, "μm": 1e-6},
        **{"in": 0.0254, "inch": 0.0254, '"': 0.0254, "ft": 0.3048, "'": 0.3048},
    },
    "angle": {
        **dict.fromkeys(("°", "deg", "degree", "degrees"), math.pi / 180),
        **{"rad": 1.0, "radian": 1.0, "radians": 1.0, "mrad": 1e-3, "turn": math.tau},
    },
}
_HINTS = {"length": "Lengths take m, cm, mm, in or ft.", "angle": "Angles take deg or rad."}
_SPELLINGS = {",": ".", "\N{MINUS SIGN}": "-", "×": "*", "÷": "/", "**": "^", "π": "pi"}
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?|[^\W\d_]+|\S")
_LONGEST = 200  # characters, which also bounds the depth of brackets


@dataclass(frozen=True)
class _Value:
    """A number in the field's unit. `power` counts the units that were written with it."""

    number: float
    power: int = 0


class _Reader:
    """A recursive-descent parser, with a method for each level of precedence."""

    def __init__(self, text: str, unit: Unit, factor: float) -> None:
        self._tokens, self._unit, self._factor = _TOKEN.findall(text), unit, factor
        self.has_pi = self.has_unit = False

    def _take(self, *wanted: str) -> str | None:
        return str(self._tokens.pop(0)) if self._tokens and self._tokens[0] in wanted else None

    def _fault(self) -> InputError:
        if not self._tokens:
            return InputError("It ends too early.")
        token, hint = self._tokens[0], _HINTS.get(self._unit, "This field takes no unit.")
        if token.isalpha() or any(token in units for units in _SI_VALUES.values()):
            return InputError(f"'{token}' is not understood. {hint}")
        return InputError(f"'{token}' is out of place.")

    def whole(self) -> _Value:
        value = self._sum()
        if self._tokens:
            raise self._fault()
        if value.power not in (0, 1):
            raise InputError(f"Its units do not come to one {self._unit}.")
        return value

    def _sum(self) -> _Value:
        value = self._product()
        while sign := self._take("+", "-"):
            term = self._product()
            total = value.number + term.number if sign == "+" else value.number - term.number
            value = _Value(total, value.power or term.power)
        return value

    def _product(self) -> _Value:
        value = self._signed()
        while operator := self._take("*", "/"):
            other = self._signed()
            if operator == "*":
                value = _Value(value.number * other.number, value.power + other.power)
            else:
                value = _Value(value.number / other.number, value.power - other.power)
        return value

    def _signed(self) -> _Value:
        if sign := self._take("+", "-"):
            value = self._signed()
            return _Value(-value.number, value.power) if sign == "-" else value
        value = self._atom()
        if self._take("^"):
            exponent = self._signed().number
            value = _Value(math.pow(value.number, exponent), round(value.power * exponent))
        return self._with_unit(value)

    def _with_unit(self, value: _Value) -> _Value:
        units = _SI_VALUES.get(self._unit, {})
        if (name := self._take(*units)) is None:
            return value
        self.has_unit = True
        return _Value(value.number * units[name] * self._factor, value.power + 1)

    def _atom(self) -> _Value:
        if self._take("("):
            value = self._sum()
            if not self._take(")"):
                raise self._fault()
            return value
        number = 1.0
        if has_digits := bool(self._tokens and re.match(r"\.?[0-9]", self._tokens[0])):
            number = float(self._tokens.pop(0))
            # In "3/4in" the unit belongs to the whole fraction.
            if self._is_fraction_with_unit():
                number /= float(self._tokens[1])
                del self._tokens[:2]
        if self._take("pi"):
            self.has_pi = True
            return _Value(number * math.pi)
        if not has_digits:
            raise self._fault()
        return _Value(number)

    def _is_fraction_with_unit(self) -> bool:
        slash, below, unit = [*self._tokens, "", "", ""][:3]
        is_whole = below.isascii() and below.isdigit()
        return slash == "/" and is_whole and unit in _SI_VALUES.get(self._unit, {})


def evaluate(text: str, unit: Unit, factor: float = 1.0) -> float:
    """The value of typed text, such as "750mm", "0,8 + 5cm" or "pi/2".

    Args:
        text: Numbers, units, `pi`, brackets and + - * / ^. A decimal comma is fine.
        unit: What the field holds, and so which units it accepts.
        factor: The field's own units in a metre or a radian. Bare numbers are in those units,
            but an angle written with `pi` and no unit is in radians.

    Returns:
        The value in the field's own units.

    Raises:
        InputError: The text is not such an expression, or has no finite value.
    """
    if not text.strip():
        raise InputError("It is empty.")
    if len(text) > _LONGEST:
        raise InputError("It is too long.")
    text = text.lower()
    for written, meant in _SPELLINGS.items():
        text = text.replace(written, meant)
    text = re.sub(r"(pi\s*/\s*[0-9]+)\s*rad(ians?)?\s*$", r"\1", text)  # not pi / (2 rad)
    reader = _Reader(text, unit, factor)
    try:
        number = reader.whole().number
    except InputError:
        raise
    except ZeroDivisionError:
        raise InputError("It divides by zero.") from None
    except (OverflowError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError("It has no finite value.")
    return number * factor if unit == "angle" and reader.has_pi and not reader.has_unit else number
