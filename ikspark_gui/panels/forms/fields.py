"""Binding a form's fields to the scene, and to the thing that is selected in it."""

from dataclasses import replace
from typing import Any

from ikspark.editing import edits
from ikspark.model.transforms import (
    Quat,
    quat_from_rotation,
    rotation_from_quat,
    rotation_from_rpy,
    rpy_from_rotation,
)
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.form import Form, Getter, Setter

Binding = tuple[Getter, Setter]
TINY = 1e-4  # metres: the least size that can be typed
_GIMBAL_LOCK = 1e-5  # radians from a pitch of 90°
IN_LINK_FRAME = "In the link's own frame."


def part_of(binding: Binding, key: str) -> Binding:
    """Bind one field of the dataclass that another binding gets and sets."""
    get, put = binding
    return lambda: getattr(get(), key), lambda value: put(replace(get(), **{key: value}))


class Fields:
    """A form that is being built for the present selection."""

    def __init__(self, session: Session, form: Form) -> None:
        self.session, self.form, self.selection = session, form, session.document.selection

    @property
    def item(self) -> Any:
        return edits.item(self.session.scene, self.selection)

    def change(self, **fields: Any) -> None:
        """Set fields of the selected thing, as one undo step."""
        scene = edits.changed(self.session.scene, self.selection, **fields)
        self.session.document.edit(scene, f"Edit {self.session.document.selection_name}")
        self.session.acted.emit(f"drag {self.selection.kind}")

    def own(self, name: str) -> Binding:
        """Bind a field of the selected thing, or of an attached thing's solid."""

        def get() -> Any:
            thing = self.item
            return getattr(thing if hasattr(thing, name) else thing.solid, name)

        return get, lambda value: self.change(**{name: value})

    def setting(self, name: str) -> Binding:
        """Bind a field of the scene itself."""

        def put(value: Any) -> None:
            changes: dict[str, Any] = {name: value}
            scene = replace(self.session.scene, **changes)
            self.session.document.edit(scene, f"Change {name.replace('_', ' ')}")

        return lambda: getattr(self.session.scene, name), put

    def orientation(self, label: str, get: Getter, put: Setter) -> None:
        """Add roll, pitch and yaw fields for a quaternion."""
        typed: dict[Quat, tuple[float, ...]] = {}  # other angles give the same turn: keep these

        def angles() -> tuple[float, ...]:
            rotation = rotation_from_quat(get()).copy()
            if abs(rotation[:2, 0]).max() < _GIMBAL_LOCK:  # or noise would set roll and yaw
                rotation[:2, 0] = 0
            return typed.get(get()) or rpy_from_rotation(rotation)

        def turn(rpy: tuple[float, ...]) -> None:
            put(quat_from_rotation(rotation_from_rpy(rpy)))
            typed.clear()
            if abs(rotation_from_quat(get()) - rotation_from_rpy(rpy)).max() < 1e-9:
                typed[get()] = rpy

        tip = "Turns about the fixed x, then y, then z axis."
        self.form.vector(label, "angle", angles, turn, tip)

    def frame(self, title: str, binding: Binding, tip: str = IN_LINK_FRAME) -> None:
        """Add fields for the position and the orientation of a `Frame`."""
        self.form.vector(f"{title} x, y, z", "length", *part_of(binding, "position"), tip)
        self.orientation(f"{title} roll, pitch, yaw", *part_of(binding, "quat_xyzw"))

    def link(self, label: str, name: str) -> None:
        self.form.choice(label, list(self.session.scene.robot.links), *self.own(name))
