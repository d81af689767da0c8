"""Each link's rotation about z as a point (cos, sin) in the unit disc."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from ikspark.model.transforms import Array
from ikspark_gui.look import faded, link_colors
from ikspark_gui.plots.base import Table, pen
from ikspark_gui.plots.canvas import CENTRE, LiveCanvas
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.planar import is_planar
from ikspark_gui.widgets.text import tooltip

_SUBSCRIPTS = "₁₂₃₄₅₆₇₈"
_MOST = len(_SUBSCRIPTS)


class Discs(LiveCanvas):
    """One disc for each link of a planar robot, with the trail of its iterates so far."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        tip = (
            "The link's x axis, seen from above. A rigid link that turns about z lies on the "
            "circle; a relaxed one may lie inside."
        )
        self.setToolTip(tooltip(tip))

    def _trail(self, link: str) -> Array:
        timeline = self.session.timeline
        return np.array(
            [frame.link_poses[link][:2, 0] for frame in timeline.frames[: timeline.position + 1]]
        )

    def draw(self, painter: QPainter) -> None:
        frame, colors = self.session.timeline.frame, self.look.colors
        if not is_planar(self.session.scene.robot):
            self.explain(painter, "Unit discs are only for planar robots. Try the Link inspector.")
            return
        if frame is None or not frame.blocks:
            self.explain(painter, "Solve to see each link's rotation as a point in a disc.")
            return
        links, line = [block.link for block in frame.blocks][:_MOST], 17 * self.look.scale

        def radius_with(across: int) -> float:
            tall = self.height() / math.ceil(len(links) / across) - 2 * line
            return min(self.width() / across, tall) / 2 - 9

        across = max(range(1, len(links) + 1), key=radius_with)
        radius, width = max(radius_with(across), 4), self.width() / across
        height = self.height() / math.ceil(len(links) / across)
        for index, link in enumerate(links):
            centre = np.array([(index % across + 0.5) * width, (index // across + 0.5) * height])
            color, trail = link_colors(self.session.scene.robot)[link], self._trail(link)
            painter.setBrush(faded(color, 0.12))
            painter.setPen(pen(colors.muted, self.look.line_width * 0.7))
            painter.drawEllipse(QPointF(*centre), radius, radius)
            for axis in np.eye(2) * radius:
                self.stroke(painter, np.array([centre - axis, centre + axis]), colors.line, 1)
            pixels = centre + trail * (radius, -radius)
            self.stroke(painter, pixels, faded(color, 0.5), 1.5)
            self.stroke(painter, np.array([centre, pixels[-1]]), color, self.look.line_width * 1.3)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(color)
            for pixel, size in zip(pixels, [2.5] * (len(pixels) - 1) + [6], strict=True):
                painter.drawEllipse(
                    QPointF(*pixel), size * self.look.mark_scale, size * self.look.mark_scale
                )
            box = QRectF(centre[0] - width / 2, centre[1] - radius - line - 6, width, line)
            self.write(painter, box, f"u{_SUBSCRIPTS[index]}: {link}", CENTRE, colors.text)
            self.write(
                painter,
                box.translated(0, 2 * radius + line + 12),
                f"length {np.linalg.norm(trail[-1]):.2f}",
            )

    def table(self) -> Table:
        rows: Table = [["iteration", "link", "cos", "sin"]]
        for frame in self.session.timeline.frames if is_planar(self.session.scene.robot) else ():
            rows += [
                [frame.index, b.link, *frame.link_poses[b.link][:2, 0].tolist()]
                for b in frame.blocks
            ]
        return rows
