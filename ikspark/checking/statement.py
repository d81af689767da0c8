"""A certificate's statement: writing one for a scene, and checking that one follows from it.

It follows if every posture that solves the scene, by any method, would meet it.
"""

import math
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any, NamedTuple

from ikspark.checking.statement_solids import StatementSolids, require
from ikspark.model.items import LOOP_ROUNDING, Closure, Contact, Frame, Posture, Target, Tolerance
from ikspark.model.links import Joint
from ikspark.model.obstacles import Cuboid
from ikspark.model.options import LOOSEST_TOLERANCE
from ikspark.model.robot import Robot
from ikspark.model.scale import length_tolerance
from ikspark.model.scene import Scene
from ikspark.model.transforms import quat_from_rotation

Statement = dict[str, Any]
_TYPES = {"fixed": "fixed", "revolute": "hinge", "prismatic": "slider", "spherical": "ball"}
_DIGITS, _SAME = 13, 1e-10


class Slack(NamedTuple):
    """How far a statement lets a posture miss each of its constraints."""

    metres: float
    radians: float


def slack_of(statement: Statement) -> Slack:
    """Read a statement's slack."""
    return Slack(
        statement["slack"], statement["angle_slack" if "angle_slack" in statement else "slack"]
    )


def slack_for(robot: Robot, tolerance: float = LOOSEST_TOLERANCE) -> Slack:
    """Return a little over a tolerance, plus more than the rounding of the figures can add."""
    size = sum(math.hypot(*joint.origin[:3, 3]) for joint in robot.joints.values())
    ends = [
        end for j in robot.movable.values() if j.kind == "prismatic" for end in (j.lower, j.upper)
    ]
    size += sum(abs(end) for end in ends if math.isfinite(end)) + math.hypot(*robot.base.position)
    rounding = 1e-9 * len(robot.joints) * (1 + size)
    allowed = length_tolerance(robot, tolerance), tolerance
    return Slack(*(round(1.01 * each + rounding, 9) for each in allowed))


def _figures(values: Iterable[float]) -> list[float]:
    return [round(float(value), _DIGITS) + 0.0 for value in values]


def held_joints(scene: Scene) -> Posture:
    """Return the values of the joints that are locked, or have equal limits."""
    joints = scene.robot.movable.items()
    return {
        name: j.lower for name, j in joints if j.lower == j.upper and not j.mimic
    } | scene.locked


def _joint_entry(scene: Scene, joint: Joint) -> dict[str, Any]:
    """Write a joint for a statement. One that is held still is written as fixed."""
    origin, kind, mimic, held = joint.origin, _TYPES[joint.kind], joint.mimic, held_joints(scene)
    is_held = (mimic.leader in held or not mimic.multiplier) if mimic else joint.name in held
    if is_held and kind != "fixed":
        origin, kind = origin @ joint.motion(scene.robot.complete(held)[joint.name]), "fixed"
    entry: dict[str, Any] = {
        "name": joint.name,
        "type": kind,
        "parent": joint.parent,
        "child": joint.child,
    }
    entry["position"] = _figures(origin[:3, 3])
    entry["quat_xyzw"] = _figures(quat_from_rotation(origin[:3, :3]))
    if kind in ("hinge", "slider"):
        entry["axis"] = _figures(joint.axis)
    if mimic and kind != "fixed":
        entry["mimic"] = {
            "joint": mimic.leader,
            "multiplier": mimic.multiplier,
            "offset": mimic.offset,
        }
    return entry


def _frame_entry(frame: Frame) -> dict[str, Any]:
    return {"position": list(frame.position), "quat_xyzw": list(frame.quat_xyzw)}


def _base_entries(robot: Robot) -> list[dict[str, Any]]:
    """Write a base away from the origin as a fixed joint, from a link of its own to the root."""
    if robot.base == Frame():
        return []
    world = "world"
    while world in robot.links or world in robot.joints:
        world += "_"
    ends = {"parent": world, "child": robot.root}
    return [{"name": world, "type": "fixed", **ends, **_frame_entry(robot.base)}]


def _root_of(robot: Robot) -> str:
    return next((entry["parent"] for entry in _base_entries(robot)), robot.root)


def target_entry(target: Target) -> dict[str, Any]:
    """Write a target for a statement."""
    entry: dict[str, Any] = {"link": target.link, "position": list(target.position)}
    entry |= {key: list(value) for key in ("quat_xyzw", "axis") if (value := getattr(target, key))}
    if target.offset != Frame():
        entry["offset"] = _frame_entry(target.offset)
    return entry | _tolerance_entry(target.tolerance)


def _tolerance_entry(tolerance: Tolerance) -> dict[str, Any]:
    given = {key: value for key, value in asdict(tolerance).items() if value}
    return {"tolerance": given} if given else {}


def stated_tolerance(loop: Closure, slack: Slack) -> Tolerance:
    """Return the tolerance that a statement with that slack must give a loop.

    A loop that has none counts as closed within `LOOP_ROUNDING`. The usual slack covers that,
    but the slack of a small robot or of a complete list may not.
    """
    metres, radians = (
        gap if given < LOOSEST_TOLERANCE else None
        for gap, given in zip(LOOP_ROUNDING, slack, strict=True)
    )
    return Tolerance(
        loop.tolerance.position or metres,
        loop.tolerance.rotation or (None if loop.kind == "ball" else radians),
    )


def _closure_entry(loop: Closure, slack: Slack) -> dict[str, Any]:
    offsets = {key: _frame_entry(getattr(loop, key)) for key in ("offset", "to_offset")}
    ends = {"link": loop.link, "to_link": loop.to_link, **offsets}
    return {"kind": loop.kind, **ends, **_tolerance_entry(stated_tolerance(loop, slack))}


def box_entry(box: Cuboid) -> dict[str, Any]:
    """Write a box for a statement."""
    return {key: list(getattr(box, key)) for key in ("center", "size", "quat_xyzw")}


def _contact_entry(scene: Scene, contact: Contact) -> dict[str, Any]:
    where = {"box": box_entry(scene.touched_box(contact)), "face": contact.face}
    return {
        "link": contact.link,
        "point": list(contact.point),
        **where,
        "standoff": contact.standoff,
    }


def _limit_entry(joint: Joint) -> list[float | None]:
    return [end if math.isfinite(end) else None for end in (joint.lower, joint.upper)]


def constrained_links(scene: Scene, *, contacts: bool = True) -> list[str]:
    """List the links of the scene's targets and loops, and with `contacts` of its contacts."""
    links = [target.link for target in scene.targets]
    links += [link for loop in scene.all_closures for link in (loop.link, loop.to_link)]
    return links + [contact.link for contact in scene.contacts if contacts]


def statement_of(
    scene: Scene,
    limited: Iterable[str],
    solids: Statement,
    *,
    contacts: bool,
    tolerance: float = LOOSEST_TOLERANCE,
    geared: Iterable[str] = (),
) -> Statement:
    """Write the statement of a scene, with only what a proof needs of it.

    Args:
        scene: Its targets and loops are always stated, and the joints that lead to them.
        limited: The joints whose limits are stated.
        solids: The keys `balls`, `boxes`, `pairs`, `regions`, `confined` and `except`.
        contacts: Whether the scene's contacts are stated.
        tolerance: The error that a posture may have. The slack is a little more.
        geared: Further joints to state, which the argument couples to the others.
    """
    robot, links = scene.robot, constrained_links(scene, contacts=contacts)
    links += [ball["link"] for ball in solids.get("balls", ())]
    links += [robot.joints[name].child for name in geared]
    needed = {joint.name for link in set(links) for joint in robot.chain(link)}
    joints = [_joint_entry(scene, joint) for name, joint in robot.joints.items() if name in needed]
    slack = slack_for(robot, tolerance)
    optional = {
        "angle_slack": slack.radians if slack.radians != slack.metres else None,
        "closures": [_closure_entry(loop, slack) for loop in scene.all_closures],
        "contacts": [_contact_entry(scene, contact) for contact in scene.contacts if contacts],
        **solids,
    }
    return {
        "root": _root_of(robot),
        "slack": slack.metres,
        "joints": _base_entries(robot) + joints,
        "limits": {name: _limit_entry(robot.joints[name]) for name in limited},
        "targets": [target_entry(target) for target in scene.targets],
    } | {key: value for key, value in optional.items() if value}


def _same(given: Any, right: Any) -> bool:
    if isinstance(right, dict):
        return (
            isinstance(given, dict)
            and given.keys() == right.keys()
            and all(_same(given[key], right[key]) for key in right)
        )
    if isinstance(right, list):
        return (
            isinstance(given, list) and len(given) == len(right) and all(map(_same, given, right))
        )
    if isinstance(right, float) and type(given) in (int, float):
        return abs(given - right) <= _SAME
    return bool(given == right)


def require_follows(
    scene: Scene, statement: Statement, tolerance: float = LOOSEST_TOLERANCE
) -> None:
    """Raise InputError unless the statement holds of every posture within that tolerance.

    The statement must be well formed: `exact_checker.require_well_formed` refuses a negative size.
    """
    robot, base = scene.robot, _base_entries(scene.robot)
    is_placed = _same(statement["joints"][: len(base)], base)
    require(statement["root"] == _root_of(robot) and is_placed, "its root link or base is another")
    for given, needed in zip(slack_of(statement), slack_for(robot, tolerance), strict=True):
        require(given >= needed, "its slack is under the tolerance")
    for entry in statement["joints"][len(base) :]:
        joint = robot.joints.get(name := entry["name"])
        require(
            joint and _is_joint(entry, _joint_entry(scene, joint)), f"the joint '{name}' differs"
        )
    for name, (low, high) in statement["limits"].items():
        joint = robot.movable.get(name)
        is_wider = (
            joint and (low is None or low <= joint.lower) and (high is None or high >= joint.upper)
        )
        require(is_wider, f"it narrows the limits of '{name}'")
    require(
        _same(statement["targets"], list(map(target_entry, scene.targets))), "its targets differ"
    )
    # A statement may leave out the last loops: those of a robot file that an earlier release
    # read as a tree. It then says less, and so still follows.
    loops = scene.all_closures[: len(statement.get("closures", ()))]
    for key, entries in (
        ("closures", [_closure_entry(loop, slack_of(statement)) for loop in loops]),
        ("contacts", [_contact_entry(scene, contact) for contact in scene.contacts]),
        ("regions", list(map(box_entry, scene.regions))),
    ):
        require(key not in statement or _same(statement[key], entries), f"its {key} differ")
    if statement.get("balls"):
        StatementSolids(scene, statement).require_real()


def _is_joint(given: dict[str, Any], right: dict[str, Any]) -> bool:
    """Whether two joint entries agree. At half a turn a quaternion may have either sign."""
    return _same(given, right) or _same(
        given, right | {"quat_xyzw": [-x for x in right["quat_xyzw"]]}
    )
