"""What an SRDF says about a robot: allowed collisions, a mobile base, tips and named states.

As in MoveIt, an entry for a link or joint that the URDF lacks is passed over.
"""

import difflib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ikspark.formats.robots.urdf import simple_joints
from ikspark.formats.robots.urdf_values import numbers
from ikspark.formats.text.xml_tree import Element
from ikspark.model.items import KeptPosture, Posture
from ikspark.model.links import Joint, Link
from ikspark.model.phrases import quoted
from ikspark.model.robot import LinkPair, Robot
from ikspark.model.suggestions import tip_links

_TAGS = (
    *("group", "group_state", "end_effector", "virtual_joint", "passive_joint", "joint_property"),
    *("disable_collisions", "disable_default_collisions", "enable_collisions"),
    "link_sphere_approximation",
)
_ARM, _LONGEST_ARM = 4, 7  # joints


def written_joints(robot: Robot) -> dict[str, list[str]]:
    """The movable joints as the URDF names them, each with the simple joints it is made of."""
    groups: dict[str, list[str]] = {}
    for name, joint in robot.movable.items():
        groups.setdefault(joint.part_of or name, []).append(name)
    return groups


def value_counts(robot: Robot, parts: list[str]) -> list[int]:
    """How many numbers each of those joints takes."""
    return [4 if robot.joints[part].kind == "spherical" else 1 for part in parts]


def spread(robot: Robot, parts: list[str], values: object) -> Posture:
    """Share out the numbers of one joint of the URDF over the simple joints that it is made of."""
    pieces = np.split(np.array(values), np.cumsum(value_counts(robot, parts))[:-1])
    pairs = zip(parts, pieces, strict=True)
    return {part: tuple(piece) if len(piece) > 1 else piece[0] for part, piece in pairs}


class Srdf:
    """An SRDF's <robot> element, read against the robot that it describes."""

    def __init__(self, root: Element, robot: Robot) -> None:
        if root.tag != "robot":
            root.refuse(f"an SRDF begins with <robot>, not <{root.tag}>.")
        self._root, self._robot = root, robot
        self._lacking: dict[str, None] = {}

    @property
    def notices(self) -> list[str]:
        """The notices on what has been read so far."""
        if not self._lacking:
            return []
        lacking = quoted(tuple(self._lacking))
        return [f"The SRDF names {lacking}, which the URDF lacks; that is passed over."]

    def _has(self, *links: str) -> bool:
        self._lacking |= dict.fromkeys(link for link in links if link not in self._robot.links)
        return all(link in self._robot.links for link in links)

    def _pairs(self, tag: str) -> list[LinkPair]:
        pairs = ((e.required("link1"), e.required("link2")) for e in self._root.all(tag))
        return [pair for pair in pairs if self._has(*pair)]

    def _links_without_default(self) -> tuple[str, ...]:
        """Return the links that meet only those that are enabled for them, and no obstacle."""
        links = (e.required("link") for e in self._root.all("disable_default_collisions"))
        return tuple(dict.fromkeys(filter(self._has, links)))

    def _enabled_pairs(self) -> tuple[LinkPair, ...]:
        """Return the enabled pairs. As in MoveIt, one that is both enabled and disabled is
        disabled.
        """
        disabled = set(map(frozenset, self._pairs("disable_collisions")))
        return tuple(p for p in self._pairs("enable_collisions") if frozenset(p) not in disabled)

    def exempt_pairs(self) -> tuple[LinkPair, ...]:
        """The pairs of links that may collide."""
        enabled = set(map(frozenset, self._enabled_pairs()))
        defaults = [
            (link, other)
            for link in self._links_without_default()
            for other in self._robot.links
            if link != other and {link, other} not in enabled
        ]
        pairs = defaults + self._pairs("disable_collisions")
        return tuple({frozenset(pair): pair for pair in pairs}.values())

    def tips(self) -> tuple[str, ...]:
        """Return the likely tool links: those with an arm's joints behind them first, and fingers
        last.
        """
        robot, likely = self._robot, tip_links(self._robot)
        named = [e.required("parent_link") for e in self._root.all("end_effector")]
        chains = [chain for group in self._root.all("group") for chain in group.all("chain")]
        named = [chain.required("tip_link") for chain in chains] + named
        ends = [end for group in self._root.all("group") for end in self._ends(group)]
        tips = [link for link in dict.fromkeys(named + ends) if self._has(link) and link in likely]
        is_finger = {
            link: link not in named and robot.freedom(link) > _LONGEST_ARM for link in tips
        }
        return tuple(sorted(tips, key=lambda link: (robot.freedom(link) < _ARM, is_finger[link])))

    def _ends(self, group: Element) -> Iterator[str]:
        """The links of a group that have no other of its links below them."""
        robot = self._robot
        joints = (robot.joints.get(e.required("name")) for e in group.all("joint"))
        links = [joint.child for joint in joints if joint]
        links += [name for e in group.all("link") if self._has(name := e.required("name"))]
        above = {joint.parent for link in links for joint in robot.chain(link)}
        return (link for link in links if link not in above)

    def states(self) -> tuple[KeptPosture, ...]:
        """The <group_state>s, each with the values that it gives."""
        joints, states = written_joints(self._robot), []
        virtual = {element.attributes.get("name") for element in self._root.all("virtual_joint")}
        for state in self._root.all("group_state"):
            posture: Posture = {}
            for element in state.all("joint"):
                name = element.required("name")
                count = sum(value_counts(self._robot, joints.get(name, [])))
                if name in virtual and len(element.attributes.get("value", "").split()) != count:
                    continue
                if count:
                    posture |= spread(self._robot, joints[name], numbers(element, "value", count))
                elif name not in self._robot.joints:
                    self._lacking[name] = None
            if posture:
                states.append(KeptPosture(state.attributes.get("name", "state"), posture))
        return tuple(states)

    def _passive_joints(self) -> tuple[str, ...]:
        joints, found = written_joints(self._robot), []
        virtual = {element.attributes.get("name") for element in self._root.all("virtual_joint")}
        for element in self._root.walk():
            if element.tag == "passive_joint":
                found += joints.get(name := element.required("name"), [])
                if name not in joints and name not in self._robot.joints and name not in virtual:
                    self._lacking[name] = None
        return tuple(dict.fromkeys(found))

    def _nonholonomic(self) -> dict[str, str]:
        """Return the motion model of each base that cannot follow a straight joint move."""
        given = (element.attributes for element in self._root.all("joint_property"))
        return {
            each.get("joint_name", ""): each.get("value", "")
            for each in given
            if each.get("property_name") == "motion_model" and each.get("value") != "holonomic"
        }

    def _grouped_joints(self) -> set[str]:
        """Return the joints of the groups, as the file names them.

        A link brings in the joint above it, as in MoveIt.
        """
        robot, joints, links = self._robot, set[str](), list[str]()
        for group in self._root.all("group"):
            joints |= {e.required("name") for e in group.all("joint")}
            links += [e.required("name") for e in group.all("link")]
            for chain in group.all("chain"):
                above = robot.chain(chain.attributes.get("base_link", ""))
                links += [
                    j.child for j in robot.chain(chain.required("tip_link")) if j not in above
                ]
        into = (robot.joint_into[link] for link in links if link in robot.joint_into)
        joints |= {joint.part_of or joint.name for joint in into}
        for element in self._root.all("virtual_joint"):
            if element.attributes.get("child_link") in links:
                joints.add(element.attributes.get("name", ""))
        return joints

    def _with_virtual_joints(self, notices: list[str]) -> Robot:
        """Apply the virtual joints.

        MoveIt plans with a virtual joint only if a group holds it. Otherwise it just says where the
        robot stands, and many a bolted arm has a floating one.
        """
        robot, grouped = self._robot, self._grouped_joints()
        for element in self._root.all("virtual_joint"):
            name, kind = element.required("name"), element.required("type").strip().lower()
            if kind == "fixed" or name in written_joints(robot):
                continue
            subject = f"The SRDF's {kind} virtual joint '{name}'"
            if kind not in ("planar", "floating"):
                notices.append(f"{subject} is of no known type, so the base stands still.")
            elif element.required("child_link") != robot.root:
                notices.append(f"{subject} is not on the root link, so the base stands still.")
            elif name not in grouped:
                notices.append(
                    f"{subject} is in no group, so the base stands still, where 'base' puts it."
                )
            else:
                robot = _on_virtual_joint(robot, element, kind)
                parts = ", ".join(written_joints(robot)[name])
                notices.append(f"{subject} moves the base, as {parts}; lock them to hold it still.")
        return robot

    def _unapplied(self, tools: tuple[str, ...], passive: tuple[str, ...]) -> Iterator[str]:
        """Notices on the rest of the specification, where it bears on a verdict or a motion."""
        root, robot = self._root, self._robot
        if passive:
            yield (
                f"The SRDF marks {quoted(passive)} as passive. Passive joints are solved for like "
                "the others, so lock any that nothing drives."
            )
        covered = self._grouped_joints() | set(passive)
        moving = (j for tool in tools for j in robot.chain(tool) if j.name in robot.movable)
        loose = [j.name for j in moving if not j.mimic and not covered & {j.name, j.part_of}]
        if loose and root.all("group"):
            yield (
                f"No group of the SRDF holds {quoted(tuple(dict.fromkeys(loose)))}. Unlike in "
                "MoveIt, every joint may move unless it is locked."
            )
        if root.all("link_sphere_approximation"):
            yield "The SRDF's <link_sphere_approximation> is not applied; list them in 'spheres'."
        for name, model in self._nonholonomic().items():
            yield (
                f"'{name}' has the motion_model '{model}' and cannot move sideways, so a motion "
                "leaves it still. A single posture may place it anywhere."
            )
        for tag in dict.fromkeys(child.tag for child in root.children if child.tag not in _TAGS):
            for meant in difflib.get_close_matches(tag.lower(), _TAGS, 1, 0.85):
                yield f"The SRDF's <{tag}> is ignored. Did you mean <{meant}>?"

    def applied(self) -> Robot:
        """The robot with all that the SRDF says, and a notice for whatever is not applied."""
        tools, notices = self.tips() or self._robot.tools, list[str]()
        self._robot = robot = self._with_virtual_joints(notices)
        states = tuple(replace(s, joints=robot.fitted(s.joints)[0]) for s in self.states())
        passive, joints = self._passive_joints(), written_joints(robot)
        steered = [part for name in self._nonholonomic() for part in joints.get(name, ())]
        robot = replace(
            robot,
            tools=tools,
            states=states,
            exempt_pairs=(*robot.exempt_pairs, *self.exempt_pairs()),
            no_default_collisions=(*robot.no_default_collisions, *self._links_without_default()),
            enabled_pairs=(*robot.enabled_pairs, *self._enabled_pairs()),
            passive_joints=tuple(dict.fromkeys([*robot.passive_joints, *passive, *steered])),
        )
        notices += [*self._unapplied(tools, passive), *self.notices]
        return replace(robot, notices=(*robot.notices, *notices))


def _on_virtual_joint(robot: Robot, element: Element, kind: str) -> Robot:
    """Mount the robot on a virtual joint.

    The joint's parent frame becomes the root link. A planar joint moves in its x-y plane.
    """
    name, root = element.required("name"), element.required("parent_frame").lstrip("/") or "world"
    while root in robot.links:
        root += "_frame"
    whole = Joint(
        name,
        "revolute" if kind == "planar" else "spherical",
        root,
        robot.root,
        np.eye(4),
        np.array([0.0, 0.0, 1.0]),
    )
    parts = {joint.name: joint for joint in simple_joints(whole, kind)}
    if taken := parts.keys() & {*robot.joints, *robot.links, root}:
        element.refuse(f"the name '{min(taken)}' is needed for a part of this joint.")
    links = {joint.parent: Link(joint.parent) for joint in parts.values()}
    return replace(robot, root=root, links=links | robot.links, joints=parts | robot.joints)
