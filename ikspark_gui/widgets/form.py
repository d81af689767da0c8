"""A column of fields, each tied to a getter and a setter."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QWidget,
)

from ikspark_gui.look import Look
from ikspark_gui.widgets.numbers import NumberField, finish_typing, unit_name
from ikspark_gui.widgets.quantities import Unit
from ikspark_gui.widgets.text import button, plain_label, row, tooltip

Getter = Callable[[], Any]
Setter = Callable[[Any], object]


class _Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # let the panel scroll

    def paintEvent(self, event: QPaintEvent) -> None:
        """Shorten a long text in the middle, since links' names differ at their ends."""
        self.initStyleOption(option := QStyleOptionComboBox())
        control, field = QStyle.ComplexControl.CC_ComboBox, QStyle.SubControl.SC_ComboBoxEditField
        room = self.style().subControlRect(control, option, field, self).width()
        cut = Qt.TextElideMode.ElideMiddle
        option.currentText = self.fontMetrics().elidedText(option.currentText, cut, room)
        with (painter := QStylePainter(self)):
            painter.drawComplexControl(control, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)


class Form(QWidget):
    """Labelled fields, each tied to a getter and a setter.

    `fields` finds a widget by its label, and `refresh` reads every getter again.
    """

    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look, self._refreshers = look, list[Callable[[], object]]()
        self.fields: dict[str, Any] = {}
        self._layout = QFormLayout(self)
        self._layout.setContentsMargins(8, 6, 8, 6)
        self._layout.setSpacing(4)
        self._layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def refresh(self) -> None:
        for refresher in self._refreshers:
            refresher()

    def add(
        self, label: str, widget: QWidget, tip: str = "", refresher: Getter | None = None
    ) -> None:
        """Add a row. With an empty label the widget takes the whole of it."""
        if tip:
            widget.setToolTip(tooltip(tip))
        if label:
            caption = plain_label(label, tip)
            caption.setWordWrap(False)
            self._layout.addRow(caption, widget)
            self.fields.setdefault(label, widget)
        else:
            self._layout.addRow(widget)
        if refresher is not None:
            self._refreshers.append(refresher)
            refresher()

    def heading(self, text: str) -> QLabel:
        label = plain_label(text)
        label.setFont(self._look.font(bold=True))
        self.add("", label)
        return label

    def note(self, get: Getter) -> QLabel:
        """Add text that is read again from `get` at each refresh."""
        label = plain_label()
        label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.add("", label, refresher=lambda: label.setText(get()))
        return label

    def _titled(self, label: str, unit: Unit) -> str:
        return f"{label} ({name})" if (name := unit_name(self._look, unit)) else label

    def number(
        self, label: str, unit: Unit, get: Getter, put: Setter, tip: str = "",
        ends: tuple[float, float] = (-math.inf, math.inf),
    ) -> None:  # fmt: skip
        """Add a number. `get`, `put` and `ends` are in metres or radians, whatever is shown."""
        field = self.fields[label] = NumberField(self._look, unit, *ends)
        field.edited.connect(lambda value: put(round(value) if unit == "count" else value))
        self.add(self._titled(label, unit), field, tip, lambda: field.show_value(get()))

    def vector(
        self,
        label: str,
        unit: Unit,
        get: Getter,
        put: Setter,
        tip: str = "",
        low: float = -math.inf,
    ) -> None:
        """Add three numbers in a row, none less than `low`."""
        fields = self.fields[label] = [NumberField(self._look, unit, low) for _ in range(3)]
        for index, field in enumerate(fields):
            field.edited.connect(lambda value, k=index: put((*get()[:k], value, *get()[k + 1 :])))

        def show() -> None:
            for field, value in zip(fields, get(), strict=True):
                field.show_value(value)

        self.add("", plain_label(self._titled(label, unit), tip))
        self.add("", row(*fields), tip, show)

    def choice(
        self,
        label: str,
        options: Mapping[Any, str] | Sequence[str],
        get: Getter,
        put: Setter,
        tip: str = "",
    ) -> None:
        """Add a drop-down list. `options` are values, or map values to their texts."""
        titles = dict(options) if isinstance(options, Mapping) else {name: name for name in options}
        box, values = _Choice(), list(titles)
        box.addItems(list(titles.values()))
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(5)
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)
        box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        box.activated.connect(lambda index: put(values[index]))
        self.add(
            label,
            box,
            tip,
            lambda: box.setCurrentIndex(values.index(get()) if get() in values else -1),
        )

    def check(self, label: str, get: Getter, put: Setter, tip: str = "") -> None:
        box = self.fields[label] = QCheckBox(label)
        box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        box.clicked.connect(lambda: put(box.isChecked()))
        self.add("", box, tip, lambda: box.setChecked(get()))

    def text(self, label: str, get: Getter, put: Setter) -> None:
        field = QLineEdit()

        def finish() -> None:
            if field.isModified():
                field.setModified(False)
                put(field.text())

        def show() -> None:
            if not field.isModified():
                field.setText(get())

        field.editingFinished.connect(finish)
        self.add(label, field, refresher=show)

    def buttons(self, *choices: tuple[str, Callable[[], object], str]) -> None:
        """Add a row of buttons, each given as its text, its action and a tip."""

        def run(action: Callable[[], object]) -> None:
            finish_typing()  # buttons take no focus, so a click does not end the typing by itself
            action()

        widgets = {text: button(text, partial(run, action), tip) for text, action, tip in choices}
        self.fields |= widgets
        if widgets:
            self.add("", row(*widgets.values()))
