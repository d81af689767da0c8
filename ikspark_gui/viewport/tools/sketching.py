"""Tools that draw a solid: its footprint, then its height."""

import math
from dataclasses import dataclass
from typing import cast

import numpy as np

from ikspark.model.obstacles import Cuboid
from ikspark.model.transforms import Array, vec3
from ikspark_gui.edits import Kind
from ikspark_gui.viewport.annotations import HIGHLIGHT, Annotator
from ikspark_gui.viewport.scenery import cuboid_edges
from ikspark_gui.viewport.tools.base import Tool


@dataclass
class _Sketch:
    first: Array
    second: Array
    height: float | None = None  # None while the footprint is being dragged

    def cuboid(self, thinnest: float) -> Cuboid:
        top = self.second + np.array([0, 0, self.height or 0])
        size = np.maximum(np.abs(top - self.first), thinnest)
        return Cuboid(vec3(((self.first + top) / 2).round(4)), vec3(size.round(4)))


class CuboidTool(Tool):
    """Drag the footprint on the ground, or on top of an obstacle; then move up and click."""

    name = "obstacle"
    _sketch: _Sketch | None = None
    _snaps = False
    _UP = np.array([0.0, 0.0, 1.0])

    @property
    def hint(self) -> str:  # type: ignore[override]
        if self._sketch is None or self._sketch.height is None:
            return f"Drag the {self.name}'s footprint on the ground. Esc cancels."
        return "Move up for its height, then click."

    def press(self, pixel: Array) -> bool:
        ray = self.view.eye.ray(pixel)
        if self._sketch is not None:
            self.move(pixel, self._snaps)
            self._add(cast(Kind, self.name), self._sketch.cuboid(self.view.snap_length))
            return True
        point = ray.on_plane(self._UP * self.view.robot.ground, self._UP)
        if (hit := self._obstacle_under(pixel)) and self.name == "obstacle":
            face = self.session.scene.obstacles[hit[1]].pose[2, hit[2]] * hit[3]
            point = ray.at(hit[0]) if face > 0.99 else point
        if point is not None:
            self._sketch = _Sketch(point, point)
        return point is not None

    def move(self, pixel: Array, snap: bool) -> None:
        sketch, ray = self._sketch, self.view.eye.ray(pixel)
        if sketch is None:
            return
        self._snaps, grid = snap, self.view.snap_length if snap else 1e-4
        if sketch.height is None and (point := ray.on_plane(sketch.first, self._UP)) is not None:
            sketch.second = point
            for corner in (sketch.first, sketch.second):
                corner[:2] = np.round(corner[:2] / grid) * grid
        elif sketch.height is not None:
            height = ray.along_line(sketch.second, self._UP)
            if height is None:  # seen from straight above: any way the mouse goes is up
                height = math.dist(self.view.eye.project(sketch.second), pixel)
                height *= self.view.eye.metres_per_pixel(sketch.second)
            sketch.height = round(height / grid) * grid
        self.view.redraw()

    def release(self, pixel: Array) -> None:
        if self._sketch is not None:
            footprint = self.view.eye.project(np.array([self._sketch.first, self._sketch.second]))
            self._sketch.height = 0.0
            if math.dist(*footprint) < 5:
                self._sketch = None
            self.view.redraw()

    def paint(self, annotator: Annotator) -> None:
        if self._sketch is not None:
            cuboid = self._sketch.cuboid(1e-4)
            for edge in cuboid_edges(cuboid):
                annotator.line(edge, HIGHLIGHT, 2.5)
            size = " × ".join(f"{side:.2f}" for side in cuboid.size)
            annotator.tag(self.view.eye.project(np.array(cuboid.center)), f"{size} m", HIGHLIGHT)


class RegionTool(CuboidTool):
    name = "region"
