"""Where the planar arm's tip can be, inside where its relaxations allow it to be."""

from dataclasses import replace
from typing import cast

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPolygonF

from ikspark.api.calls import iterate
from ikspark.model.options import Formulation
from ikspark.model.phrases import length
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array
from ikspark.recovery.iterates import Iterate
from ikspark_gui.course.figures.arm import TargetFigure
from ikspark_gui.course.figures.figure import BLUE, CIRCLE, GREEN, ORANGE, PURPLE, RED
from ikspark_gui.look import mixed
from ikspark_gui.plots.base import pen

_DIRECTIONS = 48


def relaxed_outline(scene: Scene, formulation: Formulation, reach: float) -> list[complex]:
    """Return the relaxed tip's positions as the solver stretches it towards far targets."""
    target, points = scene.targets[0], []
    for far in 2 * reach * np.exp(2j * np.pi * np.arange(_DIRECTIONS) / _DIRECTIONS):
        far_target = replace(target, position=(far.real, far.imag, 0))
        aimed = Scene(scene.robot, (far_target,), base=scene.base, self_collision=False)
        first = cast(Iterate, next(iterate(aimed, method="sdp", formulation=formulation)))
        points.append(complex(*(first.link_poses[target.link] @ target.offset.pose)[:2, 3]))
    return points


class Workspaces(TargetFigure):
    """Draws the true workspace in the disc that two relaxed links fill."""

    IS_PRINTED_AFTER_TASK = False

    @property
    def span(self) -> float:
        return 1.25 * self.arm.reach

    def stops(self) -> list[complex]:
        return [self.arm.reach * point for point in (0.9 + 0.65j, 0.55 + 0.4j)]

    def _tips(self, count: int) -> Array:
        """Return the tip (count, count) over a grid of the two joints' ranges."""
        first, second = (np.linspace(*ends, count) for ends in self.arm.limits)
        return np.add(*self.arm.links(first[:, None], second))

    def _true_workspace(self, painter: QPainter) -> None:
        """Draw the workspace as a band for each range of the elbow, which suits any limits."""
        tips, color = self._tips(41), mixed(self.look.colors.base, GREEN, 0.55)
        painter.setPen(pen(color, 1))
        painter.setBrush(color)
        for k in range(tips.shape[1] - 1):
            painter.drawPolygon(self.pixels((*tips[:, k], *tips[::-1, k + 1])))

    def _relaxed(self, painter: QPainter) -> None:
        self.area(painter, self.arm.reach * CIRCLE, ORANGE, 0.1)

    def sketch(self, painter: QPainter) -> None:
        self._true_workspace(painter)
        self._relaxed(painter)
        self.dot(painter, self.arm.target, self.look.colors.text, "target", lines_up=-1)

    def caption(self) -> str:
        arm = self.arm
        if arm.postures(arm.target):
            return "The real arm reaches the green area, so this target has a posture."
        if abs(arm.target) > arm.reach:
            return "Not even the relaxed arm (orange) reaches the target: that is a proof."
        if (result := self.session.solving.result) and result.proof:
            return "The circle ignores limits. With them even the relaxed arm misses: a proof."
        return "Only the relaxed arm (orange) reaches the target: rank steps can only stall."

    def let_go(self) -> None:
        self.session.document.end_gesture()
        self.session.solving.solve(show="end")
        self.session.acted.emit("touch")


class NestedWorkspaces(Workspaces):
    """Adds the outlines of the paper's relaxation and of the tight one."""

    IS_PRINTED_AFTER_TASK = True
    ASPECT = 1.45
    CAPTION_LETTERS = 190
    _asked: object = None
    _outlines: tuple[list[complex], ...] = ()

    @property
    def middle(self) -> complex:
        return 0.48 * self.arm.reach + 0j

    @property
    def span(self) -> float:
        return 1.05 * self.arm.reach

    def stops(self) -> list[complex]:
        return [self.arm.reach * point for point in (0.39 + 0.22j, -0.55 - 0.55j, -0.156 + 0.133j)]

    @property
    def nearest_tip(self) -> complex:
        tips = self._tips(300).ravel()
        return complex(tips[np.abs(tips - self.arm.target).argmin()])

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
        if (result := self.session.solving.result) and result.proof:
            self.line(painter, (self.arm.target, self.nearest_tip), RED, 0.9, dashed=True)

    def _take(self, outlines: tuple[list[complex], ...]) -> None:
        self._outlines = outlines
        self.update()

    def sketch(self, painter: QPainter) -> None:
        super().sketch(painter)
        key = (
            ("real arm", GREEN),
            ("tight set", BLUE),
            ("paper's set", PURPLE),
            ("no limits", ORANGE),
        )
        for index, (name, color) in enumerate(key):
            self.label(
                painter, self.arm.reach * complex(1.15, 0.4 - 0.25 * index), name, color, anchor=0
            )

    def caption(self) -> str:
        target = self.pixel(self.arm.target)
        held = [
            QPolygonF(self.pixels(outline)).containsPoint(target, Qt.FillRule.WindingFill)
            for outline in self._outlines
        ]
        if self.arm.postures(self.arm.target):
            return "The real arm reaches the target, and so does every relaxed one."
        if not held or (result := self.session.solving.result) is None:
            return "Solving the relaxations…"
        if result.proof is None:
            return "There is no posture, but every relaxed set holds the target: none can prove it."
        which = "Only the tight set" if held[0] else "Even the paper's set"
        return (
            f"{which} leaves the target out, which proves it. The proof's "
            f"{length(result.proof.bound, at_least=True)} is a lower bound: the real arm stays "
            f"{length(abs(self.nearest_tip - self.arm.target))} away (dashed)."
        )
