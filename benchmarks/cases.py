"""Seeded generators of the benchmarks' scenes. The paper's own ship with the course."""

import tempfile
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from ikspark import Mesh, Scene, Sphere, Target, Waypoint, load_robot, load_scene
from ikspark.checking.posture import check_posture
from ikspark.model.mechanism import mechanism_of
from ikspark.model.suggestions import target_at
from ikspark.model.transforms import quat_from_rotation, rotation_from_rpy, vec3
from ikspark_gui.course.experiments.cases import DIETMAIER_LEGS as DIETMAIER_LEGS
from ikspark_gui.course.experiments.cases import (
    aimed_at,
    clear_postures,
    closed_cell,
    random_postures,
    sphere_sawyer,
)
from ikspark_gui.course.experiments.cases import baxter_box as baxter_box
from ikspark_gui.course.experiments.cases import dietmaier as dietmaier
from ikspark_gui.course.experiments.cases import griffis as griffis
from ikspark_gui.course.experiments.cases import hand_grasps as hand_grasps
from ikspark_gui.course.experiments.cases import sawyer_clutter as sawyer_clutter
from ikspark_gui.course.experiments.cases import sawyer_workcell as sawyer_workcell


def sawyer_free(count: int) -> list[Scene]:
    scene = sphere_sawyer("middle")
    return [
        aimed_at(scene, q)
        for q in islice(random_postures(scene.robot, np.random.default_rng(4)), count)
    ]


def workcell_paths(count: int, waypoints: int = 30, step: float = 0.029) -> list[Scene]:
    """Tool paths of collision-free straight joint motions, with the posture that they start at."""
    scene, rng, scenes = closed_cell("middle"), np.random.default_rng(7), []
    mechanism, starts = mechanism_of(scene.robot), clear_postures(scene, rng)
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
    postures = islice(clear_postures(scene, np.random.default_rng(15)), count)
    return [aimed_at(scene, q, "tool0") for q in postures]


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
        aimed_at(scene, q, f"l{joints}")
        for q in islice(random_postures(scene.robot, np.random.default_rng(9)), count)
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
    scene = closed_cell("middle")
    postures = islice(random_postures(scene.robot, np.random.default_rng(13)), count)
    return [aimed_at(scene, q) for q in postures]


def ur5_too_far(count: int) -> list[Scene]:
    """Poses of any orientation, 1.2 to 1.6 m from the base in any direction."""
    robot, rng, scenes = load_robot("ur5"), np.random.default_rng(16), []
    for _ in range(count):
        position = rng.normal(size=3)
        position *= rng.uniform(1.2, 1.6) / np.linalg.norm(position)
        target = Target("tool0", vec3(position), tuple(Rotation.random(rng=rng).as_quat()))
        scenes.append(Scene(robot, (target,), self_collision=False, collision="spheres"))
    return scenes
