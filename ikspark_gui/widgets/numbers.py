"""A number field that understands units and arithmetic, and says why it refuses any text."""

import math

from PySide6.QtCore import QEvent, QLocale, QObject, QPoint, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QValidator, QWheelEvent
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QDoubleSpinBox, QLineEdit, QToolTip

from ikspark import limits
from ikspark.errors import InputError
from ikspark_gui.look import COLLISION_COLOR, Look
from ikspark_gui.widgets.quantities import Unit, evaluate
from ikspark_gui.widgets.text import tooltip

_FARTHEST = 1000.0  # metres; a length beyond it is a slip of units, and too much to draw
_COMPLAINT_MS = 8000
_KEYS = QKeySequence.StandardKey
_FOR_ANY_TEXT = _KEYS.Copy, _KEYS.Cut, _KEYS.Paste, _KEYS.SelectAll
_FOR_TYPED_TEXT = _KEYS.Undo, _KEYS.Redo  # with nothing typed to take back, they are the scene's
# By the unit shown: how many of it make a metre or a radian, its decimals, and an arrow's step.
_STYLES: dict[str, tuple[float, int | None, float]] = {
    "m": (1.0, 3, 0.01),
    "mm": (1000.0, 1, 10.0),
    "°": (180 / math.pi, 1, 5.0),
    "rad": (1.0, 3, 0.05),
    "": (1.0, None, 0.01),
}


def unit_name(look: Look, unit: Unit) -> str:
    """The unit that the user has chosen to see; empty for a count or a plain number."""
    names = {"length": "mm" if look.millimetres else "m", "angle": "°" if look.degrees else "rad"}
    return names.get(unit, "")


def finish_typing() -> None:
    """Enter whatever is being typed, before a button or a key acts on the scene without it."""
    field = QApplication.focusWidget()
    if isinstance(field, NumberField):
        field.commit()
    elif isinstance(field, QLineEdit) and field.isModified():
        field.editingFinished.emit()


class NumberField(QDoubleSpinBox):
    """A number in the user's unit, which the program reads and sets in metres or radians.

    `low` and `high` bound it.

    Text that cannot be used changes nothing. The field turns red, and `complaint` says why.
    """

    edited = Signal(float)

    def __init__(
        self, look: Look, unit: Unit, low: float = -math.inf, high: float = math.inf
    ) -> None:
        self._digits: int | None = None
        super().__init__()
        self._unit, self._unit_name, self.complaint = unit, unit_name(look, unit), ""
        most = {"count": 2**31, "length": _FARTHEST}.get(unit, limits.METRES)
        self._ends = max(low, -most), min(high, most)
        self._factor, self._digits, step = (
            (1.0, 0, 1.0) if unit == "count" else _STYLES[self._unit_name]
        )
        self.setLocale(QLocale.c())
        self.setDecimals(0 if unit == "count" else 14)
        self.setRange(-1e12, 1e12)  # a value from a file is shown as it is, even beyond the ends
        self.setSingleStep(step)
        self.setKeyboardTracking(False)
        self.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._is_typed = False  # whether the text is the user's, and not yet entered
        self._is_being_edited = False  # since a click or a key, until Enter or leaving the field
        self.lineEdit().textEdited.connect(self._on_typing)
        self.lineEdit().installEventFilter(self)

    def _on_typing(self) -> None:
        self._is_typed = self._is_being_edited = True
        self._complain("")

    def commit(self) -> None:
        """Enter the text that has been typed, or say why it cannot be."""
        if not self._is_typed:
            return
        text = self.lineEdit().text()
        try:
            value = self._checked(evaluate(text, self._unit, self._factor) / self._factor)
        except InputError as error:
            self._complain(f"“{text[:40]}” was not entered. {error}")
        else:
            self._enter(value)

    def _checked(self, value: float) -> float:
        """Return the value, or a bound that it would be shown as. Raise InputError past that."""
        low, high = self._ends
        value = float(f"{value:.15g}")
        if self._unit == "count" and value != round(value):
            raise InputError("It must be a whole number.")
        inside = min(max(value, low), high)
        rounding = 0.5 * 10.0**-self._digits / self._factor if self._digits else 0.0
        if abs(value - inside) > rounding or value <= 0 < low:
            bound = f"{inside * self._factor:.6g} {self._unit_name}".strip().replace(" °", "°")
            raise InputError(f"It must be at {'least' if value < low else 'most'} {bound}.")
        return inside

    def _enter(self, value: float) -> None:
        before = self.value()
        self._revert()
        self.show_value(value)
        if self.value() != before:
            self.edited.emit(value)

    def _revert(self) -> None:
        self._is_typed = False
        self._complain("")
        self.lineEdit().setText(self.textFromValue(self.value()))

    def _complain(self, text: str) -> None:
        if text or self.complaint:
            self.complaint = text
            self.setStyleSheet(
                f"QDoubleSpinBox {{ border: 2px solid {COLLISION_COLOR} }}" if text else ""
            )
            corner = self.mapToGlobal(QPoint(0, self.height() // 2))
            QToolTip.showText(corner, tooltip(text), None, msecShowTime=_COMPLAINT_MS)

    def show_value(self, value: float) -> None:
        """Show a value given in metres or radians, unless the user is typing."""
        if self._is_typed and self.hasFocus():
            return
        if abs(value * self._factor - self.value()) > 1e-13:
            self.setValue(value * self._factor)
            self._revert()

    def brief(self, value: float) -> str:
        """Format a value in the field's unit, to three digits."""
        shown = value * self._factor
        return f"{shown:.0f}" if abs(shown) >= 100 else f"{round(shown, 2):.3g}"

    def textFromValue(self, value: float) -> str:
        if self._digits is None:
            return f"{value:g}"
        if value and abs(value) > 1e-6 and not round(value, self._digits):
            return f"{value:.1g}" if self._unit == "length" else f"{0:.{self._digits}f}"
        return f"{round(value, self._digits) + 0.0:.{self._digits}f}"

    def valueFromText(self, text: str) -> float:
        return self.value()  # `commit` reads the text, so Qt never rounds or clamps it

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        return QValidator.State.Acceptable, text, position

    def stepBy(self, steps: int) -> None:
        self.commit()
        if not self.complaint:
            value = (self.value() + steps * self.singleStep()) / self._factor
            self._enter(min(max(value, self._ends[0]), self._ends[1]))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.commit()
            self.selectAll()
            self._is_being_edited = False
        elif event.key() == Qt.Key.Key_Escape:
            self._revert()
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        """Leave Ctrl and a letter to the window's shortcuts, except the usual keys for editing."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            own = _FOR_ANY_TEXT + _FOR_TYPED_TEXT if self._is_typed else _FOR_ANY_TEXT
            has_ctrl = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            if has_ctrl and Qt.Key.Key_A <= event.key() <= Qt.Key.Key_Z:
                if not any(map(event.matches, own)):
                    return False
        return super().event(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Select the number at the first click, for typing to replace. A second sets the cursor."""
        if event.type() == QEvent.Type.MouseButtonPress and not self._is_being_edited:
            self._is_being_edited = True
            QTimer.singleShot(0, self, self.selectAll)  # after the click has had its usual effect
        return False

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """Enter the typed text. Refused text stays, in red, until it is mended or replaced."""
        self.commit()
        text, self._is_being_edited = self.lineEdit().text(), False
        super().focusOutEvent(event)
        self.lineEdit().setText(text)

    def sizeHint(self) -> QSize:
        return QSize(
            self.fontMetrics().horizontalAdvance("-000.00") + 10, super().sizeHint().height()
        )

    def minimumSizeHint(self) -> QSize:
        return QSize(self.sizeHint().width() - 8, self.sizeHint().height())

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Ignore the wheel without the focus, so that scrolling a panel edits nothing."""
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()
