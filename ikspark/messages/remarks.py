"""The caveats of a verdict, which keep it from being taken for more than it is."""

from collections import Counter
from dataclasses import replace

import numpy as np

from ikspark.checking.collisions import worst_collision
from ikspark.geometry.approximate.convexes import convexes_of
from ikspark.geometry.collision_model import as_shapes, collision_model
from ikspark.geometry.contact_rules import spheres_of
from ikspark.geometry.exact.robot_shapes import RobotShapes
from ikspark.messages.mesh_remarks import mesh_notices, mesh_remarks
from ikspark.model.items import Posture
from ikspark.model.phrases import quoted
from ikspark.model.result import Status
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene
from ikspark.model.words import Clause

_INSIDE = 1e-9  # metres; a point on a face is not inside


def remarks(scene: Scene, status: Status, posture: Posture | None) -> list[str | Clause]:
    """Return the clauses that follow "note that" in a verdict's message."""
    found = list[str | Clause]([*_about_the_base(scene), *_oddities(scene)][:3])
    if posture is not None:
        found += _mimics_past_limits(scene.robot, posture)[:2]
        found += _past_soft_limits(scene.robot, posture)
    if scene.obstacles or scene.regions or scene.self_collision:
        # A closest posture mostly comes with a proof, so it needs no excuse for the lack of one.
        found += mesh_remarks(scene, "infeasible" if status == "closest" else status)
        found += (
            _about_the_shapes(scene, status)
            if scene.uses_shapes
            else _about_spheres(scene, posture)
        )
    return found


def notices_of(scene: Scene) -> tuple[str, ...]:
    """Return a sentence for each oddity of the files that may bear on any verdict."""
    shapes = collision_model(scene).shapes
    problems = shapes.problems if shapes else ()
    return (
        *scene.notices,
        *scene.robot.notices,
        *problems,
        *_only_drawn(shapes),
        *mesh_notices(scene),
        *_doubtful_names(scene),
    )


def _only_drawn(shapes: RobotShapes | None) -> list[str]:
    if not (shapes and shapes.only_drawn and shapes.has_collisions):
        return []
    links = quoted(shapes.only_drawn)
    return [f"Links with no <collision> are tested by their <visual> shapes: {links}."]


def _doubtful_names(scene: Scene) -> list[str]:
    """Report the names in `allowed_contacts` that stand for nothing, or for several things."""
    if not scene.allowed_contacts:
        return []
    solids = (*scene.obstacles, *(held.solid for held in scene.attached))
    counts = Counter([*scene.robot.links, *(solid.name for solid in solids if solid.name)])
    found = []
    for name in dict.fromkeys(name for pair in scene.allowed_contacts for name in pair):
        if counts[name] == 0:
            found.append(f"'allowed_contacts' names '{name}', which is not in the scene.")
        elif counts[name] > 1:
            found.append(f"{counts[name]} things are called '{name}'; its contacts hold for all.")
    return found


def _about_the_base(scene: Scene) -> list[str]:
    """Name the obstacles that cover a base which has no shape to test against them."""
    if not scene.obstacles:
        return []
    if scene.uses_shapes and collision_model(scene).fixed_pieces:
        return []
    parts = convexes_of(scene.obstacles)
    covering = parts.owners[parts.distances(np.array([scene.base.position]))[0] < -_INSIDE]
    allowed = {name for pair in scene.allowed_contacts for name in pair}
    return [
        f"{scene.obstacle_name(index)} covers the robot's base"
        for index in dict.fromkeys(covering.tolist())
        if scene.obstacles[index].name not in allowed
    ]


def joints_past_soft_limits(robot: Robot, posture: Posture) -> tuple[str, ...]:
    """Return the joints that are beyond the narrower limits of the URDF's safety controller."""
    return tuple(
        name
        for name, (lower, upper) in robot.soft_limits.items()
        if isinstance(value := posture[name], float) and not lower - 1e-6 <= value <= upper + 1e-6
    )


def _past_soft_limits(robot: Robot, posture: Posture) -> list[Clause]:
    if past := joints_past_soft_limits(robot, posture):
        note = f"the posture passes the soft limits of {quoted(past)}"
        return [Clause(f"{note}: set 'soft_limits' to keep within them", note)]
    return []


def _about_the_shapes(scene: Scene, status: Status) -> list[str]:
    robot, shapes, found = scene.robot, collision_model(scene).shapes, []
    if status == "infeasible":  # more of the robot could only block it further
        return []
    if left_out := tuple(link for link, choice in robot.link_shapes if choice == "none"):
        found.append(f"the scene leaves {quoted(left_out)} out of the collision tests")
    if (
        scene.obstacles
        and shapes
        and shapes.pieces
        and not (shapes.has_collisions or robot.sphere_models)
    ):
        found.append("the robot has no <collision> shapes, so its <visual> ones were tested")
    if scene.regions and not scene.spheres:
        found.append("regions confine spheres only, and the scene lists none")
    return found


def _about_spheres(scene: Scene, posture: Posture | None) -> list[str]:
    if posture is None:
        return []
    real = replace(as_shapes(scene), contacts=())
    hit = worst_collision(real, posture, scene.robot.link_poses(posture))
    if hit is not None and hit[0] > 0:
        return [f"only the spheres are clear: on the real shapes {hit[1]}"]
    return ["collisions were judged on spheres"] if scene.obstacles or scene.regions else []


def _mimics_past_limits(robot: Robot, posture: Posture) -> list[str]:
    return [
        f"the mimic joint '{name}' is at {value:.3g}, past its own limits"
        for name, joint in robot.movable.items()
        if joint.mimic and isinstance(value := posture[name], float)
        if not joint.lower - 1e-3 <= value <= joint.upper + 1e-3
    ]


def _are_targets_in_the_clear(scene: Scene) -> bool:
    """Whether no target is within an obstacle's bounding box, which is quick to tell."""
    model = collision_model(scene)
    points = np.array([target.position for target in scene.targets])
    return bool(model.pieces) and bool(model.squared_box_distances(points).all())


def _oddities(scene: Scene) -> list[str]:
    """Report targets inside obstacles, and spheres that fit no region."""
    found = []
    if scene.obstacles and scene.targets and not _are_targets_in_the_clear(scene):
        obstacles = convexes_of(scene.obstacles)
        points = np.array([target.position for target in scene.targets], float)
        # A target is meant to be inside the part that a gripper may touch.
        allowed = {name for pair in scene.allowed_contacts for name in pair}
        for point, part in np.argwhere(obstacles.distances(points) < -_INSIDE):
            link, index = scene.targets[point].link, obstacles.owners[part]
            if scene.obstacles[index].name not in allowed:
                found.append(f"the target of '{link}' is inside {scene.obstacle_name(index)}")
    if scene.regions:
        widest = max(min(region.size) for region in scene.regions)
        found += [
            f"sphere {index} on '{sphere.link}' fits no region"
            for index, sphere in enumerate(spheres_of(scene))
            if 2 * sphere.radius > widest and not sphere.self_only
        ]
    return list(dict.fromkeys(found))
