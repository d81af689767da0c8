"""What keeps every posture of a scene from being called solved, whatever the joints do.

A link whose shape is unknown may collide with anything, and a fixed link that cuts through an
obstacle collides in every posture. A loop that was not read may be torn open. Proofs still stand:
more of the robot can only block more. Only a likely mistake in a file bars them too.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ikspark.checking.collisions import base_collisions
from ikspark.geometry.collision_model import CollisionModel, collision_model
from ikspark.geometry.contact_rules import moving_links
from ikspark.geometry.exact.mesh_cache import cache_with_meshes
from ikspark.geometry.exact.meshes import robot_size
from ikspark.geometry.exact.robot_shapes import LostShape, doubts_about_unit, shapes_of
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.model.items import Sphere
from ikspark.model.motors import drivers_of
from ikspark.model.obstacles import Mesh
from ikspark.model.robot import Doubt, UnreadLoop
from ikspark.model.scene import NamePair, Scene
from ikspark.model.transforms import ORIGIN


@dataclass(frozen=True)
class Obstruction:
    """Why no posture can be accepted. At least one attribute is set.

    Attributes:
        lost: The shapes that could not be read, of links that have something to keep clear of.
        is_shapeless: Whether there are obstacles, and no link of the robot has any shape.
        sunk: The links that no joint moves and that cut into an obstacle, each with that obstacle.
        loops: Those that the robot's file shows but does not settle, and nor does the scene.
        doubts: The likely mistakes in the files that the scene does not take `as_written`.
    """

    lost: tuple[LostShape, ...]
    is_shapeless: bool
    sunk: tuple[NamePair, ...]
    loops: tuple[UnreadLoop, ...] = ()
    doubts: tuple[Doubt, ...] = ()

    @property
    def links(self) -> tuple[str, ...]:
        """The links of `lost`."""
        return tuple(dict.fromkeys(shape.link for shape in self.lost))

    @property
    def culprit(self) -> str:
        """The first cause, as `Check.culprit` gives one."""
        if self.doubts:
            return self.doubts[0].cause
        if self.loops:
            return f"the loop '{self.loops[0].name}' is neither closed nor left open"
        if self.lost:
            link, mesh, _ = self.lost[0]
            return f"'{link}' cannot be tested, as its mesh '{mesh}' is missing or unreadable"
        if self.is_shapeless:
            return "the robot has no shapes to test against the obstacles"
        return "the fixed link '{}' is sunk in '{}'".format(*self.sunk[0])


def obstruction_of(scene: Scene) -> Obstruction | None:
    """Return what bars "solved" in this scene, or None if a posture can be tested in full."""
    found = _obstruction(collision_model(scene))
    loops, doubts = tuple(scene.loops_in_doubt()), doubts_of(scene)
    if loops or doubts:
        return replace(found or Obstruction((), False, ()), loops=loops, doubts=doubts)
    return found


def doubts_of(scene: Scene) -> tuple[Doubt, ...]:
    """Return the likely mistakes in the files that bear on the scene and that it leaves open."""
    robot, doubts = scene.robot, _doubtful_sizes(collision_model(scene))
    if robot.doubts:
        moving = {name for link in scene.constrained_links for name in drivers_of(robot, link)}
        moving -= {*scene.locked, *(name for name, *_ in robot.changed_limits)}
        doubts += tuple(doubt for doubt in robot.doubts if not doubt.joint or doubt.joint in moving)
    return tuple(doubt for doubt in doubts if doubt.subject not in scene.as_written)


@cache_with_meshes(8)
def _doubtful_sizes(model: CollisionModel) -> tuple[Doubt, ...]:
    scene, found = model.scene, list(model.shapes.doubts) if model.shapes else []
    solids = [(None, solid) for solid in scene.obstacles]
    for link, solid in [*solids, *((held.link, held.solid) for held in scene.attached)]:
        if isinstance(solid, Mesh) and solid.file:
            found += doubts_about_unit(solid.file, obstacle_solid(solid), scene.robot, link)
    return (*dict.fromkeys(found), *_doubtful_cell(scene))


def _doubtful_cell(scene: Scene) -> list[Doubt]:
    """Doubt obstacles that are all far off and large, as those typed in millimetres are."""
    far = max(50.0, 40 * robot_size(scene.robot))
    gaps = (math.dist(solid.center, scene.base.position) for solid in scene.obstacles)
    if not all(gap > far for gap in gaps):
        return []
    if not any(obstacle_solid(solid).half.max() > 2.5 for solid in scene.obstacles):
        return []
    return [Doubt("obstacles", f"every obstacle is over {far:.0f} m away, as if in millimetres")]


@cache_with_meshes(8)
def _obstruction(model: CollisionModel) -> Obstruction | None:
    scene = model.scene
    sunk = base_collisions(scene) if scene.uses_shapes else ()
    lost, is_shapeless = _lost_that_matter(model), _is_shapeless(model)
    return Obstruction(lost, is_shapeless, sunk) if lost or is_shapeless or sunk else None


def _lost_that_matter(model: CollisionModel) -> tuple[LostShape, ...]:
    scene = model.scene
    if model.shapes is None:  # fitted spheres are as doubtful as the shapes under them
        are_fitted = model.spheres and scene.spheres is None and not scene.robot.sphere_models
        return shapes_of(scene.robot).lost if are_fitted else ()
    if not (lost := model.shapes.lost):
        return ()
    points = [Sphere(shape.link, ORIGIN, 1.0) for shape in lost]  # to ask the rules about the link
    matters = model.must_avoid(points).any(axis=1)
    matters |= model.must_keep_apart(points, [*points, *model.own, *model.spheres]).any(axis=1)
    return tuple(lost[index] for index in np.flatnonzero(matters).tolist())


def _is_shapeless(model: CollisionModel) -> bool:
    scene, robot = model.scene, model.robot
    if not (scene.uses_shapes and scene.obstacles) or scene.spheres or scene.attached:
        return False
    moving = moving_links(robot.published)
    is_chosen = any(link in moving for link, _ in robot.link_shapes)
    return bool(moving) and not is_chosen and not any(map(robot.tested_shapes, robot.links))
