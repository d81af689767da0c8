"""A proof by one separating plane, as one term for each joint, for a person to add up.

Along the plane's normal n the tool stands at a constant plus Σ ⟨G_k, R_k⟩, where R_k is the
rotation of joint k's child link, and ⟨G_k, R_k⟩ is how far that link advances along n. The
certificate bounds each advance after adding corrections ⟨C_k, R_parent⟩, which one joint adds and
the next takes away again. (C_k is its Λ_k, negated and divided by the size of the target's weight.)

A constant can be moved from one joint to the next inside a correction, so the certificate's own
μ_k mean nothing singly. Here each correction is made zero in the furthest posture R*:

    ⟨G_k, R_k⟩ + Σ ⟨C_child, R_k - R*_k⟩ - ⟨C_k, R_parent - R*_parent⟩ ≤ bound_k.

The bounds have the same sum as before, and each is now the advance of its link in that posture.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from decimal import localcontext
from typing import Any

import numpy as np

from ikspark.checking.exact_checker import EXACT, Body, Statement
from ikspark.model.condition_keys import condition_key
from ikspark.model.result import Certificate
from ikspark.model.transforms import Array, nearest_rotation, skew

_SAMPLES = 1441  # of a joint's range, for finding the furthest posture
_DRAWN_EVERY = 16


@dataclass(frozen=True, eq=False)
class JointTerm:
    """One joint's inequality, in metres along the plane's normal.

    The arrays hold its left side over the joint's range, `ends` (radians or metres; a spherical
    joint has none). `least` and `most` are over all rotations of the parent, and `most` never
    exceeds `bound`. `stretched` is with the parent as it is in the furthest posture.
    """

    joint: str
    bound: float
    ends: tuple[float, float] | None
    is_prismatic: bool
    least: Array
    most: Array
    stretched: Array


def joint_terms(certificate: Certificate) -> list[JointTerm]:
    """Return the terms of a certificate that has one case, from the base outwards.

    The list is empty for a certificate of version 1, or one that has several cases, rests on
    several targets or on half-spaces, is stated in another link's frame, or couples mimic joints.
    """
    leaf = certificate.get("tree", {}) if certificate["version"] > 1 else {}
    if "weights" not in leaf or certificate.get("frame") or leaf.get("frame"):
        return []
    weights = leaf["weights"].items()
    sizes = [math.hypot(*w) for name, w in weights if condition_key(name).kind == "targets"]
    is_geared = any(any(entry.get("gear", ())) for entry in leaf["joints"].values())
    if np.count_nonzero(sizes) != 1 or any(leaf["walls"]) or is_geared:
        return []
    with localcontext(EXACT):
        statement = Statement(certificate["statement"])
    return _terms(statement, leaf, scale=-1 / max(sizes))


def _floats(values: Any) -> Array:
    return np.array(values, dtype=float)


def _advances(
    statement: Statement, leaf: dict[str, Any], scale: float
) -> tuple[dict[str | None, Array], dict[str | None, Array]]:
    """Return for each joint G (3, 3), and the pull (3,) on its origin."""
    advance: dict[str | None, Array] = defaultdict(lambda: np.zeros((3, 3)))
    pull: dict[str | None, Array] = defaultdict(lambda: np.zeros(3))
    for name, weights in leaf["weights"].items():
        pairs = statement.equalities[name][1]
        for weight, ends in zip(scale * _floats(weights).reshape(-1, 3), pairs, strict=True):
            for (owner, vector, is_point), signed in zip(ends, (weight, -weight), strict=True):
                advance[owner] += np.outer(signed, _floats(vector))
                if is_point:
                    pull[owner] += signed
    for name, body in reversed(statement.bodies.items()):
        advance[body.parent] += np.outer(pull[name], _floats(body.origin[1]))
        pull[body.parent] += pull[name]
    return advance, pull


def _terms(statement: Statement, leaf: dict[str, Any], scale: float) -> list[JointTerm]:
    advance, pull = _advances(statement, leaf, scale)
    bodies = {name: body for name, body in statement.bodies.items() if name in leaf["joints"]}
    taken = {
        name: scale * _floats(leaf["joints"][name].get("lambda", [0] * 9)).reshape(3, 3)
        for name in bodies
    }
    furthest: dict[str | None, Array] = defaultdict(lambda: np.eye(3))
    terms = []
    for name, body in bodies.items():
        parent = _floats(body.known) if body.known else furthest[body.parent]
        added = sum((taken[k] for k in bodies if bodies[k].parent == name), np.zeros((3, 3)))
        if body.kind == "ball":
            ends, turns = None, np.array([parent.T @ nearest_rotation(advance[name] + added)] * 2)
            own = np.array([advance[name]] * 2)
        else:
            ends = _range(statement, body)
            turns, own = _along_range(body, np.linspace(*ends, _SAMPLES), advance[name], pull[name])
        # The left side is ⟨M, R_parent⟩ + shift, with one matrix M for each value of the joint.
        matrices = (own + added) @ turns.transpose(0, 2, 1) - taken[name]
        with_parent = np.sum(matrices * parent, axis=(1, 2))
        furthest[name] = parent @ turns[with_parent.argmax()]
        shift = float(np.sum(taken[name] * parent) - np.sum(added * furthest[name]))
        drawn = slice(None, None, _DRAWN_EVERY if ends else 1)
        least = most = stretched = with_parent[drawn]
        if body.known is None and body.kind != "ball":
            least, most = (
                -_most_over_rotations(-matrices[drawn]),
                _most_over_rotations(matrices[drawn]),
            )
        bound = scale * leaf["joints"][name]["mu"] + shift
        curves = (curve + shift for curve in (least, most, stretched))
        terms.append(JointTerm(name, bound, ends, body.kind == "slider", *curves))
    return terms


def _range(statement: Statement, body: Body) -> tuple[float, float]:
    low, high = statement.ranges[body.variable]
    if low is None or high is None:
        return -math.pi, math.pi
    return float(low * body.ratio), float(high * body.ratio)


def _along_range(body: Body, values: Array, advance: Array, pull: Array) -> tuple[Array, Array]:
    """Return the child's rotation in its parent, and G, at n joint values: (n, 3, 3) each."""
    origin, axis, values = _floats(body.origin[0]), _floats(body.axis), values[:, None, None]
    if body.kind == "slider":
        return np.broadcast_to(origin, (len(values), 3, 3)), advance + values * np.outer(pull, axis)
    cross = skew(axis)  # Rodrigues' formula follows
    turns = origin @ (np.eye(3) + np.sin(values) * cross + (1 - np.cos(values)) * cross @ cross)
    return turns, np.broadcast_to(advance, turns.shape)


def _most_over_rotations(matrices: Array) -> Array:
    """Return max ⟨M, R⟩ over rotations: the singular values' sum, the last signed as det M."""
    singular = np.linalg.svd(matrices, compute_uv=False)
    return singular[:, 0] + singular[:, 1] + np.sign(np.linalg.det(matrices)) * singular[:, 2]
