"""A scene compiled for solving."""

import math
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from ikspark.geometry.approximate.polyhedra import Polyhedron
from ikspark.geometry.approximate.surroundings import Surroundings
from ikspark.geometry.collision_model import CollisionModel, collision_model
from ikspark.geometry.contact_points import ContactPoints
from ikspark.geometry.exact.mesh_cache import cache_with_meshes
from ikspark.geometry.link_pairs import link_pairs_of
from ikspark.model.conditions import conditions_of, pinned_bodies
from ikspark.model.items import Posture, Sphere
from ikspark.model.mechanism import Mechanism, mechanism_of
from ikspark.model.scene import Scene
from ikspark.model.transforms import ORIGIN, Array, Vec3, apply
from ikspark.relaxation.continuity import METRES_PER_RADIAN


@cache_with_meshes(16)
def _tested_bodies(model: CollisionModel, mechanism: Mechanism) -> frozenset[int]:
    return frozenset(
        np.bincount(model.frames(mechanism)[0][model.pairs].ravel()).nonzero()[0].tolist()
    )


@cache_with_meshes(16)
def _open_jaws(model: CollisionModel) -> Posture:
    """Return values for the jaws that would collide if they rested at home."""
    if not (model.shapes and model.scene.self_collision):
        return {}
    found: Posture = {}
    for pair, opening in link_pairs_of(model.shapes, model.robot).openings.items():
        first, second = ([piece for piece in model.shapes.pieces if piece.link == k] for k in pair)
        if model.must_keep_apart(first, second).any():
            found |= opening
    return found


@lru_cache(maxsize=16)
def _spans(mechanism: Mechanism, lower: bytes, upper: bytes, centre: Vec3) -> Array:
    spans = np.zeros(mechanism.count)
    for index, body in mechanism.bodies.items():
        spans[index] = math.hypot(*body.origin[:3, 3] - (ORIGIN if body.parent else centre))
        if body.joint.kind == "prismatic":
            spans[index] += max(map(abs, body.value_range(*map(np.frombuffer, (lower, upper)))))
    return spans


class Problem:
    """A scene compiled for solving: its mechanism, conditions, limits and collision model.

    `pin` is for meeting the targets (see `conditions_of`). With `step`, no joint may move further
    than that from `start`. `padding` fattens the spheres by so many metres.
    """

    def __init__(
        self,
        scene: Scene,
        contact_points: ContactPoints | None = None,
        *,
        pin: bool = True,
        step: float | None = None,
        padding: float = 0.0,
    ) -> None:
        self.scene, self.pin, self.step, self._padding = scene, pin, step, padding
        self.mechanism = mechanism = mechanism_of(scene.robot, scene.locked)
        self.conditions = conditions_of(scene, mechanism, pin=pin)
        self.model = collision_model(scene)
        self.rest = mechanism.vector(_open_jaws(self.model) | (scene.start or {}))
        self.contact_points = contact_points or ContactPoints()
        self.contact_points.keep_if_about(self.model)
        self._surroundings: tuple[int, Surroundings] | None = None
        self.lower, self.upper = mechanism.lower, mechanism.upper
        self.endless = np.zeros(len(self.lower), bool)
        self._invent_prismatic_limits()
        self._whole_range: tuple[Array, Array] = self.lower, self.upper
        if step is not None:
            reach = np.where(mechanism.slides, step * METRES_PER_RADIAN, step)
            for body in mechanism.bodies.values():
                if body.is_spherical:
                    reach[body.coordinates] = np.inf
            self.lower = np.maximum(self.lower, self.rest - reach)
            self.upper = np.minimum(self.upper, self.rest + reach)

    def _invent_prismatic_limits(self) -> None:
        """Give limits to the prismatic joints that have none, since their blocks need some.

        They serve the search, but no proof.
        """
        for body in self.mechanism.bodies.values():
            k, joint = body.coordinate, body.joint
            if joint.kind != "prismatic" or math.isfinite(self.upper[k] - self.lower[k]):
                continue
            far = self._far_enough()
            values = np.array([max(joint.lower, -far), min(joint.upper, far)])
            ends = np.sort((values - body.offset) / body.multiplier)
            self.lower, self.upper = self.lower.copy(), self.upper.copy()
            self.lower[k], self.upper[k] = ends.clip(self.lower[k], self.upper[k])
            self.endless[k] = True

    def _far_enough(self) -> float:
        places = [target.position for target in self.scene.targets]
        places += [self.scene.obstacles[item.obstacle].center for item in self.scene.contacts]
        lengths = sum(
            np.abs(joint.origin[:3, 3]).sum() for joint in self.scene.robot.joints.values()
        )
        furthest = np.abs(np.reshape(places, (-1, 3)) - self.scene.base.position).max(initial=0)
        needed = lengths + max(furthest, np.abs(self.rest).max(), 0.5)
        return float(2 ** math.ceil(math.log2(2 * needed)))

    @property
    def spheres(self) -> tuple[Sphere, ...]:
        """The spheres that the search steers: the scene's, those inside its shapes, and the added
        points.
        """
        return self.model.carried.guides + self.contact_points.points

    @property
    def surroundings(self) -> Surroundings:
        """The `spheres` with what they must avoid. It grows as points are added."""
        learnt = self.contact_points
        if self._surroundings is None or self._surroundings[0] != learnt.version:
            found = self.model.surroundings(self.mechanism, self.spheres, learnt.patches)
            if self._padding:
                fatter = replace(found.spheres, radii=found.spheres.radii + self._padding)
                found = replace(found, spheres=fatter)
            self._surroundings = learnt.version, found
        return self._surroundings[1]

    @cached_property
    def real_spheres(self) -> Surroundings:
        """The surroundings of the spheres that are part of the robot, without those that only guide
        the search.
        """
        return self.model.surroundings(self.mechanism, self.model.spheres)

    @cached_property
    def carriers(self) -> frozenset[int]:
        """The bodies that could run into something."""
        spheres = () if self.surroundings.is_empty else self.surroundings.spheres.bodies.tolist()
        return _tested_bodies(self.model, self.mechanism).union(spheres)

    def bodies_in_contact(self, q: Array, within: float) -> set[int]:
        """Return the bodies with a shape that collides, or with a sphere that has less room than
        `within`.
        """
        model, found = self.model, set[int]()
        if not (spheres := self.real_spheres).is_empty:
            gaps = spheres.sphere_gaps(spheres.spheres.centres(self.mechanism.body_poses(q)))
            found.update(spheres.spheres.bodies[gaps < within].tolist())
        if len(model.pairs):
            near = model.at_vector(self.mechanism, q).too_near(model.pairs, model.margins)
            for pair in near:
                found.update(model.frames(self.mechanism)[0][model.pairs[pair]].tolist())
        return found

    @cached_property
    def pinned(self) -> dict[int, Array]:
        """The (4, 4) world poses of the bodies that the targets fix, and of body 0."""
        return pinned_bodies(self.scene, self.mechanism) if self.pin else {0: np.eye(4)}

    @cached_property
    def rest_poses(self) -> Array:
        """The bodies' poses at the start posture."""
        return self.mechanism.body_poses(self.rest)

    @cached_property
    def spans(self) -> Array:
        """The most that each body's origin can lie from its parent's; body 0's is the world's."""
        return self._spans_from(ORIGIN)

    @cached_property
    def own_spans(self) -> Array:
        """The `spans` measured from the robot's base, and so the same wherever it stands."""
        return self._spans_from(self.scene.base.position)

    def _spans_from(self, centre: Vec3) -> Array:
        lower, upper = self._whole_range
        return _spans(self.mechanism, lower.tobytes(), upper.tobytes(), centre)

    @cached_property
    def room(self) -> Polyhedron:
        """A box about the base that no sphere can leave."""
        spheres, (bodies, origins) = self.surroundings.spheres, self.model.frames(self.mechanism)
        chains, base = self.mechanism.ancestry @ self.own_spans, np.array(self.scene.base.position)
        pivots = np.where(spheres.bodies[:, None] == 0, base, 0.0)
        levers = np.linalg.norm(spheres.points[:, :3] - pivots, axis=1) + spheres.radii
        reach = (chains[spheres.bodies] + levers)[: len(self.model.spheres)].max(initial=0)
        for piece, body, origin in zip(self.model.pieces, bodies, origins, strict=True):
            if piece.link and self.scene.robot.moves(piece.link):
                middle = apply(origin, piece.solid.middle) - (0.0 if body else base)
                reach = max(reach, chains[body] + math.hypot(*middle) + piece.solid.radius)
        half = np.full(3, math.ceil(reach * 20 + 0.5) / 20)
        return Polyhedron.box(base - half, base + half)
