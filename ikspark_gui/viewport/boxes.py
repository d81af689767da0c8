"""The corners, edges and faces of boxes, and which boxes stand in a line of sight."""

from collections.abc import Sequence

import numpy as np

from ikspark.geometry.exact.primitives import BOX_CORNERS, BOX_QUADS
from ikspark.model.obstacles import Cuboid
from ikspark.model.transforms import Array

CORNERS, FACES = BOX_CORNERS / 2, BOX_QUADS
NORMALS = np.array([sign * axis for axis in np.eye(3) for sign in (-1, 1)])
EDGES = np.array([(a, a | bit) for a in range(8) for bit in (1, 2, 4) if not a & bit])


def corners(cuboid: Cuboid) -> Array:
    """Return a box's corners (8, 3) in the world."""
    pose = cuboid.pose
    return (CORNERS * cuboid.size) @ pose[:3, :3].T + pose[:3, 3]


def cuboid_edges(cuboid: Cuboid) -> Array:
    """Return the ends of a box's edges (12, 2, 3) in the world."""
    return corners(cuboid)[EDGES]


class Boxes:
    """Many boxes as arrays: `turns` (n, 3, 3), `centres` (n, 3) and `sizes` (n, 3)."""

    def __init__(self, cuboids: Sequence[Cuboid]) -> None:
        poses = np.reshape([cuboid.pose for cuboid in cuboids], (-1, 4, 4))
        self.turns, self.centres = poses[:, :3, :3], poses[:, :3, 3]
        self.sizes = np.reshape([cuboid.size for cuboid in cuboids], (-1, 3))

    def crossed(self, starts: Array, ends: Array) -> Array:
        """Return (n, m): whether each box meets each segment from `starts` to `ends` (m, 3)."""
        origins = (starts - self.centres[:, None]) @ self.turns
        steps = (ends - starts) @ self.turns + 1e-15
        to_faces = np.sign(steps) * self.sizes[:, None] / 2
        enters = ((-to_faces - origins) / steps).max(axis=2)
        leaves = ((to_faces - origins) / steps).min(axis=2)
        return np.maximum(enters, 0) < np.minimum(leaves, 1)
