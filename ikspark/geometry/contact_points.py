"""Points added where the exact test finds contact, so that the search can steer round it."""

import numpy as np

from ikspark.geometry.approximate.convexes import Convexes, cuboid_at
from ikspark.geometry.collision_model import CollisionModel
from ikspark.geometry.exact.mesh_solid import MeshSolid
from ikspark.geometry.exact.meshes import robot_size
from ikspark.geometry.exact.placed_solids import Placed
from ikspark.geometry.exact.triangles import frame_of, overlaps
from ikspark.model.items import Sphere
from ikspark.model.obstacles import Cuboid
from ikspark.model.transforms import Array, apply, pose_matrix, vec3

_MOST_POINTS, _MOST_PATCHES = 32, 24
_SKIN = 1e-3  # of the robot's size: how far a point's sphere stands out of the link
_PATCH = 50  # skins: the most that a patch reaches from its point
_PROJECTIONS = 6


class ContactPoints:
    """What a search has learnt from contacts: small spheres on the robot (`points`), and flat boxes
    on mesh obstacles (`patches`).

    Both stand a little proud of the real shapes, so they guide the search and enter no proof.
    """

    def __init__(self) -> None:
        self.points: tuple[Sphere, ...] = ()
        self.patches: tuple[Cuboid, ...] = ()
        self.version = 0
        self._model: CollisionModel | None = None

    def keep_if_about(self, model: CollisionModel) -> None:
        """Forget what was learnt, unless it was about this model."""
        if model is not self._model:
            self._model = model
            self.forget()

    def forget(self) -> None:
        """Drop all points and patches."""
        if self.points or self.patches:
            self.points, self.patches, self.version = (), (), self.version + 1

    def add(self, model: CollisionModel, placed: Placed, pair: int, obstacles: Convexes) -> None:
        """Learn from one of the model's pairs that is too near."""
        first, second = model.pairs[pair].tolist()
        skin, margin = _SKIN * max(robot_size(model.robot), 0.05), model.margins[pair]
        if placed.pieces[second].link is None:
            sphere = _deepest_in_obstacles(placed, first, obstacles, second - model.first_obstacle)
            found = [] if sphere is None else [(first, sphere)]
        else:
            found = _deepest_in_each_other(placed, first, second)
        points = [_sphere(model, placed, index, sphere, skin) for index, sphere in found]
        if set(points) <= set(self.points):
            points = self._at_nearest_points(model, placed, (first, second), margin, skin)
        self.points = tuple(dict.fromkeys([*self.points, *points]))[-_MOST_POINTS:]
        self.version += 1

    def _at_nearest_points(
        self,
        model: CollisionModel,
        placed: Placed,
        pair: tuple[int, int],
        margin: float,
        skin: float,
    ) -> list[Sphere]:
        """Add points where the two pieces are nearest, for a contact that no inner sphere shows."""
        (first, second), (one, other) = pair, (placed.pieces[index].solid for index in pair)
        here = one.search_spheres[:, :3]
        here = here[:: 1 + len(here) // 60]
        for _ in range(_PROJECTIONS):
            there = other.nearest(placed.carried(here, first, second))
            seen = placed.carried(there, second, first)
            here = one.nearest(seen)
            gaps = np.linalg.norm(here - seen, axis=1)
            best = gaps.argsort()[:6]
            here, there = here[best], there[best]
        short = min(max(gaps.min() - margin, 0.0), 3 * skin)
        points = [_sphere(model, placed, first, np.append(here[0], short), skin)]
        if placed.pieces[second].link is not None:
            points.append(_sphere(model, placed, second, np.append(there[0], 0.0), skin))
        elif isinstance(other, MeshSolid):
            patch = _patch(other, placed.poses[second], there[0], skin)
            self.patches = (*self.patches, patch)[-_MOST_PATCHES:]
        return points


def _world_balls(placed: Placed, index: int) -> tuple[Array, Array]:
    spheres = placed.pieces[index].solid.search_spheres
    return spheres, apply(placed.poses[index], spheres[:, :3])


def _deepest_in_obstacles(
    placed: Placed, index: int, obstacles: Convexes, owner: int
) -> Array | None:
    spheres, centres = _world_balls(placed, index)
    distances = obstacles.distances(centres)[:, obstacles.owners == owner]
    depths = spheres[:, 3] - distances.min(axis=1, initial=np.inf)
    return spheres[depths.argmax()] if depths.max() > 0 else None


def _deepest_in_each_other(placed: Placed, first: int, second: int) -> list[tuple[int, Array]]:
    (spheres, centres), (others, other_centres) = (_world_balls(placed, k) for k in (first, second))
    depths = overlaps(centres, spheres[:, 3], other_centres, others[:, 3])
    one, other = np.unravel_index(depths.argmax(), depths.shape)
    return [(first, spheres[one]), (second, others[other])] if depths[one, other] > 0 else []


def _sphere(
    model: CollisionModel, placed: Placed, index: int, sphere: Array, skin: float
) -> Sphere:
    piece = placed.pieces[index]
    return model.carried.sphere_on(piece, vec3(apply(piece.origin, sphere[:3])), sphere[3] + skin)


def _patch(mesh: MeshSolid, pose: Array, point: Array, skin: float) -> Cuboid:
    """Return a flat box over the triangle at `point`."""
    triangle = mesh.corners[mesh.nearest_triangles(point[None])[1][0]]
    turn = frame_of(triangle)
    local = ((triangle - point) @ turn).clip(-_PATCH * skin, _PATCH * skin)
    low, high = local.min(axis=0), local.max(axis=0)
    middle = pose_matrix(point + turn @ (low + high) / 2, turn)
    return cuboid_at(pose @ middle, (high - low) / 2 + 0.1 * skin)
