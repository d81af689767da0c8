"""A pass of rank recovery that is aimed at a known posture, and moves smoothly with its scene.

The paper takes each direction v from the last iterate's top eigenvector. Here v is the known
posture's own, which is feasible, so the pass cannot stall or end at another posture.
"""

from collections.abc import Iterator

import numpy as np

from ikspark.conic.affine import Affine
from ikspark.conic.program import Constraint
from ikspark.model.transforms import Array
from ikspark.recovery.guides import Guides
from ikspark.recovery.rank_steps import warm_step
from ikspark.recovery.relaxed_program import Relaxed, Step
from ikspark.relaxation.elastic import elastic_cost

AIMED_STEPS = 3
_C = 0.5  # the share of the rank gap that a step of Problem 4 may leave
# A whole face of the relaxation is optimal. An interior-point solver heads for its centre, but
# its last, ill-conditioned steps slide about on it, and the eigenvalues would flicker in a drag.
_ACCURACY = 1e-5
_LEAST_ROOM = 1e-3  # that a step's bound leaves, so that its program keeps an interior


def central_relaxation(relaxed: Relaxed) -> Step | None:
    """Solve Problem 2b, or with regions Problem 6, for a point near the centre of its optima."""
    return relaxed.minimise("relaxation", elastic_cost(relaxed.width), accuracy=_ACCURACY)


def aimed_steps(first: Step, q: Array) -> Iterator[Step]:
    """Yield `AIMED_STEPS` rank steps from the relaxation `first` towards the posture q.

    All but the last solve Problem 4, eq. (52): sum of (trace - v' X v) <= c gap. Likewise
    sum of (1 - delta_j) <= c sum of (1 - max delta), where delta_j belongs to the region in which
    sphere j lies deepest at q. The last solves Problem 3, eq. (45), and lands on rank 1.
    """
    relaxed, step = first.relaxed, first
    directions = relaxed.lift.rigid_directions(q)
    for _ in range(AIMED_STEPS - 1):
        bounds = [relaxed.gap_at_most(directions, max(_C * step.gap, _LEAST_ROOM))]
        bounds += _bound_on_delta(step, q)
        following = relaxed.minimise("adaptive", elastic_cost(relaxed.width), bounds, _ACCURACY)
        if following is None:
            break
        step, step.c = following, _C
        yield step
    if last := warm_step(relaxed, q, Guides(relaxed, self_collision=False)):
        yield last


def _bound_on_delta(step: Step, q: Array) -> list[Constraint]:
    if step.space is None or step.delta is None:
        return []
    columns = step.space.delta_columns(step.space.depths(step.lift.mechanism.body_poses(q)))
    room = max(_C * float((1 - np.nanmax(step.delta, axis=1)).sum()), _LEAST_ROOM)
    row = Affine(np.append(0, columns), np.append(room - len(columns), np.ones(len(columns))))
    return [Constraint.of("nonnegative", row, "assignment")]
