"""The relaxed robot of an open case, as a step that can be watched and rounded."""

from functools import cached_property

import numpy as np

from ikspark.model.transforms import Array, outer_from_rotation, rotation_from_quat
from ikspark.proof.dual_program import Bound, DualProgram
from ikspark.recovery.iterates import BlockState, Phase
from ikspark.recovery.rounding import JointRanges, round_to_posture
from ikspark.relaxation.parts import Part

_PRICE = 300.0  # what a rank step pays for each metre that it misses by


class CaseStep:
    """A relaxed robot, read off the multipliers of the case's dual program."""

    phase: Phase = "branch"
    c = space = delta = None

    def __init__(self, part: Part, bound: Bound, *, within_limits: bool = True) -> None:
        self._within_limits = within_limits
        self.part, self.poses, self._program = part, bound.poses, bound.program
        self.spheres, self.points = part.problem.spheres, part.problem.contact_points.points
        self.formulation = "tight" if bound.program.tight else "quaternion"
        self.size = bound.program.variables, bound.program.rows
        self._bodies = list(bound.program.claim.bodies)
        self._matrices = np.reshape(
            [outer_from_rotation(self.poses[b, :3, :3]) for b in self._bodies], (-1, 4, 4)
        )
        self._values, self._vectors = np.linalg.eigh(self._matrices)
        self.gaps = np.zeros(len(self.poses))
        self.gaps[self._bodies] = (1 - self._values[:, -1]).clip(0)
        self.gap = float(self.gaps.sum())

    @property
    def rotations(self) -> Array:
        """The (bodies, 3, 3) rotations of the top eigenvectors."""
        return np.moveaxis(rotation_from_quat(self._vectors[..., -1].T), -1, 0)

    @property
    def cost(self) -> float:
        return self.part.cost_at(self.poses)

    @cached_property
    def q(self) -> Array:
        mechanism, case, values = self.part.problem.mechanism, self._program.case, {}
        for index in self._bodies:
            if (body := mechanism.bodies[index]).joint.kind == "prismatic":
                direction = self.poses[index, :3, :3] @ body.joint.axis
                slid = self.poses[index, :3, 3] - (self.poses[body.parent] @ body.origin)[:3, 3]
                values[index] = float(slid @ direction / max(direction @ direction, 1e-9))
        lower, upper = (
            np.maximum(case.lower, mechanism.lower),
            np.minimum(case.upper, mechanism.upper),
        )
        if not self._within_limits:
            lower, upper = case.lower, case.upper
        ranges = JointRanges(mechanism, tuple(self._bodies), lower, upper)
        return round_to_posture(ranges, self.poses, values, self.part.problem.rest)

    def blocks(self) -> list[BlockState]:
        bodies = self.part.problem.mechanism.bodies
        return [
            BlockState(bodies[body].joint.child, "quaternion", 1.0, matrix, values[::-1])
            for body, matrix, values in zip(self._bodies, self._matrices, self._values, strict=True)
        ]


def rank_step(part: Part, program: DualProgram, step: CaseStep) -> Bound | None:
    """Push the relaxed robot of a case towards the rigid rotations nearest those of `step`."""
    return program.solve(step.rotations, _PRICE / min(part.size, 1))
