"""The paper's Algorithm 1."""

from collections.abc import Callable, Generator

from ikspark.recovery.relaxed_program import Step

RankUpdate = Callable[[Step], Step | None]


def minimise_rank(first: Step, update: RankUpdate, k_max: int) -> Generator[Step, None, Step]:
    """Run Algorithm 1: yield each new step, and return the last.

    Line 1: `first` is the solution of Problem 2b, eq. (40), or with regions of Problem 6,
        eq. (71); see `Relaxed.relax`. After a restart it is Algorithm 2's point.
    Line 2: go on until every matrix has rank 1, the updates stall, or k passes k_max.
    Line 3: a `Step` holds each matrix's eigenvalues and its top eigenvector.
    Line 4: `update` solves Problem 3, eq. (45), or Problem 4, eq. (52); see `rank_steps`.
    Line 5: we solve for Y + U at once, so the solution is the next step.
    Lines 7 to 9: `Step.poses` reads off the rotations and sliders, and adds up the translations
        by eqs. (2) and (10).
    Line 10: `Step.q` gives them as joint values.
    """
    step = first
    for _ in range(k_max):
        following = update(step)
        if following is None:
            break
        step = following
        yield step
    return step
