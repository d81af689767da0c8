"""The docked panels: where each goes, and which are shown for work, a lesson or a presentation."""

from collections.abc import Callable

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabBar, QTabWidget, QToolBar, QWidget

from ikspark_gui.panels.compare import ComparePanel
from ikspark_gui.panels.joints import Joints
from ikspark_gui.panels.kept_postures import KeptPostures
from ikspark_gui.panels.posture_list import PostureList
from ikspark_gui.panels.problem import ProblemPanel
from ikspark_gui.panels.proof import ProofPanel
from ikspark_gui.panels.properties import Properties
from ikspark_gui.panels.solver_settings import SolverSettings
from ikspark_gui.plots.cost import CostPlot
from ikspark_gui.plots.delta import DeltaMap
from ikspark_gui.plots.discs import Discs
from ikspark_gui.plots.eigenvalues import LargestPlot, SpectrumPlot
from ikspark_gui.plots.inspector import LinkInspector
from ikspark_gui.state.session import Session

TITLES = {
    "scene": "Scene",
    "postures": "Postures",
    "kept": "Kept",
    "properties": "Properties",
    "joints": "Joints",
    "solver": "Solver",
    "largest": "Largest eigenvalue",
    "spectrum": "All eigenvalues",
    "cost": "Cost and rank gap",
    "delta": "Assignment δ",
    "inspector": "Link inspector",
    "problem": "Problem",
    "proof": "Proof",
    "compare": "Compare",
    "reach": "Study",  # by the name that saved layouts and lessons know
    "discs": "Unit discs",
}
MAKERS: dict[str, Callable[[Session], QWidget]] = {
    "postures": PostureList,
    "kept": KeptPostures,
    "properties": Properties,
    "joints": Joints,
    "solver": SolverSettings,
    "largest": LargestPlot,
    "spectrum": SpectrumPlot,
    "cost": CostPlot,
    "delta": DeltaMap,
    "inspector": LinkInspector,
    "problem": ProblemPanel,
    "proof": ProofPanel,
    "compare": ComparePanel,
    "discs": Discs,
}
_EDITORS = (("scene", "postures", "kept"), ("properties", "joints", "solver"))
_READOUTS = (
    ("largest",),
    ("spectrum", "cost"),
    ("delta", "inspector", "problem", "proof", "compare", "reach", "discs"),
)
INSTRUMENTS = tuple(name for group in _READOUTS for name in group)
_LEFT, _RIGHT = Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea
_ACROSS = Qt.Orientation.Horizontal
_SHOWN_AT_FIRST = (*_EDITORS[0], *_EDITORS[1], "largest", "spectrum")
_WIDTHS = {_LEFT: 255, _RIGHT: 325}  # pixels
_ROOMY = QSize(1000, 650)  # in a smaller window the panels are squeezed
_USUAL_HEIGHT = 290  # pixels; a column's slots share its height in these proportions
_HEIGHTS = {
    **dict.fromkeys(_EDITORS[0], 260),
    **dict.fromkeys(_EDITORS[1], 410),
    **{"largest": 190, "spectrum": 190, "cost": 210, "proof": 300},
}
_HEIGHTS_FOR_POSTURES = dict.fromkeys(_EDITORS[0], 410) | dict.fromkeys(_EDITORS[1], 260)
_LAYOUT_VERSION = 1


class Docks:
    """`made` holds the panels that need more than the session; others are made on first show."""

    def __init__(self, window: QMainWindow, session: Session, made: dict[str, QWidget]) -> None:
        self._window, self._session, self._panels = window, session, dict(made)
        self._docks: dict[str, QDockWidget] = {}
        self._working: QByteArray | None = None  # the user's own layout, while another is in use
        self._in_lesson = self._proof_came_unasked = False
        self._confined: bool | None = None
        self._set_aside: list[QDockWidget] = []  # while the study needs their room
        self._are_postures_in_sight = False  # their list needs more height than the tree
        window.setTabPosition(_LEFT | _RIGHT, QTabWidget.TabPosition.North)
        options = QMainWindow.DockOption
        window.setDockOptions(options.AllowTabbedDocks | options.GroupedDragging)
        for name, title in TITLES.items():
            dock = self._docks[name] = QDockWidget(title, window)
            dock.setObjectName(name)
            dock.visibilityChanged.connect(
                lambda shown, name=name: self._on_visibility(name, shown)
            )
        self._docks["reach"].toggleViewAction().toggled.connect(
            lambda: QTimer.singleShot(0, window, self._make_room_for_the_study)
        )
        self.reset()
        saved = session.settings.value("layout")
        if isinstance(saved, QByteArray):
            window.restoreState(saved, _LAYOUT_VERSION)
        session.display.panel_wanted.connect(self.show)
        session.proof.arrived.connect(self._on_proof)
        session.document.opened.connect(self._on_open)
        session.document.changed.connect(self._follow_obstacles)
        session.look.changed.connect(self._on_look)
        self._confined = None
        self._follow_obstacles()

    def __getitem__(self, name: str) -> QDockWidget:
        return self._docks[name]

    def panel(self, name: str) -> QWidget:
        """The panel of that name, made now if it has never been shown."""
        if name not in self._panels:
            self._panels[name] = MAKERS[name](self._session)
        if self._docks[name].widget() is None:
            self._docks[name].setWidget(self._panels[name])
        return self._panels[name]

    def show(self, name: str) -> None:
        """Bring a panel to the front."""
        dock = self._docks[name]
        appearing = dock.isHidden()
        dock.show()
        dock.raise_()
        self.panel(name)
        if appearing:
            QTimer.singleShot(0, self._window, self._share_height)

    def reset(self) -> None:
        """Put every panel back where it began."""
        self._lay_out()
        self._confined = None
        self._follow_obstacles()

    def use_for_lesson(self, in_lesson: bool) -> None:
        """A lesson brings its own panels, so the docks stay hidden until it is over."""
        if in_lesson != self._in_lesson:
            self._in_lesson = in_lesson
            self._arrange_for_mode()

    def shut_down(self) -> None:
        """Remember the layout, and take no notice of the panels vanishing."""
        for dock in self._docks.values():
            dock.blockSignals(True)
        self._bring_back_the_plots()
        self._session.settings.setValue(
            "layout", self._working or self._window.saveState(_LAYOUT_VERSION)
        )

    def _arrange_for_mode(self) -> None:
        presenting = self._session.look.presenting
        self._bring_back_the_plots()
        if self._working is None:
            self._working = self._window.saveState(_LAYOUT_VERSION)
        if self._in_lesson:
            for dock in self._docks.values():
                dock.hide()
            return
        self._window.restoreState(self._working, _LAYOUT_VERSION)
        for bar in self._window.findChildren(QToolBar):  # they are part of that state
            bar.setVisible(not presenting)
        self._confined = None
        self._follow_obstacles()
        if presenting:
            for name in (*_EDITORS[0], *_EDITORS[1]):
                self._docks[name].hide()
            self._window.resizeDocks(
                [self._docks["largest"]], [self._window.width() // 3], Qt.Orientation.Horizontal
            )
        else:
            self._working = None
            self._make_room_for_the_study()

    def _lay_out(self) -> None:
        """Each group is one slot of a column, with a tab for each of its panels."""
        window, docks = self._window, self._docks
        for dock in docks.values():
            window.removeDockWidget(dock)
            dock.setFloating(False)
        for area, groups in ((_LEFT, _EDITORS), (_RIGHT, _READOUTS)):
            for first, *others in groups:
                window.addDockWidget(area, docks[first])
                for name in others:
                    window.addDockWidget(area, docks[name])
                    window.tabifyDockWidget(docks[first], docks[name])
        for name, dock in docks.items():
            dock.setVisible(name in _SHOWN_AT_FIRST)
        for group in (*_EDITORS, *_READOUTS):
            docks[group[0]].raise_()
        window.resizeDocks([docks["scene"], docks["largest"]], [*_WIDTHS.values()], _ACROSS)
        self._share_height()

    def _share_height(self) -> None:
        shown = {name: dock for name, dock in self._docks.items() if not dock.isHidden()}
        heights = _HEIGHTS | (_HEIGHTS_FOR_POSTURES if self._are_postures_in_sight else {})
        sizes = [heights.get(name, _USUAL_HEIGHT) for name in shown]
        self._window.resizeDocks(list(shown.values()), sizes, Qt.Orientation.Vertical)

    def follow_resize(self, before: QSize, now: QSize) -> None:
        """Give the panels back the room that a small window took from them. Qt never does."""
        has_grown = now.width() > before.width() or now.height() > before.height()
        was_small = before.width() < _ROOMY.width() or before.height() < _ROOMY.height()
        if before.isValid() and has_grown and was_small and self._working is None:
            QTimer.singleShot(0, self._window, self._regain_room)

    def _regain_room(self) -> None:
        shown = [dock for dock in self._docks.values() if dock.isVisible()]
        areas = map(self._window.dockWidgetArea, shown)
        widths = [max(d.width(), _WIDTHS.get(a, 0)) for d, a in zip(shown, areas, strict=True)]
        self._window.resizeDocks(shown, widths, _ACROSS)
        self._share_height()

    def _on_visibility(self, name: str, shown: bool) -> None:
        if shown:
            self.panel(name)
        QTimer.singleShot(0, self._window, self._retitle)
        if name == "postures" and shown != self._are_postures_in_sight:
            self._are_postures_in_sight = shown
            QTimer.singleShot(0, self._window, self._share_height)

    def _retitle(self) -> None:
        """A panel that has a tab needs no title bar as well, and its tab stays readable."""
        for tabs in self._window.findChildren(QTabBar):
            tabs.setElideMode(Qt.TextElideMode.ElideNone)
            tabs.setUsesScrollButtons(True)
        for dock in self._docks.values():
            tabbed = any(not other.isHidden() for other in self._window.tabifiedDockWidgets(dock))
            if tabbed != (dock.titleBarWidget() is not None):
                old = dock.titleBarWidget()
                dock.setTitleBarWidget(QWidget(dock) if tabbed else None)  # type: ignore[arg-type]
                if old is not None:
                    old.deleteLater()

    def _on_look(self, name: str) -> None:
        if name == "presenting":
            self._arrange_for_mode()

    def _on_proof(self) -> None:
        if not self._in_lesson:
            self._proof_came_unasked |= self._docks["proof"].isHidden()
            self.show("proof")
            if self._session.studies.study is not None and not self._docks["reach"].isHidden():
                self._docks["reach"].raise_()

    def _make_room_for_the_study(self) -> None:
        """Its table needs the whole column, so the plots stand aside while it is open."""
        is_at_work = self._working is None and not self._docks["reach"].isFloating()
        if is_at_work and not self._docks["reach"].isHidden():
            plots = [self._docks[name] for group in _READOUTS[:-1] for name in group]
            for dock in [dock for dock in plots if not dock.isHidden() and not self._set_aside]:
                self._set_aside.append(dock)
                dock.hide()
        else:
            self._bring_back_the_plots()

    def _bring_back_the_plots(self) -> None:
        if self._set_aside:
            while self._set_aside:
                self._set_aside.pop().show()
            self._share_height()

    def _on_open(self) -> None:
        if self._proof_came_unasked and self._working is None:
            self._proof_came_unasked = False
            self._docks["proof"].hide()
        if self._set_aside:
            self._docks["reach"].hide()
        self._confined = None

    def _follow_obstacles(self) -> None:
        """The heat map of delta comes with the first obstacle and goes with the last."""
        scene = self._session.scene
        confined = bool(scene.obstacles or scene.regions)
        if confined != self._confined and not self._in_lesson:
            self._confined = confined
            self.show("delta") if confined else self._docks["delta"].hide()
