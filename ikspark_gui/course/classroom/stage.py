"""The pictures of a step: the 3D view, and the panels beside or under it."""

from PySide6.QtWidgets import QBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from ikspark_gui.course.experiments.catalogue import EXPERIMENTS
from ikspark_gui.course.experiments.panel import ExperimentPanel
from ikspark_gui.course.figures.catalogue import FIGURES
from ikspark_gui.course.figures.figure import Figure
from ikspark_gui.course.figures.listing import StepTable
from ikspark_gui.course.lessons.steps import Step
from ikspark_gui.panels.catalogue import PANELS, build_panel
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.text import plain_label

# The 3D view's share of the stage, in per cent
_VIEW_BESIDE_FIGURE, _VIEW_BESIDE_INSTRUMENT = 46, 62
_VIEW_OVER_FIGURE, _VIEW_OVER_INSTRUMENT = 48, 56


def make_panel(session: Session, step: Step, name: str) -> QWidget:
    """Make the picture or instrument that a step calls `name`."""
    if name == "table":
        return StepTable(session, step.table)
    if name == "experiment" and step.experiment:
        return ExperimentPanel(session, EXPERIMENTS[step.experiment])
    return FIGURES[name](session) if name in FIGURES else build_panel(name, session)


class _Side(QWidget):
    def hasHeightForWidth(self) -> bool:
        """Return False, so that a wrapping label cannot claim height from the view above it."""
        return False


class Stage(QWidget):
    """Lays out a step's panels with `workplace`, the 3D view, which is all it shows otherwise."""

    def __init__(self, session: Session, workplace: QWidget) -> None:
        super().__init__()
        self._session, self._workplace = session, workplace
        self.panels: dict[str, QWidget] = {}  # those of the open step
        self._side = _Side()
        self._slots = QVBoxLayout(self._side)
        self._box = QBoxLayout(QBoxLayout.Direction.LeftToRight, self)
        for layout in (self._slots, self._box):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(4)
        for part in (workplace, self._side):  # so that the shares below alone decide their sizes
            part.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            self._box.addWidget(part)
        self._side.hide()

    @property
    def figure(self) -> Figure | None:
        """The step's picture that can be touched, if it has one."""
        return next((panel for panel in self.panels.values() if isinstance(panel, Figure)), None)

    def set_panels(self, step: Step | None) -> None:
        """Replace the panels with fresh ones for this step."""
        while (item := self._slots.takeAt(0)) is not None:
            if old := item.widget():
                old.hide()
                old.deleteLater()
        self.panels = {}
        if step is not None:
            self.panels = {
                name: make_panel(self._session, step, name) for name in step.panels or ()
            }
        for name, panel in self.panels.items():
            self._slots.addWidget(self._titled(name, panel), 3 if isinstance(panel, Figure) else 2)

    def arrange(self, step: Step | None, *, is_asking: bool, is_narrow: bool) -> None:
        """Show what the step needs. A narrow stage puts the panels under the view."""
        shown = list(self.panels.values())
        if is_asking:  # other panels would be empty, or give the answer away
            shown = [panel for panel in shown if isinstance(panel, Figure) and panel.POSES_QUESTION]
        if self._session.look.presenting or is_narrow:
            shown = shown[:1]
        has_figure = any(isinstance(panel, Figure) for panel in shown)
        has_view = step is None or step.view or not shown
        for panel in self.panels.values():
            if slot := panel.parentWidget():
                slot.setVisible(panel in shown)
        self._side.setVisible(bool(shown))
        self._workplace.setVisible(has_view)
        ways = QBoxLayout.Direction
        self._box.setDirection(ways.TopToBottom if is_narrow else ways.LeftToRight)
        view_share = _VIEW_BESIDE_FIGURE if has_figure else _VIEW_BESIDE_INSTRUMENT
        if is_narrow:
            view_share = _VIEW_OVER_FIGURE if has_figure else _VIEW_OVER_INSTRUMENT
        self._box.setStretch(0, view_share)
        self._box.setStretch(1, 100 - view_share)

    def _titled(self, name: str, panel: QWidget) -> QWidget:
        """Wrap a panel, giving an instrument its dock's title. A picture has its own caption."""
        slot = QWidget()
        column = QVBoxLayout(slot)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        if not isinstance(panel, Figure):
            column.addWidget(plain_label(f" {PANELS[name].title}"))
        column.addWidget(panel, 1)
        return slot
