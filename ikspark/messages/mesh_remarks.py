"""What to tell the user about a mesh whose inside is in doubt. docs/shapes.md has the rule."""

from collections.abc import Iterator
from pathlib import PureWindowsPath

import numpy as np

from ikspark.geometry.collision_model import collision_model
from ikspark.geometry.exact.mesh_cache import cache_with_meshes
from ikspark.geometry.exact.mesh_solid import MeshSolid
from ikspark.geometry.exact.meshes import robot_size
from ikspark.geometry.exact.placed_solids import Piece
from ikspark.geometry.exact.robot_shapes import RobotShapes, collision_shapes
from ikspark.geometry.exact.solids import obstacle_solid, shape_solids
from ikspark.model.obstacles import Mesh
from ikspark.model.phrases import listed
from ikspark.model.result import Status
from ikspark.model.scene import Scene
from ikspark.model.transforms import apply, invert

_REMEDY = "set 'surface_only' if it is thin walls with nothing inside, such as a bin"


def is_doubtful(piece: Piece) -> bool:
    """Whether the piece is a mesh that may bar postures which no proof can rule out."""
    return isinstance(piece.solid, MeshSolid) and piece.solid.interior.is_doubtful


def mesh_notices(scene: Scene) -> list[str]:
    """Return a sentence for each obstacle or held mesh whose interior is ambiguous."""
    notices = []
    for name, _, solid in _meshes(scene):
        if solid.interior.is_doubtful:
            notices.append(
                f"It is unclear what is inside the mesh {name}: it is open, or has faces that "
                "point the wrong way or lie inside it. Postures keep out of all that it encloses, "
                f"but proofs cannot rely on that. Repair it, or {_REMEDY}."
            )
    return notices


def mesh_remarks(scene: Scene, status: Status) -> list[str]:
    """Return a verdict's notes on meshes whose reading may be the reason for it."""
    if status == "solved":
        return []
    found = [
        f"the mesh {name} is read as a solid block round the robot: {_REMEDY}"
        for name, mesh, solid in _meshes(scene)
        if _may_be_room(scene, mesh, solid)
    ]
    if status == "infeasible":
        return found
    interiors = [(name, solid.interior) for name, _, solid in _meshes(scene)]
    if names := [name for name, inside in interiors if inside.is_doubtful]:
        found.append(f"{_unclear(names)}: repair it, or {_REMEDY}")
    elif (shapes := collision_model(scene).shapes) and (names := _doubtful_link_meshes(shapes)):
        found.append(_unclear(names))
    return found


def _unclear(names: list[str]) -> str:
    meshes = "mesh" if len(names) == 1 else "meshes"
    return f"it is unclear what is inside the {meshes} {listed(names)}, which can prevent a proof"


def _meshes(scene: Scene) -> Iterator[tuple[str, Mesh, MeshSolid]]:
    """Yield each obstacle and held thing that is a mesh, with the words that name it."""
    things = [(scene.obstacle_name(k), item) for k, item in enumerate(scene.obstacles)]
    things += [(scene.held_name(k), item.solid) for k, item in enumerate(scene.attached)]
    for label, mesh in things:
        if isinstance(mesh, Mesh) and isinstance(solid := obstacle_solid(mesh), MeshSolid):
            if mesh.file:
                yield f"{_file_name(mesh.file)} ({label})", mesh, solid
            else:
                yield label if mesh.name else f"of {label}", mesh, solid


def _file_name(path: str) -> str:
    return f"'{PureWindowsPath(path).name}'"  # which splits at either kind of slash


def _may_be_room(scene: Scene, mesh: Mesh, solid: MeshSolid) -> bool:
    if mesh not in scene.obstacles or 2 * solid.half.min() < robot_size(scene.robot):
        return False
    origins = np.array([pose[:3, 3] for pose in scene.robot.link_poses().values()])
    return bool(solid.interior.certainly_holds(apply(invert(mesh.pose), origins)).all())


@cache_with_meshes(8)
def _doubtful_link_meshes(shapes: RobotShapes) -> list[str]:
    names = [
        _file_name(shape.mesh_name)
        for _, shape in collision_shapes(shapes.robot)
        if shape.kind == "mesh" and shape.mesh_name not in (lost.mesh for lost in shapes.lost)
        for _, solid in shape_solids(shape)
        if isinstance(solid, MeshSolid) and solid.interior.is_doubtful
    ]
    return list(dict.fromkeys(names))
