"""Controls for the reachability slice."""

from typing import Any

import numpy as np
from PySide6.QtWidgets import QLabel, QProgressBar

from ikspark.model.transforms import pose_matrix, vec3
from ikspark_gui.edits import Selection
from ikspark_gui.session import Session
from ikspark_gui.viewport.scenery import SLICE_COLORS
from ikspark_gui.widgets.form import Form, Getter, Setter
from ikspark_gui.widgets.live import FormPanel
from ikspark_gui.widgets.text import button, row


class ReachPanel(FormPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session, session.reach.changed, session.document.changed)

    def structure(self) -> object:
        return self.session.reach.visible, bool(self.session.scene.targets)

    def _setting(self, name: str) -> tuple[Getter, Setter]:
        reach = self.session.reach

        def put(value: Any) -> None:
            setattr(reach, name, value)
            reach.restart()

        return lambda: getattr(reach, name), put

    def _start(self, axis: int) -> None:
        if self.session.document.is_held:
            self.session.ask_for_an_answer()
            return
        self.session.reach.show(axis)
        self.session.document.select(Selection("slice"))

    def build(self, form: Form) -> None:
        reach = self.session.reach
        if not self.session.scene.targets:
            form.note(
                lambda: "The slice surveys a target's position, and this scene has no target."
            )
            return
        tip = "Lay a plane through the target and give each cell a verdict. Drag it by its gizmo."
        form.buttons(
            ("Level", lambda: self._start(2), tip),
            ("Across x", lambda: self._start(0), tip),
            ("Across y", lambda: self._start(1), tip),
        )
        form.check(
            "Any orientation",
            *self._setting("position_only"),
            "Otherwise each cell asks for the target's orientation.",
        )
        if not reach.visible:
            form.note(lambda: f"{tip} Click a cell to send the target there.")
            return
        progress, key = QProgressBar(), QLabel(wordWrap=True)
        toggle = button("Cancel", lambda: reach.cancel() if reach.running else reach.restart())
        form.fields["Cancel"] = toggle

        def show() -> None:
            counts = np.bincount(reach.cells.ravel(), minlength=4)
            progress.setValue(round(100 * counts[1:].sum() / counts.sum()))
            toggle.setText("Cancel" if reach.running else "Again")
            names = ("solved", "proved&nbsp;infeasible", "undecided")
            entries = zip(SLICE_COLORS[1:], counts[1:], names, strict=True)
            key.setText(
                " ".join(
                    f"<font color='{c}'>■</font>&nbsp;{n}&nbsp;{name}" for c, n, name in entries
                )
            )

        form.add("", row(progress, toggle))
        form.add("", key, refresher=show)
        form.buttons(
            ("Show its gizmo", lambda: self.session.document.select(Selection("slice")), ""),
            ("Remove", reach.hide, ""),
        )
        form.number("Side", "length", *self._setting("side"), ends=(0.01, 1000))
        form.number("Cells a side", "count", *self._setting("count"), ends=(3, 101))
        put_pose = self._setting("pose")[1]
        form.vector(
            "Centre x, y, z",
            "length",
            lambda: vec3(reach.pose[:3, 3]),
            lambda centre: put_pose(pose_matrix(centre, reach.pose[:3, :3])),
        )
