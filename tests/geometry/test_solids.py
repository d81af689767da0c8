import numpy as np
import pytest
import trimesh
from convex import Convex, distance
from hypothesis import given
from robots import flat_arm, seeds
from scipy.spatial.transform import Rotation
from snug_scenes import as_obstacle, pose_at, random_parts

import ikspark
from ikspark.geometry.approximate.convexes import Convexes
from ikspark.geometry.contact_rules import exempt_pairs_of
from ikspark.geometry.exact.mesh_solid import MeshSolid
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.model.transforms import apply, invert


def ring():
    mesh = trimesh.creation.annulus(0.1, 0.15, 0.04, sections=48)
    return MeshSolid(np.array(mesh.vertices), np.array(mesh.faces))


def depth_in_ring(points):
    radial = np.hypot(points[:, 0], points[:, 1])
    inner = 0.1 * np.cos(np.pi / 48)
    return np.min([radial - inner, 0.15 - radial, 0.02 - np.abs(points[:, 2])], axis=0)


def test_the_balls_and_boxes_of_a_hollow_mesh_lie_inside_it():
    solid, rng = ring(), np.random.default_rng(0)
    balls = solid.certain_spheres
    assert balls[:, 3].max() > 0.019 and (depth_in_ring(balls[:, :3]) > balls[:, 3] - 1e-9).all()
    for pose, half in solid.inner_boxes:
        points = apply(pose, half * rng.uniform(-1.5, 1.5, (200, 3)).clip(-1, 1))
        assert depth_in_ring(points).min() > -1e-9 and solid.contains_box(pose, half)
        assert not solid.contains_box(pose, half * 1.5)
    assert sum(8 * half.prod() for _, half in solid.inner_boxes) > 0.6 * np.pi * 0.0125 * 0.04


def test_a_bowl_and_a_cracked_ball_bar_postures_but_enter_no_proof():
    sphere = trimesh.creation.icosphere(3)
    vertices, faces, centre = np.array(sphere.vertices), np.array(sphere.faces), np.zeros((1, 3))
    bowl = MeshSolid(vertices, faces[vertices[faces, 2].max(axis=1) < 0.4])
    cracked = MeshSolid(vertices, faces[2:])
    assert bowl.interior.may_hold(centre)[0] and cracked.interior.may_hold(centre)[0]
    assert not bowl.certain_spheres[:, 3].any() and not cracked.certain_spheres[:, 3].any()
    assert cracked.search_spheres[:, 3].max() > 0.9


@given(seeds)
def test_distances_planes_and_bounds_of_convex_obstacles_agree_with_support_functions(seed):
    rng = np.random.default_rng(seed)
    kind, parts = random_parts(rng, 0.3)
    if kind == "mesh":
        return
    pose = pose_at(rng.uniform(-0.3, 0.3, 3), Rotation.from_quat(rng.normal(size=4)))
    shape, obstacle = parts[0].moved(pose), as_obstacle(kind, parts, pose, None)
    convexes, point = Convexes([obstacle]), rng.uniform(-0.6, 0.6, (1, 3))
    true = distance(Convex("box", np.zeros(3), pose_at(point[0])), shape)
    signed = convexes.distances(point)[0, 0]
    assert max(signed, 0) == pytest.approx(true, abs=2e-6)
    local = apply(invert(obstacle.pose), point)
    assert obstacle_solid(obstacle).distances(local)[0] == pytest.approx(signed, abs=1e-9)
    (normal,), (offset,) = convexes.separating_planes(point, np.array([0]))
    assert normal @ point[0] - offset == pytest.approx(signed, abs=1e-9)
    assert offset == pytest.approx(normal @ shape.furthest(normal), abs=1e-9)
    assert convexes.lowest(normal)[0] == pytest.approx(normal @ shape.furthest(-normal), abs=1e-9)


def test_automatic_exempt_pairs_come_from_the_shapes():
    bar = '<origin xyz="{0} 0 0"/><geometry><box size="{1} 0.06 0.06"/></geometry>'
    long, short = bar.format(0.2, 0.44), bar.format(0.005, 0.01)
    robot = flat_arm([0.4, 0.01, 0.4, 0.4], [long, short, long, long], limit=3)
    exempt = set(exempt_pairs_of(ikspark.Scene(robot, [])))
    assert exempt == {("l1", "l2"), ("l2", "l3"), ("l3", "l4"), ("l1", "l3")}
