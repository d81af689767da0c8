"""One attempt at a path: each posture is solved near the last, under the continuity constraint.

A straight move is taken in strides. The robot goes from one posture to the next along a line in
joint space, which carries the tool off its own line, so each stride is then cut into steps short
enough to keep it within its tolerance.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from ikspark.checking.path import Move, moves_straight, tool_targets
from ikspark.checking.posture import check_posture
from ikspark.checking.standing_contacts import contacts_at_targets
from ikspark.checking.sweep import first_collision, joint_travel, posture_between
from ikspark.conic.budget import Stopped
from ikspark.messages import motions as words
from ikspark.model.configuration import unmet_labels
from ikspark.model.items import Posture, Target, Tolerance
from ikspark.model.motors import undriven_joints
from ikspark.model.scene import Scene
from ikspark.motions.breaks import Diagnosis, collision_at, diagnosis, in_free_space
from ikspark.relaxation.continuity import METRES_PER_RADIAN
from ikspark.relaxation.problem import Problem
from ikspark.solver.job import Job
from ikspark.solver.one_posture import breaks_the_lock, solve_posture
from ikspark.solver.plans import MOTION_STEP, NUDGE, SEARCH, SHORT_STEP, Plan
from ikspark.solver.preference import preferred
from ikspark.solver.results import checked
from ikspark.solver.runner import PlanRunner, Rounds, drain

Stop = tuple[Target, ...]  # one waypoint of every target

# Extra sphere radii to try, in metres. Keeping off the obstacles leaves room for the straight
# joint move between two postures, and for the waypoints still to come.
_PADDINGS = (0.015, 0.003, 0.0)
# Shares of a target's tolerance that a posture may use. The rest is for the way between postures.
_TOLERANCE_SHARES = (0.0, 0.5, 0.98)
_STRIDE_SHARE = 0.8  # of `max_step`, which the tool's own turn or shift may use up
_SHORT_MOVE = 0.125  # strides: the local solver takes such a move, or thousands would be slow
_HALVINGS_AT_A_BAR = 3  # of the stride, before an obstacle or a limit ends the motion
_MOST_HALVINGS = 14  # where the arm only has to turn fast
_MOST_PIECES, _MOST_CUTS = 64, 3  # that a step is cut into at once; and times over
_WHOLE = 1 - 1e-9  # a fraction of the way that is all of it, but for rounding


class Follower:
    """Follows `stops` from the posture `first`.

    Attributes:
        trajectory: The postures so far.
        motion: Those among them at which a stop was reached.
        stages: The stages of the search that found them.
        progress: How far it has got, counted in stops.
        failure: Why it could not go on, if it could not.
        is_hopeless: Whether it would fail from every other first posture too.
    """

    def __init__(self, scene: Scene, job: Job, first: Posture, stops: Sequence[Stop]) -> None:
        self._held = undriven_joints(scene)
        locked = scene.locked | {name: first[name] for name in self._held}
        self._scene = replace(scene, targets=(), locked=locked, postures=(), studies=(), shown=None)
        self._free = in_free_space(self._scene)
        self._job, self._stops = job, stops
        self._taught = [scene.robot.complete(kept.joints) for kept in scene.postures]
        self._first_share = 0  # a robot that has needed its tolerance will need it again
        self._last_shown = first
        self.trajectory = [first]
        self.motion: list[Posture] = []
        self.stages: dict[str, None] = {}
        self.progress = 0.0
        self.failure: Diagnosis | None = None
        self.is_hopeless = False

    def follow(self) -> Rounds[None]:
        """Go from stop to stop, until the last is reached or `failure` is set."""
        try:
            for before, stop in zip([None, *self._stops], self._stops, strict=False):
                self._job.budget.check()
                move = Move(self._scene, before, stop, self.trajectory[-1])
                if not self._is_at(stop):
                    is_straight = all(moves_straight(self._scene, target) for target in stop)
                    yield from (self._go_straight if is_straight else self._go_in_joint_space)(move)
                if self.failure:
                    return
                self.motion.append(self.trajectory[-1])
                self.progress = len(self.motion)
        except Stopped:
            is_late = not self._job.budget.cancelled()
            text = words.OUT_OF_TIME if is_late else words.CANCELLED
            self.failure, self.is_hopeless = Diagnosis("unknown", text, timed_out=is_late), True

    def _asking(self, targets: Stop) -> Scene:
        return replace(self._scene, targets=targets, start=self.trajectory[-1])

    def _is_at(self, stop: Stop) -> bool:
        tolerance, posture = self._job.options.tolerance, self.trajectory[-1]
        exact = replace(self._free, targets=_tightened(stop, _TOLERANCE_SHARES[self._first_share]))
        is_near = check_posture(exact, posture).meets_targets(tolerance)
        return is_near and check_posture(self._asking(stop), posture).solves(tolerance)

    def _go_in_joint_space(self, move: Move) -> Rounds[None]:
        """Go along a straight line in joint space to a kept posture that meets the stop, or else
        to the stop's nearest posture.
        """
        before, options, scene = self.trajectory[-1], self._job.options, self._asking(move.at(1))
        exact = self._asking(_tightened(move.at(1), _TOLERANCE_SHARES[1]))
        taught = [q for q in self._taught if check_posture(exact, q).solves(options.tolerance)]
        after, stage = min(taught, key=partial(_farthest, before), default=None), "a kept posture"
        if after is None:
            verdict = yield from solve_posture(exact, self._job, SEARCH)
            if (after := verdict.joints) is None:
                self._job.budget.check()
                is_locked_out = verdict.other_configuration is not None
                self.failure = (
                    Diagnosis("configuration", words.ONLY_IN_ANOTHER_CONFIGURATION)
                    if is_locked_out
                    else Diagnosis("unknown", words.NO_POSTURE_THERE, verdict.blamed)
                )
                self.is_hopeless = True
                return
            stage = verdict.stage
        self.stages[stage] = None
        count = math.ceil(_farthest(before, after) / (_STRIDE_SHARE / 2 * options.max_step))
        for number in range(1, count + 1):
            posture = posture_between(before, after, number / count) if number < count else after
            posture |= scene.locked
            if hit := first_collision(scene, self.trajectory[-1], posture):
                self.failure = collision_at(scene, hit)
            elif lost := unmet_labels(scene, posture):
                self.failure = Diagnosis("configuration", words.leaves_configuration(lost))
            elif move.deviation_between(self.trajectory[-1], posture) > 1:
                self.failure = Diagnosis("unknown", words.JOINT_MOVE_BREAKS_A_CONSTRAINT)
            if self.failure:
                return
            self.trajectory.append(posture)
            self.progress = len(self.motion) + number / count
            yield from self._show(scene, is_due=number == count)

    def _go_straight(self, move: Move) -> Rounds[None]:
        """Go by strides, which halve wherever one fails and double again after."""
        shift, turn = move.size
        strides = max(turn, shift / METRES_PER_RADIAN) / _STRIDE_SHARE / self._job.options.max_step
        stride, done, halvings = 1 / max(1, math.ceil(strides)), 0.0, 0
        while done < _WHOLE:
            fraction = done + stride / 2**halvings
            fraction = fraction if fraction < _WHOLE else 1.0
            plan = SHORT_STEP if strides < _SHORT_MOVE and not halvings else MOTION_STEP
            is_taken, hit = yield from self._stride(move, done, fraction, plan)
            if is_taken:
                done, halvings = fraction, max(0, halvings - 1)
                self.progress = len(self.motion) + done
                continue
            if halvings >= _HALVINGS_AT_A_BAR:
                stop = self._asking(move.at(fraction))
                further = self._asking(move.at(min(1.0, done + stride)))
                found = (
                    collision_at(stop, hit)
                    if hit
                    else diagnosis(stop, further, self._job, self._held)
                )
                if found.cause not in ("singularity", "unknown") or halvings == _MOST_HALVINGS:
                    self.failure = found
                    self.is_hopeless = found.cause == "reach" or bool(contacts_at_targets(stop))
                    return
            halvings += 1

    def _stride(
        self, move: Move, done: float, fraction: float, plan: Plan
    ) -> Rounds[tuple[bool, Posture | None]]:
        """Try to go on to a fraction of the move.

        Returns whether that was done; and if not, any posture on the way that collided.
        """
        job, before, hit, targets = self._job, self.trajectory[-1], None, move.at(fraction)
        scene = self._asking(targets)
        is_tolerant = any(target.tolerance != Tolerance() for target in targets)
        for index in range(self._first_share, len(_TOLERANCE_SHARES) if is_tolerant else 1):
            share = _TOLERANCE_SHARES[index]
            asked = self._asking(_tightened(targets, share)) if is_tolerant else scene
            for padding in _PADDINGS:
                points, step = job.memory.contact_points, job.options.max_step
                problem = Problem(asked, points, step=step, padding=padding)
                if padding and problem.surroundings.is_empty:
                    continue
                outcome = yield from (runner := PlanRunner(problem, job, plan)).meet_targets()
                if outcome and breaks_the_lock(problem, outcome.q):  # the other side may be as near
                    outcome = preferred(problem, job, runner, outcome, "nearest")
                if outcome is None or outcome.q is None:
                    continue
                after = problem.mechanism.posture(outcome.q)
                if not check_posture(scene, after).solves(job.options.tolerance):
                    continue
                steps = self._cut(move, (done, before), (fraction, after), share, _MOST_CUTS)
                if steps is None or (hit := self._collision_among(scene, [before, *steps])):
                    continue
                if any(unmet_labels(scene, posture) for posture in steps[:-1]):
                    continue
                self.trajectory += steps
                self.stages[outcome.stage], self._first_share = None, min(index, 1)
                yield from self._show(scene, is_due=plan is MOTION_STEP)
                return True, None
        return False, hit

    def _collision_among(self, scene: Scene, postures: list[Posture]) -> Posture | None:
        for posture in postures[1:-1]:
            if not check_posture(scene, posture).keeps_constraints(self._job.options.tolerance):
                return None if unmet_labels(scene, posture) else posture
        return next(filter(None, (first_collision(scene, *p) for p in pairwise(postures))), None)

    def _cut(
        self,
        move: Move,
        first: tuple[float, Posture],
        last: tuple[float, Posture],
        share: float,
        cuts: int,
    ) -> list[Posture] | None:
        """Cut a step into as many as keep the tools on their lines, and return where each ends.

        `first` and `last` are fractions of the move, each with its posture. The way between two
        postures may use half of the tolerance that they leave, so that timing has room to round
        the corners. The deviation falls with the square of a step's length.
        """
        at_ends = max(move.deviation(first[1]), move.deviation(last[1]))
        excess, room = move.deviation_between(first[1], last[1]) - at_ends, (1 - at_ends) / 2
        if room > 0 and excess <= room:
            return [last[1]]
        if room <= 0 or not cuts:
            return None
        count, points = min(math.ceil(1.1 * math.sqrt(excess / room)), _MOST_PIECES), [first]
        for number in range(1, count):
            fraction = first[0] + number / count * (last[0] - first[0])
            guess = posture_between(first[1], last[1], number / count)
            targets = _tightened(move.at(fraction), share)
            problem = Problem(replace(self._free, targets=targets, start=guess))
            outcome = drain(PlanRunner(problem, self._job, SHORT_STEP).meet_targets())
            found = checked(problem, outcome)
            if found is None or _farthest(guess, found[0]) > self._job.options.max_step / 2:
                return None
            points.append((fraction, found[0]))
        steps = []
        for piece in pairwise([*points, last]):
            if (ends := self._cut(move, *piece, share, cuts - 1)) is None:
                return None
            steps += ends
        return steps

    def _show(self, scene: Scene, *, is_due: bool) -> Rounds[None]:
        """With the shortcuts off, take the latest posture to rank 1 for whoever is watching."""
        options, posture = self._job.options, self.trajectory[-1]
        if options.method != "auto" or options.shortcuts:
            return
        if is_due or _farthest(self._last_shown, posture) > options.max_step:
            self._last_shown = posture
            here = replace(scene, targets=tuple(tool_targets(scene, posture)), start=posture)
            problem = Problem(here, self._job.memory.contact_points, step=options.max_step)
            yield from PlanRunner(problem, self._job, NUDGE).meet_targets()


def _tightened(targets: Stop, share: float) -> Stop:
    """Return the targets with that share of their tolerances; at 0 they are exact."""
    tolerances = ((t.tolerance.position or 0, t.tolerance.rotation or 0) for t in targets)
    return tuple(
        replace(target, tolerance=Tolerance(share * metres or None, share * radians or None))
        for target, (metres, radians) in zip(targets, tolerances, strict=True)
    )


def _farthest(first: Posture, second: Posture) -> float:
    return max(joint_travel(value, second[name]) for name, value in first.items())
