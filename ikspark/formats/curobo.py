"""Collision spheres in cuRobo's YAML."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from ikspark.errors import InputError
from ikspark.formats.files import read_text
from ikspark.formats.yaml_files import parse_yaml, yaml_line_of, yaml_text
from ikspark.geometry.collision_model import exempt_pairs_of, spheres_of
from ikspark.model.items import Sphere
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene


def spheres_yaml(scene: Scene) -> str:
    scene = replace(scene, collision="spheres")
    by_link: dict[str, list[dict[str, Any]]] = {}
    for sphere in spheres_of(scene):
        entry = {"center": list(sphere.center), "radius": sphere.radius}
        by_link.setdefault(sphere.link, []).append(entry)
    ignored: dict[str, list[str]] = {}
    for first, second in exempt_pairs_of(scene):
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


def read_spheres(path: Path, robot: Robot) -> tuple[tuple[Sphere, ...], list[str]]:
    text = read_text(path)
    data: Any = next(iter(parse_yaml(text, path)), None)
    place: list[str] = []
    for key in ("robot_cfg", "kinematics"):
        if isinstance(data, dict) and key in data:
            data, place = data[key], [*place, key]
    table = data.get("collision_spheres") if isinstance(data, dict) else None
    if isinstance(table, str):
        raise InputError(f"{path}: its spheres are in the file '{table}'; import that one.")
    if not isinstance(table, dict):
        raise InputError(f"{path}: it has no 'collision_spheres'.")
    spheres, notices = [], []
    for link, entries in table.items():
        try:
            for entry in entries or ():
                if float(entry["radius"]) <= 0:  # cuRobo's way to switch a sphere off
                    notices.append(f"Left out a switched-off sphere on '{link}'.")
                    continue
                robot.require_link(str(link))
                radius = float(entry["radius"]) + float(data.get("collision_sphere_buffer") or 0)
                spheres.append(Sphere(str(link), entry["center"], radius))
        except (KeyError, TypeError, ValueError) as error:
            cause = (
                error if isinstance(error, InputError) else "each needs a 'center' and a 'radius'."
            )
            line = yaml_line_of(text, [*place, "collision_spheres", link])
            raise InputError(f"{path}, line {line}: spheres of '{link}': {cause}") from None
    return tuple(spheres), notices
