"""What the window tells its user: notices, errors, and files that were written."""

import traceback
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from ikspark.errors import IksparkError


@dataclass(frozen=True)
class Notice:
    """A message above the 3D view, with buttons for what can be done about it."""

    text: str
    actions: tuple[tuple[str, Callable[[], object]], ...] = ()
    lasting: bool = False  # whether it outlives the scene that it was given for
    seconds: int = 0  # after which it goes by itself; 0 is never
    until_edit: bool = False  # whether it goes with the next edit, which may make it untrue


class Notices(QObject):
    """Carries messages from any part of the app to the widgets that show them."""

    noticed = Signal(object)  # a Notice
    failed = Signal(str, str)  # a message, and a traceback if the fault is ours
    saved = Signal(object)  # the path of a file just written

    def tell(self, text: str, *actions: tuple[str, Callable[[], object]]) -> None:
        """Show a notice, with a button for each (label, action)."""
        self.noticed.emit(Notice(text, actions))

    def tell_until_edit(self, text: str, *actions: tuple[str, Callable[[], object]]) -> None:
        """Show a notice about the scene as it is now, until the next edit."""
        self.noticed.emit(Notice(text, actions, until_edit=True))

    def mention(self, text: str) -> None:
        """Show a notice that goes away by itself."""
        self.noticed.emit(Notice(text, seconds=10))

    def ask_for_an_answer(self) -> None:
        self.noticed.emit(Notice("Answer the lesson's question first.", seconds=4))

    def report(self, error: BaseException) -> None:
        """Show an error. One that was not written for users gets its traceback as a detail."""
        if isinstance(error, IksparkError):
            self.failed.emit(str(error), "")
        else:
            message = (
                "Something went wrong inside IKSPARK. Your scene is unchanged, and you can go on."
            )
            self.failed.emit(message, "".join(traceback.format_exception(error)))
