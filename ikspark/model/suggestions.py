"""Sensible first choices for a robot that has just been opened."""

import re
from collections.abc import Iterable
from itertools import takewhile

import numpy as np

from ikspark.model.items import Posture, Target
from ikspark.model.robot import Robot
from ikspark.model.transforms import quat_from_rotation, vec3

# Words in the name of a working end, the most telling first.
_TOOL_WORDS = (
    *("tool0", "tcp", "grasp", "effector", "tool", "ee", "eef", "nozzle", "tip", "hand", "gripper"),
    *("flange", "extruder", "spindle", "torch", "foot", "head"),
)
_FINGERS = re.compile(r"\w*(finger|thumb|knuckle)\w*|index|pinky|jaws?|mover|claws?")
_SENSORS = re.compile(
    r"\w*camera\w*|cam|webcam|optical|sensors?|imu|aruco|marker|range|accel\w*|leds?|itb|laser|lidar"
    r"|realsense|kinect|zed|oak|orbbec|zivid|xtion|depth|rgbd?|infra|velodyne|hokuyo"
)
_DEPTH_CAMERA = re.compile(r"(^|_)[dl][45]\d5i?(_|$)")
_FORCE_SENSORS = {"ft", "fts", "force", "torque"}  # a tool is mounted on one
_WHEELS, _HEADS = {"wheel", "caster"}, {"head", "neck"}
_ARM = 5  # so many joints make a chain an arm, whatever it is called
_LONGEST_FINGER = 7  # joints, counting those that only pass a motion on


def _words(link: str) -> list[str]:
    return re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", "_", link).lower())


def _is_sensor(link: str) -> bool:
    return any(map(_SENSORS.fullmatch, _words(link))) or bool(_DEPTH_CAMERA.search(link.lower()))


def _moving_chain(robot: Robot, link: str) -> tuple[str, ...]:
    """The links that begin each moving body on the way to `link`. A mobile base is no limb."""
    return tuple(j.child for j in robot.chain(link) if j.kind != "fixed" and not j.part_of)


def _is_finger(chain: Iterable[str]) -> bool:
    return any(_FINGERS.fullmatch(word) for link in chain for word in _words(link))


def _fingers(chains: dict[str, tuple[str, ...]]) -> set[str]:
    """The links that a hand at the end of an arm moves. A hand by itself has none.

    They are known by name, or as several branches that are each shorter than the arm.
    """
    bodies = set(chains.values())
    hands = set[tuple[str, ...]]()
    for arm in bodies:
        beyond = [body[len(arm) :] for body in bodies if body != arm and body[: len(arm)] == arm]
        branches, longest = {body[0] for body in beyond}, max(map(len, beyond), default=0)
        is_hand_by_name = _is_finger(branches) and len(arm) >= 3 and longest <= _LONGEST_FINGER
        is_hand_by_shape = len(branches) > 1 and longest < min(len(arm), _ARM)
        if (is_hand_by_name or is_hand_by_shape) and not _is_finger(arm):
            hands.add(arm)
    return {
        link for link, body in chains.items() if any(body[:k] in hands for k in range(len(body)))
    }


def _name_rank(link: str) -> int | None:
    """The place in `_TOOL_WORDS` of the first word that the name holds."""
    words = [*_words(link), *re.split(r"[^a-z0-9]+", link.lower())]
    for rank, tool in enumerate(_TOOL_WORDS):
        may_end_a_word = len(tool) > 3 or tool == "tip"
        if any(word == tool or (may_end_a_word and word.endswith(tool)) for word in words):
            return rank
    return None


def _is_on_sensor(robot: Robot, link: str) -> bool:
    """Whether it is a sensor, or a frame fixed to one whose name suggests no tool."""
    mounts = [j.child for j in takewhile(lambda j: j.kind == "fixed", robot.chain(link)[::-1])]
    carriers = [mount for mount in mounts if not _FORCE_SENSORS & set(_words(mount))]
    return _is_sensor(link) or (_name_rank(link) is None and any(map(_is_sensor, carriers)))


def tip_links(robot: Robot) -> list[str]:
    """The links that can move, with the likeliest working end first."""
    freedom = {link: robot.freedom(link) for link in robot.links}
    chains = {link: _moving_chain(robot, link) for link in robot.links}
    fingers = _fingers(chains)
    if robot.closures:  # the rods and cranks that drive a foot are no hand
        fingers -= {link for link in fingers if "foot" in _words(link)}
    most = max(count for link, count in freedom.items() if link not in fingers)
    if robot.closures or robot.unread_loops:  # the rods of a loop have more joints than the tool
        most = min(most, 6)

    def is_no_tool(link: str) -> bool:
        words, chain = set(_words(link)), chains[link]
        if freedom[link] < _ARM and words & _WHEELS:
            return True
        if freedom[link] < _ARM and words & _HEADS:  # a print head has no other limb beside it
            limbs = (k for k in chains if not set(chains[k]) <= set(chain) and k not in fingers)
            if any(freedom[k] >= freedom[link] and not set(_words(k)) & _HEADS for k in limbs):
                return True
        return _is_on_sensor(robot, link)

    def merit(link: str) -> tuple[bool, bool, bool, int, bool, int, int]:
        is_able = freedom[link] >= most - 2 and freedom[link] * 2 > most
        rank = len(_TOOL_WORDS) if (named := _name_rank(link)) is None else named
        if "finger" in link.lower() and most >= _ARM:  # the tip of a fixed finger is off centre
            rank += 5
        depth = len(robot.chain(link))
        # On a linkage, a "foot" goes before the "foot crank" that drives it.
        is_plain = bool(robot.closures) and _name_rank("".join(_words(link)[-1:])) is not None
        is_tool = not is_no_tool(link), link not in fingers, is_able
        return *is_tool, -rank, is_plain, freedom[link], depth

    movable = [link for link in robot.links if freedom[link] and link not in robot.tools]
    return [*robot.tools, *sorted(movable, key=merit, reverse=True)] or list(robot.links)[::-1]


def target_at(robot: Robot, link: str, posture: Posture | None = None) -> Target:
    """Return a target where the link is now.

    It is a position only if the link has fewer than six joints.
    """
    pose = robot.link_poses(posture)[link]
    quat = quat_from_rotation(pose[:3, :3]) if robot.freedom(link) >= 6 else None
    return Target(link, vec3(pose[:3, 3]), quat)


def bent_posture(robot: Robot, link: str) -> Posture:
    """Choose a first posture.

    It is home, or without one the chain to `link` bent a little. At zero most arms are
    stretched straight, where half of all drags are out of reach.
    """
    posture = robot.complete()
    if robot.home:
        return posture
    chain = {joint.name for joint in robot.chain(link)}
    for state in robot.states:  # an SRDF's "ready" is bent, and clear; its "home" may be all zeros
        if sum(bool(state.joints.get(name)) for name in chain) > 1:
            return robot.complete(state.joints)
    for joint in robot.chain(link):
        if joint.kind not in ("revolute", "prismatic") or joint.mimic:
            continue
        travel, middle = joint.upper - joint.lower, (joint.lower + joint.upper) / 2
        if not np.isfinite(travel):
            choices = np.clip([0.6, -0.6], joint.lower, joint.upper).tolist()
        elif abs(middle) > 0.1 * travel or joint.kind == "prismatic":
            choices = [middle]
        else:
            choices = [middle + sign * min(0.6, 0.2 * travel) for sign in (1, -1)]
        heights = [robot.link_poses(posture | {joint.name: v})[link][2, 3] for v in choices]
        posture[joint.name] = choices[int(np.argmax(np.round(heights, 6)))]  # away from the floor
    return robot.complete(posture)
