"""An arm's configuration in the usual words, such as "elbow up", where its geometry has them."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ikspark.model.items import Posture
from ikspark.model.robot import Robot
from ikspark.model.scene import Label, Scene
from ikspark.model.transforms import Array, apply, cross

ON_THE_BOUNDARY = 1e-6  # a posture whose margin is within this has both labels
# The same for an arm that stretches towards a target out of reach, and so nears a boundary.
NEAR_THE_BOUNDARY = 0.02
_ALIGNED = 1e-3
_AHEAD = np.array([1.0, 0.5, 0.25])  # mostly along x; the rest settles a tie


class _Side(NamedTuple):
    """Two opposite labels. `margin`, from -1 to 1, is positive where the first one holds."""

    first: Label
    second: Label
    margin: float


def labels_of(scene: Scene, posture: Posture) -> tuple[Label, ...]:
    """Name the configuration of the arm that carries the scene's first target.

    A planar arm has labels, and so has an arm of up to seven joints with a turret, a shoulder and
    an elbow. Any other mechanism gets none.
    """
    return tuple(s.first if s.margin >= 0 else s.second for s in _sides(scene, posture))


def label_margins(scene: Scene, posture: Posture) -> dict[Label, float]:
    """Return, for each label that the arm can have, how firmly it holds: from -1 to 1.

    It is negative where the opposite label holds, and 0 on the boundary between the two.
    """
    sides = _sides(scene, posture)
    return {s.first: s.margin for s in sides} | {s.second: -s.margin for s in sides}


def unmet_labels(
    scene: Scene, posture: Posture, slack: float = ON_THE_BOUNDARY
) -> tuple[Label, ...]:
    """Return the labels of `scene.configuration` that a posture does not have."""
    margins = label_margins(scene, posture) if scene.configuration else {}
    return tuple(label for label in scene.configuration if margins.get(label, -1) < -slack)


def _sides(scene: Scene, posture: Posture) -> list[_Side]:
    if not scene.targets or scene.all_closures:
        return []
    robot, target = scene.robot, scene.targets[0]
    joints = [
        j for j in robot.chain(target.link) if j.kind == "revolute" and j.name not in scene.locked
    ]
    poses = robot.link_poses(posture)
    axes = [poses[joint.child][:3, :3] @ joint.axis for joint in joints]
    points = [poses[joint.child][:3, 3] for joint in joints]
    points.append(apply(poses[target.link], target.offset.position))
    up, count = poses[robot.root][:3, 2], len(joints)
    if count in (2, 3) and all(_are_parallel(axes[0], axis) for axis in axes):
        return [_elbow(points[0], points[1], points[2], axes[1], up)]
    if not 3 <= count <= 7 or abs(axes[0] @ axes[1]) > _ALIGNED:
        return []
    has_wrist = count >= 6 and not _are_parallel(axes[-2], axes[-1])
    wrist = (
        _nearest_on_line(points[-3], axes[-2], points[-2], axes[-1]) if has_wrist else points[-1]
    )
    if count < 7 and _are_parallel(axes[1], axes[2]):
        forearm_end = points[3] if count > 3 and _are_parallel(axes[2], axes[3]) else wrist
        elbow = _elbow(points[1], points[2], forearm_end, axes[2], up)
    elif count == 7 and has_wrist and np.abs(np.diag(np.inner(axes, axes), 1)).max() < _ALIGNED:
        # The upper arm rolls, so the elbow swings about the line from the shoulder to the wrist.
        shoulder = _nearest_on_line(points[1], axes[1], points[2], axes[2])
        bend = _nearest_on_line(points[3], axes[3], points[2], axes[2])
        line = _unit(wrist - shoulder)
        height = cross(line, _unit(bend - shoulder)) @ cross(line, up)
        elbow = _Side("elbow up", "elbow down", float(height))
    else:
        return []
    ahead = _facing(robot.published, joints[0].name, joints[1].name) * cross(axes[1], axes[0])
    sides = [_Side("front", "rear", float(_unit(wrist - points[0]) @ ahead)), elbow]
    if has_wrist:
        usual = _usual_bend(robot.published, *(j.name for j in joints[-3:])) if count == 7 else 1
        sides.append(_Side("wrist not flipped", "wrist flipped", usual * _bend_sine(*axes[-3:])))
    return sides


def _bend_sine(forearm: Array, bend: Array, flange: Array) -> float:
    return float(cross(forearm, flange) @ bend)


@lru_cache(maxsize=16)
def _usual_bend(robot: Robot, *names: str) -> int:
    """Return -1 for a wrist whose range lies mostly where the sine of its bend is negative."""
    joints = [robot.joints[name] for name in names]
    middle = (joints[1].lower + joints[1].upper) / 2
    poses = robot.link_poses({names[1]: middle if math.isfinite(middle) else 0.0})
    return -1 if _bend_sine(*(poses[j.child][:3, :3] @ j.axis for j in joints)) < -0.5 else 1


def _unit(vector: Array) -> Array:
    return vector / (math.hypot(*vector) or 1.0)


def _are_parallel(first: Array, second: Array) -> bool:
    return math.hypot(*cross(first, second)) < _ALIGNED


def _nearest_on_line(point: Array, axis: Array, other: Array, other_axis: Array) -> Array:
    across = cross(other_axis, cross(axis, other_axis))
    return point + axis * ((other - point) @ across) / (axis @ across)


@lru_cache(maxsize=16)
def _facing(robot: Robot, turret: str, shoulder: str) -> float:
    """Return the sign that makes shoulder axis x turret axis point ahead, with both at zero."""
    poses, joints = robot.link_poses({turret: 0.0, shoulder: 0.0}), robot.joints
    first, second = (poses[joints[n].child][:3, :3] @ joints[n].axis for n in (turret, shoulder))
    return math.copysign(1, cross(second, first) @ _AHEAD)


def _elbow(shoulder: Array, elbow: Array, wrist: Array, axis: Array, up: Array) -> _Side:
    """Find on which side of the line from the shoulder to the wrist the elbow lies."""
    upper_arm = _unit(elbow - shoulder)
    if _are_parallel(axis, up):  # as seen from the shoulder
        left = _unit(cross(up, wrist - shoulder))
        return _Side("elbow left", "elbow right", float(upper_arm @ left))
    side = _unit(cross(axis, wrist - shoulder))
    return _Side("elbow up", "elbow down", float((upper_arm @ side) * (side @ up)))
