"""The least loosening of targets, or widening of a limit, that gives a scene a posture.

Each kind of change has an amount. A generous amount finds a posture, and bisection shrinks it.
"""

import math
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Literal, Protocol, cast

from ikspark.checking.path import tool_targets
from ikspark.checking.posture import check_posture
from ikspark.conic.budget import Stopped
from ikspark.geometry.exact.meshes import robot_size
from ikspark.model.items import Posture, Target
from ikspark.model.phrases import length
from ikspark.model.result import Proof, Remedy
from ikspark.model.scene import Scene
from ikspark.solver.job import Job
from ikspark.solver.one_posture import find_posture
from ikspark.solver.plans import QUICK_SEARCH, Plan, quick_search

_BISECTIONS, _FRESH_TRIES, _PRECISION = 10, 4, 0.02
# Bisection from a posture ends at a local minimum. Fresh starts then try to beat the best amount by
# each of these factors, the boldest first, since a timid one mostly finds another poor minimum.
_FRESH_SHARES = 0.4, 0.85
_FROM_START = quick_search(0)
Ranked = list[tuple[float, Remedy]]  # each with its size


def attempt(scene: Scene, job: Job, plan: Plan = QUICK_SEARCH) -> Posture | None:
    """Look briefly for a posture. It raises Stopped once the job's time has run out."""
    job.budget.check()
    return find_posture(scene, job, plan)


class Change(Protocol):
    """A change whose amount, in metres or radians, goes from 0 to `most`."""

    most: float

    def allowing(self, amount: float) -> Scene:
        """The scene, changed by that amount."""

    def needed_by(self, posture: Posture) -> float:
        """The least amount at which that posture solves the scene."""

    def remedy(self, posture: Posture) -> tuple[float, Remedy]:
        """Return the remedy for that posture, with its size in radians for ranking."""


def rounded_up(value: float) -> float:
    """Round up to two significant digits, so that the text and the change agree."""
    place = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{math.ceil(value / place) * place:.2g}")


class Loosen:
    """The change that gives the proof's targets a tolerance in position, or in rotation."""

    def __init__(self, scene: Scene, proof: Proof, key: Literal["position", "rotation"]) -> None:
        self._scene, self._key = scene, key
        self._which = proof.targets
        self._size = robot_size(scene.robot)
        far = (
            max(math.dist(t.position, scene.base.position) for t in scene.targets) + 2 * self._size
        )
        self.most = far if key == "position" else math.pi

    def _changed(self, change: Callable[[int, Target], Target]) -> tuple[Target, ...]:
        return tuple(
            change(k, t) if k in self._which else t for k, t in enumerate(self._scene.targets)
        )

    def allowing(self, amount: float) -> Scene:
        def loosen(_: int, target: Target) -> Target:
            wider = max(amount, getattr(target.tolerance, self._key) or 0)
            return replace(target, tolerance=replace(target.tolerance, **{self._key: wider}))

        return replace(self._scene, targets=self._changed(loosen))

    def to_the_tools_of(self, posture: Posture) -> Scene:
        """Return the scene with the targets moved, but not turned, to the posture's tools."""
        tools = tool_targets(self._scene, posture)
        targets = self._changed(lambda k, target: replace(target, position=tools[k].position))
        return replace(self._scene, targets=targets)

    def needed_by(self, posture: Posture) -> float:
        named = replace(self._scene, targets=tuple(self._scene.targets[k] for k in self._which))
        return max(float(getattr(check_posture(named, posture), f"{self._key}_error")), 1e-9)

    def remedy(self, posture: Posture) -> tuple[float, Remedy]:
        amount = self.needed_by(posture)
        if self._key == "rotation":
            degrees = rounded_up(math.degrees(amount) * 1.001)
            text = f"Allow the tool {degrees:g} degrees of tilt."
            return amount, Remedy(
                text, posture, targets=self.allowing(math.radians(degrees)).targets
            )
        targets = self.to_the_tools_of(posture).targets
        text = f"Move the targets by up to {length(amount)}."
        if len(self._which) == 1:
            place = ", ".join(f"{value:.3f}" for value in targets[self._which[0]].position)
            which = f" of '{targets[self._which[0]].link}'" if len(targets) > 1 else ""
            unturned = " without turning it" if targets[self._which[0]].quat_xyzw else ""
            text = f"Move the target{which} by {length(amount)}{unturned}, to ({place})."
        return 2 * amount / self._size, Remedy(text, posture, targets=targets)


class Widen:
    """The change that widens both ends of one joint's range."""

    def __init__(self, scene: Scene, name: str) -> None:
        self._scene, self._joint = scene, scene.robot.joints[name]
        self._slides = self._joint.kind == "prismatic"
        travel = self._joint.upper - self._joint.lower
        self.most = 2 * robot_size(scene.robot) if self._slides else math.pi - travel / 2 + 1e-3

    def allowing(self, amount: float) -> Scene:
        ends = self._joint.lower - amount, self._joint.upper + amount
        return replace(self._scene, robot=self._scene.robot.with_limits({self._joint.name: ends}))

    def needed_by(self, posture: Posture) -> float:
        value = cast(float, posture[self._joint.name])
        return max(self._joint.lower - value, value - self._joint.upper, 1e-9)

    def remedy(self, posture: Posture) -> tuple[float, Remedy]:
        joint, needed = self._joint, self.needed_by(posture) * 1.001
        amount = (
            rounded_up(needed) if self._slides else math.radians(rounded_up(math.degrees(needed)))
        )
        words = length(amount) if self._slides else f"{math.degrees(amount):.3g} degrees"
        below = cast(float, posture[joint.name]) < joint.lower
        ends = (joint.lower - amount, joint.upper) if below else (joint.lower, joint.upper + amount)
        text = f"Widen the {'lower' if below else 'upper'} limit of '{joint.name}' by {words}."
        size = 2 * amount / robot_size(self._scene.robot) if self._slides else amount
        return size, Remedy(text, posture, limits={joint.name: ends})


def add_least(change: Change, job: Job, found: Ranked, known: Posture | None = None) -> None:
    """Adds the change, as small as it can be made, to `found`; even if time runs out.

    `known` is a posture that some amount of it allows.
    """
    if (best := known or attempt(change.allowing(change.most), job)) is None:
        return
    try:
        for better in _improvements(change, job, best):
            best = better
    finally:
        found.append(change.remedy(best))


def _improvements(change: Change, job: Job, first: Posture) -> Iterator[Posture]:
    """Yield postures that need ever less of the change: by bisection, then from fresh starts."""
    best, shares = (yield from _bisected(change, job, first)), list(_FRESH_SHARES)
    for _ in range(_FRESH_TRIES):
        fresh = attempt(change.allowing(shares[0] * change.needed_by(best)), job)
        if fresh is None:
            del shares[0]
            if not shares:
                return
        else:
            yield fresh
            best = yield from _bisected(change, job, fresh)


def _bisected(change: Change, job: Job, best: Posture) -> Generator[Posture, None, Posture]:
    """Yields each posture near the last that needs less of the change, and returns the best."""
    low = 0.0
    for _ in range(_BISECTIONS):
        high = change.needed_by(best)
        if high - low < _PRECISION * high:
            break
        middle = (low + high) / 2
        nearer = attempt(replace(change.allowing(middle), start=best), job, _FROM_START)
        if nearer is None:
            low = middle
        else:
            yield (best := nearer)
    return best


def add_loosened_targets(scene: Scene, proof: Proof, job: Job, found: Ranked) -> None:
    """Adds the least move of the targets that the proof rests on, and the least tilt."""
    parts = {key.part for key in proof.cited if key.kind == "targets"}
    if "position" in parts:
        move = Loosen(scene, proof, "position")
        # The start may lie in a pocket that a descent with a wide tolerance would leave.
        there = None if scene.start is None else attempt(move.to_the_tools_of(scene.start), job)
        add_least(move, job, found, there)
    if "orientation" in parts:
        add_least(Loosen(scene, proof, "rotation"), job, found)


def postures_for_moved_targets(scene: Scene, proof: Proof, job: Job) -> list[Posture]:
    """Return the postures of the remedies that move or loosen a target."""
    found = Ranked()
    with suppress(Stopped):
        add_loosened_targets(replace(scene, closest=False), proof, job, found)
    return [remedy.joints for _, remedy in found]
