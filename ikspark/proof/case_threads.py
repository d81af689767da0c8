"""The cases of a proof on more than one core. Clarabel lets go of the GIL, so threads will do."""

import math
import os
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

from ikspark.conic.budget import Budget
from ikspark.proof.claim import Case, Claim
from ikspark.proof.dual_program import Bound, close_case

_MOST_HELPERS = 3  # more would only queue for the GIL


def spare_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min((cores or 1) - 1, _MOST_HELPERS)


def _awaited(future: "Future[Bound | None]", budget: Budget) -> Bound | None:
    """Wait for a bound, and hand it and the time spent waiting to the caller's budget."""
    budget.check()
    began = time.perf_counter()
    if bound := future.result():
        bound.program.budget = budget
    budget.conic_seconds += time.perf_counter() - began
    return bound


def close_cases(
    claim: Claim, cases: Sequence[Case], budget: Budget, *, tight: bool
) -> Iterator[Bound | None]:
    """Yield what `close_case` gives for each, in order, whichever thread solved it.

    Helpers work from the last case towards the first, and go on while the caller is busy with
    an earlier one. CVXPY is not safe in threads, so its back ends get none.
    """
    helpers = spare_cores() if budget.options.backend == "clarabel" else 0
    if not helpers or len(cases) < 2:
        yield from (close_case(claim, case, budget, tight=tight) for case in cases)
        return
    unwatched = Budget(budget.options)  # the user's `cancelled` need not be safe in threads
    unwatched.deadline = math.inf
    pool = ThreadPoolExecutor(helpers, "cases")
    try:
        futures = [pool.submit(close_case, claim, c, unwatched, tight=tight) for c in cases[:0:-1]]
        yield close_case(claim, cases[0], budget, tight=tight)
        for case, future in zip(cases[1:], reversed(futures), strict=True):
            if future.cancel():
                yield close_case(claim, case, budget, tight=tight)
            else:
                yield _awaited(future, budget)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
