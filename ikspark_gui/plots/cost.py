"""The cost and the rank gap over the iterations, of this run and of a pinned one."""

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontMetrics

from ikspark.recovery.iterates import Iterate
from ikspark_gui.look import RIVAL_COLOR
from ikspark_gui.plots.base import IterationPlot, Table, decades, fitting, log10, pen
from ikspark_gui.state.session import Session

_BOTTOM = -12.6


class CostPlot(IterationPlot):
    TIP = (
        "Solid: the rank gap, the sum over links of trace minus largest eigenvalue. Dotted: the "
        "cost f, the squared error of the relaxed robot. A posture needs both at zero. A pinned "
        "run is purple."
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._key = pg.TextItem(anchor=(1, 0))
        self._pinned_key = pg.TextItem(color=RIVAL_COLOR, anchor=(1, 0))
        self.plot.addItem(self._key)
        self.plot.addItem(self._pinned_key)

    def _pinned(self) -> list[Iterate]:
        pinned = self.session.display.pinned
        return list(pinned[1].iterates) if pinned else []

    def span(self) -> int:
        return max(super().span(), len(self._pinned()))

    def restyle(self) -> None:
        super().restyle()
        self._key.setColor(self.look.colors.muted)
        for key in (self._key, self._pinned_key):
            key.setFont(self.look.font(0.85))

    def _write_keys(self, last: Iterate | None, pinned: list[Iterate]) -> None:
        """A logarithmic axis hides a change of a few per cent, so the keys carry the numbers."""
        box, metrics = self.plot.getViewBox(), QFontMetrics(self.look.font(0.85))
        gap = f"─ gap {last.rank_gap:.2g}" if last and last.blocks else "─ gap"
        cost = f"··· cost {last.cost:.3g}" if last else "··· cost"
        room = 0.95 * box.width() - 8
        # Judged on the longest numbers, so that the axis holds still from one iterate to the next.
        lines = 2 if metrics.horizontalAdvance("─ gap 0.0e-00  ··· cost 0.00e-00") > room else 1
        self._key.setText(f"{gap}  {cost}" if lines == 1 else f"{gap}\n{cost}")
        final = f"{pinned[-1].cost:.3g}" if pinned else ""
        self._pinned_key.setText(
            final and fitting(metrics, room, f"pinned: final cost {final}", f"pinned: {final}")
        )
        line = metrics.height() / max(box.height(), 1)  # as a share of the plot
        span = (1 - _BOTTOM) / (1 - min((lines + bool(pinned)) * line, 0.6))
        self.plot.setYRange(_BOTTOM, _BOTTOM + span, padding=0)
        self.tick_left(decades(0, -4, -8, -12)[0])
        right = max(self.span() - 1, 1)
        self._key.setPos(right, _BOTTOM + span)
        self._pinned_key.setPos(right, _BOTTOM + span * (1 - lines * line))

    def draw(self, frames: list[Iterate]) -> None:
        pinned = self._pinned()
        self._write_keys(frames[-1] if frames else None, pinned)
        width = self.look.line_width
        for run, color in ((pinned, RIVAL_COLOR), (frames, self.look.colors.accent)):
            if run and run[-1].blocks:
                self.curve(
                    range(len(run)), log10([item.rank_gap for item in run]), pen(color, width)
                )
            stroke = pen(color, width, Qt.PenStyle.DotLine)
            self.curve(range(len(run)), log10([item.cost for item in run]), stroke)
        if frames:
            latest = frames[-1]
            heights = log10([latest.cost, latest.rank_gap] if latest.blocks else [latest.cost])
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
