"""The same mechanism as seen from another of its links."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ikspark.model.items import Frame
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.links import Joint
from ikspark.model.mechanism import Mechanism
from ikspark.model.transforms import invert


@lru_cache(maxsize=64)
def rerooted(mechanism: Mechanism, link: str) -> Mechanism:
    """Return the mechanism with `link` as its root.

    `link` stands still, and the joints between it and the old base are walked backwards.

    Revolute and prismatic joints keep their values; a spherical joint's is inverted. The order
    of the coordinates in q changes.
    """
    robot, locked, joints = mechanism.robot, dict(mechanism.locked), {}
    for joint in reversed(robot.chain(link)):
        frame = f"{joint.name}\0"  # the joint's own frame; no URDF can hold this name
        joints[joint.name] = replace(
            joint, parent=joint.child, child=frame, origin=np.eye(4), axis=-joint.axis
        )
        joints[frame] = Joint(frame, "fixed", frame, joint.parent, invert(joint.origin), joint.axis)
        if isinstance(held := locked.get(joint.name), tuple):
            locked[joint.name] = -held[0], -held[1], -held[2], held[3]
    joints |= {name: joint for name, joint in robot.joints.items() if name not in joints}
    digest = f"{robot.digest}/{link}"
    return Mechanism(replace(robot, digest=digest, root=link, joints=joints, base=Frame()), locked)


def transferred(
    constraints: LinearConstraints, source: Mechanism, target: Mechanism
) -> LinearConstraints:
    """Rewrite vector equalities for a rerooted mechanism. They hold in every frame or in none."""
    links = [source.robot.root, *(body.joint.child for body in source.bodies.values())]
    bodies, frames = map(np.array, zip(*(target.frames[link] for link in links), strict=True))
    frames[0] = frames[0] @ invert(source.robot.base.pose)  # body 0 of the source is the world
    vectors = (frames[constraints.bodies] @ constraints.vectors[..., None])[..., 0]
    return replace(constraints, bodies=bodies[constraints.bodies], vectors=vectors)
