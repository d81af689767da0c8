"""A small batch of one experiment, with our results beside the paper's."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QMouseEvent, QPainter

import ikspark
from ikspark.model.phrases import counted
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark_gui.course.experiments.catalogue import Experiment
from ikspark_gui.course.figures.listing import Listing, Row
from ikspark_gui.look import STATUS_COLORS
from ikspark_gui.plots.base import pen
from ikspark_gui.state.session import Session

_DOTS_A_LINE = 10


class ExperimentPanel(Listing):
    """Runs the batch on a click. Each case is then a dot, which a click opens as a scene."""

    HAS_HEADER = True
    IS_PRINTED_AFTER_TASK = True
    CAPTION_LETTERS = 130
    VALUE_EMS = 7.5

    def __init__(self, session: Session, experiment: Experiment) -> None:
        super().__init__(session)
        self._experiment, self._has_begun = experiment, False
        self.scenes: list[Scene] = []
        self.results: list[Result] = []
        self._opened: int | None = None

    def rows(self) -> list[Row]:
        rows = [Row(("", f"**{self._experiment.source}**"), value="here")]
        return rows + [
            Row((measure.name, measure.papers), value=measure.ours(self.results))
            for measure in self._experiment.measures
        ]

    def stops(self) -> list[complex]:
        return [0j]

    def touch(self, point: complex) -> None:
        if not self._has_begun:
            self._has_begun = True
            self.session.tasks.run(
                "Making the cases…", self._experiment.batch, self._begin, owner=self
            )

    def let_go(self) -> None:
        """Wait: the task is done only when the batch is."""

    def _begin(self, scenes: list[Scene]) -> None:
        self.scenes = scenes
        self._solve_next()

    def _solve_next(self) -> None:
        """Solve one case at a time, so that the batch ends when the step is left."""
        self.update()
        if len(self.results) == len(self.scenes):
            self.session.acted.emit("touch")
            return
        solve = partial(ikspark.solve, self.scenes[len(self.results)])
        self.session.tasks.run("Running the batch…", solve, self._take_result, owner=self)

    def _take_result(self, result: Result) -> None:
        self.results.append(result)
        self._solve_next()

    def caption(self) -> str:
        size = counted(self._experiment.batch_size, "case")
        if not self._has_begun:
            return f"Click here to solve {size} on this computer, by the paper's method alone."
        if not self.scenes or len(self.results) < len(self.scenes):
            return f"Solving {size}…"
        return (
            "Each dot is a case: green solved, red proved, brown closest, grey undecided. "
            "Click one to open it."
        )

    @property
    def _dot_size(self) -> float:
        return min(2.2 * self.look.font().pixelSize(), self.width() / (_DOTS_A_LINE + 1))

    @property
    def footer_height(self) -> float:
        return -(-self._experiment.batch_size // _DOTS_A_LINE) * self._dot_size

    def dot_box(self, index: int) -> QRectF:
        """Return where the dot of a case is, in pixels."""
        size, across = self._dot_size, min(self._experiment.batch_size, _DOTS_A_LINE)
        line, place = divmod(index, _DOTS_A_LINE)
        top = self.content.bottom() - self.footer_height + line * size
        corner = QPointF((self.width() - across * size) / 2 + place * size, top)
        return QRectF(corner, corner + QPointF(size, size))

    def draw(self, painter: QPainter) -> None:
        super().draw(painter)
        colors, inset = self.look.colors, 0.15 * self._dot_size
        for index in range(self._experiment.batch_size):
            status = self.results[index].status if index < len(self.results) else None
            painter.setPen(pen(colors.text, 3) if index == self._opened else pen(colors.line, 1))
            painter.setBrush(QColor(STATUS_COLORS[status] if status else colors.base))
            painter.drawEllipse(self.dot_box(index).adjusted(inset, inset, -inset, -inset))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.touch(0j)
        for index, scene in enumerate(self.scenes[: len(self.results)]):
            if self.dot_box(index).contains(event.position()):
                self._opened = index
                shown = replace(scene, camera=self.session.scene.camera)
                self.session.document.edit(shown, "Open a case")
                self.session.solving.solve(show="end")
        self.update()
