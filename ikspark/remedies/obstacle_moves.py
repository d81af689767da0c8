"""The least shift of an obstacle that gives a scene a posture.

A shift has a direction as well as an amount. Growing shifts along the obstacle's axes find a first
posture. Bisection then shortens the shift, and a pattern search turns it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ikspark.checking.collisions import base_collisions
from ikspark.geometry.exact.meshes import robot_size
from ikspark.geometry.resting import piece_of, travel
from ikspark.model.items import Posture
from ikspark.model.phrases import length, listed
from ikspark.model.result import Proof, Remedy, with_obstacles_moved
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, cross, perpendicular
from ikspark.remedies.least_changes import Ranked, attempt, rounded_up
from ikspark.solver.job import Job
from ikspark.solver.plans import quick_search

_FIRST_SHIFTS = 2.0 ** np.arange(-7, 1)  # in robot sizes
_TURNS = 0.6, 0.3, 0.15  # radians, by which the pattern search turns the direction
_WORTH_TURNING = 0.98  # a turned shift must be this much shorter
_BISECTIONS = 6
_MOST_BODIES = 3
_FLUSH = 1e-4  # metres
_ANY_POSTURE, _NEARBY_POSTURE = quick_search(8), quick_search(0)


@dataclass(frozen=True)
class _Shift:
    """A shift of `amount` metres along a unit `direction` (3,), and a posture that it allows."""

    direction: Array
    amount: float
    posture: Posture


class _ShiftSearch:
    """Shifts of the obstacles `numbers`, all together, that put them into nothing else."""

    def __init__(self, scene: Scene, numbers: tuple[int, ...], job: Job) -> None:
        self._scene, self._numbers, self._job = scene, numbers, job
        pieces = list(map(piece_of, scene.obstacles))
        self._movers = [pieces[k] for k in numbers]
        self._others = [piece for k, piece in enumerate(pieces) if k not in numbers]
        self._in_the_base = set(base_collisions(scene))

    def _room_along(self, direction: Array) -> float:
        """Metres to the next obstacle. One that is overlapped already is no bar."""
        ways = (travel(self._movers, [other], direction) for other in self._others)
        ahead = (way for way in ways if way is not None and way > -_FLUSH)
        return min(ahead, default=math.inf)

    def _tried(
        self, direction: Array, amount: float, start: Posture, *, nearby: bool = False
    ) -> _Shift | None:
        shift = dict.fromkeys(self._numbers, tuple(amount * direction))
        scene = replace(with_obstacles_moved(self._scene, shift), start=start)
        posture = attempt(scene, self._job, _NEARBY_POSTURE if nearby else _ANY_POSTURE)
        if posture is None or not self._in_the_base.issuperset(base_collisions(scene)):
            return None
        return _Shift(direction, amount, posture)

    def _shortened(self, best: _Shift) -> _Shift:
        low = 0.0
        for _ in range(_BISECTIONS):
            middle = (low + best.amount) / 2
            if shorter := self._tried(best.direction, middle, best.posture, nearby=True):
                best = shorter
            else:
                low = middle
        return best

    def _first(self, start: Posture) -> _Shift | None:
        axes = self._movers[0].origin[:3, :3].T
        rooms = [(way, self._room_along(way)) for way in (*axes, *-axes)]
        for amount in _FIRST_SHIFTS * robot_size(self._scene.robot):
            ways = ((way, min(amount, room)) for way, room in rooms if room > amount / 2)
            if found := [shift for way in ways if (shift := self._tried(*way, start))]:
                return min(map(self._shortened, found), key=lambda shift: shift.amount)
        return None

    def _turned(self, best: _Shift, angle: float) -> _Shift | None:
        side, amount = perpendicular(best.direction), _WORTH_TURNING * best.amount
        for towards in (side, -side, (other := cross(best.direction, side)), -other):
            direction = math.cos(angle) * best.direction + math.sin(angle) * towards
            shift = self._tried(direction, amount, best.posture, nearby=True)
            if shift and self._room_along(direction) >= amount:
                return self._shortened(shift)
        return None

    def improvements(self, start: Posture) -> Iterator[_Shift]:
        """Yield ever shorter shifts. `start` solves the scene without these obstacles."""
        if (best := self._first(start)) is None:
            return
        yield best
        for angle in _TURNS:
            while turned := self._turned(best, angle):
                yield (best := turned)
        amount = rounded_up(best.amount)
        if amount <= self._room_along(best.direction):
            yield self._tried(best.direction, amount, best.posture, nearby=True) or best


def _bodies(scene: Scene, proof: Proof) -> dict[str, tuple[int, ...]]:
    """Name the things that the proof blames and that may move: obstacles, or their whole groups."""
    groups = [obstacle.group.partition("/")[0] for obstacle in scene.obstacles]
    bodies = {}
    for number in proof.obstacles:
        if group := groups[number]:
            bodies[f"'{group}'"] = tuple(k for k, other in enumerate(groups) if other == group)
        else:
            bodies[scene.obstacle_name(number)] = (number,)
    fixed = scene.touched_obstacles
    fixed |= {k for k, obstacle in enumerate(scene.obstacles) if obstacle.locked}
    return {name: numbers for name, numbers in bodies.items() if fixed.isdisjoint(numbers)}


def _direction_in_words(direction: Array) -> str:
    axis = int(np.abs(direction).argmax())
    if abs(direction[axis]) < 1 - 1e-9:
        return "along ({:.2f}, {:.2f}, {:.2f})".format(*direction.round(2) + 0.0)
    return ("along -x", "along +x", "along -y", "along +y", "down", "up")[
        2 * axis + int(direction[axis] > 0)
    ]


def _add_least_shift(
    scene: Scene, name: str, numbers: tuple[int, ...], job: Job, found: Ranked
) -> None:
    """Add the shortest shift of these obstacles to `found`, even if time runs out meanwhile."""
    if (start := attempt(scene.without_obstacles(numbers), job)) is None:
        return
    best = None
    try:
        for shorter in _ShiftSearch(scene, numbers, job).improvements(start):
            best = shorter
    finally:
        if best:
            dx, dy, dz = (best.amount * best.direction + 0.0).tolist()
            text = f"Move {name} by {length(best.amount)}, {_direction_in_words(best.direction)}."
            remedy = Remedy(text, best.posture, moved=dict.fromkeys(numbers, (dx, dy, dz)))
            found.append((2 * best.amount / robot_size(scene.robot), remedy))


def add_moved_obstacles(scene: Scene, proof: Proof, job: Job, found: Ranked) -> None:
    """Add the least shift of each thing that the proof blames; of all, only if no one will do."""
    bodies, before = _bodies(scene, proof), len(found)
    for name, numbers in bodies.items():
        if len(found) < before + _MOST_BODIES:
            _add_least_shift(scene, name, numbers, job, found)
    if len(found) == before and len(bodies) > 1:
        _add_least_shift(scene, listed(list(bodies)), sum(bodies.values(), ()), job, found)
