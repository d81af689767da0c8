"""The forms of a tool and of its tool centre point."""

from dataclasses import replace
from functools import partial
from typing import Any

from ikspark.editing import edits, tools
from ikspark.editing.edits import Selection
from ikspark_gui.actions import arranging
from ikspark_gui.actions.tools import change_tool, put_at_the_tip
from ikspark_gui.panels.forms import solids
from ikspark_gui.panels.forms.fields import IN_LINK_FRAME, Binding, Fields

_AT_THE_TIP = "Put it at the far end of the tool, where it then stays as the tool is resized."


def _own(fields: Fields, name: str) -> Binding:
    """Bind a field of the tool, so that changing it leaves the robot still."""
    session = fields.session

    def put(value: Any) -> None:
        after = edits.changed(session.scene, fields.selection, **{name: value})
        change_tool(session, session.scene, after, "Edit tool")

    return fields.own(name)[0], put


def tool_form(fields: Fields) -> None:
    """Build a tool's form: its size first, then its centre point, then where it is mounted."""
    session, form, selection = fields.session, fields.form, fields.selection

    def size(name: str) -> Binding:
        def resize(value: Any) -> None:
            tool = tools.lengthened(fields.item, replace(fields.item.solid, **{name: value}))
            after = edits.replaced(session.scene, selection, tool)
            change_tool(session, session.scene, after, "Resize tool")

        return fields.own(name)[0], resize

    solids.name_field(fields, fields.own("name")[0])
    solids.size_fields(fields, size)
    form.heading("Tool centre point")
    handle = partial(session.document.select, Selection("tcp", selection.index))
    form.buttons(
        ("At the tip", partial(put_at_the_tip, session), _AT_THE_TIP),
        ("Drag it", handle, "Show the handles of the tool centre point."),
    )
    fields.frame("Point", _own(fields, "tcp"))
    form.heading(f"On {fields.item.link}")
    form.vector("Centre x, y, z", "length", *_own(fields, "center"), IN_LINK_FRAME)
    fields.orientation("Roll, pitch, yaw", *_own(fields, "quat_xyzw"))
    form.buttons(("Remove the tool", partial(arranging.delete, session), "Del"))


def tcp_form(fields: Fields) -> None:
    """Build the form of a tool centre point."""
    session, form = fields.session, fields.form
    form.heading("Tool centre point")
    form.note(lambda: "Targets, waypoints and studies aim this point, with its z axis forward.")
    fields.frame("Point", _own(fields, "tcp"))
    done = partial(session.document.select, edits.usual_selection(session.scene))
    form.buttons(
        ("At the tip", partial(put_at_the_tip, session), _AT_THE_TIP),
        ("Done", done, "Go back to the target."),
    )
