"""What widgets must do differently from one operating system to another."""

import re
import sys

from PySide6.QtGui import QGuiApplication, QScreen
from PySide6.QtWidgets import QWidget

_MAC_KEYS = {"Ctrl": "Cmd", "Alt": "Option"}


def native_keys(text: str) -> str:
    """Name the modifier keys in `text` as on this keyboard. On a Mac, Qt's Ctrl is Cmd."""
    if sys.platform != "darwin":
        return text
    return re.sub(r"\b(Ctrl|Alt)\b", lambda key: _MAC_KEYS[key[0]], text)


def screen_of(widget: QWidget) -> QScreen:
    """The screen that shows the middle of `widget`, or else the primary one.

    `QWidget.screen()` is unsafe: PySide may take the screen for its own, and later delete it.
    """
    middle = widget.mapToGlobal(widget.rect().center())
    return QGuiApplication.screenAt(middle) or QGuiApplication.primaryScreen()
