"""What the left mouse button does: select and drag, draw a cuboid, or pick links."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, cast

import numpy as np

from ikspark.model.items import Closure, Contact, Face, Frame, Sphere
from ikspark.model.obstacles import Cuboid
from ikspark.model.transforms import Array, apply, invert, pose_matrix, vec3
from ikspark_gui import edits
from ikspark_gui.edits import Kind, Selection
from ikspark_gui.viewport.annotations import HIGHLIGHT, Annotator
from ikspark_gui.viewport.gizmo import Drag, Handle, handle_under
from ikspark_gui.viewport.scenery import cuboid_edges
from ikspark_gui.viewport.subjects import move_subject

if TYPE_CHECKING:
    from ikspark_gui.viewport.view import View


class Tool:
    """`press` returns False to let the drag orbit the camera; a still press is a `click`."""

    name = "select"
    hint = ""
    active: Handle | None = None

    def __init__(self, view: "View") -> None:
        self.view, self.session = view, view.session

    def press(self, pixel: Array) -> bool:
        return False

    def move(self, pixel: Array, snap: bool) -> None:
        pass

    def release(self, pixel: Array) -> None:
        pass

    def click(self, pixel: Array) -> None:
        pass

    def paint(self, annotator: Annotator) -> None:
        pass

    def _add(self, kind: Kind, item: object) -> None:
        scene, selection = edits.added(self.session.scene, kind, item)
        self.session.document.edit(scene, f"Add {kind}", selection)
        self.view.use_tool("select")
        if kind in ("obstacle", "region", "sphere"):  # it is the spheres that these act on
            self.session.look.set("spheres", True)

    def _obstacle_under(self, pixel: Array) -> tuple[float, int, int, float] | None:
        """Distance, obstacle, and the axis and sign of its face."""
        ray = self.view.eye.ray(pixel)
        boxes = enumerate(self.session.scene.obstacles)
        hits = [(hit, k) for k, box in boxes if not box.hidden and (hit := ray.into_cuboid(box))]
        return min(((hit[0], k, *hit[1:]) for hit, k in hits), default=None)


class SelectTool(Tool):
    hint = "Drag the arrows, squares or rings to move the target. Enter plays the solve."
    _drag: Drag | None = None

    def press(self, pixel: Array) -> bool:
        self.active = handle_under(self.view.handles(), pixel)
        if self.active is not None:
            self._drag = Drag(self.active, self.view.eye, pixel)
            self.session.document.select(self.active.subject.selection)
            self.session.document.begin_gesture()
        return self.active is not None

    def move(self, pixel: Array, snap: bool) -> None:
        if self._drag is None:
            before, self.active = self.active, handle_under(self.view.handles(), pixel)
            if (before and before.key) != (self.active and self.active.key):
                self.view.redraw()
        elif subject := self._drag.to(pixel, self.view.snap_length if snap else None):
            move_subject(self.session, self._drag.handle.subject, subject)

    def release(self, pixel: Array) -> None:
        self._drag = None
        self.session.document.end_gesture()

    def click(self, pixel: Array) -> None:
        found = self._waypoint_under(pixel) or self._sphere_under(pixel)
        if found is None and (hit := self.view.pick_link(pixel)):
            found = Selection("link", link=hit[0])
            self.session.panel_wanted.emit("inspector")
        if found is None and self._go_to_cell(pixel):
            return
        if found is None and (box := self._obstacle_under(pixel)):
            found = Selection("obstacle", box[1])
        fallback = Selection("target") if self.session.scene.targets else Selection("robot")
        self.session.document.select(found or self._region_under(pixel) or fallback)

    def _waypoint_under(self, pixel: Array) -> Selection | None:
        for index, target in enumerate(self.session.scene.targets):
            if target.path:
                pixels = self.view.eye.project(np.array([stop.position for stop in target.path]))
                apart = np.linalg.norm(pixels - pixel, axis=1)
                if apart.min() < 7:
                    return Selection("waypoint", index, int(apart.argmin()))
        return None

    def _sphere_under(self, pixel: Array) -> Selection | None:
        ray, layer = self.view.eye.ray(pixel), self.view.spheres
        spheres = enumerate(zip(layer.centres, layer.radii, strict=True))
        hits = [(distance, k) for k, ball in spheres if (distance := ray.into_sphere(*ball))]
        return Selection("sphere", min(hits)[1]) if hits else None

    def _region_under(self, pixel: Array) -> Selection | None:
        """The smallest one, since regions overlap and enclose each other."""
        ray, regions = self.view.eye.ray(pixel), enumerate(self.session.scene.regions)
        hits = [
            (math.prod(box.size), k)
            for k, box in regions
            if not box.hidden and ray.into_cuboid(box)
        ]
        return Selection("region", min(hits)[1]) if hits and self.session.look.regions else None

    def _go_to_cell(self, pixel: Array) -> bool:
        reach = self.session.reach
        point = self.view.eye.ray(pixel).on_plane(reach.pose[:3, 3], reach.pose[:3, 2])
        if not reach.visible or point is None or (cell := reach.cell_at(point)) is None:
            return False
        target = Selection("target", reach.target)
        scene = edits.changed(self.session.scene, target, position=vec3(reach.point(*cell)))
        self.session.document.edit(scene, "Go to cell")
        return True


@dataclass
class _Sketch:
    first: Array
    second: Array
    height: float | None = None  # None while the footprint is being dragged

    def cuboid(self, thinnest: float) -> Cuboid:
        top = self.second + np.array([0, 0, self.height or 0])
        size = np.maximum(np.abs(top - self.first), thinnest)
        return Cuboid(vec3(((self.first + top) / 2).round(4)), vec3(size.round(4)))


class CuboidTool(Tool):
    """Drag the footprint on the ground, or on top of an obstacle; then move up and click."""

    name = "obstacle"
    _sketch: _Sketch | None = None
    _snaps = False
    _UP = np.array([0.0, 0.0, 1.0])

    @property
    def hint(self) -> str:  # type: ignore[override]
        if self._sketch is None or self._sketch.height is None:
            return f"Drag the {self.name}'s footprint on the ground. Esc cancels."
        return "Move up for its height, then click."

    def press(self, pixel: Array) -> bool:
        ray = self.view.eye.ray(pixel)
        if self._sketch is not None:
            self.move(pixel, self._snaps)
            self._add(cast(Kind, self.name), self._sketch.cuboid(self.view.snap_length))
            return True
        point = ray.on_plane(self._UP * self.view.robot.ground, self._UP)
        if (hit := self._obstacle_under(pixel)) and self.name == "obstacle":
            face = self.session.scene.obstacles[hit[1]].pose[2, hit[2]] * hit[3]
            point = ray.at(hit[0]) if face > 0.99 else point
        if point is not None:
            self._sketch = _Sketch(point, point)
        return point is not None

    def move(self, pixel: Array, snap: bool) -> None:
        sketch, ray = self._sketch, self.view.eye.ray(pixel)
        if sketch is None:
            return
        self._snaps, grid = snap, self.view.snap_length if snap else 1e-4
        if sketch.height is None and (point := ray.on_plane(sketch.first, self._UP)) is not None:
            sketch.second = point
            for corner in (sketch.first, sketch.second):
                corner[:2] = np.round(corner[:2] / grid) * grid
        elif sketch.height is not None:
            height = ray.along_line(sketch.second, self._UP)
            if height is None:  # seen from straight above: any way the mouse goes is up
                height = math.dist(self.view.eye.project(sketch.second), pixel)
                height *= self.view.eye.metres_per_pixel(sketch.second)
            sketch.height = round(height / grid) * grid
        self.view.redraw()

    def release(self, pixel: Array) -> None:
        if self._sketch is not None:
            footprint = self.view.eye.project(np.array([self._sketch.first, self._sketch.second]))
            self._sketch.height = 0.0
            if math.dist(*footprint) < 5:
                self._sketch = None
            self.view.redraw()

    def paint(self, annotator: Annotator) -> None:
        if self._sketch is not None:
            cuboid = self._sketch.cuboid(1e-4)
            for edge in cuboid_edges(cuboid):
                annotator.line(edge, HIGHLIGHT, 2.5)
            size = " × ".join(f"{side:.2f}" for side in cuboid.size)
            annotator.tag(self.view.eye.project(np.array(cuboid.center)), f"{size} m", HIGHLIGHT)


class RegionTool(CuboidTool):
    name = "region"


class SphereTool(Tool):
    name = "sphere"
    hint = "Click a link to attach a collision sphere there. Esc cancels."

    def click(self, pixel: Array) -> None:
        if hit := self.view.pick_link(pixel):
            link, point = hit
            centre = apply(invert(self.session.shown.poses[link]), point)
            self._add(
                "sphere", Sphere(link, vec3(centre.round(4)), round(0.04 * self.view.extent, 4))
            )


class _TwoClickTool(Tool):
    """First a point on a link, then something to tie it to."""

    hints = ("", "")
    _first: tuple[str, Array] | None = None

    @property
    def hint(self) -> str:  # type: ignore[override]
        return self.hints[self._first is not None]

    def click(self, pixel: Array) -> None:
        if self._first is None:
            self._first = self.view.pick_link(pixel)
        else:
            self._tie(*self._first, pixel)
        self.view.redraw()

    def _tie(self, link: str, point: Array, pixel: Array) -> None:
        raise NotImplementedError

    def paint(self, annotator: Annotator) -> None:
        if self._first is not None:
            annotator.dot(self.view.eye.project(self._first[1]), 6, HIGHLIGHT)


class LoopTool(_TwoClickTool):
    """The loop holds the two links as they are now, so it is closed from the start."""

    name = "loop"
    hints = ("Click the first link of the loop. Esc cancels.", "Click the link to join it to.")

    def _tie(self, link: str, point: Array, pixel: Array) -> None:
        if (hit := self.view.pick_link(pixel)) and hit[0] != link:
            joint, poses = pose_matrix((point + hit[1]) / 2), self.session.shown.poses
            offsets = (Frame.of(invert(poses[name]) @ joint) for name in (link, hit[0]))
            self._add("closure", Closure("rigid", link, hit[0], *offsets))


class ContactTool(_TwoClickTool):
    name = "contact"
    hints = (
        "Click the point of a link that is to touch. Esc cancels.",
        "Click the obstacle's face.",
    )

    def _tie(self, link: str, point: Array, pixel: Array) -> None:
        if hit := self._obstacle_under(pixel):
            local = apply(invert(self.session.shown.poses[link]), point)
            face = cast(Face, "+-"[hit[3] < 0] + "xyz"[hit[2]])
            contact = Contact(link, hit[1], face, vec3(local.round(4)))
            # A point inside a collision sphere cannot reach the face; let the sphere touch instead.
            for sphere in edits.items(self.session.scene, "sphere"):
                if sphere.link == link and math.dist(sphere.center, local) < 1.2 * sphere.radius:
                    contact = replace(contact, point=sphere.center, standoff=1.03 * sphere.radius)
            self._add("contact", contact)


TOOLS = {t.name: t for t in (SelectTool, CuboidTool, RegionTool, SphereTool, LoopTool, ContactTool)}
