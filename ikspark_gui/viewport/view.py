"""The 3D view: VTK draws the solids, and a clear overlay over it takes the mouse."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QCoreApplication, QEvent, QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QPicture, QResizeEvent
from PySide6.QtWidgets import QWidget
from pyvistaqt import QtInteractor

from ikspark.model.transforms import Array, Vec3, apply
from ikspark_gui.look import region_color
from ikspark_gui.state.assignment import assignment_of
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.actors import add_lights, rgb
from ikspark_gui.viewport.annotations import HIGHLIGHT, Annotator
from ikspark_gui.viewport.boxes import corners
from ikspark_gui.viewport.camera import LIFT, VIEW_ANGLE, Camera
from ikspark_gui.viewport.evidence import draw_guides, draw_plane_edge_on, draw_proof
from ikspark_gui.viewport.gizmo import ARROW_PIXELS, Handle, handles_of
from ikspark_gui.viewport.long_solves import ProgressPreview
from ikspark_gui.viewport.overlay import Overlay
from ikspark_gui.viewport.pacing import Pacer
from ikspark_gui.viewport.planar import is_planar
from ikspark_gui.viewport.posture_ghosts import annotate_ghosts, ghosts_of
from ikspark_gui.viewport.quality_marks import QualityMarks
from ikspark_gui.viewport.regions_layer import RegionsLayer
from ikspark_gui.viewport.robot_layer import RobotLayer
from ikspark_gui.viewport.scenery import Scenery, grid_spacing
from ikspark_gui.viewport.selection_marks import draw_selection
from ikspark_gui.viewport.solids_layer import SolidsLayer, bounding_box
from ikspark_gui.viewport.sphere_layer import SphereLayer
from ikspark_gui.viewport.study_layer import StudyLayer
from ikspark_gui.viewport.subjects import subjects
from ikspark_gui.viewport.swinging import Swing
from ikspark_gui.viewport.tools.base import Tool
from ikspark_gui.viewport.tools.catalogue import TOOLS
from ikspark_gui.viewport.tools.selecting import SelectTool

_ROOM_ABOVE = ARROW_PIXELS + 75  # pixels over a target, for its arrow, the letter z and the hint


def _with_room_above(camera: Camera, targets: list[Vec3]) -> Camera:
    """Return the camera drawn back until the hint is clear of the targets' arrows."""
    room = min(_ROOM_ABOVE, 0.3 * camera.height)
    for _ in range(20):
        if all(camera.project(np.array(target))[1] >= room for target in targets):
            break
        camera = replace(camera, distance=1.03 * camera.distance)
    return camera


class View(QWidget):
    """The 3D view. Its layers draw the solids, and an `Annotator` the gizmos and labels.

    `extent` is the robot's size in metres, by which the grid and the marks are scaled.
    """

    tool_changed = Signal()
    drawn = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.setMinimumSize(320, 240)
        self._plotter = QtInteractor(self, auto_update=False, multi_samples=0, lighting="none")
        self._plotter.setAcceptDrops(False)
        self._plotter.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # VTK has keys of its own
        # Without an interactor, VTK draws by a call that leaves the GIL to the solver's thread.
        self._plotter.iren.interactor.Disable()
        self._renderer = self._plotter.renderer
        self._renderer.AddObserver("EndEvent", lambda *_: self.drawn.emit())
        self._renderer.SetUseOIT(False)  # plain blending takes a third less time with no GPU
        add_lights(self._renderer)
        self.pacer = Pacer(session, self.flush, self)
        self.overlay = Overlay(self, self.pacer, self)
        self.overlay.released.connect(self.tool_changed)  # its hint may have moved on
        self.camera = Camera(np.zeros(3), 3.0, 0.0, 0.0).facing("Perspective")
        self.robot = RobotLayer(self._renderer, session)
        self.spheres = SphereLayer(self._renderer, session)
        self.solids = SolidsLayer(self._renderer, session)
        self.regions = RegionsLayer(self._renderer, session)
        self.quality = QualityMarks(session)
        self.swing = Swing(session)
        self.tags: list[str] = []  # the labels in the latest frame
        self.foot = 0  # pixels that the banner covers
        self.study = StudyLayer(self._renderer, session, self.solids)
        self._scenery = Scenery(self._renderer, session)
        self.tool: Tool = SelectTool(self)
        self._preview = ProgressPreview(session, lambda: self.tool.name != "select", self)
        self.extent, self._stale, self._closed = 1.0, True, False
        document = session.document
        document.opened.connect(self._on_open)
        session.studies.laid.connect(self._take_in_the_study)
        for signal in (
            session.display.shown_changed,
            session.display.pinned_changed,
            session.display.hovered,
            session.solving.caught_up,
            session.solving.reconsidered,
            session.proof.changed,
            session.look.changed,
            session.look.restyled,
            session.studies.changed,
            session.postures.changed,
            document.changed,
            document.selected,
            document.gesture_ended,
        ):
            signal.connect(self.refresh)
        self._on_open()

    @property
    def snap_length(self) -> float:
        """The step of snapping in metres: a tenth of the grid's spacing."""
        return grid_spacing(self.extent) / 10

    def use_tool(self, name: str) -> None:
        """Hand the mouse to one of `TOOLS`."""
        self.session.document.end_gesture()
        self.tool = TOOLS[name](self)
        self.session.display.set_picking(name != "select")
        if self.tool.picks_links or self.session.timeline.playing:
            self.session.timeline.follow_end()
        self.overlay.unsetCursor()
        if name != "select":
            self.overlay.setCursor(Qt.CursorShape.CrossCursor)
        self.tool_changed.emit()
        self.redraw()

    def handles(self) -> list[Handle]:
        """List the handles of every gizmo in sight, the most important first."""
        look = self.session.look
        things = subjects(self.session) if isinstance(self.tool, SelectTool) else []
        room = min(self.camera.width, self.camera.height) / (6 * ARROW_PIXELS)
        scale = min(look.mark_scale, max(room, 1.0))  # they grow only where the view has space
        return [
            h for thing in things for h in handles_of(thing, self.camera, look.local_axes, scale)
        ]

    def pick_link(self, pixel: Array) -> tuple[str, Array] | None:
        """Return the link under a pixel, and the point (3,) of its surface in the world."""
        self.flush()
        return self.robot.pick(self.camera.ray(pixel), self.camera.distance + 20 * self.extent)

    def pick_prop(self, pixel: Array) -> tuple[int, Array] | None:
        """Return the number of the target whose prop is under a pixel, and the point hit."""
        return self._scenery.pick_prop(
            self.camera.ray(pixel), self.camera.distance + 20 * self.extent
        )

    def look_from(self, camera: Camera) -> None:
        self.camera = camera
        self.redraw()

    def face(self, preset: str) -> None:
        """Look from a preset direction. From the top, a planar robot is seen flat."""
        if preset == "Top" and is_planar(self.session.scene.robot):
            self.look_from(self.camera.flattened(5 * self.extent))
        else:
            self.look_from(self.camera.facing(preset))

    def frame_everything(self) -> None:
        """Move the camera, without turning it, until the whole scene is in sight."""
        scene, meshes = self.session.scene, self.robot.meshes
        poses = scene.robot.link_poses(self.session.document.posture)
        base = np.array(scene.base.position)
        points: list[ArrayLike] = [
            np.array([pose[:3, 3] for pose in poses.values()]),
            apply(scene.base.pose, np.array([meshes.low, meshes.high])),
        ]
        points += [[target.position] for target in scene.targets]
        points += [
            corners(bounding_box(box)).clip(base - 2 * self.extent, base + 2 * self.extent)
            for box in scene.obstacles
            if not box.hidden
        ]
        points.append(self.study.points_to_see())
        everything = np.concatenate(points)
        camera = self.camera.framing(everything.min(axis=0), everything.max(axis=0))
        self.look_from(_with_room_above(camera, [target.position for target in scene.targets]))

    def _take_in_the_study(self) -> None:
        if not self.study.is_in_sight(self.camera):
            self.frame_everything()

    def refresh(self) -> None:
        """Ask for a frame after a change of the scene."""
        self._stale = True
        self.redraw()

    def redraw(self) -> None:
        """Ask for a frame after a change of only the camera or an annotation."""
        self.pacer.want_frame()

    def flush(self) -> None:
        """Bring the picture up to date now."""
        if self._closed:
            return
        self._update_layers()
        self._aim_lens()
        # Smoothing edges costs a third of a frame without a GPU, so it waits for a still picture.
        self._renderer.SetUseFXAA(not self.overlay.is_held)
        self.session.display.framing.emit()
        # A banner laid out after the frame would have the whole window composed again.
        QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        self._plotter.update()
        picture = QPicture()
        with QPainter(picture) as painter:
            self._annotate(painter)
        self.overlay.show_picture(picture)
        self.pacer.on_frame_made()

    def _update_layers(self) -> None:
        # VTK counts a line's width in device pixels.
        thin = self.devicePixelRatioF() * self.session.look.mark_scale
        if self._stale:
            self._follow_robot()
            self.robot.update(ghosts_of(self.session))
            self.solids.update(self.robot.touching)
            self.quality.update()
            self.study.update()
            self._scenery.update(self.robot.ground, self.extent, self.devicePixelRatioF())
            self._renderer.SetBackground(rgb(self.session.look.colors.ground))
        if self._stale or self.spheres.are_banded:  # bands stay level on screen as it orbits
            self.spheres.update(self.camera)
        self._stale = False
        self.regions.update(self.robot.ground, self.extent, 1.5 * thin, is_flat=self.camera.flat)
        self.solids.fade(self.camera, self._points_to_see(), self.extent, thin)

    def _aim_lens(self) -> None:
        """Make VTK's camera see what `camera` does."""
        lens, camera = self._renderer.GetActiveCamera(), self.camera
        lens.SetPosition(camera.standpoint)
        lens.SetFocalPoint(camera.focus)
        lens.SetViewUp(camera.axes[1])
        lens.SetViewAngle(VIEW_ANGLE)
        lens.SetParallelProjection(camera.flat)
        lens.SetParallelScale(camera.height / 2 * camera.metres_per_pixel(camera.focus))
        lens.SetWindowCenter(0, -LIFT)
        lens.SetUseHorizontalViewAngle(camera.width < camera.height and not camera.flat)
        lens.SetClippingRange(0.02 * camera.distance, 3 * camera.distance + 10 * self.extent)

    def shut_down(self) -> None:
        self._closed = True
        self._plotter.close()

    def _follow_robot(self) -> None:
        robot = self.session.scene.robot.published
        if self.robot.robot is not robot:
            self.robot.remove()
            self.robot = RobotLayer(self._renderer, self.session)
        self.extent = self.robot.extent

    def _points_to_see(self) -> Array:
        """Return the points (n, 3) that make an obstacle see-through if it hides one."""
        session = self.session
        targets = np.reshape([target.position for target in session.scene.targets], (-1, 3))
        points = [self.robot.landmarks, targets]
        points += [approach.points[:1] for approach in self.quality.approaches]
        points.append(self.study.points_to_see())
        return np.concatenate(points)

    def _on_open(self) -> None:
        self._follow_robot()
        self.use_tool("select")
        if saved := self.session.scene.camera:
            self.look_from(self.camera.placed(saved))
        else:
            self.camera = self.camera.facing("Perspective")
            self.frame_everything()
        if is_planar(self.session.scene.robot):
            self.face("Top")

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.DevicePixelRatioChange:  # it has moved to another screen
            self.refresh()
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        for layer in (self._plotter, self.overlay):
            layer.setGeometry(self.rect())
        self.look_from(replace(self.camera, width=self.width(), height=self.height()))

    def _annotate(self, painter: QPainter) -> None:
        session, annotator = self.session, Annotator(painter, self.session, self.camera)
        annotator.compass()
        if session.display.shown.relaxed:
            annotator.skeleton(session.display.shown.poses)
        elif session.look.relaxed_robot and (frame := session.display.relaxation) is not None:
            annotator.skeleton(frame.link_poses, "relaxed robot")
        annotator.loops()
        self.study.paint(painter, annotator)
        if session.scene.regions or session.document.gesture is None:  # or found ones jump about
            annotator.region_names(self.regions.volumes, self.regions.names, self.robot.landmarks)
        draw_guides(annotator, session)
        draw_proof(annotator, session)
        if self.camera.flat and (plane := self._scenery.uncrossable_plane()):
            draw_plane_edge_on(annotator, plane, self.extent)
        annotator.targets(lambda goal: self.solids.plumb_line(self.camera, goal, self.robot.ground))
        self.quality.draw(annotator)
        self.swing.draw(annotator)
        annotate_ghosts(annotator, session)
        draw_selection(annotator, session)
        self._light_up_spheres(annotator)
        annotator.handles(self.handles(), self.tool.active)
        self.tool.paint(annotator)
        annotator.finish(QRectF(self.rect()).adjusted(2, 2, -2, -self.foot), self.robot.landmarks)
        self.tags = [tag.text for tag in annotator.tags]

    def _light_up_spheres(self, annotator: Annotator) -> None:
        """Ring the selected sphere, and the sphere and region of the δ cell under the mouse."""
        session, spheres = self.session, self.spheres
        selection, assignment = session.document.selection, assignment_of(session)
        if selection.kind == "sphere" and selection.index < len(spheres.radii):
            index = selection.index
            annotator.halo(spheres.centres[index], spheres.radii[index], HIGHLIGHT)
        if (
            session.display.hover
            and assignment
            and session.display.hover[0] < len(assignment.spheres)
        ):
            sphere, region = assignment.spheres[session.display.hover[0]], session.display.hover[1]
            if region in self.regions.volumes:
                for edge in self.regions.volumes[region].edges:
                    annotator.line(edge, region_color(region), 3)
            centre = apply(session.display.shown.poses[sphere.link], sphere.center)
            annotator.halo(centre, sphere.radius, HIGHLIGHT)
