"""The check that a list of postures is complete.

The certificate shows that every posture lies in one of its `except` boxes of joint values, once
whole turns are taken off, and from version 4 that no box holds two. It remains to see that each
box is small, and holds a listed posture.
"""

import math
from collections.abc import Sequence
from decimal import ROUND_UP, Context

import numpy as np

from ikspark.checking.certificates import (
    allowance_of,
    checked_argument,
    claims_completeness,
    nodes_of,
)
from ikspark.checking.quality import working_coordinates
from ikspark.checking.statement import Slack
from ikspark.checking.windings import MOST_WINDINGS, has_every_winding
from ikspark.errors import InputError
from ikspark.model.conditions import conditions_of, pinned_bodies
from ikspark.model.items import Posture
from ikspark.model.mechanism import mechanism_of
from ikspark.model.options import LOOSEST_TOLERANCE, Options
from ikspark.model.phrases import length
from ikspark.model.result import Certificate
from ikspark.model.scale import length_tolerance
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array

WIDEST = 0.1  # radians, or metres of a prismatic joint: how far a box may reach from its posture
_ROUNDING = 1e-3  # by which a posture of method sdp may lie outside a box of version 3


def boxed_variables(scene: Scene) -> list[str]:
    """List the joints that a box must bound: those that move a target, a loop or a contact.

    Raises:
        InputError: A spherical joint, which has no range, is among them. It may be only where a
            full pose fixes its child, since the other joints then decide its value.
    """
    mechanism = mechanism_of(scene.robot, scene.locked)
    working, pinned = working_coordinates(scene, mechanism), pinned_bodies(scene, mechanism)
    names = []
    for name, coordinate in mechanism.drivers.items():
        joint = scene.robot.joints[name]
        if coordinate not in working:
            continue
        if joint.kind != "spherical":
            names.append(name)
        elif mechanism.frames[joint.child][0] not in pinned:
            raise InputError(f"no box of joint values can bound the spherical joint '{name}'.")
    return names


def tolerance_of_list(scene: Scene, postures: Sequence[Posture]) -> float:
    """Return the least tolerance that a proof about these postures may have.

    It is that of method auto, or more if a listed posture needs more. Two roots can be told apart
    only if the error between them rises above it.
    """
    mechanism, tolerance = mechanism_of(scene.robot, scene.locked), Options().tolerance
    equalities = [c for c in conditions_of(scene, mechanism, pin=False) if c.role != "inequality"]
    for posture in postures:
        poses = mechanism.body_poses(mechanism.vector(posture))
        for item in equalities:
            given = allowance_of(scene, Slack(0, 0), item.name) if item.is_equality else 0.0
            error = float(np.linalg.norm(item.rows.values(poses))) - given
            is_length = item.rows.vectors[0, 0, 3]
            tolerance = max(
                tolerance, error / (length_tolerance(scene.robot, 1) if is_length else 1)
            )
    return min(tolerance, LOOSEST_TOLERANCE)


def check_completeness(
    scene: Scene, certificate: Certificate, postures: Sequence[Posture]
) -> float:
    """Check that the scene has no posture but these, whole turns and idle joints aside.

    Args:
        scene: A scene without a path.
        certificate: One whose statement has `except` boxes.
        postures: The list that is called complete, in any order. They are not themselves checked.

    Returns:
        The width of the claim: every posture is within this of a listed one, in each joint that
        moves a target. Radians, or metres for a prismatic joint.

    Raises:
        InputError: The certificate does not hold, or one of its boxes has no posture of its own.
    """
    from scipy.optimize import linear_sum_assignment

    if not claims_completeness(certificate) or scene.waypoint_count:
        raise InputError("it does not claim that this scene's list of postures is complete.")
    boxes, names = certificate["statement"]["except"], boxed_variables(scene)
    if len(boxes) > len(postures):
        raise InputError(
            f"it leaves room for {len(boxes)} postures, but {len(postures)} are listed."
        )
    if any(box.keys() != set(names) for box in boxes):
        raise InputError("a box does not bound just the joints that move the targets.")
    mechanism = mechanism_of(scene.robot, scene.locked)
    turning = {name for name, k in mechanism.drivers.items() if mechanism.turns[k]}
    for node in nodes_of(certificate["tree"]):
        split = node.get("split", {})
        for name in [split["variable"]] if "turn" in split else node.get("turns", ()):
            if name not in turning:
                raise InputError(f"a whole turn of '{name}' changes the posture.")
    is_v3 = certificate["version"] == 3
    padding = _ROUNDING if is_v3 else 0.0
    tolerance = LOOSEST_TOLERANCE if is_v3 else tolerance_of_list(scene, postures)
    checked_argument(scene, certificate, tolerance)

    ends = np.reshape([[box[name] for name in names] for box in boxes], (len(boxes), len(names), 2))
    values = np.reshape(
        [[p[name] for name in names] for p in postures], (len(postures), len(names))
    )
    halves = np.diff(ends)[:, None, :, 0] / 2
    apart = values - ends.mean(axis=2)[:, None]  # (boxes, postures, joints)
    turns = np.array([name in turning for name in names], bool)
    apart = np.abs(np.where(turns, (apart + math.pi) % math.tau - math.pi, apart))
    reaches = (apart + halves).max(axis=2, initial=0)
    fits = (apart <= halves + padding).all(axis=2) & (reaches <= WIDEST + padding)
    matched = linear_sum_assignment(np.where(fits, reaches, len(boxes) + 1.0))
    if not fits[matched].all():
        raise InputError("one of its boxes is not a small one round a listed posture of its own.")
    if not is_v3 and any(_has_repeat(values[row]) for row in fits):
        raise InputError("a posture is listed twice.")
    lists_windings = not is_v3 and len(boxes) < fits.sum() and len(postures) < MOST_WINDINGS
    if lists_windings and not has_every_winding(scene, postures):
        raise InputError("it lists some windings of its postures, but not all.")
    return float(reaches[matched].max(initial=0))


def _has_repeat(values: Array) -> bool:
    """Whether two postures of one box are the same, and not whole turns apart."""
    return len(np.unique(np.round((values - values[:1]) / math.tau), axis=0)) < len(values)


def width_in_words(scene: Scene, width: float) -> str:
    """Word a width from `check_completeness`, rounded up: "0.6°", or "0.6° or 11 mm"."""
    kinds = {scene.robot.joints[name].kind for name in boxed_variables(scene)}
    angle = f"{Context(2, ROUND_UP).create_decimal_from_float(math.degrees(width)):f}°"
    if "prismatic" not in kinds:
        return angle
    shift = length(1.05 * width)  # it rounds to two digits
    return f"{angle} or {shift}" if "revolute" in kinds else shift
