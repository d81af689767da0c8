"""The selection as numbers: everything that can be dragged can be typed."""

from collections.abc import Callable

from ikspark.editing import edits, groups
from ikspark.editing.edits import Kind
from ikspark_gui.panels.forms import goals, robot, solids, studies, tools
from ikspark_gui.panels.forms.fields import Fields
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.form import Form
from ikspark_gui.widgets.live import FormPanel

_FORMS: dict[Kind, Callable[[Fields], None]] = {
    **dict.fromkeys(edits.CONSTRAINTS, goals.constraint_form),
    "target": goals.target_form,
    "waypoint": goals.waypoint_form,
    **dict.fromkeys(edits.SOLIDS, solids.solid_form),
    "tcp": tools.tcp_form,
    "group": solids.several_form,
    "sphere": solids.sphere_form,
    "allowed": solids.allowed_form,
    "link": robot.link_form,
    "study": studies.study_form,
}


class Properties(FormPanel):
    """Shows the form that suits the selection."""

    DRAG_MS = 180

    def __init__(self, session: Session) -> None:
        super().__init__(session, session.document.changed, session.document.selected)

    def structure(self) -> object:
        scene, document = self.session.scene, self.session.document
        selection, kind = document.selection, document.selection.kind
        return (
            document.selections,
            [groups.is_locked(scene, each) for each in document.selections],
            {each.kind for each in document.selected_solids},
            (scene.robot.published, scene.robot.changed_limits, scene.robot.uses_soft_limits),
            kind in edits.SOLIDS and edits.solid(scene, selection).shape,
            kind in ("target", "waypoint") and edits.item(scene, selection).quat_xyzw is None,
            kind == "study" and studies.structure_of(scene, selection.index),
            kind in edits.CONSTRAINTS
            and scene.touched_obstacles
            and [(each.name, each.shape) for each in scene.obstacles],
            [
                bool(each)
                for each in (scene.waypoint_count, scene.start, scene.spheres, scene.regions)
            ],
            bool(scene.configuration),
            [tool.link for tool in scene.tools],
            kind == "target" and (edits.item(scene, selection).link, len(scene.locked)),
        )

    def build(self, form: Form) -> None:
        document = self.session.document
        own = _FORMS.get(document.selection.kind, robot.robot_form)
        scene, selection = self.session.scene, document.selection
        if edits.is_tool(scene, selection) and not groups.is_locked(scene, selection):
            own = tools.tool_form
        build = solids.several_form if len(document.selections) > 1 else own
        build(Fields(self.session, form))
