"""The check of a proof: its statement against the scene, then its argument by the exact checker."""

import json
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ikspark import limits
from ikspark.checking import exact_checker
from ikspark.checking.posture import check_posture
from ikspark.checking.statement import Slack, require_follows, slack_of, stated_tolerance
from ikspark.checking.statement_solids import StatementSolids
from ikspark.errors import InputError
from ikspark.model.condition_keys import condition_key
from ikspark.model.items import Target
from ikspark.model.options import LOOSEST_TOLERANCE
from ikspark.model.result import Certificate, Proof
from ikspark.model.scene import NamePair, Scene
from ikspark.model.transforms import vec3

FORMAT = "ikspark-certificate"
Node = dict[str, Any]  # of a certificate's tree
_OTHER_NODES = "split", "except", "root", "axes"
_ABOVE_ROUNDING = 1.00001  # covers the checker's 1.41422 for the root of 2
_ON_TARGET = 1e-3  # metres and radians, for a posture that only illustrates a proof


def checker_source() -> str:
    """Return the text of the stand-alone checker."""
    return Path(exact_checker.__file__).read_text(encoding="utf-8")


def nodes_of(node: Node) -> Iterator[Node]:
    """Yield every node of a certificate's tree, each before its children."""
    yield node
    if "split" in node:
        for child in node["children"]:
            yield from nodes_of(child)


def leaves_of(node: Node) -> Iterator[Node]:
    """Yield, in order, the leaves that prune a case by the relaxation's dual variables."""
    return (item for item in nodes_of(node) if item.keys().isdisjoint(_OTHER_NODES))


def claims_completeness(certificate: Certificate) -> bool:
    """Whether it says that the postures lie in a list of boxes, rather than that there are none."""
    return certificate["version"] != 1 and "except" in certificate["statement"]


def axis_pair_leaves(certificate: Certificate) -> list[Node]:
    """List the leaves that prune a case by a pair of axes."""
    return [node for node in nodes_of(certificate["tree"]) if "axes" in node]


def is_linear_in_targets(certificate: Certificate) -> bool:
    """Whether the targets enter every leaf only through the constant in its weighted sum.

    They do not in another link's frame, where they move with the base, nor in a pair of axes.
    """
    has_frame = any(item.get("frame") for item in (certificate, *leaves_of(certificate["tree"])))
    return not (has_frame or axis_pair_leaves(certificate))


def scene_spoken_of(scene: Scene, certificate: Certificate) -> Scene:
    """Return the scene with its targets at the certificate's waypoint, which it must have."""
    waypoint = certificate.get("waypoint", scene.waypoint_count)
    if waypoint not in range(scene.waypoint_count + 1):
        raise InputError(f"the scene has no waypoint {waypoint}.")
    return scene.at_waypoint(waypoint) if scene.waypoint_count else scene


def check_certificate(scene: Scene, certificate: Certificate) -> Proof:
    """Return what a certificate of infeasibility shows; InputError if it does not hold."""
    scene = scene_spoken_of(scene, certificate)
    proof = proof_shown(scene, certificate, checked_bounds(scene, certificate))
    for entry in certificate.get("barred", ()):
        check = check_posture(scene, scene.robot.complete(entry["joints"]))
        is_barred = tuple(entry["hits"]) in proof.pairs and not check.keeps_constraints(0.0)
        if not (check.meets_targets(_ON_TARGET) and is_barred):
            raise InputError("a posture that it calls barred misses a target, or hits nothing.")
    return proof


def checked_bounds(scene: Scene, certificate: Certificate) -> list[float]:
    """Return the least value of the weighted sum L in each leaf of a certificate of infeasibility.

    Raises:
        InputError: It does not hold for this scene, or claims only that a list is complete.
    """
    if claims_completeness(certificate):
        raise InputError("it claims that a list of postures is complete, not that there are none.")
    if any("root" in node for node in nodes_of(certificate["tree"])):
        raise InputError("it uses a Newton test, which only a list of postures may.")
    return checked_argument(scene, certificate)


def checked_argument(
    scene: Scene, certificate: Certificate, tolerance: float = LOOSEST_TOLERANCE
) -> list[float]:
    """Check as `checked_bounds` does, but allow `except` boxes, whatever they are."""
    statement = certificate["statement"]
    for what, count, most in (
        ("cases", sum("split" not in n for n in nodes_of(certificate["tree"])), limits.CASES),
        ("joints", len(statement["joints"]), len(scene.robot.joints) + 1),
        ("balls", len(statement.get("balls", ())), limits.SPHERES),
        ("boxes", len(statement.get("boxes", ())), limits.OBSTACLES),
    ):
        if count > most:
            raise InputError(f"its {count} {what} are over the limit of {most}.")
    try:
        exact_checker.require_well_formed([statement.get(key) for key in ("balls", "boxes")])
        require_follows(scene, statement, tolerance)
        return exact_bounds(certificate)
    except exact_checker.Refused as refusal:
        raise InputError(f"{refusal}.") from None


def exact_bounds(certificate: Certificate) -> list[float]:
    """Run `exact_checker.check`. The last few results are remembered by their text."""
    return list(_bounds_of_text(json.dumps(certificate)))


@lru_cache(maxsize=8)
def _bounds_of_text(text: str) -> tuple[float, ...]:
    return tuple(map(float, exact_checker.check(json.loads(text))))


def check_cost_bound(scene: Scene, certificate: Certificate) -> float:
    """Return a cost f that no posture gets under while it keeps the constraints other than the
    targets.

    With w the targets' weights, |w| sqrt f is at least the leaf's bound, less what the loops allow.
    Raises InputError if the certificate does not hold.
    """
    bounds, costs = checked_bounds(scene, certificate), []
    if axis_pair_leaves(certificate):
        raise InputError("a pair of axes gives no bound on the cost.")
    for bound, leaf in zip(bounds, leaves_of(certificate["tree"]), strict=True):
        sizes = weight_sizes(leaf)
        kind = {name: condition_key(name).kind for name in sizes}
        goals = math.hypot(*(size for name, size in sizes.items() if kind[name] == "targets"))
        loops = {name: size for name, size in sizes.items() if kind[name] == "closures"}
        allowed = allowed_by_equalities(scene, slack_of(certificate["statement"]), loops)
        costs.append((max(bound - allowed, 0.0) / max(goals, 1e-9)) ** 2)
    return min(costs)


def weight_sizes(leaf: Node) -> dict[str, float]:
    """Return the length of a leaf's weights on each equality."""
    return {name: math.hypot(*weights) for name, weights in leaf["weights"].items()}


def allowance_of(scene: Scene, slack: Slack, name: str) -> float:
    """Return a little over the residual that the checker allows the equality of that name."""
    kind, number, part = condition_key(name)
    item = (scene.targets if kind == "targets" else scene.all_closures)[number]
    if not isinstance(item, Target):
        item = replace(item, tolerance=stated_tolerance(item, slack))
    is_orientation = part == "orientation"
    more = slack.radians if is_orientation else slack.metres
    if is_orientation and (item.axis is None if isinstance(item, Target) else item.kind == "rigid"):
        more *= math.sqrt(2)  # three axes move
    return _ABOVE_ROUNDING * (item.allowances[int(is_orientation)] + more)


def allowed_by_equalities(scene: Scene, slack: Slack, sizes: dict[str, float]) -> float:
    """Return the most that equalities with weights of those lengths can add to L."""
    return sum(size * allowance_of(scene, slack, name) for name, size in sizes.items())


def proof_shown(scene: Scene, certificate: Certificate, bounds: list[float]) -> Proof:
    """Summarise a checked certificate of infeasibility, whose leaves have those `bounds`.

    The causes are what the statement holds: the proof stands without all else.
    """
    statement, leaves = certificate["statement"], list(leaves_of(certificate["tree"]))
    names = dict.fromkeys(name for leaf in leaves for name, w in leaf["weights"].items() if any(w))
    contacts = [f"contacts[{k}]" for k in range(len(statement.get("contacts", ())))]
    sizes = [sum(weight_sizes(leaf).values()) + sum(leaf["walls"]) for leaf in leaves]
    errors = [bound / size for bound, size in zip(bounds, sizes, strict=True)]
    for leaf in axis_pair_leaves(certificate):  # it shows no more than that the slack is too little
        errors.append(min(slack_of(statement)))
        names |= {f"targets[{leaf['target']}].{part}": None for part in ("position", "orientation")}
    boxes = statement.get("boxes", ())
    links = [item["link"] for item in (*statement.get("balls", ()), *boxes) if "link" in item]
    proof = Proof(
        "blocked" if links else "pose",
        min(errors),
        len(errors),
        (*names, *contacts),
        tuple(name for name, ends in statement["limits"].items() if ends != [None, None]),
        tuple(dict.fromkeys(links)),
        tuple(dict.fromkeys(box["obstacle"] for box in boxes if "obstacle" in box)),
        pairs=_pairs_kept_apart(scene, certificate) if links else (),
        hits=tuple(tuple(entry["hits"]) for entry in certificate.get("barred", ())),
    )
    # A single region makes one case too, but then it is the region that bars the way.
    is_one_plane = proof.leaves == len(proof.conditions) == 1 and is_linear_in_targets(certificate)
    if links or not is_one_plane:
        return proof
    kind, number, part = proof.cited[0]
    if (kind, part) != ("targets", "position"):
        return proof
    normal = np.array(leaves[0]["weights"][proof.conditions[0]]) / sizes[0]
    point = scene.targets[number].position + normal * proof.bound
    return replace(proof, kind="reach", plane_point=vec3(point), plane_normal=vec3(normal))


def _pairs_kept_apart(scene: Scene, certificate: Certificate) -> tuple[NamePair, ...]:
    """Return the pairs that the tree splits on, the most used first."""
    solids = StatementSolids(scene, certificate["statement"])
    splits = [node["split"] for node in nodes_of(certificate["tree"]) if "split" in node]
    pairs = [solids.pair_of(split) for split in splits if "grow" in split and "ball" in split]
    return tuple(pair for pair, _ in Counter(filter(None, pairs)).most_common())
