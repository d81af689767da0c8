"""Seeded generators of the scenes of the paper's experiments. The benchmarks use them too."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from ikspark import Cuboid, Scene, Target, load_robot, load_scene
from ikspark.checking.posture import check_posture
from ikspark.geometry.approximate.sphere_model import robot_spheres
from ikspark.geometry.clutter import with_clutter
from ikspark.model.items import Posture
from ikspark.model.mechanism import mechanism_of
from ikspark.model.robot import Density, Robot
from ikspark.model.suggestions import target_at
from ikspark.model.transforms import quat_from_rotation, rotation_from_rpy, vec3


def _pose(rng: np.random.Generator, low: Sequence[float], high: Sequence[float]) -> dict[str, Any]:
    """Draw a pose that is uniform in x, y, z, roll, pitch and yaw."""
    values = rng.uniform(low, high)
    return {
        "position": vec3(values[:3]),
        "quat_xyzw": quat_from_rotation(rotation_from_rpy(values[3:])),
    }


def baxter_box(count: int, shift: float = 0.0) -> list[Scene]:
    """Draw box poses from the paper's ranges; `shift` moves them along x, out of reach."""
    scene, rng = replace(load_scene("baxter"), self_collision=False), np.random.default_rng(1)
    low = (0.4 + shift, -0.2, 0.2, -math.pi / 2, 0, 0)
    high = (0.75 + shift, 0.2, 0.7, 0, math.pi, math.pi / 2)
    targets = (replace(scene.targets[0], **_pose(rng, low, high)) for _ in range(count))
    return [replace(scene, targets=(target,)) for target in targets]


def griffis(count: int) -> list[Scene]:
    """Draw platform poses from the paper's ranges."""
    robot, rng, tilt = load_robot("stewart_griffis"), np.random.default_rng(2), math.pi / 12
    low, high = (
        (0.2, -0.3, 0.8, -tilt, -tilt, -math.pi / 3),
        (0.8, 0.3, 1.05, tilt, tilt, math.pi / 3),
    )
    return [Scene(robot, (Target("platform", **_pose(rng, low, high)),)) for _ in range(count)]


DIETMAIER_LEGS = (1.0, 0.645275, 1.086284, 1.503439, 1.281933, 0.771071)


def dietmaier(count: int) -> list[Scene]:
    """Find platform poses with the paper's leg lengths, by least squares from random starts."""
    from scipy.optimize import least_squares
    from scipy.spatial.transform import Rotation

    robot, rng = load_robot("stewart_dietmaier"), np.random.default_rng(3)
    feet = np.array([robot.joints[f"leg{k}_foot"].origin[:3, 3] for k in range(1, 7)])
    heads = np.array([(0, 0, 0), *(loop.to_offset.position for loop in robot.closures)])

    def errors(x: np.ndarray) -> np.ndarray:
        legs = x[:3] + Rotation.from_rotvec(x[3:]).apply(heads) - feet
        return np.linalg.norm(legs, axis=1) - DIETMAIER_LEGS

    poses: list[np.ndarray] = []
    for _ in range(100 * count):
        start = np.append(rng.normal(size=3), Rotation.random(rng=rng).as_rotvec())
        fit = least_squares(errors, start, method="lm", xtol=1e-15, ftol=1e-15, max_nfev=700)
        pose = np.append(fit.x[:3], Rotation.from_rotvec(fit.x[3:]).as_quat(canonical=True))
        if np.abs(fit.fun).max() < 1e-12 and all(np.abs(pose - p).max() > 1e-5 for p in poses):
            poses.append(pose)
        if len(poses) == count:
            break
    return [Scene(robot, (Target("platform", vec3(p[:3]), tuple(p[3:])),)) for p in poses]


def random_postures(robot: Robot, rng: np.random.Generator) -> Iterator[Posture]:
    """Yield postures that are uniform within the joint limits."""
    mechanism = mechanism_of(robot)
    while True:
        yield mechanism.posture(mechanism.random_vector(rng))


def sphere_sawyer(density: Density) -> Scene:
    """Return Sawyer as the paper models it: by spheres, and without self-collision."""
    robot = load_robot("sawyer")
    spheres = robot_spheres(robot, density)
    return Scene(robot, (), collision="spheres", spheres=spheres, self_collision=False)


def aimed_at(scene: Scene, posture: Posture, link: str = "right_hand") -> Scene:
    """Return the scene with one target: the pose that `link` has in `posture`."""
    return replace(scene, targets=(target_at(scene.robot, link, posture),))


def sawyer_clutter(
    count: int, density: Density = "middle", boxes: int | None = None
) -> list[Scene]:
    """Draw a random posture, then 20 to 30 boxes that miss it: always feasible."""
    scene, rng = sphere_sawyer(density), np.random.default_rng(5)
    return [
        with_clutter(aimed_at(scene, q), q, rng, boxes or int(rng.integers(20, 31)))
        for q in islice(random_postures(scene.robot, rng), count)
    ]


def closed_cell(density: Density) -> Scene:
    """Return the example's cell with a ceiling and side walls, and no drawn regions."""
    shell = [Cuboid((0.35, 0, 0.975), (1.8, 1.6, 0.05))]
    shell += [Cuboid((0.35, y, 0.475), (1.8, 0.05, 0.95)) for y in (-0.825, 0.825)]
    return replace(
        sphere_sawyer(density), obstacles=(*load_scene("sawyer_workcell").obstacles, *shell)
    )


def clear_postures(scene: Scene, rng: np.random.Generator) -> Iterator[Posture]:
    """Yield random postures that collide with nothing."""
    return (
        q for q in random_postures(scene.robot, rng) if check_posture(scene, q).keeps_constraints(0)
    )


def sawyer_workcell(count: int, density: Density = "middle") -> list[Scene]:
    """Draw the hand poses of random collision-free postures: always feasible."""
    scene = closed_cell(density)
    return [
        aimed_at(scene, q) for q in islice(clear_postures(scene, np.random.default_rng(6)), count)
    ]


def hand_grasps(count: int) -> list[Scene]:
    """Return the example's grasp with the cube moved by up to 5 mm; not all are feasible."""
    scene, rng = replace(load_scene("shadow_hand"), collision="spheres"), np.random.default_rng(8)
    centres = rng.uniform(-0.005, 0.005, (count, 3)) + scene.obstacles[0].center
    return [
        replace(scene, obstacles=(replace(scene.obstacles[0], center=vec3(c)),)) for c in centres
    ]
