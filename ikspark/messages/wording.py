"""Verdicts in words that a newcomer understands."""

import math
from collections import Counter
from collections.abc import Sequence

from ikspark.checking.posture import Check
from ikspark.checking.standing_contacts import standing_contacts
from ikspark.model.phrases import length, listed, quoted
from ikspark.model.result import Proof
from ikspark.model.scene import NamePair, Scene
from ikspark.model.words import Clause, Words

ROUNDING = 2e-3  # metres or radians by which a typed target may be off
SHAPES_HAVE_A_POSTURE = "the robot's real shapes do have a posture: set 'collision' to 'shapes'"


def closest(scene: Scene, check: Check, bound: float | None, proof: Proof | None) -> Words:
    """Word how far off the closest posture is, with a lower `bound` on its cost if there is one."""
    away = length(check.position_error)
    if check.rotation_error > 1e-3:
        away += f" and {math.degrees(check.rotation_error):.3g} degrees"
    cost = cost_in_words(check.cost, bound)
    if proof is None:
        return Words(f"Closest found, {away} off", f"{cost}; the target is not proved unreachable")
    found = f"the closest posture found is {away} off"
    if proof.kind == "blocked" or len(proof.targets) > 1:  # the headline names no culprit
        found = f"{_cause_and_advice(scene, proof)[0]}; {found}"
    return Words(_proved_headline(scene, proof), Clause(f"{found} ({cost})", found))


def cost_in_words(cost: float, bound: float | None) -> str:
    """Word a closest posture's cost, with the lower bound on it if there is one."""
    return f"cost {cost:.4g}" + (f", lower bound {bound:.4g}" if bound else "")


def _proved_headline(scene: Scene, proof: Proof) -> str:
    if proof.kind == "reach":
        return f"Out of reach by at least {length(proof.bound, at_least=True)} (proved)"
    if proof.kind == "blocked":
        return "Blocked (proved)" if scene.uses_shapes else "Blocked (proved) for its spheres"
    if len(proof.targets) > 1:
        return "The targets conflict (proved)"
    kinds = {key.kind for key in proof.cited}
    if kinds == {"closures"}:
        return "The loop cannot close (proved)"
    if kinds == {"targets"} and any(key.part == "orientation" for key in proof.cited):
        return "Unreachable at this orientation (proved)"
    return "No posture exists (proved)"


def _given(scene: Scene, proof: Proof) -> str:
    """Name the limits that the proof uses, and the locks on the way to its targets."""
    chains = {joint.name for target in scene.targets for joint in scene.robot.chain(target.link)}
    causes = []
    if proof.joints:
        causes.append(f"the limits of {quoted(proof.joints)}")
    if locked := tuple(name for name in scene.locked if name in chains):
        causes.append(f"the lock on {quoted(locked)}")
    return f", given {' and '.join(causes)}" if causes else ""


def _targets_in_words(scene: Scene, numbers: Sequence[int]) -> str:
    """Name targets by their links, and by their numbers too where a link has several."""
    links = [target.link for target in scene.targets]
    chosen = tuple(links[number] for number in numbers)
    if all(links.count(link) == 1 for link in chosen):
        return f"the {'target' if len(chosen) == 1 else 'targets'} of {quoted(chosen)}"
    return listed([f"target {number} (for '{links[number]}')" for number in numbers])


def _cause_and_advice(scene: Scene, proof: Proof) -> tuple[str, str]:
    if proof.kind == "reach":
        link = scene.targets[proof.targets[0]].link
        cause = f"'{link}' cannot get nearer{_given(scene, proof)}"
        return cause, "move the target, or ask for the closest posture"
    if proof.kind == "pose":
        return _why_no_pose(scene, proof), _advice_on_poses(scene, proof)
    return _why_each_collides(scene, proof) if proof.hits else _why_blocked(scene, proof)


def infeasible(scene: Scene, proof: Proof) -> Words:
    """Word what a checked certificate of infeasibility shows, and what to try."""
    headline, (cause, advice) = _proved_headline(scene, proof), _cause_and_advice(scene, proof)
    if proof.kind != "blocked" or not (pairs := standing_contacts(scene)):
        return Words(headline, cause, advice)
    what = "that is so" if set(pairs) == set(proof.pairs) else contacts_in_words(scene, pairs)
    reason = f"{what} in every posture tried, so "
    return Words(headline, cause, how_to_allow(scene, pairs, reason=reason))


def allow_a_tolerance(check: Check) -> str:
    """Word the advice for a target that a checked posture misses by no more than its rounding."""
    errors = length(check.position_error)
    if check.rotation_error:
        errors += f" and {math.degrees(check.rotation_error):.2g}°"
    return f"a checked posture is only {errors} off, so allow a tolerance"


def how_to_allow(
    scene: Scene, pairs: Sequence[NamePair], *other_ways: str, reason: str = ""
) -> Clause:
    """Word the advice for contacts that no posture escapes, after the `reason` for it."""
    allow = f"{reason}allow {'that contact' if len(pairs) == 1 else 'those contacts'}"
    rest = "".join(f" or {way}" for way in other_ways)
    if scene.margin and not all(is_between_links(scene, pair) for pair in pairs):
        rest += " or lower the margin"
    return Clause(f"{allow} ('allowed_contacts'){rest}", allow + rest)


def _why_no_pose(scene: Scene, proof: Proof) -> str:
    numbers, given = proof.targets, _given(scene, proof)
    if len(numbers) > 1:
        return f"no posture meets {_targets_in_words(scene, numbers)} at the same time{given}"
    if not numbers:
        return f"even the relaxed robot cannot keep its loops and contacts{given}"
    which = _targets_in_words(scene, numbers) if len(scene.targets) > 1 else "the target"
    if proof.leaves > 1:
        return f"in none of {proof.leaves} cases of joint values can the robot meet {which}{given}"
    return f"even the relaxed robot cannot meet {which}{given}"


def _advice_on_poses(scene: Scene, proof: Proof) -> str:
    targets = [scene.targets[number] for number in proof.targets]
    if not targets:
        return "change a loop or a contact"
    if len({target.link for target in targets}) < len(targets):
        return "to visit them one after another, make them the waypoints of one target's path"
    if len(targets) > 1:
        return "move or remove one of them"
    if targets[0].quat_xyzw:
        return "turn or move the target"
    return "move the target"


def _why_blocked(scene: Scene, proof: Proof) -> tuple[str, str]:
    """Return the cause and the advice for a proof that needs collisions."""
    to_obstacles = [pair for pair in proof.pairs if not is_between_links(scene, pair)]
    named = to_obstacles if proof.obstacles else proof.pairs
    keys = [key for pair in named for key in (pair[:1] if proof.obstacles else pair)]
    things = listed([scene.label(key) for key in dict.fromkeys(keys)]) or quoted(proof.links)
    if not scene.uses_shapes and scene.robot.links.keys() >= set(keys):
        things = f"the spheres on {things}"
    numbers = proof.targets
    if len(scene.targets) > 1 and numbers:
        things = f"at {_targets_in_words(scene, numbers)}, {things}"
    if proof.obstacles:
        obstacles = listed([scene.obstacle_name(index) for index in proof.obstacles])
        how_far = f"{length(scene.margin)} " if scene.margin else ""
        cause = f"{things} cannot keep {how_far}clear of {obstacles}"
        if len(to_obstacles) < len(proof.pairs):
            cause += " without a self-collision"
        return cause, "move the target or an obstacle"
    if scene.regions and scene.spheres != ():
        spheres = "the sphere" if scene.spheres and len(scene.spheres) == 1 else "the spheres"
        cause = f"no posture keeps {spheres} on {quoted(proof.links)} inside the drawn regions"
        if proof.pairs:
            cause += " without a self-collision"
        return cause, "enlarge a region or draw another"
    cause = f"{things} cannot keep clear of each other"
    return cause, "move the target, or allow the contact if they may touch"


def _why_each_collides(scene: Scene, proof: Proof) -> tuple[str, str]:
    """Return the cause and the advice for a proof that lists each posture and its collision."""
    total, counts = len(proof.hits), Counter(proof.hits).most_common()
    if total == 1:
        cause = f"this pose has one posture, and in it {contacts_in_words(scene, proof.hits)}"
    else:
        every = "both" if total == 2 else f"all {total}"
        clauses = [f"{contacts_in_words(scene, [pair])} in {count}" for pair, count in counts]
        if len(counts) == 1:
            cause = f"{contacts_in_words(scene, proof.hits[:1])} in {every} postures of this pose"
        else:
            cause = f"{every} postures of this pose collide, as {listed(clauses)}"
    if all(is_between_links(scene, pair) for pair in proof.hits):
        return cause, "move the target, or allow the contact if they may touch"
    return cause, "move the target or an obstacle"


def is_between_links(scene: Scene, pair: NamePair) -> bool:
    """Whether a blamed pair is a self-collision. Otherwise its second name is an obstacle's."""
    return pair[1] not in map(scene.obstacle_key, range(len(scene.obstacles)))


def contacts_in_words(scene: Scene, pairs: Sequence[NamePair]) -> str:
    """Word pairs that collide, as in "'left' and 'right' are within the 1 cm margin of 'floor'"."""
    touching: dict[str, list[str]] = {}
    for first, second in pairs:
        touching.setdefault(second, []).append(first)
    clauses = []
    for second, firsts in touching.items():
        is_one = len(firsts) == 1
        verb = "hits" if is_one else "hit"
        if scene.margin and not is_between_links(scene, (firsts[0], second)):
            verb = f"{'is' if is_one else 'are'} within the {length(scene.margin)} margin of"
        clauses.append(
            f"{listed([scene.label(key) for key in firsts])} {verb} {scene.label(second)}"
        )
    return listed(clauses)
