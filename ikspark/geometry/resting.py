"""How far rigid things can be moved in a straight line before they touch others.

Every `Piece` here stands in the world: its `origin` is its pose there.
"""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress

import numpy as np

from ikspark.errors import InputError
from ikspark.geometry.approximate.sphere_model import sphere_centres
from ikspark.geometry.collision_model import collision_model
from ikspark.geometry.contact_rules import spheres_of
from ikspark.geometry.exact.mesh_solid import MeshSolid
from ikspark.geometry.exact.meshes import shape_triangles
from ikspark.geometry.exact.placed_solids import Piece, Placed
from ikspark.geometry.exact.primitives import BOX_CORNERS, BallSolid, CylinderSolid
from ikspark.geometry.exact.robot_shapes import shapes_of
from ikspark.geometry.exact.solids import obstacle_solid, shape_solids
from ikspark.geometry.exact.triangles import dots, normals_of
from ikspark.model.items import Posture
from ikspark.model.obstacles import Obstacle
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, apply, axes_about, cross, invert, pose_matrix

_FLUSH = 2e-5  # metres within which two faces count as touching
_MOST_STEPS, _HALVINGS = 200, 24
_LEVEL = 0.95  # the cosine of the steepest slope that a thing can stand on


def piece_of(obstacle: Obstacle, frame: Array | None = None) -> Piece:
    """Return an obstacle as a piece. `frame` (4, 4) is the pose of the link, for a held thing."""
    pose = obstacle.pose if frame is None else frame @ obstacle.pose
    return Piece("", pose, obstacle_solid(obstacle), "")


def link_pieces(scene: Scene, posture: Posture, links: Collection[str]) -> list[Piece]:
    """Return the shapes, spheres and held things of some links, at a posture."""
    model, pieces = collision_model(scene), []
    if model.own:
        own = zip(model.own, model.at_posture(posture).poses, strict=False)
        pieces += [Piece("", pose, piece.solid, "") for piece, pose in own if piece.link in links]
    if spheres := tuple(sphere for sphere in spheres_of(scene) if sphere.link in links):
        centres = sphere_centres(spheres, scene.robot.link_poses(posture))
        for sphere, centre in zip(spheres, centres, strict=True):
            pieces.append(Piece("", pose_matrix(centre), BallSolid(sphere.radius), ""))
    return pieces


def solid_links(scene: Scene) -> list[str]:
    """Return the links that have a shape or a sphere to collide with, in the robot's order."""
    shapes = shapes_of(scene.robot).pieces if scene.uses_shapes else ()
    solid = {*(piece.link for piece in shapes), *(sphere.link for sphere in spheres_of(scene))}
    return [link for link in scene.robot.links if link in solid]


def drawn_extent(robot: Robot, links: Collection[str]) -> Array | None:
    """Return the corners (2, 3) of the box around some links as they are drawn at home."""
    poses, ends = robot.link_poses(), []
    for link in (robot.links[name] for name in links):
        for shape in link.visuals or link.collisions:
            if shape.stretch:
                continue
            if shape.kind != "mesh":
                for origin, solid in shape_solids(shape):
                    ends.append(extent(Piece("", poses[link.name] @ origin, solid, ""), np.eye(3)))
                continue
            with suppress(InputError):  # a missing mesh is reported where the robot is opened
                ends += [apply(poses[link.name], part.vertices) for part in shape_triangles(shape)]
    if not ends:
        return None
    points = np.concatenate(ends)
    return np.array([points.min(axis=0), points.max(axis=0)])


def moved(piece: Piece, motion: Array) -> Piece:
    """Return a piece carried by a rigid motion (4, 4) of the world."""
    return Piece("", motion @ piece.origin, piece.solid, "")


def extent(piece: Piece, axes: Array) -> Array:
    """Return a piece's least and greatest coordinates (2, 3) along the columns of `axes` (3, 3)."""
    solid, turn = piece.solid, axes.T @ piece.origin[:3, :3]
    centre = axes.T @ piece.origin[:3, 3]
    if isinstance(solid, BallSolid):
        reach = solid.half
    elif isinstance(solid, CylinderSolid):
        along = np.abs(turn[:, 2]).clip(max=1)
        reach = solid.half[2] * along + solid.half[0] * np.sqrt(1 - along**2)
    else:
        points = solid.vertices if isinstance(solid, MeshSolid) else BOX_CORNERS * solid.half
        points = points @ turn.T + centre
        return np.array([points.min(axis=0), points.max(axis=0)])
    return np.array([centre - reach, centre + reach])


def joint_extent(pieces: Sequence[Piece], axes: Array) -> Array:
    """Return the `extent` of several pieces together."""
    ends = np.concatenate([extent(piece, axes) for piece in pieces])
    return np.array([ends.min(axis=0), ends.max(axis=0)])


def least_gap(first: Sequence[Piece], second: Sequence[Piece]) -> float:
    """Return the metres between two sets of pieces, or 0 if they overlap."""
    placed = [_placed(one, other) for one in first for other in second]
    return min((0.0 if pair.collide(0, 1) else pair.gap(0, 1) for pair in placed), default=np.inf)


def travel(movers: Sequence[Piece], others: Sequence[Piece], direction: Array) -> float | None:
    """Return the metres that `movers` go along a unit `direction` until they touch one of `others`.

    It is negative if they overlap already and must back out, and None if nothing is in the way.
    """
    axes = axes_about(direction)
    fixed = [(other, extent(other, axes)) for other in others]
    found = []
    for mover in movers:
        own = extent(mover, axes)
        for other, its in fixed:
            shared = np.minimum(own[1], its[1]) - np.maximum(own[0], its[0])
            # Their bounding boxes overlap from `enter` to `leave`.
            enter, leave = its[0, 2] - own[1, 2], its[1, 2] - own[0, 2]
            if shared[:2].min() > _FLUSH and leave > _FLUSH:
                found.append(_first_touch(mover, other, direction, enter, leave))
    return min((distance for distance in found if distance is not None), default=None)


def _placed(first: Piece, second: Piece) -> Placed:
    return Placed([first, second], np.array([first.origin, second.origin]))


def _first_touch(
    mover: Piece, other: Piece, direction: Array, enter: float, leave: float
) -> float | None:
    """Step until the two collide, or if they do already, back until they do not; then bisect."""
    pair = [mover, other]

    def collide(distance: float) -> bool:
        poses = np.array([pose_matrix(distance * direction) @ mover.origin, other.origin])
        return Placed(pair, poses).collide(0, 1)

    if enter > -_FLUSH and collide(enter + _FLUSH):  # flat on flat, which has an exact answer
        return enter
    step = max(float(mover.solid.half.min()), (leave - enter) / _MOST_STEPS)
    if enter < 0 and collide(0.0):
        free = next((t for t in np.arange(0, enter, -step) if not collide(t)), enter)
        hit = min(free + step, 0.0)
    else:
        start = max(enter, 0.0)
        steps = (*np.arange(start, leave, step), (start + leave) / 2)
        if (first := next(filter(collide, steps), None)) is None:
            return None
        free, hit = max(first - step, start), first
    touch = _last_free(collide, free, hit)
    return enter if touch - enter < _FLUSH else touch


def _last_free(collide: Callable[[float], bool], free: float, hit: float) -> float:
    for _ in range(_HALVINGS):
        middle = (free + hit) / 2
        free, hit = (free, middle) if collide(middle) else (middle, hit)
    return float(free)


def level_spot(piece: Piece, origin: Array, direction: Array) -> Array | None:
    """Return where a ray that points down first meets a level face of a piece, in the world."""
    solid, inverse = piece.solid, invert(piece.origin)
    start, way, up = apply(inverse, origin), inverse[:3, :3] @ direction, inverse[:3, 2]
    if direction[2] >= 0 or isinstance(solid, BallSolid):
        return None
    if isinstance(solid, MeshSolid):
        distance = _level_triangle(solid.corners, start, way, up)
        return None if distance is None else origin + distance * direction
    is_round = isinstance(solid, CylinderSolid)
    axis = 2 if is_round else int(np.abs(up).argmax())
    if abs(up[axis]) < _LEVEL or way[axis] * up[axis] >= 0:
        return None
    distance = (np.sign(up[axis]) * solid.half[axis] - start[axis]) / way[axis]
    spot = start + distance * way
    if is_round:
        is_inside = np.hypot(*spot[:2]) <= solid.half[0]
    else:
        is_inside = (np.abs(spot) <= solid.half + _FLUSH).all()
    return origin + distance * direction if distance > 0 and is_inside else None


def _level_triangle(corners: Array, start: Array, way: Array, up: Array) -> float | None:
    normals = normals_of(corners)
    lengths = np.linalg.norm(normals, axis=1)
    is_usable = (np.abs(normals @ up) > _LEVEL * lengths) & (np.abs(normals @ way) > 1e-6 * lengths)
    corners, normals = corners[is_usable], normals[is_usable]
    distances = dots(corners[:, 0] - start, normals) / (normals @ way)
    spots = start + distances[:, None, None] * way
    turns = cross(np.roll(corners, -1, axis=1) - corners, spots - corners)
    is_hit = ((turns * normals[:, None]).sum(axis=2) >= 0).all(axis=1) & (distances > 0)
    return float(distances[is_hit].min()) if is_hit.any() else None
