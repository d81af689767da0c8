"""Likely mistakes in a URDF, after which the robot that is read may not be the real one.

Nothing is corrected, since each could be meant. docs/formats.md lists them.
"""

import difflib
import math
from collections.abc import Iterable, Iterator

from ikspark.formats.robots.urdf_values import numbers
from ikspark.formats.text.xml_tree import Element
from ikspark.model.links import Joint, Range
from ikspark.model.robot import Doubt, Robot

_LONGEST = 20.0  # metres: an offset, a size or a travel beyond this is more likely in millimetres
_DEGREES = 15, 450  # a revolute limit between these is more likely in degrees than in radians
_NO_LIMIT = (20, 50, 100, 200)  # what authors write, in radians, for a joint that turns freely
_TAGS = {"joint": ("origin", "axis", "mimic", "safety_controller"), "collision": ("origin",)}
_ATTRIBUTES = {
    "origin": ("xyz", "rpy", "quat_xyzw"),
    "axis": ("xyz",),
    "limit": ("lower", "upper"),
    "mimic": ("multiplier", "offset"),
    "mesh": ("scale",),
    "safety_controller": ("soft_lower_limit", "soft_upper_limit"),
}
_OTHER_NAMES = {"pos": "xyz", "euler": "rpy", "quat": "quat_xyzw", "min": "lower", "max": "upper"}
_READ = {"joint": ("origin", "axis", "limit", "mimic"), "collision": ("origin", "geometry")}
_BEARING = (*_READ["joint"], "geometry", "pose", "xyz", "rpy", "lower", "upper")
_SHAPES = ("box", "cylinder", "sphere", "capsule", "mesh")


def doubts_about(root: Element, robot: Robot) -> Iterator[Doubt]:
    """Yield the doubts about a <robot> element and the robot that was read from it."""
    if (longest := max(_lengths(robot), default=0)) >= _LONGEST:
        yield Doubt(robot.name, f"the robot has a length of {longest:g} m, as if in millimetres")
    for element in root.all("joint"):
        if joint := robot.movable.get(element.attributes["name"]):
            yield from doubts_about_limits(robot, joint, joint.stated_limits.written, element.place)
    for owner in (*root.all("joint"), *root.all("link")):
        parts = [owner] if owner.tag == "joint" else owner.all("collision")
        checks = _misspellings, _strays, _turns
        causes = [cause for part in parts for check in checks for cause in check(part)]
        for cause in (*causes, *_stray_shapes(owner)):
            yield Doubt(owner.attributes["name"], cause)


def _lengths(robot: Robot) -> Iterator[float]:
    """Yield the offsets of the joints and collision shapes that move, and those shapes' sizes."""
    moving = set[str]()
    for joint in robot.joints.values():
        if joint.kind != "fixed" or joint.parent in moving:
            moving.add(joint.child)
            yield abs(joint.origin[:3, 3]).max()
            for shape in robot.links[joint.child].collisions:
                yield abs(shape.origin[:3, 3]).max()
                yield from () if shape.kind == "mesh" else shape.size


def doubts_about_limits(robot: Robot, joint: Joint, ends: Range, place: str) -> Iterator[Doubt]:
    """Yield a doubt if the limits that `place` gives a joint look like degrees or millimetres."""
    (lower, upper), leaders = ends, (j.mimic.leader for j in robot.movable.values() if j.mimic)
    widest = max(-lower, upper)
    if joint.kind == "prismatic":  # a mobile base is given wide limits, but the same either way
        unit, is_odd = "millimetres", _LONGEST <= widest < 1e4 and lower != -upper
    else:
        unit, is_odd = "degrees", _is_like_degrees(widest) and joint.name not in leaders  # a screw
    if is_odd and not joint.mimic:
        cause = f"the limits of '{joint.name}', {lower:g} to {upper:g}, look like {unit}"
        yield Doubt(joint.name, f"{cause} ({place})", joint.name)


def _is_like_degrees(limit: float) -> bool:
    if not _DEGREES[0] < limit <= _DEGREES[1] or limit in _NO_LIMIT:
        return False
    return limit % 0.5 == 0 or abs(math.remainder(limit, math.pi)) > 0.002 * limit


def _strays(part: Element) -> Iterator[str]:
    """Name the poses and limits in a <joint> or <collision> that stand where they are not read."""
    for name in part.attributes:
        if name in _BEARING:
            yield f"'{name}' is not read as an attribute of <{part.tag}> ({part.place})"
    for child in (child for child in part.children if ":" not in child.tag):
        first = part.first(child.tag) or child
        is_other = [e.attributes for e in first.walk()] != [e.attributes for e in child.walk()]
        if is_other and child.tag in _BEARING:
            yield f"a second <{child.tag}> differs from the first ({child.place})"
        for element in child.walk()[1 if child.tag in _READ[part.tag] else 0 :]:
            if element.tag in _BEARING:
                yield f"<{element.tag}> is not read where it stands ({element.place})"


def _turns(part: Element) -> Iterator[str]:
    for origin in part.all("origin")[:1]:
        angles = numbers(origin, "rpy", 3, "0 0 0")
        if any(10 <= abs(angle) <= 360 and angle % 0.5 == 0 for angle in angles):
            yield f"the rpy '{origin.attributes['rpy']}' looks like degrees ({origin.place})"


def _misspellings(part: Element) -> Iterator[str]:
    """Name what is ignored in a <joint> or <collision>, but resembles something that it lacks."""
    lacking = [tag for tag in _TAGS[part.tag] if not part.first(tag)]
    for child in part.children:
        if ":" not in child.tag and (meant := _nearest(child.tag, lacking)):
            yield f"<{child.tag}> may be meant as <{meant}> ({child.place})"
        for element in (child, *child.all("mesh")):
            known = _ATTRIBUTES.get(element.tag, ())
            absent = [name for name in known if name not in element.attributes]
            for name in element.attributes:
                if name not in known and (meant := _nearest(_OTHER_NAMES.get(name, name), absent)):
                    yield f"'{name}' may be meant as '{meant}' ({element.place})"


def _nearest(word: str, known: Iterable[str]) -> str:
    alike = difflib.get_close_matches(word.lower(), list(known), 1, 0.66)
    return alike[0] if alike and abs(len(alike[0]) - len(word)) <= 2 else ""


def _stray_shapes(link: Element) -> Iterator[str]:
    """Name the collision shapes of a <link> that stand where they are not read."""
    for part in link.children:
        for child in part.children:
            is_nested = child.tag == "collision" and child.first("geometry")
            is_bare = part.tag == "collision" and not part.first("geometry")
            if is_nested or (is_bare and any(e.tag in _SHAPES for e in child.walk())):
                yield f"a collision shape is out of place, and is not read ({child.place})"
