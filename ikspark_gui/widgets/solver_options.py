"""Reading and changing a solver option from the window."""

from dataclasses import replace
from typing import Any

from ikspark_gui.state.session import Session
from ikspark_gui.widgets.form import Getter, Setter


def option(session: Session, name: str) -> tuple[Getter, Setter]:
    """Functions that read one field of the scene's `Options`, and change it as an undo step."""

    def put(value: Any) -> None:
        scene = session.scene
        changed = replace(scene, solver=replace(scene.solver, **{name: value}))
        session.document.edit(changed, "Change solver option")

    return lambda: getattr(session.scene.solver, name), put
