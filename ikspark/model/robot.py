"""A robot as its URDF describes it, and the plain forward kinematics that checks answers."""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Literal, get_args

import numpy as np

from ikspark import limits
from ikspark.errors import InputError, suggestion
from ikspark.model.items import (
    Closure,
    Frame,
    KeptPosture,
    Posture,
    Sphere,
    clean_posture,
    finite_numbers,
)
from ikspark.model.links import (
    Joint,
    Link,
    Range,
    Shape,
    TendonLimit,
)
from ikspark.model.obstacles import Obstacle
from ikspark.model.transforms import Array

Density = Literal["low", "middle", "high"]
LinkPair = tuple[str, str]
LinkShape = Literal["visual", "none"]


@dataclass(frozen=True)
class UnreadLoop:
    """A loop that a robot's file shows, but not in a form that settles how it closes.

    Attributes:
        name: What a scene's `open_loops` calls it.
        place: The file and the line that show it.
        links: The two links that it joins, or None if the file does not name both.
        has_frames: Whether those links are the very frames that meet, so that only the kind of
            joint between them is unknown.
    """

    name: str
    place: str
    links: LinkPair | None
    has_frames: bool = False


@dataclass(frozen=True)
class Doubt:
    """A likely mistake in a file, such as limits in degrees, that could make any verdict wrong.

    Attributes:
        subject: The joint, link, robot or mesh file, as a scene's `as_written` names it.
        cause: What looks wrong and where, as a clause.
        joint: If only this joint's limits are in doubt, its name.
    """

    subject: str
    cause: str
    joint: str = ""


@dataclass(frozen=True)
class RobotSource:
    """Where a robot came from: a bundled or gallery name, or an absolute path."""

    reference: str
    xacro_args: tuple[tuple[str, str], ...] = ()
    mesh_folders: tuple[str, ...] = ()
    srdf: str = ""
    urdf: str = ""  # which one is meant, in a package that holds several

    @property
    def is_file(self) -> bool:
        """Whether `reference` is a path, and not a name."""
        return Path(self.reference).is_absolute()


@dataclass(frozen=True)
class Robot:
    """A kinematic tree. Get one from `load_robot`.

    Robots compare by their source, the digest of their text, their changed limits and their base,
    so caches survive pickling.

    Attributes:
        source: Where it was read from, and with which arguments.
        digest: A hash of the text of its files.
        name: Its name in its file.
        root: The name of the link that has no parent.
        base: The root link's pose in the world. A `Scene` sets it.
        links: Its links, by name.
        joints: Its joints, by name, parents before children.
        tools: The links that are likely to carry a target, best first.
        home: The values that joints have when nothing else is said.
        closures: Loops that are built into it.
        notices: What was unusual in its files.
        exempt_pairs: The allowed collisions between links that its files give.
        has_srdf: Whether an SRDF gave those, so that no others are worked out.
        sphere_models: A bundled robot's collision spheres, for each density.
        changed_limits: (joint, lower, upper) for each limit that `with_limits` has changed.
        enabled_pairs: The pairs of links that its SRDF tests whatever else it says.
        no_default_collisions: Links that its SRDF tests only in the `enabled_pairs`.
        passive_joints: Joints that its files say have no motor.
        stiff_joints: Passive joints with a stiff spring, each with its value at rest.
        states: Its named postures: an SRDF's group states, or an MJCF's keyframes.
        unread_loops: Loops that its file shows, and that a scene must close or leave open.
        doubts: The likely mistakes in its files.
        tendon_limits: Ranges for sums of its joint values.
        obstacles: The solids that its MJCF file places round it. A `Scene` takes them over.
        obstacle_contacts: The pairs of a link and one of those obstacles that may touch.
        qpos_layout: For an MJCF robot, every joint of the file with its values in `qpos0`.
        files: The files that it was read from, besides each shape's `mesh_file`.
        uses_soft_limits: Whether the limits of the URDF's <safety_controller> are in force.
        link_shapes: The links that `with_link_shapes` has changed, each with its choice.
        velocity_scaling, acceleration_scaling: The share of its joints' greatest rates at which its
            MoveIt package moves it by default.
    """

    source: RobotSource
    digest: str
    name: str = field(compare=False)
    root: str = field(compare=False, repr=False)
    links: dict[str, Link] = field(compare=False, repr=False)
    joints: dict[str, Joint] = field(compare=False, repr=False)
    notices: tuple[str, ...] = field(default=(), compare=False, repr=False)
    tools: tuple[str, ...] = field(default=(), compare=False, repr=False)
    closures: tuple[Closure, ...] = field(default=(), compare=False, repr=False)
    home: Posture = field(default_factory=dict, compare=False, repr=False)
    exempt_pairs: tuple[LinkPair, ...] = field(default=(), compare=False, repr=False)
    sphere_models: dict[Density, tuple[Sphere, ...]] = field(
        default_factory=dict, compare=False, repr=False
    )
    has_srdf: bool = field(default=False, compare=False, repr=False)
    states: tuple[KeptPosture, ...] = field(default=(), compare=False, repr=False)
    changed_limits: tuple[tuple[str, float, float], ...] = ()
    _published: "Robot | None" = field(default=None, compare=False, repr=False)
    base: Frame = field(default=Frame(), repr=False)
    passive_joints: tuple[str, ...] = field(default=(), compare=False, repr=False)
    no_default_collisions: tuple[str, ...] = field(default=(), compare=False, repr=False)
    enabled_pairs: tuple[LinkPair, ...] = field(default=(), compare=False, repr=False)
    uses_soft_limits: bool = field(default=True, repr=False)
    link_shapes: tuple[tuple[str, LinkShape], ...] = field(default=(), repr=False)
    velocity_scaling: float = field(default=1.0, compare=False, repr=False)
    acceleration_scaling: float = field(default=1.0, compare=False, repr=False)
    stiff_joints: Posture = field(default_factory=dict, compare=False, repr=False)
    unread_loops: tuple[UnreadLoop, ...] = field(default=(), compare=False, repr=False)
    doubts: tuple[Doubt, ...] = field(default=(), compare=False, repr=False)
    tendon_limits: tuple[TendonLimit, ...] = field(default=(), compare=False, repr=False)
    obstacles: tuple[Obstacle, ...] = field(default=(), compare=False, repr=False)
    obstacle_contacts: tuple[tuple[str, str], ...] = field(default=(), compare=False, repr=False)
    qpos_layout: tuple[tuple[str, tuple[float, ...]], ...] = field(
        default=(), compare=False, repr=False
    )
    files: tuple[Path, ...] = field(default=(), compare=False, repr=False)

    @property
    def published(self) -> "Robot":
        """The robot as its file has it: with the file's own limits, standing at the origin.

        What is prepared once for a robot (meshes, spheres, sizes) is cached under this one, so it
        keeps the `link_shapes`.
        """
        return self._published or self

    def placed(self, base: Frame) -> "Robot":
        """The same robot with its root link at `base`, a pose in the world."""
        if base == self.base:
            return self
        return replace(self, base=base, _published=self.published)

    def with_limits(self, wanted: Mapping[str, Sequence[float]]) -> "Robot":
        """The same robot with other limits for some of its joints.

        Args:
            wanted: {joint: (lower, upper)}, in radians or metres.

        Raises:
            InputError: A joint is unknown, spherical or a mimic, or its limits leave it no value.
        """
        joints = dict(self.joints)
        changed = {name: (lower, upper) for name, lower, upper in self.changed_limits}
        for name, ends in wanted.items():
            if name not in self.movable:
                hint = suggestion(name, self.movable)
                raise InputError(f"the robot has no movable joint '{name}'. {hint}")
            lower, upper = finite_numbers(name, ends, 2)
            if joints[name].mimic or joints[name].kind == "spherical" or lower > upper:
                raise InputError(
                    f"the joint '{name}' cannot have the limits {lower:g} to {upper:g}."
                )
            joints[name], changed[name] = (
                replace(joints[name], lower=lower, upper=upper),
                (lower, upper),
            )
        if not wanted:
            return self
        listed = tuple((name, *changed[name]) for name in sorted(changed))
        return replace(self, joints=joints, changed_limits=listed, _published=self.published)

    def with_soft_limits(self, in_force: bool) -> "Robot":
        """The same robot with or without the soft limits of its URDF's <safety_controller>.

        They are in force in a robot that has just been loaded. Limits from `with_limits` stay.
        """
        if in_force == self.uses_soft_limits:
            return self
        joints, changed = dict(self.joints), {name for name, *_ in self.changed_limits}
        for name, joint in self.movable.items():
            if joint.stated and name not in changed:
                lower, upper = joint.stated.in_force(soft=in_force)
                joints[name] = replace(joint, lower=lower, upper=upper)
        return replace(self, joints=joints, uses_soft_limits=in_force, _published=self.published)

    def with_written_limits(self) -> "Robot":
        """The same robot with the limits of its URDF's <limit> tags, as earlier releases read it.

        Limits from `with_limits` stay.
        """
        changed = {name for name, *_ in self.changed_limits}
        return self.with_limits(
            {
                name: np.clip(joint.stated.written, -limits.METRES, limits.METRES).tolist()
                for name, joint in self.movable.items()
                if joint.stated and name not in changed
                if joint.stated.written != (joint.lower, joint.upper)
            }
        )

    def with_link_shapes(self, wanted: Mapping[str, LinkShape | None]) -> "Robot":
        """The same robot with some links tested for collisions by other shapes.

        Args:
            wanted: {link: choice}. "visual": by the shapes that it is drawn with. "none": the link
                is left out, and can hit nothing. None: as the robot's file says.

        Raises:
            InputError: A link or a choice is unknown, or a link has no visual shape to use.
        """
        for name, choice in wanted.items():
            self.require_link(name)
            if choice not in (None, *get_args(LinkShape)):
                raise InputError(f"the choice for '{name}' is 'visual' or 'none', not {choice!r}.")
            if choice == "visual" and not self.links[name].drawn:
                raise InputError(f"the link '{name}' has no visual shape.")
        merged = dict(self.link_shapes) | dict(wanted)
        choices = tuple(sorted((name, choice) for name, choice in merged.items() if choice))
        if choices == self.link_shapes:
            return self
        published = self._published and replace(self._published, link_shapes=choices)
        return replace(self, link_shapes=choices, _published=published)

    def with_changes_of(self, other: "Robot") -> "Robot":
        """This robot, just read again from its files, with what a scene had changed in `other`.

        Changes to joints and links that it no longer has are dropped.
        """
        changed = {name: ends for name, *ends in other.changed_limits if name in self.movable}
        choices = {
            name: choice
            for name, choice in other.link_shapes
            if name in self.links and (choice == "none" or self.links[name].drawn)
        }
        robot = self.with_link_shapes(choices).with_soft_limits(other.uses_soft_limits)
        return robot.with_limits(changed).placed(other.base)

    @cached_property
    def soft_limits(self) -> dict[str, Range]:
        """{joint: (lower, upper)} for the soft limits that are narrower than those in force."""
        stated = ((name, j, j.stated) for name, j in self.movable.items() if j.stated)
        return {
            name: (max(ends[0], -limits.METRES), min(ends[1], limits.METRES))
            for name, joint, sources in stated
            if (ends := sources.in_force()) != sources.in_force(soft=False)
            and (ends[0] > joint.lower or ends[1] < joint.upper)
        }

    def tested_shapes(self, link: str) -> tuple[Shape, ...]:
        """The shapes by which a link collides.

        They are its <collision> shapes, or its visual ones if it has none, unless `link_shapes`
        says otherwise.
        """
        choice, shapes = dict(self.link_shapes).get(link), self.links[link]
        if choice == "none":
            return ()
        return shapes.drawn if choice == "visual" else shapes.collisions or shapes.drawn

    @cached_property
    def tested_mesh_files(self) -> tuple[str | None, ...]:
        """The files of the `tested_shapes`, with None for a missing one.

        Two robots that compare equal can differ in these, if a mesh came or went between readings.
        """
        shapes = (shape for link in self.links for shape in self.tested_shapes(link))
        files = (shape.mesh_file for shape in shapes if shape.kind == "mesh")
        return tuple(dict.fromkeys(str(file) if file else None for file in files))

    @cached_property
    def movable(self) -> dict[str, Joint]:
        """The joints that are not fixed, by name. A posture has a value for each."""
        return {name: joint for name, joint in self.joints.items() if joint.kind != "fixed"}

    @cached_property
    def joint_into(self) -> dict[str, Joint]:
        """For each link but the root, the joint whose child it is."""
        return {joint.child: joint for joint in self.joints.values()}

    def fitted(self, posture: Posture) -> tuple[Posture, list[str]]:
        """A posture from elsewhere, less the joints that this robot lacks and brought inside its
        limits; and a notice for each change that is more than rounding.
        """
        values, notices = {}, []
        for name, value in clean_posture(posture).items():
            if (joint := self.movable.get(name)) is None:
                near = difflib.get_close_matches(name, self.movable.keys() - posture.keys(), 1, 0.8)
                hint = "".join(f" Did you mean '{meant}'?" for meant in near)
                notices.append(f"'{name}' is no movable joint of the robot, and is left out.{hint}")
                continue
            is_retyped = self.closures and joint.kind == "spherical" and name in self.passive_joints
            if is_retyped and not isinstance(value, tuple):  # as the URDF alone has it
                notices.append(f"'{name}' is a spherical joint, so its angle is left out.")
                continue
            values[name] = value
            if not isinstance(value, tuple) and not joint.mimic and joint.kind != "spherical":
                values[name] = inside = min(max(value, joint.lower), joint.upper)
                if abs(inside - value) > 1e-3:
                    notices.append(
                        f"'{name}' is {value:g}, past its limit, and is set to {inside:g}."
                    )
        return values, notices

    @cached_property
    def missing_meshes(self) -> tuple[str, ...]:
        """The meshes, as the URDF names them, whose files were not found."""
        shapes = [
            shape for link in self.links.values() for shape in (*link.visuals, *link.collisions)
        ]
        lost = (s.mesh_name for s in shapes if s.is_missing)
        return tuple(dict.fromkeys(lost))

    def require_link(self, name: str) -> None:
        """Raise an InputError, with the nearest name, unless the robot has that link."""
        if name not in self.links:
            raise InputError(f"the robot has no link '{name}'. {suggestion(name, self.links)}")

    def chain(self, link: str) -> list[Joint]:
        """The joints from the root to `link`."""
        joints = []
        while link in self.joint_into:
            joints.append(self.joint_into[link])
            link = joints[-1].parent
        return joints[::-1]

    def moves(self, link: str) -> bool:
        """Whether any joint moves that link."""
        return any(joint.kind != "fixed" for joint in self.chain(link))

    def is_motor(self, name: str) -> bool:
        """Whether a controller drives that joint: not a mimic, passive, spherical or free one."""
        joint = self.joints[name]
        parts = [j for j in self.movable.values() if joint.part_of and j.part_of == joint.part_of]
        is_free = any(part.kind == "spherical" for part in (joint, *parts))
        return not (joint.mimic or is_free or name in self.passive_joints)

    def joints_between(self, link: str, other: str) -> list[Joint]:
        """The movable joints on the way from one link to another."""
        first, second = self.chain(link), self.chain(other)
        way = [j for j in first if j not in second][::-1] + [j for j in second if j not in first]
        return [joint for joint in way if joint.kind != "fixed"]

    def freedom(self, link: str) -> int:
        """How many independent numbers move `link`."""
        drivers = {
            joint.mimic.leader if joint.mimic else joint.name
            for joint in self.chain(link)
            if joint.kind != "fixed"
        }
        joints = [self.joints[name] for name in drivers]
        return sum(3 if j.kind == "spherical" else int(j.lower < j.upper) for j in joints)

    def complete(self, posture: Posture | None = None) -> Posture:
        """A value for every movable joint.

        Args:
            posture: {joint: value} for some of them. The rest are at `home`, and a mimic joint
                always follows its leader.
        """
        given = {**self.home, **(posture or {})}
        values = {name: given.get(name, joint.rest_value) for name, joint in self.movable.items()}
        for name, joint in self.movable.items():
            if joint.mimic and not isinstance(leader := values[joint.mimic.leader], tuple):
                values[name] = joint.mimic.multiplier * leader + joint.mimic.offset
        return values

    def telescope(self, link: str, posture: Posture) -> Array:
        """The 4x4 scaling of the link's `stretch` shapes."""
        joint = self.joint_into.get(link)
        if joint is None or joint.kind != "prismatic":
            return np.eye(4)
        return np.diag([1.0, 1.0, posture.get(joint.name, joint.rest_value) or 1e-6, 1.0])

    def link_poses(self, posture: Posture | None = None) -> dict[str, Array]:
        """Compute the links' poses by forward kinematics.

        Args:
            posture: {joint: value}, in radians or metres, or for a spherical joint a quaternion x y
                z w. Joints that it leaves out are at `home`.

        Returns:
            For each link, its (4, 4) pose in the world, where the root link stands at `base`.
        """
        values = self.complete(posture)
        poses = {self.root: self.base.pose.copy()}
        for joint in self.joints.values():
            pose = poses[joint.parent].dot(joint.origin)
            moves = joint.kind != "fixed"
            poses[joint.child] = pose.dot(joint.motion(values[joint.name])) if moves else pose
        return poses
