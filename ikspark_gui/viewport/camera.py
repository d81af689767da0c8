"""The camera as plain geometry: points to pixels, pixels to rays, and its moves."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ikspark.model.items import Camera as SavedCamera
from ikspark.model.obstacles import Cuboid
from ikspark.model.transforms import Array, apply, cross, invert, vec3

VIEW_ANGLE = 30.0  # degrees, across the shorter side of the view
LIFT = 0.07  # the focus sits this share of half the height above centre, clear of the verdict
_STEEPEST = math.radians(89.9)
PRESETS = {  # azimuth and elevation in degrees
    "Perspective": (-50, 24),
    "Front": (0, 0.5),
    "Side": (-90, 0.5),
    "Top": (-90, 89.9),
}


@dataclass(frozen=True, eq=False)
class Ray:
    """A half-line in the world. `direction` is a unit vector, so distances along it are metres."""

    origin: Array
    direction: Array

    def at(self, distance: float) -> Array:
        return self.origin + distance * self.direction

    def on_plane(self, point: Array, normal: Array) -> Array | None:
        """Return where it meets a plane; None if that is behind it or seen edge-on."""
        facing = self.direction @ normal
        distance = (point - self.origin) @ normal / facing if abs(facing) > 1e-3 else -1
        return self.at(distance) if distance > 0 else None

    def along_line(self, point: Array, axis: Array) -> float | None:
        """Return how far from `point` along `axis` the line passes nearest this ray."""
        across = self.direction - axis * (self.direction @ axis)
        length = math.sqrt(across @ across)
        hit = self.on_plane(point, across / length) if length > 0.02 else None
        return None if hit is None else float((hit - point) @ axis)

    def into_sphere(self, centre: Array, radius: float) -> float | None:
        """Return the distance at which it enters a sphere; None if it misses."""
        along = float((centre - self.origin) @ self.direction)
        inside = radius**2 - float(np.sum((self.at(along) - centre) ** 2))
        return along - math.sqrt(inside) if inside > 0 and along > 0 else None

    def into_cuboid(self, cuboid: Cuboid) -> tuple[float, int, float] | None:
        """Return the distance to a box, and the axis and sign of the face that is entered."""
        inverse, half = invert(cuboid.pose), np.array(cuboid.size) / 2
        origin, direction = apply(inverse, self.origin), inverse[:3, :3] @ self.direction + 1e-15
        near = (-np.sign(direction) * half - origin) / direction
        far = (np.sign(direction) * half - origin) / direction
        if not 0 < near.max() < far.min():
            return None
        return float(near.max()), int(near.argmax()), float(-np.sign(direction[near.argmax()]))


@dataclass(frozen=True, eq=False)
class Camera:
    """A turntable camera: z stays up. Pixels are Qt's, from the top left.

    A `flat` one looks straight down with parallel rays, and `distance` only sets its zoom.
    """

    focus: Array
    distance: float
    azimuth: float
    elevation: float
    width: int = 800
    height: int = 600
    flat: bool = False
    headroom: float = 0.0  # metres by which a flat camera stands back, to clear tall things

    def placed(self, saved: SavedCamera) -> "Camera":
        """Return the camera moved to where a scene file says that it stands."""
        x, y, z = np.subtract(saved.position, saved.focus)
        elevation = min(max(math.atan2(z, math.hypot(x, y)), -_STEEPEST), _STEEPEST)
        return replace(
            self,
            focus=np.array(saved.focus),
            distance=math.hypot(x, y, z) or 1.0,
            azimuth=math.atan2(y, x),
            elevation=elevation,
            flat=False,
        )

    def flattened(self, headroom: float) -> "Camera":
        """Return the view from above, with x to the right, that sees as much at the focus."""
        return replace(
            self, azimuth=-math.pi / 2, elevation=math.pi / 2, flat=True, headroom=headroom
        )

    @property
    def saved(self) -> SavedCamera:
        return SavedCamera(vec3(self.position.round(5)), vec3(self.focus.round(5)))

    @cached_property
    def axes(self) -> Array:
        """The camera's axes as rows: right, up, and back towards the viewer."""
        if self.flat:
            return np.eye(3)
        sine, cosine = math.sin(self.azimuth), math.cos(self.azimuth)
        level = math.cos(self.elevation)
        back = np.array([level * cosine, level * sine, math.sin(self.elevation)])
        right = np.array([-sine, cosine, 0.0])
        return np.array([right, cross(back, right), back])

    @cached_property
    def position(self) -> Array:
        return self.focus + self.distance * self.axes[2]

    @property
    def standpoint(self) -> Array:
        """Where the picture is taken from."""
        return self.position + self.headroom * self.axes[2] if self.flat else self.position

    @property
    def focal_length(self) -> float:
        """The focal length in pixels."""
        return max(min(self.width, self.height), 1) / 2 / math.tan(math.radians(VIEW_ANGLE / 2))

    @property
    def centre(self) -> Array:
        return np.array([self.width / 2, self.height / 2 * (1 - LIFT)])

    def depth(self, points: Array) -> Array:
        """Return how many metres in front of the camera the points (..., 3) of the world are."""
        if self.flat:
            return np.full(np.shape(points)[:-1], self.distance)
        return (self.position - points) @ self.axes[2]

    def project(self, points: Array) -> Array:
        """Return the pixels (..., 2) of points (..., 3) of the world."""
        local = (points - self.position) @ self.axes.T
        depth = self.distance if self.flat else np.maximum(-local[..., 2:], 1e-3 * self.distance)
        return local[..., :2] * (self.focal_length / depth) * (1, -1) + self.centre

    def ray(self, pixel: Array) -> Ray:
        """Return the ray through a pixel."""
        if self.flat:
            aside = (pixel - self.centre) * (1, -1) * self.metres_per_pixel(self.focus)
            return Ray(self.standpoint + np.append(aside, 0), -self.axes[2])
        direction = np.append((pixel - self.centre) * (1, -1), -self.focal_length) @ self.axes
        return Ray(self.position, direction / np.linalg.norm(direction))

    def metres_per_pixel(self, point: Array) -> float:
        """Return a pixel's size at the depth of a point of the world."""
        return float(self.depth(point)) / self.focal_length

    def orbited(self, pixels: Array) -> "Camera":
        """Return the camera turned about the focus by a drag of that many pixels."""
        elevation = min(max(self.elevation + 0.007 * pixels[1], -_STEEPEST), _STEEPEST)
        return replace(self, azimuth=self.azimuth - 0.007 * pixels[0], elevation=elevation)

    def panned(self, pixels: Array) -> "Camera":
        """Return the camera shifted so that the focus follows a drag of that many pixels."""
        shift = (pixels * (-1, 1)) @ self.axes[:2] * self.metres_per_pixel(self.focus)
        return replace(self, focus=self.focus + shift)

    def zoomed(self, factor: float, pixel: Array) -> "Camera":
        """Return the camera zoomed so that what is under the cursor stays there."""
        factor = min(max(self.distance * factor, 0.01), 1e4) / self.distance
        towards = self.panned(self.centre - pixel).focus
        focus = towards + factor * (self.focus - towards)
        return replace(self, focus=focus, distance=self.distance * factor)

    def framing(self, low: Array, high: Array) -> "Camera":
        """Return the camera moved to see the whole of a box, given by two corners."""
        radius = max(float(np.linalg.norm(high - low)) / 2, 0.02)
        distance = 1.28 * radius / math.sin(math.radians(VIEW_ANGLE / 2))
        return replace(self, focus=(low + high) / 2, distance=distance)

    def facing(self, preset: str) -> "Camera":
        """Return the camera looking from the direction of one of the `PRESETS`."""
        azimuth, elevation = map(math.radians, PRESETS[preset])
        return replace(self, azimuth=azimuth, elevation=elevation, flat=False)
