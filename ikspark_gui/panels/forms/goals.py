"""The forms of what the robot is asked to do: targets, waypoints, loops and contacts."""

import math
from functools import partial

from ikspark.editing import edits
from ikspark.editing.edits import Selection
from ikspark.model.constraint_kinds import KINDS
from ikspark.model.items import Frame
from ikspark.model.suggestions import target_at, tip_links
from ikspark_gui.actions import scene_commands
from ikspark_gui.panels.forms.fields import IN_LINK_FRAME, Fields, Tie, part_of

_AXES = {"x": (1.0, 0.0, 0.0), "y": (0.0, 1.0, 0.0), "z": (0.0, 0.0, 1.0)}
_MATCHES = {
    "pose": "Full pose",
    "position": "Position only",
    **{name: f"Position, {name} axis" for name in _AXES},
}


def target_form(fields: Fields) -> None:
    session, form, robot = fields.session, fields.form, fields.session.scene.robot

    def aim(link: str) -> None:
        at = target_at(session.scene.robot, link, session.document.posture)
        fields.change(
            link=link, position=at.position, quat_xyzw=at.quat_xyzw, offset=Frame(), axis=None
        )

    def match() -> str:
        if (axis := fields.item.axis) is not None:
            return next((name for name in _AXES if _AXES[name] == axis), "")
        return "position" if fields.item.quat_xyzw is None else "pose"

    def set_match(name: str) -> None:
        target, poses = fields.item, session.scene.robot.link_poses(session.document.posture)
        quat = target.quat_xyzw or Frame.of(poses[target.link] @ target.offset.pose).quat_xyzw
        fields.change(quat_xyzw=None if name == "position" else quat, axis=_AXES.get(name))

    links = list(dict.fromkeys([*tip_links(robot), *robot.links]))
    form.choice("Tip link", links, lambda: fields.item.link, aim, "The link that carries the tool.")
    tip = "With an axis, the tool may roll freely about it."
    form.choice("Match", _MATCHES, match, set_match, tip)
    waypoint_form(fields)
    _tolerances(fields)
    form.check(
        "Closest posture if unreachable",
        *fields.setting("closest"),
        "Give the nearest posture, by the cost f, when the targets cannot be met.",
    )
    _path_buttons(fields)
    fields.frame("Tool", fields.own("offset"))


def waypoint_form(fields: Fields) -> None:
    fields.form.vector("Position x, y, z", "length", *fields.own("position"), "In the world.")
    if fields.item.quat_xyzw is not None:
        fields.orientation("Roll, pitch, yaw", *fields.own("quat_xyzw"))


def _tolerances(fields: Fields) -> None:
    def tolerance(key: str) -> Tie:
        get, put = part_of(fields.own("tolerance"), key)
        return lambda: get() or 0.0, lambda value: put(value or None)

    tip = "The error that the tool is allowed. At 0 it must be exact."
    fields.form.number("May miss by", "length", *tolerance("position"), tip, (0, 1e3))
    if fields.item.quat_xyzw is not None:
        fields.form.number("May tilt by", "angle", *tolerance("rotation"), tip, (0, math.pi))


def _path_buttons(fields: Fields) -> None:
    session, scene = fields.session, fields.session.scene
    tip = "Keep this pose as a waypoint, then drag the target on to make a motion."
    buttons = [("Add waypoint", partial(scene_commands.add_waypoint, session), tip)]
    if scene.waypoint_count:
        buttons.append(("Clear path", partial(scene_commands.clear_paths, session), ""))
    fields.form.buttons(*buttons)
    if scene.waypoint_count and scene.start is not None:
        tip = "Let the solver choose the posture that the motion begins in."
        fields.form.buttons(("Free the start", partial(scene_commands.free_start, session), tip))


def constraint_form(fields: Fields) -> None:
    """Build the form of a loop, a contact or any other constraint from its kind's description."""
    scene, form = fields.session.scene, fields.form
    for field in KINDS[fields.selection.kind].fields:
        label, tie, tip = field.label, fields.own(field.name), field.tip
        match field.form:
            case "link":
                fields.link(label, field.name)
            case "frame":
                fields.frame(label, tie)
            case "point":
                form.vector(f"{label} x, y, z", "length", *tie, IN_LINK_FRAME)
            case "length":
                form.number(label, "length", *tie, tip)
            case "choice":
                form.choice(label, field.choices, *tie, tip)
            case "box":
                boxes = [k for k, each in enumerate(scene.obstacles) if each.shape == "box"]
                names = {k: edits.label(scene, Selection("obstacle", k)) for k in boxes}
                form.choice(label, names, *tie, tip)
