"""The formulas of an arm with two links in the plane. Points are complex numbers, x + iy."""

import cmath
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ikspark.model.scene import Scene


@dataclass(frozen=True)
class PlanarArm:
    """A two-link arm: joint names, link lengths [m], limits [rad] and the target [m].

    `heading` is the direction of the arm when both joints are at zero.
    """

    names: tuple[str, ...]
    lengths: tuple[float, ...]
    limits: tuple[tuple[float, float], ...]
    target: complex
    heading: float = 0.0

    @staticmethod
    def of(scene: Scene) -> "PlanarArm | None":
        """Return the arm, if the scene is one position for the tip of two links along x at zero."""
        if len(scene.targets) != 1 or len(scene.robot.movable) != 2:
            return None
        target, joints = scene.targets[0], list(scene.robot.movable.values())
        base = scene.base.pose
        if base[:3, 3].any() or not math.isclose(base[2, 2], 1):
            return None
        poses = scene.robot.published.link_poses({joint.name: 0.0 for joint in joints})
        frames = [
            *(poses[joint.child] for joint in joints),
            poses[target.link] @ target.offset.pose,
        ]
        places = np.array([frame[:3, 3] for frame in frames])
        is_planar = all(j.kind == "revolute" and j.axis[2] == 1 and not j.mimic for j in joints)
        is_straight = all(np.allclose(frame[:3, :3], np.eye(3)) for frame in frames)
        lengths = np.diff(places[:, 0])
        if (
            not (is_planar and is_straight)
            or places[:, 1:].any()
            or places[0, 0]
            or min(lengths) <= 0
        ):
            return None
        limits = tuple((max(j.lower, -math.pi), min(j.upper, math.pi)) for j in joints)
        names = tuple(joint.name for joint in joints)
        place, heading = complex(*target.position[:2]), math.atan2(base[1, 0], base[0, 0])
        return PlanarArm(names, tuple(lengths.tolist()), limits, place, heading)

    @property
    def reach(self) -> float:
        return sum(self.lengths)

    def links(self, first: Any, second: Any) -> tuple[Any, Any]:
        """Return each link as a vector, for the two joint angles."""
        first = first + self.heading
        return self.lengths[0] * np.exp(1j * first), self.lengths[1] * np.exp(1j * (first + second))

    def error(self, first: Any, second: Any) -> Any:
        """Return the distance from the tip to the target, for the two joint angles."""
        return np.abs(sum(self.links(first, second)) - self.target)

    def postures(self, point: complex) -> list[tuple[float, float]]:
        """Return the angles within the limits that put the tip there, by the law of cosines."""
        (upper, fore), point = self.lengths, point * cmath.rect(1, -self.heading)
        cosine = (abs(point) ** 2 - upper**2 - fore**2) / (2 * upper * fore)
        bends = (math.acos(cosine), -math.acos(cosine)) if abs(cosine) <= 1 else ()
        found = [(cmath.phase(point / (upper + cmath.rect(fore, b) + 1e-12)), b) for b in bends]
        return [
            angles
            for angles in found
            if all(low <= a <= high for a, (low, high) in zip(angles, self.limits, strict=True))
        ]
