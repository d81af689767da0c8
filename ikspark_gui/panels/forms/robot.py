"""The forms of the robot as a whole, and of one link."""

from functools import partial

from ikspark.editing.resting import mounting_of
from ikspark.model.phrases import counted, quoted
from ikspark.model.robot import LinkShape
from ikspark_gui.actions import arranging, scene_commands
from ikspark_gui.actions.robot_choices import set_link_shapes, set_soft_limits
from ikspark_gui.panels.forms.fields import Fields
from ikspark_gui.panels.forms.solids import what_regions_confine
from ikspark_gui.widgets.allowed_contacts import ExemptPairsDialog

_MOUNTINGS = {"floor": "Standing", "wall": "On a wall", "ceiling": "From a ceiling"}


def link_form(fields: Fields) -> None:
    """Build the form of a link."""
    session, form, link = fields.session, fields.form, fields.selection.link
    joint = session.scene.robot.joint_into.get(link)
    form.heading(link)
    form.note(lambda: f"On the {joint.kind} joint '{joint.name}'." if joint else "The root link.")
    _link_shape(fields, link)
    form.buttons(("Inspect its matrix", lambda: session.display.panel_wanted.emit("inspector"), ""))
    form.buttons(("Add a target for it", partial(scene_commands.add_target, session, link), ""))


def _link_shape(fields: Fields, link: str) -> None:
    session, shapes = fields.session, fields.session.scene.robot.links[link]
    if not (shapes.collisions or shapes.drawn):
        return
    choices: dict[LinkShape | None, str] = {None: "Visual shape"}
    if shapes.collisions:
        choices = {None: "Collision shape"} | ({"visual": "Visual shape"} if shapes.drawn else {})
    fields.form.choice(
        "Collides as",
        choices | {"none": "Nothing (left out)"},
        lambda: dict(session.scene.robot.link_shapes).get(link),
        partial(set_link_shapes, session, [link]),
        "The shape by which this link is tested against obstacles and other links.",
    )


def robot_form(fields: Fields) -> None:
    """Build the form of the robot: its base, and how it collides."""
    session, form, robot = fields.session, fields.form, fields.session.scene.robot
    form.heading(f"{robot.name}, {counted(len(robot.movable), 'movable joint')}")
    form.choice(
        "Mounted",
        _MOUNTINGS,
        lambda: mounting_of(session.scene),
        partial(arranging.mount, session),
        "It goes onto the nearest obstacle in that direction, if there is one.",
    )
    fields.frame("Base", fields.setting("base"), "Where the root link stands in the world.")
    _collisions(fields)
    if robot.with_soft_limits(False).soft_limits:
        form.check(
            "Keep the soft limits",
            lambda: session.scene.robot.uses_soft_limits,
            partial(set_soft_limits, session),
            "The narrower limits of the URDF's safety controller.",
        )
    if changed := tuple(name for name, *_ in robot.changed_limits):
        form.note(lambda: f"This scene changes the limits of {quoted(changed)}.")
        form.buttons(("Restore the limits", partial(scene_commands.restore_limits, session), ""))
    form.heading("Fit spheres")
    fit = partial(scene_commands.fit_spheres, session)
    form.buttons(
        *(
            (name.capitalize(), partial(fit, name), f"A model of {name} density.")
            for name in scene_commands.DENSITIES
        )
    )
    for notice in robot.notices:
        form.note(partial(str, notice))


def _collisions(fields: Fields) -> None:
    session, form, scene = fields.session, fields.form, fields.session.scene
    form.choice(
        "Collides as",
        {
            "shapes": "Shapes + spheres" if scene.spheres else "Its real shapes",
            "spheres": "Spheres",
        },
        lambda: "shapes" if session.scene.uses_shapes else "spheres",
        fields.setting("collision")[1],
        "Its shapes are the URDF's <collision> shapes; spheres that you add count with them. "
        "Spheres alone are the paper's model.",
    )
    for choice, effect in (("visual", "Tested as drawn"), ("none", "Left out")):
        if links := tuple(link for link, own in scene.robot.link_shapes if own == choice):
            form.note(partial(str, f"{effect}: {quoted(links)}."))
    if chosen := dict(scene.robot.link_shapes):
        restore = partial(set_link_shapes, session, chosen, None)
        form.buttons(("Restore the shapes", restore, "Test every link as the robot's file says."))
    if scene.regions:
        form.note(partial(what_regions_confine, session))
    tip = "How far the robot must keep from obstacles."
    form.number("Margin", "length", *fields.setting("margin"), tip, (0, 1e3))
    form.check("Avoid self-collision", *fields.setting("self_collision"))
    form.buttons(
        (
            "Allowed self-collisions…",
            lambda: ExemptPairsDialog(form.window(), session).open(),
            "Links that may touch each other.",
        )
    )
