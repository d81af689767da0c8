"""Closing a mechanism's loops, whatever its targets: assembling it, and driving it by one joint."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ikspark.model.conditions import conditions_of
from ikspark.model.items import JointValue, Posture
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.mechanism import mechanism_of
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array

_MOST_STEPS, _MOST_STARTS = 60, 100
_CLOSED = 1e-13  # a residual that no step improves
_LEAST_RIDGE = 1e-9  # keeps the rounding of an overconstrained loop from moving the mechanism
_DRIVE_STEP = {"revolute": 0.1, "prismatic": 0.02}  # small enough to keep the assembly mode
_HALVINGS = 5  # of a step that cannot be taken, to come near the end of the travel
_RANK = 1e-4  # a singular value under this is rounding


class Linkage:
    """The loops of a scene, as equations in its robot's joint values. Locked joints stay still."""

    def __init__(self, scene: Scene) -> None:
        self._scene, self._mechanism = scene, mechanism_of(scene.robot)
        bare = replace(scene, targets=(), contacts=())
        self._loops = conditions_of(bare, self._mechanism, pin=False)
        self._rows = LinearConstraints.join([loop.rows for loop in self._loops])
        self._locked = self._coordinates(scene.locked)

    def _coordinates(self, joints: Iterable[str]) -> Array:
        """Return a mask over q of those joints' coordinates."""
        mask, names = np.zeros(len(self._mechanism.lower), bool), set(joints)
        for body in self._mechanism.bodies.values():
            mask[body.coordinates] |= body.joint.name in names
        return mask

    def _round(self, loops: Iterable[LinearConstraints]) -> Array:
        """Return a mask over q of the joints on the way round those loops."""
        ancestry, bodies = self._mechanism.ancestry, self._mechanism.bodies
        on_loops = (np.logical_xor(*ancestry[rows.bodies[0]]) for rows in loops)
        return self._coordinates(
            bodies[k].joint.name for on in on_loops for k in np.flatnonzero(on).tolist()
        )

    def _open_loops(self, q: Array) -> list[LinearConstraints]:
        poses = self._mechanism.body_poses(q)
        return [
            loop.rows
            for loop in self._loops
            if np.linalg.norm(loop.rows.values(poses)) > 0.9 * (loop.allowance or loop.rounding)
        ]

    def _jacobian(self, rows: LinearConstraints, q: Array) -> Array:
        poses = self._mechanism.body_poses(q)
        return rows.jacobian(self._mechanism, poses, self._mechanism.twists(q, poses))

    def _descend(self, q: Array, free: Array) -> Array:
        """Shrink the loops' gaps by Levenberg-Marquardt steps of the `free` coordinates."""
        mechanism, damping = self._mechanism, 1.0
        gaps = self._rows.values(mechanism.body_poses(q))
        for _ in range(_MOST_STEPS):
            if (size := float(np.linalg.norm(gaps))) < _CLOSED:
                break
            jacobian = self._jacobian(self._rows, q)
            slope = jacobian.T @ gaps
            is_blocked = np.where(slope > 0, q <= mechanism.lower, q >= mechanism.upper)
            jacobian *= free & ~is_blocked
            normal = jacobian.T @ jacobian + (damping * size**2 + _LEAST_RIDGE) * np.eye(len(q))
            trial = (q - np.linalg.solve(normal, jacobian.T @ gaps)).clip(
                mechanism.lower, mechanism.upper
            )
            left = self._rows.values(mechanism.body_poses(trial))
            if abs(np.linalg.norm(left) - size) < 1e-4 * size:
                break
            if np.linalg.norm(left) < size:
                q, gaps, damping = trial, left, damping / 3
            else:
                damping *= 10
        return q

    def _vector(self, posture: Posture) -> Array:
        return self._mechanism.vector(posture | self._scene.locked)

    def _posture(self, q: Array) -> Posture:
        return self._scene.robot.complete(self._mechanism.posture(q) | self._scene.locked)

    def is_closed(self, posture: Posture) -> bool:
        """Return whether every loop is closed at a posture."""
        return not self._open_loops(self._vector(posture))

    def assembled(self, posture: Posture) -> Posture | None:
        """Close the loops near a posture, or else from random ones. None if they never close.

        The motors keep their values if the passive joints alone can close the loops.
        """
        robot, rng, start = self._scene.robot, np.random.default_rng(0), self._vector(posture)
        motors = self._coordinates(filter(robot.is_motor, robot.movable))
        if not self._open_loops(q := self._descend(start, ~self._locked & ~motors)):
            return self._posture(q)
        q = start
        for _ in range(_MOST_STARTS):
            if not (still_open := self._open_loops(q := self._descend(q, ~self._locked))):
                return self._posture(self._mechanism.nearest_turn(q, start))
            q = np.where(
                self._round(still_open) & ~self._locked, self._mechanism.random_vector(rng), q
            )
        return None

    def driven(self, posture: Posture, joint: str, value: JointValue) -> Posture:
        """Move one joint towards a value, as far as it goes with the loops closed.

        The passive joints follow, and the other motors stand still. They too give way if the joint
        is itself passive, or if there are more motors than the mechanism has freedoms.

        Args:
            posture: Where the mechanism starts. Its loops are closed first if they are open.
            joint: The name of a joint that mimics none. A spherical one turns in a single step.
        """
        robot, k = self._scene.robot, self._mechanism.drivers.get(joint)
        start = posture if self.is_closed(posture) else self.assembled(posture)
        if start is None or k is None:
            return robot.complete(posture | {joint: value})
        q, others = self._mechanism.vector(start), ~self._locked & ~self._coordinates([joint])
        if isinstance(value, tuple):
            turned = self._descend(self._mechanism.vector(start | {joint: value}), others)
            return start if self._open_loops(turned) else self._mechanism.posture(turned)
        passive = others & ~self._coordinates(filter(robot.is_motor, robot.movable))
        is_driven = robot.is_motor(joint) and self._can_follow(q, k, passive)
        free = passive if is_driven else others
        step, halvings = _DRIVE_STEP[robot.joints[joint].kind], 0
        step = max(step, abs(value - q[k]) / 100)
        while q[k] != value and halvings < _HALVINGS:
            trial = q.copy()
            trial[k] = (
                value if abs(value - q[k]) <= step else q[k] + math.copysign(step, value - q[k])
            )
            if self._open_loops(closed := self._descend(trial, free)):
                step, halvings = min(step, abs(value - q[k])) / 2, halvings + 1
            else:
                q = closed
        return robot.complete(self._mechanism.posture(q))

    def _can_follow(self, q: Array, coordinate: int, free: Array) -> bool:
        """Return whether the `free` coordinates are enough to take up that one's motion.

        It is judged a little away from q, which may be a dead point of the mechanism.
        """
        nudged = self._descend(
            q + 0.05 * np.sin(np.arange(1, len(q) + 1) ** 2) * ~self._locked, ~self._locked
        )
        jacobian = self._jacobian(self._rows, nudged)
        with_it = np.column_stack([jacobian[:, free], jacobian[:, coordinate]])
        return _rank(with_it) == _rank(jacobian[:, free])

    def mobility(self, posture: Posture) -> int:
        """Count the freedoms that the joints round the loops keep at a closed posture."""
        free = self._round([loop.rows for loop in self._loops]) & ~self._locked
        return int(free.sum()) - _rank(self._jacobian(self._rows, self._vector(posture))[:, free])

    def freedom(self, link: str, posture: Posture) -> int:
        """Count the independent ways in which a link can move from a closed posture: 0 to 6."""
        q, free, (body, frame) = self._vector(posture), ~self._locked, self._mechanism.frames[link]
        pose = LinearConstraints.differences(body, frame.T, 0, frame.T)
        closing = self._jacobian(self._rows, q)[:, free]
        return _rank(np.vstack([closing, self._jacobian(pose, q)[:, free]])) - _rank(closing)


def _rank(matrix: Array) -> int:
    return int(np.linalg.matrix_rank(matrix, _RANK)) if matrix.size else 0
