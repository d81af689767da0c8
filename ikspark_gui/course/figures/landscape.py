"""The error over the plane of the two joint angles, and a local solver's way down it."""

import math
from dataclasses import replace
from typing import cast

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from ikspark_gui.course.figures.figure import BLUE, GREEN, ORANGE, RED, Figure, corners

_CELLS, _BANDS = 240, 12
_DARKEST = (215, 165, 105)  # what is taken from white where the error is largest


class JointPlane(Figure):
    """A picture whose axes are the planar arm's two joint angles, in radians."""

    @property
    def span(self) -> float:
        return 1.1 * math.pi

    def shade_by_error(self, painter: QPainter, strength: float = 1) -> None:
        """Fill the rectangle of the joint limits, and name its axes."""
        (left, right), (bottom, top) = self.arm.limits
        first, second = np.linspace(left, right, _CELLS), np.linspace(top, bottom, _CELLS)
        error = self.arm.error(first, second[:, None])
        height = np.floor(_BANDS * error / (error.max() + 1e-9))[..., None] / _BANDS
        shades = (255 - strength * height * _DARKEST).astype(np.uint8).tobytes()
        image = QImage(shades, _CELLS, _CELLS, 3 * _CELLS, QImage.Format.Format_RGB888)
        painter.drawImage(QRectF(*self.pixels((complex(left, top), complex(right, bottom)))), image)
        self.area(painter, corners(complex(left, bottom), complex(right, top)), RED, 0)
        self.label(painter, complex(0, bottom), "shoulder θ₁ →", lines_up=-0.7)
        self.label(painter, complex(left, top), "↑ elbow θ₂", lines_up=0.7, anchor=0)
        self.label(painter, complex(right, top), "joint limits", RED, lines_up=0.7, anchor=1)


class Landscape(JointPlane):
    """Draws the error over the joint angles. A click starts the local solver from there."""

    IS_PRINTED_AFTER_TASK = False
    CAPTION_LETTERS = 100
    _start = 0j

    def stops(self) -> list[complex]:
        return [-1 + 1.4j]

    def _track(self) -> list[complex]:
        timeline = self.session.timeline
        frames = [f for f in timeline.frames[: timeline.position + 1] if f.phase == "local"]
        return [complex(*(cast(float, f.joints[name]) for name in self.arm.names)) for f in frames]

    def sketch(self, painter: QPainter) -> None:
        self.shade_by_error(painter)
        if track := self._track():
            self.line(painter, track, ORANGE, 1.5)
            self.dot(painter, track[0], BLUE, "start", self._away(track[0], track[-1]))
        for posture in (complex(*angles) for angles in self.arm.postures(self.arm.target)):
            self.dot(painter, posture, GREEN, "solution", self._away(posture, (track or [0j])[0]))
        if track:
            self.dot(painter, track[-1], ORANGE)

    @staticmethod
    def _away(point: complex, other: complex) -> float:
        """Return how many lines above `point` its label goes, to keep off the way to `other`."""
        return -1 if other.imag > point.imag else 1

    def caption(self) -> str:
        if not (track := self._track()):
            return "Paler is nearer the target. Click to start the local solver there."
        error = self.arm.error(track[-1].real, track[-1].imag)
        return (
            f"Paler is nearer the target. At the orange dot the tip is {100 * error:.0f} cm off. "
            "Click to start elsewhere."
        )

    def touch(self, point: complex) -> None:
        self._start = point

    def let_go(self) -> None:
        scene, angles = self.session.scene, (self._start.real, self._start.imag)
        start = scene.robot.fitted(dict(zip(self.arm.names, angles, strict=True)))[0]
        self.session.document.edit(replace(scene, start=start), "Start elsewhere")
        self.session.solving.solve(method="local")
        super().let_go()
