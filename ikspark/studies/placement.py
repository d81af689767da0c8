"""Where the base should stand to reach most of a study's poses: a map, then a finer search.

A pose counts only with a checked posture. Nothing is proved about the others, so the answer is the
best base found, not the best possible.
"""

import itertools
import math
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ikspark.batch.workers import Workers, workers_for
from ikspark.checking.standing_contacts import contacts_at_targets
from ikspark.checking.untestable import obstruction_of
from ikspark.errors import InputError
from ikspark.geometry.exact.meshes import robot_size
from ikspark.local.compilation import compile_now
from ikspark.messages.untestable import obstructed
from ikspark.model.items import Frame, Posture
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
from ikspark.studies.floor_map import (
    FloorMap,
    Placement,
    Rectangle,
    checked_rectangle,
)
from ikspark.studies.footing import Footing
from ikspark.studies.layouts import spread_out
from ikspark.studies.promising_bases import chances_at, scattered
from ikspark.studies.verdicts import cell_of, scene_at, study_and_poses, without_poses

MOST_ON_THE_MAP = 40  # poses; of more, the map counts a sample
_CELLS = 100
_FINALISTS = 3
_SMALLEST_CELL = 0.01  # metres
_TOUCHING = 1e-4  # metres
_POLISHING_STEPS = (1 / 2, 1 / 4)  # of a cell's side
_ROUNDS, _TRIALS_A_ROUND = 45, 6  # of the search for a base that reaches more than the map's best
_BOLDNESS = 1.0, 0.5, 0.0  # of the rounds, in turn
_LEVER = 0.3  # of the robot's size: how far a turn of the base by one radian counts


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
    """Whether a link that the target alone fixes hits an obstacle, so that no base can help."""
    obstacles = {scene.obstacle_key(index) for index in range(len(scene.obstacles))}
    return any(obstacles.intersection(pair) for pair in contacts_at_targets(scene))


class BaseSearch:
    """The search for the best base, done by going through `steps`. `cell` is from `cell_of`."""

    def __init__(
        self,
        cell: Scene,
        study: Study,
        poses: Iterable[StudyPose],
        within: Iterable[float],
        workers: Workers,
        cancelled: Callable[[], bool],
        *,
        keep_heading: bool = False,
    ) -> None:
        cell = replace(cell, locked=cell.resting_springs | cell.locked)
        self._cell, self._study = replace(cell, start=None), without_poses(study)
        self._poses, self._within = list(poses), checked_rectangle(within)
        if not self._poses:
            raise InputError("There are no poses to place the base for.")
        if (obstruction := obstruction_of(cell)) and (
            obstruction.lost or obstruction.is_shapeless or obstruction.doubts
        ):
            words = obstructed(cell, obstruction)
            raise InputError(replace(words, headline="No base can be tested").message)
        self._workers, self._cancelled = workers, cancelled
        positions = np.array([pose.position for pose in self._poses])
        sample = tuple(self._poses[k] for k in spread_out(positions, MOST_ON_THE_MAP))
        hopeful = (p for p in sample if not _hand_hits_an_obstacle(scene_at(cell, study, p)))
        footing = Footing.of(cell, cell.targets[study.target].link, positions)
        self._keeps_heading = keep_heading or footing.is_on_a_wall
        turns_freely = _turns_freely(cell, study)
        self._counter = PoseCounter(self._study, tuple(hopeful), footing, turns_freely)
        self._heading_matters = not (self._keeps_heading or turns_freely)
        self._middle, self._order = positions.mean(axis=0), tuple(range(len(self._counter.poses)))
        self._stands: list[Stand] = []  # those whose count is known, or known to be beaten
        self._attempts = itertools.count()  # the same random starts would miss the same postures
        self._evidence: list[Stand] = []  # those that were given up as well
        corners = self._worth_mapping(positions)
        sides = np.diff(corners)[::2]
        side = max(math.sqrt(sides.prod() / _CELLS), 3 * sides.max() / _CELLS, _SMALLEST_CELL)
        shape = np.maximum(np.round(sides / side), 1).astype(int)
        self._step = float((sides / shape).max())
        self.map = FloorMap(corners, np.full(shape, np.nan), len(sample))

    def _worth_mapping(self, positions: Array) -> Rectangle:
        """Return the rectangle, less the parts from which every pose is too far."""
        reach, (x0, x1, y0, y1) = reach_of(self._cell, self._study), self._within
        low, high = positions.min(axis=0) - reach, positions.max(axis=0) + reach
        xs, ys = np.clip([low[0], high[0]], x0, x1), np.clip([low[1], high[1]], y0, y1)
        return float(xs[0]), float(xs[1]), float(ys[0]), float(ys[1])

    @property
    def _most(self) -> int:
        return max((stand.reached or 0 for stand in self._stands), default=0)

    def _tried(self, trials: Iterable[Trial]) -> Iterator[Stand]:
        """Run the trials, and record their stands as they arrive."""
        numbered = (replace(trial, attempt=next(self._attempts)) for trial in trials)
        run = self._workers.map(self._cell, self._counter, numbered, self._cancelled)
        with closing(run):
            for trial, stand in run:
                is_given_up = stand.reached is not None and stand.reached < trial.worth_counting
                if not is_given_up or trial.worth_counting <= self._most:
                    self._stands.append(stand)
                self._evidence.append(stand)
                yield stand

    def _spots_for(self, spots: Array) -> Array:
        """Bring points (n, 2) into the rectangle, and onto the wall if the base is on one."""
        low, high = np.reshape(self._within, (2, 2)).T
        spots = spots.round(4).clip(low, high)
        if self._counter.footing.is_on_a_wall:
            normal, home = self._cell.base.pose[:2, 2], self._cell.base.position[:2]
            spots = (spots - np.outer((spots - home) @ normal, normal) / (normal @ normal)).round(9)
        return spots

    def _is_inside(self, spots: Array) -> Array:
        low, high = np.reshape(self._within, (2, 2)).T
        return ((low - _TOUCHING <= spots) & (spots <= high + _TOUCHING)).all(axis=1)

    def _first_trials(self) -> dict[tuple[int, ...], Trial]:
        """Return a trial for each cell of the map that the base can be in, coarse to fine."""
        cells = sorted(np.ndindex(self.map.counts.shape), key=lambda cell: -math.gcd(4, *cell))
        centres = np.array([self.map.centre(cell) for cell in cells])
        spots = self._spots_for(centres)
        is_in_its_cell = (np.abs(spots - centres) <= 0.6 * self._step + _TOUCHING).all(axis=1)
        return {
            cell: Trial(x, y, self._headings(x, y), self._order, 0, 0)
            for cell, (x, y), is_usable in zip(
                cells, spots.tolist(), is_in_its_cell & self._is_inside(spots), strict=True
            )
            if is_usable
        }

    def _headings(self, x: float, y: float) -> tuple[float, ...]:
        """Return the turns to try: each side of the robot towards the poses, since its front is
        not known, and the scene's own heading both ways, which may be all that fits in an aisle.
        """
        if self._keeps_heading:
            return (0.0,)
        quarters = tuple(quarter * math.pi / 2 for quarter in (0, 1, -1, 2))
        if not self._heading_matters:
            return quarters
        ahead = self._cell.base.pose[:2, 0]
        bearing = math.atan2(self._middle[1] - y, self._middle[0] - x) - math.atan2(*ahead[::-1])
        return (*(bearing + quarter for quarter in quarters), 0.0, math.pi)

    def _ranked(self) -> list[Stand]:
        """Sort the stands: most poses first; then most room; then furthest from any spot that
        reaches fewer, or that lies outside the rectangle and so may.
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

    def _hints(self, x: float, y: float) -> dict[int, Posture]:
        """Return each pose's posture at the nearest stand that reached it."""
        stands = sorted(self._evidence, key=lambda stand: -math.dist((stand.x, stand.y), (x, y)))
        return {number: posture for stand in stands for number, posture in stand.found.items()}

    def _promising(self, rng: np.random.Generator, boldness: float) -> list[Trial]:
        """Return trials at the spots that are likeliest to reach more poses than the best.

        With `boldness` 0 they aim at one pose more, and with 1 at all the poses, which leads away
        from a local maximum. Each tries its least likely poses first, so most end at once.
        """
        wanted, count = self._most + 1, len(self._order)
        if wanted > count or all(stand.reached is None for stand in self._stands):
            return []
        spots = scattered(self._evidence, self._step, rng, turning=self._heading_matters)
        spots[:, :2] = self._spots_for(spots[:, :2])
        spots = np.unique(spots[self._is_inside(spots[:, :2])], axis=0)
        aim = wanted + round(boldness * (count - wanted))
        lever = _LEVER * robot_size(self._cell.robot) if self._heading_matters else 0.0
        chances, of_poses = chances_at(spots, self._evidence, count, aim, lever, self._step)
        # Drawing them by their chances keeps the trials of one round apart.
        drawn = np.argsort(rng.exponential(size=len(spots)) / (chances + 1e-300))
        trials = []
        for k in drawn[:_TRIALS_A_ROUND]:
            (x, y, yaw), order = spots[k].tolist(), tuple(of_poses[k].argsort().tolist())
            trials.append(Trial(x, y, (yaw,), order, wanted, wanted, self._hints(x, y)))
        return trials

    def _neighbours(self, step: float) -> Iterator[Trial]:
        """Yield trials `step` cells round the best stand, which may be as good with more room."""
        seen = {(stand.x, stand.y, stand.yaw) for stand in self._evidence}
        moves = step * self._step * np.array(list(itertools.product((0, -1, 1), repeat=2)))
        for best in self._ranked()[:1]:
            order = tuple(sorted(self._order, key=lambda number: number not in best.missed))
            spots = self._spots_for(moves + np.array([best.x, best.y]))
            bases = [(x, y, best.yaw) for x, y in spots[self._is_inside(spots)].tolist()]
            if self._heading_matters:
                bases += [(best.x, best.y, best.yaw + k * step * math.pi / 2) for k in (-1, 1)]
            for x, y, yaw in dict.fromkeys(bases):
                if (x, y, yaw) not in seen:
                    yield Trial(x, y, (yaw,), order, self._most, self._most, best.found)

    def steps(self) -> Generator[FloorMap, None, None]:
        """Yield the map as it grows. The last has the `best` base, unless it was cancelled."""
        if self._cell.solver.method != "sdp":
            with suppress(Exception):  # uncompiled, the local solver tries too few starts
                compile_now()
        first = self._first_trials()
        trials = (replace(trial, worth_measuring=self._most) for trial in first.values())
        for done, (cell, stand) in enumerate(zip(first, self._tried(trials), strict=False), 1):
            counts = self.map.counts.copy()
            counts[cell] = -1 if stand.reached is None else stand.reached
            yield self._advanced(0.6 * done / len(first), counts=counts, stands=tuple(self._stands))
        x, y, _ = self._cell.base.position
        if self._is_inside(np.array([(x, y)]))[0]:
            list(self._tried([Trial(x, y, (0.0,), self._order, self._most, self._most)]))
        rng = np.random.default_rng(self._cell.solver.seed)
        for done in range(_ROUNDS):
            for _ in self._tried(self._promising(rng, _BOLDNESS[done % len(_BOLDNESS)])):
                yield self._advanced(0.6 + 0.3 * done / _ROUNDS)
        for step in _POLISHING_STEPS:
            for _ in self._tried(self._neighbours(step)):
                yield self._advanced(0.95)
        best = self._finished()
        if not self._cancelled():
            yield self._advanced(1.0, best=best)

    def _advanced(self, progress: float, **changes: Any) -> FloorMap:
        self.map = replace(self.map, progress=progress, **changes)
        return self.map

    def _finished(self) -> Placement:
        """Solve all the poses from the best base, or the best few if the map counted a sample."""
        count = len(self._poses)
        placements = []
        for stand in self._ranked()[: _FINALISTS if count > self.map.out_of else 1]:
            base = base_at(self._cell, stand)
            finisher = Finisher(self._study, base, stand.room)
            hints = self._hints(stand.x, stand.y) | stand.found
            known = {id(self._counter.poses[number]): posture for number, posture in hints.items()}
            hinted = ((pose, known.get(id(pose))) for pose in self._poses)
            run = self._workers.map(self._cell, finisher, hinted, self._cancelled)
            placements.append(_placement(base, [found for _, found in run]))
            if None not in placements[-1].postures:
                break
        if not placements and self._counter.footing.is_on_a_wall:
            message = "This rectangle holds no clear spot on the base's wall. Look along that wall."
            return Placement(None, (None,) * count, None, message)
        if not placements:
            message = (
                "Every base tried stands in an obstacle or on a pose. Look elsewhere, raise the "
                "scene's base, or allow that contact."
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
    keep_heading: bool = False,
    jobs: int | None = 1,
    client: Any = None,
    **options: Any,
) -> Placement:
    """Look for the base that reaches most poses, and among equals keeps furthest from obstacles.

    The base keeps the scene's height and tilt, may turn about z, and is clear of the obstacles and
    the poses. One that is mounted on a wall slides along that wall.

    Args:
        scene: The robot and its cell.
        poses: As for `run_study`.
        within: x0, x1, y0, y1 of the rectangle to look in, in metres in the world frame.
        keep_heading: Whether the base must face as it does in the scene, as on a rail.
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
        cell = cell_of(scene, study, **options)
        search = BaseSearch(cell, study, listed, within, workers, bool, keep_heading=keep_heading)
        return next(state.best for state in search.steps() if state.best)
