"""What a scene says must keep apart: spheres, real shapes, held things and obstacles."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from ikspark.geometry.approximate.convexes import Convexes, convexes_of, mesh_stamps
from ikspark.geometry.approximate.polyhedra import Polyhedron
from ikspark.geometry.approximate.surroundings import Surroundings
from ikspark.geometry.carried_solids import CarriedSolids, has_mesh_obstacles, has_something_to_hit
from ikspark.geometry.contact_rules import Carried, HeldPiece, HeldSphere
from ikspark.geometry.exact.mesh_cache import cache_with_meshes, release_meshes
from ikspark.geometry.exact.placed_solids import Bounds, Piece, Placed
from ikspark.geometry.exact.robot_shapes import place_pieces, shape_stamps, shapes_of
from ikspark.geometry.exact.solids import Solid, obstacle_solid
from ikspark.model.items import Posture, Sphere
from ikspark.model.mechanism import Mechanism, mechanism_of
from ikspark.model.obstacles import Cuboid, Mesh
from ikspark.model.scene import NamePair, Scene
from ikspark.model.transforms import Array, poses_from_rows

_SAME_PLACE = 1e-12  # metres, or radians: what two ways to the same pose may differ by


class CollisionModel:
    """The scene's solids, and which of them are tested against which.

    `pieces` are the robot's `own` (its shapes, then what it holds), then any spheres that must be
    tested against solids, then the obstacles. `pairs` (p, 2) of them must keep their `margins` (p,)
    by the exact test. `spheres` are otherwise tested by their formulas.
    """

    def __init__(self, scene: Scene, carried: CarriedSolids) -> None:
        self.scene, self.robot, self.carried, self.shapes = (
            scene,
            scene.robot,
            carried,
            carried.shapes,
        )
        self.spheres, self.own, self.first_obstacle = (
            carried.spheres,
            carried.own,
            len(carried.pieces),
        )
        obstacles = scene.obstacles if carried.pieces else ()
        places = np.array([(*item.center, *item.quat_xyzw) for item in obstacles]).reshape(-1, 7)
        self.obstacle_poses = poses_from_rows(places)
        self.pieces = carried.pieces + [
            Piece(None, pose, obstacle_solid(obstacle), scene.obstacle_name(index))
            for index, (obstacle, pose) in enumerate(
                zip(obstacles, self.obstacle_poses, strict=True)
            )
        ]
        self._avoided = carried.rules.avoided(scene.obstacles)
        self._frames: dict[Mechanism, tuple[Array, Array]] = {}
        self._guided: dict[Mechanism, Surroundings] = {}
        self._last_placed: tuple[object, Placed] | None = None
        self._last_checked: Placed | None = None
        self.pairs, self.margins = self._find_pairs()

    @property
    def inner_spheres(self) -> tuple[Sphere, ...]:
        """Spheres inside the robot's own pieces. They guide the search, and decide nothing."""
        return self.carried.inner_spheres

    @property
    def fixed_pieces(self) -> list[int]:
        """The numbers of the own pieces that no joint moves."""
        return self.carried.fixed_pieces

    @cached_property
    def convexes(self) -> Convexes:
        """The obstacles as the search sees them, grown by the scene's margin."""
        return convexes_of(self.scene.obstacles, self.scene.margin)

    @cached_property
    def obstacle_bounds(self) -> Bounds:
        """The bounding boxes of the obstacles' pieces."""
        return Bounds.of(self.pieces[self.first_obstacle :])

    def squared_box_distances(self, points: Array) -> Array:
        """Return (obstacles, n) squared distances from their bounding boxes to points (n, 3)."""
        poses, boxes = self.obstacle_poses, self.obstacle_bounds.rows[:, None]
        local = (points - poses[:, None, :3, 3]) @ poses[:, :3, :3] - boxes[..., :3]
        return np.square(np.maximum(np.abs(local) - boxes[..., 4:7], 0)).sum(axis=2)

    def must_keep_apart(self, first: Sequence[Carried], second: Sequence[Carried]) -> Array:
        """Return (first, second): whether it is a self-collision if the two overlap."""
        return self.carried.rules.must_keep_apart(first, second)

    def must_avoid(self, things: Sequence[Carried]) -> Array:
        """Return (things, obstacles): whether each must keep the scene's margin from each
        obstacle.
        """
        return ~self.may_touch_obstacles(things) & self.carried.rules.are_exposed(things)[:, None]

    def may_touch_obstacles(self, things: Sequence[Carried]) -> Array:
        """Return (things, obstacles): the contacts that the scene or the SRDF allows."""
        return ~self._avoided[self.carried.rules.members(things)]

    def key_of(self, thing: Carried) -> str:
        """Return the name by which `Scene.allowing` knows what a piece or a sphere is part of."""
        if isinstance(thing, HeldPiece | HeldSphere):
            return self.scene.held_key(thing.held)
        if thing.link is None:
            return self.scene.obstacle_key(self.pieces.index(thing) - self.first_obstacle)
        return thing.link

    def keys_of_pair(self, pair: int) -> NamePair:
        """Return the two names, for `Scene.allowing`, of one of `pairs`."""
        first, second = self.pairs[pair].tolist()
        return self.key_of(self.pieces[first]), self.key_of(self.pieces[second])

    def _find_pairs(self) -> tuple[Array, Array]:
        carried = self.carried
        tested = self._avoided[carried.members] & carried.are_exposed[:, None]
        if len(carried.pieces) > len(self.own):  # a sphere has a formula for all but meshes
            is_mesh = np.array([isinstance(item, Mesh) for item in self.scene.obstacles], bool)
            tested &= carried.is_own[:, None] | is_mesh
        mine, obstacles = tested.nonzero()
        pairs = np.empty((len(mine) + len(carried.self_pairs), 2), int)
        pairs[: len(mine), 0], pairs[: len(mine), 1] = mine, obstacles + self.first_obstacle
        pairs[len(mine) :] = carried.self_pairs
        margins = np.zeros(len(pairs))
        margins[: len(mine)] = self.scene.margin
        return pairs, margins

    def at_posture(self, posture: Posture, poses: dict[str, Array] | None = None) -> Placed:
        """Place the pieces by plain forward kinematics, whose `poses` the caller may have at hand.

        If that puts them where they were last tested, the answers of that test still hold.
        """
        if self._bounds is None:
            return place_pieces(self.pieces, self.robot, posture)
        poses = poses or self.robot.link_poses(posture)
        holders = np.array([poses[piece.link or ""] for piece in self.carried.pieces])
        placed = np.concatenate(
            [holders.reshape(-1, 4, 4) @ self.carried.origins, self.obstacle_poses]
        )
        for last in (self._last_checked, self._last_placed and self._last_placed[1]):
            if last and np.abs(last.poses - placed).max(initial=0) < _SAME_PLACE:
                return last
        self._last_checked = found = Placed(self.pieces, placed, self._bounds)
        return found

    def frames(self, mechanism: Mechanism) -> tuple[Array, Array]:
        """Return each piece's body, and its pose (4, 4) on that body."""
        if mechanism not in self._frames:
            bodies, origins = self.carried.frames(mechanism)
            self._frames[mechanism] = (
                np.concatenate([bodies, np.zeros(len(self.obstacle_poses), int)]),
                np.concatenate([origins, self.obstacle_poses]),
            )
        return self._frames[mechanism]

    @cached_property
    def _bounds(self) -> Bounds | None:
        return self.carried.bounds and self.carried.bounds.followed_by(self.obstacle_bounds)

    def at_vector(self, mechanism: Mechanism, q: Array) -> Placed:
        """Place the pieces as `at_posture` does, by the search's quicker kinematics."""
        if self._bounds is None:
            return self.at_posture(mechanism.posture(q))
        key, last = (mechanism, q.tobytes()), self._last_placed
        if last is None or last[0] != key:  # a posture is asked about by its part, then as a whole
            bodies, origins = self.frames(mechanism)
            poses = mechanism.body_poses(q)[bodies] @ origins
            last = self._last_placed = key, Placed(self.pieces, poses, self._bounds)
        return last[1]

    def surroundings(
        self, mechanism: Mechanism, spheres: tuple[Sphere, ...], patches: tuple[Cuboid, ...] = ()
    ) -> Surroundings:
        """Return what those spheres must respect, with `patches` as further obstacles."""
        if patches or spheres is not self.carried.guides:
            return _surroundings(self, mechanism, spheres, patches)
        if mechanism not in self._guided:  # which spares hashing every sphere
            self._guided[mechanism] = self._surroundings_of(mechanism, spheres, ())
        return self._guided[mechanism]

    def _surroundings_of(
        self, mechanism: Mechanism, spheres: tuple[Sphere, ...], patches: tuple[Cuboid, ...]
    ) -> Surroundings:
        scene, rules = self.scene, self.carried.rules_for(mechanism, spheres)
        obstacles = (
            convexes_of(scene.obstacles + patches, scene.margin) if patches else self.convexes
        )
        avoided = self._avoided[rules.members] & rules.are_exposed[:, None]
        listed = (
            {sphere for sphere in self.spheres if not sphere.self_only} if scene.regions else ()
        )
        regions = _polyhedra(scene.regions) if listed else ()
        if regions:  # they confine the scene's own spheres, not those that only guide the search
            assigned = np.array([sphere in listed for sphere in spheres], bool)
        else:  # a found region is free of every obstacle, even one that the sphere may touch
            assigned = rules.spheres.solid & avoided.all(axis=1)
        if patches:
            is_mesh = np.array([isinstance(item, Mesh) for item in scene.obstacles])
            avoids_patches = avoided[:, is_mesh].all(axis=1)
            avoided = np.column_stack([avoided, *[avoids_patches] * len(patches)])
        balls = replace(rules.spheres, solid=assigned)
        return Surroundings(balls, obstacles, regions, rules.pairs, avoided[:, obstacles.owners])


_surroundings = cache_with_meshes(16)(CollisionModel._surroundings_of)


@lru_cache(maxsize=8)
def _polyhedra(cuboids: tuple[Cuboid, ...]) -> tuple[Polyhedron, ...]:
    return tuple(map(Polyhedron.of, cuboids))


class _KeyedScene:
    """A scene that is compared by a `key`, for caches."""

    def __init__(self, scene: Scene, key: tuple[object, ...], hashed: object) -> None:
        self.scene, self._key, self._hash = scene, key, hash(hashed)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _KeyedScene) and self._key == other._key


def _carried_by(scene: Scene) -> CarriedSolids:
    """Return the robot's side of the scene's model, after a look at its mesh files."""
    # Spheres are fitted to the meshes, and which of them may touch depends on the meshes too.
    stamps = shape_stamps(scene.robot) if has_something_to_hit(scene) else None
    allowed = scene.self_collision, scene.exempt_pairs, scene.allowed_contacts, scene.closures
    held = scene.attached, mesh_stamps(item.solid for item in scene.attached)
    spheres = scene.uses_shapes, scene.spheres, has_mesh_obstacles(scene)
    return _carried(_KeyedScene(scene, (scene.robot, stamps, allowed, held, spheres), scene.robot))


@cache_with_meshes(8)
def _carried(keyed: _KeyedScene) -> CarriedSolids:
    scene = keyed.scene
    needs_shapes = scene.uses_shapes and has_something_to_hit(scene)
    carried = CarriedSolids(scene, shapes_of(scene.robot) if needs_shapes else None)
    for piece in carried.own:
        _ = piece.contact_object
    return carried


@cache_with_meshes(8)
def _model(keyed: _KeyedScene, carried: CarriedSolids) -> CollisionModel:
    model = CollisionModel(keyed.scene, carried)
    release_meshes(lambda: solids_of(keyed.scene))
    return model


def solids_of(scene: Scene) -> list[Solid]:
    """Return the solids of the scene's obstacles and held things, and those of a tested robot."""
    things = (*scene.obstacles, *(item.solid for item in scene.attached))
    pieces = shapes_of(scene.robot).pieces if has_something_to_hit(scene) else ()
    return [*map(obstacle_solid, things), *(piece.solid for piece in pieces)]


_latest: list[tuple[Scene, CarriedSolids, CollisionModel | None] | None] = [None]


def collision_model(scene: Scene) -> CollisionModel:
    """Return the scene's collision model. It is cached, since dragging a target changes none of it.

    One solve asks many times, so for the very same scene as last time the mesh files are not
    looked at again until `reread_meshes` is called.
    """
    if (latest := _latest[0]) is None or latest[0] is not scene:
        latest = scene, _carried_by(scene), None
    if (model := latest[2]) is None:
        key = scene.obstacles, scene.regions, scene.margin, mesh_stamps(scene.obstacles)
        first = len(scene.obstacles), scene.obstacles[:1]  # enough to tell most cells apart
        model = _model(_KeyedScene(scene, key, first), latest[1])
        _latest[0] = scene, latest[1], model
    return model


def reread_meshes() -> None:
    """Have the next `collision_model` see whether a mesh file has changed."""
    _latest[0] = None


def as_shapes(scene: Scene) -> Scene:
    """Return the scene about the real robot, without its spheres and regions."""
    return replace(scene, collision="shapes", spheres=None, regions=())


def prepare_robot(scene: Scene) -> None:
    """Read the robot's meshes and find its inner spheres now, so that later calls are quick."""
    _latest[0] = scene, (carried := _carried_by(scene)), None
    carried.rules_for(mechanism_of(scene.robot, scene.locked), carried.guides)
    if carried.spheres and not scene.uses_shapes:  # a verdict on spheres says what the shapes hit
        _carried_by(as_shapes(scene))
