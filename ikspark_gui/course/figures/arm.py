"""The planar arm as a diagram, with its lengths and angles named."""

import cmath
import math
from dataclasses import replace
from typing import cast

import numpy as np
from PySide6.QtGui import QPainter

from ikspark_gui.course.figures.figure import GREEN, Figure
from ikspark_gui.look import link_colors
from ikspark_gui.widgets.printed import number, pair


class TargetFigure(Figure):
    """A picture of the arm's plane in which the mouse drags the scene's target."""

    def grab_at(self, point: complex) -> None:
        self.session.document.begin_gesture()

    def touch(self, point: complex) -> None:
        scene = self.session.scene
        position = (round(point.real, 3), round(point.imag, 3), 0.0)
        target = replace(scene.targets[0], position=position)
        self.session.document.drag(replace(scene, targets=(target,)), "Move target")

    def let_go(self) -> None:
        self.session.document.end_gesture()
        super().let_go()


class LabelledArm(TargetFigure):
    """Draws the posture on screen as a diagram, with the links in the same colours."""

    POSES_QUESTION = True
    CAPTION_LETTERS = 70

    @property
    def middle(self) -> complex:
        return self.arm.reach * (0.3 + 0.22j)

    @property
    def span(self) -> float:
        return 0.8 * self.arm.reach

    @property
    def angles(self) -> list[float]:
        return [cast(float, self.session.display.shown.posture[name]) for name in self.arm.names]

    def sketch(self, painter: QPainter) -> None:
        (first, second), muted = self.angles, self.look.colors.muted
        upper, fore = self.arm.links(first, second)
        robot = self.session.scene.robot
        colors = [link_colors(robot)[robot.joints[name].child].name() for name in self.arm.names]
        self._link(painter, 0j, upper, self.arm.heading, first, "₁", colors[0])
        self._link(painter, upper, fore, self.arm.heading + first, second, "₂", colors[1])
        self.dot(painter, 0, muted)
        self.dot(painter, upper, muted)
        self.dot(painter, self.arm.target, GREEN)
        self.label(painter, upper + fore * (1 + 0.11 * self.span / abs(fore)), "<i>p</i>", GREEN)

    def _link(
        self,
        painter: QPainter,
        joint: complex,
        link: complex,
        zero: float,
        angle: float,
        index: str,
        color: str,
    ) -> None:
        """Draw a link, the direction `zero` that its angle is measured from, and that angle."""
        reference = joint + cmath.rect(0.45 * self.span, zero)
        self.line(painter, (joint, reference), self.look.colors.muted, 0.6, dashed=True)
        arc = joint + 0.22 * self.span * np.exp(1j * np.linspace(zero, zero + angle, 24))
        self.area(painter, (joint, *arc), color, 0.2)
        self.line(painter, (joint, joint + link), color, 3.5)
        is_slim = abs(angle) < 0.55  # then the name goes beside the wedge, since it cannot fit in
        towards = zero - math.copysign(0.25, angle) if is_slim else zero + angle / 2
        self.label(painter, joint + cmath.rect(0.33 * self.span, towards), f"θ{index}", color)
        outwards = link / abs(link) * math.copysign(0.1 * self.span, angle) * 1j
        self.label(painter, joint + 0.6 * link + outwards, f"ℓ{index}", color)

    def caption(self) -> str:
        first, second = (f"{number(math.degrees(a), 1)}°" for a in self.angles)
        tip = sum(self.arm.links(*self.angles))
        return f"θ₁ = {first} and θ₂ = {second} put the tip at p = {pair(tip)} m."

    def let_go(self) -> None:
        super().let_go()
        self.session.acted.emit("drag target")
