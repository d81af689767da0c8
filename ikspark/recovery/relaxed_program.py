"""One part's conic program, and the single solves that the algorithms are made of."""

from collections.abc import Generator, Sequence
from functools import cached_property
from typing import Protocol, TypeVar

import numpy as np

from ikspark.conic.affine import Affine
from ikspark.conic.budget import Budget
from ikspark.conic.program import Constraint, Program, Solution, Solver
from ikspark.model.items import Sphere
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.transforms import Array
from ikspark.recovery.iterates import BlockState, Phase
from ikspark.recovery.rounding import round_point
from ikspark.relaxation.blocks import RESIDUAL, SLACK
from ikspark.relaxation.continuity import continuity_constraints
from ikspark.relaxation.elastic import elastic_constraints, elastic_cost, within_tolerance
from ikspark.relaxation.free_space import FreeSpace
from ikspark.relaxation.lift import Lift
from ikspark.relaxation.parts import Part

_EXACT = 1e-7


class Step:
    """The point that one conic solve ended on."""

    def __init__(
        self, relaxed: "Relaxed", phase: Phase, program: Program, x: Array, multipliers: Array
    ) -> None:
        self.relaxed = relaxed
        self.part, self.lift, self.space = relaxed.part, relaxed.lift, relaxed.space
        self.phase, self.program, self.x, self.multipliers = phase, program, x, multipliers
        self.spheres, self.points = relaxed.spheres, relaxed.points
        self.formulation, self.size = self.lift.formulation, (program.width - 1, program.height)
        self.c: float | None = None
        self.residual, self.slack = max(float(x[RESIDUAL]), 0.0), max(float(x[SLACK]), 0.0)
        self.matrices = self.lift.matrices(x)
        self.spectra = spectra = [np.linalg.eigh(matrices) for matrices in self.matrices]
        self.eigenvalues = [values for values, _ in spectra]
        self.directions = [vectors[..., -1] for _, vectors in spectra]
        # The paper's w: the sum over blocks of trace - lambda_1, zero exactly at rank 1.
        largest = sum(float(values[:, -1].sum()) for values in self.eigenvalues)
        self.gap = max(self.lift.total_trace - largest, 0.0)

    def is_rank_one(self, tolerance: float) -> bool:
        """Whether every block's largest eigenvalue is within `tolerance` of its trace."""
        pairs = zip(self.lift.groups, self.eigenvalues, strict=True)
        return all(pattern.trace - values[:, -1].min() < tolerance for pattern, values in pairs)

    @property
    def is_exact(self) -> bool:
        """Whether it is rigid, on target and clear, to well within any method's tolerance."""
        if self.gap + self.residual + self.slack > _EXACT or self.lift.loose_gears:
            return False
        return max(self.part.faults(self.q)) < _EXACT

    @cached_property
    def poses(self) -> Array:
        """The bodies' relaxed (4, 4) poses in the world."""
        return self.lift.relaxed_poses(self.x)

    @property
    def cost(self) -> float:
        """The relaxed f. The residual t bounds its root, but exceeds it where t is cheap."""
        return self.part.cost_at(self.poses)

    @cached_property
    def q(self) -> Array:
        """The rigid posture that the point rounds to."""
        return self._rounded(self.x, self.poses)

    def _rounded(self, x: Array, poses: Array) -> Array:
        problem = self.part.problem
        return round_point(self.lift, x, poses, problem.rest).clip(problem.lower, problem.upper)

    def sample(self, rng: np.random.Generator) -> Array:
        """Round at random: replace each block X by v v', with v drawn from N(0, X)."""
        x = self.x.copy()
        for (pattern, (_, columns)), (values, vectors) in zip(
            self.lift.groups.items(), self.spectra, strict=True
        ):
            weights = np.sqrt(values.clip(0)) * rng.standard_normal(values.shape)
            drawn = (vectors @ weights[..., None])[..., 0]
            drawn *= (pattern.trace / (drawn * drawn).sum(axis=1, keepdims=True)) ** 0.5
            x[columns[:, 1:]] = drawn[:, pattern.rows] * drawn[:, pattern.columns]
        return self._rounded(x, self.lift.relaxed_poses(x))

    @cached_property
    def delta(self) -> Array | None:
        """The assignment variables (spheres, regions), if the program has regions."""
        return None if self.space is None else self.space.delta(self.x)

    def blocks(self) -> list[BlockState]:
        """Return each lifted matrix with its eigenvalues, for a watcher."""
        states = {}
        groups = zip(self.lift.groups.values(), self.matrices, self.eigenvalues, strict=True)
        for (members, _), matrices, spectra in groups:
            for number, matrix, spectrum in zip(members, matrices, spectra, strict=True):
                block = self.lift.blocks[number]
                shown = matrix if block.span is None else block.span @ matrix @ block.span.T
                values = np.append(spectrum[::-1], np.zeros(len(shown) - len(spectrum)))
                link = self.lift.mechanism.bodies[block.body].joint.child
                states[number] = BlockState(link, block.kind, block.pattern.trace, shown, values)
        return [states[number] for number in sorted(states)]


class Watchable(Protocol):
    """What an iterate is assembled from: a `Step`, or the like from a case of a proof."""

    part: Part
    phase: Phase
    gap: float
    size: tuple[int, int]  # of its program: variables and rows
    spheres: tuple[Sphere, ...]
    points: tuple[Sphere, ...]

    @property
    def formulation(self) -> str: ...
    @property
    def c(self) -> float | None: ...
    @property
    def cost(self) -> float: ...
    @property
    def poses(self) -> Array: ...
    @property
    def q(self) -> Array: ...
    @property
    def space(self) -> FreeSpace | None: ...
    @property
    def delta(self) -> Array | None: ...
    def blocks(self) -> list[BlockState]: ...


T = TypeVar("T")
Steps = Generator[Watchable, None, T]


class Relaxed:
    """A part's Problem 2b, or with `space` Problem 6. `half_spaces` replaces the part's own."""

    def __init__(
        self,
        part: Part,
        lift: Lift,
        budget: Budget,
        space: FreeSpace | None = None,
        half_spaces: LinearConstraints | None = None,
    ) -> None:
        self.part, self.lift, self.budget, self.space = part, lift, budget, space
        self.surroundings, self.spheres = part.surroundings, part.problem.spheres
        self.points = part.problem.contact_points.points
        self.width = lift.width if space is None else space.width
        half_spaces = part.half_spaces if half_spaces is None else half_spaces
        constraints = elastic_constraints(lift, part.goals, part.loops, half_spaces)
        constraints += [within_tolerance(lift, goal) for goal in part.tolerant]
        if space is not None:
            constraints += space.constraints
        if part.problem.step is not None:
            constraints += continuity_constraints(lift, part.problem.rest, part.problem.step)
        self.program = Program(self.width, constraints)
        self._solver: Solver | None = None

    def _solve(
        self, cost: Array, extra: Sequence[Constraint], accuracy: float | None
    ) -> tuple[Program, Solution]:
        if extra or accuracy:
            program = Program(self.width, [*self.program.constraints, *extra], accuracy=accuracy)
            return program, self.budget.solve(self.budget.open(program), cost)
        self._solver = self._solver or self.budget.open(self.program)
        return self.program, self.budget.solve(self._solver, cost)

    def minimise(
        self,
        phase: Phase,
        cost: Array,
        extra: Sequence[Constraint] = (),
        accuracy: float | None = None,
    ) -> Step | None:
        """Solve the program with that cost and `extra` constraints. None if it has no point."""
        program, solution = self._solve(cost, extra, accuracy)
        if solution.x is None:
            return None
        return Step(self, phase, program, solution.x, solution.multipliers)

    def relax(self, phase: Phase = "relaxation", slack_weight: float = 1.0) -> Step | None:
        """Solve the relaxation itself: the least residual, with no push towards rank 1."""
        return self.minimise(phase, elastic_cost(self.width, slack=slack_weight))

    def rank_cost(self, directions: list[Array], residual: float, slack: float) -> Array:
        """Return Problem 3's cost: residual t + slack s - sum of v' X v."""
        cost = elastic_cost(self.width, residual, slack)
        cost[: self.lift.width] -= self.lift.alignment(directions)
        return cost

    def gap_at_most(self, directions: list[Array], gap: float) -> Constraint:
        """Return Problem 4's constraint, sum of (trace - v' X v) <= gap; it bounds the gap."""
        row = self.lift.alignment(directions)
        row[0] += gap - self.lift.total_trace
        return Constraint.of("nonnegative", Affine(np.arange(len(row)), row), "rank")
