"""Which base to try next, judged from the bases that have been tried.

Each pose can be reached from some area of the floor, and where all those areas overlap may be only
millimetres wide. A grid would miss that. Instead each pose's chance at a spot is estimated from the
nearest base that reached it, a metres away, and the nearest that missed it, b metres away:

    p = b^4 / (a^4 + b^4).

Trying the spot that is likeliest to beat the best so far bisects all the areas' edges at once.
"""

from collections.abc import Sequence

import numpy as np

from ikspark.model.transforms import Array
from ikspark.studies.base_trials import Stand

_SPOTS = 400  # compared in each round
_SCALES = 2.0 ** np.arange(-6, 2)  # of the random steps from a good base, in cells of the map
_FAR = 100  # cells
_TURN = 0.5  # radians of yaw that go with a step of one cell


def scattered(
    stands: Sequence[Stand], cell: float, rng: np.random.Generator, *, turning: bool
) -> Array:
    """Return (n, 3) rows of x, y and yaw at random round the bases that missed fewest poses.

    `cell` is the side of the map's cells, in metres. Without `turning`, each keeps its base's yaw.
    """
    turn = _TURN if turning else 0.0
    clear = [stand for stand in stands if stand.reached is not None]
    weights = np.exp([-0.5 * len(stand.missed) for stand in clear])
    rows = np.array([(stand.x, stand.y, stand.yaw) for stand in clear])
    steps = rng.choice(_SCALES, (_SPOTS, 1)) * rng.normal(size=(_SPOTS, 3)) * (cell, cell, turn)
    return rng.choice(rows, _SPOTS, p=weights / weights.sum()) + steps


def _chances(distances: Array, hits: Array, misses: Array, cell: float) -> Array:
    """Return p for each spot, from its `distances` (spots, bases) and two masks over the bases."""
    to_hit = distances[:, hits].min(axis=1, initial=2 * cell)  # any gap in the map may hide a hit
    to_miss = distances[:, misses].min(axis=1, initial=_FAR * cell)
    return to_miss**4 / (to_hit**4 + to_miss**4 + 1e-300)


def chances_at(
    spots: Array, stands: Sequence[Stand], pose_count: int, wanted: int, lever: float, cell: float
) -> tuple[Array, Array]:
    """Estimate, for each of the `spots` (n, 3), its chance of reaching `wanted` poses.

    `lever` is the distance in metres that a turn of the base by one radian counts as, and
    `cell` the side of the map's cells.

    Returns:
        That chance (n,), and the chance of each pose (n, poses).
    """

    def as_points(rows: Array) -> Array:
        return np.column_stack(
            [rows[:, :2], lever * np.cos(rows[:, 2]), lever * np.sin(rows[:, 2])]
        )

    tried = np.array([(stand.x, stand.y, stand.yaw) for stand in stands])
    distances = np.linalg.norm(as_points(spots)[:, None] - as_points(tried), axis=2)
    hits, misses = np.zeros((2, pose_count, len(stands)), bool)
    for column, stand in enumerate(stands):
        hits[list(stand.found), column] = misses[list(stand.missed), column] = True
    of_poses = np.column_stack(
        [_chances(distances, *masks, cell) for masks in zip(hits, misses, strict=True)]
    )
    # The Poisson binomial distribution of the number of misses, as far as it may go.
    by_misses = np.zeros((len(spots), pose_count - wanted + 1))
    by_misses[:, 0] = 1
    for chance in of_poses.T[..., None]:
        by_misses[:, 1:] = by_misses[:, 1:] * chance + by_misses[:, :-1] * (1 - chance)
        by_misses[:, :1] *= chance
    is_clear = np.array([stand.reached is not None for stand in stands])
    return by_misses.sum(axis=1) * _chances(distances, is_clear, ~is_clear, cell), of_poses
