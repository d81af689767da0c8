"""Tools that lay out a study: a tray, a volume, or the surface of an obstacle."""

from dataclasses import replace

import numpy as np

from ikspark.editing.edits import Kind
from ikspark.model.obstacles import Cuboid
from ikspark.model.study import Grid, Study
from ikspark.model.transforms import Array, vec3
from ikspark.studies.first_study import blank_study, hover_height, surface_study
from ikspark_gui.state.study_edits import add_study, studied_target
from ikspark_gui.viewport.annotations import HIGHLIGHT, Annotator
from ikspark_gui.viewport.tools import pointing
from ikspark_gui.viewport.tools.base import Tool
from ikspark_gui.viewport.tools.sketching import CuboidTool

_TRAY_POSES, _VOLUME_POSES = (5, 4), 200


class VolumeTool(CuboidTool):
    """Draws a volume of poses, as a box is drawn."""

    name = "volume"
    first_hint = "Drag the volume's footprint on the ground, or on a box. Esc cancels."

    def _blank(self, name: str) -> Study:
        return blank_study(self.session.scene, studied_target(self.session.document), name)

    def _study_in(self, box: Cuboid) -> Study:
        pitch = (np.prod(box.size) / _VOLUME_POSES) ** (1 / 3)
        x, y, z = np.round(np.divide(box.size, pitch)).clip(1, 12).astype(int).tolist()
        return replace(self._blank("Volume"), grid=Grid(box.center, box.size, (x, y, z)))

    def _add(self, kind: Kind, item: object) -> None:
        scene = self.session.scene
        if isinstance(item, Cuboid) and scene.targets:
            study = self._study_in(item)
            if self.view.camera.flat and study.grid:  # a planar robot's poses lie in its plane
                center = (*item.center[:2], scene.targets[study.target].position[2])
                size, counts = (*item.size[:2], 0.0), (*study.grid.counts[:2], 1)
                study = replace(study, grid=Grid(center, size, counts))
            add_study(self.session.document, study)
        self.view.use_tool("select")


class TrayTool(VolumeTool):
    """The footprint is enough. The poses hover above it, so that the hand is clear of it."""

    name = "tray"
    first_hint = "Drag the tray's outline on a table, or on the ground. Esc cancels."

    def _study_in(self, box: Cuboid) -> Study:
        study, (x, y, z) = self._blank("Tray"), box.center
        center = vec3((x, y, round(z + hover_height(self.session.scene, study), 4)))
        return replace(study, grid=_tray(center, box.size))

    def release(self, pixel: Array) -> None:
        super().release(pixel)
        if self._sketch is not None:
            self._add(self.kind, self._sketch.cuboid(self.view.snap_length))

    def paint(self, annotator: Annotator) -> None:
        if self._sketch is not None:
            box, camera = self._sketch.cuboid(1e-4), self.view.camera
            (x0, y0, z), (x1, y1, _) = self._sketch.first, self._sketch.second
            annotator.face(
                np.array([(x0, y0, z), (x1, y0, z), (x1, y1, z), (x0, y1, z)]), HIGHLIGHT
            )
            for pixel in camera.project(_tray(box.center, box.size).points()):
                annotator.dot(pixel, 3, HIGHLIGHT)
            text = f"{box.size[0]:.2f} × {box.size[1]:.2f} m"
            annotator.tag(camera.project(self._sketch.second) + np.array([0, 24]), text, HIGHLIGHT)


def _tray(center: tuple[float, float, float], size: tuple[float, float, float]) -> Grid:
    x, y = _TRAY_POSES if size[0] >= size[1] else _TRAY_POSES[::-1]
    return Grid(center, (size[0], size[1], 0.0), (x, y, 1))


class SurfaceTool(Tool):
    name = "surface"
    hint = "Click the obstacle to spread poses over. Esc cancels."

    def click(self, pixel: Array, *, adds: bool = False) -> None:
        hit, document = pointing.hit_under(self.view, pixel), self.session.document
        if hit is not None and hit.thing.kind == "obstacle" and document.scene.targets:
            target = studied_target(document)
            add_study(document, surface_study(document.scene, target, hit.thing.index))
            self.view.use_tool("select")
