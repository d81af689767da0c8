"""What every exporter is given."""

from dataclasses import dataclass

from ikspark.model.items import Frame, KeptPosture, Posture
from ikspark.model.obstacles import Attached
from ikspark.model.robot import Robot
from ikspark.motions.timing import Timing

QUAT_PARTS = ("qx", "qy", "qz", "qw")


@dataclass(frozen=True)
class PostureSet:
    """Named postures of one robot.

    Attributes:
        robot: The robot, standing on its scene's base.
        postures: For a motion, in the order in which they are passed through.
        timing: For a motion, its timed points.
        motors: For a motion, the joints that a controller is to drive.
        notices: What the user should know about a motion before running it.
        tools: The tools that are fitted to the robot.
    """

    robot: Robot
    postures: tuple[KeptPosture, ...]
    timing: Timing | None = None
    motors: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    tools: tuple[Attached, ...] = ()

    def values(self, kept: KeptPosture) -> Posture:
        """Return a value for every movable joint."""
        return self.robot.complete(kept.joints)

    def columns(self, kept: KeptPosture) -> dict[str, float]:
        """Return the `values`, with one number for each name."""
        return flattened(self.values(kept))

    def labels(self) -> list[str]:
        """Return distinct names that carry any status but solved, for formats that hold none."""
        labels: dict[str, None] = {}
        for kept in self.postures:
            name = kept.name or "posture"
            if kept.status != "solved":
                name += f" ({kept.status})"
            label, number = name, 1
            while label in labels:
                number += 1
                label = f"{name} {number}"
            labels[label] = None
        return list(labels)

    def setting_remark(self) -> str:
        """Say where the base and each tool centre point are, for formats of joint values alone.

        It is empty for a robot at the origin with no tool.
        """
        remarks = [
            f"The tool centre point is at {_pose_in_words(tool.tcp)} on '{tool.link}'."
            for tool in self.tools
            if tool.tcp
        ]
        if (base := self.robot.base) != Frame():
            remarks.insert(0, f"The robot's base stands at {_pose_in_words(base)} in the world.")
        return " ".join(remarks)


def _pose_in_words(frame: Frame) -> str:
    return f"position {list(frame.position)}, quat_xyzw {list(frame.quat_xyzw)}"


def flattened(posture: Posture) -> dict[str, float]:
    """Return one number for each name: a spherical joint `j` gives `j.qx` to `j.qw`."""
    flat: dict[str, float] = {}
    for name, value in posture.items():
        if isinstance(value, tuple):
            flat |= {f"{name}.{part}": v for part, v in zip(QUAT_PARTS, value, strict=True)}
        else:
            flat[name] = float(value)
    return flat
