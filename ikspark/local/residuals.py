"""What a descent drives to zero, as loops that numba can compile.

Each function adds its residuals e, with their Jacobian J, to the normal equations
`normal` = [J'J, J'e], of shape (n, n + 1), and returns e'e.
"""

import math

from ikspark.geometry.approximate.box_distance import box_distance
from ikspark.local.arrays import Collisions, Conditions, Joints
from ikspark.local.kinematics import Vector, add_rates, carried
from ikspark.model.transforms import Array


def add_row(row: Array, error: float, normal: Array) -> float:
    """Adds one residual, and clears its row of J for the next."""
    count = len(row)
    for i in range(count):
        if row[i] != 0:
            for j in range(i, count):  # the lower triangle is filled in later
                normal[i, j] += row[i] * row[j]
            normal[i, count] += row[i] * error
            row[i] = 0
    return error * error


def add_conditions(
    joints: Joints,
    conditions: Conditions,
    poses: Array,
    axes: Array,
    goal_weight: float,
    leeway: float,
    rounding: float,
    jacobian: Array,
    errors: Array,
    normal: Array,
) -> float:
    """Add the residuals of targets, loops and contacts. Each counts only beyond the share `leeway`
    of its tolerance, or the share `rounding` of a loop's rounding.

    `jacobian` (rows, n), all zeros, and `errors` (rows,) are room to work in.
    """
    slots, vectors, normals, offsets, goals, equalities, spans, allowances = conditions
    for m in range(len(offsets)):
        weight, w = goal_weight if m < goals else 1.0, vectors[m, 0, 3]
        n = weight * normals[m, 0], weight * normals[m, 1], weight * normals[m, 2]
        p = carried(poses, slots[m, 0], vectors[m, 0, 0], vectors[m, 0, 1], vectors[m, 0, 2], w)
        v = vectors[m, 1, 3]
        r = carried(poses, slots[m, 1], vectors[m, 1, 0], vectors[m, 1, 1], vectors[m, 1, 2], v)
        error = n[0] * (p[0] - r[0]) + n[1] * (p[1] - r[1]) + n[2] * (p[2] - r[2])
        errors[m] = error - weight * offsets[m]
        if m < equalities or errors[m] < 0:
            add_rates(joints, poses, axes, slots[m, 0], p, w, n, jacobian[m])
            add_rates(joints, poses, axes, slots[m, 1], r, v, (-n[0], -n[1], -n[2]), jacobian[m])
        else:
            errors[m] = 0
    for k in range(len(allowances) if leeway or rounding else 0):
        allowed = leeway * allowances[k, 0] + rounding * allowances[k, 1]
        allowed *= goal_weight if spans[k, 0] < goals else 1.0
        _forgive(jacobian, errors, spans[k, 0], spans[k, 1], allowed)
    total = 0.0
    for m in range(len(offsets)):
        total += add_row(jacobian[m], errors[m], normal)
    return total


def _forgive(jacobian: Array, errors: Array, first: int, last: int, allowed: float) -> None:
    """Replaces those rows' e by (1 - s) e, with s = allowed / |e|, or by 0 if s > 1.

    Its derivative is (1 - s) J + s e e' J / |e|^2.
    """
    square = 1e-300
    for m in range(first, last):
        square += errors[m] ** 2
    share = allowed / math.sqrt(square)
    kept, radial = (1 - share, share) if share < 1 else (0.0, 0.0)
    for j in range(jacobian.shape[1]):
        along = 0.0
        for m in range(first, last):
            along += errors[m] * jacobian[m, j]
        for m in range(first, last):
            jacobian[m, j] = kept * jacobian[m, j] + radial * errors[m] * along / square
    for m in range(first, last):
        errors[m] *= kept


def add_obstacles(
    joints: Joints,
    collisions: Collisions,
    poses: Array,
    axes: Array,
    centres: Array,
    row: Array,
    normal: Array,
) -> float:
    """Add the depth of each sphere in each obstacle, and write the spheres' `centres` (n, 3)."""
    slots, points, radii, _, avoids, middles, turns, halves, rounds, is_cylinder = collisions[:10]
    total = 0.0
    for i in range(len(radii)):
        p = carried(poses, slots[i], points[i, 0], points[i, 1], points[i, 2], 1.0)
        centres[i, 0], centres[i, 1], centres[i, 2] = p
        for k in range(len(rounds)):
            reach = radii[i] + rounds[k]
            u, v, w = p[0] - middles[k, 0], p[1] - middles[k, 1], p[2] - middles[k, 2]
            z = u * turns[k, 0, 2] + v * turns[k, 1, 2] + w * turns[k, 2, 2]
            if abs(z) - halves[k, 2] >= reach or not avoids[i, k]:
                continue
            x = u * turns[k, 0, 0] + v * turns[k, 1, 0] + w * turns[k, 2, 0]
            y = u * turns[k, 0, 1] + v * turns[k, 1, 1] + w * turns[k, 2, 1]
            if abs(x) - halves[k, 0] >= reach or abs(y) - halves[k, 1] >= reach:
                continue
            half = halves[k, 0], halves[k, 1], halves[k, 2]
            distance, a, b, c = box_distance(x, y, z, half, is_cylinder[k])
            if distance < reach:
                way_out = (
                    turns[k, 0, 0] * a + turns[k, 0, 1] * b + turns[k, 0, 2] * c,
                    turns[k, 1, 0] * a + turns[k, 1, 1] * b + turns[k, 1, 2] * c,
                    turns[k, 2, 0] * a + turns[k, 2, 1] * b + turns[k, 2, 2] * c,
                )
                add_rates(joints, poses, axes, slots[i], p, 1.0, way_out, row)
                total += add_row(row, distance - reach, normal)
    return total


def add_sphere_pairs(
    joints: Joints,
    collisions: Collisions,
    poses: Array,
    axes: Array,
    centres: Array,
    row: Array,
    normal: Array,
) -> float:
    """Add the depth of spheres in each other."""
    slots, radii, pairs, total = collisions.slots, collisions.radii, collisions.pairs, 0.0
    for pair in range(len(pairs)):
        i, j = pairs[pair, 0], pairs[pair, 1]
        x, y = centres[i, 0] - centres[j, 0], centres[i, 1] - centres[j, 1]
        z, reach = centres[i, 2] - centres[j, 2], radii[i] + radii[j]
        if x * x + y * y + z * z < reach * reach:
            apart = math.sqrt(x * x + y * y + z * z) + 1e-30
            for sphere, sign in ((i, 1 / apart), (j, -1 / apart)):
                p = centres[sphere, 0], centres[sphere, 1], centres[sphere, 2]
                way_out = sign * x, sign * y, sign * z
                add_rates(joints, poses, axes, slots[sphere], p, 1.0, way_out, row)
            total += add_row(row, apart - reach, normal)
    return total


def _below_face(faces: Array, region: int, face: int, p: Vector) -> float:
    height = faces[region, face, 0] * p[0] + faces[region, face, 1] * p[1]
    return faces[region, face, 3] - height - faces[region, face, 2] * p[2]


def add_regions(
    joints: Joints,
    collisions: Collisions,
    poses: Array,
    axes: Array,
    centres: Array,
    row: Array,
    normal: Array,
) -> float:
    """Add how far each sphere sticks out of the drawn region that it is deepest in."""
    slots, radii, faces, total = collisions.slots, collisions.radii, collisions.faces, 0.0
    for i in range(len(radii) if len(faces) else 0):
        p, best, deepest = (centres[i, 0], centres[i, 1], centres[i, 2]), 0, -math.inf
        for region in range(len(faces)):
            depth = math.inf
            for face in range(6):
                depth = min(depth, _below_face(faces, region, face, p))
            if depth > deepest:
                best, deepest = region, depth
        for face in range(6 if collisions.confined[i] else 0):
            room = _below_face(faces, best, face, p) - radii[i]
            if room < 0:
                inward = -faces[best, face, 0], -faces[best, face, 1], -faces[best, face, 2]
                add_rates(joints, poses, axes, slots[i], p, 1.0, inward, row)
                total += add_row(row, room, normal)
    return total
