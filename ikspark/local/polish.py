"""The sequences of descents that take a posture to its targets, or as near them as it can get."""

from functools import lru_cache

import numpy as np

from ikspark.local.descent import ALMOST, EXACT, local_solver
from ikspark.local.levenberg_marquardt import Descent
from ikspark.model.transforms import Array
from ikspark.relaxation.parts import Part

_NEAR = 0.03  # a residual from which a descent usually converges


@lru_cache
def _to_the_targets(is_tolerant: bool, collisions: bool) -> tuple[Descent, ...]:
    """Return descents that aim at the targets themselves, and use tolerances only if they must."""
    descents = [Descent(collides=collisions)]
    if is_tolerant:
        descents += [Descent(collides=collisions, leeway=x, progress=0.02) for x in (0.5, 0.99)]
    # At a limit or a singularity the last digits come slowly.
    patient = descents[-1]._replace(enough=1e-9, progress=0.005, most_steps=300)
    return *descents[:-1], descents[-1]._replace(hopeless=ALMOST), patient


def from_afar(part: Part, *, collisions: bool = True) -> tuple[Descent, ...]:
    """Return the descents for a random start. The first ignores the obstacles, which would trap it
    far from the target.
    """
    through = Descent(collides=False, leeway=0.99, enough=_NEAR, hopeless=_NEAR)
    return through, *_to_the_targets(bool(part.tolerant), collisions)


def polish(part: Part, q: Array, *, collisions: bool = True) -> Array | None:
    """Return a posture near q that meets everything, if the descent finds one.

    Of collisions it knows only those of spheres. Coordinates outside the part stay as in q.
    """
    solver, values = local_solver(part), q[None, part.free].copy()
    lengths = solver.descend(values, _to_the_targets(bool(part.tolerant), collisions))
    return solver.vector(values[0], q) if lengths[0] < EXACT else None


def towards_closest(part: Part, *, progress: float = 2e-5) -> tuple[Descent, ...]:
    """Return descents to a local minimum of the cost f that keeps the other constraints, by a
    rising penalty.
    """
    is_constrained = any(item.role != "goal" for item in part.conditions)
    leeway = 0.99 if part.tolerant else 0.0
    weights = (0.2, 0.02) if is_constrained or not part.surroundings.is_empty else (1.0,)
    pulls = (Descent(goal_weight=weight, leeway=leeway, progress=progress) for weight in weights)
    return *pulls, Descent(goal_weight=0.0, leeway=leeway, progress=0.02)


def polish_closest(part: Part, q: Array) -> Array | None:
    """Return the local minimum of the cost f near q, if it keeps the other constraints."""
    solver, values = local_solver(part), q[None, part.free].copy()
    lengths = solver.descend(values, towards_closest(part))
    return solver.vector(values[0], q) if lengths[0] < EXACT else None


def trail_from(part: Part, q: Array) -> list[Array]:
    """Return every posture of one descent from q, which is the first."""
    descent, solver = Descent(progress=1e-3), local_solver(part)
    trail = np.full((int(descent.most_steps), len(part.free)), np.nan)
    solver.descend(q[None, part.free].copy(), [descent], trail=trail)
    trail = trail[~np.isnan(trail).any(axis=1)]
    moved = np.append(True, np.diff(trail, axis=0).any(axis=1))  # a refused step stays put
    return [solver.vector(values, q) for values in trail[moved]]
