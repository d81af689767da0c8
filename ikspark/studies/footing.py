"""Where a base may stand: clear of the obstacles and of the poses, and on its wall if it has one.

"Up" is the base's own z axis, which for a robot on a wall points away from that wall.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ikspark.geometry.collision_model import collision_model
from ikspark.geometry.exact.placed_solids import Piece, Placed
from ikspark.geometry.exact.primitives import BallSolid
from ikspark.geometry.resting import extent, moved, piece_of, travel
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, apply, invert, pose_matrix

_DEEPEST_SEAT = 0.005  # metres by which a foot may be set into what it stands on
_FLUSH = 1e-4  # metres
_BEHIND = 0.02  # metres from the foot within which an obstacle is the wall that it is mounted on
_STEEP = math.sqrt(0.5)  # a base whose up axis has less z than this is not on a floor or ceiling


def _fixed_pieces(scene: Scene) -> tuple[list[Piece], Array]:
    """Return the shapes that no joint moves, in the world, and (shapes, obstacles) whether each
    may touch each obstacle.
    """
    model = collision_model(replace(scene, collision="shapes", self_collision=True, regions=()))
    fixed, poses = [model.own[k] for k in model.fixed_pieces], model.carried.fixed_poses
    pieces = [Piece("", pose, piece.solid, "") for piece, pose in zip(fixed, poses, strict=True)]
    return pieces, model.may_touch_obstacles(fixed)


def _shoulder(scene: Scene, link: str) -> Array:
    """Return (2, 3) where the first two movable joints towards `link` are, in the base's frame."""
    poses = scene.robot.published.link_poses()
    places = [poses[j.child][:3, 3] for j in scene.robot.chain(link) if j.kind != "fixed"]
    return np.array([*places, np.zeros(3), np.zeros(3)][:2])


@dataclass(frozen=True, eq=False)
class Footing:
    """The rules for one robot's base in one cell.

    Attributes:
        seat: Metres by which the foot may be set into its mount.
        foot: The lowest height of the base's shapes in its own frame, in metres.
        columns: (n, 2, 3) corners of boxes in the base's frame, which the robot always fills.
        positions: (m, 3) the poses' positions in the world, which must lie outside those boxes.
        is_on_a_wall: Whether the scene has the base mounted on the side of an obstacle.
    """

    seat: float
    foot: float
    columns: Array
    positions: Array
    is_on_a_wall: bool = False

    @classmethod
    def of(cls, scene: Scene, link: str, positions: Array) -> "Footing":
        """Read the rules from how the base stands in `scene`. `link` is the tool's."""
        pieces, pose = _fixed_pieces(scene)[0], scene.base.pose
        boxes = [extent(moved(piece, invert(pose)), np.eye(3)) for piece in pieces]
        columns = np.reshape(boxes, (-1, 2, 3))
        foot = float(columns[:, 0, 2].min()) if pieces else 0.0
        ways = [travel(pieces, [piece_of(item)], -pose[:3, 2]) for item in scene.obstacles]
        # Some meshes reach a little below the root link's frame, which is the mounting plane.
        depths = [-way for way in (foot, *ways) if way is not None and way >= -_DEEPEST_SEAT]
        # The link that turns on the base fills the space above it, up to the next joint.
        turret, shoulder = _shoulder(scene, link)
        is_under = ((columns[:, 0] <= turret) & (turret <= columns[:, 1]))[:, :2].all(axis=1)
        columns[is_under, 1, 2] = np.maximum(columns[is_under, 1, 2], shoulder[2])
        footing = cls(max([0.0, *depths]), foot, columns, positions)
        return replace(footing, is_on_a_wall=abs(pose[2, 2]) < _STEEP and footing._is_backed(scene))

    def _is_backed(self, scene: Scene) -> bool:
        pose = scene.base.pose
        probe = Piece("", pose @ pose_matrix((0, 0, self.foot + _BEHIND)), BallSolid(1e-3), "")
        way = travel([probe], list(map(piece_of, scene.obstacles)), -pose[:3, 2])
        return way is not None and 0 <= way <= 2 * _BEHIND

    def _is_sunk(self, scene: Scene) -> bool:
        pieces, may_touch = _fixed_pieces(scene)
        raised = pose_matrix((self.seat + _FLUSH) * scene.base.pose[:3, 2])
        pairs = np.argwhere(~may_touch) + np.array([0, len(pieces)])
        if not len(pairs):
            return False
        pieces = [*(moved(piece, raised) for piece in pieces), *map(piece_of, scene.obstacles)]
        placed = Placed(pieces, np.array([piece.origin for piece in pieces]))
        return next(placed.too_near(pairs, np.zeros(len(pairs))), None) is not None

    def _covers_a_pose(self, scene: Scene) -> bool:
        local = apply(invert(scene.base.pose), self.positions)
        return any(
            ((low - (0, 0, _DEEPEST_SEAT) < local) & (local < high)).all(axis=1).any()
            for low, high in self.columns
        )

    def allows(self, scene: Scene) -> bool:
        """Whether the base may stand where `scene` has it."""
        if self._covers_a_pose(scene) or self._is_sunk(scene):
            return False
        return not self.is_on_a_wall or self._is_backed(scene)
