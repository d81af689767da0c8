"""Fitting a tool to a link, and keeping its tool centre point and its targets in step with it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ikspark.geometry.exact.mesh_solid import MeshSolid
from ikspark.geometry.exact.meshes import robot_size
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.geometry.resting import joint_extent, link_pieces, solid_links
from ikspark.model.items import Frame, Posture, Target, Waypoint
from ikspark.model.obstacles import Attached, Ball, Cuboid, Cylinder, Mesh, Obstacle
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene
from ikspark.model.transforms import (
    Array,
    apply,
    invert,
    pose_matrix,
    rotation_from_quat,
    turn_onto,
    vec3,
)

Stop = TypeVar("Stop", Target, Waypoint)
_Z = np.array([0.0, 0.0, 1.0])
_FLAT = 1e-4  # a direction's component, or metres, below which a face counts as square to it
_SPIGOT = 0.2  # the share of a mesh's length that may lie behind its origin, inside the flange


def hand_links(robot: Robot, link: str) -> list[str]:
    """List the links that move rigidly with one, and all that they carry, such as fingers."""
    movable = [joint for joint in robot.chain(link) if joint.kind != "fixed"]
    if not movable:
        return [link]
    return [each for each in robot.links if movable[-1] in robot.chain(each)]


def rounded_frame(pose: Array) -> Frame:
    """Return the frame of a (4, 4) pose, less its rounding noise."""
    return Frame.of(pose.round(12) + 0.0)  # adding zero clears the sign of -0.0


def _nearest_axis(direction: Array) -> Array:
    """Return the signed coordinate axis nearest a direction; z, if that comes close."""
    sizes = np.abs(direction) * (1, 1, 1.5)
    return np.eye(3)[sizes.argmax()] * np.sign(direction[sizes.argmax()])


def _outward(robot: Robot, link: str) -> Array:
    """Return the axis of a link's frame that points away from the arm."""
    poses = robot.link_poses()
    into_link, joints = invert(poses[link]), [j for j in robot.chain(link) if j.kind != "fixed"]
    arm = [apply(into_link, poses[joint.child][:3, 3]) for joint in reversed(joints)]
    if arm and np.abs(arm[0]).max() <= _FLAT:  # the link lies on the last joint: follow its axis
        axis = (into_link @ poses[joints[-1].child])[:3, :3] @ joints[-1].axis
        arm = [axis * (axis @ point) for point in arm]
    for point in arm:
        if np.abs(point).max() > _FLAT:
            return _nearest_axis(-point)
    return _Z


def _mount(scene: Scene, link: str) -> Array:
    """Return the pose (4, 4) on a link at which a tool begins: past the hand, with z outwards."""
    bare = replace(scene, attached=(), self_collision=True).without_stale_contacts()
    robot, outward = scene.robot, _outward(scene.robot, link)
    posture, reach = robot.complete(), 0.0
    if hand := link_pieces(bare, posture, hand_links(robot, link)):
        pose = robot.link_poses(posture)[link] @ pose_matrix(rotation=turn_onto(_Z, outward))
        reach = joint_extent(hand, pose[:3, :3])[1, 2] - pose[:3, 3] @ pose[:3, 2]
    return pose_matrix(outward * round(max(float(reach), 0.0), 4), turn_onto(_Z, outward))


def simple_tool(robot: Robot, shape: str, name: str) -> Obstacle:
    """Return a "cylinder", "box" or "ball" that suits a robot's size, standing on z = 0."""
    length = float(f"{0.1 * robot_size(robot):.1g}")
    if shape == "ball":
        return Ball((0, 0, length / 4), length / 4, name=name)
    if shape == "box":
        return Cuboid((0, 0, length / 2), (0.4 * length, 0.4 * length, length), name=name)
    return Cylinder((0, 0, length / 2), 0.15 * length, length, name=name)


def stood_up(mesh: Mesh) -> Mesh:
    """Turn and shift a tool's mesh so that it begins at z = 0 and points along z.

    A mesh is usually drawn from its mounting face outwards, along one of its axes.
    """
    solid = obstacle_solid(mesh)
    is_centred = np.abs(solid.middle).max() < 0.1 * solid.half.max()
    along = _nearest_axis(solid.half if is_centred else solid.middle)
    back = float(solid.middle @ along - solid.half @ np.abs(along))
    shift = 0.0 if -2 * _SPIGOT * solid.half @ np.abs(along) < back <= 0 else -back
    frame = rounded_frame(pose_matrix(shift * _Z, turn_onto(along, _Z)))
    return replace(mesh, center=frame.position, quat_xyzw=frame.quat_xyzw)


def fitted(scene: Scene, link: str, solid: Obstacle) -> Scene:
    """Fit a tool to a link, in place of any that it has, with its centre point at its tip.

    `solid` begins at z = 0 and points along z. The link's targets stay where they are, and now
    aim the tip. The tool becomes the last of `scene.tools`.
    """
    mount = _mount(scene, link)
    frame = rounded_frame(mount @ solid.pose)
    placed = replace(solid, center=frame.position, quat_xyzw=frame.quat_xyzw)
    tool = Attached(link, placed, at_the_tip(placed, rounded_frame(mount)))
    others = [item for item in scene.attached if item.tcp is None or item.link != link]
    targets = [_turned_with(t, tool.tcp) if t.link == link else t for t in scene.targets]
    scene = replace(scene, attached=(*others, tool), targets=tuple(targets))
    hand, freedom = hand_links(scene.robot, link), scene.robot.freedom
    fingers = [x for x in solid_links(scene) if x in hand and freedom(x) > freedom(link)]
    return scene.without_stale_contacts().allowing(*((each, solid.name) for each in fingers))


def at_the_tip(solid: Obstacle, tcp: Frame) -> Frame:
    """Move a tool centre point to the middle of the solid's furthest part along its own z axis."""
    shape, direction = obstacle_solid(solid), tcp.pose[:3, 2] @ solid.pose[:3, :3]
    signs = np.sign(direction) * (np.abs(direction) > _FLAT)
    if isinstance(shape, MeshSolid):
        heights = shape.vertices @ direction
        furthest = shape.vertices[heights > heights.max() - _FLAT]
        tip = (furthest.min(axis=0) + furthest.max(axis=0)) / 2
    elif isinstance(solid, Ball):
        tip = solid.radius * direction
    elif isinstance(solid, Cylinder):
        across = direction[:2] / np.hypot(*direction[:2]) if signs[:2].any() else np.zeros(2)
        tip = np.append(across, signs[2]) * shape.half
    else:
        tip = signs * shape.half
    return replace(tcp, position=vec3(apply(solid.pose, tip).round(9) + 0.0))


def is_at_the_tip(tool: Attached) -> bool:
    """Return whether a tool's centre point is where `at_the_tip` would put it."""
    tip = tool.tcp and at_the_tip(tool.solid, tool.tcp)
    return bool(tip and tool.tcp and np.allclose(tip.position, tool.tcp.position, atol=1e-7))


def with_solid(item: Attached, solid: Obstacle) -> Attached:
    """Give an attached thing another solid. A tool's centre point goes along with it."""
    if item.tcp is None or solid == item.solid:
        return replace(item, solid=solid)
    tcp = item.tcp
    if not np.array_equal(solid.pose, item.solid.pose):
        tcp = rounded_frame(solid.pose @ invert(item.solid.pose) @ tcp.pose)
    return Attached(item.link, solid, at_the_tip(solid, tcp) if is_at_the_tip(item) else tcp)


def lengthened(tool: Attached, solid: Obstacle) -> Attached:
    """Give a tool a resized solid, keeping its back end on the flange."""
    if tool.tcp is None:
        return replace(tool, solid=solid)
    backwards = rounded_frame(tool.tcp.pose @ np.diag([1.0, -1.0, -1.0, 1.0]))
    old, new = (at_the_tip(each, backwards).position for each in (tool.solid, solid))
    along = tool.tcp.pose[:3, 2]
    center = solid.center + along * (np.subtract(old, new) @ along)
    return with_solid(tool, replace(solid, center=vec3(center.round(12))))


def with_attached(scene: Scene, attached: Sequence[Attached]) -> Scene:
    """Replace the scene's attached things. Targets that used a tool's centre point go on using it,
    or if the tool has gone, their link's own frame.
    """
    old = {(tool.link, tool.tcp) for tool in scene.tools}
    new = {item.link: item.tcp for item in attached if item.tcp}
    targets = [
        target
        if (target.link, target.offset) not in old
        else replace(target, offset=new[target.link])
        if target.link in new
        else _turned_with(target, Frame())
        for target in scene.targets
    ]
    return replace(scene, attached=tuple(attached), targets=tuple(targets))


def _turned_with(target: Target, offset: Frame | None) -> Target:
    """Give a target another tool frame, and turn its poses so that its link need not turn."""
    offset = offset or Frame()
    turn = target.offset.pose[:3, :3].T @ offset.pose[:3, :3]
    if np.allclose(turn, np.eye(3), atol=1e-12):
        return replace(target, offset=offset)

    def turned(stop: Stop) -> Stop:
        if stop.quat_xyzw is None:
            return stop
        pose = pose_matrix(rotation=rotation_from_quat(stop.quat_xyzw) @ turn)
        return replace(stop, quat_xyzw=rounded_frame(pose).quat_xyzw)

    axis = target.axis and vec3((target.axis @ turn).round(12) + 0.0)
    return replace(turned(target), offset=offset, axis=axis, path=tuple(map(turned, target.path)))


def targets_carried(before: Scene, after: Scene, posture: Posture) -> Scene:
    """Move each target as its tool frame has moved on its link, so that `posture` still meets it.

    A path was taught in the world, and is left alone.
    """
    targets = list(after.targets)
    for index, (old, new) in enumerate(zip(before.targets, after.targets, strict=True)):
        if new.offset != old.offset and not after.waypoint_count:
            link = after.robot.link_poses(posture)[new.link]
            shift = apply(link, new.offset.position) - apply(link, old.offset.position)
            position = vec3((old.position + shift).round(12))
            targets[index] = replace(_turned_with(old, new.offset), position=position)
    return replace(after, targets=tuple(targets))
