"""A scene: a robot, what it must reach and what it must avoid."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, cast

from ikspark import limits
from ikspark.errors import InputError, errors_at, suggestion
from ikspark.model.items import (
    Camera,
    Closure,
    Contact,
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
from ikspark.model.robot import LinkPair, Robot

Collision = Literal["shapes", "spheres"]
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
    collision: Collision | None = None


@dataclass(frozen=True)
class Scene(SceneContent):
    """Its fields are the keys of a scene file. Change one with `dataclasses.replace`."""

    robot: Robot
    targets: tuple[Target, ...]
    obstacles: tuple[Obstacle, ...] = field(default=(), kw_only=True)
    attached: tuple[Attached, ...] = field(default=(), kw_only=True)
    notices: tuple[str, ...] = field(default=(), kw_only=True, compare=False, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.robot, Robot):
            raise InputError("'robot' must be a Robot: call ikspark.load_robot first.")
        for name in (
            "targets",
            "closures",
            "contacts",
            "obstacles",
            "attached",
            "regions",
            "postures",
        ):
            self._set(name, tuple(getattr(self, name)))
        if self.spheres is not None:
            self._set("spheres", tuple(self.spheres))
        if self.exempt_pairs is not None:
            self._set("exempt_pairs", tuple((a, b) for a, b in self.exempt_pairs))
        self._check_collision_settings()
        self._check_counts()
        self._check_links()
        self._fit_postures()
        for name in ("start", "shown", "locked"):
            if getattr(self, name) is not None:
                with errors_at(name):
                    self._set(name, self._checked_posture(getattr(self, name)))
        for index, kept in enumerate(self.postures):
            with errors_at(f"postures[{index}]"):
                self._checked_posture(kept.joints)
        for name in self.locked:
            if mimic := self.robot.joints[name].mimic:
                raise InputError(f"locked: '{name}' mimics '{mimic.leader}'; lock that instead.")

    def _fit_postures(self) -> None:
        """A start often comes from a real robot, with more joints or a reading past a limit."""
        for name in ("start", "shown"):
            if getattr(self, name) is not None:
                with errors_at(name):
                    posture, notices = self.robot.fitted(getattr(self, name))
                self._set(name, posture)
                said = (f"In '{name}', {notice}" for notice in notices)
                self._set("notices", tuple(dict.fromkeys([*self.notices, *said])))

    def _check_collision_settings(self) -> None:
        if self.collision is not None:
            self._check_choice("collision", Collision)
        self._set("margin", finite_numbers("margin", [self.margin], 1)[0])
        if self.margin < 0:
            raise InputError(f"margin: it cannot be negative, as {self.margin:g} is.")

    def _check_counts(self) -> None:
        most = {
            "obstacles": limits.OBSTACLES,
            "attached": limits.LINKS,
            "regions": limits.OBSTACLES,
            "spheres": limits.SPHERES,
            "targets": limits.LINKS,
            "closures": limits.LINKS,
            "contacts": limits.LINKS,
        }
        for name, limit in most.items():
            if (count := len(getattr(self, name) or ())) > limit:
                raise InputError(f"{name}: {count} are over the limit of {limit}.")
        if len({len(target.path) for target in self.targets} - {0}) > 1:
            raise InputError("targets: every 'path' must have the same number of waypoints.")
        for index, contact in enumerate(self.contacts):
            if not 0 <= contact.obstacle < len(self.obstacles):
                raise InputError(
                    f"contacts[{index}]: there is no obstacle {contact.obstacle}; "
                    f"the scene has {len(self.obstacles)}, counted from 0."
                )
            if (shape := self.obstacles[contact.obstacle].shape) != "box":
                raise InputError(f"contacts[{index}]: a contact needs a box's face, not a {shape}.")

    def _check_links(self) -> None:
        used = [
            (key, index, item.link)
            for key in ("targets", "closures", "contacts", "spheres", "attached")
            for index, item in enumerate(getattr(self, key) or ())
        ]
        used += [("closures", index, loop.to_link) for index, loop in enumerate(self.closures)]
        for index, pair in enumerate(self.exempt_pairs or ()):
            used += [("exempt_pairs", index, link) for link in pair]
        for key, index, link in used:
            if link not in self.robot.links:
                with errors_at(f"{key}[{index}]"):
                    self.robot.require_link(link)

    def _checked_posture(self, posture: Posture) -> Posture:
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
            if not joint.lower - _LIMIT_SLACK <= value <= joint.upper + _LIMIT_SLACK:
                raise InputError(
                    f"'{name}' is {value:g}, outside its limits {joint.lower:g} to {joint.upper:g}."
                )
            values[name] = min(max(value, joint.lower), joint.upper)
        return values

    @property
    def uses_shapes(self) -> bool:
        """Whether the robot is its collision shapes, or else its spheres alone."""
        if self.collision is None:
            return self.spheres is None and not self.regions
        return self.collision == "shapes"

    def touched_box(self, contact: Contact) -> Cuboid:
        return cast(Cuboid, self.obstacles[contact.obstacle])

    @property
    def all_closures(self) -> tuple[Closure, ...]:
        """The scene's loops, then those built into the robot."""
        return self.closures + self.robot.closures

    @property
    def waypoint_count(self) -> int:
        """Waypoints before the target; 0 when the scene asks for a posture, not a motion."""
        return max((len(target.path) for target in self.targets), default=0)

    def at_waypoint(self, index: int) -> "Scene":
        """The scene that asks for one waypoint; `waypoint_count` stands for the target."""
        targets = []
        for target in self.targets:
            stop = target.path[index] if index < len(target.path) else target
            axis = target.axis if stop.quat_xyzw else None
            targets.append(
                replace(
                    target, position=stop.position, quat_xyzw=stop.quat_xyzw, axis=axis, path=()
                )
            )
        return replace(self, targets=tuple(targets))

    def without_obstacles(self, numbers: Sequence[int]) -> "Scene":
        """Their contacts go with them."""
        kept = [index for index in range(len(self.obstacles)) if index not in numbers]
        contacts = [
            replace(c, obstacle=kept.index(c.obstacle)) for c in self.contacts if c.obstacle in kept
        ]
        return replace(
            self, obstacles=tuple(self.obstacles[k] for k in kept), contacts=tuple(contacts)
        )

    def obstacle_name(self, index: int) -> str:
        name = self.obstacles[index].name
        return f"'{name}'" if name else f"obstacle {index}"
