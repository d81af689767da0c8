"""Choosing a split from where a relaxed robot collides."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from ikspark.geometry.approximate.convexes import Convexes, convex_parts_of, convexes_of
from ikspark.geometry.approximate.polyhedra import Polyhedron
from ikspark.geometry.collision_model import CollisionModel, collision_model
from ikspark.geometry.contact_rules import Carried
from ikspark.geometry.exact.mesh_cache import cache_with_meshes
from ikspark.geometry.exact.meshes import robot_size
from ikspark.geometry.exact.placed_solids import Bounds, Piece, Placed
from ikspark.geometry.exact.solids import Solid
from ikspark.geometry.exact.triangles import overlaps
from ikspark.model.items import Frame
from ikspark.model.mechanism import Mechanism
from ikspark.model.transforms import Array, Vec3, apply, pose_matrix, rotation_from_rpy, vec3
from ikspark.proof.claim import Claim
from ikspark.proof.splits import BesideBox, InnerBall, InnerBox, InRegion
from ikspark.proof.witnesses import deepest_point

CollisionSplit = BesideBox | InRegion
_BALLS_PER_PIECE = 40
_FINALISTS = 6
_MOST_CONTACTS = 4
_DEEP_ENOUGH = 2e-3  # of the robot's size: no better split is looked for
_INSET = 1 - 1e-6
_SHALLOW = 4e-3  # of the robot's size, for each unit of rank gap up to 1
_Found = tuple[float, CollisionSplit]  # how deep the centre lies in what the split cuts away


def _thinned(spheres: Array) -> Array:
    """Return the largest balls that do not repeat each other, then the outermost points."""
    chosen, merits = list[int](), spheres[:, 3] + 1e-9
    uncovered = np.full(len(spheres), np.inf)
    while len(chosen) < _BALLS_PER_PIECE and merits.max() > 1e-10:
        chosen.append(best := int(merits.argmax()))
        apart = np.linalg.norm(spheres[:, :3] - spheres[best, :3], axis=1)
        uncovered = np.minimum(uncovered, apart + spheres[:, 3] - spheres[best, 3])
        merits = uncovered * (spheres[:, 3] + 0.15 * spheres[:, 3].max() + 1e-6)
    return spheres[chosen]


@cache_with_meshes(256)
def _proving_balls(solid: Solid) -> Array:
    return _thinned(solid.certain_spheres)


@cache_with_meshes(256)
def _balls_of_piece(
    piece: Piece, mechanism: Mechanism
) -> tuple[list[InnerBall], list[tuple[int, Array]]]:
    """Return a piece's inner balls, with each one's body and point."""
    spheres = _on_piece(piece, _proving_balls(piece.solid))
    return spheres, [sphere.on(mechanism) for sphere in spheres]


def _on_piece(piece: Piece, spheres: Array) -> list[InnerBall]:
    centres = apply(piece.origin, spheres[:, :3]).tolist()
    return [
        InnerBall(str(piece.link), tuple(c), r)
        for c, r in zip(centres, spheres[:, 3].tolist(), strict=True)
    ]


@cache_with_meshes(8)
def _exposed_balls(
    model: CollisionModel, mechanism: Mechanism, bodies: tuple[int, ...]
) -> tuple[list[InnerBall], int, Array, Array, Array]:
    """Return the balls on those bodies that obstacles concern; how many of the first are the
    scene's spheres; and for each its body, its point, and which obstacles it must avoid.
    """
    links = {link for link, (body, _) in mechanism.frames.items() if body in (0, *bodies)}
    spheres = [s for s in model.spheres if not s.self_only and s.link in links]
    balls = [InnerBall(s.link, s.center, float(s.radius)) for s in spheres]
    placed = [sphere.on(mechanism) for sphere in balls]
    owners: list[Carried] = [*spheres]
    counts = [1] * len(spheres)
    for piece in model.own:
        if piece.stretch is None and piece.link in links and model.robot.moves(str(piece.link)):
            more, places = _balls_of_piece(piece, mechanism)
            balls, placed = balls + more, placed + places
            owners.append(piece)
            counts.append(len(more))
    points = np.reshape([point for _, point in placed], (-1, 4, 1))
    carriers = np.array([body for body, _ in placed], int)
    return balls, len(spheres), carriers, points, model.must_avoid(owners).repeat(counts, axis=0)


@cache_with_meshes(8)
def _bounds_of(model: CollisionModel) -> Bounds:
    return Bounds.of(model.pieces)


@cache_with_meshes(8)
def _is_rigid(model: CollisionModel) -> Array:
    """Return for each piece whether it does not stretch with a prismatic joint."""
    return np.array([piece.stretch is None for piece in model.pieces], bool)


class CollisionSplits:
    """Finds splits on collisions.

    Only balls on the claim's own bodies count, or on some `bodies` among them, since joints held at
    rest could move others.
    """

    def __init__(self, claim: Claim, bodies: tuple[int, ...] | None = None) -> None:
        self._claim, self._scene, self._model = claim, claim.scene, collision_model(claim.scene)
        self._balls, self._spheres, self._bodies, self._points, self._avoided = _exposed_balls(
            self._model, claim.mechanism, bodies or claim.bodies
        )
        self._bodies_concerned = bodies or claim.bodies
        self._radii = np.array([sphere.radius for sphere in self._balls])
        self._obstacles = convexes_of(self._scene.obstacles)
        self._size = robot_size(self._scene.robot)

    def of_relaxed(self, poses: Array, gap: float, breach: float) -> CollisionSplit | None:
        """Return a split on a relaxed robot's collision.

        A shallow overlap of a shrunken robot says little, nor does one no deeper than the `breach`
        of the case's half-spaces: to split on it only shaves slivers.
        """
        centres = self._centres(poses)
        found = [
            self._outside_regions(centres),
            self._in_obstacle(self._balls, centres, self._radii, self._avoided),
        ]
        return self._deepest(found, _SHALLOW * self._size * min(gap, 1.0) + 2 * breach)

    def of_rigid(self, q: Array, breach: float) -> CollisionSplit | None:
        """Return a split on whatever a real posture collides with, itself included."""
        poses = self._claim.mechanism.body_poses(q)
        found = [self._spheres_in_each_other(poses)]
        found += [self._of_pieces(*contact) for contact in self._contacts(poses)]
        return self._deepest(found, 2 * breach)

    def of_root(self, q: Array) -> CollisionSplit | None:
        """Return a split as `of_rigid` does, with more care, for a posture that a proof cannot get
        round.
        """
        return self.of_fixed_bodies(self._claim.mechanism.body_poses(q))

    def of_fixed_bodies(self, poses: Array) -> CollisionSplit | None:
        """Return a split on a collision at those rigid poses, by ever slower searches."""
        centres = self._centres(poses)
        found = [
            self._outside_regions(centres),
            self._in_obstacle(self._balls, centres, self._radii, self._avoided),
            self._spheres_in_each_other(poses),
        ]
        if deep := self._deepest(found, _DEEP_ENOUGH * self._size):
            return deep
        contacts = list(self._contacts(poses))
        for search in (self._of_pieces, self._of_deepest_point):
            found += [search(*contact) for contact in contacts]
            if deep := self._deepest(found, _DEEP_ENOUGH * self._size):
                return deep
        return self._deepest(found, 0.0)

    def of_sweep(self, poses: Array) -> CollisionSplit | None:
        """Return a split on a ball inside one obstacle at all these poses (n, bodies, 4, 4)."""
        parts = self._obstacles
        if not (len(parts) and self._balls):
            return None
        gaps = parts.distances(self._centres(poses[0])) - self._radii[:, None] - self._scene.margin
        inside = np.flatnonzero(((gaps < 0) & self._avoided[:, parts.owners]).any(axis=1))
        centres = (poses[:, self._bodies[inside], :3] @ self._points[inside])[..., 0]
        spheres = [self._balls[k] for k in inside]
        found = self._in_obstacle(spheres, centres, self._radii[inside], self._avoided[inside])
        return self._deepest([found], _DEEP_ENOUGH * self._size)

    def _centres(self, poses: Array) -> Array:
        return (poses[self._bodies, :3] @ self._points)[..., 0]

    def _contacts(self, poses: Array) -> Iterator[tuple[Placed, int, int]]:
        """Return a few pairs of the claim's pieces that are too near.

        The first of each can move.
        """
        model, mechanism = self._model, self._claim.mechanism
        if not len(model.pairs):
            return
        bodies, origins = model.frames(mechanism)
        placed = Placed(model.pieces, poses[bodies] @ origins, _bounds_of(model))
        mine = np.isin(bodies[model.pairs], (0, *self._bodies_concerned)).all(axis=1)
        mine &= _is_rigid(model)[model.pairs].all(axis=1)
        pairs = model.pairs[mine]
        for pair in islice(placed.too_near(pairs, model.margins[mine]), _MOST_CONTACTS):
            first, second = pairs[pair].tolist()
            if model.pieces[second].link and not model.robot.moves(str(model.pieces[first].link)):
                first, second = second, first
            yield placed, first, second

    def _deepest(self, found: Iterable[_Found | None], floor: float) -> CollisionSplit | None:
        depth, split = max(filter(None, found), key=lambda item: item[0], default=(0.0, None))
        return split if depth > 3 * self._claim.slack + floor else None

    def _outside_regions(self, centres: Array) -> _Found | None:
        if not (self._scene.regions and self._spheres):
            return None
        depths = [Polyhedron.of(box).depth(centres[: self._spheres]) for box in self._scene.regions]
        outside = self._radii[: self._spheres] - np.max(depths, axis=0)
        return float(outside.max()), InRegion(self._balls[outside.argmax()])

    def _in_obstacle(
        self, spheres: list[InnerBall], centres: Array, radii: Array, avoided: Array
    ) -> _Found | None:
        """Return a split on a ball in an obstacle that `avoided` (balls or 1, obstacles) names."""
        parts, margin = self._obstacles, self._scene.margin
        counted = avoided[:, parts.owners]
        return _in_convexes(parts, parts.owners.tolist(), margin, spheres, centres, radii, counted)

    def _spheres_in_each_other(self, poses: Array) -> _Found | None:
        mechanism, spheres = self._claim.mechanism, self._model.spheres
        surroundings = self._model.surroundings(mechanism, spheres)
        pairs, centres = surroundings.pairs, surroundings.spheres.centres(poses)
        mine = np.isin(surroundings.spheres.bodies[pairs], (0, *self._bodies_concerned)).all(axis=1)
        if not mine.any():
            return None
        one, other = pairs[mine][surroundings.pair_gaps(centres)[mine].argmin()]
        first, second = (
            InnerBall(s.link, s.center, float(s.radius)) for s in (spheres[one], spheres[other])
        )
        return _in_ball(first, second, centres[one] - centres[other])

    def _of_pieces(self, placed: Placed, first: int, second: int) -> _Found | None:
        robot, pieces = self._scene.robot, self._model.pieces
        piece, other, local = pieces[first], pieces[second], pieces[first].solid.certain_spheres
        spheres, centres = _on_piece(piece, local), apply(placed.poses[first], local[:, :3])
        if other.link is None:
            return self._in_obstacle(spheres, centres, local[:, 3], self._model.must_avoid([piece]))
        if not robot.moves(other.link) and second < len(self._model.own):
            parts = Convexes(convex_parts_of(other.solid, placed.poses[second]))
            return _in_convexes(
                parts, [other.link] * len(parts), 0.0, spheres, centres, local[:, 3]
            )
        theirs = other.solid.certain_spheres
        their_centres = apply(placed.poses[second], theirs[:, :3])
        depths = overlaps(centres, local[:, 3], their_centres, theirs[:, 3])
        one, two = divmod(int(depths.argmax()), len(theirs))
        return _in_ball(
            spheres[one], _on_piece(other, theirs[[two]])[0], centres[one] - their_centres[two]
        )

    def _of_deepest_point(self, placed: Placed, first: int, second: int) -> _Found | None:
        """Return a point of the first piece, and a box or a ball round it inside the second."""
        piece, other = self._model.pieces[first], self._model.pieces[second]
        point, depth = deepest_point(placed, first, second)
        (sphere,) = _on_piece(piece, np.append(point, 0.0)[None])
        centre, there = apply(placed.poses[first], point), placed.carried(point, first, second)
        radius, found = _INSET * depth, list[_Found | None]()
        is_inside = depth > 0 and other.solid.contains_ball(there, radius)
        if other.link is None:
            avoided = self._model.must_avoid([piece])
            found.append(self._in_obstacle([sphere], centre[None], np.zeros(1), avoided))
            if is_inside:  # the boxes that stand for a mesh may not reach so near its surface
                half, margin = np.full(3, radius / math.sqrt(3)), self._scene.margin
                owner = second - self._model.first_obstacle
                box = InnerBox(owner, Frame(vec3(centre)), vec3(2 * half), margin)
                gain, grow = _best_growth(-half, margin)
                found.append((gain, BesideBox(sphere, box, grow)))
        elif is_inside:
            (around,) = _on_piece(other, np.append(there, radius)[None])
            found.append(_in_ball(sphere, around, np.zeros(3)))
        return max(filter(None, found), key=lambda item: item[0], default=None)


def _in_ball(first: InnerBall, second: InnerBall, apart: Array) -> _Found:
    depth, grow = _best_growth(np.abs(apart), first.radius + second.radius)
    return depth, BesideBox(first, second, grow)


def _in_convexes(
    parts: Convexes,
    owners: Sequence[int | str],
    margin: float,
    spheres: list[InnerBall],
    centres: Array,
    radii: Array,
    counted: Array | bool = True,
) -> _Found | None:
    """Return a split on a ball inside a convex obstacle.

    `centres` are (balls, 3), or (n, balls, 3) for a split that must hold at n poses.
    """
    if not (len(parts) and spheres):
        return None
    centres = centres.reshape(-1, len(spheres), 3)
    distances = parts.distances(centres.reshape(-1, 3)).reshape(len(centres), len(spheres), -1)
    overlap = np.where(counted, radii[:, None] + margin - distances.max(axis=0), 0).ravel()
    found = []
    finalists = np.argpartition(-overlap, min(_FINALISTS, overlap.size) - 1)[:_FINALISTS]
    for sphere, part in zip(*divmod(finalists[overlap[finalists] > 0], len(parts)), strict=True):
        for pose, half in _boxes_facing(parts, part, centres[0, sphere]):
            rounding = margin + float(parts.rounds[part])
            beyond = np.abs((centres[:, sphere] - pose[:3, 3]) @ pose[:3, :3]).max(axis=0) - half
            depth, grow = _best_growth(beyond, radii[sphere] + rounding)
            found.append((depth, spheres[sphere], owners[part], pose, half, rounding, grow))
    if not found:
        return None
    depth, chosen, owner, pose, half, rounding, grow = max(found, key=lambda item: item[0])
    return depth, BesideBox(chosen, InnerBox(owner, Frame.of(pose), vec3(2 * half), rounding), grow)


def _boxes_facing(parts: Convexes, part: int, point: Array) -> list[tuple[Array, Array]]:
    """Return poses and half sizes of boxes in one part, a round one's turned to the point."""
    pose, half = pose_matrix(parts.centres[part], parts.rotations[part]), parts.halves[part]
    x, y, z = (point - pose[:3, 3]) @ pose[:3, :3]
    if parts.is_cylinder[part]:
        pose = pose @ pose_matrix(rotation=rotation_from_rpy((0, 0, math.atan2(y, x))))
        return [(pose, half * (math.cos(a), math.sin(a), 1)) for a in (math.pi / 4, 0.5, 0.25)]
    if not half.any():
        facing = 0, -math.atan2(z, math.hypot(x, y)), math.atan2(y, x)
        pose = pose @ pose_matrix(rotation=rotation_from_rpy(facing))
    return [(pose, half)]


def _best_growth(beyond: Array, radius: float) -> tuple[float, Vec3]:
    """Return the largest d with |max(beyond + d, 0)| <= radius, and that vector: how to grow a box,
    within the radius, so that it holds most deeply a point that is `beyond` its sides.
    """
    ordered = sorted(beyond.tolist(), reverse=True)
    for count in (1, 2, 3):  # of the axes along which it grows
        mean = sum(ordered[:count]) / count
        spread = sum((value - mean) ** 2 for value in ordered[:count])
        depth = math.sqrt(max(radius**2 - spread, 0.0) / count) - mean
        if count == 3 or ordered[count] + depth <= 0:
            break
    grow = np.maximum(beyond + depth, 0)
    grow *= min(1.0, radius / max(math.hypot(*grow), 1e-300))
    return depth, vec3(np.floor(grow * (1 - 1e-9) * 1e9) / 1e9)
