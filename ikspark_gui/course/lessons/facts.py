"""Statements about a run that a lesson can wait for, or stake its text on."""

from dataclasses import dataclass, fields, replace
from itertools import product
from typing import Any, Literal

import numpy as np

from ikspark.checking.collisions import colliding_spheres
from ikspark.geometry.exact.placed_solids import Piece, Placed
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.model.items import Item
from ikspark.model.result import Result, Status
from ikspark.model.scene import Scene
from ikspark.model.transforms import vec3
from ikspark.recovery.iterates import Iterate

Range = tuple[float, float]


@dataclass(frozen=True)
class Facts(Item):
    """Statements that must all hold of a run. A pair is a range, and "first" means iterate 0."""

    status: Status | None = None
    proof: Literal["reach", "pose", "blocked", "none"] | None = None
    bound: Range | None = None
    postures: Range | None = None
    complete: bool | None = None
    iterations: Range | None = None
    restarts: Range | None = None
    first_gap: Range | None = None
    last_gap: Range | None = None
    first_miss: Range | None = None
    last_miss: Range | None = None
    first_delta: Range | None = None
    last_delta: Range | None = None
    last_collides: bool | None = None
    cost_over_bound: Range | None = None
    largest_c: Range | None = None
    at_limit: str | None = None
    added_points: Range | None = None
    cases: Range | None = None
    regions_are_free: bool | None = None


def _least_decided(frame: Iterate) -> float:
    """Return the largest delta of the sphere that is most divided."""
    if frame.delta is None:
        return np.nan
    largest = np.nan_to_num(frame.delta).max(axis=1)
    return float(largest[largest > 0].min(initial=1.0))


def _regions_are_free(scene: Scene) -> bool:
    """Whether no drawn region reaches more than a millimetre into an obstacle."""
    shrunk = [
        replace(region, size=vec3(np.maximum(np.subtract(region.size, 2e-3), 1e-6)))
        for region in scene.regions
    ]
    solids = [*shrunk, *scene.obstacles]
    pieces = [Piece(None, solid.pose, obstacle_solid(solid), solid.name) for solid in solids]
    placed = Placed(pieces, np.array([solid.pose for solid in solids]))
    pairs = product(range(len(shrunk)), range(len(shrunk), len(solids)))
    return not any(placed.collide(*pair) for pair in pairs)


def unmet(facts: Facts, scene: Scene, frames: list[Iterate], result: Result) -> list[str]:
    """Return the facts that do not hold of a run of `scene`, each with what was found instead."""
    posture, joints = result.joints or (frames[-1].joints if frames else {}), scene.robot.joints
    at_limits = [n for n, value in posture.items() if value in (joints[n].lower, joints[n].upper)]
    found: dict[str, Any] = {
        "status": result.status,
        "proof": result.proof.kind if result.proof else "none",
        "bound": result.proof.bound if result.proof else np.nan,
        "postures": len(result.postures) or int(result.status == "solved"),
        "complete": result.complete,
        "iterations": result.iterations,
        "restarts": result.restarts,
        "added_points": max((frame.added_points for frame in frames), default=0),
        "cases": result.proof.leaves if result.proof else 0,
        "largest_c": max((frame.c or 0 for frame in frames), default=0),
        "at_limit": facts.at_limit if facts.at_limit in at_limits else None,
    }
    if result.cost and result.cost_bound:
        found["cost_over_bound"] = result.cost / result.cost_bound
    if facts.regions_are_free is not None:
        found["regions_are_free"] = _regions_are_free(scene)
    if facts.last_collides is not None and frames:
        last = frames[-1]
        colliding = colliding_spheres(scene, last.spheres, last.link_poses, with_itself=False)
        found["last_collides"] = bool(colliding.any())
    for name, frame in zip(("first", "last"), frames[:1] + frames[-1:], strict=False):
        found[f"{name}_gap"], found[f"{name}_miss"] = frame.rank_gap, frame.cost**0.5
        found[f"{name}_delta"] = _least_decided(frame)
    failures = []
    for name in (item.name for item in fields(facts)):
        wanted, value = getattr(facts, name), found.get(name, np.nan)
        if isinstance(wanted, tuple):
            holds = wanted[0] <= value <= wanted[1]
        else:
            holds = wanted is None or wanted == value
        if not holds:
            failures.append(f"{name} is {value}, not {wanted}")
    return failures
