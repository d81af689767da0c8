"""The posed robot as a GLB model."""

from pathlib import Path

import numpy as np

from ikspark.formats.exchange.posture_set import PostureSet
from ikspark.geometry.exact.meshes import Triangles, link_triangles, shape_triangles
from ikspark.model.links import Shape
from ikspark.model.obstacles import Ball, Cuboid, Cylinder, Obstacle
from ikspark.model.transforms import apply, pose_matrix, rotation_about

_GREY = (0.7, 0.7, 0.72, 1.0)
_Y_UP = pose_matrix(rotation=rotation_about(np.eye(3)[0], -np.pi / 2))  # as glTF requires


def _triangles_of(solid: Obstacle) -> list[Triangles]:
    """Return a tool's triangles in its link's frame."""
    if isinstance(solid, Cuboid):
        return shape_triangles(Shape("box", solid.pose, solid.size))
    if isinstance(solid, Cylinder):
        return shape_triangles(Shape("cylinder", solid.pose, (solid.radius, solid.length)))
    if isinstance(solid, Ball):
        return shape_triangles(Shape("sphere", solid.pose, (solid.radius,)))
    if solid.file:
        return shape_triangles(Shape("mesh", solid.pose, solid.scale, solid.file, Path(solid.file)))
    vertices = apply(solid.pose, np.multiply(solid.vertices, solid.scale))
    return [Triangles(vertices, np.array(solid.faces))]


def to_glb(postures: PostureSet) -> bytes:
    """Write a node for each posture, with a node for each link that holds its meshes and tool."""
    import trimesh

    robot, scene = postures.robot, trimesh.Scene(base_frame="ikspark_world")
    meshes: dict[str, list[tuple[str, bool]]] = {link: [] for link in robot.links}
    for link, names in meshes.items():
        tools = [each for t in postures.tools if t.link == link for each in _triangles_of(t.solid)]
        for number, piece in enumerate([*link_triangles(robot, link), *tools]):
            mesh = trimesh.Trimesh(piece.vertices, piece.faces, process=False)
            mesh.visual.vertex_colors = np.multiply(piece.color or _GREY, 255).astype(np.uint8)
            names.append((f"{link}#{number}", piece.stretch))
            scene.geometry[names[-1][0]] = mesh
    for kept, label in zip(postures.postures, postures.labels(), strict=True):
        root = f"posture: {label}"
        scene.graph.update(root, scene.graph.base_frame, matrix=_Y_UP)
        prefix = f"{label}/" if len(postures.postures) > 1 else ""
        for link, pose in robot.link_poses(kept.joints).items():
            scene.graph.update(prefix + link, root, matrix=pose)
            for name, stretch in meshes[link]:
                scale = robot.telescope(link, kept.joints) if stretch else np.eye(4)
                scene.graph.update(prefix + name, prefix + link, matrix=scale, geometry=name)
    return bytes(scene.export(file_type="glb"))
