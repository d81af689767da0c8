"""Published robots by name: "gallery:NAME" from example-robot-data, and "menagerie:NAME"."""

import json
from collections.abc import Callable
from dataclasses import astuple, dataclass
from functools import cache
from pathlib import Path
from typing import Any

from ikspark.bundled import ASSETS
from ikspark.errors import InputError, suggestion

GALLERY, MENAGERIE = "gallery:", "menagerie:"
GALLERY_PACKAGE = "example-robot-data"
Progress = Callable[[int, int], None]  # is told the bytes so far and in all; it may raise to stop


@dataclass(frozen=True)
class Entry:
    """A robot that can be opened by name.

    Attributes:
        reference: Its name in a scene, such as "menagerie:agility_cassie".
        kind: "arm", "humanoid" and so on.
        licence: That of its files, as an SPDX name.
    """

    reference: str
    title: str
    maker: str
    kind: str
    licence: str

    def matches(self, query: str) -> bool:
        """Return whether its fields hold every word of the query, whatever the case."""
        text = " ".join(astuple(self)).casefold()
        return all(word in text for word in query.casefold().split())


class NotFetched(InputError):
    """A catalogue's robot whose files are not on this computer, and could not be brought here."""


@cache
def _table() -> dict[str, Any]:
    """Read what the catalogues do not say themselves: makers, tool links, the gallery's files."""
    return dict(json.loads((ASSETS / "catalogue.json").read_bytes()))


@cache
def _gallery() -> dict[str, tuple[Entry, str]]:
    """Return each gallery robot with the path of its URDF in the package."""
    return {
        GALLERY + name: (Entry(GALLERY + name, name, *about["about"]), f"{folder}/{file}.urdf")
        for folder, about in _table()["gallery"].items()
        for name, file in about["robots"].items()
    }


def entries() -> list[Entry]:
    """List the bundled robots, then Menagerie's, then the gallery's. It downloads nothing."""
    import mujoco_menagerie

    makers = _table()["menagerie_makers"]
    published = [
        Entry(
            MENAGERIE + robot.name,
            robot.display_name,
            next((maker for start, maker in makers.items() if robot.name.startswith(start)), ""),
            robot.category.replace("_", " "),
            robot.license,
        )
        for robot in mujoco_menagerie.robots()
    ]
    bundled = [
        Entry(name, title, maker, kind, "bundled")
        for name, (title, maker, kind) in _table()["bundled"].items()
    ]
    return [*bundled, *published, *(entry for entry, _ in _gallery().values())]


def is_catalogue_name(text: str) -> bool:
    """Return whether the text has the form of a catalogue's name, known or not."""
    return text.startswith((GALLERY, MENAGERIE))


def tool_link(reference: str) -> str | None:
    """Return the link that should carry a first target, where guessing would choose badly."""
    tools: dict[str, str] = _table()["tools"]
    return tools.get(reference.partition("/")[0])


def gallery_folder() -> Path:
    """Return where example-robot-data keeps its robots. Raises NotFetched if it is missing."""
    from importlib.metadata import PackageNotFoundError, distribution  # slow to import

    try:
        package = distribution(GALLERY_PACKAGE)
    except PackageNotFoundError:
        raise NotFetched(
            "The gallery robots are not installed: they need the extra 'gallery' "
            "(from a clone, 'python3 run.py install gallery')."
        ) from None
    return Path(str(package.locate_file("cmeel.prefix/share/example-robot-data/robots")))


def _unknown(reference: str) -> InputError:
    prefix = GALLERY if reference.startswith(GALLERY) else MENAGERIE
    known = [entry.reference for entry in entries() if entry.reference.startswith(prefix)]
    word = reference.removeprefix(prefix).casefold()
    names = [name.removeprefix(prefix) for name in known]
    holding = [name for name in names if word and word in name.casefold()]
    hint = f"Did you mean '{min(holding, key=len)}'?" if holding else suggestion(word, names)
    return InputError(f"there is no robot '{reference}'. {hint} 'ikspark robots' lists them all.")


def _in_menagerie(reference: str) -> tuple[Any, str]:
    """Return Menagerie's record of "menagerie:NAME" or "menagerie:NAME/FILE", and that file."""
    import mujoco_menagerie

    name, _, file = reference.removeprefix(MENAGERIE).partition("/")
    if name not in mujoco_menagerie.names():
        raise _unknown(MENAGERIE + name)
    robot = mujoco_menagerie.get(name)
    file = file.removesuffix(".xml") or robot.default_model
    if file not in robot.entry_names:
        raise InputError(f"'{name}' has no file '{file}'. {suggestion(file, robot.entry_names)}")
    return robot, robot.entry(file).file


def bytes_to_download(reference: str) -> int:
    """Return the size of what opening a Menagerie robot would download; 0 if it is here."""
    import mujoco_menagerie

    robot, store = _in_menagerie(reference)[0], mujoco_menagerie.Cache()
    return 0 if store.root or store.is_cached(robot) else int(robot.download_size or 1)


def file_of(reference: str, progress: Progress | None = None) -> Path:
    """Find a catalogue robot's file. One of Menagerie's is downloaded the first time.

    Args:
        reference: "gallery:NAME", "menagerie:NAME" or "menagerie:NAME/FILE".
        progress: Follows the download. Without it, a terminal shows a bar.

    Raises:
        InputError: The name is unknown, or the files cannot be had.
    """
    if reference.startswith(GALLERY):
        if reference not in _gallery():
            raise _unknown(reference)
        return gallery_folder() / _gallery()[reference][1]
    from http.client import HTTPException

    import mujoco_menagerie

    robot, file = _in_menagerie(reference)
    watch = (
        (lambda _name, *sizes: progress(*sizes)) if progress else mujoco_menagerie.print_progress
    )
    try:
        return Path(robot.path(progress=watch), file).absolute()
    except (mujoco_menagerie.MenagerieError, OSError, HTTPException) as error:
        raise NotFetched(
            f"{robot.display_name} could not be fetched ({error}). Check the network and the "
            "disk, or set MENAGERIE_ROOT to a copy of MuJoCo Menagerie."
        ) from None
