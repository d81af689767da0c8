"""The miss over the plane of the two joint angles, and a local solver's way down it."""

import math
from dataclasses import replace
from typing import cast

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from ikspark_gui.figures.figure import BLUE, GREEN, RED, Figure

_CELLS, _BANDS = 240, 12


class Landscape(Figure):
    EXAMPLE = -0.3 + 0.4j
    _start = 0j

    @property
    def span(self) -> float:
        return 1.12 * math.pi

    def _track(self) -> list[complex]:
        timeline = self.session.timeline
        frames = [f for f in timeline.frames[: timeline.position + 1] if f.phase == "local"]
        return [complex(*(cast(float, f.joints[name]) for name in self.arm.names)) for f in frames]

    def sketch(self, painter: QPainter) -> None:
        arm = self.arm
        (left, right), (bottom, top) = arm.limits
        miss = arm.miss(np.linspace(left, right, _CELLS), np.linspace(top, bottom, _CELLS)[:, None])
        height = np.floor(_BANDS * miss / (miss.max() + 1e-9))[..., None] / _BANDS
        shades = (255 - height * (215, 165, 105)).astype(np.uint8).tobytes()
        image = QImage(shades, _CELLS, _CELLS, 3 * _CELLS, QImage.Format.Format_RGB888)
        corners = [
            complex(left, top),
            complex(right, top),
            complex(right, bottom),
            complex(left, bottom),
        ]
        painter.drawImage(QRectF(self.pixel(corners[0]), self.pixel(corners[2])), image)
        self.line(painter, [*corners, corners[0]], RED)
        self.label(painter, complex(0, bottom), "shoulder θ₁ →", lines_up=-0.6)
        self.label(painter, complex(left, top), "↑ elbow θ₂", lines_up=0.6)
        self.label(painter, complex(right, top), "limits", RED, lines_up=0.6)
        for answer in arm.answers(arm.target):
            self.dot(painter, complex(*answer), GREEN, "answer")
        if track := self._track():
            self.line(painter, track, "#e69f00", 1.5)
            self.dot(painter, track[0], BLUE, "start")
            self.dot(painter, track[-1], "#e69f00")

    def caption(self) -> str:
        track = self._track()
        now = (
            f"It is {100 * self.arm.miss(track[-1].real, track[-1].imag):.0f} cm off. "
            if track
            else ""
        )
        return f"Paler is nearer the target. {now}Click to start elsewhere."

    def touch(self, point: complex) -> None:
        self._start = point

    def let_go(self) -> None:
        scene, angles = self.session.scene, (self._start.real, self._start.imag)
        start = scene.robot.fitted(dict(zip(self.arm.names, angles, strict=True)))[0]
        self.session.document.edit(replace(scene, start=start), "Start elsewhere")
        self.session.solve(method="local")
        super().let_go()
