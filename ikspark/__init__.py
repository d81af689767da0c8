"""Inverse kinematics by convex relaxation, after Wu and Tron's IKSPARK.

The names in `__all__` are the public interface; every submodule is internal.
"""

from ikspark.api.calls import iterate, solve, solve_many
from ikspark.api.cvxpy_relaxation import to_cvxpy
from ikspark.editing.waypoints import with_waypoints
from ikspark.errors import IksparkError, InputError
from ikspark.formats.exchange.exports import export
from ikspark.formats.robots.loading import load_robot
from ikspark.formats.scenes.packing import pack_scene
from ikspark.formats.scenes.scene_file import load_scene, save_scene
from ikspark.formats.studies.pose_file import read_poses
from ikspark.model.items import Closure, Contact, Frame, Sphere, Target, Tolerance, Waypoint
from ikspark.model.obstacles import Attached, Ball, Cuboid, Cylinder, Mesh
from ikspark.model.options import Options
from ikspark.model.result import Remedy, Result
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene
from ikspark.model.study import Grid, Study, StudyPose, Surface, Table
from ikspark.recovery.iterates import Iterate
from ikspark.studies.floor_map import Placement
from ikspark.studies.placement import place_base
from ikspark.studies.verdicts import run_study
from ikspark.verification.stored_certificates import verify

__version__ = "0.1.0"
__all__ = [
    "Attached",
    "Ball",
    "Closure",
    "Contact",
    "Cuboid",
    "Cylinder",
    "Frame",
    "Grid",
    "IksparkError",
    "InputError",
    "Iterate",
    "Mesh",
    "Options",
    "Placement",
    "Remedy",
    "Result",
    "Robot",
    "Scene",
    "Sphere",
    "Study",
    "StudyPose",
    "Surface",
    "Table",
    "Target",
    "Tolerance",
    "Waypoint",
    "export",
    "iterate",
    "load_robot",
    "load_scene",
    "pack_scene",
    "place_base",
    "read_poses",
    "run_study",
    "save_scene",
    "solve",
    "solve_many",
    "to_cvxpy",
    "verify",
    "with_waypoints",
]
