"""Verdicts in words that a newcomer understands."""

import math

from ikspark.checking.posture import Check
from ikspark.model.phrases import counted, length, listed, quoted, short_number
from ikspark.model.result import Proof
from ikspark.model.scene import Scene

Words = tuple[str, str]  # a headline, and the rest of the sentence


def solved(check: Check, iterations: int, stage: str) -> Words:
    steps = f", {counted(iterations, 'iteration')}" if iterations else ""
    off = max(check.position_error, check.breach)
    return f"Solved, {short_number(off)} m off{steps}", f"found by {stage}"


def closest(check: Check, bound: float | None, proof: Proof | None) -> Words:
    away = length(check.position_error)
    if check.rotation_error > 1e-3:
        away += f" and {math.degrees(check.rotation_error):.3g} degrees"
    cost = f"cost {check.cost:.4g}" + ("" if bound is None else f", lower bound {bound:.4g}")
    if proof is None:
        return f"Closest found, {away} off", f"{cost}; the target is not proved unreachable"
    return _proved_headline(proof), f"the closest posture found is {away} off ({cost})"


def _proved_headline(proof: Proof) -> str:
    if proof.kind == "reach":
        return f"Out of reach by at least {length(proof.bound, at_least=True)} (proved)"
    if proof.kind == "blocked":
        return "Blocked (proved)"
    kinds = {name.split("[")[0] for name in proof.conditions}
    if kinds == {"closures"}:
        return "The loop cannot close (proved)"
    one_pose = kinds == {"targets"} and len({name.split(".")[0] for name in proof.conditions}) == 1
    if one_pose and len(proof.conditions) == 2:
        return "Unreachable at this orientation (proved)"
    return "No posture exists (proved)"


def infeasible(scene: Scene, proof: Proof) -> Words:
    limits = f", given the limits of {quoted(proof.joints)}" if proof.joints else ""
    if proof.kind == "reach":
        index = int(proof.conditions[0].split("[")[1].split("]")[0])
        link = scene.targets[index].link
        why = f"'{link}' cannot get nearer{limits}; move the target, or ask for the closest posture"
    elif proof.kind == "pose":
        advice = "move the target" if scene.targets else "change a loop or a contact"
        if any(target.quat_xyzw for target in scene.targets):
            advice = "turn or move the target, or free its orientation"
        why = f"even the relaxed robot misses{limits}; {advice}"
    elif proof.obstacles:
        things = listed([scene.obstacle_name(index) for index in proof.obstacles])
        why = (
            f"in each of {counted(proof.leaves, 'case')}, the spheres on {quoted(proof.links)} "
            f"cannot keep clear of {things}; move the target or an obstacle"
        )
    else:
        why = f"the spheres on {quoted(proof.links)} cannot all stay inside the drawn regions"
        why += "; enlarge one or draw another"
    return _proved_headline(proof), why


STOPPED: Words = "Undecided: stopped", "solve again to get a verdict"


def _last_tried(culprit: str) -> str:
    return f"in the last posture tried {culprit}; " if culprit else ""


def stalled(restarts: int, culprit: str) -> Words:
    after = f" after {counted(restarts, 'restart')}" if restarts else ""
    advice = "a stall proves nothing, so try more restarts or another seed"
    return f"Undecided: stalled{after}", _last_tried(culprit) + advice


def out_of_time(time_limit: float, culprit: str) -> Words:
    advice = "try a longer time limit"
    return f"Undecided: out of time after {time_limit:g} s", _last_tried(culprit) + advice


def sentence(words: Words, notes: list[str]) -> str:
    headline, rest = words
    joiner = "; " if ":" in headline else ": "
    return f"{headline}{joiner}{rest}{''.join(f'; note that {note}' for note in notes)}."
