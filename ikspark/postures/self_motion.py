"""A redundant arm's self-motion through one posture, and where limits and obstacles cut it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from ikspark.local.roots import in_limits_if_possible, null_space
from ikspark.local.self_motion import Curve, corrected, trace
from ikspark.model.condition_keys import ConditionKey
from ikspark.model.items import Posture, Tolerance
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, quat_from_rotation, vec3
from ikspark.postures.bars import barred_by
from ikspark.relaxation.parts import Part, parts_of
from ikspark.relaxation.problem import Problem


@dataclass(frozen=True, eq=False)
class SelfMotion:
    """A curve of postures, sampled about 0.05 rad apart.

    `barred_by` has for each the limit or collision that bars it, or "". Sample `origin` is the
    posture that it was traced from. If it `is_closed`, the last sample is followed by the first.
    """

    postures: tuple[Posture, ...]
    barred_by: tuple[str, ...]
    origin: int
    is_closed: bool
    _part: Part = field(repr=False)
    _curve: Curve = field(repr=False)

    @staticmethod
    def along(part: Part, curve: Curve, check: Callable[[], None]) -> "SelfMotion":
        vectors, bars = in_limits_if_possible(part, curve.postures), []
        for q in vectors:
            check()
            bars.append(barred_by(part.problem, q))
        postures = tuple(map(part.problem.mechanism.posture, vectors))
        return SelfMotion(postures, tuple(bars), curve.origin, curve.is_closed, part, curve)

    def at(self, position: float) -> tuple[Posture, str]:
        """Return the exact posture between two samples, as at 3.5, and what bars it."""
        part, samples = self._part, self._curve.postures
        position = min(max(position, 0), len(samples) - 1)
        low, high = samples[math.floor(position)], samples[math.ceil(position)]
        between = corrected(part, low + position % 1 * (high - low))
        q = in_limits_if_possible(part, np.array([low if between is None else between]))[0]
        return part.problem.mechanism.posture(q), barred_by(part.problem, q)

    @property
    def arcs(self) -> list[list[int]]:
        """The samples of each unbroken stretch that nothing bars."""
        runs = groupby(range(len(self.postures)), key=lambda index: not self.barred_by[index])
        arcs = [list(indices) for is_free, indices in runs if is_free]
        if self.is_closed and len(arcs) > 1 and not (self.barred_by[0] or self.barred_by[-1]):
            arcs[0] = arcs.pop() + arcs[0]
        return arcs

    def vector(self, index: int) -> Array:
        return in_limits_if_possible(self._part, self._curve.postures[[index]])[0]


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
    return SelfMotion.along(part, curve, check) if len(curve.postures) > 1 else None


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


def self_motion_rates(scene: Scene, posture: Posture, target: int = 0) -> dict[str, float] | None:
    """Return the direction in which `self_motion` leaves the posture, as a rate for each joint."""
    if (start := _start_of_curve(scene, posture, target)) is None:
        return None
    return {name: float(start[1][k]) for name, k in start[0].problem.mechanism.drivers.items()}
