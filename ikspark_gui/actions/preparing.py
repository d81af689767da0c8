"""The slow part of showing a scene, done off the UI thread."""

from dataclasses import replace

from ikspark.geometry.collision_model import prepare_robot, solids_of
from ikspark.geometry.contact_rules import exempt_pairs_of
from ikspark.geometry.exact.mesh_cache import release_meshes
from ikspark.model.scene import Scene
from ikspark_gui.viewport.robot_meshes import meshes_of
from ikspark_gui.viewport.solids_layer import refresh_surface


def prepare(scene: Scene) -> None:
    """Fill the caches that drawing reads, so that the UI thread never loads a mesh."""
    release_meshes(lambda: solids_of(replace(scene, self_collision=True)), always=True)
    meshes_of(scene.robot)
    prepare_robot(replace(scene, self_collision=True))
    exempt_pairs_of(scene)
    for solid in (*scene.obstacles, *(item.solid for item in scene.attached)):
        refresh_surface(solid)
