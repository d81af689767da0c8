"""The shortcut sheet and the About box."""

import html

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QMessageBox, QTextBrowser, QWidget

from ikspark import __version__
from ikspark_gui.actions.commands import Commands
from ikspark_gui.widgets.system import native_keys
from ikspark_gui.widgets.text import Dialog

_MOUSE = (
    ("Click", "Select; with Shift or Ctrl, select more"),
    ("Double-click", "Select inside a group"),
    ("Drag a thing", "Move it; its handles also turn and resize it"),
    ("Ctrl+drag", "Snap; on empty space, select by a rectangle"),
    ("Middle drag", "Orbit (also Alt+drag, or drag on empty space)"),
    ("Right drag", "Pan (also Shift+drag)"),
    ("Right click", "Commands for that thing; cancels a drag"),
    ("Wheel or pinch", "Zoom (also + and -)"),
    ("Two fingers", "Pan; on Windows and X11, choose View > Camera > Scrolling pans"),
)


def show_shortcuts(parent: QWidget, commands: Commands) -> None:
    """List what the mouse does, and every command that has a key."""
    entries = [*_MOUSE]
    for command, _ in commands.entries.values():
        if command.keys:
            keys = command.keys.replace("Return ", "").replace(" ", " or ")
            entries.append((keys, command.tip or command.text.rstrip("…")))
    cells = [
        f"<td><b>{html.escape(native_keys(keys))}</b></td><td>{html.escape(native_keys(text))}</td>"
        for keys, text in entries
    ]
    half = (len(cells) + 1) // 2
    rows = "".join(
        f"<tr>{left}{right}</tr>"
        for left, right in zip(cells[:half], [*cells[half:], ""], strict=False)
    )
    dialog, page = Dialog(parent, "Keys and mouse"), QTextBrowser()
    page.setHtml(f"<table cellpadding='2' cellspacing='1' width='100%'>{rows}</table>")
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    dialog.stack(page, buttons)
    dialog.resize(1060, 640)
    dialog.open()


def show_about(parent: QWidget) -> None:
    box = QMessageBox(
        QMessageBox.Icon.NoIcon, "About IKSPARK", f"IKSPARK {__version__}", parent=parent
    )
    box.setInformativeText(
        "Every target gets a verdict: a checked posture, a checked proof that there is none, or an "
        "honest “undecided”.\n\nThe method is from Liangting Wu and Roberto Tron, “IKSPARK: "
        "Obstacle-Aware Inverse Kinematics via Convex Optimization”. This program is an "
        "independent implementation."
    )
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
