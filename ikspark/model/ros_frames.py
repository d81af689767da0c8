"""Whether poses that a table gives in a named frame are poses in the scene's world."""

import numpy as np

from ikspark.errors import InputError
from ikspark.model.robot import Robot


def require_world_frame(robot: Robot, poses: object) -> None:
    """Raise an InputError if `poses` has a `frame` that is not the world's."""
    name = getattr(poses, "frame", "").lstrip("/")
    if name in robot.links and not robot.moves(name):
        is_world = np.allclose(robot.link_poses()[name], np.eye(4), atol=1e-9)
    else:
        is_world = name.lower() in ("", "world", "map", "odom")
    if not is_world:
        raise InputError(
            f"The poses are in the frame '{name}', which is not known to be the world's. "
            "Transform them, and remove the table's column of frames."
        )
