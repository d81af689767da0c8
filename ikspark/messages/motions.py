"""The verdicts on a motion through waypoints."""

from dataclasses import replace

from ikspark.messages.undecided import barred_by_contact
from ikspark.model.motion_break import MotionBreak
from ikspark.model.phrases import counted
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.model.words import Words


def followed(scene: Scene, steps: int, stage: str) -> Words:
    """Word a motion that reaches its target in so many steps."""
    headline = f"Solved, through {counted(scene.waypoint_count, 'waypoint')} to the target"
    cause = f"{counted(steps, 'step')}, clear of collisions all the way"
    return Words(headline, cause, details=f"Found by {stage}.")


def without_a_posture(scene: Scene, index: int, verdict: Result) -> Words:
    """Reword the `verdict` on waypoint `index` alone as that on the whole motion."""
    words, where = verdict.words, _place(scene, index)
    if verdict.proof is not None:
        headline = words.headline[0].lower() + words.headline[1:]
        return replace(words, headline=f"{where.capitalize()}: {headline}")
    if barred := barred_by_contact(scene.at_waypoint(index)):
        words = replace(barred[0], notes=words.notes)
    return replace(words, headline=f"Undecided: no posture was found for {where}")


def broken(scene: Scene, stop: MotionBreak, starts: int, *, timed_out: bool) -> Words:
    """Word a motion that broke off, after so many start postures were tried."""
    advice = "try another path, or add a waypoint"
    if stop.other_start is not None:
        advice = "it can be followed from another posture of the same start pose"
    elif timed_out:
        advice = "try a longer time limit"
    elif starts > 1:
        advice = f"{counted(starts, 'start posture')} were tried, so {advice}"
    position = ", ".join(f"{value:z.3f}" for value in stop.position)
    headline = f"Undecided: the motion breaks on the way to {_place(scene, stop.waypoint)}"
    return Words(headline, f"at ({position}) {stop.text}", advice)


def _place(scene: Scene, index: int) -> str:
    count = scene.waypoint_count
    return f"waypoint {index + 1} of {count}" if index < count else "the end of the path"
