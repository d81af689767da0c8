"""The study on show: its summary, its poses, and the search for a base."""

from functools import partial

import numpy as np
from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QMenu,
    QProgressBar,
    QStackedWidget,
    QTableView,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ikspark.editing.edits import Selection
from ikspark.studies.findings import UNDECIDED
from ikspark_gui.actions.commands import Commands
from ikspark_gui.panels.base_search import BaseSearchPanel
from ikspark_gui.panels.pose_table import CLEARANCE, NAME, VERDICT, PoseTable, WideVerdicts
from ikspark_gui.state.session import Session
from ikspark_gui.state.study_edits import remove_study
from ikspark_gui.widgets.live import LivePanel
from ikspark_gui.widgets.text import button, plain_label, row

# The texts of commands in the Study menu, which this panel's buttons run.
STARTERS = {
    "Draw a tray": "A grid of poses on a table, with the tool pointing down",
    "Fill a volume": "Poses all through a box",
    "Cover an obstacle": "Poses on an obstacle's surface, with the tool along the normal",
    "Open a table of poses…": "A CSV file with columns such as name, x, y, z, qx, qy, qz, qw",
}
SLICES = {"Level slice": 2, "Slice across x": 0, "Slice across y": 1}
REPORT, CSV = "Save the report…", "Export the verdicts…"
RETRY = "Give the undecided poses more time"
_INTRODUCTION = (
    "A study gives each of many poses a verdict, sums up why some fail, and finds where the base "
    "should stand."
)


def _column(*widgets: QWidget, stretched: QWidget | None = None) -> QWidget:
    page = QWidget()
    layout = QVBoxLayout(page)
    layout.setContentsMargins(6, 6, 6, 6)
    layout.setSpacing(5)
    for widget in widgets:
        layout.addWidget(widget, 1 if widget is stretched else 0)
    if stretched is None:
        layout.addStretch()
    return page


class StudyPanel(LivePanel):
    """Shows a study's summary and table. `buttons` finds each button by its first text."""

    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__(
            session, session.studies.changed, session.document.changed, session.look.changed
        )
        self._runner, self._commands = session.studies, commands
        self._is_following = False  # the selection is being set, not chosen
        self._wants_a_base = False
        self.buttons = {
            text: button(text, partial(self._run, text), STARTERS.get(text, ""))
            for text in (*STARTERS, *SLICES, REPORT, CSV)
        }
        self._pages = QStackedWidget()
        self.chooser = QComboBox(placeholderText="Choose a study")
        self.chooser.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.chooser.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.chooser.activated.connect(self._choose)
        self._pages.addWidget(self._first_page())
        self._pages.addWidget(self._results_page())
        self._top = self._top_row()
        self._runner.laid.connect(lambda: self.tabs.setCurrentWidget(self.table))
        self.column.addWidget(self._top)
        self.column.addWidget(self._pages)

    def _top_row(self) -> QWidget:
        self.buttons["New"] = new = button("New", lambda: None, "Add another study")
        new.setMinimumWidth(new.minimumWidth() + 12)  # for its arrow
        new.setMenu(menu := QMenu(new))
        for text in (*STARTERS, *SLICES):
            menu.addAction(text, partial(self._run, text))
        self.buttons["Hide"] = button(
            "Hide", self._hide, "Keep it in the scene, but stop showing it"
        )
        self.buttons["Delete"] = button("Delete", self._delete, "Take it out of the scene")
        others = [self.buttons[text] for text in ("New", "Hide", "Delete")]
        for each in others:
            each.setMaximumWidth(each.minimumWidth() + 8)
        top = row(self.chooser, *others)
        top.setContentsMargins(6, 6, 6, 0)
        return top

    def _first_page(self) -> QWidget:
        return _column(
            plain_label(_INTRODUCTION),
            *(self.buttons[text] for text in STARTERS),
            plain_label("A slice maps where the target can go, in a plane through it."),
            *(self.buttons[text] for text in SLICES),
        )

    def _results_page(self) -> QWidget:
        self.headline, self.summary = plain_label(), plain_label()
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._progress = QProgressBar(maximum=1000, textVisible=False)
        self.buttons["Stop"] = button("Continue", self._stop_or_resume)
        self._progress_row = row(self._progress, self.buttons["Stop"])
        self.buttons[RETRY] = button(RETRY, self._runner.retry)
        self.model, self.table = PoseTable(self.look), QTableView()
        self.table.setModel(self.model)
        self.table.setItemDelegate(WideVerdicts(self.table))
        self.table.setSortingEnabled(True)
        self.table.sortByColumn(NAME, Qt.SortOrder.AscendingOrder)
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.table.setShowGrid(False)
        self.table.setWordWrap(False)
        self.table.verticalHeader().hide()
        self.table.horizontalHeader().setHighlightSections(False)
        self.table.horizontalHeader().sortIndicatorChanged.connect(self.invalidate)
        self.table.selectionModel().currentRowChanged.connect(self._go_to)
        self.base = BaseSearchPanel(self.session)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.table, "Poses")
        self.tabs.addTab(self.base, "Where should the base stand?")
        files = row(self.buttons[REPORT], self.buttons[CSV])
        widgets = (
            self.headline,
            self.summary,
            self._progress_row,
            self.buttons[RETRY],
            self.tabs,
            files,
        )
        return _column(*widgets, stretched=self.tabs)

    def _run(self, command: str) -> None:
        self._commands.update()
        self._commands[command].trigger()

    def _choose(self, index: int) -> None:
        self.session.document.select(Selection("study", index))
        self._runner.show(index)

    def _hide(self) -> None:
        if self.session.document.selection.kind == "study":
            self.session.document.select()
        self._runner.show(None)

    def _delete(self) -> None:
        if self._runner.index is not None:
            remove_study(self.session.document, self._runner.index)

    def _stop_or_resume(self) -> None:
        if self._runner.is_running:
            self._runner.stop()
        else:
            self._runner.resume()

    def _go_to(self, current: QModelIndex) -> None:
        if current.isValid() and not self._is_following:
            self._runner.go_to(int(self.model.order[current.row()]))

    def search_for_a_base(self) -> None:
        """Start the search for a base, as soon as the study's poses are known."""
        self.tabs.setCurrentWidget(self.base)
        self._wants_a_base = True
        self.invalidate()

    def restyle(self) -> None:
        self.headline.setFont(self.look.font(1.1, bold=True))
        scale = self.look.scale
        self.table.verticalHeader().setDefaultSectionSize(round(22 * scale))
        self.table.horizontalHeader().setDefaultSectionSize(round(72 * scale))
        for column, pixels in ((NAME, 58), (VERDICT, 166), (CLEARANCE, 76)):
            self.table.setColumnWidth(column, round(pixels * scale))

    def refresh(self) -> None:
        runner, studies = self._runner, self.session.scene.studies
        names = [study.name or f"Study {number}" for number, study in enumerate(studies, 1)]
        if names != [self.chooser.itemText(k) for k in range(self.chooser.count())]:
            self.chooser.clear()
            self.chooser.addItems(names)
        self.chooser.setCurrentIndex(-1 if runner.index is None else runner.index)
        self._top.setVisible(bool(studies))
        for text in ("Hide", "Delete"):
            self.buttons[text].setEnabled(runner.results is not None)
        self._pages.setCurrentIndex(0 if runner.results is None else 1)
        self._show_progress()
        self._show_rows()
        if self._wants_a_base and (runner.results is None or runner.results.findings):
            self._wants_a_base = False
            self.base.search()

    def _show_progress(self) -> None:
        runner, results = self._runner, self._runner.results
        if results is None:
            return
        findings = results.findings
        done = float(np.mean(findings.statuses > 0)) if findings else 0.0
        waiting = "Starting…" if runner.is_running else "Stopped"
        self.headline.setText(findings.headline() if findings and done else waiting)
        self.summary.setText(findings.summary() if findings else "")
        if results.fault:
            self.headline.setText("The study cannot run")
            self.summary.setText(results.fault)
        self.summary.setVisible(bool(self.summary.text()))
        for text in (REPORT, CSV):
            self.buttons[text].setEnabled(done > 0)
        if runner.doing == "floor" and runner.floor is not None:
            done = runner.floor.map.progress if runner.floor.map else 0.0
        self._progress.setValue(round(1000 * done))
        self.buttons["Stop"].setText("Stop" if runner.is_running else "Continue")
        self._progress_row.setVisible(runner.is_running or not results.is_complete)
        has_undecided = findings is not None and findings.counts()[UNDECIDED] > 0
        self.buttons[RETRY].setVisible(has_undecided and self._progress_row.isHidden())

    def _show_rows(self) -> None:
        self._is_following = True
        self.model.follow(self._runner.results)
        selection, chosen = self.table.selectionModel(), self._runner.chosen
        if chosen is None or not len(rows := np.flatnonzero(self.model.order == chosen)):
            selection.clear()
        elif rows[0] != selection.currentIndex().row():
            flags = QItemSelectionModel.SelectionFlag
            selection.setCurrentIndex(
                self.model.index(int(rows[0]), NAME), flags.ClearAndSelect | flags.Rows
            )
        self._is_following = False
