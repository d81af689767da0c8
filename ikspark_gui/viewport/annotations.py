"""What is drawn over the 3D picture with QPainter: smooth, always on top, and with text."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from ikspark.geometry.approximate.polyhedra import Polyhedron
from ikspark.model.items import Waypoint
from ikspark.model.phrases import length
from ikspark.model.transforms import Array, apply
from ikspark.postures.assembly_modes import has_assembly_modes
from ikspark_gui.look import AXIS_COLORS, COLLISION_COLOR, faded, link_colors, region_color
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.camera import Camera
from ikspark_gui.viewport.gizmo import Handle
from ikspark_gui.viewport.tags import Tag, draw_tags

HIGHLIGHT = "#ffb400"
_MOST_NAMED_WAYPOINTS = 12
_ROUND = np.linspace(0, 2 * np.pi, 49)
_CIRCLE = np.column_stack([np.cos(_ROUND), np.sin(_ROUND)])

_VISIBLE_GAP = 5e-4  # metres


def _square(centre: Array, half: float) -> QRectF:
    return QRectF(float(centre[0]) - half, float(centre[1]) - half, 2 * half, 2 * half)


class Annotator:
    """Paints marks and labels over one frame of the 3D view, and ends with `finish`.

    Points are in the world, in metres. Pixels are Qt's, and widths grow in a presentation.
    """

    def __init__(self, painter: QPainter, session: Session, camera: Camera) -> None:
        self._painter, self._session, self.camera = painter, session, camera
        self._look, self._scale = session.look, session.look.mark_scale
        self.tags: list[Tag] = []
        self._handle_pixels = [np.zeros((0, 2))]
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(session.look.font(bold=True))

    def _stroke(
        self, pixels: Array, color: QColor | str, width: float, dashed: bool = False
    ) -> None:
        pen = QPen(QColor(color), width * self._scale, c=Qt.PenCapStyle.RoundCap)
        if dashed:
            pen.setDashPattern([2, 2.5])
        self._painter.setPen(pen)
        self._painter.drawPolyline([QPointF(x, y) for x, y in pixels.clip(-5e3, 8e3).tolist()])

    def line(
        self, points: Array, color: QColor | str, width: float = 2, dashed: bool = False
    ) -> None:
        """Draw a line through `points` (n, 3), unless any is behind the camera."""
        if (self.camera.depth(points) > 0.02 * self.camera.distance).all():
            self._stroke(self.camera.project(points), color, width, dashed)

    def _fill(
        self, color: QColor | str, outline: QColor | str | None = None, width: float = 1.5
    ) -> None:
        self._painter.setBrush(QColor(color))
        if outline is None:
            self._painter.setPen(Qt.PenStyle.NoPen)
        else:
            self._painter.setPen(QPen(QColor(outline), width * self._scale))

    def dot(
        self, pixel: Array, radius: float, color: QColor | str, outline: QColor | str = "white"
    ) -> None:
        """Draw a disc of `radius` pixels."""
        self._fill(color, outline)
        self._painter.drawEllipse(QPointF(*pixel), radius * self._scale, radius * self._scale)

    def halo(self, centre: Array, radius: float, color: QColor | str) -> None:
        """Draw a tinted ring round a sphere of `radius` metres."""
        pixels = radius / self.camera.metres_per_pixel(centre)
        self._fill(faded(color, 0.25), color, 2.5)
        self._painter.drawEllipse(QPointF(*self.camera.project(centre)), pixels, pixels)

    def pie(
        self, centre: Array, radius: float, rim: QColor, slices: list[tuple[QColor, float]]
    ) -> None:
        """Draw a sphere of `radius` metres as a pie chart; each slice is a colour and its share."""
        box, start = (
            _square(self.camera.project(centre), radius / self.camera.metres_per_pixel(centre)),
            0,
        )
        for color, share in slices:
            self._fill(faded(color, 0.6))
            span = round(share * 360 * 16)  # Qt counts sixteenths of a degree
            if share > 0.99:
                self._painter.drawEllipse(box)
            else:
                self._painter.drawPie(box, start, span)
            start += span
        self._fill(faded("white", 0 if slices else 0.25), rim, 1.3)
        self._painter.drawEllipse(box)

    def face(self, points: Array, color: QColor | str) -> None:
        """Draw a tinted polygon with corners (n, 3)."""
        if (self.camera.depth(points) > 0.02 * self.camera.distance).all():
            self._fill(faded(color, 0.22), color, 2)
            self._painter.drawPolygon(QPolygonF([QPointF(*p) for p in self.camera.project(points)]))

    def arrow(self, start: Array, end: Array, color: QColor | str) -> None:
        self._pixel_arrow(self.camera.project(start), self.camera.project(end), color)

    def ellipsoid(self, centre: Array, semi_axes: Array, color: QColor | str) -> None:
        """Draw an ellipsoid's outline and principal rings; `semi_axes` (3, 3) are columns."""
        seen = self.camera.axes[:2] @ semi_axes
        directions, sizes, _ = np.linalg.svd(seen)
        outline = centre + (_CIRCLE * sizes) @ directions.T @ self.camera.axes[:2]
        self.face(outline, color)
        for plane in ((0, 1), (1, 2), (2, 0)):
            self.line(centre + _CIRCLE @ semi_axes[:, plane].T, faded(color, 0.6), 1)

    def tag(self, pixel: Array, text: str, color: QColor | str) -> None:
        """Add a label centred on a pixel, unless it must make way for another."""
        self.tags.append(Tag(np.asarray(pixel), text, QColor(color)))

    def callout(self, point: Array, text: str, color: QColor | str) -> None:
        """Add a label wherever there is room near a point, joined to it by a line."""
        if self.camera.depth(point) > 0:
            self.tags.append(Tag(self.camera.project(point), text, QColor(color), points_at=True))

    def finish(self, room: QRectF, landmarks: Array) -> None:
        """Draw the labels over all else, within `room`, and off the robot's `landmarks` (n, 3)."""
        handles, robot = np.concatenate(self._handle_pixels), self.camera.project(landmarks)
        draw_tags(self._painter, self._look, self.tags, room, handles, robot)

    def region_names(
        self, volumes: dict[int, Polyhedron], names: dict[int, str], landmarks: Array
    ) -> None:
        """Name each region high inside it, and if possible clear of other regions and the robot."""
        camera, scene = self.camera, self._session.scene
        things = [scene.base.position, *(obstacle.center for obstacle in scene.obstacles)]
        avoided = camera.project(np.vstack([landmarks, *things]))
        for number, volume in volumes.items():
            middle = volume.vertices.mean(axis=0)
            rim = np.vstack([volume.vertices, volume.edges.mean(axis=1), middle])
            spots = middle + 0.85 * (rim - middle)
            pixels = camera.project(spots)
            in_sight = ((pixels > 40) & (pixels < (camera.width - 40, camera.height - 80))).all(1)
            in_sight &= camera.depth(spots) > 0
            overlaps = sum(other.depth(spots) > 0 for other in volumes.values())
            apart = np.abs(pixels[:, None] - avoided) / self._look.scale
            overlaps += len(volumes) * (apart < (55, 35)).all(axis=2).any(axis=1)
            if in_sight.any():
                costs = np.where(in_sight, overlaps * camera.height + pixels[:, 1].round(), np.inf)
                self.tag(pixels[costs.argmin()], names[number], region_color(number))
                avoided = np.vstack([avoided, pixels[costs.argmin()]])

    def _letter(self, pixel: Array, text: str, color: QColor | str) -> None:
        self._painter.setPen(QColor(color))
        self._painter.drawText(
            _square(pixel, 12 * self._look.scale), Qt.AlignmentFlag.AlignCenter, text
        )

    def compass(self) -> None:
        """Draw the world's axes, in the corner."""
        centre = np.array([self.camera.width - 48 * self._scale, 52 * self._scale])
        for axis in (0, 1) if self.camera.flat else np.argsort(self.camera.axes[2]):
            reach = self.camera.axes[:2, axis] * (1, -1) * 26 * self._scale
            self._stroke(np.array([centre, centre + reach]), AXIS_COLORS[axis], 2)
            self._letter(centre + 1.4 * reach, "xyz"[axis], AXIS_COLORS[axis])

    def skeleton(self, poses: dict[str, Array], label: str = "") -> None:
        """Draw the bones of a relaxed robot, whose links can shrink to a line or a point.

        With a `label` they stand for the whole robot, and swell as its links do.
        """
        robot = self._session.scene.robot
        scene, colors = self._session.scene, link_colors(robot)
        tips = scene.constrained_links
        joints = list(dict.fromkeys(joint for tip in tips for joint in robot.chain(tip)))
        bones = [np.array([poses[j.parent][:3, 3], poses[j.child][:3, 3]]) for j in joints]
        for joint, bone in zip(joints, bones, strict=True):
            if robot.freedom(joint.parent):
                # From 0 for a link that has shrunk to a line, to 1 for a rigid one.
                girth = max(np.square(poses[joint.parent][:3, :3]).sum() - 1, 0) / 2
                width = 3 + 6 * math.sqrt(girth) if label else 2.5
                self.line(bone, faded("white", 0.85), width + 2.5)
                self.line(bone, colors[joint.parent], width)
        for joint, bone in zip(joints, bones, strict=True):
            if joint.kind != "fixed":
                self.dot(self.camera.project(bone[1]), 4, colors[joint.child])
        if label and bones:
            self.callout(bones[len(bones) // 2][0], label, self._look.colors.muted)

    def targets(self, plumb_line: Callable[[Array], tuple[Array, bool]]) -> None:
        """Draw each target's plumb line, its path, and its gap from the rigid robot."""
        session, muted = self._session, self._look.colors.muted
        poses = session.display.shown.poses
        if session.display.shown.relaxed:
            poses = session.scene.robot.link_poses(session.display.shown.posture)
        for target in session.scene.targets:
            goal = np.array(target.position)
            if len(session.scene.targets) < 3 and not self.camera.flat:
                foot, has_landed = plumb_line(goal)
                self.line(np.array([goal, foot]), faded(muted, 0.55), 1, dashed=True)
                if has_landed:
                    self.dot(self.camera.project(foot), 2, muted, muted)
            if target.path:
                self._path(target.stops)
            if session.timeline.is_motion:
                frames = session.timeline.frames[: session.timeline.position + 1]
                trail = [apply(f.link_poses[target.link], target.offset.position) for f in frames]
                self.line(np.array(trail), self._look.colors.accent, 3)
            elif not target.path and self._is_aiming():
                self._gap(apply(poses[target.link], target.offset.position), goal)
            if target.axis is not None:
                reach = (
                    120 * self.camera.metres_per_pixel(goal) * (target.pose[:3, :3] @ target.axis)
                )
                self.line(np.array([goal - reach, goal + reach]), self._look.colors.text, 1.5, True)

    def _path(self, stops: Sequence[Waypoint]) -> None:
        """Draw a path's straight moves, its waypoints, and their names if there are few."""
        muted, points = self._look.colors.muted, np.array([stop.position for stop in stops])
        joint_moves = [k for k, stop in enumerate(stops) if stop.move == "joint"]
        for run in np.split(points, joint_moves):
            if len(run) > 1:
                self.line(run, muted, 1.5, dashed=True)
        for pixel in self.camera.project(points[:-1][:: 1 + len(stops) // 200]):
            self.dot(pixel, 3, muted)
        for stop, point in zip(stops, points, strict=True):
            if stop.name and len(stops) <= _MOST_NAMED_WAYPOINTS:
                self.callout(point, stop.name, muted)

    def _is_aiming(self) -> bool:
        """Whether the robot on screen is a try at the target, not just left from before."""
        timeline, result = self._session.timeline, self._session.timeline.result
        if not timeline.at_end or self._session.solving.posed_by_hand:
            return True
        if self._session.proof.case is not None:
            return False
        if self._session.display.shown.relaxed:
            return True
        if result is None or result.status != "undecided":
            return result is not None and result.status == "closest"
        return timeline.frame is not None and timeline.frame.phase == "local"

    def _gap(self, tool: Array, goal: Array) -> None:
        is_tool_hidden = self._session.display.shown.relaxed and not self._look.ghost
        if math.dist(tool, goal) < 2e-4 or is_tool_hidden:
            return
        color = self._look.colors.muted if self._session.display.shown.relaxed else COLLISION_COLOR
        ends = self.camera.project(np.array([tool, goal]))
        self.line(np.array([tool, goal]), color, 2.5, dashed=True)
        self.dot(ends[0], 3.5, color)
        if not self._session.display.shown.relaxed:
            self.callout(tool, f"{length(math.dist(tool, goal))} off", color)

    def loops(self) -> None:
        """Draw a ring where each loop closes, the motors of a closed mechanism, and the contacts.

        A loop that is open shows its gap. A scene's own loop is also tied to its two links.
        """
        scene, shown = self._session.scene, self._session.display.shown
        poses, ink = shown.poses, self._look.colors.text
        for number, loop in enumerate(scene.all_closures):
            here, there = poses[loop.link], poses[loop.to_link]
            ends = np.array(
                [apply(here, loop.offset.position), apply(there, loop.to_offset.position)]
            )
            if number < len(scene.closures):
                self.line(np.array([here[:3, 3], *ends, there[:3, 3]]), ink, 1.5, True)
            is_open = math.dist(*ends) > (loop.tolerance.position or 0) + _VISIBLE_GAP
            color = COLLISION_COLOR if is_open and not shown.relaxed else ink
            if is_open:
                self.line(ends, color, 2.5, dashed=True)
            for end in ends[: 1 + is_open][self.camera.depth(ends[: 1 + is_open]) > 0]:
                self.dot(self.camera.project(end), 5.5, "white", color)
                self.dot(self.camera.project(end), 2, color, color)
        if has_assembly_modes(scene):
            self._motors()
        colors = link_colors(scene.robot)
        for contact in scene.contacts:
            self.dot(
                self.camera.project(apply(poses[contact.link], contact.point)),
                3.5,
                colors[contact.link],
            )

    def _motors(self) -> None:
        """Mark each motor with the M of a circuit diagram, to tell it from the passive joints."""
        robot, poses = self._session.scene.robot, self._session.display.shown.poses
        colors = self._look.colors
        for name in filter(robot.is_motor, robot.movable):
            if self.camera.depth(place := poses[robot.joints[name].child][:3, 3]) > 0:
                self.dot(pixel := self.camera.project(place), 7, colors.base, colors.text)
                self._painter.setFont(self._look.font(0.7, bold=True))
                self._painter.drawText(
                    _square(pixel, 7 * self._scale), Qt.AlignmentFlag.AlignCenter, "M"
                )

    def handles(self, handles: list[Handle], active: Handle | None) -> None:
        """Draw the gizmos, with the `active` handle lit."""
        for handle in reversed(handles):  # the first are the most important, so they go on top
            lit = active is not None and handle.key == active.key
            color = QColor(HIGHLIGHT if lit else AXIS_COLORS[handle.axis % 3])
            pixels = handle.pixels
            self._handle_pixels += [pixels, np.linspace(pixels[0], pixels[-1], 6)]
            if handle.kind == "ring":  # edged, or the blue ring is lost on a blue bin
                self._stroke(pixels, faded(self._look.colors.ground, 0.7), 5.5 if lit else 4)
                self._stroke(pixels, faded(color, 0.85), 3.5 if lit else 2)
            elif handle.kind == "arrow":
                self._arrow(handle, color)
            elif handle.kind == "plane":
                self._fill(faded(color, 0.6 if lit else 0.3), color, 1)
                self._painter.drawPolygon(QPolygonF([QPointF(*pixel) for pixel in pixels]))
            elif handle.kind == "free":
                self.dot(pixels[0], 6.5, HIGHLIGHT if lit else "white", "#1d2430")
            else:
                self._fill(
                    color if lit or handle.kind == "face" else self._look.colors.accent, "white"
                )
                self._painter.drawRect(_square(pixels[0], 5 * self._scale))

    def _arrow(self, handle: Handle, color: QColor) -> None:
        along = self._pixel_arrow(handle.pixels[0], handle.pixels[1], color)
        if handle.subject.prominence == 1:
            self._letter(handle.pixels[1] + 11 * self._scale * along, "xyz"[handle.axis], color)

    def _pixel_arrow(self, start: Array, tip: Array, color: QColor | str) -> Array:
        """Draw an arrow between two pixels, and return its direction."""
        along = (tip - start) / max(math.dist(start, tip), 1e-6) * self._scale
        side, neck = np.array([-along[1], along[0]]), tip - 13 * along
        self._stroke(np.array([start, neck]), color, 3)
        self._fill(color)
        head = (tip + 2 * along, neck + 6 * side, neck - 6 * side)
        self._painter.drawPolygon(QPolygonF([QPointF(*pixel) for pixel in head]))
        return along
