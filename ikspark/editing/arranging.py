"""Moving, turning and resizing several things as one rigid body, in the world's frame."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from ikspark.editing import edits
from ikspark.editing.edits import Selection
from ikspark.editing.tools import rounded_frame
from ikspark.geometry.exact.placed_solids import Piece
from ikspark.geometry.resting import drawn_extent, extent, joint_extent, piece_of
from ikspark.model.items import Frame, Posture
from ikspark.model.obstacles import Cuboid, Cylinder, Obstacle
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, invert, pose_matrix, vec3

ROBOT = Selection("robot")
_MOVABLE = ("robot", "target", "waypoint")
_SMALLEST = 0.002  # metres left of whatever stretches
_DECIMALS = 12  # which removes rounding noise from stored numbers, and nothing else
_NEARLY_ZERO = 0.005  # metres by which a maker's mesh may miss its own mounting face
_THIN = 2  # a member keeps its thickness along sides up to this many times its thinnest


def floor_of(robot: Robot) -> float:
    """Return the height of the floor [m]: the robot's lowest point when it stands at the origin."""
    lowest = _lowest_point(robot.published)
    return 0.0 if abs(lowest) < _NEARLY_ZERO else lowest


@lru_cache(maxsize=4)
def _lowest_point(robot: Robot) -> float:
    ends = drawn_extent(robot, robot.links)
    return 0.0 if ends is None else round(min(float(ends[0, 2]), 0.0), 4)


@lru_cache(maxsize=4)
def _pedestal(robot: Robot) -> Cuboid:
    """Return the box around the links that no joint moves, in the root link's frame."""
    ends = drawn_extent(robot, [link for link in robot.links if not robot.moves(link)])
    low, high = np.zeros((2, 3)) if ends is None else ends
    low[2] = 0.0 if abs(low[2]) < _NEARLY_ZERO else round(low[2], 4)
    high = np.maximum(high, low + _SMALLEST)
    return Cuboid(vec3((low + high) / 2), vec3(high - low))


def foot_of(scene: Scene) -> Array:
    """Return the pose (4, 4) at which to hold the base: the root link's, or the middle of the
    pedestal's underside if the file puts the root away from it.
    """
    pedestal = _pedestal(scene.robot.published)
    half = np.array(pedestal.size) / 2
    is_near = (np.abs(pedestal.center) <= half + _NEARLY_ZERO).all()
    return scene.base.pose @ pose_matrix(
        (0, 0, 0) if is_near else pedestal.center - half * (0, 0, 1)
    )


def placed_at(solid: Obstacle, pose: Array) -> Obstacle:
    """Give a solid another pose (4, 4). An orientation that has not changed is left exact."""
    frame = rounded_frame(pose)
    is_turned = not np.allclose(pose[:3, :3], solid.pose[:3, :3], rtol=0, atol=1e-11)
    quat = frame.quat_xyzw if is_turned else solid.quat_xyzw
    return replace(solid, center=frame.position, quat_xyzw=quat)


@dataclass(frozen=True, eq=False)
class Body:
    """Some things of a scene, moved as one rigid body. `posture` places the held ones."""

    scene: Scene
    posture: Posture
    selections: Sequence[Selection]

    @cached_property
    def solids(self) -> tuple[Selection, ...]:
        """Its solids. Held things count only when alone: among others they stay in the hand."""
        solids = edits.solids_in(self.scene, self.selections)
        free = tuple(each for each in solids if each.kind != "attached")
        return free if free or self._others else solids

    @cached_property
    def _others(self) -> list[Selection]:
        return [each for each in self.selections if each.kind in _MOVABLE]

    @property
    def is_empty(self) -> bool:
        return not (self.solids or self._others)

    @property
    def is_resizable(self) -> bool:
        """Whether it has a size, which it does if it is made of solids alone."""
        return bool(self.solids) and not self._others

    @cached_property
    def _link_poses(self) -> dict[str, Array]:
        return self.scene.robot.link_poses(self.posture)

    def _holder(self, solid: Selection) -> Array:
        if solid.kind != "attached":
            return np.eye(4)
        return self._link_poses[edits.item(self.scene, solid).link]

    @cached_property
    def pieces(self) -> list[Piece]:
        """Its solids in their order, then the robot's pedestal if the robot is a part of it."""
        pieces = [piece_of(edits.solid(self.scene, s), self._holder(s)) for s in self.solids]
        if ROBOT in self._others:
            pieces.append(piece_of(_pedestal(self.scene.robot.published), self.scene.base.pose))
        return pieces

    @cached_property
    def axes(self) -> Array:
        """Columns (3, 3): the axes of its first box, else of its first piece, else the world's."""
        boxes = [k for k, s in enumerate(self.solids) if edits.solid(self.scene, s).shape == "box"]
        return self.pieces[min(boxes, default=0)].origin[:3, :3] if self.pieces else np.eye(3)

    @cached_property
    def _extent(self) -> Array:
        if self.pieces:
            return joint_extent(self.pieces, self.axes)
        points = np.array([edits.item(self.scene, each).position for each in self._others])
        return np.array([points.min(axis=0), points.max(axis=0)])

    @property
    def size(self) -> Array:
        """The sides (3,) of the box around it, along its `axes` [m]."""
        return self._extent[1] - self._extent[0]

    @property
    def pose(self) -> Array:
        """The pose (4, 4) of the centre of the box around it."""
        return pose_matrix(self.axes @ self._extent.mean(axis=0), self.axes)

    @property
    def underside(self) -> Array:
        """The pose of the middle of that box's bottom face."""
        return self.pose @ pose_matrix((0, 0, -self.size[2] / 2))

    @property
    def box(self) -> Cuboid:
        """The box around it, in the world."""
        frame = Frame.of(self.pose)
        return Cuboid(frame.position, vec3(self.size.clip(1e-6)), frame.quat_xyzw)

    def moved(self, motion: Array) -> Scene:
        """Return the scene with the body carried by a rigid motion (4, 4) of the world."""
        scene, changes = self.scene, {}
        for each, piece in zip(self.solids, self.pieces, strict=False):
            pose = invert(self._holder(each)) @ motion @ piece.origin
            changes[each] = placed_at(edits.solid(scene, each), pose)
        scene = edits.with_solids(scene, changes)
        for each in self._others:
            if each == ROBOT:
                scene = replace(scene, base=rounded_frame(motion @ scene.base.pose))
                continue
            goal = edits.item(scene, each)
            frame = rounded_frame(
                motion @ Frame(goal.position, goal.quat_xyzw or (0, 0, 0, 1)).pose
            )
            quat = goal.quat_xyzw and frame.quat_xyzw
            scene = edits.changed(scene, each, position=frame.position, quat_xyzw=quat)
        return scene

    def resized(self, size: Sequence[float], anchor: Sequence[float]) -> Scene:
        """Return the scene with the box around the body given other sides [m].

        Walls, boards and legs keep their thickness, and what touched still touches. For each
        axis, `anchor` says what stays put: 0 the low face, 1 the high face, 0.5 the middle.
        """
        boxes = np.array([extent(piece, self.axes) for piece in self.pieces])
        solids = [edits.solid(self.scene, each) for each in self.solids]
        turns = [self.axes.T @ piece.origin[:3, :3] for piece in self.pieces]
        sides = boxes[:, 1] - boxes[:, 0]
        new_boxes = boxes.copy()
        for axis in np.flatnonzero(np.abs(size - self.size) > 1e-9).tolist():
            stretches = np.array(
                [_stretches(*pair, axis) for pair in zip(solids, turns, strict=True)]
            )
            is_thin = sides[:, axis] <= np.minimum(
                _THIN * sides.min(axis=1), self.size[axis] / 2.01
            )
            ends = _stretched(boxes[:, :, axis], is_thin | ~stretches, size[axis])
            ends += anchor[axis] * (self.size[axis] - np.ptp(ends))
            new_boxes[:, :, axis] = ends
        changes = {}
        for k, each in enumerate(self.solids):
            shift = pose_matrix(self.axes @ (new_boxes[k] - boxes[k]).mean(axis=0))
            pose = invert(self._holder(each)) @ shift @ self.pieces[k].origin
            growth = np.abs(turns[k]).T @ (np.ptp(new_boxes[k], axis=0) - sides[k])
            changes[each] = placed_at(_grown(solids[k], growth), pose)
        return edits.with_solids(self.scene, changes)


def _stretches(solid: Obstacle, turn: Array, axis: int) -> bool:
    """Return whether a solid, turned so in the body, can grow along one of the body's axes."""
    aligned = np.abs(turn[axis]) > 1 - 1e-9
    if isinstance(solid, Cylinder):
        return bool(aligned[2])
    return isinstance(solid, Cuboid) and bool(aligned.any())


def _stretched(ends: Array, is_rigid: Array, length: float) -> Array:
    """Spread intervals (n, 2) over a new length, by a monotone piecewise linear map.

    The map has slope 1 wherever a rigid interval lies, and one other slope everywhere else.
    """
    knots = np.unique(ends)
    middles, steps = (knots[1:] + knots[:-1]) / 2, np.diff(knots)
    rigid = ends[is_rigid]
    is_kept = ((rigid[:, :1] < middles) & (middles < rigid[:, 1:])).any(axis=0)
    if (flexible := steps[~is_kept].sum()) > 1e-9:
        steps[~is_kept] *= max(length - steps[is_kept].sum(), _SMALLEST) / flexible
    return np.interp(ends, knots, knots[0] + np.append(0, steps.cumsum()))


def _grown(solid: Obstacle, growth: Array) -> Obstacle:
    if isinstance(solid, Cuboid):
        return replace(solid, size=vec3((solid.size + growth).clip(1e-6).round(_DECIMALS)))
    if isinstance(solid, Cylinder):
        return replace(solid, length=round(max(solid.length + growth[2], 1e-6), _DECIMALS))
    return solid
