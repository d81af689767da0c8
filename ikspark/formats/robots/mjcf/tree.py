"""The links, joints and loops of a compiled model's robot. Joint values are MuJoCo's `qpos`."""

import math
from collections.abc import Container
from dataclasses import replace
from itertools import chain, count

import mujoco
import numpy as np

from ikspark import limits
from ikspark.formats.robots.mjcf.bodies import LOOPS, Bodies, name_of
from ikspark.formats.robots.mjcf.compiling import Compiled
from ikspark.formats.robots.urdf import simple_joints
from ikspark.model.items import Closure, ClosureKind, Frame, Posture
from ikspark.model.links import Joint, JointKind, Link
from ikspark.model.transforms import Array, invert, pose_matrix, rotation_from_quat

WORLD = "world"
_X = np.eye(3)[0]
_TYPES = mujoco.mjtJoint
_KINDS: dict[int, JointKind] = {
    int(_TYPES.mjJNT_HINGE): "revolute",
    int(_TYPES.mjJNT_SLIDE): "prismatic",
    int(_TYPES.mjJNT_BALL): "spherical",
    int(_TYPES.mjJNT_FREE): "spherical",
}


def pose_of(position: Array, quat_wxyz: Array) -> Array:
    """Return the (4, 4) transform of a position and a quaternion as MuJoCo writes it, w first."""
    return pose_matrix(position, rotation_from_quat(_xyzw(quat_wxyz)))


def _xyzw(quat_wxyz: Array) -> tuple[float, float, float, float]:
    w, x, y, z = (
        (quat_wxyz / np.linalg.norm(quat_wxyz)).tolist() if quat_wxyz.any() else (1, 0, 0, 0)
    )
    return x, y, z, w


def unused(name: str, taken: Container[str]) -> str:
    """Return `name`, or if it is taken the same with the first free number after it."""
    return next(new for new in chain([name], (f"{name}_{k}" for k in count(2))) if new not in taken)


def _span(joint: Joint) -> float:
    """Return the most that a joint's child can lie from its parent [m]."""
    travel = max(-joint.lower, joint.upper) if joint.kind == "prismatic" else 0.0
    return math.hypot(*joint.origin[:3, 3]) + travel


class Tree:
    """A link for the world, for each of the robot's bodies and for each of their named sites.

    A joint that is not a body's last, or lies off its origin, moves a link of its own with no
    shapes, which is called "body:joint".

    Attributes:
        links, joints: As a `Robot` holds them, but with no shapes and no couplings yet.
        body_links, joint_names, site_links: Our names for MuJoCo's numbers.
    """

    def __init__(self, compiled: Compiled, bodies: Bodies) -> None:
        self._model, self._data, self._bodies = model, _, _ = compiled.model, compiled.data, bodies
        self.links: dict[str, Link] = {WORLD: Link(WORLD)}
        self.joints: dict[str, Joint] = {}
        self.body_links, self.site_links = {0: WORLD}, dict[int, str]()
        self.joint_names: dict[int, str] = {}
        # Named things choose first, so that an invented name never displaces one from the file.
        self._link_names = {WORLD, *(model.body(k).name for k in range(model.nbody))}
        for number in sorted(range(model.njnt), key=lambda k: not model.joint(k).name):
            name = name_of(model, "joint", number)
            self.joint_names[number] = unused(name, self.joint_names.values())
        for body in bodies.of_robot:
            self._add_body(body)
        for site in range(model.nsite):
            body, name = int(model.site_bodyid[site]), model.site(site).name
            if name and body in self.body_links:
                wanted = f"{name}_site" if name in self._link_names else name
                pose = pose_of(model.site_pos[site], model.site_quat[site])
                self.site_links[site] = self.add_frame(wanted, self.body_links[body], pose)
        self.closures = tuple(
            self._closure(k) for k in bodies.equalities if model.eq_type[k] in LOOPS
        )
        self._bound_free_bodies()

    def _new_link(self, wanted: str) -> str:
        self._link_names.add(name := unused(wanted, self._link_names))
        return name

    def _add(self, joint: Joint) -> None:
        self.joints[joint.name], self.links[joint.child] = joint, Link(joint.child)

    def _mount(self, link: str, parent: str, origin: Array) -> None:
        name = unused(f"{link}_mount", {*self.joints, *self.joint_names.values()})
        self._add(Joint(name, "fixed", parent, link, origin, _X))

    def add_frame(self, wanted: str, parent: str, origin: Array) -> str:
        """Fix a new link to `parent`, and return its name, which is `wanted` if that is free."""
        self._mount(name := self._new_link(wanted), parent, origin)
        return name

    def _add_body(self, body: int) -> None:
        """MuJoCo applies a body's joints in order, each about its own `pos` and from its `ref`."""
        model = self._model
        link = model.body(body).name or self._new_link(name_of(model, "body", body))
        self.body_links[body], parent = link, self.body_links[model.body_parentid[body]]
        origin, first = (
            pose_of(model.body_pos[body], model.body_quat[body]),
            model.body_jntadr[body],
        )
        numbers = range(first, first + model.body_jntnum[body])
        for number in (k for k in numbers if k not in self._bodies.pinned):
            name, anchor = self.joint_names[number], pose_matrix(model.jnt_pos[number])
            kind, axis = _KINDS[model.jnt_type[number]], model.jnt_axis[number].copy()
            if model.jnt_type[number] == _TYPES.mjJNT_FREE:
                whole = Joint(name, kind, parent, link, np.eye(4), _X)
                for part in simple_joints(whole, "floating"):
                    self._add(part)
                return
            is_last = number == numbers[-1] and not model.jnt_pos[number].any()
            child = link if is_last else self._new_link(f"{link}:{name}")
            joint = Joint(name, kind, parent, child, origin @ anchor, axis)
            if kind != "spherical":
                from_ref = joint.motion(-float(model.qpos0[model.jnt_qposadr[number]]))
                lower, upper = self._limits(number)
                joint = replace(joint, origin=joint.origin @ from_ref, lower=lower, upper=upper)
            self._add(joint)
            parent, origin = child, invert(anchor)
        if parent != link:
            self._mount(link, parent, origin)

    def _limits(self, joint: int) -> tuple[float, float]:
        lower, upper = self._model.jnt_range[joint].tolist()
        is_limited = self._model.jnt_limited[joint]
        return (
            lower if is_limited and lower >= -limits.METRES else -math.inf,
            upper if is_limited and upper <= limits.METRES else math.inf,
        )

    def _on_body(self, body: int, pose: Array) -> tuple[str, Frame]:
        """Return a link and a frame on it. A body that is not the robot's stands in the world."""
        if body in self.body_links:
            return self.body_links[body], Frame.of(pose)
        return WORLD, Frame.of(pose_of(self._data.xpos[body], self._data.xquat[body]) @ pose)

    def _closure(self, equality: int) -> Closure:
        model, data = self._model, self._model.eq_data[equality]
        ends = int(model.eq_obj1id[equality]), int(model.eq_obj2id[equality])
        is_weld = model.eq_type[equality] == mujoco.mjtEq.mjEQ_WELD
        if model.eq_objtype[equality] == mujoco.mjtObj.mjOBJ_SITE:
            poses = [pose_of(model.site_pos[site], model.site_quat[site]) for site in ends]
            ends = tuple(model.site_bodyid[list(ends)].tolist())
        elif is_weld:  # it lists the second body's point first
            poses = [pose_of(data[3:6], data[6:10]), pose_matrix(data[:3])]
        else:
            poses = [pose_matrix(data[:3]), pose_matrix(data[3:6])]
        (link, offset), (to_link, to_offset) = map(self._on_body, ends, poses)
        kind: ClosureKind = "rigid" if is_weld and data[10] else "ball"  # data[10] is torquescale
        return Closure(kind, link, to_link, offset, to_offset)

    def _bound_free_bodies(self) -> None:
        """Give the slides of a free body limits that its loops imply, since a proof needs some.

        With the loops closed, no frame is further from the origin than all lengths together.
        """
        frames = (frame for loop in self.closures for frame in (loop.offset, loop.to_offset))
        far = sum(_span(joint) for joint in self.joints.values() if not joint.part_of)
        far += sum(math.hypot(*frame.position) for frame in frames) + 0.1
        for name, joint in self.joints.items():
            if joint.part_of and joint.kind == "prismatic":
                self.joints[name] = replace(joint, lower=-far, upper=far)

    @property
    def longest_chain(self) -> float:
        """A bound on the distance of every link's origin from the world's [m], or infinity."""
        reach = {WORLD: 0.0}
        for joint in self.joints.values():
            reach[joint.child] = reach[joint.parent] + _span(joint)
        return max(reach.values())

    def posture(self, qpos: Array) -> Posture:
        """Return the robot's share of a `qpos`."""
        values: Posture = {}
        for number, name in self.joint_names.items():
            own = qpos[self._model.jnt_qposadr[number] :]
            if f"{name}_turn" in self.joints and self.joints[f"{name}_turn"].part_of:
                values |= {
                    f"{name}_{x}": float(value) for x, value in zip("xyz", own, strict=False)
                }
                values[f"{name}_turn"] = _xyzw(own[3:7])
            elif name in self.joints:
                is_ball = self.joints[name].kind == "spherical"
                values[name] = _xyzw(own[:4]) if is_ball else float(own[0])
        return values

    def qpos_layout(self) -> tuple[tuple[str, tuple[float, ...]], ...]:
        """Return every joint of the model in the order of `qpos`, with its values in `qpos0`."""
        pieces = np.split(self._model.qpos0, self._model.jnt_qposadr[1:])
        return tuple(
            (self.joint_names[k], tuple(pieces[k].tolist())) for k in range(self._model.njnt)
        )
