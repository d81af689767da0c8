"""The forms of what the robot is asked to do: targets, waypoints, loops and contacts."""

import math
from dataclasses import replace
from functools import partial
from typing import get_args

from ikspark.checking.path import tool_targets
from ikspark.editing import edits
from ikspark.editing import waypoints as paths
from ikspark.editing.edits import Selection
from ikspark.model.configuration import label_margins
from ikspark.model.constraint_kinds import KINDS
from ikspark.model.items import Frame
from ikspark.model.scene import Label
from ikspark.model.suggestions import target_at, tip_links
from ikspark_gui.actions import arranging, configuration, waypoints
from ikspark_gui.panels.forms.fields import IN_LINK_FRAME, Binding, Fields, part_of
from ikspark_gui.panels.forms.solids import name_field

_AXES = {"x": (1.0, 0.0, 0.0), "y": (0.0, 1.0, 0.0), "z": (0.0, 0.0, 1.0)}
_MATCHES = {
    "pose": "Full pose",
    "position": "Position only",
    **{name: f"Position, {name} axis" for name in _AXES},
}

_MOVES = {"straight": "Straight", "joint": "In joint space"}


def target_form(fields: Fields) -> None:
    """Build the form of a target: its link, pose, configuration, tolerance and path."""
    session, form, robot = fields.session, fields.form, fields.session.scene.robot

    def aim(link: str) -> None:
        tcp = next((tool.tcp for tool in session.scene.tools if tool.link == link), None)
        bare = replace(target_at(session.scene.robot, link), offset=tcp or Frame())
        (at,) = tool_targets(replace(session.scene, targets=(bare,)), session.document.posture)
        fields.change(
            link=link, position=at.position, quat_xyzw=at.quat_xyzw, offset=at.offset, axis=None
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
    _pose(fields)
    if fields.selection.index == 0 and configuration.can_keep(session):
        _configuration(fields)
    _tolerances(fields)
    form.check(
        "Closest posture if unreachable",
        *fields.setting("closest"),
        "Give the nearest posture, by the cost f, when the targets cannot be met.",
    )
    _path_buttons(fields)
    centres = [(tool.link, tool.tcp) for tool in session.scene.tools]
    if (own := (fields.item.link, fields.item.offset)) in centres:
        edit = partial(session.document.select, Selection("attached", centres.index(own)))
        form.buttons(("Edit the tool", edit, "The target is for its tool centre point."))
    else:
        fields.frame("Tool", fields.own("offset"))


def waypoint_form(fields: Fields) -> None:
    """Build the form of a waypoint."""
    session = fields.session
    _place_in_the_path(fields)
    _pose(fields)
    fields.form.buttons(
        ("Insert after", partial(waypoints.add_waypoint, session), "Halfway to the next. (W)"),
        ("Delete", partial(arranging.delete, session), "Del"),
    )


def _place_in_the_path(fields: Fields) -> None:
    session = fields.session

    def set_move(move: str) -> None:
        scene = paths.with_fields(session.scene, waypoints.selected_stop(session), move=move)
        session.document.edit(scene, "Change the move")

    name_field(fields, fields.own("name")[0])
    tip = "How the tool gets here: on a straight line, or on the curve that the joints make."
    fields.form.choice("Move here", _MOVES, fields.own("move")[0], set_move, tip)
    shift = partial(waypoints.shift_waypoint, session)
    buttons = [("Earlier", partial(shift, -1), "Swap it with the waypoint before.")]
    if fields.selection.kind == "waypoint":
        buttons.append(("Later", partial(shift, 1), "Swap it with the next; the target is last."))
    fields.form.buttons(*buttons)


def _configuration(fields: Fields) -> None:
    session, form = fields.session, fields.form
    tip = "Hold the arm to it in a drag, a study, a search for the base and a motion. (Shift+K)"
    form.check(
        "Keep this configuration",
        lambda: bool(session.scene.configuration),
        lambda _: configuration.toggle(session),
        tip,
    )
    if not session.scene.configuration:
        form.note(lambda: ", ".join(configuration.on_screen(session)).capitalize())
        return
    labels, known = get_args(Label), label_margins(session.scene, session.document.posture)
    for pair in zip(labels[::2], labels[1::2], strict=True):
        if pair[0] in known:
            _label_choice(fields, pair)


def _label_choice(fields: Fields, pair: tuple[Label, Label]) -> None:
    session = fields.session

    def get() -> str:
        return next((label for label in pair if label in session.scene.configuration), "")

    def put(chosen: str) -> None:
        others = set(session.scene.configuration) - set(pair)
        configuration.keep(session, tuple(x for x in get_args(Label) if x in others | {chosen}))

    title = {"front": "Shoulder", "wrist not flipped": "Wrist"}.get(pair[0], "Elbow")
    texts = {label: label.removeprefix(f"{title.lower()} ").capitalize() for label in pair}
    fields.form.choice(title, {**texts, "": "Either"}, get, put)


def _pose(fields: Fields) -> None:
    fields.form.vector("Position x, y, z", "length", *fields.own("position"), "In the world.")
    if fields.item.quat_xyzw is not None:
        fields.orientation("Roll, pitch, yaw", *fields.own("quat_xyzw"))


def _tolerance(fields: Fields, key: str) -> Binding:
    """Binding a field to a part of the item's tolerance, where 0 stands for none."""
    get, put = part_of(fields.own("tolerance"), key)
    return lambda: get() or 0.0, lambda value: put(value or None)


def _tolerances(fields: Fields) -> None:
    tolerance = partial(_tolerance, fields)
    tip = "The error that the tool is allowed. At 0 it must be exact."
    fields.form.number("May miss by", "length", *tolerance("position"), tip, (0, 1e3))
    if fields.item.quat_xyzw is not None:
        fields.form.number("May tilt by", "angle", *tolerance("rotation"), tip, (0, math.pi))


def _path_buttons(fields: Fields) -> None:
    session, scene = fields.session, fields.session.scene
    tip = "Keep this pose as a waypoint, then drag the target on to make a motion."
    buttons = [("Add waypoint", partial(waypoints.add_waypoint, session), tip)]
    if scene.waypoint_count:
        buttons.append(("Clear path", partial(waypoints.clear_paths, session), ""))
    fields.form.buttons(*buttons)
    if fields.item.path:
        fields.form.heading("As the last waypoint")
        _place_in_the_path(fields)
    if scene.waypoint_count and scene.start is not None:
        tip = "Let the solver choose the posture that the motion begins in."
        fields.form.buttons(("Free the start", partial(waypoints.free_start, session), tip))


def constraint_form(fields: Fields) -> None:
    """Build the form of a loop, a contact or any other constraint from its kind's description."""
    scene, form = fields.session.scene, fields.form
    for field in KINDS[fields.selection.kind].fields:
        label, binding, tip = field.label, fields.own(field.name), field.tip
        match field.form:
            case "link":
                fields.link(label, field.name)
            case "frame":
                fields.frame(label, binding)
            case "point":
                form.vector(f"{label} x, y, z", "length", *binding, IN_LINK_FRAME)
            case "length":
                form.number(label, "length", *binding, tip)
            case "tolerance":
                form.number(label, "length", *_tolerance(fields, "position"), tip, (0, 1e3))
                angle = _tolerance(fields, "rotation")
                form.number(f"{label} in angle", "angle", *angle, tip, (0, math.pi))
            case "choice":
                form.choice(label, field.choices, *binding, tip)
            case "box":
                boxes = [k for k, each in enumerate(scene.obstacles) if each.shape == "box"]
                names = {k: edits.label(scene, Selection("obstacle", k)) for k in boxes}
                form.choice(label, names, *binding, tip)
