"""The assembly modes of a closed mechanism, under the list of postures: click one to take it."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from ikspark.model.items import Posture
from ikspark.model.phrases import counted, length
from ikspark.model.transforms import Array, apply
from ikspark.postures.assembly_modes import AssemblyModes, asks_for_assembly, has_assembly_modes
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.text import plain_label, tooltip

_ROWS_IN_SIGHT = 3
_SAME_PLACE = 1e-3  # metres
_TIP = (
    "The postures above reach the target with different motor values. An assembly mode is another "
    "way of fitting the same links together with the motors where they are now."
)


def _summary(found: AssemblyModes | None) -> str:
    if found is None:
        return "Looking for the assembly modes…"
    if found.is_mobile:
        return "Assembly modes: infinitely many. It can still move with its motors held."
    count = counted(len(found.modes), "assembly mode") if found.modes else "No assembly mode"
    return f"{'Over ' if found.is_cut else ''}{count} found for these motor values."


class AssemblyBox(QWidget):
    """It is hidden unless the robot has loops with passive joints."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._modes = session, list[Posture]()
        self.summary, self.rows = plain_label(tip=_TIP), QListWidget()
        self.summary.setContentsMargins(6, 3, 4, 1)
        self.rows.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.rows.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.rows.itemClicked.connect(
            lambda row: session.assembly.take(self._modes[self.rows.row(row)])
        )
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self.summary)
        column.addWidget(self.rows)

    def _places(self, posture: Posture) -> Array:
        """Return where each link's origin and each loop's end is, (n, 3)."""
        scene = self._session.scene
        poses = scene.robot.link_poses(posture)
        ends = [apply(poses[loop.link], loop.offset.position) for loop in scene.all_closures]
        return np.array([*(pose[:3, 3] for pose in poses.values()), *ends])

    def refresh(self) -> None:
        """Show the modes that were found last. They are greyed while they are out of date."""
        session, found = self._session, self._session.assembly.found
        # With no goal but to close the loops, the list of postures is that of the modes.
        self.setVisible(has_assembly_modes(session.scene) and not asks_for_assembly(session.scene))
        self.summary.setText(_summary(found))
        self.rows.setEnabled(session.assembly.is_current)
        if found and not session.assembly.is_current:
            return
        modes = sorted(found.modes if found else (), key=lambda mode: bool(mode[1]))
        self._modes, here = (
            [posture for posture, _ in modes],
            self._places(session.document.posture),
        )
        scrolled = self.rows.verticalScrollBar().value()
        self.rows.clear()
        for number, (posture, bar) in enumerate(modes, 1):
            away = float(np.linalg.norm(self._places(posture) - here, axis=1).max())
            about = bar or ("on screen" if away < _SAME_PLACE else f"up to {length(away)} away")
            row = QListWidgetItem(f"Mode {number}: {about}", self.rows)
            row.setToolTip(tooltip(about))
            row.setSelected(away < _SAME_PLACE)
        self.rows.verticalScrollBar().setValue(scrolled)
        self.rows.setVisible(bool(modes))
        height = self.rows.sizeHintForRow(0) * min(len(modes), _ROWS_IN_SIGHT)
        self.rows.setFixedHeight(height + 2 * self.rows.frameWidth())
