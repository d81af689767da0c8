"""The robot's side of a collision model. It is prepared once, and serves any obstacles."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ikspark.geometry.approximate.surroundings import SphereArrays
from ikspark.geometry.contact_rules import (
    ContactRules,
    HeldPiece,
    HeldSphere,
    moving_links,
    spheres_of,
)
from ikspark.geometry.exact.placed_solids import Bounds, Piece
from ikspark.geometry.exact.robot_shapes import RobotShapes, largest_spheres, sphere_piece
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.model.items import Sphere
from ikspark.model.mechanism import Mechanism
from ikspark.model.obstacles import Mesh
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, Vec3


def has_something_to_hit(scene: Scene) -> bool:
    """Whether the scene asks for any test of collisions."""
    return bool(scene.self_collision or scene.obstacles or scene.regions)


def has_mesh_obstacles(scene: Scene) -> bool:
    """Whether some obstacle is a mesh, to which a sphere's distance has no formula."""
    return Mesh in map(type, scene.obstacles)


@dataclass(frozen=True, eq=False)
class SphereRules:
    """Spheres on a mechanism's bodies, and what they must keep clear of.

    Attributes:
        pairs: (p, 2) the spheres that must not overlap.
        members: Each one's row in the tables of `ContactRules`.
        are_exposed: Whether obstacles concern each.
    """

    spheres: SphereArrays
    pairs: Array
    members: Array
    are_exposed: Array


class CarriedSolids:
    """The robot's shapes, the things that it holds, and its spheres.

    `pieces` are its `own` (its shapes, then what it holds), then any `spheres` that must be tested
    against solids. `self_pairs` (p, 2) of them must keep apart. `members` and `are_exposed` are as
    in `SphereRules`.
    """

    def __init__(self, scene: Scene, shapes: RobotShapes | None) -> None:
        self.robot, self.shapes, self.rules = scene.robot, shapes, ContactRules(scene, shapes)
        is_tested = has_something_to_hit(scene)
        self.spheres = spheres_of(scene) if is_tested else ()
        self._held = [_held_piece(scene, index) for index in range(len(scene.attached))]
        self.own = [*(shapes.pieces if shapes else ()), *self._held] if is_tested else []
        exact_spheres = self.spheres if self.own or has_mesh_obstacles(scene) else ()
        self.pieces = [*self.own, *map(sphere_piece, exact_spheres)]
        things = [*self.own, *exact_spheres]
        self.is_own = np.arange(len(things)) < len(self.own)
        apart = self.rules.must_keep_apart(things, things)
        self.self_pairs = np.argwhere(np.triu(apart) & self.is_own[:, None])
        self.members, self.are_exposed = self.rules.members(things), self.rules.are_exposed(things)
        self.origins = np.reshape([piece.origin for piece in self.pieces], (-1, 4, 4))
        self._frames: dict[Mechanism, tuple[Array, Array]] = {}
        self._guide_rules: dict[Mechanism, SphereRules] = {}

    @cached_property
    def bounds(self) -> Bounds | None:
        """The pieces' bounding boxes; None if some piece stretches with its joint."""
        return None if any(piece.stretch for piece in self.pieces) else Bounds.of(self.pieces)

    @cached_property
    def inner_spheres(self) -> tuple[Sphere, ...]:
        """Spheres inside the own pieces. They guide the search, and decide nothing."""
        if not self.own:
            return ()
        held = [
            self.sphere_on(piece, ball.center, ball.radius)
            for piece in self._held
            for ball in largest_spheres([piece], self.robot)
        ]
        return (*(self.shapes.inner_spheres if self.shapes else ()), *held)

    @cached_property
    def guides(self) -> tuple[Sphere, ...]:
        """The spheres that a search starts with: the scene's, then the inner ones."""
        return self.spheres + self.inner_spheres

    @cached_property
    def fixed_pieces(self) -> list[int]:
        """The numbers of the own pieces that no joint moves."""
        moving = moving_links(self.robot.published)
        return [k for k, piece in enumerate(self.own) if piece.link not in moving]

    @cached_property
    def fixed_poses(self) -> Array:
        """The (n, 4, 4) poses in the world of the `fixed_pieces`."""
        poses, pieces = self.robot.link_poses(), [self.own[k] for k in self.fixed_pieces]
        return np.reshape([poses[str(piece.link)] @ piece.origin for piece in pieces], (-1, 4, 4))

    @cached_property
    def fixed_spheres(self) -> tuple[Array, Array]:
        """The centres (n, 3) in the world and the radii of spheres that hold the `fixed_pieces`."""
        bounds = Bounds.of([self.own[k] for k in self.fixed_pieces])
        return (self.fixed_poses[:, :3] @ bounds.middles)[..., 0], bounds.radii

    def sphere_on(self, piece: Piece, centre: Vec3, radius: float) -> Sphere:
        """Return a sphere, in the frame of a piece's link, with that piece's rules of contact."""
        link = str(piece.link)
        self_only = not self.robot.moves(link)
        if isinstance(piece, HeldPiece):
            return HeldSphere(link, centre, radius, self_only, piece.held)
        return Sphere(link, centre, radius, self_only)

    def frames(self, mechanism: Mechanism) -> tuple[Array, Array]:
        """Return each piece's body, and its pose (4, 4) on that body."""
        if mechanism not in self._frames:
            frames = [mechanism.frames[str(piece.link)] for piece in self.pieces]
            origins = np.reshape([frame for _, frame in frames], (-1, 4, 4)) @ self.origins
            self._frames[mechanism] = np.array([body for body, _ in frames], int), origins
        return self._frames[mechanism]

    def rules_for(self, mechanism: Mechanism, spheres: tuple[Sphere, ...]) -> SphereRules:
        """Put spheres on a mechanism's bodies. The answer for the `guides` is kept."""
        if spheres is self.guides and mechanism in self._guide_rules:
            return self._guide_rules[mechanism]
        found = SphereRules(
            SphereArrays.of(mechanism, spheres),
            np.argwhere(np.triu(self.rules.must_keep_apart(spheres, spheres))),
            self.rules.members(spheres),
            self.rules.are_exposed(spheres),
        )
        if spheres is self.guides:
            self._guide_rules[mechanism] = found
        return found


def _held_piece(scene: Scene, index: int) -> HeldPiece:
    item, name = scene.attached[index], scene.held_name(index)
    return HeldPiece(item.link, item.solid.pose, obstacle_solid(item.solid), name, held=index)
