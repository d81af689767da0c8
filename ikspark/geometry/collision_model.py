"""What a scene says must keep apart: spheres, real shapes, held things and obstacles."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from ikspark.geometry.approximate.convexes import convexes_of, mesh_stamps
from ikspark.geometry.approximate.polyhedra import Polyhedron
from ikspark.geometry.approximate.surroundings import SphereArrays, Surroundings
from ikspark.geometry.contact_rules import (
    Carried,
    ContactRules,
    HeldPiece,
    HeldSphere,
    moving_links,
)
from ikspark.geometry.contact_rules import exempt_pairs_of as exempt_pairs_of
from ikspark.geometry.contact_rules import spheres_of as spheres_of
from ikspark.geometry.exact.mesh_cache import cache_with_meshes, release_meshes
from ikspark.geometry.exact.placed_solids import Bounds, Piece, Placed
from ikspark.geometry.exact.robot_shapes import (
    RobotShapes,
    largest_balls,
    place_pieces,
    shape_stamps,
    shapes_of,
    sphere_piece,
)
from ikspark.geometry.exact.solids import Solid, obstacle_solid
from ikspark.model.items import Posture, Sphere
from ikspark.model.mechanism import Mechanism
from ikspark.model.obstacles import Cuboid, Mesh
from ikspark.model.scene import NamePair, Scene
from ikspark.model.transforms import Array, Vec3

_WORLD = np.eye(4)


class CollisionModel:
    """The scene's solids, and which of them are tested against which.

    `pieces` are the robot's `own` (its shapes, then what it holds), then any spheres that must be
    tested against solids, then the obstacles. `pairs` (p, 2) of them must keep their `margins` (p,)
    by the exact test. `spheres` are otherwise tested by their formulas.
    """

    def __init__(self, scene: Scene, shapes: RobotShapes | None) -> None:
        self.scene, self.robot, self.shapes = scene, scene.robot, shapes
        self.spheres = spheres_of(scene) if _has_something_to_hit(scene) else ()
        held = [_held_piece(scene, index) for index in range(len(scene.attached))]
        self.own = (
            [*(shapes.pieces if shapes else ()), *held] if _has_something_to_hit(scene) else []
        )
        has_meshes = any(isinstance(obstacle, Mesh) for obstacle in scene.obstacles)
        self._exact_spheres = self.spheres if self.own or has_meshes else ()
        self.first_obstacle = len(self.own) + len(self._exact_spheres)
        self.pieces = [*self.own, *map(sphere_piece, self._exact_spheres)]
        for index, obstacle in enumerate(scene.obstacles if self.pieces else ()):
            name = scene.obstacle_name(index)
            self.pieces.append(Piece(None, obstacle.pose, obstacle_solid(obstacle), name))
        self.rules = ContactRules(scene, shapes)
        self._held, self._frames = held, dict[Mechanism, tuple[Array, Array]]()
        self._last_placed: tuple[object, Placed] | None = None
        self._last_checked: tuple[bytes, Placed] | None = None
        self.pairs, self.margins = self._find_pairs()

    @cached_property
    def inner_spheres(self) -> tuple[Sphere, ...]:
        """Spheres inside the own pieces. They guide the search, and decide nothing."""
        if not self.own:
            return ()
        held = [
            self.sphere_on(piece, ball.center, ball.radius)
            for piece in self._held
            for ball in largest_balls([piece], self.robot)
        ]
        return (*(self.shapes.inner_spheres if self.shapes else ()), *held)

    @cached_property
    def fixed_pieces(self) -> list[int]:
        """The numbers of the own pieces that no joint moves."""
        moving = moving_links(self.robot.published)
        return [k for k, piece in enumerate(self.own) if piece.link not in moving]

    def sphere_on(self, piece: Piece, centre: Vec3, radius: float) -> Sphere:
        """A sphere, in the frame of the piece's link, that has the piece's rules of contact."""
        link = str(piece.link)
        self_only = not self.robot.moves(link)
        if isinstance(piece, HeldPiece):
            return HeldSphere(link, centre, radius, self_only, piece.held)
        return Sphere(link, centre, radius, self_only)

    def must_keep_apart(self, first: Sequence[Carried], second: Sequence[Carried]) -> Array:
        """(first, second): whether it is a self-collision if the two overlap."""
        return self.rules.must_keep_apart(first, second)

    def must_avoid(self, things: Sequence[Carried]) -> Array:
        """(things, obstacles): whether each must keep the scene's margin from each obstacle."""
        return self.rules.must_avoid(things)

    def key_of(self, thing: Carried) -> str:
        """The name by which `Scene.allowing` knows what a piece or a sphere is part of."""
        if isinstance(thing, HeldPiece | HeldSphere):
            return self.scene.held_key(thing.held)
        if thing.link is None:
            return self.scene.obstacle_key(self.pieces.index(thing) - self.first_obstacle)
        return thing.link

    def keys_of_pair(self, pair: int) -> NamePair:
        """The two names, for `Scene.allowing`, of one of `pairs`."""
        first, second = self.pairs[pair].tolist()
        return self.key_of(self.pieces[first]), self.key_of(self.pieces[second])

    def _find_pairs(self) -> tuple[Array, Array]:
        count, carried = self.first_obstacle, [*self.own, *self._exact_spheres]
        if not count:
            return np.zeros((0, 2), int), np.zeros(0)
        is_own = np.arange(count) < len(self.own)
        selves = np.argwhere(np.triu(self.must_keep_apart(carried, carried)) & is_own[:, None])
        is_mesh = np.array([isinstance(item, Mesh) for item in self.scene.obstacles], bool)
        tested = self.must_avoid(carried) & (is_own[:, None] | is_mesh)
        others = np.argwhere(tested) + np.array([0, count])
        margins = np.repeat([self.scene.margin, 0.0], [len(others), len(selves)])
        return np.concatenate([others, selves]), margins

    def at_posture(self, posture: Posture, poses: dict[str, Array] | None = None) -> Placed:
        """By the robot's plain forward kinematics, whose `poses` the caller may have at hand."""
        if self._bounds is None:
            return place_pieces(self.pieces, self.robot, posture)
        poses = poses or self.robot.link_poses(posture)
        holders = np.array([poses[piece.link] if piece.link else _WORLD for piece in self.pieces])
        key, last = holders.tobytes(), self._last_checked
        if last is None or last[0] != key:  # a posture is tested, and then its gaps are measured
            placed = Placed(self.pieces, holders.reshape(-1, 4, 4) @ self._origins, self._bounds)
            last = self._last_checked = key, placed
        return last[1]

    @cached_property
    def _origins(self) -> Array:
        return np.reshape([piece.origin for piece in self.pieces], (-1, 4, 4))

    def frames(self, mechanism: Mechanism) -> tuple[Array, Array]:
        """Each piece's body, and its pose (4, 4) on that body."""
        if mechanism not in self._frames:
            frames = [mechanism.frames[p.link] if p.link else (0, _WORLD) for p in self.pieces]
            origins = [frame @ p.origin for (_, frame), p in zip(frames, self.pieces, strict=True)]
            bodies = np.array([body for body, _ in frames], int)
            self._frames[mechanism] = bodies, np.reshape(origins, (-1, 4, 4))
        return self._frames[mechanism]

    @cached_property
    def _bounds(self) -> Bounds | None:
        return None if any(piece.stretch for piece in self.pieces) else Bounds(self.pieces)

    def at_vector(self, mechanism: Mechanism, q: Array) -> Placed:
        """As `at_posture`, by the search's quicker kinematics."""
        if self._bounds is None:
            return self.at_posture(mechanism.posture(q))
        key, last = (mechanism, q.tobytes()), self._last_placed
        if last is None or last[0] != key:  # a posture is asked about by its part, then as a whole
            bodies, origins = self.frames(mechanism)
            poses = mechanism.body_poses(q)[bodies] @ origins
            last = self._last_placed = key, Placed(self.pieces, poses, self._bounds)
        return last[1]

    def at_any_posture(self) -> Placed:
        """For questions about what no joint moves. It spares placing the pieces again."""
        last = self._last_placed
        return self.at_posture({}) if last is None else last[1]

    def surroundings(
        self, mechanism: Mechanism, spheres: tuple[Sphere, ...], patches: tuple[Cuboid, ...] = ()
    ) -> Surroundings:
        """What those spheres must respect, with `patches` as further obstacles."""
        return _surroundings(self, mechanism, spheres, patches)


def _has_something_to_hit(scene: Scene) -> bool:
    return bool(scene.self_collision or scene.obstacles or scene.regions)


def _held_piece(scene: Scene, index: int) -> HeldPiece:
    item, name = scene.attached[index], scene.held_name(index)
    return HeldPiece(item.link, item.solid.pose, obstacle_solid(item.solid), name, held=index)


@cache_with_meshes(16)
def _surroundings(
    model: CollisionModel,
    mechanism: Mechanism,
    spheres: tuple[Sphere, ...],
    patches: tuple[Cuboid, ...],
) -> Surroundings:
    scene, pairs = model.scene, np.argwhere(np.triu(model.must_keep_apart(spheres, spheres)))
    obstacles = convexes_of(scene.obstacles + patches, scene.margin)
    avoided, balls = model.must_avoid(spheres), _balls(mechanism, spheres)
    listed = {sphere for sphere in model.spheres if not sphere.self_only}
    regions = _polyhedra(scene.regions) if listed else ()
    if regions:  # they confine the scene's own spheres, not those that only guide the search
        assigned = np.array([sphere in listed for sphere in spheres], bool)
    else:  # a found region is free of every obstacle, even one that the sphere may touch
        assigned = balls.solid & avoided.all(axis=1)
    if patches:
        is_mesh = np.array([isinstance(item, Mesh) for item in scene.obstacles])
        avoids_patches = avoided[:, is_mesh].all(axis=1)
        avoided = np.column_stack([avoided, *[avoids_patches] * len(patches)])
    balls = replace(balls, solid=assigned)
    return Surroundings(balls, obstacles, regions, pairs, avoided[:, obstacles.owners])


_balls = lru_cache(maxsize=16)(SphereArrays.of)


@lru_cache(maxsize=8)
def _polyhedra(cuboids: tuple[Cuboid, ...]) -> tuple[Polyhedron, ...]:
    return tuple(map(Polyhedron.of, cuboids))


class _Cell:
    """A scene, compared by all that bears on collisions."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        needs_shapes = scene.uses_shapes and _has_something_to_hit(scene)
        self.shapes = shapes_of(scene.robot) if needs_shapes else None
        solids = (*scene.obstacles, *(item.solid for item in scene.attached))
        allowed = scene.exempt_pairs, scene.allowed_contacts
        settings = scene.self_collision, allowed, scene.closures, scene.margin
        things = scene.spheres, scene.obstacles, scene.attached, scene.regions, mesh_stamps(solids)
        # Spheres are fitted to the meshes, and which of them may touch depends on the meshes too.
        uses_meshes = not scene.uses_shapes and _has_something_to_hit(scene)
        self._key = (
            scene.robot,
            self.shapes,
            settings,
            things,
            uses_meshes and shape_stamps(scene.robot),
        )

    def __hash__(self) -> int:
        first = self.scene.obstacles[:1]  # enough to tell most cells apart
        return hash((*self._key[:2], len(self.scene.obstacles), first))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Cell) and self._key == other._key


@cache_with_meshes(8)
def _model(cell: _Cell) -> CollisionModel:
    model = CollisionModel(cell.scene, cell.shapes)
    release_meshes(lambda: solids_of(cell.scene))
    return model


def solids_of(scene: Scene) -> list[Solid]:
    """Return the solids of the scene's obstacles and held things, and those of a tested robot."""
    things = (*scene.obstacles, *(item.solid for item in scene.attached))
    pieces = shapes_of(scene.robot).pieces if _has_something_to_hit(scene) else ()
    return [*map(obstacle_solid, things), *(piece.solid for piece in pieces)]


_latest: list[tuple[Scene, CollisionModel] | None] = [None]


def collision_model(scene: Scene) -> CollisionModel:
    """Cached, because dragging a target changes none of it.

    One solve asks many times, so for the very same scene as last time the mesh files are not
    looked at again until `reread_meshes` is called.
    """
    if (latest := _latest[0]) is None or latest[0] is not scene:
        _latest[0] = latest = scene, _model(_Cell(scene))
    return latest[1]


def reread_meshes() -> None:
    """Have the next `collision_model` see whether a mesh file has changed."""
    _latest[0] = None


def as_shapes(scene: Scene) -> Scene:
    """The scene about the real robot, without the spheres and what was chosen to suit them."""
    return replace(scene, collision="shapes", spheres=None, regions=())


def prepare_robot(scene: Scene) -> None:
    """Read the robot's meshes and find its inner spheres now, so that later calls are quick."""
    reread_meshes()
    if not _has_something_to_hit(scene):
        return
    shapes = shapes_of(scene.robot)
    for piece in shapes.pieces:
        _ = piece.contact_object
    if scene.self_collision:
        exempt_pairs_of(scene, shapes)
    _ = shapes.inner_spheres if scene.uses_shapes else spheres_of(scene)
