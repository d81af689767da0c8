"""The postures that a motion may begin in: the scene's `start`, and others of the same pose."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from ikspark.checking.path import is_same_posture
from ikspark.checking.posture import check_posture
from ikspark.checking.sweep import joint_travel
from ikspark.messages import motions as words
from ikspark.model.configuration import unmet_labels
from ikspark.model.items import Posture
from ikspark.model.motors import binding_start
from ikspark.model.scene import Scene
from ikspark.motions.breaks import Diagnosis, in_free_space, limit_passed, unwound
from ikspark.motions.follower import Follower, Stop
from ikspark.postures.listing import list_postures
from ikspark.relaxation.problem import Problem
from ikspark.solver.job import Job
from ikspark.solver.one_posture import find_posture
from ikspark.solver.plans import SHORT_STEP
from ikspark.solver.runner import drain
from ikspark.solver.solutions import other_solutions

_MOST_STARTS = 16
_MOST_REVERSALS = 4
_CONVEX_STARTS = 8  # restarts in search of other postures, under method sdp
_SAME_START = 0.01  # radians or metres
_ROUNDING = 1e-3  # radians or metres by which a printed `start` may differ from a locked value


def given_start(scene: Scene, job: Job) -> Posture | Diagnosis:
    """Return the scene's `start` as a whole posture, or why no motion can begin there."""
    robot, bound = scene.robot, binding_start(scene)
    first = robot.complete((scene.start or {}) | scene.locked)
    if passed := limit_passed(scene, first):
        return Diagnosis("start", words.starts_past_limit(robot.joints[passed.joint], first))
    for name in scene.locked.keys() & bound.keys():
        if joint_travel(bound[name], scene.locked[name]) > _ROUNDING:
            return Diagnosis("start", words.starts_off_its_lock(name))
    if not scene.all_closures:
        return first
    loops = replace(
        in_free_space(scene), targets=(), contacts=(), start=first, configuration=(), studies=()
    )
    if check_posture(loops, first).keeps_constraints(job.options.tolerance):
        return first
    closed = find_posture(replace(loops, locked=bound | scene.locked), job, SHORT_STEP)
    if closed is None and check_posture(loops, first).keeps_constraints(_ROUNDING / 10):
        return first
    return closed or Diagnosis("start", words.STARTS_WITH_AN_OPEN_LOOP)


def other_starts(
    scene: Scene, opening: Scene, stops: list[Stop], job: Job, attempts: list[Follower]
) -> Iterator[Posture]:
    """Yield postures of `opening`, where the attempts begin, until there is no more point.

    The caller adds an attempt from each to `attempts`.
    """
    listed = _postures_of(opening, job)
    reversed_ = islice(_by_going_back(scene, opening, stops, job, attempts[0]), _MOST_REVERSALS)
    while len(attempts) < _MOST_STARTS and not attempts[-1].is_hopeless:
        if (failure := attempts[-1].failure) is None:
            return
        turned = unwound(opening, attempts[-1].trajectory[0], failure)
        is_stuck = failure.cause in ("singularity", "unknown")
        others = chain(reversed_, listed) if is_stuck else chain(listed, reversed_)
        fresh = (
            posture
            for posture in chain([turned] if turned else [], others)
            if posture
            and not any(is_same_posture(posture, a.trajectory[0], _SAME_START) for a in attempts)
            and check_posture(opening, posture).solves(job.options.tolerance)
        )
        if (other := next(fresh, None)) is None:
            return
        yield other


def _by_going_back(
    scene: Scene, opening: Scene, stops: list[Stop], job: Job, failed: Follower
) -> Iterator[Posture | None]:
    """Follow the path backwards from each posture of the stop that was not reached.

    A singular first pose has a continuum of postures, of which only a few can set off in the
    path's direction. Going back finds those. An attempt that fails yields None.
    """
    forwards = [opening.targets, *stops[: len(failed.motion) + 1]]
    backwards = [
        tuple(replace(target, move=later.move) for target, later in zip(stop, after, strict=True))
        for stop, after in zip(forwards[-2::-1], forwards[::-1], strict=False)
    ]
    for posture in _postures_of(replace(opening, targets=forwards[-1]), job):
        follower = Follower(scene, job, posture, backwards)
        drain(follower.follow())
        yield None if follower.failure else follower.trajectory[-1]


def _postures_of(scene: Scene, job: Job) -> Iterator[Posture]:
    if job.options.method != "sdp":
        listed = list_postures(scene, check=job.budget.check).valid
        yield from (entry.joints for entry in listed if not unmet_labels(scene, entry.joints))
        return
    problem = Problem(scene, job.memory.contact_points)
    yield from (found.posture for found in other_solutions(problem, job, _CONVEX_STARTS))
