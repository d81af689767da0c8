"""Looking for one part's posture: passes of rank recovery, restarts and escalation."""

from dataclasses import dataclass

import numpy as np

from ikspark.model.options import Formulation
from ikspark.model.result import Certificate
from ikspark.model.transforms import Array
from ikspark.proof.refutation import prove_unreachable
from ikspark.proof.version_1.multipliers import proof_margin
from ikspark.recovery import rank_steps
from ikspark.recovery.budget import Run
from ikspark.recovery.guides import Guides
from ikspark.recovery.relaxed_program import Relaxed, Step, Steps
from ikspark.recovery.variable_reduction import free_space
from ikspark.relaxation.lift import Lift, lift_of
from ikspark.relaxation.problem import Part
from ikspark.solver.polish import polish

_RESTARTS_BEFORE_ESCALATING = 2
_SAMPLES = 4
_SCOUTS = 3  # obstacle-free postures whose spheres seed the first regions
_SCATTERED_SEEDS = 10
_LOCAL_STARTS_PER_RESTART = 4
_POLISHABLE_GAP = 1e-3


@dataclass(frozen=True, eq=False)
class Outcome:
    """A posture q or a certificate, and the stage that produced it."""

    stage: str
    q: Array | None = None
    certificate: Certificate | None = None


class Search:
    """Each generator here yields the steps it takes, and returns an Outcome or None."""

    def __init__(self, part: Part, run: Run, rng: np.random.Generator) -> None:
        self.part, self.run, self.rng, self.options = part, run, rng, run.options
        self.polishes = run.options.method == "auto"
        self.hurries = self.polishes and run.options.shortcuts
        self.nearest: Array | None = None  # the last rounded posture, to say what went wrong
        self._plain: dict[Formulation, Relaxed] = {}
        surroundings = part.surroundings
        self._solid = surroundings.balls[surroundings.balls.solid]
        self.finds_regions = surroundings.confines and not surroundings.regions
        if self.finds_regions:
            shape, room = self.options.region_shape, part.problem.room
            key = part.problem.scene.obstacles, shape, room.offsets[0]
            run.regions.prepare(key, surroundings.obstacles, room, shape, run.check)

    def lift(self, formulation: Formulation) -> Lift:
        problem = self.part.problem
        bodies = self.part.bodies
        return lift_of(problem.mechanism, bodies, formulation, problem.lower, problem.upper)

    def plain(self, formulation: Formulation) -> Relaxed:
        """The program that knows nothing of obstacles."""
        if formulation not in self._plain:
            self._plain[formulation] = Relaxed(self.part, self.lift(formulation), self.run)
        return self._plain[formulation]

    def confined(self, formulation: Formulation, near: Array | None = None) -> Relaxed:
        """The program with the drawn regions, or those found so far."""
        if not self.part.surroundings.confines:
            return self.plain(formulation)
        lift, regions = self.lift(formulation), self.part.surroundings.regions
        space = free_space(self.part, lift, self.run, regions or self.run.regions.regions, near)
        return Relaxed(self.part, lift, self.run, space)

    def cover(self, q: Array) -> None:
        """See that the found regions hold the robot at a posture."""
        if self.finds_regions:
            poses = self.part.problem.mechanism.body_poses(q)
            self.run.regions.cover(self._solid, self._solid.centres(poses))

    def seed_regions(self, q: Array) -> None:
        if self.options.region_seeds == "robot":
            self.cover(q)
        elif self.finds_regions:
            self.run.regions.scatter(self.rng, self._solid.radii.min(), _SCATTERED_SEEDS)

    def relieve_regions(self, step: Step) -> None:
        if self.finds_regions and step.space is not None and self.options.region_seeds == "robot":
            self.run.regions.relieve(self._solid, self._solid.centres(step.poses))

    def accept(self, step: Step) -> Outcome | None:
        """The step's posture if it will do, polished where the method allows."""
        self.nearest = step.q
        stage = "tight rank recovery" if step.lift.formulation == "tight" else "rank recovery"
        if self.run.dragging and step.is_exact:  # no polish needed; the final check still follows
            return Outcome(stage, step.q)
        if not self.polishes:
            good = max(self.part.faults(step.q)) < 0.7 * self.options.tolerance
            return Outcome(stage, step.q) if good else None
        self.run.check()
        if (q := polish(self.part, step.q)) is None:
            return None
        if step.gap < _POLISHABLE_GAP * len(step.lift.blocks) and np.abs(q - step.q).max() < 0.02:
            return Outcome(f"polished {stage}", q)
        return Outcome("local polish of a relaxed iterate", q)

    def _polish_samples(self, step: Step) -> Outcome | None:
        """The relaxation is a mixture of postures; a polish costs less than a rank step."""
        for _ in range(_SAMPLES if step.phase == "relaxation" else 0):
            self.run.check()
            if (q := polish(self.part, step.sample(self.rng))) is not None:
                return Outcome("local polish of a sample of the relaxation", q)
        return None

    def recover(self, relaxed: Relaxed, step: Step, guides: Guides | None = None) -> Steps[Step]:
        """Algorithm 1 from a step."""
        tolerance = _POLISHABLE_GAP if self.hurries else self.options.rank_tolerance
        guides = guides or Guides(relaxed)
        if self.options.update == "adaptive":
            step = yield from rank_steps.reduce_rank_adaptively(
                relaxed, step, guides, tolerance, self.options.c
            )
            if not step.is_rank_one(1e3 * tolerance):
                return step
        return (yield from rank_steps.maximise_eigenvalues(relaxed, step, guides, tolerance))

    def finish(
        self, relaxed: Relaxed, step: Step | None, guides: Guides | None = None
    ) -> Steps[Outcome | None]:
        """One pass, from a first step that has not been yielded yet."""
        if step is None:
            return None
        yield step
        if self.hurries and (outcome := self.accept(step) or self._polish_samples(step)):
            return outcome
        last = yield from self.recover(relaxed, step, guides)
        if (last is not step or not self.hurries) and (outcome := self.accept(last)):
            return outcome
        self.relieve_regions(last)
        return None

    def near(self, q: Array) -> Steps[Outcome | None]:
        """A pass that stays near a posture; a second if the regions were in the way."""
        self.cover(q)
        for _ in range(2):
            before = list(self.run.regions.regions)
            relaxed = self.confined(self.options.formulation, near=q)
            guides = Guides(relaxed)
            first = rank_steps.warm_step(relaxed, q, guides)
            outcome = yield from self.finish(relaxed, first, guides)
            if outcome or self.run.regions.regions == before:
                return outcome
        return None

    def convex(self, *, warm: bool, shuffled: bool = False) -> Steps[Outcome | None]:
        """Everything that conic solves alone can try. `shuffled` begins with a restart."""
        options = self.options
        if warm and (outcome := (yield from self.near(self.part.problem.rest))):
            return outcome
        if self.part.problem.step is not None:
            return None
        if self.run.dragging:
            return self._refute(self.plain(options.formulation).relax())
        restarts = options.restarts if self.part.bodies else 0
        escalates = options.escalate and options.formulation != "tight" and bool(self.part.bodies)
        early = min(restarts, _RESTARTS_BEFORE_ESCALATING) if escalates else restarts
        plan: list[tuple[Formulation, bool]] = [(options.formulation, shuffled)]
        plan += [(options.formulation, True)] * early
        if escalates:
            plan.append(("tight", False))
            # The tight form stalls less but costs more; with obstacles, variety matters most.
            later = options.formulation if self.part.surroundings.confines else "tight"
            plan += [(later, True)] * (restarts - early)
        for number, (formulation, restart) in enumerate(plan):
            self.run.restarts += restart
            if outcome := (yield from self._attempt(formulation, restart, first=number == 0)):
                return outcome
        return None

    def _refute(self, step: Step | None) -> Outcome | None:
        """A certificate, if this step of Problem 2b misses."""
        if step is None or step.miss + step.slack <= proof_margin(self.options):
            return None
        certificate = prove_unreachable(self.part, self.run, step)
        stage = f"the {step.lift.formulation} relaxation"
        return Outcome(stage, certificate=certificate) if certificate else None

    def _attempt(
        self, formulation: Formulation, restart: bool, first: bool
    ) -> Steps[Outcome | None]:
        plain = self.plain(formulation)
        step = rank_steps.restart_step(plain, self.rng) if restart else plain.relax()
        if step and not restart and (outcome := self._refute(step)):
            yield step
            return outcome
        if step is None or not self.part.surroundings.confines:
            return (yield from self.finish(plain, step))
        if self.options.shortcuts:  # a posture that ignores the obstacles may miss them anyway
            if outcome := (yield from self.finish(plain, step)):
                return outcome
            self.seed_regions(step.q if self.nearest is None else self.nearest)
        elif self.finds_regions:
            self._scout(plain, step, _SCOUTS if first else 1)
        relaxed = self.confined(formulation)
        step = rank_steps.restart_step(relaxed, self.rng) if restart else relaxed.relax()
        return (yield from self.finish(relaxed, step))

    def _scout(self, plain: Relaxed, first: Step, count: int) -> None:
        for number in range(count):
            if step := rank_steps.restart_step(plain, self.rng) if number else first:
                *_, last = step, *self.recover(plain, step)
                self.seed_regions(last.q)

    def random_posture(self) -> Array:
        problem, free = self.part.problem, self.part.free
        q = problem.rest.copy()
        q[free] = problem.mechanism.random_vector(self.rng)[free]
        return q.clip(problem.lower, problem.upper)

    def local_restarts(self) -> Outcome | None:
        for _ in range(
            self.options.restarts * _LOCAL_STARTS_PER_RESTART if self.part.bodies else 0
        ):
            self.run.check()
            if (q := polish(self.part, self.random_posture())) is not None:
                return Outcome("local restarts", q)
        return None
