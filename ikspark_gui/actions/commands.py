"""Commands, each declared once, with its text, keys, icon and when it applies."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from ikspark_gui.state.session import Session
from ikspark_gui.widgets.icons import icon
from ikspark_gui.widgets.numbers import finish_typing
from ikspark_gui.widgets.text import literal, tooltip

# Left to guess, a Mac moves any item that reads like About, Options or Quit out of its menu.
_MAC_ROLES = {"Quit": QAction.MenuRole.QuitRole, "About IKSPARK": QAction.MenuRole.AboutRole}


@dataclass(frozen=True)
class Command:
    """A menu entry. Its `keys` are separated by spaces, and with `checked` it is a switch.

    While something is being dragged, only a command that `interrupts` runs.
    """

    text: str
    run: Callable[[], object]
    keys: str = ""
    icon: str = ""
    tip: str = ""
    enabled: Callable[[], object] | None = None
    checked: Callable[[], bool] | None = None
    interrupts: bool = False
    is_tool: bool = False  # it is checked while in use, but a menu shows its icon and no tick box


class Commands(QObject):
    """Makes the commands' actions, finds them by text, and keeps their state up to date."""

    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__(window)
        self._window, self._session = window, session
        self.entries: dict[str, tuple[Command, QAction]] = {}
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.update)
        document = session.document
        for signal in (
            document.changed,
            document.selected,
            document.gesture_ended,
            session.timeline.changed,
            session.look.changed,
            session.studies.changed,
        ):
            signal.connect(self.invalidate)
        session.look.restyled.connect(self.restyle)

    def __getitem__(self, text: str) -> QAction:
        return self.entries[text][1]

    def add(self, menu: QMenu | None, *commands: Command | None) -> None:
        """Add commands to a menu. None adds a separator."""
        for command in commands:
            if command is None:
                if menu:
                    menu.addSeparator()
                continue
            action = QAction(literal(command.text), self)
            action.setShortcuts([QKeySequence(key) for key in command.keys.split()])
            key = f" ({command.keys.split()[0].replace('Return', 'Enter')})" if command.keys else ""
            action.setToolTip(tooltip(f"{command.tip or command.text}{key}"))
            action.setMenuRole(_MAC_ROLES.get(command.text, QAction.MenuRole.NoRole))
            action.setCheckable(command.checked is not None)
            action.triggered.connect(lambda _=False, chosen=command: self._run(chosen))
            action.triggered.connect(self.invalidate)
            self.entries[command.text] = command, action
            self._window.addAction(action)  # so that its keys work while the menus are hidden
            if menu:
                menu.addAction(action)

    def _run(self, command: Command) -> None:
        if self._session.document.gesture is not None and not command.interrupts:
            self.update()  # a switch has flipped itself
            return
        finish_typing()
        if command.enabled is None or command.enabled():  # its action may be an event behind
            command.run()

    def invalidate(self) -> None:
        """Have `update` run soon, or once the gesture under way has ended."""
        if self._session.document.gesture is None:
            self._soon.start()

    def update(self) -> None:
        """Enable and tick each action as its command says."""
        for command, action in self.entries.values():
            if command.enabled:
                action.setEnabled(bool(command.enabled()))
            if command.checked:
                action.setChecked(command.checked())

    def restyle(self) -> None:
        """Draw the icons in the theme's colours."""
        for command, action in self.entries.values():
            if command.icon:
                action.setIcon(icon(self._session.look, command.icon))
                action.setIconVisibleInMenu(command.checked is None or command.is_tool)
