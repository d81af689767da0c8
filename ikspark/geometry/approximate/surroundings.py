"""Spheres on bodies, and what they run into."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ikspark.geometry.approximate.convexes import Convexes
from ikspark.geometry.approximate.polyhedra import Polyhedron
from ikspark.model.items import Sphere
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.mechanism import Mechanism
from ikspark.model.transforms import Array

_ONES = np.ones(3)


@dataclass(frozen=True, eq=False)
class SphereArrays:
    """Spheres as arrays. `points` (n, 4) are homogeneous centres in their bodies' frames,
    `numbers` their places in the scene's list, `solid` whether they must lie in a free region.
    """

    bodies: Array
    points: Array
    radii: Array
    solid: Array
    numbers: Array

    @staticmethod
    def of(mechanism: Mechanism, spheres: Sequence[Sphere]) -> "SphereArrays":
        """Place those spheres on the bodies of that mechanism."""
        frames = [mechanism.frames[sphere.link] for sphere in spheres]
        points = [frame @ (*s.center, 1.0) for (_, frame), s in zip(frames, spheres, strict=True)]
        return SphereArrays(
            np.array([body for body, _ in frames], int),
            np.reshape(points, (-1, 4)),
            np.array([sphere.radius for sphere in spheres]),
            np.array([not sphere.self_only for sphere in spheres], bool),
            np.arange(len(spheres)),
        )

    def __len__(self) -> int:
        return len(self.radii)

    def __getitem__(self, which: Array) -> "SphereArrays":
        fields = (self.bodies, self.points, self.radii, self.solid, self.numbers)
        return SphereArrays(*(field[which] for field in fields))

    def centres(self, poses: Array) -> Array:
        """Return the centres (n, 3) in the world, for the bodies' poses (bodies, 4, 4)."""
        return (poses[self.bodies, :3] @ self.points[..., None])[..., 0]

    def coordinates(self) -> LinearConstraints:
        """Return the x, y and z of every centre, as linear functions of the bodies' poses."""
        normals = np.tile(np.eye(3), (len(self), 1))
        points = self.points.repeat(3, axis=0)
        return LinearConstraints.heights(
            self.bodies.repeat(3), points, normals, np.zeros(len(points))
        )

    def reattached(self, bodies: Array, poses: Array) -> "SphereArrays":
        """Return the same spheres fixed to other bodies, where they sit at `poses`."""
        if (bodies == self.bodies).all():
            return self
        points = np.linalg.solve(poses[bodies], poses[self.bodies] @ self.points[..., None])
        return replace(self, bodies=bodies, points=points[..., 0])


@dataclass(frozen=True, eq=False)
class Surroundings:
    """What `spheres` must respect: obstacles, drawn regions, and `pairs` (p, 2) of each other.

    `avoided` (spheres, convex parts) says which sphere must keep out of which part of an
    obstacle. Without it, every solid sphere keeps out of them all.
    """

    spheres: SphereArrays
    obstacles: Convexes
    regions: tuple[Polyhedron, ...]
    pairs: Array
    avoided: Array | None = None

    @cached_property
    def tested(self) -> Array:
        """Whether each sphere must keep out of each convex part, as (spheres, parts)."""
        if self.avoided is not None:
            return self.avoided
        return np.repeat(self.spheres.solid[:, None], len(self.obstacles), axis=1)

    @cached_property
    def confines(self) -> bool:
        """Whether any sphere must be assigned to a free region, drawn or found."""
        return bool(self.spheres.solid.any() and (self.obstacles or self.regions))

    @cached_property
    def restricts(self) -> bool:
        """Whether obstacles or regions restrict any sphere."""
        return self.confines or bool(self.tested.any())

    @cached_property
    def unassigned(self) -> Array:
        """The pairs (k, 2) of a sphere and a convex part that it avoids without the help of a
        region.
        """
        return np.argwhere(self.tested & ~self.spheres.solid[:, None])

    @property
    def is_empty(self) -> bool:
        """Whether no sphere has anything to respect."""
        return not self.restricts and not len(self.pairs)

    def obstacle_gaps(self, centres: Array) -> Array:
        """Return the clearances (spheres, convex parts) in metres, infinite where they
        may touch.
        """
        gaps = self.obstacles.distances(centres) - self.spheres.radii[:, None]
        return np.where(self.tested, gaps, np.inf)

    def region_gaps(self, centres: Array) -> Array:
        """Return (spheres, regions): how far each sphere is inside each drawn region."""
        depths = np.column_stack([region.depth(centres) for region in self.regions])
        return np.where(self.spheres.solid[:, None], depths - self.spheres.radii[:, None], np.inf)

    def pair_gaps(self, centres: Array) -> Array:
        """Return the metres (p,) between the spheres of each pair, negative where they overlap."""
        ends, radii = centres.take(self.pairs.T, axis=0), self.spheres.radii.take(self.pairs.T)
        return np.sqrt(np.square(ends[0] - ends[1]) @ _ONES) - radii[0] - radii[1]

    def sphere_gaps(self, centres: Array) -> Array:
        """Return each sphere's least clearance from anything, negative in collision."""
        gaps = self.obstacle_gaps(centres).min(axis=1, initial=np.inf)
        if self.regions:
            gaps = np.minimum(gaps, self.region_gaps(centres).max(axis=1))
        if len(self.pairs):
            np.minimum.at(gaps, self.pairs, self.pair_gaps(centres)[:, None])
        return gaps

    def clearance(self, poses: Array) -> float:
        """Return the least gap of any sphere at the bodies' poses, in metres."""
        if self.is_empty:
            return np.inf
        centres = self.spheres.centres(poses)
        gaps = self.sphere_gaps(centres) if self.restricts else self.pair_gaps(centres)
        return float(gaps.min())

    def pair_half_spaces(self, centres: Array, which: Array) -> LinearConstraints:
        """Return half-spaces that part the chosen pairs along the lines between their centres."""
        pairs = self.pairs[which]
        apart = centres[pairs[:, 0]] - centres[pairs[:, 1]] + (0, 0, 1e-12)
        normals = apart / np.linalg.norm(apart, axis=1, keepdims=True)
        spheres = self.spheres
        return LinearConstraints(
            spheres.bodies[pairs], spheres.points[pairs], normals, spheres.radii[pairs].sum(1)
        )

    def obstacle_half_spaces(
        self, centres: Array, spheres: Array, parts: Array
    ) -> LinearConstraints:
        """Return half-spaces that keep each of those spheres out of the convex part
        listed with it.
        """
        balls = self.spheres
        normals, offsets = self.obstacles.separating_planes(centres[spheres], parts)
        offsets = offsets + balls.radii[spheres]
        return LinearConstraints.heights(
            balls.bodies[spheres], balls.points[spheres], normals, offsets
        )

    def inside_region(self, sphere: int, region: Polyhedron) -> LinearConstraints:
        """Return the half-spaces that keep one sphere wholly inside a region."""
        body, point = self.spheres.bodies[sphere], self.spheres.points[sphere]
        offsets = self.spheres.radii[sphere] - region.offsets
        return LinearConstraints.heights(body, point, -region.normals, offsets)
