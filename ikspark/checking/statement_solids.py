"""The check that a statement's balls are the robot's, and its boxes forbidden to them.

A ball may lie in several things at once, such as a finger and the part that it holds. Each has its
own rules of contact, and it is enough that one of them forbids the contact.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ikspark.errors import InputError
from ikspark.geometry.collision_model import CollisionModel, collision_model
from ikspark.geometry.contact_rules import Carried
from ikspark.geometry.exact.mesh_cache import cache_with_meshes
from ikspark.geometry.exact.mesh_solid import MeshSolid
from ikspark.geometry.exact.placed_solids import Piece
from ikspark.geometry.exact.primitives import BOX_CORNERS
from ikspark.geometry.exact.solids import Solid, obstacle_solid
from ikspark.model.items import Frame, Sphere
from ikspark.model.scene import NamePair, Scene
from ikspark.model.transforms import NO_TURN, Array, Vec3, apply, invert, vec3

_ROUNDING = 1e-10  # metres


def require(holds: object, why: str) -> None:
    """Refuse a statement, for the reason `why`, unless `holds`."""
    if not holds:
        raise InputError(f"its statement does not follow from the scene: {why}.")


@cache_with_meshes(1024)
def _owners(model: CollisionModel, link: str, centre: Vec3, radius: float) -> tuple[Carried, ...]:
    """Return a link's spheres, shapes and held things that contain a ball, given in its frame."""
    found: list[Carried] = [
        sphere
        for sphere in model.spheres
        if sphere.link == link
        and math.dist(sphere.center, centre) + radius <= sphere.radius + _ROUNDING
    ]
    for piece in model.own:
        if piece.link == link and piece.stretch is None:
            if piece.solid.contains_ball(apply(invert(piece.origin), centre), radius):
                found.append(piece)
    return tuple(found)


class StatementSolids:
    """The balls and boxes of a well-formed statement, set against a scene."""

    def __init__(self, scene: Scene, statement: dict[str, Any]) -> None:
        self._scene, self._statement, self._model = scene, statement, collision_model(scene)
        self._boxes = dict(enumerate(statement.get("boxes", ())))
        self._owners = {
            index: _owners(self._model, ball["link"], vec3(ball["center"]), ball["radius"])
            for index, ball in enumerate(statement.get("balls", ()))
        }

    def require_real(self) -> None:
        """Raise InputError unless the scene forbids every contact that the statement forbids."""
        for index, ball in enumerate(self._statement["balls"]):
            require(self._owners[index], f"ball {index} is not inside '{ball['link']}'")
        for index, box in self._boxes.items():
            if "obstacle" in box:
                is_there = box["obstacle"] in range(len(self._scene.obstacles))
                require(is_there, f"it needs obstacles[{box['obstacle']}], which the scene lacks")
                obstacle = self._scene.obstacles[box["obstacle"]]
                solid, margin = obstacle_solid(obstacle), self._scene.margin
                is_inside = _holds(solid, obstacle.pose, box, margin)
                require(is_inside, f"box {index} is not inside its obstacle")
            for ball in box["balls"]:
                is_real = self.pair_of({"ball": ball, "box": index})
                require(is_real, f"box {index} is not inside something that ball {ball} must avoid")
        for ball, other in self._statement.get("pairs", ()):
            is_real = self.pair_of({"ball": ball, "other": other})
            require(is_real, f"the balls {ball} and {other} may touch")
        for ball in self._statement.get("confined", ()):
            is_sphere = any(isinstance(x, Sphere) and not x.self_only for x in self._owners[ball])
            require(is_sphere and self._scene.regions, f"no region confines ball {ball}")

    def pair_of(self, split: dict[str, Any]) -> NamePair | None:
        """Return the names of the two things that a split on a collision keeps apart, if they must
        be.
        """
        model, mine = self._model, self._owners[split["ball"]]
        if "other" in split:
            return self._kept_apart(mine, self._owners[split["other"]])
        box = self._boxes[split["box"]]
        if "obstacle" not in box:
            return self._kept_apart(mine, self._still_pieces_round(box))
        avoiding = np.flatnonzero(model.must_avoid(mine)[:, box["obstacle"]])
        if not len(avoiding):
            return None
        return model.key_of(mine[avoiding[0]]), self._scene.obstacle_key(box["obstacle"])

    def _kept_apart(self, first: Sequence[Carried], second: Sequence[Carried]) -> NamePair | None:
        pairs = np.argwhere(self._model.must_keep_apart(first, second))
        if not len(pairs):
            return None
        return self._model.key_of(first[pairs[0, 0]]), self._model.key_of(second[pairs[0, 1]])

    def _still_pieces_round(self, box: dict[str, Any]) -> list[Piece]:
        robot, link = self._scene.robot, box["link"]
        pieces = [piece for piece in self._model.own if piece.link == link]
        if not pieces or robot.moves(link):
            return []
        pose = robot.link_poses()[link]
        return [piece for piece in pieces if _holds(piece.solid, pose @ piece.origin, box, 0.0)]


def _holds(solid: Solid, pose: Array, box: dict[str, Any], margin: float) -> bool:
    """Whether the box grown by its margin lies in the solid grown by `margin`."""
    local = invert(pose) @ Frame(box["center"], box.get("quat_xyzw") or NO_TURN).pose
    half, extra = np.array(box["size"], float) / 2, max(box.get("margin", 0) - margin, 0)
    if isinstance(solid, MeshSolid):
        return extra <= _ROUNDING and solid.contains_box(local, half)
    return all(solid.contains_ball(corner, extra) for corner in apply(local, BOX_CORNERS * half))
