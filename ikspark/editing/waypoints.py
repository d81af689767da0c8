"""A path as a list of stops, which are its waypoints and then the target itself.

Every target that has a path has as many stops, so each change is made to all of them.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, cast, get_args

from ikspark import limits
from ikspark.checking.path import Move
from ikspark.checking.posture import check_posture
from ikspark.editing.kept_postures import rechecked, taught_targets
from ikspark.errors import InputError, suggestion
from ikspark.model import items
from ikspark.model.items import KeptPosture, Posture, Waypoint
from ikspark.model.options import LOOSEST_TOLERANCE
from ikspark.model.ros_frames import require_world_frame
from ikspark.model.scene import Scene
from ikspark.model.study import Study, StudyPose

_MOVE_COLUMN = "move"


def _changed(scene: Scene, change: Callable[[int, list[Waypoint]], object]) -> Scene:
    """Apply `change`, in place, to the stops of each target that has a path, with its number."""
    targets = list(scene.targets)
    for index, target in enumerate(targets):
        if target.path or not scene.waypoint_count:
            change(index, stops := list(target.stops))
            targets[index] = target.ending_at(stops[-1], stops[:-1])
    return replace(scene, targets=tuple(targets))


def _without_a_stale_start(before: Scene, after: Scene) -> Scene:
    """Drop a `start` that stood at the first waypoint, once another waypoint comes first."""
    if before.start is None or not after.waypoint_count:
        return after
    start = before.robot.complete(before.start)
    was_there, is_there = (
        check_posture(scene.at_waypoint(0), start).meets_targets(LOOSEST_TOLERANCE)
        for scene in (before, after)
    )
    return replace(after, start=None) if was_there and not is_there else after


def appended(scene: Scene, posture: Posture) -> Scene:
    """Keep every target's present pose as a waypoint. The first also makes `posture` the start."""
    longer = _changed(scene, lambda _, stops: stops.append(replace(stops[-1], name="")))
    return longer if scene.waypoint_count else replace(longer, start=posture)


def inserted_after(scene: Scene, stop: int) -> Scene:
    """Add a waypoint halfway from the one numbered `stop`, from 0, to the next."""
    first, last = (scene.at_waypoint(k).targets for k in (stop, stop + 1))
    halfway = Move(scene, first, last, scene.robot.complete(scene.start)).at(0.5)

    def insert(index: int, stops: list[Waypoint]) -> None:
        stops.insert(stop + 1, replace(halfway[index].stops[0], name=""))

    return _changed(scene, insert)


def reordered(scene: Scene, stop: int, place: int) -> Scene:
    """Move the stop numbered `stop` to `place`. Whichever comes last is the target."""
    moved = _changed(scene, lambda _, stops: stops.insert(place, stops.pop(stop)))
    return _without_a_stale_start(scene, moved)


def without(scene: Scene, stop: int) -> Scene:
    """Remove the stop numbered `stop`."""
    return _without_a_stale_start(scene, _changed(scene, lambda _, stops: stops.pop(stop)))


def with_fields(scene: Scene, stop: int, **fields: Any) -> Scene:
    """Set the `name` or the `move` of the stop numbered `stop`."""

    def change(_: int, stops: list[Waypoint]) -> None:
        stops[stop] = replace(stops[stop], **fields)

    return _changed(scene, change)


def through_postures(scene: Scene, postures: Sequence[KeptPosture]) -> Scene:
    """Make the path go through the taught poses of two or more kept postures, by joint moves."""
    taught = [taught_targets(scene, kept) for kept in postures]
    targets = []
    for target, poses in zip(scene.targets, zip(*taught, strict=True), strict=True):
        stops = [
            Waypoint(pose.position, pose.quat_xyzw, kept.name, "joint")
            for pose, kept in zip(poses, postures, strict=True)
        ]
        targets.append(target.ending_at(stops[-1], stops[:-1]))
    has_moved = rechecked(scene, postures[0])[0].status in ("displaced", "invalid")
    start = None if has_moved else scene.robot.complete(postures[0].joints)
    return replace(scene, targets=tuple(targets), start=start)


def with_waypoints(scene: Scene, poses: Iterable[StudyPose]) -> Scene:
    """Return the scene with its first target going through some poses, and ending at the last.

    Args:
        scene: Its first target says which link and tool move, and within what tolerance.
        poses: In order, such as `read_poses` gives. A pose with no orientation takes the target's.
            A table's column `move` may say "straight" or "joint" for each.

    Raises:
        InputError: The scene has no target, there are fewer than two poses or too many, or a
            move is unknown.
    """
    require_world_frame(scene.robot, poses)
    if not scene.targets:
        raise InputError("a path needs a target in the scene, to say which link is the tool.")
    listed, target = list(islice(poses, limits.WAYPOINTS + 2)), scene.targets[0]
    if not 2 <= len(listed) <= limits.WAYPOINTS + 1:
        raise InputError(f"a path needs from 2 to {limits.WAYPOINTS + 1:,} poses.")
    study = Study(tool_axis=target.axis or (0.0, 0.0, 1.0))
    if any(pose.approach for pose in listed):  # a direction alone leaves the roll free
        target = replace(target, axis=study.tool_axis, quat_xyzw=target.quat_xyzw or (0, 0, 0, 1))
    titles = [title.strip().casefold() for title in getattr(poses, "columns", ())]
    stops = []
    for pose in listed:
        move = pose.notes[titles.index(_MOVE_COLUMN)] if _MOVE_COLUMN in titles else ""
        quat = study.aimed(target, pose).quat_xyzw or scene.targets[0].quat_xyzw
        stops.append(Waypoint(pose.position, quat, pose.name, _move_named(move, pose)))
    others = (replace(other, path=()) for other in scene.targets[1:])
    return replace(scene, targets=(target.ending_at(stops[-1], stops[:-1]), *others))


def _move_named(text: str, pose: StudyPose) -> items.Move:
    word = text.strip().casefold() or "straight"
    known = {"straight": ("linear", "lin", "movel", "l"), "joint": ("ptp", "movej", "j")}
    for move, others in known.items():
        if word == move or word in others:
            return cast(items.Move, move)
    hint = suggestion(word, get_args(items.Move))
    raise InputError(f"the move to '{pose.name}' cannot be '{text}'. {hint}")
