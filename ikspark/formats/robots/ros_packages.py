"""Finding a ROS package by the name in its manifest, without ROS."""

import os
from collections import deque
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path

from ikspark.errors import InputError
from ikspark.formats.text.files import read_text
from ikspark.formats.text.xml_tree import parse_xml

_MOST_FOLDERS = 5000  # looked at below each place
_WORKSPACES = ("src", "install", "share")
_BY_PRODUCTS = ("build", "log", "devel", "node_modules", "__pycache__")
_IGNORED = ("COLCON_IGNORE", "CATKIN_IGNORE", "AMENT_IGNORE")


def package_name(folder: Path) -> str | None:
    """The name of the package whose folder this is, or None if it has no manifest."""
    if not os.path.isfile(manifest := folder / "package.xml"):
        return folder.name if os.path.isfile(folder / "manifest.xml") else None
    try:
        name = parse_xml(read_text(manifest, []), manifest).first("name")
    except InputError:
        name = None
    return name.text if name and name.text else folder.name


def package_holding(folder: Path) -> Path | None:
    """The nearest package's folder at or above this one."""
    return next((above for above in (folder, *folder.parents) if package_name(above)), None)


def ros_paths() -> list[Path]:
    """The folders in which the environment says that packages lie."""

    def entries(variable: str) -> list[Path]:
        paths = map(Path, os.environ.get(variable, "").split(os.pathsep))
        return [path for path in paths if path.is_absolute()]

    installed = [prefix / "share" for prefix in entries("AMENT_PREFIX_PATH")]
    return [*entries("ROS_PACKAGE_PATH"), *installed, *entries("COLCON_PREFIX_PATH")]


def _packages_below(top: Path) -> Iterator[tuple[str, Path]]:
    """Find the packages under a folder, nearest first."""
    waiting = deque([top])
    for _ in range(_MOST_FOLDERS):
        if not waiting:
            return
        if name := package_name(folder := waiting.popleft()):
            yield name, folder
            continue
        try:
            entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
        except (OSError, ValueError):
            continue
        if folder == top or not any(entry.name in _IGNORED for entry in entries):
            waiting += (
                Path(entry)
                for entry in entries
                if os.path.isdir(entry) and entry.name[0] != "." and entry.name not in _BY_PRODUCTS
            )


class Packages:
    """Finds ROS packages by name.

    Those that a file in `folder` can mean: its own, then those in `extra_folders`, in its
    workspace, and on the ROS paths.
    """

    def __init__(self, folder: Path, extra_folders: Sequence[str] = ()) -> None:
        self._folder, self._extra = folder, [Path(extra) for extra in extra_folders]
        self._own = package_holding(folder)
        self._below: dict[Path, dict[str, Path]] = {}

    @cached_property
    def workspace(self) -> list[Path]:
        """The folders above the file's package, up to the workspace's own if there is one."""
        above = list((self._own or self._folder).parents)
        tops = [k for k, folder in enumerate(above) if folder.name in _WORKSPACES]
        if tops and above[tops[0]].name == "share" and len(tops) > 1:
            tops = tops[1:]
        chosen = above[: tops[0] + 1 if tops else 2]
        below_the_root = [folder for folder in chosen if folder.parent != folder]
        return below_the_root if self._own else [self._folder, *below_the_root]

    def below(self, top: Path) -> dict[str, Path]:
        """The packages at any depth below a folder, by name. The nearest of a name wins."""
        if top not in self._below:
            self._below[top] = dict(reversed(list(_packages_below(top))))
        return self._below[top]

    def find(self, name: str) -> Path | None:
        """The folder of the package with that name, or None."""
        if self._own and package_name(self._own) == name:
            return self._own
        places = (*self._extra, *self.workspace, *ros_paths())
        if found := next(filter(None, (self.below(top).get(name) for top in places)), None):
            return found
        # Sources that were copied without their manifests still have their folders' names.
        near = (*self._extra, self._folder, *self._folder.parents, *ros_paths())
        folders = (place if place.name == name else place / name for place in near)
        unnamed = (f for f in folders if f == self._own or not package_name(f))
        return next(filter(os.path.isdir, unnamed), None)
