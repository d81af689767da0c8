"""The cost and the rank gap over the iterations, of this run and of a pinned one."""

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from ikspark.workbench.solving import Iterate
from ikspark_gui.look import RIVAL_COLOR
from ikspark_gui.plots.base import IterationPlot, Table, decades, log10, pen
from ikspark_gui.session import Session


class CostPlot(IterationPlot):
    TIP = (
        "Solid: the rank gap, the sum over links of trace minus largest eigenvalue. Dotted: the "
        "cost f, the squared miss of the relaxed robot. A posture needs both at zero. A pinned "
        "run is purple."
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._key = pg.TextItem(anchor=(1, 0.1))
        self._pinned_key = pg.TextItem(color=RIVAL_COLOR, anchor=(1, -0.6))
        self.plot.addItem(self._key)
        self.plot.addItem(self._pinned_key)

    def _pinned(self) -> list[Iterate]:
        pinned = self.session.pinned
        return list(pinned[1].iterates) if pinned else []

    def span(self) -> int:
        return max(super().span(), len(self._pinned()))

    def restyle(self) -> None:
        super().restyle()
        self.plot.getAxis("left").setTicks(decades(0, -4, -8, -12))
        self._key.setColor(self.look.colors.muted)
        for key in (self._key, self._pinned_key):
            key.setFont(self.look.font(0.85))

    def draw(self, frames: list[Iterate]) -> None:
        last, pinned = frames[-1] if frames else None, self._pinned()
        top = 6.5 if pinned else 4.5  # room for the keys
        self.plot.setYRange(-12.6, top, padding=0)
        # A logarithmic axis hides a change of a few per cent, so the keys carry the numbers.
        gap = f" {last.rank_gap:.2g}" if last and last.blocks else ""
        self._key.setText(f"─ gap{gap}  ··· cost{f' {last.cost:.3g}' if last else ''}")
        self._pinned_key.setText(f"pinned: final cost {pinned[-1].cost:.3g}" if pinned else "")
        for key in (self._key, self._pinned_key):
            key.setPos(max(self.span() - 1, 1), top)
        width = self.look.line_width
        for run, color in ((pinned, RIVAL_COLOR), (frames, self.look.colors.accent)):
            if run and run[-1].blocks:
                self.curve(
                    range(len(run)), log10([item.rank_gap for item in run]), pen(color, width)
                )
            stroke = pen(color, width, Qt.PenStyle.DotLine)
            self.curve(range(len(run)), log10([item.cost for item in run]), stroke)
        if frames:
            heights = log10([frames[-1].cost, *[frames[-1].rank_gap] * bool(frames[-1].blocks)])
            self.dots(
                [len(frames) - 1] * len(heights),
                heights,
                [QColor(self.look.colors.accent)] * len(heights),
            )

    def table(self) -> Table:
        rows: Table = [["run", "iteration", "phase", "formulation", "cost", "rank gap", "c"]]
        for name, run in (("current", self.session.timeline.frames), ("pinned", self._pinned())):
            rows += [[name, i.index, i.phase, i.formulation, i.cost, i.rank_gap, i.c] for i in run]
        return rows
