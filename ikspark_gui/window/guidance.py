"""Small helps that follow the user's edits: a tip in the status bar, and keeping things in view."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QLabel, QSizePolicy, QStatusBar

from ikspark.editing.edits import Kind, is_tool
from ikspark_gui.viewport.view import View
from ikspark_gui.widgets.system import native_keys

_TOOL = "Size it in Properties. Targets now aim its tool centre point."
_EDGE = 40  # pixels that a dragged target is kept from the edges of the view
_MOST_STEPS_BACK = 60
_SEVERAL = "They move, turn and are resized as one. Ctrl+G keeps them together as a group."
_TIPS: dict[Kind, str] = {
    "obstacle": "Drag it, even onto another. Shift+click selects more; right-click for commands.",
    "group": "Drag it, or a square to resize it. Double-click to select one of its parts.",
    "attached": "Its handles shift it in the hand. To carry it, drag the target.",
    "tcp": "Drag the tool centre point. Click an empty spot to go back to the target.",
    "waypoint": "Drag it. W inserts a waypoint after it, and F2 names it.",
    "robot": "Drag the base along the floor or onto a table, or type its pose in Properties.",
}


class Guidance:
    """Shows a tip for the selection, and keeps the base and a dragged target in view."""

    def __init__(self, view: View, status_bar: QStatusBar) -> None:
        self._view, self._document = view, view.session.document
        self._base, self._tip = self._document.scene.base, QLabel()
        self._tip.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        status_bar.addWidget(self._tip, 1)  # a message covers it while that lasts
        self._document.selected.connect(self._show_tip)
        self._document.opened.connect(self._note_base)
        self._document.changed.connect(self._keep_base_in_sight)
        self._document.gesture_ended.connect(self._keep_target_in_sight)

    def _show_tip(self) -> None:
        selections = self._document.selections
        tip = _SEVERAL if len(selections) > 1 else _TIPS.get(selections[0].kind, "")
        if len(selections) == 1 and is_tool(self._document.scene, selections[0]):
            tip = _TOOL
        self._tip.setText(native_keys(tip))

    def _note_base(self) -> None:
        self._base = self._document.scene.base

    def _keep_base_in_sight(self) -> None:
        base, camera = self._document.scene.base, self._view.camera
        if base != self._base and self._document.gesture is None:
            pixel, size = camera.project(base.pose[:3, 3]), (camera.width, camera.height)
            if (abs(pixel / size - 0.5) > 0.4).any():
                self._view.frame_everything()
        self._note_base()

    def _keep_target_in_sight(self) -> None:
        """Draw the camera back until a target that was dragged past the edge is in view."""
        selection, view = self._document.selection, self._view
        if selection.kind != "target":
            return
        point, camera = (
            np.array(self._document.scene.targets[selection.index].position),
            view.camera,
        )
        corner = np.array([camera.width, camera.height - view.foot]) - _EDGE
        for _ in range(_MOST_STEPS_BACK):
            pixel = camera.project(point)
            if camera.depth(point) > 0 and (pixel >= _EDGE).all() and (pixel <= corner).all():
                break
            focus = camera.focus + 0.03 * (point - camera.focus)
            camera = replace(camera, focus=focus, distance=1.03 * camera.distance)
        if camera is not view.camera:
            view.look_from(camera)
