"""Which solve is wanted next: a state machine with no Qt, no threads and no scene.

The session reports each event, and carries out the order that comes back.
"""

from enum import Enum, auto
from typing import Literal

# follow: one step of a drag. warm: the whole search, from the posture on screen.
# cold: from the relaxation, for watching. The last two add to a verdict that is already shown:
# confirm measures a drag's last posture in full, and explain finds a proof's cases and remedies.
Mode = Literal["follow", "warm", "cold", "confirm", "explain"]


class State(Enum):
    """What the solver's thread is doing about the scene on screen."""

    IDLE = auto()  # nothing: the verdict, if there is one, is final
    POSED = auto()  # nothing: the joints were set by hand, so there is no verdict
    SEARCHING = auto()  # a warm solve, after an edit
    WATCHING = auto()  # a cold solve, which the user asked to see
    FOLLOWING = auto()  # a drag step, for the scene on screen
    LAGGING = auto()  # a drag step, for a scene that the drag has already left
    FOLLOWED = auto()  # nothing: a drag step is answered, and the drag goes on
    CONFIRMING = auto()
    EXPLAINING = auto()


_STATE_DURING: dict[Mode, State] = {
    "follow": State.FOLLOWING,
    "warm": State.SEARCHING,
    "cold": State.WATCHING,
    "confirm": State.CONFIRMING,
    "explain": State.EXPLAINING,
}
_STEPPING = (State.FOLLOWING, State.LAGGING)


class Scheduler:
    """Takes events, and answers each with the solve to start in place of any other, or None."""

    def __init__(self) -> None:
        self.state = State.IDLE

    @property
    def is_solving(self) -> bool:
        """Whether the verdict on the scene on screen is still to come."""
        return self.state in (State.SEARCHING, State.WATCHING, *_STEPPING)

    @property
    def is_busy(self) -> bool:
        """Whether the solver's thread has anything at all to do."""
        return self.is_solving or self.state in (State.CONFIRMING, State.EXPLAINING)

    @property
    def is_stepping(self) -> bool:
        """Whether a drag step is being solved."""
        return self.state in _STEPPING

    def reset(self) -> None:
        """Go idle, because a scene was opened, it lost its target, or a solve failed."""
        self.state = State.IDLE

    def posed(self) -> None:
        """Record that the joints were set by hand."""
        self.state = State.POSED

    def solve_asked(self) -> Mode:
        """Order a cold solve, which the user asked to watch."""
        return self._start("cold")

    def edited(self) -> Mode:
        """Order a warm solve, after the scene changed in one step."""
        return self._start("warm")

    def dragged(self, *, step_is_spent: bool) -> Mode | None:
        """Order a drag step, after a gesture changed the scene.

        A drag step that is under way may finish, because cancelling each one would starve the
        arm. The exception is one that `step_is_spent`: it has its proof and is only stretching
        the arm, while the new scene has no verdict.
        """
        if self.is_stepping and not step_is_spent:
            self.state = State.LAGGING
            return None
        return self._start("follow")

    def proof_kept(self, *, step_is_spent: bool) -> Mode | None:
        """Order a new drag step if the running one has its proof, and the drag has moved on."""
        return self._start("follow") if self.state is State.LAGGING and step_is_spent else None

    def answered(self, *, has_cause: bool) -> Mode | None:
        """Order what follows an answer, or the opening of a stored run.

        Its verdict `has_cause` if it holds a proof, or blames a contact.
        """
        if self.state is State.LAGGING:
            return self._start("follow")
        if self.state is State.FOLLOWING:
            self.state = State.FOLLOWED
        elif has_cause and self.state is not State.EXPLAINING:
            return self._start("explain")
        else:
            self.state = State.IDLE
        return None

    def released(self, *, is_settled: bool) -> Mode | None:
        """Order what follows a gesture. It `is_settled` if no search could better its last step."""
        if self.state is State.FOLLOWED and is_settled:
            return self._start("confirm")
        if self.state is State.FOLLOWED or self.is_stepping:
            return self._start("warm")
        return None

    def _start(self, mode: Mode) -> Mode:
        self.state = _STATE_DURING[mode]
        return mode
