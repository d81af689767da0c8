"""The state of the search for one part's posture: its programs, its regions, its best try."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Protocol

import numpy as np

from ikspark.geometry.approximate.surroundings import SphereArrays
from ikspark.model.options import LOOSEST_TOLERANCE, Formulation
from ikspark.model.scale import length_tolerance
from ikspark.model.transforms import Array
from ikspark.proof.branching import Pausing
from ikspark.recovery.region_store import RegionStore
from ikspark.recovery.relaxed_program import Relaxed, Step, Steps
from ikspark.recovery.variable_reduction import free_space
from ikspark.relaxation.lift import Lift, lift_of
from ikspark.relaxation.parts import Part
from ikspark.solver.job import Job
from ikspark.solver.outcome import Outcome

_SCATTERED_SEEDS = 10
_CONTACTS_AT_ONCE = 3
_SLIVER = 0.4  # radians
CONTACT_ROUNDS = 6  # tries of one posture, each with the points that the last one's contacts added
# The search keeps to this share of the tolerance, so that the final check, whose kinematics
# round differently, agrees with it.
SAFE_SHARE = 0.7


class Acceptance(Protocol):
    """Turns a relaxed step, or the rounded posture of a branch-and-bound node, into an outcome."""

    may_polish: bool
    polishes_early: bool

    def of_step(self, search: "Search", step: Step) -> Outcome | None: ...

    def of_case(self, search: "Search", q: Array) -> Outcome | None: ...


class Search:
    """The state that one part's stages share. `start` is the posture to stay near, if any."""

    def __init__(
        self,
        part: Part,
        job: Job,
        seed: Sequence[int],
        acceptance: Acceptance,
        start: Array | None = None,
    ) -> None:
        self.acceptance, self.start = acceptance, start
        self.part, self.problem, self._seed = part, part.problem, seed
        self.budget, self.options, self.memory = job.budget, job.options, job.memory
        self.restarts_left = job.options.restarts if part.bodies else 0
        self.postponed_starts = 0  # of the local solver, until it is compiled
        self.tried: list[Array] = []  # the rounded postures, to say what went wrong
        self.contacts: Counter[int] = Counter()  # of the collision model's pairs
        self.branching: Pausing[Outcome | None] | None = None
        self._plain: dict[Formulation, Relaxed] = {}

    @cached_property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self._seed)

    @property
    def last_tried(self) -> Array | None:
        return self.tried[-1] if self.tried else None

    @property
    def best_tried(self) -> Array | None:
        return min(self.tried, key=lambda q: max(self.part.faults(q)), default=None)

    @property
    def finds_regions(self) -> bool:
        surroundings = self.part.surroundings
        return surroundings.confines and not surroundings.regions

    @property
    def _store(self) -> RegionStore:
        obstacles, store = self.part.surroundings.obstacles, self.memory.regions
        shape, room = self.options.region_shape, self.problem.room
        store.prepare(
            (obstacles, shape, room.offsets.tobytes()), obstacles, room, shape, self.budget.check
        )
        return store

    @property
    def _solid(self) -> SphereArrays:
        spheres = self.part.surroundings.spheres
        return spheres[spheres.solid]

    @property
    def points_version(self) -> int:
        """A counter that rises whenever a collision adds a contact point."""
        return self.problem.contact_points.version

    def accept(self, step: Step) -> Outcome | None:
        self.tried.append(step.q)
        return self.acceptance.of_step(self, step)

    def meets_conditions(self, q: Array) -> bool:
        """Whether q keeps the targets, loops, contacts and spheres: all but the real shapes."""
        (error, breach), tolerance = self.part.faults(q), self.options.tolerance
        metres = length_tolerance(self.problem.scene.robot, LOOSEST_TOLERANCE)
        if metres < tolerance and max(self.part.length_error(q), breach) >= SAFE_SHARE * metres:
            return False  # a small robot is held to less
        return max(error, breach) < SAFE_SHARE * tolerance

    def shapes_are_clear(self, q: Array, *, learn: bool = True) -> bool:
        """Whether the real shapes are clear at q. With `learn`, collisions add contact points."""
        if not self.part.keeps_tendon_limits(q):  # no program holds them, so they are tested here
            return False
        pairs, model = self.part.exact_pairs, self.problem.model
        if not len(pairs):
            return True
        placed = model.at_vector(self.problem.mechanism, q)
        near = placed.too_near(model.pairs[pairs], model.margins[pairs])
        found = list(islice(near, _CONTACTS_AT_ONCE if learn else 1))
        self.contacts.update(pairs[found].tolist())
        for pair in pairs[found] if learn else ():
            self.problem.contact_points.add(model, placed, pair, self.part.surroundings.obstacles)
        return not found

    def lift(self, formulation: Formulation) -> Lift:
        problem = self.problem
        return lift_of(
            problem.mechanism, self.part.bodies, formulation, problem.lower, problem.upper
        )

    def plain(self, formulation: Formulation) -> Relaxed:
        """Return the relaxation without the obstacles."""
        made = self._plain.get(formulation)
        if made is None or made.surroundings is not self.part.surroundings:
            self._plain[formulation] = Relaxed(self.part, self.lift(formulation), self.budget)
        return self._plain[formulation]

    def without_wide_limits(self, formulation: Formulation) -> Relaxed:
        """Return the relaxation without the limits that cut only a sliver from the circle.

        Such a limit seldom binds, but often stalls rank recovery.
        """
        problem, mechanism = self.problem, self.problem.mechanism
        sliver = math.tau - (problem.upper - problem.lower)
        extra = np.where(mechanism.turns & (sliver > 0) & (sliver < _SLIVER), sliver / 2 + 1e-9, 0)
        lift = lift_of(
            mechanism, self.part.bodies, formulation, problem.lower - extra, problem.upper + extra
        )
        return Relaxed(self.part, lift, self.budget)

    def confined(self, formulation: Formulation, near: Array | None = None) -> Relaxed:
        """Return the relaxation with the drawn free regions, or those found so far."""
        if not self.part.surroundings.confines:
            return self.plain(formulation)
        lift, regions = self.lift(formulation), self.part.surroundings.regions
        space = free_space(self.part, lift, self.budget, regions or self._store.regions, near)
        return Relaxed(self.part, lift, self.budget, space)

    def cover(self, q: Array) -> None:
        """Grow free regions until they hold the robot at q."""
        if self.finds_regions:
            poses = self.problem.mechanism.body_poses(q)
            self._store.cover(self._solid, self._solid.centres(poses))

    def seed_regions(self, q: Array) -> None:
        if self.options.region_seeds == "robot":
            self.cover(q)
        elif self.finds_regions:
            self._store.scatter(self.rng, self._solid.radii.min(), _SCATTERED_SEEDS)

    def relieve_regions(self, step: Step) -> None:
        if self.finds_regions and step.space is not None and self.options.region_seeds == "robot":
            self._store.relieve(self._solid, self._solid.centres(step.poses))


# A stage that has steps to show is a generator, and returns its outcome at the end.
Stage = Callable[[Search], Steps[Outcome | None] | Outcome | None]


@dataclass(frozen=True)
class LocalStage:
    """Marks a stage that calls a local solver, which method sdp must leave out."""

    run: Stage

    def __call__(self, search: Search) -> Steps[Outcome | None] | Outcome | None:
        return self.run(search)
