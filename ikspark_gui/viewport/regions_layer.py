"""Free regions as tinted volumes: those that the user drew, or those that the search found."""

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkRenderer

from ikspark.geometry.approximate.polyhedra import Polyhedron
from ikspark.geometry.approximate.sphere_model import sphere_centres
from ikspark.model.transforms import Array, Vec3, axes_about, vec3
from ikspark_gui.look import region_color
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.actors import Actor, paint_points, rgb, segments

_IN_USE = 0.05  # the share of a sphere from which a region counts as holding it
_TINT_BELOW, _TINT_ABOVE = 0.15, 0.02  # the opacity of a region at its foot and at its top
_EDGE, _CUT_EDGE = 0.75, 0.16  # the opacity of an edge, and of one where the drawing is cut off
_AROUND = 0.1  # of the robot's extent: how much of a found region is drawn round its spheres


def _faces(region: Polyhedron) -> list[Array]:
    """Return each face's vertices (k, 3), anticlockwise from outside."""
    faces = []
    for normal, offset in zip(region.normals, region.offsets, strict=True):
        points = region.vertices[np.abs(region.vertices @ normal - offset) < 1e-8]
        if len(points) >= 3:
            x, y, _ = axes_about(normal).T @ (points - points.mean(axis=0)).T
            faces.append(points[np.arctan2(y, x).argsort()])
    return faces


def _tints(face: Array, volume: Polyhedron, color: tuple[float, ...]) -> Array:
    """Return RGBA for each vertex. It thins out upwards, so that overlapping regions stay light."""
    heights = volume.vertices[:, 2]
    opacity = np.interp(face[:, 2], (heights.min(), heights.max()), (_TINT_BELOW, _TINT_ABOVE))
    return np.column_stack([np.tile(color, (len(face), 1)), opacity])


def _edge_opacities(volume: Polyhedron, real_faces: int | None) -> Array:
    """Return an opacity for each edge: strong if it lies on one of the first faces."""
    gaps = volume.edges.mean(axis=1) @ volume.normals.T - volume.offsets
    return np.where((np.abs(gaps[:, :real_faces]) < 1e-7).any(axis=1), _EDGE, _CUT_EDGE)


class RegionsLayer:
    """Draws the regions. Only far faces are tinted, so that what is inside keeps its colour.

    `volumes` holds each region in sight by its number, and `names` its label.
    """

    def __init__(self, renderer: vtkRenderer, session: Session) -> None:
        self._session = session
        self._faces = Actor(renderer, lit=False)
        self._faces.style.SetFrontfaceCulling(True)
        self._edges = Actor(renderer, lit=False)
        self._built: object = None
        self.volumes: dict[int, Polyhedron] = {}
        self.names: dict[int, str] = {}

    def update(self, ground: float, extent: float, line_width: float, *, is_flat: bool) -> None:
        """Rebuild what has changed. `ground` is the grid's height and `extent` the robot's size."""
        drawn = self._session.scene.regions
        numbers = self._drawn_in_sight() if drawn else self._found_in_sight()
        parts = {} if drawn else {k: self._found_part(k, ground, extent) for k in numbers}
        source = drawn or parts
        wanted = source, numbers, line_width, extent
        # From above only the foot shows, and on a projector a tint washes the robot out.
        self._faces.style.SetOpacity(0.35 if is_flat or self._session.look.presenting else 1.0)
        if wanted == self._built:
            return
        self._built = wanted
        if drawn:
            volumes = {k: Polyhedron.of(drawn[k]) for k in numbers}
        else:
            volumes = {k: whole.within(*np.array(box)) for k, (whole, *box) in parts.items()}
        # Drawn a little small, so that faces shared with walls and other regions stay apart.
        inset = {
            k: Polyhedron(volume.normals, volume.offsets - (0.003 + 0.001 * (k % 4)) * extent)
            for k, volume in volumes.items()
        }
        self.volumes = {k: volume for k, volume in inset.items() if len(volume.vertices)}
        self.names = {k: (drawn and drawn[k].name) or f"region {k}" for k in self.volumes}
        real_faces = {k: len(whole.offsets) for k, (whole, *_) in parts.items()}
        self._build(line_width, real_faces)

    def _hovered(self) -> int | None:
        return self._session.display.hover[1] if self._session.display.hover else None

    def _in_use(self, delta: Array) -> list[int]:
        is_used = np.nan_to_num(delta).max(axis=0, initial=0) > _IN_USE
        is_used |= self._session.look.all_regions
        return [k for k, used in enumerate(is_used) if used or k == self._hovered()]

    def _drawn_in_sight(self) -> list[int]:
        """List the drawn regions to show: in a drag of the target, only those with a sphere."""
        session, regions = self._session, self._session.scene.regions
        numbers = [k for k, box in enumerate(regions) if session.look.regions and not box.hidden]
        is_dragged = session.document.gesture and session.document.selection.kind == "target"
        frame = session.timeline.frame if is_dragged else None
        if frame is not None and frame.delta is not None and frame.delta.shape[1] == len(regions):
            numbers = [k for k in self._in_use(frame.delta) if k in numbers]
        return [k for k in range(len(regions)) if k in numbers or k == self._hovered()]

    def _found_in_sight(self) -> list[int]:
        """List the found regions to show, which come and go with the spheres that they hold."""
        session, look = self._session, self._session.look
        frame = session.timeline.frame if session.scene.obstacles else None
        if frame is None or frame.delta is None:
            return []
        is_wanted = look.regions and (look.spheres or not session.timeline.at_end)
        if is_wanted and session.display.is_iterate_drawn:
            return self._in_use(frame.delta)
        return [k for k in range(len(frame.regions)) if k == self._hovered()]

    def _found_part(
        self, number: int, ground: float, extent: float
    ) -> tuple[Polyhedron, Vec3, Vec3]:
        """Return a found region, and the corners of the part of it to draw.

        It reaches far beyond the robot, so only the part round its spheres is drawn. That part
        grows in steps, so that it holds still in a drag.
        """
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
        step = _AROUND * extent
        low, high = np.round(low / step) * step, np.round(high / step) * step
        if centres[:, 2].min() > ground:
            low[2] = max(low[2], ground)
        return frame.regions[number], vec3(low), vec3(high)

    def _build(self, line_width: float, real_faces: dict[int, int]) -> None:
        """Make the meshes. A volume's faces after its first `real_faces` only cut it off."""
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
        opacities = [
            _edge_opacities(volume, real_faces.get(k)) for k, volume in self.volumes.items()
        ]
        rims = np.column_stack([rims, np.concatenate(opacities).repeat(2)])
        self._edges.show(paint_points(segments(np.concatenate(edges)), rims))
        self._edges.style.SetLineWidth(line_width)
