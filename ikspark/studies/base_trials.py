"""Trying one base on some poses, by a short search for postures that proves nothing."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ikspark.batch.workers import WorkerContext
from ikspark.checking.clearance import clearance_of
from ikspark.conic.budget import Budget, Stopped
from ikspark.geometry.collision_model import prepare_robot
from ikspark.model.items import Frame, Posture
from ikspark.model.scene import Scene
from ikspark.model.study import Study, StudyPose
from ikspark.model.transforms import pose_matrix, rotation_about
from ikspark.solver.job import Job, Memory
from ikspark.solver.one_posture import find_posture
from ikspark.solver.plans import quick_search
from ikspark.studies.footing import Footing
from ikspark.studies.verdicts import scene_at

_MAP_STARTS, _FINAL_STARTS = 16, 256
_TRIES_FOR_ROOM = 3  # postures that are compared, for the pose that has least room
_EXTRA_POSES = 2  # tried after a count is given up, so that successes near a failure are known
EQUAL_ROOM = 0.005  # metres
_UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True)
class Stand:
    """A base that was tried at (`x`, `y`), turned by `yaw` radians from the scene's.

    `reached` counts poses, and is None if the base may not stand there. `room` is the least
    distance in metres from the robot to an obstacle in those postures, where that was measured.
    `found` has the posture of each pose that was reached, by its number, and `missed` the numbers
    of those that were tried in vain.
    """

    x: float
    y: float
    yaw: float
    reached: int | None = None
    room: float = math.inf
    found: dict[int, Posture] = field(default_factory=dict)
    missed: tuple[int, ...] = ()


def base_at(scene: Scene, stand: Stand) -> Frame:
    """Return the base's pose at a stand, with the height and the tilt that it has in `scene`."""
    rotation = rotation_about(_UP, stand.yaw) @ scene.base.pose[:3, :3]
    return Frame.of(pose_matrix((stand.x, stand.y, scene.base.position[2]), rotation))


def reach_of(scene: Scene, study: Study) -> float:
    """Return the metres from the base that the tool cannot pass; infinite on an endless rail."""
    target = scene.targets[study.target]
    reach = math.hypot(*target.offset.position) + (target.tolerance.position or 0.0)
    for joint in scene.robot.chain(target.link):
        reach += math.hypot(*joint.origin[:3, 3])
        if joint.kind == "prismatic":
            reach += math.inf if joint.mimic else max(abs(joint.lower), abs(joint.upper))
    return reach


def _posture_for(
    context: WorkerContext, scene: Scene, starts: int, attempt: int = 0
) -> Posture | None:
    options = scene.solver
    if attempt:
        options = replace(options, seed=(options.seed + attempt) % 2**31)
    with suppress(Stopped):
        return find_posture(
            scene, Job(Budget(options, context.cancelled), Memory()), quick_search(starts)
        )
    return None


def _room_of(scene: Scene, posture: Posture) -> float:
    room = clearance_of(scene, posture) if scene.obstacles else None
    return math.inf if room is None else room


def _roomiest(
    context: WorkerContext, scene: Scene, first: Posture, enough: float
) -> tuple[float, Posture]:
    """Return the most room found and its posture, trying others while it is under `enough`."""
    best = _room_of(scene, first), first
    for attempt in range(1, _TRIES_FOR_ROOM):
        if best[0] < enough and (other := _posture_for(context, scene, _MAP_STARTS, attempt)):
            best = max(best, (_room_of(scene, other), other), key=lambda each: each[0])
    return best


@dataclass(frozen=True)
class Trial:
    """A spot, and the turns of the base to try there.

    The poses are tried in `order`, and only while the count can still come to `worth_counting`.
    The room is measured only if the count comes to `worth_measuring`. Each pose is sought first
    from its posture in `hints`, and then from random starts, which differ with `attempt`.
    """

    x: float
    y: float
    yaws: tuple[float, ...]
    order: tuple[int, ...]
    worth_counting: int
    worth_measuring: int
    hints: dict[int, Posture] = field(default_factory=dict)
    attempt: int = 0


@dataclass(frozen=True)
class PoseCounter:
    """A worker's task that finds the best turn of the base at a spot. For an arm that
    `turns_freely`, that is the first at which the base may stand.
    """

    study: Study
    poses: tuple[StudyPose, ...]
    footing: Footing
    turns_freely: bool

    def __call__(self, context: WorkerContext, trial: Trial) -> Stand:
        prepare_robot(context.scene)
        best, solved = Stand(trial.x, trial.y, trial.yaws[0]), list[tuple[Scene, Posture]]()
        for yaw in trial.yaws:
            stand = Stand(trial.x, trial.y, yaw)
            placed = replace(context.scene, base=base_at(context.scene, stand))
            if not self.footing.allows(placed):
                continue
            needed = trial.worth_counting if best.reached is None else best.reached + 1
            found, missed = self._solved(context, placed, trial, needed)
            if best.reached is None or len(found) > best.reached:
                postures = {number: posture for number, (_, posture) in found.items()}
                best = replace(stand, reached=len(found), found=postures, missed=missed)
                solved = list(found.values())
            if self.turns_freely or len(solved) == len(self.poses):
                break
        room = math.inf
        for scene, posture in solved if len(solved) >= trial.worth_measuring else ():
            room = min(room, _roomiest(context, scene, posture, room - EQUAL_ROOM)[0])
        return replace(best, room=room)

    def _solved(
        self, context: WorkerContext, placed: Scene, trial: Trial, needed: int
    ) -> tuple[dict[int, tuple[Scene, Posture]], tuple[int, ...]]:
        reach, base, order = reach_of(placed, self.study), placed.base.position, trial.order
        missed = [k for k in order if math.dist(self.poses[k].position, base) > reach]
        found: dict[int, tuple[Scene, Posture]] = {}
        extra = _EXTRA_POSES
        for number in [k for k in order if k not in missed]:
            if len(order) - len(missed) < needed and (extra := extra - 1) < 0:
                break
            scene = scene_at(placed, self.study, self.poses[number])
            hinted = replace(scene, start=trial.hints.get(number))
            if (posture := _posture_for(context, hinted, _MAP_STARTS, trial.attempt)) is None:
                missed.append(number)
            else:
                found[number] = scene, posture
        return found, tuple(missed)


@dataclass(frozen=True)
class Finisher:
    """A worker's task that looks more patiently for one pose's posture, and measures its room."""

    study: Study
    base: Frame
    enough_room: float

    def __call__(
        self, context: WorkerContext, hinted: tuple[StudyPose, Posture | None]
    ) -> tuple[float, Posture] | None:
        pose, hint = hinted
        scene = scene_at(replace(context.scene, base=self.base), self.study, pose)
        if math.dist(pose.position, self.base.position) > reach_of(scene, self.study):
            return None
        posture = _posture_for(context, replace(scene, start=hint), _FINAL_STARTS)
        return _roomiest(context, scene, posture, self.enough_room) if posture else None
