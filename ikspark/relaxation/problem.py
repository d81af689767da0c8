"""A scene compiled for solving, and its parts that can be solved apart."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from ikspark.geometry.collision import Surroundings
from ikspark.geometry.polyhedra import Polyhedron
from ikspark.geometry.sphere_model import spheres_of, surroundings_of
from ikspark.model.conditions import Condition, conditions_of, measures_with_role, pinned_bodies
from ikspark.model.items import Sphere
from ikspark.model.measures import Measures
from ikspark.model.mechanism import Mechanism, mechanism_of
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array
from ikspark.relaxation.continuity import METRES_PER_RADIAN


def _coordinates(mechanism: Mechanism, bodies: Iterable[int]) -> set[int]:
    return {k for body in bodies for k in mechanism.bodies[body].coordinates}


@lru_cache(maxsize=256)
def _closure(
    mechanism: Mechanism, bodies: frozenset[int], carriers: frozenset[int]
) -> frozenset[int]:
    """The bodies, their ancestors, and the mimics that they drive if those move `carriers`."""
    moving = mechanism.with_ancestors(carriers)
    while True:
        closed = frozenset(mechanism.with_ancestors(bodies))
        driven = _coordinates(mechanism, closed)
        bodies = closed | {body for body in moving if mechanism.bodies[body].coordinate in driven}
        if bodies == closed:
            return closed


class Problem:
    """`pin` is for meeting the targets exactly (see `conditions_of`). With `step`, no joint may
    move further than that from `start`. `margin` fattens the spheres by so many metres.
    """

    def __init__(
        self, scene: Scene, *, pin: bool = True, step: float | None = None, margin: float = 0.0
    ) -> None:
        self.scene, self.pin, self.step = scene, pin, step
        self.mechanism = mechanism = mechanism_of(scene.robot, scene.locked)
        self.rest = mechanism.vector(scene.start)
        self.conditions = conditions_of(scene, mechanism, pin=pin)
        self.surroundings = surroundings_of(scene, mechanism)
        if margin:
            balls = self.surroundings.balls
            fatter = replace(balls, radii=balls.radii + margin)
            self.surroundings = replace(self.surroundings, balls=fatter)
        self.lower, self.upper = mechanism.lower, mechanism.upper
        # The slider block needs ends. Invented ones serve the search; no proof may rest on them.
        self.endless: Array = mechanism.slides & ~np.isfinite(self.upper - self.lower)
        if self.endless.any():
            far = self._far_enough()
            self.lower = np.where(self.endless, np.maximum(self.lower, -far), self.lower)
            self.upper = np.where(self.endless, np.minimum(self.upper, far), self.upper)
        self._whole_range: tuple[Array, Array] = self.lower, self.upper
        if step is not None:
            reach = np.where(mechanism.slides, step * METRES_PER_RADIAN, step)
            for body in mechanism.bodies.values():
                if body.is_ball:
                    reach[body.coordinates] = np.inf
            self.lower = np.maximum(self.lower, self.rest - reach)
            self.upper = np.minimum(self.upper, self.rest + reach)

    def _far_enough(self) -> float:
        places = [target.position for target in self.scene.targets]
        places += [self.scene.obstacles[item.obstacle].center for item in self.scene.contacts]
        lengths = sum(
            np.abs(joint.origin[:3, 3]).sum() for joint in self.scene.robot.joints.values()
        )
        needed = lengths + max(np.abs(places).max(initial=0), np.abs(self.rest).max(), 0.5)
        return float(2 ** math.ceil(math.log2(2 * needed)))

    @property
    def spheres(self) -> tuple[Sphere, ...]:
        return spheres_of(self.scene)

    @cached_property
    def pinned(self) -> dict[int, Array]:
        return pinned_bodies(self.scene, self.mechanism) if self.pin else {0: np.eye(4)}

    @cached_property
    def rest_poses(self) -> Array:
        return self.mechanism.body_poses(self.rest)

    @cached_property
    def spans(self) -> Array:
        """The most that each body's origin can lie from its parent's."""
        mechanism, spans = self.mechanism, np.zeros(self.mechanism.count)
        lower, upper = self._whole_range
        for index, body in mechanism.bodies.items():
            spans[index] = math.hypot(*body.origin[:3, 3])
            if body.joint.kind == "prismatic":
                spans[index] += max(map(abs, body.value_range(lower, upper)))
        return spans

    @cached_property
    def room(self) -> Polyhedron:
        """A box that no sphere can leave."""
        balls = self.surroundings.balls
        levers = np.linalg.norm(balls.points[:, :3], axis=1) + balls.radii
        reach = (self.mechanism.ancestry[balls.bodies] @ self.spans + levers).max()
        half = np.full(3, math.ceil(reach * 20 + 0.5) / 20)
        return Polyhedron.box(-half, half)

    def parts(self) -> "list[Part]":
        """Groups of joints that share no condition. Joints that no condition needs stay at
        rest, unless that leaves a limb in an obstacle.
        """
        groups = [(self._closed(item.bodies), [item]) for item in self.conditions]
        if self.surroundings.confines:
            wanted = [body for bodies, _ in groups for body in bodies]
            busy = self.mechanism.ancestry[:, wanted].sum(axis=1) > 0
            balls = self.surroundings.balls
            if not busy[balls.bodies].all():
                alone = replace(self.surroundings, pairs=self.surroundings.pairs[:0])
                stuck = alone.sphere_gaps(balls.centres(self.rest_poses)) < -1e-7
                idle = set(balls.bodies[stuck & ~busy[balls.bodies]].tolist())
                groups += [(self._closed({body}), []) for body in sorted(idle)]
        merged: list[tuple[set[int], list[Condition]]] = []
        for bodies, conditions in groups:
            for other in [group for group in merged if self._share(group[0], bodies)]:
                merged.remove(other)
                bodies, conditions = other[0] | bodies, other[1] + conditions
            merged.append((bodies, conditions))
        moving = [body for bodies, _ in merged for body in bodies]
        return [self._part(bodies, conditions, moving) for bodies, conditions in merged]

    def whole(self) -> "Part":
        """Every joint that moves a condition or a sphere, as one part."""
        needed = set().union(*(item.bodies for item in self.conditions))
        if not self.surroundings.is_empty:
            needed |= set(self.surroundings.balls.bodies.tolist())
        bodies = self._closed(needed)
        return self._part(bodies, self.conditions, list(bodies))

    def _share(self, first: set[int], second: set[int]) -> bool:
        shared = _coordinates(self.mechanism, first) & _coordinates(self.mechanism, second)
        return first == second or bool(shared)

    def _closed(self, bodies: set[int]) -> set[int]:
        carriers = () if self.surroundings.is_empty else self.surroundings.balls.bodies.tolist()
        return set(_closure(self.mechanism, frozenset(bodies), frozenset(carriers)))

    def _part(self, bodies: set[int], conditions: list[Condition], moving: list[int]) -> "Part":
        ordered = sorted(conditions, key=self.conditions.index)
        free = np.array(sorted(_coordinates(self.mechanism, bodies)), int)
        return Part(self, tuple(sorted(bodies)), free, ordered, self._seen_from(bodies, moving))

    def _seen_from(self, bodies: set[int], moving: list[int]) -> Surroundings:
        """The surroundings of one part. Spheres on joints at rest ride on the nearest of
        `bodies` or on the base; spheres that other parts move are left out.
        """
        everything = self.surroundings
        if everything.is_empty or bodies.issuperset(everything.balls.bodies.tolist()):
            return everything
        anchors = np.zeros(self.mechanism.count, int)
        for index, body in self.mechanism.bodies.items():
            anchors[index] = index if index in moving else anchors[body.parent]
        anchors = anchors[everything.balls.bodies]
        mine = np.array([anchor in bodies for anchor in anchors.tolist()])
        kept = mine | (anchors == 0)
        balls = everything.balls.reattached(anchors, self.rest_poses)
        # The base's own spheres are the business of the part that has no joints.
        concerned = mine if bodies else everything.balls.bodies == 0
        balls = replace(balls, solid=balls.solid & concerned)[kept]
        pairs = everything.pairs
        pairs = pairs[kept[pairs].all(axis=1) & (anchors[pairs[:, 0]] != anchors[pairs[:, 1]])]
        return replace(everything, balls=balls, pairs=(kept.cumsum() - 1)[pairs])


@dataclass(frozen=True, eq=False)
class Part:
    """`bodies` are moved by the coordinates `free`; the rest of q stays at `problem.rest`."""

    problem: Problem
    bodies: tuple[int, ...]
    free: Array
    conditions: list[Condition]
    surroundings: Surroundings

    @cached_property
    def goals(self) -> Measures:
        return measures_with_role(self.conditions, "goal")

    @cached_property
    def loops(self) -> Measures:
        return measures_with_role(self.conditions, "loop")

    @cached_property
    def walls(self) -> Measures:
        return measures_with_role(self.conditions, "wall")

    @cached_property
    def size(self) -> float:
        """The length of the longest chain, in metres: the scale of a position error."""
        ancestry = self.problem.mechanism.ancestry[list(self.bodies)]
        return max(float((ancestry @ self.problem.spans).max(initial=0)), 0.02)

    @property
    def can_prove(self) -> bool:
        return self.problem.step is None and not self.problem.endless[self.free].any()

    def faults(self, q: Array) -> tuple[float, float]:
        """(sqrt of the cost f, the worst breach of anything else) at a posture."""
        poses = self.problem.mechanism.body_poses(q)
        miss = float(np.linalg.norm(self.goals.values(poses))) if self.goals else 0.0
        breach = max(0.0, -self.surroundings.clearance(poses))
        if self.loops:
            breach = max(breach, float(np.linalg.norm(self.loops.values(poses))))
        if self.walls:
            breach = max(breach, float(-self.walls.values(poses).min()))
        return miss, breach
