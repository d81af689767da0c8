"""The kinds of exercise that can be made from a scene without writing YAML."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from ikspark.errors import InputError
from ikspark.model.scene import Scene
from ikspark_gui.course.lessons.facts import Facts
from ikspark_gui.course.lessons.marking import mark
from ikspark_gui.course.lessons.steps import Assignment, Exercise, Freedom, Trial

_SEARCH = {"method": "auto", "restarts": 10, "postures": 1}
_SOLVED = Facts(status="solved")


def _reachable_without_obstacles(count: int) -> tuple[Trial, ...]:
    otherwise = "The target must be reachable when there are no obstacles."
    return (Trial(_SOLVED, otherwise, _SEARCH, without=tuple(range(count))),)


def _each_obstacle_needed(count: int) -> tuple[Trial, ...]:
    otherwise = "It stays blocked with one of the obstacles removed. Each of them must be needed."
    return tuple(Trial(_SOLVED, otherwise, _SEARCH, without=(k,)) for k in range(count))


def _has_posture(count: int) -> tuple[Trial, ...]:
    return (Trial(_SOLVED, "It ends undecided, but no posture was found there either.", _SEARCH),)


class Goal(NamedTuple):
    """What a student must bring about. `solver` is how the exercise's scene is then solved."""

    until: Facts
    solver: dict[str, Any]
    trials: Callable[[int], tuple[Trial, ...]] = lambda _: ()  # for the number of obstacles


GOALS = {
    "There is a posture": Goal(_SOLVED, {}),
    "It is proved that there is no posture": Goal(Facts(status="infeasible"), {}),
    "The obstacles are proved to block a target that is in reach": Goal(
        Facts(proof="blocked"), {}, _reachable_without_obstacles
    ),
    "The same, and every obstacle is needed": Goal(
        Facts(proof="blocked"), {}, _each_obstacle_needed
    ),
    "The local solver sticks, although there is a posture": Goal(
        Facts(status="undecided"), {"method": "local"}, _has_posture
    ),
    "One pass of rank steps stalls, although there is a posture": Goal(
        Facts(status="undecided"),
        {"method": "sdp", "restarts": 0, "escalate": False, "branching": False},
        _has_posture,
    ),
    "There is exactly one posture": Goal(
        Facts(status="solved", postures=(1, 1)), {"postures": "all"}
    ),
}


def exercise_from(scene: Scene, text: str, free: Freedom, goal: Goal) -> tuple[Scene, Exercise]:
    """Return the scene that a student is given, and the exercise on it. It solves the scene.

    Raises InputError if there is nothing for a student to change, or nothing left to do.
    """
    if not scene.targets:
        raise InputError("An exercise needs a target. Add one to the scene first.")
    if not scene.obstacles and (free == "placement" or (goal.until.proof and free != "obstacles")):
        raise InputError("That needs obstacles. Add one to the scene first.")
    scene = replace(scene, solver=replace(scene.solver, **goal.solver), closest=False)
    if scene.solver.method == "local":
        scene = replace(scene, start=scene.shown or scene.start)
    if goal.until == _SOLVED and free == "obstacles":
        raise InputError("A student could simply delete them. Let the obstacles only be moved.")
    most = max(len(scene.obstacles), 1)
    exercise = Exercise(text, (free,), goal.until, most_obstacles=most, also=goal.trials(most))
    if mark(Assignment("", "", exercise, scene, None), scene).passed:
        raise InputError("This scene already passes. Set it up as students should find it.")
    return scene, exercise
