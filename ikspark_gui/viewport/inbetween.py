"""The robot part of the way from one iterate to the next, for smooth animations."""

import math

from ikspark.model.items import JointValue
from ikspark.model.links import Joint
from ikspark.model.robot import Robot
from ikspark.model.transforms import slerp
from ikspark_gui.state.display import Shown


def _joint_between(joint: Joint, first: JointValue, second: JointValue, share: float) -> JointValue:
    if isinstance(first, tuple) and isinstance(second, tuple):
        return slerp(first, second, share)
    assert not isinstance(first, tuple) and not isinstance(second, tuple)
    step = second - first
    if joint.kind == "revolute" and math.isinf(joint.upper - joint.lower):
        step = math.remainder(step, math.tau)
    return first + share * step


def between(robot: Robot, first: Shown, second: Shown, share: float) -> Shown:
    """Blend two robots: linearly if relaxed, which keeps the joints together, else by joint."""
    posture = robot.complete(
        {
            name: _joint_between(robot.joints[name], value, second.posture[name], share)
            for name, value in first.posture.items()
        }
    )
    if not (first.relaxed or second.relaxed):
        return Shown(robot.link_poses(posture), posture, False)
    poses = {link: pose + share * (second.poses[link] - pose) for link, pose in first.poses.items()}
    return Shown(poses, posture, True)
