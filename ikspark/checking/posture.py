"""The last word on a posture: the scene as given, by the robot's plain forward kinematics.

Nothing here shares the solver's merged bodies, measures or pinned loops.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ikspark.geometry.sphere_model import sphere_centres, spheres_of, surroundings_of
from ikspark.model.items import Posture, Target
from ikspark.model.mechanism import mechanism_of
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, angle_between, apply, invert


@dataclass(frozen=True)
class Check:
    """Errors are the worst over the targets. `breach` is the worst violation of anything else,
    in metres or radians, and `culprit` says of what.
    """

    position_error: float
    rotation_error: float
    cost: float
    clearance: float | None
    breach: float
    culprit: str

    def keeps_constraints(self, tolerance: float) -> bool:
        return self.breach <= tolerance

    def solves(self, tolerance: float) -> bool:
        errors = self.position_error, self.rotation_error, self.breach
        return all(error <= tolerance for error in errors)


def check_posture(scene: Scene, posture: Posture) -> Check:
    poses = scene.robot.link_poses(posture)
    misses = np.reshape([_miss(target, poses) for target in scene.targets], (-1, 3))
    breaches = [(0.0, ""), *_limit_breaches(scene, posture), *_loop_breaches(scene, poses)]
    breaches += _contact_breaches(scene, poses)
    clearance, culprit = least_clearance(scene, poses)
    if clearance is not None:
        breaches.append((-clearance, culprit))
    breach, culprit = max(breaches, key=lambda item: math.inf if math.isnan(item[0]) else item[0])
    position, rotation = misses[:, :2].max(axis=0, initial=0).tolist()
    return Check(position, rotation, float(misses[:, 2].sum()), clearance, breach, culprit)


def _miss(target: Target, poses: dict[str, Array]) -> tuple[float, float, float]:
    """Metres, radians, and the share of the cost f."""
    tool, wanted = poses[target.link] @ target.offset.pose, target.pose
    distance = math.dist(tool[:3, 3], target.position)
    if target.quat_xyzw is None:
        return distance, 0.0, distance**2
    apart = tool[:3, :3] - wanted[:3, :3]
    if target.axis is None:
        angle = angle_between(tool[:3, :3], wanted[:3, :3])
    else:
        apart = apart @ target.axis
        angle = 2 * math.asin(min(1.0, float(np.linalg.norm(apart)) / 2))
    return distance, angle, distance**2 + float((apart * apart).sum())


def _limit_breaches(scene: Scene, posture: Posture) -> list[tuple[float, str]]:
    breaches = []
    for name, joint in scene.robot.movable.items():
        value = posture[name]
        if not (joint.mimic or isinstance(value, tuple) or joint.lower <= value <= joint.upper):
            breaches.append((math.inf, f"the joint '{name}' is outside its limits"))
    for name, held in scene.locked.items():
        if posture[name] != held:
            breaches.append((math.inf, f"the locked joint '{name}' has moved"))
    return breaches


def _loop_breaches(scene: Scene, poses: dict[str, Array]) -> list[tuple[float, str]]:
    breaches = []
    for loop in scene.all_closures:
        here, there = poses[loop.link] @ loop.offset.pose, poses[loop.to_link] @ loop.to_offset.pose
        opening = math.dist(here[:3, 3], there[:3, 3])
        if loop.kind == "rigid":
            opening = max(opening, angle_between(here[:3, :3], there[:3, :3]))
        breaches.append((opening, f"the loop from '{loop.link}' to '{loop.to_link}' is open"))
    return breaches


def _contact_breaches(scene: Scene, poses: dict[str, Array]) -> list[tuple[float, str]]:
    breaches = []
    for contact in scene.contacts:
        cuboid, axis = scene.obstacles[contact.obstacle], contact.face_axis
        local = apply(invert(cuboid.pose) @ poses[contact.link], contact.point)
        off = np.maximum(np.abs(local) - np.array(cuboid.size) / 2, 0)
        off[axis] = contact.face_sign * local[axis] - cuboid.size[axis] / 2 - contact.standoff
        face = f"face {contact.face} of {scene.obstacle_name(contact.obstacle)}"
        breaches.append((float(np.linalg.norm(off)), f"'{contact.link}' is off {face}"))
    return breaches


def least_clearance(scene: Scene, poses: dict[str, Array]) -> tuple[float | None, str]:
    """The least gap between a sphere and what it must avoid, and the collision it would be."""
    surroundings = surroundings_of(scene, mechanism_of(scene.robot, scene.locked))
    if surroundings.is_empty:
        return None, ""
    spheres = spheres_of(scene)
    centres = sphere_centres(spheres, poses)
    found = []
    if surroundings.confines and scene.obstacles:
        gaps = surroundings.obstacle_gaps(centres)
        sphere, box = divmod(int(gaps.argmin()), gaps.shape[1])
        found.append((gaps.min(), f"'{spheres[sphere].link}' hits {scene.obstacle_name(box)}"))
    if surroundings.confines and scene.regions:
        gaps = surroundings.region_gaps(centres).max(axis=1)
        sphere = int(gaps.argmin())
        found.append((gaps.min(), f"sphere {sphere} on '{spheres[sphere].link}' is in no region"))
    if len(surroundings.pairs):
        gaps = surroundings.pair_gaps(centres)
        first, second = (spheres[k].link for k in surroundings.pairs[gaps.argmin()])
        found.append((gaps.min(), f"'{first}' hits '{second}'"))
    gap, culprit = min(found)
    return float(gap), culprit


def colliding_spheres(scene: Scene, poses: dict[str, Array], *, with_itself: bool = True) -> Array:
    """For each of the scene's spheres, whether it breaks a constraint at these link poses."""
    scene = scene if with_itself else replace(scene, self_collision=False)
    spheres = spheres_of(scene)
    surroundings = surroundings_of(scene, mechanism_of(scene.robot, scene.locked))
    if surroundings.is_empty:
        return np.zeros(len(spheres), bool)
    return surroundings.sphere_gaps(sphere_centres(spheres, poses)) < -1e-4
