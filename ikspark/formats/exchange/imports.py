"""Parts of a scene from other files: postures, MoveIt obstacles, cuRobo spheres, SRDF pairs."""

import json
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ikspark.errors import InputError, errors_at
from ikspark.formats.exchange.curobo import read_curobo
from ikspark.formats.exchange.moveit_scene import read_obstacles
from ikspark.formats.exchange.posture_set import QUAT_PARTS
from ikspark.formats.exchange.tables import VELOCITY, spreadsheet_text
from ikspark.formats.exchange.xml_exports import ORDER_NOTE, mujoco_plane, qpos_joints
from ikspark.formats.robots.srdf import Srdf, spread, value_counts
from ikspark.formats.robots.urdf_values import numbers
from ikspark.formats.robots.xacro_files import read_xml
from ikspark.formats.text.cell_numbers import Column, is_number
from ikspark.formats.text.files import read_text
from ikspark.formats.text.json_files import parse_json
from ikspark.formats.text.table_files import TableFile
from ikspark.formats.text.units import UNITS, units_in
from ikspark.formats.text.xml_tree import parse_xml
from ikspark.formats.text.yaml_files import parse_yaml
from ikspark.model.items import Posture
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene
from ikspark.model.transforms import invert, pose_matrix, quat_from_rotation, rotation_from_quat

Imported = tuple[Scene, list[str]]  # the changed scene, and what to tell the user


def import_obstacles(scene: Scene, path: Path) -> Imported:
    """Add those of a MoveIt .scene file, whose poses are in the world frame."""
    obstacles, notices = read_obstacles(path, scene.base)
    changed = _changed(scene, path, obstacles=scene.obstacles + obstacles)
    return changed, [f"Added {len(obstacles)} obstacles.", *notices]


def import_spheres(scene: Scene, path: Path) -> Imported:
    """Take the collision spheres and locked joints of a cuRobo robot file."""
    changes, notices = read_curobo(path, scene.robot)
    changes["locked"] = scene.locked | changes["locked"]
    changed = _changed(scene, path, **changes)
    return changed, [f"Read {len(changes['spheres'])} spheres.", *notices]


def _srdf(robot: Robot, path: Path, notices: list[str]) -> Srdf:
    """Read an SRDF. Choosing a xacro file by hand is consent to expand it."""
    return Srdf(read_xml(path, robot.source, True, notices), robot)


def import_exempt_pairs(scene: Scene, path: Path) -> Imported:
    """Take the allowed collisions of an SRDF."""
    srdf = _srdf(scene.robot, path, notices := list[str]())
    if not (exempt := srdf.exempt_pairs()):
        raise InputError(f"{path}: it has no <disable_collisions> pairs of this robot's links.")
    notes = [f"Read {len(exempt)} allowed collisions.", *notices, *srdf.notices]
    return _changed(scene, path, exempt_pairs=exempt), notes


def import_start(scene: Scene, path: Path) -> Imported:
    """Take as the start the first posture in any of our exports but GLB."""
    reader, notices = _POSTURE_READERS.get(path.suffix.lower()), list[str]()
    if path.name.lower().endswith((".srdf", ".srdf.xacro")):
        srdf = _srdf(scene.robot, path, notices)
        posture = next((state.joints for state in srdf.states()), None)
        notices += srdf.notices
    elif path.suffix.lower() == ".csv":
        posture = _from_csv(path, scene.robot, notices)
    elif reader is None:
        raise InputError(
            f"{path}: a posture is read from .srdf, .csv, {', '.join(_POSTURE_READERS)}."
        )
    else:
        posture = _read_posture(reader, read_text(path, notices), path, scene.robot)
    if not posture or not isinstance(posture, dict):
        raise InputError(f"{path}: it holds no posture in the form that IKSPARK exports.")
    with errors_at(str(path)):
        fitted, changes = scene.robot.fitted(posture)
        if not fitted:
            raise InputError("it names no joint of this robot.")
    if scene.waypoint_count:  # a motion begins where the robot stands, so nothing may be adjusted
        return _changed(scene, path, start=posture), [f"Read {len(fitted)} joint values.", *notices]
    posture = fitted
    notices += [f"In {path.name}, {change}" for change in changes]
    return _changed(scene, path, start=posture), [f"Read {len(posture)} joint values.", *notices]


def _read_posture(reader: Callable[..., Any], text: str, path: Path, robot: Robot) -> Any:
    try:
        return reader(text, path, robot)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        return None


def _changed(scene: Scene, path: Path, **changes: Any) -> Scene:
    try:
        return replace(scene, **changes)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _from_columns(columns: dict[str, float], robot: Robot) -> Posture:
    posture: dict[str, Any] = dict(columns)
    for name, joint in robot.movable.items():
        if joint.kind == "spherical" and f"{name}.qw" in posture:
            posture[name] = tuple(posture.pop(f"{name}.{part}") for part in QUAT_PARTS)
    return posture


def _from_json(text: str, path: Path, _robot: Robot) -> Any:
    data = parse_json(text, path)
    data = data[0] if isinstance(data, list) else data
    return data["joints"] if "joints" in data else data["postures"][0]["joints"]


def _from_csv(path: Path, robot: Robot, notices: list[str]) -> Posture:
    """Read the first row of a table whose columns are named after joints.

    Other columns of numbers are kept too, so that a misspelt joint is reported.
    """
    names = {f"{name}.{part}" for name in robot.movable for part in QUAT_PARTS} | set(robot.movable)
    written = {spelling: name for name in names for spelling in (name, spreadsheet_text(name))}
    written = {text.casefold(): name for text, name in written.items()} | written

    def joint_of(title: str) -> str | None:
        return written.get(title) or written.get(title.casefold())

    advice = "no column is named after a joint of this robot."
    table = TableFile(path, lambda cells: sum(map(bool, map(joint_of, cells))), 1, advice)
    notices += table.notices
    for number, cells in table.above:
        for unit, _ in units_in(table.text_of(cells), UNITS):
            if UNITS[unit] != 1.0:
                cause = f"it mentions '{unit}', but joint values must be in radians and metres."
                raise InputError(f"{path}, row {number}: {cause}")
    columns = [Column(index, title, {}) for index, title in enumerate(table.titles)]
    table.number_columns = [column for column in columns if joint_of(column.title)]
    if (row := next(table.rows(), None)) is None:
        return {}
    values = {}
    for column, cell in zip(columns, row[1] + [""] * len(columns), strict=False):
        title = column.title
        is_ours = title.lower() in ("name", "status", "time", "") or title.endswith(VELOCITY)
        if joint := joint_of(title):
            values[joint] = table.number(row, column)[0]
        elif not is_ours and is_number(cell):
            values[title] = 0.0
    return _from_columns(values, robot)


def _from_yaml(text: str, path: Path, robot: Robot) -> Posture:
    message = parse_yaml(text, path)[0]
    if "points" in message:
        pairs = zip(message["joint_names"], message["points"][0]["positions"], strict=True)
    else:
        pairs = zip(message["name"], message["position"], strict=True)
    return _from_columns({str(name): float(value) for name, value in pairs}, robot)


def _from_mujoco(text: str, path: Path, robot: Robot) -> Posture:
    key, joints = parse_xml(text, path).all("keyframe")[0].all("key")[0], qpos_joints(robot)
    note = re.search(f"<!--{ORDER_NOTE}(.*)-->", text)
    if note and json.loads(note[1]) != list(joints):
        key.refuse("the keyframe was written for a robot with other joints.")
    unmoved = dict(robot.qpos_layout)
    counts = [sum(value_counts(robot, parts)) or len(unmoved[k]) for k, parts in joints.items()]
    pieces = np.split(np.array(numbers(key, "qpos", sum(counts))), np.cumsum(counts)[:-1])
    posture: Posture = {}
    for parts, values in zip(joints.values(), pieces, strict=True):
        if not parts:
            continue
        if len(values) == 3:
            values[:2] = values[:2] @ mujoco_plane(robot, parts)
        if len(values) >= 4:  # MuJoCo puts w first
            values[-4:] = np.roll(values[-4:], -1)
        if len(values) == 7:  # and a floating link's pose in the world
            first = robot.joints[parts[0]]
            frame = robot.link_poses(posture)[first.parent] @ first.origin
            pose = invert(frame) @ pose_matrix(values[:3], rotation_from_quat(values[3:]))
            values[:] = *pose[:3, 3], *quat_from_rotation(pose[:3, :3])
        posture |= spread(robot, parts, values)
    return posture


_POSTURE_READERS: dict[str, Callable[[str, Path, Robot], Any]] = {
    ".json": _from_json,
    ".yaml": _from_yaml,
    ".yml": _from_yaml,
    ".xml": _from_mujoco,
}
