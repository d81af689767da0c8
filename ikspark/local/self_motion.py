"""Following a self-motion: the curve of postures that all meet the same targets."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ikspark.local.descent import EXACT, local_solver
from ikspark.local.levenberg_marquardt import Descent
from ikspark.local.roots import separation
from ikspark.model.transforms import Array
from ikspark.relaxation.parts import Part

STEP = 0.05  # radians or metres between two samples
_SHORTEST_STEP = STEP / 16
_MOST_SAMPLES = 2000  # in each direction
_STRAIGHT_ENOUGH = 0.8  # the cosine of the sharpest bend within one step
_CORRECTOR = (Descent(collides=False, progress=0.02),)


@dataclass(frozen=True, eq=False)
class Curve:
    """A self-motion as `postures` (n, len(q)) in order; it was traced from row `origin`.

    Revolute joints turn on freely, past their limits and through whole turns.
    """

    postures: Array
    origin: int
    is_closed: bool


def corrected(part: Part, q: Array) -> Array | None:
    """Return the posture nearest q that meets the targets, whatever it collides with."""
    values, found = q[None, part.free].copy(), q.copy()
    length = local_solver(part).descend(values, _CORRECTOR, past_limits=True)[0]
    found[part.free] = values[0]
    return found if length < EXACT else None


def trace(part: Part, q: Array, tangent: Array, check: Callable[[], None] = lambda: None) -> Curve:
    """Follow the self-motion through q: a step along the last chord, then back onto the curve.

    At a double root, where the Jacobian has a null space but no curve leaves, it returns q alone.
    """
    onwards, is_closed = _walk(part, q, tangent, check)
    back = [] if is_closed else _walk(part, q, -tangent, check)[0]
    return Curve(np.array([*back[::-1], q, *onwards]), len(back), is_closed)


def _walk(
    part: Part, origin: Array, tangent: Array, check: Callable[[], None]
) -> tuple[list[Array], bool]:
    q, step, samples, has_left = origin, STEP, list[Array](), False
    while step >= _SHORTEST_STEP and len(samples) < _MOST_SAMPLES:
        check()
        found = corrected(part, q + step * tangent)
        chord = np.zeros_like(q) if found is None else found - q
        length = float(np.linalg.norm(chord))
        if found is None or length < step / 2 or chord @ tangent < _STRAIGHT_ENOUGH * length:
            step /= 2
            continue
        q, tangent, step = found, chord / length, min(2 * step, STEP)
        from_origin = float(separation(part.problem.mechanism, q, origin))
        if has_left and from_origin < 0.6 * STEP:
            return samples, True
        samples.append(q)
        has_left = has_left or from_origin > STEP
    return samples, False
