"""Branch and bound."""

from ikspark.proof.branching import Branching
from ikspark.recovery.relaxed_program import Step, Steps
from ikspark.solver.acceptance import accept
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import Search


def branch(search: Search) -> Steps[Outcome | None]:
    if not search.options.branching or not search.part.can_prove:
        return None
    found: list[Outcome] = []

    def offer(step: Step) -> bool:
        found.extend(filter(None, [accept(search, step)]))
        return bool(found)

    certificate = yield from Branching(search.part, search.budget, offer).decide()
    if found:
        return Outcome(f"branching, then {found[0].stage}", found[0].q)
    return Outcome("branching", certificate=certificate) if certificate else None
