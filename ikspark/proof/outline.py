"""A certificate's tree of cases as things that can be listed and drawn."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from ikspark.checking.certificates import (
    allowed_by_equalities,
    checked_argument,
    claims_completeness,
    scene_spoken_of,
    weight_sizes,
)
from ikspark.checking.statement import slack_of
from ikspark.model.obstacles import Cuboid
from ikspark.model.options import LOOSEST_TOLERANCE, Options
from ikspark.model.result import Certificate
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, Vec3, vec3
from ikspark.proof.claim import Node, box_sides

Plane = tuple[Vec3, Vec3]  # a point of it, and its unit normal


@dataclass(frozen=True)
class Side:
    """A ball of the robot, a box that its centre must stay out of, and the side of the box that
    this case puts it beyond. `box` is None for another ball, and a region is to be stayed in.
    """

    link: str
    center: Vec3
    radius: float
    box: Cuboid | None = None
    plane: Plane | None = None


@dataclass(frozen=True, eq=False)
class CaseOutline:
    """One case, and those that it is split into.

    In a leaf, `bound` is the least error, and the tool cannot cross `tool_plane`. A leaf with no
    bound is not pruned: it is the small box round a posture of a complete list, and `posture`
    holds the joint values at its middle. A leaf that is pruned without the relaxation has the
    bound 0.
    """

    title: str
    side: Side | None
    children: "tuple[CaseOutline, ...]" = ()
    bound: float | None = None
    tool_plane: Plane | None = None
    posture: dict[str, float] | None = None


def outline_of(scene: Scene, certificate: Certificate) -> CaseOutline | None:
    """Check a certificate of either claim, and give its tree; InputError if it does not hold.

    None for version 1, whose cases mean nothing without the relaxation's rows.
    """
    if certificate["version"] == 1:
        return None
    scene = scene_spoken_of(scene, certificate)
    tolerance = Options().tolerance if claims_completeness(certificate) else LOOSEST_TOLERANCE
    reader = _Reader(scene, certificate, iter(checked_argument(scene, certificate, tolerance)))
    return reader.case("Every posture", None, certificate["tree"])


class _Reader:
    def __init__(self, scene: Scene, certificate: Certificate, bounds: Iterator[float]) -> None:
        self._scene, self._statement, self._bounds = scene, certificate["statement"], bounds
        self._frame, self._top = certificate.get("frame"), certificate["tree"]

    def case(self, title: str, side: Side | None, node: Node) -> CaseOutline:
        if "split" not in node and "except" in node:
            box = self._statement["except"][node["except"]]
            middle = {name: (low + high) / 2 for name, (low, high) in box.items()}
            return CaseOutline(f"{title}: a listed posture", side, posture=middle)
        if "root" in node and "except" in (own := self._top["children"][node["root"]]):
            return replace(self.case("", side, own), title=f"{title}: only root {node['root'] + 1}")
        if "root" in node or "axes" in node:
            return CaseOutline(title, side, bound=0.0)
        if "split" not in node:
            return self._leaf(title, side, node)
        cases = zip(self._cases(node["split"], side), node["children"], strict=True)
        return CaseOutline(title, side, tuple(self.case(*case, child) for case, child in cases))

    def _leaf(self, title: str, side: Side | None, leaf: Node) -> CaseOutline:
        least, sizes = next(self._bounds), weight_sizes(leaf)
        in_world = not leaf.get("frame", self._frame)
        bound, plane = least / (sum(sizes.values()) + sum(leaf["walls"])), None
        for index, target in enumerate(self._scene.targets if in_world else ()):
            size = sizes.get(name := f"targets[{index}].position", 0.0)
            others = allowed_by_equalities(
                self._scene,
                slack_of(self._statement),
                {k: v for k, v in sizes.items() if k != name},
            )
            if size > 1e-3 and plane is None:
                normal = np.array(leaf["weights"][name]) / size
                plane = vec3(target.position + normal * (least - others) / size), vec3(normal)
        return CaseOutline(title, side, (), bound, plane)

    def _cases(self, split: dict[str, Any], side: Side | None) -> list[tuple[str, Side | None]]:
        if "roots" in split:
            near = [f"At root {number}" for number, _ in enumerate(split["roots"], 1)]
            return [(title, side) for title in (*near, "Anywhere else")]
        if "at" in split:
            return [(title, side) for title in self._ranges(split["variable"], split["at"])]
        if "turn" in split:
            return [(f"{split['variable']} within one turn", side)]
        entry = self._statement["balls"][split["ball"]]
        ball = Side(entry["link"], vec3(entry["center"]), entry["radius"])
        if "grow" not in split:
            regions = enumerate(self._scene.regions)
            return [
                (f"{ball.link} in {box.name or f'region {k}'}", replace(ball, box=box))
                for k, box in regions
            ]
        if "other" in split:
            other = self._statement["balls"][split["other"]]["link"]
            return [
                (f"{ball.link} {_way(normal)} of {other}", ball)
                for normal in box_sides(np.eye(4), np.zeros(3))[0]
            ]
        return self._beside(ball, self._statement["boxes"][split["box"]], split["grow"])

    def _ranges(self, variable: str, at: float | list[float]) -> list[str]:
        values = at if isinstance(at, list) else [at]
        if self._scene.robot.joints[variable].kind == "prismatic":
            cuts = [f"{value:z.3g} m" for value in values]
        else:
            digits = 0 if len(values) == 1 else 1
            cuts = [f"{math.degrees(value):z.{digits}f}°" for value in values]
        between = [f"{variable} from {low} to {high}" for low, high in pairwise(cuts)]
        return (
            [f"{variable} below {cuts[0]}", *between, f"{variable} above {cuts[-1]}"]
            if cuts
            else [variable]
        )

    def _beside(
        self, ball: Side, entry: dict[str, Any], grow: list[float]
    ) -> list[tuple[str, Side | None]]:
        half = np.maximum(np.array(entry["size"]) / 2 + grow, 1e-6)
        box = Cuboid(entry["center"], vec3(2 * half), entry["quat_xyzw"])
        name = entry.get("link") or self._scene.obstacle_name(entry["obstacle"]).strip("'")
        normals, cases = box_sides(box.pose, half)[0], list[tuple[str, Side | None]]()
        for face in np.repeat(entry["size"], 2).argsort(kind="stable"):
            plane = vec3(box.center + normals[face] * half[face // 2]), vec3(normals[face])
            cases.append(
                (
                    f"{ball.link} {_way(normals[face])} of {name}",
                    replace(ball, box=box, plane=plane),
                )
            )
        return cases


def _way(normal: Array) -> str:
    """Word a direction by the world's nearest axis."""
    axis = int(np.abs(normal).argmax())
    return f"on the {'+' if normal[axis] > 0 else '−'}{'xyz'[axis]} side"
