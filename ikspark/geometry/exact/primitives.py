"""Boxes, cylinders and spheres as solids, each in its own frame."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import product
from typing import Any

import fcl
import numpy as np

from ikspark.geometry.exact.triangles import dots, normals_of
from ikspark.model.transforms import Array

_SIDES = 128  # a prism this fine stands 0.03 % of the radius off its cylinder
TOUCHING = 1e-6  # metres: primitives are shrunk by this, so that to touch is not to collide
ROUNDING = 1e-9  # metres: how far the rounded figures of a certificate may stick out of a solid
_INSET = 1 - 1e-9


def triangle_model(vertices: Array, faces: Array) -> Any:
    """Build FCL's bounding volume hierarchy of a mesh, which it treats as a surface."""
    model = fcl.BVHModel()
    model.beginModel(len(vertices), len(faces))
    model.addSubModel(vertices, faces)
    model.endModel()
    return model


def revolved(profile: Array, sides: int) -> tuple[Array, Array]:
    """Turn (radius, z) points, listed upwards, about the z axis, and return vertices and faces."""
    angles = np.linspace(0, math.tau, sides, endpoint=False)
    radii, heights = profile.T[..., None]
    vertices = np.stack([radii * np.cos(angles), radii * np.sin(angles), heights + 0 * angles], -1)
    here = np.arange((len(profile) - 1) * sides)
    beside = here - here % sides + (here + 1) % sides
    faces = np.stack([here, beside, beside + sides, here, beside + sides, here + sides], axis=1)
    vertices, faces = vertices.reshape(-1, 3), faces.reshape(-1, 3)
    return vertices, faces[np.linalg.norm(normals_of(vertices[faces]), axis=1) > 0]


class Primitive:
    """A convex solid. It lies within `half` of `middle`, and `witnesses` holds a point of it.

    FCL tests `contact_model` for collisions, and measures distances to `distance_model`.
    """

    middle = np.zeros(3)
    witnesses = np.zeros((1, 3))
    half: Array
    radius: float  # of a sphere about `middle` that holds it

    def distances(self, points: Array) -> Array:
        """Return each point's signed distance from the solid, negative inside."""
        raise NotImplementedError

    def nearest(self, points: Array) -> Array:
        """Return the solid's nearest point to each point."""
        raise NotImplementedError

    def reach_along(self, direction: Sequence[float]) -> float:
        """Evaluate its support function: how far it reaches from its middle along a unit
        direction.
        """
        raise NotImplementedError

    @cached_property
    def extremes(self) -> Array:
        """Its points (6, 3) that lie furthest each way along its axes."""
        return np.concatenate([np.diag(self.half), -np.diag(self.half)])

    @cached_property
    def certain_spheres(self) -> Array:
        """Centres and radii (n, 4) of spheres that belong to it. A radius may be zero."""
        # Lines along its length: the middle one, and those towards its edges.
        longest = int(self.half.argmax())
        counts = np.clip(np.ceil(2 * self.half / self.half.min()), 2, 8).astype(int)
        counts[longest] = min(math.ceil(4 * self.half.max() / self.half.min()), 40)
        ticks = [np.linspace(-h, h, n // 2 * 2 + 1) for h, n in zip(self.half, counts, strict=True)]
        centres = self.nearest(np.stack(np.meshgrid(*ticks), -1).reshape(-1, 3) * _INSET)
        core = self.half - self.half.min()
        centres = np.unique(np.concatenate([centres * _INSET, centres.clip(-core, core)]), axis=0)
        return np.column_stack([centres, (-self.distances(centres) * _INSET).clip(0)])

    @property
    def search_spheres(self) -> Array:
        """The spheres that guide the search, which for a primitive are its `certain_spheres`."""
        return self.certain_spheres

    def contains_ball(self, centre: Array, radius: float) -> bool:
        """Whether the sphere lies inside. A negative radius, or NaN, never does."""
        return bool(radius >= 0 and self.distances(centre[None])[0] + radius <= ROUNDING)


BOX_CORNERS = np.array(list(product((-1.0, 1.0), repeat=3)))
# Anticlockwise from outside, in the order -x, +x, -y, +y, -z, +z.
BOX_QUADS = np.array(
    [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
)
BOX_FACES = np.concatenate([BOX_QUADS[:, :3], BOX_QUADS[:, [0, 2, 3]]])


def signed_length(beyond: Array) -> Array:
    """Return the signed distance from a box, given how far (..., k) a point is beyond its sides."""
    outside = np.maximum(beyond, 0)
    return np.sqrt(dots(outside, outside)) + np.minimum(beyond.max(axis=-1), 0)


def _shrunk(length: Any) -> Any:
    return np.maximum(length - TOUCHING, length / 2)


class BoxSolid(Primitive):
    """A box with the full lengths `size`, in metres."""

    def __init__(self, size: Sequence[float]) -> None:
        self.half = np.maximum(size, 1e-9) / 2
        self.radius = float(np.linalg.norm(self.half))

    @cached_property
    def contact_model(self) -> Any:
        return fcl.Box(*(2 * _shrunk(self.half)))

    @cached_property
    def distance_model(self) -> Any:
        return triangle_model(BOX_CORNERS * self.half, BOX_FACES)

    def distances(self, points: Array) -> Array:
        return signed_length(np.abs(points) - self.half)

    def nearest(self, points: Array) -> Array:
        return points.clip(-self.half, self.half)

    def reach_along(self, direction: Sequence[float]) -> float:
        return float(np.abs(direction) @ self.half)


class CylinderSolid(Primitive):
    """A cylinder whose `length` lies along z, in metres."""

    def __init__(self, radius: float, length: float) -> None:
        self.half = np.maximum([radius, radius, length / 2], 1e-9)
        self.radius = math.hypot(radius, length / 2)

    @cached_property
    def contact_model(self) -> Any:
        return fcl.Cylinder(_shrunk(self.half[0]), 2 * _shrunk(self.half[2]))

    @cached_property
    def distance_model(self) -> Any:
        """A prism round it: FCL's own distance to a cylinder can be 0.3 mm too long."""
        radius, end = self.half[0] / math.cos(math.pi / _SIDES), self.half[2]
        profile = np.array([(0, -end), (radius, -end), (radius, end), (0, end)])
        return triangle_model(*revolved(profile, _SIDES))

    def distances(self, points: Array) -> Array:
        out = np.column_stack([np.hypot(points[:, 0], points[:, 1]), np.abs(points[:, 2])])
        return signed_length(out - self.half[1:])

    def nearest(self, points: Array) -> Array:
        shares = self.half[0] / np.hypot(points[:, 0], points[:, 1]).clip(self.half[0])
        heights = points[:, 2].clip(-self.half[2], self.half[2])
        return np.column_stack([points[:, :2] * shares[:, None], heights])

    def reach_along(self, direction: Sequence[float]) -> float:
        x, y, z = direction
        return float(math.hypot(x, y) * self.half[0] + abs(z) * self.half[2])


class BallSolid(Primitive):
    """A solid sphere, with its `radius` in metres."""

    def __init__(self, radius: float) -> None:
        self.half, self.radius = np.full(3, radius), radius

    @cached_property
    def contact_model(self) -> Any:
        return fcl.Sphere(_shrunk(self.radius))

    distance_model = None  # its distance is its centre's, less its radius

    @cached_property
    def certain_spheres(self) -> Array:
        return np.array([[0, 0, 0, self.radius * _INSET]])

    def distances(self, points: Array) -> Array:
        return np.linalg.norm(points, axis=1) - self.radius

    def reach_along(self, direction: Sequence[float]) -> float:
        return self.radius

    def nearest(self, points: Array) -> Array:
        return (
            points * self.radius / np.linalg.norm(points, axis=1, keepdims=True).clip(self.radius)
        )
