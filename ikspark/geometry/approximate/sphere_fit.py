"""Fitting collision spheres to a robot's geometry, and measuring how well they cover it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ikspark import limits
from ikspark.geometry.approximate.surroundings import SphereArrays
from ikspark.geometry.exact.meshes import link_triangles
from ikspark.geometry.exact.robot_shapes import shape_stamps
from ikspark.model.items import Sphere
from ikspark.model.mechanism import mechanism_of
from ikspark.model.robot import Density, Robot
from ikspark.model.transforms import Array, apply, cross, vec3

_SPHERES_PER_BODY = {"low": 1.0, "middle": 2.0, "high": 4.0}
_SAMPLES = 600
_COVERED = 90  # percent of its surface points that a sphere holds
# Spheres on the base serve self-collision only. A torso or pedestal is big and boxy, and
# spheres around it would swallow the space that the arms work in, so they lie mostly inside.
_COVERED_ON_BASE = 15


@dataclass(frozen=True)
class Coverage:
    """How well spheres cover the moving links: the share of their surface that lies inside one, and
    how far the rest sticks out [m].
    """

    share: float
    protrusion: float


def _surfaces(robot: Robot) -> dict[int, tuple[Array, float]]:
    """Return, for each rigid body with geometry, points spread evenly over it and its area."""
    return _sampled(robot.published, shape_stamps(robot))


@lru_cache(maxsize=8)
def _sampled(robot: Robot, _stamps: object) -> dict[int, tuple[Array, float]]:
    corners: dict[int, list[Array]] = {}
    for link, (body, frame) in mechanism_of(robot).frames.items():
        for piece in link_triangles(robot, link, for_collision=True):
            corners.setdefault(body, []).append(apply(frame, piece.vertices)[piece.faces])
    rng, surfaces = np.random.default_rng(0), {}
    for body, pieces in sorted(corners.items()):
        triangles = np.concatenate(pieces)
        sides = triangles[:, 1:] - triangles[:, :1]
        areas = np.linalg.norm(cross(sides[:, 0], sides[:, 1]), axis=1) / 2
        if areas.sum() > 1e-10:
            chosen = triangles[rng.choice(len(areas), _SAMPLES, p=areas / areas.sum())]
            weights = rng.dirichlet(np.ones(3), _SAMPLES)
            surfaces[body] = (weights[..., None] * chosen).sum(axis=1), float(areas.sum())
    return surfaces


def _clusters(points: Array, count: int) -> list[Array]:
    """Group the points by k-means, started from even slices along the longest direction."""
    along = points @ np.linalg.eigh(np.cov(points.T))[1][:, -1]
    groups = np.array_split(points[along.argsort()], count)
    for _ in range(12 if count > 1 else 0):
        centres = np.array([group.mean(axis=0) for group in groups])
        nearest = np.linalg.norm(points[:, None] - centres, axis=2).argmin(axis=1)
        groups = [points[nearest == k] for k in np.unique(nearest)]
    return groups


def _ball(points: Array, covered: float) -> tuple[Array, float]:
    centre = (points.mean(axis=0) + (points.min(axis=0) + points.max(axis=0)) / 2) / 2
    return centre, float(np.percentile(np.linalg.norm(points - centre, axis=1), covered))


def fit_spheres(robot: Robot, density: Density) -> tuple[Sphere, ...]:
    """Fit spheres to the robot: one to each body, and each further one where they are largest."""
    surfaces, mechanism = _surfaces(robot), mechanism_of(robot)

    def fitted(body: int, count: int) -> list[tuple[Array, float]]:
        covered = _COVERED if body else _COVERED_ON_BASE
        return [_ball(group, covered) for group in _clusters(surfaces[body][0], count)]

    counts = {body: 1 for body in surfaces if body}
    spheres = {body: fitted(body, 1) for body in counts}
    spare = int((_SPHERES_PER_BODY[density] - 1) * len(counts))
    for _ in range(min(spare, limits.SPHERES - len(counts) - 16)):
        # Dividing by the count keeps one bulky body, which splitting hardly slims, from taking all.
        body = max(
            spheres, key=lambda b: max(radius for _, radius in spheres[b]) / counts[b] ** 0.5
        )
        counts[body] += 1
        spheres[body] = fitted(body, counts[body])
    if 0 in surfaces:
        spheres[0] = fitted(0, int(4 * _SPHERES_PER_BODY[density]))
    return tuple(
        Sphere(
            mechanism.bodies[body].joint.child if body else robot.root,
            vec3(centre.round(5)),
            max(round(radius, 5), 1e-4),
            self_only=not body,
        )
        for body in sorted(spheres)
        for centre, radius in spheres[body]
    )[: limits.SPHERES]


def coverage(robot: Robot, spheres: Sequence[Sphere]) -> Coverage:
    """Measure how well the spheres cover the robot at home, where one may also cover a
    neighbour.
    """
    mechanism = mechanism_of(robot.published)
    poses, balls = mechanism.body_poses(mechanism.vector(None)), SphereArrays.of(mechanism, spheres)
    moving = {body: surface for body, surface in _surfaces(robot).items() if body}
    if not moving or not spheres:
        return Coverage(0.0, 0.0)
    centres, shares, worst = balls.centres(poses), [], 0.0
    for body, (points, _) in moving.items():
        apart = np.linalg.norm(apply(poses[body], points)[:, None] - centres, axis=2)
        outside = (apart - balls.radii).min(axis=1)
        shares.append((outside <= 1e-4).mean())
        worst = max(worst, float(outside.max()))
    return Coverage(float(np.average(shares, weights=[a for _, a in moving.values()])), worst)
