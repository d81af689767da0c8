"""The cost and the rank gap over the iterations, of this run and of a pinned one."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from ikspark.recovery.iterates import Iterate
from ikspark_gui.look import COLLISION_COLOR, RIVAL_COLOR, faded
from ikspark_gui.plots.base import Table, pen
from ikspark_gui.plots.canvas import CENTRE
from ikspark_gui.plots.captions import proof_on_screen
from ikspark_gui.plots.iterations import DECADES, IterationPlot, log10


class CostPlot(IterationPlot):
    TIP = (
        "Solid: the rank gap, the sum over links of trace minus largest eigenvalue. Dotted: the "
        "cost f, the squared error of the relaxed robot. A posture needs both at zero. A pinned "
        "run is purple."
    )
    HINTS = ("A posture needs both the gap and the cost at zero.", "")
    RANGE = (-12.5, 1.5)
    TICKS = DECADES

    def _pinned(self) -> list[Iterate]:
        pinned = self.session.display.pinned
        return list(pinned[1].iterates) if pinned else []

    def span(self) -> int:
        return max(super().span(), len(self._pinned()))

    def draw_curves(self, painter: QPainter, frames: list[Iterate], cursor: int) -> None:
        pinned, now, accent = self._pinned(), frames[cursor], self.look.colors.accent
        width = self.look.line_width
        for run, color in ((pinned, RIVAL_COLOR), (frames, accent)):
            if run and run[-1].blocks:
                self.curve(painter, log10([item.rank_gap for item in run]), pen(color, width))
            costs = self.pixels(range(len(run)), log10([item.cost for item in run]))
            painter.setPen(pen(color, width, Qt.PenStyle.DotLine))
            painter.drawPolyline(costs)
        self.dots(
            painter, cursor, log10([now.cost, now.rank_gap] if now.blocks else now.cost), accent
        )
        if (proof := proof_on_screen(self.session)) and proof.kind == "reach":
            self.level(painter, float(log10(proof.bound**2)), "proved bound", COLLISION_COLOR)
        keys = [(f"─ gap {now.rank_gap:.2g}", accent)] if now.blocks else []
        keys.append((f"··· cost {now.cost:.3g}", accent))
        if pinned:
            keys.append((f"pinned: cost {pinned[-1].cost:.3g}", RIVAL_COLOR))
        self._write_keys(painter, keys)

    def _write_keys(self, painter: QPainter, keys: list[tuple[str, str]]) -> None:
        """Write the numbers, since a logarithmic axis hides a change of a few per cent."""
        metrics, area = painter.fontMetrics(), self.area
        top = area.center().y() - len(keys) * metrics.height() / 2
        for number, (text, color) in enumerate(keys):
            size = metrics.horizontalAdvance(text) + 6, metrics.height()
            box = QRectF(area.left() + 8, top + number * metrics.height(), *size)
            painter.fillRect(box, faded(self.look.colors.base, 0.8))
            self.write(painter, box, text, CENTRE, color)

    def table(self) -> Table:
        rows: Table = [["run", "iteration", "phase", "formulation", "cost", "rank gap", "c"]]
        for name, run in (("current", self.session.timeline.frames), ("pinned", self._pinned())):
            rows += [[name, i.index, i.phase, i.formulation, i.cost, i.rank_gap, i.c] for i in run]
        return rows
