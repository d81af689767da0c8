"""A robot compiled for solving: rigid bodies, one coordinate vector q, fast kinematics."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ikspark.model.items import JointValue, Posture
from ikspark.model.links import Joint
from ikspark.model.robot import Robot
from ikspark.model.transforms import (
    Array,
    cross,
    quat_from_rotvec,
    rotation_from_quat,
    rotvec_from_quat,
    skew,
)


@dataclass(frozen=True, eq=False)
class Body:
    """Links that move as one, in the frame of `joint.child`.

    The joint's value is `multiplier * q[coordinate] + offset`. A spherical joint takes three
    coordinates, a rotation vector. `origin` is the joint's frame in the parent body's.
    """

    joint: Joint
    parent: int
    origin: Array
    coordinate: int
    multiplier: float
    offset: float

    @property
    def coordinates(self) -> range:
        """Its joint's places in q."""
        return range(self.coordinate, self.coordinate + (3 if self.is_spherical else 1))

    @property
    def is_spherical(self) -> bool:
        """Whether its joint is spherical."""
        return self.joint.kind == "spherical"

    def value_range(self, lower: Array, upper: Array) -> tuple[float, float]:
        """The joint's own range when q lies between `lower` and `upper`."""
        low, high = sorted(
            self.multiplier * float(end[self.coordinate]) + self.offset for end in (lower, upper)
        )
        return low, high


class Mechanism:
    """A robot's rigid bodies, once fixed and locked joints are merged. `bodies` starts at 1.

    Body 0 is all that stands still, and its frame is the world: `frames` puts the root link on it
    at the robot's base.
    """

    def __init__(self, robot: Robot, locked: Posture) -> None:
        self.robot = robot
        self.locked = {
            name: joint.lower for name, joint in robot.movable.items() if joint.lower == joint.upper
        } | locked
        self.drivers: dict[str, int] = {}
        ranges: list[tuple[float, float]] = []
        for name, joint in robot.movable.items():
            if not joint.mimic and name not in self.locked:
                self.drivers[name] = len(ranges)
                ranges += [(joint.lower, joint.upper)] * (3 if joint.kind == "spherical" else 1)
        self.lower, self.upper = np.reshape(ranges, (-1, 2)).T.copy()
        self.bodies: dict[int, Body] = {}
        self.frames: dict[str, tuple[int, Array]] = {robot.root: (0, robot.base.pose)}
        self._merge_links()
        self.count = len(self.bodies) + 1
        self._last_poses: tuple[bytes | None, Array] = None, np.zeros(0)
        self._compile_motions()
        self._compile_columns()

    def _merge_links(self) -> None:
        held = self.robot.complete(self.locked)
        for name, joint in self.robot.joints.items():
            parent, parent_frame = self.frames[joint.parent]
            origin = parent_frame @ joint.origin
            mimic = joint.mimic
            multiplier, offset = (mimic.multiplier, mimic.offset) if mimic else (1.0, 0.0)
            coordinate = self.drivers.get(mimic.leader if mimic else name)
            if joint.kind == "fixed":
                self.frames[joint.child] = parent, origin
            elif coordinate is None or multiplier == 0:
                self.frames[joint.child] = parent, origin @ joint.motion(held[name])
            else:
                index = len(self.bodies) + 1
                self.bodies[index] = Body(joint, parent, origin, coordinate, multiplier, offset)
                self.frames[joint.child] = index, np.eye(4)

    def _compile_motions(self) -> None:
        """Prepare the forward kinematics.

        A body's pose in its parent is linear in (1, sin v, 1 - cos v, v), v the joint value.
        """
        self._terms = np.zeros((self.count, 4, 16))
        self._terms[0, 0] = np.eye(4).ravel()
        self._to_values = np.zeros((self.count, len(self.lower)))
        self._offsets = np.zeros(self.count)
        self.ancestry = np.zeros((self.count, self.count), bool)  # [b, a]: joint a moves body b
        for index, body in self.bodies.items():
            terms = np.zeros((4, 4, 4))
            terms[0] = np.eye(4)
            if body.joint.kind == "revolute":
                turn = skew(body.joint.axis)
                terms[1, :3, :3], terms[2, :3, :3] = turn, turn @ turn
            elif body.joint.kind == "prismatic":
                terms[3, :3, 3] = body.joint.axis
            self._terms[index] = (body.origin @ terms).reshape(4, 16)
            self._to_values[index, body.coordinate] = body.multiplier
            self._offsets[index] = body.offset
            self.ancestry[index] = self.ancestry[body.parent]
            self.ancestry[index, index] = True
        self._tree = [(index, body.parent) for index, body in self.bodies.items()]
        self._spherical = [
            (index, body) for index, body in self.bodies.items() if body.is_spherical
        ]

    def _compile_columns(self) -> None:
        """Prepare the Jacobian's columns: three for a spherical joint, and one for any other."""
        columns = [(index, k) for index, body in self.bodies.items() for k in body.coordinates]
        owners = [self.bodies[index] for index, _ in columns]
        self._column_body = np.array([index for index, _ in columns], int)
        self._column_axis = np.reshape([body.joint.axis for body in owners], (-1, 3, 1))
        self._column_slides = np.array([body.joint.kind == "prismatic" for body in owners], bool)
        self.column_moves = self.ancestry[:, self._column_body].astype(float)
        self.column_rates = np.zeros((len(columns), len(self.lower)))
        self.turns = np.zeros(len(self.lower), bool)  # a whole turn changes nothing
        self.slides = np.zeros(len(self.lower), bool)
        for name, coordinate in self.drivers.items():
            self.turns[coordinate] = self.robot.joints[name].kind == "revolute"
            self.slides[coordinate] = self.robot.joints[name].kind == "prismatic"
        for row, ((_, coordinate), body) in enumerate(zip(columns, owners, strict=True)):
            self.column_rates[row, coordinate] = body.multiplier
            if body.joint.kind != "revolute" or not body.multiplier.is_integer():
                self.turns[coordinate] = False

    def joint_values(self, q: Array) -> Array:
        """Each body's joint value; meaningless for body 0 and for spherical joints."""
        return self._to_values @ q + self._offsets

    def body_poses(self, q: Array) -> Array:
        """Return the bodies' poses (count, 4, 4) in the world.

        They are read-only, since the last answer is reused.
        """
        key, (last_key, poses) = q.tobytes(), self._last_poses
        if key == last_key:
            return poses
        values = self.joint_values(q)
        weights = np.array([np.ones(self.count), np.sin(values), 1 - np.cos(values), values])
        poses = (weights.T[:, None] @ self._terms).reshape(-1, 4, 4)
        for index, body in self._spherical:
            turn = rotation_from_quat(quat_from_rotvec(q[body.coordinates]))
            poses[index, :3, :3] = poses[index, :3, :3] @ turn
        for index, parent in self._tree:
            if parent:
                poses[index] = poses[parent].dot(poses[index])
        poses.flags.writeable = False
        self._last_poses = key, poses
        return poses

    def twists(self, q: Array, poses: Array) -> Array:
        """Return the joints' twists (columns, 6) as rows (w, v): a point x moves at w x x + v per
        unit of that column.
        """
        frames = poses[self._column_body]
        axes = (frames[:, :3, :3] @ self._column_axis)[..., 0]
        for index, body in self._spherical:
            jacobian = poses[index, :3, :3] @ _right_jacobian(q[body.coordinates])
            axes[self._column_body == index] = jacobian.T
        twists = np.concatenate([axes, cross(frames[:, :3, 3], axes)], axis=1)
        if self._column_slides.any():
            twists[self._column_slides, 3:] = axes[self._column_slides]
            twists[self._column_slides, :3] = 0
        return twists

    def vector(self, posture: Posture | None) -> Array:
        """Convert a posture to q. Joints that it leaves out are at home."""
        values = self.robot.complete(posture)
        q = np.zeros(len(self.lower))
        for name, coordinate in self.drivers.items():
            if isinstance(value := values[name], tuple):
                q[coordinate : coordinate + 3] = rotvec_from_quat(value)
            else:
                q[coordinate] = value
        return q.clip(self.lower, self.upper)

    def posture(self, q: Array) -> Posture:
        """The value of every movable joint, locked and mimic ones too, at q."""
        values: dict[str, JointValue] = dict(self.locked)
        for name, k in self.drivers.items():
            is_spherical = self.robot.joints[name].kind == "spherical"
            values[name] = quat_from_rotvec(q[k : k + 3]) if is_spherical else float(q[k])
        return self.robot.complete(values)

    def random_vector(self, rng: np.random.Generator) -> Array:
        """Draw a q uniformly within the limits, or where there are none within pi of zero."""
        low = np.where(np.isfinite(self.lower), self.lower, -math.pi)
        return rng.uniform(low, np.where(np.isfinite(self.upper), self.upper, math.pi))

    def nearest_turn(self, q: Array, reference: Array) -> Array:
        """Return q with whole turns added where that brings it nearer `reference` within the
        limits.
        """
        turns = np.round((reference - q) / math.tau).clip(
            np.ceil((self.lower - q) / math.tau), np.floor((self.upper - q) / math.tau)
        )
        return np.where(self.turns, q + math.tau * turns, q).clip(self.lower, self.upper)

    def with_ancestors(self, bodies: Iterable[int]) -> tuple[int, ...]:
        """Return those bodies and all that carry them, in tree order, without the base."""
        return tuple(np.flatnonzero(self.ancestry[list(bodies)].any(axis=0)).tolist())


def _right_jacobian(rotvec: Array) -> Array:
    """Angular velocity in the turned frame per unit rate of the rotation vector."""
    angle, turn = max(float(np.linalg.norm(rotvec)), 1e-4), skew(rotvec)
    first, second = (1 - math.cos(angle)) / angle**2, (angle - math.sin(angle)) / angle**3
    return np.eye(3) - first * turn + second * turn @ turn


@lru_cache(maxsize=16)
def _compiled(robot: Robot, locked: tuple[tuple[str, JointValue], ...]) -> Mechanism:
    return Mechanism(robot, dict(locked))


def mechanism_of(robot: Robot, locked: Posture | None = None) -> Mechanism:
    """The robot compiled with those joints locked. It is cached."""
    return _compiled(robot, tuple(sorted((locked or {}).items())))
