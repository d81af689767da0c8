"""Convex polyhedra, and many cuboids at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from ikspark.model.items import Cuboid
from ikspark.model.transforms import Array, rotation_from_quat

BOX_NORMALS = np.concatenate([np.eye(3), -np.eye(3)])


@dataclass(frozen=True, eq=False)
class Polyhedron:
    """The bounded set of x with normals @ x <= offsets; the normals are unit vectors."""

    normals: Array
    offsets: Array

    @staticmethod
    def box(low: Array, high: Array) -> "Polyhedron":
        return Polyhedron(BOX_NORMALS, np.concatenate([high, -low]))

    @staticmethod
    def of(cuboid: Cuboid) -> "Polyhedron":
        normals = BOX_NORMALS @ rotation_from_quat(cuboid.quat_xyzw).T
        return Polyhedron(normals, normals @ cuboid.center + np.tile(cuboid.size, 2) / 2)

    def depth(self, points: Array) -> Array:
        """Distance from each point to the nearest face's plane; negative outside."""
        return (self.offsets - points @ self.normals.T).min(axis=-1)

    @cached_property
    def width(self) -> float:
        """The narrowest gap between opposite faces, or infinity if none are opposite."""
        opposite = self.normals @ self.normals.T < -1 + 1e-12
        return float(np.add.outer(self.offsets, self.offsets)[opposite].min(initial=np.inf))

    @cached_property
    def vertices(self) -> Array:
        triples = np.array(list(combinations(range(len(self.offsets)), 3)))
        triples = triples[np.abs(np.linalg.det(self.normals[triples])) > 1e-9]
        points = np.linalg.solve(self.normals[triples], self.offsets[triples, None])[..., 0]
        return points[self.depth(points) > -1e-9]

    @property
    def edges(self) -> Array:
        """(n, 2, 3): the pairs of vertices that share two faces."""
        on_face = (np.abs(self.vertices @ self.normals.T - self.offsets) < 1e-8).astype(int)
        return self.vertices[np.argwhere(np.triu(on_face @ on_face.T >= 2, 1))]

    def within(self, low: Array, high: Array) -> "Polyhedron":
        """The part inside an axis-aligned box."""
        normals = np.concatenate([self.normals, BOX_NORMALS])
        return Polyhedron(normals, np.concatenate([self.offsets, high, -low]))

    def contains(self, other: "Polyhedron") -> bool:
        if self.normals is other.normals:
            return bool((other.offsets <= self.offsets + 1e-9).all())
        return bool((self.depth(other.vertices) > -1e-9).all())


class Boxes:
    """k cuboids as arrays: centres (k, 3), rotations (k, 3, 3), halves (k, 3)."""

    def __init__(self, cuboids: Sequence[Cuboid]) -> None:
        self.centres = np.reshape([cuboid.center for cuboid in cuboids], (-1, 3))
        self.halves = np.reshape([cuboid.size for cuboid in cuboids], (-1, 3)) / 2
        quats = np.reshape([cuboid.quat_xyzw for cuboid in cuboids], (-1, 4))
        self.rotations = np.moveaxis(rotation_from_quat(quats.T), -1, 0)
        self._axes = self.rotations.transpose(1, 0, 2).reshape(3, -1)
        self._shifts = np.einsum("ki,kij->kj", self.centres, self.rotations)

    def __len__(self) -> int:
        return len(self.centres)

    def local(self, points: Array) -> Array:
        """(n, k, 3): each point in each cuboid's frame."""
        return (points @ self._axes).reshape(len(points), len(self), 3) - self._shifts

    def distances(self, points: Array) -> Array:
        """(n, k) signed distances; negative inside."""
        beyond = np.abs(self.local(points)) - self.halves
        outside = np.maximum(beyond, 0)
        inside = np.maximum(np.maximum(beyond[..., 0], beyond[..., 1]), beyond[..., 2])
        return np.sqrt(np.einsum("nki,nki->nk", outside, outside)) + np.minimum(inside, 0)

    def separating_planes(self, points: Array, which: Array) -> tuple[Array, Array]:
        """For points[i] and cuboid which[i], the plane n . x = d that touches the cuboid
        nearest the point, with n pointing away from it; n . point - d is the signed distance.
        """
        rotations, halves = self.rotations[which], self.halves[which]
        local = ((points - self.centres[which])[:, None] @ rotations)[:, 0]
        beyond = np.abs(local) - halves
        away = np.maximum(beyond, 0)
        inside = np.flatnonzero(beyond.max(axis=1) <= 1e-12)
        away[inside, beyond[inside].argmax(axis=1)] = 1
        away /= np.sqrt((away * away).sum(axis=1, keepdims=True))
        normals = (rotations @ np.copysign(away, local)[..., None])[..., 0]
        return normals, (normals * self.centres[which] + away * halves).sum(axis=1)

    def lowest(self, normal: Array) -> Array:
        """The least normal . x over each cuboid."""
        return self.centres @ normal - (np.abs(normal @ self.rotations) * self.halves).sum(axis=1)

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        """Corners of each cuboid's axis-aligned bounding box."""
        extent = (np.abs(self.rotations) @ self.halves[..., None])[..., 0]
        return self.centres - extent, self.centres + extent
