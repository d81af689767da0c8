"""The closest posture by the local solver. Method sdp leaves it out."""

import heapq
from itertools import count, islice

import numpy as np

from ikspark.local.compilation import compiled_kernel
from ikspark.local.descent import EXACT, local_solver
from ikspark.local.levenberg_marquardt import Descent
from ikspark.local.polish import polish_closest, towards_closest
from ikspark.model.transforms import Array
from ikspark.remedies.closest.best_so_far import Closest

_STAGE = "the local solver from random starts"
_STARTS, _UNTIL_COMPILED = 96, 3
_SCATTER = (0.03, 0.06, 0.12, 0.25, 0.5, 1.0)  # radians
_MOST_TESTS, _MOST_TESTS_EACH = 80, 8  # of the real shapes
_APPROACHES, _CONTACTS_ON_THE_WAY = 3, 10
_SAME_MINIMUM = 0.05  # radians
_BISECTIONS = 6


def descend_from_start(closest: Closest) -> None:
    """Offer the local minimum near the start posture, if there is a start."""
    search, stage = closest.search, "the local solver from the start posture"
    if search.start is None:
        return
    if search.shapes_are_clear(search.start, learn=False):
        _approach(closest, search.start, stage)
    else:
        closest.offer_polished(search.start, stage)


def descend_from_many(closest: Closest) -> None:
    """Offer local minima from starts all round the postures that would be closest with no
    obstacles.

    An obstacle stops a descent from afar, and traps one that begins inside it.
    """
    search, solver = closest.search, local_solver(closest.search.part)
    if closest.best is not None and closest.is_optimal:
        return
    values = solver.random(search.rng, _STARTS if compiled_kernel() else _UNTIL_COMPILED)
    through = Descent(goal_weight=0.2, collides=False, progress=1e-2)
    values = values[solver.descend(values, [through], check=search.budget.check).argsort()]
    around = values[:0]
    if not search.part.surroundings.is_empty or len(search.part.exact_pairs):
        around = values[: len(values) // 3].repeat(len(_SCATTER), axis=0)
        around += np.resize(_SCATTER, (len(around), 1)) * search.rng.normal(size=around.shape)
    scattered = [solver.vector(row) for row in around]
    _best_first(closest, _local_minima(closest, [*map(solver.vector, values), *scattered]))
    if len(search.part.exact_pairs) and not (closest.best and closest.is_optimal):
        clear = (q for q in _by_cost(closest, scattered) if search.shapes_are_clear(q, learn=False))
        for q in islice(clear, _APPROACHES):
            _approach(closest, q, _STAGE)


def _by_cost(closest: Closest, postures: list[Array]) -> list[Array]:
    part = closest.search.part
    return sorted(postures, key=lambda q: part.cost_at(part.problem.mechanism.body_poses(q)))


def _local_minima(closest: Closest, starts: list[Array]) -> list[Array]:
    """Return rough, distinct local minima that are clear as far as the search's spheres tell."""
    part, solver = closest.search.part, local_solver(closest.search.part)
    values = np.array([q[part.free] for q in starts])
    rough = towards_closest(part, progress=1e-2)
    lengths = solver.descend(values, rough, check=closest.search.budget.check)
    distinct = np.zeros((0, len(part.problem.rest)))
    for q in _by_cost(closest, [solver.vector(row) for row in values[lengths < 1e3 * EXACT]]):
        if (np.abs(distinct - q).max(axis=1, initial=0) > _SAME_MINIMUM).all():
            distinct = np.vstack([distinct, q])
    return list(distinct)


def _best_first(closest: Closest, minima: list[Array]) -> None:
    """Test the minima on the real shapes, the cheapest first.

    The search's spheres lie inside the links, so their minima are too good to be true. Each that
    collides adds points, descends again, and takes its new place in the queue.
    """
    search, part = closest.search, closest.search.part
    order, queue = count(), list[tuple[float, int, int, Array]]()

    def enqueue(q: Array | None, tests: int) -> None:
        if q is not None:
            cost = part.cost_at(part.problem.mechanism.body_poses(q))
            heapq.heappush(queue, (cost, next(order), tests, q))

    for q in minima:
        enqueue(q, 0)
    for _ in range(_MOST_TESTS):
        if not queue or not closest.would_improve(0.98 * queue[0][0]):  # the minima are rough
            break
        search.budget.check()
        _, _, tests, q = heapq.heappop(queue)
        if tests == 0 or (tests < _MOST_TESTS_EACH and not closest.offer(q, _STAGE)):
            enqueue(polish_closest(part, q), tests + 1)


def _approach(closest: Closest, clear: Array, stage: str) -> None:
    """Descend to a local minimum from a posture whose shapes are clear.

    It learns each contact where it first arises on the way, so the points added are on the side
    from which the link came.
    """
    search, began = closest.search, clear
    for _ in range(_CONTACTS_ON_THE_WAY):
        search.budget.check()
        if (closer := polish_closest(search.part, clear)) is None:
            if not search.problem.contact_points.points:
                break
            search.problem.contact_points.forget()  # those on both sides of a thin wall trap it
        elif search.shapes_are_clear(closer, learn=False):
            closest.offer(closer, stage)
            return
        else:
            clear, touching = _first_contact(closest, clear, closer)
            search.shapes_are_clear(touching)
    if clear is not began:
        closest.offer(clear, stage)


def descend_from_remedies(closest: Closest, postures: list[Array]) -> None:
    """Offer those postures, and the local minima near them."""
    for q in postures:
        closest.offer(q, _STAGE)
    for q in postures:
        _approach(closest, q, _STAGE)


def _first_contact(closest: Closest, clear: Array, colliding: Array) -> tuple[Array, Array]:
    """Bisects the straight joint move, and gives the postures on either side of a contact."""
    for _ in range(_BISECTIONS):
        middle = (clear + colliding) / 2
        if closest.search.shapes_are_clear(middle, learn=False):
            clear = middle
        else:
            colliding = middle
    return clear, colliding


def close_the_gap(closest: Closest) -> None:
    """Descend once more without the added points, which stop the links short of an obstacle."""
    search, best = closest.search, closest.best
    if best is None or best.q is None or not search.problem.contact_points.points:
        return
    search.problem.contact_points.forget()
    if (closer := polish_closest(search.part, best.q)) is not None:
        if not closest.offer(closer, best.stage, learn=False):
            closest.offer(_first_contact(closest, best.q, closer)[0], best.stage, learn=False)
