"""Whether a posture collides, and what does."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from ikspark.geometry.approximate.sphere_model import sphere_centres
from ikspark.geometry.collision_model import CollisionModel, collision_model
from ikspark.geometry.exact.mesh_cache import cache_with_meshes
from ikspark.geometry.exact.placed_solids import Placed
from ikspark.model.items import Posture, Sphere
from ikspark.model.mechanism import mechanism_of
from ikspark.model.scene import NamePair, Scene
from ikspark.model.transforms import Array

Poses = dict[str, Array]
_SPHERE_OVERLAP = 1e-4  # metres by which a sphere may overlap under the loosest method
_RESTING = 0.005  # metres by which a base may be set into what it stands on
_FLUSH = 5e-5  # and into what it stands beside


def _sphere_breaches(scene: Scene, model: CollisionModel, poses: Poses) -> list[tuple[float, str]]:
    """Return the spheres' deepest overlap with an obstacle, a region's outside and each other.

    Each is in metres, negative where there is room, and has the collision that it would be.
    """
    spheres, found = model.spheres, []
    if not spheres:
        return []
    surroundings = model.surroundings(mechanism_of(scene.robot), spheres)
    centres = sphere_centres(spheres, poses)
    if surroundings.tested.any():
        gaps = surroundings.obstacle_gaps(centres)  # less the margin
        sphere, part = divmod(int(gaps.argmin()), gaps.shape[1])
        obstacle, depth = scene.obstacle_name(surroundings.obstacles.owners[part]), -gaps.min()
        verb = "is within the margin of" if scene.margin and depth <= scene.margin else "hits"
        found.append((float(depth), f"'{spheres[sphere].link}' {verb} {obstacle}"))
    if surroundings.regions:
        gaps = surroundings.region_gaps(centres).max(axis=1)
        sphere = int(gaps.argmin())
        found.append(
            (-float(gaps.min()), f"sphere {sphere} on '{spheres[sphere].link}' is in no region")
        )
    if len(surroundings.pairs):
        gaps = surroundings.pair_gaps(centres)
        first, second = (spheres[k].link for k in surroundings.pairs[gaps.argmin()])
        found.append((-float(gaps.min()), f"'{first}' hits '{second}'"))
    return found


def contact_in_words(placed: Placed, first: int, second: int) -> str:
    """Say what is wrong with two pieces that are too near."""
    verb = "hits" if placed.collide(first, second) else "is within the margin of"
    return f"{placed.pieces[first].label} {verb} {placed.pieces[second].label}"


def worst_collision(scene: Scene, posture: Posture, poses: Poses) -> tuple[float, str] | None:
    """Return the worst collision's depth in metres, and its words. Real shapes count as
    infinite.
    """
    model = collision_model(scene)
    if len(model.pairs):
        placed = model.at_posture(posture, poses)
        if (pair := next(placed.too_near(model.pairs, model.margins), None)) is not None:
            return math.inf, contact_in_words(placed, *model.pairs[pair])
    return max(_sphere_breaches(scene, model, poses), default=None)


def colliding_pairs(
    scene: Scene, posture: Posture, among: Collection[NamePair] | None = None
) -> tuple[NamePair, ...]:
    """Return every two things that are too near, by the names that `Scene.allowing` takes.

    `among` limits the test to some pairs that an earlier call gave.
    """
    model, poses = collision_model(scene), scene.robot.link_poses(posture)
    rows = np.arange(len(model.pairs)) if among is None else _rows_of(model, frozenset(among))
    found = list(_colliding_sphere_pairs(scene, model, poses))
    if len(rows):
        near = model.at_posture(posture, poses).too_near(model.pairs[rows], model.margins[rows])
        found += [model.keys_of_pair(row) for row in sorted(rows[list(near)])]
    return tuple(pair for pair in dict.fromkeys(found) if among is None or pair in among)


@cache_with_meshes(8)
def _rows_of(model: CollisionModel, pairs: frozenset[NamePair]) -> Array:
    keys = np.array([model.key_of(piece) for piece in model.pieces], object)[model.pairs]
    return np.flatnonzero([(first, second) in pairs for first, second in keys.tolist()])


def _colliding_sphere_pairs(
    scene: Scene, model: CollisionModel, poses: Poses
) -> Iterator[NamePair]:
    if not (spheres := model.spheres):
        return
    surroundings = model.surroundings(mechanism_of(scene.robot), spheres)
    centres = sphere_centres(spheres, poses)
    for sphere, part in np.argwhere(surroundings.obstacle_gaps(centres) < -_SPHERE_OVERLAP):
        yield spheres[sphere].link, scene.obstacle_key(surroundings.obstacles.owners[part])
    for first, second in surroundings.pairs[surroundings.pair_gaps(centres) < -_SPHERE_OVERLAP]:
        yield spheres[first].link, spheres[second].link


def base_collisions(scene: Scene) -> tuple[NamePair, ...]:
    """Return the links that no joint moves and that cut into an obstacle, each with that obstacle.

    A link may rest on its mount: it does not count if a shift of 5 mm along its own z axis or the
    base's would free it, or one of 0.05 mm sideways. Nor does an allowed contact.
    """
    if not scene.obstacles:
        return ()
    if not scene.uses_shapes:
        scene = replace(scene, collision="shapes")
    return _base_collisions(collision_model(scene))


@cache_with_meshes(8)
def _base_collisions(model: CollisionModel) -> tuple[NamePair, ...]:
    if not (fixed := model.fixed_pieces):
        return ()
    carried, own = model.carried, [model.own[k] for k in fixed]
    centres, radii = carried.fixed_spheres
    if not (is_near := (model.squared_box_distances(centres) <= radii**2).T).any():
        return ()
    pairs = np.argwhere(is_near & ~model.may_touch_obstacles(own)) + np.array([0, len(own)])
    pieces = own + model.pieces[model.first_obstacle :]
    placed = Placed(pieces, np.concatenate([carried.fixed_poses, model.obstacle_poses]))

    def overlapping(placed: Placed, pairs: Array) -> Array:
        return pairs[sorted(placed.too_near(pairs, np.zeros(len(pairs))))]

    sunk, (x, y, z) = overlapping(placed, pairs), model.robot.base.pose[:3, :3].T
    own_z = np.array(
        [pose[:3, :3] @ p.origin[2, :3] for p, pose in zip(own, placed.poses, strict=False)]
    )
    for shift, sign in product((_RESTING * z, _RESTING * own_z, _FLUSH * x, _FLUSH * y), (1, -1)):
        if not len(sunk):
            break
        poses = placed.poses.copy()
        poses[: len(own), :3, 3] += sign * shift
        sunk = overlapping(Placed(placed.pieces, poses), sunk)
    keys = ((model.key_of(pieces[a]), model.key_of(pieces[b])) for a, b in sunk)
    return tuple(dict.fromkeys(keys))


def colliding_spheres(
    scene: Scene, spheres: tuple[Sphere, ...], poses: Poses, *, with_itself: bool
) -> Array:
    """Return, for each of those spheres, whether it breaks a constraint at these link poses."""
    scene = scene if with_itself else replace(scene, self_collision=False)
    surroundings = collision_model(scene).surroundings(mechanism_of(scene.robot), spheres)
    if surroundings.is_empty:
        return np.zeros(len(spheres), bool)
    return surroundings.sphere_gaps(sphere_centres(spheres, poses)) < -_SPHERE_OVERLAP
