"""The verdicts of a study in a few numbers for each pose, and its failures summed up by cause."""

from dataclasses import dataclass

import numpy as np

from ikspark.model.configuration import labels_of
from ikspark.model.items import Posture
from ikspark.model.mechanism import mechanism_of
from ikspark.model.phrases import length, listed
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.model.transforms import Vec3

STATUSES = ("unchecked", "solved", "infeasible", "undecided")
UNCHECKED, SOLVED, INFEASIBLE, UNDECIDED = range(4)
OUT_OF_REACH = "out of reach"
OTHER_CONFIGURATION = "reached only in another configuration"
_UNTESTABLE, _SUNK = (
    "reached, but part of the robot cannot be tested",
    "reached, but the base collides",
)
_UNPROVED = "undecided", OTHER_CONFIGURATION, _UNTESTABLE, _SUNK
_CAUSES_NAMED = 8  # in a summary


@dataclass(frozen=True)
class Cause:
    """Why some poses failed, as it reads after "3 are"."""

    text: str
    count: int
    status: int


def cause_of(scene: Scene, result: Result) -> str:
    """Say why a pose failed, in words that many poses share; or "" if it is solved."""
    if result.other_configuration is not None:
        return OTHER_CONFIGURATION
    if result.status == "undecided" and result.preview is not None:
        return _SUNK if result.blamed else _UNTESTABLE
    if (proof := result.proof) is None:
        return "" if result.status == "solved" else "undecided"
    if proof.obstacles:
        return f"blocked by {listed([scene.obstacle_name(k) for k in sorted(proof.obstacles)])}"
    if proof.kind == "blocked":
        return "not possible inside the regions" if scene.regions else "blocked by the robot itself"
    if len({(key.kind, key.number) for key in proof.cited}) > 1:
        return "in conflict with another target, a loop or a contact"
    if any(key.part == "orientation" for key in proof.cited):
        return "unreachable at that orientation"
    return OUT_OF_REACH


class Findings:
    """Arrays with a row for each pose. A figure that does not apply is NaN.

    Attributes:
        statuses: Indices into STATUSES.
        causes: The distinct causes, the empty one first; `cause_numbers` indexes them.
        positions: In metres in the world.
        clearances: Metres between the nearest two things that must keep apart.
        limit_margins: Radians, or metres, from the nearest joint limit.
        has_configurations: Whether the arm's postures have labels, such as "elbow up".
        remedies: By pose, the smallest change that was found, where that was asked for.
        notices: What the solver remarked about the scene.
    """

    def __init__(self, scene: Scene, count: int) -> None:
        self._scene, self._mechanism = scene, mechanism_of(scene.robot, scene.locked)
        self.statuses, self.cause_numbers = np.zeros(count, np.int8), np.zeros(count, np.int32)
        self.causes, self._numbers = [""], {"": 0}
        self.positions = np.zeros((count, 3), np.float32)
        self.clearances, self.limit_margins, self._shortfalls = np.full((3, count), np.nan)
        self._vectors = np.zeros((count, len(self._mechanism.lower)))
        is_one_arm = len(scene.targets) == 1 or bool(scene.configuration)
        self.has_configurations = is_one_arm and bool(labels_of(scene, scene.robot.complete()))
        self._configurations = [tuple[str, ...]()] * count
        self._label_sets: dict[tuple[str, ...], tuple[str, ...]] = {}  # each is stored once
        self.remedies: dict[int, str] = {}
        self.notices: dict[str, None] = {}

    def __len__(self) -> int:
        return len(self.statuses)

    def record(self, number: int, position: Vec3, result: Result) -> None:
        """Store a pose's verdict. The status is set last, since another thread may be reading."""
        if (cause := cause_of(self._scene, result)) not in self._numbers:
            self._numbers[cause] = len(self.causes)
            self.causes.append(cause)
        self.cause_numbers[number], self.positions[number] = self._numbers[cause], position
        self.clearances[number], self.limit_margins[number] = result.clearance, result.limit_margin
        if result.joints is not None:
            self._vectors[number] = self._mechanism.vector(result.joints)
        if result.joints is not None and self.has_configurations:
            labels = labels_of(self._scene, result.joints)
            self._configurations[number] = self._label_sets.setdefault(labels, labels)
        if result.proof is not None and result.proof.kind == "reach":
            self._shortfalls[number] = result.proof.bound
        if result.remedies:
            self.remedies[number] = result.remedies[0].text
        self.notices |= dict.fromkeys(result.notices)
        self.statuses[number] = STATUSES.index(result.status)

    def posture(self, number: int) -> Posture | None:
        """The checked posture of a solved pose."""
        is_solved = self.statuses[number] == SOLVED
        return self._mechanism.posture(self._vectors[number]) if is_solved else None

    def labels(self, number: int) -> tuple[str, ...]:
        """Return the labels of a solved pose's configuration, if it has any."""
        return self._configurations[number]

    def configuration(self, number: int) -> str:
        """Name a solved pose's configuration, as "front, elbow up"; or return ""."""
        return ", ".join(self.labels(number))

    def cause(self, number: int) -> str:
        """Say why a pose failed, with the proved distance if it is out of reach."""
        cause, shortfall = self.causes[self.cause_numbers[number]], self._shortfalls[number]
        if self.statuses[number] == UNDECIDED and cause not in _UNPROVED[1:]:
            return "neither a posture nor a proof was found"
        return f"{cause} by at least {length(shortfall, at_least=True)}" if shortfall > 0 else cause

    def counts(self) -> list[int]:
        """How many poses have each of STATUSES."""
        return list(np.bincount(self.statuses, minlength=len(STATUSES)).tolist())

    def failures(self) -> list[Cause]:
        """Return the causes of failure, the commonest first and the undecided last."""
        counts = np.bincount(self.cause_numbers[self.statuses > SOLVED]).tolist()
        found = [
            Cause(text, count, UNDECIDED if text in _UNPROVED else INFEASIBLE)
            for text, count in zip(self.causes, counts, strict=False)
            if count
        ]
        return sorted(found, key=lambda cause: (cause.status, -cause.count, cause.text))

    def headline(self) -> str:
        """Sum up the study, as in "17 of 20 poses are solved"."""
        unchecked, solved, *_ = self.counts()
        if unchecked:
            checked = len(self) - unchecked
            return f"{checked:,} of {len(self):,} poses checked, {solved:,} solved"
        if len(self) == 1:
            return "The pose is solved" if solved else "The pose is not solved"
        if solved == len(self):
            return f"All {solved:,} poses are solved"
        return f"{solved:,} of {len(self):,} poses {_verb(solved)} solved"

    def summary(self) -> str:
        """Sum up the failures, as in "14 are blocked by 'left wall'; 3 are out of reach"."""
        failures = self.failures()
        proved = [cause for cause in failures if cause.status == INFEASIBLE]
        clauses = [clause(cause) for cause in proved[:_CAUSES_NAMED]]
        if rest := sum(cause.count for cause in proved[_CAUSES_NAMED:]):
            clauses.append(f"{rest:,} {_verb(rest)} infeasible for other causes")
        clauses += [clause(cause) for cause in failures if cause.status == UNDECIDED]
        return "; ".join(clauses) + "." if clauses else ""


def clause(cause: Cause) -> str:
    """Word this cause for a count of poses, as in "3 are out of reach"."""
    return f"{cause.count:,} {_verb(cause.count)} {cause.text}"


def _verb(count: int) -> str:
    return "is" if count == 1 else "are"
