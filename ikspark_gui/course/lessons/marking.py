"""Marking a learner's scene against an exercise, by solving it afresh."""

import json
from dataclasses import fields, replace
from typing import NamedTuple, cast

from ikspark.api.calls import iterate
from ikspark.editing import edits
from ikspark.errors import InputError, suggestion
from ikspark.formats.scenes.scene_file import scene_to_data
from ikspark.model.options import Options
from ikspark.model.phrases import counted
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.recovery.iterates import Iterate
from ikspark_gui.course.lessons.facts import Facts, unmet
from ikspark_gui.course.lessons.steps import Assignment, Trial

_FREE_IN_WORDS = {
    "position": "the target's position",
    "targets": "the targets",
    "placement": "where the obstacles are",
    "obstacles": "the obstacles",
    "regions": "the regions",
}


class Mark(NamedTuple):
    """Whether an exercise is passed and, if it is not, why."""

    passed: bool
    remark: str = ""


def fresh_run(scene: Scene) -> tuple[list[Iterate], Result]:
    """Return the iterates and the result that the window's Solve gives for a scene."""
    *frames, result = iterate(scene, shortcuts=False)
    return cast(list[Iterate], frames), cast(Result, result)


def scene_of_trial(trial: Trial, scene: Scene) -> Scene:
    """Return the scene under a trial's conditions. Raises InputError for an unknown name."""
    known = [option.name for option in fields(Options)]
    if unknown := trial.solver.keys() - set(known):
        name = min(unknown)
        raise InputError(f"there is no solver option '{name}'. {suggestion(name, known)}")
    scene = scene.without_obstacles([k for k in trial.without if 0 <= k < len(scene.obstacles)])
    return replace(
        scene,
        robot=scene.robot.with_limits(trial.limits),
        solver=replace(scene.solver, **trial.solver),
        collision=trial.collision or scene.collision,
    )


def as_handed_in(assignment: Assignment, scene: Scene) -> Scene | None:
    """Return the given scene with the learner's changes, or None if they changed too much.

    The solver's settings are always the exercise's own, so the learner's are ignored.
    """
    given, free = assignment.given, assignment.exercise.free
    changes = {key: getattr(scene, key) for key in free if key not in ("position", "placement")}
    if "position" in free and len(scene.targets) == len(given.targets):
        pairs = zip(given.targets, scene.targets, strict=True)
        changes.setdefault("targets", [replace(old, position=new.position) for old, new in pairs])
    if "placement" in free and len(scene.obstacles) == len(given.obstacles):
        solids = zip(given.obstacles, scene.obstacles, strict=True)
        placed = [replace(old, center=new.center, quat_xyzw=new.quat_xyzw) for old, new in solids]
        changes.setdefault("obstacles", placed)
    handed_in = replace(given, **changes)
    return handed_in if is_same_problem(handed_in, scene) else None


def is_same_problem(first: Scene, second: Scene) -> bool:
    """Whether two scenes differ only in their solver's settings and in rounding.

    A variant's sines and cosines may differ in the last digit from one machine to another.
    """

    def rounded(scene: Scene) -> object:
        data = scene_to_data(replace(edits.as_problem(scene), solver=Options()), None)
        return json.loads(json.dumps(data), parse_float=lambda text: round(float(text), 7))

    return first.robot.published == second.robot.published and rounded(first) == rounded(second)


def mark(assignment: Assignment, scene: Scene) -> Mark:
    """Mark the learner's `scene`. This solves it at least once, so it can take seconds."""
    exercise = assignment.exercise
    if (handed_in := as_handed_in(assignment, scene)) is None:
        return Mark(
            False, f"Change only {' and '.join(map(_FREE_IN_WORDS.__getitem__, exercise.free))}."
        )
    if len(handed_in.obstacles) > exercise.most_obstacles:
        return Mark(False, f"Use at most {counted(exercise.most_obstacles, 'obstacle')}.")
    if len(handed_in.regions) > exercise.most_regions:
        return Mark(False, f"Use at most {counted(exercise.most_regions, 'region')}.")
    if verdict := _shortfall(handed_in, exercise.until):
        return Mark(False, f"The solver says: {verdict}. {exercise.hint}".strip())
    for trial in exercise.also:
        if _shortfall(scene_of_trial(trial, handed_in), trial.until):
            return Mark(False, trial.otherwise)
    return Mark(True)


def _shortfall(scene: Scene, facts: Facts) -> str:
    """Return the verdict if a fresh solve does not meet the facts, or else an empty string."""
    frames, result = fresh_run(scene)
    if result.status == "undecided" and result.seconds >= scene.solver.time_limit:
        return "Undecided, since the time ran out"  # which must not pass for a stall
    return result.headline if unmet(facts, scene, frames, result) else ""
