"""Which links, held things and obstacles must keep apart. Every test of contact asks here."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations, product

import numpy as np

from ikspark.geometry.approximate.sphere_model import exempt_by_spheres, robot_spheres
from ikspark.geometry.exact.mesh_cache import cache_with_meshes
from ikspark.geometry.exact.placed_solids import Piece
from ikspark.geometry.exact.robot_shapes import RobotShapes, shapes_of
from ikspark.geometry.link_pairs import link_pairs_of
from ikspark.model.items import Sphere
from ikspark.model.mechanism import Mechanism, mechanism_of
from ikspark.model.obstacles import Obstacle
from ikspark.model.robot import LinkPair, Robot
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, Vec3, apply


@dataclass(frozen=True, eq=False)
class HeldPiece(Piece):
    """The solid of `scene.attached[held]`. It rides on `link`, but is a body of its own."""

    held: int = 0


@dataclass(frozen=True)
class HeldSphere(Sphere):
    """A sphere that stands for a part of `scene.attached[held]`."""

    held: int = 0


Carried = Piece | Sphere  # a part of a link or of a held thing
_HELD = HeldPiece, HeldSphere


class ContactRules:
    """The rules, as tables over the robot's members: its links, then the things that it holds."""

    def __init__(self, scene: Scene, shapes: RobotShapes | None) -> None:
        self._scene, self._shapes, self._robot = scene, shapes, scene.robot.published
        self._link_numbers = {link: number for number, link in enumerate(self._robot.links)}
        holders = [self._link_numbers[item.link] for item in scene.attached]
        self._links = np.array([*self._link_numbers.values(), *holders], int)
        self._names = [*self._robot.links, *(item.solid.name for item in scene.attached)]

    def must_keep_apart(self, first: Sequence[Carried], second: Sequence[Carried]) -> Array:
        """Return (first, second): whether it is a self-collision if the two overlap."""
        if not (self._scene.self_collision and first and second):
            return np.zeros((len(first), len(second)), bool)
        return self._apart[self.members(first)[:, None], self.members(second)]

    def avoided(self, obstacles: Sequence[Obstacle]) -> Array:
        """Return (members, obstacles): whether each must keep clear of each, if it is exposed."""
        allowed = self._allowed([obstacle.name for obstacle in obstacles])
        return ~(allowed | self._is_ignored[:, None])

    def are_exposed(self, things: Sequence[Carried]) -> Array:
        """Return for each whether obstacles concern it at all.

        A shape that no joint moves is left out: a robot stands on its table. A sphere says so
        itself, by `self_only`.
        """
        moving = moving_links(self._robot)
        return np.array(
            [not x.self_only if isinstance(x, Sphere) else x.link in moving for x in things], bool
        )

    def members(self, things: Sequence[Carried]) -> Array:
        """Return the number of the link or the held thing that each is part of."""
        first_held = len(self._link_numbers)
        numbers = [
            first_held + thing.held
            if isinstance(thing, _HELD)
            else self._link_numbers[str(thing.link)]
            for thing in things
        ]
        return np.array(numbers, int)

    def _allowed(self, others: Sequence[str]) -> Array:
        """Return (members, others): the pairs that `allowed_contacts` lists, in either order."""
        allowed = np.zeros((len(self._names), len(others)), bool)
        for pair in self._scene.allowed_contacts:
            for mine, theirs in (pair, pair[::-1]):
                allowed[np.ix_(_called(mine, self._names), _called(theirs, others))] = True
        return allowed

    @cached_property
    def _is_ignored(self) -> Array:
        """For each member, whether the SRDF has it meet only the links that are enabled for it."""
        ignored = np.zeros(len(self._names), bool)
        ignored[[self._link_numbers[link] for link in self._robot.no_default_collisions]] = True
        return ignored

    @cached_property
    def _apart(self) -> Array:
        """Which members must keep apart. A held thing avoids all that can move against it."""
        count, bodies = len(self._link_numbers), _bodies(self._robot)[self._links]
        apart = (bodies[:, None] != bodies) & ~self._is_ignored[:, None] & ~self._is_ignored
        listed = self._scene.exempt_pairs or ()
        exempt = exempt_pairs_of(self._scene, self._shapes)
        apart[:count, :count] = _tested_links(self._robot, exempt, listed, self._shapes)
        return apart & ~self._allowed(self._names)


def _called(name: str, names: Sequence[str]) -> Array:
    """Return the places of that name in `names`. An empty name matches nothing."""
    return np.array([k for k, other in enumerate(names) if other and other == name], int)


def spheres_of(scene: Scene) -> tuple[Sphere, ...]:
    """Return the spheres that count as part of the robot."""
    if scene.spheres is not None:
        return scene.spheres
    return () if scene.uses_shapes else robot_spheres(scene.robot.published)


def exempt_pairs_of(scene: Scene, shapes: RobotShapes | None = None) -> tuple[LinkPair, ...]:
    """Return the allowed collisions between links, other than the scene's `allowed_contacts`.

    They are the scene's list, those of the robot's files, and the automatic ones. A caller that has
    the robot's `shapes` at hand spares a look at their files.
    """
    robot, listed = scene.robot.published, scene.exempt_pairs
    if scene.uses_shapes:
        found = _automatic_pairs(scene, shapes or shapes_of(robot))
    elif listed is None:
        found = [*exempt_by_spheres(shapes_of(robot), spheres_of(scene), scene.all_closures)]
    else:
        found = []
    enabled = set(map(frozenset, robot.enabled_pairs))
    found = [pair for pair in found if frozenset(pair) not in enabled]
    from_files = robot.exempt_pairs if listed is None or robot.has_srdf else ()
    return tuple({frozenset(p): p for p in [*found, *from_files, *(listed or ())]}.values())


def _automatic_pairs(scene: Scene, shapes: RobotShapes) -> list[LinkPair]:
    """Return the `LinkPairs` that the scene's list, or the robot's SRDF, does not replace.

    An SRDF replaces them all, as in MoveIt, and a list all but those across one joint. Neither
    speaks of a link without a <collision>, since other tools do not test it.
    """
    pairs, has_srdf = link_pairs_of(shapes, scene.robot), scene.robot.has_srdf
    if has_srdf and not shapes.only_drawn:
        return _joined_by_loops(scene, shapes)
    found = [
        pair
        for pair in (*pairs.joined, *pairs.inseparable, *pairs.jaws)
        if any(link in shapes.only_drawn for link in pair)
        or (not has_srdf and (scene.exempt_pairs is None or pairs.are_on_adjacent_bodies(pair)))
    ]
    return found + _joined_by_loops(scene, shapes)


def _joined_by_loops(scene: Scene, shapes: RobotShapes) -> list[LinkPair]:
    """Return the links at the joints that close loops.

    A scene's rigid closure with an offset is no joint: it stands for a thing that two hands carry.
    """
    joints = [
        loop
        for loop in scene.closures
        if loop.kind != "rigid" or not any((*loop.offset.position, *loop.to_offset.position))
    ]
    loops = [*joints, *scene.robot.closures] if scene.exempt_pairs is None else []
    mechanism = mechanism_of(scene.robot.published)
    frames, looped = mechanism.frames, set[frozenset[int]]()
    for loop in loops:
        here = _bodies_pivoting_at(mechanism, loop.link, loop.offset.position)
        there = _bodies_pivoting_at(mechanism, loop.to_link, loop.to_offset.position)
        looped.update(map(frozenset, product(here, there)))
    pairs = combinations(shapes.links, 2) if looped else ()
    return [(a, b) for a, b in pairs if frozenset((frames[a][0], frames[b][0])) in looped]


def _bodies_pivoting_at(mechanism: Mechanism, link: str, point: Vec3) -> list[int]:
    """Return a link's body, and its ancestors as far as their joints turn about that very point.

    A file may write the joint that closes a loop as such joints, with a weld between their pins.
    """
    body, frame = mechanism.frames[link]
    bodies, local = [body], apply(frame, point)
    while body and mechanism.bodies[body].joint.kind != "prismatic" and np.abs(local).max() < 1e-5:
        local, body = mechanism.bodies[body].origin[:3, 3], mechanism.bodies[body].parent
        bodies.append(body)
    return bodies


@lru_cache(maxsize=16)
def moving_links(robot: Robot) -> frozenset[str]:
    """Return the links that some joint moves."""
    return frozenset(filter(robot.moves, robot.links))


@lru_cache(maxsize=16)
def _bodies(robot: Robot) -> Array:
    """Return each link's rigid body in the unlocked robot, since a lock excuses no collision."""
    frames = mechanism_of(robot).frames
    return np.array([frames[link][0] for link in robot.links])


@cache_with_meshes(16)
def _tested_links(
    robot: Robot,
    exempt: tuple[LinkPair, ...],
    listed: tuple[LinkPair, ...],
    shapes: RobotShapes | None,
) -> Array:
    """Return (links, links): which must keep apart. Enabled pairs overrule all but
    `listed` ones.
    """
    mechanism, bodies = mechanism_of(robot), _bodies(robot)
    numbers = {link: k for k, link in enumerate(robot.links)}
    is_default = ~np.isin(list(robot.links), robot.no_default_collisions)
    tested = is_default[:, None] & is_default

    def mark(pairs: Sequence[LinkPair], is_tested: bool) -> None:
        for first, second in pairs:
            one, other = numbers[first], numbers[second]
            tested[one, other] = tested[other, one] = is_tested

    if shapes is not None:  # a link with no shape, but perhaps a sphere, may touch across a joint
        moving_parent = {k: body.parent for k, body in mechanism.bodies.items() if body.parent}
        parents = np.array([moving_parent.get(body, -1) for body in bodies])
        is_shaped = np.array([bool(robot.tested_shapes(link)) for link in robot.links])
        are_adjacent = (parents[:, None] == bodies) | (bodies[:, None] == parents)
        tested &= ~are_adjacent | (is_shaped[:, None] & is_shaped)
    mark(exempt, False)
    mark(robot.enabled_pairs, True)
    mark(listed, False)
    return tested & (bodies[:, None] != bodies)
