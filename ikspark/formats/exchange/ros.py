"""Postures as ROS 2 messages in YAML."""

from typing import Any

from ikspark.errors import InputError
from ikspark.formats.exchange.posture_set import PostureSet, flattened
from ikspark.formats.text.yaml_files import yaml_text
from ikspark.motions.timing import Timing

_NANOSECONDS = 10**9


def _header(frame: str) -> dict[str, Any]:
    return {"stamp": {"sec": 0, "nanosec": 0}, "frame_id": frame}


def _comments(*lines: str) -> str:
    """Write lines as YAML comments, escaping any line break in a name."""
    return "".join(f"# {line.encode('unicode_escape').decode()}\n" for line in lines if line)


def to_yaml(postures: PostureSet) -> str:
    """Write a JointTrajectory for a motion, and otherwise a JointState for each posture.

    Raises:
        InputError: If a motion moves no motor.
    """
    if postures.timing is not None:
        return _trajectory(postures, postures.timing)
    documents = []
    for kept, label in zip(postures.postures, postures.labels(), strict=True):
        columns = postures.columns(kept)
        state = {
            "header": _header(postures.robot.root),
            "name": list(columns),
            "position": list(columns.values()),
            "velocity": [],
            "effort": [],
        }
        remarks = _comments(f"sensor_msgs/msg/JointState: '{label}'", postures.setting_remark())
        documents.append(remarks + yaml_text(state))
    return "---\n".join(documents)


def _trajectory(postures: PostureSet, timing: Timing) -> str:
    if not postures.motors:
        raise InputError(
            "A JointTrajectory lists motors, and this motion has only passive, spherical or "
            "floating joints. Export it as .csv instead."
        )
    points = []
    for point in timing.points:
        positions = flattened(point.joints)
        sec, nanosec = divmod(round(point.time * _NANOSECONDS), _NANOSECONDS)
        points.append(
            {
                "positions": [positions[name] for name in postures.motors],
                "velocities": [point.velocities[name] for name in postures.motors],
                # Given these, a controller would follow quintics, and not the timed cubics.
                "accelerations": [],
                "effort": [],
                "time_from_start": {"sec": sec, "nanosec": nanosec},
            }
        )
    header, names = _header(postures.robot.root), list(postures.motors)
    statuses = ", ".join(dict.fromkeys(kept.status for kept in postures.postures))
    remarks = _comments(
        f"trajectory_msgs/msg/JointTrajectory: {statuses}",
        postures.setting_remark(),
        *postures.notices,
    )
    return remarks + yaml_text({"header": header, "joint_names": names, "points": points})
