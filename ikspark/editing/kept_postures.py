"""Kept postures: the poses that they teach, and whether they still hold in a changed scene."""

from dataclasses import replace

from ikspark.checking.path import tool_targets
from ikspark.checking.posture import check_posture
from ikspark.model.items import KeptPosture, Target
from ikspark.model.phrases import length
from ikspark.model.scene import Scene
from ikspark.model.transforms import NO_TURN


def with_taught_poses(scene: Scene, kept: KeptPosture) -> KeptPosture:
    """Record where a posture puts the scene's tools in the world, and where the base stands."""
    tools = [Target(t.link, t.position, NO_TURN, offset=t.offset) for t in scene.targets]
    taught = tool_targets(replace(scene, targets=tuple(tools)), scene.robot.complete(kept.joints))
    return replace(kept, targets=tuple(taught), base=scene.base)


def with_all_poses_taught(scene: Scene) -> Scene:
    """Give taught poses to the postures of a file that has none, as earlier releases wrote it."""
    postures = [
        kept if kept.base or kept in scene.robot.states else with_taught_poses(scene, kept)
        for kept in scene.postures
    ]
    return replace(scene, postures=tuple(postures))


def taught_targets(scene: Scene, kept: KeptPosture) -> list[Target]:
    """Return the scene's targets, moved to the posture's taught poses and without their paths.

    A target that was added since goes to where the posture put its tool from the base of the time.
    """
    then = replace(scene, base=kept.base or scene.base)
    targets, unused = tool_targets(then, scene.robot.complete(kept.joints)), list(kept.targets)
    for index, target in enumerate(targets):
        if taught := next((each for each in unused if each.link == target.link), None):
            unused.remove(taught)
            quat = target.quat_xyzw and taught.quat_xyzw
            targets[index] = replace(target, position=taught.position, quat_xyzw=quat)
    return targets


def rechecked(scene: Scene, kept: KeptPosture) -> tuple[KeptPosture, str]:
    """Check a kept posture against the scene as it is now.

    Returns:
        The posture with its present status; and what is wrong with it, or "" if nothing is.
    """
    targets = tuple(taught_targets(scene, kept))
    asked = replace(scene, targets=targets, configuration=())
    check, tolerance = (
        check_posture(asked, scene.robot.complete(kept.joints)),
        scene.solver.tolerance,
    )
    if not check.keeps_constraints(tolerance):
        return replace(kept, status="invalid"), check.culprit
    if not check.meets_targets(tolerance) or (not targets and kept.base not in (None, scene.base)):
        way = length(check.position_error) if check.position_error > tolerance else "turned"
        return replace(kept, status="displaced"), f"the tool is {way} from its taught pose"
    return kept, ""
