"""A scene for a robot that has just been opened."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from ikspark.checking.collisions import colliding_pairs
from ikspark.checking.quality import dexterities
from ikspark.checking.standing_contacts import standing_contacts
from ikspark.model.items import Closure, ClosureKind, Frame, Posture
from ikspark.model.linkage import Linkage
from ikspark.model.mechanism import mechanism_of
from ikspark.model.phrases import listed
from ikspark.model.robot import Robot, UnreadLoop
from ikspark.model.scene import Scene
from ikspark.model.suggestions import bent_posture, target_at, tip_links

LoopChoice = Literal[ClosureKind, "open"]
_TRIES = 300
_PERPENDICULAR = 0.1  # the cosine under which two axes count as perpendicular
_SMALLEST_STEP = 0.05  # of the way to a random posture


def first_scene(robot: Robot, link: str | None = None, loops: LoopChoice | None = None) -> Scene:
    """Make a scene that its start posture solves, with a target for `link` or the working end.

    Links that were not found apart in any posture are allowed to touch, and a notice says so.
    Stiff springs are locked.

    Args:
        loops: What to make of the robot's `unread_loops`: closures of that kind, or "open".

    Raises:
        InputError: The robot has no such link.
    """
    link = link or tip_links(robot)[0]
    robot.require_link(link)
    scene = Scene(robot, (), postures=robot.states, locked=robot.stiff_joints)
    if loops:
        scene = with_loops_settled(scene, robot.unread_loops, loops)
    elif robot.unread_loops and replace(scene, targets=(target_at(robot, link),)).loops_in_doubt():
        # CAD exports a linkage closed, so its target is likely to hold once the user has chosen.
        target = replace(target_at(robot, link), quat_xyzw=None)
        return replace(scene, targets=(target,), start=robot.complete())
    start, given = robot.complete(bent_posture(robot, link) | scene.locked), scene.allowed_contacts
    if not (robot.home or robot.states or scene.all_closures):
        start = _in_one_plane(scene, link, start)
    start = _admissible(scene, start) or _admissible(scene, robot.complete()) or start
    if scene.all_closures and not robot.states:
        start = _off_the_stops(scene, start)
    if colliding_pairs(scene, start):
        scene = scene.allowing(*standing_contacts(scene))
        start = _untangled(scene, start)
        scene = scene.allowing(*colliding_pairs(scene, start))
    if added := [pair for pair in scene.allowed_contacts if pair not in given]:
        pairs = listed([f"'{one}' with '{other}'" for one, other in added])
        notice = f"No posture tried kept these links apart, so the scene lets them touch: {pairs}."
        scene = replace(scene, notices=(notice,))
    scene = replace(scene, locked=scene.locked | {name: start[name] for name in _idle_pins(scene)})
    target = target_at(robot, link, start)
    if scene.all_closures and Linkage(scene).freedom(link, start) < 6:
        target = replace(target, quat_xyzw=None)
    return replace(scene, targets=(target,), start=start)


def with_loops_settled(scene: Scene, loops: Sequence[UnreadLoop], choice: LoopChoice) -> Scene:
    """Leave those unread loops open, or close those whose frames are known with that joint."""
    if choice == "open":
        names = dict.fromkeys([*scene.open_loops, *(loop.name for loop in loops)])
        return replace(scene, open_loops=tuple(names))
    closures = (Closure(choice, *loop.links) for loop in loops if loop.links and loop.has_frames)
    return replace(scene, closures=(*scene.closures, *closures))


def _off_the_stops(scene: Scene, posture: Posture) -> Posture:
    """Drive each motor of a linkage that rests on a limit a quarter of the way to the other."""
    linkage = Linkage(scene)
    for name, joint in scene.robot.movable.items():
        travel, value = joint.upper - joint.lower, posture[name]
        if scene.robot.is_motor(name) and value in (joint.lower, joint.upper) and travel < math.inf:
            inside = joint.lower + travel * (0.25 if value == joint.lower else 0.75)
            posture = linkage.driven(posture, name, inside)
    return posture


def _idle_pins(scene: Scene) -> Iterator[str]:
    """Yield one of each two passive joints that are welded pin to pin, and so make one hinge.

    Left free, the pin would spin, and every pose would have infinitely many postures.
    """
    robot, carriers = scene.robot, {joint.parent for joint in scene.robot.joints.values()}
    for loop in scene.robot.closures:
        ends = [
            robot.joint_into.get(link) for link in (loop.link, loop.to_link) if link not in carriers
        ]
        pins = [j for j in ends if j and j.kind == "revolute" and j.name in robot.passive_joints]
        is_weld = loop.kind == "rigid" and loop.offset == loop.to_offset == Frame()
        if is_weld and len(pins) == 2 and abs(pins[0].axis @ pins[1].axis) > 1 - 1e-9:
            if pins[0].upper - pins[0].lower >= math.tau:
                yield pins[1].name


def _admissible(scene: Scene, posture: Posture) -> Posture | None:
    """Close the loops near a posture. None if they stay open, or a tendon's range is broken."""
    closed = Linkage(scene).assembled(posture) if scene.all_closures else posture
    is_held = closed is not None and all(t.holds(closed) for t in scene.robot.tendon_limits)
    return closed if is_held else None


def _in_one_plane(scene: Scene, link: str, posture: Posture) -> Posture:
    """Set back to zero each joint that twists the arm out of its plane.

    A joint stays bent if zero would be near a singularity. The plane is the one in which the first
    joint with a horizontal axis turns.
    """
    robot, poses = scene.robot, scene.robot.link_poses()
    joints = [j for j in robot.chain(link) if j.kind == "revolute" and not j.mimic]
    axes = {joint.name: poses[joint.child][:3, :3] @ joint.axis for joint in joints}
    normal = next((axis for axis in axes.values() if abs(axis[2]) < _PERPENDICULAR), None)
    if normal is None:
        return posture
    scene = replace(scene, targets=(target_at(robot, link, posture),))
    for joint in joints:
        if abs(axes[joint.name] @ normal) < _PERPENDICULAR and joint.lower < 0 < joint.upper:
            straighter = robot.complete(posture | {joint.name: 0.0})
            if not dexterities(scene, straighter)[0].is_nearly_singular:
                posture = straighter
    return posture


def _untangled(scene: Scene, posture: Posture) -> Posture:
    """Search briefly for a posture near the given one that has fewer collisions.

    Only the joints between two links that collide are moved, and by ever larger steps, so that
    legs which touch at rest are parted while the arms stay as they are.
    """
    mechanism, rng = mechanism_of(scene.robot, scene.locked), np.random.default_rng(0)
    q, pairs = mechanism.vector(posture), colliding_pairs(scene, posture)
    step = _SMALLEST_STEP
    for _ in range(_TRIES):
        if not pairs:
            break
        pair = pairs[rng.integers(len(pairs))]
        carriers = [mechanism.frames[name][0] if name in mechanism.frames else 0 for name in pair]
        one, other = mechanism.ancestry[carriers]
        bodies = [mechanism.bodies[body] for body in np.flatnonzero(one ^ other).tolist()]
        between = [coordinate for body in bodies for coordinate in body.coordinates]
        moved = q.copy()
        moved[between] += step * (mechanism.random_vector(rng) - q)[between]
        tried = _admissible(scene, mechanism.posture(moved))
        if tried and len(left := colliding_pairs(scene, tried)) < len(pairs):
            q, pairs, step = mechanism.vector(tried), left, _SMALLEST_STEP
        else:
            step = min(1.15 * step, 1.0)
    return mechanism.posture(q)
