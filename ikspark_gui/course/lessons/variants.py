"""Each student's own variant of a homework exercise.

A variant is the whole scene, robot included, turned about the vertical through the robot's base.
That is a symmetry of the problem, so every variant is as hard as the original, and has a solution
if the original has. But no student's file fits another's variant.
"""

import hashlib
import math
import unicodedata
from dataclasses import replace
from typing import Any

import numpy as np

from ikspark.model.items import Camera, Frame, HandIn
from ikspark.model.scene import Scene
from ikspark.model.transforms import NO_TURN, apply, rotation_from_rpy, vec3
from ikspark_gui.course.lessons.steps import Assignment

_LEAST_TURN = 30  # degrees either way, so that no variant is nearly the original


def student_key(name: str) -> str:
    """Return a name without its differences of case, spacing and Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def turn_for(assignment: Assignment, student: str) -> float:
    """Return the angle of a student's variant, in radians. It is the same on every machine."""
    text = "\n".join((assignment.variants, assignment.label, student_key(student)))
    digest = hashlib.sha256(text.encode("utf-8", "replace")).digest()
    hundredths = int.from_bytes(digest, "big") % (100 * (360 - 2 * _LEAST_TURN))
    return math.radians(_LEAST_TURN + hundredths / 100)


def assigned_to(assignment: Assignment, student: str) -> Assignment:
    """Return the exercise as a student gets it: with their name, and in homework their variant."""
    given, solution = assignment.given, assignment.solution
    if assignment.variants and student:
        angle = turn_for(assignment, student)
        given, solution = turned(given, angle), solution and turned(solution, angle)
    record = HandIn(student, assignment.lesson, assignment.label)
    return replace(
        assignment,
        given=replace(given, hand_in=record),
        solution=solution and replace(solution, hand_in=replace(record, solution_shown=True)),
    )


def turned(scene: Scene, angle: float) -> Scene:
    """Return the scene turned by `angle` radians about the vertical through the robot's base."""
    motion = np.eye(4)
    motion[:3, :3] = rotation_from_rpy((0, 0, angle))
    motion[:3, 3] = scene.base.position - motion[:3, :3] @ scene.base.position

    def moved(item: Any, key: str, **more: Any) -> Any:
        place, quat = getattr(item, key), item.quat_xyzw
        frame = Frame.of(motion @ Frame(place, quat or NO_TURN).pose)
        return replace(item, **{key: frame.position}, quat_xyzw=quat and frame.quat_xyzw, **more)

    def camera(before: Camera) -> Camera:
        focus, position = apply(motion, np.array([before.focus, before.position]))
        back = np.subtract(before.position, before.focus)
        is_from_above = back[2] > 0.95 * np.linalg.norm(back)  # then the x axis stays on the right
        return replace(
            before, focus=vec3(focus), position=vec3(focus + back if is_from_above else position)
        )

    return replace(
        scene,
        base=moved(scene.base, "position"),
        targets=tuple(
            moved(target, "position", path=[moved(stop, "position") for stop in target.path])
            for target in scene.targets
        ),
        obstacles=tuple(moved(obstacle, "center") for obstacle in scene.obstacles),
        regions=tuple(moved(region, "center") for region in scene.regions),
        camera=scene.camera and camera(scene.camera),
        postures=(),
        studies=(),
    )
