"""What delta is: one sphere's centre as a convex combination of a point in each of two regions."""

import html

import numpy as np
from PySide6.QtGui import QPainter

from ikspark.model.obstacles import Cuboid
from ikspark_gui.course.figures.figure import CIRCLE, GREEN, PURPLE, RED, Figure, corners
from ikspark_gui.look import region_color
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.printed import pair

RADIUS = 0.045  # metres, as for a sphere on the planar arm's forearm
_DELTA_STEP = 0.05


def _ends(box: Cuboid, inset: float = 0) -> tuple[complex, complex]:
    """Return the lowest and highest corners of an upright box, seen from above."""
    centre, half = complex(*box.center[:2]), complex(*box.size[:2]) / 2 - inset * (1 + 1j)
    return centre - half, centre + half


def _nearest_in(box: Cuboid, point: complex, inset: float = 0) -> complex:
    low, high = _ends(box, inset)
    return complex(
        np.clip(point.real, low.real, high.real), np.clip(point.imag, low.imag, high.imag)
    )


class RelaxedAssignment(Figure):
    """Draws a sphere as a convex combination of points in the scene's first two regions.

    The regions and the first obstacle must be upright boxes.
    """

    NEEDS_THE_PLANAR_ARM = False
    POSES_QUESTION = True
    CAPTION_LETTERS = 150
    delta = 0.9  # of the first region; the second has the rest

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._regions = session.scene.regions[:2]
        self._obstacle = next((o for o in session.scene.obstacles if isinstance(o, Cuboid)), None)
        self._held: int | None = None  # a point's index, or None for the slider
        self.points = [0j, 0j]
        if self._obstacle and self._is_possible:
            centre = complex(*self._obstacle.center[:2])
            for index, region in enumerate(self._regions):
                nearest = _nearest_in(region, centre)
                self._move(index, centre + (nearest - centre) * (2.4 + 0.8j))

    @property
    def _is_possible(self) -> bool:
        return len(self._regions) == 2 and self._obstacle is not None

    @property
    def _extent(self) -> tuple[complex, complex]:
        ends = np.array([_ends(region) for region in self._regions] or [(-1 - 1j, 1 + 1j)])
        return complex(ends.real.min(), ends.imag.min()), complex(ends.real.max(), ends.imag.max())

    @property
    def span(self) -> float:
        low, high = self._extent
        return max(0.52 * (high - low).real, 0.62 * (high - low).imag)

    @property
    def middle(self) -> complex:
        return sum(self._extent) / 2 - 0.17j * self.span

    def stops(self) -> list[complex]:
        return [self.on_slider(delta) for delta in (1, 0, 0.5)]

    @property
    def centre(self) -> complex:
        return self.delta * self.points[0] + (1 - self.delta) * self.points[1]

    @property
    def collides(self) -> bool:
        box = self._obstacle
        return box is not None and abs(_nearest_in(box, self.centre) - self.centre) < RADIUS - 1e-9

    def grab_at(self, point: complex) -> None:
        is_on_slider = point.imag < self._extent[0].imag
        self._held = (
            None if is_on_slider else int(np.argmin(np.abs(np.subtract(self.points, point))))
        )

    def touch(self, point: complex) -> None:
        if self._held is None:
            self.delta = round(_DELTA_STEP * round(self.share_at(point) / _DELTA_STEP), 2)
        elif self._is_possible:
            self._move(self._held, point)

    def let_go(self) -> None:
        if self.collides:
            super().let_go()

    def _move(self, index: int, point: complex) -> None:
        """Move a point within its region, in whole centimetres so that the sum is exact."""
        inside = _nearest_in(self._regions[index], point, RADIUS + 0.005)
        self.points[index] = complex(round(inside.real, 2), round(inside.imag, 2))

    def sketch(self, painter: QPainter) -> None:
        if self._obstacle is None or not self._is_possible:
            return
        obstacle = self.look.colors.obstacle
        colors = [region_color(index).darker(115).name() for index in range(2)]
        for region, color in zip(self._regions, colors, strict=True):
            low, high = _ends(region)
            self.area(painter, corners(low, high), color, 0.12)
            top_left = complex(low.real + 0.03 * self.span, high.imag)
            self.label(painter, top_left, html.escape(region.name), color, -0.7, anchor=0)
        low, high = _ends(self._obstacle)
        self.area(painter, corners(low, high), obstacle, 0.55)
        beside = complex(low.real - 0.04 * self.span, (low + high).imag / 2)
        self.label(painter, beside, html.escape(self._obstacle.name), obstacle, anchor=1)
        if not self.is_asking:
            self.line(painter, self.points, self.look.colors.muted, 0.7, dashed=True)
        for index, (point, color) in enumerate(zip(self.points, colors, strict=True)):
            self.line(painter, point + RADIUS * CIRCLE, color, 0.6, dashed=True)
            self.dot(painter, point, color)
            self.label(painter, point - 1.3 * RADIUS, f"<i>z</i>{'₁₂'[index]}", color, anchor=1)
        if not self.is_asking:
            color = RED if self.collides else GREEN
            self.area(painter, self.centre + RADIUS * CIRCLE, color, 0.9)
            self.label(painter, self.centre, "<b><i>s</i></b>", "#ffffff")
            shares = f"δ₁ = {self.delta:.2f}, δ₂ = {1 - self.delta:.2f}"
            self.slider(painter, self.delta, PURPLE)
            self.label(painter, self.on_slider(0.5), shares, PURPLE, 1)

    def caption(self) -> str:
        if not self._is_possible:
            return "This picture needs a scene with two regions and a box."
        if self.is_asking:
            return "A sphere at z₁ would be free, and so would a sphere at z₂."
        first, second = map(pair, self.points)
        terms = f"{self.delta:.2f} × {first} + {1 - self.delta:.2f} × {second}"
        total = f"s = {terms} = {pair(self.centre)}"
        if self.delta in (0, 1):
            return f"{total}\nWith δ at 0 or 1, the sphere is inside one region, so it is free."
        if self.collides:
            return f"{total}\nEvery constraint holds, and yet the sphere is in the obstacle."
        return f"{total}\nThis combination is free, but only by luck."
