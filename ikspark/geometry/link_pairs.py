"""The pairs of links that may touch although nobody has said so. None of them is a guess.

They are the two links at a joint, links that no posture parts, and jaws that meet only when shut.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations, product

import numpy as np

from ikspark import limits
from ikspark.geometry.exact.mesh_cache import cache_with_meshes
from ikspark.geometry.exact.pair_sweep import PairSweep
from ikspark.geometry.exact.robot_shapes import RobotShapes
from ikspark.model.items import Posture
from ikspark.model.mechanism import mechanism_of
from ikspark.model.robot import LinkPair, Robot

_SCREENING_POSTURES = 12


class LinkPairs:
    """The automatic allowed collisions of a robot's shapes, within that `robot`'s limits."""

    def __init__(self, shapes: RobotShapes, robot: Robot) -> None:
        self._shapes, self._robot, self._mechanism = shapes, robot, mechanism_of(robot)
        self._body = {link: body for link, (body, _) in self._mechanism.frames.items()}

    @cached_property
    def joined(self) -> tuple[LinkPair, ...]:
        """The links whose shapes meet at a joint. A camera or a table fixed to one is not such."""
        pairs = (
            pair
            for body in self._mechanism.bodies.values()
            for pair in product(self._housing(body.joint.parent), self._housing(body.joint.child))
        )
        return tuple(dict.fromkeys(pairs))

    def _housing(self, link: str, reached_from: str = "") -> Iterator[str]:
        """Yield the link, if it has a shape, and the links that stand in for it if it has none.

        Those are fixed to it. On the base they are only the ones that carry it, since the rest may
        be furniture.
        """
        robot, body = self._robot, self._body[link]
        if robot.tested_shapes(link):
            yield link
            if link not in self._shapes.only_drawn or not self._shapes.has_collisions:
                return
        beside = [robot.joint_into[link].parent] if link in robot.joint_into else []
        beside += [j.child for j in robot.joints.values() if j.parent == link and body]
        for other in beside:
            if other != reached_from and self._body[other] == body:
                yield from self._housing(other, link)

    def are_on_adjacent_bodies(self, pair: LinkPair) -> bool:
        """Whether just one joint that moves lies between the two links."""
        parent, child = sorted(self._body[link] for link in pair)
        return parent != child and self._mechanism.bodies[child].parent == parent

    @cached_property
    def inseparable(self) -> tuple[LinkPair, ...]:
        """The other links that overlap in every posture, and so are built that way."""
        pairs, rng = self._touching_at_home, np.random.default_rng(0)
        for _ in range(_SCREENING_POSTURES if pairs else 0):
            posture = self._mechanism.posture(self._mechanism.random_vector(rng))
            pairs = self._shapes.touching(posture, pairs)
        return tuple(pair for pair in pairs if self._sweep(pair).always_overlap())

    @cached_property
    def jaws(self) -> tuple[LinkPair, ...]:
        """The links that touch only within 1 mm of the joint limits at which they shut."""
        pairs = (pair for pair in self._touching_at_home if pair not in self.inseparable)
        return tuple(pair for pair in pairs if self._sweep(pair).meet_only_when_shut())

    @cached_property
    def openings(self) -> dict[LinkPair, Posture]:
        """The jaws that overlap too deeply at home to be exempt, each with a value to open them."""
        allowed = {*self.inseparable, *self.jaws}
        pairs = (pair for pair in self._touching_at_home if pair not in allowed)
        return {pair: opening for pair in pairs if (opening := self._sweep(pair).opening())}

    @cached_property
    def _touching_at_home(self) -> list[LinkPair]:
        # The files' own pairs need no search, unless a scene's list could take their place.
        given = (p for p in self._robot.exempt_pairs if not self.are_on_adjacent_bodies(p))
        settled = set(map(frozenset, (*self.joined, *given)))
        stretching = {piece.link for piece in self._shapes.pieces if piece.stretch}
        pairs = [
            (first, second)
            for first, second in combinations(self._shapes.links, 2)
            if self._body[first] != self._body[second] and {first, second} not in settled
            if first not in stretching and second not in stretching
        ]
        return self._shapes.touching(self._robot.complete(), pairs)

    def _sweep(self, pair: LinkPair) -> PairSweep:
        first, second = ([p for p in self._shapes.pieces if p.link == link] for link in pair)
        return PairSweep(self._mechanism, first, second)


def link_pairs_of(shapes: RobotShapes, robot: Robot) -> LinkPairs:
    """Find the pairs for the limits of the robot's files, or for its own where they are wider."""
    hard = shapes.robot.with_soft_limits(False)
    wider = tuple(
        (name, min(lower, joint.lower), max(upper, joint.upper))
        for name, lower, upper in robot.changed_limits
        if lower < (joint := hard.joints[name]).lower or upper > joint.upper
    )
    return _link_pairs(shapes, wider)


@cache_with_meshes(16)
def _link_pairs(shapes: RobotShapes, wider: tuple[tuple[str, float, float], ...]) -> LinkPairs:
    ends = {name: np.clip(ends, -limits.METRES, limits.METRES).tolist() for name, *ends in wider}
    return LinkPairs(shapes, shapes.robot.with_soft_limits(False).with_limits(ends))
