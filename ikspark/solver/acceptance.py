"""The three ways from a relaxed step to a posture that will do. A plan chooses one."""

import numpy as np

from ikspark.local.polish import polish
from ikspark.model.transforms import Array
from ikspark.recovery.relaxed_program import Step
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import CONTACT_ROUNDS, Search

POLISHABLE_GAP = 1e-3
_SAMPLES = 4
_FINAL_POLISH = 0.02  # radians: the most that a polish may move a joint, and still be only that


def _recovery(step: Step) -> str:
    return "tight rank recovery" if step.lift.formulation == "tight" else "rank recovery"


def _needs_no_polish(step: Step) -> bool:
    """Whether a warm-started step is already exact, as the usual step of a drag is."""
    return step.phase == "warm" and step.is_exact


def _is_rigid(step: Step) -> bool:
    return step.gap < POLISHABLE_GAP * len(step.lift.blocks)


class AsRounded:
    """Accepts the posture that the matrices round to, with no local solver (method sdp)."""

    may_polish = polishes_early = False

    def of_step(self, search: Search, step: Step) -> Outcome | None:
        is_good = search.meets_conditions(step.q)
        # A rigid posture that misses still teaches where the real shapes make contact.
        if (is_good or step.gap < POLISHABLE_GAP) and search.shapes_are_clear(step.q) and is_good:
            return Outcome(_recovery(step), step.q)
        return None

    def of_case(self, search: Search, q: Array) -> Outcome | None:
        if search.meets_conditions(q) and search.shapes_are_clear(q, learn=False):
            return Outcome("branch and bound, then rank recovery", q)
        return None


class FinalPolish:
    """Accepts a posture that rank recovery has all but reached, polishing its last digits."""

    may_polish, polishes_early = True, False

    def of_step(self, search: Search, step: Step) -> Outcome | None:
        if _needs_no_polish(step) and search.shapes_are_clear(step.q):
            return Outcome(_recovery(step), step.q)
        if not _is_rigid(step):
            return None
        q = polish(search.part, step.q)
        if q is None or np.abs(q - step.q).max(initial=0) >= _FINAL_POLISH:
            search.shapes_are_clear(step.q)  # to learn from its contacts
            return None
        return Outcome(f"polished {_recovery(step)}", q) if search.shapes_are_clear(q) else None

    def of_case(self, search: Search, q: Array) -> Outcome | None:
        found = polished(search, q)
        return None if found is None else Outcome("branch and bound, then a local polish", found)


class EarlyPolish(FinalPolish):
    """Lets the local solver take over from any step."""

    polishes_early = True

    def of_step(self, search: Search, step: Step) -> Outcome | None:
        if _needs_no_polish(step) and search.shapes_are_clear(step.q):
            return Outcome(_recovery(step), step.q)
        if (q := polished(search, step.q)) is None:
            return self._of_samples(search, step)
        if _is_rigid(step) and np.abs(q - step.q).max(initial=0) < _FINAL_POLISH:
            return Outcome(f"polished {_recovery(step)}", q)
        return Outcome("local polish of a relaxed iterate", q)

    def _of_samples(self, search: Search, step: Step) -> Outcome | None:
        """Polish a few samples of the relaxation, which is a convex combination of postures."""
        for _ in range(_SAMPLES if step.phase == "relaxation" else 0):
            if (q := polished(search, step.sample(search.rng))) is not None:
                return Outcome("local polish of a sample of the relaxation", q)
        return None


def polished(search: Search, q: Array) -> Array | None:
    """Return the posture that the local solver reaches from q, if its real shapes are clear.

    Each collision of the real shapes adds contact points, which the next descent avoids.
    """
    for _ in range(CONTACT_ROUNDS):
        search.budget.check()
        if (found := polish(search.part, q)) is None or search.shapes_are_clear(found):
            return found
        q = found
    return None
