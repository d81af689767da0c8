"""A number field that takes a decimal comma, and shows lengths and angles in the chosen units."""

import math
from typing import Literal

from PySide6.QtCore import QLocale, QSize, Qt, Signal
from PySide6.QtGui import QValidator, QWheelEvent
from PySide6.QtWidgets import QAbstractSpinBox, QDoubleSpinBox

from ikspark import limits
from ikspark_gui.look import Look

Unit = Literal["length", "angle", "count", "number"]


def unit_name(look: Look, unit: Unit) -> str:
    names = {"length": "mm" if look.millimetres else "m", "angle": "°" if look.degrees else "rad"}
    return names.get(unit, "")


def _parsed(text: str) -> float | None:
    try:
        value = float(text.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


class NumberField(QDoubleSpinBox):
    """Speaks metres and radians to the program, whatever it shows."""

    edited = Signal(float)

    def __init__(
        self, look: Look, unit: Unit, low: float = -math.inf, high: float = math.inf
    ) -> None:
        self._digits: int | None = None
        super().__init__()
        self._ends = (
            max(low, -limits.METRES),
            min(high, limits.METRES if unit != "count" else 2**31),
        )
        self._factor, self._digits, step = {
            "m": (1.0, 3, 0.01),
            "mm": (1000.0, 1, 10.0),
            "°": (180 / math.pi, 1, 5.0),
            "rad": (1.0, 3, 0.05),
            "": (1.0, 0, 1.0) if unit == "count" else (1.0, None, 0.01),
        }[unit_name(look, unit)]
        self.setLocale(QLocale.c())
        self.setDecimals(0 if unit == "count" else 14)
        self.setRange(*(end * self._factor for end in self._ends))
        self.setSingleStep(step)
        self.setKeyboardTracking(False)
        self.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCorrectionMode(QAbstractSpinBox.CorrectionMode.CorrectToNearestValue)
        self.valueChanged.connect(self._emit)

    def _emit(self, shown: float) -> None:
        self.edited.emit(min(max(shown / self._factor, self._ends[0]), self._ends[1]))

    def show_value(self, value: float) -> None:
        if abs(value * self._factor - self.value()) < 1e-13:
            return
        self.blockSignals(True)
        self.setValue(value * self._factor)
        self.blockSignals(False)

    def brief(self, value: float) -> str:
        """A value in the field's units, to three digits."""
        shown = value * self._factor
        return f"{shown:.0f}" if abs(shown) >= 100 else f"{round(shown, 2):.3g}"

    def textFromValue(self, value: float) -> str:
        if self._digits is None:
            return f"{value:g}"
        return f"{round(value, self._digits) + 0.0:.{self._digits}f}"

    def valueFromText(self, text: str) -> float:
        # Merely leaving the field must not round its value to what it displays.
        value = None if text == self.textFromValue(self.value()) else _parsed(text)
        return self.value() if value is None else min(max(value, self.minimum()), self.maximum())

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        state = QValidator.State
        if _parsed(text) is not None:
            return state.Acceptable, text, position
        partial = _parsed(f"{text}0") is not None
        return state.Intermediate if partial else state.Invalid, text, position

    def sizeHint(self) -> QSize:
        return QSize(
            self.fontMetrics().horizontalAdvance("-000.00") + 10, super().sizeHint().height()
        )

    def minimumSizeHint(self) -> QSize:
        return QSize(self.sizeHint().width() - 8, self.sizeHint().height())

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling a panel must not edit whatever passes under the cursor."""
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()
