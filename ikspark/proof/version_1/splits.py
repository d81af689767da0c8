"""Splitting the postures into cases that together leave none out."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ikspark.errors import InputError
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.transforms import Array
from ikspark.relaxation.problem import Problem

Split = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Case:
    """The postures with q between `lower` and `upper` that respect `half_spaces`."""

    lower: Array
    upper: Array
    half_spaces: tuple[LinearConstraints, ...] = ()


def children(problem: Problem, bodies: tuple[int, ...], case: Case, split: Split) -> list[Case]:
    """Return cases that cover every valid posture of `case`; InputError for an unsound split."""
    if "joint" in split:
        return _halves(problem, case, split["joint"], float(split["at"]))
    surroundings, sphere = problem.surroundings, split["sphere"]
    spheres = surroundings.spheres
    if sphere not in range(len(spheres)) or not spheres.solid[sphere]:
        raise InputError(f"it splits on sphere {sphere}, which the scene does not confine.")
    if spheres.bodies[sphere] not in (0, *bodies):
        raise InputError(f"it splits on sphere {sphere}, whose link it does not list.")
    if "obstacle" in split:
        half_spaces = _sides(problem, sphere, split["obstacle"], np.array(split["grow"], float))
    elif surroundings.regions:
        half_spaces = [
            surroundings.inside_region(sphere, region) for region in surroundings.regions
        ]
    else:
        raise InputError("it splits on regions, but the scene draws none.")
    return [
        replace(case, half_spaces=(*case.half_spaces, half_space)) for half_space in half_spaces
    ]


def finite_range(problem: Problem, case: Case, coordinate: int) -> tuple[float, float] | None:
    """Return a range that holds every value of a coordinate, idle whole turns aside."""
    low, high = float(case.lower[coordinate]), float(case.upper[coordinate])
    if problem.mechanism.turns[coordinate] and high - low > math.tau:
        low = min(max(low, -math.pi), high - math.tau)
        return low, low + math.tau
    return (low, high) if math.isfinite(high - low) else None


def _halves(problem: Problem, case: Case, joint: str, at: float) -> list[Case]:
    coordinate = problem.mechanism.drivers.get(joint)
    ends = None if coordinate is None else finite_range(problem, case, coordinate)
    if ends is None or not ends[0] < at < ends[1]:
        raise InputError(f"it cannot split the joint '{joint}' at {at:g}.")
    halves = []
    for low, high in ((ends[0], at), (at, ends[1])):
        lower, upper = case.lower.copy(), case.upper.copy()
        lower[coordinate], upper[coordinate] = low, high
        halves.append(replace(case, lower=lower, upper=upper))
    return halves


def _sides(problem: Problem, sphere: int, obstacle: int, grow: Array) -> list[LinearConstraints]:
    """Return the cases in which the centre lies beyond one of the six sides of the obstacle grown
    by `grow` along its axes. With |grow| <= radius, a centre strictly inside that box would be in
    collision. Each side also excludes the sides before it, thinnest axis first, so cases do not
    overlap.
    """
    spheres, boxes = problem.surroundings.spheres, problem.surroundings.obstacles
    if any(item.shape != "box" for item in problem.scene.obstacles):
        raise InputError("version 1 knows no obstacles but boxes.")
    if obstacle not in range(len(boxes)):
        raise InputError(f"it splits on obstacle {obstacle}, which the scene does not have.")
    fits = grow.shape == (3,) and np.linalg.norm(grow) <= spheres.radii[sphere] * (1 + 1e-12)
    if not fits or not (grow >= 0).all():
        raise InputError(f"it grows obstacle {obstacle} by more than sphere {sphere}'s radius.")
    order = boxes.halves[obstacle].argsort(kind="stable").repeat(2)
    normals = boxes.rotations[obstacle].T[order] * np.tile([1.0, -1.0], 3)[:, None]
    offsets = normals @ boxes.centres[obstacle] + (boxes.halves[obstacle] + grow)[order]
    sides = []
    for side in range(6):
        earlier = side - side % 2  # the opposite side of the same axis is excluded already
        rows, signs = [*range(earlier), side], np.append(-np.ones(earlier), 1.0)
        body, point = spheres.bodies[sphere], spheres.points[sphere]
        sides.append(
            LinearConstraints.heights(
                body, point, normals[rows] * signs[:, None], offsets[rows] * signs
            )
        )
    return sides
