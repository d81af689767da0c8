"""A scene's robot as a plain URDF, so that every rival gets the robot that we read."""

import warnings
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
from scipy.spatial.transform import Rotation

from ikspark import Scene
from ikspark.model.links import Shape
from ikspark.model.transforms import Array


def moving_joints(scene: Scene) -> list[str]:
    """Those that move a target or a loop. The others, such as fingers, stay at rest."""
    links = [target.link for target in scene.targets]
    links += [link for loop in scene.closures for link in (loop.link, loop.to_link)]
    chains = (joint for link in links for joint in scene.robot.chain(link))
    return list(dict.fromkeys(joint.name for joint in chains if joint.kind != "fixed"))


def _spaced(values: object) -> str:
    return " ".join(map(repr, np.ravel(values).tolist()))


def _add_origin(parent: Element, pose: Array) -> None:
    with warnings.catch_warnings(action="ignore"):  # at a gimbal lock any solution will do
        angles = Rotation.from_matrix(pose[:3, :3]).as_euler("xyz")
    SubElement(parent, "origin", xyz=_spaced(pose[:3, 3]), rpy=_spaced(angles))


def _add_shape(link: Element, shape: Shape) -> None:
    _add_origin(collision := SubElement(link, "collision"), shape.origin)
    sizes = {
        "mesh": {"filename": f"file://{shape.mesh_file}", "scale": _spaced(shape.size)},
        "box": {"size": _spaced(shape.size)},
    }.get(shape.kind, dict(zip(("radius", "length"), map(str, shape.size), strict=False)))
    SubElement(SubElement(collision, "geometry"), shape.kind, sizes)


def plain_urdf(scene: Scene, *, with_shapes: bool) -> str:
    robot, root, moving = scene.robot, Element("robot", name="rival"), moving_joints(scene)
    for name, link in robot.links.items():
        element = SubElement(root, "link", name=name)
        for shape in link.collisions if with_shapes else ():
            _add_shape(element, shape)
    rest = robot.link_poses(robot.complete())
    for name, joint in robot.joints.items():
        kind = joint.kind if name in moving else "fixed"
        element = SubElement(root, "joint", name=name, type=kind)
        SubElement(element, "parent", link=joint.parent)
        SubElement(element, "child", link=joint.child)
        if name not in moving:
            _add_origin(element, np.linalg.inv(rest[joint.parent]) @ rest[joint.child])
            continue
        _add_origin(element, joint.origin)
        SubElement(element, "axis", xyz=_spaced(joint.axis))
        lower, upper = max(joint.lower, -2 * np.pi), min(joint.upper, 2 * np.pi)
        SubElement(element, "limit", lower=repr(lower), upper=repr(upper), effort="1", velocity="1")
    return tostring(root, "unicode")
