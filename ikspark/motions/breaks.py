"""Why a step of a motion failed: it is tried again without each kind of constraint in turn."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ikspark import limits
from ikspark.checking.collisions import colliding_pairs
from ikspark.checking.posture import check_posture
from ikspark.checking.quality import dexterities
from ikspark.checking.sweep import collision_in_words, first_collision, joint_travel
from ikspark.messages import motions as words
from ikspark.model.configuration import unmet_labels
from ikspark.model.items import Posture
from ikspark.model.motion_break import BreakCause
from ikspark.model.scene import NamePair, Scene
from ikspark.relaxation.problem import Problem
from ikspark.solver.job import Job, Memory
from ikspark.solver.plans import MOTION_STEP, Plan, quick_search
from ikspark.solver.runner import drain
from ikspark.solver.solutions import run_plan

_STARTS = 64  # in the look for any posture at all, a little further along


@dataclass(frozen=True)
class Diagnosis:
    """What stopped a motion.

    `pairs` are what would collide. For a limit, `side` is 1 at `joint`'s upper one, else -1.
    """

    cause: BreakCause
    text: str
    pairs: tuple[NamePair, ...] = ()
    joint: str = ""
    side: int = 0
    timed_out: bool = False


def _posture(scene: Scene, job: Job, plan: Plan, step: float | None) -> Posture | None:
    found = drain(run_plan(Problem(scene, step=step), replace(job, memory=Memory()), plan))
    return found.posture if found else None


def in_free_space(scene: Scene) -> Scene:
    """Return the scene with no collisions and no configuration lock.

    An obstacle that a link must touch has to stay.
    """
    touched = scene.touched_obstacles
    others = [index for index in range(len(scene.obstacles)) if index not in touched]
    bare = scene.without_obstacles(others)
    return replace(bare, regions=(), self_collision=False, configuration=())


def _with_wider_limits(scene: Scene, extra: float) -> Scene:
    wider = {
        name: (max(joint.lower - extra, -limits.METRES), min(joint.upper + extra, limits.METRES))
        for name, joint in scene.robot.movable.items()
        if not joint.mimic and 0 < joint.upper - joint.lower < math.inf
    }
    return replace(scene, robot=scene.robot.with_limits(wider))


def collision_at(scene: Scene, posture: Posture) -> Diagnosis:
    """Describe the collision in a posture."""
    pairs = colliding_pairs(scene, posture)[:1]
    return Diagnosis("collision", collision_in_words(scene, posture), pairs)


def diagnosis(stop: Scene, further: Scene, job: Job, undriven: Sequence[str]) -> Diagnosis:
    """Find why no posture near `stop.start` was found for `stop`.

    `further` asks for a pose a whole stride along the path. The `undriven` joints are locked in
    both scenes, because nothing moves them.
    """
    before, step, free = stop.start or {}, job.options.max_step, in_free_space(stop)
    unlocked = {name: value for name, value in stop.locked.items() if name not in undriven}
    if (after := _posture(free, job, MOTION_STEP, step)) is not None:
        if lost := unmet_labels(stop, after):
            return Diagnosis("configuration", words.leaves_configuration(lost))
        if not check_posture(stop, after).keeps_constraints(job.options.tolerance):
            return collision_at(stop, after)
        if hit := first_collision(stop, before, after):
            return collision_at(stop, hit)
        return Diagnosis("unknown", words.STRAYS)
    if (after := _posture(_with_wider_limits(free, step), job, MOTION_STEP, step)) is not None:
        if found := limit_passed(stop, after):
            return found
    elif undriven and (after := _posture(replace(free, locked=unlocked), job, MOTION_STEP, step)):
        name = max(undriven, key=lambda name: joint_travel(before[name], after[name]))
        return Diagnosis("undriven", words.needs_undriven(name), joint=name)
    elif any(tool.is_nearly_singular for tool in dexterities(stop, before)):
        if _posture(
            _with_wider_limits(in_free_space(further), step), job, quick_search(_STARTS), None
        ):
            return Diagnosis("singularity", words.AT_A_SINGULARITY)
        return Diagnosis("reach", words.LEAVES_THE_WORKSPACE)
    return Diagnosis("unknown", words.nothing_within(step))


def limit_passed(scene: Scene, posture: Posture) -> Diagnosis | None:
    """Describe the joint that is furthest past a limit, if any is past one."""
    excesses = [
        (side * (value - end), name, side)
        for name, joint in scene.robot.movable.items()
        if not joint.mimic and not isinstance(value := posture[name], tuple)
        for side, end in ((-1, joint.lower), (1, joint.upper))
    ]
    excess, name, side = max(excesses, default=(0.0, "", 0))
    if excess <= 0:
        return None
    text = words.reaches_limit(scene.robot.joints[name], side)
    return Diagnosis("limit", text, joint=name, side=side)


def unwound(scene: Scene, first: Posture, failure: Diagnosis) -> Posture | None:
    """Return the first posture with the joint that met its limit a whole turn back, if it may."""
    joint = scene.robot.joints.get(failure.joint)
    if joint is None or joint.kind != "revolute" or isinstance(value := first[joint.name], tuple):
        return None
    turned = value - failure.side * math.tau
    is_allowed = joint.lower <= turned <= joint.upper
    return scene.robot.complete(first | {joint.name: turned}) if is_allowed else None
