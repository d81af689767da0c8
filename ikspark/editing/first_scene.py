"""A scene for a robot that has just been opened."""

from dataclasses import replace

import numpy as np

from ikspark.checking.collisions import colliding_pairs
from ikspark.checking.quality import dexterities
from ikspark.checking.standing_contacts import standing_contacts
from ikspark.model.items import Posture
from ikspark.model.mechanism import mechanism_of
from ikspark.model.phrases import listed
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene
from ikspark.model.suggestions import bent_posture, target_at, tip_links

_TRIES = 300
_PERPENDICULAR = 0.1  # the cosine under which two axes count as perpendicular
_SMALLEST_STEP = 0.05  # of the way to a random posture


def first_scene(robot: Robot, link: str | None = None) -> Scene:
    """A scene that its own start posture solves, with a target for `link` or the working end.

    Links that were not found apart in any posture are allowed to touch, and a notice says so.
    Raises InputError if the robot has no such link.
    """
    link = link or tip_links(robot)[0]
    robot.require_link(link)
    scene, start = Scene(robot, (), postures=robot.states), bent_posture(robot, link)
    if not (robot.home or robot.states or robot.closures):
        start = _in_one_plane(robot, link, start)
    if not robot.closures and colliding_pairs(scene, start):
        scene = scene.allowing(*standing_contacts(scene))
        start = _untangled(scene, start)
        scene = scene.allowing(*colliding_pairs(scene, start))
    if scene.allowed_contacts:
        pairs = listed([f"'{one}' with '{other}'" for one, other in scene.allowed_contacts])
        notice = f"No posture tried kept these links apart, so the scene lets them touch: {pairs}."
        scene = replace(scene, notices=(notice,))
    return replace(scene, targets=(target_at(robot, link, start),), start=start)


def _in_one_plane(robot: Robot, link: str, posture: Posture) -> Posture:
    """The posture with each joint that twists the arm out of its plane set back to zero.

    A joint stays bent if zero would be near a singularity. The plane is the one in which the first
    joint with a horizontal axis turns.
    """
    poses = robot.link_poses()
    joints = [j for j in robot.chain(link) if j.kind == "revolute" and not j.mimic]
    axes = {joint.name: poses[joint.child][:3, :3] @ joint.axis for joint in joints}
    normal = next((axis for axis in axes.values() if abs(axis[2]) < _PERPENDICULAR), None)
    if normal is None:
        return posture
    scene = Scene(robot, (target_at(robot, link, posture),))
    for joint in joints:
        if abs(axes[joint.name] @ normal) < _PERPENDICULAR and joint.lower < 0 < joint.upper:
            straighter = robot.complete(posture | {joint.name: 0.0})
            if not dexterities(scene, straighter)[0].is_nearly_singular:
                posture = straighter
    return posture


def _untangled(scene: Scene, posture: Posture) -> Posture:
    """A posture near the given one with as few collisions as a short search finds.

    Only the joints between two links that collide are moved, and by ever larger steps, so that
    legs which touch at rest are parted while the arms stay as they are.
    """
    mechanism, rng = mechanism_of(scene.robot), np.random.default_rng(0)
    q, pairs = mechanism.vector(posture), colliding_pairs(scene, posture)
    step = _SMALLEST_STEP
    for _ in range(_TRIES):
        if not pairs:
            break
        pair = pairs[rng.integers(len(pairs))]
        one, other = (mechanism.ancestry[mechanism.frames[link][0]] for link in pair)
        bodies = [mechanism.bodies[body] for body in np.flatnonzero(one ^ other).tolist()]
        between = [coordinate for body in bodies for coordinate in body.coordinates]
        moved = q.copy()
        moved[between] += step * (mechanism.random_vector(rng) - q)[between]
        left = colliding_pairs(scene, mechanism.posture(moved))
        if len(left) < len(pairs):
            q, pairs, step = moved, left, _SMALLEST_STEP
        else:
            step = min(1.15 * step, 1.0)
    return mechanism.posture(q)
