"""Branch and bound."""

import math
from collections.abc import Callable
from typing import cast

from ikspark.model.transforms import Array
from ikspark.proof.branching import Branching, Pausing
from ikspark.proof.case_steps import CaseStep
from ikspark.proof.refutation import prove_tool_collides
from ikspark.proof.splits import AtValue
from ikspark.recovery.relaxed_program import Steps
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import Search


def refute_at_the_tool(search: Search) -> Outcome | None:
    """Try to prove that the tool collides wherever it meets its target."""
    certificate = search.options.branching and prove_tool_collides(search.part, search.budget)
    return Outcome("a split at the tool", certificate=certificate) if certificate else None


def branch(
    splits: float = math.inf, *, halvings: float = math.inf
) -> Callable[[Search], Steps[Outcome | None]]:
    """Return a stage that resumes branch and bound for at most so many `splits`.

    At most `halvings` of them may halve a joint's range, which gains far less than a split on a
    collision.
    """

    def stage(search: Search) -> Steps[Outcome | None]:
        if not search.options.branching or not search.part.can_prove:
            return None
        search.branching = search.branching or _branching(search)
        made = halved = 0
        while made < splits and halved <= halvings:
            try:
                event = next(search.branching)
            except StopIteration as end:
                return cast(Outcome | None, end.value)
            if isinstance(event, CaseStep):
                yield event
            else:
                made, halved = made + 1, halved + isinstance(event, AtValue)
        return None

    return stage


def _branching(search: Search) -> Pausing[Outcome | None]:
    found: list[Outcome] = []

    def offer(q: Array) -> bool:
        search.tried.append(q := search.problem.mechanism.nearest_turn(q, search.problem.rest))
        if outcome := search.acceptance.of_case(search, q):
            found.append(outcome)
        return bool(found)

    certificate = yield from Branching(search.part, search.budget, offer).decide()
    return (
        Outcome("branch and bound", certificate=certificate)
        if certificate
        else next(iter(found), None)
    )
