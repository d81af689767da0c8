"""A slider for each joint, within its limits."""

import math
from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy, QSlider, QToolButton, QWidget

from ikspark.model.items import JointValue
from ikspark.model.linkage import Linkage
from ikspark.model.links import Joint
from ikspark.model.transforms import quat_from_rotvec, rotvec_from_quat
from ikspark_gui.actions import scene_commands
from ikspark_gui.look import link_colors
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.form import Form
from ikspark_gui.widgets.icons import icon
from ikspark_gui.widgets.live import FormPanel
from ikspark_gui.widgets.numbers import NumberField, unit_name
from ikspark_gui.widgets.quantities import Unit
from ikspark_gui.widgets.text import plain_label, tooltip

_NOTCHES = 1000


class _Slider(QSlider):
    """A joint's slider."""

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # let the panel scroll


class _JointRow(QWidget):
    """One joint's row: its name, value and lock, above a slider between its limits."""

    def __init__(self, panel: "Joints", joint: Joint) -> None:
        super().__init__()
        self._panel, self._joint, look = panel, joint, panel.look
        unit: Unit = "length" if joint.kind == "prismatic" else "angle"
        limited = math.isfinite(joint.upper - joint.lower)
        self._low = joint.lower if math.isfinite(joint.lower) else min(-math.pi, joint.upper - 1)
        self._high = joint.upper if math.isfinite(joint.upper) else max(math.pi, joint.lower + 1)
        self.field = NumberField(look, unit, joint.lower, joint.upper)
        self.field.edited.connect(self._on_type)
        self.slider = _Slider(Qt.Orientation.Horizontal)
        self.slider.setRange(0, _NOTCHES)
        self.slider.setPageStep(_NOTCHES // 20)
        self.slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        palette = self.slider.palette()
        for role in (palette.ColorRole.Highlight, palette.ColorRole.Accent):
            palette.setColor(role, link_colors(panel.session.scene.robot)[joint.child])
        self.slider.setPalette(palette)
        self.slider.sliderPressed.connect(panel.session.document.begin_gesture)
        self.slider.sliderReleased.connect(panel.session.document.end_gesture)
        self.slider.valueChanged.connect(self._on_slide)
        self.lock = QToolButton(autoRaise=True)
        self.lock.setCheckable(True)
        self.lock.setToolTip("Lock this joint, so that the solver cannot move it")
        self.lock.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.lock.clicked.connect(lambda: panel.toggle_lock(joint.name))
        name = plain_label(f"{joint.name} ({unit_name(look, unit)})", joint.name)
        name.setWordWrap(False)
        name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addWidget(name, 0, 0, 1, 2)
        grid.addWidget(self.field, 0, 2)
        grid.addWidget(self.lock, 0, 3)
        grid.addWidget(self.slider, 1, 1, 1, 2)
        grid.setColumnStretch(1, 1)
        for column, end in ((0, self._low), (3, self._high)):
            endless = "∞" if column else "−∞"
            label = QLabel(self.field.brief(end) if limited else endless)
            label.setFont(look.font(0.8))
            label.setMinimumWidth(round(30 * look.scale))
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
            grid.addWidget(label, 1, column)
        self.setEnabled(joint.mimic is None and joint.lower < joint.upper)
        if joint.mimic:
            self.setToolTip(tooltip(f"It mimics '{joint.mimic.leader}'."))

    def _on_type(self, value: float) -> None:
        if self._panel.session.document.gesture is None:
            self._panel.pose(self._joint.name, value)

    def _on_slide(self, notch: int) -> None:
        if self.slider.isSliderDown() and self._panel.session.document.gesture is None:
            self.refresh()  # Esc has cancelled this drag, though the button is still down
            return
        value = self._low + (self._high - self._low) * notch / _NOTCHES
        self._panel.pose(self._joint.name, min(value, self._high))

    def refresh(self) -> None:
        session = self._panel.session
        value = float(np.asarray(session.display.shown.posture[self._joint.name]))
        self.field.show_value(value)
        self.slider.blockSignals(True)
        self.slider.setValue(
            round(_NOTCHES * min(max((value - self._low) / (self._high - self._low or 1), 0), 1))
        )
        self.slider.blockSignals(False)
        locked = self._joint.name in session.scene.locked
        self.lock.setChecked(locked)
        self.lock.setIcon(self._panel.lock_icons[locked])


class Joints(FormPanel):
    """Poses the robot by hand, and locks joints."""

    DRAG_MS = 180

    def __init__(self, session: Session) -> None:
        super().__init__(session, session.display.shown_changed, session.document.changed)

    def structure(self) -> object:
        robot = self.session.scene.robot
        return robot.published, bool(self.session.scene.all_closures), robot.changed_limits

    def build(self, form: Form) -> None:
        session, colors = self.session, self.look.colors
        self.lock_icons = (
            icon(self.look, "lock-open-variant-outline", colors.muted),
            icon(self.look, "lock", colors.accent),
        )
        tip = "Move each target to where its tool is now."
        form.buttons(("Put the target here", lambda: scene_commands.put_targets_here(session), tip))
        robot = session.scene.robot
        groups = {"": list(robot.movable)}
        passive = [name for name in robot.movable if not robot.is_motor(name)]
        if passive and (session.scene.all_closures or robot.passive_joints):
            groups = {
                "Motors": list(filter(robot.is_motor, robot.movable)),
                "Passive joints": passive,
            }
        for heading, names in groups.items():
            if heading and names:
                form.heading(heading)
            for name in names:
                if robot.joints[name].kind == "spherical":
                    self._add_ball(form, name)
                else:
                    form.fields[name] = row = _JointRow(self, robot.joints[name])
                    form.add("", row, refresher=row.refresh)

    def _add_ball(self, form: Form, name: str) -> None:
        form.vector(
            name,
            "angle",
            lambda: tuple(rotvec_from_quat(np.asarray(self.session.display.shown.posture[name]))),
            lambda turn: self.pose(name, quat_from_rotvec(np.array(turn))),
            "A spherical joint, as its axis of rotation times the angle.",
        )

    def pose(self, name: str, value: JointValue) -> None:
        """Set a joint's value. If it is locked, the scene is solved again around it.

        A locked joint takes the rest of the arm with it, since the scene is solved again.
        """
        scene, document = self.session.scene, self.session.document
        shown = self.session.display.shown.posture
        posture = scene.robot.complete(shown | {name: value})
        if scene.all_closures:
            posture = Linkage(scene).driven(shown, name, value)
            if isinstance(value, float) and posture[name] != value:
                self.session.notices.mention(f"The loops let '{name}' go no further.")
        if name in scene.locked:
            scene = replace(scene, locked=scene.locked | {name: posture[name]})
        document.drag(scene, "Move joint", posture=posture)

    def toggle_lock(self, name: str) -> None:
        """Hold a joint at its present value, or free it."""
        scene = self.session.scene
        locked = dict(scene.locked)
        if locked.pop(name, None) is None:
            locked[name] = self.session.document.posture[name]
        self.session.document.edit(
            replace(scene, locked=locked), "Lock joint" if name in locked else "Unlock joint"
        )
