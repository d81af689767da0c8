"""Obstacles and held things as a scene file writes them: one flat object, with a `shape`."""

from collections.abc import Callable
from dataclasses import MISSING, dataclass, fields
from typing import Any, Literal

from ikspark.errors import InputError
from ikspark.formats.text.json_files import plain
from ikspark.model.items import Frame, Item
from ikspark.model.obstacles import SHAPES, Obstacle
from ikspark.model.transforms import NO_TURN, Quat, Vec3


@dataclass(frozen=True, kw_only=True)
class ObstacleEntry(Item):
    """An obstacle: box (`size`), cylinder (`radius`, `length`), ball (`radius`) or mesh."""

    shape: Literal["box", "cylinder", "ball", "mesh"] = "box"
    center: Vec3
    quat_xyzw: Quat = NO_TURN
    size: Vec3 | None = None
    radius: float | None = None
    length: float | None = None
    file: str | None = None
    scale: Vec3 | None = None
    vertices: tuple[Vec3, ...] | None = None
    faces: tuple[tuple[int, int, int], ...] | None = None
    surface_only: bool | None = None
    name: str = ""
    hidden: bool = False
    group: str = ""
    locked: bool = False

    def __post_init__(self) -> None:
        self.solid(str)

    def solid(self, locate_file: Callable[[str], str]) -> Obstacle:
        """Build the solid that this entry describes.

        Args:
            locate_file: Turns a mesh's path as written into one that can be opened.

        Raises:
            InputError: A key of its shape is missing, or a key of another shape is given.
        """
        kind = SHAPES[self.shape]
        keys = {item.name: item for item in fields(kind)}
        given = {item.name: getattr(self, item.name) for item in fields(ObstacleEntry)}
        given = {key: value for key, value in given.items() if value is not None and key != "shape"}
        if foreign := given.keys() - keys.keys():
            raise InputError(f"a {self.shape} has no '{min(foreign)}'. Is its 'shape' right?")
        for key, item in keys.items():
            if item.default is MISSING and key not in given:
                raise InputError(f"'{key}' is missing.")
        if self.file:
            given["file"] = locate_file(self.file)
        return kind(**given)


@dataclass(frozen=True, kw_only=True)
class AttachedEntry(ObstacleEntry):
    """A held thing. It is written like an obstacle, in the frame of `link`."""

    link: str


@dataclass(frozen=True, kw_only=True)
class ToolEntry(AttachedEntry):
    """A tool: a held thing with its tool centre point `tcp`, in the frame of `link`."""

    tcp: Frame


def entry_of(solid: Obstacle, portable: Callable[[str], str]) -> dict[str, Any]:
    """Return a solid's entry. `portable` turns a mesh's path into the one to write."""
    entry = ({} if solid.shape == "box" else {"shape": solid.shape}) | plain(solid)
    for key in ("group", "locked"):  # after the geometry, which a reader looks for first
        if key in entry:
            entry[key] = entry.pop(key)
    if "file" in entry:
        entry["file"] = portable(entry["file"])
    return entry
