"""Proofs that earlier targets of a drag were given."""

from ikspark.model.result import KEPT_PROOF
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import Search
from ikspark.solver.stages.relaxations import refute


def kept_proofs(search: Search) -> Outcome | None:
    """Reuse a kept certificate that covers the targets.

    One with a single leaf is quick to find afresh, and then fits this target best.
    """
    if (kept := search.memory.proofs.covering(search.problem.scene)) is None:
        return None
    afresh = refute(search) if kept[1].leaves == 1 else None
    return afresh or Outcome(KEPT_PROOF, None, *kept)
