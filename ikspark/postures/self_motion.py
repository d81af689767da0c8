"""A redundant arm's self-motion through one posture, and where limits and obstacles cut it."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import groupby

import numpy as np

from ikspark.local.roots import in_limits_if_possible, null_space, separation
from ikspark.local.self_motion import STEP, Curve, corrected, trace
from ikspark.model.condition_keys import ConditionKey
from ikspark.model.items import Posture, Tolerance
from ikspark.model.mechanism import mechanism_of
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, apply, quat_from_rotation, vec3
from ikspark.postures.bars import bar_of, barred_by
from ikspark.relaxation.parts import Part, parts_of
from ikspark.relaxation.problem import Problem

_NUDGE = 1e-4  # along a self-motion, to see what it moves
_SWINGING = 0.4  # the least speed of a point that swings, as a share of the fastest link's


class SelfMotion:
    """A curve of postures, with a sample about every 0.05 rad at the places 0 to `last`.

    It was traced from the sample `origin`. If it `is_closed` it is cut open opposite that one, and
    its last sample is its first again. `barred_by` has for each what bars it in words, or "".
    """

    def __init__(self, part: Part, curve: Curve, check: Callable[[], None]) -> None:
        count, self._part, self.is_closed = len(curve.postures), part, curve.is_closed
        shift = (curve.origin - count // 2) % count if curve.is_closed else 0
        self.last = count if curve.is_closed else count - 1
        self.origin = (curve.origin - shift) % count
        self._traced = curve.postures[(np.arange(self.last + 1) + shift) % count]
        self._seam = count - 1 - shift  # where the tracing ended, whole turns from where it began
        self.vectors, self._bars = in_limits_if_possible(part, self._traced), []
        for q in self.vectors:
            check()
            self._bars.append(bar_of(part.problem, q))
        self.postures = [part.problem.mechanism.posture(q) for q in self.vectors]
        self.barred_by = [bar.text for bar in self._bars]
        self._is_free = np.array([bar.kind == "free" for bar in self._bars])

    @cached_property
    def link_poses(self) -> list[dict[str, Array]]:
        """The pose (4, 4) of each link in the world, at each sample."""
        return list(map(self._part.problem.scene.robot.link_poses, self.postures))

    @cached_property
    def elbow(self) -> str:
        """The link whose origin travels furthest."""

        def travel(link: str) -> float:
            origins = np.array([poses[link][:3, 3] for poses in self.link_poses])
            return round(float(np.linalg.norm(np.ptp(origins, axis=0))), 6)

        return max(self.link_poses[0], key=travel)

    @property
    def arcs(self) -> list[list[int]]:
        """The samples of each unbroken stretch that nothing bars."""
        runs = groupby(range(self.last + 1), key=self.kind_at)
        arcs = [list(indices) for kind, indices in runs if kind == "free"]
        if self.is_closed and len(arcs) > 1 and self._is_free[0]:
            arcs[0] = arcs.pop() + arcs[0][1:]
        return arcs

    def kind_at(self, index: int) -> str:
        """Return "free", or the kind of thing that bars that sample: "limit" or "collision"."""
        return self._bars[index].kind

    def at(self, place: float) -> tuple[Posture, str]:
        """Return the exact posture between two samples, as at 3.5, and what bars it."""
        part, place = self._part, min(max(place, 0), self.last)
        if math.floor(place) == self._seam:
            place = round(place)
        low, high = self._traced[math.floor(place)], self._traced[math.ceil(place)]
        between = corrected(part, low + place % 1 * (high - low))
        q = in_limits_if_possible(part, np.array([low if between is None else between]))[0]
        return part.problem.mechanism.posture(q), barred_by(part.problem, q)

    def place_of(self, posture: Posture) -> float | None:
        """Return the nearest free sample's place; None if the posture is on no free stretch."""
        mechanism = self._part.problem.mechanism
        apart = separation(mechanism, self.vectors, mechanism.vector(posture))
        apart[~self._is_free] = math.inf
        return float(apart.argmin()) if apart.min() < STEP else None

    def free_run(self, place: float, steps: Array) -> Array:
        """Return those of `place + steps`, ascending, reached without crossing a barred place."""
        if not (self._is_free[math.floor(place)] and self._is_free[math.ceil(place)]):
            place = self._free_neighbour(place)
        places = place + steps
        places = places % self.last if self.is_closed else places.clip(0, self.last)
        is_open = (
            self._is_free[np.floor(places).astype(int)] & self._is_free[np.ceil(places).astype(int)]
        )
        first = steps[~is_open & (steps < 0)].max(initial=-math.inf)
        last = steps[~is_open & (steps > 0)].min(initial=math.inf)
        return places[(first < steps) & (steps < last)]

    def _free_neighbour(self, place: float) -> int:
        return math.floor(place) if self._is_free[math.floor(place)] else math.ceil(place)

    def free_stretch(self, place: float) -> Array:
        """Return the samples, in order, that the arm can slide to from a free place."""
        steps = np.arange(-self.last, self.last + 1.0)
        if self.is_closed and self._is_free.all():
            return np.arange(float(self.last))
        return self.free_run(self._free_neighbour(place), steps)

    def joins(self, place: float, posture: Posture) -> bool:
        """Whether the arm can slide from that place to the posture with nothing in its way."""
        other = self.place_of(posture)
        return other is not None and bool((np.abs(self.free_stretch(place) - other) < 0.5).any())


def self_motion(
    scene: Scene, posture: Posture, target: int = 0, check: Callable[[], None] = lambda: None
) -> SelfMotion | None:
    """Trace the self-motion with that target's tool held where the posture puts it.

    None if the joints then have no freedom, or more than one. `check` may raise to stop it.
    """
    if (start := _start_of_curve(scene, posture, target)) is None:
        return None
    part, tangent = start
    curve = trace(part, part.problem.rest, tangent, check)
    return SelfMotion(part, curve, check) if len(curve.postures) > 1 else None


def _start_of_curve(scene: Scene, posture: Posture, target: int) -> tuple[Part, Array] | None:
    if not scene.targets:
        return None
    for with_orientation in (False, True):  # a target that leaves it free has more freedom
        problem = Problem(_held_still(scene, posture, with_orientation))
        key = ConditionKey("targets", target, "position")
        part = next(p for p in parts_of(problem) if any(c.key == key for c in p.conditions))
        if len(tangents := null_space(part, problem.rest)) == 1:
            return part, tangents[0]
    return None


def _held_still(scene: Scene, posture: Posture, with_orientation: bool) -> Scene:
    poses, targets = scene.robot.link_poses(posture), []
    for target in scene.targets:
        tool = poses[target.link] @ target.offset.pose
        is_turned = with_orientation or target.quat_xyzw is not None
        held = replace(
            target,
            position=vec3(tool[:3, 3]),
            quat_xyzw=quat_from_rotation(tool[:3, :3]) if is_turned else None,
            axis=None if with_orientation else target.axis,
            tolerance=Tolerance(),
            path=(),
        )
        targets.append(held)
    return replace(scene, targets=tuple(targets), start=posture)


def _self_motion_rates(scene: Scene, posture: Posture, target: int = 0) -> dict[str, float] | None:
    """Return the direction in which `self_motion` leaves the posture, as a rate for each joint."""
    if (start := _start_of_curve(scene, posture, target)) is None:
        return None
    return {name: float(start[1][k]) for name, k in start[0].problem.mechanism.drivers.items()}


def swung_target(scene: Scene, posture: Posture, link: str, point: Array) -> int | None:
    """Return the target whose self-motion clearly moves a point (3,), given in a link's frame."""
    mechanism, before = mechanism_of(scene.robot, scene.locked), scene.robot.link_poses(posture)
    for target in range(len(scene.targets)):
        rates = _self_motion_rates(scene, posture, target)
        if rates is not None:
            nudged = dict(posture)
            for name, rate in rates.items():
                if not isinstance(value := posture[name], tuple):
                    nudged[name] = value + _NUDGE * rate
            after = scene.robot.link_poses(nudged)
            fastest = max(math.dist(before[name][:3, 3], after[name][:3, 3]) for name in before)
            moved = math.dist(apply(before[link], point), apply(after[link], point))
            is_hand = mechanism.frames[link][0] == mechanism.frames[scene.targets[target].link][0]
            if not is_hand and moved > _SWINGING * fastest > 1e-3 * _NUDGE:
                return target
    return None
