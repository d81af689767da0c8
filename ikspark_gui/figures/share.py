"""A slider for the share c of Problem 4, and the rank gaps of the run that it gives."""

from dataclasses import replace

from PySide6.QtGui import QPainter

from ikspark.model.scene import Scene
from ikspark_gui.figures.figure import BLUE, ORANGE, Figure

_LEAST, _MOST = 0.05, 0.9


class Share(Figure):
    NEEDS_THE_FLAT_ARM = False
    EXAMPLE = 0.5
    _held: float | None = None
    _before: tuple[Scene, str] | None = None  # the scene that the slider made, and the run before

    @property
    def c(self) -> float:
        return self._held or self.session.scene.solver.c

    def sketch(self, painter: QPainter) -> None:
        frames = self.session.timeline.frames  # the proof's own relaxation comes before the run's
        begin = max((k for k, f in enumerate(frames) if f.phase == "relaxation"), default=0)
        gaps = [frame.rank_gap for frame in frames[begin:]]
        width = 2 / max(len(gaps), 20)
        for k, gap in enumerate(gaps):
            foot, top = -1 + k * width - 0.45j, 1.3j * gap / max(*gaps, 1e-9)
            self.area(
                painter, (foot, foot + top, foot + top + 0.7 * width, foot + 0.7 * width), BLUE, 0.6
            )
        self.label(painter, 1j, "rank gap, from iterate 0", BLUE)
        self.label(painter, -0.72j, f"c = {self.c:.2f}", ORANGE)
        self.slider(painter, (self.c - _LEAST) / (_MOST - _LEAST), ORANGE)

    def _outcome(self) -> str:
        result, c = self.session.result, self.session.scene.solver.c
        if result is None or result.cost is None:
            return ""
        return f"c = {c:.2f}: {result.iterations} steps, f = {result.cost:.3f}"

    def caption(self) -> str:
        if self._held or not self._outcome():
            return "Move the slider, and let go to solve."
        if self._before and self._before[1] and self._before[0] is self.session.scene:
            return f"{self._outcome()}\nBefore,\n{self._before[1]}"
        return self._outcome()

    def touch(self, point: complex) -> None:
        self._held = round(_LEAST + (_MOST - _LEAST) * self.share_at(point), 2)

    def let_go(self) -> None:
        scene, c, self._held = self.session.scene, self.c, None
        before = self._outcome()
        changed = replace(scene, closest=True, solver=replace(scene.solver, c=c))
        self.session.document.edit(changed, "Set c")
        self._before = changed, before
        self.session.solve(show="end")
        super().let_go()
