"""The toolbar."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QComboBox, QLabel, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from ikspark_gui.actions.commands import Commands
from ikspark_gui.menus.bar import Menus
from ikspark_gui.panels.solver_settings import METHOD_TIP, METHODS, option
from ikspark_gui.session import Session
from ikspark_gui.widgets.icons import icon
from ikspark_gui.widgets.text import tooltip


class Toolbar(QToolBar):
    def __init__(self, session: Session, commands: Commands, menus: Menus) -> None:
        super().__init__("Toolbar", movable=False)
        self.setObjectName("toolbar")
        self._session, self._commands = session, commands
        self._menu_buttons: dict[str, QToolButton] = {}
        self.toggleViewAction().setVisible(False)
        self._add_menu("Examples", "robot-industrial", menus.examples)
        self._add_menu("Lessons", "school-outline", menus.lessons)
        self._add_commands("Select", "Box", "Region", "Sphere", "Loop")
        self._add_commands("Local axes", "Snap", "Frame everything", labelled=False)
        self._add_commands("Solve", "Step", "Stop")
        self._get_method, put_method = option(session, "method")
        self.method = QComboBox()
        self.method.addItems(list(METHODS.values()))
        self.method.setToolTip(tooltip(METHOD_TIP))
        self.method.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.method.activated.connect(lambda index: put_method(list(METHODS)[index]))
        self.addWidget(QLabel(" Method "))
        self.addWidget(self.method)
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(spacer)
        self._add_menu("Instruments", "chart-line", menus.instruments)
        self._add_menu("Export", "export-variant", menus.export)
        self._add_commands("Present", labelled=False)
        session.document.changed.connect(self._show_method)
        session.look.restyled.connect(self._restyle)
        self._restyle()

    def _add_menu(self, text: str, icon_name: str, menu: QMenu) -> None:
        button = self._menu_buttons[icon_name] = QToolButton()
        button.setText(f"{text} ")
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.addWidget(button)

    def _add_commands(self, *texts: str, labelled: bool = True) -> None:
        self.addSeparator()
        for text in texts:
            self.addAction(self._commands[text])
            button = self.widgetForAction(self._commands[text])
            if labelled and isinstance(button, QToolButton):
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def _show_method(self) -> None:
        self.method.setCurrentText(METHODS[self._get_method()])

    def _restyle(self) -> None:
        self.setIconSize(QSize(20, 20))
        for name, button in self._menu_buttons.items():
            button.setIcon(icon(self._session.look, name))
