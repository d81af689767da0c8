"""The parts of a problem: groups of joints that share no condition, and so are solved apart."""

import math
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from ikspark.geometry.approximate.surroundings import Surroundings
from ikspark.model.conditions import Condition, Role, rows_with_role
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.mechanism import Mechanism
from ikspark.model.transforms import Array
from ikspark.relaxation.limbs import coordinates_of, limb_of
from ikspark.relaxation.problem import Problem

_Group = tuple[set[int], list[Condition]]  # bodies, and the conditions on them
_CLOSED = 1e-7  # a loop's gap that any method accepts
_SAFELY_INSIDE = 0.95  # of a loop's rounding, so that the final check agrees


@lru_cache(maxsize=256)
def _with_dependents(
    mechanism: Mechanism, bodies: frozenset[int], carriers: frozenset[int]
) -> frozenset[int]:
    """The bodies, their ancestors, and the mimics that they drive if those move `carriers`."""
    moving = mechanism.with_ancestors(carriers)
    while True:
        closed = frozenset(mechanism.with_ancestors(bodies))
        driven = coordinates_of(mechanism, closed)
        bodies = closed | {body for body in moving if mechanism.bodies[body].coordinate in driven}
        if bodies == closed:
            return closed


class Part:
    """A group of joints, with the conditions that they alone must meet.

    `bodies` are moved by the coordinates `free`; the rest of q stays at `problem.rest`.

    `moving` are the bodies of all the parts.
    """

    def __init__(
        self, problem: Problem, bodies: set[int], conditions: list[Condition], moving: set[int]
    ) -> None:
        self.problem, self.bodies = problem, tuple(sorted(bodies))
        self._limb = limb_of(problem.mechanism, self.bodies, frozenset(moving))
        self.free = self._limb.free
        self.conditions = sorted(conditions, key=problem.conditions.index)
        self.tolerant = [item for item in self.conditions if item.allowance]
        self._seen: tuple[Surroundings, Surroundings] | None = None

    @cached_property
    def goals(self) -> LinearConstraints:
        """The errors of the targets that have no tolerance, which must be zero."""
        return rows_with_role(self.conditions, "goal")

    @cached_property
    def loops(self) -> LinearConstraints:
        """The equality constraints of loops and contacts."""
        return rows_with_role(self.conditions, "loop")

    @cached_property
    def half_spaces(self) -> LinearConstraints:
        """The half-space constraints of contacts, which must not be negative."""
        return rows_with_role(self.conditions, "inequality")

    @cached_property
    def size(self) -> float:
        """The length of the longest chain, in metres: the scale of a position error."""
        ancestry = self.problem.mechanism.ancestry[list(self.bodies)]
        return max(float((ancestry @ self.problem.own_spans).max(initial=0)), 0.02)

    @property
    def can_prove(self) -> bool:
        """Whether the joints' ranges are the scene's own, as a certificate needs."""
        return self.problem.step is None and not self.problem.endless[self.free].any()

    @property
    def surroundings(self) -> Surroundings:
        """The spheres that this part moves or can run into."""
        everything = self.problem.surroundings
        if self._seen is None or self._seen[0] is not everything:
            self._seen = everything, self._limb.view_of(everything, self.problem.rest)
        return self._seen[1]

    @cached_property
    def _real_spheres(self) -> Surroundings:
        return self._limb.view_of(self.problem.real_spheres, self.problem.rest)

    @cached_property
    def exact_pairs(self) -> Array:
        """The numbers of the collision model's pairs that this part alone decides."""
        return self._limb.exact_pairs(self.problem.model)

    def cost_at(self, poses: Array) -> float:
        """The cost f of this part's targets, at the bodies' poses."""
        goals = [item.rows for item in self.conditions if item.role == "goal"]
        return sum(float(np.square(goal.values(poses)).sum()) for goal in goals)

    def is_within_tolerances(self, poses: Array) -> bool:
        """Whether the targets that have a tolerance are met, at the bodies' poses."""
        return self._are_within_tolerances("goal", poses)

    def _are_within_tolerances(self, role: Role, poses: Array) -> bool:
        tolerant = (item for item in self.tolerant if item.role == role)
        return all(np.linalg.norm(item.rows.values(poses)) < item.allowance for item in tolerant)

    def keeps_tendon_limits(self, q: Array) -> bool:
        """Return whether the tendons that this part moves are within their ranges at a posture."""
        mechanism = self.problem.mechanism
        return all(
            tendon.holds(mechanism.posture(q))
            for tendon in mechanism.robot.tendon_limits
            if any(mechanism.drivers.get(joint, -1) in self.free for joint, _ in tendon.terms)
        )

    def length_error(self, q: Array) -> float:
        """Return the largest error in metres of a target's or a loop's position, at a posture."""
        rows = LinearConstraints.join([self.goals, self.loops])
        errors = rows.values(self.problem.mechanism.body_poses(q))
        return float(np.linalg.norm(errors * rows.vectors[:, 0, 3]))

    def faults(self, q: Array) -> tuple[float, float]:
        """Return the root of the cost f at a posture, and the worst violation of any other
        constraint but the real shapes.
        """
        poses = self.problem.mechanism.body_poses(q)
        error = float(np.linalg.norm(self.goals.values(poses))) if self.goals else 0.0
        breach = max(0.0, -self._real_spheres.clearance(poses))
        for item in self.conditions:
            if item.role == "loop" and not item.allowance:
                gap = float(np.linalg.norm(item.rows.values(poses)))
                breach = max(breach, gap if gap > _SAFELY_INSIDE * item.rounding else 0.0)
        if not self._are_within_tolerances("loop", poses):
            breach = math.inf
        if self.half_spaces:
            breach = max(breach, float(-self.half_spaces.values(poses).min()))
        return error if self.is_within_tolerances(poses) else math.inf, breach


def parts_of(problem: Problem) -> list[Part]:
    """Split a problem into parts that can be solved apart.

    Joints that no target needs stay at rest, unless that leaves a limb in an obstacle or a loop
    open.
    """
    groups = _merged(problem, [(_closed(problem, c.bodies), [c]) for c in problem.conditions])
    working = [group for group in groups if not _is_resting_linkage(problem, *group)]
    if stuck := _idle_and_stuck(problem, [body for bodies, _ in working for body in bodies]):
        working = _merged(problem, [*groups, *((_closed(problem, {body}), []) for body in stuck)])
    # A resting linkage counts as moving, so that it is moved aside as soon as it is in the way.
    moving = {body for bodies, _ in (*groups, *working) for body in bodies}
    return [Part(problem, bodies, conditions, moving) for bodies, conditions in working]


def _merged(problem: Problem, groups: list[_Group]) -> list[_Group]:
    """Join the groups that share a joint."""
    merged: list[_Group] = []
    for bodies, conditions in groups:
        for other in [group for group in merged if _share(problem.mechanism, group[0], bodies)]:
            merged.remove(other)
            bodies, conditions = other[0] | bodies, other[1] + conditions
        merged.append((bodies, conditions))
    return merged


def _is_resting_linkage(problem: Problem, bodies: set[int], conditions: list[Condition]) -> bool:
    """Return whether a group only closes loops that are closed at rest and that no target pulls
    on, as the other leg of a biped does.
    """
    scene, frames = problem.scene, problem.mechanism.frames
    if not (scene.has_goal and all(item.key.kind == "closures" for item in conditions)):
        return False
    loops = (scene.all_closures[item.key.number] for item in conditions)
    ends = {frames[link][0] for loop in loops for link in (loop.link, loop.to_link)}
    return ends <= {0, *bodies} and all(
        np.linalg.norm(item.rows.values(problem.rest_poses)) < _CLOSED for item in conditions
    )


def whole_of(problem: Problem) -> Part:
    """Return every joint that moves a condition, a sphere or a shape, as one part."""
    bodies = _closed(problem, set(problem.carriers).union(*(c.bodies for c in problem.conditions)))
    return Part(problem, bodies, problem.conditions, bodies)


def working_part(problem: Problem) -> Part:
    """Return every joint that moves a target, a loop or a contact, as one part."""
    bodies = {body for item in problem.conditions for body in _closed(problem, item.bodies)}
    return Part(problem, bodies, problem.conditions, bodies)


def _idle_and_stuck(problem: Problem, wanted: list[int]) -> list[int]:
    if (
        len(set(wanted)) == len(problem.mechanism.bodies)
        or not (surroundings := problem.surroundings).restricts
    ):
        return []
    spheres, busy = surroundings.spheres, problem.mechanism.ancestry[:, wanted].sum(axis=1) > 0
    idle = ~busy[spheres.bodies] & (spheres.solid | surroundings.tested.any(axis=1))
    if not idle.any():
        return []
    alone = replace(surroundings, pairs=surroundings.pairs[:0])
    stuck = alone.sphere_gaps(spheres.centres(problem.rest_poses)) < -1e-7
    return np.unique(spheres.bodies[stuck & idle]).tolist()


def _share(mechanism: Mechanism, first: set[int], second: set[int]) -> bool:
    return first == second or bool(
        coordinates_of(mechanism, first) & coordinates_of(mechanism, second)
    )


def _closed(problem: Problem, bodies: set[int]) -> set[int]:
    return set(_with_dependents(problem.mechanism, frozenset(bodies), problem.carriers))
