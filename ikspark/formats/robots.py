"""Loading a robot: bundled, from the gallery, or from a URDF or xacro file."""

import hashlib
import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path

from ikspark.bundled import ROBOTS
from ikspark.errors import InputError, suggestion
from ikspark.formats.files import PathLike, read_text
from ikspark.formats.mesh_paths import MeshFinder
from ikspark.formats.urdf import read_urdf
from ikspark.formats.xacro_files import XacroNeedsConsent, expand_xacro, is_xacro
from ikspark.formats.xml_tree import parse_xml
from ikspark.model.items import Closure, Frame, Sphere, clean_posture
from ikspark.model.robot import Robot, RobotSource

GALLERY = {  # name: (file in the example-robot-data package, tool link)
    "gallery:baxter": ("baxter_description/urdf/baxter.urdf", "right_gripper"),
    "gallery:panda": ("panda_description/urdf/panda.urdf", "panda_hand_tcp"),
    "gallery:ur5": ("ur_description/urdf/ur5_robot.urdf", "tool0"),
}


class RobotNotFound(InputError):
    """Neither a robot's name nor a file that exists."""


@cache
def bundled_robots() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in ROBOTS.glob("*.urdf")))


def is_robot_name(text: str) -> bool:
    return text in bundled_robots() or text in GALLERY


def load_robot(
    name_or_path: PathLike,
    *,
    xacro_args: Mapping[str, str] | None = None,
    mesh_folders: Sequence[PathLike] = (),
    allow_xacro: bool = True,
) -> Robot:
    """A bundled or gallery robot by name, or the robot in a URDF or xacro file."""
    reference = os.fspath(name_or_path)
    if reference in bundled_robots():
        return _bundled(reference)
    if reference in GALLERY:
        file, tool = GALLERY[reference]
        return replace(_read(gallery_folder() / file, RobotSource(reference), False), tools=(tool,))
    path = Path(os.path.abspath(reference))
    if not os.path.exists(path):
        hint = "" if path.suffix else f" {suggestion(path.name, bundled_robots())}"
        raise RobotNotFound(f"{path}: there is no such robot file or bundled robot.{hint}")
    folders = tuple(os.path.abspath(folder) for folder in mesh_folders)
    return _read(
        path, RobotSource(str(path), tuple((xacro_args or {}).items()), folders), allow_xacro
    )


def gallery_folder() -> Path:
    from importlib.metadata import PackageNotFoundError, distribution  # slow to import

    try:
        package = distribution("example-robot-data")
    except PackageNotFoundError:
        raise InputError(
            "The gallery robots are not installed: they need the extra 'gallery' "
            "(from a clone, 'python3 run.py install gallery')."
        ) from None
    return Path(str(package.locate_file("cmeel.prefix/share/example-robot-data/robots")))


def _read(path: Path, source: RobotSource, allow_xacro: bool) -> Robot:
    notices: list[str] = []
    text = read_text(path, notices)
    root = parse_xml(text, path)
    if is_xacro(path, root):
        if not allow_xacro:
            raise XacroNeedsConsent(path)
        text = expand_xacro(path, root, dict(source.xacro_args))
        root = parse_xml(text, f"{path} (expanded)")
    digest = hashlib.sha256(text.encode()).hexdigest()
    return read_urdf(root, source, digest, MeshFinder(path.parent, source.mesh_folders), notices)


@cache
def _bundled(name: str) -> Robot:
    """The URDF, and from the JSON file beside it what URDF cannot say."""
    path = ROBOTS / f"{name}.urdf"
    extras = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    robot = _read(path, RobotSource(name), False)
    return replace(
        robot,
        tools=tuple(extras["tools"]),
        home=clean_posture(extras["home"]),
        closures=tuple(
            Closure("ball", link, to_link, to_offset=Frame(point))
            for link, to_link, point in extras.get("ball_closures", ())
        ),
        exempt_pairs=tuple(combinations(robot.links, 2)) if extras.get("links_may_cross") else (),
        sphere_models={
            density: tuple(Sphere(*fields) for fields in spheres)
            for density, spheres in extras["spheres"].items()
        },
    )
