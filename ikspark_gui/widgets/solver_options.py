"""The solver options as the window offers them: their labels, and how one is read and changed."""

from dataclasses import replace
from typing import Any

from ikspark_gui.state.session import Session
from ikspark_gui.widgets.form import Getter, Setter

METHODS = {"auto": "Auto", "sdp": "SDP only", "local": "Local only"}
METHOD_TIP = (
    "Auto: the relaxation, helped by a local solver. SDP only: nothing but "
    "convex solves. Local only: one descent from the posture on screen, for comparison."
)
PREFERENCES = {
    "auto": "Nearest to the posture on screen",
    "clearance": "Most clearance",
    "limits": "Furthest from the joint limits",
    "dexterity": "Most dexterous (manipulability)",
}
FORMULATIONS = {
    "quaternion": "Quaternion 4×4",
    "rotation": "Rotation 7×7",
    "tight": "Tight joint 8×8",
}


def option(session: Session, name: str) -> tuple[Getter, Setter]:
    """Functions that read one field of the scene's `Options`, and change it as an undo step."""

    def put(value: Any) -> None:
        scene = session.scene
        changed = replace(scene, solver=replace(scene.solver, **{name: value}))
        session.document.edit(changed, "Change solver option")

    return lambda: getattr(session.scene.solver, name), put
