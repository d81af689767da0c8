"""The eigenvalues of the lifted matrices over the iterations."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from ikspark.model.transforms import Array
from ikspark.recovery.iterates import Iterate
from ikspark_gui.look import COLLISION_COLOR, faded, link_colors
from ikspark_gui.plots.base import IterationPlot, Table, decades, log10, pen
from ikspark_gui.state.session import Session

_WIDEST = 8  # eigenvalues in a block


def spectra(frames: list[Iterate]) -> dict[str, Array]:
    """For each link, (iterates, 8) eigenvalues as shares of the trace; NaN where there is none."""
    found: dict[str, Array] = {}
    for index, frame in enumerate(frames):
        for block in frame.blocks:
            if block.link not in found:
                found[block.link] = np.full((len(frames), _WIDEST), np.nan)
            found[block.link][index, : len(block.eigenvalues)] = block.eigenvalues / block.trace
    return found


class _LinkPlot(IterationPlot):
    def style_of(self, link: str, links: dict[str, Array]) -> tuple[QColor, float]:
        """The selected link stands out."""
        color, chosen = (
            link_colors(self.session.scene.robot)[link],
            self.session.document.selection.link,
        )
        if chosen not in links:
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
    LEFT = "λ₁ / trace"

    def restyle(self) -> None:
        super().restyle()
        self.plot.setYRange(0.1, 1.04, padding=0)

    def draw(self, frames: list[Iterate]) -> None:
        self.tick_left([(v, f"{v:g}") for v in (0.25, 0.5, 0.75, 1)])
        self._links = links = spectra(frames)
        self.curve([0, max(self.span() - 1, 1)], [1, 1], pen(self.look.colors.line, 1))
        colors = []
        for link, values in links.items():
            color, weight = self.style_of(link, links)
            self.curve(range(len(frames)), values[:, 0], pen(color, self.look.line_width * weight))
            colors.append(color)
        self.dots(
            [len(frames) - 1] * len(links), [values[-1, 0] for values in links.values()], colors
        )

    def draw_by_link(self, frame: Iterate) -> list[str]:
        self.tick_left([(v, f"{v:g}") for v in (0.25, 0.5, 0.75, 1)])
        links = spectra([frame])
        self.curve([-0.5, len(links) - 0.5], [1, 1], pen(self.look.colors.line, 1))
        width = 0.45 * self.plot.getViewBox().width() / len(links)
        for x, (link, shares) in enumerate(links.items()):
            bar = pen(self.style_of(link, links)[0], max(min(width, 22), 1))
            bar.setCapStyle(Qt.PenCapStyle.FlatCap)
            self.curve([x, x], [0, shares[0, 0]], bar)
        return list(links)

    def clicked(self, x: float, y: float) -> None:
        heights = {link: np.interp(x, range(len(v)), v[:, 0]) for link, v in self._links.items()}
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
    LEFT = "λ"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._tolerance = pg.InfiniteLine(angle=0, label="tolerance", labelOpts={"position": 0.3})
        self._tolerance.setZValue(10)
        self.plot.addItem(self._tolerance)

    def restyle(self) -> None:
        super().restyle()
        self.plot.setYRange(-12.6, 0.9, padding=0)
        self.plot.getAxis("left").setWidth(round(56 * self.look.scale))
        self._tolerance.setPen(
            pen(COLLISION_COLOR, 0.7 * self.look.line_width, Qt.PenStyle.DashLine)
        )
        self._tolerance.label.fill = pg.mkBrush(faded(self.look.colors.base, 0.8))
        self._tolerance.label.setPosition(0.65 if self.look.presenting else 0.3)
        self._tolerance.label.setColor(COLLISION_COLOR)
        self._tolerance.label.setFont(self.look.font(0.85))

    def _draw_scale(self) -> None:
        self.tick_left(decades(0, -4, -8, -12)[0])
        self._tolerance.setPos(np.log10(self.session.scene.solver.rank_tolerance))

    def draw_by_link(self, frame: Iterate) -> list[str]:
        self._draw_scale()
        links, places, heights, colors = spectra([frame]), [], [], []
        for x, block in enumerate(frame.blocks):
            color, values = self.style_of(block.link, links)[0], log10(block.eigenvalues)
            self.curve([x, x], [values.min(), values.max()], pen(faded(color, 0.4), 1))
            places += [x] * len(values)
            heights += values.tolist()
            colors += [color] * len(values)
        self.dots(places, heights, colors)
        return [block.link for block in frame.blocks]

    def draw(self, frames: list[Iterate]) -> None:
        self._draw_scale()
        links = spectra(frames)
        traces = np.ones((len(frames), 1))
        x, dots, colors = np.tile(np.append(np.arange(len(frames)), np.nan), _WIDEST), [], []
        for link, shares in links.items():
            for index, frame in enumerate(frames):
                traces[index] = next(
                    (block.trace for block in frame.blocks if block.link == link), 1
                )
            color, weight = self.style_of(link, links)
            heights = log10(shares * traces)
            joined = np.vstack([heights, np.full(_WIDEST, np.nan)]).T.ravel()
            self.curve(x, joined, pen(color, 0.5 * self.look.line_width * weight))
            last = heights[-1][np.isfinite(heights[-1])]
            dots += last.tolist()
            colors += [color] * len(last)
        self.dots([len(frames) - 1] * len(dots), dots, colors)
