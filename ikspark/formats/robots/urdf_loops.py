"""The loops that a URDF shows, by tags that other tools add or by the names of its frames."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ikspark.errors import suggestion
from ikspark.formats.robots.urdf_values import numbers, origin_of
from ikspark.formats.text.xml_tree import Element
from ikspark.model.items import Closure, ClosureKind, Frame
from ikspark.model.linkage import Linkage
from ikspark.model.phrases import quoted
from ikspark.model.robot import Robot, UnreadLoop
from ikspark.model.scene import Scene
from ikspark.model.transforms import (
    Array,
    angle_between,
    axes_about,
    invert,
    pose_matrix,
    rotation_from_rpy,
)

_TAGS = (
    *("loop_joint", "loop", "constraint", "coupling", "drake:joint", "drake:ball_constraint"),
    *("drake:linear_bushing_rpy", "drake:tendon_constraint"),
)
_KINDS: dict[str, ClosureKind] = {
    "fixed": "rigid",
    "revolute": "hinge",
    "continuous": "hinge",
    "ball": "ball",
    "spherical": "ball",
}
# onshape-to-robot's frames, and Gepetto's when their YAML file is missing.
_FIRST_FRAME = re.compile(r"(closing_.+_)1|(closed_?loop\w*_)A")
_SECOND_FRAME = re.compile(r"(closing_.+_)2|(closed_?loop\w*_)B")
_TOUCHING, _TURNED = 1e-4, 1e-2  # metres and radians


def with_loops(robot: Robot, root: Element) -> Robot:
    """Add the loops that a <robot> element shows: as closures, or else as `unread_loops`.

    Raises:
        InputError: A loop's tag is malformed.
    """
    notices: list[str] = []
    found = [*_of_tags(robot, root), *_of_frames(robot, root, notices)]
    closures = (*robot.closures, *(loop for loop in found if isinstance(loop, Closure)))
    unread = tuple(loop for loop in found if isinstance(loop, UnreadLoop))
    notices += [
        f"{loop.place}: the loop '{loop.name}' is applied only if 'closures' has it."
        for loop in unread[:3]
    ]
    passive = robot.passive_joints or (_passive_joints(robot, root) if found else ())
    passive = passive or _without_drive(robot, root, closures)
    notices = [*robot.notices, *notices]
    return replace(
        robot,
        closures=closures,
        unread_loops=unread,
        passive_joints=passive,
        notices=tuple(notices),
    )


def _passive_joints(robot: Robot, root: Element) -> tuple[str, ...]:
    """Go by URDF+'s `independent`, or else by the word that exporters' users put in the name."""
    marked = [e for e in root.all("joint") if e.attributes.get("independent") == "false"]
    names = [element.attributes["name"] for element in marked]
    names = names or [name for name in robot.movable if "passive" in name.lower()]
    return tuple(name for name in names if name in robot.movable)


def _without_drive(robot: Robot, root: Element, closures: tuple[Closure, ...]) -> tuple[str, ...]:
    """Return the loops' joints with no <transmission> or <ros2_control>, if some have one."""
    drives = [joint for block in root.all("transmission") for joint in block.all("joint")]
    for block in root.all("ros2_control"):
        drives += [joint for joint in block.all("joint") if joint.first("command_interface")]
    driven = {joint.attributes.get("name") for joint in drives}
    ways = (robot.joints_between(loop.link, loop.to_link) for loop in closures)
    on_loops = dict.fromkeys(joint.name for way in ways for joint in way)
    return tuple(k for k in on_loops if k not in driven) if driven & on_loops.keys() else ()


def _of_tags(robot: Robot, root: Element) -> Iterator[Closure | UnreadLoop]:
    elements = [child for child in root.children if child.tag in _TAGS]
    for block in root.all("mujoco"):
        elements += [item for equality in block.all("equality") for item in equality.children]
    meant = {"world": robot.root} | {name: joint.child for name, joint in robot.joints.items()}
    for frame in root.all("frame"):  # Drake's
        if (link := frame.attributes.get("link", "")) in robot.links:
            meant[frame.required("name")] = link
    meant |= {name: name for name in robot.links}
    for element in elements:
        if closure := _read(element, robot):
            yield closure
        elif element.attributes.get("active") != "false":
            links = [meant[word] for word in _words_in(element) if word in meant]
            if len(links) < 2 or len(set(links)) > 1:  # or else it joins a link to itself
                yield _unread(element, links)
    yield from _of_gazebo(root, meant)


def _of_gazebo(root: Element, meant: dict[str, str]) -> Iterator[UnreadLoop]:
    """Yield the loops that <gazebo>'s joints close, directly or by a link that only it has."""
    blocks = root.all("gazebo")
    own_links = {link.attributes.get("name") for block in blocks for link in block.all("link")}
    joints = [
        (joint, [word for side in sides for word in _words_in(side) if word])
        for block in blocks
        for joint in block.all("joint")
        if len(sides := [*joint.all("parent"), *joint.all("child")]) == 2
        if joint.attributes.get("type") != "screw"  # that is a drive
    ]
    for joint, names in joints:
        if any(name not in meant and name not in own_links for name in names):
            yield _unread(joint, [])
            continue
        between = set(names) - meant.keys()
        beyond = [end for _, others in joints if between & set(others) for end in others]
        if len(set(links := [meant[end] for end in (*names, *beyond) if end in meant])) > 1:
            yield _unread(joint, links)


def _unread(element: Element, links: list[str]) -> UnreadLoop:
    name = element.attributes.get("name") or f"{element.tag} on line {element.line}"
    ends = list(dict.fromkeys(links))
    return UnreadLoop(name, element.place, (ends[0], ends[1]) if ends[1:] else None)


def _words_in(element: Element) -> list[str]:
    """Return the attributes and texts of an element and its children that may name a link."""
    words = [value for key, value in element.attributes.items() if key not in ("name", "type")]
    words.append(element.text.strip().rpartition("::")[2])
    for inner in element.walk()[1:]:
        words += [*inner.attributes.values(), inner.text.strip().rpartition("::")[2]]
    if element.tag in ("connect", "weld") and "body2" not in element.attributes:
        words.append("world")
    return words


def _read(element: Element, robot: Robot) -> Closure | None:
    """Read URDF+'s <loop>, Isaac Sim's <loop_joint> or Drake's ball constraint; else None."""
    kind = _KINDS.get(element.attributes.get("type", ""))
    if element.tag == "drake:ball_constraint":
        kind, ends = "ball", [_drake_end(element, *tags) for tags in (("A", "AP"), ("B", "BQ"))]
    elif element.tag == "loop" and kind and not _has_range(element):
        sides = [_child(element, tag) for tag in ("predecessor", "successor")]
        ends = [(side.required("link"), origin_of(side)) for side in sides]
    elif element.tag == "loop_joint" and kind and not _has_range(element):
        sides = [*element.all("link1"), *element.all("link2")]
        ends = [(side.required("link"), _inline_pose(side)) for side in sides]
    else:
        return None
    if len(ends) != 2 or (
        kind == "hinge" and element.tag == "loop_joint" and not element.all("axis")
    ):
        return None
    for link, _ in ends:
        if link not in robot.links:
            element.refuse(
                f"the loop names the missing link '{link}'. {suggestion(link, robot.links)}"
            )
    turn = np.eye(4)
    if kind == "hinge":
        axis = np.array(numbers(element.first("axis") or element, "xyz", 3, "1 0 0"))
        if np.linalg.norm(axis) < 1e-12:
            element.refuse("the axis of the loop is zero.")
        turn = _with_z_along(axis)
    (link, here), (to_link, there) = ends
    return Closure(kind, link, to_link, Frame.of(here @ turn), Frame.of(there @ turn))


def _has_range(element: Element) -> bool:
    """Return whether a loop's joint has limits that bind, which a closure cannot keep."""
    if (limit := element.first("limit")) is None:
        return False
    (lower,), (upper,) = (numbers(limit, end, 1, "0", endless=True) for end in ("lower", "upper"))
    return 0 < upper - lower < math.tau - 1e-3


def _child(element: Element, tag: str) -> Element:
    return element.first(tag) or element.refuse(f"<{element.tag}> needs a <{tag}>.")


def _inline_pose(element: Element) -> Array:
    xyz, rpy = (numbers(element, name, 3, "0 0 0") for name in ("xyz", "rpy"))
    return pose_matrix(xyz, rotation_from_rpy(rpy))


def _drake_end(element: Element, body: str, point: str) -> tuple[str, Array]:
    link = _child(element, f"{element.tag}_body_{body}").required("name")
    return link, pose_matrix(numbers(_child(element, f"{element.tag}_p_{point}"), "value", 3))


def _with_z_along(axis: Array) -> Array:
    return pose_matrix(rotation=axes_about(axis / np.linalg.norm(axis)))


def _of_frames(robot: Robot, root: Element, notices: list[str]) -> Iterator[Closure | UnreadLoop]:
    """`closing_X_1` meets `closing_X_2`. With `_z` frames on its axis, the joint is a hinge."""
    places = {element.attributes["name"]: element.place for element in root.all("link")}
    closed = {link for loop in robot.closures for link in (loop.link, loop.to_link)}
    poses, as_balls = robot.link_poses(), []
    for joint in robot.joints.values():  # Gepetto's pairs may be joints, which mean their children
        if not robot.closures and joint.name.startswith("closed"):
            places.setdefault(joint.name, places.get(joint.child, root.place))
    links = {k: k if k in robot.links else robot.joints[k].child for k in places}
    for name, place in places.items():
        first, second = _FIRST_FRAME.fullmatch(name), _SECOND_FRAME.fullmatch(name)
        if not (match := first or second) or links[name] in closed:
            continue
        stem, is_onshape = match[1] or match[2], bool(match[1])
        pair = tuple(stem + end for end in ("12" if is_onshape else "AB"))
        if not links.keys() >= set(pair):
            yield UnreadLoop(stem[:-1], place, (links[name], robot.root))
        elif first:
            ends = links[pair[0]], links[pair[1]]
            on_axis = [poses.get(f"{end}_z") for end in ends]
            axes = [
                (invert(poses[end]) @ z)[:3, 3]
                for end, z in zip(ends, on_axis, strict=True)
                if z is not None
            ]
            if len(axes) == 2 and min(map(np.linalg.norm, axes)) > _TOUCHING:
                here, there = (Frame.of(_with_z_along(axis)) for axis in axes)
                yield Closure("hinge", *ends, here, there)
            elif is_onshape and _cannot_be_rigid(robot, *ends):
                as_balls.append(stem[:-1])
                yield Closure("ball", *ends)
            else:
                yield UnreadLoop(stem[:-1], place, ends, has_frames=True)
    if as_balls:
        notices.append(
            f"The frames of {quoted(tuple(as_balls))} close a loop, and cannot be meant as rigid, "
            "so they are joined as by a ball joint."
        )


def _cannot_be_rigid(robot: Robot, link: str, other: str) -> bool:
    """Return whether the frames meet turned apart, or a weld would leave their loop no motion."""
    poses = robot.link_poses()
    here, there = poses[link], poses[other]
    if math.dist(here[:3, 3], there[:3, 3]) < _TOUCHING:
        if angle_between(here[:3, :3], there[:3, :3]) > _TURNED:
            return True
    alone = replace(robot, closures=())
    welded = Linkage(Scene(alone, (), closures=(Closure("rigid", link, other),)))
    posture = welded.assembled(robot.complete())
    return posture is None or not welded.mobility(posture)
