"""The forms of obstacles, held things, regions and spheres, alone or several together."""

from collections.abc import Callable
from functools import partial

from ikspark.editing import edits, groups, resting
from ikspark.editing.arranging import Body
from ikspark.model.items import Frame
from ikspark.model.phrases import counted
from ikspark.model.transforms import Vec3, invert, vec3
from ikspark_gui.actions import arranging
from ikspark_gui.panels.forms.fields import IN_LINK_FRAME, TINY, Binding, Fields, part_of
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.allowed_contacts import AllowedContactsDialog

_Button = tuple[str, Callable[[], object], str]
_SHAPES = {"box": "Box", "cylinder": "Cylinder", "ball": "Sphere"}


def solid_form(fields: Fields) -> None:
    """Build the form of an obstacle, a held thing or a region."""
    session, form, kind = fields.session, fields.form, fields.selection.kind
    shape = edits.solid(session.scene, fields.selection).shape
    name_field(fields, fields.own("name")[0])
    if arranging.are_locked(session):
        _locked(fields)
        return
    if kind == "attached":
        fields.link("Link", "link")
    frame = IN_LINK_FRAME if kind == "attached" else "In the world."
    form.vector("Centre x, y, z", "length", *fields.own("center"), frame)
    size_fields(fields, partial(_size, fields))
    if shape != "ball":
        fields.orientation("Roll, pitch, yaw", *fields.own("quat_xyzw"))
    if kind == "region":
        form.note(partial(what_regions_confine, session))
    _buttons(fields)


def size_fields(fields: Fields, binding: Callable[[str], Binding]) -> None:
    """Add a solid's shape and its dimensions, each with the getter and setter of `binding`."""
    form, shape = fields.form, edits.solid(fields.session.scene, fields.selection).shape
    if fields.selection.kind != "region" and shape != "mesh":
        form.choice("Shape", _SHAPES, fields.own("shape")[0], partial(_reshape, fields))
    if shape == "box":
        form.vector("Size x, y, z", "length", *binding("size"), "Full lengths.", low=TINY)
    for name in {"cylinder": ("radius", "length"), "ball": ("radius",)}.get(shape, ()):
        form.number(name.capitalize(), "length", *binding(name), ends=(TINY, 1e3))
    if shape == "mesh":
        form.vector("Scale x, y, z", "number", *fields.own("scale"), "0.001 for millimetres.")
        tip = "For a room or a cabinet that is modelled with single sheets."
        form.check("Thin walls only (nothing inside)", *fields.own("surface_only"), tip)


def _size(fields: Fields, name: str) -> Binding:
    """Bind a dimension, so that an obstacle that rests on something grows upwards."""
    session, selection, (get, put) = fields.session, fields.selection, fields.own(name)

    def resize(value: object) -> None:
        before = Body(session.scene, session.document.posture, [selection])
        scene = edits.changed(session.scene, selection, **{name: value})
        session.document.edit(resting.still_resting(before, scene), "Resize obstacle")

    return get, resize if selection.kind == "obstacle" else put


def several_form(fields: Fields) -> None:
    """Build the form of a group or of several things, placed by the box around them."""
    session, form = fields.session, fields.form
    if len(session.document.selections) == 1:
        name_field(fields, partial(edits.label, session.scene, fields.selection))
    else:
        form.heading(f"{len(session.document.selections)} things selected")
    if arranging.are_locked(session):
        _locked(fields)
        return
    body = partial(_unlocked_body, session)

    def place(frame: Frame) -> None:
        scene = body().moved(frame.pose @ invert(body().underside))
        session.document.edit(scene, f"Move {session.document.selection_name}")

    def resize(size: Vec3) -> None:
        scene = body().resized(size, (0.5, 0.5, 0.0))
        session.document.edit(scene, f"Resize {session.document.selection_name}")

    if not body().is_empty:
        underside = (lambda: Frame.of(body().underside)), place
        tip = "Of the middle of its underside, in the world."
        form.vector("Position x, y, z", "length", *part_of(underside, "position"), tip)
        if body().is_resizable:
            tip = "Overall. Walls, boards and legs keep their thickness."
            form.vector("Size x, y, z", "length", lambda: vec3(body().size), resize, tip, TINY)
        fields.orientation("Roll, pitch, yaw", *part_of(underside, "quat_xyzw"))
    _buttons(fields)


def _unlocked_body(session: Session) -> Body:
    scene, document = session.scene, session.document
    free = [each for each in document.selections if not groups.is_locked(scene, each)]
    return Body(scene, document.posture, free)


def name_field(fields: Fields, get: Callable[[], str]) -> None:
    """Add the selected thing's name, which `get` reads."""
    fields.form.text("Name", get, partial(arranging.rename, fields.session, fields.selection))


def _locked(fields: Fields) -> None:
    session = fields.session
    fields.form.note(lambda: "It is locked, so it cannot be moved, resized or deleted.")
    unlock = partial(arranging.lock, session, session.document.selections, locked=False)
    fields.form.buttons(("Unlock", unlock, "Ctrl+L"))
    _robot_buttons(fields)


def _reshape(fields: Fields, shape: str) -> None:
    session, selection = fields.session, fields.selection
    is_touched = selection.index in session.scene.touched_obstacles
    if selection.kind == "obstacle" and is_touched and shape != "box":
        session.notices.mention(
            "A link is required to touch one of its faces, so it must stay a box."
        )
        fields.form.refresh()
        return
    new = edits.reshaped(edits.solid(session.scene, selection), shape)
    session.document.edit(edits.with_solids(session.scene, {selection: new}), "Change shape")


def _buttons(fields: Fields) -> None:
    session, form = fields.session, fields.form

    def button(text: str, command: Callable[[Session], object], tip: str) -> _Button:
        return text, partial(command, session), tip

    kinds = {each.kind for each in session.document.selected_solids}
    if kinds == {"attached"} and arranging.can_put_down(session):
        tip = "Let go of it. It becomes an obstacle where it is. (P)"
        form.buttons(button("Put it down", arranging.put_down, tip))
    elif kinds == {"obstacle"}:
        tip = "The tool goes to it and holds it. It then collides as part of the robot. (P)"
        drop = "Rest it on what is below it, or on the floor. (D)"
        form.buttons(
            button("Pick it up", arranging.pick_up, tip), button("Drop", arranging.drop, drop)
        )
    first: list[_Button] = []
    if arranging.can_group(session):
        first.append(button("Group", arranging.group, "Keep them together as one thing. (Ctrl+G)"))
    elif fields.selection.kind == "group":
        first.append(button("Ungroup", arranging.ungroup, "Ctrl+Shift+G"))
    if kinds:
        lock = partial(arranging.lock, session, session.document.selections, locked=True)
        first.append(("Lock", lock, "So that it is not moved by accident. (Ctrl+L)"))
    last = [button("Delete", arranging.delete, "Del")] if arranging.can_delete(session) else []
    if arranging.can_duplicate(session):
        last.insert(0, button("Duplicate", arranging.duplicate, "Ctrl+D"))
    for row in (first, last) if len(first) > 1 else (first + last,):
        form.buttons(*row)
    _robot_buttons(fields)


def _robot_buttons(fields: Fields) -> None:
    session, form = fields.session, fields.form
    if arranging.has_obstacles(session):
        mount = partial(arranging.mount_on_selection, session)
        form.buttons(
            ("Stand robot on it", partial(mount, "floor"), "Put the robot's base on its top."),
            ("Hang under", partial(mount, "ceiling"), "Hang the robot from its underside."),
        )
    if any(each.kind != "region" for each in session.document.selected_solids):
        tip = "Choose the links and things that it may touch."
        form.buttons(
            ("Allowed contacts…", lambda: AllowedContactsDialog(form.window(), session).open(), tip)
        )


def sphere_form(fields: Fields) -> None:
    """Build the form of a collision sphere."""
    form = fields.form
    fields.link("Link", "link")
    form.vector("Centre x, y, z", "length", *fields.own("center"), IN_LINK_FRAME)
    form.number("Radius", "length", *fields.own("radius"), ends=(TINY, 1e3))
    form.check("Self-collision only", *fields.own("self_only"), "It ignores obstacles and regions.")
    _buttons(fields)


def allowed_form(fields: Fields) -> None:
    """Build the form of an allowed contact."""
    fields.form.heading("Allowed contact")
    fields.form.note(
        lambda: "'{}' and '{}' may touch or overlap, whatever the margin.".format(*fields.item)
    )
    forbid = partial(arranging.delete, fields.session)
    fields.form.buttons(("Forbid it again", forbid, "Del"))


def what_regions_confine(session: Session) -> str:
    """Say which parts of the robot must stay inside the scene's regions."""
    scene = session.scene
    spheres = counted(len(edits.items(scene, "sphere")), "collision sphere")
    if scene.uses_shapes:
        return f"Regions confine only your {spheres}. The real shapes may leave them."
    return f"Each of the robot's {spheres} must lie inside some region."
