"""A few free regions that keep their numbers while a scene is dragged."""

from collections.abc import Callable

import numpy as np

from ikspark.geometry.approximate import regions
from ikspark.geometry.approximate.convexes import Convexes
from ikspark.geometry.approximate.polyhedra import Polyhedron
from ikspark.geometry.approximate.surroundings import SphereArrays
from ikspark.model.transforms import Array
from ikspark.recovery.region_store import RegionStore

_FEW = 5  # beyond so many, a new region takes the place of one that holds no sphere


class SteadyRegions(RegionStore):
    """When the obstacles move, each region is grown again from its old seed."""

    def __init__(self) -> None:
        super().__init__()
        self._seeds: dict[Polyhedron, tuple[Array, float]] = {}

    def prepare(
        self,
        key: object,
        obstacles: Convexes,
        room: Polyhedron,
        shape: str,
        check: Callable[[], None],
    ) -> None:
        has_changed, seeds = key != self._key, [self._seeds[region] for region in self.regions]
        super().prepare(key, obstacles, room, shape, check)
        for seed, radius in seeds if has_changed else ():
            if (free := regions.free_point_near(obstacles, seed, radius)) is not None:
                self._grow(free, radius)

    def _grow(self, seed: Array, radius: float) -> None:
        super()._grow(seed, radius)
        self._seeds = {region: self._seeds.get(region, (seed, radius)) for region in self.regions}

    def _trim(self, spheres: SphereArrays, centres: Array) -> None:
        if len(self.regions) <= _FEW or not len(spheres):
            return
        best = set(np.argmax([region.depth(centres) for region in self.regions], axis=0).tolist())
        spare = [k for k in range(_FEW) if k not in best]
        later = [region for k, region in enumerate(self.regions) if k >= _FEW and k in best]
        del self.regions[_FEW:]
        for region in later:
            if spare:
                self.regions[spare.pop()] = region
            else:
                self.regions.append(region)
