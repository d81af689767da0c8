"""Changes to a scene, as pure functions. The document makes each one an undo step."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeVar, cast

from ikspark.editing import tools
from ikspark.editing import waypoints as paths
from ikspark.geometry.contact_rules import spheres_of
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.model.constraint_kinds import KINDS
from ikspark.model.obstacles import Attached, Ball, Cuboid, Cylinder, Obstacle
from ikspark.model.scene import Scene
from ikspark.model.transforms import apply, vec3

Solid = TypeVar("Solid", bound=Obstacle)
Kind = Literal[
    "robot",
    "link",
    "target",
    "waypoint",
    "obstacle",
    "attached",
    "tcp",
    "region",
    "sphere",
    "closure",
    "contact",
    "allowed",
    "study",
    "group",
]
SOLIDS: tuple[Kind, ...] = ("obstacle", "attached", "region")
CONSTRAINTS = cast(tuple[Kind, ...], tuple(KINDS))
LISTED: tuple[Kind, ...] = (*CONSTRAINTS, *SOLIDS, "sphere", "allowed", "study")
_KEPT_BY_SHAPES = ("quat_xyzw", "name", "hidden", "group", "locked")


@dataclass(frozen=True)
class Selection:
    """A thing in the scene. A waypoint is number `stop` of target `index`.

    A link goes by its name, and a group by its path. A tool is an "attached" thing, and "tcp" with
    its index is its tool centre point.
    """

    kind: Kind
    index: int = 0
    stop: int = 0
    link: str = ""
    group: str = ""


def _key(kind: Kind) -> str:
    irregular = {"attached": "attached", "allowed": "allowed_contacts", "study": "studies"}
    return KINDS[kind].key if kind in KINDS else irregular.get(kind, f"{kind}s")


def items(scene: Scene, kind: Kind) -> tuple[Any, ...]:
    """Return the scene's things of one of the `LISTED` kinds."""
    return spheres_of(scene) if kind == "sphere" else getattr(scene, _key(kind))


def exists(scene: Scene, selection: Selection) -> bool:
    """Return whether the scene still has that thing."""
    if selection.kind == "waypoint":
        targets = scene.targets
        return selection.index < len(targets) and selection.stop < len(
            targets[selection.index].path
        )
    if selection.kind == "group":
        return bool(members(scene, selection.group))
    if selection.kind == "tcp":
        return selection.index < len(scene.tools)
    if selection.kind == "link":
        return selection.link in scene.robot.links
    return selection.kind not in LISTED or selection.index < len(items(scene, selection.kind))


def item(scene: Scene, selection: Selection) -> Any:
    """Return the value of a listed thing or a waypoint; for a tool centre point, its tool."""
    if selection.kind == "waypoint":
        return scene.targets[selection.index].path[selection.stop]
    return items(scene, "attached" if selection.kind == "tcp" else selection.kind)[selection.index]


def is_tool(scene: Scene, selection: Selection) -> bool:
    """Return whether the thing is a tool, which is attached but is not held."""
    return selection.kind == "attached" and selection.index < len(scene.tools)


def usual_selection(scene: Scene) -> Selection:
    """Return what is selected when the user has chosen nothing."""
    if scene.targets:
        return Selection("target")
    if scene.contacts:
        return Selection("obstacle", scene.contacts[0].obstacle)
    return Selection("robot")


def waypoints(scene: Scene) -> list[Selection]:
    """List every waypoint of every target."""
    counts = enumerate(len(target.path) for target in scene.targets)
    return [Selection("waypoint", k, stop) for k, count in counts for stop in range(count)]


def all_solids(scene: Scene) -> list[Selection]:
    """List every obstacle, tool, held thing and region."""
    return [Selection(kind, k) for kind in SOLIDS for k in range(len(items(scene, kind)))]


def is_within(path: str, group: str) -> bool:
    """Return whether `path` is that group, or a group inside it."""
    return path == group or path.startswith(f"{group}/")


def members(scene: Scene, group: str) -> list[Selection]:
    """List the solids in a group, and in the groups inside it."""
    return [each for each in all_solids(scene) if is_within(solid(scene, each).group, group)]


def solids_in(scene: Scene, selections: Iterable[Selection]) -> tuple[Selection, ...]:
    """List the solids among some things, with the members of the groups among them."""
    found: list[Selection] = []
    for selection in selections:
        if selection.kind == "group":
            found += members(scene, selection.group)
        elif selection.kind in SOLIDS:
            found.append(selection)
    return tuple(dict.fromkeys(found))


def _spliced(values: tuple[Any, ...], index: int, *new: Any) -> tuple[Any, ...]:
    return (*values[:index], *new, *values[index + 1 :])


def _with_items(scene: Scene, kind: Kind, values: tuple[Any, ...]) -> Scene:
    if kind == "attached":
        return tools.with_attached(scene, values)
    changes: dict[str, Any] = {_key(kind): values}
    return replace(scene, **changes)


def changed(scene: Scene, selection: Selection, **fields: Any) -> Scene:
    """Return the scene with some fields of a thing, or of an attached thing's solid, changed."""
    old = item(scene, selection)
    if isinstance(old, Attached) and not fields.keys() & {"link", "solid", "tcp"}:
        return replaced(scene, selection, tools.with_solid(old, replace(old.solid, **fields)))
    return replaced(scene, selection, replace(old, **fields))


def solid(scene: Scene, selection: Selection) -> Obstacle:
    """Return the solid of an obstacle, a region, a tool or a held thing."""
    thing = item(scene, selection)
    return cast(Obstacle, thing.solid if isinstance(thing, Attached) else thing)


def replaced(scene: Scene, selection: Selection, new: Any) -> Scene:
    """Return the scene with another value for that thing."""
    if selection.kind == "waypoint":
        path = _spliced(scene.targets[selection.index].path, selection.stop, new)
        return changed(scene, Selection("target", selection.index), path=path)
    kind: Kind = "attached" if selection.kind == "tcp" else selection.kind
    return _with_items(scene, kind, _spliced(items(scene, kind), selection.index, new))


def with_solids(scene: Scene, changes: Mapping[Selection, Obstacle]) -> Scene:
    """Return the scene with some of its obstacles, attached things and regions replaced."""
    lists: dict[str, Any] = {}
    for selection, new in changes.items():
        values = lists.setdefault(_key(selection.kind), list(items(scene, selection.kind)))
        old = values[selection.index]
        values[selection.index] = tools.with_solid(old, new) if isinstance(old, Attached) else new
    if "attached" in lists:
        scene = tools.with_attached(scene, lists.pop("attached"))
    return replace(scene, **lists) if lists else scene


def added(scene: Scene, kind: Kind, new: Any) -> tuple[Scene, Selection]:
    """Return the scene with one more thing of a kind, and that thing's selection."""
    values = items(scene, kind)
    return _with_items(scene, kind, (*values, new)), Selection(kind, len(values))


def removed(scene: Scene, selection: Selection) -> Scene:
    """Return the scene without that thing."""
    index = selection.index
    if selection.kind == "waypoint":
        return paths.without(scene, selection.stop)
    if selection.kind == "obstacle":
        return scene.without_obstacles([index])
    return _with_items(scene, selection.kind, _spliced(items(scene, selection.kind), index))


def reshaped(thing: Obstacle, shape: str) -> Obstacle:
    """Return a box, cylinder or ball of about the same size, in the same place."""
    x, y, z = obstacle_solid(thing).half.clip(1e-4).tolist()
    same: dict[str, Any] = {key: getattr(thing, key) for key in _KEPT_BY_SHAPES}
    center = vec3(apply(thing.pose, obstacle_solid(thing).middle))
    if shape == "box":
        return Cuboid(center, (2 * x, 2 * y, 2 * z), **same)
    return (
        Ball(center, max(x, y), **same)
        if shape == "ball"
        else Cylinder(center, max(x, y), 2 * z, **same)
    )


def label(scene: Scene, selection: Selection) -> str:
    """Return what the tree and messages call a thing."""
    if selection.kind == "group":
        return selection.group.rpartition("/")[2]
    if selection.kind in ("robot", "link"):
        return selection.link or scene.robot.name
    thing = item(scene, selection)
    if selection.kind == "waypoint":
        return str(thing.name or f"waypoint {selection.stop + 1}")
    if selection.kind == "target" and thing.path and thing.name:
        return f"{thing.name} ({thing.link})"
    if selection.kind == "tcp":
        return "tool centre point"
    if selection.kind in ("obstacle", "region", "study"):
        return str(thing.name or f"{selection.kind} {selection.index}")
    if selection.kind == "attached":
        return str(thing.solid.name or f"{thing.solid.shape} on {thing.link}")
    if selection.kind == "allowed":
        return " and ".join(thing)
    if selection.kind == "sphere":
        return f"{selection.index}: {thing.link}"
    return KINDS[selection.kind].label.format_map(vars(thing))


def _bare(thing: Solid) -> Solid:
    is_marked = thing.hidden or thing.locked or thing.group
    return replace(thing, hidden=False, locked=False, group="") if is_marked else thing


def as_problem(scene: Scene) -> Scene:
    """Strip a scene of what cannot change a verdict, to tell whether to solve it again."""
    return replace(
        scene,
        postures=(),
        studies=(),
        camera=None,
        shown=None,
        description="",
        hand_in=None,
        obstacles=tuple(map(_bare, scene.obstacles)),
        attached=tuple(replace(held, solid=_bare(held.solid)) for held in scene.attached),
        regions=tuple(map(_bare, scene.regions)),
    )
