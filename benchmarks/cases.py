"""Seeded generators of the paper's experiments, and of scenes for measuring speed."""

import math
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from ikspark import Cuboid, Mesh, Scene, Sphere, Target, Waypoint, load_robot, load_scene
from ikspark.checking.posture import check_posture
from ikspark.geometry.approximate.sphere_model import robot_spheres
from ikspark.geometry.clutter import with_clutter
from ikspark.model.items import Posture
from ikspark.model.mechanism import mechanism_of
from ikspark.model.robot import Density, Robot
from ikspark.model.suggestions import target_at
from ikspark.model.transforms import quat_from_rotation, rotation_from_rpy, vec3


def _pose(rng: np.random.Generator, low: tuple, high: tuple) -> dict:
    """Uniform in x, y, z, roll, pitch and yaw."""
    values = rng.uniform(low, high)
    return {
        "position": vec3(values[:3]),
        "quat_xyzw": quat_from_rotation(rotation_from_rpy(values[3:])),
    }


def baxter_box(count: int, shift: float = 0.0) -> list[Scene]:
    """The paper's goal ranges; `shift` moves them along x, out of reach."""
    scene, rng = replace(load_scene("baxter"), self_collision=False), np.random.default_rng(1)
    low = (0.4 + shift, -0.2, 0.2, -math.pi / 2, 0, 0)
    high = (0.75 + shift, 0.2, 0.7, 0, math.pi, math.pi / 2)
    targets = (replace(scene.targets[0], **_pose(rng, low, high)) for _ in range(count))
    return [replace(scene, targets=(target,)) for target in targets]


def griffis(count: int) -> list[Scene]:
    """The paper's pose ranges."""
    robot, rng, tilt = load_robot("stewart_griffis"), np.random.default_rng(2), math.pi / 12
    low, high = (
        (0.2, -0.3, 0.8, -tilt, -tilt, -math.pi / 3),
        (0.8, 0.3, 1.05, tilt, tilt, math.pi / 3),
    )
    return [Scene(robot, (Target("platform", **_pose(rng, low, high)),)) for _ in range(count)]


DIETMAIER_LEGS = (1.0, 0.645275, 1.086284, 1.503439, 1.281933, 0.771071)


def dietmaier(count: int) -> list[Scene]:
    """Platform poses with the paper's leg lengths, found by least squares from random starts."""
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


def _postures(robot: Robot, rng: np.random.Generator) -> Iterator[Posture]:
    mechanism = mechanism_of(robot)
    while True:
        yield mechanism.posture(mechanism.random_vector(rng))


def _sawyer(density: Density) -> Scene:
    robot = load_robot("sawyer")
    spheres = robot_spheres(robot, density)
    return Scene(robot, (), collision="spheres", spheres=spheres, self_collision=False)


def _aimed(scene: Scene, posture: Posture, link: str = "right_hand") -> Scene:
    return replace(scene, targets=(target_at(scene.robot, link, posture),))


def sawyer_free(count: int) -> list[Scene]:
    scene = _sawyer("middle")
    return [
        _aimed(scene, q) for q in islice(_postures(scene.robot, np.random.default_rng(4)), count)
    ]


def sawyer_clutter(
    count: int, density: Density = "middle", boxes: int | None = None
) -> list[Scene]:
    """A random posture, then 20 to 30 boxes that miss it: always feasible."""
    scene, rng = _sawyer(density), np.random.default_rng(5)
    return [
        with_clutter(_aimed(scene, q), q, rng, boxes or int(rng.integers(20, 31)))
        for q in islice(_postures(scene.robot, rng), count)
    ]


def _cell(density: Density) -> Scene:
    """The example's cell with a ceiling and side walls, and no drawn regions."""
    shell = [Cuboid((0.35, 0, 0.975), (1.8, 1.6, 0.05))]
    shell += [Cuboid((0.35, y, 0.475), (1.8, 0.05, 0.95)) for y in (-0.825, 0.825)]
    return replace(_sawyer(density), obstacles=(*load_scene("sawyer_workcell").obstacles, *shell))


def _clear_postures(scene: Scene, rng: np.random.Generator) -> Iterator[Posture]:
    return (q for q in _postures(scene.robot, rng) if check_posture(scene, q).keeps_constraints(0))


def sawyer_workcell(count: int, density: Density = "middle") -> list[Scene]:
    """The hand poses of random collision-free postures: always feasible."""
    scene = _cell(density)
    return [
        _aimed(scene, q) for q in islice(_clear_postures(scene, np.random.default_rng(6)), count)
    ]


def workcell_paths(count: int, waypoints: int = 30, step: float = 0.029) -> list[Scene]:
    """Tool paths of collision-free straight joint motions, with the posture that they start at."""
    scene, rng, scenes = _cell("middle"), np.random.default_rng(7), []
    mechanism, starts = mechanism_of(scene.robot), _clear_postures(scene, rng)
    while len(scenes) < count:
        direction = rng.normal(size=len(mechanism.lower))
        qs = mechanism.vector(next(starts)) + np.outer(
            range(waypoints + 1), step * direction / np.abs(direction).max()
        )
        postures = [mechanism.posture(q) for q in qs]
        if all(check_posture(scene, q).keeps_constraints(0) for q in postures):
            *path, last = (target_at(scene.robot, "right_hand", q) for q in postures[1:])
            stops = tuple(Waypoint(stop.position, stop.quat_xyzw) for stop in path)
            scenes.append(replace(scene, targets=(replace(last, path=stops),), start=postures[0]))
    return scenes


def ur5_at_a_table(count: int) -> list[Scene]:
    """The tool poses of random collision-free postures: always feasible."""
    scene = replace(load_scene("ur5_table"), start=None)
    postures = islice(_clear_postures(scene, np.random.default_rng(15)), count)
    return [_aimed(scene, q, "tool0") for q in postures]


def hand_grasps(count: int) -> list[Scene]:
    """The example's grasp with the cube moved by up to 5 mm; not all are feasible."""
    scene, rng = replace(load_scene("shadow_hand"), collision="spheres"), np.random.default_rng(8)
    centres = rng.uniform(-0.005, 0.005, (count, 3)) + scene.obstacles[0].center
    return [
        replace(scene, obstacles=(replace(scene.obstacles[0], center=vec3(c)),)) for c in centres
    ]


def snake(joints: int, count: int) -> list[Scene]:
    """A chain about 1.4 m long whose axes alternate, reaching the poses of random postures."""
    lines = ['<robot name="snake"><link name="l0"/>']
    for k in range(joints):
        lines.append(
            f'<link name="l{k + 1}"/><joint name="j{k}" type="revolute"><parent link="l{k}"/>'
            f'<child link="l{k + 1}"/><origin xyz="0.01 0 {1.4 / joints}"/>'
            f'<axis xyz="0 {k % 2} {1 - k % 2}"/><limit lower="-2" upper="2"/></joint>'
        )
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "snake.urdf")).write_text("".join([*lines, "</robot>"]))
        scene = Scene(load_robot(path), (), self_collision=False)
    return [
        _aimed(scene, q, f"l{joints}")
        for q in islice(_postures(scene.robot, np.random.default_rng(9)), count)
    ]


def with_spheres_multiplied(scene: Scene, times: int) -> Scene:
    """Each sphere becomes several smaller ones inside it, so that the scene stays feasible."""
    rng, spheres = np.random.default_rng(10), []
    for sphere in scene.spheres or ():
        for shift in rng.uniform(-1, 1, (times, 3)) * 0.17 * sphere.radius:
            spheres.append(Sphere(sphere.link, vec3(shift + sphere.center), 0.7 * sphere.radius))
    return replace(scene, spheres=tuple(spheres))


def shelf(example: str, count: int) -> list[Scene]:
    """The example's hand, level and turned up to 35 degrees, anywhere between its shelf's sides.
    Many of these targets are blocked or out of reach.
    """
    scene, rng = replace(load_scene(example), attached=()), np.random.default_rng(12)
    target, scenes = scene.targets[0], []
    for _ in range(count):
        turn = rotation_from_rpy((0, 0, rng.uniform(-0.6, 0.6))) @ target.pose[:3, :3]
        position = vec3(rng.uniform((0.5, -0.35, 0.12), (0.8, 0.35, 0.72)))
        aimed = replace(target, position=position, quat_xyzw=quat_from_rotation(turn))
        scenes.append(replace(scene, targets=(aimed,)))
    return scenes


def with_triangles(scene: Scene, count: int) -> Scene:
    """A ring of about so many triangles stands beside the robot."""
    from trimesh.creation import torus

    ring = torus(0.3, 0.04, count // 32, 16)
    vertices, faces = ring.vertices.tolist(), ring.faces.tolist()
    obstacle = Mesh((0.45, 0.1, 0.3), vertices=vertices, faces=faces)
    return replace(scene, obstacles=(obstacle,), spheres=None, collision="shapes")


def sawyer_anywhere(count: int) -> list[Scene]:
    """The hand poses of random postures in the workcell, colliding or not: some are blocked."""
    scene = _cell("middle")
    postures = islice(_postures(scene.robot, np.random.default_rng(13)), count)
    return [_aimed(scene, q) for q in postures]
