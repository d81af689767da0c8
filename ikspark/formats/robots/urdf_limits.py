"""A joint's limits: from <limit>, <safety_controller>, <ros2_control> and its mimic joints."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ikspark import limits
from ikspark.formats.robots.urdf_values import numbers
from ikspark.formats.text.xml_tree import Element
from ikspark.model.links import Joint, Mimic, Range
from ikspark.model.phrases import quoted
from ikspark.model.robot import Doubt

_ENDS = ("lower", "upper")
_RATES = ("velocity", "acceleration", "deceleration")
_ROUNDING = 1e-3  # radians or metres by which two limits that are meant to agree may differ


def _given(element: Element, attribute: str) -> float | None:
    if not element.attributes.get(attribute, "").strip():
        return None
    return numbers(element, attribute, 1, endless=True)[0]


def with_limits(joint: Joint, element: Element, notices: list[str]) -> Joint:
    """The joint with the limits that its <joint> element gives. Oddities are added to `notices`."""
    written, limit = element.attributes["type"], element.first("limit")
    subject = f"The {written} joint '{joint.name}'"
    lower, upper = (_given(limit, end) if limit else None for end in _ENDS)
    for quantity in _RATES:
        joint = _no_faster_than(joint, quantity, _given(limit, quantity) if limit else None)
    if written not in ("revolute", "prismatic"):
        if written != "fixed" and lower != upper and max(abs(lower or 0), abs(upper or 0)) < 1e3:
            notices.append(f"{subject} is unlimited by its type, so its <limit> is not applied.")
        return joint
    if limit is None:
        notices.append(f"{subject} has no <limit>, so it is unlimited.")
    elif lower is not None or upper is not None:  # for neither, see `note_boundless_limits`
        if lower is None or upper is None:
            missing = "upper" if upper is None else "lower"
            notices.append(f"{subject} has no '{missing}' limit, so that one is 0.")
        joint = _bounded(joint, lower or 0.0, upper or 0.0, limit, notices)
    safety = element.first("safety_controller")
    return _with_soft_limits(joint, safety) if safety and not joint.mimic else joint


def note_boundless_limits(elements: Iterable[Element], notices: list[str]) -> None:
    """Add one notice for all the <joint>s whose <limit> has neither bound, as exporters write."""
    names = tuple(
        element.attributes["name"]
        for element in elements
        if element.attributes["type"] in ("revolute", "prismatic") and not element.first("mimic")
        if (limit := element.first("limit")) and all(_given(limit, end) is None for end in _ENDS)
    )
    if names:
        notices.append(
            "A <limit> with no 'lower' or 'upper' leaves a joint unlimited, where ROS would hold "
            f"it at 0: {quoted(names)}."
        )


def _bounded(joint: Joint, lower: float, upper: float, limit: Element, notices: list[str]) -> Joint:
    if lower > upper or lower > limits.METRES or upper < -limits.METRES:
        name = joint.name
        limit.refuse(f"the limits of joint '{name}', {lower:g} to {upper:g}, leave it no value.")
    if lower == upper and not joint.mimic:
        notices.append(f"The joint '{joint.name}' has equal limits, so it is held at {lower:g}.")
    widest = max(-lower, upper)
    if joint.kind == "revolute" and 30 <= widest <= 360 and widest % 5 == 0 and widest != 100:
        notices.append(f"The limits of '{joint.name}' look like degrees, but are read as radians.")
    # Exporters write 1e16 and the like for "none".
    lower = -math.inf if lower < -limits.METRES else lower
    return replace(joint, lower=lower, upper=math.inf if upper > limits.METRES else upper)


def _with_soft_limits(joint: Joint, safety: Element) -> Joint:
    """Apply a <safety_controller>'s limits. Exporters write two zeros for "none"."""
    lower, upper = (_given(safety, f"soft_{end}_limit") for end in _ENDS)
    lower = joint.lower if lower is None else max(lower, joint.lower)
    upper = joint.upper if upper is None else min(upper, joint.upper)
    is_narrower = lower < upper and (lower, upper) != (joint.lower, joint.upper)
    return joint.restated(soft=(lower, upper)) if is_narrower else joint


def _no_faster_than(joint: Joint, quantity: str, rate: float | None) -> Joint:
    """Lower one of the joint's `_RATES`. Zero means no limit, and a deceleration may be signed."""
    if not (rate and math.isfinite(rate)) or (rate < 0 and quantity != "deceleration"):
        return joint
    slower: dict[str, Any] = {quantity: min(abs(rate), getattr(joint, quantity) or math.inf)}
    return replace(joint, **slower)


def _driven_within(joint: Joint, ends: Range) -> Joint | None:
    """Narrow the joint's limits to `ends`. Returns None if that would leave it no travel."""
    stated = joint.stated_limits
    lower, upper = (
        own if abs(end - own) <= _ROUNDING else end
        for end, own in zip(ends, stated.written, strict=True)
    )
    narrowed = joint.restated(drive=(max(stated.drive[0], lower), min(stated.drive[1], upper)))
    is_stuck = narrowed.upper - narrowed.lower <= _ROUNDING < joint.upper - joint.lower
    return None if is_stuck else narrowed


def with_drive_limits(
    joints: dict[str, Joint], robot: Element, notices: list[str]
) -> tuple[dict[str, Joint], list[Doubt]]:
    """Narrow the joints to what <ros2_control> may command, and to what their mimics can follow.

    A range that would leave a joint no travel contradicts its <limit>, and is returned as a doubt.
    Published grippers give a mimic limits of the wrong sign, which is harmless if they never bind.
    """
    joints, doubts = dict(joints), list[Doubt]()
    for element in (e for block in robot.all("ros2_control") for e in block.all("joint")):
        joint = joints.get(element.attributes.get("name", ""))
        if joint and joint.kind in ("revolute", "prismatic") and _has_limits_on(element):
            joints[joint.name] = _commanded(joint, element, doubts)
    for name, joint in joints.items():
        if not ((mimic := joint.mimic) and mimic.multiplier and joint.lower < joint.upper):
            continue
        leader = joints[mimic.leader]
        mirrored = _driven_within(leader, _leader_range(mimic, -joint.lower, -joint.upper))
        if narrowed := _driven_within(leader, _leader_range(mimic, joint.lower, joint.upper)):
            joints[leader.name] = narrowed
        elif mirrored and (mirrored.lower, mirrored.upper) == (leader.lower, leader.upper):
            notices.append(
                f"The limits of the mimic joint '{name}' would not let '{leader.name}' move at "
                "all, so they are read with the opposite sign."
            )
        else:
            cause = f"the limits of the mimic joint '{name}' would not let '{leader.name}' move"
            doubts.append(Doubt(name, cause, leader.name))
    return joints, doubts


def _leader_range(mimic: Mimic, *ends: float) -> Range:
    lower, upper = sorted((end - mimic.offset) / mimic.multiplier for end in ends)
    return lower, upper


def _has_limits_on(element: Element) -> bool:
    return all(e.attributes.get("enable", "").lower() != "false" for e in element.all("limits"))


def _commanded(joint: Joint, element: Element, doubts: list[Doubt]) -> Joint:
    """Apply the `min` and `max` of each <command_interface> in a <ros2_control>'s <joint>."""
    for interface in filter(_has_limits_on, element.all("command_interface")):
        given = {"min": -math.inf, "max": math.inf}
        for param in interface.all("param"):
            with suppress(ValueError):  # as ros2_control passes over what is no number
                if abs(value := float(param.text)) <= limits.METRES:
                    given[param.attributes.get("name", "")] = value
        quantity = interface.attributes.get("name", "")
        if quantity in _RATES:
            for end in ("min", "max"):
                joint = _no_faster_than(joint, quantity, abs(given[end]))
        elif quantity == "position":
            if narrowed := _driven_within(joint, (given["min"], given["max"])):
                joint = narrowed
            else:
                cause = f"the <ros2_control> limits of '{joint.name}' would not let it move"
                doubts.append(Doubt(joint.name, f"{cause} ({interface.place})", joint.name))
    return joint
