"""The usual tool: select things, and drag them or their gizmos."""

from dataclasses import replace

import numpy as np

from ikspark.editing import edits, groups, resting
from ikspark.editing.arranging import ROBOT
from ikspark.editing.edits import Selection
from ikspark.model.transforms import Array, pose_matrix
from ikspark_gui.viewport.annotations import HIGHLIGHT, Annotator
from ikspark_gui.viewport.gizmo import Drag, Handle, Subject, handle_under
from ikspark_gui.viewport.grabbing import STANDING, body_handle, target_carried_by
from ikspark_gui.viewport.subjects import movable_body, move_subject, subjects
from ikspark_gui.viewport.tools import pointing
from ikspark_gui.viewport.tools.base import Tool

_FARTHEST = 5  # times the camera's distance; near the horizon a pixel would be kilometres
_CATCH_PIXELS = 8  # within which a thing that is lowered by its arrow settles on a surface


class SelectTool(Tool):
    """Selects things and drags them. Each drag is one gesture of the document."""

    hint = "Drag the hand, or its arrows, to move the target."
    _drag: Drag | None = None
    _surface_drag: resting.SurfaceDrag | None = None
    _rest: Array | None = None  # where the dragged thing's centre would be, were it dropped
    _band: list[Array] | None = None  # two corners of a selecting rectangle, in pixels

    def press(self, pixel: Array) -> bool:
        if (handle := handle_under(self.view.handles(), pixel)) is None:
            return False
        selection = handle.subject.selection
        if handle.kind == "free" and selection.kind in STANDING:  # it may cover the whole thing
            return self._grab_body(selection, pixel, handle.subject.pose[:3, 3])
        self._take(selection)
        self._begin(handle, pixel)
        if handle.kind == "arrow" and (shift := self._fall()) is not None:
            is_along = np.linalg.norm(shift - handle.vector * (shift @ handle.vector)) < 1e-9
            if is_along and abs(handle.vector[2]) > 1 - 1e-9:
                self._rest = handle.subject.pose[:3, 3] + shift
        return True

    def grab(self, pixel: Array, *, adds: bool = False) -> bool:
        hit = pointing.hit_under(self.view, pixel)
        if hit and not adds and self.view.swing.grab(hit.thing, hit.point):
            return True
        selection = hit and self._moved_by(hit)
        if hit and selection and not groups.is_locked(self.session.scene, selection):
            return self._grab_body(selection, pixel, hit.point)
        self._band = [pixel, pixel] if adds else None
        return adds

    def _moved_by(self, hit: pointing.Hit) -> Selection | None:
        """Return what a drag there moves: for a link, the target that it carries or the base."""
        scene, thing = self.session.scene, hit.thing
        if thing.kind == "obstacle":
            return pointing.enclosing(self.session, thing)
        if thing.kind == "target":
            return thing
        link = thing.link or edits.item(scene, thing).link
        if not (scene.robot.moves(link) or self.session.look.teaching):
            return ROBOT
        return target_carried_by(scene, link, hit.point)

    def _grab_body(self, selection: Selection, pixel: Array, grip: Array) -> bool:
        self._take(selection)
        selections, camera = self.session.document.selections, self.view.camera
        subject = next((s for s in subjects(self.session) if s.selection in selections), None)
        if subject is None:
            return False
        handle = body_handle(subject, camera, pixel)
        self._begin(handle, pixel, grip)
        if handle.kind == "plane" and not camera.flat and self._can_rest():
            self._surface_drag = resting.SurfaceDrag.of(movable_body(self.session), camera.position)
        return True

    def _take(self, selection: Selection) -> None:
        """Select the thing, unless it is one of several that are dragged together."""
        if selection not in self.session.document.selections:
            self.session.document.select(selection)

    def _begin(self, handle: Handle, pixel: Array, grip: Array | None = None) -> None:
        self.active, self._drag = handle, Drag(handle, self.view.camera, pixel, grip)
        self._surface_drag = self._rest = None
        self.session.document.begin_gesture()

    def _can_rest(self) -> bool:
        body = movable_body(self.session)
        return bool(body.pieces) and all(each.kind == "obstacle" for each in body.solids)

    def _fall(self) -> Array | None:
        return resting.fall(movable_body(self.session)) if self._can_rest() else None

    def move(self, pixel: Array, snap: bool) -> None:
        if self._band is not None:
            self._band[1] = pixel
            self.view.redraw()
        elif self.view.swing.is_active:
            self.view.swing.move(self.view.camera, pixel)
        elif self._drag is None:
            before, self.active = self.active, handle_under(self.view.handles(), pixel)
            if (before and before.key) != (self.active and self.active.key):
                self.view.redraw()
        elif self.session.document.gesture is not None:  # or else it has been cancelled
            grid = self.view.snap_length if snap else None
            start, subject = self._drag.handle.subject, self._dragged(self._drag, pixel, grid)
            farthest = _FARTHEST * self.view.camera.distance
            if subject and np.linalg.norm(subject.pose[:3, 3] - start.pose[:3, 3]) < farthest:
                move_subject(self.session, start, subject)

    def _dragged(self, drag: Drag, pixel: Array, grid: float | None) -> Subject | None:
        camera, start = self.view.camera, drag.handle.subject
        if self._surface_drag is not None:
            ray = camera.ray(camera.project(self._surface_drag.foot) + pixel - drag.first_pixel)
            if (landing := self._surface_drag.landing(ray.origin, ray.direction)) is None:
                return None
            centre = start.pose[:3, 3] + landing - self._surface_drag.foot
            if grid is not None:
                centre[:2] = np.round(centre[:2] / grid) * grid
            return replace(start, pose=pose_matrix(centre.round(9), start.pose[:3, :3]))
        subject = drag.to(pixel, grid)
        if subject is not None and self._rest is not None:
            apart = np.linalg.norm(subject.pose[:3, 3] - self._rest)
            if apart < _CATCH_PIXELS * camera.metres_per_pixel(self._rest):
                return replace(start, pose=pose_matrix(self._rest.round(9), start.pose[:3, :3]))
        return subject

    def release(self, pixel: Array) -> None:
        is_still = self._drag is not None and np.array_equal(pixel, self._drag.first_pixel)
        band, self._band, self._drag = self._band, None, None
        if band is not None:
            self.session.document.select(*self._kept(), *pointing.things_within(self.view, *band))
        self.session.document.end_gesture()
        if is_still:  # a gizmo's handle may lie over a marker
            self.view.study.click_marker(self.view.camera, pixel)

    def cancel(self) -> None:
        self._band = self._drag = None
        self.session.document.cancel_gesture()

    def _kept(self) -> list[Selection]:
        """Return what stays selected as more is added: not a target selected only by default."""
        selections = self.session.document.selections
        is_default = selections == (edits.usual_selection(self.session.scene),)
        return [] if is_default or selections[-1].kind == "link" else list(selections)

    def click(self, pixel: Array, *, adds: bool = False) -> None:
        if not adds and self._clicks_the_study(pixel):
            return
        found, document = self._clicked(pixel, adds=adds), self.session.document
        if adds and found is not None:
            others = [each for each in self._kept() if each != found]
            document.select(*others, *([] if found in document.selections else [found]))
        elif found is not None:
            document.select(found)
            if found.kind == "link":
                self.session.display.panel_wanted.emit("inspector")
        elif not adds:
            document.select()

    def _clicks_the_study(self, pixel: Array) -> bool:
        """Whether the study takes the click. Markers are on top; tiles are under the robot."""
        study, camera = self.view.study, self.view.camera
        if study.click_marker(camera, pixel):
            return True
        hit = pointing.hit_under(self.view, pixel)
        return (hit is None or hit.thing.kind == "obstacle") and study.click_tile(camera, pixel)

    def _clicked(self, pixel: Array, *, adds: bool) -> Selection | None:
        session, hit = self.session, pointing.hit_under(self.view, pixel)
        if waypoint := pointing.waypoint_under(self.view, pixel):
            return waypoint
        thing = hit.thing if hit else pointing.region_under(self.view, pixel)
        if thing is not None and thing.kind in edits.SOLIDS:
            return pointing.enclosing(session, thing)
        if hit is not None and hit.thing.kind == "link" and (adds or self._moved_by(hit) == ROBOT):
            return self._moved_by(hit)
        return thing

    def double_click(self, pixel: Array) -> None:
        """Enter a group: select what the click met inside it."""
        hit = pointing.hit_under(self.view, pixel)
        if hit is not None and hit.thing.kind in edits.SOLIDS:
            self.session.document.select(pointing.enclosing(self.session, hit.thing, deeper=True))

    def right_click(self, pixel: Array) -> bool:
        if (found := self._clicked(pixel, adds=False)) is not None:
            self._take(found)
        return found is not None

    def paint(self, annotator: Annotator) -> None:
        if self._band is not None:
            (left, top), (right, bottom), camera = *self._band, self.view.camera
            rays = map(
                camera.ray, np.array([(left, top), (right, top), (right, bottom), (left, bottom)])
            )
            annotator.face(np.array([ray.at(camera.distance) for ray in rays]), HIGHLIGHT)
