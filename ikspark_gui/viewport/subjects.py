"""Which things in the scene have a gizmo now, and how a dragged one changes the scene."""

from typing import Any

import numpy as np

from ikspark.model.items import Frame
from ikspark.model.transforms import apply, invert, pose_matrix, vec3
from ikspark_gui import edits
from ikspark_gui.edits import Selection
from ikspark_gui.session import Session
from ikspark_gui.viewport.gizmo import Subject


def subjects(session: Session) -> list[Subject]:
    """The selected thing, then every other target: smaller, or just its centre."""
    scene, selection = session.scene, session.document.selection
    found, kind = [], selection.kind
    if kind in ("obstacle", "region") and not (box := edits.item(scene, selection)).hidden:
        found.append(Subject(selection, box.pose, True, box.size))
    elif kind == "sphere":
        sphere = edits.item(scene, selection)
        pose = scene.robot.link_poses(session.shown.posture)[sphere.link] @ pose_matrix(
            sphere.center
        )
        found.append(Subject(selection, pose, False, (sphere.radius,), 0.8, sphere.center))
    elif kind == "waypoint":
        stop = scene.at_waypoint(selection.stop).targets[selection.index]
        found.append(Subject(selection, stop.pose, stop.quat_xyzw is not None))
    elif kind == "slice" and session.reach.visible:
        found.append(Subject(selection, session.reach.pose, True))
    others = 0.0 if found else 0.7 if len(scene.targets) < 3 else 0.4
    for index, target in enumerate(scene.targets):
        own = Selection("target", index)
        alone = len(scene.targets) == 1 and not found
        prominence = 1.0 if own == selection or alone else others
        found.append(Subject(own, target.pose, target.quat_xyzw is not None, prominence=prominence))
    return found


def move_subject(session: Session, before: Subject, subject: Subject) -> None:
    selection, scene = subject.selection, session.scene
    if selection.kind == "slice":
        session.reach.pose = subject.pose
        session.reach.restart()
        return
    frame, fields = Frame.of(subject.pose), dict[str, Any]()
    turned = not np.array_equal(before.pose[:3, :3], subject.pose[:3, :3])
    if turned:
        fields["quat_xyzw"] = frame.quat_xyzw
    if selection.kind == "sphere":
        # Relative to the link as it was when grabbed: the arm may give way meanwhile.
        link_pose = before.pose @ pose_matrix(np.negative(before.anchor))
        fields = {
            "center": vec3(apply(invert(link_pose), frame.position)),
            "radius": subject.size[0],
        }
    elif selection.kind in ("obstacle", "region"):
        fields |= {"center": frame.position, "size": subject.size}
    else:
        fields["position"] = frame.position
    verb = "Turn" if turned else "Resize" if subject.size != before.size else "Move"
    session.document.edit(edits.changed(scene, selection, **fields), f"{verb} {selection.kind}")
    session.acted.emit(f"drag {selection.kind}")
