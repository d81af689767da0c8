"""The exact test: solids at poses, and which pairs of them touch or how far apart they are."""

import math
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import fcl
import numpy as np

from ikspark.geometry.exact.mesh_solid import MeshSolid
from ikspark.geometry.exact.primitives import TOUCHING, BallSolid, Primitive
from ikspark.geometry.exact.solids import Solid, shape_solids
from ikspark.geometry.exact.triangles import dots
from ikspark.model.links import Shape
from ikspark.model.transforms import Array, apply

# FCL's objects are moved in place, and the window asks while the solver does.
_FCL = threading.Lock()
_ANY_CONTACT, _DISTANCE = fcl.CollisionRequest(), fcl.DistanceRequest(enable_nearest_points=False)
_NEAREST_POINTS = fcl.DistanceRequest(enable_nearest_points=True)
_AGREEMENT = 2e-5  # metres, about what a cylinder's prism stands off it


class _FclObject:
    """One of FCL's objects, which is moved only when its pose has changed."""

    def __init__(self, model: Any) -> None:
        self._object, self._pose = fcl.CollisionObject(model), b""

    def at(self, pose: Array) -> Any:
        """Return the object, moved to that pose (4, 4)."""
        if (key := pose.tobytes()) != self._pose:
            self._object.setTransform(fcl.Transform(pose[:3, :3], pose[:3, 3]))
            self._pose = key
        return self._object


@dataclass(frozen=True, eq=False)
class Piece:
    """A solid at `origin` in the frame of `link`, or with no link in the world.

    `label` names it in a sentence. A `stretch` shape grows with its prismatic joint.
    """

    link: str | None
    origin: Array
    solid: Solid
    label: str
    stretch: Shape | None = None

    @cached_property
    def contact_object(self) -> _FclObject:
        """FCL's object for tests of contact."""
        return _FclObject(self.solid.contact_model)

    @cached_property
    def distance_object(self) -> _FclObject:
        """FCL's object for distances."""
        model = self.solid.distance_model
        return self.contact_object if model is self.solid.contact_model else _FclObject(model)

    def stretched(self, factor: float) -> "Piece":
        """Return the piece with its `stretch` shape, if it has one, that many times as long."""
        if (shape := self.stretch) is None:
            return self
        origin, size = shape.origin.copy(), (*shape.size[:-1], shape.size[-1] * abs(factor))
        origin[2, 3] *= factor
        return Piece(
            self.link, *shape_solids(replace(shape, origin=origin, size=size))[0], self.label
        )


def _bounding_row(solid: Solid) -> list[float]:
    return [*solid.middle.tolist(), 1.0, *solid.half.tolist(), solid.radius]


@dataclass(frozen=True, eq=False)
class Bounds:
    """For each piece, a box and a sphere that hold it, in its own frame.

    `rows` (n, 8) hold the box's middle as (x, y, z, 1), its half sides, and the sphere's radius.
    The first `on_links` pieces are on links.
    """

    rows: Array
    on_links: int

    @classmethod
    def of(cls, pieces: Sequence[Piece]) -> "Bounds":
        """Bound some pieces, of which those on links come first."""
        rows = np.array([_bounding_row(piece.solid) for piece in pieces]).reshape(-1, 8)
        return cls(rows, sum(piece.link is not None for piece in pieces))

    def followed_by(self, others: "Bounds") -> "Bounds":
        """Add the bounds of pieces that stand in the world."""
        return Bounds(np.concatenate([self.rows, others.rows]), self.on_links)

    @property
    def middles(self) -> Array:
        """The middles (n, 4, 1), as homogeneous columns."""
        return self.rows[:, :4, None]

    @property
    def halves(self) -> Array:
        """The half sides (3, n) of the boxes."""
        return self.rows[:, 4:7].T

    @property
    def radii(self) -> Array:
        """The radii (n,) of the spheres about the middles."""
        return self.rows[:, 7]

    def separations(self, poses: Array) -> Array:
        """Return how far apart the boxes are along each of their axes, at `poses` (n, 4, 4).

        The shape is (2, 3, pieces on links, pieces): the first piece's axes, then the second's.
        An entry is negative where the two overlap along that axis.
        """
        count, mine = len(poses), self.on_links
        halves, radii = self.halves.copy(), self.radii
        centres = (poses[:, :3] @ self.middles)[..., 0]
        axes = poses[:, :3, :3].transpose(2, 0, 1).copy()  # (axis, piece, xyz)
        heights = dots(axes, centres)[..., None]
        cosines = np.abs(axes[:, :mine].reshape(-1, 3) @ axes.reshape(-1, 3).T)
        cosines = cosines.reshape(3, mine, 3, count)
        beyond = np.empty((2, 3, mine, count))
        np.subtract(axes[:, :mine] @ centres.T, heights[:, :mine], out=beyond[0])
        np.subtract(axes @ centres[:mine].T, heights, out=beyond[1].transpose(0, 2, 1))
        np.abs(beyond, out=beyond)
        their_reach = np.einsum("ambn,bn->amn", cosines, halves)
        my_reach = np.einsum("ambn,am->bmn", cosines, halves[:, :mine])
        beyond[0] -= np.minimum(their_reach, radii) + halves[:, :mine, None]
        beyond[1] -= np.minimum(my_reach, radii[:mine, None]) + halves[:, None]
        return beyond


class Placed:
    """Pieces at `poses` (n, 4, 4), which are their own frames in the world.

    The pieces on links come first. Pairs are (p, 2) numbers of pieces, and begin with one of
    those. Distances and margins are in metres.
    """

    def __init__(self, pieces: Sequence[Piece], poses: Array, bounds: Bounds | None = None) -> None:
        self.pieces, self.poses, self._bounds = pieces, poses, bounds
        self._collisions: dict[tuple[int, int], bool] = {}
        self._gaps: dict[tuple[int, int], float] = {}

    @cached_property
    def _least_gaps(self) -> Array:
        """Lower bounds (pieces on links, pieces) on the distances; negative where boxes overlap."""
        apart = self._separations
        overlap = np.minimum(self._widest_separations, 0)
        return np.sqrt(np.square(np.maximum(apart, 0)).sum(axis=1).max(axis=0)) + overlap

    @cached_property
    def _separations(self) -> Array:
        return (self._bounds or Bounds.of(self.pieces)).separations(self.poses)

    @cached_property
    def _widest_separations(self) -> Array:
        """Looser bounds than `_least_gaps` and quicker, with the same signs."""
        return self._separations.max(axis=(0, 1))

    def least_gaps(self, pairs: Array) -> Array:
        """Return lower bounds on the pairs' distances, from their bounding boxes."""
        return self._least_gaps[pairs[:, 0], pairs[:, 1]]

    def carried(self, points: Array, source: int, target: int) -> Array:
        """Transform points from one piece's frame to another's."""
        pose = self.poses[target]
        return (apply(self.poses[source], points) - pose[:3, 3]) @ pose[:3, :3]

    def _fcl_pair(self, first: int, second: int, *, for_distance: bool) -> list[Any]:
        """Return FCL's objects for two pieces, moved into place. Call it while holding the lock."""
        pieces = self.pieces[first], self.pieces[second]
        things = [
            piece.distance_object if for_distance else piece.contact_object for piece in pieces
        ]
        return [things[0].at(self.poses[first]), things[1].at(self.poses[second])]

    def collide(self, first: int, second: int) -> bool:
        """Whether the two pieces overlap, which includes one lying wholly inside the other."""
        if (first, second) not in self._collisions:
            self._collisions[first, second] = self._test(first, second)
        return self._collisions[first, second]

    def _test(self, first: int, second: int) -> bool:
        with _FCL:
            pair = self._fcl_pair(first, second, for_distance=False)
            if fcl.collide(*pair, _ANY_CONTACT, fcl.CollisionResult()):
                return True
        return self._encloses(first, second) or self._encloses(second, first)

    def _encloses(self, outer: int, inner: int) -> bool:
        """Whether a mesh encloses the other piece, which FCL misses, as it sees only surfaces."""
        mesh, other = self.pieces[outer].solid, self.pieces[inner].solid
        if not isinstance(mesh, MeshSolid):
            return False
        witnesses = other.witnesses
        if len(witnesses) == 1:
            if isinstance(other, Primitive) and max(other.half.tolist()) > mesh.radius:
                return False
            # It is all in one piece, so it is outside if any of it is beyond the mesh's bounds.
            extremes = self.carried(other.extremes, inner, outer)
            if (np.abs(extremes - mesh.middle) > mesh.half).any():
                return False
        return bool(mesh.interior.may_hold(self.carried(witnesses, inner, outer)).any())

    def gap(self, first: int, second: int) -> float:
        """Return the distance between two pieces that do not collide."""
        if (first, second) not in self._gaps:
            self._gaps[first, second] = self._measure(first, second)
        return self._gaps[first, second]

    def _measure(self, first: int, second: int) -> float:
        for ball, other in ((first, second), (second, first)):
            if isinstance(solid := self.pieces[ball].solid, BallSolid):
                centre = self.carried(solid.witnesses, ball, other)
                apart = math.dist(self.pieces[other].solid.nearest(centre)[0], centre[0])
                return max(apart - solid.radius, 0.0)
        if (gap := self._confirmed_gap(first, second)) is not None:
            return gap
        with _FCL:
            pair = self._fcl_pair(first, second, for_distance=True)
            return max(float(fcl.distance(*pair, _DISTANCE, fcl.DistanceResult())), 0.0)

    def _confirmed_gap(self, first: int, second: int) -> float | None:
        """Measure the gap between two boxes or cylinders, by FCL's quick method for convex shapes.

        Its answer can be too long, so it only suggests a direction. The gap between the two
        supporting planes across that direction is never too long, and is used if it agrees.
        """
        one, other = self.pieces[first].solid, self.pieces[second].solid
        if not (isinstance(one, Primitive) and isinstance(other, Primitive)):
            return None
        with _FCL:
            pair = self._fcl_pair(first, second, for_distance=False)
            fcl.distance(*pair, _NEAREST_POINTS, result := fcl.DistanceResult())
        if not result.min_distance > _AGREEMENT:
            return None
        across = result.nearest_points[1] - result.nearest_points[0]
        if not (length := math.hypot(*across)) > _AGREEMENT:
            return None
        # How far each frame's axes, and its origin, go along that direction.
        here, there = (across / length @ self.poses[[first, second], :3]).tolist()
        gap = there[3] - here[3] - one.reach_along(here[:3]) - other.reach_along(there[:3])
        return max(gap, 0.0) if abs(length - gap) <= _AGREEMENT else None

    def too_near(self, pairs: Array, margins: Array) -> Iterator[int]:
        """Yield the numbers of the pairs that collide, or come within their margins."""
        if not len(pairs):
            return
        bounds = self._least_gaps if margins.any() else self._widest_separations
        room = bounds[pairs[:, 0], pairs[:, 1]] - margins
        near = (room <= 0).nonzero()[0]
        for index in sorted(near.tolist(), key=room.__getitem__):
            (first, second), margin = pairs[index].tolist(), margins[index]
            if self.collide(first, second) or (
                margin > 0 and self.gap(first, second) < margin - TOUCHING
            ):
                yield index

    def nearest_pair(self, pairs: Array) -> tuple[float, int]:
        """Return the least distance among pairs that do not collide, and its row in `pairs`.

        With no pairs, that is infinity and -1.
        """
        bounds, least, row = self.least_gaps(pairs), math.inf, -1
        for index in bounds.argsort().tolist():
            if bounds[index] >= least:
                break
            if (gap := self.gap(*pairs[index].tolist())) < least:
                least, row = gap, index
        return least, row

    def nearest_points(self, first: int, second: int) -> Array:
        """Return (2, 3): the point of each piece that is nearest the other, in the world."""
        if isinstance(solid := self.pieces[first].solid, BallSolid):
            centre = self.carried(solid.witnesses, first, second)
            there = self.pieces[second].solid.nearest(centre)
            here = solid.nearest(self.carried(there, second, first))
            return np.concatenate(
                [apply(self.poses[first], here), apply(self.poses[second], there)]
            )
        if isinstance(self.pieces[second].solid, BallSolid):
            return self.nearest_points(second, first)[::-1]
        with _FCL:
            pair = self._fcl_pair(first, second, for_distance=True)
            fcl.distance(*pair, _NEAREST_POINTS, result := fcl.DistanceResult())
        return np.array(result.nearest_points)
