"""The rows of the window's list of postures: measured, numbered, and proved complete."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple, cast

import numpy as np

from ikspark.checking.approach import nearest_approach
from ikspark.checking.clearance import clearance_of
from ikspark.checking.completeness import width_in_words
from ikspark.checking.posture import check_posture
from ikspark.checking.quality import LimitMargin, dexterities, limit_margin
from ikspark.checking.untestable import obstruction_of
from ikspark.checking.windings import windings_of
from ikspark.conic.budget import Budget
from ikspark.local.roots import separation
from ikspark.model.items import Posture
from ikspark.model.mechanism import mechanism_of
from ikspark.model.result import CHOSEN, Result
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array
from ikspark.postures import completeness, listing
from ikspark.postures.branches import Branch, followed
from ikspark.relaxation.problem import Problem
from ikspark.solver.results import solved_result, with_figures

Cancelled = Callable[[], bool]
_SAME_POSTURE = 1e-2  # radians or metres; method sdp meets a target only to 1e-4
MOST_GHOSTS = 16  # the most postures that a six-joint arm can have
MOST_ROWS = 2000  # of a list with its windings
_A_STEP = 0.6  # the most by which a list lags the robot in a drag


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


def list_postures(
    scene: Scene,
    seeds: Sequence[Posture],
    before: Listing | None,
    check: Callable[[], None],
    *,
    is_hurried: bool = False,
    windings: bool = False,
) -> Listing:
    """List the postures, usable ones first, each with the number that its branch had `before`.

    Args:
        scene: A scene with one pose of its targets.
        seeds: Postures that nearly meet them, the one on screen first.
        before: The list of an earlier pose of the same robot.
        check: May raise to stop it.
        is_hurried: Leave out the figures and the windings, as for a step of a drag.
        windings: Fill in `with_windings`.
    """
    earlier = before.candidates if before else ()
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
    joints, barred = entry.joints, entry.barred_by
    if not barred and (obstruction := obstruction_of(scene)):
        barred = obstruction.culprit
    label, margin = ", ".join(entry.labels), limit_margin(scene, joints)
    candidate = Candidate(joints, barred, label=label, margin=margin)
    if is_hurried:
        return candidate
    approach = nearest_approach(scene, joints) if entry.bar.kind == "collision" else None
    return replace(
        candidate,
        contact=approach.points.mean(axis=0) if approach and approach.collision else None,
        clearance=None if barred else clearance_of(scene, joints),
        is_nearly_singular=any(tool.is_nearly_singular for tool in dexterities(scene, joints)),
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
        " aside, and shows that none of these stands for two."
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
