"""Notices on what a URDF holds that bears on a pose, a limit or a shape, but is not applied."""

import difflib
from collections.abc import Iterator
from contextlib import suppress

from ikspark.formats.text.xml_tree import Element
from ikspark.model.robot import Robot

_NEWEST = ("1.0", "1.1", "1.2")
_SHAPE = ("origin", "geometry", "material")
_CHILDREN = {
    "robot": ("link", "joint", "material", "transmission", "gazebo", "sensor"),
    "link": ("inertial", "visual", "collision"),
    "visual": _SHAPE,
    "collision": _SHAPE,
    "joint": (
        *("origin", "parent", "child", "axis", "limit", "mimic", "safety_controller"),
        *("calibration", "dynamics"),
    ),
}
_HARMLESS = ("collision_checking", "self_collision_checking", "materials", "inertia", "joints")
_ONCE = ("origin", "geometry", "parent", "child", "axis", "limit", "mimic", "safety_controller")
_ATTRIBUTES = {
    "origin": ("xyz", "rpy", "quat_xyzw"),
    "axis": ("xyz",),
    "limit": ("lower", "upper", "effort", "velocity", "acceleration", "deceleration", "jerk"),
    "mimic": ("joint", "multiplier", "offset"),
    "mesh": ("filename", "scale"),
}


def correct_tags(root: Element) -> Iterator[str]:
    """Read a misspelt <collision> or <limit> as one, in place, and yield a notice for each.

    To pass over either would let postures through that the robot cannot take.
    """
    for owner in (*root.all("link"), *root.all("joint")):
        meant = "collision" if owner.tag == "link" else "limit"
        for child in owner.children:
            if child.tag in (meant, *_HARMLESS) or ":" in child.tag:
                continue
            has_ends = child.attributes.keys() & {"lower", "upper"} and not owner.first("limit")
            is_alike = difflib.get_close_matches(child.tag.lower(), [meant], 1, 0.8)
            if is_alike and (child.first("geometry") if meant == "collision" else has_ends):
                yield f"{child.place}: <{child.tag}> is read as <{meant}>."
                child.tag = meant


def review(root: Element, robot: Robot) -> Iterator[str]:
    """The notices for a <robot> element and the robot that was read from it."""
    version = root.attributes.get("version", "1.0")
    if version not in _NEWEST and version > _NEWEST[-1]:
        yield f"URDF {version} is newer than {_NEWEST[-1]}; what it adds is not read."
    if version < "1.1" and any("quat_xyzw" in element.attributes for element in root.walk()):
        yield "'quat_xyzw' is applied, though ROS ignores it unless <robot> has version=\"1.1\"."
    yield from _slips(root)
    yield from _other_tools_tags(root)
    steps = (abs(joint.origin[:3, 3]).max() for joint in robot.movable.values())
    if max(steps, default=0) >= 50:
        yield "Some joints are over 50 m apart. Lengths are read as metres, not millimetres."


def _slips(parent: Element) -> Iterator[str]:
    known, seen = _CHILDREN[parent.tag], set()
    for child in parent.children:
        if child.tag in _ONCE and child.tag in seen:
            yield f"{child.place}: a second <{child.tag}> is ignored."
        seen.add(child.tag)
        if child.tag in _CHILDREN and child.tag in known:
            yield from _slips(child)
        elif child.tag in known:
            for element in (child, *child.all("mesh")):
                yield from _attribute_slips(element)
            if child.tag == "geometry" and len(child.children) > 1:
                yield f"{child.place}: all shapes in <geometry> are used; ROS reads the first."
        elif child.tag in _ONCE or child.tag in ("collision", "joint", "link"):
            yield f"{child.place}: <{child.tag}> does not belong in <{parent.tag}>, and is ignored."
        elif child.tag not in _HARMLESS and ":" not in child.tag:
            for meant in difflib.get_close_matches(child.tag.lower(), known, 1, 0.75):
                yield f"{child.place}: <{child.tag}> is ignored. Did you mean <{meant}>?"
    if parent.attributes.get("type") in ("planar", "floating", "spherical", "ball"):
        yield from (f"{e.place}: a joint of this type cannot <mimic>." for e in parent.all("mimic"))


def _attribute_slips(element: Element) -> Iterator[str]:
    for name in element.attributes if element.tag in _ATTRIBUTES else ():
        if name not in _ATTRIBUTES[element.tag] and ":" not in name:
            yield f"{element.place}: '{name}' is no attribute of <{element.tag}>, and is ignored."
    if any(abs(float(w)) in (45, 90, 180, 270) for w in _plain_words(element, "rpy")):
        yield f"{element.place}: 'rpy' looks like degrees, but is read as radians."


def _plain_words(element: Element, attribute: str) -> list[str]:
    words = element.attributes.get(attribute, "").split()
    return [word for word in words if word.isascii() and _is_number(word)]


def _is_number(word: str) -> bool:
    with suppress(ValueError):
        float(word)
        return True
    return False


def _other_tools_tags(root: Element) -> Iterator[str]:
    for element in root.all("drake:collision_filter_group")[:1]:
        yield f"{element.place}: <{element.tag}> is not applied; write it in 'allowed_contacts'."
