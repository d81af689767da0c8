"""Sensible first choices for a robot that has just been opened."""

import re
from itertools import takewhile

import numpy as np

from ikspark.model.items import Posture, Target
from ikspark.model.robot import Robot
from ikspark.model.transforms import quat_from_rotation, vec3

_TOOL_WORDS = (
    *("tool0", "tcp", "grasp", "effector", "tool", "ee", "eef", "tip", "hand", "gripper"),
    *("flange", "foot"),
)
_SENSORS = re.compile(
    r"\w*camera\w*|cam|webcam|optical|sensors?|imu|aruco|marker|range|accel\w*|leds?|itb|laser|lidar"
    r"|realsense|kinect|zed|oak|orbbec|zivid|xtion|depth|rgbd?|infra|velodyne|hokuyo"
)
_DEPTH_CAMERA = re.compile(r"(^|_)[dl][45]\d5i?(_|$)")
_FORCE_SENSORS = {"ft", "fts", "force", "torque"}  # a tool is mounted on one
_NO_ARMS = {"head", "wheel", "caster", "neck"}


def _words(link: str) -> list[str]:
    return re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", "_", link).lower())


def _is_sensor(link: str) -> bool:
    return any(map(_SENSORS.fullmatch, _words(link))) or bool(_DEPTH_CAMERA.search(link.lower()))


def tip_links(robot: Robot) -> list[str]:
    """The links that can move, likeliest tool first."""
    freedom = {link: robot.freedom(link) for link in robot.links}
    most = max(freedom.values())

    def merit(link: str) -> tuple[bool, bool, int, int, int]:
        words = [*_words(link), *re.split(r"[^a-z0-9]+", link.lower())]
        named = [
            rank
            for rank, tool in enumerate(_TOOL_WORDS)
            if any(word == tool or (len(tool) > 3 and word.endswith(tool)) for word in words)
            or (tool == "tip" and any(word.endswith(tool) for word in words))
        ]
        naming = -min(named, default=len(_TOOL_WORDS)) - 4 * ("finger" in link.lower() and most > 6)
        able = freedom[link] >= most - 2 and freedom[link] * 2 > most
        mounts = [j.child for j in takewhile(lambda j: j.kind == "fixed", robot.chain(link)[::-1])]
        carriers = [k for k in mounts if not named and not _FORCE_SENSORS & set(_words(k))]
        is_no_tool = any(map(_is_sensor, (link, *carriers))) or (
            freedom[link] < 5 and bool(_NO_ARMS.intersection(words))
        )
        return not is_no_tool, able, naming, freedom[link], len(robot.chain(link))

    movable = [link for link in robot.links if freedom[link] and link not in robot.tools]
    return [*robot.tools, *sorted(movable, key=merit, reverse=True)] or list(robot.links)[::-1]


def target_at(robot: Robot, link: str, posture: Posture | None = None) -> Target:
    """A target where the link is now: position only if it has fewer than six joints."""
    pose = robot.link_poses(posture)[link]
    quat = quat_from_rotation(pose[:3, :3]) if robot.freedom(link) >= 6 else None
    return Target(link, vec3(pose[:3, 3]), quat)


def bent_posture(robot: Robot, link: str) -> Posture:
    """Home; or, for a robot without one, the chain to `link` bent a little. At zero most arms
    are stretched straight, where half of all drags are out of reach.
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
