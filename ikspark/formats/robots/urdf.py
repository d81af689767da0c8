"""URDF to Robot. Whatever kinematics needs is checked; `review` names what is left."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ikspark import limits
from ikspark.errors import suggestion
from ikspark.formats.robots.mesh_paths import MeshFinder
from ikspark.formats.robots.urdf_doubts import doubts_about
from ikspark.formats.robots.urdf_limits import note_boundless_limits, with_drive_limits, with_limits
from ikspark.formats.robots.urdf_review import correct_tags, review
from ikspark.formats.robots.urdf_values import LinkReader, numbers, origin_of
from ikspark.formats.text.xml_tree import Element
from ikspark.model.links import Joint, JointKind, Link, Mimic
from ikspark.model.robot import Robot, RobotSource
from ikspark.model.transforms import Array, cross, perpendicular

_KINDS: dict[str, JointKind] = {
    "fixed": "fixed",
    "revolute": "revolute",
    "continuous": "revolute",
    "prismatic": "prismatic",
    "spherical": "spherical",
    "ball": "spherical",
    "planar": "revolute",  # the last of the joints that these two are made of
    "floating": "spherical",
}


def read_urdf(
    root: Element, source: RobotSource, digest: str, meshes: MeshFinder, notices: list[str]
) -> Robot:
    """Build the robot of a parsed URDF.

    Args:
        root: The <robot> element, after any xacro has been expanded.
        source: Where it came from.
        digest: A hash of its text, by which robots compare.
        meshes: Finds its mesh files.
        notices: Those from reading the file. More are added, and the robot carries them all.

    Raises:
        InputError: It is no usable tree. The message names the file and the line.
    """
    if root.tag != "robot":
        root.refuse(
            f"a URDF begins with <robot>, and an MJCF file with <mujoco>, not <{root.tag}>."
        )
    link_elements, joint_elements = _by_name(root, "link"), _by_name(root, "joint")
    if not link_elements:
        root.refuse("the robot has no links.")
    if len(link_elements) > limits.LINKS:
        root.refuse(f"{len(link_elements)} links are over the limit of {limits.LINKS}.")
    notices += correct_tags(root)
    reader = LinkReader(root, meshes, notices)
    links = {name: reader.read(element) for name, element in link_elements.items()}
    joints = {name: _joint(element, links, notices) for name, element in joint_elements.items()}
    base, order = _tree_order(joints, joint_elements, link_elements)
    resolved: dict[str, Joint] = {}
    for name in order:
        element = joint_elements[name]
        whole = _with_leader(name, joints, joint_elements, notices)
        for joint in simple_joints(whole, element.attributes["type"]):
            if joint.part_of and (joint.name in joints or joint.name in links):
                element.refuse(f"the name '{joint.name}' is needed for a part of this joint.")
            resolved[joint.name] = joint
            links.setdefault(joint.child, Link(joint.child))
    note_boundless_limits(joint_elements.values(), notices)
    if parts := [name for name, joint in resolved.items() if joint.part_of]:
        notices.append(f"Planar and floating joints move as simple ones: {', '.join(parts)}.")
    name = root.attributes.get("name") or "robot"
    driven, doubts = with_drive_limits(resolved, root, notices)
    robot = Robot(source, digest, name, base, links, driven)
    return replace(
        robot,
        notices=tuple(dict.fromkeys([*notices, *review(root, robot)])),
        doubts=(*doubts_about(root, robot), *doubts),
    )


def _by_name(root: Element, tag: str) -> dict[str, Element]:
    found: dict[str, Element] = {}
    for element in root.all(tag):
        if (name := element.required("name")) in found:
            element.refuse(f"the {tag} '{name}' was already defined on line {found[name].line}.")
        found[name] = element
    return found


def _joint(element: Element, links: dict[str, Link], notices: list[str]) -> Joint:
    name, written = element.required("name"), element.required("type")
    if written not in _KINDS:
        element.refuse(
            f"joint '{name}' has the unknown type '{written}'. {suggestion(written, _KINDS)}"
        )
    parent, child = (_end(element, tag, links) for tag in ("parent", "child"))
    joint = Joint(name, _KINDS[written], parent, child, origin_of(element), np.eye(3)[0])
    if joint.kind in ("fixed", "spherical"):
        return with_limits(joint, element, notices)
    if (axis_element := element.first("axis")) is not None:
        axis = np.array(numbers(axis_element, "xyz", 3, "1 0 0"))
        if np.linalg.norm(axis) < 1e-12:
            axis_element.refuse(f"the axis of joint '{name}' is zero.")
        joint = replace(joint, axis=axis / np.linalg.norm(axis))
    if (mimic := element.first("mimic")) is not None and written != "planar":
        (multiplier,), (offset,) = (
            numbers(mimic, "multiplier", 1, "1"),
            numbers(mimic, "offset", 1, "0"),
        )
        joint = replace(joint, mimic=Mimic(mimic.required("joint"), multiplier, offset))
    return with_limits(joint, element, notices)


def _end(joint: Element, tag: str, links: dict[str, Link]) -> str:
    name = joint.attributes["name"]
    if (end := joint.first(tag)) is None:
        joint.refuse(f"joint '{name}' has no <{tag}>.")
    if (link := end.required("link")) not in links:
        end.refuse(
            f"the {tag} of joint '{name}' is the missing link '{link}'. {suggestion(link, links)}"
        )
    return link


def _tree_order(
    joints: dict[str, Joint], elements: dict[str, Element], links: dict[str, Element]
) -> tuple[str, list[str]]:
    """The root link, and the joints depth first."""
    into: dict[str, str] = {}
    below: dict[str, list[Joint]] = {link: [] for link in links}
    for name, joint in joints.items():
        if joint.child in into:
            elements[name].refuse(
                f"the link '{joint.child}' is the child of both '{into[joint.child]}' and "
                f"'{name}', which makes a cycle; write loops as a scene's 'closures'."
            )
        into[joint.child] = name
        below[joint.parent].append(joint)
    roots = sorted((link for link in links if link not in into), key=lambda link: not below[link])
    order, pending = [], [joint for root in roots for joint in below[root]][::-1]
    while pending:
        order.append((joint := pending.pop()).name)
        pending += below[joint.child][::-1]
    if unreached := joints.keys() - set(order):
        name = min(unreached, key=lambda name: elements[name].line)
        elements[name].refuse(f"joint '{name}' is on or below a cycle of joints.")
    if len(roots) > 1:
        links[roots[1]].refuse(f"the link '{roots[1]}' is not joined to the tree of '{roots[0]}'.")
    return roots[0], order


def _with_leader(
    name: str, joints: dict[str, Joint], elements: dict[str, Element], notices: list[str]
) -> Joint:
    """The joint with its mimic traced back to one that mimics nothing."""
    joint = leader = joints[name]
    multiplier, offset, seen = 1.0, 0.0, {name}
    while mimic := leader.mimic:
        element = elements[leader.name]
        if mimic.leader not in joints:
            hint = suggestion(mimic.leader, joints)
            element.refuse(
                f"joint '{leader.name}' mimics the missing joint '{mimic.leader}'. {hint}"
            )
        if mimic.leader in seen:
            element.refuse(f"joint '{leader.name}' is in a cycle of mimics.")
        if elements[mimic.leader].attributes["type"] in ("spherical", "ball", "planar", "floating"):
            element.refuse(
                f"joint '{leader.name}' mimics '{mimic.leader}', which has several values."
            )
        seen.add(mimic.leader)
        multiplier, offset = multiplier * mimic.multiplier, offset + multiplier * mimic.offset
        leader = joints[mimic.leader]
    if leader is joint:
        return joint
    if leader.kind == "fixed":
        notices.append(f"The joint '{name}' mimics a fixed joint, so it is held at {offset:g}.")
        return replace(joint, mimic=None, lower=offset, upper=offset)
    return replace(joint, mimic=Mimic(leader.name, multiplier, offset))


def simple_joints(joint: Joint, written: str) -> Iterator[Joint]:
    """Split a joint, whose type in the file is `written`, into joints of one kind of motion each.

    A planar or floating joint becomes prismatic joints through links of no size, then a turn.
    """
    if written not in ("planar", "floating"):
        yield joint
        return
    axes: list[Array] = list(np.eye(3))
    if written == "planar":
        second = perpendicular(joint.axis)
        axes = [cross(second, joint.axis), second]
    parent, origin = joint.parent, joint.origin
    for letter, axis in zip("xyz", axes, strict=False):
        name = f"{joint.name}_{letter}"
        yield Joint(name, "prismatic", parent, name, origin, axis, part_of=joint.name)
        parent, origin = name, np.eye(4)
    yield replace(
        joint, name=f"{joint.name}_turn", parent=parent, origin=origin, part_of=joint.name
    )
