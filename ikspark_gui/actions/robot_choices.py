"""Choices about the robot that a scene stores: the shapes of its links, and its soft limits."""

from collections.abc import Iterable
from dataclasses import replace

from ikspark.model.robot import LinkShape, Robot
from ikspark.model.scene import Scene
from ikspark_gui.actions.preparing import prepare
from ikspark_gui.state.session import Session

_UNDO_LABELS = {"visual": "Use visual shapes", "none": "Leave links out", None: "Restore shapes"}


def set_link_shapes(session: Session, links: Iterable[str], choice: LinkShape | None) -> None:
    """Have those links collide by their visual shapes, by none, or as the robot's file says."""
    before, wanted = session.scene, dict.fromkeys(links, choice)
    robot = before.robot.with_link_shapes(wanted)

    def done(_: object) -> None:
        if (now := session.scene).robot.published is before.robot.published:
            chosen = now.robot.with_link_shapes(wanted)
            session.document.edit(replace(now, robot=chosen), _UNDO_LABELS[choice])

    session.tasks.run("Preparing the shapes…", lambda: prepare(replace(before, robot=robot)), done)


def set_soft_limits(session: Session, in_force: bool) -> None:
    """Put the soft limits of the URDF's safety controller in force, or out of it."""
    document, robot = session.document, session.scene.robot.with_soft_limits(in_force)
    if in_force:  # the scene's own limits may pass them too
        robot = robot.with_limits(robot.soft_limits)
    label = "Use the soft limits" if in_force else "Ignore the soft limits"
    document.edit(
        _with_robot(session.scene, robot), label, posture=robot.fitted(document.posture)[0]
    )


def _with_robot(scene: Scene, robot: Robot) -> Scene:
    """Return the scene with a robot whose limits may be narrower, and its locks inside them."""
    postures = tuple(replace(kept, joints=robot.fitted(kept.joints)[0]) for kept in scene.postures)
    return replace(scene, robot=robot, postures=postures, locked=robot.fitted(scene.locked)[0])
