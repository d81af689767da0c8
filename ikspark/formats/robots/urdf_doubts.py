"""Likely mistakes in a URDF, after which the robot that is read may not be the real one.

Nothing is corrected, since each could be meant. docs/formats.md lists them.
"""

import difflib
import math
from collections.abc import Iterable, Iterator

from ikspark.formats.robots.urdf_values import numbers
from ikspark.formats.text.xml_tree import Element
from ikspark.model.robot import Doubt, Robot

_LONGEST_STEP = 50.0  # metres from one joint to the next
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
_SHAPES = ("box", "cylinder", "sphere", "capsule", "mesh")


def doubts_about(root: Element, robot: Robot) -> Iterator[Doubt]:
    """Yield the doubts about a <robot> element and the robot that was read from it."""
    steps = (abs(joint.origin[:3, 3]).max() for joint in robot.movable.values())
    if (step := max(steps, default=0)) >= _LONGEST_STEP:
        yield Doubt(robot.name, f"its joints are up to {step:g} m apart, as if in millimetres")
    yield from _limits_in_degrees(root, robot)
    for owner in (*root.all("joint"), *root.all("link")):
        parts = [owner] if owner.tag == "joint" else owner.all("collision")
        causes = [cause for part in parts for cause in (*_misspellings(part), *_turns(part))]
        for cause in (*causes, *_stray_shapes(owner)):
            yield Doubt(owner.attributes["name"], cause)


def _limits_in_degrees(root: Element, robot: Robot) -> Iterator[Doubt]:
    geared = {joint.mimic.leader for joint in robot.movable.values() if joint.mimic}  # as a screw
    for element in root.all("joint"):
        joint = robot.movable.get(name := element.attributes["name"])
        if joint is None or joint.kind != "revolute" or joint.mimic or name in geared:
            continue
        lower, upper = joint.stated_limits.written
        if _DEGREES[0] < (widest := max(-lower, upper)) <= _DEGREES[1] and widest not in _NO_LIMIT:
            is_in_turns = abs(math.remainder(widest, math.pi)) < 0.002 * widest and widest % 0.5
            if not is_in_turns:
                cause = f"the limits of '{name}', {lower:g} to {upper:g}, look like degrees"
                yield Doubt(name, f"{cause} ({element.place})", name)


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
