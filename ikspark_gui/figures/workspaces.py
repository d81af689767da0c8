"""Where the flat arm's tip can be, inside where its relaxations allow it to be."""

from dataclasses import replace
from typing import cast

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPolygonF

from ikspark.model.scene import Scene
from ikspark.workbench.solving import Iterate, iterate
from ikspark_gui.figures.figure import BLUE, GREEN, ORANGE, PURPLE, Figure
from ikspark_gui.figures.matrix import CIRCLE
from ikspark_gui.plots.base import pen
from ikspark_gui.plots.canvas import mixed

_DIRECTIONS = 48


def relaxed_outline(scene: Scene, formulation: str, reach: float) -> list[complex]:
    """The relaxed tip, as the solver stretches it towards far targets all round."""
    target, points = scene.targets[0], []
    for far in 2 * reach * np.exp(2j * np.pi * np.arange(_DIRECTIONS) / _DIRECTIONS):
        aimed = Scene(
            scene.robot, (replace(target, position=(far.real, far.imag, 0)),), self_collision=False
        )
        first = cast(Iterate, next(iterate(aimed, method="sdp", formulation=formulation)))
        points.append(complex(*(first.link_poses[target.link] @ target.offset.pose)[:2, 3]))
    return points


class Workspaces(Figure):
    """The true workspace in the disc that two relaxed links fill."""

    EXAMPLE = 0.4 + 0.3j

    @property
    def span(self) -> float:
        return 1.3 * self.arm.reach

    def _true_workspace(self, painter: QPainter) -> None:
        """A band for each range of the elbow: together they cover it, whatever the limits."""
        first, second = (np.linspace(*ends, 41) for ends in self.arm.limits)
        tips = np.add(*self.arm.links(first[:, None], second))
        color = mixed(self.look.colors.base, GREEN, 0.55)
        painter.setPen(pen(color, 1))
        painter.setBrush(color)
        for k in range(len(second) - 1):
            painter.drawPolygon(self.pixels((*tips[:, k], *tips[::-1, k + 1])))

    def _relaxed(self, painter: QPainter) -> None:
        self.area(painter, self.arm.reach * CIRCLE, ORANGE, 0.1)

    def sketch(self, painter: QPainter) -> None:
        self._true_workspace(painter)
        self._relaxed(painter)
        self.dot(painter, self.arm.target, BLUE, "target")

    def caption(self) -> str:
        arm = self.arm
        if arm.answers(arm.target):
            return (
                "The target is in the green ring, where the real arm reaches: there is a posture."
            )
        if abs(arm.target) > arm.reach:
            return "Not even the relaxed arm (orange) reaches the target: that is a proof."
        if (result := self.session.result) and result.proof:
            return "The circle ignores limits. With them even the relaxed arm misses: a proof."
        return "Only the relaxed arm (orange) reaches the target: rank steps can only stall."

    def touch(self, point: complex) -> None:
        document, scene = self.session.document, self.session.scene
        if document.gesture is None:
            document.begin_gesture()
        target = replace(scene.targets[0], position=(point.real, point.imag, 0.0))
        document.edit(replace(scene, targets=(target,)), "Move target")

    def let_go(self) -> None:
        self.session.document.end_gesture()
        self.session.solve(show="end")
        super().let_go()


class NestedWorkspaces(Workspaces):
    EXAMPLE = -0.12 + 0.1j
    _asked: object = None
    _outlines: tuple[list[complex], ...] = ()

    def _relaxed(self, painter: QPainter) -> None:
        scene, reach = self.session.scene, self.arm.reach
        if self._asked != scene.robot:
            self._asked, self._outlines = scene.robot, ()
            self.session.tasks.run(
                "Solving the relaxations…",
                lambda: tuple(
                    relaxed_outline(scene, name, reach) for name in ("quaternion", "tight")
                ),
                self._take,
                owner=self,
            )
        super()._relaxed(painter)
        for outline, color in zip(self._outlines, (PURPLE, BLUE), strict=False):
            self.area(painter, outline, color, 0.1)

    def _take(self, outlines: tuple[list[complex], ...]) -> None:
        self._outlines = outlines
        self.update()

    def sketch(self, painter: QPainter) -> None:
        super().sketch(painter)
        names = ("real arm", GREEN), ("our tight one", BLUE), ("the paper's", PURPLE)
        for k, (name, color) in enumerate((*names, ("no limits", ORANGE))):
            place = self.span * complex((-0.5, 0.5)[k % 2], -0.87)
            self.label(painter, place, name, color, lines_up=-(k // 2))

    def caption(self) -> str:
        target = self.pixel(self.arm.target)
        held = [
            QPolygonF(self.pixels(outline)).containsPoint(target, Qt.FillRule.WindingFill)
            for outline in self._outlines
        ]
        if self.arm.answers(self.arm.target):
            words = "The real arm reaches it, and so does every relaxed one."
        elif not held:
            words = "Solving the relaxations…"
        elif held[1]:
            words = "No posture, but all three hold the target: none can prove it."
        elif held[0]:
            words = "Only our tight one shuts the target out, and proves it."
        else:
            words = "Even the paper's shuts the target out, and proves it."
        return f"\n{words}"  # the first line is the key's
