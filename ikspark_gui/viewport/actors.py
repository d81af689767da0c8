"""Thin helpers over VTK actors. pyvista's add_mesh takes milliseconds; these are made often."""

import numpy as np
import pyvista as pv
from PySide6.QtGui import QColor
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkDataArray
from vtkmodules.vtkCommonMath import vtkMatrix4x4
from vtkmodules.vtkRenderingCore import (
    vtkActor,
    vtkCellPicker,
    vtkLight,
    vtkPolyDataMapper,
    vtkRenderer,
)

from ikspark.model.transforms import Array

AMBIENT = 0.33


def rgb(color: QColor | str) -> tuple[float, float, float]:
    color = QColor(color)
    return color.redF(), color.greenF(), color.blueF()


def add_lights(renderer: vtkRenderer) -> None:
    """Add a key and a fill light that move with the camera. Each costs frame rate."""
    renderer.RemoveAllLights()
    for position, intensity in (((0.45, 0.9, 1.0), 0.85), ((-1.0, -0.2, 0.6), 0.3)):
        light = vtkLight()
        light.SetLightTypeToCameraLight()
        light.SetPosition(position)
        light.SetIntensity(intensity)
        renderer.AddLight(light)


def segments(ends: Array) -> pv.PolyData:
    """Make lines from (n, 2, 3) end points."""
    cells = np.column_stack([np.full(len(ends), 2), np.arange(2 * len(ends)).reshape(-1, 2)])
    return pv.PolyData(np.reshape(ends, (-1, 3)).astype(float), lines=cells.ravel())


def paint_cells(surface: pv.PolyData, colors: Array) -> pv.PolyData:
    """Give each cell a colour: RGB or RGBA, from 0 to 1."""
    surface.cell_data.set_scalars((np.asarray(colors) * 255).astype(np.uint8), "color")
    return surface


def paint_points(surface: pv.PolyData, colors: Array) -> pv.PolyData:
    """Colour each point, as `paint_cells` does each cell. With no GPU this draws quicker."""
    surface.point_data.set_scalars((np.clip(colors, 0, 1) * 255).astype(np.uint8), "color")
    return surface


def overwrite(array: vtkDataArray, values: Array) -> None:
    """Change a VTK array in place, which is far cheaper than making a new mesh."""
    view = vtk_to_numpy(array)
    view[:] = values.reshape(view.shape)
    array.Modified()


class Actor:
    """One surface in the view. One that is not `lit` keeps its colours exactly."""

    def __init__(
        self,
        renderer: vtkRenderer,
        surface: pv.PolyData | None = None,
        *,
        lit: bool = True,
        opacity: float = 1.0,
    ) -> None:
        self._renderer, self._mapper, self._matrix = renderer, vtkPolyDataMapper(), vtkMatrix4x4()
        self.vtk = vtkActor()
        self.vtk.SetMapper(self._mapper)
        self.vtk.SetUserMatrix(self._matrix)
        self.style = self.vtk.GetProperty()
        self.style.SetLighting(lit)
        self.style.SetOpacity(opacity)
        self.style.SetAmbient(AMBIENT if lit else 0.24)  # unlit, the two must add up to 1
        self.style.SetDiffuse(0.76)
        self.style.SetSpecular(0.18)
        self.style.SetSpecularPower(30)
        self.show(surface)
        renderer.AddActor(self.vtk)

    def show(self, surface: pv.PolyData | None) -> None:
        """Show that surface, or hide the actor for None."""
        self.vtk.SetVisibility(surface is not None)
        if surface is not None:
            self._mapper.SetInputData(surface)

    def yield_to_others(self) -> None:
        """Let another surface show where it coincides with this one, instead of flickering."""
        self._shift_depth(1)

    def win_over_others(self) -> None:
        """Show this surface where it coincides with another."""
        self._shift_depth(-1)

    def _shift_depth(self, sign: int) -> None:
        self._mapper.SetResolveCoincidentTopologyToPolygonOffset()
        self._mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(sign, 6 * sign)
        self.style.SetBackfaceCulling(True)

    def push_lines_back(self, units: int) -> None:
        """Undo VTK's shift of lines 4 units in front of surfaces, which is some millimetres."""
        self._mapper.SetResolveCoincidentTopologyToPolygonOffset()
        self._mapper.SetRelativeCoincidentTopologyLineOffsetParameters(0, units)

    def show_facets(self) -> None:
        """Draw the edge of every triangle, as a collision shape is usually shown."""
        self.style.SetEdgeVisibility(True)
        self.style.SetEdgeColor(0.1, 0.12, 0.15)
        self.style.SetEdgeOpacity(0.3)

    def paint(self, color: tuple[float, ...]) -> None:
        self.style.SetAmbientColor(color[:3])
        self.style.SetDiffuseColor(color[:3])

    def place(self, pose: Array) -> None:
        self._matrix.DeepCopy(pose.ravel().tolist())

    def remove(self) -> None:
        self._renderer.RemoveActor(self.vtk)


def pick_actor(
    renderer: vtkRenderer, actors: list[Actor], start: Array, end: Array
) -> tuple[int, Array] | None:
    """Return which of the actors a segment hits first, and the point on its surface."""
    picker = vtkCellPicker()
    picker.SetTolerance(1e-6)
    picker.PickFromListOn()
    for actor in actors:
        picker.AddPickList(actor.vtk)
    picker.Pick3DPoint(start.tolist(), end.tolist(), renderer)
    hits = (k for k, actor in enumerate(actors) if actor.vtk is picker.GetActor())
    return next(((index, np.array(picker.GetPickPosition())) for index in hits), None)
