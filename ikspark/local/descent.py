"""The local solver for one part of a problem: descents from given or random postures."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache

import numpy as np

from ikspark.geometry.exact.mesh_cache import cache_with_meshes
from ikspark.local import arrays
from ikspark.local.compilation import compiled_kernel
from ikspark.local.levenberg_marquardt import Descent, descend_from_each
from ikspark.model.transforms import Array
from ikspark.relaxation.parts import Part

EXACT = 3e-7  # a residual that counts as none; well inside the tolerance of method auto
ALMOST = 1e-3  # a residual that is worth more patience
_NO_TRAIL = np.zeros((0, 0))
_STARTS_AT_ONCE = 64  # between two looks at the clock


class LocalSolver:
    """Runs descents on `values`, which are rows of the part's own coordinates, `q[part.free]`."""

    def __init__(self, part: Part) -> None:
        self.part, self._mechanism = part, part.problem.mechanism
        self._joints, slots = arrays.joints_of(self._mechanism, part.bodies)
        self._conditions = arrays.conditions_of(part, slots)
        self._ends = arrays.ends_of(part, past_limits=False)
        self._has_loops = any(item.rounding for item in part.conditions)

    @cached_property
    def _wider_ends(self) -> Array:
        return arrays.ends_of(self.part, past_limits=True)

    @cached_property
    def _range(self) -> tuple[Array, Array]:
        """The limits; where one is missing, a whole turn from the other or about zero."""
        problem, free = self.part.problem, self.part.free
        lower, upper = problem.lower[free], problem.upper[free]
        if math.isfinite((upper - lower).sum()):
            return lower, upper
        lower = np.where(np.isfinite(lower), lower, np.minimum(upper, math.pi) - math.tau)
        return lower, np.where(np.isfinite(upper), upper, lower + math.tau)

    def random(self, rng: np.random.Generator, count: int, *, past_limits: bool = False) -> Array:
        """Draw `count` rows uniformly within the limits, or with `past_limits` all round."""
        lower, upper = self._range
        if past_limits:
            upper = np.where(self._mechanism.turns[self.part.free], lower + math.tau, upper)
        return lower + (upper - lower) * rng.random((count, len(lower)))

    def descend(
        self,
        values: Array,
        descents: Sequence[Descent],
        *,
        wanted: float = 0.0,
        past_limits: bool = False,
        check: Callable[[], None] = lambda: None,
        trail: Array = _NO_TRAIL,
        exactly: bool = False,
    ) -> Array:
        """Take each row of `values` through the descents, in place, and return the lengths of their
        residuals. It stops after the first that is under `wanted`, so may return fewer.

        With `past_limits`, revolute joints turn freely. `check` may raise to stop it. A loop whose
        numbers do not let it close is left open by their rounding, unless `exactly` is set.
        """
        if self._has_loops and not (exactly or len(trail)):
            *earlier, last = descents
            within_rounding = last._replace(rounding=0.9, enough=1e-9, progress=0.1)
            descents = [*earlier, last._replace(hopeless=ALMOST), within_rounding]
        collisions = arrays.NO_COLLISIONS
        if any(descent.collides for descent in descents):
            surroundings = self.part.surroundings
            collisions = arrays.collisions_of(surroundings, self._mechanism, self.part.bodies)
        ends = self._wider_ends if past_limits else self._ends
        problem = self._joints, self._conditions, collisions, ends, _table(tuple(descents)), wanted
        lengths, done = np.empty(len(values)), 0
        while done < len(values):
            check()
            kernel = compiled_kernel()
            rows = slice(done, done + (_STARTS_AT_ONCE if kernel else 1))
            found = (kernel or _interpreted)(*problem, values[rows], lengths[rows], trail)
            if found >= 0:
                return lengths[: done + found + 1]
            done = rows.stop
        return lengths

    def vector(self, values: Array, others: Array | None = None) -> Array:
        """Return the whole robot's q, with the other coordinates as in `others` or else at rest.

        Each revolute joint takes the turn that is within its limits, and nearest its value there.
        """
        others = self.part.problem.rest if others is None else others
        q = others.copy()
        q[self.part.free] = values
        return self._mechanism.nearest_turn(q, others)


def _interpreted(*arguments: object) -> int:
    with np.errstate(all="ignore"):  # as in the compiled code, a step that overflows is refused
        return descend_from_each(*arguments)  # type: ignore[arg-type]


@lru_cache(maxsize=64)
def _table(descents: tuple[Descent, ...]) -> Array:
    return np.array(descents, float)


local_solver = cache_with_meshes(16)(LocalSolver)
