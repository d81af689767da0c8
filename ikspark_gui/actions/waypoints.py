"""Commands on a motion's list of waypoints. Each is one undo step."""

from dataclasses import replace
from pathlib import Path

from ikspark.editing import waypoints
from ikspark.editing.edits import Selection
from ikspark.errors import errors_at
from ikspark.formats.studies.pose_file import read_poses
from ikspark.model.scene import Scene
from ikspark_gui.actions.dialogs import Dialogs
from ikspark_gui.state.session import Session


def selected_stop(session: Session) -> int:
    """Return the number of the selected waypoint; or else of the target, which comes last."""
    selection = session.document.selection
    return selection.stop if selection.kind == "waypoint" else session.scene.waypoint_count


def _selection_of(session: Session, scene: Scene, stop: int) -> Selection:
    selection = session.document.selection
    index = selection.index if selection.kind in ("waypoint", "target") else 0
    is_waypoint = stop < len(scene.targets[index].path)
    return Selection("waypoint", index, stop) if is_waypoint else Selection("target", index)


def add_waypoint(session: Session) -> None:
    """Insert a waypoint after the selected one; with none selected, keep the targets' poses."""
    document, stop = session.document, selected_stop(session)
    if stop < session.scene.waypoint_count:
        scene = waypoints.inserted_after(session.scene, stop)
        document.edit(scene, "Insert waypoint", _selection_of(session, scene, stop + 1))
        return
    document.edit(waypoints.appended(session.scene, document.posture), "Add waypoint")
    if session.scene.waypoint_count == 1:
        text = "The motion starts here. Drag the target on, and add more waypoints as you go."
        session.notices.mention(text)


def shift_waypoint(session: Session, by: int) -> None:
    """Move the selected waypoint, or the target, that many places later in the list."""
    stop = selected_stop(session)
    if 0 <= stop + by <= session.scene.waypoint_count:
        scene = waypoints.reordered(session.scene, stop, stop + by)
        session.document.edit(scene, "Reorder waypoints", _selection_of(session, scene, stop + by))


def clear_paths(session: Session) -> None:
    """Remove every waypoint."""
    targets = tuple(replace(t, path=(), name="", move="straight") for t in session.scene.targets)
    session.document.edit(replace(session.scene, targets=targets), "Clear path")


def free_start(session: Session) -> None:
    """Let the solver choose the posture that a motion begins in."""
    session.document.edit(replace(session.scene, start=None), "Free the start")


def can_move_through_kept(session: Session) -> bool:
    """Return whether there is a target, and there are two kept postures or more."""
    return bool(session.scene.targets) and len(session.scene.postures) > 1


def move_through_kept(session: Session) -> None:
    """Replace the path by one through the kept postures, in their order."""
    scene = waypoints.through_postures(session.scene, session.scene.postures)
    session.document.edit(scene, "Move through the kept postures", Selection("target"))
    text = "These are joint moves. Select a waypoint to make its move straight. Space plays."
    session.notices.mention(text)


def choose_table(session: Session, dialogs: Dialogs) -> None:
    """Ask for a table of poses, and replace the first target's path by its rows."""
    kinds = "Tables (*.csv *.CSV *.tsv *.txt)"
    dialogs.open_file("Waypoints from a table", kinds, lambda path: _read_table(session, path))


def _read_table(session: Session, path: Path) -> None:
    before = replace(session.scene, start=None)

    def read() -> tuple[Scene, list[str]]:
        poses = read_poses(path)
        with errors_at(str(path)):
            return waypoints.with_waypoints(before, poses), poses.notices

    def done(found: tuple[Scene, list[str]]) -> None:
        if session.scene.robot.published is before.robot.published:
            scene = replace(session.scene, targets=found[0].targets, start=None)
            session.document.edit(scene, "Read waypoints", Selection("target"))
            if found[1]:
                session.notices.tell(" ".join(found[1]))

    session.tasks.run(f"Reading {path.name}…", read, done)
