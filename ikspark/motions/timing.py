"""Timing a checked joint path from rest to rest, within the velocity and acceleration limits.

The checked path is a polygon in joint space. To stay exactly on it, a robot would have to stop at
every corner. Here it passes through each corner with the mean of the velocities before and after.
Just before and after the corner it follows a cubic, which leaves the polygon by at most
`DEVIATION`. That detour is checked again: where it takes a tool too far from its line it is made
smaller, and where it collides the robot does stop. Corners that crowd together are thinned first.

Every point that is written lies on that polygon. The cubic Hermite spline through their positions
and velocities, which is what a ROS controller follows, is exactly the motion that was timed.

With u the direction of a side, w that at its corner, d = w - u, s the speed along the path and
z the length of the cubic, at the fraction x of the cubic

    offset        d z (x^3 - x^2)          at most 4/27 |d| z
    velocity      s (u + d (3x^2 - 2x))    between s (u - d/3) and s w
    acceleration  s^2 d (6x - 2) / z       at most 4 s^2 |d| / z
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ikspark.checking.path import Move
from ikspark.checking.sweep import collision_on_the_way, joint_travel, posture_between
from ikspark.errors import InputError
from ikspark.model.items import Posture
from ikspark.model.phrases import quoted
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array
from ikspark.motions.thinning import DEVIATION, CheckedPath

DEFAULT_VELOCITY = 1.0  # rad/s or m/s, for a motor that has no limit
DEFAULT_ACCELERATION = 1.0  # rad/s^2 or m/s^2, likewise
SLOWEST = 0.001  # the least speed setting
_SHORTEST_PHASE = 0.002  # seconds: in less, rounding to nanoseconds would upset the accelerations
_HEADROOM = 0.995  # the share of each limit that is used, for that same rounding
_CORNER_SHARE = 0.4  # of a side, at most, goes to the cubic at each of its ends
_STANDSTILL = 1e-9  # radians or metres: postures nearer than this are one
_WIDEST_AT = 1 / 3  # of the cubic's length, from the corner
_MOST_SHRINKINGS = 6  # of a cubic that leaves a tool's tolerance, before the robot stops instead


@dataclass(frozen=True)
class TimedPoint:
    """A posture, `time` seconds from the start.

    `velocities` are in rad/s or m/s, for all but spherical joints. `stop` is the posture's number
    in the checked path, or None for a point between two of those.
    """

    time: float
    joints: Posture
    velocities: dict[str, float]
    stop: int | None


@dataclass(frozen=True)
class Timing:
    """A timed motion, and a sentence for each limit that had to be assumed."""

    points: tuple[TimedPoint, ...]
    notices: tuple[str, ...]


class _Limits(NamedTuple):
    """The joints' greatest rates, as (joints,) arrays; infinite for a follower that states none."""

    velocities: Array
    accelerations: Array
    decelerations: Array


class _Knot(NamedTuple):
    """A point of the polygon, with the speed along the path there."""

    side: int
    along: float  # from the side's first corner
    speed: float


def check_pace(speed: float, acceleration: float | None) -> None:
    """Raise an InputError unless `timed` can use these settings."""
    if not SLOWEST <= speed <= 1:
        raise InputError(
            f"The speed is a share of full speed, from {SLOWEST:g} to 1, and cannot be {speed:g}."
        )
    if acceleration is not None and not 1e-3 <= acceleration <= 1e6:
        raise InputError(f"The acceleration must lie between 0.001 and 1e6, not {acceleration:g}.")


def timed(
    scene: Scene,
    path: list[Posture],
    speed: float = 1.0,
    acceleration: float | None = None,
    moves: Sequence[Move] = (),
) -> Timing:
    """Time a path whose straight joint moves are clear of collisions.

    Args:
        scene: The robot and what it must avoid.
        path: Complete postures, in order.
        speed: The share of full speed. Velocities scale with it, accelerations with its square.
        acceleration: The limit for motors that have none, in rad/s^2 or m/s^2.
        moves: For each step of the path, the move of the tools that it is part of. With these,
            crowded postures may be left out; without, every one is written.

    Raises:
        InputError: If `speed` or `acceleration` is out of range.
    """
    check_pace(speed, acceleration)
    stops = [0]
    for number, posture in enumerate(path):
        if max(_travels(path[stops[-1]], posture), default=0) > _STANDSTILL:
            stops.append(number)
    corners = [path[number] for number in stops]
    resting = {name: 0.0 for name, value in path[0].items() if not isinstance(value, tuple)}
    if len(corners) == 1:
        return Timing((TimedPoint(0.0, path[0], resting, 0),), ())
    limits, notices = _limits(scene, corners, acceleration)
    steps = np.array([_step(*pair) for pair in pairwise(corners)])
    checked = CheckedPath(scene, corners, steps, moves and [moves[stop - 1] for stop in stops[1:]])
    kept = checked.thinned()
    corners, stops = [corners[k] for k in kept], [stops[k] for k in kept]
    polygon = _Polygon(corners, limits)
    polygon.check_corners(checked, checked.places[kept])
    knots, names = polygon.knots(), list(path[0])
    points = [TimedPoint(0.0, corners[0], resting, 0)]
    for before, knot in pairwise(knots):
        covered = knot.along - (before.along if before.side == knot.side else 0.0)
        time = points[-1].time + 2 * covered / (before.speed + knot.speed) / speed
        fraction = knot.along / polygon.lengths[knot.side]
        if fraction < 1:
            joints = posture_between(corners[knot.side], corners[knot.side + 1], fraction)
            direction, stop = polygon.directions[knot.side], None
        else:
            joints, stop = corners[knot.side + 1], stops[knot.side + 1]
            direction = polygon.through[knot.side + 1]
        rates = dict(zip(names, (speed * knot.speed * direction + 0.0).tolist(), strict=True))
        points.append(TimedPoint(float(time), joints, {n: rates[n] for n in resting}, stop))
    return Timing(tuple(points), notices)


def _travels(before: Posture, after: Posture) -> list[float]:
    return [joint_travel(value, after[name]) for name, value in before.items()]


def _limits(
    scene: Scene, corners: list[Posture], acceleration: float | None
) -> tuple[_Limits, tuple[str, ...]]:
    """Return the limits to keep, and a sentence on each that was assumed or scaled."""
    robot = scene.robot
    travels = np.max([_travels(*pair) for pair in pairwise(corners)], axis=0)
    moving = [name for name, far in zip(corners[0], travels, strict=True) if far > _STANDSTILL]
    pacers = [name for name in moving if robot.is_motor(name)] if scene.all_closures else []
    pacers = pacers or [name for name in moving if not robot.joints[name].mimic] or moving
    columns, notices = [], []
    for quantity, default, unit, is_chosen in (
        ("velocity", DEFAULT_VELOCITY, "/s", False),
        ("acceleration", acceleration or DEFAULT_ACCELERATION, "/s^2", acceleration is not None),
    ):
        stated = {name: getattr(robot.joints[name], quantity) for name in corners[0]}
        assumed = tuple(name for name in pacers if not stated[name])
        columns.append([stated[n] or (default if n in assumed else math.inf) for n in stated])
        if assumed and not is_chosen:
            notices.append(
                f"The robot gives no {quantity} limit for {quoted(assumed)}, so the motion "
                f"keeps to {default:g} rad{unit} (m{unit} for a prismatic joint)."
            )
    braking = [
        robot.joints[name].deceleration or limit
        for name, limit in zip(corners[0], columns[1], strict=True)
    ]
    scales = robot.velocity_scaling, robot.acceleration_scaling, robot.acceleration_scaling
    if min(scales) < 1:
        notices.append(
            f"The scaling factors in joint_limits.yaml hold the motion to {scales[0]:.0%} of each "
            f"velocity limit and {scales[1]:.0%} of each acceleration limit."
        )
    scaled = _HEADROOM * np.array([*columns, braking]) * np.array(scales)[:, None]
    return _Limits(*scaled), tuple(notices)


def _step(before: Posture, after: Posture) -> list[float]:
    """Return each joint's change; for a spherical joint, the angle that it turns through."""
    ends = ((value, after[name]) for name, value in before.items())
    return [
        joint_travel(a, b) if isinstance(a, tuple) or isinstance(b, tuple) else b - a
        for a, b in ends
    ]


def _least_ratio(limits: Array | float, rates: Array) -> Array:
    """Return for each row of `rates` the largest factor that keeps it within the limits."""
    return 1 / np.maximum((np.abs(rates) / limits).max(axis=1), 1e-12)


class _Polygon:
    """A joint path with its corners rounded, and the greatest speeds along it.

    It holds the sides' `lengths` and `directions`; and at each corner the direction `through` it,
    the length of the cubic on either side (`zones`), and the greatest speed (`caps`).
    """

    def __init__(self, corners: list[Posture], limits: _Limits) -> None:
        steps = np.array([_step(*pair) for pair in pairwise(corners)])
        self._corners, self.lengths = corners, np.linalg.norm(steps, axis=1)
        self.directions = steps / self.lengths[:, None]
        self._cruise = np.minimum(
            _least_ratio(limits.velocities, self.directions), self.lengths / (4 * _SHORTEST_PHASE)
        )
        self._thrust = _least_ratio(limits.accelerations, self.directions)
        self._braking = _least_ratio(limits.decelerations, self.directions)
        gentler = np.minimum(limits.accelerations, limits.decelerations)
        self._round_corners(limits.velocities, gentler)

    def _round_corners(self, velocities: Array, accelerations: Array) -> None:
        before, after = self.directions[:-1], self.directions[1:]
        # No joint overshoots a corner, so none passes a limit: as in monotone cubic interpolation.
        bound = 2 * np.minimum(np.abs(before), np.abs(after)) * (before * after > 0)
        through = ((before + after) / 2).clip(-bound, bound)
        bends = np.maximum(np.abs(through - before), np.abs(through - after))
        longest = np.minimum(
            _CORNER_SHARE * np.minimum(self.lengths[:-1], self.lengths[1:]),
            _least_ratio(DEVIATION, 4 / 27 * bends),
        )
        grip = _least_ratio(accelerations, 4 * bends)  # speed^2 <= grip * zone
        extremes = (through, (4 * before - through) / 3, (4 * after - through) / 3)
        caps = [_least_ratio(velocities, rates) for rates in extremes]
        caps += [self._cruise[:-1], self._cruise[1:]]
        caps += [np.sqrt(grip * longest), longest / _SHORTEST_PHASE]
        self.through = np.pad(through, ((1, 1), (0, 0)))
        self._caps, self._zones = np.pad(np.min(caps, axis=0), 1), np.zeros(len(self._corners))
        # The speed is constant in a cubic, so each is only as long as the speed in reach needs.
        self._caps = self._speeds()
        inner = self._caps[1:-1]
        self._zones[1:-1] = np.maximum(inner**2 / grip, inner * _SHORTEST_PHASE)

    def _straights(self) -> Array:
        return self.lengths - self._zones[:-1] - self._zones[1:]

    def _speeds(self) -> Array:
        """Find the greatest speed at each corner, by a pass speeding up and one slowing down."""
        squares, straights = self._caps**2, self._straights()
        for side, gain in enumerate(2 * self._thrust * straights):
            squares[side + 1] = min(squares[side + 1], squares[side] + gain)
        for side, loss in reversed(list(enumerate(2 * self._braking * straights))):
            squares[side] = min(squares[side], squares[side + 1] + loss)
        return np.sqrt(squares)

    def check_corners(self, checked: CheckedPath, places: Array) -> None:
        """Shrink each rounding that leaves a tool's tolerance, and stop where one collides.

        `places` are those of the corners on that path.
        """
        for corner in range(1, len(self._corners) - 1):
            for _ in range(_MOST_SHRINKINGS):
                if is_good := self._keeps_to(checked, corner, places[corner]):
                    break
                self._caps[corner] /= 2
                self._zones[corner] /= 2
            detour = [self._rounded(corner, x)[1] for x in (-1, -_WIDEST_AT, 0, _WIDEST_AT, 1)]
            hits = (collision_on_the_way(checked.scene, *chord) for chord in pairwise(detour))
            if not is_good or any(hits):
                self._caps[corner] = self._zones[corner] = 0.0

    def _keeps_to(self, checked: CheckedPath, corner: int, place: float) -> bool:
        for x in (-2 * _WIDEST_AT, -_WIDEST_AT, _WIDEST_AT, 2 * _WIDEST_AT):
            on_the_side, rounded = self._rounded(corner, x)
            if not checked.admits(rounded, place + x * self._zones[corner], on_the_side):
                return False
        return True

    def _rounded(self, corner: int, x: float) -> tuple[Posture, Posture]:
        """Return the postures on the polygon and on the cubic, x zones past a corner (|x| <= 1)."""
        side, neighbour = (corner - 1, corner - 1) if x < 0 else (corner, corner + 1)
        zone, here, there = self._zones[corner], self._corners[corner], self._corners[neighbour]
        straight = posture_between(here, there, abs(x) * zone / self.lengths[side])
        offsets = zone * x * (1 - abs(x)) ** 2 * (self.through[corner] - self.directions[side])
        return straight, {
            name: value if isinstance(value, tuple) else value + offset
            for (name, value), offset in zip(straight.items(), offsets.tolist(), strict=True)
        }

    def knots(self) -> list[_Knot]:
        """List the points between which the speed along the path changes at a constant rate."""
        speeds, knots = self._speeds().tolist(), [_Knot(0, 0.0, 0.0)]
        for side, straight in enumerate(self._straights().tolist()):
            first, last, zone = speeds[side], speeds[side + 1], self._zones[side]
            if zone:
                knots.append(_Knot(side, zone, first))
            rates = self._cruise[side], self._thrust[side], self._braking[side]
            phases = _phases(straight, first, last, *rates)
            knots += [_Knot(side, zone + along, speed) for along, speed in phases]
            if self._zones[side + 1]:
                knots.append(_Knot(side, zone + straight, last))
            knots.append(_Knot(side, self.lengths[side], last))
        return knots


def _phases(
    length: float, first: float, last: float, cruise: float, thrust: float, braking: float
) -> list[tuple[float, float]]:
    """Return the inner corners (distance, speed) of a trapezoidal profile with no brief phase."""
    squared = (2 * length + first**2 / thrust + last**2 / braking) / (1 / thrust + 1 / braking)
    peak = min(cruise, math.sqrt(squared))
    brief = peak * _SHORTEST_PHASE
    up, down = (peak**2 - first**2) / (2 * thrust), (peak**2 - last**2) / (2 * braking)
    rise, fall = max(up, brief), max(down, brief)
    if length - rise - fall >= brief:
        return [(rise, peak), (length - fall, peak)]
    if length >= rise + fall - 1e-12:
        return [((rise + length - fall) / 2, peak)]
    return []
