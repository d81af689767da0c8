"""Obstacles from and to a MoveIt .scene file."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, cast

import numpy as np

from ikspark.errors import InputError
from ikspark.formats.text.files import read_text
from ikspark.geometry.exact.mesh_solid import MeshSolid
from ikspark.geometry.exact.primitives import revolved
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.model.items import Frame, finite_numbers
from ikspark.model.obstacles import Ball, Cuboid, Cylinder, Mesh, Obstacle
from ikspark.model.phrases import listed
from ikspark.model.scene import Scene
from ikspark.model.transforms import (
    ORIGIN,
    Array,
    axes_about,
    invert,
    quat_from_rotation,
    vec3,
)

ENDING = ".scene"
_ABOUT_THE_BASE = "IKSPARK cell, in the frame of the robot's root link"  # the scene's name
_COLOR = "0.6 0.6 0.6 1"
_PLANE_WIDTH = 20.0  # metres
_FLATTEST = 1e-3  # metres: the thickness given to a side of no length
_CONE_SIDES = 256  # within 0.01 % of the radius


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


def read_obstacles(path: Path, base: Frame) -> tuple[tuple[Obstacle, ...], list[str]]:
    """Return the obstacles in the world frame, and notices. Raises InputError, naming the line.

    The file's poses are in the world frame, unless `to_moveit_scene` wrote them about the `base`.
    """
    notices: list[str] = []
    lines, obstacles = _Lines(text := read_text(path, notices)), []
    origin = base.pose if text.startswith(_ABOUT_THE_BASE) else np.eye(4)
    try:
        while (line := lines.take()) != ".":
            if not line.startswith("*"):
                raise InputError(f"expected '* name' or '.', not '{line[:40]}'.")
            obstacles += _object(lines, line[1:].strip(), origin, notices)
    except InputError as error:
        raise InputError(f"{path}, line {lines.number}: {error}") from None
    return tuple(obstacles), notices


def _object(lines: _Lines, name: str, origin: Array, notices: list[str]) -> list[Obstacle]:
    has_pose = len(lines.peek().split()) > 1  # the older layout has neither pose nor subframes
    placement = origin @ lines.pose() if has_pose else origin
    shapes, obstacles = int(lines.numbers("number of shapes", 1)[0]), []
    for number in range(1, shapes + 1):
        solid = _solid(lines, kind := lines.take())
        frame = Frame.of(placement @ lines.pose() @ solid.pose)
        lines.numbers("colour", 4)
        if kind == "plane":
            notices.append(f"The plane '{name}' has become a plate {_PLANE_WIDTH:g} m wide.")
        label = f"{name} {number}" if shapes > 1 else name
        obstacles.append(
            replace(solid, center=frame.position, quat_xyzw=frame.quat_xyzw, name=label)
        )
    for _ in range(int(lines.numbers("number of subframes", 1)[0]) if has_pose else 0):
        lines.take()
        lines.pose()
    return obstacles


def _lengths(lines: _Lines, what: str, count: int) -> list[float]:
    return [length or _FLATTEST for length in lines.numbers(what, count).tolist()]


def _solid(lines: _Lines, kind: str) -> Obstacle:
    """Read a shape, in its own frame."""
    if kind == "box":
        return Cuboid(ORIGIN, vec3(_lengths(lines, "size", 3)))
    if kind == "sphere":
        return Ball(ORIGIN, _lengths(lines, "radius", 1)[0])
    if kind in ("cylinder", "cone"):
        radius, length = _lengths(lines, "radius and length", 2)
        if kind == "cylinder":
            return Cylinder(ORIGIN, radius, length)
        profile = np.array([(0, -length / 2), (radius, -length / 2), (0, length / 2)])
        return _mesh(*revolved(profile, _CONE_SIDES))
    if kind == "plane":
        return _plate(lines.numbers("plane", 4))
    if kind != "mesh":
        raise InputError(f"'{kind[:40]}' is no shape that MoveIt writes.")
    vertex_count, triangle_count = lines.numbers("mesh size", 2).astype(int)
    if min(vertex_count, triangle_count) < 1:
        raise InputError("the mesh has no vertices, or no triangles.")
    vertices = np.array([lines.numbers("vertex", 3) for _ in range(vertex_count)])
    return _mesh(vertices, np.array([lines.numbers("triangle", 3) for _ in range(triangle_count)]))


def _plate(plane: Array) -> Cuboid:
    """Return a thin box whose top face lies in the plane a x + b y + c z + d = 0."""
    if not (size := np.linalg.norm(plane[:3])):
        raise InputError("the plane has no normal.")
    normal, height = plane[:3] / size, -plane[3] / size
    turn = quat_from_rotation(axes_about(normal))
    centre = vec3((height - _FLATTEST / 2) * normal)
    return Cuboid(centre, (_PLANE_WIDTH, _PLANE_WIDTH, _FLATTEST), turn)


def _mesh(vertices: Any, faces: Any) -> Mesh:
    mesh = Mesh(ORIGIN, vertices=vertices, faces=faces)
    obstacle_solid(mesh)  # which refuses one with no usable triangle
    return mesh


def to_moveit_scene(scene: Scene) -> tuple[str, list[str]]:
    """Write the obstacles in the frame of the robot's root link, which is MoveIt's planning frame.

    Returns:
        The file's text, and a notice of what the format cannot hold.
    """
    lines, names = [_ABOUT_THE_BASE], set(scene.robot.links)
    for index, solid in enumerate(scene.obstacles):
        wanted = " ".join(scene.obstacle_key(index).split()) or "obstacle"
        candidates = chain([wanted], (f"{wanted} {number}" for number in range(2, len(names) + 3)))
        names.add(name := next(each for each in candidates if each not in names))  # MoveIt's key
        frame = Frame.of(invert(scene.base.pose) @ solid.pose)
        lines += [f"* {name}", _spaced(frame.position), _spaced(frame.quat_xyzw), "1"]
        lines += [*_shape_lines(solid), "0 0 0", "0 0 0 1", _COLOR, "0"]
    parts = {
        "tools and held things": scene.attached,
        "margin": scene.margin,
        "allowed contacts": scene.allowed_contacts,
    }
    left_out = listed([name for name, given in parts.items() if given] or [""])
    notice = f"A .scene file holds only obstacles. Give MoveIt the {left_out} yourself."
    return "\n".join([*lines, ".", ""]), [notice] if left_out else []


def _spaced(numbers: Iterable[float]) -> str:
    return " ".join(map(str, numbers))


def _shape_lines(solid: Obstacle) -> list[str]:
    if isinstance(solid, Cuboid):
        return ["box", _spaced(solid.size)]
    if isinstance(solid, Cylinder):
        return ["cylinder", _spaced((solid.radius, solid.length))]
    if isinstance(solid, Ball):
        return ["sphere", str(solid.radius)]
    mesh = cast(MeshSolid, obstacle_solid(solid)).interior
    rows = (*mesh.vertices.tolist(), *mesh.faces.tolist())
    return ["mesh", f"{len(mesh.vertices)} {len(mesh.faces)}", *map(_spaced, rows)]
