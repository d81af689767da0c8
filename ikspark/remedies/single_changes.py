"""Single changes that give a posture to a scene that has none."""

import math
from contextlib import suppress
from dataclasses import replace

from ikspark.checking.path import tool_targets
from ikspark.checking.posture import check_posture
from ikspark.checking.standing_contacts import contacts_at_targets, standing_contacts
from ikspark.conic.budget import Stopped
from ikspark.model.items import Posture
from ikspark.model.phrases import length, listed
from ikspark.model.result import Proof, Remedy
from ikspark.model.scene import NamePair, Scene
from ikspark.remedies.closest.search import closest_posture
from ikspark.remedies.least_changes import (
    Loosen,
    Ranked,
    Widen,
    add_least,
    add_loosened_targets,
    attempt,
)
from ikspark.remedies.obstacle_moves import add_moved_obstacles
from ikspark.solver.job import Job

_MOST_LIMITS = 2
_FAR_MORE = 1.3
_SIZE_OF_A_REMOVAL = 0.6  # in radians, to rank it among the other changes
_LEAST_WIDENING = 1e-3  # a joint with less to gain already goes all the way round


def _removals(scene: Scene, proof: Proof, job: Job, found: Ranked) -> None:
    """Add the removal of each obstacle that the proof names; of all, only if no one will do."""
    touched = scene.touched_obstacles
    named = tuple(k for k in proof.obstacles if k not in touched)

    def removing(numbers: tuple[int, ...]) -> bool:
        if (posture := attempt(scene.without_obstacles(numbers), job)) is None:
            return False
        text = f"Remove {listed([scene.obstacle_name(k) for k in numbers])}."
        found.append((_SIZE_OF_A_REMOVAL * len(numbers), Remedy(text, posture, without=numbers)))
        return True

    enough_alone = [number for number in named if removing((number,))]
    if len(named) > 1 and not enough_alone:
        removing(named)


def _move_and_turn(scene: Scene, posture: Posture, size: float) -> tuple[float, Remedy]:
    """Return the remedy that puts the targets where a posture has the tools."""
    check = check_posture(scene, posture)
    degrees = math.degrees(check.rotation_error)
    turn = f"{degrees:.0f} degrees" if degrees >= 10 else f"{degrees:.2g} degrees"
    text = f"Move the target by {length(check.position_error)} and turn it by {turn}."
    return size, Remedy(text, posture, targets=tuple(tool_targets(scene, posture)))


def _shorter_with_a_turn(scene: Scene, proof: Proof, job: Job, found: Ranked) -> None:
    """Add the move that a proof of reach speaks of, if keeping the orientation takes far more."""
    moves = [check_posture(scene, remedy.joints).position_error for _, remedy in found]
    unturned = tuple(replace(target, quat_xyzw=None, axis=None) for target in scene.targets)
    if not moves or moves[0] < _FAR_MORE * proof.bound or unturned == scene.targets:
        return
    freely = Ranked()
    add_least(Loosen(replace(scene, targets=unturned), proof, "position"), job, freely)
    for _, remedy in freely:
        if _FAR_MORE * check_posture(scene, remedy.joints).position_error < moves[0]:
            found.append(_move_and_turn(scene, remedy.joints, found[0][0]))


def _against_proof(scene: Scene, proof: Proof, job: Job, found: Ranked) -> None:
    """Add changes to the targets, obstacles and limits that the proof rests on."""
    add_loosened_targets(scene, proof, job, found)
    if proof.kind == "reach":
        _shorter_with_a_turn(scene, proof, job, found)
    _removals(scene, proof, job, found)
    add_moved_obstacles(scene, proof, job, found)
    for name in proof.joints:
        if _LEAST_WIDENING < (change := Widen(scene, name)).most < math.inf:
            add_least(change, job, found)
    if not found and scene.targets and (posture := closest_posture(scene, job)):
        found.append(_move_and_turn(scene, posture, math.pi))


def allowance(scene: Scene, pairs: tuple[NamePair, ...], job: Job) -> Ranked:
    """Return the remedy of allowing those contacts, if that gives a posture."""
    if (posture := attempt(scene.allowing(*pairs), job)) is None:
        return []
    touching: dict[str, list[str]] = {}
    for first, second in pairs:
        touching.setdefault(scene.label(second), []).append(scene.label(first))
    contacts = [f"{listed(firsts)} to touch {second}" for second, firsts in touching.items()]
    return [(0.0, Remedy(f"Allow {listed(contacts)}.", posture, allow=pairs))]


def remedies_for(
    scene: Scene, proof: Proof | None, job: Job, closest: Posture | None
) -> tuple[Remedy, ...]:
    """Return the remedies found before the job's time runs out, the smallest first.

    They are sought from the `closest` posture, if that is known. Without a proof, the only remedy
    is to allow a contact that bars every posture.
    """
    scene, found = replace(scene, closest=False), Ranked()
    with suppress(Stopped):
        pairs = standing_contacts(scene)
        if pairs := pairs or (contacts_at_targets(scene) if proof is None else ()):
            found += allowance(scene, pairs, job)
        if proof is not None:
            if closest is None and proof.kind == "blocked" and not pairs:
                # From anywhere else, the least move may lead over a wall and not just off it.
                closest = closest_posture(scene, job.for_remedies(job.options.time_limit / 4))
            _against_proof(replace(scene, start=closest or scene.start), proof, job, found)
    remedies = [remedy for _, remedy in sorted(found, key=lambda item: item[0])]
    spare = [remedy for remedy in remedies if remedy.limits][_MOST_LIMITS:]
    return tuple(
        remedy
        for remedy in remedies
        if remedy not in spare
        and check_posture(remedy.applied_to(scene), remedy.joints).solves(job.options.tolerance)
    )
