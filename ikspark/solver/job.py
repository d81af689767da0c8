"""What the stages of one call share."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from ikspark.conic.budget import Budget
from ikspark.geometry.contact_points import ContactPoints
from ikspark.model.options import Options
from ikspark.proof.kept_proofs import KeptProofs
from ikspark.recovery.region_store import RegionStore


@dataclass
class Memory:
    """What solves have learnt about a cell. Pass one to a series of solves, such as a drag."""

    regions: RegionStore = field(default_factory=RegionStore)
    contact_points: ContactPoints = field(default_factory=ContactPoints)
    proofs: KeptProofs = field(default_factory=KeptProofs)


@dataclass(frozen=True)
class Job:
    """One call's budget, its memory, and whether anyone is watching its iterates."""

    budget: Budget
    memory: Memory
    is_watched: bool = False

    @property
    def replays(self) -> bool:
        """Whether rank recovery must run too, since the search may have no iterate to show."""
        return self.is_watched and self.options.method == "auto"

    def aside(self, seconds: float, **options: Any) -> "Job":
        """Return a job for a side question, with a clock and a memory of its own."""
        changed = replace(
            self.options, time_limit=max(seconds, 1e-3), postures=1, windings=False, **options
        )
        return Job(Budget(changed, self.budget.cancelled), Memory())

    @contextmanager
    def uncounted(self, restarts: int) -> Iterator["Job"]:
        """Lend the time that is left to a job whose iterations are not counted."""
        aside = self.aside(self.budget.deadline - self.budget.elapsed, restarts=restarts)
        try:
            yield aside
        finally:
            self.budget.conic_seconds += aside.budget.conic_seconds

    def for_remedies(self, seconds: float) -> "Job":
        """Return a job for the many short solves that look for remedies."""
        return self.aside(seconds, restarts=2, shortcuts=True, update="eigenvalue")

    @property
    def options(self) -> Options:
        return self.budget.options
