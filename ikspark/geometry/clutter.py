"""Random clutter around a posture, as in the paper's experiments."""

from dataclasses import replace

import numpy as np

from ikspark.geometry.approximate.convexes import Convexes
from ikspark.geometry.approximate.sphere_model import sphere_centres
from ikspark.geometry.collision_model import collision_model
from ikspark.geometry.contact_rules import spheres_of
from ikspark.model.items import Posture
from ikspark.model.obstacles import Cuboid
from ikspark.model.scene import Scene
from ikspark.model.transforms import apply, vec3

_CLEARANCE = 0.01  # of the robot's reach


def with_clutter(scene: Scene, posture: Posture, rng: np.random.Generator, count: int) -> Scene:
    """Return the scene with `count` more boxes, none of which touches the robot at `posture`.

    Boxes shrink as they grow in number, so that the space stays about equally crowded.
    """
    robot, spheres = scene.robot, spheres_of(scene)
    poses = robot.link_poses(posture)
    chains = (robot.chain(link) for link in robot.links)
    reach = max(sum(float(np.linalg.norm(j.origin[:3, 3])) for j in chain) for chain in chains)
    reach = 0.65 * max(reach, 0.05)
    tools = [(poses[target.link] @ target.offset.pose)[:3, 3] for target in scene.targets]
    points = np.vstack([sphere_centres(spheres, poses), scene.base.position, *tools])
    radii = np.array([*(sphere.radius for sphere in spheres), *[0.1 * reach] * (1 + len(tools))])
    scale = reach * min(1.0, 25 / max(count, 1)) ** (1 / 3)
    boxes: list[Cuboid] = []
    gap = _CLEARANCE * reach
    for _ in range(200 * count):
        if len(boxes) == count:
            break
        center = apply(scene.base.pose, reach * rng.uniform((-1, -1, -0.3), (1, 1, 1.1)))
        size = scale * rng.uniform(0.1, 0.4, 3)
        box = Cuboid(vec3(center.round(4)), vec3(size.round(4)))
        if (Convexes([box]).distances(points)[:, 0] > radii + gap).all():
            model = collision_model(
                replace(scene, obstacles=(box,), contacts=(), self_collision=False)
            )
            near = model.at_posture(posture).too_near(model.pairs, model.margins + gap)
            if next(near, None) is None:
                boxes.append(box)
    return replace(scene, obstacles=(*scene.obstacles, *boxes))
