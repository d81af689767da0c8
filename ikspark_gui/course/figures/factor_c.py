"""What the factor c of Problem 4 does: the cost that each run pays as its rank gap closes."""

from dataclasses import replace
from typing import NamedTuple

from PySide6.QtGui import QPainter

from ikspark.model.scene import Scene
from ikspark.recovery.iterates import Iterate
from ikspark_gui.course.figures.figure import BLUE, GREEN, ORANGE, Figure
from ikspark_gui.state.session import Session

_LEAST, _MOST, _STEP = 0.05, 0.9, 0.05
_LEFT, _RIGHT, _FOOT, _TOP = -0.72, 0.72, -0.45, 0.8
_ZERO = -0.3  # the height of no cost, which leaves room under the bound for its name


class _Run(NamedTuple):
    c: float
    frames: list[Iterate]
    cost: float


class FactorC(Figure):
    """Plots the cost against the rank gap. A slider sets c, and the run before stays in view."""

    NEEDS_THE_PLANAR_ARM = False
    ASPECT = 1.1
    CAPTION_LETTERS = 90

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._held: float | None = None
        self._before: tuple[Scene, _Run] | None = None  # with the scene that the slider then made

    def stops(self) -> list[complex]:
        return [self.on_slider((0.8 - _LEAST) / (_MOST - _LEAST))]

    def _current_run(self) -> _Run | None:
        result, frames = self.session.solving.result, self.session.timeline.frames
        if result is None or result.cost is None:
            return None
        # The proof's own relaxation comes before the one that the descent starts from.
        start = max((k for k, frame in enumerate(frames) if frame.phase == "relaxation"), default=0)
        return _Run(self.session.scene.solver.c, frames[start:], result.cost)

    @property
    def runs(self) -> list[tuple[_Run, str]]:
        """The earlier run and the present one, where they exist, each with its colour."""
        is_kept = self._before is not None and self._before[0] is self.session.scene
        runs = (self._before[1] if self._before and is_kept else None), self._current_run()
        return [
            (run, color)
            for run, color in zip(runs, (BLUE, ORANGE), strict=True)
            if run and run.frames
        ]

    def sketch(self, painter: QPainter) -> None:
        muted, origin = self.look.colors.muted, complex(_LEFT, _FOOT)
        self.line(painter, (complex(_LEFT, _TOP), origin, complex(_RIGHT, _FOOT)), muted, 0.6)
        self.label(painter, complex(_LEFT, _TOP), "cost <i>f</i>", lines_up=0.9)
        self.label(painter, complex(0, _FOOT), "rank gap", lines_up=-0.8)
        self.label(painter, complex(_RIGHT, _FOOT), "0 (rigid)", muted, -0.8)
        if runs := self.runs:
            self._draw_runs(painter, runs)
        c = self._held or self.session.scene.solver.c
        self.slider(painter, (c - _LEAST) / (_MOST - _LEAST), ORANGE, f"<i>c</i> = {c:.2f}")

    def _draw_runs(self, painter: QPainter, runs: list[tuple[_Run, str]]) -> None:
        frames, muted = [frame for run, _ in runs for frame in run.frames], self.look.colors.muted
        widest = max(1e-9, *(frame.rank_gap for frame in frames))
        highest = max(1e-9, *(frame.cost for frame in frames))

        def place(gap: float, cost: float) -> complex:
            across, up = (_RIGHT - _LEFT) * gap / widest, (_TOP - _ZERO) * cost / highest
            return complex(_RIGHT - across, _ZERO + up)

        bound = runs[-1][0].frames[0].cost
        self.line(painter, (place(widest, bound), place(0, bound)), GREEN, 0.8, dashed=True)
        self.label(painter, place(0, bound), "the relaxation's cost", GREEN, -0.7, anchor=1)
        self.label(painter, place(widest, bound) - 0.04, f"{bound:.3f}", GREEN, anchor=1)
        self.label(painter, complex(_LEFT, _FOOT), f"{widest:.2f}", muted, -0.8)
        for run, color in runs:
            path = [place(frame.rank_gap, frame.cost) for frame in run.frames]
            self.line(painter, path, color, 1.2)
            for point in path:
                self.line(painter, (point, point + 1e-4), color, 3.5)
            self.label(painter, place(0, run.cost) + 0.05, f"{run.cost:.3f}", color, anchor=0)

    def caption(self) -> str:
        if self._held or not self.runs:
            return "Move the slider, and let go to solve."
        names = {BLUE: "Blue", ORANGE: "Orange"}
        return "\n".join(
            f"{names[color]}, c = {run.c:.2f}: cost {run.cost:.3f} "
            f"after {len(run.frames) - 1} steps"
            for run, color in self.runs
        )

    def touch(self, point: complex) -> None:
        c = _LEAST + (_MOST - _LEAST) * self.share_at(point)
        self._held = round(_STEP * round(c / _STEP), 2)

    def let_go(self) -> None:
        scene, before = self.session.scene, self._current_run()
        solver, self._held = replace(scene.solver, c=self._held or scene.solver.c), None
        self.session.document.edit(replace(scene, closest=True, solver=solver), "Set c")
        self._before = (self.session.scene, before) if before else None
        self.session.solving.solve(show="end")
        super().let_go()
