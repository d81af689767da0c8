"""The tight relaxation with another link held still, which sees the hollow of a workspace."""

from ikspark.proof.refutation import prove_from_other_frames
from ikspark.recovery.relaxed_program import Steps
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import Search


def other_frames(search: Search) -> Steps[Outcome | None]:
    yield from ()
    if not search.options.escalate:
        return None
    if (certificate := prove_from_other_frames(search.part, search.budget)) is None:
        return None
    return Outcome(f"the tight relaxation seen from '{certificate['frame']}'", None, certificate)
