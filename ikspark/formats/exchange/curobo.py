"""Collision spheres in cuRobo's YAML."""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ikspark.errors import InputError
from ikspark.formats.text.files import read_text
from ikspark.formats.text.yaml_files import parse_yaml, yaml_line_of, yaml_text
from ikspark.geometry.contact_rules import exempt_pairs_of, spheres_of
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.model.items import Frame, Posture, Sphere
from ikspark.model.obstacles import Attached
from ikspark.model.phrases import quoted
from ikspark.model.robot import LinkPair, Robot
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, apply, vec3

_MOST_TOOL_SPHERES = 16


def _spheres_around(tool: Attached) -> list[Sphere]:
    """Cover the box around a tool with a row of spheres along its longest side."""
    solid = obstacle_solid(tool.solid)
    axis, half = int(solid.half.argmax()), solid.half.copy()
    count = min(math.ceil(2 * half[axis] / max(np.sort(half)[1], 1e-9)), _MOST_TOOL_SPHERES)
    offsets = (2 * np.arange(count) + 1 - count) / count * half[axis]
    half[axis] /= count
    centres = apply(tool.solid.pose, solid.middle + offsets[:, None] * np.eye(3)[axis])
    return [Sphere(tool.link, vec3(centre), math.hypot(*half)) for centre in centres]


def spheres_yaml(scene: Scene) -> str:
    """Write the robot's and its tools' spheres, in their links' frames, and allowed collisions."""
    scene = replace(scene, collision="spheres")
    by_link: dict[str, list[dict[str, Any]]] = {}
    for sphere in (*spheres_of(scene), *(s for t in scene.tools for s in _spheres_around(t))):
        entry = {"center": list(sphere.center), "radius": sphere.radius}
        by_link.setdefault(sphere.link, []).append(entry)
    ignored: dict[str, list[str]] = {}
    for first, second in dict.fromkeys([*exempt_pairs_of(scene), *scene.allowed_contacts]):
        if first in by_link and second in by_link:
            ignored.setdefault(first, []).append(second)
    kinematics = {
        "base_link": scene.robot.root,
        "collision_link_names": list(by_link),
        "collision_spheres": by_link,
        "collision_sphere_buffer": 0.0,
        "self_collision_ignore": ignored,
        "self_collision_buffer": dict.fromkeys(by_link, 0.0),
    }
    return yaml_text({"robot_cfg": {"kinematics": kinematics}})


def read_curobo(path: Path, robot: Robot) -> tuple[dict[str, Any], list[str]]:
    """Read a scene's `spheres`, `locked` and any `exempt_pairs`, and return them with notices."""
    config = _Section(path)
    table = config.data.get("collision_spheres")
    holder = _Section(_sphere_file(path, table)) if isinstance(table, str) else config
    reader = _Reader(config, robot)
    changes: dict[str, Any] = {"spheres": reader.spheres(holder), "locked": reader.locked()}
    if config.data.get("self_collision_ignore") is not None:
        changes["exempt_pairs"] = reader.exempt_pairs()
    with config.reading("self_collision_buffer"):
        if any(dict(config.data.get("self_collision_buffer") or {}).values()):
            reader.notices.append("Its 'self_collision_buffer' is not applied.")
    return changes, reader.notices


def _sphere_file(path: Path, name: str) -> Path:
    """Find the file of spheres, which cuRobo names from its folder of robots, further up."""
    relative = Path(name.replace("\\", "/"))
    places = [*(folder / relative for folder in path.parents[:3]), path.parent / relative.name]
    if (found := next(filter(os.path.isfile, places), None)) is None:
        raise InputError(f"{path}: its spheres are in the file '{name}', which was not found.")
    return found


class _Section:
    """The part of a file that is about kinematics."""

    def __init__(self, path: Path) -> None:
        self.path, self._text, self._place = path, read_text(path), list[str]()
        data: Any = next(iter(parse_yaml(self._text, path)), None)
        for key in ("robot_cfg", "kinematics"):
            if isinstance(data, dict) and key in data:
                data, self._place = data[key], [*self._place, key]
        if not isinstance(data, dict) or not isinstance(data.get("collision_spheres"), dict | str):
            raise InputError(f"{path}: it has no 'collision_spheres'.")
        self.data: dict[str, Any] = data

    @contextmanager
    def reading(self, *keys: str, needs: str = "it is not in cuRobo's form.") -> Iterator[None]:
        try:
            yield
        except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
            if isinstance(error, InputError) and error.place:
                raise
            cause = error if isinstance(error, InputError) else needs
            line = yaml_line_of(self._text, [*self._place, *keys])
            raise InputError(f"'{keys[-1]}': {cause}", f"{self.path}, line {line}") from None


class _Reader:
    def __init__(self, config: _Section, robot: Robot) -> None:
        self._config, self._data, self._robot = config, config.data, robot
        self.notices: list[str] = []

    def _buffer(self, link: str) -> float:
        with self._config.reading("collision_sphere_buffer"):
            buffer = self._data.get("collision_sphere_buffer") or 0
            return float(buffer.get(link, 0) if isinstance(buffer, dict) else buffer)

    def _carrier(self, link: str) -> tuple[str, Array]:
        """Return the robot's link that carries this one, and this one's pose on it."""
        extra, pose = dict(self._data.get("extra_links") or {}), np.eye(4)
        while link not in self._robot.links and link in extra:
            with self._config.reading("extra_links", link):
                entry = extra.pop(link)
                if str(entry.get("joint_type", "FIXED")).upper() != "FIXED":
                    raise InputError("it moves on a joint that the URDF lacks.")
                x, y, z, w, *vector = map(
                    float, entry.get("fixed_transform", (0, 0, 0, 1, 0, 0, 0))
                )
                pose = Frame((x, y, z), (*vector, w)).pose @ pose  # type: ignore[arg-type]
                link = str(entry["parent_link_name"])
        self._robot.require_link(link)
        return link, pose

    def spheres(self, holder: _Section) -> tuple[Sphere, ...]:
        table, found = holder.data["collision_spheres"], []
        with self._config.reading("collision_link_names"):
            names = self._data.get("collision_link_names")
            links = [link for link in table if names is None or link in list(names)]
        for link in links:
            buffer = self._buffer(link)
            with holder.reading(
                "collision_spheres", link, needs="each needs a 'center' and a 'radius'."
            ):
                # cuRobo switches a sphere off by a negative radius.
                entries = [
                    entry
                    for entry in table[link] or ()
                    if (radius := float(entry["radius"])) >= 0 and radius + buffer > 0
                ]
                if len(entries) < len(table[link] or ()):
                    self.notices.append(f"Left out switched-off spheres on '{link}'.")
                for entry in entries:
                    carrier, pose = self._carrier(str(link))
                    centre = vec3(apply(pose, np.array(entry["center"], float).reshape(3)))
                    found.append(Sphere(carrier, centre, float(entry["radius"]) + buffer))
        return tuple(found)

    def exempt_pairs(self) -> tuple[LinkPair, ...]:
        with self._config.reading("self_collision_ignore"):
            ignored = dict(self._data["self_collision_ignore"]).items()
            pairs = [(str(link), str(other)) for link, others in ignored for other in others or ()]
        known = self._robot.links
        if lacking := tuple(dict.fromkeys(k for pair in pairs for k in pair if k not in known)):
            self.notices.append(
                f"Ignored pairs with {quoted(lacking)} are left out: the URDF lacks them."
            )
        return tuple(pair for pair in pairs if set(pair) <= known.keys())

    def locked(self) -> Posture:
        with self._config.reading("lock_joints"):
            posture, notices = self._robot.fitted(dict(self._data.get("lock_joints") or {}))
        self.notices += [f"In 'lock_joints', {notice}" for notice in notices]
        return {name: v for name, v in posture.items() if not self._robot.joints[name].mimic}
