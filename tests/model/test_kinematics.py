import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from robots import from_text, random_posture, random_urdf, reference_pose, seeds
from scipy.spatial.transform import Rotation

import ikspark
from ikspark.model import transforms
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.mechanism import mechanism_of
from ikspark.model.reroot import rerooted


@given(seeds)
def test_rotation_conversions_agree_with_scipy(seed):
    rng = np.random.default_rng(seed)
    special = Rotation.from_euler("xyz", rng.choice([0, 0.5, 1, -0.5], 3) * np.pi)
    for rotation in (Rotation.random(rng=rng), special):
        matrix = rotation.as_matrix()
        quat = transforms.quat_from_rotation(matrix)
        assert_allclose(Rotation.from_quat(quat).as_matrix(), matrix, atol=1e-12)
        assert_allclose(transforms.rotation_from_quat(rotation.as_quat()), matrix, atol=1e-12)
        assert_allclose(
            Rotation.from_rotvec(transforms.rotvec_from_quat(quat)).as_matrix(), matrix, atol=1e-12
        )
        assert_allclose(
            Rotation.from_euler("xyz", transforms.rpy_from_rotation(matrix)).as_matrix(),
            matrix,
            atol=1e-8,
        )
        assert_allclose(
            transforms.nearest_rotation(matrix @ np.diag([1, 0.5, 0.2])), matrix, atol=1e-9
        )


@given(seeds)
def test_both_forward_kinematics_agree_with_the_xml(seed):
    rng = np.random.default_rng(seed)
    robot = from_text(text := random_urdf(rng))
    posture, mechanism = random_posture(robot, rng), mechanism_of(robot)
    bodies = mechanism.body_poses(mechanism.vector(posture))
    for link, pose in robot.link_poses(posture).items():
        body, frame = mechanism.frames[link]
        assert_allclose(pose, reference_pose(text, link, posture), atol=1e-12)
        assert_allclose(bodies[body] @ frame, pose, atol=1e-12)


@given(seeds)
def test_jacobians_agree_with_finite_differences(seed):
    rng = np.random.default_rng(seed)
    mechanism = mechanism_of(from_text(random_urdf(rng)))
    vectors = np.concatenate([rng.normal(size=(6, 2, 3)), rng.integers(0, 2, (6, 2, 1))], axis=2)
    constraints = LinearConstraints(
        rng.integers(mechanism.count, size=(6, 2)), vectors, rng.normal(size=(6, 3)), np.zeros(6)
    )
    q = mechanism.random_vector(rng)
    poses = mechanism.body_poses(q)
    jacobian = constraints.jacobian(mechanism, poses, mechanism.twists(q, poses))
    for column, step in zip(jacobian.T, 1e-6 * np.eye(len(q)), strict=True):
        ahead, behind = (constraints.values(mechanism.body_poses(q + s)) for s in (step, -step))
        assert_allclose(column, (ahead - behind) / 2e-6, atol=1e-6)


@given(seeds)
def test_a_rerooted_mechanism_has_the_same_relative_poses(seed):
    rng = np.random.default_rng(seed)
    robot = from_text(random_urdf(rng))
    posture, link = random_posture(robot, rng), list(robot.links)[-1]
    locked = {
        name: posture[name] for name, joint in robot.movable.items() if joint.kind == "spherical"
    }
    other, poses = rerooted(mechanism_of(robot, locked), link), robot.link_poses(posture)
    bodies = other.body_poses(other.vector(posture))
    for name, pose in poses.items():
        body, frame = other.frames[name]
        assert_allclose(bodies[body] @ frame, np.linalg.inv(poses[link]) @ pose, atol=1e-12)


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("sawyer", "sawyer/sawyer_description/urdf/sawyer.urdf"),
        ("baxter", "baxter/baxter_description/urdf/baxter.urdf"),
        ("shadow_hand", "shadow_hand/shadow_hand_right.urdf"),
    ],
)
def test_bundled_robots_agree_with_the_published_files(reference, name, file):
    ours, path = ikspark.load_robot(name), reference / "robots" / file
    published, rng = ikspark.load_robot(path), np.random.default_rng(0)
    assert ours.links.keys() == published.links.keys()
    for joint, other in ((joint, published.joints[name]) for name, joint in ours.movable.items()):
        assert_allclose([joint.lower, joint.upper], [other.lower, other.upper], rtol=0, atol=1e-9)
    for _ in range(3):
        posture = random_posture(ours, rng)
        for link, pose in ours.link_poses(posture).items():
            assert_allclose(
                pose, reference_pose(path.read_bytes(), link, posture), rtol=0, atol=1e-9
            )
