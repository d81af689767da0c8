"""Treating several things as one: grouping, duplicating, hiding, locking and deleting them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ikspark.editing import edits, names
from ikspark.editing.edits import Selection
from ikspark.model.obstacles import Attached
from ikspark.model.scene import Scene

Selected = tuple[Scene, tuple[Selection, ...]]  # a changed scene, and what to select in it


def outermost(scene: Scene, selections: Sequence[Selection]) -> list[Selection]:
    """List the solids and groups among some things, less those inside one of those groups."""
    paths = {each.group for each in selections if each.kind == "group"}
    things = [each for each in selections if each.kind in (*edits.SOLIDS, "group")]
    return [t for t in things if paths.isdisjoint(names.lineage(names.parent_of(scene, t)))]


def is_locked(scene: Scene, selection: Selection) -> bool:
    """Return whether a solid is locked, or any member of a group is."""
    return any(edits.solid(scene, each).locked for each in edits.solids_in(scene, [selection]))


def is_hidden(scene: Scene, selection: Selection) -> bool:
    """Return whether a solid is hidden, or every member of a group is."""
    solids = edits.solids_in(scene, [selection])
    return bool(solids) and all(edits.solid(scene, each).hidden for each in solids)


def marked(scene: Scene, selections: Sequence[Selection], **marks: Any) -> Scene:
    """Return the scene with `hidden` or `locked` set on every solid among the things."""
    solids = edits.solids_in(scene, selections)
    return edits.with_solids(
        scene, {each: replace(edits.solid(scene, each), **marks) for each in solids}
    )


def grouped(scene: Scene, selections: Sequence[Selection]) -> Selected:
    """Make a new group of the things. Groups among them go inside it whole."""
    things = outermost(scene, selections)
    lineages = [set(names.lineage(names.parent_of(scene, thing))) for thing in things]
    around = max(set.intersection(*lineages), key=len, default="")
    path = names.unique(names.joined(around, "group"), names.group_paths(scene))
    for thing in things:
        scene, _ = _moved_into(scene, thing, path)
    return scene, (Selection("group", group=path),)


def ungrouped(scene: Scene, selections: Sequence[Selection]) -> Selected:
    """Dissolve the groups among the things. A solid among them leaves its own group."""
    freed = []
    for thing in outermost(scene, selections):
        parent = names.parent_of(scene, thing)
        if thing.kind == "group":
            leaving, destination = children(scene, thing.group), parent
        else:
            leaving, destination = [thing], parent.rpartition("/")[0]
        for each in leaving:
            scene, selection = _moved_into(scene, each, destination)
            freed.append(selection)
    return scene, tuple(freed)


def children(scene: Scene, path: str) -> list[Selection]:
    """List the solids and groups directly inside a group; with "", those that are in no group."""
    depth, found = len(names.lineage(path)), []
    for each in edits.members(scene, path) if path else edits.all_solids(scene):
        deeper = names.lineage(edits.solid(scene, each).group)[depth:]
        found.append(Selection("group", group=deeper[0]) if deeper else each)
    return list(dict.fromkeys(found))


def _moved_into(scene: Scene, thing: Selection, parent: str) -> tuple[Scene, Selection]:
    if thing.kind != "group":
        return edits.changed(scene, thing, group=parent), thing
    path = names.unique(names.joined(parent, edits.label(scene, thing)), names.group_paths(scene))
    solids = {each: edits.solid(scene, each) for each in edits.members(scene, thing.group)}
    changes = {
        each: replace(solid, group=path + solid.group.removeprefix(thing.group))
        for each, solid in solids.items()
    }
    return edits.with_solids(scene, changes), Selection("group", group=path)


def duplicated(scene: Scene, selections: Sequence[Selection]) -> Selected:
    """Copy the solids, groups and spheres among the things, in the same places."""
    copies = []
    for thing in outermost(scene, selections):
        scene, copy = _duplicate(scene, thing)
        copies.append(copy)
    for sphere in (each for each in selections if each.kind == "sphere"):
        original = edits.item(scene, sphere)
        x, y, z = original.center
        above = replace(original, center=(x, y, z + original.radius))
        scene, copy = edits.added(scene, "sphere", above)
        copies.append(copy)
    return scene, tuple(copies)


def _duplicate(scene: Scene, thing: Selection) -> tuple[Scene, Selection]:
    path = thing.group and names.unique(thing.group, names.group_paths(scene))
    old_prefix, new_prefix = (f"{each.rpartition('/')[2]} " for each in (thing.group, path))
    for member in edits.solids_in(scene, [thing]):
        original, solid = edits.item(scene, member), edits.solid(scene, member)
        name = solid.name
        if path and name.startswith(old_prefix):
            name = new_prefix + name.removeprefix(old_prefix)
        solid = replace(
            solid,
            name=name and names.unique(name, names.taken_names(scene)),
            group=path + solid.group.removeprefix(thing.group),
            hidden=False,
            locked=False,
        )
        new = Attached(original.link, solid) if member.kind == "attached" else solid
        scene, copy = edits.added(scene, member.kind, new)
    return scene, Selection("group", group=path) if path else copy


def deleted(scene: Scene, selections: Sequence[Selection]) -> Scene:
    """Remove the things, and the contacts, allowed or required, that named them."""
    things = {*edits.solids_in(scene, selections), *selections}
    stops = {each.stop: each for each in things if each.kind == "waypoint"}
    for stop in sorted(stops, reverse=True):
        scene = edits.removed(scene, stops[stop])
    # From the back, so that the other numbers hold. Obstacles go last: they take others along.
    others = [each for each in things if each.kind in edits.LISTED and each.kind != "obstacle"]
    for thing in sorted(others, key=lambda each: each.index, reverse=True):
        scene = edits.removed(scene, thing)
    return scene.without_obstacles([each.index for each in things if each.kind == "obstacle"])
