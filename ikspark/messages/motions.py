"""The verdicts on a motion through waypoints."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ikspark.checking.path import can_only_swing
from ikspark.messages.undecided import barred_by_contact
from ikspark.model.items import Posture
from ikspark.model.links import Joint
from ikspark.model.motion_break import MotionBreak
from ikspark.model.phrases import counted, length, listed
from ikspark.model.result import Result
from ikspark.model.scene import NamePair, Scene
from ikspark.model.words import Words

CANCELLED, OUT_OF_TIME = "it was stopped", "the time ran out"
AT_A_SINGULARITY = "the arm is at a singularity, where its joints would have to jump"
LEAVES_THE_WORKSPACE = (
    "the path seems to leave the arm's reach, at a singularity on the workspace's edge"
)
STRAYS = "no steps were found that keep the tool within its tolerance of the line"
NO_POSTURE_THERE = "no posture was found for the end of the joint move"
ONLY_IN_ANOTHER_CONFIGURATION = "the end of the joint move is reached only in another configuration"
JOINT_MOVE_BREAKS_A_CONSTRAINT = (
    "a joint move would open a loop, break a contact or take another tool off its line"
)
STARTS_WITH_AN_OPEN_LOOP = "a closed loop is open there"
_ADVICE = {
    "collision": "add a waypoint that leads round it",
    "configuration": "try another path, or release the configuration",
    "undriven": "try a path that the motors alone can follow",
    "singularity": "try another path, or make this a joint move",
}


def followed(scene: Scene, steps: int, stage: str, tolerance: float) -> Words:
    """Word a motion that reaches its target in so many steps, within `tolerance` metres."""
    headline = f"Solved, through {counted(scene.waypoint_count, 'waypoint')} to the target"
    cause = f"{counted(steps, 'step')}, clear of collisions all the way"
    if any(can_only_swing(scene, target) for target in scene.targets if target.path):
        cause += ", along the arc of the one joint that moves the tool"
    elif any(stop.move == "straight" for target in scene.targets for stop in target.stops[1:]):
        cause += f", and within {length(tolerance)} of each straight line"
    notes = (
        ("the robot must first stand in the motion's first posture",) if scene.start is None else ()
    )
    return Words(headline, cause, notes=notes, details=f"Found by {stage}.")


def without_a_posture(scene: Scene, index: int, verdict: Result) -> Words:
    """Reword the `verdict` on waypoint `index` alone as that on the whole motion."""
    words, where = verdict.words, _place(scene, index)
    if verdict.proof is not None:
        headline = words.headline[0].lower() + words.headline[1:]
        return replace(words, headline=f"{where[0].upper()}{where[1:]}: {headline}")
    if barred := barred_by_contact(scene.at_waypoint(index)):
        words = replace(barred[0], notes=words.notes)
    return replace(words, headline=f"Undecided: no posture was found for {where}")


def broken(
    scene: Scene, stop: MotionBreak, starts: int, pairs: Sequence[NamePair], *, timed_out: bool
) -> Words:
    """Word a motion that broke off, after so many start postures were tried.

    `pairs` are what would collide, each with the part of the robot first.
    """
    advice = _ADVICE.get(stop.cause, "try another path, or add a waypoint")
    if stop.other_start is not None:
        advice = "it can be followed from another posture of the same start pose"
    elif timed_out:
        advice = "try a longer time limit"
    elif starts > 1:
        advice = f"{counted(starts, 'start posture')} were tried, so {advice}"
    culprit = {
        "collision": scene.label(pairs[0][1]) if pairs else "a collision",
        "limit": "a joint limit",
        "singularity": "a singularity",
        "configuration": "the kept configuration",
        "undriven": "a joint with no motor",
    }.get(stop.cause)
    what = f"{culprit} stops the motion" if culprit else "the motion breaks"
    position = ", ".join(f"{value:z.3f}" for value in stop.position)
    headline = f"Undecided: {what} on the way to {_place(scene, stop.waypoint)}"
    return Words(headline, f"at ({position}) {stop.text}", advice)


def cannot_begin(stop: MotionBreak) -> Words:
    """Word a motion whose `start` is no posture of the robot."""
    advice = "give the posture that the robot really stands in"
    return Words("Undecided: the motion cannot begin at its start", stop.text, advice)


def where_to_stand(scene: Scene, values: Posture) -> str:
    """Say where a motion's first point has the joints that the scene's `start` does not give."""
    lack = "The scene has no start" if scene.start is None else "The start leaves out some joints"
    joints = ", ".join(f"{name} = {np.round(value, 4).tolist()}" for name, value in values.items())
    return (
        f"{lack}, so the robot must already stand at the first point, or a controller "
        f"will jump there: {joints} (radians or metres)."
    )


def reaches_limit(joint: Joint, side: int) -> str:
    """Say that a joint reaches its upper limit (`side` 1) or its lower one (-1)."""
    end, value = ("upper", joint.upper) if side > 0 else ("lower", joint.lower)
    return f"'{joint.name}' reaches its {end} limit of {_joint_value(joint, value)}"


def starts_past_limit(joint: Joint, start: Posture) -> str:
    """Say that a joint's value in `start` is outside its limits."""
    value = start[joint.name]
    assert not isinstance(value, tuple)
    limit = _joint_value(joint, min(max(value, joint.lower), joint.upper))
    return f"'{joint.name}' is at {_joint_value(joint, value)}, past its limit of {limit}"


def starts_off_its_lock(name: str) -> str:
    """Say that a joint is locked at another value than it has in `start`."""
    return f"'{name}' is locked at another value than it has there"


def starts_outside(labels: Sequence[str]) -> str:
    """Say that `start` lacks those labels of the kept configuration."""
    return f"the start posture is not {listed(list(labels))}"


def leaves_configuration(labels: Sequence[str]) -> str:
    """Say that the arm would lose those labels of the kept configuration."""
    return f"the arm would no longer be {listed(list(labels))}"


def needs_undriven(name: str) -> str:
    """Say that the path needs a joint that nothing moves."""
    return f"'{name}' would have to move, and no motor drives it"


def underactuated(link: str) -> str:
    """Say that the motors alone do not decide where a link is."""
    return f"the loops let '{link}' move while every motor stands still"


def nothing_within(step: float) -> str:
    """Say that no posture lies within `step` radians of the last."""
    return f"no posture was found within {step:g} rad of the one before"


def _joint_value(joint: Joint, value: float) -> str:
    if joint.kind == "prismatic":
        return f"{'-' if value < 0 else ''}{length(abs(value))}"
    return f"{math.degrees(value):z.4g} degrees"


def _place(scene: Scene, index: int) -> str:
    count, names = scene.waypoint_count, (t.stops[index].name for t in scene.targets if t.path)
    if name := next(filter(None, names), ""):
        return f"waypoint '{name}'"
    return f"waypoint {index + 1} of {count}" if index < count else "the end of the path"
