"""A package's folder: finding its robot, and for a MoveIt configuration its other files."""

import os
import shlex
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from ikspark.errors import InputError
from ikspark.formats.robots.ros_packages import Packages, package_holding
from ikspark.formats.robots.xacro_files import parse_arguments
from ikspark.formats.text.files import read_bytes, read_text
from ikspark.formats.text.xml_tree import Element, parse_xml
from ikspark.formats.text.yaml_files import parse_yaml
from ikspark.model.phrases import listed
from ikspark.model.robot import RobotSource

_ENTRANCES = ("package.xml", ".setup_assistant")
_FOLDERS = ("config", "urdf", "robots", "srdf", "xacro", ".")


@dataclass(frozen=True)
class PackageFiles:
    """The files that describe a package's robot, and the arguments for its xacro."""

    urdf: Path
    srdf: Path | None = None
    joint_limits: Path | None = None
    xacro_args: dict[str, str] = field(default_factory=dict)


class AmbiguousPackage(InputError):
    """A package in which the user must choose one of `candidates` as the robot's `key`."""

    def __init__(self, folder: Path, key: Literal["urdf", "srdf"], candidates: list[Path]) -> None:
        self.folder, self.key, self.candidates = folder, key, candidates
        self.labels = [Path(os.path.relpath(path, folder)).as_posix() for path in candidates]
        doubt = f"it holds several {key.upper()}s that could be meant, {listed(self.labels)}"
        if len(candidates) == 1:
            doubt = f"its SRDF, {self.labels[0]}, names another robot than its URDF does"
        super().__init__(
            f"{folder}: {doubt}. Name the right file as the scene's '{key}', "
            f"or with 'ikspark new --{key}'."
        )


def package_folder(path: Path) -> Path | None:
    """The package that a path stands for: its folder, its manifest, or its SRDF."""
    if path.is_dir():
        return path
    if path.name in _ENTRANCES:
        return path.parent
    return (package_holding(path.parent) or path.parent) if _is_srdf(path) else None


def _is_srdf(path: Path) -> bool:
    return ".srdf" in path.name.lower()


def _files(folder: Path, *patterns: str) -> list[Path]:
    return [f for inner in _FOLDERS for p in patterns for f in sorted((folder / inner).glob(p))]


def _root_of(path: Path) -> Element:
    try:
        return parse_xml(read_text(path, []), path)
    except InputError:
        return Element("", {}, str(path), 1)


def _robots_in(folder: Path) -> Iterator[tuple[Path, str]]:
    """Yield the files of whole robots, with their names. One that only defines macros is none."""
    for path in _files(folder, "*.urdf", "*.xacro"):
        root = _root_of(path)
        tags = {child.tag for child in root.children}
        is_whole = tags - {
            "xacro:macro",
            "xacro:include",
            "xacro:property",
            "xacro:arg",
            "material",
        }
        if root.tag == "robot" and not _is_srdf(path) and is_whole and "name" in root.attributes:
            yield path, root.attributes["name"]


def _setup(folder: Path) -> dict[str, dict[str, Any]]:
    """Read what the Setup Assistant noted. ROS 1 writes the keys in capitals."""
    if not (path := folder / ".setup_assistant").is_file():
        return {}
    try:
        entries = parse_yaml(read_text(path, []), path)[0]["moveit_setup_assistant_config"]
        return {
            key.lower(): dict(entry) for key, entry in entries.items() if isinstance(entry, dict)
        }
    except (LookupError, TypeError, AttributeError):
        raise InputError(f"{path}: it has no 'moveit_setup_assistant_config'.") from None


def files_of_package(entrance: Path, folder: Path, source: RobotSource) -> PackageFiles:
    """Find the files of the package in `folder`, which the user opened by the path `entrance`.

    The `urdf` and `srdf` of `source` count first, then what the Setup Assistant noted, and then the
    only files that describe one robot. Other packages are also looked for in its `mesh_folders`.

    Raises:
        AmbiguousPackage: Several files could be meant.
        InputError: The package has no URDF.
    """
    setup, packages = _setup(folder), Packages(folder, source.mesh_folders)
    noted_srdf = folder / str(setup.get("srdf", {}).get("relative_path", "?"))
    srdfs = _files(folder, "*.srdf", "*.srdf.xacro")
    own = [path for path in srdfs if source.srdf and path.resolve() == Path(source.srdf).resolve()]
    named = [*own, *([entrance] if _is_srdf(entrance) else []), noted_srdf]
    srdf = next(filter(os.path.isfile, named), None)
    entry = setup.get("urdf", {})
    words = shlex.split(str(entry.get("xacro_args") or "").replace("'", '"'), posix=False)
    if source.urdf:
        urdf = Path(source.urdf)
    else:
        urdf = _noted_urdf(entry, folder, packages) or _only_robot(
            folder, [srdf] if srdf else srdfs, packages, entry
        )
    if srdf is None and srdfs:
        fitting = _distinct([path for path in srdfs if _may_be_one_robot(path, urdf)])
        if len(fitting) == 1:
            srdf = fitting[0]
        elif not source.srdf:
            raise AmbiguousPackage(folder, "srdf", fitting or srdfs)
    limits = next(iter(_files(folder, "joint_limits.yaml", "joint_limits.yml")), None)
    return PackageFiles(urdf, srdf, limits, parse_arguments(w for w in words if "=" in w))


def _noted_urdf(entry: dict[str, Any], folder: Path, packages: Packages) -> Path | None:
    if not entry.get("relative_path"):
        return None
    home = packages.find(str(entry["package"])) if entry.get("package") else folder
    return urdf if home and os.path.isfile(urdf := home / str(entry["relative_path"])) else None


def _name_in(path: Path) -> str:
    return _root_of(path).attributes.get("name", "")


def _may_be_one_robot(first: Path, second: Path) -> bool:
    """Compare the robots' names in two files. A xacro's may be an expression, which fits any."""
    names = _name_in(first), _name_in(second)
    return names[0] == names[1] or any(not name or "$" in name for name in names)


def _distinct(paths: list[Path]) -> list[Path]:
    """Drop the files that are exact copies of an earlier one."""
    first_with: dict[bytes, Path] = {}
    for path in paths:
        first_with.setdefault(read_bytes(path), path)
    return list(first_with.values())


def _only_robot(folder: Path, srdfs: list[Path], packages: Packages, noted: dict[str, Any]) -> Path:
    robots = [path for path, _ in _robots_in(folder)]
    if srdfs and not robots:
        names = set(map(_name_in, srdfs))
        homes = {home for top in packages.workspace for home in packages.below(top).values()}
        robots = [path for h in sorted(homes) for path, name in _robots_in(h) if name in names]
    described = [path for path in robots if any(_may_be_one_robot(path, srdf) for srdf in srdfs)]
    found = _distinct(described or robots)
    if len(found) == 1:
        return found[0]
    if found:
        raise AmbiguousPackage(folder, "urdf", found)
    wanted = (
        f" It is '{noted['relative_path']}' of the package '{noted.get('package')}'."
        if noted.get("relative_path")
        else ""
    )
    raise InputError(f"{folder}: no URDF was found for this package.{wanted}")
