"""Obstacles and held things. Obstacles are solid, and fade while they hide the robot."""

import math
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from PySide6.QtGui import QColor
from vtkmodules.vtkRenderingCore import vtkRenderer

from ikspark.editing.edits import Selection
from ikspark.editing.resting import DOWN
from ikspark.errors import InputError
from ikspark.geometry.exact.meshes import Triangles, file_stamp, shape_triangles
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.geometry.resting import level_spot, piece_of
from ikspark.model.items import Frame
from ikspark.model.links import Shape
from ikspark.model.obstacles import Cuboid, Mesh, Obstacle
from ikspark.model.transforms import Array, pose_matrix, vec3
from ikspark_gui.look import COLLISION_COLOR, mixed
from ikspark_gui.obstacle_colors import HELD_COLOR, TOOL_COLOR, obstacle_colors, themed
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.actors import Actor, paint_points, pick_actor, rgb, segments
from ikspark_gui.viewport.boxes import CORNERS, EDGES, FACES, NORMALS, Boxes
from ikspark_gui.viewport.camera import Camera, Ray
from ikspark_gui.viewport.robot_meshes import primitive, shaded

_MOST_TRIANGLES = 20_000  # of one mesh, as it is drawn
_FADED = 0.24  # the opacity of an obstacle that hides the robot
_FADED_FLAT = 0.6  # the same in a flat view, where only its colour says that it is there
_FADED_SMALL, _SMALL = 0.55, 0.2  # the same for a thing under that share of the robot's extent
_GRAZING = 0.004  # of the robot's extent: a point this near a surface is not hidden by it
_RESTING = 1e-4  # metres by which a point on a surface may lie under it
_PLUMB_STEPS = 40
_APART = 4e-5  # of the extent: boxes shrink by multiples of it, or shared faces would flicker


_drawn_at: dict[str, object] = {}  # the `file_stamp` at which each mesh file was last readable


@lru_cache(maxsize=64)
def _mesh_surface(file: str, _stamp: object, vertices: Any, faces: Any) -> pv.PolyData:
    if file:
        parts = shape_triangles(Shape("mesh", np.eye(4), (1, 1, 1), file, Path(file)))
    else:
        parts = [Triangles(np.array(vertices, float), np.array(faces))]
    return shaded(parts, _MOST_TRIANGLES / sum(len(part.faces) for part in parts))


@cache
def _unit_surface(shape: str) -> pv.PolyData:
    """Make a shape's surface that fills the cube from -1 to 1."""
    size = {"box": (2, 2, 2), "cylinder": (1, 2), "ball": (1,)}[shape]
    return shaded([primitive(Shape(shape.replace("ball", "sphere"), np.eye(4), size), 28)])  # type: ignore[arg-type]


def surface_of(solid: Obstacle) -> tuple[pv.PolyData, Array]:
    """Return a solid's surface, which no move or resizing changes, and its scale (3,)."""
    if isinstance(solid, Mesh):
        stamp = _drawn_at.get(solid.file)
        return _mesh_surface(solid.file, stamp, solid.vertices, solid.faces), np.array(solid.scale)
    return _unit_surface(solid.shape), obstacle_solid(solid).half


def refresh_surface(solid: Obstacle) -> None:
    """Make a solid's surface, from its file as that is now. Slow, so call it off the UI thread."""
    if isinstance(solid, Mesh):
        _mesh_surface(solid.file, stamp := file_stamp(solid.file), solid.vertices, solid.faces)
        _drawn_at[solid.file] = stamp


def bounding_box(solid: Obstacle) -> Cuboid:
    """Return the least box round a solid that has the solid's own axes."""
    if isinstance(solid, Cuboid):
        return solid
    surface, scale = surface_of(solid)
    low, high = np.reshape(surface.bounds, (3, 2)).T * scale
    placed = Frame.of(solid.pose @ pose_matrix((low + high) / 2))
    return Cuboid(placed.position, vec3(np.abs(high - low).clip(1e-6)), placed.quat_xyzw)


def _brightness(normals: Array) -> Array:
    """Return how bright a box's faces are. Lighting them by the pixel is slow with no GPU."""
    x, y, z = np.moveaxis(normals, -1, 0)
    return 0.86 + 0.14 * z + 0.055 * (y * y - x * x)


def _sight_origins(camera: Camera, points: Array) -> Array:
    """Return where the line of sight to each of `points` (m, 3) begins."""
    eyes = np.broadcast_to(camera.standpoint, points.shape)
    return np.column_stack([points[:, :2], eyes[:, 2]]) if camera.flat else eyes


class _BoxMesh:
    """Any number of boxes, as one mesh of faces and one of edges."""

    def __init__(self, renderer: vtkRenderer) -> None:
        self._faces = Actor(renderer, lit=False)
        self._faces.style.SetBackfaceCulling(True)
        self._edges = Actor(renderer, lit=False)
        self._edges.push_lines_back(2)

    def show(self, points: Array, turns: Array, colors: Array, rims: Array, width: float) -> None:
        """Show boxes by corners (n, 8, 3), rotations (n, 3, 3), face RGBA and edge RGB."""
        if not len(points):
            self._faces.show(None)
            self._edges.show(None)
            return
        vertices = points[:, FACES].reshape(-1, 3)
        shades = colors[:, None].repeat(len(FACES), axis=1)
        shades[..., :3] *= _brightness(NORMALS @ turns.transpose(0, 2, 1))[..., None]
        faces = pv.PolyData.from_regular_faces(vertices, np.arange(len(vertices)).reshape(-1, 4))
        self._faces.show(paint_points(faces, shades.reshape(-1, 4).repeat(4, axis=0)))
        edges = segments(points[:, EDGES].reshape(-1, 2, 3))
        self._edges.show(paint_points(edges, rims.repeat(2 * len(EDGES), axis=0)))
        self._edges.style.SetLineWidth(width)


class SolidsLayer:
    """Draws the obstacles and held things. `faded` numbers those that are see-through now."""

    def __init__(self, renderer: vtkRenderer, session: Session) -> None:
        self._renderer, self._session = renderer, session
        self._solid_boxes, self._faded_boxes = _BoxMesh(renderer), _BoxMesh(renderer)
        self._actors: list[tuple[Actor, pv.PolyData | None]] = []
        self._drawn: list[Selection] = []
        self._obstacles: tuple[Obstacle, ...] = ()
        self._stamps: dict[str, object] = {}
        self._bounds, self._colors = Boxes(()), list[QColor]()
        self._built: object = None
        self.faded: set[int] = set()

    def update(self, touching: tuple[str, ...]) -> None:
        """Place all but the boxes, which `fade` draws. Things named in `touching` turn red."""
        scene, poses = self._session.scene, self._session.display.shown.poses
        if scene.obstacles != self._obstacles or _drawn_at != self._stamps:
            self._obstacles, self._stamps = scene.obstacles, dict(_drawn_at)
            self._bounds = Boxes([bounding_box(solid) for solid in scene.obstacles])
        self._colors = colors = [
            themed(each, self._session.look) for each in obstacle_colors(scene)
        ]
        held = [QColor(TOOL_COLOR if item.tcp else HELD_COLOR) for item in scene.attached]
        if touching:
            for palette, key in ((colors, scene.obstacle_key), (held, scene.held_key)):
                for index, color in enumerate(palette):
                    if key(index) in touching:
                        palette[index] = mixed(color, COLLISION_COLOR, 0.55)
        things = [
            (Selection("obstacle", k), solid, solid.pose, colors[k])
            for k, solid in enumerate(scene.obstacles)
            if solid.shape != "box"
        ]
        things += [
            (Selection("attached", k), a.solid, poses[a.link] @ a.solid.pose, held[k])
            for k, a in enumerate(scene.attached)
        ]
        things = [thing for thing in things if not thing[1].hidden]
        self._drawn = [thing[0] for thing in things]
        while len(self._actors) < len(things):
            self._actors.append((Actor(self._renderer), None))
        while len(self._actors) > len(things):
            self._actors.pop()[0].remove()
        for index, (_, solid, pose, color) in enumerate(things):
            (actor, before), (surface, scale) = self._actors[index], surface_of(solid)
            if surface is not before:
                actor.show(surface)
                self._actors[index] = actor, surface
            actor.place(pose * np.append(scale, 1.0))
            actor.paint(rgb(color))

    def fade(self, camera: Camera, points: Array, extent: float, line_width: float) -> None:
        """Make the obstacles see-through that hide any of `points` (m, 3) from the camera."""
        eyes = _sight_origins(camera, points)
        back = (eyes - points) / np.linalg.norm(eyes - points, axis=1, keepdims=True).clip(1e-9)
        crossed = self._bounds.crossed(eyes, points + _GRAZING * extent * back)
        self.faded = set(np.flatnonzero(crossed.any(axis=1)).tolist())
        is_small = self._bounds.sizes.max(axis=1, initial=0) < _SMALL * extent
        veils = np.where(is_small, _FADED_SMALL, _FADED).clip(_FADED_FLAT if camera.flat else 0)
        for selection, (actor, _) in zip(self._drawn, self._actors, strict=True):
            is_faded = selection.kind == "obstacle" and selection.index in self.faded
            actor.style.SetOpacity(veils[selection.index] if is_faded else 1.0)
        wanted = self._bounds, self.faded, self._colors, extent, line_width, camera.flat
        if wanted != self._built:
            self._built = wanted
            self._build_boxes(veils, extent, line_width)

    def hide(self, camera: Camera, points: Array) -> Array:
        """Whether each of `points` (m, 3) lies behind a box that is drawn solid."""
        is_solid = [
            solid.shape == "box" and not solid.hidden and index not in self.faded
            for index, solid in enumerate(self._obstacles)
        ]
        crossed = self._bounds.crossed(_sight_origins(camera, points), points)
        return crossed[np.array(is_solid, bool)].any(axis=0)

    def plumb_line(self, camera: Camera, point: Array, ground: float) -> tuple[Array, bool]:
        """Return the end (3,) of a line straight down from a point, and whether it has landed.

        It lands on the first level face or on the ground, unless it goes out of sight before.
        """
        top, foot = point - _RESTING * DOWN, np.append(point[:2], ground)
        crossed = np.flatnonzero(self._bounds.crossed(top[None], foot[None]))
        solids = (self._obstacles[index] for index in crossed.tolist())
        spots = []
        with suppress(InputError):  # a mesh's file is being rewritten, and a notice says so
            spots = [level_spot(piece_of(each), top, DOWN) for each in solids if not each.hidden]
        foot = max((spot for spot in spots if spot is not None), key=lambda s: s[2], default=foot)
        steps = np.linspace(point, foot, _PLUMB_STEPS)
        is_hidden = self.hide(camera, steps - _RESTING * DOWN)
        return (steps[is_hidden.argmax()], False) if is_hidden.any() else (foot, True)

    def pick(self, ray: Ray, far: float) -> tuple[float, Selection] | None:
        """Return how far along the ray the first thing is hit, box obstacles aside, and which."""
        hit = pick_actor(
            self._renderer, [actor for actor, _ in self._actors], ray.origin, ray.at(far)
        )
        return hit and (math.dist(hit[1], ray.origin), self._drawn[hit[0]])

    def _build_boxes(self, veils: Array, extent: float, line_width: float) -> None:
        boxes, look = self._bounds, self._session.look
        numbers = np.arange(len(self._obstacles))
        sizes = np.maximum(boxes.sizes - _APART * extent * (numbers[:, None] % 8), boxes.sizes / 2)
        points = CORNERS * sizes[:, None] @ boxes.turns.transpose(0, 2, 1) + boxes.centres[:, None]
        colors = np.reshape([rgb(color) for color in self._colors], (-1, 3))
        is_drawn = np.array(
            [box.shape == "box" and not box.hidden for box in self._obstacles], bool
        )
        is_faded = np.isin(numbers, list(self.faded))
        fills = np.column_stack([colors, np.where(is_faded, veils, 1)])
        for mesh, chosen, rims in (
            (self._solid_boxes, is_drawn & ~is_faded, 0.66 * colors),
            (self._faded_boxes, is_drawn & is_faded, colors if look.dark else 0.85 * colors),
        ):
            mesh.show(points[chosen], boxes.turns[chosen], fills[chosen], rims[chosen], line_width)
