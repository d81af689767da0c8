"""Typeset mathematics."""

import threading
from functools import lru_cache

from PySide6.QtCore import QByteArray, QRectF, QSize
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QSizePolicy, QWidget

from ikspark.errors import InputError
from ikspark_gui.session import Session

_LONGEST = 2000
_TYPESETTER = threading.Lock()  # ziamath keeps state between calls


@lru_cache(maxsize=256)
def typeset(latex: str) -> str:
    """SVG outlines in black. Slow the first time, so it is called off the UI thread."""
    with _TYPESETTER:
        import ziamath

        ziamath.config.svg2 = False  # Qt draws next to nothing of SVG 2
        try:
            if len(latex) > _LONGEST:
                raise ValueError(f"it is over {_LONGEST} characters long")
            return str(ziamath.Latex(latex, size=18, color="#000001").svg())
        except Exception as error:  # the parser has a dozen kinds, some without a message
            cause = str(error) or type(error).__name__
            raise InputError(f"the formula cannot be typeset ({cause}).") from None


class Formula(QWidget):
    """Centred, and shrunk if it would not fit."""

    def __init__(self, session: Session, latex: str = "") -> None:
        super().__init__()
        self._session, self._latex, self._renderer = session, "", QSvgRenderer()
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.set_latex(latex)

    def set_latex(self, latex: str) -> None:
        if latex != self._latex:
            self._latex = latex
            self._session.tasks.run("", lambda: (latex, typeset(latex)), self._show, owner=self)

    def _show(self, done: tuple[str, str]) -> None:
        if done[0] == self._latex:
            svg = done[1].replace("#000001", self._session.look.colors.text)
            self._renderer.load(QByteArray(svg.encode()))
            self.updateGeometry()
            self.update()

    def _size(self, width: int) -> tuple[float, float]:
        box = self._renderer.viewBoxF()
        scale = min(self._session.look.scale, width / max(box.width(), 1))
        return box.width() * scale, box.height() * scale

    def heightForWidth(self, width: int) -> int:
        return round(self._size(width)[1]) + 8

    def sizeHint(self) -> QSize:
        return QSize(100, self.heightForWidth(self.width()))

    def paintEvent(self, event: QPaintEvent) -> None:
        width, height = self._size(self.width())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._renderer.render(painter, QRectF((self.width() - width) / 2, 4, width, height))
