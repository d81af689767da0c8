"""A scene together with its mesh files, for a worker that shares no folder with us."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from ikspark.model.links import Shape
from ikspark.model.obstacles import Mesh, Obstacle
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene

Relocate = Callable[[Any], Any]


@dataclass(frozen=True)
class PackedScene:
    """A scene with the contents of its mesh files.

    In `scene` each mesh's path is plain text, which any system can unpickle. `files` maps that
    text to the mesh's name and bytes, followed by those of its buffers.
    """

    scene: Scene
    files: dict[str, list[tuple[str, bytes]]]

    def unpacked(self, folder: Path) -> Scene:
        """Write the meshes into that empty folder, and return the scene that uses them there."""
        paths = {}
        for original, files in self.files.items():
            home = folder / hashlib.sha256(original.encode(errors="replace")).hexdigest()[:16]
            home.mkdir()
            for name, content in files:
                (home / name).write_bytes(content)
            paths[original] = home / files[0][0]
        return _relocated(self.scene, lambda file: paths.get(file, folder / "missing"))


def packed(scene: Scene) -> PackedScene:
    """Read a scene's meshes into memory. One that cannot be read is missing on the worker too."""
    files: dict[str, list[tuple[str, bytes]]] = {}

    def take(file: Path | str) -> str:
        if str(file) not in files:
            with suppress(OSError):
                files[str(file)] = _with_buffers(Path(file))
        return str(file)

    return PackedScene(_relocated(scene, take), files)


def _with_buffers(path: Path) -> list[tuple[str, bytes]]:
    """Read a mesh and, for a .gltf, the buffer files that it is then made to find beside itself."""
    content, buffers = path.read_bytes(), []
    if path.suffix.lower() == ".gltf":
        with suppress(ValueError, TypeError, AttributeError):  # the mesh reader says what is wrong
            model = json.loads(content)
            for number, buffer in enumerate(model.get("buffers", ())):
                if not (uri := buffer.get("uri", "data:")).startswith("data:"):
                    buffer["uri"] = f"buffer{number}.bin"
                    buffers.append((buffer["uri"], (path.parent / unquote(uri)).read_bytes()))
            content = json.dumps(model).encode()
    return [(f"mesh{path.suffix}", content), *buffers]


def _relocated(scene: Scene, relocate: Relocate) -> Scene:
    def moved(solid: Obstacle) -> Obstacle:
        if not (isinstance(solid, Mesh) and solid.file):
            return solid
        return replace(solid, file=str(relocate(solid.file)))

    return replace(
        scene,
        robot=_relocated_robot(scene.robot, relocate),
        obstacles=tuple(map(moved, scene.obstacles)),
        attached=tuple(replace(held, solid=moved(held.solid)) for held in scene.attached),
    )


def _relocated_robot(robot: Robot, relocate: Relocate) -> Robot:
    def moved(shapes: tuple[Shape, ...]) -> tuple[Shape, ...]:
        return tuple(
            replace(s, mesh_file=relocate(s.mesh_file)) if s.mesh_file else s for s in shapes
        )

    links = {
        name: replace(link, visuals=moved(link.visuals), collisions=moved(link.collisions))
        for name, link in robot.links.items()
    }
    published = (
        None if robot.published is robot else replace(robot.published, links=links, files=())
    )
    return replace(robot, links=links, files=(), _published=published)
