"""The gizmo's handles on screen, and what dragging each does to a pose."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ikspark.editing.arranging import Body
from ikspark.editing.edits import Selection
from ikspark.model.transforms import Array, cross, rotation_about
from ikspark_gui.viewport.camera import Camera

ARROW_PIXELS = 88
_GRAB_PIXELS = 8
_SMALLEST_TO_RESIZE = 30  # pixels; a smaller thing would vanish under its own face handles
_SNAP_ANGLE = math.radians(15)
_SMALLEST = 0.002  # metres: a cuboid's side, or a sphere's diameter
_CIRCLE = np.linspace(0, math.tau, 49)

HandleKind = Literal["free", "face", "radius", "plane", "arrow", "ring"]
_PRIORITY: tuple[HandleKind, ...] = ("free", "face", "radius", "plane", "arrow", "ring")


@dataclass(frozen=True, eq=False)
class Subject:
    """Something that can be dragged. `size` is a cuboid's sides, or a sphere's (radius,)."""

    selection: Selection
    pose: Array
    turns: bool = False
    size: tuple[float, ...] = ()
    prominence: float = 1.0  # of its handles; 0 leaves only the centre
    holder: Array | None = None  # the pose of the link that carries it
    body: Body | None = None  # the things that move with it, if it stands for several or the robot


@dataclass(frozen=True, eq=False)
class Handle:
    """A part of a gizmo, with its outline in `pixels` (n, 2) and its world axis in `vector`."""

    subject: Subject
    kind: HandleKind
    axis: int
    vector: Array
    pixels: Array

    @property
    def key(self) -> tuple[Selection, str, int]:
        return self.subject.selection, self.kind, self.axis

    def distance(self, pixel: Array) -> float:
        """Return the distance to the handle, in pixels."""
        if len(self.pixels) == 1:
            return max(0.0, math.dist(self.pixels[0], pixel) - 3)
        starts, steps = self.pixels[:-1], np.diff(self.pixels, axis=0)
        offsets = pixel - starts
        if self.kind == "plane":
            sides = steps[:, 0] * offsets[:, 1] - steps[:, 1] * offsets[:, 0]
            return 0.0 if (sides >= 0).all() or (sides <= 0).all() else math.inf
        along = ((offsets * steps).sum(axis=1) / ((steps * steps).sum(axis=1) + 1e-9)).clip(0, 1)
        return float(np.linalg.norm(offsets - along[:, None] * steps, axis=1).min())


def handles_of(subject: Subject, camera: Camera, local: bool, scale: float) -> list[Handle]:
    """Make a subject's handles, of a fixed size on screen, leaving out those seen end-on."""
    centre = subject.pose[:3, 3]
    if camera.depth(centre) < 0.02 * camera.distance:
        return []
    length = ARROW_PIXELS * scale * subject.prominence * camera.metres_per_pixel(centre)
    sight = camera.axes[2] if camera.flat else camera.position - centre
    sight = sight / np.linalg.norm(sight)
    is_upright = abs(subject.pose[2, :3]).max() > 1 - 1e-9
    local = local and (is_upright or not camera.flat)  # tilted axes would lead out of the plane
    shapes: list[tuple[HandleKind, int, Array, Array]] = [
        ("free", 0, camera.axes[2], np.zeros((1, 3)))
    ]
    axes = subject.pose[:3, :3].T if local else np.eye(3)
    for k, axis in enumerate(axes if length else ()):
        facing, pair = abs(axis @ sight), axes[[(k + 1) % 3, (k + 2) % 3]]
        if facing < 0.97:
            shapes.append(("arrow", k, axis, np.outer([0.14, 1.0], axis) * length))
        if facing > 0.2:
            square = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]) * 0.2 + 0.2
            shapes.append(("plane", k, axis, square @ pair * length))
        if subject.turns and (facing > 0.9 or not camera.flat):
            ring = np.column_stack([np.cos(_CIRCLE), np.sin(_CIRCLE)]) @ pair
            if facing < 0.9:  # the far half would only clutter
                middle = math.atan2(pair[1] @ sight, pair[0] @ sight)
                arc = middle + (_CIRCLE - math.pi) * 0.55
                ring = np.column_stack([np.cos(arc), np.sin(arc)]) @ pair
            shapes.append(("ring", k, axis, ring * 0.68 * length))
    if len(subject.size) == 3:
        for face in range(6):
            normal = subject.pose[:3, face % 3] * (1 if face < 3 else -1)
            has_room = max(subject.size) > _SMALLEST_TO_RESIZE * camera.metres_per_pixel(centre)
            if has_room and abs(normal @ sight) < (1e-4 if camera.flat else 0.97):
                shapes.append(("face", face, normal, normal[None] * subject.size[face % 3] / 2))
    elif subject.size:
        outward = (camera.axes[1] - camera.axes[0]) / math.sqrt(2)
        shapes.append(("radius", 0, outward, outward[None] * subject.size[0]))
    return [
        Handle(subject, kind, k, vector, camera.project(centre + points))
        for kind, k, vector, points in shapes
    ]


def handle_under(handles: list[Handle], pixel: Array) -> Handle | None:
    """Return the nearest handle within grasp; where they overlap, the smaller kinds win."""
    near = [(handle, handle.distance(pixel)) for handle in handles]
    near = [(handle, distance) for handle, distance in near if distance < _GRAB_PIXELS]
    best = min(near, key=lambda pair: pair[1] + 1.5 * _PRIORITY.index(pair[0].kind), default=None)
    return best[0] if best else None


class Drag:
    """The point that was grabbed stays under the cursor; `grip` is that point, if on a surface."""

    def __init__(
        self, handle: Handle, camera: Camera, pixel: Array, grip: Array | None = None
    ) -> None:
        self.handle, self._camera, self.first_pixel = handle, camera, pixel
        self._centre = handle.subject.pose[:3, 3]
        self._grip = self._centre if grip is None else grip

    def to(self, pixel: Array, grid: float | None) -> Subject | None:
        """Return the subject dragged to `pixel`; None if the cursor has left the handle's plane.

        With `grid`, lengths snap to that many metres and turns to 15 degrees.
        """
        subject = self._moved(pixel, grid)
        if subject is not None and self._camera.flat:  # not even snapping may change z
            subject.pose[2, 3] = self._centre[2]
        return subject

    def _moved(self, pixel: Array, grid: float | None) -> Subject | None:
        subject, kind, vector = self.handle.subject, self.handle.kind, self.handle.vector
        pose, rays = (
            subject.pose.copy(),
            (self._camera.ray(self.first_pixel), self._camera.ray(pixel)),
        )

        def snapped(value: float) -> float:
            return value if grid is None else round(value / grid) * grid

        if kind == "ring":
            angle = self._angle(pixel)
            angle = angle if grid is None else round(angle / _SNAP_ANGLE) * _SNAP_ANGLE
            pose[:3, :3] = rotation_about(vector, angle) @ pose[:3, :3]
            return replace(subject, pose=pose)
        if kind in ("free", "plane"):
            start, now = (ray.on_plane(self._grip, vector) for ray in rays)
            if start is None or now is None:
                return None
            moved = self._centre + now - start
            on_grid = np.array([snapped(value) for value in moved])
            if kind == "plane":  # snapping must not lead out of the plane
                on_grid -= vector * ((on_grid - moved) @ vector)
            pose[:3, 3] = on_grid
            return replace(subject, pose=pose)
        first, last = (ray.along_line(self._centre, vector) for ray in rays)
        if first is None or last is None:
            return None
        if kind == "arrow":
            before = float(self._centre @ vector)
            pose[:3, 3] += vector * (snapped(before + last - first) - before)
            return replace(subject, pose=pose)
        size, side = list(subject.size), self.handle.axis % 3
        size[side] = max(snapped(size[side] + last - first), _SMALLEST)
        if kind == "face":  # the opposite face stays put
            pose[:3, 3] += vector * (size[side] - subject.size[side]) / 2
        return replace(subject, pose=pose, size=tuple(size))

    def _angle(self, pixel: Array) -> float:
        axis, camera = self.handle.vector, self._camera
        first, ray = camera.ray(self.first_pixel), camera.ray(pixel)
        start, now = first.on_plane(self._centre, axis), ray.on_plane(self._centre, axis)
        if start is not None and now is not None and abs(first.direction @ axis) > 0.15:
            start, now = start - self._centre, now - self._centre
            return math.atan2(cross(start, now) @ axis, start @ now)
        # Edge-on, the plane is no guide: roll the ring's near side along with the cursor.
        tangent = camera.axes[:2] @ cross(axis, -first.direction) * (1, -1)
        return float((pixel - self.first_pixel) @ tangent) / (0.68 * ARROW_PIXELS)
