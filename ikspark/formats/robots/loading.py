"""Loading a robot: bundled, from the gallery, or from a file or a package."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path

from ikspark.bundled import ROBOTS
from ikspark.errors import InputError, suggestion
from ikspark.formats.robots.mesh_paths import MeshFinder
from ikspark.formats.robots.moveit_limits import with_moveit_limits
from ikspark.formats.robots.moveit_package import files_of_package, package_folder
from ikspark.formats.robots.srdf import Srdf
from ikspark.formats.robots.urdf import read_urdf
from ikspark.formats.robots.xacro_files import read_xml
from ikspark.formats.text.files import PathLike, digest_of
from ikspark.formats.text.xml_tree import Element
from ikspark.model.items import Closure, Frame, Sphere, clean_posture
from ikspark.model.robot import Robot, RobotSource

GALLERY = {  # name: (file in the example-robot-data package, tool link)
    "gallery:baxter": ("baxter_description/urdf/baxter.urdf", "right_gripper"),
    "gallery:panda": ("panda_description/urdf/panda.urdf", "panda_hand_tcp"),
    "gallery:ur5": ("ur_description/urdf/ur5_robot.urdf", "tool0"),
}
# The rough shapes of these fingers overlap when they are shut, as the real ones do not.
_GALLERY_JAWS = {
    "gallery:baxter": tuple((f"{s}_gripper_l_finger", f"{s}_gripper_r_finger") for s in "lr")
}
# Users had files and folders of these names before we bundled the robots, so theirs come first.
# With the prefix, a name means our robot whatever the folder holds.
_YIELDING_NAMES = ("ur5",)
_BUNDLED_PREFIX = "bundled:"


class RobotNotFound(InputError):
    """Neither a robot's name nor a file that exists."""


@cache
def bundled_robots() -> tuple[str, ...]:
    """The names of the robots that come with IKSPARK, sorted."""
    return tuple(sorted(path.stem for path in ROBOTS.glob("*.urdf")))


def is_robot_name(text: str) -> bool:
    """Whether `text` names a bundled or gallery robot, and is no path from this folder."""
    return named_robot(text, os.curdir) is not None


def named_robot(text: str, folder: PathLike) -> str | None:
    """The robot that `text` names, spelt so that it means the same in every folder.

    Returns None if `text` is a path from `folder` instead.
    """
    name = text.removeprefix(_BUNDLED_PREFIX)
    if name in _YIELDING_NAMES:
        is_users = name == text and _holds_a_robot(Path(folder, name))
        return None if is_users else _BUNDLED_PREFIX + name
    if name in bundled_robots():
        return name
    return text if text in GALLERY else None


def written_name(reference: str, folder: PathLike | None) -> str:
    """The shortest spelling of a bundled or gallery robot in a file that is kept in `folder`."""
    name = reference.removeprefix(_BUNDLED_PREFIX)
    if folder is None or named_robot(name, folder) is None:
        return reference
    return name


def _holds_a_robot(path: Path) -> bool:
    """A file, or a folder that can be opened as a package; not a folder of scenes or results."""
    if not path.is_dir():
        return os.path.lexists(path)
    patterns = ("*.urdf", "*.xacro", "*.srdf", "package.xml", ".setup_assistant")
    return any(any(path.glob(depth + pattern)) for depth in ("", "*/") for pattern in patterns)


def load_robot(
    name_or_path: PathLike,
    *,
    xacro_args: Mapping[str, str] | None = None,
    mesh_folders: Sequence[PathLike] = (),
    allow_xacro: bool = True,
    srdf: PathLike | None = None,
    urdf: PathLike | None = None,
) -> Robot:
    """Load a robot by name, or from a URDF, a xacro or a ROS package's folder.

    Args:
        name_or_path: A bundled robot such as "sawyer", a gallery robot such as "gallery:panda",
            or a path. A robot file or folder of your own called "ur5" is preferred to the bundled
            UR5, which "bundled:ur5" always names.
        xacro_args: Values for the arguments that a xacro declares.
        mesh_folders: More folders in which to look for meshes and packages.
        allow_xacro: Whether a xacro, which can run code, may be expanded.
        srdf: An SRDF file, for its allowed collisions and named postures.
        urdf: For a package that holds several URDF or xacro files, the one that is meant.

    Returns:
        The robot, with every limit that its files state in force. Its `notices` say what was
        unusual in the files.

    Raises:
        InputError: There is no such robot, a file is malformed, or a package needs `urdf` or
            `srdf` to say which of its files is meant.
    """
    reference = os.fspath(name_or_path)
    if reference in GALLERY:
        file, tool = GALLERY[reference]
        robot = replace(
            _read(gallery_folder() / file, RobotSource(reference), False),
            tools=(tool,),
            exempt_pairs=_GALLERY_JAWS.get(reference, ()),
        )
    elif name := named_robot(reference, os.curdir):
        robot = _bundled(name)
    else:
        path = Path(os.path.abspath(reference))
        if not os.path.exists(path):
            hint = "" if path.suffix else f" {suggestion(path.name, bundled_robots())}"
            raise RobotNotFound(f"{path}: there is no such robot file or bundled robot.{hint}")
        folders = tuple(os.path.abspath(folder) for folder in mesh_folders)
        source = RobotSource(str(path), tuple((xacro_args or {}).items()), folders)
        if folder := package_folder(path):
            srdf, urdf = (os.path.abspath(file) if file else "" for file in (srdf, urdf))
            return _package(path, folder, replace(source, srdf=srdf, urdf=urdf), allow_xacro)
        robot = _read(path, source, allow_xacro)
    if urdf:
        raise InputError(f"'urdf' chooses among a package's files, and {reference} is no package.")
    if not srdf:
        return robot
    robot = _with_srdf(robot, Path(os.path.abspath(srdf)), robot.source, allow_xacro)
    return replace(robot, source=replace(robot.source, srdf=os.path.abspath(srdf)))


def _package(entrance: Path, folder: Path, source: RobotSource, allow_xacro: bool) -> Robot:
    files = files_of_package(entrance, folder, source)
    inner = replace(source, xacro_args=tuple((files.xacro_args | dict(source.xacro_args)).items()))
    robot = _read(files.urdf, inner, allow_xacro)
    srdfs = (Path(file) for file in (files.srdf, source.srdf) if file)
    for srdf in {file.resolve(): file for file in srdfs}.values():
        robot = _with_srdf(robot, srdf, inner, allow_xacro)
    if files.joint_limits:
        robot = with_moveit_limits(robot, files.joint_limits)
        states = (replace(state, joints=robot.fitted(state.joints)[0]) for state in robot.states)
        robot = replace(robot, states=tuple(states))
    return replace(robot, source=source)


def _with_srdf(robot: Robot, path: Path, source: RobotSource, allow_xacro: bool) -> Robot:
    root = read_xml(path, source, allow_xacro, notices := list[str]())
    robot = replace(robot, notices=(*robot.notices, *notices), has_srdf=True)
    return replace(Srdf(root, robot).applied(), digest=f"{robot.digest}/{_digest(root)}")


def _digest(root: Element) -> str:
    return digest_of(repr([(e.tag, e.attributes, len(e.children)) for e in root.walk()]))


def gallery_folder() -> Path:
    """Where example-robot-data keeps its robots. Raises InputError if it is not installed."""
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
    root = read_xml(path, source, allow_xacro, notices)
    meshes = MeshFinder(path.parent, source.mesh_folders, notices)
    return read_urdf(root, source, _digest(root), meshes, notices)


@cache
def _bundled(reference: str) -> Robot:
    """The URDF, and from the JSON file beside it what URDF cannot say."""
    path = ROBOTS / f"{reference.removeprefix(_BUNDLED_PREFIX)}.urdf"
    extras = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    robot = _read(path, RobotSource(reference), False)
    return replace(
        robot,
        tools=tuple(extras["tools"]),
        home=clean_posture(extras["home"]),
        closures=tuple(
            Closure("ball", link, to_link, to_offset=Frame(point))
            for link, to_link, point in extras.get("ball_closures", ())
        ),
        exempt_pairs=tuple(combinations(robot.links, 2))
        if extras.get("links_may_cross")
        else tuple(map(tuple, extras.get("exempt_pairs", ()))),
        sphere_models={
            density: tuple(Sphere(*fields) for fields in spheres)
            for density, spheres in extras["spheres"].items()
        },
    )
