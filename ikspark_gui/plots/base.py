"""Small helpers that every plot and figure shares: pens, tables, and text that must fit."""

from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontMetrics, QGuiApplication, QPen

Table = list[Sequence[object]]


def pen(color: QColor | str, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    """Make a pen whose width, in Qt's pixels, is not changed by the painter's transform."""
    stroke = QPen(QColor(color), width * QGuiApplication.primaryScreen().devicePixelRatio(), style)
    stroke.setCosmetic(True)
    return stroke


def fitting(metrics: QFontMetrics, width: float, *texts: str) -> str:
    """Return the first of the wordings that fits, or else the last."""
    return next((text for text in texts if metrics.horizontalAdvance(text) < width), texts[-1])


def short_names(links: Sequence[str]) -> dict[str, str]:
    """Strip from both ends of each name a word that most share, such as 'panda' or 'link'."""
    words = {link: link.split("_") for link in links}
    for end in (0, -1):
        ends = Counter(parts[end] for parts in words.values() if len(parts) > 1)
        for shared, count in ends.most_common(1):
            for parts in words.values():
                if 2 * count > len(words) > 1 and len(parts) > 1 and parts[end] == shared:
                    parts.pop(end)
    return {link: "_".join(parts) for link, parts in words.items()}
