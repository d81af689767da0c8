"""What keeps a posture that meets the targets from being a solution."""

from typing import Literal, NamedTuple

from ikspark.checking.collisions import worst_collision
from ikspark.model.configuration import unmet_labels
from ikspark.model.transforms import Array
from ikspark.relaxation.problem import Problem

_GRAZING = 1e-7  # metres by which a sphere may be inside something


class Bar(NamedTuple):
    """The kind of thing that bars a posture, and the same in words."""

    kind: Literal["free", "limit", "collision"] = "free"
    text: str = ""


def barred_by(problem: Problem, q: Array) -> str:
    """Word the limit or the collision that bars a posture; empty if there is neither."""
    return bar_of(problem, q).text


def bar_of(problem: Problem, q: Array) -> Bar:
    """Return what bars a posture. The kept configuration counts as a limit."""
    scene, mechanism = problem.scene, problem.mechanism
    for name, k in mechanism.drivers.items():
        if not problem.lower[k] <= q[k] <= problem.upper[k]:
            return Bar("limit", f"'{name}' is past its limit")
    for tendon in scene.robot.tendon_limits:
        if not tendon.holds(mechanism.posture(q)):
            return Bar("limit", f"the tendon '{tendon.name}' is past its range")
    if scene.configuration and unmet_labels(scene, mechanism.posture(q)):
        return Bar("limit", "it is not in the kept configuration")
    if not problem.bodies_in_contact(q, -_GRAZING):  # quicker than finding the words
        return Bar()
    posture = mechanism.posture(q)
    worst = worst_collision(scene, posture, scene.robot.link_poses(posture))
    return Bar("collision", worst[1] if worst else "it collides")
