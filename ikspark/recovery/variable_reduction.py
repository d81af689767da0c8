"""Variable reduction: which sphere can be in which region at all."""

import math
from collections.abc import Sequence

import numpy as np

from ikspark.conic.budget import Budget
from ikspark.geometry.approximate.polyhedra import Polyhedron
from ikspark.geometry.approximate.surroundings import SphereArrays
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.transforms import Array
from ikspark.recovery.relaxed_program import Relaxed
from ikspark.relaxation.free_space import FreeSpace
from ikspark.relaxation.lift import Lift
from ikspark.relaxation.parts import Part

_SLACK = 1e-5
_MOST_WARM_CHOICES = 2


def _confining_balls(part: Part, spheres: SphereArrays) -> list[tuple[Array, Array]]:
    """Return (centres, radii) of balls that the spheres' centres cannot leave: one about the first
    joint of their chain, and one about each body that a target fixes further along it.
    """
    problem = part.problem
    ancestry, spans = problem.mechanism.ancestry[spheres.bodies], problem.spans
    levers = np.linalg.norm(spheres.points[:, :3], axis=1)
    first = ancestry.argmax(axis=1)
    pivots = np.array(
        [problem.mechanism.bodies[b].origin[:3, 3] if b else (0, 0, 0) for b in first]
    )
    confining = [(pivots, ancestry @ spans - np.linalg.norm(pivots, axis=1) + levers)]
    for body, pose in problem.pinned.items():
        between = problem.mechanism.ancestry[body] ^ ancestry
        exact = spheres.bodies == body
        centres = np.where(exact[:, None], spheres.points @ pose[:3].T, pose[:3, 3])
        confining.append((centres, np.where(exact, 0, between @ spans + levers)))
    return confining


def _cheap_tests(part: Part, spheres: SphereArrays, regions: Sequence[Polyhedron]) -> Array:
    """Return (spheres, regions) how far each pair is from being ruled out, by size and by reach."""
    centres, radii = map(np.array, zip(*_confining_balls(part, spheres), strict=True))
    room = [np.minimum((r.depth(centres) + radii).min(axis=0), r.width / 2) for r in regions]
    return np.column_stack(room) - spheres.radii[:, None]


def _problem_7(part: Part, lift: Lift, budget: Budget, sphere: int, region: Polyhedron) -> bool:
    """Whether the relaxation can meet its conditions with this sphere in this region."""
    half_spaces = LinearConstraints.join(
        [part.half_spaces, part.surroundings.inside_region(sphere, region)]
    )
    step = Relaxed(part, lift, budget, half_spaces=half_spaces).relax()
    return step is None or step.slack + step.residual * part.problem.pin < _SLACK


def free_space(
    part: Part, lift: Lift, budget: Budget, regions: Sequence[Polyhedron], near: Array | None = None
) -> FreeSpace | None:
    """Return the regions' constraints for a part.

    With `near`, a posture that the answer will stay close to, each sphere keeps only the regions
    that suit it best there.
    """
    if not regions:
        return None
    solid = np.flatnonzero(part.surroundings.spheres.solid)
    spheres, reduction = part.surroundings.spheres[solid], budget.options.reduction
    if reduction == "off":
        return FreeSpace(lift, spheres, regions, np.ones((len(spheres), len(regions)), bool))
    room = _cheap_tests(part, spheres, regions)
    allowed = room > -_SLACK
    if near is not None and len(regions) > _MOST_WARM_CHOICES:
        centres = spheres.centres(lift.mechanism.body_poses(near))
        depths = np.column_stack([region.depth(centres) for region in regions])
        rank = np.where(allowed, -depths, math.inf).argsort(axis=1).argsort(axis=1)
        allowed &= rank < _MOST_WARM_CHOICES
    elif reduction == "full":
        for sphere, place in np.argwhere(allowed & (allowed.sum(axis=1, keepdims=True) > 1)):
            allowed[sphere, place] = _problem_7(part, lift, budget, solid[sphere], regions[place])
    # A sphere that fits nowhere keeps its least bad region, and shows up in the slack.
    homeless = np.flatnonzero(~allowed.any(axis=1))
    allowed[homeless, room[homeless].argmax(axis=1)] = True
    return FreeSpace(lift, spheres, regions, allowed)
