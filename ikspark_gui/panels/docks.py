"""The docked panels: where each goes, and which are shown for work, a lesson or a presentation."""

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QDockWidget,
    QMainWindow,
    QTabBar,
    QTabWidget,
    QToolBar,
    QWidget,
)

from ikspark_gui.panels.catalogue import EDITORS, PANELS, Slot, build_panel, panels_in
from ikspark_gui.state.session import Session

_LEFT, _RIGHT = Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea
_ACROSS = Qt.Orientation.Horizontal
_WIDTHS = {_LEFT: 255, _RIGHT: 325}  # pixels
_ROOMY = QSize(1000, 650)  # in a smaller window the panels are squeezed
_HEIGHTS_FOR_POSTURES = {Slot.TOP_LEFT: 410, Slot.BOTTOM_LEFT: 260}  # pixels
_METHOD_PLOTS = ("largest", "spectrum")  # they come and go with the live method, as δ does
_LAYOUT_VERSION = 1


class Docks:
    """Arranges the panels. `made` holds those that need more than the session to be built."""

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
        for name, panel in PANELS.items():
            dock = self._docks[name] = QDockWidget(panel.title, window)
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
        session.timeline.changed.connect(self._on_verdict)
        session.document.opened.connect(self._on_open)
        session.document.gesture_begun.connect(self._on_grab)
        session.document.changed.connect(self._follow_obstacles)
        session.look.changed.connect(self._on_look)
        self._confined = None
        self._follow_obstacles()

    def __getitem__(self, name: str) -> QDockWidget:
        return self._docks[name]

    def panel(self, name: str) -> QWidget:
        """Return the panel of that name, made now if it has never been shown."""
        if name not in self._panels:
            self._panels[name] = build_panel(name, self._session)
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
        """Hide the docks during a lesson, which brings its own panels, or bring them back."""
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
            for name in EDITORS:
                self._docks[name].hide()
            self._window.resizeDocks(
                [self._docks["largest"]], [self._window.width() // 3], Qt.Orientation.Horizontal
            )
        else:
            self._working = None
            self._make_room_for_the_study()

    def _lay_out(self) -> None:
        """Dock every panel in its slot, as a tab."""
        window, docks = self._window, self._docks
        for dock in docks.values():
            window.removeDockWidget(dock)
            dock.setFloating(False)
        slots = {slot: panels_in(slot) for slot in Slot}
        for slot, (first, *others) in slots.items():
            area = _LEFT if slot.is_left else _RIGHT
            window.addDockWidget(area, docks[first])
            for name in others:
                window.addDockWidget(area, docks[name])
                window.tabifyDockWidget(docks[first], docks[name])
        for name, dock in docks.items():
            is_off = name in _METHOD_PLOTS and not self._session.look.live
            dock.setVisible(PANELS[name].is_open and not is_off)
        for first, *_ in slots.values():
            docks[first].raise_()
        window.resizeDocks([docks["scene"], docks["largest"]], [*_WIDTHS.values()], _ACROSS)
        self._share_height()

    def _share_height(self) -> None:
        shown = {name: dock for name, dock in self._docks.items() if not dock.isHidden()}
        heights = _HEIGHTS_FOR_POSTURES if self._are_postures_in_sight else {}
        sizes = [heights.get(PANELS[name].slot, PANELS[name].height) for name in shown]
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
        """Hide the title bar of each panel that has a tab, and keep the tabs readable."""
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
        elif name == "live" and not self._in_lesson:
            for plot in _METHOD_PLOTS:
                self.show(plot) if self._session.look.live else self._docks[plot].hide()
            self._follow_obstacles()
            self._window.resizeDocks([self._docks["largest"]], [_WIDTHS[_RIGHT]], _ACROSS)

    def _on_proof(self) -> None:
        """Show the proof, but leave δ in front of it while a pose is still being typed."""
        if not self._in_lesson:
            self._proof_came_unasked |= self._docks["proof"].isHidden()
            self.show("proof")
            if isinstance(QApplication.focusWidget(), QAbstractSpinBox):
                self._docks["delta"].raise_()
            if self._session.studies.study is not None and not self._docks["reach"].isHidden():
                self._docks["reach"].raise_()

    def _make_room_for_the_study(self) -> None:
        """Hide the plots while the study is open, since its table needs the whole column."""
        is_at_work = self._working is None and not self._docks["reach"].isFloating()
        if is_at_work and not self._docks["reach"].isHidden():
            plots = [self._docks[name] for name in panels_in(Slot.TOP_RIGHT, Slot.MIDDLE_RIGHT)]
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

    def _put_the_proof_away(self) -> None:
        if self._proof_came_unasked and self._working is None:
            self._proof_came_unasked = False
            self._docks["proof"].hide()

    def _on_verdict(self) -> None:
        result = self._session.solving.result
        if result is not None and result.status == "solved":
            self._put_the_proof_away()

    def _on_grab(self) -> None:
        """Uncover δ for the drag. The column stays, or the view would move under the mouse."""
        if self._session.look.live and not self._docks["delta"].isHidden():
            self._put_the_proof_away()

    def _on_open(self) -> None:
        self._put_the_proof_away()
        if self._set_aside:
            self._docks["reach"].hide()
        self._confined = None

    def _follow_obstacles(self) -> None:
        """Show δ from the first obstacle on, and hide it when the last has gone."""
        scene = self._session.scene
        confined = bool(scene.obstacles or scene.regions) and self._session.look.live
        if confined != self._confined and not self._in_lesson:
            self._confined = confined
            self.show("delta") if confined else self._docks["delta"].hide()
