"""Drawings of the robot: one in full detail, or several coarse ones in a single mesh."""

from collections.abc import Callable, Sequence

import numpy as np
import pyvista as pv
from PySide6.QtGui import QColor
from vtkmodules.vtkRenderingCore import vtkRenderer

from ikspark.model.items import Posture
from ikspark.model.robot import Robot
from ikspark.model.transforms import Array, apply
from ikspark_gui.viewport.actors import Actor, overwrite
from ikspark_gui.viewport.robot_meshes import Piece

_COINCIDES = 0.03  # in metres, and about as much in radians; a ghost lags a drag by a little


class Copy:
    """An actor for each piece, made when the copy is first shown."""

    def __init__(
        self,
        renderer: vtkRenderer,
        pieces: Sequence[Piece],
        opacity: float = 1.0,
        prepare: Callable[[Actor], None] | None = None,
    ) -> None:
        self._renderer, self._opacity, self._prepare = renderer, opacity, prepare
        self.pieces = pieces
        self.actors: list[Actor] = []

    def show(self, robot: Robot, poses: dict[str, Array], posture: Posture) -> None:
        """Show the copy at these link poses in the world, which need not be rigid."""
        if not self.actors:
            self.actors = [
                Actor(self._renderer, piece.surface, opacity=self._opacity) for piece in self.pieces
            ]
            if self._prepare is not None:
                for actor in self.actors:
                    self._prepare(actor)
        for piece, actor in zip(self.pieces, self.actors, strict=True):
            actor.place(piece.pose(robot, poses, posture))
            actor.vtk.SetVisibility(True)

    def paint(self, color_of: Callable[[Piece], tuple[float, ...]]) -> None:
        """Give each piece the red, green and blue, from 0 to 1, that `color_of` chooses."""
        for piece, actor in zip(self.pieces, self.actors, strict=False):
            actor.paint(color_of(piece))

    def hide(self) -> None:
        for actor in self.actors:
            actor.vtk.SetVisibility(False)

    def remove(self) -> None:
        for actor in self.actors:
            actor.remove()


def placed_points(
    pieces: Sequence[Piece], robot: Robot, poses: dict[str, Array], posture: Posture
) -> Array:
    """Return the vertices (n, 3) of all the pieces, in the world."""
    placed = [apply(p.pose(robot, poses, posture), p.points) for p in pieces]
    return np.concatenate([np.zeros((0, 3)), *placed])


class Crowd:
    """Any number of copies of the same pieces, as one mesh that costs one draw call."""

    def __init__(self, renderer: vtkRenderer, pieces: Sequence[Piece], *, lit: bool = True) -> None:
        self.actor, self._pieces = Actor(renderer, lit=lit), pieces
        starts = np.cumsum([0, *(piece.surface.n_points for piece in pieces)])
        faces = [p.surface.regular_faces + start for p, start in zip(pieces, starts, strict=False)]
        self._faces = np.concatenate([np.zeros((0, 3), int), *faces])
        self._normals = [np.array(piece.surface.point_data.active_normals) for piece in pieces]
        self._surface = pv.PolyData()

    def show_postures(
        self, robot: Robot, ghosts: Sequence[tuple[Posture, QColor]], solid: dict[str, Array]
    ) -> None:
        """Show the rigid robot at each posture, in a colour whose alpha is its opacity.

        A link that lies where the `solid` robot's poses have it is left out, or the ghosts would
        pile up on the base and the hand.
        """
        points, normals = [], []
        for posture, _ in ghosts:
            poses = robot.link_poses(posture)
            for link, pose in poses.items():
                if np.abs(pose - solid[link]).max() < _COINCIDES:
                    poses[link] = pose * (0, 0, 0, 1)  # shrunk to a point
            points.append(placed_points(self._pieces, robot, poses, posture))
            normals += [
                normal @ poses[piece.link][:3, :3].T
                for piece, normal in zip(self._pieces, self._normals, strict=True)
            ]
        self.show_points(points, [color for _, color in ghosts], normals)

    def show_points(
        self, copies: Sequence[Array], colors: Sequence[QColor], normals: Sequence[Array] = ()
    ) -> None:
        """Show copies that are each given by all their vertices, in `placed_points` order."""
        if not (len(copies) and len(self._faces)):
            self.actor.show(None)
            return
        points, count = np.concatenate(copies), len(copies[0])
        if self._surface.n_points != len(points):
            faces = self._faces + count * np.arange(len(copies))[:, None, None]
            self._surface = pv.PolyData.from_regular_faces(points, faces.reshape(-1, 3))
            self._surface.point_data.set_scalars(np.zeros((len(points), 4), np.uint8), "color")
            if len(normals):
                self._surface.point_data.active_normals = np.zeros_like(points)
        data = self._surface.GetPointData()
        overwrite(self._surface.GetPoints().GetData(), points)
        overwrite(data.GetScalars(), np.repeat([color.getRgb() for color in colors], count, axis=0))
        if len(normals):
            overwrite(data.GetNormals(), np.concatenate(normals))
        self.actor.show(self._surface)
