"""Whether two links overlap in every posture, or in none: branch and bound over their joints.

A box of joint values is settled at its middle. No point of one link moves further in the other's
frame than the sum, over the joints between them, of its speed there times half the box's width.
So an overlap deeper than that lasts throughout the box, and so does a gap wider than that.
"""

import math
from collections import deque
from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

from ikspark.geometry.exact.mesh_solid import MeshSolid
from ikspark.geometry.exact.placed_solids import Bounds, Piece, Placed
from ikspark.geometry.exact.primitives import BOX_CORNERS
from ikspark.geometry.exact.triangles import overlaps
from ikspark.model.items import Posture
from ikspark.model.mechanism import Mechanism
from ikspark.model.transforms import Array, apply

_MOST_BOXES = 200
_MOST_INTERVALS = 1000  # for a single joint, whose boxes are cheap enough to make fine
_MOST_JOINTS_AT_LIMITS = 4  # beyond that, their combinations are too many to try
_OPENINGS = 6
_END_STOP = 1e-3  # metres by which a jaw may sink into the other as it reaches its limit
# For the middle and half-widths of a box: None if it refutes the claim; else each coordinate's
# share in how far the links move, which is all zeros once the box is settled.
_BoxTest = Callable[[Array, Array], Array | None]


class PairSweep:
    """The rigid pieces of two links, and the joints that move one against the other."""

    def __init__(
        self, mechanism: Mechanism, first: Sequence[Piece], second: Sequence[Piece]
    ) -> None:
        self._mechanism, self._pieces = mechanism, [*first, *second]
        self._bounds = Bounds.of(self._pieces)
        self._pairs = np.array(
            list(product(range(len(first)), range(len(first), len(self._pieces))))
        )
        frames = [mechanism.frames[str(piece.link)] for piece in self._pieces]
        self._bodies = np.array([body for body, _ in frames])
        self._origins = np.array(
            [frame @ piece.origin for (_, frame), piece in zip(frames, self._pieces, strict=True)]
        )
        moves = mechanism.column_moves[self._bodies[[0, -1]]]
        self._columns = np.flatnonzero(moves[0] != moves[1])
        self._rates = np.abs(mechanism.column_rates[self._columns])
        self._free = np.flatnonzero(self._rates.any(axis=0))
        one, other = mechanism.ancestry[self._bodies[[0, -1]]]
        self._is_forked = bool((one & ~other).any() and (other & ~one).any())
        between = np.flatnonzero(one ^ other).tolist()
        # The speeds of a spherical joint's coordinates change with them, and so bound nothing.
        self._can_settle = not any(mechanism.bodies[body].is_spherical for body in between)
        self._home = mechanism.vector(None)

    def always_overlap(self) -> bool:
        """Whether the links overlap at every value of the joints between them.

        Where the overlap is too shallow to settle every box, it is enough that the search, which
        narrows in on the shallowest places, finds no posture that parts them.
        """
        mechanism, (lower, upper) = self._mechanism, self._ranges()
        if (mechanism.slides & np.isinf(mechanism.upper - mechanism.lower))[self._free].any():
            return False
        if len(self._free) <= _MOST_JOINTS_AT_LIMITS:
            for ends in product(*zip(lower[self._free], upper[self._free], strict=True)):
                corner = self._home.copy()
                corner[self._free] = ends
                if not self._collide(self._placed(corner)):
                    return False
        return self._holds_throughout(self._overlap_in, lower, upper) is not False

    def meet_only_when_shut(self) -> bool:
        """Whether the links are jaws: shut at home, where their joints are at a limit, and proved
        to be apart wherever they are more than 1 mm from that limit.
        """
        (lower, upper), home, free = self._ranges(), self._home, self._free
        at_limit = ((home == lower) | (home == upper))[free].all()
        if not (self._is_forked and at_limit and self._collide(placed := self._placed(home))):
            return False
        speeds = self._speeds(home, self._corners(placed)).max(axis=0)[free]
        inset = np.minimum(_END_STOP / speeds.clip(1e-9), (upper - lower)[free] / 2)
        lower[free] += inset * (home == lower)[free]
        upper[free] -= inset * (home == upper)[free]
        return self._holds_throughout(self._gap_in, lower, upper) is True

    def opening(self) -> Posture:
        """Return a value that parts the links, if one joint drives both as it does jaws."""
        if not (self._is_forked and len(self._free) == 1):
            return {}
        (k,), (lower, upper), q = self._free.tolist(), self._ranges(), self._home.copy()
        values = np.linspace(lower[k], upper[k], _OPENINGS)
        for value in values[np.abs(values - self._home[k]).argsort()]:
            q[k] = value
            if not self._collide(self._placed(q)):
                drivers = self._mechanism.drivers.items()
                return {name: float(q[k]) for name, number in drivers if number == k}
        return {}

    def _ranges(self) -> tuple[Array, Array]:
        """Return the coordinates' limits, less whole turns. The other joints stay at home."""
        mechanism, lower, upper = self._mechanism, self._home.copy(), self._home.copy()
        for k in self._free.tolist():
            low, high = mechanism.lower[k], mechanism.upper[k]
            if math.isinf(high - low) or (mechanism.turns[k] and high - low > math.tau):
                low = min(max(low, -math.pi), high - math.tau)
                high = low + math.tau
            lower[k], upper[k] = low, high
        return lower, upper

    def _holds_throughout(self, test: _BoxTest, lower: Array, upper: Array) -> bool | None:
        """Return True if every box is settled, False if one refutes it, and else None."""
        boxes = deque([((lower + upper) / 2, (upper - lower) / 2)])
        for _ in range(_MOST_INTERVALS if len(self._free) == 1 else _MOST_BOXES):
            middle, half = boxes.popleft()
            if (shares := test(middle, half)) is None:
                return False
            if shares.any():
                step = np.eye(len(half))[shares.argmax()] * half / 2
                boxes += [(middle - step, half - step), (middle + step, half - step)]
            elif not boxes:
                return True
        return None

    def _overlap_in(self, middle: Array, half: Array) -> Array | None:
        placed = self._placed(middle)
        near = self._pairs[placed.least_gaps(self._pairs) <= 0].tolist()
        if not (near and self._collide(placed)):
            return None
        if not self._can_settle:
            return half
        found = [_depths(placed, *ordered) for pair in near for ordered in (pair, pair[::-1])]
        centres, depths = (np.concatenate(parts) for parts in zip(*found, strict=True))
        centres, depths = centres[depths > 0], depths[depths > 0]
        if not len(depths):
            return self._speeds(middle, self._corners(placed)).max(axis=0) * half
        shares = self._speeds(middle, centres) * half
        best = int((depths - shares.sum(axis=1)).argmax())
        return shares[best] * (depths[best] <= shares[best].sum())

    def _gap_in(self, middle: Array, half: Array) -> Array | None:
        if not self._can_settle or self._collide(placed := self._placed(middle)):
            return None
        shares = self._speeds(middle, self._corners(placed)).max(axis=0) * half
        return shares * (placed.nearest_pair(self._pairs)[0] <= shares.sum())

    def _placed(self, q: Array) -> Placed:
        poses = self._mechanism.body_poses(q)[self._bodies] @ self._origins
        return Placed(self._pieces, poses, self._bounds)

    def _collide(self, placed: Placed) -> bool:
        return next(placed.too_near(self._pairs, np.zeros(len(self._pairs))), None) is not None

    def _corners(self, placed: Placed) -> Array:
        """Return the corners of the pieces' bounding boxes, in the world."""
        boxes = (piece.solid.middle + BOX_CORNERS * piece.solid.half for piece in self._pieces)
        return np.concatenate(list(map(apply, placed.poses, boxes)))

    def _speeds(self, q: Array, points: Array) -> Array:
        """Return (points, coordinates): the metres that each point moves per unit of each."""
        twists = self._mechanism.twists(q, self._mechanism.body_poses(q))[self._columns]
        velocities = np.cross(twists[:, :3], points[:, None]) + twists[:, 3:]
        return np.linalg.norm(velocities, axis=2) @ self._rates


def _depths(placed: Placed, first: int, second: int) -> tuple[Array, Array]:
    """Return the centres of spheres inside the first piece, and how deep each is in the second."""
    one, other = (placed.pieces[index].solid for index in (first, second))
    balls = one.search_spheres
    if not isinstance(other, MeshSolid):
        depths = balls[:, 3] - other.distances(placed.carried(balls[:, :3], first, second))
        return apply(placed.poses[first], balls[:, :3]), depths
    balls, theirs = (found[found[:, 3] > 0] for found in (balls, other.search_spheres))
    centres = placed.carried(balls[:, :3], first, second)
    depths = overlaps(centres, balls[:, 3], theirs[:, :3], theirs[:, 3]).max(axis=1, initial=0)
    return apply(placed.poses[first], balls[:, :3]), depths
