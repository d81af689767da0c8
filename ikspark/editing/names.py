"""Names of solids and paths of groups. Allowed contacts go by name, so names are kept unique."""

import re
from collections.abc import Collection
from itertools import count

from ikspark.editing import edits, waypoints
from ikspark.editing.edits import Selection
from ikspark.model.scene import Scene


def unique(wanted: str, taken: Collection[str]) -> str:
    """Return `wanted` if it is free; else "box" becomes "box 2", and "box 2" becomes "box 3"."""
    if wanted not in taken:
        return wanted
    stem = re.sub(r" \d+$", "", wanted)
    return next(name for number in count(2) if (name := f"{stem} {number}") not in taken)


def taken_names(scene: Scene) -> set[str]:
    """Return the names of the links, obstacles, attached things and regions."""
    return {*scene.names, *(region.name for region in scene.regions)}


def group_paths(scene: Scene) -> set[str]:
    """Return the path of every group, even of one that holds only other groups."""
    paths = (edits.solid(scene, each).group for each in edits.all_solids(scene))
    return {outer for path in paths for outer in lineage(path)}


def lineage(path: str) -> list[str]:
    """List the groups that a path leads through, outermost first: "cell", then "cell/bin"."""
    steps = path.split("/") if path else []
    return ["/".join(steps[: depth + 1]) for depth in range(len(steps))]


def joined(*paths: str) -> str:
    """Join the paths of groups, each inside the one before."""
    return "/".join(filter(None, paths))


def parent_of(scene: Scene, selection: Selection) -> str:
    """Return the path of the group that directly holds a solid or a group; "" if none does."""
    if selection.kind == "group":
        return selection.group.rpartition("/")[0]
    return edits.solid(scene, selection).group


def renamed(scene: Scene, selection: Selection, name: str) -> tuple[Scene, Selection]:
    """Rename a solid, a group or a waypoint; return the scene, and the thing's selection in it."""
    name = name.strip()
    if selection.kind == "group":
        return _group_renamed(scene, selection, name.replace("/", "-"))
    if selection.kind in ("waypoint", "target"):
        stop = selection.stop if selection.kind == "waypoint" else scene.waypoint_count
        return waypoints.with_fields(scene, stop, name=name), selection
    old = edits.solid(scene, selection).name
    if name and name != old:
        name = unique(name, taken_names(scene) - {old})
    scene = edits.changed(scene, selection, name=name)
    return scene.with_contacts_renamed(old, name), selection


def _group_renamed(scene: Scene, group: Selection, name: str) -> tuple[Scene, Selection]:
    """Rename a group, and the members that are called after it, such as "bin floor"."""
    old = edits.label(scene, group)
    if not name or name == old:
        return scene, group
    path = unique(joined(parent_of(scene, group), name), group_paths(scene))
    for member in edits.members(scene, group.group):
        solid = edits.solid(scene, member)
        scene = edits.changed(scene, member, group=path + solid.group.removeprefix(group.group))
        if solid.name.startswith(f"{old} "):
            following = path.rpartition("/")[2] + solid.name.removeprefix(old)
            scene, _ = renamed(scene, member, following)
    return scene, Selection("group", group=path)


def key_of(scene: Scene, selection: Selection) -> str:
    """Return the name by which an allowed contact knows an obstacle or a held thing."""
    key = scene.held_key if selection.kind == "attached" else scene.obstacle_key
    return key(selection.index)
