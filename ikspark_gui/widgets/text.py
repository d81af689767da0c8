"""Labels, buttons and dialogs in which a user's text can never become markup."""

import html
from collections.abc import Callable, Sequence

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QLabel,
    QMenu,
    QMessageBox,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ikspark_gui.widgets.system import native_keys

Choice = tuple[str, Callable[[], object]]


def plain_label(text: str = "", tip: str = "") -> QLabel:
    """A wrapping label that shows any text as it is."""
    label = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
    label.setText(text)
    label.setToolTip(tooltip(tip))
    return label


def tooltip(text: str) -> str:
    """Turn a tip into rich text, so that Qt wraps it and takes every character literally."""
    return f"<qt>{html.escape(native_keys(text))}</qt>" if text else ""


def literal(text: str) -> str:
    """Escape text for a menu or a button, where & would mark a shortcut."""
    return text.replace("&", "&&")


def button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    """A button that takes the focus only from the Tab key."""
    widget = QPushButton(literal(text))
    widget.setToolTip(tooltip(tip))
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # so that Space and Enter keep their jobs
    widget.setMinimumWidth(widget.fontMetrics().horizontalAdvance(text) + 16)  # the style wants 80
    widget.clicked.connect(lambda: action())
    return widget


def row(*widgets: QWidget) -> QWidget:
    """The widgets side by side."""
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget)
    return holder


class Dialog(QDialog):
    """A titled dialog that is deleted when it closes."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

    def stack(self, *widgets: QWidget) -> None:
        """Fill it with the widgets, from the top down."""
        column = QVBoxLayout(self)
        for widget in widgets:
            column.addWidget(widget)


def ask(
    parent: QWidget, title: str, text: str, choices: Sequence[Choice] = (), details: str = ""
) -> QMessageBox:
    """Show a question, or with no choices a warning, and return at once."""
    icon = QMessageBox.Icon.Question if choices else QMessageBox.Icon.Warning
    box = QMessageBox(icon, title, "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if details:
        box.setDetailedText(details)
    for label, action in choices:
        box.addButton(label, QMessageBox.ButtonRole.AcceptRole).clicked.connect(
            lambda _=False, act=action: act()
        )
    box.addButton(QMessageBox.StandardButton.Cancel if choices else QMessageBox.StandardButton.Ok)
    box.open()
    return box


def show_menu(parent: QWidget, actions: Sequence[QAction | None], corner: QPoint) -> None:
    """Pop up the actions that are enabled, at a point on the screen. None is a separator."""
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for action in actions:
        if action is None:
            menu.addSeparator()
        elif action.isEnabled():
            menu.addAction(action)
    menu.popup(corner)
