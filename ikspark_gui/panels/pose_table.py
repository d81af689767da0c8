"""A study's poses as a sortable table. It holds no rows of its own, so 100,000 cost nothing."""

import math
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QIcon, QPainter
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QTableView

from ikspark.model.transforms import Array
from ikspark.studies.findings import OTHER_CONFIGURATION, SOLVED, STATUSES, UNCHECKED, UNDECIDED
from ikspark_gui.look import Look
from ikspark_gui.state.study_runner import Results
from ikspark_gui.viewport.study_layer import draw_marks
from ikspark_gui.widgets.icons import painted_icon
from ikspark_gui.widgets.numbers import unit_name
from ikspark_gui.widgets.text import tooltip

NAME, VERDICT, CLEARANCE, X, Y, Z = range(6)
Index = QModelIndex | QPersistentModelIndex
_ROLE = Qt.ItemDataRole
_BRIEF = {
    "elbow up": "up",
    "elbow down": "down",
    "wrist flipped": "flipped",
    "wrist not flipped": "not flipped",
}
_NOWHERE = QModelIndex()


def verdict_icon(status: int) -> QIcon:
    """Draw the mark that a pose with this status has in the 3D view."""
    return painted_icon(lambda painter: draw_marks(painter, status, np.array([(16.0, 17.0)]), 10))


class PoseTable(QAbstractTableModel):
    """The model of a study's table. `order` holds the number of the pose in each row."""

    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look, self.icons = look, [verdict_icon(status) for status in range(len(STATUSES))]
        self._results: Results | None = None
        self._columns: tuple[str, ...] = ()
        self._sorting = NAME, Qt.SortOrder.AscendingOrder
        self.order: Array = np.zeros(0, int)

    def follow(self, results: Results | None) -> None:
        """Bring the rows up to date."""
        layout = results.layout if results else None
        columns = layout.columns if layout else ()
        if len(layout or ()) != len(self.order) or columns != self._columns:
            self.beginResetModel()
            self._results, self._columns = results, columns
            self.order = self._sorted()
            self.endResetModel()
        elif len(self.order):
            self._results = results
            self.order = self._sorted()
            last = self.index(len(self.order) - 1, self.columnCount() - 1)
            self.dataChanged.emit(self.index(0, 0), last)
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, CLEARANCE, Z)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = column, order
        self.follow(self._results)

    def _sorted(self) -> Array:
        """Order the poses. By name is the study's own order, and by verdict groups each cause."""
        if self._results is None or (layout := self._results.layout) is None:
            return np.zeros(0, int)
        (column, direction), findings = self._sorting, self._results.findings
        keys: Any = np.arange(len(layout))
        if column == VERDICT and findings:
            ranks = np.array([3, 2, 0, 1])[findings.statuses]  # infeasible first, unchecked last
            keys = ranks * len(findings.causes) + findings.cause_numbers
        elif column == CLEARANCE and findings:
            keys = findings.clearances
        elif X <= column <= Z:
            keys = layout.positions[:, column - X]
        elif Z < column <= Z + len(layout.columns):
            keys = _sortable([pose.notes[column - Z - 1] for pose in layout])
        is_descending = direction == Qt.SortOrder.DescendingOrder
        return np.argsort(-keys if is_descending else keys, kind="stable")

    def rowCount(self, parent: Index = _NOWHERE) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _NOWHERE) -> int:
        return Z + 1 + len(self._columns)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        unit = unit_name(self._look, "length")
        if role == _ROLE.ToolTipRole and section == CLEARANCE:
            return (
                "From the posture found to the nearest obstacle, or with none, between its links."
            )
        titles = "Pose", "Verdict", "Clearance", *(f"{axis} ({unit})" for axis in "xyz")
        return (*titles, *self._columns)[section] if role == _ROLE.DisplayRole else None

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        results, column = self._results, index.column()
        if results is None or results.layout is None or not index.isValid():
            return None
        number, findings = int(self.order[index.row()]), results.findings
        status = int(findings.statuses[number]) if findings else UNCHECKED
        if role == _ROLE.DecorationRole:
            return self.icons[status] if column == NAME else None
        if role == _ROLE.TextAlignmentRole and CLEARANCE <= column <= Z:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role not in (_ROLE.DisplayRole, _ROLE.ToolTipRole):
            return None
        pose = results.layout.pose(number)
        if column == NAME:
            text = pose.name
        elif column == VERDICT:
            text = "" if status == UNCHECKED else STATUSES[status]
            if findings and status > SOLVED and (status != UNDECIDED or role == _ROLE.ToolTipRole):
                text = findings.cause(number)
            elif findings and findings.cause(number) == OTHER_CONFIGURATION:
                text = "only in another configuration"
            elif findings and (labels := findings.labels(number)):
                is_brief = role == _ROLE.DisplayRole and len(labels) > 2
                text = ", ".join(_BRIEF.get(x, x) if is_brief else x for x in labels)
        elif column == CLEARANCE:
            clearance = findings.clearances[number] if findings else math.nan
            text = "" if math.isnan(clearance) else f"{1000 * clearance:.1f} mm"
        elif column <= Z:
            value = pose.position[column - X]
            text = f"{1000 * value:.1f}" if self._look.millimetres else f"{value:.3f}"
        else:
            text = pose.notes[column - Z - 1]
        return tooltip(text) if role == _ROLE.ToolTipRole else text


class WideVerdicts(QStyledItemDelegate):
    """Paints a failed pose's cause across its empty clearance cell too."""

    def __init__(self, table: QTableView) -> None:
        super().__init__(table)
        self._table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        verdict, clearance = (index.sibling(index.row(), k) for k in (VERDICT, CLEARANCE))
        if index.column() not in (VERDICT, CLEARANCE) or clearance.data():
            super().paint(painter, option, index)
            return
        wide = QStyleOptionViewItem(option)
        wide.rect = self._table.visualRect(verdict) | self._table.visualRect(clearance)
        painter.save()
        painter.setClipRect(option.rect)
        super().paint(painter, wide, verdict)
        painter.restore()


def _sortable(texts: list[str]) -> Array:
    """Return sort keys for texts: their values if all are numbers, else alphabetical ranks."""
    try:
        return np.array([float(text.replace(",", ".") or "nan") for text in texts])
    except ValueError:
        ranks = {text: rank for rank, text in enumerate(sorted(set(texts), key=str.casefold))}
        return np.array([ranks[text] for text in texts])
