"""The verdict on a scene that asks for a motion."""

from contextlib import suppress
from dataclasses import replace

from ikspark.checking.path import can_only_swing, path_tolerance, tool_targets
from ikspark.checking.posture import check_posture
from ikspark.conic.budget import Stopped
from ikspark.messages import motions
from ikspark.model.configuration import unmet_labels
from ikspark.model.items import Posture
from ikspark.model.motion_break import MotionBreak
from ikspark.model.motors import underactuated_link
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.motions.breaks import Diagnosis
from ikspark.motions.follower import Follower
from ikspark.motions.starts import given_start, other_starts
from ikspark.solver.job import Job
from ikspark.solver.one_posture import solve_posture
from ikspark.solver.plans import SEARCH
from ikspark.solver.results import result_of
from ikspark.solver.runner import Rounds, drain


def solve_motion(scene: Scene, job: Job) -> Rounds[Result]:
    """Find a motion through the scene's waypoints; or how far one got, and what stopped it.

    A scene's `start` is where the real robot is, so the motion must begin there. If it works only
    from another posture of that pose, the verdict stays undecided and offers that posture.
    """
    opening = scene.at_waypoint(0)
    if scene.start is not None:
        if isinstance(first := given_start(scene, job), Diagnosis):
            return _unable_to_begin(scene, first)
        opening = replace(opening, targets=tuple(tool_targets(opening, first)))
    else:
        verdict = yield from solve_posture(replace(opening, start=scene.shown), job, SEARCH)
        if verdict.joints is None:
            return _without_a_posture(scene, 0, verdict)
        first = verdict.joints
    stops = [
        tuple(target.at_waypoint(index) for target in scene.targets)
        for index in range(scene.waypoint_count + 1)
    ]
    attempts = [Follower(scene, job, first, stops)]
    if link := underactuated_link(scene, first):
        attempts[0].failure = Diagnosis("undriven", motions.underactuated(link))
        return _broken(scene, attempts[0], attempts)
    if lost := unmet_labels(scene, first):
        attempts[0].failure = Diagnosis("configuration", motions.starts_outside(lost))
    else:
        yield from attempts[0].follow()
    if not attempts[0].failure:
        return _solved(scene, attempts[0])
    if refuted := _refuted(scene, job, attempts[0]):
        return refuted
    with suppress(Stopped):
        for other in other_starts(scene, replace(opening, start=first), stops, job, attempts):
            attempts.append(Follower(scene, job, other, stops))
            yield from attempts[-1].follow()
    if scene.start is not None:
        return _broken(scene, attempts[0], attempts)
    best = max(attempts, key=lambda attempt: attempt.progress)
    if not best.failure:
        return _solved(scene, best)
    is_further = len(best.motion) > len(attempts[0].motion)
    return (is_further and _refuted(scene, job, best)) or _broken(scene, best, attempts)


def _solved(scene: Scene, attempt: Follower) -> Result:
    last, stage = attempt.motion[-1], " and ".join(attempt.stages) or "the start posture"
    check = check_posture(scene.at_waypoint(scene.waypoint_count), last)
    tolerance = max(path_tolerance(target)[0] for target in scene.targets)
    words = motions.followed(scene, len(attempt.trajectory) - 1, stage, tolerance)
    return replace(
        result_of(scene, "solved", words, stage, last, check),
        motion=tuple(attempt.motion),
        trajectory=tuple(attempt.trajectory),
        path_tolerance=None
        if any(can_only_swing(scene, t) for t in scene.targets if t.path)
        else tolerance,
    )


def _without_a_posture(scene: Scene, index: int, verdict: Result) -> Result:
    """Turn the verdict on one waypoint alone into that on the whole motion."""
    certificate = verdict.certificate and verdict.certificate | {"waypoint": index}
    words = motions.without_a_posture(scene, index, verdict)
    return replace(verdict, words=words, certificate=certificate, motion=())


def _refuted(scene: Scene, job: Job, attempt: Follower) -> Result | None:
    """Return "infeasible" if the waypoint that the attempt did not reach has no posture at all."""
    index = len(attempt.motion)
    alone = replace(scene.at_waypoint(index), start=None, configuration=())
    verdict = drain(solve_posture(alone, job, SEARCH))
    if verdict.certificate is None or attempt.failure is None:
        return None
    stop = _break(scene, attempt.failure, attempt.trajectory[-1], index)
    return _with_the_break(_without_a_posture(scene, index, verdict), attempt, stop)


def _unable_to_begin(scene: Scene, failure: Diagnosis) -> Result:
    stop = _break(scene, failure, scene.robot.complete(scene.start), 0)
    return Result("undecided", motions.cannot_begin(stop), motion=(), motion_break=stop)


def _broken(scene: Scene, attempt: Follower, attempts: list[Follower]) -> Result:
    failure = attempt.failure
    assert failure is not None
    other_start = next((each.trajectory[0] for each in attempts if not each.failure), None)
    stop = _break(scene, failure, attempt.trajectory[-1], len(attempt.motion))
    stop = replace(stop, other_start=other_start)
    words = motions.broken(scene, stop, len(attempts), failure.pairs, timed_out=failure.timed_out)
    result = result_of(scene.at_waypoint(stop.waypoint), "undecided", words)
    if failure.cause != "unknown":  # the cause is known, so the scene's caveats explain nothing
        result = replace(result, words=words)
    return _with_the_break(replace(result, blamed=failure.pairs), attempt, stop)


def _break(scene: Scene, failure: Diagnosis, posture: Posture, waypoint: int) -> MotionBreak:
    moving = next(index for index, target in enumerate(scene.targets) if target.path)
    place = tool_targets(scene, posture)[moving].position
    return MotionBreak(failure.cause, failure.text, waypoint, place)


def _with_the_break(result: Result, attempt: Follower, stop: MotionBreak) -> Result:
    motion, trajectory = tuple(attempt.motion), tuple(attempt.trajectory)
    return replace(result, motion=motion, trajectory=trajectory, motion_break=stop)
