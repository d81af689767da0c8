"""A robot's collision shapes as solids, and the spheres inside them."""

from collections.abc import Sequence
from functools import cached_property
from itertools import product
from pathlib import PureWindowsPath
from typing import NamedTuple

import numpy as np

from ikspark.errors import InputError
from ikspark.geometry.exact.mesh_cache import cache_with_meshes
from ikspark.geometry.exact.meshes import file_stamp, robot_size
from ikspark.geometry.exact.placed_solids import Piece, Placed
from ikspark.geometry.exact.primitives import BallSolid
from ikspark.geometry.exact.solids import Solid, shape_solids
from ikspark.model.items import Posture, Sphere
from ikspark.model.links import Shape
from ikspark.model.phrases import length
from ikspark.model.robot import Doubt, LinkPair, Robot
from ikspark.model.transforms import Array, apply, pose_matrix, vec3

_MOST_SPHERES = 3  # in a link
_LEAST_APART, _LEAST_RADIUS = 1.7, 0.3  # for a further one, in radii of those chosen
_NEGLIGIBLE = 0.1  # of the largest radius on a moving link


class LostShape(NamedTuple):
    """A link's mesh, by the name in the robot's file. `fault` is empty if it was not found."""

    link: str
    mesh: str
    fault: str


class RobotShapes:
    """The solids by which a robot's links collide, as `Robot.tested_shapes` chooses them.

    Attributes:
        pieces: The solids, each on its link.
        links: The links that have a piece.
        lost: The shapes that could not be read, and so cannot be tested.
        doubts: Those about meshes whose unit may be wrong.
        only_drawn: The links that have no <collision>, and are tested as they are drawn.
        has_collisions: Whether any link has a <collision>.
    """

    def __init__(self, robot: Robot) -> None:
        self.robot = robot
        self.pieces: list[Piece] = []
        self.doubts: list[Doubt] = []
        lost = []
        for name, shape in collision_shapes(robot):
            try:
                solids = shape_solids(shape)
            except InputError as error:
                lost.append(LostShape(name, shape.mesh_name, str(error) if shape.mesh_file else ""))
                continue
            if shape.kind == "mesh":
                self.doubts += doubts_about_unit(shape.mesh_name, solids[0][1], robot, name)
            stretch = shape if shape.stretch and shape.kind in ("box", "cylinder") else None
            self.pieces += [Piece(name, *solid, f"'{name}'", stretch) for solid in solids]
        self.lost = tuple(dict.fromkeys(lost))
        self.links = tuple(dict.fromkeys(str(piece.link) for piece in self.pieces))
        self.only_drawn = tuple(
            name
            for name, link in robot.links.items()
            if robot.tested_shapes(name) and not link.collisions
        )
        self.has_collisions = any(link.collisions for link in robot.links.values())

    @property
    def problems(self) -> list[str]:
        """Why the meshes that were found could not be read."""
        return list(dict.fromkeys(shape.fault for shape in self.lost if shape.fault))

    @cached_property
    def inner_spheres(self) -> tuple[Sphere, ...]:
        """A few large spheres inside each link, which delta assigns to regions."""
        balls = [
            ball
            for link in self.links
            for ball in largest_spheres([p for p in self.pieces if p.link == link], self.robot)
        ]
        largest = max((ball.radius for ball in balls if not ball.self_only), default=0.0)
        return tuple(ball for ball in balls if ball.radius >= _NEGLIGIBLE * largest)

    def sphere_under(self, link: str, point: Array) -> Sphere | None:
        """Return the largest sphere inside a link that reaches a point of its surface, in its
        frame.
        """
        balls = [
            Sphere(link, vec3(centre), ball[3])
            for piece in self.pieces
            if piece.link == link
            for ball in piece.solid.search_spheres
            if np.linalg.norm((centre := apply(piece.origin, ball[:3])) - point) < 1.5 * ball[3]
        ]
        return max(balls, key=lambda ball: ball.radius, default=None)

    def touching(self, posture: Posture, pairs: Sequence[LinkPair]) -> list[LinkPair]:
        """Return those of the pairs of links whose shapes overlap in that posture."""
        numbers: dict[str | None, list[int]] = {}
        for index, piece in enumerate(self.pieces):
            numbers.setdefault(piece.link, []).append(index)
        rows = [row for a, b in pairs for row in product(numbers.get(a, ()), numbers.get(b, ()))]
        if not rows:
            return []
        placed = place_pieces(self.pieces, self.robot, posture)
        hits = (rows[row] for row in placed.too_near(np.array(rows), np.zeros(len(rows))))
        found = {(self.pieces[a].link, self.pieces[b].link) for a, b in hits}
        return [pair for pair in pairs if pair in found]


def doubts_about_unit(name: str, solid: Solid, robot: Robot, link: str | None) -> list[Doubt]:
    """Return a doubt if a mesh's size is unlikely. A floor may dwarf the robot; a link may not."""
    width, size = 2 * float(solid.half.max()), robot_size(robot)
    file = PureWindowsPath(name).name  # which splits at either kind of slash
    mesh = f"the mesh '{file}' is {length(width)} wide"
    if width > max(5.0, (8 if link and robot.moves(link) else 40) * size):
        return [Doubt(file, f"{mesh}, as if it were in millimetres and lacked the scale 0.001")]
    if width < min(1e-3, 2e-3 * size):
        return [Doubt(file, f"{mesh}, so its scale may be wrong")]
    return []


def collision_shapes(robot: Robot) -> list[tuple[str, Shape]]:
    """Return each shape that is tested for collisions, with its link's name."""
    return [(name, shape) for name in robot.links for shape in robot.tested_shapes(name)]


def sphere_piece(sphere: Sphere) -> Piece:
    """Return a collision sphere as a solid on its link."""
    origin, solid = pose_matrix(sphere.center), BallSolid(sphere.radius)
    return Piece(sphere.link, origin, solid, f"'{sphere.link}'")


def place_pieces(pieces: Sequence[Piece], robot: Robot, posture: Posture) -> Placed:
    """Place the pieces at a posture, by the robot's plain forward kinematics."""
    poses = robot.link_poses(posture)
    pieces = [
        p.stretched(robot.telescope(p.link, posture)[2, 2]) if p.link and p.stretch else p
        for p in pieces
    ]
    frames = [poses[p.link] @ p.origin if p.link else p.origin for p in pieces]
    return Placed(pieces, np.reshape(frames, (-1, 4, 4)))


def largest_spheres(pieces: Sequence[Piece], robot: Robot) -> list[Sphere]:
    """Choose a link's largest inner sphere, and then those that add most to the ones chosen."""
    rigid = [piece for piece in pieces if piece.stretch is None]
    if not rigid:
        return []
    centres = np.concatenate([apply(p.origin, p.solid.search_spheres[:, :3]) for p in rigid])
    radii = np.concatenate([piece.solid.search_spheres[:, 3] for piece in rigid])
    link, chosen = str(rigid[0].link), list[int]()
    apart = np.full(len(radii), np.inf)  # from the nearest chosen ball, in that ball's radii
    merits = radii
    while len(chosen) < _MOST_SPHERES and merits.max() > 0:
        chosen.append(best := int(merits.argmax()))
        apart = np.minimum(apart, np.linalg.norm(centres - centres[best], axis=1) / radii[best])
        is_worth_adding = (apart > _LEAST_APART) & (radii > _LEAST_RADIUS * radii.max())
        merits = np.where(is_worth_adding, radii**3 * apart, 0.0)
    return [Sphere(link, vec3(centres[k]), radii[k], not robot.moves(link)) for k in chosen]


def shapes_of(robot: Robot) -> RobotShapes:
    """Return the robot's solids. They are made again only if its text or a mesh file has
    changed.
    """
    return _shapes(robot.published, shape_stamps(robot))


def shape_stamps(robot: Robot) -> tuple[object, ...]:
    """Return a value that changes when a mesh file by which the robot collides does."""
    return tuple(map(file_stamp, robot.published.tested_mesh_files))


@cache_with_meshes(32)
def _shapes(robot: Robot, _stamps: tuple[object, ...]) -> RobotShapes:
    return RobotShapes(robot)
