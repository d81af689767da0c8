"""The solid of a URDF shape or of an obstacle. Meshes are prepared once for each content."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ikspark.errors import errors_at
from ikspark.geometry.exact.mesh_cache import cache_with_meshes, mesh_solid
from ikspark.geometry.exact.mesh_interior import MeshKind
from ikspark.geometry.exact.mesh_solid import MeshSolid
from ikspark.geometry.exact.meshes import file_stamp, shape_triangles
from ikspark.geometry.exact.primitives import BallSolid, BoxSolid, CylinderSolid
from ikspark.model.links import Shape
from ikspark.model.obstacles import Ball, Cuboid, Cylinder, Obstacle
from ikspark.model.transforms import Array, Vec3, pose_matrix

Solid = BoxSolid | CylinderSolid | BallSolid | MeshSolid


def _from_file(shape: Shape, kind: MeshKind) -> MeshSolid:
    pieces = shape_triangles(replace(shape, origin=np.eye(4)))
    starts = np.cumsum([0, *(len(piece.vertices) for piece in pieces)])
    faces = [
        (piece.faces[:, ::-1] if piece.is_mirrored else piece.faces) + start
        for piece, start in zip(pieces, starts, strict=False)
    ]
    with errors_at(str(shape.mesh_file or shape.mesh_name)):
        vertices = np.concatenate([piece.vertices for piece in pieces])
        return mesh_solid(vertices, np.concatenate(faces), kind)


def shape_solids(shape: Shape) -> list[tuple[Array, Solid]]:
    """Return the solids of a URDF shape, each with its pose (4, 4) in the link's frame.

    Raises InputError for a mesh that is missing or unreadable.
    """
    if shape.kind == "mesh":
        return [(shape.origin, _from_file(shape, "solid"))]
    if not any(shape.size):
        return []
    if shape.kind == "box":
        return [(shape.origin, BoxSolid(shape.size))]
    if shape.kind == "sphere":
        return [(shape.origin, BallSolid(shape.size[0]))]
    radius, length = shape.size
    solids: list[tuple[Array, Solid]] = [(shape.origin, CylinderSolid(radius, length))]
    if shape.kind == "capsule" and radius > 0:
        for end in (-length / 2, length / 2):
            solids.append((shape.origin @ pose_matrix((0, 0, end)), BallSolid(radius)))
    return solids


def obstacle_solid(obstacle: Obstacle) -> Solid:
    """Return an obstacle's solid in its own frame, so that moving it prepares nothing anew."""
    if isinstance(obstacle, Cuboid):
        return _primitive(BoxSolid, obstacle.size)
    if isinstance(obstacle, Cylinder):
        return _primitive(CylinderSolid, obstacle.radius, obstacle.length)
    if isinstance(obstacle, Ball):
        return _primitive(BallSolid, obstacle.radius)
    kind: MeshKind = "surface" if obstacle.surface_only else "solid"
    if obstacle.file:
        return _file_mesh(obstacle.file, obstacle.scale, kind, file_stamp(obstacle.file))
    return _listed_mesh(obstacle.vertices, obstacle.faces, obstacle.scale, kind)


@lru_cache(maxsize=2048)
def _primitive(kind: Callable[..., Solid], *size: object) -> Solid:
    return kind(*size)


@cache_with_meshes(256)
def _file_mesh(file: str, scale: Vec3, kind: MeshKind, _stamp: object) -> MeshSolid:
    return _from_file(Shape("mesh", np.eye(4), scale, file, Path(file)), kind)


@cache_with_meshes(256)
def _listed_mesh(
    vertices: tuple[Vec3, ...], faces: tuple[Any, ...], scale: Vec3, kind: MeshKind
) -> MeshSolid:
    corners = np.array(faces)[:, :: 1 if math.prod(scale) > 0 else -1]
    return mesh_solid(np.multiply(vertices, scale), corners, kind)
