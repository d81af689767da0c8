"""The paper's Algorithm 2."""

import numpy as np

from ikspark.recovery.guides import Guides
from ikspark.recovery.rank_steps import first_weight, solve_problem_3
from ikspark.recovery.relaxed_program import Relaxed, Step


def restart_step(relaxed: Relaxed, rng: np.random.Generator) -> Step | None:
    """Return a random point on the relaxed set's boundary, eq. (32), for Algorithm 1 to begin at.

    Line 1: choose a direction M. Ours is v v' in each block, for a random unit vector v.
    Lines 2 to 6: go along M to the boundary. The paper takes small steps; we let the solver
        maximise <M, Y>, which is Problem 3 with those v.
    """
    directions = []
    for pattern, (members, _) in relaxed.lift.groups.items():
        vectors = rng.standard_normal((len(members), pattern.size))
        directions.append(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))
    return solve_problem_3(relaxed, "restart", directions, Guides(relaxed), first_weight(relaxed))
