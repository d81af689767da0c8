"""The free regions found so far, kept for as long as the obstacles stay put."""

from collections.abc import Callable

import numpy as np

from ikspark.geometry.approximate import regions
from ikspark.geometry.approximate.convexes import Convexes
from ikspark.geometry.approximate.polyhedra import Polyhedron
from ikspark.geometry.approximate.surroundings import SphereArrays
from ikspark.model.transforms import Array

_MOST_REGIONS = 24


class RegionStore:
    """The free regions found so far. Pass one store to a series of solves to reuse them."""

    def __init__(self) -> None:
        self.regions: list[Polyhedron] = []
        self._key: object = None

    def prepare(
        self,
        key: object,
        obstacles: Convexes,
        room: Polyhedron,
        shape: str,
        check: Callable[[], None],
    ) -> None:
        """Forget the regions unless `key`, which stands for the other arguments, is unchanged.

        `check` is called before each region is grown, and may raise to cancel.
        """
        self._check = check
        if key != self._key:
            self.regions, self._key = [], key
            self._obstacles, self.room, self._shape = obstacles, room, shape

    def depths(self, centres: Array) -> Array:
        """Return how deep each point lies in the region that holds it best."""
        depths = [region.depth(centres) for region in self.regions]
        return np.max(depths, axis=0) if depths else np.full(len(centres), -np.inf)

    def cover(self, spheres: SphereArrays, centres: Array) -> None:
        """Grow regions until one holds each sphere, pushed out of the obstacles if need be."""
        # Reversed: hands are the most hemmed in, and their regions often hold the arm too.
        for index in np.flatnonzero(self.depths(centres) < spheres.radii - 1e-7)[::-1]:
            radius = spheres.radii[index]
            seed = regions.free_point_near(self._obstacles, centres[index], radius)
            if seed is not None and self.depths(seed[None])[0] < radius - 1e-7:
                self._grow(seed, radius)
        self._trim(spheres, centres)

    def relieve(self, spheres: SphereArrays, centres: Array) -> None:
        """Give spheres pressed against their regions' faces one that hugs the real obstacles."""
        for index in np.flatnonzero(self.depths(centres) < spheres.radii + 1e-4):
            seed = regions.free_point_near(self._obstacles, centres[index], spheres.radii[index])
            if seed is not None and self.room.depth(seed) > 0:
                region = regions.tangent_region(self._obstacles, self.room, seed)
                if region.depth(seed) > self.depths(seed[None])[0] + 1e-5:
                    self._add(region)
        self._trim(spheres, centres)

    def scatter(self, rng: np.random.Generator, radius: float, count: int) -> None:
        """Grow regions from seeds spread evenly over the room."""
        seeds = rng.uniform(-self.room.offsets[3:], self.room.offsets[:3], (count, 3))
        for seed in seeds[self._obstacles.distances(seeds).min(axis=1) > radius]:
            self._grow(seed, radius)
        del self.regions[:-_MOST_REGIONS]

    def _grow(self, seed: Array, radius: float) -> None:
        self._check()
        if self.room.depth(seed) < radius:
            return
        if self._shape == "iris":
            self._add(regions.iris_region(self._obstacles, self.room, seed, radius))
        else:
            cuboid = regions.inflate_cuboid(self._obstacles, self.room, seed, radius)
            self._add(cuboid or regions.tangent_region(self._obstacles, self.room, seed))

    def _add(self, region: Polyhedron) -> None:
        if not any(other.contains(region) for other in self.regions):
            self.regions = [other for other in self.regions if not region.contains(other)]
            self.regions.append(region)

    def _trim(self, spheres: SphereArrays, centres: Array) -> None:
        """Drop the oldest regions beyond the limit, but none that holds a sphere best."""
        excess = len(self.regions) - _MOST_REGIONS
        if excess > 0 and len(spheres):
            best = set(np.argmax([region.depth(centres) for region in self.regions], axis=0))
            spare = [k for k in range(len(self.regions)) if k not in best][:excess]
            self.regions = [region for k, region in enumerate(self.regions) if k not in spare]
