"""Targets, closed loops and contacts as linear constraints on a mechanism."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from ikspark.model.condition_keys import ConditionKey
from ikspark.model.items import LOOP_ROUNDING, Contact, Frame, Target
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.mechanism import Mechanism
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, invert

_ALL_AXES = np.eye(3)
Role = Literal["goal", "loop", "inequality"]
_Placed = tuple[int, Array]  # a body, and a frame on it


@dataclass(frozen=True, eq=False)
class Condition:
    """Constraints that must be zero (goal, loop) or at least zero (inequality).

    Goals make up the paper's cost f = |p - p*|^2 + |R - R*|_F^2; the rest hold even when a
    goal is missed. Certificates cite conditions by `name`.
    """

    key: ConditionKey
    role: Role
    rows: LinearConstraints
    allowance: float = 0.0  # how long the vector of its rows may be
    rounding: float = 0.0  # the same for a loop with no tolerance, used only if it cannot be zero

    @cached_property
    def name(self) -> str:
        return str(self.key)

    @property
    def is_equality(self) -> bool:
        """Whether it makes two vectors equal, which means the same in every frame."""
        return self.key.part in ("position", "orientation")

    @property
    def bodies(self) -> set[int]:
        """The moving bodies that it constrains."""
        return set(self.rows.bodies.ravel().tolist()) - {0}


def conditions_of(scene: Scene, mechanism: Mechanism, *, pin: bool) -> list[Condition]:
    """Write a scene's targets, loops and contacts as conditions on the mechanism.

    With `pin`, a loop tied to a body that a full-pose target fixes is tied to the world.

    That is the same problem when targets must be met, and it frees the two sides of each other.
    Without it the cost f is wanted, which knows nothing of tolerances.
    """
    conditions = []
    for index, target in enumerate(scene.targets):
        tool = _place(mechanism, target.link, target.offset)
        goals = _coincide("targets", index, "goal", tool, (0, target.pose), _axes(target))
        if pin and any(allowances := target.allowances):
            goals = [replace(g, allowance=a) for g, a in zip(goals, allowances, strict=False)]
        conditions += goals
    pinned = pinned_bodies(scene, mechanism) if pin and scene.all_closures else {}
    for index, loop in enumerate(scene.all_closures):
        here = _place(mechanism, loop.link, loop.offset)
        there = _place(mechanism, loop.to_link, loop.to_offset)
        # Replace the side that was pinned first: the other may be pinned only through this loop.
        for body, pose in pinned.items():
            if body in (here[0], there[0]):
                fixed, here = (here, there) if body == here[0] else (there, here)
                there = 0, pose @ fixed[1]
                break
        axes = None if loop.kind == "ball" else loop.axes
        equalities = _coincide("closures", index, "loop", here, there, axes)
        conditions += [
            replace(item, allowance=given) if given else replace(item, rounding=rounding)
            for item, given, rounding in zip(
                equalities, loop.allowances, LOOP_ROUNDING, strict=False
            )
        ]
    for index, contact in enumerate(scene.contacts):
        conditions += _touch(index, scene, mechanism, contact)
    return conditions


def pinned_bodies(scene: Scene, mechanism: Mechanism) -> dict[int, Array]:
    """Return the poses that full-pose targets fix: directly, and then through rigid loops."""
    pinned = {0: np.eye(4)}
    for target in scene.targets:
        if target.is_full_pose and not any(target.allowances):
            body, frame = _place(mechanism, target.link, target.offset)
            pinned.setdefault(body, target.pose @ invert(frame))
    welds = [
        (_place(mechanism, loop.link, loop.offset), _place(mechanism, loop.to_link, loop.to_offset))
        for loop in scene.all_closures
        if loop.kind == "rigid" and not any(loop.allowances)
    ]
    known = 0
    while known < len(pinned):
        known = len(pinned)
        for (body, frame), (other, other_frame) in welds + [weld[::-1] for weld in welds]:
            if body in pinned and other not in pinned:
                pinned[other] = pinned[body] @ frame @ invert(other_frame)
    return pinned


def rows_with_role(conditions: list[Condition], role: Role) -> LinearConstraints:
    """Join the constraints of the conditions that have that role and no tolerance."""
    return LinearConstraints.join(
        [c.rows for c in conditions if c.role == role and not c.allowance]
    )


def _place(mechanism: Mechanism, link: str, offset: Frame) -> _Placed:
    body, frame = mechanism.frames[link]
    return body, frame @ offset.pose


def _axes(target: Target) -> Array | None:
    if target.quat_xyzw is None:
        return None
    return _ALL_AXES if target.axis is None else np.array([target.axis])


def _coincide(
    kind: str, number: int, role: Role, here: _Placed, there: _Placed, axes: Array | None
) -> list[Condition]:
    """Make two frames' origins coincide, and also the given axes (rows) of both."""
    (body, frame), (other, other_frame) = here, there
    position = LinearConstraints.differences(body, frame.T[3:], other, other_frame.T[3:])
    conditions = [Condition(ConditionKey(kind, number, "position"), role, position)]
    if axes is not None:
        turn = LinearConstraints.differences(
            body, axes @ frame.T[:3], other, axes @ other_frame.T[:3]
        )
        conditions.append(Condition(ConditionKey(kind, number, "orientation"), role, turn))
    return conditions


def _touch(number: int, scene: Scene, mechanism: Mechanism, contact: Contact) -> list[Condition]:
    body, frame = mechanism.frames[contact.link]
    point = frame @ (*contact.point, 1.0)
    cuboid = scene.touched_box(contact)
    axes, half = cuboid.pose[:3, :3].T, np.array(cuboid.size) / 2
    normal = contact.face_sign * axes[[contact.face_axis]]
    height = normal @ cuboid.center + half[contact.face_axis] + contact.standoff
    along = [k for k in range(3) if k != contact.face_axis]
    inward = np.concatenate([axes[along], -axes[along]])
    edges = inward @ cuboid.center - np.tile(half[along], 2)
    on_plane = LinearConstraints.heights(body, point, normal, height)
    within_edges = LinearConstraints.heights(body, point, inward, edges)
    return [
        Condition(ConditionKey("contacts", number, "plane"), "loop", on_plane),
        Condition(ConditionKey("contacts", number, "edges"), "inequality", within_edges),
    ]
