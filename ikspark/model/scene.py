"""A scene: a robot, what it must reach and what it must avoid."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, count
from typing import Any, Literal, cast, get_args

from ikspark import limits
from ikspark.errors import InputError, errors_at, suggestion
from ikspark.model.constraint_kinds import CLOSURE, KINDS, ConstraintKind
from ikspark.model.items import (
    Camera,
    Closure,
    Contact,
    Frame,
    HandIn,
    Item,
    KeptPosture,
    Posture,
    Sphere,
    Target,
    clean_posture,
    finite_numbers,
)
from ikspark.model.obstacles import Attached, Cuboid, Obstacle
from ikspark.model.options import Options
from ikspark.model.robot import LinkPair, Robot, UnreadLoop
from ikspark.model.study import Study, after_removing

Collision = Literal["shapes", "spheres"]
# What an arm's configuration is called. Each two are opposites.
Label = Literal[
    "front",
    "rear",
    "elbow up",
    "elbow down",
    "elbow left",
    "elbow right",
    "wrist not flipped",
    "wrist flipped",
]
NamePair = tuple[str, str]  # each a link, a held thing or an obstacle
_LIMIT_SLACK = 1e-3  # postures copied from rounded printouts may overshoot a limit by this


@dataclass(frozen=True, kw_only=True)
class SceneContent(Item):
    """Everything in a scene that a file writes just as it is held."""

    closures: tuple[Closure, ...] = ()
    contacts: tuple[Contact, ...] = ()
    spheres: tuple[Sphere, ...] | None = None
    regions: tuple[Cuboid, ...] = ()
    self_collision: bool = True
    exempt_pairs: tuple[LinkPair, ...] | None = None
    closest: bool = False
    start: Posture | None = None
    locked: Posture = field(default_factory=dict)
    postures: tuple[KeptPosture, ...] = ()
    solver: Options = Options()
    camera: Camera | None = None
    shown: Posture | None = None
    description: str = ""
    margin: float = 0.0
    collision: Collision = "shapes"
    allowed_contacts: tuple[NamePair, ...] = ()
    base: Frame = Frame()
    studies: tuple[Study, ...] = ()
    open_loops: tuple[str, ...] = ()
    as_written: tuple[str, ...] = ()
    robot_obstacles: bool = True
    hand_in: HandIn | None = None
    configuration: tuple[Label, ...] = ()


@dataclass(frozen=True)
class Scene(SceneContent):
    """A robot, what it must reach and what it must avoid.

    A scene is immutable: make a changed one with `dataclasses.replace`. All arguments after
    `targets` are keywords. A posture is a dictionary from joint names to values: radians for a
    revolute joint, metres for a prismatic one, and a quaternion x y z w for a spherical one.

    Args:
        robot: From `load_robot`. The scene's own `robot` is this one standing at `base`, so its
            `link_poses` are in the world.
        targets: Where its tools must be, all at the same time.
        base: The pose of the robot's root link in the world. By default it is the origin.
        obstacles: What the robot must not touch, placed in the world. A link that no joint moves
            may rest on one, whatever the margin, but not cut into it.
        attached: Things that the robot holds. Each is a body of its own, which must avoid the
            obstacles and every link that can move against it. One with a `tcp` is a tool,
            and its link's targets take that as their `offset` unless they give one.
        allowed_contacts: Pairs of names, each of a link, a held thing or an obstacle, that may
            touch or overlap whatever the margin. A name stands for everything that has it.
        margin: The distance that the robot must keep from obstacles [m].
        self_collision: Whether links and held things must avoid each other.
        exempt_pairs: Allowed collisions between links, in place of those found automatically.
            Neighbouring links may always touch.
        collision: "shapes": the robot is its URDF's collision shapes, and any `spheres`. "spheres":
            it is the spheres alone.
        spheres: Collision spheres. None under "spheres" means the robot's own model, or a fitted
            one.
        regions: Boxes of free space, in the world. Every collision sphere must lie inside one of
            them. If there are none, the solver finds its own.
        closures: Closed kinematic loops, besides the robot's own.
        open_loops: The names of loops that the robot's file shows but does not settle, and that
            are to be left open. The others must be written in `closures`, or no posture
            is accepted.
        as_written: The joints, links and mesh files that look mistaken but are meant as they are,
            and the stiff springs that may bend. Any other likely mistake leaves the scene
            undecided.
        robot_obstacles: Whether to add the obstacles of the robot's MJCF file to `obstacles`. Once
            they are there it reads False, so they can be edited like any others.
        contacts: Points of links that must lie on the faces of boxes.
        locked: Joints that must not move, with their values.
        configuration: Labels that the first target's arm must have, such as "elbow up". A proof
            never uses them: a pose that has postures only in other configurations is undecided.
        start: The posture to stay near, and where a path begins.
        closest: Whether to return the closest posture when the targets cannot be met.
        solver: The options that `solve` uses unless it is given others.
        studies: Tables of poses to check one by one.
        postures: Named postures that the window keeps. A joint move goes to one that meets its
            waypoint.
        shown: The posture that was on screen. Without a `start`, a motion begins near it and a
            study prefers its configuration.
        camera: The viewpoint that was on screen.
        description: A title.
        hand_in: For a student's work on an exercise, whose it is. The solver ignores it.
        notices: What was unusual in the file that the scene was read from.
        is_provisional: For the solver's own use: accept a posture although part of the robot cannot
            be tested. It is not saved, and `solve` gives no such posture as solved.

    Raises:
        InputError: A link, joint or obstacle does not exist, or a value is out of range.
    """

    robot: Robot
    targets: tuple[Target, ...]
    obstacles: tuple[Obstacle, ...] = field(default=(), kw_only=True)
    attached: tuple[Attached, ...] = field(default=(), kw_only=True)
    notices: tuple[str, ...] = field(default=(), kw_only=True, compare=False, repr=False)
    is_provisional: bool = field(default=False, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.robot, Robot):
            raise InputError("'robot' must be a Robot: call ikspark.load_robot first.")
        if not isinstance(self.base, Frame):
            raise InputError("'base' must be a Frame, such as Frame(position=(0, 0, 0.8)).")
        self._set("robot", self.robot.placed(self.base))
        self._set("allowed_contacts", _name_pairs(self.allowed_contacts))
        for name in (
            *(kind.key for kind in KINDS.values()),
            "obstacles",
            "attached",
            "regions",
            "postures",
            "studies",
            "configuration",
        ):
            self._set(name, tuple(getattr(self, name)))
        if self.spheres is not None:
            self._set("spheres", tuple(self.spheres))
        if self.exempt_pairs is not None:
            self._set("exempt_pairs", tuple((a, b) for a, b in self.exempt_pairs))
        self._set("open_loops", tuple(self.open_loops))
        self._set("as_written", tuple(self.as_written))
        self._take_robot_obstacles()
        self._check_collision_settings()
        self._check_counts()
        self._check_boxes()
        self._check_links()
        self._check_configuration()
        self._fit_tools()
        past_limits = self._take_start_past_limits()
        self._fit_postures()
        for name in ("start", "shown", "locked"):
            if getattr(self, name) is not None:
                with errors_at(name):
                    self._set(name, self._checked_posture(getattr(self, name)))
        if past_limits:
            self._set("start", (self.start or {}) | past_limits)
        for index, kept in enumerate(self.postures):
            with errors_at("postures", index):
                self._checked_posture(kept.joints, is_kept=True)
        for name in self.locked:
            if mimic := self.robot.joints[name].mimic:
                raise InputError(f"'{name}' mimics '{mimic.leader}'; lock that instead.", "locked")

    def _check_configuration(self) -> None:
        labels = get_args(Label)
        for label in self.configuration:
            if label not in labels:
                hint = suggestion(str(label), labels)
                raise InputError(f"there is no label '{label}'. {hint}", "configuration")
            if (opposite := labels[labels.index(label) ^ 1]) in self.configuration:
                raise InputError(f"no arm is both {label} and {opposite}.", "configuration")

    def _fit_tools(self) -> None:
        """Put the tools before the held things, and aim each link's targets with its tool."""
        if not self.tools:
            return
        self._set("attached", tuple(sorted(self.attached, key=lambda item: item.tcp is None)))
        centres = {tool.link: tool.tcp for tool in self.tools}
        if len(centres) < len(self.tools):
            raise InputError("a link can carry only one tool.", "tools")
        targets = [
            replace(target, offset=tcp)
            if (tcp := centres.get(target.link)) and target.offset == Frame()
            else target
            for target in self.targets
        ]
        self._set("targets", tuple(targets))

    def _take_start_past_limits(self) -> Posture:
        """Take out of a motion's `start` the values that `_fit_postures` must not change.

        A motion begins where the robot stands, so a value past a limit has to reach the verdict.
        """
        if not (self.start and self.waypoint_count):
            return {}
        with errors_at("start"):
            start, joints = clean_posture(self.start), self.robot.movable
        chains = [self.robot.chain(target.link) for target in self.targets]
        omitted = [j.name for j in chain(*chains) if j.kind != "fixed" and not j.mimic]
        omitted = [name for name in omitted if name not in start and name not in self.locked]
        if omitted and (unknown := [name for name in start if name not in joints]):
            cause = f"the robot has no movable joint '{unknown[0]}', and '{omitted[0]}' is missing."
            raise InputError(f"{cause} A motion must begin where the robot stands.", "start")
        past: Posture = {
            name: value
            for name, value in start.items()
            if (joint := joints.get(name)) and not joint.mimic and not isinstance(value, tuple)
            if not joint.lower - _LIMIT_SLACK <= value <= joint.upper + _LIMIT_SLACK
        }
        self._set("start", {name: value for name, value in start.items() if name not in past})
        return past

    def _take_robot_obstacles(self) -> None:
        if self.robot_obstacles and self.robot.obstacles:
            self._set("obstacles", (*self.obstacles, *self.robot.obstacles))
            self._set("allowed_contacts", (*self.allowed_contacts, *self.robot.obstacle_contacts))
            self._set("robot_obstacles", False)

    def loops_in_doubt(self) -> list[UnreadLoop]:
        """List the robot's unread loops that could matter, and are neither closed nor left open."""
        robot, found = self.robot, []
        if not robot.unread_loops:
            return []
        closed = [set(robot.joints_between(c.link, c.to_link)) for c in self.closures]
        goals = [item for kind, _, item in self._own_constraints() if kind.is_goal]
        working = {joint for item in goals for joint in robot.chain(item.link)}
        for loop in robot.unread_loops:
            way = set(robot.joints_between(*loop.links) if loop.links else robot.movable.values())
            drivers = {joint.mimic.leader if joint.mimic else joint.name for joint in way}
            # Mimic joints are the usual way of closing a gripper's loops.
            is_geared = len(drivers) == 1 and any(joint.mimic for joint in way)
            can_open = drivers - self.locked.keys() and not is_geared
            matters = can_open and (loop.has_frames or way & working)
            if matters and way not in closed and loop.name not in self.open_loops:
                found.append(loop)
        return found

    @property
    def resting_springs(self) -> Posture:
        """The robot's stiff springs that the scene neither locks nor frees, each at rest."""
        springs = self.robot.stiff_joints.items()
        return {k: rest for k, rest in springs if k not in self.locked and k not in self.as_written}

    def _fit_postures(self) -> None:
        """Fit `start` and `shown` to the robot.

        They often come from a real one, with more joints or a reading past a limit.
        """
        for name in ("start", "shown"):
            if getattr(self, name) is not None:
                with errors_at(name):
                    posture, notices = self.robot.fitted(getattr(self, name))
                self._set(name, posture)
                said = (f"In '{name}', {notice}" for notice in notices)
                self._set("notices", tuple(dict.fromkeys([*self.notices, *said])))

    def _check_collision_settings(self) -> None:
        self._set("collision", self.collision or "shapes")
        self._check_choice("collision", Collision)
        self._set("margin", finite_numbers("margin", [self.margin], 1)[0])
        if self.margin < 0:
            raise InputError(f"it cannot be negative, as {self.margin:g} is.", "margin")

    def _check_counts(self) -> None:
        most = {
            "obstacles": limits.OBSTACLES,
            "attached": limits.LINKS,
            "regions": limits.OBSTACLES,
            "spheres": limits.SPHERES,
            **{kind.key: limits.LINKS for kind in KINDS.values()},
        }
        for name, limit in most.items():
            if (given := len(getattr(self, name) or ())) > limit:
                raise InputError(f"{given} are over the limit of {limit}.", name)
        if len({len(target.path) for target in self.targets} - {0}) > 1:
            raise InputError("every 'path' must have the same number of waypoints.", "targets")

    def _check_boxes(self) -> None:
        for kind, index, item in self._own_constraints():
            for number in kind.values(item, "box").values():
                if not 0 <= number < len(self.obstacles):
                    known = f"the scene has {len(self.obstacles)}, counted from 0"
                    raise InputError(f"there is no obstacle {number}; {known}.", kind.key, index)
                if (shape := self.obstacles[number].shape) != "box":
                    cause = f"a {kind.name} needs a box's face, not a {shape}."
                    raise InputError(cause, kind.key, index)

    def _own_constraints(self) -> Iterator[tuple[ConstraintKind, int, Any]]:
        for kind in KINDS.values():
            for index, item in enumerate(getattr(self, kind.key)):
                yield kind, index, item

    def _check_links(self) -> None:
        used = [
            (kind.key, index, link)
            for kind, index, item in self._own_constraints()
            for link in kind.values(item, "link").values()
        ]
        for key in ("spheres", "attached"):
            used += [(key, index, item.link) for index, item in enumerate(getattr(self, key) or ())]
        for index, pair in enumerate(self.exempt_pairs or ()):
            used += [("exempt_pairs", index, link) for link in pair]
        for key, index, link in used:
            if link not in self.robot.links:
                with errors_at(key, index):
                    self.robot.require_link(link)

    def _checked_posture(self, posture: Posture, *, is_kept: bool = False) -> Posture:
        """Check its names and values. A kept posture may date from before a limit was narrowed."""
        values = clean_posture(posture)
        for name, value in values.items():
            if (joint := self.robot.movable.get(name)) is None:
                hint = suggestion(name, self.robot.movable)
                raise InputError(f"the robot has no movable joint '{name}'. {hint}")
            if isinstance(value, tuple) != (joint.kind == "spherical"):
                wanted = "a quaternion x y z w" if joint.kind == "spherical" else "one number"
                raise InputError(f"the {joint.kind} joint '{name}' takes {wanted}.")
            if isinstance(value, tuple) or joint.mimic:
                continue
            if is_kept and joint.was_within_limits(value, _LIMIT_SLACK):
                continue
            if not joint.lower - _LIMIT_SLACK <= value <= joint.upper + _LIMIT_SLACK:
                raise InputError(
                    f"'{name}' is {value:g}, outside its limits {joint.lower:g} to {joint.upper:g}."
                )
            values[name] = min(max(value, joint.lower), joint.upper)
        return values

    @property
    def uses_shapes(self) -> bool:
        """Whether the robot is its collision shapes, or else its spheres alone."""
        return self.collision == "shapes"

    def touched_box(self, contact: Contact) -> Cuboid:
        """The obstacle on whose face that contact lies."""
        return cast(Cuboid, self.obstacles[contact.obstacle])

    @property
    def all_closures(self) -> tuple[Closure, ...]:
        """The scene's loops, then those built into the robot."""
        return self.closures + self.robot.closures

    def constraints(self, kind: ConstraintKind) -> tuple[Any, ...]:
        """Return the constraints of one kind. The loops include the robot's own."""
        return self.all_closures if kind is CLOSURE else getattr(self, kind.key)

    @property
    def constrained_links(self) -> list[str]:
        """The links that any constraint names, with the targets' first."""
        items = ((kind, item) for kind in KINDS.values() for item in self.constraints(kind))
        return [link for kind, item in items for link in kind.values(item, "link").values()]

    @property
    def touched_obstacles(self) -> set[int]:
        """The numbers of the obstacles that a constraint names, as a contact does its box."""
        constraints = self._own_constraints()
        return {n for kind, _, item in constraints for n in kind.values(item, "box").values()}

    @property
    def has_goal(self) -> bool:
        """Whether some constraint gives the robot something to do, as a target does."""
        return any(kind.is_goal for kind, _, _ in self._own_constraints())

    @property
    def tools(self) -> tuple[Attached, ...]:
        """The attached things that have a tool centre point. They come first in `attached`."""
        return tuple(item for item in self.attached if item.tcp is not None)

    @property
    def waypoint_count(self) -> int:
        """Waypoints before the target; 0 when the scene asks for a posture, not a motion."""
        return max((len(target.path) for target in self.targets), default=0)

    def at_waypoint(self, index: int) -> "Scene":
        """The scene that asks for one waypoint; `waypoint_count` stands for the target."""
        return replace(self, targets=tuple(target.at_waypoint(index) for target in self.targets))

    def without_obstacles(self, numbers: Sequence[int]) -> "Scene":
        """The scene less the obstacles with those numbers, and less the contacts that name them."""
        kept = [index for index in range(len(self.obstacles)) if index not in numbers]
        lists: dict[str, Any] = {kind.key: [] for kind in KINDS.values()}
        for kind, _, item in self._own_constraints():
            boxes = kind.values(item, "box")
            if set(boxes.values()) <= set(kept):
                renumbered = {name: kept.index(number) for name, number in boxes.items()}
                lists[kind.key].append(replace(item, **renumbered) if boxes else item)
        obstacles = tuple(self.obstacles[k] for k in kept)
        studies = after_removing(self.studies, kept)
        scene = replace(self, obstacles=obstacles, studies=studies, **lists)
        return scene.without_stale_contacts()

    def obstacle_name(self, index: int) -> str:
        """An obstacle as a sentence calls it: its name in quotes, or else its number."""
        name = self.obstacles[index].name
        return f"'{name}'" if name else f"obstacle {index}"

    def held_name(self, index: int) -> str:
        """A held thing as a sentence calls it: its name in quotes, or else its number."""
        name = self.attached[index].solid.name
        return f"'{name}'" if name else f"held thing {index}"

    @cached_property
    def names(self) -> frozenset[str]:
        """Every name that `allowed_contacts` can use."""
        solids = (*self.obstacles, *(held.solid for held in self.attached))
        return frozenset([*self.robot.links, *(solid.name for solid in solids if solid.name)])

    def obstacle_key(self, index: int) -> str:
        """The name by which `allowing` knows an obstacle, even one that has no name yet."""
        return self.obstacles[index].name or self._unused(f"obstacle {index}")

    def held_key(self, index: int) -> str:
        """The name by which `allowing` knows a held thing, even one that has no name yet."""
        return self.attached[index].solid.name or self._unused(f"held thing {index}")

    def label(self, key: str) -> str:
        """One of the names that `allowing` takes, as a sentence has it."""
        return f"'{key}'" if key in self.names else key

    def _unused(self, name: str) -> str:
        candidates = chain([name], (f"{name} ({number})" for number in count(2)))
        return next(candidate for candidate in candidates if candidate not in self.names)

    def allowing(self, *pairs: NamePair) -> "Scene":
        """The scene with more allowed contacts.

        Args:
            pairs: Each holds two names, of a link, a held thing or an obstacle, as a verdict's
                `blamed` gives them. A thing without a name, "obstacle 2" say, is given that name.

        Raises:
            InputError: A name belongs to nothing in the scene.
        """
        pairs = _name_pairs(pairs)
        wanted = {name for pair in pairs for name in pair}
        obstacles = [
            replace(item, name=key) if (key := self.obstacle_key(k)) in wanted else item
            for k, item in enumerate(self.obstacles)
        ]
        attached = [
            replace(item, solid=replace(item.solid, name=key))
            if (key := self.held_key(k)) in wanted
            else item
            for k, item in enumerate(self.attached)
        ]
        scene = replace(
            self,
            obstacles=tuple(obstacles),
            attached=tuple(attached),
            allowed_contacts=_without_repeats([*self.allowed_contacts, *pairs]),
        )
        for name in sorted(wanted):
            scene.require_name(name)
        return scene

    def require_name(self, name: str) -> None:
        """Raise an InputError unless a link, a held thing or an obstacle has that name."""
        if name not in self.names:
            hint = suggestion(name, sorted(self.names))
            raise InputError(f"no link, held thing or obstacle is called '{name}'. {hint}")

    def without_stale_contacts(self) -> "Scene":
        """The scene less the allowed contacts of things that are no longer in it."""
        kept = tuple(pair for pair in self.allowed_contacts if self.names.issuperset(pair))
        return self if kept == self.allowed_contacts else replace(self, allowed_contacts=kept)

    def with_contacts_renamed(self, old: str, new: str) -> "Scene":
        """Return the scene with the allowed contacts of a thing that was renamed from `old` to
        `new`.
        """
        renamed = [
            (new if first == old else first, new if second == old else second)
            for first, second in self.allowed_contacts
        ]
        pairs = _without_repeats([*self.allowed_contacts, *renamed])
        return replace(self, allowed_contacts=pairs).without_stale_contacts()


def _name_pairs(pairs: Iterable[Sequence[str]]) -> tuple[NamePair, ...]:
    checked = []
    for index, pair in enumerate(pairs):
        is_pair = isinstance(pair, tuple | list) and len(pair) == 2
        if not (is_pair and all(isinstance(name, str) for name in pair)):
            raise InputError(f"it must be two names, not {pair!r}.", "allowed_contacts", index)
        checked.append((pair[0], pair[1]))
    return tuple(checked)


def _without_repeats(pairs: Iterable[NamePair]) -> tuple[NamePair, ...]:
    first_of: dict[frozenset[str], NamePair] = {}
    for pair in pairs:
        first_of.setdefault(frozenset(pair), pair)
    return tuple(first_of.values())
