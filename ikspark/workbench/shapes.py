"""The geometry that the window draws and edits."""

from ikspark.geometry.clutter import with_clutter
from ikspark.geometry.collision_model import exempt_pairs_of, prepare_robot, spheres_of
from ikspark.geometry.meshes import Triangles, is_bare, shape_triangles, stand_ins
from ikspark.geometry.polyhedra import Polyhedron
from ikspark.geometry.sphere_fit import coverage
from ikspark.geometry.sphere_model import robot_spheres, sphere_centres

__all__ = [
    "Polyhedron",
    "Triangles",
    "coverage",
    "exempt_pairs_of",
    "is_bare",
    "prepare_robot",
    "robot_spheres",
    "shape_triangles",
    "sphere_centres",
    "spheres_of",
    "stand_ins",
    "with_clutter",
]
