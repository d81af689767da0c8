"""What lies under the cursor."""

import math
from dataclasses import dataclass

import numpy as np

from ikspark.editing import edits, groups, names
from ikspark.editing.arranging import Body
from ikspark.editing.edits import Selection
from ikspark.model.obstacles import Cuboid
from ikspark.model.transforms import Array
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.boxes import corners
from ikspark_gui.viewport.tools.base import ToolView

_WAYPOINT_PIXELS = 7


@dataclass(frozen=True, eq=False)
class Hit:
    """A link, a sphere, a solid or a target's prop, and the point of it under the cursor."""

    thing: Selection
    point: Array


def hit_under(view: ToolView, pixel: Array) -> Hit | None:
    """Return the nearest thing. What is seen through a faded obstacle comes before it."""
    scene, ray, hits = view.session.scene, view.camera.ray(pixel), []
    if link := view.pick_link(pixel):
        hits.append(Hit(Selection("link", link=link[0]), link[1]))
    if prop := view.pick_prop(pixel):
        hits.append(Hit(Selection("target", prop[0]), prop[1]))
    if solid := view.solids.pick(ray, view.camera.distance + 20 * view.extent):
        hits.append(Hit(solid[1], ray.at(solid[0])))
    for k, ball in enumerate(zip(view.spheres.centres, view.spheres.radii, strict=True)):
        if distance := ray.into_sphere(*ball):
            hits.append(Hit(Selection("sphere", k), ray.at(distance)))
    for k, box in enumerate(scene.obstacles):
        if isinstance(box, Cuboid) and not box.hidden and (entry := ray.into_cuboid(box)):
            hits.append(Hit(Selection("obstacle", k), ray.at(entry[0])))
    hits = [hit for hit in hits if edits.exists(scene, hit.thing)]
    hits.sort(key=lambda hit: math.dist(hit.point, ray.origin))
    for hit in hits:
        if hit.thing.kind != "obstacle":
            return hit
        if hit.thing.index not in view.solids.faded:  # but not the floor, through a faded wall
            is_larger = _width(view.session, hit.thing) > _width(view.session, hits[0].thing)
            return hits[0] if is_larger else hit
    return hits[0] if hits else None


def _width(session: Session, obstacle: Selection) -> float:
    return float(Body(session.scene, session.display.shown.posture, [obstacle]).size.max())


def waypoint_under(view: ToolView, pixel: Array) -> Selection | None:
    """Return the waypoint at a pixel. They are drawn over everything, so none is hidden."""
    for index, target in enumerate(view.session.scene.targets):
        if target.path:
            pixels = view.camera.project(np.array([stop.position for stop in target.path]))
            apart = np.linalg.norm(pixels - pixel, axis=1)
            if apart.min() < _WAYPOINT_PIXELS:
                return Selection("waypoint", index, int(apart.argmin()))
    return None


def region_under(view: ToolView, pixel: Array) -> Selection | None:
    """Return the smallest region at a pixel, since regions overlap and enclose each other."""
    ray, regions = view.camera.ray(pixel), enumerate(view.session.scene.regions)
    hits = [
        (math.prod(box.size), k) for k, box in regions if not box.hidden and ray.into_cuboid(box)
    ]
    return Selection("region", min(hits)[1]) if hits and view.session.look.regions else None


def things_within(view: ToolView, first: Array, second: Array) -> list[Selection]:
    """List the unlocked solids and groups in sight that lie wholly inside a rectangle."""
    session, found = view.session, []
    scene, low, high = session.scene, np.minimum(first, second), np.maximum(first, second)
    for thing in groups.children(scene, ""):
        if groups.is_locked(scene, thing) or groups.is_hidden(scene, thing):
            continue
        pixels = view.camera.project(
            corners(Body(scene, session.display.shown.posture, [thing]).box)
        )
        if ((low <= pixels) & (pixels <= high)).all():
            found.append(thing)
    return found


def enclosing(session: Session, solid: Selection, *, deeper: bool = False) -> Selection:
    """Return what a click on a solid selects: its outermost group not yet entered.

    With `deeper`, a selected group counts as entered.
    """
    scene, selections = session.scene, session.document.selections
    things = groups.outermost(scene, selections)
    entered = {path for each in things for path in names.lineage(names.parent_of(scene, each))}
    if deeper:
        entered |= {each.group for each in things}
    closed = [
        path for path in names.lineage(edits.solid(scene, solid).group) if path not in entered
    ]
    return Selection("group", group=closed[0]) if closed else solid
