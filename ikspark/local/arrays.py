"""A part of a problem as plain arrays, which is all that compiled code can read.

The part's bodies are numbered from 1 as "slots", and slot 0 is the world. A posture is the vector
of the part's own coordinates.
"""

import math
from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple, get_args

import numpy as np

from ikspark.geometry.approximate.surroundings import Surroundings
from ikspark.model.conditions import Role
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.mechanism import Mechanism
from ikspark.model.transforms import Array
from ikspark.relaxation.parts import Part

REVOLUTE, PRISMATIC, SPHERICAL = range(3)
_KINDS = {"revolute": REVOLUTE, "prismatic": PRISMATIC, "spherical": SPHERICAL}
_NO_LIMIT = 1e9


class Joints(NamedTuple):
    """The joint of each slot.

    A joint's value is gearing[0] * q[coordinate] + gearing[1]. `origins` (slots, 3, 4) is the
    joint's frame in its parent's, and `axes` (slots, 3) is in the joint's.
    """

    parents: Array
    kinds: Array
    coordinates: Array
    gearing: Array
    origins: Array
    axes: Array


class Conditions(NamedTuple):
    """The fields of `LinearConstraints`: first `goals` rows for the targets, then equalities up
    to row `equalities`, then inequalities. Rows spans[k, 0] to spans[k, 1] may have a length of
    allowances[k, 0], which is a tolerance, or allowances[k, 1], which is a loop's rounding.
    """

    slots: Array
    vectors: Array
    normals: Array
    offsets: Array
    goals: int
    equalities: int
    spans: Array
    allowances: Array


class Collisions(NamedTuple):
    """Spheres, by the fields of `SphereArrays`, and what they must respect: `pairs` of each
    other, the obstacles (the fields of `Convexes`) that `avoids` (spheres, obstacles) marks, and
    for `confined` ones the drawn regions, as `faces` (regions, 6, 4) of n and d with n . x <= d.
    """

    slots: Array
    points: Array
    radii: Array
    pairs: Array
    avoids: Array
    centres: Array
    rotations: Array
    halves: Array
    rounds: Array
    is_cylinder: Array
    confined: Array
    faces: Array


def _floats(array: Any) -> Array:
    """Copy into a writable C-ordered array, since numba compiles anew for any other kind."""
    return np.array(array, float, order="C")


def _integers(array: Any) -> Array:
    return np.array(array, np.int64, order="C")


@lru_cache(maxsize=64)
def joints_of(mechanism: Mechanism, bodies: tuple[int, ...]) -> tuple[Joints, Array]:
    """Return the joints of those bodies, and the slot of each of the mechanism's bodies."""
    count, slots = len(bodies) + 1, np.zeros(mechanism.count, np.int64)
    slots[list(bodies)] = np.arange(1, count)
    free = sorted({k for index in bodies for k in mechanism.bodies[index].coordinates})
    parents, kinds, coordinates = np.zeros((3, count), np.int64)
    gearing, origins, axes = np.zeros((count, 2)), np.zeros((count, 3, 4)), np.zeros((count, 3))
    for slot, index in enumerate(bodies, 1):
        body = mechanism.bodies[index]
        parents[slot], kinds[slot] = slots[body.parent], _KINDS[body.joint.kind]
        coordinates[slot], gearing[slot] = (
            free.index(body.coordinate),
            (body.multiplier, body.offset),
        )
        origins[slot], axes[slot] = body.origin[:3], body.joint.axis
    return Joints(parents, kinds, coordinates, gearing, origins, axes), slots


def conditions_of(part: Part, slots: Array) -> Conditions:
    """Pack the part's conditions, whose bodies are at those `slots`."""
    goals, loops, walls = (
        [item for item in part.conditions if item.role == role] for role in get_args(Role)
    )
    ordered = [*goals, *loops, *walls]
    constraints = LinearConstraints.join([item.rows for item in ordered])
    ends = list(accumulate((len(item.rows) for item in ordered), initial=0))
    loose = [k for k, item in enumerate(ordered) if item.allowance or item.rounding]
    return Conditions(
        _integers(slots[constraints.bodies]),
        _floats(constraints.vectors),
        _floats(constraints.normals),
        _floats(constraints.offsets),
        ends[len(goals)],
        ends[len(goals) + len(loops)],
        _integers([ends[k : k + 2] for k in loose]).reshape(-1, 2),
        _floats([(ordered[k].allowance, ordered[k].rounding) for k in loose]).reshape(-1, 2),
    )


@lru_cache(maxsize=16)
def collisions_of(
    surroundings: Surroundings, mechanism: Mechanism, bodies: tuple[int, ...]
) -> Collisions:
    """Pack the spheres on those bodies, and what they must keep clear of."""
    spheres, obstacles = surroundings.spheres, surroundings.obstacles
    faces = [np.column_stack([region.normals, region.offsets]) for region in surroundings.regions]
    return Collisions(
        _integers(joints_of(mechanism, bodies)[1][spheres.bodies]),
        _floats(spheres.points),
        _floats(spheres.radii),
        _integers(surroundings.pairs),
        _integers(surroundings.tested),
        _floats(obstacles.centres),
        _floats(obstacles.rotations),
        _floats(obstacles.halves),
        _floats(obstacles.rounds),
        _floats(obstacles.is_cylinder),
        _integers(spheres.solid),
        _floats(faces).reshape(-1, 6, 4),
    )


def _empty(kind: type, *shape: int) -> Array:
    return np.zeros((0, *shape), np.int64 if kind is int else float)


NO_JOINTS = Joints(  # the world's slot alone
    _integers([0]),
    _integers([0]),
    _integers([0]),
    np.zeros((1, 2)),
    np.zeros((1, 3, 4)),
    np.zeros((1, 3)),
)
NO_CONDITIONS = Conditions(
    slots=_empty(int, 2),
    vectors=_empty(float, 2, 4),
    normals=_empty(float, 3),
    offsets=_empty(float),
    goals=0,
    equalities=0,
    spans=_empty(int, 2),
    allowances=_empty(float, 2),
)
NO_COLLISIONS = Collisions(
    slots=_empty(int),
    points=_empty(float, 4),
    radii=_empty(float),
    pairs=_empty(int, 2),
    avoids=_empty(int, 0),
    centres=_empty(float, 3),
    rotations=_empty(float, 3, 3),
    halves=_empty(float, 3),
    rounds=_empty(float),
    is_cylinder=_empty(float),
    confined=_empty(int),
    faces=_empty(float, 6, 4),
)


def ends_of(part: Part, *, past_limits: bool) -> Array:
    """Return (2, coordinates): the lower and upper limits.

    A joint that can go all the way round has none to get stuck on, and with `past_limits` no
    revolute joint has.
    """
    problem, free, ends = part.problem, part.free, []
    limits = (
        each[free].tolist() for each in (problem.lower, problem.upper, problem.mechanism.turns)
    )
    for lower, upper, turns in zip(*limits, strict=True):
        wraps = turns and (past_limits or upper - lower >= math.tau)
        ends.append(
            (-_NO_LIMIT, _NO_LIMIT) if wraps else (max(lower, -_NO_LIMIT), min(upper, _NO_LIMIT))
        )
    return _floats(np.array(ends).reshape(-1, 2).T)
