"""The words for a scene in which no posture can be accepted, and the ways on."""

from collections.abc import Sequence
from pathlib import PureWindowsPath

from ikspark.checking.untestable import Obstruction
from ikspark.geometry.exact.robot_shapes import LostShape
from ikspark.model.phrases import counted, listed, quoted
from ikspark.model.robot import Doubt, Robot, UnreadLoop
from ikspark.model.scene import Scene
from ikspark.model.words import Clause, Words


def obstructed(scene: Scene, obstruction: Obstruction) -> Words:
    """Return the verdict's words, for the first of the obstruction's causes."""
    if obstruction.doubts:
        return _files_in_doubt(obstruction.doubts)
    if obstruction.loops:
        return _loops_in_doubt(obstruction.loops)
    if obstruction.lost:
        headline = "Undecided: part of the robot cannot be tested"
        return Words(headline, _lost_meshes(obstruction), _ways_on(scene, obstruction))
    if obstruction.is_shapeless:
        advice = "give its links shapes or collision spheres, or have it collide as fitted spheres"
        return Words(
            "Undecided: the robot has no shapes",
            "nothing that moves can be tested against the obstacles",
            Clause(f"{advice} ('collision')", advice),
        )
    links, obstacles = (
        listed([scene.label(key) for key in dict.fromkeys(keys)])
        for keys in zip(*obstruction.sunk, strict=True)
    )
    advice = "move the base or the obstacle, or allow the contact if the robot is mounted that way"
    return Words(
        "Undecided: a fixed link collides in every posture",
        f"the robot's base ({links}) is sunk in {obstacles}",
        Clause(f"{advice} ('allowed_contacts')", advice),
    )


def no_longer_accepted(fault: str) -> Words:
    """Return the words for an earlier release's run whose posture today's check refuses."""
    cause = "an earlier release accepted this run's posture, but it tested less of the robot"
    return Words(
        "Undecided: the recorded verdict no longer holds", cause, "solve again", details=fault
    )


def only_by_bending(springs: tuple[str, ...]) -> Words:
    """Return the words for a scene that has no posture while the stiff springs are at rest."""
    cause = f"no posture leaves the stiff springs {quoted(springs)} at rest, but one may bend them"
    advice = "lock them at the values that they have under load"
    return Words(
        "Undecided: a spring would have to bend",
        cause,
        Clause(f"{advice} ('locked'), or list them in 'as_written' to let them bend", advice),
    )


def _files_in_doubt(doubts: Sequence[Doubt]) -> Words:
    if outdated := [doubt.cause for doubt in doubts if not doubt.subject]:
        advice: str | Clause = "correct the file, and it is read again"
        return Words("Undecided: the robot on screen is out of date", outdated[0], advice)
    names = quoted(tuple(dict.fromkeys(doubt.subject for doubt in doubts)))
    others = f", with {counted(len(doubts) - 1, 'more doubt')}" if doubts[1:] else ""
    advice = Clause(
        f"correct it or, if it is meant, list {names} in 'as_written'",
        "correct it, or say that it is meant",
    )
    return Words("Undecided: a file looks mistaken", doubts[0].cause + others, advice)


def _loops_in_doubt(loops: Sequence[UnreadLoop]) -> Words:
    first, names = loops[0], quoted(tuple(loop.name for loop in loops))
    between = f" between {quoted(first.links)}" if first.links else ""
    cause = f"the robot's file ({first.place}) shows a loop{between}, "
    if first.has_frames:
        cause += "but not whether its joint is spherical, revolute or rigid"
        advice = "say which joint closes it"
    else:
        cause += "in a form that IKSPARK cannot read"
        advice = "add the loop yourself, or leave it open"
    keys = f"write {names} in 'closures', or list {'them' if loops[1:] else 'it'} in 'open_loops'"
    if not first.links:
        keys = f"write it in 'closures' if it is real, and list {names} in 'open_loops'"
    return Words("Undecided: it is not known how a loop closes", cause, Clause(keys, advice))


def _lost_meshes(obstruction: Obstruction) -> Clause:
    names = tuple(dict.fromkeys(shape.mesh for shape in obstruction.lost))
    files = tuple(dict.fromkeys(PureWindowsPath(name).name for name in names))
    faults = {"unreadable" if shape.fault else "missing" for shape in obstruction.lost}
    links, fault = obstruction.links, " or ".join(sorted(faults))
    owners = quoted(links) if len(links) <= 2 else f"{len(links)} links"
    if len(names) > 1:
        said = f"the collision meshes of {owners} are {fault} ({quoted(files)})"
        return Clause(said, said)
    return Clause(*(f"the collision mesh '{x[0]}' of {owners} is {fault}" for x in (names, files)))


def _ways_on(scene: Scene, obstruction: Obstruction) -> Clause:
    is_one = len(obstruction.links) == 1
    ways = [("find the folder that holds the meshes", "'mesh_folders'")]
    if links_with_visuals(scene.robot, obstruction.lost):
        ways.append((f"use the visual shape{'' if is_one else 's'}", "'link_shapes': 'visual'"))
    ways.append((f"leave the link{'' if is_one else 's'} out", "'link_shapes': 'none'"))

    def joined(phrases: list[str]) -> str:
        return f"{', '.join(phrases[:-1])} or {phrases[-1]}"

    return Clause(joined([f"{way} ({key})" for way, key in ways]), joined([w for w, _ in ways]))


def links_with_visuals(robot: Robot, lost: Sequence[LostShape]) -> tuple[str, ...]:
    """Return the links of `lost` that are drawn by other shapes, whose files were found."""
    meshes = {shape.mesh for shape in lost}
    return tuple(
        link
        for link in dict.fromkeys(shape.link for shape in lost)
        if (drawn := robot.links[link].drawn)
        and not any(shape.is_missing or shape.mesh_name in meshes for shape in drawn)
    )
