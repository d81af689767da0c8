"""A robot as spheres, as in the paper, and which of them may touch each other."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product

import numpy as np

from ikspark.geometry.approximate.sphere_fit import fit_spheres
from ikspark.geometry.approximate.surroundings import SphereArrays
from ikspark.geometry.exact.mesh_cache import cache_with_meshes
from ikspark.geometry.exact.pair_sweep import PairSweep
from ikspark.geometry.exact.robot_shapes import RobotShapes, shape_stamps, sphere_piece
from ikspark.geometry.link_pairs import link_pairs_of
from ikspark.model.items import Closure, Sphere
from ikspark.model.mechanism import Mechanism, mechanism_of
from ikspark.model.robot import Density, LinkPair, Robot
from ikspark.model.transforms import Array

_SAMPLED_POSTURES = 200
_OFTEN = 0.25  # of them
_CONFIRMING_POSTURES = 20  # in which the real shapes are asked whether the spheres are right


def robot_spheres(robot: Robot, density: Density = "middle") -> tuple[Sphere, ...]:
    """Return the robot's own model of that density, or else one fitted to its shapes."""
    if density not in robot.sphere_models:
        return _fitted(robot.published, density, shape_stamps(robot))
    left_out = {link for link, choice in robot.link_shapes if choice == "none"}
    return tuple(sphere for sphere in robot.sphere_models[density] if sphere.link not in left_out)


@lru_cache(maxsize=32)
def _fitted(robot: Robot, density: Density, _stamps: object) -> tuple[Sphere, ...]:
    return fit_spheres(robot, density)


def sphere_centres(spheres: Sequence[Sphere], link_poses: dict[str, Array]) -> Array:
    """Return the spheres' centres (n, 3) in the world, for those poses of the links."""
    poses = np.reshape([link_poses[sphere.link] for sphere in spheres], (-1, 4, 4))
    points = np.reshape([(*sphere.center, 1.0) for sphere in spheres], (-1, 4, 1))
    return (poses[:, :3] @ points)[..., 0]


@cache_with_meshes(16)
def exempt_by_spheres(
    shapes: RobotShapes, spheres: tuple[Sphere, ...], closures: tuple[Closure, ...]
) -> tuple[LinkPair, ...]:
    """Return the links whose spheres say nothing about a collision, because spheres bulge.

    They are neighbours, links joined by a loop, and links whose spheres no posture parts. So are
    links whose spheres overlap at home, or in over a quarter of random postures, if the real shapes
    are clear in most of those.
    """
    robot = shapes.robot
    mechanism = mechanism_of(robot)
    balls = SphereArrays.of(mechanism, spheres)
    exempt = _neighbours(mechanism, balls)
    for loop in closures:
        here, there = mechanism.frames[loop.link][0], mechanism.frames[loop.to_link][0]
        exempt[here, there] = exempt[there, here] = True
    owners = np.eye(mechanism.count, dtype=np.float32)[balls.bodies]
    reach = np.add.outer(balls.radii, balls.radii) ** 2

    def touching(q: Array) -> Array:
        centres = balls.centres(mechanism.body_poses(q))
        squares = (centres * centres).sum(axis=1)
        overlap = squares[:, None] + squares - 2 * centres @ centres.T < reach
        return owners.T @ overlap.astype(np.float32) @ owners > 0

    rng = np.random.default_rng(0)
    samples = [mechanism.vector(None)]
    samples += [mechanism.random_vector(rng) for _ in range(_SAMPLED_POSTURES)]
    touches = np.array([touching(q) for q in samples])
    often = touches[0] | (touches[1:].mean(axis=0) > _OFTEN)
    for first, second in np.argwhere(np.triu(often & ~exempt, 1)).tolist():
        overlapping = [samples[k] for k in np.flatnonzero(touches[:, first, second])]
        exempt[first, second] = exempt[second, first] = _mostly_bulge(
            shapes, (first, second), overlapping[:_CONFIRMING_POSTURES]
        ) or (
            len(overlapping) == len(samples)
            and _are_inseparable(mechanism, spheres, (first, second))
        )
    bodies = {sphere.link: mechanism.frames[sphere.link][0] for sphere in spheres}
    links = list(bodies)
    found = [
        (first, second)
        for index, first in enumerate(links)
        for second in links[index + 1 :]
        if bodies[first] != bodies[second] and exempt[bodies[first], bodies[second]]
    ]
    return tuple(found)


def _tested_shapes(shapes: RobotShapes, bodies: tuple[int, int]) -> list[LinkPair]:
    """Return the pairs of links on those two bodies whose real shapes must keep apart."""
    frames, allowed = mechanism_of(shapes.robot).frames, link_pairs_of(shapes, shapes.robot)
    first, second = ([link for link in shapes.links if frames[link][0] == body] for body in bodies)
    exempt = set(map(frozenset, (*allowed.inseparable, *allowed.jaws, *shapes.robot.exempt_pairs)))
    return [pair for pair in product(first, second) if frozenset(pair) not in exempt]


def _mostly_bulge(shapes: RobotShapes, bodies: tuple[int, int], postures: list[Array]) -> bool:
    """Whether both bodies have real shapes, which are clear in most of those postures."""
    mechanism, pairs = mechanism_of(shapes.robot), _tested_shapes(shapes, bodies)
    if not {mechanism.frames[link][0] for link in shapes.links} >= set(bodies):
        return False
    hits = sum(bool(shapes.touching(mechanism.posture(q), pairs)) for q in postures)
    return 2 * hits < len(postures)


def _are_inseparable(
    mechanism: Mechanism, spheres: tuple[Sphere, ...], bodies: tuple[int, int]
) -> bool:
    first, second = (
        [sphere_piece(s) for s in spheres if mechanism.frames[s.link][0] == body] for body in bodies
    )
    return PairSweep(mechanism, first, second).always_overlap()


def _neighbours(mechanism: Mechanism, spheres: SphereArrays) -> Array:
    """Return (bodies, bodies): whether two are joined directly, or only through bodies that are
    shorter than the spheres about them, as in a wrist.
    """
    near = np.zeros((mechanism.count, mechanism.count), bool)
    for index, body in mechanism.bodies.items():
        while True:
            near[index, body.parent] = near[body.parent, index] = True
            if not body.parent:
                break
            radii = spheres.radii[spheres.bodies == body.parent]
            short = radii.max() if len(radii) else 2 * spheres.radii.max(initial=0)
            if np.linalg.norm(body.origin[:3, 3]) > short:
                break
            body = mechanism.bodies[body.parent]
    return near
