"""Tools that work by clicking links."""

import math
from dataclasses import replace
from typing import cast

from ikspark.editing import edits
from ikspark.geometry.exact.robot_shapes import shapes_of
from ikspark.model.items import Closure, Contact, Face, Frame, Sphere
from ikspark.model.transforms import Array, apply, invert, pose_matrix, vec3
from ikspark_gui.viewport.annotations import HIGHLIGHT, Annotator
from ikspark_gui.viewport.tools.base import Tool


class SphereTool(Tool):
    """Attaches a collision sphere where a link is clicked."""

    name = "sphere"
    picks_links = True
    hint = "Click a link to attach a collision sphere there. Esc cancels."

    def click(self, pixel: Array, *, adds: bool = False) -> None:
        if hit := self.view.pick_link(pixel):
            link, point = hit
            centre = apply(invert(self.session.display.shown.poses[link]), point)
            self._add(
                "sphere", Sphere(link, vec3(centre.round(4)), round(0.04 * self.view.extent, 4))
            )


class _TwoClickTool(Tool):
    """A tool that takes a point on a link, and then something to join it to."""

    hints = ("", "")
    picks_links = True
    _first: tuple[str, Array] | None = None

    @property
    def hint(self) -> str:  # type: ignore[override]
        return self.hints[0 if self._first is None else 1]

    def click(self, pixel: Array, *, adds: bool = False) -> None:
        if self._first is None:
            self._first = self.view.pick_link(pixel)
        else:
            self._join(*self._first, pixel)
        self.view.redraw()

    def _join(self, link: str, point: Array, pixel: Array) -> None:
        raise NotImplementedError

    def paint(self, annotator: Annotator) -> None:
        if self._first is not None:
            annotator.dot(self.view.camera.project(self._first[1]), 6, HIGHLIGHT)


class LoopTool(_TwoClickTool):
    """Joins two links as they are now, so that the loop is closed from the start."""

    name = "loop"
    hints = ("Click the first link of the loop. Esc cancels.", "Click the link to join it to.")

    def _join(self, link: str, point: Array, pixel: Array) -> None:
        if (hit := self.view.pick_link(pixel)) and hit[0] != link:
            joint, poses = pose_matrix((point + hit[1]) / 2), self.session.display.shown.poses
            here, there = (Frame.of(invert(poses[name]) @ joint) for name in (link, hit[0]))
            self._add("closure", Closure("rigid", link, hit[0], here, there))


class ContactTool(_TwoClickTool):
    """Requires a point of a link to lie on a face of a box."""

    name = "contact"
    hints = (
        "Click the point of a link that is to touch. Esc cancels.",
        "Click the obstacle's face.",
    )

    def _join(self, link: str, point: Array, pixel: Array) -> None:
        if hit := self._obstacle_under(pixel):
            local = apply(invert(self.session.display.shown.poses[link]), point)
            face = cast(Face, ("-" if hit[3] < 0 else "+") + "xyz"[hit[2]])
            contact = Contact(link, hit[1], face, vec3(local.round(4)))
            if ball := self._sphere_under(link, local):
                # The link's curve would meet the face before the point does; let it roll on.
                room = 0.002 * self.view.extent if self.session.scene.uses_shapes else 0.0
                standoff = round(1.03 * ball.radius + room, 4)
                contact = replace(contact, point=ball.center, standoff=standoff)
            self._add("contact", contact)

    def _sphere_under(self, link: str, point: Array) -> Sphere | None:
        scene = self.session.scene
        if scene.uses_shapes:
            return shapes_of(scene.robot).sphere_under(link, point)
        near = (s for s in edits.items(scene, "sphere") if s.link == link)
        return next((s for s in near if math.dist(s.center, point) < 1.2 * s.radius), None)
