"""The windings of a posture: its copies with whole turns added to joints, within their limits."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice, product

from ikspark.checking.quality import working_coordinates
from ikspark.model.items import Posture
from ikspark.model.mechanism import mechanism_of
from ikspark.model.scene import Scene

MOST_WINDINGS = 10_000  # of all the postures together; every joint's turns multiply them


def windings_of(scene: Scene, posture: Posture) -> Iterator[Posture]:
    """Yield the posture itself, and then every other winding, those with fewer turns first.

    Only joints that move a target turn. One with no limits has endless windings, and gets none.
    """
    mechanism = mechanism_of(scene.robot, scene.locked)
    q = mechanism.vector(posture)
    wound = _wound_coordinates(scene)
    choices = [_turns_within(q[k], mechanism.lower[k], mechanism.upper[k]) for k in wound]
    for turns in product(*choices):
        turned = q.copy()
        turned[wound] += [math.tau * count for count in turns]
        winding = mechanism.posture(turned) if any(turns) else posture
        if all(tendon.holds(winding) for tendon in scene.robot.tendon_limits):
            yield winding


def has_every_winding(scene: Scene, postures: Sequence[Posture]) -> bool:
    """Whether the list has every winding of each of its postures."""
    mechanism = mechanism_of(scene.robot, scene.locked)

    def key(posture: Posture) -> tuple[float, ...]:
        return tuple(mechanism.vector(posture).round(6))

    listed, seen = set(map(key, postures)), set[tuple[float, ...]]()
    for posture in postures:
        if key(posture) not in seen:
            seen.update(map(key, islice(windings_of(scene, posture), len(postures) + 1)))
    return seen <= listed


def can_wind(scene: Scene) -> bool:
    """Whether some joint that moves a target has limits a whole turn or more apart."""
    return bool(_wound_coordinates(scene))


def _wound_coordinates(scene: Scene) -> list[int]:
    mechanism = mechanism_of(scene.robot, scene.locked)
    spans, working = mechanism.upper - mechanism.lower, working_coordinates(scene, mechanism)
    return [k for k in working.tolist() if mechanism.turns[k] and math.tau <= spans[k] < math.inf]


def _turns_within(value: float, low: float, high: float) -> list[int]:
    """List the numbers of whole turns that keep a value in a range, from 0 outwards."""
    least = max(math.floor((low - value) / math.tau), -MOST_WINDINGS)
    most = min(math.ceil((high - value) / math.tau), MOST_WINDINGS)
    return sorted(
        (n for n in range(least, most + 1) if low <= value + n * math.tau <= high), key=abs
    )
