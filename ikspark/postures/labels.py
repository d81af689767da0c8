"""The usual names of an arm's configurations, such as "elbow up", where its geometry has them."""

import numpy as np

from ikspark.model.items import Posture
from ikspark.model.robot import Joint, Robot
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, apply

_ALIGNED = 1e-3
_AHEAD = np.array([1.0, 0.5, 0.25])  # mostly along x; the rest settles a tie


def labels_of(scene: Scene, posture: Posture) -> tuple[str, ...]:
    """For a single target at the end of a planar arm, or of an arm with a turret, a shoulder and
    an elbow. Any other mechanism gets none.
    """
    if len(scene.targets) != 1 or scene.all_closures:
        return ()
    robot, (target,) = scene.robot, scene.targets
    joints = [
        j for j in robot.chain(target.link) if j.kind == "revolute" and j.name not in scene.locked
    ]
    poses = robot.link_poses(posture)
    axes = [poses[joint.child][:3, :3] @ joint.axis for joint in joints]
    points = [poses[joint.child][:3, 3] for joint in joints]
    points.append(apply(poses[target.link], target.offset.position))
    up = poses[robot.root][:3, 2]
    if len(joints) in (2, 3) and all(_are_parallel(axes[0], axis) for axis in axes):
        return (_elbow(points[0], points[1], points[2], axes[1], up),)
    if len(joints) not in (3, 4, 5, 6) or not _are_parallel(axes[1], axes[2]):
        return ()
    if abs(axes[0] @ axes[1]) > _ALIGNED:
        return ()
    has_wrist = len(joints) == 6 and not _are_parallel(axes[4], axes[5])
    wrist = _nearest_on_line(points[4], axes[4], points[5], axes[5]) if has_wrist else points[-1]
    forearm_end = points[3] if len(joints) > 3 and _are_parallel(axes[2], axes[3]) else wrist
    ahead = _facing(robot, joints) * np.cross(axes[1], axes[0])
    labels = [
        "front" if (wrist - points[0]) @ ahead >= 0 else "rear",
        _elbow(points[1], points[2], forearm_end, axes[2], up),
    ]
    if has_wrist:
        is_flipped = np.cross(axes[3], axes[5]) @ axes[4] < 0
        labels.append("wrist flipped" if is_flipped else "wrist not flipped")
    return tuple(labels)


def _are_parallel(first: Array, second: Array) -> bool:
    return bool(np.linalg.norm(np.cross(first, second)) < _ALIGNED)


def _nearest_on_line(point: Array, axis: Array, other: Array, other_axis: Array) -> Array:
    across = np.cross(other_axis, np.cross(axis, other_axis))
    return point + axis * ((other - point) @ across) / (axis @ across)


def _facing(robot: Robot, joints: list[Joint]) -> float:
    """The sign that makes shoulder axis x turret axis point ahead when the joints are at zero."""
    poses = robot.link_poses(dict.fromkeys((joint.name for joint in joints), 0.0))
    turret, shoulder = (poses[joint.child][:3, :3] @ joint.axis for joint in joints[:2])
    return float(np.copysign(1, np.cross(shoulder, turret) @ poses[robot.root][:3, :3] @ _AHEAD))


def _elbow(shoulder: Array, elbow: Array, wrist: Array, axis: Array, up: Array) -> str:
    """On which side of the line from the shoulder to the wrist the elbow lies."""
    if _are_parallel(axis, up):  # as seen from the shoulder
        return (
            "elbow left"
            if (elbow - shoulder) @ np.cross(up, wrist - shoulder) > 0
            else "elbow right"
        )
    side = np.cross(axis, wrist - shoulder)
    return "elbow up" if ((elbow - shoulder) @ side) * (side @ up) > 0 else "elbow down"
