"""A link's geometry as triangles. trimesh is slow to import, so it is imported on use."""

import logging
import os
import threading
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from cachetools import LRUCache, cached

from ikspark import limits
from ikspark.errors import InputError
from ikspark.geometry.exact.mesh_files import read_mesh_file
from ikspark.model.links import Shape
from ikspark.model.robot import Robot
from ikspark.model.transforms import Array, apply, axes_about, pose_matrix

_FROM_Y_UP = np.array([[1, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1.0]])  # glTF's to ours
# trimesh logs a traceback for a missing texture, which is no concern of ours.
logging.getLogger("trimesh").addHandler(logging.NullHandler())
logging.getLogger("trimesh.util").addFilter(lambda record: not record.exc_info)
_STAND_IN_SHARE = 0.03  # a stand-in's radius, as a share of the robot's size


@dataclass(frozen=True, eq=False)
class Triangles:
    """Part of a mesh: `vertices` (v, 3) in metres, `faces` (f, 3) that index them, and an RGBA
    `color`.

    `is_mirrored` says that a transform within the file has turned the faces inside out.
    """

    vertices: Array
    faces: Array
    color: tuple[float, ...] | None = None
    stretch: bool = False
    is_mirrored: bool = False


def file_stamp(path: Path | str | None) -> object:
    """Return a value that changes when the file does, or None if there is no such file."""
    try:
        status = os.stat(path or "")
    except (OSError, ValueError):
        return None
    return path, status.st_mtime_ns, status.st_size


def _triangle_count(parts: tuple[Triangles, ...]) -> int:
    return sum(len(part.faces) for part in parts)


@cached(LRUCache(limits.TRIANGLES, getsizeof=_triangle_count), lock=threading.Lock())
def _read_mesh(path: Path, _stamp: object) -> tuple[Triangles, ...]:
    import trimesh

    try:
        ending, scene = path.suffix.lower()[1:], read_mesh_file(path)
        pieces = []
        for node in scene.graph.nodes_geometry:
            pose, name = scene.graph[node]
            pose = _FROM_Y_UP @ pose if ending in ("glb", "gltf") else pose
            mesh = scene.geometry[name]
            if isinstance(mesh, trimesh.Trimesh) and len(mesh.faces):
                # Only COLLADA states a unit that ROS honours.
                to_metres = 1.0
                if ending == "dae" and mesh.units:
                    to_metres = trimesh.units.unit_conversion(mesh.units, "meters")
                vertices = apply(pose, mesh.vertices) * to_metres
                faces, is_mirrored = np.array(mesh.faces), bool(np.linalg.det(pose) < 0)
                pieces.append(Triangles(vertices, faces, _color_of(mesh), is_mirrored=is_mirrored))
        if not pieces or not all((np.abs(p.vertices) < 1e3 * limits.METRES).all() for p in pieces):
            raise ValueError("it holds no usable triangles")
        if sum(len(piece.faces) for piece in pieces) > limits.TRIANGLES:
            raise ValueError(f"it is over the limit of {limits.TRIANGLES:,} triangles")
    except Exception as error:  # each format's reader fails in its own way
        raise InputError(f"{path}: the mesh cannot be read ({error}).") from None
    return tuple(pieces)


def _color_of(mesh: Any) -> tuple[float, ...] | None:
    """Return one colour for the piece, averaging any texture."""
    if mesh.visual.kind is None:
        return None
    material = getattr(mesh.visual, "material", None)
    image = getattr(material, "baseColorTexture", None) or getattr(material, "image", None)
    if image is not None and min(image.size) > 2:
        color = np.asarray(image.convert("RGB").resize((1, 1))).ravel()
    else:
        color = (mesh.visual if material is None else material).main_color
    return (*(np.asarray(color[:3]) / 255).tolist(), 1.0)


def _primitive(shape: Shape) -> Triangles:
    from trimesh import creation

    if shape.kind == "box":
        mesh = creation.box(shape.size)
    elif shape.kind == "sphere":
        mesh = creation.icosphere(2, shape.size[0])
    elif shape.kind == "cylinder":
        mesh = creation.cylinder(*shape.size, sections=24)
    else:
        mesh = creation.capsule(max(shape.size[1], 1e-9), shape.size[0], count=(16, 16))
    return Triangles(np.array(mesh.vertices), np.array(mesh.faces))


def shape_triangles(shape: Shape) -> list[Triangles]:
    """Return a shape's triangles in its link's frame. An unreadable mesh raises InputError."""
    pieces: tuple[Triangles, ...]
    if shape.kind != "mesh":
        pieces, scale = (_primitive(shape),) if shape.size[0] > 0 else (), np.ones(3)
    elif shape.triangles is not None:
        pieces, scale = (Triangles(*shape.triangles),), np.array(shape.size)
    elif shape.mesh_file is None or not shape.mesh_file.is_file():
        raise InputError(f"The mesh '{shape.mesh_name}' was not found.")
    else:
        pieces = _read_mesh(shape.mesh_file, file_stamp(shape.mesh_file))
        scale = np.array(shape.size)
    mirrored = scale.prod() < 0
    return [
        Triangles(
            apply(shape.origin, piece.vertices * scale),
            piece.faces[:, ::-1] if mirrored else piece.faces,
            # As in RViz, a mesh's own material wins over the URDF's.
            piece.color or shape.color,
            shape.stretch,
            piece.is_mirrored,
        )
        for piece in pieces
    ]


def robot_size(robot: Robot) -> float:
    """Return the diagonal of the box around the link origins at home, in metres."""
    return _size(robot.published)


@lru_cache(maxsize=16)
def _size(robot: Robot) -> float:
    origins = np.array([pose[:3, 3] for pose in robot.link_poses().values()])
    return float(np.linalg.norm(np.ptp(origins, axis=0))) or 1.0


def stand_ins(robot: Robot, link: str) -> list[Shape]:
    """Return thin capsules from a link's origin to its child joints, in place of a shape."""
    ends = [joint.origin[:3, 3] for joint in robot.joints.values() if joint.parent == link]
    lengths = [float(np.linalg.norm(end)) for end in ends]
    own = robot.joint_into[link].origin[:3, 3] if link in robot.joint_into else np.zeros(3)
    nearby = max([*lengths, float(np.linalg.norm(own)), 0.02])
    radius = min(_STAND_IN_SHARE * robot_size(robot), 0.3 * nearby)
    shapes = [Shape("sphere", np.eye(4), (radius,))]
    for end, length in zip(ends, lengths, strict=True):
        if length > radius:
            turn = axes_about(end / length)
            shapes.append(Shape("capsule", pose_matrix(end / 2, turn), (0.8 * radius, length)))
    return shapes


def is_bare(robot: Robot) -> bool:
    """Whether no link has any geometry."""
    return not any(link.visuals or link.collisions for link in robot.links.values())


def link_triangles(robot: Robot, name: str, *, for_collision: bool = False) -> list[Triangles]:
    """Return the first of the link's two geometries that can be read whole, or else stand-ins."""
    link = robot.links[name]
    choice = dict(robot.link_shapes).get(name)
    if for_collision and choice == "none":
        return []
    is_as_drawn = not for_collision or choice == "visual"
    choices = [link.visuals, link.collisions] if is_as_drawn else [link.collisions, link.visuals]
    for shapes in filter(None, choices):
        try:
            return [piece for shape in shapes for piece in shape_triangles(shape)]
        except InputError:
            continue
    if any(choices) or is_bare(robot):
        return [piece for shape in stand_ins(robot, name) for piece in shape_triangles(shape)]
    return []
