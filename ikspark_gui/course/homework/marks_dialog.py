"""The table of a class's marks, in the window."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QDialogButtonBox, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from ikspark.model.phrases import counted
from ikspark.model.scene import Scene
from ikspark_gui.course.homework.grading import Student
from ikspark_gui.look import STATUS_COLORS, faded
from ikspark_gui.widgets.text import Dialog, plain_label, tooltip

_MARKS = {1: ("✓", "solved"), 0: ("✗", "infeasible"), "": ("–", "undecided")}


class MarksDialog(Dialog):
    """Shows a row for each student, and a column for each of the exercises' `labels`.

    A double click on a mark calls `open_scene` with that attempt. `save` writes the table.
    """

    def __init__(
        self,
        parent: QWidget,
        labels: Sequence[str],
        students: Sequence[Student],
        open_scene: Callable[[Scene], object],
        save: Callable[[], object],
    ) -> None:
        super().__init__(parent, f"The marks of {counted(len(students), 'student')}")
        self._labels, self._students, self._open_scene = labels, students, open_scene
        self.table = table = QTableWidget(len(students), len(labels) + 3)
        table.setHorizontalHeaderLabels(["Student", *labels, "Total", "Remarks"])
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        table.verticalHeader().hide()
        table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        for row, student in enumerate(students):
            self._fill(row, student)
        table.resizeColumnsToContents()
        table.setColumnWidth(0, min(table.columnWidth(0), 220))
        table.horizontalHeader().setSectionResizeMode(
            len(labels) + 2, QHeaderView.ResizeMode.Stretch
        )
        table.cellDoubleClicked.connect(self._open)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        saving = buttons.addButton("Save as CSV…", QDialogButtonBox.ButtonRole.ActionRole)
        saving.clicked.connect(lambda: save())
        key = "✓ passed     ✗ wrong     – not attempted.     Double-click a mark to see the scene."
        self.stack(table, plain_label(key), buttons)
        self.resize(900, 480)

    def _fill(self, row: int, student: Student) -> None:
        items = [QTableWidgetItem(student.name)]
        for label in self._labels:
            sign, status = _MARKS[student.points(label)]
            items.append(item := QTableWidgetItem(sign))
            item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
            if attempt := student.attempts.get(label):
                item.setBackground(faded(QColor(STATUS_COLORS[status]), 0.2))
                item.setToolTip(tooltip(attempt.remark))
        items.append(total := QTableWidgetItem(f"{student.total} of {len(self._labels)}"))
        total.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
        for column, item in enumerate([*items, QTableWidgetItem("\n".join(student.remarks))]):
            self.table.setItem(row, column, item)

    def _open(self, row: int, column: int) -> None:
        label = self._labels[column - 1] if 0 < column <= len(self._labels) else ""
        if attempt := self._students[row].attempts.get(label):
            self._open_scene(attempt.scene)
