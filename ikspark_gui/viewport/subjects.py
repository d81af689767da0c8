"""Which things in the scene have a gizmo now, and how a dragged one changes the scene."""

from dataclasses import replace
from typing import Any

import numpy as np

from ikspark.editing import edits, groups, tools
from ikspark.editing.arranging import ROBOT, Body, foot_of
from ikspark.editing.edits import Selection
from ikspark.model.items import Frame
from ikspark.model.obstacles import Ball, Cuboid, Cylinder, Obstacle
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, invert, pose_matrix
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.gizmo import Subject
from ikspark_gui.viewport.study_layer import move_study, study_subject


def holder_pose(session: Session, selection: Selection) -> Array | None:
    """Return the pose on the rigid robot of a held thing's link; None for anything else."""
    if selection.kind not in ("attached", "tcp"):
        return None
    link = edits.item(session.scene, selection).link
    return session.scene.robot.link_poses(session.display.shown.posture)[link]


def movable_body(session: Session) -> Body:
    """Return the selected things that a drag would move: those neither locked nor hidden."""
    scene = session.scene
    free = [
        each
        for each in session.document.selections
        if not (groups.is_locked(scene, each) or groups.is_hidden(scene, each))
    ]
    return Body(scene, session.display.shown.posture, free)


def _size(solid: Obstacle) -> tuple[float, ...]:
    if isinstance(solid, Cylinder):
        return 2 * solid.radius, 2 * solid.radius, solid.length
    if isinstance(solid, Ball):
        return (solid.radius,)
    return solid.size if isinstance(solid, Cuboid) else ()


def _resized(solid: Obstacle, before: Subject, subject: Subject) -> dict[str, Any]:
    if isinstance(solid, Cylinder):
        across = subject.size[0] if subject.size[0] != before.size[0] else subject.size[1]
        return {"radius": across / 2, "length": subject.size[2]}
    if isinstance(solid, Ball):
        return {"radius": subject.size[0]}
    return {"size": subject.size} if isinstance(solid, Cuboid) else {}


def _selected_subject(session: Session) -> Subject | None:
    """Return the gizmo of the selection, unless that is a target alone."""
    scene, selection = session.scene, session.document.selection
    kind, body = selection.kind, movable_body(session)
    if len(session.document.selections) > 1 or kind == "group":
        if body.is_empty:
            return None
        size = tuple(body.size.tolist()) if body.is_resizable else ()
        return Subject(selection, body.pose, True, size, body=body)
    if selection == ROBOT and not session.look.teaching:
        return Subject(selection, foot_of(scene), True, body=body)
    if edits.is_tool(scene, selection):  # a slip of the mouse must not pull it off its flange
        return None
    if kind in edits.SOLIDS and not body.is_empty:
        solid, holder = edits.solid(scene, selection), holder_pose(session, selection)
        pose = solid.pose if holder is None else holder @ solid.pose
        return Subject(selection, pose, solid.shape != "ball", _size(solid), holder=holder)
    if kind == "tcp" and (holder := holder_pose(session, selection)) is not None:
        return Subject(
            selection, holder @ edits.item(scene, selection).tcp.pose, True, holder=holder
        )
    if kind == "sphere":
        sphere = edits.item(scene, selection)
        holder = scene.robot.link_poses(session.display.shown.posture)[sphere.link]
        pose = holder @ pose_matrix(sphere.center)
        return Subject(selection, pose, False, (sphere.radius,), 0.8, holder)
    if kind == "waypoint":
        stop = scene.at_waypoint(selection.stop).targets[selection.index]
        return Subject(selection, stop.pose, stop.quat_xyzw is not None)
    if kind == "study":
        return study_subject(session, selection)
    return None


def subjects(session: Session) -> list[Subject]:
    """List the selection, then every target outside it: smaller, or just its centre."""
    scene, selections = session.scene, session.document.selections
    selected = _selected_subject(session)
    is_reading = session.proof.case is not None and session.proof.case.side is not None
    found = [selected] if selected else []
    for index, target in enumerate(scene.targets):
        own = Selection("target", index)
        if selected and own in selections:
            continue
        if selected or is_reading:  # its arrows would hide the case of the proof being read
            prominence = 0.0
        elif own in selections or len(scene.targets) == 1:
            prominence = 1.0
        else:
            prominence = 0.7 if len(scene.targets) == 2 else 0.4
        found.append(Subject(own, target.pose, target.quat_xyzw is not None, prominence=prominence))
    return found


def move_subject(session: Session, before: Subject, subject: Subject) -> None:
    """Change the scene as a drag has changed a subject, which began as `before`."""
    selection = subject.selection
    if selection.kind == "study":
        move_study(session, subject)
        return
    is_turned = not np.array_equal(before.pose[:3, :3], subject.pose[:3, :3])
    is_resized = subject.size != before.size
    if before.body is None:
        scene = _with_one_moved(session.document.committed_scene, before, subject, is_turned)
    elif is_resized:  # the face opposite the dragged one stays put
        shift = (invert(before.pose) @ subject.pose)[:3, 3]
        is_low_face = shift * np.subtract(subject.size, before.size) < 0
        scene = before.body.resized(subject.size, is_low_face.astype(float).tolist())
    else:
        scene = before.body.moved(subject.pose @ invert(before.pose))
    if selection.kind == "tcp":
        document = session.document
        scene = tools.targets_carried(document.committed_scene, scene, document.posture)
    verb = "Resize" if is_resized else "Turn" if is_turned else "Move"
    session.document.drag(scene, f"{verb} {session.document.selection_name}")
    session.acted.emit(f"drag {'obstacle' if selection.kind == 'group' else selection.kind}")


def _with_one_moved(scene: Scene, before: Subject, subject: Subject, is_turned: bool) -> Scene:
    selection = subject.selection
    # Relative to the link as it was when grabbed: the arm may give way meanwhile.
    frame = Frame.of(
        subject.pose if before.holder is None else invert(before.holder) @ subject.pose
    )
    fields: dict[str, Any] = {"quat_xyzw": frame.quat_xyzw} if is_turned else {}
    if selection.kind == "sphere":
        fields = {"center": frame.position, "radius": subject.size[0]}
    elif selection.kind == "tcp":
        tcp = edits.item(scene, selection).tcp
        fields = {"tcp": replace(tcp, position=frame.position, **fields)}
    elif selection.kind in edits.SOLIDS:
        fields["center"] = frame.position
        fields |= _resized(edits.solid(scene, selection), before, subject)
    else:
        fields["position"] = frame.position
    return edits.changed(scene, selection, **fields)
