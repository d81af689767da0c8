"""What keeps a posture that meets the targets from being a solution."""

from ikspark.checking.collisions import worst_collision
from ikspark.model.configuration import unmet_labels
from ikspark.model.transforms import Array
from ikspark.relaxation.problem import Problem

_GRAZING = 1e-7  # metres by which a sphere may be inside something


def barred_by(problem: Problem, q: Array) -> str:
    """Word the limit or the collision that bars a posture; empty if there is neither."""
    scene, mechanism = problem.scene, problem.mechanism
    for name, k in mechanism.drivers.items():
        if not problem.lower[k] <= q[k] <= problem.upper[k]:
            return f"'{name}' is past its limit"
    for tendon in scene.robot.tendon_limits:
        if not tendon.holds(mechanism.posture(q)):
            return f"the tendon '{tendon.name}' is past its range"
    if scene.configuration and unmet_labels(scene, mechanism.posture(q)):
        return "it is not in the kept configuration"
    if not problem.bodies_in_contact(q, -_GRAZING):  # quicker than finding the words
        return ""
    posture = mechanism.posture(q)
    worst = worst_collision(scene, posture, scene.robot.link_poses(posture))
    return worst[1] if worst else "it collides"
