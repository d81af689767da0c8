"""Branch and bound: split until every case's relaxation misses, or one yields a posture."""

import math
from collections.abc import Callable

import numpy as np

from ikspark.model.options import Formulation
from ikspark.model.result import Certificate
from ikspark.proof.version_1.multipliers import DEEPEST, Claim, Node, leaf, proof_margin
from ikspark.proof.version_1.splits import Case, Split, children, finite_range
from ikspark.recovery.budget import Budget
from ikspark.recovery.guides import Guides
from ikspark.recovery.rank_minimisation import minimise_rank
from ikspark.recovery.rank_steps import EigenvalueUpdate
from ikspark.recovery.relaxed_program import Relaxed, Step, Steps
from ikspark.relaxation.lift import lift_of
from ikspark.relaxation.parts import Part

_RANK_STEPS = 2  # taken to bring out a collision that the shrunken robot hides
_SHALLOW = 0.1  # of a radius
_RIGID = 1e-7
_NARROWEST = 1e-3  # radians or metres: a range not worth halving


class _Found(Exception):
    """A case has yielded a posture."""


class Branching:
    def __init__(self, part: Part, budget: Budget, offer: Callable[[Step], bool]) -> None:
        self._part, self._budget, self._offer = part, budget, offer
        self._problem = problem = part.problem
        self._claim = Claim(problem, self._part.conditions, self._part.bodies)
        self._margin = proof_margin(budget.options)
        # Only spheres on the lifted bodies themselves: joints held at rest could move others.
        balls = problem.surroundings.balls
        self._eligible = (
            (not problem.scene.uses_shapes)
            & balls.solid
            & np.isin(balls.bodies, (0, *self._part.bodies))
        )

    def decide(self) -> Steps[Certificate | None]:
        try:
            tree = yield from self._close(self._claim.root, 0)
        except _Found:
            return None
        return self._claim.certificate(tree) if tree else None

    def _bound(
        self, case: Case, formulation: Formulation
    ) -> tuple[Relaxed, Step | None, Node | None]:
        lift = lift_of(
            self._problem.mechanism, self._part.bodies, formulation, case.lower, case.upper
        )
        relaxed = Relaxed(self._part, lift, self._budget, walls=self._claim.walls(case))
        step = relaxed.relax("branch")
        if step is None or step.miss + step.slack < self._margin:
            return relaxed, step, None
        node = leaf(step.program, lift.bounds, formulation, step.multipliers, self._margin)
        return relaxed, step, node

    def _close(self, case: Case, depth: int) -> Steps[Node | None]:
        """The proof of a case, or None if it stays open."""
        for formulation in ("quaternion", "tight"):  # the cheap one closes most
            relaxed, step, node = self._bound(case, formulation)
            if node:
                return node
        if step is None:
            return None
        yield step
        split = yield from self._examine(relaxed, step, case)
        if split is None or depth >= DEEPEST:
            return None
        proofs = []
        for child in children(self._problem, self._part.bodies, case, split):
            if (proof := (yield from self._close(child, depth + 1))) is None:
                return None
            proofs.append(proof)
        return {"split": split, "children": proofs}

    def _examine(self, relaxed: Relaxed, root: Step, case: Case) -> Steps[Split | None]:
        """Look for a posture in an open case, and failing that for the best way to split it."""
        self._try(root)
        if split := self._collision_split(root):
            return split
        step = root
        guides = Guides(relaxed, self_collision=False)  # no proof covers it: see _joint_split
        passes = minimise_rank(root, EigenvalueUpdate(relaxed, guides, _RIGID), 50)
        for count, step in enumerate(passes, 1):
            yield step
            if split := self._collision_split(step):
                return split
            if count >= _RANK_STEPS and step.gap > 0.01:
                break
        if step is not root:
            self._try(step)
        return self._joint_split(step, case)

    def _try(self, step: Step) -> None:
        if self._offer(step):
            raise _Found

    def _collision_split(self, step: Step) -> Split | None:
        """Split on the sphere deepest in an obstacle, or furthest outside the drawn regions."""
        surroundings = self._problem.surroundings
        if not surroundings.confines or not self._eligible.any():
            return None
        centres, radii = surroundings.balls.centres(step.poses), surroundings.balls.radii
        best: Split | None = None
        # A shallow overlap of a shrunken robot says little: splitting on it only shaves slivers.
        deepest = 2 * self._margin + step.slack + _SHALLOW * min(step.gap, 1.0) * radii.min()
        if surroundings.obstacles:
            # The box inside the grown obstacle that holds the centre most deeply.
            beyond = np.abs(surroundings.obstacles.local(centres)) - surroundings.obstacles.halves
            depths = _box_depths(beyond, radii[:, None])
            depths[~self._eligible] = -math.inf
            sphere, obstacle = map(int, np.unravel_index(depths.argmax(), depths.shape))
            if depths[sphere, obstacle] > deepest:
                deepest = depths[sphere, obstacle]
                grow = _growth(beyond[sphere, obstacle], deepest, radii[sphere])
                best = {"sphere": sphere, "obstacle": obstacle, "grow": grow}
        if surroundings.regions:
            outside = np.where(self._eligible, -surroundings.region_gaps(centres).max(axis=1), 0)
            if outside.max() > deepest:
                best = {"sphere": int(outside.argmax())}
        return best

    def _joint_split(self, step: Step, case: Case) -> Split | None:
        """Halve the range of the joint that is furthest from rigid, favouring wide ranges."""
        mechanism = self._problem.mechanism
        if (
            step.is_rank_one(_RIGID)
            and step.miss + step.slack < 10 * _RIGID
            and not step.lift.loose_gears
        ):
            return None  # a real posture, turned down for a reason that no proof here covers
        gaps = np.zeros(mechanism.count)
        for (pattern, (members, _)), values in zip(
            step.lift.groups.items(), step.eigenvalues, strict=True
        ):
            gaps[[step.lift.blocks[k].body for k in members]] = pattern.trace - values[:, -1]
        scored = []
        for name, coordinate in mechanism.drivers.items():
            moved = [b for b in self._part.bodies if mechanism.bodies[b].coordinate == coordinate]
            ends = finite_range(self._problem, case, coordinate)
            if moved and ends and ends[1] - ends[0] > _NARROWEST:
                looseness = (gaps[moved].max() + 0.05) * (ends[1] - ends[0])
                scored.append((looseness, name, sum(ends) / 2))
        if not scored:
            return None
        _, name, middle = max(scored)
        return {"joint": name, "at": middle}


def _box_depths(beyond: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """The largest d with |max(beyond + d, 0)| <= radius: how deep a centre can lie in a box
    that fits in the obstacle grown by the radius. `beyond` (..., 3) is measured from its sides.
    """
    low = -np.linalg.norm(np.maximum(beyond, 0), axis=-1)
    high = radii - beyond.max(axis=-1)
    for _ in range(20):
        middle = (low + high) / 2
        fits = np.linalg.norm(np.maximum(beyond + middle[..., None], 0), axis=-1) <= radii
        low, high = np.where(fits, middle, low), np.where(fits, high, middle)
    return low


def _growth(beyond: np.ndarray, depth: float, radius: float) -> list[float]:
    grow = np.maximum(beyond + depth, 0)
    return (grow * (radius * (1 - 1e-9) / np.linalg.norm(grow))).tolist()
