"""Collision spheres: red in collision, else banded by their regions in proportion to delta."""

import numpy as np
import pyvista as pv
from PySide6.QtGui import QColor
from vtkmodules.vtkRenderingCore import vtkRenderer

from ikspark.checking.collisions import colliding_spheres
from ikspark.geometry.approximate.sphere_model import sphere_centres
from ikspark.geometry.contact_rules import spheres_of
from ikspark.model.transforms import Array
from ikspark_gui.look import COLLISION_COLOR, link_colors, region_color
from ikspark_gui.state.assignment import assignment_of
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.actors import Actor, overwrite, paint_cells
from ikspark_gui.viewport.camera import Camera


class SphereLayer:
    """Draws all the spheres as one mesh, so that a hundred cost one draw call."""

    def __init__(self, renderer: vtkRenderer, session: Session) -> None:
        self._session = session
        self._actor = Actor(renderer, opacity=0.75)
        self._actor.style.SetBackfaceCulling(True)
        self._actor.style.SetAmbient(0.4)
        self._actor.style.SetDiffuse(0.65)
        unit = pv.Sphere(radius=1.0, theta_resolution=14, phi_resolution=13)
        self._points, self._faces = np.array(unit.points, float), unit.regular_faces
        # Equal heights of a sphere have equal areas, so height shares out the bands fairly.
        self._heights = (self._points[self._faces, 2].mean(axis=1) + 1) / 2
        self._surface = pv.PolyData()
        self.centres, self.radii = np.zeros((0, 3)), np.zeros(0)
        self.colliding, self.are_banded = np.zeros(0, bool), False

    def update(self, camera: Camera) -> None:
        """Place and colour the spheres, if they are wanted; their bands face the camera."""
        session, self.are_banded = self._session, False
        look, is_edited = session.look, session.document.selection.kind == "sphere"
        wanted = look.spheres or look.collision_shapes or is_edited or session.display.hover
        spheres = spheres_of(session.scene) if wanted else ()
        self.centres = sphere_centres(spheres, session.display.shown.poses)
        self.radii = np.array([sphere.radius for sphere in spheres])
        if not spheres:
            self._actor.show(None)
            return
        # While a sphere is dragged its allowed collisions are redone, which is the worker's job.
        busy = session.solving.is_solving and is_edited
        if not busy or len(self.colliding) != len(spheres):
            rigid = not session.display.shown.relaxed
            self.colliding = colliding_spheres(
                session.scene, spheres, session.display.shown.poses, with_itself=rigid and not busy
            )
        normals = self._points @ camera.axes[[2, 0, 1]]
        points = self.centres[:, None] + self.radii[:, None, None] * normals
        if self._surface.n_points != points.size // 3:
            faces = self._faces + len(self._points) * np.arange(len(spheres))[:, None, None]
            self._surface = pv.PolyData.from_regular_faces(
                points.reshape(-1, 3), faces.reshape(-1, 3)
            )
            self._surface.point_data.active_normals = np.zeros((self._surface.n_points, 3))
            paint_cells(self._surface, np.zeros((self._surface.n_cells, 3)))
        overwrite(self._surface.GetPoints().GetData(), points)
        overwrite(self._surface.GetPointData().GetNormals(), np.tile(normals, (len(spheres), 1)))
        overwrite(self._surface.GetCellData().GetScalars(), self._colors())
        self._actor.show(self._surface)

    def _colors(self) -> Array:
        """Return (spheres, faces, 3) bytes: each face has its link's colour, a region's, or red."""
        session, count = self._session, len(self.radii)
        by_link, assignment = link_colors(session.scene.robot), assignment_of(session)
        spheres = spheres_of(session.scene)
        palette = [by_link[sphere.link].lighter(125) for sphere in spheres]
        choice, banded = np.arange(count)[:, None], np.zeros((count, 1), bool)
        if (
            assignment
            and session.display.is_iterate_drawn
            and assignment.spheres[:count] == spheres
        ):
            palette += map(region_color, range(assignment.delta.shape[1]))
            shares = np.fmax(assignment.delta[:count], 0)  # a removed pair is NaN
            shares[assignment.outside[:count]] = 0
            ends = shares.cumsum(axis=1)
            total = ends[:, -1:]
            bands = (ends[:, None, :-1] < (total * self._heights)[..., None]).sum(axis=2)
            choice = np.where(total > 0, count + bands, choice)
            banded = (total > 0) & (shares.max(axis=1, keepdims=True) < 0.99)
        self.are_banded = bool(banded.any())
        # A sphere between regions keeps its bands, and is striped where it hits.
        red = self.colliding[:, None] & (~banded | (np.abs(self._heights - 0.5) < 0.1))
        palette.append(QColor(COLLISION_COLOR))
        table = np.array([(color.red(), color.green(), color.blue()) for color in palette])
        return table.take(np.where(red, -1, choice), axis=0)
