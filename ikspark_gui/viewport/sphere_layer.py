"""Collision spheres: red in collision, else banded by their regions in proportion to delta."""

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkRenderer

from ikspark.geometry.sphere_model import sphere_centres, spheres_of
from ikspark.model.transforms import Array
from ikspark.solver.check import colliding_spheres
from ikspark_gui.look import COLLISION_COLOR, link_colors, region_color
from ikspark_gui.session import Session
from ikspark_gui.viewport.actors import Actor, overwrite, paint_cells, rgb
from ikspark_gui.viewport.eye import Eye


class SphereLayer:
    """All spheres are one mesh, so that a hundred cost one draw call."""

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

    def update(self, eye: Eye) -> None:
        session, self.are_banded = self._session, False
        wanted = (
            session.look.spheres or session.document.selection.kind == "sphere" or session.hover
        )
        spheres = spheres_of(session.scene) if wanted else ()
        self.centres = sphere_centres(spheres, session.shown.poses)
        self.radii = np.array([sphere.radius for sphere in spheres])
        if not spheres:
            self._actor.show(None)
            return
        # While a sphere is dragged its exempt pairs are redone, which is the worker's job.
        busy = session.is_solving and session.document.selection.kind == "sphere"
        if not busy or len(self.colliding) != len(spheres):
            rigid = not session.shown.relaxed
            self.colliding = colliding_spheres(
                session.scene, session.shown.poses, with_itself=rigid and not busy
            )
        normals = self._points @ eye.axes[[2, 0, 1]]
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
        overwrite(self._surface.GetCellData().GetScalars(), 255 * self._colors())
        self._actor.show(self._surface)

    def _colors(self) -> Array:
        session = self._session
        by_link, frame = link_colors(session.scene.robot), session.timeline.frame
        plain = [rgb(by_link[sphere.link].lighter(125)) for sphere in spheres_of(session.scene)]
        colors = np.repeat(np.array(plain)[:, None], len(self._faces), axis=1)
        banded = np.zeros(len(colors), bool)
        if frame is not None and frame.delta is not None and len(frame.delta) == len(colors):
            palette = np.array([rgb(region_color(index)) for index in range(len(frame.regions))])
            for index, shares in enumerate(np.nan_to_num(frame.delta)):
                if shares.any():
                    bands = np.cumsum(shares.clip(0)).searchsorted(self._heights * shares.sum())
                    colors[index] = palette[bands.clip(max=len(palette) - 1)]
                    banded[index] = shares.max() < 0.99
        colors[self.colliding & ~banded] = rgb(COLLISION_COLOR)
        self.are_banded = bool(banded.any())
        if (
            self.are_banded
        ):  # a sphere between regions keeps its bands, and is striped where it hits
            stripe = np.abs(self._heights - 0.5) < 0.1
            colors[np.ix_(self.colliding & banded, stripe)] = rgb(COLLISION_COLOR)
        return colors
