"""Small robots for tests, and forward kinematics that shares nothing with the library's."""

import tempfile
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import ikspark
from ikspark.model.mechanism import mechanism_of

seeds = st.integers(0, 2**31 - 1)
FORMULATIONS = ("quaternion", "rotation", "tight")
PLAIN = {"method": "sdp", "escalate": False, "branching": False}

ARM = """<?xml version="1.0"?>
<robot name="arm">
  <link name="base"/>
  <link name="upper"><visual><geometry><box size="0.1 0.1 0.1"/></geometry></visual></link>
  <link name="tip"/>
  <joint name="shoulder" type="revolute">
    <parent link="base"/><child link="upper"/>
    <origin xyz="0 0 0.1"/>
    <axis xyz="0 0 1"/>
    <limit lower="-1" upper="2" velocity="0.5" effort="1"/>
  </joint>
  <joint name="reach" type="prismatic">
    <parent link="upper"/><child link="tip"/>
    <origin xyz="0.3 0 0"/>
    <limit lower="0" upper="0.4" velocity="0.1" effort="1"/>
  </joint>
</robot>
"""


def from_text(text):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "robot.urdf")).write_text(text, encoding="utf-8")
        return ikspark.load_robot(path)


def spaced(values):
    return " ".join(repr(float(value)) for value in values)


def random_urdf(rng, kinds=None, most=5):
    """A tree with every joint type; axes are often parallel, and ranges often odd."""
    kinds = kinds or ["revolute"] * 3 + ["continuous", "prismatic", "spherical", "fixed", "mimic"]
    lines, scalars = ['<robot name="random"><link name="l0"/>'], []
    for k in range(1, rng.integers(2, most + 1) + 1):
        kind, extra = rng.choice(kinds), ""
        if kind == "mimic":
            kind = rng.choice(["revolute", "revolute", "prismatic"])
            if scalars:
                ratio = rng.choice([1, -1, 1, -1, 0.5, -2])
                extra = f'<mimic joint="{rng.choice(scalars)}" multiplier="{ratio}" offset="0.2"/>'
        if kind in ("revolute", "prismatic"):
            low = rng.uniform(-4, 1) if kind == "revolute" else rng.uniform(-0.3, 0.2)
            span = rng.choice([0.2, 2, 5, 7]) if kind == "revolute" else rng.uniform(0.1, 0.5)
            if extra:  # a mimic's own limits would often contradict its leader's
                low, span = -20, 40
            extra += f'<limit lower="{low}" upper="{low + span}" effort="1" velocity="1"/>'
            scalars.append(f"j{k}")
        tidy = rng.random() < 0.4
        axis = (0, 0, rng.choice([1, -2])) if tidy else rng.normal(size=3)
        rpy = (0, 0, 0) if tidy else rng.uniform(-3, 3, 3)
        parent = k - 1 if rng.random() < 0.8 else rng.integers(k)
        lines.append(
            f'<link name="l{k}"/><joint name="j{k}" type="{kind}"><parent link="l{parent}"/>'
            f'<child link="l{k}"/><origin xyz="{spaced(rng.uniform(-0.3, 0.3, 3))}" '
            f'rpy="{spaced(rpy)}"/><axis xyz="{spaced(axis)}"/>{extra}</joint>'
        )
    return "\n".join([*lines, "</robot>"])


def random_posture(robot, rng, at_limits=0.3):
    mechanism = mechanism_of(robot)
    q = mechanism.random_vector(rng)
    ends = np.where(rng.random(len(q)) < 0.5, mechanism.lower, mechanism.upper)
    return mechanism.posture(
        np.where((rng.random(len(q)) < at_limits) & np.isfinite(ends), ends, q)
    )


def reference_pose(urdf_text, link, posture):
    """From the XML itself, with scipy's rotations. Mimics must have their values in `posture`."""
    into = {
        j.find("child").get("link"): j for j in ElementTree.fromstring(urdf_text).findall("joint")
    }

    def numbers(joint, tag, key, default):
        element = joint.find(tag)
        return np.array((default if element is None else element.get(key, default)).split(), float)

    pose = np.eye(4)
    while link in into:
        joint, origin, motion = into[link], np.eye(4), np.eye(4)
        origin[:3, :3] = Rotation.from_euler(
            "xyz", numbers(joint, "origin", "rpy", "0 0 0")
        ).as_matrix()
        origin[:3, 3] = numbers(joint, "origin", "xyz", "0 0 0")
        kind, value = joint.get("type"), posture.get(joint.get("name"))
        axis = numbers(joint, "axis", "xyz", "1 0 0")
        axis = axis / (np.linalg.norm(axis) or 1)
        if kind == "prismatic":
            motion[:3, 3] = axis * value
        elif kind != "fixed":
            turn = (
                Rotation.from_quat(value)
                if kind == "spherical"
                else Rotation.from_rotvec(axis * value)
            )
            motion[:3, :3] = turn.as_matrix()
        pose, link = origin @ motion @ pose, joint.find("parent").get("link")
    return pose


def target_for(pose, link, **more):
    return ikspark.Target(link, pose[:3, 3], Rotation.from_matrix(pose[:3, :3]).as_quat(), **more)


def moved(scene, **changes):
    """The scene with its first target changed."""
    return replace(scene, targets=(replace(scene.targets[0], **changes), *scene.targets[1:]))


def miss(scene, posture, index=0):
    """The largest entry of the difference between the tool's pose and the target's."""
    target = scene.targets[index]
    apart = scene.robot.link_poses(posture)[target.link] @ target.offset.pose - target.pose
    return np.abs(apart if target.is_full_pose else apart[:3, 3]).max()


def clearance(scene, spheres, posture):
    """The least distance from a sphere to an obstacle, worked out one pair at a time."""
    poses, least = scene.robot.link_poses(posture), np.inf
    for sphere in spheres:
        centre = (poses[sphere.link] @ (*sphere.center, 1))[:3]
        for box in scene.obstacles:
            local = Rotation.from_quat(box.quat_xyzw).inv().apply(centre - box.center)
            nearest = local.clip(-np.array(box.size) / 2, np.array(box.size) / 2)
            least = min(least, np.linalg.norm(local - nearest) - sphere.radius)
    return least


def planar(x, y, **more):
    return ikspark.Scene(ikspark.load_robot("planar2"), [ikspark.Target("tip", (x, y, 0))], **more)


def random_boxes(rng, count, turned=True):
    return [
        ikspark.Cuboid(
            rng.uniform(-0.8, 0.8, 3),
            rng.uniform(0.05, 0.5, 3),
            rng.normal(size=4) if turned else (0, 0, 0, 1),
        )
        for _ in range(count)
    ]


def flat_arm(lengths, shapes=(), limit=2.5, extra=""):
    """Joints j1, j2, ... about z turn links l1, l2, ...; `shapes` are the insides of their
    <collision>. With no `limit` the joints are continuous.
    """
    links = ["base", *(f"l{k + 1}" for k in range(len(lengths)))]
    text = f'<robot name="flat"><link name="base"/><link name="tip"/>{extra}'
    for k, (x, shape) in enumerate(
        zip([0, *lengths[:-1]], shapes or [""] * len(lengths), strict=True)
    ):
        ends = f'<limit lower="{-limit}" upper="{limit}"/>' if limit else ""
        text += (
            f'<link name="l{k + 1}">{shape and f"<collision>{shape}</collision>"}</link>'
            f'<joint name="j{k + 1}" type="{"revolute" if limit else "continuous"}">'
            f'<parent link="{links[k]}"/><child link="l{k + 1}"/><origin xyz="{x} 0 0"/>'
            f'<axis xyz="0 0 1"/>{ends}</joint>'
        )
    return from_text(
        f'{text}<joint name="end" type="fixed"><parent link="{links[-1]}"/><child link="tip"/>'
        f'<origin xyz="{lengths[-1]} 0 0"/></joint></robot>'
    )
