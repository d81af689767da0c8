"""Ending the search at once where one contact seems to bar every posture."""

from ikspark.checking.standing_contacts import standing_contacts
from ikspark.recovery.relaxed_program import Steps
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import Search
from ikspark.solver.stages.branch_and_bound import branch
from ikspark.solver.stages.relaxations import refute

_SPLITS = 12  # enough to prove, say, that a turret is always within the margin of its table


def stop_at_standing_contact(search: Search) -> Steps[Outcome | None]:
    """End the search, with a proof if one is quick, when some pair collides in every posture.

    The pair is found by sampling, so a first try at a posture must come before this stage.
    """
    if not standing_contacts(search.problem.scene):
        return None
    outcome = refute(search) or (yield from branch(_SPLITS)(search))
    return outcome or Outcome("a contact in every posture")
