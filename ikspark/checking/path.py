"""How far a posture of a motion lies from the straight move that its tools are making.

Between two waypoints a tool's origin follows the straight line, and its orientation the shortest
turn, both at the same fraction s of the way. Where only an axis of the tool is asked for, that axis
follows the great circle between its two directions.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ikspark.checking.posture import contact_breach
from ikspark.checking.sweep import joint_travel, posture_between
from ikspark.model.items import Posture, Target
from ikspark.model.scene import Scene
from ikspark.model.transforms import (
    Array,
    angle_between,
    apply,
    cross,
    perpendicular,
    quat_from_rotation,
    quat_from_rotvec,
    rotation_from_quat,
    rotvec_from_quat,
    vec3,
)

# How far a tool may stray between waypoints where its target states no tolerance, and how far a
# closed loop may open or a contact leave its face.
PATH_METRES, PATH_RADIANS = 2e-4, 1e-3
_SAMPLES = (0.25, 0.5, 0.75)  # of a step, over which the deviation is nearly a parabola
_SAME_POSTURE = 1e-9  # radians or metres


def tool_targets(scene: Scene, posture: Posture) -> list[Target]:
    """Return the scene's targets, moved to where a posture puts the tools, without their paths."""
    poses = scene.robot.link_poses(posture)
    return [_at_the_tool(target, poses) for target in scene.targets]


def _at_the_tool(target: Target, poses: dict[str, Array]) -> Target:
    tool = poses[target.link] @ target.offset.pose
    quat = target.quat_xyzw and quat_from_rotation(tool[:3, :3])
    return replace(target, position=vec3(tool[:3, 3]), quat_xyzw=quat, path=())


def path_tolerance(target: Target) -> tuple[float, float]:
    """Return the metres and radians by which a tool may stray from its straight moves."""
    return target.tolerance.position or PATH_METRES, target.tolerance.rotation or PATH_RADIANS


def can_only_swing(scene: Scene, target: Target) -> bool:
    """Whether one revolute joint alone moves a tool whose target states no tolerance.

    Its arc is then the only way from one waypoint to the next, so no line is asked of it.
    """
    joints = [
        j
        for j in scene.robot.chain(target.link)
        if j.kind != "fixed" and j.name not in scene.locked
    ]
    return [joint.kind for joint in joints] == ["revolute"] and not target.tolerance.position


def moves_straight(scene: Scene, stop: Target) -> bool:
    """Whether a tool must keep to a straight line on its way to that waypoint."""
    return stop.move == "straight" and not can_only_swing(scene, stop)


class _Line:
    """One tool's straight move: `shift` (3,) in metres and the rotation vector `turn` (3,), both in
    the world frame, from the pose of `first` to that of `last`.
    """

    def __init__(self, first: Target, last: Target) -> None:
        self.last, self.tolerances = last, path_tolerance(last)
        self._origin, self._rotation = np.array(first.position), first.pose[:3, :3]
        self.shift = last.position - self._origin
        self.turn = self._turn_to(last.pose[:3, :3])

    def _turn_to(self, rotation: Array) -> Array:
        if self.last.quat_xyzw is None:
            return np.zeros(3)
        if self.last.axis is None:
            return rotvec_from_quat(quat_from_rotation(rotation @ self._rotation.T))
        before, after = self._rotation @ self.last.axis, rotation @ self.last.axis
        normal = cross(before, after)
        sine = math.hypot(*normal)
        about = normal / sine if sine > 1e-12 else perpendicular(before)
        return about * math.atan2(sine, before @ after)

    def _rotation_at(self, fraction: float) -> Array:
        return rotation_from_quat(quat_from_rotvec(fraction * self.turn)) @ self._rotation

    def at(self, fraction: float) -> Target:
        quat = self.last.quat_xyzw and quat_from_rotation(self._rotation_at(fraction))
        position = vec3(self._origin + fraction * self.shift)
        return replace(self.last, position=position, quat_xyzw=quat)

    def progress(self, tool: Array) -> tuple[float, float]:
        """Return (a, b), where a / b is the fraction that fits a tool's pose by least squares."""
        per_metre, per_radian = (1 / tolerance**2 for tolerance in self.tolerances)
        moved, turned = tool[:3, 3] - self._origin, self._turn_to(tool[:3, :3])
        size = self.turn @ self.turn
        if turned @ self.turn < -(math.pi**2) / 2:  # past half a turn, it reads as the reverse
            turned = -turned
        return (
            per_metre * (moved @ self.shift) + per_radian * (turned @ self.turn),
            per_metre * (self.shift @ self.shift) + per_radian * size,
        )

    def deviation(self, tool: Array, fraction: float) -> float:
        distance, angle = math.dist(tool[:3, 3], self._origin + fraction * self.shift), 0.0
        if self.last.axis is not None:
            chord = math.hypot(*(tool[:3, :3] - self._rotation_at(fraction)) @ self.last.axis)
            angle = 2 * math.asin(min(1.0, chord / 2))
        elif self.last.quat_xyzw is not None:
            angle = angle_between(tool[:3, :3], self._rotation_at(fraction))
        return max(distance / self.tolerances[0], angle / self.tolerances[1])


class Move:
    """The move of all a scene's tools to one waypoint.

    Args:
        scene: The robot and its loops.
        first: The targets that the move begins at. None begins wherever the tools are.
        last: The targets that it ends at.
        posture: The posture that it begins in, which also supplies any orientation that `first`
            leaves free.
    """

    def __init__(
        self,
        scene: Scene,
        first: Sequence[Target] | None,
        last: Sequence[Target],
        posture: Posture,
    ) -> None:
        self._scene, self._lines = scene, list[_Line]()
        for index, end in enumerate(last):
            begin = first[index] if first else None
            if begin is None or (end.quat_xyzw and not begin.quat_xyzw):
                here = _at_the_tool(end, scene.robot.link_poses(posture))
                begin = replace(here, position=begin.position) if begin else here
            self._lines.append(_Line(begin, end))
        self._straight = [line for line in self._lines if moves_straight(scene, line.last)]

    @property
    def size(self) -> tuple[float, float]:
        """The most metres, and the most radians, that any tool travels."""
        return (
            max(math.hypot(*line.shift) for line in self._lines),
            max(math.hypot(*line.turn) for line in self._lines),
        )

    def at(self, fraction: float) -> tuple[Target, ...]:
        """Return the targets at that fraction of the way."""
        return tuple(line.at(fraction) if fraction < 1 else line.last for line in self._lines)

    def deviation(self, posture: Posture) -> float:
        """Return how far a posture is from the move, as a share of the tolerance: at most 1 is on
        it. An open loop or a lost contact counts too, and a tool on a joint move does not.
        """
        poses, shares = self._scene.robot.link_poses(posture), [0.0]
        for loop in self._scene.all_closures:
            here = apply(poses[loop.link], loop.offset.position)
            there = apply(poses[loop.to_link], loop.to_offset.position)
            shares.append((math.dist(here, there) - (loop.tolerance.position or 0)) / PATH_METRES)
        shares += [
            contact_breach(self._scene, c, poses) / PATH_METRES for c in self._scene.contacts
        ]
        if tools := [
            (line, poses[line.last.link] @ line.last.offset.pose) for line in self._straight
        ]:
            done, whole = np.sum([line.progress(tool) for line, tool in tools], axis=0)
            fraction = min(max(done / whole, 0.0), 1.0) if whole else 1.0
            shares += [line.deviation(tool, fraction) for line, tool in tools]
        return max(shares)

    def deviation_between(self, before: Posture, after: Posture) -> float:
        """Return the greatest `deviation` inside the straight joint move between two postures."""
        return max(self.deviation(posture_between(before, after, x)) for x in _SAMPLES)


def moves_of_steps(
    scene: Scene, trajectory: Sequence[Posture], motion: Sequence[Posture]
) -> list[Move]:
    """Return the move that each step of a trajectory is part of.

    Args:
        scene: The scene with the path.
        trajectory: Every posture of the motion.
        motion: Those among them at which the waypoints are reached.
    """
    moves, first, place = list[Move](), None, 0
    for index in range(min(len(motion), scene.waypoint_count) + 1):
        last = [target.at_waypoint(index) for target in scene.targets]
        move = Move(scene, first, last, trajectory[place])
        while place < len(trajectory) - 1:
            if index < len(motion) and is_same_posture(trajectory[place], motion[index]):
                break
            moves.append(move)
            place += 1
        first = last
    return moves


def is_same_posture(first: Posture, second: Posture, within: float = _SAME_POSTURE) -> bool:
    """Return whether no joint of `first` is further than that from its value in `second`."""
    return all(joint_travel(value, second[name]) < within for name, value in first.items())
