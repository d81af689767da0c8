"""Sensible first values for a study that is laid out in the window."""

import math
from dataclasses import replace

import numpy as np

from ikspark.geometry.collision_model import collision_model
from ikspark.geometry.exact.meshes import robot_size
from ikspark.geometry.exact.primitives import BOX_CORNERS
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.model.items import Frame
from ikspark.model.obstacles import Cuboid
from ikspark.model.scene import Scene
from ikspark.model.study import Grid, Study, Surface
from ikspark.model.transforms import Array, apply, invert, pose_matrix, vec3

_HOVER = 0.02  # of the robot's size: the gap left between the tool and a surface
_SURFACE_POSES = 40
_SLICE_CELLS = 21
_LEVEL = 1 - 1e-9  # the cosine of a tilt
_STANDING = 0.05  # metres between a robot's foot and the top of what it stands on, at most


def blank_study(scene: Scene, target: int, name: str) -> Study:
    """Return a study that asks for as much of an orientation as the arm has joints for."""
    aimed, taken = scene.targets[target], {study.name for study in scene.studies}
    names = (name, *(f"{name} {number}" for number in range(2, len(taken) + 2)))
    freedom = scene.robot.freedom(aimed.link)
    return Study(
        next(each for each in names if each not in taken),
        target=target,
        orientation="own" if freedom >= 5 else "any",
        spin=freedom == 5 or aimed.axis is not None,
        tool_axis=aimed.axis or Study.tool_axis,
    )


def _bounds_of(scene: Scene, links: set[str]) -> Array:
    """Return the corners (n, 3) of boxes round those links' shapes, in the world at home."""
    model = collision_model(replace(scene, self_collision=True, collision="shapes"))
    poses = scene.robot.link_poses()
    corners = [
        apply(poses[piece.link] @ piece.origin, piece.solid.middle + BOX_CORNERS * piece.solid.half)
        for piece in model.own
        if piece.link in links
    ]
    return np.reshape(corners, (-1, 3))


def hover_height(scene: Scene, study: Study) -> float:
    """Return the metres above a surface at which the hand, and what it holds, are clear."""
    robot, target = scene.robot, scene.targets[study.target]
    wrist = [joint for joint in robot.chain(target.link) if joint.kind != "fixed"][-1:]
    hand = {link for link in robot.links if wrist and wrist[0] in robot.chain(link)}
    tool = robot.link_poses()[target.link] @ target.offset.pose
    ahead = apply(invert(tool), _bounds_of(scene, hand)) @ study.tool_axis
    return round(float(ahead.max(initial=0)) + scene.margin + _HOVER * robot_size(robot), 3)


def _pedestal(scene: Scene) -> Array:
    return _bounds_of(scene, {link for link in scene.robot.links if not scene.robot.moves(link)})


def foot_height(scene: Scene) -> float:
    """Return the world z at which the robot stands, which may be far from its root link's."""
    if scene.base.pose[2, 2] < 0.99:  # on a wall or a ceiling
        return scene.base.position[2]
    corners = _pedestal(scene)
    return float(corners[:, 2].min()) if len(corners) else scene.base.position[2]


def support_of(scene: Scene) -> tuple[Array, Array] | None:
    """Return the lowest and highest corner of where the robot's foot fits on the box that it stands
    on, if it stands on one.
    """
    foot, here = foot_height(scene), np.array(scene.base.position[:2])
    radius = np.abs(_pedestal(scene)[:, :2] - here).max(initial=0)
    for box in scene.obstacles:
        if isinstance(box, Cuboid):
            corners = apply(box.pose, BOX_CORNERS * box.size / 2)
            low, high = corners.min(axis=0), corners.max(axis=0)
            if abs(high[2] - foot) < _STANDING and ((low[:2] < here) & (here < high[:2])).all():
                inset = np.minimum(radius, (high - low) / 2)
                return low + inset, high - inset
    return None


def on_the_table(scene: Scene, positions: Array) -> tuple[int, Frame] | None:
    """Return the widest level box under the middle of some poses (n, 3), and a base on it.

    Only boxes higher than the robot's foot count, and only for a robot that stands upright.
    """
    if scene.base.pose[2, 2] < _LEVEL:
        return None
    middle, foot, found = positions.mean(axis=0), foot_height(scene), []
    for index, box in enumerate(scene.obstacles):
        if isinstance(box, Cuboid) and box.pose[2, 2] > _LEVEL:
            top = box.center[2] + box.size[2] / 2
            is_over = (np.abs(apply(invert(box.pose), middle)) < np.divide(box.size, 2))[:2].all()
            if is_over and foot + _STANDING < top < positions[:, 2].min() + _STANDING:
                spot = vec3((*box.center[:2], round(scene.base.position[2] + top - foot, 9)))
                found.append((box.size[0] * box.size[1], index, replace(scene.base, position=spot)))
    return max(found)[1:] if found else None


def surface_study(scene: Scene, target: int, obstacle: int) -> Study:
    """Return a study of some dozens of poses on an obstacle's upper faces."""
    solid = scene.obstacles[obstacle]
    study = blank_study(scene, target, f"On {solid.name or f'obstacle {obstacle}'}")
    _, middle, longest = np.sort(2 * obstacle_solid(solid).half)
    spacing = float(f"{math.sqrt(max(middle, longest / 20) * longest / _SURFACE_POSES):.1g}")
    return replace(study, surface=Surface(obstacle, spacing, hover_height(scene, study), "top"))


def slice_study(scene: Scene, target: int, normal_axis: int) -> Study:
    """Return a study of a square of positions through a target, across a world axis."""
    aimed, base = scene.targets[target], np.array(scene.base.position)
    arm = sum(math.hypot(*joint.origin[:3, 3]) for joint in scene.robot.chain(aimed.link))
    side = round(2.1 * max(0.9 * arm, math.dist(aimed.position, base)), 2) or 1.0
    base[normal_axis] = aimed.position[normal_axis]
    frame = Frame.of(pose_matrix(base, np.roll(np.eye(3), -(normal_axis + 1), axis=1)))
    counts = _SLICE_CELLS, _SLICE_CELLS, 1
    grid = Grid(vec3(base), (side, side, 0), counts, frame.quat_xyzw, filled=True)
    return replace(blank_study(scene, target, "Slice"), grid=grid, orientation="target")
