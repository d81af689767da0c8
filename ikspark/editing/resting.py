"""Resting things, and the robot, on one another."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from ikspark.editing.arranging import ROBOT, Body, floor_of
from ikspark.editing.edits import Selection
from ikspark.geometry.exact.placed_solids import Piece
from ikspark.geometry.resting import extent, joint_extent, level_spot, moved, piece_of, travel
from ikspark.model.items import Frame, Posture
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, pose_matrix, quat_from_rotation, rotation_from_rpy

Mounting = Literal["floor", "wall", "ceiling"]
DOWN = np.array([0.0, 0.0, -1.0])
_WORLD = np.eye(3)
_TILTS: dict[Mounting, float] = {"floor": 0.0, "wall": np.pi / 2, "ceiling": np.pi}
_RESTING = 0.001  # metres above a surface at which a thing still counts as resting on it
_WIDE_ENOUGH = 0.7  # a surface's width, at least, as a share of the thing that is dragged onto it


def reach_of(robot: Robot) -> float:
    """Estimate how far the robot reaches [m], by the length of its longest chain of links."""
    lengths = {robot.root: 0.0}
    for joint in robot.joints.values():
        step = float(np.linalg.norm(joint.origin[:3, 3])) if robot.moves(joint.parent) else 0.0
        if joint.kind == "prismatic" and np.isfinite(joint.upper):
            step += abs(joint.upper)
        lengths[joint.child] = lengths[joint.parent] + step
    return max(lengths.values()) or 1.0


def surroundings(body: Body) -> list[Piece]:
    """Return the visible obstacles that are no part of the body."""
    own = {each.index for each in body.solids if each.kind == "obstacle"}
    others = (solid for k, solid in enumerate(body.scene.obstacles) if k not in own)
    return [piece_of(solid) for solid in others if not solid.hidden]


def fall(body: Body) -> Array | None:
    """Return the shift (3,) that rests a body on what is below it, or else on the floor.

    A robot alone goes towards its own mounting face, so one that hangs rises to the ceiling.
    """
    if not body.pieces:
        return None
    way = -body.scene.base.pose[:3, 2] if list(body.selections) == [ROBOT] else DOWN
    distance = travel(body.pieces, surroundings(body), way)
    if distance is None and way @ DOWN > 1 - 1e-6:
        distance = joint_extent(body.pieces, _WORLD)[0, 2] - floor_of(body.scene.robot)
    return None if distance is None else distance * way


def dropped(body: Body) -> Scene:
    """Return the scene with the body moved by its `fall`."""
    shift = fall(body)
    return body.scene if shift is None else body.moved(pose_matrix(shift))


def is_resting(body: Body) -> bool:
    """Return whether the body stands on an obstacle or on the floor."""
    shift = fall(body)
    return shift is not None and bool(np.linalg.norm(shift) < _RESTING)


def still_resting(before: Body, scene: Scene) -> Scene:
    """Shift a body that `scene` has resized, so that if it rested its underside stays level."""
    if not is_resting(before):
        return scene
    after = Body(scene, before.posture, before.selections)
    old, new = (joint_extent(body.pieces, _WORLD)[0, 2] for body in (before, after))
    return after.moved(pose_matrix((0, 0, old - new)))


def set_aside(body: Body) -> Scene:
    """Move a copy clear of its original, by the shortest level shift, so that it can be seen."""
    if not body.pieces:
        return body.scene
    level = [k for k in range(3) if abs(body.axes[2, k]) < 0.8]
    axis = min(level, key=lambda k: round(float(body.size[k]), 6))
    gap = 0.2 * min(body.size[axis], 0.25 * reach_of(body.scene.robot))
    return body.moved(pose_matrix(body.axes[:, axis] * (body.size[axis] + gap)))


class SurfaceDrag:
    """A drag in which a body keeps to the surfaces that it passes over, as its `foot` is aimed.

    `foot` is the middle of its underside when the drag began.
    """

    def __init__(self, body: Body, eye: Array) -> None:
        low, high = joint_extent(body.pieces, _WORLD)
        self.foot = np.append((low[:2] + high[:2]) / 2, low[2])
        self._floor, width = floor_of(body.scene.robot), float((high - low)[:2].min())
        self._surfaces = [
            piece for piece in surroundings(body) if _width(piece) >= _WIDE_ENOUGH * width
        ]
        # It must not leap onto a table that it merely stands behind, or under.
        sight = (self.foot - eye) / np.linalg.norm(self.foot - eye)
        self._in_front = [
            piece for piece, spot in self._spots(eye, sight) if spot[2] > low[2] + _RESTING
        ]

    @classmethod
    def of(cls, body: Body, eye: Array) -> "SurfaceDrag | None":
        """Begin the drag; or return None for a body that rests on nothing and keeps its height."""
        is_upright = ROBOT not in body.selections or body.scene.base.pose[2, 2] > 1 - 1e-6
        return cls(body, eye) if is_upright and is_resting(body) else None

    def _spots(self, origin: Array, direction: Array) -> list[tuple[Piece, Array]]:
        spots = ((piece, level_spot(piece, origin, direction)) for piece in self._surfaces)
        return [(piece, spot) for piece, spot in spots if spot is not None]

    def landing(self, origin: Array, direction: Array) -> Array | None:
        """Return where a ray first meets a surface to rest on, or else the floor."""
        spots = self._spots(origin, direction)
        self._in_front = [piece for piece, _ in spots if piece in self._in_front]
        heights = [
            spot
            for piece, spot in spots
            if piece not in self._in_front or spot[2] <= self.foot[2] + _RESTING
        ]
        if heights:
            return max(heights, key=lambda spot: spot[2])
        distance = (self._floor - origin[2]) / direction[2] if direction[2] < -1e-3 else -1.0
        return origin + distance * direction if distance > 0 else None


def _width(piece: Piece) -> float:
    """Return the lesser of the body's two level sides [m]."""
    upright = np.abs(piece.origin[2, :3]).argmax()
    return 2 * float(np.delete(piece.solid.half, upright).min())


def mounting_of(scene: Scene) -> Mounting | None:
    """Tell from the tilt of the base how the robot is mounted; None for any other tilt."""
    tilt = np.arccos(np.clip(scene.base.pose[2, 2], -1, 1))
    return next((name for name, angle in _TILTS.items() if abs(tilt - angle) < 1e-4), None)


def _tilted(scene: Scene, mounting: Mounting) -> Scene:
    """Tilt the base for a mounting, keeping its heading: on a wall it points where it faced."""
    pose = scene.base.pose
    ahead = pose[:2, 2] if abs(pose[2, 0]) > 0.9 else pose[:2, 0]
    roll, pitch = (np.pi, 0.0) if mounting == "ceiling" else (0.0, _TILTS[mounting])
    turn = rotation_from_rpy((roll, pitch, float(np.arctan2(ahead[1], ahead[0]))))
    return replace(scene, base=Frame(scene.base.position, quat_from_rotation(turn.round(12))))


def mounted(scene: Scene, posture: Posture, mounting: Mounting) -> Scene:
    """Stand the robot up, or put it on a wall or a ceiling: on an obstacle, if one is there."""
    if mounting == mounting_of(scene):
        return scene
    robot, reach, was_hung = scene.robot, reach_of(scene.robot), mounting_of(scene) == "ceiling"
    tilted = Body(_tilted(scene, mounting), posture, [ROBOT])
    # Merely turned over, its pedestal would lie inside what it stood on or hung from.
    old, new = (joint_extent(b.pieces, _WORLD) for b in (Body(scene, posture, [ROBOT]), tilted))
    rise = (old - new)[1 if was_hung else 0, 2]
    if mounting == "wall":  # leave the arm room, above the floor or under the ceiling
        rise = round(rise + (-0.4 if was_hung else 0.4) * reach, 1)
    body = Body(tilted.moved(pose_matrix((0, 0, rise))), posture, [ROBOT])
    if mounting != "ceiling" or fall(body) is not None:
        return dropped(body)
    x, y, _ = scene.base.position
    height = round(max(scene.base.position[2], floor_of(robot)) + 1.2 * reach, 1)
    return replace(body.scene, base=replace(body.scene.base, position=(x, y, height)))


def mounted_on(
    scene: Scene, posture: Posture, things: Sequence[Selection], mounting: Mounting
) -> Scene:
    """Stand the robot on some obstacles, or with "ceiling" hang it under their middle.

    It stands back from the middle where it can, which leaves room to work in front of it, and
    beside whatever is there already.
    """
    support, body = Body(scene, posture, things), Body(_tilted(scene, mounting), posture, [ROBOT])
    way = -DOWN if mounting == "ceiling" else DOWN
    ends, own = joint_extent(support.pieces, _WORLD), extent(body.pieces[0], _WORLD)
    shift = ends.mean(axis=0) - scene.base.position
    shift[2] = ends[0, 2] - own[1, 2] if mounting == "ceiling" else ends[1, 2] - own[0, 2]
    pedestal = moved(body.pieces[0], pose_matrix(shift))
    shift += way * (travel([pedestal], support.pieces, way) or 0.0)
    if mounting == "floor":
        facing = body.scene.base.pose[:3, :3]
        room = np.ptp(joint_extent(support.pieces, facing)[:, 0]) / 2 - body.size[0]
        back = -facing[:, 0] * round(min(max(room, 0.0), 0.3 * reach_of(scene.robot)), 2)
        gap = travel([moved(body.pieces[0], pose_matrix(shift + back))], support.pieces, way)
        if gap is not None and abs(gap) < _RESTING:  # it still stands on the same surface
            shift += back
    return body.moved(pose_matrix(_clear_shift(body, shift, support, way)))


def _clear_shift(robot: Body, shift: Array, support: Body, way: Array) -> Array:
    """Find the shift nearest `shift` that rests the pedestal on the support with room around it.

    If there is none, `shift` itself.
    """
    pedestal, step = robot.pieces[0], float(f"{robot.size[:2].max() / 3:.1g}")
    own = extent(moved(pedestal, pose_matrix(shift)), _WORLD)
    room = np.append(robot.size[:2], -_RESTING) * [[-1], [1]]  # for the shoulder to turn in
    taken = np.reshape([extent(piece, _WORLD) for piece in surroundings(support)], (-1, 2, 3))
    ends = joint_extent(support.pieces, _WORLD)
    offsets = np.pad(np.indices((41, 41)).reshape(2, -1).T - 20, [(0, 0), (0, 1)]) * step
    ahead = (offsets @ robot.scene.base.pose[:3, 0]).clip(0)  # which would use up its room to work
    for offset in offsets[np.argsort(np.linalg.norm(offsets, axis=1) + ahead, kind="stable")]:
        low, high = own + offset + room
        if (np.minimum(high, taken[:, 1]) > np.maximum(low, taken[:, 0])).all(axis=1).any():
            continue
        if not offset.any():
            break
        if ((own + offset - ends) * [[1], [-1]])[:, :2].min() >= 0:
            gap = travel([moved(pedestal, pose_matrix(shift + offset))], support.pieces, way)
            if gap is not None and abs(gap) < _RESTING:
                return shift + offset
    return shift
