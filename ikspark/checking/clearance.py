"""The clearance: the robot's distance from the obstacles or, if there are none, from itself.

A shoulder that turns above its table is as near it in every posture. Such a gap would hide all the
others, so it counts only if there are none. It is recognised by random postures, and no verdict
rests on that.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, get_args
from weakref import WeakKeyDictionary

import numpy as np

from ikspark.geometry.approximate.sphere_model import sphere_centres
from ikspark.geometry.approximate.surroundings import Surroundings
from ikspark.geometry.collision_model import CollisionModel, collision_model
from ikspark.geometry.exact.mesh_cache import cache_with_meshes
from ikspark.geometry.exact.meshes import robot_size
from ikspark.geometry.exact.placed_solids import Piece
from ikspark.geometry.exact.robot_shapes import place_pieces
from ikspark.model.items import Posture
from ikspark.model.mechanism import mechanism_of
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array

Among = Literal["obstacles", "links"]
_SAMPLES, _LEAST_CLEAR_SAMPLES = 16, 3
_SAME_GAP = 0.002  # in robot sizes
_OVERLAP = 1e-4  # metres by which spheres may overlap under the loosest method
_sampled: WeakKeyDictionary[Piece, WeakKeyDictionary[Piece, dict[Robot, list[float]]]] = (
    WeakKeyDictionary()
)


@dataclass(frozen=True, eq=False)
class Gap:
    """The distance in metres between two things that must keep apart.

    `first` and `second` are ready for a sentence. Between real shapes, `pieces` are their places
    in the collision model's pieces. From a sphere, `points` (2, 3) are its ends in the world.
    """

    distance: float
    first: str
    second: str
    is_between_links: bool
    pieces: tuple[int, int] | None = None
    points: Array | None = None


@lru_cache(maxsize=8)
def _random_postures(robot: Robot) -> list[Posture]:
    mechanism, rng = mechanism_of(robot), np.random.default_rng(0)
    return [mechanism.posture(mechanism.random_vector(rng)) for _ in range(_SAMPLES)]


def _is_unchanging(gap: float, sampled: Iterator[float], slack: float) -> bool:
    """Whether no sampled posture widens a gap by `slack` metres, and most clear ones keep it.

    A sampled gap is negative where the two collide.
    """
    clear = []
    for other in sampled:
        if other > gap + slack:
            return False
        if other >= -_OVERLAP:
            clear.append(other)
    return len(clear) >= _LEAST_CLEAR_SAMPLES and float(np.median(clear)) >= gap - slack


def _sampled_gaps(robot: Robot, one: Piece, other: Piece, enough: float) -> Iterator[float]:
    """Yield two pieces' gaps in the random postures. A lower bound will do if it is `enough`."""
    robot = robot.published if other.link else robot
    known = _sampled.setdefault(one, WeakKeyDictionary()).setdefault(other, {})
    gaps = known.setdefault(robot, [])
    yield from (measured := list(gaps))
    for posture in _random_postures(robot)[len(measured) :]:
        placed = place_pieces([one, other], robot, posture)
        if (bound := float(placed.least_gaps(np.array([(0, 1)]))[0])) > enough:
            yield bound
            return
        measured.append(-1.0 if placed.collide(0, 1) else placed.gap(0, 1))
        known[robot] = list(measured)  # whole, since another thread may be reading
        yield measured[-1]


def _between_pieces(
    model: CollisionModel, posture: Posture, pairs: Array, every: bool
) -> Gap | None:
    placed, slack = model.at_posture(posture), _SAME_GAP * robot_size(model.robot)
    while len(pairs):
        distance, row = placed.nearest_pair(pairs)
        first, second = pairs[row].tolist()
        one, other = model.pieces[first], model.pieces[second]
        sampled = _sampled_gaps(model.robot, one, other, distance + slack)
        if every or not _is_unchanging(distance, sampled, slack):
            return Gap(distance, one.label, other.label, other.link is not None, (first, second))
        pairs = np.delete(pairs, row, axis=0)
    return None


def _sphere_gaps(around: Surroundings, centres: Array, margin: float) -> Array:
    """Return in one vector each sphere's gap to each convex part, to its region, and to others."""
    inside = (
        around.region_gaps(centres).max(axis=1) if around.regions else np.full(len(centres), np.inf)
    )
    outside = around.obstacle_gaps(centres).ravel() + margin
    return np.concatenate([outside, inside, around.pair_gaps(centres)])


@cache_with_meshes(4)
def _sampled_sphere_gaps(model: CollisionModel) -> Array:
    around = model.surroundings(mechanism_of(model.robot), model.spheres)
    poses = map(model.robot.link_poses, _random_postures(model.robot))
    centres = (sphere_centres(model.spheres, each) for each in poses)
    return np.column_stack([_sphere_gaps(around, each, model.scene.margin) for each in centres])


def _from_spheres(model: CollisionModel, posture: Posture, among: Among, every: bool) -> Gap | None:
    scene, spheres, slack = model.scene, model.spheres, _SAME_GAP * robot_size(model.robot)
    around = model.surroundings(mechanism_of(model.robot), spheres)
    centres = sphere_centres(spheres, model.robot.link_poses(posture))
    gaps, outer = _sphere_gaps(around, centres, scene.margin), around.tested.size
    is_inner, first_inner = among == "links", outer + len(spheres)
    gaps[slice(first_inner) if is_inner else slice(first_inner, None)] = np.inf
    for row in gaps.argsort()[: np.isfinite(gaps).sum()].tolist():
        gap = float(gaps[row])
        if not every and _is_unchanging(gap, iter(_sampled_sphere_gaps(model)[row]), slack):
            continue
        if is_inner:
            sphere, other = around.pairs[row - first_inner]
            second, way = f"'{spheres[other].link}'", centres[other] - centres[sphere]
        elif row < outer:
            sphere, part = divmod(row, len(around.obstacles))
            second = scene.obstacle_name(around.obstacles.owners[part])
            way = -around.obstacles.separating_planes(centres[[sphere]], np.array([part]))[0][0]
        else:
            sphere, second = row - outer, "the edge of its region"
            region = around.regions[around.region_gaps(centres)[sphere].argmax()]
            way = region.normals[(region.offsets - region.normals @ centres[sphere]).argmin()]
        radius, way = spheres[sphere].radius, way / max(math.hypot(*way), 1e-12)
        points = centres[sphere] + np.outer([radius, radius + gap], way)
        return Gap(gap, f"'{spheres[sphere].link}'", second, is_inner, points=points)
    return None


def gap_among(
    model: CollisionModel, posture: Posture, among: Among, *, every: bool = False
) -> Gap | None:
    """Return the least gap to obstacles and regions, or between links, of a clear posture.

    With `every`, the gaps that no posture changes count too.
    """
    pairs = model.pairs[(model.pairs[:, 1] < model.first_obstacle) == (among == "links")]
    gaps = [_between_pieces(model, posture, pairs, every)] if len(pairs) else []
    if model.spheres:
        gaps.append(_from_spheres(model, posture, among, every))
    return min(filter(None, gaps), key=lambda gap: gap.distance, default=None)


def least_gap(model: CollisionModel, posture: Posture) -> Gap | None:
    """Return the gap that is the clearance of a posture without collisions, if there is any."""
    among: Among = "obstacles" if model.scene.obstacles or model.scene.regions else "links"
    return gap_among(model, posture, among) or gap_among(model, posture, among, every=True)


def narrowest_gap(model: CollisionModel, posture: Posture) -> Gap | None:
    """Return the least gap between any two things that must keep apart."""
    gaps = (gap_among(model, posture, among, every=True) for among in get_args(Among))
    return min(filter(None, gaps), key=lambda gap: gap.distance, default=None)


def distance_of(gap: Gap | None) -> float | None:
    """Return a gap's metres, if there is a gap."""
    return None if gap is None else float(gap.distance)


def clearance_of(scene: Scene, posture: Posture) -> float | None:
    """Return the distance of `least_gap`, in metres."""
    return distance_of(least_gap(collision_model(scene), posture))
