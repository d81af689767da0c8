"""Commands that fit a tool to the robot. Each is one undo step."""

from dataclasses import replace
from pathlib import Path

from ikspark.checking.posture import check_posture
from ikspark.editing import edits, names, tools
from ikspark.editing.edits import Selection
from ikspark.geometry.exact.meshes import robot_size
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.model.obstacles import Mesh, Obstacle
from ikspark.model.scene import Scene
from ikspark.model.suggestions import target_at
from ikspark.model.transforms import ORIGIN
from ikspark_gui.actions.scene_commands import tool_frame
from ikspark_gui.state.session import Session

_TOO_LARGE = 3  # times the robot's size: such a tool was drawn in millimetres


def change_tool(
    session: Session, before: Scene, after: Scene, text: str, select: Selection | None = None
) -> None:
    """Make an edit of a tool. The robot stays still and the target goes with the centre point,
    unless the tool would then collide: then the target stays, and the arm draws back.
    """
    posture = session.document.posture
    carried = tools.targets_carried(before, after, posture)
    is_clear = check_posture(carried, posture).keeps_constraints(after.solver.tolerance)
    session.document.edit(carried if is_clear else after, text, select)


def add_tool(session: Session, shape: str) -> None:
    """Fit a "cylinder", a "box" or a "ball" to the first target's link, or the selected one."""
    _fit(session, tools.simple_tool(session.scene.robot, shape, "tool"))


def add_mesh_tool(session: Session, path: Path) -> None:
    """Read a mesh in the background, and fit it as `add_tool` does."""
    robot = session.scene.robot.published

    def read() -> Mesh:
        mesh = Mesh(ORIGIN, str(path), name=path.stem)
        if 2 * obstacle_solid(mesh).half.max() > _TOO_LARGE * robot_size(robot):
            mesh = replace(mesh, scale=(0.001, 0.001, 0.001))
        return tools.stood_up(mesh)

    def done(mesh: Mesh) -> None:
        if session.scene.robot.published is robot:
            _fit(session, mesh)
            if mesh.scale[0] != 1:
                session.notices.tell(f"{path.name} was scaled from millimetres.")

    session.tasks.run(f"Reading {path.name}…", read, done)


def _fit(session: Session, solid: Obstacle) -> None:
    scene, link = session.scene, tool_frame(session)[0]
    replaced = {tool.solid.name for tool in scene.tools if tool.link == link}
    solid = replace(solid, name=names.unique(solid.name, names.taken_names(scene) - replaced))
    if not scene.targets:
        scene, _ = edits.added(
            scene, "target", target_at(scene.robot, link, session.document.posture)
        )
    fitted = tools.fitted(scene, link, solid)
    change_tool(session, scene, fitted, "Add tool", Selection("attached", len(fitted.tools) - 1))
    session.display.panel_wanted.emit("properties")


def put_at_the_tip(session: Session) -> None:
    """Move the selected tool's centre point to its tip."""
    selection = Selection("attached", session.document.selection.index)
    tool = edits.item(session.scene, selection)
    scene = edits.changed(session.scene, selection, tcp=tools.at_the_tip(tool.solid, tool.tcp))
    change_tool(session, session.scene, scene, "Put the tool centre point at the tip")
