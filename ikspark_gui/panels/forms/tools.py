"""The forms of a tool and of its tool centre point."""

from dataclasses import replace
from functools import partial
from typing import Any

from ikspark.editing import edits, tools
from ikspark.editing.edits import Selection
from ikspark_gui.actions import arranging
from ikspark_gui.actions.tools import put_at_the_tip
from ikspark_gui.panels.forms import solids
from ikspark_gui.panels.forms.fields import IN_LINK_FRAME, Fields, Tie

_AT_THE_TIP = "Put it at the far end of the tool, where it then stays as the tool is resized."


def tool_form(fields: Fields) -> None:
    """Build a tool's form: its size first, then its centre point, then where it is mounted."""
    session, form, selection = fields.session, fields.form, fields.selection

    def size(name: str) -> Tie:
        def resize(value: Any) -> None:
            tool = tools.lengthened(fields.item, replace(fields.item.solid, **{name: value}))
            session.document.edit(edits.replaced(session.scene, selection, tool), "Resize tool")

        return fields.own(name)[0], resize

    solids.name_field(fields, fields.own("name")[0])
    solids.size_fields(fields, size)
    form.heading("Tool centre point")
    handle = partial(session.document.select, Selection("tcp", selection.index))
    form.buttons(
        ("At the tip", partial(put_at_the_tip, session), _AT_THE_TIP),
        ("Drag it", handle, "Show the handles of the tool centre point."),
    )
    fields.frame("Point", fields.own("tcp"))
    form.heading(f"On {fields.item.link}")
    form.vector("Centre x, y, z", "length", *fields.own("center"), IN_LINK_FRAME)
    fields.orientation("Roll, pitch, yaw", *fields.own("quat_xyzw"))
    form.buttons(("Remove the tool", partial(arranging.delete, session), "Del"))


def tcp_form(fields: Fields) -> None:
    """Build the form of a tool centre point."""
    session, form = fields.session, fields.form
    form.heading("Tool centre point")
    form.note(lambda: "Targets, waypoints and studies aim this point, with its z axis forward.")
    fields.frame("Point", fields.own("tcp"))
    done = partial(session.document.select, edits.usual_selection(session.scene))
    form.buttons(
        ("At the tip", partial(put_at_the_tip, session), _AT_THE_TIP),
        ("Done", done, "Go back to the target."),
    )
