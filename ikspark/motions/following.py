"""Following a path: each posture is solved near the last, under the continuity constraint."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain

import numpy as np

from ikspark.checking.posture import check_posture
from ikspark.checking.standing_contacts import contacts_at_targets
from ikspark.checking.sweep import collision_on_the_way, joint_travel
from ikspark.conic.budget import Stopped
from ikspark.messages import motions
from ikspark.model.items import Posture, Target
from ikspark.model.motion_break import MotionBreak
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.model.transforms import angle_between, quat_from_rotation, slerp, vec3
from ikspark.motions.breaks import Diagnosis, diagnosis, unwound
from ikspark.postures.listing import list_postures
from ikspark.relaxation.continuity import METRES_PER_RADIAN
from ikspark.relaxation.problem import Problem
from ikspark.solver.job import Job
from ikspark.solver.one_posture import solve_posture
from ikspark.solver.plans import ANOTHER, MOTION_STEP, NUDGE, SEARCH
from ikspark.solver.results import checked, result_of
from ikspark.solver.runner import PlanRunner, Rounds, drain

# Extra sphere radii to try, in metres. Keeping off the obstacles leaves room for the straight
# joint move between two postures, and for the waypoints still to come.
_PADDINGS = (0.015, 0.003, 0.0)
_STRIDE_SHARE = 0.8  # of `max_step`, which the tool's own turn or shift may use up
_HALVINGS_AT_A_BAR = 3  # of the stride, before an obstacle or a limit ends the motion
_MOST_HALVINGS = 14  # where the arm only has to turn fast
_MOST_STARTS = 16
_CONVEX_STARTS = 8  # restarts in search of other start postures, under method sdp
_SAME_POSTURE = 0.01  # radians or metres
_WHOLE = 1 - 1e-9  # a fraction of the way that is all of it, but for rounding


def between(first: Target, second: Target, fraction: float) -> Target:
    """The target that fraction of the way along the straight line and the shortest turn."""
    position = np.add(first.position, fraction * np.subtract(second.position, first.position))
    quat = second.quat_xyzw
    if first.quat_xyzw and quat:
        quat = slerp(first.quat_xyzw, quat, fraction)
    return replace(second, position=vec3(position), quat_xyzw=quat)


def tool_targets(scene: Scene, posture: Posture) -> list[Target]:
    """The scene's targets, moved to where a posture puts the tools."""
    poses, targets = scene.robot.link_poses(posture), []
    for target in scene.targets:
        tool = poses[target.link] @ target.offset.pose
        quat = target.quat_xyzw and quat_from_rotation(tool[:3, :3])
        targets.append(replace(target, position=vec3(tool[:3, 3]), quat_xyzw=quat, path=()))
    return targets


class _Follower:
    """One attempt at the path, from one first posture.

    If it fails, `failure` says why, and `is_hopeless` whether every other posture would fail too.
    """

    def __init__(self, scene: Scene, job: Job, first: Posture) -> None:
        self._scene, self._job = scene, job
        self.trajectory = [first]
        self.motion: list[Posture] = []
        self.stages: dict[str, None] = {}
        self.progress = 0.0  # in waypoints
        self.failure: Diagnosis | None = None
        self.is_hopeless = False

    def follow(self) -> Rounds[None]:
        try:
            for index in range(self._scene.waypoint_count + 1):
                yield from self._reach(self._scene.at_waypoint(index))
                if self.failure:
                    return
                self.motion.append(self.trajectory[-1])
                self.progress = index + 1
        except Stopped:
            timed_out = not self._job.budget.cancelled()
            why = "the time ran out" if timed_out else "it was stopped"
            self.failure, self.is_hopeless = Diagnosis("unknown", why, timed_out=timed_out), True

    def _reach(self, scene: Scene) -> Rounds[None]:
        """Go to a waypoint by steps, which halve wherever one fails and double again after."""
        options = self._job.options
        if check_posture(scene, self.trajectory[-1]).solves(options.tolerance):
            return
        pairs = list(zip(tool_targets(scene, self.trajectory[-1]), scene.targets, strict=True))
        turn = max(angle_between(a.pose[:3, :3], b.pose[:3, :3]) for a, b in pairs)
        shift = max(math.dist(a.position, b.position) for a, b in pairs) / METRES_PER_RADIAN
        stride = 1 / max(1, math.ceil(max(turn, shift) / (_STRIDE_SHARE * options.max_step)))

        def stop_at(fraction: float) -> Scene:
            targets = [between(*pair, fraction) if fraction < _WHOLE else pair[1] for pair in pairs]
            return replace(scene, targets=tuple(targets), start=self.trajectory[-1])

        done, halvings = 0.0, 0
        while done < _WHOLE:
            fraction = min(1.0, done + stride / 2**halvings)
            stop = stop_at(fraction)
            if (hit := (yield from self._step(stop))) is None:
                done, halvings = fraction, max(0, halvings - 1)
                self.progress = len(self.motion) + done
                continue
            if halvings >= _HALVINGS_AT_A_BAR:
                found = diagnosis(stop, stop_at(min(1.0, done + stride)), self._job, hit)
                if found.cause in ("collision", "limit", "reach") or halvings == _MOST_HALVINGS:
                    self.failure = found
                    self.is_hopeless = found.cause == "reach" or bool(contacts_at_targets(stop))
                    return
            halvings += 1

    def _step(self, scene: Scene) -> Rounds[str | None]:
        """None once the step is taken. Otherwise what the move would hit, if that is known."""
        options, before, hit = self._job.options, self.trajectory[-1], ""
        for padding in _PADDINGS:
            points = self._job.memory.contact_points
            problem = Problem(scene, points, step=options.max_step, padding=padding)
            if padding and problem.surroundings.is_empty:
                continue
            outcome = yield from PlanRunner(problem, self._job, MOTION_STEP).meet_targets()
            found = checked(problem, outcome)
            if outcome and found and found[1].solves(options.tolerance):
                if not (hit := collision_on_the_way(scene, before, found[0])):
                    self.trajectory.append(found[0])
                    self.stages[outcome.stage] = None
                    if options.method == "auto" and not options.shortcuts:  # to be seen at rank 1
                        replay = PlanRunner(problem, self._job, NUDGE, start=outcome.q)
                        yield from replay.meet_targets()
                    return None
        return hit


def solve_motion(scene: Scene, job: Job) -> Rounds[Result]:
    """A motion through the scene's waypoints; or how far one got, and what stopped it.

    A scene's `start` is where the real robot is, so the motion must begin there. If it works only
    from another posture of that pose, the verdict stays undecided and offers that posture.
    """
    opening = scene.at_waypoint(0)
    if scene.start is not None:
        first = scene.robot.complete(scene.start | scene.locked)
        opening = replace(opening, targets=tuple(tool_targets(opening, first)))
    elif (verdict := (yield from solve_posture(opening, job, SEARCH))).joints is None:
        return _without_a_posture(scene, 0, verdict)
    else:
        first = verdict.joints
    attempts = [_Follower(scene, job, first)]
    yield from attempts[0].follow()
    if not attempts[0].failure:
        return _solved(scene, attempts[0])
    if refuted := _refuted(scene, job, attempts[0]):
        return refuted
    with suppress(Stopped):
        for other in _other_starts(replace(opening, start=first), job, attempts):
            attempts.append(_Follower(scene, job, other))
            yield from attempts[-1].follow()
    if scene.start is not None:
        return _broken(scene, attempts[0], attempts)
    best = max(attempts, key=lambda attempt: attempt.progress)
    if not best.failure:
        return _solved(scene, best)
    is_further = len(best.motion) > len(attempts[0].motion)
    return (is_further and _refuted(scene, job, best)) or _broken(scene, best, attempts)


def _other_starts(opening: Scene, job: Job, attempts: list[_Follower]) -> Iterator[Posture]:
    """Postures that put the tools where the first attempt began, until there is no more point."""
    listed = _postures_of(opening, job)
    while len(attempts) < _MOST_STARTS and not attempts[-1].is_hopeless:
        if (failure := attempts[-1].failure) is None:
            return
        turned = unwound(opening, attempts[-1].trajectory[0], failure)
        fresh = (
            posture
            for posture in chain([turned] if turned else [], listed)
            if not any(_is_same(posture, attempt.trajectory[0]) for attempt in attempts)
            and check_posture(opening, posture).solves(job.options.tolerance)
        )
        if (other := next(fresh, None)) is None:
            return
        yield other


def _postures_of(scene: Scene, job: Job) -> Iterator[Posture]:
    if job.options.method != "sdp":
        yield from (entry.joints for entry in list_postures(scene, check=job.budget.check).valid)
        return
    problem = Problem(scene, job.memory.contact_points)
    for variant in range(1, _CONVEX_STARTS + 1):
        if found := checked(
            problem, drain(PlanRunner(problem, job, ANOTHER, variant).meet_targets())
        ):
            yield found[0]


def _is_same(first: Posture, second: Posture) -> bool:
    return all(joint_travel(value, second[name]) < _SAME_POSTURE for name, value in first.items())


def _solved(scene: Scene, attempt: _Follower) -> Result:
    last, stage = attempt.motion[-1], " and ".join(attempt.stages) or "the start posture"
    check = check_posture(scene.at_waypoint(scene.waypoint_count), last)
    words = motions.followed(scene, len(attempt.trajectory) - 1, stage)
    result = result_of(scene, "solved", words, stage, last, check)
    return replace(result, motion=tuple(attempt.motion), trajectory=tuple(attempt.trajectory))


def _without_a_posture(scene: Scene, index: int, verdict: Result) -> Result:
    """Turn the verdict on one waypoint alone into that on the whole motion."""
    certificate = verdict.certificate and verdict.certificate | {"waypoint": index}
    words = motions.without_a_posture(scene, index, verdict)
    return replace(verdict, words=words, certificate=certificate, motion=())


def _refuted(scene: Scene, job: Job, attempt: _Follower) -> Result | None:
    """Infeasible, if the waypoint that the attempt did not reach has no posture at all."""
    index = len(attempt.motion)
    alone = replace(scene.at_waypoint(index), start=None)
    verdict = drain(solve_posture(alone, job, SEARCH))
    if verdict.certificate is None:
        return None
    return _with_the_break(
        _without_a_posture(scene, index, verdict), attempt, _break(scene, attempt)
    )


def _broken(scene: Scene, attempt: _Follower, attempts: list[_Follower]) -> Result:
    assert attempt.failure is not None
    other_start = next((each.trajectory[0] for each in attempts if not each.failure), None)
    stop = _break(scene, attempt, other_start)
    words = motions.broken(scene, stop, len(attempts), timed_out=attempt.failure.timed_out)
    result = result_of(scene.at_waypoint(stop.waypoint), "undecided", words)
    return _with_the_break(replace(result, blamed=attempt.failure.pairs), attempt, stop)


def _break(scene: Scene, attempt: _Follower, other_start: Posture | None = None) -> MotionBreak:
    failure = attempt.failure
    assert failure is not None
    moving = next(index for index, target in enumerate(scene.targets) if target.path)
    place = tool_targets(scene, attempt.trajectory[-1])[moving].position
    return MotionBreak(failure.cause, failure.text, len(attempt.motion), place, other_start)


def _with_the_break(result: Result, attempt: _Follower, stop: MotionBreak) -> Result:
    motion, trajectory = tuple(attempt.motion), tuple(attempt.trajectory)
    return replace(result, motion=motion, trajectory=trajectory, motion_break=stop)
