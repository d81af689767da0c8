"""Free regions as tinted volumes: those that the user drew, or those that the search found."""

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkRenderer

from ikspark.geometry.approximate.polyhedra import Polyhedron
from ikspark.geometry.approximate.sphere_model import sphere_centres
from ikspark.model.transforms import Array, cross, perpendicular
from ikspark_gui.look import region_color
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.actors import Actor, paint_points, rgb, segments

_IN_USE = 0.05  # the share of a sphere from which a region counts as holding it
_TINT_BELOW, _TINT_ABOVE = 0.24, 0.03  # the opacity of a region at its foot and at its top
_AROUND = 0.1  # of the robot's extent: how much of a found region is drawn round its spheres


def _faces(region: Polyhedron) -> list[Array]:
    """Each face's vertices (k, 3), anticlockwise from outside."""
    faces = []
    for normal, offset in zip(region.normals, region.offsets, strict=True):
        points = region.vertices[np.abs(region.vertices @ normal - offset) < 1e-8]
        if len(points) >= 3:
            across = perpendicular(normal)
            x, y = np.array([across, cross(normal, across)]) @ (points - points.mean(axis=0)).T
            faces.append(points[np.arctan2(y, x).argsort()])
    return faces


def _tints(face: Array, volume: Polyhedron, color: tuple[float, ...]) -> Array:
    """RGBA at each vertex. The tint thins out upwards, so that overlapping regions stay light."""
    heights = volume.vertices[:, 2]
    opacity = np.interp(face[:, 2], (heights.min(), heights.max()), (_TINT_BELOW, _TINT_ABOVE))
    return np.column_stack([np.tile(color, (len(face), 1)), opacity])


class RegionsLayer:
    """Only a region's far faces are tinted, so that what is inside keeps its own colour.

    `volumes` holds each region in sight by its number, and `names` its label.
    """

    def __init__(self, renderer: vtkRenderer, session: Session) -> None:
        self._session = session
        self._faces = Actor(renderer, lit=False)
        self._faces.style.SetFrontfaceCulling(True)
        self._edges = Actor(renderer, lit=False, opacity=0.7)
        self._built: object = None
        self.volumes: dict[int, Polyhedron] = {}
        self.names: dict[int, str] = {}

    def update(self, ground: float, extent: float, line_width: float, *, is_flat: bool) -> None:
        """`ground` is the grid's height and `extent` the robot's size, in metres."""
        session, drawn = self._session, self._session.scene.regions
        numbers = self._drawn_in_sight() if drawn else self._found_in_sight()
        source = drawn or (session.timeline.frame if numbers else None)
        wanted = source, numbers, line_width, extent
        self._faces.style.SetOpacity(0.35 if is_flat else 1.0)  # from above, only the foot shows
        if wanted == self._built:
            return
        self._built = wanted
        if drawn:
            volumes = {k: Polyhedron.of(drawn[k]) for k in numbers}
        else:
            volumes = {k: self._found_part(k, ground, extent) for k in numbers}
        # Drawn a little small, so that faces shared with walls and other regions stay apart.
        inset = {
            k: Polyhedron(volume.normals, volume.offsets - (0.003 + 0.001 * (k % 4)) * extent)
            for k, volume in volumes.items()
        }
        self.volumes = {k: volume for k, volume in inset.items() if len(volume.vertices)}
        self.names = {
            k: (drawn[k].name or f"region {k}") if drawn else str(k) for k in self.volumes
        }
        self._build(line_width)

    def _hovered(self) -> int | None:
        return self._session.display.hover[1] if self._session.display.hover else None

    def _in_use(self, delta: Array) -> list[int]:
        is_used = np.nan_to_num(delta).max(axis=0, initial=0) > _IN_USE
        is_used |= self._session.look.all_regions
        return [k for k, used in enumerate(is_used) if used or k == self._hovered()]

    def _drawn_in_sight(self) -> list[int]:
        """During a drag of the target, only the drawn regions that hold a sphere."""
        session, regions = self._session, self._session.scene.regions
        numbers = [k for k, box in enumerate(regions) if session.look.regions and not box.hidden]
        is_dragged = session.document.gesture and session.document.selection.kind == "target"
        frame = session.timeline.frame if is_dragged else None
        if frame is not None and frame.delta is not None and frame.delta.shape[1] == len(regions):
            numbers = [k for k in self._in_use(frame.delta) if k in numbers]
        return [k for k in range(len(regions)) if k in numbers or k == self._hovered()]

    def _found_in_sight(self) -> list[int]:
        """Found regions are drawn along with the spheres that they hold."""
        session, look = self._session, self._session.look
        frame = session.timeline.frame if session.scene.obstacles else None
        if frame is None or frame.delta is None:
            return []
        if look.regions and (look.spheres or not session.timeline.at_end):
            return self._in_use(frame.delta)
        return [k for k in range(len(frame.regions)) if k == self._hovered()]

    def _found_part(self, number: int, ground: float, extent: float) -> Polyhedron:
        """A found region reaches far beyond the robot, so only the part round its spheres."""
        frame = self._session.timeline.frame
        assert frame is not None and frame.delta is not None
        centres = sphere_centres(frame.spheres, frame.link_poses)
        radii = np.array([[sphere.radius] for sphere in frame.spheres]) + _AROUND * extent
        is_held = np.nan_to_num(frame.delta[:, number]) > _IN_USE
        if is_held.any():
            centres, radii = centres[is_held], radii[is_held]
        else:
            radii += 0.3 * extent
        low, high = (centres - radii).min(axis=0), (centres + radii).max(axis=0)
        low[2] = max(low[2], min(ground, centres[:, 2].min() - _AROUND * extent))
        return frame.regions[number].within(low, high)

    def _build(self, line_width: float) -> None:
        faces = [(k, face) for k, volume in self.volumes.items() for face in _faces(volume)]
        if not faces:
            self._faces.show(None)
            self._edges.show(None)
            return
        colors = {k: rgb(region_color(k)) for k in self.volumes}
        counts = [len(face) for _, face in faces]
        points = np.concatenate([face for _, face in faces])
        polygons = np.split(np.arange(len(points)), np.cumsum(counts)[:-1])
        surface = pv.PolyData.from_irregular_faces(points, polygons)
        tints = [_tints(face, self.volumes[k], colors[k]) for k, face in faces]
        self._faces.show(paint_points(surface, np.concatenate(tints)))
        edges = [volume.edges for volume in self.volumes.values()]
        rims = np.repeat(list(colors.values()), [2 * len(each) for each in edges], axis=0)
        self._edges.show(paint_points(segments(np.concatenate(edges)), rims))
        self._edges.style.SetLineWidth(line_width)
