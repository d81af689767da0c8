"""The postures of a pose and the self-motion of a redundant arm, measured for the window."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal, NamedTuple, cast

import numpy as np

from ikspark.checking.approach import nearest_approach
from ikspark.checking.completeness import width_in_words
from ikspark.checking.posture import check_posture
from ikspark.checking.quality import LimitMargin, limit_margin
from ikspark.checking.untestable import obstruction_of
from ikspark.conic.budget import Budget, Stopped
from ikspark.local.roots import separation
from ikspark.local.self_motion import STEP
from ikspark.model.configuration import unmet_labels
from ikspark.model.items import Posture
from ikspark.model.mechanism import mechanism_of
from ikspark.model.result import CHOSEN, Result
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, apply
from ikspark.postures import completeness, listing
from ikspark.postures import self_motion as tracing
from ikspark.postures.branches import Branch, followed
from ikspark.postures.windings import windings_of
from ikspark.relaxation.problem import Problem
from ikspark.solver.results import solved_result, with_figures

Cancelled = Callable[[], bool]
Stretch = Literal["free", "limit", "collision"]
_SAME_POSTURE = 1e-2  # radians or metres; method sdp meets a target only to 1e-4
MOST_GHOSTS = 16  # the most postures that a six-joint arm can have
MOST_ROWS = 2000  # of a list with its windings
_A_STEP = 0.6  # the most by which a list lags the robot in a drag
_NUDGE = 1e-4  # along a self-motion, to see what it moves
_SWINGING = 0.4  # the least speed of a point that swings, as a share of the fastest link's


@dataclass(frozen=True, eq=False)
class Candidate:
    """A posture that meets the targets. `barred` names the limit or collision that rules it out.

    `contact` (3,) is where it collides, in the world. `clearance` is in metres, from the
    obstacles if there are any. `number` stays with the posture as the target moves, and is drawn
    at `tag` (3,), the origin of `tagged_link`. `merges_with` is the number of a posture that has
    come very near, or 0. `wound` names the joints that have whole turns added, if any do.
    """

    joints: Posture
    barred: str = ""
    contact: Array | None = None
    label: str = ""
    clearance: float | None = None
    margin: LimitMargin | None = None
    is_nearly_singular: bool = False
    number: int = 0
    merges_with: int = 0
    tagged_link: str = ""
    tag: Array | None = None
    wound: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Listing:
    """The window's list. With no `freedom` the postures are isolated.

    With one they form curves, and each candidate stands for a family; with more, the candidates are
    samples. `branches` are what the next list follows on from. `with_windings` has each usable
    candidate at every whole turn, if asked for.
    """

    candidates: tuple[Candidate, ...]
    freedom: int
    is_singular: bool  # whether the freedom is this pose's, and not the robot's
    branches: tuple[Branch, ...] = ()
    with_windings: tuple[Candidate, ...] = ()

    @property
    def is_infinite(self) -> bool:
        return self.freedom > 0

    @property
    def merged(self) -> list[tuple[int, int]]:
        """The numbers of the pairs of postures that have merged and vanished."""
        gone = {branch.number: branch.partner for branch in self.branches if branch.is_gone}
        return sorted((one, other) for one, other in gone.items() if one < other and other in gone)


def _stopper(cancelled: Cancelled) -> Callable[[], None]:
    def check() -> None:
        if cancelled():
            raise Stopped

    return check


def list_postures(
    scene: Scene,
    seeds: Sequence[Posture],
    before: Listing | None,
    cancelled: Cancelled,
    *,
    is_hurried: bool = False,
    windings: bool = False,
) -> Listing:
    """List the postures, usable ones first, each with the number that its branch had `before`.

    Args:
        scene: A scene with one pose of its targets.
        seeds: Postures that nearly meet them, the one on screen first.
        before: The list of an earlier pose of the same robot.
        cancelled: Once it says so, an exception is raised.
        is_hurried: Leave out the figures and the windings, as for a step of a drag.
        windings: Fill in `with_windings`.
    """
    check, earlier = _stopper(cancelled), before.candidates if before else ()
    found = listing.list_postures(scene, [*seeds, *(each.joints for each in earlier)], check)
    measured = []
    for entry in found.nearest_first:
        check()
        measured.append((_candidate(scene, entry, is_hurried), entry.q))
    measured.sort(key=lambda item: (bool(item[0].barred), item[0].label, item[1].tolist()))
    branches = followed(
        mechanism_of(scene.robot, scene.locked),
        before.branches if before and not found.freedom else (),
        [q for _, q in measured],
        [candidate.label for candidate, _ in measured],
    )
    candidates = [
        replace(candidate, number=branch.number, merges_with=0 if found.freedom else branch.partner)
        for (candidate, _), branch in zip(measured, branches, strict=False)
    ]
    candidates = sorted(
        _tagged(scene, candidates, earlier), key=lambda c: (bool(c.barred), c.number)
    )
    rows = (row for each in candidates for row in _windings(scene, each))
    wound = tuple(islice(rows, MOST_ROWS)) if windings and not is_hurried else ()
    return Listing(tuple(candidates), found.freedom, found.is_singular, tuple(branches), wound)


def _candidate(scene: Scene, entry: listing.ListedPosture, is_hurried: bool) -> Candidate:
    barred = entry.barred_by
    if not barred and (unmet := unmet_labels(scene, entry.joints)):
        barred = f"the arm is locked to {unmet[0]}"
    if not barred and (obstruction := obstruction_of(scene)):
        barred = obstruction.culprit
    candidate = Candidate(
        entry.joints, barred, None, ", ".join(entry.labels), None, entry.limit_margin
    )
    if is_hurried:
        return candidate
    approach = nearest_approach(scene, entry.joints) if entry.barred_by else None
    is_hit = approach is not None and approach.collision == barred
    return replace(
        candidate,
        contact=approach.points.mean(axis=0) if approach and is_hit else None,
        clearance=None if barred else entry.clearance,
        is_nearly_singular=entry.dexterity is not None and entry.dexterity.is_nearly_singular,
    )


def _tagged(
    scene: Scene, candidates: list[Candidate], earlier: Sequence[Candidate]
) -> list[Candidate]:
    """Give each its tag, on the link that stands furthest from the same link of the others."""
    links, tagged = list(scene.robot.links), {each.number: each.tagged_link for each in earlier}
    if not 1 < len(candidates) <= MOST_GHOSTS:
        return candidates
    poses = [scene.robot.link_poses(each.joints) for each in candidates]
    origins = np.array([[own[link][:3, 3] for link in links] for own in poses])
    apart = np.sort(np.linalg.norm(origins[:, None] - origins, axis=3), axis=1)
    result = []
    for each, points, scores in zip(
        candidates, origins, apart[:, 1] + apart.mean(axis=1) / 4, strict=True
    ):
        scores *= [1 + (link == tagged.get(each.number)) for link in links]  # so it seldom jumps
        best = int(scores.argmax())
        result.append(replace(each, tagged_link=links[best], tag=points[best]))
    return result


def _windings(scene: Scene, candidate: Candidate) -> Iterator[Candidate]:
    yield candidate
    for joints in islice(windings_of(scene, candidate.joints), 1, 1 if candidate.barred else None):
        wound = tuple(
            n for n, v in joints.items() if not np.allclose(v, candidate.joints[n], atol=1)
        )
        yield replace(candidate, joints=joints, margin=limit_margin(scene, joints), wound=wound)


def nearest_number(scene: Scene, found: Listing, posture: Posture) -> int:
    """Return the number of the usable posture that the robot is on or has just left; else 0."""
    mechanism, usable = (
        mechanism_of(scene.robot, scene.locked),
        {c.number for c in found.candidates if not c.barred},
    )
    q = mechanism.vector(posture)
    near = [
        (float(separation(mechanism, b.q, q)), b.number)
        for b in found.branches
        if b.number in usable
    ]
    return min([*near, (_A_STEP, 0)])[1]


class ProofOfList(NamedTuple):
    """The outcome of a proof.

    `note` says what exactly is proved, or why nothing is. `missed` are postures that the proof came
    upon and the list lacks; what is proved is then about the list with them.
    """

    is_proved: bool
    note: str
    missed: list[Posture]


def proved_complete(scene: Scene, found: Listing, cancelled: Cancelled) -> ProofOfList:
    """Try to prove that there is no other usable posture, within the scene's time limit."""
    postures = [each.joints for each in found.candidates if not each.barred]
    listed, budget = len(postures), Budget(scene.solver, cancelled)

    def add(posture: Posture) -> None:
        if solves(scene, posture):
            postures.append(posture)

    proof = completeness.prove_complete(Problem(scene), budget, postures, add)
    if proof.certificate is None:
        note = f"There may be more: no proof, as {proof.why_not}."
        return ProofOfList(False, note, postures[listed:])
    width = width_in_words(scene, proof.width)
    note = (
        f"A checked certificate puts every posture within {width} of one of these, whole turns"
        " aside, and shows that no second one lies that near."
    )
    return ProofOfList(True, note, postures[listed:])


def solves(scene: Scene, posture: Posture) -> bool:
    """Whether the posture meets every constraint, to the tolerance of the scene's method."""
    return check_posture(scene, posture).solves(scene.solver.tolerance)


def verdict_on(scene: Scene, posture: Posture) -> Result | None:
    """Return the result "solved" with its figures, if a posture that the user chose solves the
    scene.
    """
    check = check_posture(scene, posture)
    if scene.waypoint_count or not check.solves(scene.solver.tolerance):
        return None
    return with_figures(scene, solved_result(scene, posture, check, CHOSEN, 0))


def is_same_winding(first: Posture, second: Posture) -> bool:
    """Whether no revolute or prismatic joint differs by as much as half a turn."""
    pairs = ((value, second[name]) for name, value in first.items())
    return all(isinstance(a, tuple) or abs(a - cast(float, b)) < math.pi for a, b in pairs)


def is_same_posture(scene: Scene, first: Posture, second: Posture) -> bool:
    """Whether two postures are the same, whole turns aside."""
    mechanism = mechanism_of(scene.robot, scene.locked)
    apart = separation(mechanism, mechanism.vector(first), mechanism.vector(second))
    return bool(apart < _SAME_POSTURE)


class SelfMotion:
    """A self-motion laid along a slider, whose places run from 0 to `last`, a sample at each.

    A closed curve is cut open opposite the posture that it was traced from, which is at `start`.
    `elbow` is the link whose origin travels furthest.
    """

    def __init__(self, scene: Scene, curve: tracing.SelfMotion) -> None:
        self._curve, count = curve, len(curve.postures)
        self._shift = (curve.origin - count // 2) % count if curve.is_closed else 0
        self.last = count if curve.is_closed else count - 1
        self.start = (curve.origin - self._shift) % count
        order = (np.arange(self.last + 1) + self._shift) % count
        self.samples = [Candidate(curve.postures[k], curve.barred_by[k]) for k in order]
        self.link_poses = [scene.robot.link_poses(each.joints) for each in self.samples]
        self._mechanism = mechanism_of(scene.robot, scene.locked)
        self._vectors = np.array([self._mechanism.vector(each.joints) for each in self.samples])
        self._robot = scene.robot
        self._is_free = np.array([not each.barred for each in self.samples])
        self.elbow = max(scene.robot.links, key=self._travel)

    def _travel(self, link: str) -> float:
        origins = np.array([poses[link][:3, 3] for poses in self.link_poses])
        return round(float(np.linalg.norm(np.ptp(origins, axis=0))), 6)

    def kind_at(self, index: int) -> Stretch:
        """Whether that sample is free, or what sort of thing bars it."""
        if self._is_free[index]:
            return "free"
        joints = self._robot.joints
        is_past_a_limit = any(
            not joints[name].lower <= value <= joints[name].upper
            for name, value in self.samples[index].joints.items()
            if not (isinstance(value, tuple) or joints[name].mimic)
        )
        return "limit" if is_past_a_limit else "collision"

    def posture_at(self, place: float) -> Posture | None:
        """Return the exact posture there, between samples too; None if it is barred."""
        count = len(self._curve.postures)
        position = (place + self._shift) % count
        if position > count - 1:  # across the seam of a closed curve
            position = round(position) % count
        posture, barred = self._curve.at(position)
        return None if barred else posture

    def place_of(self, posture: Posture) -> float | None:
        """Return the nearest free sample's place; None if the posture is on no free stretch."""
        apart = separation(self._mechanism, self._vectors, self._mechanism.vector(posture))
        apart[~self._is_free] = math.inf
        return float(apart.argmin()) if apart.min() < STEP else None

    def free_run(self, place: float, steps: Array) -> Array:
        """Return those of `place + steps`, ascending, reached without crossing a barred place."""
        if not (self._is_free[math.floor(place)] and self._is_free[math.ceil(place)]):
            place = self._free_neighbour(place)
        places = place + steps
        places = places % self.last if self._curve.is_closed else places.clip(0, self.last)
        is_open = (
            self._is_free[np.floor(places).astype(int)] & self._is_free[np.ceil(places).astype(int)]
        )
        first = steps[~is_open & (steps < 0)].max(initial=-math.inf)
        last = steps[~is_open & (steps > 0)].min(initial=math.inf)
        return places[(first < steps) & (steps < last)]

    def _free_neighbour(self, place: float) -> int:
        return math.floor(place) if self._is_free[math.floor(place)] else math.ceil(place)

    def free_stretch(self, place: float) -> Array:
        """Return the samples, in order, that the arm can slide to from a free place."""
        steps = np.arange(-self.last, self.last + 1.0)
        if self._curve.is_closed and self._is_free.all():
            return np.arange(float(self.last))
        return self.free_run(self._free_neighbour(place), steps)

    def joins(self, place: float, posture: Posture) -> bool:
        """Whether the arm can slide from that place to the posture with nothing in its way."""
        other = self.place_of(posture)
        return other is not None and bool((np.abs(self.free_stretch(place) - other) < 0.5).any())


def self_motion(
    scene: Scene, posture: Posture, target: int, cancelled: Cancelled
) -> SelfMotion | None:
    """Trace the self-motion that keeps a target's tool still; None unless it has one freedom."""
    curve = tracing.self_motion(scene, posture, target, _stopper(cancelled))
    return None if curve is None else SelfMotion(scene, curve)


def swung_target(scene: Scene, posture: Posture, link: str, point: Array) -> int | None:
    """Return the target whose self-motion clearly moves a point (3,), given in a link's frame."""
    mechanism, before = mechanism_of(scene.robot, scene.locked), scene.robot.link_poses(posture)
    for target in range(len(scene.targets)):
        rates = tracing.self_motion_rates(scene, posture, target)
        if rates is not None:
            nudged = dict(posture)
            for name, rate in rates.items():
                if not isinstance(value := posture[name], tuple):
                    nudged[name] = value + _NUDGE * rate
            after = scene.robot.link_poses(nudged)
            fastest = max(math.dist(before[name][:3, 3], after[name][:3, 3]) for name in before)
            moved = math.dist(apply(before[link], point), apply(after[link], point))
            is_hand = mechanism.frames[link][0] == mechanism.frames[scene.targets[target].link][0]
            if not is_hand and moved > _SWINGING * fastest > 1e-3 * _NUDGE:
                return target
    return None
