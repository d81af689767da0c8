"""The toolbar: what is used all the time, each with its name. The menus have the rest.

With the live method on it has the tools for watching that, and with it off those for a cell.
"""

from typing import Literal

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QComboBox, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from ikspark.model.options import DECLARED
from ikspark_gui.actions.commands import Commands
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.icons import icon
from ikspark_gui.widgets.solver_options import option
from ikspark_gui.widgets.text import tooltip
from ikspark_gui.window.menus.bar import Menus

_METHOD = DECLARED["method"]
Workspace = Literal["method", "cell", "both"]
# The shorter labels that some commands have here, by their text in the menus.
_LABELS = {
    "Collision sphere": "Sphere",
    "Show the collision shapes": "Shapes",
    "Show the clearance": "Clearance",
    "Show the manipulability ellipsoid": "Ellipsoid",
    "Show the studies": "Study",
    "Frame everything": "Frame",
}


class Toolbar(QToolBar):
    def __init__(self, session: Session, commands: Commands, menus: Menus) -> None:
        super().__init__("Toolbar", movable=False)
        self.setObjectName("toolbar")
        self._session, self._commands = session, commands
        self._entries: list[tuple[Workspace, QAction]] = []
        self.toggleViewAction().setVisible(False)
        self.setIconSize(QSize(20, 20))
        self._get_method, put_method = option(session, "method")
        self.method = QComboBox()
        self.method.addItems(list(_METHOD.titles.values()))
        self.method.setToolTip(tooltip(_METHOD.meaning))
        self.method.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.method.activated.connect(lambda index: put_method(list(_METHOD.titles)[index]))
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._menu_buttons = {
            "robot-industrial-outline": self._menu_button(menus.examples),
            "export-variant": self._menu_button(menus.export),
        }

        self._add("both", "Select", "Box", "Collision sphere", "Region")
        self._add("cell", "Table", "Bin", "Snap")
        self._add("both", None, "Solve")
        self._add("method", "Step", "Stop", self.method)
        self._add("cell", "Stop", None, "Show the collision shapes", "Show the clearance")
        self._add("cell", "Show the manipulability ellipsoid", "Show the studies")
        self._add("both", spacer)
        self._add("method", *self._menu_buttons.values())
        self._add("both", "Frame everything")
        self._add("method", "Present")
        self._add("both", None, "Live method")

        session.document.changed.connect(self._show_method)
        session.look.changed.connect(self._show_workspace)
        session.look.restyled.connect(self._restyle)
        self._restyle()
        self._show_workspace()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
        super().resizeEvent(event)

    def _add(self, workspace: Workspace, *items: str | QWidget | None) -> None:
        """Add commands by their text, widgets, and separators for None."""
        for item in items:
            widget = self._button(item) if isinstance(item, str) else item
            action = self.addSeparator() if widget is None else self.addWidget(widget)
            self._entries.append((workspace, action))

    def _blank_button(self) -> QToolButton:
        button = QToolButton(autoRaise=True)
        button.setIconSize(self.iconSize())
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        return button

    def _button(self, text: str) -> QToolButton:
        """Make a button, which can be hidden without hiding its command in the menus."""
        self._commands[text].setIconText(_LABELS.get(text, text))
        button = self._blank_button()
        button.setDefaultAction(self._commands[text])
        return button

    def _menu_button(self, menu: QMenu) -> QToolButton:
        button = self._blank_button()
        button.setText(menu.title().replace("&", "") + " ▾")
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setMenu(menu)
        return button

    def _show_workspace(self) -> None:
        hidden = "cell" if self._session.look.live else "method"
        for workspace, action in self._entries:
            action.setVisible(workspace != hidden)
        self._fit()

    def _fit(self) -> None:
        """Drop the icons, from the right, until every button fits."""
        widgets = [
            self.widgetForAction(action) for _, action in self._entries if action.isVisible()
        ]
        buttons = [widget for widget in widgets if isinstance(widget, QToolButton)]
        for button in buttons:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        while buttons and self.sizeHint().width() > self.width():
            buttons.pop().setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)

    def _show_method(self) -> None:
        self.method.setCurrentText(_METHOD.titles[self._get_method()])

    def _restyle(self) -> None:
        look = self._session.look
        self._commands["Show the studies"].setIcon(icon(look, "view-grid-outline"))
        for name, button in self._menu_buttons.items():
            button.setIcon(icon(look, name))
            text = f"QToolButton {{ color: {look.colors.text} }}"  # a style sheet fixes the palette
            button.setStyleSheet(f"{text} QToolButton::menu-indicator {{ image: none }}")
        # Qt's own arrow to the buttons that do not fit is black in every theme.
        if more := self.findChild(QToolButton, "qt_toolbar_ext_button"):
            more.setIcon(icon(look, "chevron-double-right"))
