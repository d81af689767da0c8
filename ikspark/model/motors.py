"""Which joints without a motor a closed chain moves, and which nothing moves."""

from dataclasses import replace

from ikspark.model.items import Posture
from ikspark.model.linkage import Linkage
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene


def drivers_of(robot: Robot, link: str) -> list[str]:
    """Return the joints that move a link, from the root; a mimic joint's leader stands for it."""
    movable = (joint for joint in robot.chain(link) if joint.kind != "fixed")
    return [joint.mimic.leader if joint.mimic else joint.name for joint in movable]


def loop_followers(scene: Scene) -> set[str]:
    """Return the joints without a motor that a closed chain moves.

    A contact closes a chain through the world, and so does a target that has no path, such as a
    foot on the floor, for the joints of a floating base.
    """
    robot, closed = scene.robot, set[str]()
    for loop in scene.all_closures:
        ends = ({joint.name for joint in robot.chain(link)} for link in (loop.link, loop.to_link))
        joints = (robot.joints[name] for name in set.symmetric_difference(*ends))
        closed.update(j.mimic.leader if j.mimic else j.name for j in joints if j.kind != "fixed")
    planted = [c.link for c in scene.contacts] + [t.link for t in scene.targets if not t.path]
    carriers = (name for link in planted for name in drivers_of(robot, link))
    closed.update(name for name in carriers if robot.joints[name].part_of)
    return {name for name in closed if not robot.is_motor(name)}


def undriven_joints(scene: Scene) -> list[str]:
    """Return the joints that neither a motor nor a closed chain moves. A motion leaves them be."""
    robot, followers = scene.robot, loop_followers(scene)
    return [
        name
        for name, joint in robot.movable.items()
        if not (joint.mimic or robot.is_motor(name) or name in followers or name in scene.locked)
    ]


def underactuated_link(scene: Scene, posture: Posture) -> str | None:
    """Find a target's link that its closed loops let move while every motor stands still."""
    followers = loop_followers(scene)
    if not followers or scene.contacts or not all(target.path for target in scene.targets):
        return None
    held = {
        n: posture[n] for n, j in scene.robot.movable.items() if not (j.mimic or n in followers)
    }
    linkage = Linkage(replace(scene, locked=held | scene.locked))
    return next((t.link for t in scene.targets if linkage.freedom(t.link, posture)), None)


def binding_start(scene: Scene) -> Posture:
    """Return the joint values that a motion from the scene's `start` must begin with.

    Joints that `start` leaves out are at home. Those that follow a closed chain are not bound:
    they take the values that close it.
    """
    robot, followers = scene.robot, loop_followers(scene)
    start = robot.complete(scene.locked | (scene.start or {}))
    return {n: v for n, v in start.items() if not (robot.joints[n].mimic or n in followers)}
