"""What stands around the robot: the grid, props, and a proof's plane."""

import math
from collections.abc import Callable

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkRenderer

from ikspark.model.links import Shape
from ikspark.model.transforms import (
    Array,
    Vec3,
    cross,
    perpendicular,
    pose_matrix,
    rotation_from_rpy,
)
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.actors import Actor, paint_points, pick_actor, rgb, segments
from ikspark_gui.viewport.camera import Ray
from ikspark_gui.viewport.robot_meshes import primitive, shaded

PLANE_COLOR = "#d9593d"
_UPRIGHT = rotation_from_rpy((math.pi / 2, 0, 0))
_PROPS = {
    "box": ([Shape("box", np.eye(4), (0.17, 0.15, 0.2))], "#c49a63"),
    "mug": (
        [
            Shape("cylinder", pose_matrix((0, 0, 0.005), _UPRIGHT), (0.03, 0.085)),
            Shape("box", pose_matrix((0.052, 0, 0.005)), (0.007, 0.052, 0.012)),
            Shape("box", pose_matrix((0.04, 0.0225, 0.005)), (0.03, 0.007, 0.012)),
            Shape("box", pose_matrix((0.04, -0.0225, 0.005)), (0.03, 0.007, 0.012)),
        ],
        "#f2d13d",
    ),
}


def grid_spacing(extent: float) -> float:
    """Return a round number of metres, about a tenth of `extent`."""
    power = 10 ** math.floor(math.log10(extent / 8))
    return float(power * max(step for step in (1, 2, 5) if step * power <= extent / 8))


class Scenery:
    """Draws the grid, the props and a proof's plane, each rebuilt only when it has changed."""

    def __init__(self, renderer: vtkRenderer, session: Session) -> None:
        self._renderer, self._session = renderer, session
        self._grid = Actor(renderer, lit=False)
        self._grid.push_lines_back(40)  # a floor at its height must hide it
        self._plane = Actor(renderer, lit=False, opacity=0.22)
        self._plane.paint(rgb(PLANE_COLOR))
        self._props: list[tuple[int, Actor]] = []
        self._built: dict[str, object] = {}

    def _when(self, name: str, key: object, build: Callable[[], None]) -> None:
        if name not in self._built or self._built[name] != key:
            self._built[name] = key
            build()

    def update(self, ground: float, extent: float, line_width: float) -> None:
        """Rebuild what has changed. `ground` is the grid's height and `extent` the robot's size."""
        session = self._session
        scene, look = session.scene, session.look
        self._grid.style.SetLineWidth(line_width)
        step = 5 * grid_spacing(extent)  # so that the lines stay put as the base is dragged
        middle = np.round(np.array(scene.base.position[:2]) / step) * step
        self._grid.place(pose_matrix((*middle, 0)))
        self._when("grid", (ground, extent, look.dark), lambda: self._build_grid(ground, extent))
        self._when("props", [target.prop for target in scene.targets], self._build_props)
        for index, actor in self._props:
            target = scene.targets[index]
            held = scene.waypoint_count or target.prop == "box"
            actor.place(
                session.display.shown.poses[target.link] @ target.offset.pose
                if held
                else target.pose
            )
        plane = self.uncrossable_plane()
        self._when("plane", (plane, extent), lambda: self._build_plane(plane, extent))

    def pick_prop(self, ray: Ray, far: float) -> tuple[int, Array] | None:
        """Return the target whose prop a ray hits first, and the point on its surface."""
        actors = [actor for _, actor in self._props]
        hit = pick_actor(self._renderer, actors, ray.origin, ray.at(far))
        return hit and (self._props[hit[0]][0], hit[1])

    def _build_grid(self, ground: float, extent: float) -> None:
        """Make the grid of short segments that fade with distance, so that it has no edge."""
        spacing, colors = grid_spacing(extent), self._session.look.colors
        count = math.ceil(1.3 * extent / spacing)
        ticks = np.arange(-count, count + 1) * spacing
        starts = np.stack(np.meshgrid(ticks, ticks, [ground - 0.002 * extent]), axis=-1).reshape(
            -1, 3
        )
        ends = np.concatenate(
            [np.stack([starts, starts + spacing * axis], 1) for axis in np.eye(3)[:2]]
        )
        strength = 1.6 * (1 - np.linalg.norm(ends.mean(axis=1)[:, :2], axis=1) / ticks[-1])
        ends, strength = ends[strength > 0], strength[strength > 0, None].clip(0, 1)
        tints = strength * rgb(colors.grid) + (1 - strength) * np.array(rgb(colors.ground))
        self._grid.show(paint_points(segments(ends), tints.repeat(2, axis=0)))

    def _build_props(self) -> None:
        for _, actor in self._props:
            actor.remove()
        self._props = []
        for index, target in enumerate(self._session.scene.targets):
            if target.prop in _PROPS:
                shapes, color = _PROPS[target.prop]
                actor = Actor(self._renderer, shaded([primitive(shape) for shape in shapes]))
                actor.paint(rgb(color))
                self._props.append((index, actor))

    def uncrossable_plane(self) -> tuple[Vec3, Vec3] | None:
        """Return the separating plane of the case being looked at, or else of the proof."""
        result, case = self._session.solving.verdict, self._session.proof.case
        if result is None or result.proof is None:
            return None
        if case is not None:
            return case.tool_plane
        point, normal = result.proof.plane_point, result.proof.plane_normal
        return (point, normal) if point and normal else None

    def _build_plane(self, plane: tuple[Vec3, Vec3] | None, extent: float) -> None:
        if plane is None:
            self._plane.show(None)
            return
        normal = np.array(plane[1])
        level = cross(normal, np.eye(3)[2])
        side = (
            level / np.linalg.norm(level) if np.linalg.norm(level) > 1e-3 else perpendicular(normal)
        )
        square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) @ [side, cross(normal, side)]
        points = plane[0] + 0.27 * extent * square
        self._plane.show(pv.PolyData.from_regular_faces(points, [[0, 1, 2, 3]]))
