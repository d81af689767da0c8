"""The distinct postures that meet a part's targets, with collisions ignored."""

import math
from collections.abc import Callable, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from ikspark.local.compilation import compiled_kernel
from ikspark.local.descent import ALMOST, EXACT, local_solver
from ikspark.local.levenberg_marquardt import Descent
from ikspark.local.polish import from_afar
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.mechanism import Mechanism
from ikspark.model.transforms import Array
from ikspark.relaxation.parts import Part

SAME_ROOT = 1e-5  # radians or metres; a double root is found only to about a tenth of this
_BATCH, _UNTIL_COMPILED, _MOST_STARTS = 96, 16, 16384
_SIGHTINGS = 3  # of the rarest root, before the list is trusted
_STARTS_IN_DOUBT, _FEW_ROOTS = 512, 8
_MOST_PAST_LIMITS = 32  # beyond so many they are copies, as each universal joint makes
_MOST_ISOLATED = 100  # more than so many roots are samples of a continuum
_SINGULAR, _NEARLY_SINGULAR = 1e-6, 5e-3  # of the Jacobian's largest singular value
_STEPS_ASIDE = 0.01, 0.03, 0.07, 0.15, 0.3, 0.6
_CONVERGED, _IN_A_VALLEY = 1e-11, 1e-2
_LEAPS = (
    Descent(collides=False, enough=1e-14, progress=-math.inf, most_steps=40, is_undamped=True),
)
_PAST_A_LIMIT = 1e-7
_MOST_PLAY = 0.1  # radians or metres, by which a tolerance may move one root
_JACOBIANS = WeakKeyDictionary[Part, dict[bytes, Array]]()  # each root's is asked for several times


def separation(mechanism: Mechanism, first: Array, second: Array) -> Array:
    """Return the largest difference in any coordinate, with whole turns counted as none."""
    return np.abs(_difference(mechanism, first, second)).max(axis=-1, initial=0)


def _difference(mechanism: Mechanism, first: Array, second: Array) -> Array:
    apart = first - second
    return np.where(mechanism.turns, (apart + math.pi) % math.tau - math.pi, apart)


def is_within_limits(part: Part, q: Array) -> bool:
    problem = part.problem
    return bool(((q >= problem.lower) & (q <= problem.upper))[part.free].all())


def null_space(part: Part, q: Array) -> Array:
    """Return (k, len(q)) orthonormal joint rates that keep the targets met and the loops closed.

    Rates of spherical joints alone, as when a rod spins between two of them, are left out.
    """
    basis = _split(_jacobian(part, q))[1]
    if len(basis) and (spherical := _spherical(part)).any():
        placed = _placement_rates(part, q)
        basis = _split(np.vstack([basis.T[~spherical], placed @ basis.T]))[0] @ basis
    rates = np.zeros((len(basis), len(q)))
    rates[:, part.free] = basis
    return rates


def _jacobian(part: Part, q: Array) -> Array:
    """Return d(the errors of the targets, loops and contacts) / d(the part's coordinates)."""
    known = _JACOBIANS.setdefault(part, {})
    if (key := q.tobytes()) not in known:
        if len(known) > _MOST_ISOLATED:
            known.clear()
        mechanism, poses = part.problem.mechanism, part.problem.mechanism.body_poses(q)
        rows = LinearConstraints.join([c.rows for c in part.conditions if c.role != "inequality"])
        known[key] = rows.jacobian(mechanism, poses, mechanism.twists(q, poses))[:, part.free]
    return known[key]


def _split(matrix: Array) -> tuple[Array, Array]:
    """Return orthonormal rows that span its row space, and its null space."""
    if not matrix.size:
        return np.zeros((0, matrix.shape[1])), np.eye(matrix.shape[1])
    _, values, directions = np.linalg.svd(matrix)
    rank = int((values > _SINGULAR * max(values[0], 1e-2)).sum())
    return directions[:rank], directions[rank:]


def _spherical(part: Part) -> Array:
    bodies = part.problem.mechanism.bodies.values()
    return np.isin(part.free, [k for body in bodies if body.is_spherical for k in body.coordinates])


def _placement_rates(part: Part, q: Array) -> Array:
    """Return d(the origins of the part's bodies) / dq."""
    mechanism, origin = part.problem.mechanism, np.array([[0, 0, 0, 1.0]])
    origins = LinearConstraints.join(
        [LinearConstraints.differences(b, origin, 0, origin) for b in part.bodies]
    )
    poses = mechanism.body_poses(q)
    return origins.jacobian(mechanism, poses, mechanism.twists(q, poses))[:, part.free]


def _marks(part: Part, postures: Array) -> Array:
    """Return numbers that tell postures apart: the same for whole turns, and for a rod's spin."""
    mechanism, spherical = part.problem.mechanism, _spherical(part)
    values, turns = postures[:, part.free[~spherical]], mechanism.turns[part.free[~spherical]]
    marks = [np.cos(values[:, turns]), np.sin(values[:, turns]), values[:, ~turns]]
    if spherical.any():
        origins = [mechanism.body_poses(q)[list(part.bodies), :3, 3].ravel() for q in postures]
        marks.append(np.reshape(origins, (len(postures), 3 * len(part.bodies))))
    return np.hstack(marks)


def in_limits_if_possible(part: Part, postures: Array) -> Array:
    """Return postures (n, len(q)) with each joint at the turn nearest its rest within its limits;
    or if no turn is within them, at the turn nearest to them.
    """
    problem, mechanism = part.problem, part.problem.mechanism
    lower, upper = problem.lower - _PAST_A_LIMIT, problem.upper + _PAST_A_LIMIT
    least, most = np.ceil((lower - postures) / math.tau), np.floor((upper - postures) / math.tau)
    with np.errstate(invalid="ignore"):  # a joint with no limits has no middle, and needs none
        outside = np.round(((lower + upper) / 2 - postures) / math.tau)
    nearest = np.round((problem.rest - postures) / math.tau).clip(least, most)
    postures = postures + np.where(
        mechanism.turns, math.tau * np.where(least > most, outside, nearest), 0
    )
    is_inside = (postures >= lower) & (postures <= upper)
    return np.where(is_inside, postures.clip(problem.lower, problem.upper), postures)


def distinct_roots(
    part: Part,
    rng: np.random.Generator,
    *,
    past_limits: bool = False,
    seeds: Sequence[Array] = (),
    check: Callable[[], None] = lambda: None,
) -> Array:
    """Return the roots (n, len(q)) found from `seeds` and random starts, until even the rarest has
    been seen a few times. That proves nothing. Where there are infinitely many, it gives one batch
    of them.

    With `past_limits` it includes those that a revolute joint's limit bars, if they are few.
    """
    tally, starts, ignores_limits = _Tally(part), 0, True
    while starts < _MOST_STARTS:
        count = _BATCH if compiled_kernel() else _UNTIL_COMPILED
        tally.add(_descend_from(part, rng, count, () if starts else seeds, check, ignores_limits))
        starts += count
        if not len(tally.roots):
            if starts >= _STARTS_IN_DOUBT or not compiled_kernel():
                break
            continue
        if len(null_space(part, tally.roots[tally.sightings.argmin()])):
            break
        is_inside = np.array([is_within_limits(part, q) for q in tally.roots], bool)
        if np.count_nonzero(~is_inside) > _MOST_PAST_LIMITS:
            ignores_limits = False
            tally.keep(is_inside)
        elif tally.sightings.min() >= _SIGHTINGS and starts >= _starts_for(part, len(tally.roots)):
            break
    searched = 0
    while searched < len(tally.roots) <= _MOST_ISOLATED:
        beside = [start for q in tally.roots[searched:] for start in _starts_beside(part, q)]
        searched = len(tally.roots)
        if beside:
            tally.add(_descend_from(part, rng, 0, beside, check, ignores_limits))
    roots = tally.roots
    return roots if past_limits else roots[[is_within_limits(part, q) for q in roots]]


def _starts_for(part: Part, roots: int) -> int:
    """Return the fewest starts after which so many roots may be all.

    Many roots share the starts unevenly. And those of six revolute joints come in pairs.
    """
    if not compiled_kernel():
        return 0
    is_odd = roots % 2 and len(part.free) == 6 and part.problem.mechanism.turns[part.free].all()
    return _STARTS_IN_DOUBT if is_odd or roots > _FEW_ROOTS else 0


class _Tally:
    """The distinct `roots` met so far, in the order of their first sighting, and how often."""

    def __init__(self, part: Part) -> None:
        self._part, self.sightings = part, np.zeros(0, int)
        self.roots = np.zeros((0, len(part.problem.rest)))
        self._marks = _marks(part, self.roots)

    def add(self, found: Array) -> None:
        from scipy.spatial.distance import cdist

        if self._part.tolerant:
            found = self._merged_within_play(found)
        marks = _marks(self._part, found)
        self.roots, self._marks = np.vstack([self.roots, found]), np.vstack([self._marks, marks])
        # Each root found adds a sighting to the first row that is the same root, if only its own.
        is_same = cdist(marks, self._marks, "chebyshev") < SAME_ROOT
        self.sightings = np.append(self.sightings, np.zeros(len(found), int))
        np.add.at(self.sightings, [row.argmax() for row in is_same], 1)
        self.keep(self.sightings > 0)

    def _merged_within_play(self, found: Array) -> Array:
        """Replace each by the first root from which only the play within tolerances parts it.

        One that is within the limits never gives way to one that is past them.
        """
        part, known, merged = self._part, list(self.roots), found.copy()
        for row, q in enumerate(found):
            apart = separation(part.problem.mechanism, np.reshape(known, (-1, len(q))), q)
            near = (known[k] for k in np.flatnonzero(apart < _MOST_PLAY))
            as_good = (r for r in near if is_within_limits(part, r) >= is_within_limits(part, q))
            if (root := next((r for r in as_good if _are_joined(part, r, q)), None)) is None:
                known.append(q)
            else:
                merged[row] = root
        return merged

    def keep(self, is_kept: Array) -> None:
        self.roots, self._marks = self.roots[is_kept], self._marks[is_kept]
        self.sightings = self.sightings[is_kept]


def _are_joined(part: Part, first: Array, second: Array) -> bool:
    """Whether the posture halfway between two roots is within the tolerances too, or nearly."""
    mechanism = part.problem.mechanism
    poses = mechanism.body_poses(first + _difference(mechanism, second, first) / 2)
    room = EXACT + max(item.allowance for item in part.tolerant) / 10  # the true way is curved
    return all(
        np.linalg.norm(item.rows.values(poses)) < item.allowance + item.rounding + room
        for item in part.conditions
        if item.role != "inequality"
    )


def _starts_beside(part: Part, q: Array) -> list[Array]:
    """List starts along the direction in which an isolated root is nearly singular, if it is.

    Another root often lies close by that way, and few random starts lead to one between two others.
    """
    _, values, directions = np.linalg.svd(_jacobian(part, q))
    rank = np.count_nonzero(values > _SINGULAR * values.max(initial=0))
    if not rank or values[rank - 1] > _NEARLY_SINGULAR * values[0] or len(null_space(part, q)):
        return []
    weakest = np.zeros(len(q))
    weakest[part.free] = directions[rank - 1]
    return [q + sign * step * weakest for step in _STEPS_ASIDE for sign in (1, -1)]


def _descend_from(
    part: Part,
    rng: np.random.Generator,
    count: int,
    seeds: Sequence[Array],
    check: Callable[[], None],
    past_limits: bool,
) -> Array:
    """Return the roots that descents reach. Without limits to get stuck on, more of them do."""
    solver, descents = local_solver(part), from_afar(part, collisions=False)
    values = np.vstack(
        [*(q[part.free] for q in seeds), solver.random(rng, count, past_limits=past_limits)]
    )
    descents = *descents[:-1], descents[-1]._replace(enough=_CONVERGED / 10)
    lengths = solver.descend(values, descents, past_limits=past_limits, check=check, exactly=True)
    # Near a singularity a root lies far along a narrow, curved valley, where damped steps creep.
    if len(stalled := np.flatnonzero((lengths > _CONVERGED) & (lengths < _IN_A_VALLEY))):
        leapt = values[stalled]
        shorter = solver.descend(leapt, _LEAPS, past_limits=past_limits, check=check, exactly=True)
        has_arrived = shorter < _CONVERGED
        values[stalled[has_arrived]] = leapt[has_arrived]
        lengths[stalled[has_arrived]] = shorter[has_arrived]
    # What is left now may be the rounding of a loop's numbers, which no posture removes.
    if part.loops and len(left := np.flatnonzero((lengths > _CONVERGED) & (lengths < ALMOST))):
        eased = values[left]
        shorter = solver.descend(eased, descents[-1:], past_limits=past_limits, check=check)
        values[left], lengths[left] = eased, np.where(shorter < EXACT / 100, 0.0, shorter)
    postures = np.tile(part.problem.rest, (len(values), 1))
    postures[:, part.free] = values
    # One that is still on its way can be within the tolerance, and yet far from its root.
    is_root = lengths < (_CONVERGED if lengths.min() < _CONVERGED else EXACT)
    for row in np.flatnonzero((lengths < EXACT) & ~is_root):
        is_root[row] = len(null_space(part, postures[row])) > 0
    return in_limits_if_possible(part, postures[is_root])
