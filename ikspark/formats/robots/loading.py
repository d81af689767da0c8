"""Loading a robot: bundled, from a catalogue, or from a file or a package."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path

from ikspark.bundled import ROBOTS
from ikspark.errors import InputError, suggestion
from ikspark.formats.robots.catalogue import file_of, is_catalogue_name, tool_link
from ikspark.formats.robots.loop_yaml import with_loop_yaml
from ikspark.formats.robots.mesh_paths import MeshFinder
from ikspark.formats.robots.moveit_limits import with_moveit_limits
from ikspark.formats.robots.moveit_package import files_of_package, package_folder
from ikspark.formats.robots.srdf import Srdf
from ikspark.formats.robots.urdf import read_urdf
from ikspark.formats.robots.urdf_loops import with_loops
from ikspark.formats.robots.xacro_files import read_xml
from ikspark.formats.text.files import PathLike, digest_of, read_bytes
from ikspark.formats.text.xml_tree import Element
from ikspark.model.items import Closure, Frame, Sphere, clean_posture
from ikspark.model.linkage import Linkage
from ikspark.model.robot import Robot, RobotSource
from ikspark.model.scene import Scene

# The rough shapes of these fingers overlap when they are shut, as the real ones do not.
_GALLERY_JAWS = {
    "gallery:baxter": tuple((f"{s}_gripper_l_finger", f"{s}_gripper_r_finger") for s in "lr")
}
# Users had files and folders of these names before we bundled the robots, so theirs come first.
# With the prefix, a name means our robot whatever the folder holds.
_YIELDING_NAMES = ("ur5",)
_BUNDLED_PREFIX = "bundled:"
# MuJoCo's parser takes what a strict one refuses, such as "--" in a comment, so ours is not asked.
_ROOT_TAG = re.compile(rb"[^<]*(?:(?><\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)\s*)*+<([\w:]+)", re.S)


class RobotNotFound(InputError):
    """The text is neither a robot's name nor a file that exists."""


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
    return text if is_catalogue_name(text) else None


def written_name(reference: str, folder: PathLike | None) -> str:
    """The shortest spelling of a bundled or gallery robot in a file that is kept in `folder`."""
    name = reference.removeprefix(_BUNDLED_PREFIX)
    if folder is None or named_robot(name, folder) is None:
        return reference
    return name


def _holds_a_robot(path: Path) -> bool:
    """Return whether a path is a file or a package's folder, and not one of scenes or results."""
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
    """Load a robot by name, or from a URDF, a xacro, an MJCF file or a ROS package's folder.

    Args:
        name_or_path: A bundled robot such as "sawyer", a published one such as "gallery:panda" or
            "menagerie:agility_cassie" (which is downloaded the first time), or a path.
            A robot file or folder of your own called "ur5" is preferred to the bundled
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
    if is_catalogue_name(reference):
        robot = _read(file_of(reference), RobotSource(reference), False)
        if jaws := _GALLERY_JAWS.get(reference):
            robot = replace(robot, exempt_pairs=jaws)
        if (tool := tool_link(reference)) and tool in robot.links:
            robot = replace(robot, tools=(tool,))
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
    others = (files.joint_limits, folder / "package.xml", folder / ".setup_assistant")
    present = (file for file in others if file and file.is_file())
    return replace(robot, source=source, files=(*robot.files, *present))


def _with_srdf(robot: Robot, path: Path, source: RobotSource, allow_xacro: bool) -> Robot:
    root = read_xml(path, source, allow_xacro, notices := list[str]())
    robot = replace(robot, notices=(*robot.notices, *notices), has_srdf=True)
    robot = replace(robot, files=(*robot.files, path, *map(Path, root.included)))
    return replace(Srdf(root, robot).applied(), digest=f"{robot.digest}/{_digest(root)}")


def _digest(root: Element) -> str:
    return digest_of(repr([(e.tag, e.attributes, len(e.children)) for e in root.walk()]))


def _root_tag(path: Path) -> bytes:
    found = _ROOT_TAG.match(read_bytes(path).replace(b"\0", b""))  # UTF-16 has nulls between
    return found[1] if found else b""


def is_mjcf(path: Path) -> bool:
    """Return whether a robot's file is MJCF."""
    return _root_tag(path) == b"mujoco"


def _read(path: Path, source: RobotSource, allow_xacro: bool) -> Robot:
    """Read a URDF, xacro or MJCF file with its loops, and close them at the home posture."""
    if (tag := _root_tag(path)) == b"sdf":
        raise InputError(f"{path}: SDFormat is not read. Convert it to MJCF, which keeps loops.")
    robot = _mjcf(path, source) if tag == b"mujoco" else _urdf(path, source, allow_xacro)
    return _assembled(robot) if robot.closures else robot


def _mjcf(path: Path, source: RobotSource) -> Robot:
    try:
        from ikspark.formats.robots.mjcf.reader import read_mjcf
    except (ImportError, RuntimeError, OSError, AttributeError) as error:  # a bad MUJOCO_GL, say
        raise InputError(
            f"{path}: it is MJCF, and MuJoCo could not be started ({error})."
        ) from None
    return read_mjcf(path, source)


def _assembled(robot: Robot) -> Robot:
    """Close the loops at home and in the named postures, where rounding or limits open them."""
    linkage = Linkage(Scene(robot, (), locked=robot.stiff_joints))
    if (home := linkage.assembled(robot.complete())) is None:
        notice = "No posture was found that closes its loops within the joint limits."
        return replace(robot, notices=(*robot.notices, notice))
    states = [
        replace(state, joints=linkage.assembled(state.joints) or state.joints)
        for state in robot.states
    ]
    is_kept = not robot.home and linkage.is_closed(robot.complete())
    return replace(robot, home={} if is_kept else home, states=tuple(states))


def _urdf(path: Path, source: RobotSource, allow_xacro: bool) -> Robot:
    notices: list[str] = []
    root = read_xml(path, source, allow_xacro, notices)
    meshes = MeshFinder(path.parent, source.mesh_folders, notices)
    robot = read_urdf(root, source, _digest(root), meshes, notices)
    robot = replace(robot, files=(path, *map(Path, root.included)))
    return with_loops(with_loop_yaml(robot, path), root)


@cache
def _bundled(reference: str) -> Robot:
    """Read a bundled URDF, and from the JSON file beside it what URDF cannot say."""
    path = ROBOTS / f"{reference.removeprefix(_BUNDLED_PREFIX)}.urdf"
    extras = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    robot = _read(path, RobotSource(reference), False)
    return replace(
        robot,
        tools=tuple(extras["tools"]),
        home=clean_posture(extras["home"]),
        closures=robot.closures
        or tuple(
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
