"""Running a plan for a checked posture, where no verdict and no proof is wanted."""

from collections.abc import Iterator
from typing import NamedTuple

from ikspark.checking.posture import check_posture
from ikspark.model.items import Posture
from ikspark.model.transforms import Array
from ikspark.relaxation.problem import Problem
from ikspark.solver.job import Job
from ikspark.solver.outcome import Outcome
from ikspark.solver.plans import ANOTHER, Plan
from ikspark.solver.runner import PlanRunner, Rounds, drain


class Solution(NamedTuple):
    """A posture that passed the final check, also as a vector q, and the stage that found it."""

    posture: Posture
    q: Array
    stage: str


def as_solution(problem: Problem, job: Job, outcome: Outcome | None) -> Solution | None:
    """Return the outcome's posture if it solves the problem's scene."""
    if outcome is None or outcome.q is None:
        return None
    posture = problem.mechanism.posture(outcome.q)
    solves = check_posture(problem.scene, posture).solves(job.options.tolerance)
    return Solution(posture, outcome.q, outcome.stage) if solves else None


def run_plan(
    problem: Problem, job: Job, plan: Plan, variant: int = 0, start: Array | None = None
) -> Rounds[Solution | None]:
    """Run a plan to its end, and check what it finds. The arguments are those of `PlanRunner`."""
    outcome = yield from PlanRunner(problem, job, plan, variant, start).meet_targets()
    return as_solution(problem, job, outcome)


def other_solutions(problem: Problem, job: Job, tries: int) -> Iterator[Solution]:
    """Yield what each of so many searches from random starts finds. Some may be the same."""
    for variant in range(1, tries + 1):
        if found := drain(run_plan(problem, job, ANOTHER, variant)):
            yield found
