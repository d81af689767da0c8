"""Icons in the theme's colours."""

from collections.abc import Callable

import qtawesome
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap

from ikspark_gui.look import Look, faded


def icon(look: Look, name: str, color: str | None = None) -> QIcon:
    """A Material Design icon by name."""
    disabled = faded(look.colors.muted, 0.4)
    return QIcon(
        qtawesome.icon(f"mdi6.{name}", color=color or look.colors.text, color_disabled=disabled)
    )


def swatch(color: QColor | str) -> QIcon:
    """Make a rounded square of one colour."""

    def paint(painter: QPainter) -> None:
        painter.setPen(QColor(0, 0, 0, 0))
        painter.setBrush(QColor(color))
        painter.drawRoundedRect(5, 5, 22, 22, 6, 6)

    return painted_icon(paint)


def painted_icon(paint: Callable[[QPainter], object]) -> QIcon:
    """Make an icon that is painted on 32 by 32 pixels, and keeps its colours when selected."""
    pixmap = QPixmap(32, 32)
    pixmap.fill(QColor(0, 0, 0, 0))
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint(painter)
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)  # or Qt tints it, and the colour means another link
    return icon
