"""The toolbar: what is used all the time, each with its name. The menus have the rest."""

from typing import cast

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QSizePolicy, QToolBar, QToolButton, QWidget

from ikspark_gui.actions.commands import Commands
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.icons import icon
from ikspark_gui.widgets.solver_options import METHOD_TIP, METHODS, option
from ikspark_gui.widgets.text import tooltip
from ikspark_gui.window.menus.bar import Menus

# Commands by their text in the menus, and the shorter labels that some have here.
_BUILDING = ("Select", "Box", "Table", "Bin", "Region", "Snap")
_SOLVING = ("Solve", "Step", "Stop")
_LOOKING = {
    "Show the collision shapes": "Shapes",
    "Show the clearance": "Clearance",
    "Show the manipulability ellipsoid": "Ellipsoid",
}
_FRAMING = {"Show the studies": "Study", "Frame everything": "Frame", "Present": "Present"}


class Toolbar(QToolBar):
    def __init__(self, session: Session, commands: Commands, menus: Menus) -> None:
        super().__init__("Toolbar", movable=False)
        self.setObjectName("toolbar")
        self._session, self._commands = session, commands
        self.toggleViewAction().setVisible(False)
        self.setIconSize(QSize(20, 20))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.addActions([commands[text] for text in _BUILDING])
        self.addSeparator()
        self.addActions([commands[text] for text in _SOLVING])
        self._get_method, put_method = option(session, "method")
        self.method = QComboBox()
        self.method.addItems(list(METHODS.values()))
        self.method.setToolTip(tooltip(METHOD_TIP))
        self.method.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.method.activated.connect(lambda index: put_method(list(METHODS)[index]))
        self.addWidget(self.method)
        self.addSeparator()
        self._add_labelled(_LOOKING)
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(spacer)
        self._add_labelled(_FRAMING)
        session.document.changed.connect(self._show_method)
        session.look.restyled.connect(self._restyle)
        self._restyle()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """On a narrow screen the last buttons give up their icons, so that all still fit."""
        last = [self.widgetForAction(self._commands[text]) for text in _LOOKING | _FRAMING]
        for style in (self.toolButtonStyle(), Qt.ToolButtonStyle.ToolButtonTextOnly):
            for button in last:
                cast(QToolButton, button).setToolButtonStyle(style)
            if self.sizeHint().width() <= self.width():
                break
        super().resizeEvent(event)

    def _add_labelled(self, labels: dict[str, str]) -> None:
        for text, label in labels.items():
            self._commands[text].setIconText(label)
            self.addAction(self._commands[text])

    def _show_method(self) -> None:
        self.method.setCurrentText(METHODS[self._get_method()])

    def _restyle(self) -> None:
        self._commands["Show the studies"].setIcon(icon(self._session.look, "view-grid-outline"))
        # Qt's own arrow to the buttons that do not fit is black in every theme.
        if more := self.findChild(QToolButton, "qt_toolbar_ext_button"):
            more.setIcon(icon(self._session.look, "chevron-double-right"))
