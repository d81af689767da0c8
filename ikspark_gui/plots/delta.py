"""The assignment variables δ: a row for each sphere, a column for each region."""

import math
from itertools import groupby

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QToolTip

from ikspark.model.phrases import counted
from ikspark.model.transforms import Array
from ikspark_gui.look import COLLISION_COLOR, POINT_COLOR, faded, link_colors, mixed, region_color
from ikspark_gui.plots.base import Table, fitting, pen, short_names
from ikspark_gui.plots.canvas import CENTRE, LEFT, RIGHT, LiveCanvas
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
_TALLEST_ROW = 34  # pixels
_SMALLEST_TYPE, _SMALLEST_PRESENTED_TYPE = 8, 13  # pixels
_HINTS = ("Each sphere ends with δ = 1 in one free region.", "δ must end at 0 or 1.")
_MOST_BARS = 8  # in a cell, one for each iterate
_MOST_CELLS_WITH_ZEROS = 32  # in a larger table, the zeros would hide the ones


class DeltaMap(LiveCanvas):
    """The table of δ, with its rows grouped by whose spheres they are.

    In a live pass each cell has a bar for each iterate, and the number of the one on screen.
    """

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        session.display.hovered.connect(self.invalidate)
        self.setMouseTracking(True)

    def headings(self) -> list[str]:
        """Return the heading of each group of rows, in its longest wording."""
        assignment = assignment_of(self.session)
        groups = _groups(assignment) if assignment else []
        return [self._wordings(owner, len(rows))[0] for owner, rows in groups]

    def cell(self, sphere: int, region: int) -> QRectF:
        """Return where δ of that sphere and region is drawn; empty if the sphere has no row."""
        assignment = assignment_of(self.session)
        if assignment is None or sphere not in assignment.rows:
            return QRectF()
        return _cell(self._rows(assignment)[sphere], region, assignment.delta.shape[1])

    def _type_size(self, assignment: Assignment) -> int:
        """Return the size in pixels of the type, which shrinks until a presented table fits."""
        usual = self.look.font(0.88).pixelSize()
        if not self.look.presenting:
            return usual
        fits = min(self.height() / (len(assignment.rows) + 5) / 1.15, self.width() / 22)
        return int(min(max(fits, _SMALLEST_PRESENTED_TYPE), usual))

    @property
    def _line(self) -> float:
        assignment = assignment_of(self.session)
        return 1.4 * self._type_size(assignment) if assignment else 16.0

    @property
    def _top(self) -> float:
        """Where the regions' names begin: below the hint, which a presentation leaves out."""
        return 1.0 if self.look.presenting else self._line + 3

    @property
    def _names_height(self) -> float:
        """The height of the regions' names, which take two lines rather than be cut short."""
        regions, line = self.session.scene.regions, self._line
        letters = 0.76 * self.width() / max(len(regions), 1) / (0.42 * line)  # that fit in a column
        return line * (1.8 if any(len(region.name) > letters > 3 for region in regions) else 1)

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
        """Return the box of each sphere's row of cells."""
        line, groups = self._line, _groups(assignment)
        left = min(0.24 * self.width(), 5 * line)
        top = self._top + self._names_height + 5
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
        font = painter.font()
        font.setPixelSize(self._type_size(assignment))
        painter.setFont(font)
        boxes, line, metrics = self._rows(assignment), self._line, painter.fontMetrics()
        columns, history = assignment.delta.shape[1], self._history(assignment)
        if not self.look.presenting:
            box = QRectF(6, 2, self.width() - 12, line)
            hint = fitting(metrics, box.width(), *_HINTS)
            self.write(painter, box, hint, LEFT, self.look.colors.text)
        self._draw_columns(painter, next(iter(boxes.values())), columns)
        for owner, rows in _groups(assignment):
            box = QRectF(6, boxes[rows[0]].top() - line, self.width() - 12, line)
            heading = fitting(metrics, box.width(), *self._wordings(owner, len(rows)))
            self.write(painter, box, heading, LEFT)
            self._draw_links(painter, assignment, rows, boxes)
        self._draw_cells(painter, assignment, boxes, history)
        dash = "A dash: it cannot be there."
        keys = ("A dash: the sphere cannot be in that region.", dash, "Dash: ruled out")
        if history is not None:
            last = len(history) - 1
            bars = f"Bars: iterates 0 to {last}."
            keys = (f"{bars} {dash}", f"{bars} Dash: ruled out.", bars)
        if assignment.outside.any():
            keys = ("Red rim: assigned to it, but not inside it.", "Red rim: not inside", "")
        key = QRectF(6, self.height() - line - 1, self.width() - 12, line)
        self.write(painter, key, fitting(metrics, key.width(), *keys), LEFT)
        if (hover := self.session.display.hover) and hover[0] in boxes and hover[1] < columns:
            painter.setPen(pen(self.look.colors.text, 2))
            painter.drawRect(self.cell(*hover))

    def _history(self, assignment: Assignment) -> Array | None:
        """Return δ as (iterates, spheres, regions), if this is a live pass of a few iterates."""
        run = self.session.timeline.live_pass
        if run is None or not 1 < len(run.iterates) <= _MOST_BARS:
            return None
        deltas = [each.delta for each in run.iterates if each.delta is not None]
        is_steady = [each.shape for each in deltas] == [assignment.delta.shape] * len(run.iterates)
        return np.array(deltas) if is_steady else None

    def _why_empty(self) -> str:
        scene, timeline = self.session.scene, self.session.timeline
        if not (scene.obstacles or scene.regions):
            return "Draw a box (B) to see it."
        if not self.session.solving.has_goal:
            return "Add a target (T) to see it."
        if timeline.live_pass is not None:
            return "Put a collision sphere (S) on a moving link to see it."
        if timeline.result is None and not timeline.running:
            return "Solve (Enter) shows it."
        if any(frame.delta is not None for frame in timeline.frames):
            return "This iterate needs no regions; step back along the timeline to see them."
        return "None were needed here. Solve (Enter) shows the whole search."

    def _draw_columns(self, painter: QPainter, row: QRectF, columns: int) -> None:
        drawn, line, metrics = self.session.scene.regions, self._line, painter.fontMetrics()
        corner = QRectF(2, self._top, row.left() - 6, line)
        kind = "drawn region" if drawn else "free region"
        self.write(painter, corner, fitting(metrics, corner.width(), kind, "region", ""), RIGHT)
        stride = math.ceil(
            (metrics.horizontalAdvance(str(columns - 1)) + 3) * columns / max(row.width(), 1)
        )
        for region in range(columns):
            cell = _cell(row, region, columns)
            stripe = QRectF(cell.left() + 1, self._top + self._names_height, cell.width() - 2, 4)
            painter.fillRect(stripe, region_color(region))
            name = drawn[region].name if region < len(drawn) else ""
            box = QRectF(cell.left(), self._top, cell.width(), self._names_height)
            if name and box.height() > line:
                painter.setPen(self.look.colors.muted)
                painter.drawText(box, CENTRE | Qt.TextFlag.TextWordWrap, name)
            elif name and cell.width() >= 3 * metrics.averageCharWidth():
                name = metrics.elidedText(name, Qt.TextElideMode.ElideRight, int(cell.width()) - 2)
                self.write(painter, box, name)
            elif region % stride == 0:  # a number is never cut; narrow columns skip some
                self.write(painter, box.adjusted(-line, 0, line, 0), str(region))

    def _draw_links(
        self, painter: QPainter, assignment: Assignment, rows: list[int], boxes: dict[int, QRectF]
    ) -> None:
        """Draw one stripe and one name for each link's run of rows."""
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
            has_room = box.width() > 3 * metrics.averageCharWidth()
            short = names[link] if has_room else str(run[0])
            self.write(painter, box, fitting(metrics, box.width(), link, short), RIGHT)

    def _draw_cells(
        self,
        painter: QPainter,
        assignment: Assignment,
        boxes: dict[int, QRectF],
        history: Array | None,
    ) -> None:
        columns, first = assignment.delta.shape[1], next(iter(boxes.values()))
        font = painter.font()
        size = int(min(font.pixelSize(), first.height(), first.width() / columns / 2))
        font.setPixelSize(max(size, 1))
        painter.save()
        painter.setFont(font)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        for sphere, row in boxes.items():
            for region, share in enumerate(assignment.delta[sphere].tolist()):
                cell = _cell(row, region, columns).adjusted(0.5, 0.5, -0.5, -0.5)
                if math.isnan(share):
                    middle, half = cell.center(), QPointF(min(4.0, cell.width() / 4), 0)
                    painter.setPen(pen(self.look.colors.muted, 1))
                    painter.drawLine(middle - half, middle + half)
                    continue
                is_outside = bool(assignment.outside[sphere]) and share > 0.5
                number = 2.1 * size if size >= _SMALLEST_TYPE else 0.0  # its width
                if history is None or cell.width() - number < 2 * len(history):
                    self._fill_cell(painter, cell, 0.3 if is_outside else share, region)
                    color = "white" if share > 0.7 and not is_outside else self.look.colors.text
                    box = cell
                else:
                    self._draw_bars(painter, cell, number, history[:, sphere, region], region)
                    color, box = (
                        self.look.colors.text,
                        cell.adjusted(cell.width() - number, 0, 0, 0),
                    )
                if number and share > 0.005:
                    painter.setPen(color)
                    text = "1" if share > 0.995 else f"{share:.2f}"[1:]
                    painter.drawText(box.adjusted(-3, -3, 3, 3), CENTRE, text)
                elif number and len(boxes) * columns <= _MOST_CELLS_WITH_ZEROS:
                    painter.setPen(self.look.colors.muted)
                    painter.drawText(box.adjusted(-3, -3, 3, 3), CENTRE, "0")
                if is_outside:
                    painter.setPen(pen(COLLISION_COLOR, 1))
                    painter.drawRect(cell.adjusted(0, 0, -1, -1))
        painter.restore()

    def _fill_cell(self, painter: QPainter, cell: QRectF, depth: float, region: int) -> None:
        painter.fillRect(cell, mixed(self.look.colors.window, region_color(region), depth))

    def _draw_bars(
        self, painter: QPainter, cell: QRectF, beside: float, shares: Array, region: int
    ) -> None:
        """Draw δ at each iterate as a bar, leaving `beside` pixels for the number."""
        now, color = min(self.session.timeline.position, len(shares) - 1), region_color(region)
        self._fill_cell(painter, cell, 0.22 * shares[now], region)
        width, pale = (cell.width() - beside) / len(shares), faded(color, 0.55)
        for k, share in enumerate(shares.clip(0, 1).tolist()):
            if (height := share * cell.height()) > 0.3:
                bar = QRectF(cell.left() + k * width, cell.bottom() - height, width - 1, height)
                painter.fillRect(bar, color if k == now else pale)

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
