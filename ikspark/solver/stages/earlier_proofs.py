"""Proofs that earlier targets of a drag were given."""

from ikspark.recovery.relaxed_program import Steps
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import Search


def kept_proofs(search: Search) -> Steps[Outcome | None]:
    """A proof of one leaf is quick to find afresh, and then fits this target best."""
    yield from ()
    kept = search.memory.proofs.covering(search.problem.scene)
    return Outcome("a kept proof", None, *kept) if kept and kept[1].leaves > 1 else None
