"""Postures as SRDF group states and MuJoCo keyframes."""

import json
import re
from collections.abc import Iterable
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

import numpy as np

from ikspark.formats.exchange.posture_set import PostureSet
from ikspark.formats.robots.srdf import written_joints
from ikspark.model.items import Posture
from ikspark.model.robot import Robot
from ikspark.model.transforms import Array, cross, quat_from_rotation, rotation_about

ORDER_NOTE = " qpos order: "
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _text(root: Element) -> str:
    indent(root)
    body = _NOT_XML.sub("\ufffd", tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{body}\n'


def _spaced(numbers: Iterable[float]) -> str:
    return " ".join(repr(float(number)) for number in numbers)


def _note_setting(root: Element, postures: PostureSet) -> None:
    if remark := postures.setting_remark():
        root.append(Comment(f" {re.sub('-(?=-)', '- ', remark)} "))


def to_srdf(postures: PostureSet) -> str:
    """Write one group of all the joints, and a group state for each posture."""
    robot, joints = postures.robot, written_joints(postures.robot)
    root = Element("robot", name=robot.name)
    _note_setting(root, postures)
    group = SubElement(root, "group", name="all_joints")
    for name in joints:
        SubElement(group, "joint", name=name)
    for kept, label in zip(postures.postures, postures.labels(), strict=True):
        state, values = (
            SubElement(root, "group_state", name=label, group="all_joints"),
            postures.values(kept),
        )
        for name, parts in joints.items():
            SubElement(
                state, "joint", name=name, value=_spaced(np.hstack([values[p] for p in parts]))
            )
    return _text(root)


def to_mujoco(postures: PostureSet) -> str:
    """Write a keyframe for each posture. Those of a motion have their times."""
    robot, joints = postures.robot, qpos_joints(postures.robot)
    # MuJoCo refuses a keyframe that has the name of one in the model.
    taken, unmoved = (
        [state.name for state in robot.states if robot.qpos_layout],
        dict(robot.qpos_layout),
    )
    root = Element("mujoco")
    root.append(Comment(ORDER_NOTE + json.dumps(list(joints)).replace("--", r"-\u002d") + " "))
    _note_setting(root, postures)
    frames = SubElement(root, "keyframe")
    times = {point.stop: point.time for point in postures.timing.points} if postures.timing else {}
    for number, (kept, label) in enumerate(zip(postures.postures, postures.labels(), strict=True)):
        if times and number not in times:  # the timed motion passes it by
            continue
        values = postures.values(kept)
        pieces = (
            _qpos(robot, parts, values) if parts else unmoved[k] for k, parts in joints.items()
        )
        name = f"ikspark_{label}" if label in taken else label
        key = SubElement(
            frames, "key", name=name, qpos=_spaced(v for piece in pieces for v in piece)
        )
        if times:
            key.set("time", repr(times[number]))
    return _text(root)


def qpos_joints(robot: Robot) -> dict[str, list[str]]:
    """List the joints in the order of MuJoCo's `qpos`, each with the simple joints it is made of.

    An MJCF file may have joints that are not the robot's, such as a free base. They have none.
    """
    joints = written_joints(robot)
    return {name: joints.get(name, []) for name, _ in robot.qpos_layout} or joints


def mujoco_plane(robot: Robot, parts: list[str]) -> Array:
    """Return the matrix (2, 2) from a planar joint's two translations to MuJoCo's.

    MuJoCo's axes are x and y, carried by the shortest turn from z to the joint's axis.
    """
    first, second, normal = (robot.joints[part].axis for part in parts)
    about = cross(np.eye(3)[2], normal)
    sine = np.linalg.norm(about)
    turn = rotation_about(
        about / sine if sine > 1e-10 else np.eye(3)[0], np.arctan2(sine, normal[2])
    )
    return turn[:, :2].T @ np.column_stack([first, second])


def _qpos(robot: Robot, parts: list[str], values: Posture) -> list[float]:
    """Return a joint's values for MuJoCo: w first, and a floating link's pose in the world."""
    last = robot.joints[parts[-1]]
    if last.kind != "spherical":
        qpos = np.hstack([values[part] for part in parts])
        return [*mujoco_plane(robot, parts) @ qpos[:2], qpos[2]] if last.part_of else list(qpos)
    if not last.part_of:
        return list(np.roll(values[last.name], 1))
    pose = robot.link_poses(values)[last.child]
    return [*pose[:3, 3], *np.roll(quat_from_rotation(pose[:3, :3]), 1)]
