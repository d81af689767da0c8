"""Levenberg-Marquardt within the joint limits, as loops that numba can compile."""

import math
from typing import NamedTuple

import numpy as np

from ikspark.local.arrays import Collisions, Conditions, Joints
from ikspark.local.kinematics import place
from ikspark.local.residuals import add_conditions, add_obstacles, add_regions, add_sphere_pairs
from ikspark.model.transforms import Array

_LONGEST_STEP = 1.0  # radians or metres
_FIRST_DAMPING = 0.3


class Descent(NamedTuple):
    """One descent's settings.

    It ends when the residual's length is under `enough`, after `most_steps`, or when three steps
    together shorten it by under the share `progress`. It is the last for its start if the length
    is then over `hopeless`. `collides` is 1 to count collisions, and 0 to pass through obstacles.
    With `is_undamped` it takes every Gauss-Newton step, even one that lengthens the residual.
    `leeway` is the share of each tolerance that may be used, and `rounding` that of each loop's.
    """

    goal_weight: float = 1.0
    collides: float = 1
    leeway: float = 0.0
    enough: float = 1e-11
    progress: float = 0.1
    most_steps: float = 80
    hopeless: float = math.inf
    is_undamped: float = 0
    rounding: float = 0.0


def descend_from_each(
    joints: Joints,
    conditions: Conditions,
    collisions: Collisions,
    ends: Array,
    descents: Array,
    wanted: float,
    starts: Array,
    lengths: Array,
    trail: Array,
) -> int:
    """Takes each row of `starts` through the `descents` (rows of `Descent`), in place, and writes
    its residual's length in `lengths`. Stops at the first whose length is under `wanted`, and
    gives its number, or -1. `trail` (steps, n) gets the postures on the way, if it has rows.
    """
    slots, count, rows = len(joints.parents), starts.shape[1], len(conditions.offsets)
    poses, axes = np.zeros((slots, 3, 4)), np.zeros((slots, 3, 3))
    poses[0, 0, 0] = poses[0, 1, 1] = poses[0, 2, 2] = 1
    jacobian, errors, row = np.zeros((rows, count)), np.zeros(rows), np.zeros(count)
    centres, trial = np.zeros((len(collisions.radii), 3)), np.zeros(count)
    normal, tried = np.zeros((count, count + 1)), np.zeros((count, count + 1))
    system = np.zeros((count, count + 1))
    for start in range(len(starts)):
        q = starts[start]
        for descent in descents:
            goal_weight, collides, leeway, enough = descent[0], descent[1], descent[2], descent[3]
            progress, most_steps, hopeless = descent[4], int(descent[5]), descent[6]
            is_undamped, rounding = descent[7], descent[8]
            damping = 0.0 if is_undamped else _FIRST_DAMPING
            length, earlier = math.inf, (math.inf, math.inf, math.inf)
            _copy(q, trial)
            for step in range(most_steps):
                tried.fill(0.0)
                place(joints, trial, poses, axes)
                total = add_conditions(
                    joints,
                    conditions,
                    poses,
                    axes,
                    goal_weight,
                    leeway,
                    rounding,
                    jacobian,
                    errors,
                    tried,
                )
                if collides:
                    total += add_obstacles(joints, collisions, poses, axes, centres, row, tried)
                    total += add_sphere_pairs(joints, collisions, poses, axes, centres, row, tried)
                    total += add_regions(joints, collisions, poses, axes, centres, row, tried)
                if is_undamped or math.sqrt(total) < length:
                    length, damping, normal, tried = math.sqrt(total), damping / 3, tried, normal
                    _copy(trial, q)
                else:
                    damping = max(8 * damping, 1e-4 * _mean_diagonal(normal) / length**2)
                if step < len(trail):
                    _copy(q, trail[step])
                if length < enough or (step > 5 and length > (1 - progress) * earlier[0]):
                    break
                earlier = earlier[1], earlier[2], length
                ridge = damping * length**2 + 1e-14 * (1 + _mean_diagonal(normal))
                _step(normal, ridge, q, ends, system, trial)
            lengths[start] = length
            if length > hopeless:
                break
        if lengths[start] < wanted:
            return start
    return -1


def _copy(source: Array, target: Array) -> None:
    """Copy a vector. numba takes seconds to compile `target[:] = source`."""
    for i in range(len(source)):
        target[i] = source[i]


def _mean_diagonal(normal: Array) -> float:
    total = 0.0
    for i in range(len(normal)):
        total += normal[i, i] / len(normal)
    return total


def _step(normal: Array, ridge: float, q: Array, ends: Array, system: Array, trial: Array) -> None:
    """Write trial = q - (J'J + ridge I)^-1 J'e, holding joints that would pass a limit."""
    count, loose = len(q), trial
    loose.fill(1.0)
    for _ in range(3):
        for i in range(count):
            for j in range(i, count):
                system[i, j] = normal[i, j] * loose[i] * loose[j]
            system[i, i] += ridge
            system[i, count] = -normal[i, count] * loose[i]
        _solve_in_place(system)
        is_blocked = False
        for i in range(count):
            move = system[i, count]
            if (q[i] <= ends[0, i] and move < 0) or (q[i] >= ends[1, i] and move > 0):
                loose[i], is_blocked = 0, True
        if not is_blocked:
            break
    longest = _LONGEST_STEP
    for i in range(count):
        longest = max(longest, abs(system[i, count]))
    for i in range(count):
        moved = q[i] + system[i, count] * _LONGEST_STEP / longest
        trial[i] = min(max(moved, ends[0, i]), ends[1, i])


def _solve_in_place(system: Array) -> None:
    """Replaces b by x in [A, b], where A x = b and A is positive definite, so that elimination
    needs no pivoting. Only A's upper triangle is read.
    """
    count = len(system)
    for i in range(count):
        for k in range(i + 1, count):
            if system[i, k] != 0:
                factor = system[i, k] / system[i, i]
                for j in range(k, count + 1):
                    system[k, j] -= factor * system[i, j]
    for i in range(count - 1, -1, -1):
        for k in range(i + 1, count):
            system[i, count] -= system[i, k] * system[k, count]
        system[i, count] /= system[i, i]
