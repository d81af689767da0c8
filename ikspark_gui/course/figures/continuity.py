"""How far the links turn in each step of a motion, under the bound of the paper's section 8."""

import math

import numpy as np
from PySide6.QtGui import QPainter

from ikspark.model.result import Result
from ikspark.model.transforms import Array
from ikspark_gui.course.figures.figure import BLUE, ORANGE, RED, Figure, corners
from ikspark_gui.widgets.printed import number

_LEFT, _RIGHT, _FOOT, _TOP = -0.72, 0.95, -0.7, 0.62


class Continuity(Figure):
    """Draws max_i |R_i^(k+1) - R_i^k|_F for each step k. A click goes to that posture."""

    NEEDS_THE_PLANAR_ARM = False
    CAPTION_LETTERS = 100
    _changes_of: tuple[Result | None, Array] = None, np.zeros(0)

    @property
    def bound(self) -> float:
        """The r_b of equation (75), for a turn by the solver's `max_step`."""
        return math.sqrt(8) * math.sin(self.session.scene.solver.max_step / 2)

    @property
    def changes(self) -> Array:
        """The largest change of any link's rotation, for each step of the motion."""
        if (result := self.session.timeline.result) is not self._changes_of[0]:
            robot, postures = self.session.scene.robot, result and result.trajectory
            poses = np.array([list(robot.link_poses(q).values()) for q in postures or [{}]])
            steps = np.diff(poses[..., :3, :3], axis=0)
            self._changes_of = result, np.linalg.norm(steps, axis=(2, 3)).max(axis=1)
        return self._changes_of[1]

    @property
    def _step(self) -> int:
        """The index of the step that led to the posture on screen."""
        return min(max(self.session.timeline.position - 1, 0), len(self.changes) - 1)

    def stops(self) -> list[complex]:
        return [complex(_LEFT + share * (_RIGHT - _LEFT)) for share in (0, 0.33, 0.67, 0.999)]

    def touch(self, point: complex) -> None:
        share = (point.real - _LEFT) / (_RIGHT - _LEFT)
        self.session.timeline.seek(1 + int(min(max(share, 0), 0.999) * len(self.changes)))

    def sketch(self, painter: QPainter) -> None:
        changes, muted, origin = self.changes, self.look.colors.muted, complex(_LEFT, _FOOT)
        rise = (_TOP - _FOOT) / changes.max(initial=self.bound)
        slot = (_RIGHT - _LEFT) / max(len(changes), 1)
        for index, change in enumerate(changes):
            foot, is_shown = origin + (index + 0.1) * slot, index == self._step
            top = foot + complex(0.8 * slot, rise * change)
            self.area(painter, corners(foot, top), ORANGE if is_shown else BLUE, 0.5)
        bound = origin + 1j * rise * self.bound
        self.line(painter, (bound, complex(_RIGHT, bound.imag)), RED, dashed=True)
        self.label(painter, complex(_RIGHT, bound.imag), "<i>r<sub>b</sub></i>", RED, 0.7, anchor=1)
        self.label(painter, bound - 0.03, number(self.bound), RED, anchor=1)
        self.line(painter, (complex(_LEFT, _TOP + 0.1), origin, complex(_RIGHT, _FOOT)), muted, 0.6)
        self.label(painter, origin - 0.03, "0", muted, anchor=1)
        change = (
            "‖<i>R<sub>i</sub><sup>k</sup></i><sup>+1</sup> − <i>R<sub>i</sub><sup>k</sup></i>‖"
        )
        self.label(painter, complex(_LEFT - 0.2, 0.88), f"largest {change}", BLUE, anchor=0)
        self.label(painter, complex(0.1, _FOOT), "step <i>k</i> of the motion", muted, -1)

    def caption(self) -> str:
        if self.session.timeline.running:
            return "Following the path. The bars appear when it has been solved."
        if not len(self.changes):
            return "Solve a scene with a path, to see how far the links turn in each step."
        change = float(self.changes[self._step])
        angle = math.degrees(2 * math.asin(min(change / math.sqrt(8), 1)))
        return (
            f"In step {self._step + 1} no link's R changes by more than {number(change, 3)}, "
            f"which is a turn of {angle:.1f}°."
        )
