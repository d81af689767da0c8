"""Tools that draw a solid: its footprint, then its height."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ikspark.editing.arranging import floor_of
from ikspark.editing.edits import Kind
from ikspark.geometry.resting import level_spot, piece_of
from ikspark.model.obstacles import Ball, Cuboid, Cylinder, Obstacle
from ikspark.model.transforms import Array, vec3
from ikspark_gui.viewport.annotations import HIGHLIGHT, Annotator
from ikspark_gui.viewport.boxes import corners, cuboid_edges
from ikspark_gui.viewport.solids_layer import bounding_box
from ikspark_gui.viewport.tools.base import Tool


@dataclass
class _Sketch:
    first: Array
    second: Array
    height: float | None = None  # None while the footprint is being dragged

    def radius(self, thinnest: float) -> float:
        return round(max(math.dist(self.first, self.second), thinnest), 4)

    def cuboid(self, thinnest: float) -> Cuboid:
        top = self.second + np.array([0, 0, self.height or 0])
        size = np.maximum(np.abs(top - self.first), thinnest)
        return Cuboid(vec3(((self.first + top) / 2).round(9)), vec3(size.round(9)))


class CuboidTool(Tool):
    """Draws a box: drag its footprint on the ground or an obstacle, then move up and click.

    In the flat view the footprint is enough: the solid reaches through the robot's plane.
    """

    name = "obstacle"
    kind: Kind = "obstacle"
    first_hint = "Drag the box's footprint on the ground, or on an obstacle. Esc cancels."
    _sketch: _Sketch | None = None
    _snaps = False
    _UP = np.array([0.0, 0.0, 1.0])

    @property
    def hint(self) -> str:  # type: ignore[override]
        if self._sketch is None or self._sketch.height is None:
            return self.first_hint
        return "Move up for its height, then click."

    def solid(self, sketch: _Sketch, thinnest: float) -> Obstacle:
        return sketch.cuboid(thinnest)

    def press(self, pixel: Array) -> bool:
        ray = self.view.camera.ray(pixel)
        if self._sketch is not None:
            self.move(pixel, self._snaps)
            self._add(self.kind, self.solid(self._sketch, self.view.snap_length))
            return True
        point = ray.on_plane(self._UP * floor_of(self.session.scene.robot), self._UP)
        if self.kind == "obstacle" and not self.view.camera.flat:
            solids = (solid for solid in self.session.scene.obstacles if not solid.hidden)
            spots = [level_spot(piece_of(solid), ray.origin, ray.direction) for solid in solids]
            point = max((s for s in spots if s is not None), key=lambda s: s[2], default=point)
        if point is not None:
            point = np.append(point[:2].round(4), point[2])
            self._sketch = _Sketch(point, point)
        return point is not None

    def move(self, pixel: Array, snap: bool) -> None:
        sketch, ray = self._sketch, self.view.camera.ray(pixel)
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
                height = math.dist(self.view.camera.project(sketch.second), pixel)
                height *= self.view.camera.metres_per_pixel(sketch.second)
            sketch.height = round(height / grid) * grid
        self.view.redraw()

    def release(self, pixel: Array) -> None:
        if self._sketch is not None:
            footprint = self.view.camera.project(
                np.array([self._sketch.first, self._sketch.second])
            )
            self._sketch.height = 0.0
            if math.dist(*footprint) < 5:
                self._sketch = None
            elif self.view.camera.flat:
                self._add(self.kind, self._through_the_plane(self._sketch))
                self._sketch = None
            self.view.redraw()

    def cancel(self) -> None:
        self._sketch = None

    def _through_the_plane(self, sketch: _Sketch) -> Obstacle:
        low, high = self.view.robot.meshes.low[2], self.view.robot.meshes.high[2]
        sketch.height = round(float(high - low) + 0.2 * self.view.extent, 2)
        solid = self.solid(sketch, self.view.snap_length)
        return replace(solid, center=vec3((*solid.center[:2], round((low + high) / 2, 2))))

    def paint(self, annotator: Annotator) -> None:
        if self._sketch is not None:
            cuboid = bounding_box(solid := self.solid(self._sketch, 1e-4))
            for edge in cuboid_edges(cuboid) if solid.shape == "box" else _rings(solid, cuboid):
                annotator.line(edge, HIGHLIGHT, 2.5)
            size = " × ".join(f"{side:.2f}" for side in cuboid.size)
            pixels = self.view.camera.project(corners(cuboid))
            below = pixels[:, 0].mean(), pixels[:, 1].max() + 18 * self.session.look.scale
            annotator.tag(np.array(below), f"{size} m", HIGHLIGHT)  # on it, it hides a small part


class RegionTool(CuboidTool):
    """Draws a free region as a box is drawn."""

    name = "region"
    kind: Kind = "region"
    first_hint = "Drag the region's footprint on the ground. Esc cancels."


class CylinderTool(CuboidTool):
    """Draws a cylinder: drag the radius from the centre, then move up and click."""

    name = "cylinder"
    first_hint = "Drag the cylinder's radius on the ground, or on an obstacle. Esc cancels."

    def solid(self, sketch: _Sketch, thinnest: float) -> Obstacle:
        height = sketch.height or 0.0
        center = vec3((sketch.first + self._UP * height / 2).round(9))
        return Cylinder(center, sketch.radius(thinnest), round(max(abs(height), thinnest), 4))


class BallTool(CuboidTool):
    """Draws a sphere obstacle, which rests where it is drawn and needs no height."""

    name = "ball"
    first_hint = "Drag the sphere's radius on the ground, or on an obstacle. Esc cancels."

    def solid(self, sketch: _Sketch, thinnest: float) -> Obstacle:
        radius = sketch.radius(thinnest)
        return Ball(vec3((sketch.first + self._UP * radius).round(9)), radius)

    def release(self, pixel: Array) -> None:
        super().release(pixel)
        if self._sketch is not None:
            self._add(self.kind, self.solid(self._sketch, self.view.snap_length))


def _rings(solid: Obstacle, bounds: Cuboid) -> list[Array]:
    """Return circles that outline an upright cylinder or a ball."""
    angles, half = np.linspace(0, math.tau, 41), np.array(bounds.size) / 2
    circle = np.column_stack([np.cos(angles), np.sin(angles), np.zeros_like(angles)])
    if solid.shape == "ball":
        return [bounds.center + np.roll(circle, k, axis=1) * half for k in range(3)]
    ends = [bounds.center + (circle + np.array([0, 0, end])) * half for end in (-1, 1)]
    return ends + [np.array([ends[0][k], ends[1][k]]) for k in range(0, 40, 10)]
