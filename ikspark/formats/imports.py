"""Parts of a scene from other files: postures, MoveIt obstacles, cuRobo spheres, SRDF pairs."""

import csv
import io
import json
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ikspark.errors import InputError
from ikspark.formats.curobo import read_spheres
from ikspark.formats.files import read_text
from ikspark.formats.json_files import parse_json
from ikspark.formats.moveit_scene import read_obstacles
from ikspark.formats.posture_set import QUAT_PARTS
from ikspark.formats.tables import spreadsheet_text
from ikspark.formats.urdf_values import numbers
from ikspark.formats.xml_exports import ORDER_NOTE, written_joints
from ikspark.formats.xml_tree import Element, parse_xml
from ikspark.formats.yaml_files import parse_yaml
from ikspark.model.items import Posture
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene
from ikspark.model.transforms import invert, pose_matrix, quat_from_rotation, rotation_from_quat

Imported = tuple[Scene, list[str]]  # the changed scene, and what to tell the user


def import_obstacles(scene: Scene, path: Path) -> Imported:
    obstacles, notices = read_obstacles(path)
    changed = _changed(scene, path, obstacles=scene.obstacles + obstacles)
    return changed, [f"Added {len(obstacles)} obstacles.", *notices]


def import_spheres(scene: Scene, path: Path) -> Imported:
    spheres, notices = read_spheres(path, scene.robot)
    return _changed(scene, path, spheres=spheres), [f"Read {len(spheres)} spheres.", *notices]


def import_exempt_pairs(scene: Scene, path: Path) -> Imported:
    root, links = parse_xml(read_text(path), path), scene.robot.links

    def named(element: Element, attribute: str) -> str:
        try:
            scene.robot.require_link(link := element.required(attribute))
        except InputError as error:
            element.refuse(str(error).removeprefix(f"{path}, line {element.line}: "))
        return link

    def pairs(tag: str) -> list[tuple[str, str]]:
        return [(named(element, "link1"), named(element, "link2")) for element in root.all(tag)]

    everything = [named(element, "link") for element in root.all("disable_default_collisions")]
    enabled = set(map(frozenset, pairs("enable_collisions")))
    defaults = [(a, b) for a in everything for b in links if a != b and {a, b} not in enabled]
    exempt = tuple(
        {frozenset(pair): pair for pair in defaults + pairs("disable_collisions")}.values()
    )
    if not exempt:
        root.refuse("it has no <disable_collisions> pairs.")
    return _changed(scene, path, exempt_pairs=exempt), [f"Read {len(exempt)} exempt pairs."]


def import_start(scene: Scene, path: Path) -> Imported:
    """The first posture in any of our exports but GLB."""
    reader = _POSTURE_READERS.get(path.suffix.lower())
    if reader is None:
        raise InputError(f"{path}: a posture is read from {', '.join(_POSTURE_READERS)}.")
    text = read_text(path)
    try:
        posture = reader(text, path, scene.robot)
    except InputError:
        raise
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, csv.Error):
        posture = None
    if not posture or not isinstance(posture, dict):
        raise InputError(f"{path}: it holds no posture in the form that IKSPARK exports.")
    return _changed(scene, path, start=posture), [f"Read {len(posture)} joint values."]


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


def _from_csv(text: str, path: Path, robot: Robot) -> Posture:
    """Also as a spreadsheet saves it again: semicolons or tabs, decimal commas, a title row."""
    names = {f"{name}.{part}" for name in robot.movable for part in QUAT_PARTS} | set(robot.movable)
    written = {spelling: name for name in names for spelling in (name, spreadsheet_text(name))}
    written = {text.casefold(): name for text, name in written.items()} | written
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        rows = (cells for row in reader if any(cells := [cell.strip() for cell in row]))
        for header in rows:
            joints = [written.get(title) or written.get(title.casefold()) for title in header]
            if any(joints):
                row = next(rows, [])
                place = f"{path}, line {reader.line_num}"
                return _from_columns(_csv_values(header, joints, row, place), robot)
    raise InputError(f"{path}: no column is named after a joint of this robot.")


def _csv_values(
    header: list[str], joints: list[str | None], row: list[str], place: str
) -> dict[str, float]:
    """Remarks are passed over; a column of numbers must be a joint, in case it is misspelt."""
    if len(row) < len(header) or any(row[len(header) :]):
        raise InputError(f"{place}: the row does not match the header.")
    values = {}
    for title, joint, cell in zip(header, joints, row, strict=False):
        if joint or title.lower() not in ("name", "status", "time", ""):
            try:
                values[joint or title] = float(
                    cell.replace(",", ".").replace("\N{MINUS SIGN}", "-")
                )
            except ValueError:
                if joint:
                    raise InputError(
                        f"{place}: '{cell}' under '{title}' is not a number."
                    ) from None
    return values


def _from_yaml(text: str, path: Path, robot: Robot) -> Posture:
    message = parse_yaml(text, path)[0]
    if "points" in message:
        pairs = zip(message["joint_names"], message["points"][0]["positions"], strict=True)
    else:
        pairs = zip(message["name"], message["position"], strict=True)
    return _from_columns({str(name): float(value) for name, value in pairs}, robot)


def _sizes(robot: Robot, parts: list[str]) -> list[int]:
    return [4 if robot.joints[part].kind == "spherical" else 1 for part in parts]


def _spread(robot: Robot, parts: list[str], values: Any) -> Posture:
    pieces = np.split(np.array(values), np.cumsum(_sizes(robot, parts))[:-1])
    pairs = zip(parts, pieces, strict=True)
    return {part: tuple(piece) if len(piece) > 1 else piece[0] for part, piece in pairs}


def _from_srdf(text: str, path: Path, robot: Robot) -> Posture:
    posture: Posture = {}
    joints = written_joints(robot)
    for element in parse_xml(text, path).all("group_state")[0].all("joint"):
        if (parts := joints.get(name := element.required("name"))) is None:
            element.refuse(f"the robot has no movable joint '{name}'.")
        posture |= _spread(robot, parts, numbers(element, "value", sum(_sizes(robot, parts))))
    return posture


def _from_mujoco(text: str, path: Path, robot: Robot) -> Posture:
    key, joints = parse_xml(text, path).all("keyframe")[0].all("key")[0], written_joints(robot)
    note = re.search(f"<!--{ORDER_NOTE}(.*)-->", text)
    if note and json.loads(note[1]) != list(joints):
        key.refuse("the keyframe was written for a robot with other joints.")
    counts = [sum(_sizes(robot, parts)) for parts in joints.values()]
    pieces = np.split(np.array(numbers(key, "qpos", sum(counts))), np.cumsum(counts)[:-1])
    posture: Posture = {}
    for parts, values in zip(joints.values(), pieces, strict=True):
        if len(values) >= 4:  # MuJoCo puts w first
            values[-4:] = np.roll(values[-4:], -1)
        if len(values) == 7:  # and a floating link's pose in the world
            first = robot.joints[parts[0]]
            frame = robot.link_poses(posture)[first.parent] @ first.origin
            pose = invert(frame) @ pose_matrix(values[:3], rotation_from_quat(values[3:]))
            values[:] = *pose[:3, 3], *quat_from_rotation(pose[:3, :3])
        posture |= _spread(robot, parts, values)
    return posture


_POSTURE_READERS: dict[str, Callable[[str, Path, Robot], Any]] = {
    ".json": _from_json,
    ".csv": _from_csv,
    ".yaml": _from_yaml,
    ".yml": _from_yaml,
    ".srdf": _from_srdf,
    ".xml": _from_mujoco,
}
