"""Postures and motions in other tools' formats, chosen by the file name's ending."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ikspark.checking.path import is_same_posture, moves_of_steps
from ikspark.checking.sweep import joint_travel
from ikspark.errors import InputError
from ikspark.formats.exchange import glb, moveit_scene, ros, tables, xml_exports
from ikspark.formats.exchange.posture_set import PostureSet
from ikspark.formats.scenes.answer import answer_of
from ikspark.formats.scenes.overwriting import exporting, files_of
from ikspark.formats.text.files import PathLike, write_atomically
from ikspark.formats.text.json_files import readable_json
from ikspark.messages.motions import where_to_stand
from ikspark.model.items import KeptPosture, Posture
from ikspark.model.motors import drivers_of, undriven_joints
from ikspark.model.phrases import quoted
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.motions.timing import check_pace, timed

_STILL = 1e-9  # radians or metres: a joint that travels less does not move
WRITERS: dict[str, tuple[str, Callable[[PostureSet], str | bytes]]] = {
    ".json": ("JSON", tables.to_json),
    ".csv": ("CSV", tables.to_csv),
    ".yaml": ("ROS 2 JointState or JointTrajectory", ros.to_yaml),
    ".srdf": ("SRDF group states", xml_exports.to_srdf),
    ".xml": ("MuJoCo keyframes", xml_exports.to_mujoco),
    ".glb": ("Posed robot as GLB", glb.to_glb),
}


def export_ending(path: PathLike) -> str:
    """Return the ending that chooses a file's format. Raises InputError if it chooses none."""
    ending = Path(path).suffix.lower().replace(".yml", ".yaml")
    if ending not in (endings := [*WRITERS, moveit_scene.ENDING]):
        raise InputError(f"{path}: the name must end in one of {', '.join(endings)}.")
    return ending


def export_postures(postures: PostureSet, path: PathLike) -> None:
    """Write them in the format that the file's name ends in."""
    if (ending := export_ending(path)) not in WRITERS:
        raise InputError(f"{path}: a {ending} file holds obstacles, not postures.")
    write_atomically(path, WRITERS[ending][1](postures))


def export_obstacles(scene: Scene, path: PathLike) -> list[str]:
    """Write a scene's obstacles as a MoveIt .scene file, and return notices."""
    text, notices = moveit_scene.to_moveit_scene(scene)
    write_atomically(path, text)
    return notices


def postures_of(
    scene: Scene,
    results: Sequence[tuple[str, Result]],
    speed: float = 1.0,
    acceleration: float | None = None,
) -> PostureSet:
    """Collect the postures of named results. A single motion is timed, as `export` describes.

    Raises:
        InputError: If a result has no checked posture.
    """
    kept = []
    for name, result in results:
        if result.status not in ("solved", "closest"):
            raise InputError(f"There is no posture to export for {name}: it is {result.status}.")
        postures = result.trajectory or result.postures
        for number, posture in enumerate(postures, 1):
            label = f"{name}_{number}" if len(postures) > 1 else name
            kept.append(KeptPosture(label, posture, result.status))
    if len(results) != 1 or results[0][1].trajectory is None:
        return PostureSet(scene.robot, tuple(kept), tools=scene.tools)
    path = [scene.robot.complete(each.joints) for each in kept]
    reached = results[0][1].motion or ()
    timing = timed(scene, path, speed, acceleration, moves_of_steps(scene, path, reached))
    motors, notices = _motors(scene, path)
    placed = [*motors, *undriven_joints(scene)]
    if unstated := [name for name in placed if name not in (scene.start or {}) | scene.locked]:
        notices.insert(0, where_to_stand(scene, {name: path[0][name] for name in unstated}))
    kept = _with_waypoint_names(scene, kept, reached)
    remarks = (*notices, *timing.notices)
    return PostureSet(scene.robot, tuple(kept), timing, motors, remarks, scene.tools)


def _with_waypoint_names(
    scene: Scene, steps: list[KeptPosture], reached: Sequence[Posture]
) -> list[KeptPosture]:
    """Give each step of a motion at which a named waypoint is reached that name."""
    named, place = list(steps), 0
    stops = next(target.stops for target in scene.targets if target.path) if reached else ()
    for stop, posture in zip(stops, reached, strict=False):
        while place < len(steps) - 1 and not is_same_posture(posture, steps[place].joints):
            place += 1
        named[place] = replace(named[place], name=stop.name or named[place].name)
    return named


def _motors(scene: Scene, path: list[Posture]) -> tuple[tuple[str, ...], list[str]]:
    """Return the joints to send a controller, and notices about the others."""
    robot, notices = scene.robot, []
    moving = [
        name
        for name, joint in robot.movable.items()
        if not joint.mimic and any(joint_travel(q[name], path[0][name]) > _STILL for q in path)
    ]
    wanted = _joints_of_the_task(scene).union(moving)
    motors = tuple(name for name in robot.movable if name in wanted and robot.is_motor(name))
    if followers := tuple(name for name in moving if name not in motors):
        notices.append(f"No motor is listed for {quoted(followers)} (passive, spherical or free).")
    elif scene.all_closures:
        notices.append(
            "The robot has a closed loop and no joint is known to be passive, so all are listed "
            "as motors. Mark any that has no motor as a <passive_joint> in the SRDF."
        )
    return motors, notices


def _joints_of_the_task(scene: Scene) -> set[str]:
    """Return the joints that an arm's controller wants: even a locked one, but no locked jaw."""
    links = scene.constrained_links
    driven = set()
    for link in links:
        names = drivers_of(scene.robot, link)
        has_jaw = len(names) > 1 and scene.robot.joints[names[-1]].kind == "prismatic"
        driven.update(names[:-1] if has_jaw and names[-1] in scene.locked else names)
    return driven


def export(
    scene: Scene,
    result: Result,
    path: PathLike,
    *,
    speed: float = 1.0,
    acceleration: float | None = None,
    force: bool = False,
) -> None:
    """Write a result's postures or motion to a file.

    A motion is timed from rest to rest, within the joints' velocity and acceleration limits.

    Args:
        scene: The scene that was solved.
        result: What `solve` returned for it.
        path: Its ending chooses the format: `.csv`, `.yaml` (ROS 2), `.srdf`, `.xml` (MuJoCo),
            `.glb`, or `.json` for the whole answer, whatever its status. `.scene` writes the
            scene's obstacles for MoveIt.
        speed: The share of full speed for a motion, from 0.001 to 1.
        acceleration: The limit for motors that the robot gives none, in rad/s^2 or m/s^2.
            Without it they keep to 1.
        force: Whether to replace a file that is not an earlier export, or has been edited since.
            A scene, and a file that this one is made of, are never replaced.

    Raises:
        InputError: If the ending or a setting is wrong, the result has no posture, or the
            file may not be replaced.
        IksparkError: If the file cannot be written.
    """
    check_pace(speed, acceleration)
    with exporting(path, files_of(scene), force=force):
        if export_ending(path) == ".json":
            write_atomically(path, readable_json(answer_of(result)) + "\n")
        elif export_ending(path) == moveit_scene.ENDING:
            export_obstacles(scene, path)
        else:
            export_postures(postures_of(scene, [("posture", result)], speed, acceleration), path)
