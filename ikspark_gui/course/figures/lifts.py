"""One link under the paper's two lifts: the 7x7 matrix Y, and the 4x4 matrix Q."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtGui import QPainter

from ikspark.model.scene import Scene
from ikspark.model.transforms import Array
from ikspark.recovery.iterates import BlockState, Iterate
from ikspark_gui.course.figures.figure import BLUE, GREEN, ORANGE, PURPLE, Figure, corners
from ikspark_gui.course.lessons.marking import fresh_run
from ikspark_gui.widgets.printed import number, rounded_to_total

_CELL = 0.245 - 0.15j  # from one entry to the next, across and down
_FIRST_OF_Y, _FIRST_OF_Q = -1.36 + 0.7j, 0.74 + 0.475j
_BARS = -0.6  # the height of the eigenvalues' bars
_W_FIRST = [3, 0, 1, 2]  # Q is stored in the order x, y, z, w
# The entries of Y from which g reads the third column of R, by equation (19)
_CROSS_PRODUCT = [(row, 3 + column) for row in range(3) for column in range(3) if row != column]
_Y_COLORS = {(k, k): GREEN for k in range(7)} | {(k, 6): BLUE for k in range(6)}
_Y_COLORS |= dict.fromkeys(_CROSS_PRODUCT, PURPLE)


class TwoLifts(Figure):
    """Shows the selected link's Y in the run on the timeline, which must use the 7x7 lift.

    Q comes from a second run of the same scene, in the quaternion lift. The slider is the timeline.
    """

    NEEDS_THE_PLANAR_ARM = False
    IS_PRINTED_AFTER_TASK = False
    ASPECT = 1.75
    _asked: Scene | None = None
    _second_run: Sequence[Iterate] = ()

    def stops(self) -> list[complex]:
        return [self.on_slider(share) for share in (1 / self._last, 1)]

    @property
    def _last(self) -> int:
        return max(self.session.timeline.end - 1, len(self._second_run) - 1, 1)

    @property
    def completes_task(self) -> bool:
        return self.session.timeline.at_end or self.session.timeline.position >= self._last

    def touch(self, point: complex) -> None:
        self.session.timeline.seek(round(self.share_at(point) * self._last))

    def blocks(self) -> tuple[BlockState | None, BlockState | None]:
        """Return the link's Y and Q at the timeline's iterate, or at the end of a shorter run."""
        timeline, link = self.session.timeline, self.session.document.selection.link
        at = self._last if timeline.at_end else timeline.position

        def of_link(frames: Sequence[Iterate], kind: str) -> BlockState | None:
            blocks = frames[min(at, len(frames) - 1)].blocks if frames else ()
            own = [block for block in blocks if block.link == link] or blocks[len(blocks) // 2 :]
            return own[0] if own and own[0].kind == kind else None

        return of_link(timeline.frames, "rotation"), of_link(self._second_run, "quaternion")

    def _solve_again(self) -> None:
        if (scene := self.session.scene) is self._asked or self.session.document.gesture:
            return
        self._asked, self._second_run = scene, ()
        other = replace(scene, solver=replace(scene.solver, formulation="quaternion"))

        def take(frames: list[Iterate]) -> None:
            if self._asked is scene:
                self._second_run = frames
                self.update()

        self.session.tasks.run("", lambda: fresh_run(other)[0], take, owner=self)

    def sketch(self, painter: QPainter) -> None:
        self._solve_again()
        font = painter.font()
        font.setPixelSize(max(round(0.072 * (self.pixel(1).x() - self.pixel(0).x())), 6))
        painter.setFont(font)
        large, small = self.blocks()
        if large is not None:
            title = "<i>Y</i>: the products of (<i>R</i><sup>(1)</sup>, <i>R</i><sup>(2)</sup>, 1)"
            self._matrix(painter, _FIRST_OF_Y, large.matrix, title, _Y_COLORS)
            self._eigenvalues(painter, _FIRST_OF_Y, large)
        if small is not None:
            title = "<i>Q</i>: the products of (<i>w</i>, <i>x</i>, <i>y</i>, <i>z</i>)"
            diagonal = {(k, k): GREEN for k in range(4)}
            ordered = small.matrix[np.ix_(_W_FIRST, _W_FIRST)]
            self._matrix(painter, _FIRST_OF_Q, ordered, title, diagonal)
            self._eigenvalues(painter, _FIRST_OF_Q, small)
        timeline = self.session.timeline
        at = self._last if timeline.at_end else timeline.position
        self.slider(painter, at / self._last, ORANGE)
        self.label(painter, self.on_slider(1) + 0.08, f"iterate {at}", ORANGE, anchor=0)

    def _matrix(
        self,
        painter: QPainter,
        first: complex,
        matrix: Array,
        title: str,
        colors: dict[tuple[int, int], str],
    ) -> None:
        last = first + (len(matrix) - 1) * _CELL
        self.label(painter, complex((first + last).real / 2, first.imag + 0.19), title)
        self.brackets(painter, first - 0.58 * _CELL, last + 0.58 * _CELL)
        for (row, column), value in np.ndenumerate(matrix):
            place = first + complex(column * _CELL.real, row * _CELL.imag)
            if color := colors.get((row, column)):
                self.area(painter, corners(place - 0.46 * _CELL, place + 0.46 * _CELL), color, 0.2)
            self.label(painter, place, number(value))

    def _eigenvalues(self, painter: QPainter, first: complex, block: BlockState) -> None:
        """Draw them end to end, in a bar as long as the trace."""
        left, width = first.real - _CELL.real / 2, len(block.matrix) * _CELL.real
        values = rounded_to_total(block.eigenvalues.clip(0).tolist(), block.trace, 2)
        ends = left + width * np.cumsum([0, *values]) / block.trace
        for index in range(len(values)):
            low, high = complex(ends[index], _BARS - 0.05), complex(ends[index + 1], _BARS + 0.05)
            self.area(painter, corners(low, high), ORANGE if index else GREEN, 0.7)
        middle = complex(left + width / 2, _BARS)
        self.label(painter, middle + 0.14j, f"trace = {block.matrix.trace():.0f}", GREEN)
        self.label(painter, middle - 0.14j, f"λ₁ = {number(values[0])}")

    def caption(self) -> str:
        if (block := self.blocks()[0]) is None:
            return "This picture needs a run with the solver's formulation 'rotation'."
        return (
            f"The link is {block.link}. Green entries make the trace. From Y, g reads the first "
            "two columns of R (blue), and their cross product (purple)."
        )
