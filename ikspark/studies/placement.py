"""Where the base should stand to reach most of a study's poses: a map, then a finer search.

A pose counts only with a checked posture. Nothing is proved about the others, so the answer is the
best base found, not the best possible.
"""

import math
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from ikspark.batch.workers import Workers, workers_for
from ikspark.checking.standing_contacts import contacts_at_targets
from ikspark.errors import InputError
from ikspark.geometry.exact.meshes import robot_size
from ikspark.local.compilation import compile_now
from ikspark.model.items import Frame, Posture, finite_numbers
from ikspark.model.phrases import length
from ikspark.model.scene import Scene
from ikspark.model.study import Study, StudyPose
from ikspark.model.transforms import Array
from ikspark.studies.base_trials import (
    EQUAL_ROOM,
    Finisher,
    PoseCounter,
    Stand,
    Trial,
    base_at,
    reach_of,
)
from ikspark.studies.first_study import support_of
from ikspark.studies.layouts import spread_out
from ikspark.studies.verdicts import cell_of, scene_at, study_and_poses, without_poses

MOST_ON_THE_MAP = 40  # poses; of more, the map counts a sample
_CELLS = 100
_FINALISTS = 3
_SMALLEST_CELL = 0.01  # metres
_TOUCHING = 1e-4  # metres
_POLISHING_STEPS = (1 / 2, 1 / 4)  # of a cell's side
# The search for a spot that reaches more: how many of the best spots so far it looks round, how
# far apart its spots are, in cells, and how many lie on each side.
_SWEEPS = ((6, 1 / 2, 1), (6, 1 / 4, 2), (2, 1 / 8, 6), (1, 1 / 16, 5))
Rectangle = tuple[float, float, float, float]


@dataclass(frozen=True, eq=False)
class Placement:
    """The best base found for some poses. A better one may exist.

    Attributes:
        base: Its pose in the world, for `Scene.base`; None if no base tried was clear.
        postures: For each pose, a checked posture from that base, or None if none was found.
        room: The least distance in metres from those postures to an obstacle, if there is any.
        message: The same in a sentence.
    """

    base: Frame | None
    postures: tuple[Posture | None, ...]
    room: float | None
    message: str


@dataclass(frozen=True, eq=False)
class FloorMap:
    """A search as it stands.

    Attributes:
        corners: x0, x1, y0, y1 of the mapped rectangle, in metres.
        counts: For each cell (along x, along y), the poses that its centre reaches: -1 where the
            base is in an obstacle, and NaN until it has been tried.
        out_of: How many poses the map counts.
        progress: From 0 to 1.
        best: Once the search has ended.
        stands: What was tried at each cell's centre so far.
    """

    corners: Rectangle
    counts: Array
    out_of: int
    progress: float = 0.0
    best: Placement | None = None
    stands: tuple[Stand, ...] = ()

    @property
    def most(self) -> int:
        """The highest count on the map."""
        return int(np.nanmax(self.counts, initial=0))

    def centre(self, cell: tuple[int, ...]) -> tuple[float, float]:
        """A cell's x and y."""
        x0, x1, y0, y1 = self.corners
        x, y = (np.add(cell, 0.5) / self.counts.shape).tolist()
        return x0 + x * (x1 - x0), y0 + y * (y1 - y0)


def _turns_freely(scene: Scene, study: Study) -> bool:
    """Whether the first joint can make up for any turn of the base."""
    chain = scene.robot.chain(scene.targets[study.target].link)
    first = next((joint for joint in chain if joint.kind != "fixed"), None)
    if first is None or first.kind != "revolute" or first.name in scene.locked:
        return False
    pose = scene.robot.link_poses()[first.child]
    is_upright = abs(float(pose[2, :3] @ first.axis)) > 1 - 1e-6
    is_central = math.dist(pose[:2, 3], scene.base.position[:2]) < 1e-6
    is_alone = len(scene.targets) == 1
    return is_upright and is_central and is_alone and first.upper - first.lower > math.tau - 0.01


def _hand_hits_an_obstacle(scene: Scene) -> bool:
    """Where the target alone fixes it, so that no base can help."""
    obstacles = {scene.obstacle_key(index) for index in range(len(scene.obstacles))}
    return any(obstacles.intersection(pair) for pair in contacts_at_targets(scene))


def checked_rectangle(within: Iterable[float]) -> Rectangle:
    """Raises InputError unless it is x0, x1, y0, y1 with neither pair the wrong way round."""
    x0, x1, y0, y1 = finite_numbers("within", within, 4)
    if x0 > x1 or y0 > y1:
        raise InputError(
            f"'within' is X0 X1 Y0 Y1, each pair from low to high, not {x0:g} {x1:g} {y0:g} {y1:g}."
        )
    return x0, x1, y0, y1


def rectangle_around(scene: Scene, study: Study, positions: Array) -> Rectangle:
    """A first guess at where to look: within an arm's length of the poses, and on the table that
    the robot stands on, if it stands on one.
    """
    chain = scene.robot.chain(scene.targets[study.target].link)
    pedestal = 0.0
    for joint in chain:
        pedestal += math.hypot(*joint.origin[:3, 3])
        if joint.kind != "fixed":
            break
    arm = min(reach_of(scene, study) - pedestal, 2 * robot_size(scene.robot))
    low, high = positions.min(axis=0) - 0.7 * arm, positions.max(axis=0) + 0.7 * arm
    if support := support_of(scene):
        low, high = low.clip(*support), high.clip(*support)
    x0, x1, y0, y1 = (round(float(end), 2) for end in (low[0], high[0], low[1], high[1]))
    return x0, x1, y0, y1


class BaseSearch:
    """`cell` comes from `cell_of`. Going through `steps` does the search."""

    def __init__(
        self,
        cell: Scene,
        study: Study,
        poses: Iterable[StudyPose],
        within: Iterable[float],
        workers: Workers,
        cancelled: Callable[[], bool],
    ) -> None:
        self._cell, self._study = replace(cell, start=None), without_poses(study)
        self._poses, self._within = list(poses), checked_rectangle(within)
        if not self._poses:
            raise InputError("There are no poses to place the base for.")
        self._workers, self._cancelled = workers, cancelled
        positions = np.array([pose.position for pose in self._poses])
        sample = tuple(self._poses[k] for k in spread_out(positions, MOST_ON_THE_MAP))
        hopeful = (p for p in sample if not _hand_hits_an_obstacle(scene_at(cell, study, p)))
        self._counter = PoseCounter(self._study, tuple(hopeful), _turns_freely(cell, study))
        self._middle, self._order = positions.mean(axis=0), tuple(range(len(self._counter.poses)))
        self._stands: list[Stand] = []
        corners = self._worth_mapping(positions)
        sides = np.diff(corners)[::2]
        side = max(math.sqrt(sides.prod() / _CELLS), 3 * sides.max() / _CELLS, _SMALLEST_CELL)
        shape = np.maximum(np.round(sides / side), 1).astype(int)
        self._step = float((sides / shape).max())
        self.map = FloorMap(corners, np.full(shape, np.nan), len(sample))

    def _worth_mapping(self, positions: Array) -> Rectangle:
        """The rectangle, less the parts from which every pose is too far."""
        reach, (x0, x1, y0, y1) = reach_of(self._cell, self._study), self._within
        low, high = positions.min(axis=0) - reach, positions.max(axis=0) + reach
        xs, ys = np.clip([low[0], high[0]], x0, x1), np.clip([low[1], high[1]], y0, y1)
        return float(xs[0]), float(xs[1]), float(ys[0]), float(ys[1])

    @property
    def _most(self) -> int:
        return max((stand.reached or 0 for stand in self._stands), default=0)

    def _tried(self, trials: Iterable[Trial]) -> Iterator[Stand]:
        """A count that was given up is kept only if it shows the spot to be worse than the best."""
        run = self._workers.map(self._cell, self._counter, trials, self._cancelled)
        with closing(run):
            for trial, stand in run:
                is_given_up = stand.reached is not None and stand.reached < trial.worth_counting
                if not is_given_up or trial.worth_counting <= self._most:
                    self._stands.append(stand)
                yield stand

    def _first_trial(self, x: float, y: float) -> Trial:
        """Which side of a robot is its front is not known, so each is turned to the poses."""
        ahead = self._cell.base.pose[:2, 0]
        bearing = math.atan2(self._middle[1] - y, self._middle[0] - x) - math.atan2(*ahead[::-1])
        first = 0.0 if self._counter.turns_freely else bearing
        yaws = tuple(first + quarter * math.pi / 2 for quarter in (0, 1, -1, 2))
        return Trial(round(x, 4), round(y, 4), yaws, self._order, 0, self._most)

    def _ranked(self) -> list[Stand]:
        """Most poses first; then most room; then furthest from any spot that reaches fewer, or
        that lies outside the rectangle and so may.
        """
        x0, x1, y0, y1 = self._within
        spots = np.array([(stand.x, stand.y) for stand in self._stands])
        counts = np.array([-1 if s.reached is None else s.reached for s in self._stands])

        def merit(stand: Stand) -> tuple[float, ...]:
            worse = spots[counts < (stand.reached or 0)]
            slack = np.linalg.norm(worse - (stand.x, stand.y), axis=1).min(initial=math.inf)
            for value, low, high in ((stand.x, x0, x1), (stand.y, y0, y1)):
                if low < high:
                    slack = min(slack, value - low + self._step, high - value + self._step)
            nearness = -math.dist((stand.x, stand.y), self._cell.base.position[:2])
            room = np.floor(stand.room / EQUAL_ROOM) if stand.reached == counts.max() else 0
            return stand.reached or 0, room, round(slack, 3), nearness

        clear = [stand for stand in self._stands if stand.reached is not None]
        return sorted(clear, key=merit, reverse=True)

    def _around(self, count: int, step: float, radius: int, gain: int) -> Iterator[Trial]:
        """Spots round the best few, the nearest first, that must reach `gain` more than the best.

        The poses that those missed are tried first, so that most spots are given up at once.
        """
        leaders, (x0, x1, y0, y1) = self._ranked()[:count], self._within
        misses = Counter(number for stand in leaders for number in stand.missed)
        order = tuple(sorted(self._order, key=lambda number: -misses[number]))
        offsets = sorted(
            product(range(-radius, radius + 1), repeat=2), key=lambda k: math.hypot(*k)
        )
        moves = [(i * step * self._step, j * step * self._step, 0.0) for i, j in offsets]
        if not self._counter.turns_freely:
            moves[:0] = [(0, 0, k * step * math.pi / 2) for k in range(-radius, radius + 1)]
        seen = {(stand.x, stand.y, stand.yaw) for stand in self._stands}
        for stand, (along_x, along_y, about_z) in product(leaders, moves):
            if self._most + gain > len(order):
                return
            x = min(max(round(stand.x + along_x, 4), x0), x1)
            y = min(max(round(stand.y + along_y, 4), y0), y1)
            if (spot := (x, y, stand.yaw + about_z)) not in seen:
                seen.add(spot)
                yield Trial(x, y, (spot[2],), order, self._most + gain, self._most + gain)

    def steps(self) -> Generator[FloorMap, None, None]:
        """The map whenever it has grown. The last has the `best` base, unless it was cancelled."""
        if self._cell.solver.method != "sdp":
            with suppress(Exception):  # uncompiled, the local solver tries too few starts
                compile_now()
        cells = sorted(np.ndindex(self.map.counts.shape), key=lambda cell: -math.gcd(4, *cell))
        trials = (self._first_trial(*self.map.centre(cell)) for cell in cells)
        for done, (cell, stand) in enumerate(zip(cells, self._tried(trials), strict=False), 1):
            counts = self.map.counts.copy()
            counts[cell] = -1 if stand.reached is None else stand.reached
            yield self._advanced(0.6 * done / len(cells), counts=counts, stands=tuple(self._stands))
        x, y, _ = self._cell.base.position
        x0, x1, y0, y1 = self._within
        if x0 <= x <= x1 and y0 <= y <= y1:
            list(self._tried([Trial(x, y, (0.0,), self._order, self._most, self._most)]))
        rounds = [(*sweep, 1) for sweep in _SWEEPS] + [(1, step, 1, 0) for step in _POLISHING_STEPS]
        for done, (count, step, radius, gain) in enumerate(rounds):
            for _ in self._tried(self._around(count, step, radius, gain)):
                yield self._advanced(0.6 + 0.35 * done / len(rounds))
        best = self._finished()
        if not self._cancelled():
            yield self._advanced(1.0, best=best)

    def _advanced(self, progress: float, **changes: Any) -> FloorMap:
        self.map = replace(self.map, progress=progress, **changes)
        return self.map

    def _finished(self) -> Placement:
        """Where the map counted a sample, a few bases are compared on all the poses."""
        count = len(self._poses)
        placements = []
        for stand in self._ranked()[: _FINALISTS if count > self.map.out_of else 1]:
            base = base_at(self._cell, stand)
            finisher = Finisher(self._study, base, stand.room)
            run = self._workers.map(self._cell, finisher, self._poses, self._cancelled)
            placements.append(_placement(base, [found for _, found in run]))
            if None not in placements[-1].postures:
                break
        if not placements:
            message = (
                "Every base tried stands in an obstacle. Look elsewhere, raise the scene's base, "
                "or allow that contact."
            )
            return Placement(None, (None,) * count, None, message)
        return min(placements, key=lambda placement: placement.postures.count(None))


def _placement(base: Frame, found: list[tuple[float, Posture] | None]) -> Placement:
    rooms = [each[0] for each in found if each]
    room = min(rooms) if rooms and math.isfinite(min(rooms)) else None
    share = (
        f"all {len(found):,}" if len(rooms) == len(found) else f"{len(rooms):,} of {len(found):,}"
    )
    spare = ""
    if room is not None and room >= _TOUCHING:
        spare = f", at least {length(room, at_least=True)} from any obstacle"
    elif room is not None:
        spare = ", with no room to spare"
    message = (
        f"A base at x = {base.position[0]:.3f} m, y = {base.position[1]:.3f} m reaches {share} "
        f"poses{spare}. It is the best found, not the best possible."
    )
    return Placement(base, tuple(each[1] if each else None for each in found), room, message)


def place_base(
    scene: Scene,
    poses: Study | Iterable[StudyPose],
    within: Iterable[float],
    *,
    jobs: int | None = 1,
    client: Any = None,
    **options: Any,
) -> Placement:
    """Look for the base that reaches most poses, and among equals keeps furthest from obstacles.

    The base keeps the scene's height and tilt, may turn about z, and is clear of the obstacles.

    Args:
        scene: The robot and its cell.
        poses: As for `run_study`.
        within: x0, x1, y0, y1 of the rectangle to look in, in metres in the world frame.
        jobs: As for `run_study`.
        client: As for `run_study`.
        **options: As for `solve`.

    Returns:
        The best base found, which need not be the best possible.

    Raises:
        InputError: If the rectangle or an option is wrong, or there are no poses.
        IksparkError: If a worker is lost.
    """
    study, listed = study_and_poses(scene, poses)
    with closing(workers_for(jobs, client)) as workers:
        search = BaseSearch(cell_of(scene, study, **options), study, listed, within, workers, bool)
        return next(state.best for state in search.steps() if state.best)
