"""Where a posture comes nearest a collision."""

from dataclasses import dataclass, replace

import numpy as np

from ikspark.checking.collisions import least_gap, worst_collision
from ikspark.geometry.approximate.sphere_model import sphere_centres
from ikspark.geometry.collision_model import collision_model
from ikspark.geometry.exact.placed_solids import Placed
from ikspark.model.items import Posture
from ikspark.model.mechanism import mechanism_of
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, apply

_OVERLAP = 1e-4  # metres by which spheres may overlap under the loosest method
_TOUCHING = 1e-6  # metres; below it FCL's nearest points may lie anywhere on the faces that meet
_MOST_STARTS, _PROJECTIONS = 20, 3  # of the search for a point where two pieces meet


@dataclass(frozen=True, eq=False)
class Approach:
    """The two things that come nearest each other, of all that must keep apart.

    `points` (2, 3) are their nearest points in the world, `distance` metres apart, and `first`
    and `second` name them. If they are too near, `collision` says so in words.
    """

    points: Array
    distance: float
    first: str
    second: str
    collision: str = ""
    is_between_links: bool = False


def without_self_collision(scene: Scene) -> Scene:
    """For measuring the clearance from its obstacles, if it has any. Two links may be about as
    near each other in every posture, which tells no posture from another.
    """
    return replace(scene, self_collision=False) if scene.obstacles else scene


def nearest_approach(scene: Scene, posture: Posture) -> Approach | None:
    """Of any posture, even a colliding one; None if the scene has nothing to keep apart."""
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
    if (gap := least_gap(scene, posture)) is None:
        return None
    if gap.pieces is None:
        points = _sphere_points(scene, poses)
    elif gap.distance < _TOUCHING:
        points = np.tile(_meeting_point(model.at_posture(posture, poses), *gap.pieces), (2, 1))
    else:
        points = model.at_posture(posture, poses).nearest_points(*gap.pieces)
    distance = max(gap.distance, 0.0)
    collision = collision if depth > _OVERLAP else ""
    return Approach(points, distance, gap.first, gap.second, collision, gap.is_between_links)


def _meeting_point(placed: Placed, first: int, second: int) -> Array:
    """A point where two touching or overlapping pieces meet, by projecting on each in turn."""
    one, other = placed.pieces[first].solid, placed.pieces[second].solid
    here = one.search_balls[:, :3]
    here = here[:: 1 + len(here) // _MOST_STARTS]
    for _ in range(_PROJECTIONS):
        there = placed.carried(other.nearest(placed.carried(here, first, second)), second, first)
        here = one.nearest(there)
    return apply(placed.poses[first], here[np.linalg.norm(here - there, axis=1).argmin()])


def _sphere_points(scene: Scene, poses: dict[str, Array]) -> Array:
    """The ends (2, 3) of the least gap from a sphere to an obstacle, a region or a sphere."""
    model = collision_model(scene)
    around = model.surroundings(mechanism_of(scene.robot), model.spheres)
    centres, radii = sphere_centres(model.spheres, poses), around.spheres.radii
    found = []  # of each kind: the gap, its sphere, and the direction from that sphere
    if around.tested.any():
        gaps = around.obstacle_gaps(centres)
        sphere, part = divmod(int(gaps.argmin()), gaps.shape[1])
        normals, _ = around.obstacles.separating_planes(centres[[sphere]], np.array([part]))
        found.append((gaps.min() + scene.margin, sphere, -normals[0]))
    if around.regions:
        gaps = around.region_gaps(centres)
        sphere = int(gaps.max(axis=1).argmin())
        region = around.regions[gaps[sphere].argmax()]
        face = (region.offsets - region.normals @ centres[sphere]).argmin()
        found.append((gaps[sphere].max(), sphere, region.normals[face]))
    if len(around.pairs):
        gaps = around.pair_gaps(centres)
        sphere, other = around.pairs[gaps.argmin()]
        apart = centres[other] - centres[sphere]
        found.append((gaps.min(), sphere, apart / max(np.linalg.norm(apart), 1e-12)))
    gap, sphere, direction = min(found, key=lambda each: each[0])
    return centres[sphere] + np.outer([radii[sphere], radii[sphere] + gap], direction)
