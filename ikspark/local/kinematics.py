"""Forward kinematics and its derivatives, as loops that numba can compile."""

import math

from ikspark.local.arrays import PRISMATIC, SPHERICAL, Joints
from ikspark.model.transforms import Array

Vector = tuple[float, float, float]


def _series(x: float, y: float, z: float, first: float, second: float, v: Vector) -> Vector:
    """Return (I + first K + second K^2) v, where K is the cross product with (x, y, z)."""
    a, b, c = y * v[2] - z * v[1], z * v[0] - x * v[2], x * v[1] - y * v[0]
    return (
        v[0] + first * a + second * (y * c - z * b),
        v[1] + first * b + second * (z * a - x * c),
        v[2] + first * c + second * (x * b - y * a),
    )


def place(joints: Joints, q: Array, poses: Array, axes: Array) -> None:
    """Writes each slot's pose (3, 4) in the world, and in the rows of `axes` (slots, 3, 3) the
    direction in the world that each of its joint's coordinates turns about or slides along.
    """
    parents, kinds, coordinates, gearing, origins, own_axes = joints
    for slot in range(1, len(parents)):
        parent, k = parents[slot], coordinates[slot]
        value = gearing[slot, 0] * q[k] + gearing[slot, 1]
        x, y, z, angle = own_axes[slot, 0], own_axes[slot, 1], own_axes[slot, 2], value
        if kinds[slot] == SPHERICAL:  # its coordinates are a rotation vector
            angle = math.sqrt(q[k] ** 2 + q[k + 1] ** 2 + q[k + 2] ** 2) + 1e-30
            x, y, z = q[k] / angle, q[k + 1] / angle, q[k + 2] / angle
        sine, versine = math.sin(angle), 1 - math.cos(angle)
        for i in range(3):
            u, v, w = poses[parent, i, 0], poses[parent, i, 1], poses[parent, i, 2]
            row = (  # of the joint's frame in the world
                u * origins[slot, 0, 0] + v * origins[slot, 1, 0] + w * origins[slot, 2, 0],
                u * origins[slot, 0, 1] + v * origins[slot, 1, 1] + w * origins[slot, 2, 1],
                u * origins[slot, 0, 2] + v * origins[slot, 1, 2] + w * origins[slot, 2, 2],
            )
            shift = u * origins[slot, 0, 3] + v * origins[slot, 1, 3] + w * origins[slot, 2, 3]
            axes[slot, 0, i] = row[0] * x + row[1] * y + row[2] * z
            if kinds[slot] == SPHERICAL:  # the left Jacobian of the rotation vector
                rates = _series(x, y, z, -versine / angle, 1 - sine / angle, row)
                axes[slot, 0, i], axes[slot, 1, i], axes[slot, 2, i] = rates
            if kinds[slot] == PRISMATIC:
                shift += value * axes[slot, 0, i]
            else:  # Rodrigues' formula, transposed to act on a row
                row = _series(x, y, z, -sine, versine, row)
            poses[slot, i, 0], poses[slot, i, 1], poses[slot, i, 2] = row
            poses[slot, i, 3] = poses[parent, i, 3] + shift


def carried(poses: Array, slot: int, x: float, y: float, z: float, w: float) -> Vector:
    """Return in the world a point (w = 1) or a direction (w = 0) of the slot's frame."""
    return (
        poses[slot, 0, 0] * x
        + poses[slot, 0, 1] * y
        + poses[slot, 0, 2] * z
        + poses[slot, 0, 3] * w,
        poses[slot, 1, 0] * x
        + poses[slot, 1, 1] * y
        + poses[slot, 1, 2] * z
        + poses[slot, 1, 3] * w,
        poses[slot, 2, 0] * x
        + poses[slot, 2, 1] * y
        + poses[slot, 2, 2] * z
        + poses[slot, 2, 3] * w,
    )


def add_rates(
    joints: Joints, poses: Array, axes: Array, slot: int, p: Vector, w: float, n: Vector, row: Array
) -> None:
    """Add d(n . p) / dq to `row`, for a point (w = 1) or direction (w = 0) p on the slot."""
    parents, kinds, coordinates, gearing = joints[:4]
    while slot:
        if kinds[slot] == PRISMATIC:
            x, y, z = n[0] * w, n[1] * w, n[2] * w
        else:  # the moment of n about the joint
            a, b = p[0] - w * poses[slot, 0, 3], p[1] - w * poses[slot, 1, 3]
            c = p[2] - w * poses[slot, 2, 3]
            x, y, z = b * n[2] - c * n[1], c * n[0] - a * n[2], a * n[1] - b * n[0]
        for k in range(3 if kinds[slot] == SPHERICAL else 1):
            rate = axes[slot, k, 0] * x + axes[slot, k, 1] * y + axes[slot, k, 2] * z
            row[coordinates[slot] + k] += gearing[slot, 0] * rate
        slot = parents[slot]
