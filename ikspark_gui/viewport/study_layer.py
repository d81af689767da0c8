"""A study in the 3D view: a marker for each pose, a slice's tiles, and the map of bases."""

import math
from dataclasses import replace

import numpy as np
import pyvista as pv
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF
from vtkmodules.vtkRenderingCore import vtkRenderer

from ikspark.editing.edits import Selection, changed
from ikspark.editing.resting import reach_of
from ikspark.model.items import Frame
from ikspark.model.scene import Scene
from ikspark.model.study import Grid
from ikspark.model.transforms import Array, apply, invert, vec3
from ikspark.studies.base_trials import base_at
from ikspark.studies.findings import INFEASIBLE, SOLVED, UNCHECKED, UNDECIDED
from ikspark.studies.first_study import foot_height
from ikspark.studies.floor_map import FloorMap, Rectangle
from ikspark_gui.look import COLLISION_COLOR, faded
from ikspark_gui.state.session import Session
from ikspark_gui.state.study_edits import move_base
from ikspark_gui.state.study_runner import Results
from ikspark_gui.viewport.actors import Actor, paint_cells, rgb
from ikspark_gui.viewport.annotations import HIGHLIGHT, Annotator
from ikspark_gui.viewport.camera import Camera
from ikspark_gui.viewport.gizmo import Subject
from ikspark_gui.viewport.solids_layer import SolidsLayer

VERDICT_COLORS = ("#9aa1ab", "#1fa67a", "#d9493a", "#f0b81c")  # in the order of STATUSES
_FLOOR_COLORS = np.array([rgb(color) for color in ("#f3f0d8", "#a9d8b8", "#3fa3bd", "#234f9e")])
IN_AN_OBSTACLE = "#6b6f76"
_MOST_MARKERS = 1500  # of more, each pose is a plain point
_CLICK_PIXELS = 8
_OVER_THE_FLOOR = math.radians(58)
_NEAREST = 3.5  # times the robot's reach, that the camera comes to a map
_LANDMARKS = 23  # poses that stand for all
_LEGIBLE_TILE = 20  # pixels
_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
_TRIANGLE = np.array([(0, -1.25), (1.2, 0.85), (-1.2, 0.85)])
_BREAKS = {
    "collision": "Collides here",
    "limit": "Joint limit here",
    "singularity": "Singularity here",
    "reach": "Out of reach from here",
    "unknown": "Stops here",
}


def _statuses(results: Results, count: int) -> Array:
    return results.findings.statuses if results.findings else np.zeros(count, np.int8)


def _slice_of(results: Results | None) -> Grid | None:
    grid = results.study.grid if results else None
    return grid if grid and grid.filled and grid.counts[2] == 1 else None


def _tiles(corners: Array, colors: Array) -> pv.PolyData | None:
    """Make a mesh of tiles from their corners (n, 4, 3)."""
    if not len(corners):
        return None
    faces = np.arange(4 * len(corners)).reshape(-1, 4)
    return paint_cells(pv.PolyData.from_regular_faces(corners.reshape(-1, 3), faces), colors)


def floor_color(share: Array) -> Array:
    """Return RGB (n, 3), from pale where no pose is reached to deep blue where most are."""
    stops = np.linspace(0, 1, len(_FLOOR_COLORS))
    return np.column_stack([np.interp(share, stops, channel) for channel in _FLOOR_COLORS.T])


def draw_marks(painter: QPainter, status: int, pixels: Array, radius: float) -> None:
    """Draw a disc if solved, a cross if infeasible, a triangle if undecided, else a dot."""
    color, cap = QColor(VERDICT_COLORS[status]), Qt.PenCapStyle.RoundCap
    if status == UNDECIDED:
        painter.setPen(QPen(QColor("#6b5200"), 1))
        painter.setBrush(color)
        for corners in (pixels[:, None] + radius * _TRIANGLE).tolist():
            painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))
    elif status == INFEASIBLE:
        arm = 0.8 * radius
        strokes = [
            QLineF(x - arm, y - side * arm, x + arm, y + side * arm)
            for x, y in pixels.tolist()
            for side in (1, -1)
        ]
        for ink, extra in ((QColor("white"), 2), (color, 0)):
            painter.setPen(QPen(ink, 0.5 * radius + extra, c=cap))
            painter.drawLines(strokes)
    else:
        dots, width = (
            [QPointF(x, y) for x, y in pixels.tolist()],
            2 * radius if status == SOLVED else radius,
        )
        for ink, extra in ((QColor("white"), 2), (color, 0)):
            painter.setPen(QPen(ink, width + extra, c=cap))
            painter.drawPoints(dots)


class StudyLayer:
    """Draws a study: tiles and crowds of points by VTK, markers and labels over the picture."""

    def __init__(self, renderer: vtkRenderer, session: Session, solids: SolidsLayer) -> None:
        self._session, self._runner, self._solids = session, session.studies, solids
        self._slice = Actor(renderer, lit=False, opacity=0.6)
        self._floor = Actor(renderer, lit=False, opacity=0.85)
        self._crowd = Actor(renderer, lit=False)
        self._crowd.style.SetPointSize(4)
        self._poses_drawn: object = None
        self._floor_drawn: FloorMap | None = None
        self._floor_scene: Scene | None = None
        self._floor_height = 0.0

    def update(self) -> None:
        """Build again whatever has changed."""
        results, floor = self._runner.results, self._runner.floor
        state = None
        if results is not None and results.layout is not None:
            done = np.count_nonzero(results.findings.statuses) if results.findings else 0
            state = results, done
        if state != self._poses_drawn:
            self._poses_drawn = state
            self._build_poses(results)
        if (floor_map := floor.map if floor else None) is not self._floor_drawn:
            if floor and floor.scene is not self._floor_scene:
                self._floor_scene = floor.scene
                self._floor_height = foot_height(floor.scene) + 0.002
            self._floor_drawn = floor_map
            self._floor.show(floor_map and self._floor_tiles(floor_map))

    def _build_poses(self, results: Results | None) -> None:
        self._slice.show(None)
        self._crowd.show(None)
        if results is None or results.layout is None:
            return
        statuses = _statuses(results, len(results.layout))
        palette = np.array([rgb(color) for color in VERDICT_COLORS])
        if grid := _slice_of(results):
            corners, statuses = _slice_tiles(grid, statuses, results)
            self._slice.show(_tiles(corners, palette[statuses]))
        elif len(statuses) > _MOST_MARKERS:
            self._crowd.show(paint_cells(pv.PolyData(results.layout.positions), palette[statuses]))

    def _floor_centres(self, floor: FloorMap) -> Array:
        cells = np.ndindex(floor.counts.shape)
        return np.array([(*floor.centre(cell), self._floor_height) for cell in cells])

    def _floor_tiles(self, floor: FloorMap) -> pv.PolyData | None:
        counts = floor.counts.ravel()
        sides = np.diff(floor.corners)[::2] / floor.counts.shape
        sides = np.where(sides > 0, sides, max(sides.max(), 0.05))
        halves = np.where(np.isnan(counts), 0.08, 0.47)[:, None, None] * sides
        corners = self._floor_centres(floor)[:, None] + np.pad(
            halves * _SQUARE, [(0, 0)] * 2 + [(0, 1)]
        )
        colors = floor_color(np.nan_to_num(counts) / max(floor.most, 1))
        colors[~(counts >= 0)] = rgb(IN_AN_OBSTACLE)
        return _tiles(corners, colors)

    def points_to_see(self) -> Array:
        """Return points (n, 3) all over the study, which the camera should take in."""
        results = self._runner.results
        if grid := _slice_of(results):  # its corners may leave the view: they are out of reach
            return replace(grid, counts=(4, 4, 1)).points()
        if results is None or results.layout is None:
            return np.zeros((0, 3))
        return results.layout.positions[:: 1 + len(results.layout) // _LANDMARKS]

    def is_in_sight(self, camera: Camera) -> bool:
        """Whether the camera already takes in the study."""
        pixels = camera.project(self.points_to_see())
        return bool(((pixels >= 0) & (pixels <= (camera.width, camera.height))).all())

    def over_the_floor(self, camera: Camera, corners: Rectangle) -> Camera:
        """Return the camera raised and brought near enough for the map's numbers to be read."""
        scene = self._runner.floor.scene if self._runner.floor else self._session.scene
        (x0, x1, y0, y1), height = corners, foot_height(scene)
        reach = reach_of(scene.robot)  # the robot should be whole wherever on the map it stands
        framed = camera.framing(np.array([x0, y0, height]), np.array([x1, y1, height + reach / 2]))
        distance = max(0.9 * framed.distance, 0.5 * camera.distance, _NEAREST * reach)
        return replace(framed, distance=distance, elevation=max(camera.elevation, _OVER_THE_FLOOR))

    def paint(self, painter: QPainter, annotator: Annotator) -> None:
        """Draw the markers and labels over the 3D picture."""
        painter.save()
        if self._floor_drawn is not None:
            self._paint_floor(painter, annotator, self._floor_drawn)
        if (results := self._runner.results) and results.layout is not None:
            self._paint_poses(painter, annotator, results, results.layout.positions)
        painter.restore()
        verdict = self._session.solving.verdict
        if verdict is not None and (broke := verdict.motion_break) is not None:
            pixel = annotator.camera.project(np.array(broke.position))
            annotator.dot(pixel, 7, COLLISION_COLOR)
            lift = 28 * self._session.look.scale
            annotator.tag(
                pixel - (0, lift), _BREAKS.get(broke.cause, _BREAKS["unknown"]), COLLISION_COLOR
            )

    def _paint_poses(
        self, painter: QPainter, annotator: Annotator, results: Results, positions: Array
    ) -> None:
        camera, look = annotator.camera, self._session.look
        if (grid := results.study.grid) and not grid.filled:
            for height in {-grid.size[2] / 2, grid.size[2] / 2}:
                rim = np.column_stack([_SQUARE[[0, 1, 2, 3, 0]] * grid.size[:2] / 2, [height] * 5])
                annotator.line(apply(grid.pose, rim), faded(look.colors.accent, 0.8), 1.2)
        if len(positions) <= _MOST_MARKERS and not _slice_of(results):
            in_sight = camera.depth(positions) > 0.02 * camera.distance
            pixels = camera.project(positions[in_sight])
            statuses = _statuses(results, len(positions))[in_sight]
            spread = np.ptp(pixels, axis=0).max() if len(pixels) > 1 else math.inf
            radius = look.mark_scale * float(
                np.clip(0.22 * spread / len(positions) ** 0.5, 2.5, 5.5)
            )
            for status in (UNCHECKED, SOLVED, INFEASIBLE, UNDECIDED):
                draw_marks(painter, status, pixels[statuses == status], radius)
        if (chosen := self._runner.chosen) is not None and results.layout is not None:
            pixel = camera.project(positions[chosen])
            annotator.dot(pixel, 11, faded(HIGHLIGHT, 0.25), HIGHLIGHT)

    def _paint_floor(self, painter: QPainter, annotator: Annotator, floor: FloorMap) -> None:
        camera, centres = annotator.camera, self._floor_centres(floor)
        pixels = camera.project(centres)
        grid = pixels.reshape(*floor.counts.shape, 2)
        gaps = [np.linalg.norm(np.diff(grid, axis=axis), axis=2) for axis in (0, 1)]
        if min((np.median(gap) for gap in gaps if gap.size), default=math.inf) > _LEGIBLE_TILE:
            painter.setFont(self._session.look.font(0.8))
            counts = np.where(self._solids.hide(camera, centres), 0, floor.counts.ravel())
            for (x, y), count in zip(pixels.tolist(), counts.tolist(), strict=True):
                if count > 0:
                    painter.setPen(QColor("white" if count > 0.6 * floor.most else "#1d2430"))
                    box = QRectF(x - 30, y - 15, 60, 30)
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, f"{count:.0f}")
            painter.setFont(self._session.look.font(bold=True))
        if floor.best is not None and floor.best.base is not None:
            pixel = camera.project(np.array([*floor.best.base.position[:2], self._floor_height]))
            annotator.dot(pixel, 7, HIGHLIGHT, "#1d2430")

    def click_marker(self, camera: Camera, pixel: Array) -> bool:
        """Go to the pose whose marker is there, or to the best base. Whether either was."""
        floor, results = self._floor_drawn, self._runner.results
        if floor is not None and floor.best is not None and (base := floor.best.base) is not None:
            mark = camera.project(np.array([*base.position[:2], self._floor_height]))
            if math.dist(mark, pixel) < _CLICK_PIXELS and base != self._session.scene.base:
                move_base(self._session.document, base)
                return True
        if results is None or results.layout is None or _slice_of(results):
            return False
        positions = results.layout.positions
        apart = np.linalg.norm(camera.project(positions) - pixel, axis=1)
        apart[camera.depth(positions) <= 0] = math.inf
        if apart.min() > _CLICK_PIXELS * self._session.look.mark_scale:
            return False
        self._runner.go_to(int(apart.argmin()))
        return True

    def click_tile(self, camera: Camera, pixel: Array) -> bool:
        """Go to the slice's tile that is there, or stand on the floor's. Whether either was."""
        ray, floor = camera.ray(pixel), self._runner.floor
        if grid := _slice_of(self._runner.results):
            point = ray.on_plane(np.array(grid.center), grid.pose[:3, 2])
            local = None if point is None else apply(invert(grid.pose), point)[:2]
            if local is not None and (np.abs(local) < np.divide(grid.size[:2], 2)).all():
                x, y = ((local / grid.size[:2] + 0.5) * grid.counts[:2]).astype(int)
                self._runner.go_to(int(x * grid.counts[1] + y))
                return True
        point = ray.on_plane(np.array([0, 0, self._floor_height]), np.eye(3)[2])
        if floor is None or floor.map is None or point is None:
            return False
        if self._solids.hide(camera, point[None])[0]:
            return False
        half = max((np.diff(floor.map.corners)[::2] / floor.map.counts.shape).max(), 0.05) / 2
        for stand in floor.map.stands:
            if stand.reached is not None and np.abs(point[:2] - (stand.x, stand.y)).max() < half:
                move_base(self._session.document, base_at(floor.scene, stand))
                return True
        return False


def _slice_tiles(grid: Grid, statuses: Array, results: Results) -> tuple[Array, Array]:
    """Make a slice's tiles. Solved ones stand apart, as only their centres were tried."""
    counts = np.array(grid.counts[:2])
    proved = results.area.proved if results.area else np.zeros((1, 1), bool)
    centres = (np.indices(grid.counts[:2]).reshape(2, -1).T + 0.5) / counts
    is_open = ~proved[*(centres * proved.shape).astype(int).T]
    centres, statuses = centres[is_open], statuses[is_open]
    halves = np.where(statuses == UNCHECKED, 0.12, 0.4)[:, None] / counts
    edges = np.argwhere(np.diff(proved, axis=1, prepend=False, append=False))
    starts, ends = edges[::2], edges[1::2] + np.array([1, 0])  # of runs along each row
    centres = np.concatenate([centres, (starts + ends) / 2 / proved.shape]) - 0.5
    halves = np.concatenate([halves, (ends - starts) / 2 / proved.shape])
    flat = (centres[:, None] + halves[:, None] * _SQUARE) * grid.size[:2]
    corners = flat @ grid.pose[:3, :2].T + grid.center
    return corners, np.append(statuses, np.full(len(starts), INFEASIBLE))


def study_subject(session: Session, selection: Selection) -> Subject | None:
    """Return a grid's subject for the gizmo; a table or a surface has none."""
    grid = session.scene.studies[selection.index].grid
    if grid is None:
        return None
    # Rings and long arrows would hide a tray's markers.
    return Subject(selection, grid.pose, grid.filled, grid.size, 1.0 if grid.filled else 0.6)


def move_study(session: Session, subject: Subject) -> None:
    """Make the dragged gizmo's pose and size the grid's."""
    index, frame = subject.selection.index, Frame.of(subject.pose)
    if (grid := session.scene.studies[index].grid) is not None:
        x, y, z = subject.size
        size = vec3((x, y, z if grid.counts[2] > 1 else grid.size[2]))
        moved = replace(grid, center=frame.position, quat_xyzw=frame.quat_xyzw, size=size)
        session.document.drag(
            changed(session.scene, Selection("study", index), grid=moved), "Move study"
        )
