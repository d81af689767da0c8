"""The assignment variables δ: a row for each sphere, a column for each region."""

import math
from itertools import groupby

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QToolTip

from ikspark.model.phrases import counted
from ikspark_gui.look import COLLISION_COLOR, POINT_COLOR, link_colors, region_color
from ikspark_gui.plots.base import Table, fitting, pen, short_names
from ikspark_gui.plots.canvas import CENTRE, LEFT, RIGHT, Canvas, mixed
from ikspark_gui.state.assignment import Assignment, Owner, assignment_of
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.text import tooltip

_NOUNS: dict[Owner, str] = {
    "user": "collision sphere",
    "robot": "collision sphere",
    "inner": "inner sphere",
    "contact": "contact point",
}
_WHOSE: dict[Owner, str] = {
    "user": "Your",
    "robot": "The robot's",
    "inner": "The solver's",
    "contact": "The solver's",
}
_TALLEST_ROW = 26  # pixels


class DeltaMap(Canvas):
    """Rows are grouped by whose spheres they are, under a heading that says what binds them."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        session.display.hovered.connect(self.update)
        self.setMouseTracking(True)

    def headings(self) -> list[str]:
        """Of each group of rows, in their longest wording."""
        assignment = assignment_of(self.session)
        groups = _groups(assignment) if assignment else []
        return [self._wordings(owner, len(rows))[0] for owner, rows in groups]

    def cell(self, sphere: int, region: int) -> QRectF:
        """Where δ of that sphere and region is drawn; empty if the sphere has no row."""
        assignment = assignment_of(self.session)
        if assignment is None or sphere not in assignment.rows:
            return QRectF()
        return _cell(self._rows(assignment)[sphere], region, assignment.delta.shape[1])

    @property
    def _line(self) -> float:
        return 17 * self.look.scale

    def _wordings(self, owner: Owner, count: int) -> list[str]:
        things, whose = counted(count, _NOUNS[owner]), _WHOSE[owner]
        if owner in ("inner", "contact"):
            duties = "only guide the search", "only guide"
        elif self.session.scene.regions:
            duties = "must lie in the drawn regions", "must lie in regions"
        else:
            duties = "must clear the obstacles", "must keep clear"
        plain = f"{whose} {counted(count, 'point' if owner == 'contact' else 'sphere')}"
        return [
            f"{whose} {things}: {duties[0]}",
            f"{plain}: {duties[0]}",
            f"{plain}: {duties[1]}",
            plain,
            things,
        ]

    def _rows(self, assignment: Assignment) -> dict[int, QRectF]:
        """The box of each sphere's row of cells."""
        line, groups = self._line, _groups(assignment)
        left = 2.2 * line if self.look.presenting else min(0.3 * self.width(), 6 * line)
        top = line + 6
        room = self.height() - top - line - 3 - len(groups) * line
        height = min(max(room, line) / len(assignment.rows), _TALLEST_ROW * self.look.scale)
        boxes = {}
        for _, rows in groups:
            top += line
            for sphere in rows:
                boxes[sphere] = QRectF(left, top, self.width() - left - 8, height)
                top += height
        return boxes

    def draw(self, painter: QPainter) -> None:
        assignment = assignment_of(self.session)
        if assignment is None:
            self.explain(painter, f"δ assigns each sphere to a free region. {self._why_empty()}")
            return
        boxes, line, metrics = self._rows(assignment), self._line, painter.fontMetrics()
        columns = assignment.delta.shape[1]
        self._draw_columns(painter, next(iter(boxes.values())), columns)
        for owner, rows in _groups(assignment):
            box = QRectF(6, boxes[rows[0]].top() - line, self.width() - 12, line)
            heading = fitting(metrics, box.width(), *self._wordings(owner, len(rows)))
            self.write(painter, box, heading, LEFT, self.look.colors.text)
            self._draw_links(painter, assignment, rows, boxes)
        for sphere, row in boxes.items():
            for region, share in enumerate(assignment.delta[sphere].tolist()):
                is_astray = bool(assignment.astray[sphere]) and share > 0.5
                self._draw_cell(painter, _cell(row, region, columns), share, region, is_astray)
        keys = ("A dash: the sphere cannot be in that region.", "– cannot be there", "– ruled out")
        if assignment.astray.any():
            keys = ("Red rim: assigned to it, but not inside it.", "Red rim: not inside", "")
        key = QRectF(6, self.height() - line - 1, self.width() - 12, line)
        self.write(painter, key, fitting(metrics, key.width(), *keys), LEFT)
        if (hover := self.session.display.hover) and hover[0] in boxes and hover[1] < columns:
            painter.setPen(pen(self.look.colors.text, 2))
            painter.drawRect(self.cell(*hover))

    def _why_empty(self) -> str:
        scene, timeline = self.session.scene, self.session.timeline
        if not (scene.obstacles or scene.regions):
            return "Draw an obstacle to see it."
        if timeline.result is None and not timeline.running:
            return "Solve (Enter) shows it."
        if any(frame.delta is not None for frame in timeline.frames):
            return "This iterate needs no regions; step back along the timeline to see them."
        return "None were needed here. Solve (Enter) shows the whole search."

    def _draw_columns(self, painter: QPainter, row: QRectF, columns: int) -> None:
        drawn, line, metrics = self.session.scene.regions, self._line, painter.fontMetrics()
        corner = QRectF(2, 1, row.left() - 6, line)
        kind = "drawn region" if drawn else "found region"
        self.write(painter, corner, fitting(metrics, corner.width(), kind, "region", ""), RIGHT)
        stride = math.ceil(
            (metrics.horizontalAdvance(str(columns - 1)) + 3) * columns / max(row.width(), 1)
        )
        for region in range(columns):
            cell = _cell(row, region, columns)
            stripe = QRectF(cell.left() + 1, line + 1, cell.width() - 2, 4)
            painter.fillRect(stripe, region_color(region))
            name = drawn[region].name if region < len(drawn) else ""
            box = QRectF(cell.left(), 1, cell.width(), line)
            if name and cell.width() >= 5 * metrics.averageCharWidth():
                name = metrics.elidedText(name, Qt.TextElideMode.ElideRight, int(cell.width()) - 2)
                self.write(painter, box, name)
            elif region % stride == 0:  # a number is never cut; narrow columns skip some
                self.write(painter, box.adjusted(-line, 0, line, 0), str(region))

    def _draw_links(
        self, painter: QPainter, assignment: Assignment, rows: list[int], boxes: dict[int, QRectF]
    ) -> None:
        """One bar and one name for each link's run of rows."""
        colors, spheres = link_colors(self.session.scene.robot), assignment.spheres
        names = short_names([spheres[row].link for row in assignment.rows])
        metrics, free_from = painter.fontMetrics(), 0.0
        for link, members in groupby(rows, lambda row: spheres[row].link):
            run = list(members)
            span = boxes[run[0]].united(boxes[run[-1]])
            color = POINT_COLOR if assignment.owners[run[0]] == "contact" else colors[link]
            painter.fillRect(QRectF(span.left() - 7, span.top() + 0.5, 4, span.height() - 1), color)
            height = 0.8 * metrics.height()
            top = max(span.center().y() - height / 2, boxes[rows[0]].top() - 1)
            if top < free_from or top + height > boxes[rows[-1]].bottom() + 3:
                continue
            free_from, box = top + height, QRectF(2, top - 3, span.left() - 12, height + 6)
            has_room = box.width() > 6 * metrics.averageCharWidth()
            short = names[link] if has_room else str(run[0])
            self.write(painter, box, fitting(metrics, box.width(), link, short), RIGHT)

    def _draw_cell(
        self, painter: QPainter, cell: QRectF, share: float, region: int, is_astray: bool
    ) -> None:
        colors, inner = self.look.colors, cell.adjusted(0.5, 0.5, -0.5, -0.5)
        if math.isnan(share):
            middle, half = cell.center(), min(4.0, cell.width() / 4)
            painter.setPen(pen(colors.muted, 1))
            painter.drawLine(middle - QPointF(half, 0), middle + QPointF(half, 0))
            return
        depth = 0.3 if is_astray else share
        painter.fillRect(inner, mixed(colors.window, region_color(region), depth))
        if is_astray:
            painter.setPen(pen(COLLISION_COLOR, 1))
            painter.drawRect(inner.adjusted(0.5, 0.5, -0.5, -0.5))
        has_room = cell.height() >= 11 * self.look.scale and cell.width() > 27 * self.look.scale
        if has_room and share > 0.005:
            text = "1" if share > 0.995 else f"{share:.2f}"[1:]
            color = "white" if depth > 0.7 else colors.text
            self.write(painter, cell.adjusted(0, -3, 0, 3), text, CENTRE, color)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        assignment, point = assignment_of(self.session), event.position()
        boxes = self._rows(assignment) if assignment else {}
        sphere = next((k for k, row in boxes.items() if row.contains(point)), None)
        if assignment is None or sphere is None:
            self.session.display.set_hover(None)
            return
        columns, row = assignment.delta.shape[1], boxes[sphere]
        region = min(int((point.x() - row.left()) / row.width() * columns), columns - 1)
        self.session.display.set_hover((sphere, region))
        owner, share = assignment.owners[sphere], assignment.delta[sphere, region]
        value = "it cannot be there" if math.isnan(share) else f"δ = {max(share, 0):.3f}"
        thing = f"{_WHOSE[owner]} {_NOUNS[owner]} {sphere} on {assignment.spheres[sphere].link}"
        text = f"{thing}, in region {region}: {value}"
        QToolTip.showText(event.globalPosition().toPoint(), tooltip(text), self)

    def leaveEvent(self, event: QEvent) -> None:
        self.session.display.set_hover(None)

    def table(self) -> Table:
        rows: Table = [["iteration", "sphere", "region", "delta"]]
        for frame in self.session.timeline.frames:
            for sphere, shares in enumerate(() if frame.delta is None else frame.delta.tolist()):
                rows += [
                    [frame.index, sphere, k, v] for k, v in enumerate(shares) if not math.isnan(v)
                ]
        return rows


def _groups(assignment: Assignment) -> list[tuple[Owner, list[int]]]:
    grouped = groupby(assignment.rows, assignment.owners.__getitem__)
    return [(owner, list(rows)) for owner, rows in grouped]


def _cell(row: QRectF, column: int, columns: int) -> QRectF:
    width = row.width() / columns
    return QRectF(row.left() + column * width, row.top(), width, row.height())
