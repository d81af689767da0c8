"""Why a step of a motion failed: it is tried again without each kind of constraint in turn."""

import math
from dataclasses import dataclass, replace

from ikspark import limits
from ikspark.checking.collisions import colliding_pairs
from ikspark.checking.posture import check_posture
from ikspark.checking.quality import dexterities
from ikspark.checking.sweep import collision_on_the_way
from ikspark.model.items import Posture
from ikspark.model.motion_break import BreakCause
from ikspark.model.phrases import length
from ikspark.model.scene import NamePair, Scene
from ikspark.relaxation.problem import Problem
from ikspark.solver.job import Job, Memory
from ikspark.solver.plans import MOTION_STEP, Plan, glance
from ikspark.solver.results import checked
from ikspark.solver.runner import PlanRunner, drain

_STARTS = 64  # in the look for any posture at all, a little further along


@dataclass(frozen=True)
class Diagnosis:
    """`pairs` are what would collide. For a limit, `side` is 1 at `joint`'s upper one, else -1."""

    cause: BreakCause
    text: str
    pairs: tuple[NamePair, ...] = ()
    joint: str = ""
    side: int = 0
    timed_out: bool = False


def _posture(scene: Scene, job: Job, plan: Plan, step: float | None) -> Posture | None:
    problem, aside = Problem(scene, step=step), replace(job, memory=Memory())
    found = checked(problem, drain(PlanRunner(problem, aside, plan).meet_targets()))
    return found[0] if found and found[1].solves(job.options.tolerance) else None


def _in_free_space(scene: Scene) -> Scene:
    """Nothing collides; but an obstacle that a link must touch has to stay."""
    touched = {contact.obstacle for contact in scene.contacts}
    others = [index for index in range(len(scene.obstacles)) if index not in touched]
    return replace(scene.without_obstacles(others), regions=(), self_collision=False)


def _with_wider_limits(scene: Scene, extra: float) -> Scene:
    wider = {
        name: (max(joint.lower - extra, -limits.METRES), min(joint.upper + extra, limits.METRES))
        for name, joint in scene.robot.movable.items()
        if not joint.mimic and 0 < joint.upper - joint.lower < math.inf
    }
    return replace(scene, robot=scene.robot.with_limits(wider))


def diagnosis(stop: Scene, further: Scene, job: Job, hit: str) -> Diagnosis:
    """Why no posture near `stop.start` was found for `stop`.

    `further` asks for a pose a whole stride along the path, and `hit` is what the move to a
    posture that was found would run into.
    """
    if hit:
        return Diagnosis("collision", hit)
    before, step, free = stop.start or {}, job.options.max_step, _in_free_space(stop)
    if (after := _posture(free, job, MOTION_STEP, step)) is not None:
        check = check_posture(stop, after)
        if not check.keeps_constraints(job.options.tolerance):
            return Diagnosis("collision", check.culprit, colliding_pairs(stop, after)[:1])
        if hit := collision_on_the_way(stop, before, after):
            return Diagnosis("collision", hit)
    elif (after := _posture(_with_wider_limits(free, step), job, MOTION_STEP, step)) is not None:
        if found := _limit_passed(stop, after):
            return found
    elif _posture(_with_wider_limits(_in_free_space(further), step), job, glance(_STARTS), None):
        if any(tool.is_nearly_singular for tool in dexterities(stop, before)):
            text = "the arm is at a singularity, where its joints would have to jump"
            return Diagnosis("singularity", text)
    elif any(tool.is_nearly_singular for tool in dexterities(stop, before)):
        text = "the path seems to leave the arm's reach, at a singularity on the workspace's edge"
        return Diagnosis("reach", text)
    return Diagnosis("unknown", f"no posture was found within {step:g} rad of the one before")


def _limit_passed(scene: Scene, posture: Posture) -> Diagnosis | None:
    """Of the joint that is furthest past one."""
    excesses = [
        (side * (value - end), name, side, end)
        for name, joint in scene.robot.movable.items()
        if not joint.mimic and not isinstance(value := posture[name], tuple)
        for side, end in ((-1, joint.lower), (1, joint.upper))
    ]
    excess, name, side, end = max(excesses, default=(0.0, "", 0, 0.0))
    if excess <= 0:
        return None
    if scene.robot.joints[name].kind == "prismatic":
        figure = f"{'-' if end < 0 else ''}{length(abs(end))}"
    else:
        figure = f"{math.degrees(end):z.4g} degrees"
    text = f"'{name}' reaches its {'upper' if side > 0 else 'lower'} limit of {figure}"
    return Diagnosis("limit", text, joint=name, side=side)


def unwound(scene: Scene, first: Posture, failure: Diagnosis) -> Posture | None:
    """The first posture with the joint that met its limit a whole turn back, if it can be."""
    joint = scene.robot.joints.get(failure.joint)
    if joint is None or joint.kind != "revolute" or isinstance(value := first[joint.name], tuple):
        return None
    turned = value - failure.side * math.tau
    is_allowed = joint.lower <= turned <= joint.upper
    return scene.robot.complete(first | {joint.name: turned}) if is_allowed else None
