"""What some joints move, and what that can run into. No target changes any of it."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ikspark.geometry.approximate.surroundings import Surroundings
from ikspark.geometry.collision_model import CollisionModel
from ikspark.model.mechanism import Mechanism
from ikspark.model.transforms import Array


def coordinates_of(mechanism: Mechanism, bodies: Iterable[int]) -> set[int]:
    """The places in q of those bodies' joints."""
    return {k for body in bodies for k in mechanism.bodies[body].coordinates}


class Limb:
    """A limb's bodies, and what they could collide with.

    `bodies` are moved by the coordinates `free`. `moving` are the bodies of all the limbs.
    """

    def __init__(
        self, mechanism: Mechanism, bodies: tuple[int, ...], moving: frozenset[int]
    ) -> None:
        self._mechanism, self._bodies = mechanism, bodies
        self.free = np.array(sorted(coordinates_of(mechanism, bodies)), int)
        # For each body, the nearest that some limb moves, at or above it; else the base.
        self._anchors = np.zeros(mechanism.count, int)
        for index, body in mechanism.bodies.items():
            self._anchors[index] = index if index in moving else self._anchors[body.parent]
        self._is_mine = np.isin(self._anchors, bodies)
        is_known = self._is_mine | (self._anchors == 0)
        self._decides = is_known[:, None] & is_known & (self._anchors[:, None] != self._anchors)
        self._idle = sorted(coordinates_of(mechanism, mechanism.bodies.keys() - moving))
        self._views: dict[tuple[Surroundings, bytes], Surroundings] = {}

    def exact_pairs(self, model: CollisionModel) -> Array:
        """Return the numbers of a model's pairs whose distance this limb alone decides."""
        first, second = model.frames(self._mechanism)[0][model.pairs].T
        return self._decides[first, second].nonzero()[0]

    def view_of(self, everything: Surroundings, rest: Array) -> Surroundings:
        """Return the surroundings as this limb meets them.

        Spheres on joints at `rest` ride on their anchors; those of other limbs are left out.
        """
        key = everything, rest[self._idle].tobytes()
        if (view := self._views.get(key)) is None:
            view = self._view_of(everything, rest)
            self._views = dict([*self._views.items()][-3:]) | {key: view}
        return view

    def _view_of(self, everything: Surroundings, rest: Array) -> Surroundings:
        owners = everything.spheres.bodies
        if everything.is_empty or {0, *self._bodies}.issuperset(owners.tolist()):
            return everything
        anchors, mine = self._anchors[owners], self._is_mine[owners]
        kept = mine | (anchors == 0)
        spheres = everything.spheres.reattached(anchors, self._mechanism.body_poses(rest))
        # The base's own spheres are the business of the limb that has no joints.
        concerned = mine if self._bodies else owners == 0
        spheres = replace(spheres, solid=spheres.solid & concerned)[kept]
        pairs = everything.pairs
        pairs = pairs[kept[pairs].all(axis=1) & (anchors[pairs[:, 0]] != anchors[pairs[:, 1]])]
        avoided = (everything.tested & concerned[:, None])[kept]
        return replace(
            everything, spheres=spheres, pairs=(kept.cumsum() - 1)[pairs], avoided=avoided
        )


limb_of = lru_cache(maxsize=32)(Limb)
