"""Many convex obstacles at once, as the search sees them."""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

import numpy as np

from ikspark.geometry.approximate.box_distance import box_distance
from ikspark.geometry.exact.mesh_solid import MeshSolid
from ikspark.geometry.exact.meshes import file_stamp
from ikspark.geometry.exact.primitives import BallSolid, CylinderSolid
from ikspark.geometry.exact.solids import Solid, obstacle_solid
from ikspark.model.items import Frame
from ikspark.model.obstacles import Ball, Cuboid, Cylinder, Mesh, Obstacle
from ikspark.model.transforms import (
    ORIGIN,
    Array,
    quat_from_rotation,
    rotations_from_quats,
    vec3,
)


class Convexes:
    """k boxes or cylinders as arrays: centres (k, 3), rotations (k, 3, 3), halves (k, 3).

    Each is grown all round by `rounds` (k,), so a ball is a grown point. A mesh is there as the
    boxes inside it. `owners` (k,) says which of the obstacles given each belongs to.
    """

    def __init__(self, obstacles: Sequence[Obstacle], margin: float = 0.0) -> None:
        parts = [(k, part) for k, item in enumerate(obstacles) for part in _convex_parts(item)]
        self.owners = np.array([owner for owner, _ in parts], int)
        rows = [(*solid.center, *solid.quat_xyzw, *_extents(solid)) for _, solid in parts]
        table = np.array(rows).reshape(-1, 12)
        self.centres, self.rotations = table[:, :3], rotations_from_quats(table[:, 3:7])
        self.halves, self.rounds = table[:, 7:10] / 2, table[:, 10] + margin
        self.is_cylinder = table[:, 11] > 0

    @cached_property
    def _to_local(self) -> tuple[Array, Array]:
        shifts = (self.centres[:, None] @ self.rotations)[:, 0]
        return self.rotations.transpose(1, 0, 2).reshape(3, -1), shifts

    def __len__(self) -> int:
        return len(self.centres)

    def local(self, points: Array) -> Array:
        """Return (n, k, 3): each point in each obstacle's frame."""
        axes, shifts = self._to_local
        return (points @ axes).reshape(len(points), len(self), 3) - shifts

    def distances(self, points: Array) -> Array:
        """Return the signed distances (n, k) of points from the obstacles, negative inside."""
        x, y, z = self.local(points).transpose(2, 0, 1)
        return box_distance(x, y, z, self.halves.T, self.is_cylinder)[0] - self.rounds

    def separating_planes(self, points: Array, which: Array) -> tuple[Array, Array]:
        """Return the plane n . x = d that touches obstacle which[i] nearest points[i], for each i.

        Its normal n points away from the obstacle, so n . point - d is the signed distance.
        """
        rotations, halves = self.rotations[which], self.halves[which]
        local = ((points - self.centres[which])[:, None] @ rotations)[:, 0]
        is_cylinder = self.is_cylinder[which]
        x, y, z = local.T
        away = np.column_stack(box_distance(x, y, z, halves.T, is_cylinder)[1:])
        normals = (rotations @ away[..., None])[..., 0]
        away[is_cylinder, 0], away[is_cylinder, 1] = np.hypot(*away[is_cylinder, :2].T), 0
        offsets = (normals * self.centres[which] + np.abs(away) * halves).sum(axis=1)
        return normals, offsets + self.rounds[which]

    def lowest(self, normal: Array) -> Array:
        """Return the least normal . x over each obstacle, for a unit normal."""
        local = np.abs(normal @ self.rotations)
        if (is_round := self.is_cylinder).any():
            local[is_round, 0], local[is_round, 1] = np.hypot(*local[is_round, :2].T), 0
        return self.centres @ normal - (local * self.halves).sum(axis=1) - self.rounds

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        """Return the corners of each obstacle's axis-aligned bounding box."""
        low = np.column_stack([self.lowest(axis) for axis in np.eye(3)])
        return low, 2 * self.centres - low


def _extents(solid: Cuboid | Cylinder | Ball) -> tuple[float, ...]:
    """Return its three sides, the radius by which it is grown, and 1 if it is a cylinder."""
    if isinstance(solid, Cuboid):
        return *solid.size, 0.0, 0.0
    if isinstance(solid, Cylinder):
        return 2 * solid.radius, 2 * solid.radius, solid.length, 0.0, 1.0
    return *ORIGIN, solid.radius, 0.0


def cuboid_at(pose: Array, half: Array) -> Cuboid:
    """Return the box with that pose (4, 4) and those half-lengths."""
    return Cuboid(vec3(pose[:3, 3]), vec3(2 * half), quat_from_rotation(pose[:3, :3]))


def _convex_parts(obstacle: Obstacle) -> Sequence[Cuboid | Cylinder | Ball]:
    is_mesh = isinstance(obstacle, Mesh)
    return convex_parts_of(obstacle_solid(obstacle), obstacle.pose) if is_mesh else [obstacle]  # type: ignore[list-item]


def convex_parts_of(solid: Solid, pose: Array) -> list[Cuboid | Cylinder | Ball]:
    """Return convex obstacles that lie inside the solid, when it stands at that pose."""
    if isinstance(solid, MeshSolid):
        return [cuboid_at(pose @ inner, half) for inner, half in solid.inner_boxes]
    frame = Frame.of(pose)
    if isinstance(solid, CylinderSolid):
        return [Cylinder(frame.position, solid.half[0], 2 * solid.half[2], frame.quat_xyzw)]
    return [
        Ball(frame.position, solid.radius)
        if isinstance(solid, BallSolid)
        else cuboid_at(pose, solid.half)
    ]


def mesh_stamps(obstacles: Iterable[Obstacle]) -> tuple[object, ...]:
    """Return a value that changes when the file of one of those obstacles does."""
    return tuple(file_stamp(item.file) for item in obstacles if isinstance(item, Mesh))


def convexes_of(obstacles: tuple[Obstacle, ...], margin: float = 0.0) -> Convexes:
    """Return the obstacles' convex parts, grown by the margin. They are cached."""
    return _convexes(obstacles, margin, mesh_stamps(obstacles))


@lru_cache(maxsize=8)
def _convexes(obstacles: tuple[Obstacle, ...], margin: float, _stamps: object) -> Convexes:
    return Convexes(obstacles, margin)
