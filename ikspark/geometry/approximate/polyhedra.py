"""Convex polyhedra: the free regions."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from ikspark.model.obstacles import Cuboid
from ikspark.model.transforms import Array, rotation_from_quat

BOX_NORMALS = np.concatenate([np.eye(3), -np.eye(3)])


@dataclass(frozen=True, eq=False)
class Polyhedron:
    """The bounded set of x with normals @ x <= offsets; the normals are unit vectors."""

    normals: Array
    offsets: Array

    @staticmethod
    def box(low: Array, high: Array) -> "Polyhedron":
        """Return the axis-aligned box between two corners."""
        return Polyhedron(BOX_NORMALS, np.concatenate([high, -low]))

    @staticmethod
    def of(cuboid: Cuboid) -> "Polyhedron":
        """Return a cuboid as a polyhedron."""
        normals = BOX_NORMALS @ rotation_from_quat(cuboid.quat_xyzw).T
        return Polyhedron(normals, normals @ cuboid.center + np.tile(cuboid.size, 2) / 2)

    def depth(self, points: Array) -> Array:
        """Return each point's distance to the nearest face's plane, negative outside."""
        return (self.offsets - points @ self.normals.T).min(axis=-1)

    @cached_property
    def width(self) -> float:
        """The narrowest gap between opposite faces, or infinity if none are opposite."""
        opposite = self.normals @ self.normals.T < -1 + 1e-12
        return float(np.add.outer(self.offsets, self.offsets)[opposite].min(initial=np.inf))

    @cached_property
    def vertices(self) -> Array:
        """Its corners (n, 3)."""
        triples = np.array(list(combinations(range(len(self.offsets)), 3)))
        triples = triples[np.abs(np.linalg.det(self.normals[triples])) > 1e-9]
        points = np.linalg.solve(self.normals[triples], self.offsets[triples, None])[..., 0]
        return points[self.depth(points) > -1e-9]

    @property
    def edges(self) -> Array:
        """Its edges (n, 2, 3): the pairs of vertices that share two faces."""
        on_face = (np.abs(self.vertices @ self.normals.T - self.offsets) < 1e-8).astype(int)
        return self.vertices[np.argwhere(np.triu(on_face @ on_face.T >= 2, 1))]

    def within(self, low: Array, high: Array) -> "Polyhedron":
        """Return the part that lies inside an axis-aligned box."""
        normals = np.concatenate([self.normals, BOX_NORMALS])
        return Polyhedron(normals, np.concatenate([self.offsets, high, -low]))

    def contains(self, other: "Polyhedron") -> bool:
        """Whether the other polyhedron lies wholly inside this one."""
        if self.normals is other.normals:
            return bool((other.offsets <= self.offsets + 1e-9).all())
        return bool((self.depth(other.vertices) > -1e-9).all())
