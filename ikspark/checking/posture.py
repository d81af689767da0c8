"""The last word on a posture: the scene as given, by the robot's plain forward kinematics.

Nothing here shares the solver's merged bodies, measures or pinned loops.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ikspark.checking.collisions import worst_collision
from ikspark.checking.untestable import obstruction_of
from ikspark.model.configuration import NEAR_THE_BOUNDARY, ON_THE_BOUNDARY, unmet_labels
from ikspark.model.constraint_kinds import CLOSURE, CONTACT, KINDS, TARGET, ConstraintKind
from ikspark.model.items import LOOP_ROUNDING, Closure, Contact, Posture, Target
from ikspark.model.options import LOOSEST_TOLERANCE
from ikspark.model.scale import length_tolerance
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, angle_between, apply, invert

_MISSED = 1e-4  # metres or radians


@dataclass(frozen=True)
class Check:
    """Errors are the worst over the targets. `breach` is the worst violation of anything else,
    in metres or radians, and `culprit` says of what.
    """

    position_error: float
    rotation_error: float
    cost: float
    breach: float
    culprit: str
    free_error: float  # the worst error for which its target gives no tolerance
    within_tolerances: bool
    is_within_scale: bool  # whether no length is off by more than a proof allows a robot this small

    def keeps_constraints(self, tolerance: float) -> bool:
        """Whether all but the targets holds, to that many metres or radians."""
        return self.breach <= tolerance

    def meets_targets(self, tolerance: float) -> bool:
        """Whether each error is within its target's tolerance, or else within this one."""
        return self.within_tolerances and self.free_error <= tolerance

    def solves(self, tolerance: float) -> bool:
        """Whether it meets the targets and keeps the constraints."""
        is_near = self.is_within_scale or tolerance > LOOSEST_TOLERANCE
        return is_near and self.meets_targets(tolerance) and self.keeps_constraints(tolerance)


def check_posture(scene: Scene, posture: Posture) -> Check:
    """How well a posture, with a value for every movable joint, solves the scene."""
    poses = scene.robot.link_poses(posture)
    of_targets = [_errors(target, poses) for target in scene.targets]
    breaches = [(0.0, ""), *_limit_breaches(scene, posture), *_constraint_breaches(scene, poses)]
    if collision := worst_collision(scene, posture, poses):
        breaches.append(collision)
    if not scene.is_provisional and (obstruction := obstruction_of(scene)):
        breaches.append((math.inf, obstruction.culprit))
    distances, angles = ([errors[k] for errors in of_targets] for k in range(2))
    given = [t.tolerance.position for t in scene.targets] + [
        t.tolerance.rotation for t in scene.targets
    ]
    errors = list(zip(distances + angles, given, strict=True))
    position, rotation = _worst(distances), _worst(angles)
    free_error = _worst(error for error, allowed in errors if not allowed)
    within = all(error <= allowed for error, allowed in errors if allowed)
    slack = ON_THE_BOUNDARY if within and free_error <= _MISSED else NEAR_THE_BOUNDARY
    breaches += [(math.inf, f"the arm is not {x}") for x in unmet_labels(scene, posture, slack)]
    breach, culprit = max(breaches, key=lambda item: math.inf if math.isnan(item[0]) else item[0])
    free_length = _worst(
        [breach, *(error for error, allowed in errors[: len(distances)] if not allowed)]
    )
    is_within_scale = bool(free_length <= length_tolerance(scene.robot, LOOSEST_TOLERANCE))
    cost = float(sum(share for _, _, share in of_targets))
    return Check(position, rotation, cost, breach, culprit, free_error, within, is_within_scale)


def _worst(errors: Iterable[float]) -> float:
    """Return the greatest error, or 0. NaN is worse than any number."""
    return max(errors, key=lambda error: math.inf if math.isnan(error) else error, default=0.0)


def _errors(target: Target, poses: dict[str, Array]) -> tuple[float, float, float]:
    """Metres, radians, and the share of the cost f."""
    tool, wanted = poses[target.link] @ target.offset.pose, target.pose
    distance = math.dist(tool[:3, 3], target.position)
    if target.quat_xyzw is None:
        return distance, 0.0, distance**2
    apart = tool[:3, :3] - wanted[:3, :3]
    if target.axis is None:
        angle = angle_between(tool[:3, :3], wanted[:3, :3])
    else:
        apart = apart @ target.axis
        angle = 2 * math.asin(min(1.0, float(np.linalg.norm(apart)) / 2))
    return distance, angle, distance**2 + float((apart * apart).sum())


def _limit_breaches(scene: Scene, posture: Posture) -> list[tuple[float, str]]:
    breaches = []
    for name, joint in scene.robot.movable.items():
        value = posture[name]
        if not (joint.mimic or isinstance(value, tuple) or joint.lower <= value <= joint.upper):
            breaches.append((math.inf, f"the joint '{name}' is outside its limits"))
    for tendon in scene.robot.tendon_limits:
        if not tendon.holds(posture):
            breaches.append((math.inf, f"the tendon '{tendon.name}' is outside its range"))
    for name, held in scene.locked.items():
        if posture[name] != held:
            breaches.append((math.inf, f"the locked joint '{name}' has moved"))
    for name, rest in scene.resting_springs.items():
        if posture[name] != rest:
            breaches.append((math.inf, f"the stiff spring '{name}' is bent"))
    return breaches


def _constraint_breaches(scene: Scene, poses: dict[str, Array]) -> Iterator[tuple[float, str]]:
    for kind in KINDS.values():
        for item in () if kind is TARGET else scene.constraints(kind):
            if breach := _BREACH_OF[kind](scene, item, poses):
                boxes = {k: scene.obstacle_name(n) for k, n in kind.values(item, "box").items()}
                yield breach, kind.breach.format_map(vars(item) | boxes)


def _loop_breach(scene: Scene, loop: Closure, poses: dict[str, Array]) -> float:
    here, there = poses[loop.link] @ loop.offset.pose, poses[loop.to_link] @ loop.to_offset.pose
    angle = angle_between(here[:3, :3], there[:3, :3]) if loop.kind == "rigid" else 0.0
    if loop.kind == "hinge":
        angle = 2 * math.asin(min(1.0, math.dist(here[:3, 2], there[:3, 2]) / 2))
    gaps = math.dist(here[:3, 3], there[:3, 3]), angle
    tolerances = loop.tolerance.position, loop.tolerance.rotation
    breaches = [
        math.inf if tolerance or math.isnan(gap) else gap  # no method may overstep a tolerance
        for gap, tolerance, rounding in zip(gaps, tolerances, LOOP_ROUNDING, strict=True)
        if not gap <= (tolerance or rounding)
    ]
    return max(breaches, default=0.0)


def contact_breach(scene: Scene, contact: Contact, poses: dict[str, Array]) -> float:
    """Return the metres between a contact's point and its face, at the links' poses."""
    cuboid, axis = scene.touched_box(contact), contact.face_axis
    local = apply(invert(cuboid.pose) @ poses[contact.link], contact.point)
    off = np.maximum(np.abs(local) - np.array(cuboid.size) / 2, 0)
    off[axis] = contact.face_sign * local[axis] - cuboid.size[axis] / 2 - contact.standoff
    return float(np.linalg.norm(off))


# By how many metres or radians a posture breaks a constraint. A kind that is missing here raises
# an error, so that it is never taken as kept.
_BREACH_OF: dict[ConstraintKind, Callable[[Scene, Any, dict[str, Array]], float]] = {
    CLOSURE: _loop_breach,
    CONTACT: contact_breach,
}
