"""Labels for a lesson's markup."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QLabel, QSizePolicy

from ikspark_gui.look import faded


def rich_label(markup: str, font: QFont, tint: str = "") -> QLabel:
    """Make a wrapping label for `lessons.markup`'s text; with `tint`, in a box of that colour."""
    label = QLabel(markup, textFormat=Qt.TextFormat.RichText)
    label.setFont(font)
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)
    label.setWordWrap(True)  # after the policy, which would forget that height follows width
    if tint:
        background = faded(tint, 0.13).name(QColor.NameFormat.HexArgb)
        label.setStyleSheet(
            f"background: {background}; border-left: 3px solid {tint}; padding: 3px 5px"
        )
    return label
