"""One link's lifted matrix, its spectrum, and the relaxed rotation that it stands for."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from ikspark.editing import edits
from ikspark.model.mechanism import mechanism_of
from ikspark.model.transforms import Array, nearest_rotation, rotation_from_rpy
from ikspark.recovery.iterates import BlockState
from ikspark_gui.look import AXIS_COLORS, faded, link_colors, mixed
from ikspark_gui.plots.base import Table, fitting, pen
from ikspark_gui.plots.canvas import CENTRE, LEFT, LiveCanvas
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.text import tooltip

_ANGLES = np.linspace(0, 2 * np.pi, 49)
_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES), 0 * _ANGLES])
_TO_SCREEN = (rotation_from_rpy((-1.15, 0, 0)) @ rotation_from_rpy((0, 0, -0.7)))[:2].T * (1, -1)


def _interest(pose: Array) -> float:
    """Score how well a link shows swelling: near zero if it is rigid, a line or a point."""
    _, middle, least = np.linalg.svd(pose[:3, :3], compute_uv=False)
    return round(float((middle + 0.01) * (1 - least)), 3)


class LinkInspector(LiveCanvas):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.setToolTip(
            tooltip(
                "Left: the link's matrix X (the paper's Q or Y), blue for positive and orange for "
                "negative. Right: what its relaxed rotation R does to the unit sphere; a true "
                "rotation fills it. Below: the eigenvalues, and the Frobenius distance from R to "
                "the nearest true rotation."
            )
        )

    @property
    def block(self) -> BlockState | None:
        """The selected link's matrix; with none selected, the one whose relaxed rotation started
        as the plumpest shrunken ellipsoid, which shows best how it swells.
        """
        timeline, selection = self.session.timeline, self.session.document.selection
        on_sphere = selection.kind == "sphere"  # spheres cover their links, and take the click
        link = edits.item(self.session.scene, selection).link if on_sphere else selection.link
        if timeline.frame is None or not timeline.frame.blocks:
            return None
        if not link:
            first = timeline.frames[0] if timeline.frames[0].blocks else timeline.frame
            link = max(first.blocks, key=lambda b: _interest(first.link_poses[b.link])).link
        frames = mechanism_of(self.session.scene.robot).frames
        return next(
            (b for b in timeline.frame.blocks if frames[b.link][0] == frames[link][0]), None
        )

    def draw(self, painter: QPainter) -> None:
        block, frame = self.block, self.session.timeline.frame
        if block is None or frame is None:
            unlifted = "This link has no matrix in this solve. " if frame and frame.blocks else ""
            self.explain(
                painter, f"{unlifted}Click a moving link, or its curve, to see its matrix."
            )
            return
        color, line, half = (
            link_colors(self.session.scene.robot)[block.link],
            17 * self.look.scale,
            self.width() / 2,
        )
        rotation, size = frame.link_poses[block.link][:3, :3], len(block.matrix)
        side = min(half - 14, self.height() - 3 * line - 14 - 27 * self.look.mark_scale)
        title = f"{block.link}: X, {size}×{size}"
        metrics = painter.fontMetrics()
        title = fitting(metrics, half - 8, title, f"{block.link}: X", block.link)
        self.write(painter, QRectF(4, 2, half, line), title, CENTRE, self.look.colors.text)
        self.write(
            painter,
            QRectF(half, 2, half, line),
            fitting(metrics, half - 16, "relaxed rotation", "rotation"),
        )
        self._heat_map(painter, QRectF((half - side) / 2 + 4, line + 4, side, side), block)
        self._ellipsoid(
            painter, np.array([1.5 * half, line + 4 + side / 2]), side / 2, rotation, color
        )
        bars = QRectF(8, side + line + 10, self.width() - 16, self.height() - side - 2 * line - 14)
        self._bars(painter, bars, block, color)
        distance = np.linalg.norm(rotation - nearest_rotation(rotation))
        wordings = ("Distance from a true rotation", "From a true rotation", "Distance")
        text = fitting(metrics, bars.width(), *(f"{words}: {distance:.2g}" for words in wordings))
        self.write(
            painter,
            QRectF(8, self.height() - line - 3, bars.width(), line),
            text,
            LEFT,
            self.look.colors.text,
        )

    def _heat_map(self, painter: QPainter, box: QRectF, block: BlockState) -> None:
        step, colors = box.width() / len(block.matrix), self.look.colors
        for (row, column), value in np.ndenumerate(block.matrix):
            cell = QRectF(box.left() + column * step, box.top() + row * step, step - 1, step - 1)
            strength = abs(value) ** 0.6
            painter.fillRect(
                cell, mixed(colors.window, "#0072b2" if value > 0 else "#d55e00", strength)
            )
            if step > 27 * self.look.scale:
                text = f"{round(value, 2) + 0.0:.2f}".replace("0.", ".")
                self.write(painter, cell, text, CENTRE, "white" if strength > 0.65 else colors.text)

    def _ellipsoid(
        self, painter: QPainter, centre: Array, radius: float, rotation: Array, color: QColor
    ) -> None:
        painter.setPen(pen(self.look.colors.muted, 1, Qt.PenStyle.DashLine))
        painter.drawEllipse(QPointF(*centre), radius, radius)
        seen = rotation.T @ _TO_SCREEN * radius
        _, sizes, directions = np.linalg.svd(seen)
        painter.setPen(pen(color, self.look.line_width * 0.8))
        painter.setBrush(faded(color, 0.22))
        painter.drawPolygon(
            [QPointF(*point) for point in centre + _CIRCLE[:, :2] * sizes @ directions]
        )
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for axis in range(3):
            self.stroke(
                painter, centre + np.roll(_CIRCLE, axis, axis=1) @ seen, faded(color, 0.5), 1
            )
            self.stroke(
                painter,
                np.array([centre, centre + seen[axis]]),
                AXIS_COLORS[axis],
                self.look.line_width,
            )

    def _bars(self, painter: QPainter, box: QRectF, block: BlockState, color: QColor) -> None:
        line, step = 15 * self.look.scale, box.width() / len(block.eigenvalues)
        room = box.height() - line
        for index, value in enumerate(block.eigenvalues.clip(0)):
            left, height = box.left() + index * step, room * value / block.trace
            painter.fillRect(
                QRectF(left + 3, box.top(), step - 6, room), QColor(self.look.colors.window)
            )
            painter.fillRect(QRectF(left + 3, box.top() + room - height, step - 6, height), color)
            name = f"λ{chr(0x2081 + index)} " if step > 60 * self.look.scale else ""
            short = f"{value:.1f}".removeprefix("0")
            text = fitting(painter.fontMetrics(), step, f"{name}{value:.2f}", short)
            self.write(painter, QRectF(left, box.top() + room, step, line), text)

    def table(self) -> Table:
        return [] if self.block is None else self.block.matrix.tolist()
