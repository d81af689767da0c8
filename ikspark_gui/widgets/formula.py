"""A formula that keeps to the width that it is given."""

from typing import NamedTuple

from PySide6.QtCore import QByteArray, QRectF, QSize
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QSizePolicy, QWidget

from ikspark_gui.state.session import Session
from ikspark_gui.widgets.typesetting import INK, SIZE, typeset, typeset_in_pieces

_CLAUSE_GAP, _TERM_GAP, _LINE_GAP = SIZE, SIZE / 6, SIZE / 5
_MARGIN = 4


class _Piece(NamedTuple):
    renderer: QSvgRenderer
    box: QRectF  # about its own baseline


def _lines(clauses: list[list[_Piece]], width: float) -> list[list[_Piece]]:
    """Lay the pieces out in lines. A clause is broken only if no line could hold it."""
    lines: list[list[_Piece]] = []
    for clause in clauses:
        whole = sum(piece.box.width() + _TERM_GAP for piece in clause) - _TERM_GAP
        for number, (renderer, box) in enumerate(clause):
            gap, needed = (_TERM_GAP, box.width()) if number else (_CLAUSE_GAP, whole)
            left = lines[-1][-1].box.right() + gap if lines else width
            if left + needed > width:
                lines.append([])
                left = 0
            lines[-1].append(_Piece(renderer, box.translated(left - box.left(), 0)))
    return lines


class Formula(QWidget):
    """A centred formula. If it is too wide it shrinks to the size of the text, and then wraps."""

    def __init__(self, session: Session, latex: str) -> None:
        super().__init__()
        self._look = session.look
        self._whole: list[list[_Piece]] = []
        self._clauses: list[list[_Piece]] = []
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        session.tasks.run(
            "", lambda: (typeset(latex), typeset_in_pieces(latex)), self._show, owner=self
        )

    def _piece(self, svg: str) -> _Piece:
        renderer = QSvgRenderer(QByteArray(svg.replace(INK, self._look.colors.text).encode()))
        return _Piece(renderer, renderer.viewBoxF())

    def _show(self, svgs: tuple[str, list[list[str]]]) -> None:
        self._whole = [[self._piece(svgs[0])]]
        self._clauses = [list(map(self._piece, clause)) for clause in svgs[1]]
        self.updateGeometry()
        self.update()

    def _scaled_lines(self, width: int) -> tuple[float, list[list[_Piece]]]:
        def fit(clauses: list[list[_Piece]]) -> float:
            return width / max([1.0, *(p.box.width() for clause in clauses for p in clause)])

        least = self._look.font().pixelSize() / SIZE
        if fit(self._whole) >= least:
            scale = least * 1.15 if self._look.presenting else 1.0
            return min(scale, fit(self._whole)), _lines(self._whole, 0)
        scale = min(least, fit(self._clauses))
        return scale, _lines(self._clauses, width / scale)

    @property
    def type_size(self) -> float:
        """The size of its type in pixels, at the present width."""
        return SIZE * self._scaled_lines(self.width())[0]

    def _placed(self, width: int) -> list[_Piece]:
        """Return the pieces, with their boxes in the widget's pixels."""
        scale, lines = self._scaled_lines(max(width, 1))
        placed, top = [], _MARGIN / scale
        for line in lines:
            baseline = top - min(piece.box.top() for piece in line)
            left = (width / scale - line[-1].box.right()) / 2
            for renderer, box in line:
                corner = box.translated(left, baseline).topLeft()
                placed.append(_Piece(renderer, QRectF(corner * scale, box.size() * scale)))
            top = baseline + max(piece.box.bottom() for piece in line) + _LINE_GAP
        return placed

    def heightForWidth(self, width: int) -> int:
        return (
            round(max((piece.box.bottom() for piece in self._placed(width)), default=0)) + _MARGIN
        )

    def sizeHint(self) -> QSize:
        return QSize(100, self.heightForWidth(self.width()))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for renderer, box in self._placed(self.width()):
                renderer.render(painter, box)
