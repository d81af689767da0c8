"""Rotations and rigid transforms. Quaternions are x y z w; a pose is a 4x4 matrix."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Vec3 = tuple[float, float, float]
Quat = tuple[float, float, float, float]

ORIGIN: Vec3 = (0.0, 0.0, 0.0)
NO_TURN: Quat = (0.0, 0.0, 0.0, 1.0)
_IDENTITY = np.eye(4)
_NEXT, _PREVIOUS = np.array([1, 2, 0]), np.array([2, 0, 1])


def vec3(values: Iterable[float]) -> Vec3:
    """Three numbers as a tuple of plain floats."""
    x, y, z = values
    return float(x), float(y), float(z)


def cross(a: Array, b: Array) -> Array:
    """Return the cross product along the last axis, at a fifth of np.cross's overhead on small
    arrays.
    """
    return a.take(_NEXT, -1) * b.take(_PREVIOUS, -1) - a.take(_PREVIOUS, -1) * b.take(_NEXT, -1)


def skew(vector: ArrayLike) -> Array:
    """The matrix of w -> vector x w."""
    x, y, z = np.asarray(vector, float).tolist()
    return np.array([[0.0, -z, y], [z, 0.0, -x], [-y, x, 0.0]])


def perpendicular(axis: Array) -> Array:
    """A unit vector at right angles to `axis`."""
    other = cross(axis, np.eye(3)[np.argmin(np.abs(axis).round(9))])
    return other / np.linalg.norm(other)


def axes_about(z: Array) -> Array:
    """A (3, 3) rotation whose last column is the unit vector `z`."""
    x = perpendicular(z)
    return np.column_stack([x, cross(z, x), z])


def rotation_from_quat(quat_xyzw: Iterable[float]) -> Array:
    """The (3, 3) rotation matrix of a unit quaternion."""
    x, y, z, w = quat_xyzw
    return np.array(
        [
            [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
            [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
            [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
        ]
    )


def _rotation_terms() -> Array:
    """Return the (16, 9) matrix that takes q q' to R - I, for a unit quaternion q."""
    quats = (np.eye(4)[:, None] + np.eye(4)).reshape(16, 4)
    terms = np.array([rotation_from_quat(quat) - np.eye(3) for quat in quats]).reshape(4, 4, 9)
    squares = terms[range(4), range(4)] / 4
    return ((terms - squares[:, None] - squares) / 2).reshape(16, 9)


_ROTATION_TERMS, _NO_ROTATION = _rotation_terms(), np.eye(3).ravel()


def rotations_from_quats(quats: Array) -> Array:
    """Return the (n, 3, 3) rotation matrices of (n, 4) unit quaternions."""
    outer = (quats[:, :, None] * quats[:, None]).reshape(-1, 16)
    return (outer @ _ROTATION_TERMS + _NO_ROTATION).reshape(-1, 3, 3)


def poses_from_rows(rows: Array) -> Array:
    """Return the (n, 4, 4) transforms of (n, 7) rows, each a position and then a quaternion."""
    poses = np.zeros((len(rows), 4, 4))
    poses[:, :3, :3], poses[:, :3, 3], poses[:, 3, 3] = (
        rotations_from_quats(rows[:, 3:]),
        rows[:, :3],
        1,
    )
    return poses


def _four_outer(rotation: Array) -> list[list[float]]:
    (a, b, c), (d, e, f), (g, h, i) = rotation.tolist()
    return [
        [1 + a - e - i, b + d, c + g, h - f],
        [b + d, 1 - a + e - i, f + h, c - g],
        [c + g, f + h, 1 - a - e + i, d - b],
        [h - f, c - g, d - b, 1 + a + e + i],
    ]


def outer_from_rotation(rotation: Array) -> Array:
    """Return q = q q' (4x4), which is affine in the rotation matrix of q."""
    return np.array(_four_outer(rotation)) / 4


def quat_from_rotation(rotation: Array) -> Quat:
    """The unit quaternion of a rotation matrix, with w >= 0."""
    rows = _four_outer(rotation)
    x, y, z, w = rows[max(range(4), key=lambda k: rows[k][k])]
    length = math.copysign(math.hypot(x, y, z, w), w)
    return x / length, y / length, z / length, w / length


def nearest_rotation(matrix: Array) -> Array:
    """The rotation nearest a 3x3 matrix in the Frobenius norm."""
    return rotation_from_quat(np.linalg.eigh(outer_from_rotation(matrix))[1][:, -1])


def quat_about(axis: Array, angle: float) -> Quat:
    """The turn by `angle` radians about a unit axis."""
    x, y, z = axis.tolist()
    sine = math.sin(angle / 2)
    return x * sine, y * sine, z * sine, math.cos(angle / 2)


def rotation_about(axis: Array, angle: float) -> Array:
    """The (3, 3) matrix of the turn by `angle` radians about a unit axis."""
    return rotation_from_quat(quat_about(axis, angle))


def turn_onto(source: Array, goal: Array) -> Array:
    """The 3x3 matrix of the shortest turn that carries one unit vector onto another."""
    about, cosine = cross(source, goal), float(source @ goal)
    sine = float(np.linalg.norm(about))
    axis = about / sine if sine > 1e-9 else perpendicular(source)
    return rotation_about(axis, math.atan2(sine, cosine))


def quat_from_rotvec(rotvec: Array) -> Quat:
    """The quaternion of a rotation vector, which is the axis times the angle."""
    angle = math.sqrt(rotvec @ rotvec)
    return quat_about(rotvec / angle, angle) if angle else NO_TURN


def rotvec_from_quat(quat_xyzw: Iterable[float]) -> Array:
    """Return a quaternion's rotation vector: the axis times the angle, which is in [0, pi]."""
    x, y, z, w = quat_xyzw
    sine = math.hypot(x, y, z)
    scale = math.copysign(2 * math.atan2(sine, abs(w)) / sine, w) if sine else 0.0
    return np.array([x, y, z]) * scale


def rotation_from_rpy(rpy: Iterable[float]) -> Array:
    """Return the rotation Rz(yaw) Ry(pitch) Rx(roll), as URDF defines it."""
    x, y, z = (rotation_about(axis, angle) for axis, angle in zip(np.eye(3), rpy, strict=True))
    return z @ y @ x


def rpy_from_rotation(rotation: Array) -> Vec3:
    """Roll, pitch and yaw in radians; the inverse of `rotation_from_rpy`."""
    flat = math.hypot(rotation[0, 0], rotation[1, 0])
    pitch = math.atan2(-rotation[2, 0], flat)
    if flat < 1e-9:  # gimbal lock: only roll and yaw together are defined
        return math.atan2(-rotation[1, 2], rotation[1, 1]), pitch, 0.0
    roll = math.atan2(rotation[2, 1], rotation[2, 2])
    return roll, pitch, math.atan2(rotation[1, 0], rotation[0, 0])


def angle_between(first: Array, second: Array) -> float:
    """Return the angle between two rotation matrices [rad], from |R1 - R2|_F = 2 sqrt 2 sin(angle /
    2).
    """
    return 2 * math.asin(min(1.0, float(np.linalg.norm(first - second)) / math.sqrt(8)))


def slerp(first: Quat, second: Quat, fraction: float) -> Quat:
    """Interpolate that fraction of the shortest turn from `first` to `second`."""
    start = rotation_from_quat(first)
    turn = rotvec_from_quat(quat_from_rotation(start.T @ rotation_from_quat(second)))
    return quat_from_rotation(start @ rotation_from_quat(quat_from_rotvec(fraction * turn)))


def pose_matrix(position: ArrayLike = ORIGIN, rotation: Array | None = None) -> Array:
    """A new (4, 4) transform from a position and a (3, 3) rotation."""
    pose = _IDENTITY.copy()
    pose[:3, 3] = position
    if rotation is not None:
        pose[:3, :3] = rotation
    return pose


@lru_cache(maxsize=1024)
def fixed_pose(position: Vec3, quat_xyzw: Quat) -> Array:
    """A (4, 4) transform that is cached and shared, and therefore read-only."""
    pose = pose_matrix(position, rotation_from_quat(quat_xyzw))
    pose.flags.writeable = False
    return pose


def invert(pose: Array) -> Array:
    """The inverse of a rigid (4, 4) transform."""
    return pose_matrix(-pose[:3, :3].T @ pose[:3, 3], pose[:3, :3].T)


def apply(pose: Array, points: ArrayLike) -> Array:
    """Transform points (..., 3) by a (4, 4) pose."""
    return np.asarray(points) @ pose[:3, :3].T + pose[:3, 3]
