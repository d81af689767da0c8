"""The paper's Algorithms 1 and 2, with the line that is running lit as the timeline moves."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QTimer

from ikspark.model.transforms import Array
from ikspark.recovery.iterates import Iterate
from ikspark_gui.course.figures.listing import Listing, Row
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.printed import number

_LINE_MS = 100  # five lines fit between two iterates of a run that is playing
_LOOPS_IN_FULL = 2  # after these, the clicker stops only at each loop's test
_STRIDE = 0.25  # t and η of Algorithm 2, as shares of the way to the restart's point
_STRIDES = round(1 / _STRIDE)


class Moment(NamedTuple):
    """A line being run, with the timeline's position meanwhile and the loop's counter."""

    line: int
    position: int
    counter: int = 0


def _updates(before: Iterate, after: Iterate) -> list[Array]:
    """Return each matrix's change, or none if the two iterates use different lifts."""
    if [b.matrix.shape for b in before.blocks] != [b.matrix.shape for b in after.blocks]:
        return []
    return [new.matrix - old.matrix for old, new in zip(before.blocks, after.blocks, strict=True)]


class Algorithm(Listing):
    """Follows the run on the timeline. A click on a line runs on to it, moving the timeline."""

    VALUE_EMS = 9.5
    LINES: tuple[int, ...] = ()  # the number of the line that each row belongs to

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._cursor = 0
        self._ticker = QTimer(self, interval=_LINE_MS)
        self._ticker.timeout.connect(self._tick)

    def moments(self) -> list[Moment]:
        """Return the lines that the run on the timeline went through, in order."""
        raise NotImplementedError

    @property
    def moment(self) -> Moment | None:
        """The line that is running: the one last chosen, or else the one that made the iterate."""
        moments, timeline = self.moments(), self.session.timeline
        here = [k for k, moment in enumerate(moments) if moment.position == timeline.position]
        if here and self._cursor not in here:
            self._cursor = here[-1] if timeline.at_end else here[0]
            if timeline.playing:
                self._ticker.start()
        return moments[self._cursor] if here else None

    def lit(self) -> list[int]:
        moment = self.moment
        return [row for row, line in enumerate(self.LINES) if moment and line == moment.line]

    def stops(self) -> list[complex]:
        """Return the indices of moments, as real parts."""
        return [complex(index) for index in range(len(self.moments()))]

    def touch(self, point: complex) -> None:
        self.session.timeline.seek(self.moments()[round(point.real)].position)
        self._cursor = round(point.real)

    @property
    def completes_task(self) -> bool:
        return super().completes_task or self._cursor == len(self.moments()) - 1

    def click_row(self, index: int) -> None:
        runs = [k for k, moment in enumerate(self.moments()) if moment.line == self.LINES[index]]
        if runs:
            super().click_row(next((k for k in runs if k > self._cursor), runs[0]))

    def _tick(self) -> None:
        timeline, following = self.session.timeline, self.moments()[self._cursor + 1 :][:1]
        if timeline.playing and following and following[0].position == timeline.position:
            self._cursor += 1
            self.update()
        else:
            self._ticker.stop()


class RankMinimisation(Algorithm):
    """Lists Algorithm 1, with the three tests of its loop as they stand at the iterate shown."""

    LINES = (1, 2, 2, 2, 3, 4, 5, 6, 7, 8, 9, 10)
    POSES_QUESTION = True
    INVITATION = "Once it is solved, the line that is running is lit."

    def moments(self) -> list[Moment]:
        timeline, moments, k = self.session.timeline, [], 0
        for at, frame in enumerate(timeline.frames):
            if at == 0 or frame.phase in ("relaxation", "restart"):
                moments.append(Moment(1, at, k := 1))
            else:
                moments += [Moment(3, at - 1, k), Moment(4, at - 1, k)]
                moments += [Moment(5, at, k := k + 1), Moment(6, at, k)]
            moments.append(Moment(2, at, k))
        if moments and timeline.result is not None:
            lines = (7, 8, 9, 10) if timeline.result.joints else (2,)
            moments += [Moment(line, timeline.end, k) for line in lines]
        return moments

    def stops(self) -> list[complex]:
        return [
            complex(index)
            for index, moment in enumerate(self.moments())
            if moment.line not in (3, 4, 5, 6) or moment.position < _LOOPS_IN_FULL
        ]

    def rows(self) -> list[Row]:
        is_large = self.session.scene.solver.formulation == "rotation"
        y, trace = ("Y", 3) if is_large else ("Q", 1)
        rows = [
            Row(
                ("1", rf"$${y}^0 \leftarrow \text{{solve Problem 2b}}, \quad k \leftarrow 1$$"),
                "Line 1 solves the relaxation, with no guess. The hand is on the target, but the "
                "links have shrunk. U⁰ is set to infinity, so that the loop can begin.",
            ),
            Row(
                ("2", rf"$$\text{{while some }}\, \lambda_1({y}_i) \le {trace} - \varepsilon_1$$"),
                self._outcome_of_tests(),
            ),
            Row(("", r"$$\qquad\quad \text{and }\, \|U^{k-1}\|_F \ge \varepsilon_2$$")),
            Row(("", r"$$\qquad\quad \text{and }\, k \le k_{\max}$$")),
            Row(
                ("3", rf"$$\quad V_i \leftarrow \text{{top eigenvector of }}\, {y}_i^{{k-1}}$$"),
                "Line 3 finds each matrix's top eigenvector V, our v. Pushing along V Vᵀ raises λ₁ "
                "fastest (Lemma 1).",
            ),
            Row(
                ("4", r"$$\quad U^k \leftarrow \text{solve Problem 3 or 4}$$"),
                "Line 4 is the rank step, one SDP. Problem 3 goes as far along the V as it can, "
                "with the hand on the target. Problem 4 must cut the rank gap, and lets the hand "
                "miss as little as it can.",
            ),
            Row(
                ("5", rf"$$\quad {y}^k \leftarrow {y}^{{k-1}} + U^k, \quad k \leftarrow k + 1$$"),
                "Line 5 adds the update, which gives the next iterate. U has trace 0, so what λ₁ "
                "gains, the other eigenvalues lose.",
            ),
            Row(("6", r"$$\text{end while}$$"), "Line 6 goes back to the tests of line 2."),
            Row(
                ("7", rf"$$R_i \leftarrow g({y}_i^{{k-1}})$$"),
                "Line 7 reads each rotation from its matrix. At rank 1 it is a true rotation "
                "(Proposition 2), so it needs no rounding.",
            ),
            Row(
                ("8", r"$$\tau_i \leftarrow g_\tau(Y_{\tau i}^{k-1})$$"),
                "Line 8 reads each prismatic joint's extension from entry (7, 7) of its 8×8 "
                "matrix. A robot with only revolute joints has nothing to do here.",
            ),
            Row(
                ("9", r"$$T_j \leftarrow T_i + R_i\, {}^{i}T_j$$"),
                "Line 9 goes out from the base, adding up the turned links to get their "
                "positions. This is equation (2), or (10) for a prismatic joint.",
            ),
            Row(
                ("10", r"$$\text{return }\, x^\ast = \{R_i, T_i\}$$"),
                "Line 10 returns every link's pose. We go on to work out the joint angles, and "
                "check them by forward kinematics.",
            ),
        ]
        for index, value in enumerate(self._tested_values(), 1):
            rows[index] = rows[index]._replace(value=value)
        return rows

    def _last_update(self) -> tuple[float, float] | None:
        """Return |U| of the step to the iterate on screen, and the share of the gap it removed."""
        timeline, moment = self.session.timeline, self.moment
        if moment is None or moment.counter < 2:
            return None
        at = min(moment.position, timeline.end - 1)
        before, after = timeline.frames[at - 1 : at + 1]
        size = sum(float(np.square(update).sum()) for update in _updates(before, after)) ** 0.5
        return size, 1 - after.rank_gap / max(before.rank_gap, 1e-12)

    def _tested_values(self) -> tuple[str, ...]:
        frame, moment, update = self.session.timeline.frame, self.moment, self._last_update()
        if frame is None or moment is None or not frame.blocks:
            return ()
        least = max(frame.blocks, key=lambda block: block.trace - block.eigenvalues[0])
        return (
            f"least λ₁ = {number(least.eigenvalues[0], 4)}",
            f"‖U‖ = {number(update[0], 3) if update else '∞'}",
            f"k = {moment.counter}",
        )

    def _outcome_of_tests(self) -> str:
        timeline, moment, options = self.session.timeline, self.moment, self.session.scene.solver
        if moment is None or (frame := timeline.frame) is None:
            return ""
        following = timeline.frames[moment.position + 1 :][:1]
        update = self._last_update()
        gain = f"removed {100 * update[1]:.1f}% of the rank gap" if update else "gained nothing"
        if timeline.running or (following and following[0].phase not in ("relaxation", "restart")):
            last = f"The last step {gain}" if update else "Nothing has been tried yet"
            return (
                "Line 2 goes on while some link is not rigid, the last update was not tiny, and k "
                f"is within its limit. {last}, so we go on."
            )
        shortfall = max((b.trace - b.eigenvalues[0] for b in frame.blocks), default=0)
        if shortfall < 100 * options.rank_tolerance:
            return "Every λ₁ has reached the trace, so the first test ends the loop: rank 1."
        if moment.counter > options.max_iterations:
            return "k has passed its limit, so the third test ends the loop short of rank 1."
        return (
            f"The last step {gain}, so the second test ends the loop short of rank 1: a stall. We "
            f"stop under {100 * options.stall_tolerance:g}%, where the paper waits for a small ‖U‖."
        )


class Restart(Algorithm):
    """Lists Algorithm 2, and walks it along the line from the run's first stall to its restart."""

    LINES = (1, 2, 3, 4, 5, 6)

    def _restart_at(self) -> int | None:
        frames = self.session.timeline.frames
        return next((k for k, frame in enumerate(frames) if k and frame.phase == "restart"), None)

    def moments(self) -> list[Moment]:
        if (at := self._restart_at()) is None:
            return []
        moments = [Moment(1, at - 1), Moment(2, at - 1)]
        for n in range(_STRIDES - 1):
            moments += [Moment(3, at - 1, n), Moment(4, at - 1, n + 1)]
        n = _STRIDES - 1
        return [*moments, Moment(3, at - 1, n), Moment(5, at - 1, n), Moment(6, at, n)]

    def least_eigenvalue(self, n: int) -> float:
        """Return the least eigenvalue of any Y + (t + (n + 1) η) M."""
        at = self._restart_at() or 1
        stall, restart = self.session.timeline.frames[at - 1 : at + 1]
        moved = (
            block.matrix + (n + 2) * _STRIDE * update
            for block, update in zip(stall.blocks, _updates(stall, restart), strict=False)
        )
        return min((float(np.linalg.eigvalsh(matrix)[0]) for matrix in moved), default=0.0)

    def caption(self) -> str:
        frame, at = self.session.timeline.frame, self._restart_at()
        if frame is None or at is None:
            return "This run has had no restart."
        if self.moment is not None:
            return super().caption()
        state = "is running" if self.session.timeline.position < at else "has begun again"
        return f"Algorithm 1 {state}. The rank gap is {number(frame.rank_gap)}. Click line 1."

    def rows(self) -> list[Row]:
        moment, frame = self.moment, self.session.timeline.frame
        line, n = (moment.line, moment.counter) if moment else (0, 0)
        least = self.least_eigenvalue(n) if moment else 0
        gap = f"rank gap {number(frame.rank_gap)}" if frame else ""
        inside = r"\in \bar{\mathcal{Y}}"
        return [
            Row(
                ("1", rf"$$\text{{find }}\, M, t \,\text{{ with }}\, Y + tM {inside}$$"),
                "Algorithm 1 has stalled at Y. Line 1 finds a direction M that leads into the "
                f"relaxed set. Here M points to our restart's point, and t = η = {_STRIDE}.",
                gap if line == 1 else "",
            ),
            Row(("2", r"$$n \leftarrow 0$$"), "Line 2: n counts the strides, each of length η."),
            Row(
                ("3", rf"$$\text{{while }}\, Y + (t + (n+1)\eta) M {inside}$$"),
                "Line 3 tries one stride more. "
                + (
                    "No eigenvalue is negative there, so that point is still in the set."
                    if n < _STRIDES - 1
                    else "That point has left the set, so the walk ends."
                ),
                f"least λ = {number(least, 3)}" if line in (3, 5) else "",
            ),
            Row(
                ("4", r"$$\quad n \leftarrow n + 1$$"),
                "Line 4 takes the stride.",
                f"n = {n}" if line > 1 else "",
            ),
            Row(
                ("5", r"$$\text{end while}$$"), "Line 5: the last point inside is at the boundary."
            ),
            Row(
                ("6", r"$$Y' \leftarrow Y + (t + n\eta) M$$"),
                "Line 6 returns that point. Its rank gap is larger, but Algorithm 1 now begins "
                "again from line 2 in another part of the set.",
                gap if line == 6 else "",
            ),
        ]
