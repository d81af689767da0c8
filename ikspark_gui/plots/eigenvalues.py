"""The eigenvalues of the lifted matrices over the iterations."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from ikspark.model.result import Proof
from ikspark.model.transforms import Array
from ikspark.recovery.iterates import Iterate
from ikspark_gui.look import COLLISION_COLOR, faded, link_colors
from ikspark_gui.plots.base import Table, fitting, pen
from ikspark_gui.plots.canvas import CENTRE
from ikspark_gui.plots.captions import bound_in_words, proof_on_screen
from ikspark_gui.plots.iterations import DECADES, IterationPlot, log10
from ikspark_gui.state.session import Session

_WIDEST = 8  # eigenvalues in a block


def spectra(frames: list[Iterate], *, as_shares: bool = True) -> dict[str, Array]:
    """Return each link's (iterates, 8) eigenvalues, perhaps over the trace; NaN where none is."""
    found: dict[str, Array] = {}
    for index, frame in enumerate(frames):
        for block in frame.blocks:
            if block.link not in found:
                found[block.link] = np.full((len(frames), _WIDEST), np.nan)
            values = block.eigenvalues / block.trace if as_shares else block.eigenvalues
            found[block.link][index, : len(values)] = values
    return found


class _LinkPlot(IterationPlot):
    """A plot with curves for each link. `drawn` holds them, with a row for each iterate."""

    def __init__(self, session: Session) -> None:
        self.drawn: dict[str, Array] = {}
        super().__init__(session)

    def draw(self, painter: QPainter) -> None:
        self.drawn = {}
        super().draw(painter)

    def style_of(self, link: str) -> tuple[QColor, float]:
        """Return a link's colour and line weight, by which the selected one stands out."""
        color = link_colors(self.session.scene.robot).get(link, QColor(self.look.colors.muted))
        if (chosen := self.session.document.selection.link) not in self.drawn:
            return color, 1.0
        return (color, 1.7) if link == chosen else (faded(color, 0.35), 1.0)

    def table(self) -> Table:
        rows: Table = [
            [
                "iteration",
                "phase",
                "link",
                "trace",
                *(f"eigenvalue {k + 1}" for k in range(_WIDEST)),
            ]
        ]
        for frame in self.session.timeline.frames:
            rows += [
                [frame.index, frame.phase, b.link, b.trace, *b.eigenvalues.tolist()]
                for b in frame.blocks
            ]
        return rows


class LargestPlot(_LinkPlot):
    TIP = (
        "Each link's largest eigenvalue as a share of its matrix's trace. At 1 the matrix has "
        "rank 1 and the link is rigid. Click a curve to inspect its link, or elsewhere to scrub."
    )
    HINTS = ("Each link's λ₁ / trace. At 1 the link is rigid.", "λ₁ / trace")
    HAS_CAPTION = True
    RANGE = (0.1, 1.02)
    TICKS = ((0.25, "0.25"), (0.5, "0.5"), (0.75, "0.75"), (1, "1"))

    def draw_curves(self, painter: QPainter, frames: list[Iterate], cursor: int) -> None:
        self.drawn = {link: values[:, 0] for link, values in spectra(frames).items()}
        for link, shares in self.drawn.items():
            color, weight = self.style_of(link)
            self.curve(painter, shares, pen(color, self.look.line_width * weight))
            self.dots(painter, cursor, shares[cursor], color)
        if proof := proof_on_screen(self.session):
            self._draw_bound(painter, proof)

    def _draw_bound(self, painter: QPainter, proof: Proof) -> None:
        """Write the certificate's bound in the lower half, which the curves have left."""
        bound, meaning = bound_in_words(proof)
        area, metrics, colors = self.area, painter.fontMetrics(), self.look.colors
        line, room = metrics.height(), area.width() - 24
        lines = [] if self.look.presenting else ["The certificate's bound", meaning]
        card = QRectF(area.left() + 16, 0, room + 4, (2 + len(lines)) * line + 6)
        card.moveBottom(area.bottom() - max((area.height() - card.height()) / 4, 0))
        painter.setPen(pen(faded(COLLISION_COLOR, 0.6), 1))
        painter.setBrush(faded(colors.base, 0.92))
        painter.drawRoundedRect(card, 6, 6)
        sides = Qt.AlignmentFlag.AlignTop, Qt.AlignmentFlag.AlignBottom
        for text, side in zip(lines, sides, strict=False):
            box, align = card.adjusted(2, 4, -2, -4), side | Qt.AlignmentFlag.AlignHCenter
            self.write(painter, box, fitting(metrics, room, text, ""), align, colors.text)
        painter.save()
        painter.setFont(self.look.font(1.5, bold=True))
        self.write(painter, card, bound, CENTRE, COLLISION_COLOR)
        painter.restore()

    def clicked(self, x: float, y: float) -> None:
        heights = {link: np.interp(x, range(len(v)), v) for link, v in self.drawn.items()}
        near = [
            (abs(height - y), link) for link, height in heights.items() if abs(height - y) < 0.04
        ]
        if near:
            self.inspect(min(near)[1])
        else:
            super().clicked(x, y)


class SpectrumPlot(_LinkPlot):
    TIP = (
        "Every eigenvalue of every matrix, on a logarithmic axis. Rank 1 means that all but each "
        "link's largest lie under the tolerance line. Those below 1e-12 are drawn at 1e-12."
    )
    HINTS = ("At rank 1, all but the largest are below the line.", "λ")
    RANGE = (-12.5, 0.7)
    TICKS = DECADES

    def draw_curves(self, painter: QPainter, frames: list[Iterate], cursor: int) -> None:
        self.drawn = spectra(frames, as_shares=False)
        for link, values in self.drawn.items():
            (color, weight), heights = self.style_of(link), log10(values)
            self.curve(painter, heights, pen(color, 0.5 * self.look.line_width * weight))
            self.dots(painter, cursor, heights[cursor], color)
        tolerance = float(np.log10(self.session.scene.solver.rank_tolerance))
        self.level(painter, tolerance, "tolerance", COLLISION_COLOR)
