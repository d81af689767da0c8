"""Where a posture comes nearest a collision."""

from dataclasses import dataclass

import numpy as np

from ikspark.checking.clearance import least_gap, narrowest_gap
from ikspark.checking.collisions import worst_collision
from ikspark.geometry.collision_model import collision_model
from ikspark.geometry.exact.placed_solids import Placed
from ikspark.model.items import Posture
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, apply

_OVERLAP = 1e-4  # metres by which spheres may overlap under the loosest method
_TOUCHING = 1e-6  # metres; below it FCL's nearest points may lie anywhere on the faces that meet
_MOST_STARTS, _PROJECTIONS = 20, 3  # of the search for a point where two pieces meet


@dataclass(frozen=True, eq=False)
class Approach:
    """The two things that collide, or whose gap is the clearance.

    `points` (2, 3) are their nearest points in the world, `distance` metres apart, and `first`
    and `second` name them. If they are too near, `collision` says so in words.
    """

    points: Array
    distance: float
    first: str
    second: str
    collision: str = ""
    is_between_links: bool = False


def nearest_approach(scene: Scene, posture: Posture) -> Approach | None:
    """Return where a posture collides, or else where its clearance is; None if it has neither."""
    model, poses = collision_model(scene), scene.robot.link_poses(posture)
    depth, collision = worst_collision(scene, posture, poses) or (0.0, "")
    if depth == np.inf:  # real shapes, between which an overlap has no distance
        placed = model.at_posture(posture, poses)
        first, second = model.pairs[next(placed.too_near(model.pairs, model.margins))].tolist()
        if placed.collide(first, second):
            points = np.tile(_meeting_point(placed, first, second), (2, 1))
        else:
            points = placed.nearest_points(first, second)
        labels = placed.pieces[first].label, placed.pieces[second].label
        return Approach(points, float(np.linalg.norm(points[1] - points[0])), *labels, collision)
    if (gap := (narrowest_gap if depth > _OVERLAP else least_gap)(model, posture)) is None:
        return None
    if gap.pieces is None:
        assert gap.points is not None
        points = gap.points
    elif gap.distance < _TOUCHING:
        points = np.tile(_meeting_point(model.at_posture(posture, poses), *gap.pieces), (2, 1))
    else:
        points = model.at_posture(posture, poses).nearest_points(*gap.pieces)
    distance = max(gap.distance, 0.0)
    collision = collision if depth > _OVERLAP else ""
    return Approach(points, distance, gap.first, gap.second, collision, gap.is_between_links)


def _meeting_point(placed: Placed, first: int, second: int) -> Array:
    """Find a point where two touching or overlapping pieces meet, by projecting on each in turn."""
    one, other = placed.pieces[first].solid, placed.pieces[second].solid
    here = one.search_spheres[:, :3]
    here = here[:: 1 + len(here) // _MOST_STARTS]
    for _ in range(_PROJECTIONS):
        there = placed.carried(other.nearest(placed.carried(here, first, second)), second, first)
        here = one.nearest(there)
    return apply(placed.poses[first], here[np.linalg.norm(here - there, axis=1).argmin()])
