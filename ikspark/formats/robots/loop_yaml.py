"""The YAML file beside the URDF of Gepetto's parallel robots: loops, motors and joint types."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from ikspark.errors import InputError, suggestion
from ikspark.formats.text.files import digest_of, read_bytes, read_text
from ikspark.formats.text.yaml_files import parse_yaml, yaml_line_of
from ikspark.model.items import Closure, ClosureKind
from ikspark.model.links import Joint, Link
from ikspark.model.phrases import counted
from ikspark.model.robot import Robot

_KINDS: dict[str, ClosureKind] = {"3d": "ball", "6d": "rigid"}
_JOINT_TYPES = ("SPHERICAL", "FIXED", "UJOINT_XY", "UJOINT_YZ", "UJOINT_ZX")


def with_loop_yaml(robot: Robot, urdf: Path) -> Robot:
    """Apply the YAML file of loops that lies beside a URDF, if there is one.

    Raises:
        InputError: The file is malformed, or names what the robot lacks.
    """
    return _LoopFile(path, robot).applied() if (path := loop_file_of(urdf)) else robot


def loop_file_of(urdf: Path) -> Path | None:
    """Find a URDF's file of loops.

    It has the URDF's name. "robot.yaml" serves too, unless a "robot.urdf" is there to claim it.
    """
    stems = [urdf.name.partition(".")[0], urdf.stem]
    if not os.path.exists(urdf.with_name("robot.urdf")):
        stems.append("robot")
    for path in (urdf.with_name(stem + ending) for stem in stems for ending in (".yaml", ".yml")):
        # The nulls go so that the key is found in UTF-16 too.
        if os.path.isfile(path) and b"closed_loop" in read_bytes(path).replace(b"\0", b""):
            return path
    return None


class _LoopFile:
    def __init__(self, path: Path, robot: Robot) -> None:
        self._path, self._robot, self._text = path, robot, read_text(path, [])
        data = next(iter(parse_yaml(self._text, path)), None)
        self._data: dict[str, Any] = data if isinstance(data, dict) else {}

    def _refuse(self, cause: str, *place: str | int) -> NoReturn:
        raise InputError(f"{self._path}, line {yaml_line_of(self._text, place)}: {cause}")

    def _list(self, key: str, *, one_for_each: str = "") -> list[Any]:
        values = self._data.get(key) or []
        if not isinstance(values, list):
            self._refuse(f"'{key}' must be a list.", key)
        if one_for_each and len(values) != len(self._list(one_for_each)):
            self._refuse(f"'{key}' must have one entry for each in '{one_for_each}'.", key)
        return values

    def _joints_in(self, key: str) -> list[str]:
        names = list(map(str, self._list(key)))
        for index, name in enumerate(names):
            if name not in self._robot.joints:
                hint = suggestion(name, self._robot.joints)
                self._refuse(f"the robot has no joint '{name}'. {hint}", key, index)
        return names

    def applied(self) -> Robot:
        if "closed_loop" not in self._data:
            return self._robot
        robot, closures = (
            self._robot,
            tuple(map(self._closure, range(len(self._list("closed_loop"))))),
        )
        types = self._list("joint_type", one_for_each="joint_name")
        for index, written in enumerate(types):
            if written not in _JOINT_TYPES:
                hint = suggestion(str(written), _JOINT_TYPES)
                self._refuse(f"'{written}' is no joint type. {hint}", "joint_type", index)
        retyped = dict(zip(self._joints_in("joint_name"), types, strict=True))
        parts = [
            part for name, j in robot.joints.items() for part in _retyped(j, retyped.get(name))
        ]
        joints = {joint.name: joint for joint in parts}
        for joint in parts:
            if joint.mimic and joint.mimic.leader in retyped:
                self._refuse(f"'{joint.name}' mimics a joint that gets another type.", "joint_name")
        if len(joints) < len(parts) or len({joint.child for joint in parts}) < len(parts):
            self._refuse("the name for a part of a universal joint is taken.", "joint_name")
        motors = self._joints_in("name_mot")
        moving = (name for name, joint in joints.items() if joint.kind != "fixed")
        return replace(
            robot,
            digest=f"{robot.digest}/{digest_of(self._text)}",
            links=robot.links
            | {j.child: Link(j.child) for j in parts if j.child not in robot.links},
            joints=joints,
            closures=(*robot.closures, *closures),
            passive_joints=tuple(name for name in moving if motors and name not in motors),
            notices=(*robot.notices, f"{self._path.name} closes {counted(len(closures), 'loop')}."),
            files=(*robot.files, self._path),
        )

    def _closure(self, index: int) -> Closure:
        """Each end is a link, or a joint, which stands for its child."""
        robot, pair = self._robot, self._list("closed_loop")[index]
        kind = str(self._list("type", one_for_each="closed_loop")[index])
        if kind.lower() not in _KINDS:
            self._refuse(f"a loop's type is '3d' or '6d', not '{kind}'.", "type", index)
        if not isinstance(pair, list) or len(pair) != 2:
            self._refuse("a loop is a pair of names.", "closed_loop", index)
        frames = {name: joint.child for name, joint in robot.joints.items()}
        frames |= {name: name for name in robot.links}
        for name in map(str, pair):
            if name not in frames:
                cause = f"the robot has no link or joint '{name}'. {suggestion(name, frames)}"
                self._refuse(cause, "closed_loop", index)
        return Closure(_KINDS[kind.lower()], frames[str(pair[0])], frames[str(pair[1])])


def _retyped(joint: Joint, written: str | None) -> list[Joint]:
    """Return the joint with its new type, and no limits. A universal joint is two revolute ones."""
    if written is None:
        return [joint]
    bare = Joint(joint.name, "fixed", joint.parent, joint.child, joint.origin, joint.axis)
    if written in ("FIXED", "SPHERICAL"):
        return [replace(bare, kind="spherical") if written == "SPHERICAL" else bare]
    (first, outer), (second, inner) = (
        (f"{joint.name}_{letter}", np.eye(3)["XYZ".index(letter)]) for letter in written[-2:]
    )
    return [
        Joint(first, "revolute", joint.parent, first, joint.origin, outer),
        Joint(second, "revolute", first, joint.child, np.eye(4), inner),
    ]
