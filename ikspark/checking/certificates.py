"""The check of a proof: its statement against the scene, then its argument by the exact checker."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ikspark import limits
from ikspark.checking import exact_checker
from ikspark.checking.statement import require_follows
from ikspark.errors import InputError
from ikspark.model.result import Certificate, Proof
from ikspark.model.scene import Scene
from ikspark.model.transforms import vec3

FORMAT, VERSION = "ikspark-certificate", 2


def checker_source() -> str:
    return Path(exact_checker.__file__).read_text(encoding="utf-8")


def leaves_of(node: dict[str, Any]) -> Iterator[dict[str, Any]]:
    if "split" not in node:
        yield node
    for child in node["children"] if "split" in node else ():
        yield from leaves_of(child)


def scene_spoken_of(scene: Scene, certificate: Certificate) -> Scene:
    waypoint = certificate.get("waypoint", scene.waypoint_count)
    if waypoint not in range(scene.waypoint_count + 1):
        raise InputError(f"the scene has no waypoint {waypoint}.")
    return scene.at_waypoint(waypoint) if scene.waypoint_count else scene


def check_certificate(scene: Scene, certificate: Certificate) -> Proof:
    """What the certificate shows about the scene, or InputError."""
    scene = scene_spoken_of(scene, certificate)
    bounds = checked_bounds(scene, certificate)
    return proof_shown(scene, certificate, bounds)


def checked_bounds(scene: Scene, certificate: Certificate) -> list[float]:
    """The least value of the weighted sum L in each leaf, or InputError."""
    if certificate["format"] != FORMAT:
        raise InputError(f"it is not an {FORMAT}.")
    statement = certificate["statement"]
    for what, count, most in (
        ("cases", sum(1 for _ in leaves_of(certificate["tree"])), limits.CASES),
        ("joints", len(statement["joints"]), len(scene.robot.joints)),
        ("balls", len(statement.get("balls", ())), limits.SPHERES),
        ("boxes", len(statement.get("boxes", ())), limits.OBSTACLES),
    ):
        if count > most:
            raise InputError(f"its {count} {what} are over the limit of {most}.")
    require_follows(scene, statement)
    try:
        return [float(bound) for bound in exact_checker.check(certificate)]
    except exact_checker.Refused as refusal:
        raise InputError(f"{refusal}.") from None


def check_cost_bound(scene: Scene, certificate: Certificate) -> float:
    """A cost f that no posture gets under while it keeps the constraints other than the targets.

    With w the targets' weights, |w| sqrt f is at least the leaf's bound, less what the loops allow.
    """
    bounds, costs = checked_bounds(scene, certificate), []
    for bound, leaf in zip(bounds, leaves_of(certificate["tree"]), strict=True):
        sizes = {name: math.hypot(*weights) for name, weights in leaf["weights"].items()}
        goals = math.hypot(*(size for name, size in sizes.items() if name.startswith("targets")))
        loops = sum(size for name, size in sizes.items() if name.startswith("closures"))
        allowed = 1.5 * certificate["statement"]["slack"] * loops
        costs.append((max(bound - allowed, 0.0) / max(goals, 1e-9)) ** 2)
    return min(costs)


def tie_allowance(scene: Scene, slack: float, name: str) -> float:
    """A little over what the checker allows the tie of that name."""
    kind, number, part = re.split(r"\[|\]\.", name)
    target, turns = scene.targets[int(number)] if kind == "targets" else None, part == "orientation"
    three_axes = turns and (target is None or target.axis is None)
    given = target.allowances[turns] if target else 0.0
    return 1.00001 * (given + slack * (math.sqrt(2) if three_axes else 1))


def allowed_by_ties(scene: Scene, slack: float, sizes: dict[str, float]) -> float:
    """The most that ties with weights of those lengths can add to L."""
    return sum(size * tie_allowance(scene, slack, name) for name, size in sizes.items())


def proof_shown(scene: Scene, certificate: Certificate, bounds: list[float]) -> Proof:
    """The causes are what the statement holds: the proof stands without all else."""
    statement, leaves = certificate["statement"], list(leaves_of(certificate["tree"]))
    names = dict.fromkeys(name for leaf in leaves for name, w in leaf["weights"].items() if any(w))
    contacts = [f"contacts[{k}]" for k in range(len(statement.get("contacts", ())))]
    sizes = [
        sum(math.hypot(*w) for w in leaf["weights"].values()) + sum(leaf["walls"])
        for leaf in leaves
    ]
    boxes = statement.get("boxes", ())
    links = [item["link"] for item in (*statement.get("balls", ()), *boxes) if "link" in item]
    proof = Proof(
        "blocked" if links else "pose",
        min(bound / size for bound, size in zip(bounds, sizes, strict=True)),
        len(leaves),
        (*names, *contacts),
        tuple(name for name, ends in statement["limits"].items() if ends != [None, None]),
        tuple(dict.fromkeys(links)),
        tuple(dict.fromkeys(box["obstacle"] for box in boxes if "obstacle" in box)),
    )
    # A single region makes one case too, but then it is the region that bars the way.
    if links or certificate.get("frame") or not len(leaves) == len(proof.conditions) == 1:
        return proof
    if not (match := re.fullmatch(r"targets\[(\d+)\]\.position", proof.conditions[0])):
        return proof
    normal = np.array(leaves[0]["weights"][match[0]]) / sizes[0]
    point = scene.targets[int(match[1])].position + normal * proof.bound
    return replace(proof, kind="reach", plane_point=vec3(point), plane_normal=vec3(normal))
