"""Packing a scene with its robot and every mesh into one zip, which opens anywhere."""

import io
import os
import re
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np

from ikspark import limits
from ikspark.errors import InputError
from ikspark.formats.robots.catalogue import file_of, is_catalogue_name
from ikspark.formats.robots.loading import is_mjcf
from ikspark.formats.robots.loop_yaml import loop_file_of
from ikspark.formats.robots.moveit_package import files_of_package, package_folder
from ikspark.formats.robots.xacro_files import read_xml
from ikspark.formats.scenes.overwriting import exporting, files_of
from ikspark.formats.scenes.scene_file import load_scene, scene_text, scene_to_data
from ikspark.formats.scenes.unpacking import ENDING, SCENE_NAME
from ikspark.formats.text.files import PathLike, read_bytes, write_atomically
from ikspark.formats.text.private_paths import without_folders
from ikspark.formats.text.xml_tree import Element, xml_text
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene

# How a mesh file names its materials, textures and buffers.
_REFERENCES = {
    ".obj": rb"(?m)^\s*mtllib\s+(.+)",
    ".mtl": rb"(?m)^\s*map_Kd\s+(.+)",
    ".dae": rb"<init_from>([^<]+)",
    ".gltf": rb'"uri"\s*:\s*"(?!data:)([^"]+)',
}
_COMPANIONS = (".mtl", ".bin", ".png", ".jpg", ".jpeg", ".tga", ".tif", ".tiff", ".bmp", ".webp")
_ROBOT_KEYS = ("xacro_args", "mesh_folders", "srdf", "urdf")


def pack_scene(scene: Scene, path: PathLike, *, force: bool = False) -> None:
    """Write a scene, its robot and every mesh as one zip, which `load_scene` opens anywhere.

    A xacro is stored expanded. A mesh that is missing here is missing in the pack too.

    Args:
        scene: What to pack.
        path: The file to write. Its name ends in `.zip`.
        force: Whether to replace a file that is not an earlier pack, or has been edited since.

    Raises:
        InputError: The file may not be replaced, the pack is over the size limit, or it would not
            give the same robot, as when the robot's files have changed since they were read.
        IksparkError: The file could not be written.
    """
    if Path(path).suffix.lower() != ENDING:
        raise InputError(f"{path}: the name must end in {ENDING}.")
    with exporting(path, files_of(scene), force=force):
        contents, data = _Contents(), scene_to_data(scene, None)
        for key in _ROBOT_KEYS:
            data.pop(key, None)
        data |= contents.add_robot(scene.robot)
        for entries in (value for value in data.values() if isinstance(value, list)):
            for entry in entries:
                if isinstance(entry, dict) and "file" in entry:
                    entry["file"] = contents.add_mesh(Path(entry["file"]))
        contents.add(SCENE_NAME, scene_text(data, path).encode())
        _check_same_robot(contents, scene.robot, path)
        write_atomically(path, contents.zipped())


class _Contents:
    """The files of a pack, by their names in it."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}
        self._folders: dict[str, str] = {}  # the name in the pack of each folder of meshes
        self._size = 0

    def add(self, name: str, content: bytes | Path) -> str:
        """Add a file under that name, and return the name."""
        if name not in self.files:
            data = content if isinstance(content, bytes) else read_bytes(content, limits.MESH_BYTES)
            self.files[name], self._size = data, self._size + len(data)
        if self._size > limits.PACK_BYTES or len(self.files) > limits.PACK_FILES:
            raise InputError(
                f"The scene's files are over a pack's limit of {limits.PACK_BYTES / 1e6:g} MB or "
                f"{limits.PACK_FILES:,} files."
            )
        return name

    def add_mesh(self, mesh: Path) -> str:
        """Add a mesh and the files that it names, each at its place relative to the mesh."""
        files = [mesh if ".." not in mesh.parts else mesh.parent.resolve() / mesh.name]
        for file in files:
            files += [each for each in _companions(file) if each not in files]
        top = os.path.commonpath([file.parent for file in files])
        folder = self._folders.setdefault(top, f"meshes/{len(self._folders) + 1}")
        names = [self.add(f"{folder}/{file.relative_to(top).as_posix()}", file) for file in files]
        return names[0]

    def add_robot(self, robot: Robot) -> dict[str, Any]:
        """Add the robot's files, and return the scene file's keys that name them."""
        source, keys = robot.source, dict[str, Any]()
        srdfs = [Path(source.srdf)] if source.srdf else []
        if source.is_file and (folder := package_folder(Path(source.reference))):
            package = files_of_package(Path(source.reference), folder, source)
            arguments = package.xacro_args | dict(source.xacro_args)
            robot = replace(robot, source=replace(source, xacro_args=tuple(arguments.items())))
            keys = {"robot": "robot", "urdf": self._add_description(robot, package.urdf)}
            if package.joint_limits:
                self.add("robot/joint_limits.yaml", package.joint_limits)
            if package.srdf and package.srdf.resolve() not in map(Path.resolve, srdfs):
                self._add_srdf(robot, package.srdf, "robot/robot.srdf")
        elif source.is_file:
            keys["robot"] = self._add_description(robot, Path(source.reference))
        elif is_catalogue_name(source.reference):
            keys["robot"] = self._add_description(robot, file_of(source.reference))
        for srdf in srdfs:
            keys["srdf"] = self._add_srdf(robot, srdf, "scene.srdf")
        if source.mesh_folders and robot.qpos_layout:  # an MJCF's meshes keep their own names
            keys["mesh_folders"] = ["robot"]
        return keys

    def _add_description(self, robot: Robot, main: Path) -> str:
        licences = (
            file for folder in main.parents[:2] for file in sorted(folder.glob("LICEN[CS]E*"))
        )
        if licence := next(filter(Path.is_file, licences), None):
            self.add(f"robot/{licence.name}", licence)
        if is_mjcf(main):
            top = os.path.commonpath([file.parent for file in robot.files])
            for file in robot.files:
                self.add(f"robot/{file.relative_to(top).as_posix()}", file)
            return f"robot/{main.relative_to(top).as_posix()}"
        shapes = (s for link in robot.links.values() for s in (*link.visuals, *link.collisions))
        found = {shape.mesh_name: shape.mesh_file for shape in shapes if shape.mesh_file}
        root = _expanded(main, robot)
        for element in root.walk():
            if element.tag == "mesh" and (name := element.attributes.get("filename")):
                lost = "missing/" + re.split(r"[/\\]", name)[-1]
                place = f"../{self.add_mesh(found[name])}" if name in found else lost
                element.attributes["filename"] = place
        if loops := loop_file_of(main):
            self.add("robot/robot.yaml", loops)
        return self.add("robot/robot.urdf", xml_text(root).encode())

    def _add_srdf(self, robot: Robot, file: Path, name: str) -> str:
        root = _expanded(file, robot)
        root.attributes["name"] = robot.name  # by which a package's SRDF is matched to its URDF
        return self.add(name, xml_text(root).encode())

    def zipped(self) -> bytes:
        """Return the zip. It holds no dates, so the same scene always gives the same bytes."""
        with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
            for name, content in self.files.items():
                member = zipfile.ZipInfo(name)
                member.external_attr = 0o100644 << 16  # an ordinary file that all may read
                archive.writestr(member, content, zipfile.ZIP_DEFLATED)
        return stream.getvalue()


def _expanded(file: Path, robot: Robot) -> Element:
    """Read an XML file again, less the folders that xacro wrote into its plugins and textures."""
    root = read_xml(file, robot.source, True, [])
    for element in root.walk():
        element.text = without_folders(element.text)
        if element.tag != "mesh":
            element.attributes = without_folders(element.attributes)
    return root


def _companions(file: Path) -> list[Path]:
    pattern = _REFERENCES.get(file.suffix.lower())
    names = re.findall(pattern, read_bytes(file, limits.MESH_BYTES)) if pattern else []
    texts = (unquote(name.strip().decode(errors="replace")).replace("\\", "/") for name in names)
    paths = (Path(os.path.normpath(file.parent / t)) for t in texts if not os.path.isabs(t))
    return [path for path in paths if path.suffix.lower() in _COMPANIONS and os.path.isfile(path)]


def _check_same_robot(contents: _Contents, robot: Robot, path: PathLike) -> None:
    """Open the pack's files from another folder, so that no pack differs from its scene."""
    with tempfile.TemporaryDirectory(prefix="ikspark-") as name:
        folder = Path(name).resolve()
        for member, content in contents.files.items():
            (folder / member).parent.mkdir(parents=True, exist_ok=True)
            (folder / member).write_bytes(content)
        try:
            again = load_scene(folder / SCENE_NAME).robot
        except InputError as error:
            cause = without_folders(str(error))
            raise InputError(
                f"{path}: the pack would not open, so it was not written: {cause}"
            ) from None
    strays = [file for file in again.files if not file.is_relative_to(folder)]
    if again.source.is_file and strays:
        raise InputError(
            f"{path}: the robot names {strays[0]} by an absolute path. Make it relative."
        )
    if _essentials(again) != _essentials(robot):
        raise InputError(
            f"{path}: the pack would not hold the same robot, so it was not written. If its "
            "files have changed, open the scene again."
        )


def _essentials(robot: Robot) -> object:
    """Return what decides a verdict, in a form that can be compared."""
    joints: list[tuple[Any, ...]] = [
        (
            j.name,
            j.kind,
            j.parent,
            j.lower,
            j.upper,
            j.velocity,
            j.mimic,
            np.append(j.origin, j.axis),
        )
        for j in robot.joints.values()
    ]
    shapes: list[tuple[Any, ...]] = [
        (link, shape.kind, shape.size, shape.is_missing, shape.origin)
        for link in robot.links
        for shape in robot.tested_shapes(link)
    ]
    rows = [(*row[:-1], np.ravel(row[-1]).tolist()) for row in (*joints, *shapes)]
    return rows, set(robot.exempt_pairs), robot.closures, robot.passive_joints
