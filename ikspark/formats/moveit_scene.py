"""Obstacles from a MoveIt .scene file. Shapes other than boxes become their bounding boxes."""

from pathlib import Path

import numpy as np

from ikspark.errors import InputError
from ikspark.formats.files import read_text
from ikspark.model.items import Frame, finite_numbers
from ikspark.model.obstacles import Cuboid
from ikspark.model.transforms import Array, pose_matrix, vec3

_FLATTEST = 1e-3  # metres: the thickness given to a flat mesh


class _Lines:
    def __init__(self, text: str) -> None:
        lines = enumerate(text.split("\n")[1:], 2)  # the first line names the scene
        self._lines = [(number, line.strip()) for number, line in lines if line.strip()][::-1]
        self.number = 1

    def peek(self) -> str:
        if not self._lines:
            raise InputError("the file ends before its closing '.'; it may be truncated.")
        return self._lines[-1][1]

    def take(self) -> str:
        self.peek()
        self.number, line = self._lines.pop()
        return line

    def numbers(self, what: str, count: int) -> Array:
        return np.array(finite_numbers(what, self.take().split(), count))  # type: ignore[arg-type]

    def pose(self) -> Array:
        position = vec3(self.numbers("position", 3))
        return Frame(position, tuple(self.numbers("orientation", 4))).pose


def read_obstacles(path: Path) -> tuple[tuple[Cuboid, ...], list[str]]:
    lines, obstacles = _Lines(read_text(path)), []
    notices: list[str] = []
    try:
        while (line := lines.take()) != ".":
            if not line.startswith("*"):
                raise InputError(f"expected '* name' or '.', not '{line[:40]}'.")
            obstacles += _object(lines, line[1:].strip(), notices)
    except InputError as error:
        raise InputError(f"{path}, line {lines.number}: {error}") from None
    return tuple(obstacles), notices


def _object(lines: _Lines, name: str, notices: list[str]) -> list[Cuboid]:
    has_pose = len(lines.peek().split()) > 1  # the older layout has neither pose nor subframes
    placement = lines.pose() if has_pose else np.eye(4)
    count, cuboids = int(lines.numbers("number of shapes", 1)[0]), []
    for number in range(1, count + 1):
        kind = lines.take()
        box = _bounds(lines, kind)
        pose = placement @ lines.pose()
        lines.numbers("colour", 4)
        if box is None:
            notices.append(f"Left out the plane '{name}', which no cuboid can hold.")
            continue
        if kind != "box":
            notices.append(f"The {kind} '{name}' became its bounding box.")
        frame = Frame.of(pose @ pose_matrix(box[0]))
        label = f"{name} {number}" if count > 1 else name
        cuboids.append(Cuboid(frame.position, vec3(box[1]), frame.quat_xyzw, label))
    for _ in range(int(lines.numbers("number of subframes", 1)[0]) if has_pose else 0):
        lines.take()
        lines.pose()
    return cuboids


def _bounds(lines: _Lines, kind: str) -> tuple[Array, Array] | None:
    """The centre and size of the shape's box in its own frame."""
    if kind == "box":
        return np.zeros(3), lines.numbers("size", 3)
    if kind == "sphere":
        return np.zeros(3), 2 * lines.numbers("radius", 1).repeat(3)
    if kind in ("cylinder", "cone"):
        radius, length = lines.numbers("radius and length", 2)
        return np.zeros(3), np.array([2 * radius, 2 * radius, length])
    if kind == "plane":
        lines.numbers("plane", 4)
        return None
    if kind != "mesh":
        raise InputError(f"'{kind[:40]}' is no shape that MoveIt writes.")
    vertex_count, triangle_count = lines.numbers("mesh size", 2).astype(int)
    if vertex_count < 1:
        raise InputError("the mesh has no vertices.")
    vertices = np.array([lines.numbers("vertex", 3) for _ in range(vertex_count)])
    for _ in range(triangle_count):
        lines.numbers("triangle", 3)
    low, high = vertices.min(axis=0), vertices.max(axis=0)
    return (low + high) / 2, np.maximum(high - low, _FLATTEST)
