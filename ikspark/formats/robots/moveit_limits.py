"""A MoveIt package's joint_limits.yaml, which overrides the limits in the URDF."""

import difflib
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ikspark.errors import InputError
from ikspark.formats.robots.urdf_doubts import doubts_about_limits
from ikspark.formats.text.files import digest_of, read_text
from ikspark.formats.text.yaml_files import parse_yaml, yaml_line_of
from ikspark.model.links import Joint, Range
from ikspark.model.robot import Doubt, Robot

# In a file of ROS 2 parameters the limits lie under a node's name, and then under these keys.
_WRAPPERS = ("ros__parameters", "robot_description_planning")
_ENDS = ("min_position", "max_position")


def with_moveit_limits(robot: Robot, path: Path) -> Robot:
    """Apply the file as MoveIt's RobotModelLoader does. Raises InputError for a faulty entry."""
    joints, notices, name = dict(robot.joints), list(robot.notices), "joint_limits"
    text, doubts = read_text(path, notices), list(robot.doubts)
    try:
        documents = parse_yaml(text, path)
        data = _unwrapped((documents[0] if documents else None) or {})
        for name, entry in (data.get("joint_limits") or {}).items():
            # MoveIt calls the travels of a planar or floating joint `j` "j/x" or "j/trans_x".
            own = name if name in joints else str(name).replace("/trans_", "_").replace("/", "_")
            if own in robot.movable:
                joints[own] = _overridden(joints[own], entry or {}, notices)
            doubts += _doubts(robot, own, data["joint_limits"], path.name)
        velocity, acceleration = (
            _scaling(data.get(name := f"default_{quantity}_scaling_factor", 1))
            for quantity in ("velocity", "acceleration")
        )
    except (TypeError, ValueError, AttributeError, OverflowError) as error:
        if isinstance(error, InputError):
            raise
        line = yaml_line_of(text, ["joint_limits", name])
        raise InputError(f"{path}, line {line}: '{name}' has no usable limits ({error}).") from None
    return replace(
        robot,
        digest=f"{robot.digest}/{digest_of(text)}",
        joints=joints,
        notices=tuple(notices),
        doubts=tuple(doubts),
        velocity_scaling=velocity,
        acceleration_scaling=acceleration,
    )


def _doubts(robot: Robot, name: str, entries: dict[str, Any], file: str) -> Iterator[Doubt]:
    """Yield the doubts about one entry: position limits that are misspelt or in another unit."""
    entry = entries.get(name)
    keys = [str(key) for key in entry] if isinstance(entry, dict) else []
    if (joint := robot.movable.get(name)) is None:
        unlisted = robot.movable.keys() - entries.keys()
        if name not in robot.joints and set(keys) & set(_ENDS):
            for meant in difflib.get_close_matches(name, unlisted, 1, 0.8):
                yield Doubt(meant, f"'{name}' may be meant as '{meant}' ({file})", meant)
        return
    for key in (key for key in keys if key not in _ENDS and not key.startswith("has_")):
        for meant in difflib.get_close_matches(key, set(_ENDS) - set(keys), 1, 0.85):
            yield Doubt(name, f"'{key}' may be meant as '{meant}' ({file})", name)
    if set(keys) & set(_ENDS) and math.isfinite(joint.stated_limits.written[1]):
        lower, upper = (float(entries[name].get(end, 0)) for end in _ENDS)
        yield from doubts_about_limits(robot, joint, (lower, upper), file)


def _unwrapped(data: Any) -> Any:
    nodes = [v for v in data.values() if isinstance(v, dict) and _WRAPPERS[0] in v]
    data = nodes[0] if nodes else data
    for key in _WRAPPERS:
        data = data.get(key, data)
    return data


def _scaling(factor: Any) -> float:
    return float(factor) if 0 < float(factor) <= 1 else 1.0


def _overridden(joint: Joint, entry: dict[str, Any], notices: list[str]) -> Joint:
    """Apply one joint's entry. MoveIt applies positions whatever `has_position_limits` says."""

    def replaced(ends: Range) -> Range:
        lower = float(entry.get("min_position", ends[0]))
        upper = float(entry.get("max_position", ends[1]))
        if not lower <= upper or lower == math.inf or upper == -math.inf:
            raise ValueError("'min_position' is above 'max_position'")
        return lower, upper

    if entry.keys() & set(_ENDS):
        stated = joint.stated_limits
        if joint.kind == "prismatic" or any(map(math.isfinite, stated.written)):
            joint = joint.restated(hard=replaced(stated.hard), soft=replaced(stated.soft))
        elif entry.get("has_position_limits", True):
            notices.append(
                f"The joint '{joint.name}' turns freely, so as in MoveIt its position limits in "
                "joint_limits.yaml are not applied. To limit it, give the scene 'limits'."
            )
    return replace(
        joint,
        velocity=_rate_limit(entry, "velocity") or joint.velocity,
        acceleration=_rate_limit(entry, "acceleration") or joint.acceleration,
        deceleration=_rate_limit(entry, "deceleration") or joint.deceleration,
    )


def _rate_limit(entry: dict[str, Any], quantity: str) -> float | None:
    if not entry.get(f"has_{quantity}_limits", True):
        return None
    limit = float(entry.get(f"max_{quantity}", 0))
    limit = abs(limit) if quantity == "deceleration" else limit  # which is written as negative
    return limit if 0 < limit < math.inf else None
