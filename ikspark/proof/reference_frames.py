"""Pruning a range of joint values with the relaxation that suits it.

The relaxation depends on which link is held still. Seen from the base, an arm can shrink, so the
relaxation shows that a target is too far, but not that it is too near. Seen from the forearm it is
the other way round. Cases of one shape tend to yield to the same frame, so each is remembered.
"""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from ikspark.checking.certificates import Node
from ikspark.conic.budget import Budget
from ikspark.model.conditions import pinned_bodies
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.proof.claim import Case, Claim, seen_from
from ikspark.proof.dual_program import DualProgram
from ikspark.proof.stretching import stretched_leaf

LOW_EFFORT, _MEDIUM_EFFORT, HIGH_EFFORT = 6.0, 9.0, 22.0  # in solves of the loose program
_WIDTH_CLASSES = (0.25, 1.2, 4.0)  # radians or metres: cases are alike if their ranges are
_TIGHT_COST = 3.5  # in solves of the loose program
_FIRST_GUESS = {False: 0.4, True: 0.6}  # the chance that the best frame works, loose and tight
_NEXT_BEST = 0.75  # of that chance, for each frame further down


@dataclass
class _Attempt:
    """One relaxation, and how it has fared on cases of one shape. A first guess is one try."""

    body: int
    tight: bool
    successes: float
    tries: int = 1

    @property
    def cost(self) -> float:
        return _TIGHT_COST if self.tight else 1.0

    @property
    def promise(self) -> float:
        return self.successes / self.tries / self.cost


@dataclass(frozen=True)
class PrunedRange:
    """A leaf that prunes the values of one joint from `low` to `high`."""

    low: float
    high: float
    leaf: Node


class ReferenceFrames:
    """The claim as seen from the world, and from each link on the way to a target or a loop."""

    def __init__(self, claim: Claim, budget: Budget) -> None:
        self._claim, self._budget = claim, budget
        mechanism = claim.mechanism
        bare = claim.only(claim.equalities, contacts=False)
        # A link that a full pose fixes sees what the world sees.
        pinned = pinned_bodies(claim.scene, mechanism)
        self._bodies = [0, *(body for body in bare.bodies if body not in pinned)]
        # Mimic joints on side branches would only make the programs larger.
        self._claims, self._bare = {0: claim.only(claim.equalities, contacts=claim.contacts)}, bare
        self._records: dict[Hashable, list[_Attempt]] = {}
        self._loose_by_coordinate = {
            k: _guessed(self._likeliest_first(k, tight=False)[:2], tight=False)
            for k in {mechanism.bodies[body].coordinate for body in claim.bodies}
        }
        depths = mechanism.ancestry.sum(axis=1)
        middle = depths[list(bare.bodies)].max(initial=0) / 2
        self._tight = _guessed(
            sorted(self._bodies, key=lambda b: abs(depths[b] - middle) if b else 0.6), tight=True
        )

    def shape_of(self, case: Case, coordinate: int) -> Hashable:
        """Return a key for the cases that differ only in their places and in that coordinate."""
        classes = np.searchsorted(_WIDTH_CLASSES, (case.upper - case.lower) / self._claim.units)
        classes[coordinate] = -1
        return classes.tobytes()

    def has_worked(self, case: Case, coordinate: int) -> bool:
        """Whether a case of this shape has been pruned before."""
        return any(attempt.successes >= 1 for attempt in self._record(case, coordinate))

    def clear(
        self, case: Case, coordinate: int, effort: float, room: tuple[float, float]
    ) -> PrunedRange | None:
        """Prune a gap in the range of that coordinate.

        Args:
            effort: The most to spend, in solves of the loose program.
            room: The widest range of the coordinate that the leaf may be stretched over.
        """
        return self._first_to_work(self._record(case, coordinate), case, coordinate, effort, room)

    def clear_any(self, case: Case, coordinate: int) -> Node | None:
        """Prune a half that bisecting that coordinate left.

        Halves come in too many shapes to learn each. The loose program's best frame goes by
        the coordinate, and the tight one's by the robot.
        """
        attempts = [*self._loose_by_coordinate[coordinate], *self._tight]
        ends = case.lower[coordinate], case.upper[coordinate]
        cleared = self._first_to_work(attempts, case, coordinate, _MEDIUM_EFFORT, ends)
        return cleared.leaf if cleared else None

    def _first_to_work(
        self,
        attempts: list[_Attempt],
        case: Case,
        coordinate: int,
        effort: float,
        room: tuple[float, float],
    ) -> PrunedRange | None:
        name, hopeless, (low, high) = self._claim.variable_of(coordinate), set(), room
        for attempt in sorted(attempts, key=lambda item: -item.promise):
            if attempt.body in hopeless:
                continue
            if (effort := effort - attempt.cost) < 0:
                break
            view = self._seen_from(attempt.body)
            seen = _renumbered(case, self._claim, view) if attempt.body else case
            bound = DualProgram(view, seen, self._budget, tight=attempt.tight).solve()
            attempt.tries += 1
            if bound and (found := stretched_leaf(bound, name, low, high)):
                attempt.successes += 1
                low, high, leaf = found
                return PrunedRange(low, high, {"frame": view.frame} | leaf if view.frame else leaf)
            if attempt.tight:
                hopeless.add(attempt.body)
        return None

    def _record(self, case: Case, coordinate: int) -> list[_Attempt]:
        if (shape := self.shape_of(case, coordinate)) not in self._records:
            loose, tight = (self._likeliest_first(coordinate, tight) for tight in (False, True))
            self._records[shape] = _guessed(loose, tight=False) + _guessed(tight, tight=True)
        return self._records[shape]

    def _likeliest_first(self, coordinate: int, tight: bool) -> list[int]:
        """Order the links to hold still.

        As a rule the joint's own child is best for the loose program, and the next link for the
        tight one. Then come the links nearest that.
        """
        mechanism = self._claim.mechanism
        moved = next(k for k, body in mechanism.bodies.items() if body.coordinate == coordinate)
        joints_between = (mechanism.ancestry != mechanism.ancestry[moved]).sum(axis=1)
        beyond = np.where(mechanism.ancestry[:, moved], joints_between, -joints_between)
        distances = np.abs(beyond - (0.6 if tight else 0.1))
        distances[0] = np.delete(distances, self._bodies[1:]).min()  # the world, or a fixed link
        return sorted(self._bodies, key=lambda body: distances[body])

    def _seen_from(self, body: int) -> Claim:
        if body not in self._claims:
            link = self._claim.mechanism.bodies[body].joint.child
            self._claims[body] = seen_from(self._bare, link)
        return self._claims[body]


def _guessed(bodies: list[int], *, tight: bool) -> list[_Attempt]:
    """Return fresh attempts from those frames, the likeliest first."""
    chance = _FIRST_GUESS[tight]
    return [_Attempt(body, tight, chance * _NEXT_BEST**k) for k, body in enumerate(bodies)]


def _renumbered(case: Case, claim: Claim, view: Claim) -> Case:
    """Return the case's ranges in the order of the view's coordinates.

    It can have no half-spaces.
    """
    lower, upper = view.mechanism.lower.copy(), view.mechanism.upper.copy()
    mine = [claim.mechanism.drivers[name] for name in view.mechanism.drivers]
    theirs = list(view.mechanism.drivers.values())
    lower[theirs], upper[theirs] = case.lower[mine], case.upper[mine]
    return Case(lower, upper, LinearConstraints.join([]))
