"""Contacts that no posture escapes, such as wheels within the margin of the floor.

They explain why a search fails. They are found by sampling, so they prove nothing.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from ikspark.checking.collisions import colliding_pairs
from ikspark.geometry.collision_model import CollisionModel, collision_model
from ikspark.geometry.exact.mesh_cache import cache_with_meshes
from ikspark.geometry.exact.placed_solids import Placed
from ikspark.model.conditions import pinned_bodies
from ikspark.model.items import Target
from ikspark.model.mechanism import Mechanism, mechanism_of
from ikspark.model.scene import NamePair, Scene
from ikspark.model.transforms import Array, apply

_SAMPLES = 100
_ARM = 4  # so many joints beyond a prismatic one make it a part of a mobile base


def standing_contacts(scene: Scene) -> tuple[NamePair, ...]:
    """Return the pairs that are too near at home, at joint limits and in 100 random postures.

    A mobile base is driven to the first target in each, since the floor may end elsewhere.
    """
    mechanism = mechanism_of(scene.robot, scene.locked)
    is_mobile = scene.targets and _driving_bodies(mechanism, scene.targets[0].link)
    return _standing(collision_model(scene), mechanism, scene.targets[0] if is_mobile else None)


@cache_with_meshes(8)
def _standing(
    model: CollisionModel, mechanism: Mechanism, target: Target | None
) -> tuple[NamePair, ...]:
    pairs = None
    for q in _samples(mechanism):
        posture = mechanism.posture(q if target is None else _driven_to(target, mechanism, q))
        if not (pairs := colliding_pairs(model.scene, posture, pairs)):
            break
    return pairs or ()


def _samples(mechanism: Mechanism) -> Iterator[Array]:
    """Yield home and random postures, some at the limits, where a gripper is fully open."""
    rng = np.random.default_rng(0)
    yield mechanism.vector(None)
    for index in range(_SAMPLES):
        q = mechanism.random_vector(rng)
        if index % 4 == 0:
            ends = np.where(rng.random(len(q)) < 0.5, mechanism.lower, mechanism.upper)
            q = np.where(np.isfinite(ends), ends, q)
        yield q


@lru_cache(maxsize=16)
def _driving_bodies(mechanism: Mechanism, link: str) -> tuple[int, ...]:
    """Return the bodies on the prismatic joints of a mobile base that carries that link."""
    robot, found = mechanism.robot, []
    for index in mechanism.with_ancestors([mechanism.frames[link][0]]):
        joint = mechanism.bodies[index].joint
        carries_arm = robot.freedom(link) - robot.freedom(joint.child) >= _ARM
        if joint.kind == "prismatic" and not joint.mimic and (joint.part_of or carries_arm):
            found.append(index)
    return tuple(found)


def _driven_to(target: Target, mechanism: Mechanism, q: Array) -> Array:
    """Return q with the mobile base shifted, by least squares, to bring the tool to the target."""
    poses, (body, frame) = mechanism.body_poses(q), mechanism.frames[target.link]
    driving = {k: mechanism.bodies[k] for k in _driving_bodies(mechanism, target.link)}
    axes = np.column_stack([poses[k, :3, :3] @ item.joint.axis for k, item in driving.items()])
    error = target.position - apply(poses[body] @ frame, target.offset.position)
    driven = q.copy()
    driven[[item.coordinate for item in driving.values()]] += np.linalg.pinv(axes) @ error
    return driven.clip(mechanism.lower, mechanism.upper)


def contacts_at_targets(scene: Scene) -> tuple[NamePair, ...]:
    """Return the pairs that are too near whatever the joints do, because full poses fix both."""
    model, mechanism = collision_model(scene), mechanism_of(scene.robot, scene.locked)
    pinned = pinned_bodies(scene, mechanism)
    if not len(model.pairs) or len(pinned) == 1:
        return ()
    bodies, origins = model.frames(mechanism)
    is_fixed = np.isin(bodies, list(pinned)) & [piece.stretch is None for piece in model.pieces]
    rows = np.flatnonzero(is_fixed[model.pairs].all(axis=1))
    poses = np.array([pinned.get(body, pinned[0]) for body in bodies.tolist()]) @ origins
    near = Placed(model.pieces, poses).too_near(model.pairs[rows], model.margins[rows])
    return tuple(dict.fromkeys(model.keys_of_pair(rows[index]) for index in near))
