"""A triangle mesh as a solid: how near things come, and the spheres and boxes that fit inside."""

from functools import cached_property
from typing import Any

import numpy as np

from ikspark.geometry.exact.inner_boxes import boxes_inside
from ikspark.geometry.exact.mesh_interior import MeshInterior, MeshKind
from ikspark.geometry.exact.primitives import BOX_CORNERS, ROUNDING, triangle_model
from ikspark.geometry.exact.triangles import dots, enter_box, nearest_on, normals_of
from ikspark.model.transforms import Array, apply, invert

_SURFACE_POINTS, _BALLS, _MOST_VERTICES = 3000, 160, 400
_MOST_SHRINKS = 8
_PAIRS_AT_ONCE = 2_000_000
# Where a sphere or a box is tested for reaching into a broken cavity: its corners and faces.
_EXTREME = 0.999  # of the way out, so as not to lie on a triangle that the shape touches
_BOX_EXTREMES = np.concatenate([BOX_CORNERS, np.eye(3), -np.eye(3)])
_SPHERE_EXTREMES = _BOX_EXTREMES / np.linalg.norm(_BOX_EXTREMES, axis=1, keepdims=True)


class MeshSolid:
    """A mesh with the attributes of a `Primitive`. Lengths are in metres, in its own frame.

    `faces` and their `corners` (f, 3, 3) are its own triangles, then the patches over its holes.
    `interior` says what is inside it.
    """

    def __init__(self, vertices: Array, faces: Array, kind: MeshKind = "solid") -> None:
        self.interior = MeshInterior(vertices, faces, kind)
        self.vertices = self.interior.vertices
        self.faces = np.concatenate([self.interior.faces, self.interior.patches])
        self.corners = self.vertices[self.faces]
        self._own_corners = self.corners[: len(self.interior.faces)]
        low, high = self.vertices.min(axis=0), self.vertices.max(axis=0)
        self.middle, self.half = (low + high) / 2, (high - low) / 2
        self.radius = float(np.linalg.norm(self.vertices - self.middle, axis=1).max())
        self._centres = self.corners.sum(axis=1) / 3
        spokes = self.corners - self._centres[:, None]
        self._reaches = np.sqrt(np.maximum.reduce(dots(spokes, spokes).T.copy()))
        normals = normals_of(self.corners)
        self._areas = np.sqrt(dots(normals, normals)) / 2
        self._normals = normals / (2 * self._areas[:, None] + 1e-300)

    @property
    def witnesses(self) -> Array:
        """One vertex of each connected part."""
        return self.interior.witnesses

    @cached_property
    def extremes(self) -> Array:
        """Its vertices (6, 3) that lie furthest each way along its axes."""
        return self.vertices[np.append(self.vertices.argmin(axis=0), self.vertices.argmax(axis=0))]

    @cached_property
    def contact_model(self) -> Any:
        """FCL's model of its surface."""
        return triangle_model(self.vertices, self.faces)

    @property
    def distance_model(self) -> Any:
        """The same as `contact_model`."""
        return self.contact_model

    def _chunks(self, count: int) -> list[Array]:
        return np.array_split(np.arange(count), 1 + count * len(self.faces) // _PAIRS_AT_ONCE)

    def nearest_triangles(self, points: Array) -> tuple[Array, Array]:
        """Return, for each point, the nearest point of the surface and its triangle."""
        nearest, triangles = np.empty((len(points), 3)), np.empty(len(points), int)
        for chunk in self._chunks(len(points)):
            point, triangle = self._candidates(points[chunk])
            found = nearest_on(self.corners[triangle], points[chunk[point]])
            offsets = found - points[chunk[point]]
            order = np.lexsort((dots(offsets, offsets), point))
            best = order[np.unique(point[order], return_index=True)[1]]
            nearest[chunk], triangles[chunk] = found[best], triangle[best]
        return nearest, triangles

    def _candidates(self, points: Array) -> tuple[Array, Array]:
        """Return the pairs (point, triangle) that cheap bounds on the distance cannot rule out."""
        some, centres = points - self.middle, self._centres - self.middle
        apart = (-2 * some) @ centres.T
        apart += dots(centres, centres)
        apart += dots(some, some)[:, None]
        likeliest = apart.argmin(axis=1)
        upper = np.linalg.norm(nearest_on(self.corners[likeliest], points) - points, axis=1)
        upper += 1e-6 * (self.radius + upper)
        np.sqrt(np.abs(apart, out=apart), out=apart)
        apart -= self._reaches
        point, triangle = np.nonzero(apart <= upper[:, None])
        heights = dots(some[point] - centres[triangle], self._normals[triangle])
        is_near = np.abs(heights) <= upper[point]
        return point[is_near], triangle[is_near]

    def nearest(self, points: Array) -> Array:
        """Return the surface's nearest point to each of the points (n, 3)."""
        return self.nearest_triangles(points)[0]

    def _depths(self, points: Array) -> Array:
        return np.linalg.norm(self.nearest(points) - points, axis=1)

    def distances(self, points: Array) -> Array:
        """Return each point's distance to the surface, negative if the point may be inside."""
        return self._depths(points) * np.where(self.interior.may_hold(points), -1, 1)

    def _scattered(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Return points spread evenly over its own triangles, and the triangle of each."""
        areas = self._areas[: len(self._own_corners)]
        chosen = rng.choice(len(areas), count, p=areas / areas.sum())
        return (rng.dirichlet(np.ones(3), count)[:, None] @ self.corners[chosen])[:, 0], chosen

    @cached_property
    def _medial_spheres(self) -> Array:
        """Centres and radii (n, 4) of spheres that touch the surface from behind.

        A sphere that touches a sample shrinks until it holds no other sample (Ma, Bae and Choi).
        """
        from scipy.spatial import KDTree

        samples, triangles = self._scattered(_SURFACE_POINTS, np.random.default_rng(0))
        points, normals = samples[:_BALLS], self._normals[triangles[:_BALLS]]
        volume = dots(self._centres - self.middle, self._normals) @ self._areas
        inward = normals if volume < 0 else -normals
        tree = KDTree(samples, leafsize=32, balanced_tree=False)
        radii, shrinking = np.full(_BALLS, self.half.min()), np.arange(_BALLS)
        for _ in range(_MOST_SHRINKS):
            apart, index = tree.query((points + radii[:, None] * inward)[shrinking])
            holds_another = apart < 0.999 * radii[shrinking]
            shrinking = shrinking[holds_another]
            chords = samples[index[holds_another]] - points[shrinking]
            through = dots(chords, chords) / (2 * dots(chords, inward[shrinking])).clip(1e-12)
            radii[shrinking] = np.minimum(through, radii[shrinking])
        centres = points + radii[:, None] * inward
        centres = centres[self.interior.roughly_holds(centres)]
        # Each sphere costs a look at every triangle, so a fine mesh keeps only its largest.
        most = max(_PAIRS_AT_ONCE // len(self.faces), 24)
        centres = centres[np.argsort(-tree.query(centres)[0])[:most]]
        return np.column_stack([centres, self._depths(centres) * (1 - 1e-9)])

    @cached_property
    def _certain_medial_spheres(self) -> Array:
        return self._medial_spheres[self._are_certain(self._medial_spheres)]

    def _are_certain(self, balls: Array) -> Array:
        """Whether each of the spheres (n, 4), which no triangle enters, is certainly inside."""
        held = self.interior.certainly_holds(balls[:, :3])
        extremes = balls[held, None, :3] + balls[held, None, 3:] * _EXTREME * _SPHERE_EXTREMES
        doubts = self.interior.may_be_cavity(extremes.reshape(-1, 3))
        held[held] = ~doubts.reshape(extremes.shape[:2]).any(axis=1)
        return held

    @cached_property
    def _surface_points(self) -> Array:
        """Spheres of no radius: the outermost vertices, and other points of the surface."""
        rng = np.random.default_rng(1)
        vertices = self.vertices
        if len(vertices) > _MOST_VERTICES:
            directions = rng.standard_normal((_MOST_VERTICES, 3))
            columns = vertices.T.copy()
            vertices = vertices[np.unique([(way @ columns).argmax() for way in directions])]
        points = np.concatenate([vertices, self._scattered(_BALLS, rng)[0]])
        return np.column_stack([points, np.zeros(len(points))])

    @cached_property
    def certain_spheres(self) -> Array:
        """Centres and radii (n, 4) of spheres that certainly belong to it. A radius may be 0."""
        return np.concatenate([self._certain_medial_spheres, self._surface_points])

    @cached_property
    def search_spheres(self) -> Array:
        """The `certain_spheres`, and also spheres in doubtful space, which no proof may use."""
        return np.concatenate([self._medial_spheres, self._surface_points])

    def contains_ball(self, centre: Array, radius: float) -> bool:
        """Whether the sphere is certainly inside, or is a point of the surface."""
        if not (radius >= 0 and (np.abs(centre - self.middle) <= self.half + ROUNDING).all()):
            return False
        depth = self._depths(centre[None])[0]
        if depth <= ROUNDING and radius <= ROUNDING:
            return self._is_on_own_surface(centre)
        return bool(
            depth + ROUNDING >= radius and self._are_certain(np.append(centre, radius)[None])[0]
        )

    def _is_on_own_surface(self, point: Array) -> bool:
        """Whether the point lies on one of the mesh's own triangles, and not just on a patch."""
        count = len(self._own_corners)
        apart = np.linalg.norm(self._centres[:count] - point, axis=1)
        near = self._own_corners[apart <= self._reaches[:count] + 2 * ROUNDING]
        offsets = nearest_on(near, np.broadcast_to(point, (len(near), 3))) - point
        return bool((dots(offsets, offsets) <= ROUNDING**2).any())

    def contains_box(self, pose: Array, half: Array) -> bool:
        """Whether the box at `pose` (4, 4), with those half sizes, is certainly inside."""
        if not ((half >= 0) & (half <= self.radius + ROUNDING)).all():
            return False
        # A box of no thickness could slip between two triangles, so each side is given a little.
        tested = np.maximum(half - ROUNDING, ROUNDING)
        is_cut = enter_box(apply(invert(pose), self.corners), tested).any()
        return not is_cut and self._is_certain_box(pose, half)

    def _is_certain_box(self, pose: Array, half: Array) -> bool:
        """Whether a box, which no triangle enters, is certainly inside."""
        if not self.interior.certainly_holds(pose[None, :3, 3])[0]:
            return False
        return not self.interior.may_be_cavity(apply(pose, _BOX_EXTREMES * half * _EXTREME)).any()

    @cached_property
    def inner_boxes(self) -> list[tuple[Array, Array]]:
        """The poses and half sizes of boxes that certainly lie inside, largest first."""
        balls = self._certain_medial_spheres
        seeds = balls[np.argsort(-balls[:, 3]), :3]
        boxes = boxes_inside(self.corners, seeds, self.nearest_triangles(seeds)[1])
        return [box for box in boxes if self._is_certain_box(*box)]
