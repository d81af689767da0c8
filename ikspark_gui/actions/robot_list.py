"""The searchable list of the robots that can be opened by name."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QDialogButtonBox,
    QHeaderView,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from ikspark.formats.robots import catalogue
from ikspark.formats.robots.catalogue import GALLERY, MENAGERIE, Entry
from ikspark_gui.actions import gallery
from ikspark_gui.widgets.text import Dialog, plain_label

_SOURCES = {MENAGERIE: "Menagerie", GALLERY: "Gallery"}
_STEPS = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1}


def _source(entry: Entry) -> str:
    return next((v for k, v in _SOURCES.items() if entry.reference.startswith(k)), "Bundled")


def _cost(entry: Entry) -> str:
    """Say where a robot's files come from, and what opening it will fetch."""
    if entry.reference.startswith(MENAGERIE):
        size = catalogue.bytes_to_download(entry.reference)
        fetch = f"Opening it downloads {size / 1e6:.1f} MB." if size else "It is on this computer."
        return f"From MuJoCo Menagerie. {fetch}"
    if entry.reference.startswith(GALLERY):
        state = "is installed" if gallery.is_installed() else "you will be asked to install"
        return f"From the package {catalogue.GALLERY_PACKAGE}, which {state}."
    return "It comes with IKSPARK, in simple shapes of our own."


class RobotList(Dialog):
    """Calls `chosen` with a robot's name, or `from_file` if the user has a robot of their own."""

    def __init__(
        self, parent: QWidget, chosen: Callable[[str], object], from_file: Callable[[], object]
    ) -> None:
        super().__init__(parent, "Open robot")
        self.search = QLineEdit(placeholderText="Search by name, maker, kind or licence")
        self.search.setClearButtonEnabled(True)
        self.rows, self.about = QTreeWidget(), plain_label()
        self.rows.setHeaderLabels(["Robot", "Maker", "Kind", "Licence", "From"])
        self.rows.setRootIsDecorated(False)
        self.rows.setAlternatingRowColors(True)
        self._entries = {
            QTreeWidgetItem(self.rows, [e.title, e.maker, e.kind, e.licence, _source(e)]): e
            for e in catalogue.entries()
        }
        self.rows.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.rows.header().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)  # ours come first
        self.rows.setSortingEnabled(True)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Open | kinds.Cancel)
        own = buttons.addButton("From a file…", QDialogButtonBox.ButtonRole.ResetRole)
        own.setToolTip("A URDF, xacro or MJCF file")
        self._open = buttons.button(kinds.Open)
        self.stack(self.search, self.rows, self.about, buttons)
        self.search.textChanged.connect(self._filter)
        self.rows.currentItemChanged.connect(self._describe)
        self.rows.itemDoubleClicked.connect(self.accept)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        own.clicked.connect(self.reject)
        own.clicked.connect(lambda: from_file())
        self.accepted.connect(lambda: (entry := self._current()) and chosen(entry.reference))
        self._filter("")
        self.resize(min(960, parent.width()), min(560, parent.height()))

    def shown(self) -> list[QTreeWidgetItem]:
        """Return the rows that match the search, from the top."""
        rows = map(self.rows.topLevelItem, range(self.rows.topLevelItemCount()))
        return [row for row in rows if row and not row.isHidden()]

    def _filter(self, query: str) -> None:
        for row, entry in self._entries.items():
            row.setHidden(not entry.matches(query))
        if rows := self.shown():
            self.rows.setCurrentItem(rows[0])
        self._describe()

    def _current(self) -> Entry | None:
        row = self.rows.currentItem()
        return self._entries[row] if row and not row.isHidden() else None

    def _describe(self) -> None:
        entry = self._current()
        self._open.setEnabled(entry is not None)
        nothing = "No robot has those words. To open one of your own, choose From a file."
        self.about.setText(f"{entry.reference}\n{_cost(entry)}" if entry else f"{nothing}\n")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Let the arrow keys move in the list while the search field has the focus."""
        step, rows = _STEPS.get(Qt.Key(event.key())), self.shown()
        if step and rows:
            place = rows.index(self.rows.currentItem() or rows[0]) + step
            self.rows.setCurrentItem(rows[min(max(place, 0), len(rows) - 1)])
        else:
            super().keyPressEvent(event)
