"""The relaxation must hold every rigid posture, or its proofs would be wrong."""

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from robots import FORMULATIONS, from_text, random_posture, random_urdf, seeds

import ikspark
from ikspark.conic.program import Program
from ikspark.model.mechanism import mechanism_of
from ikspark.recovery.rounding import round_point
from ikspark.relaxation.lift import lift_of


def whole_lift(robot, formulation):
    mechanism = mechanism_of(robot)
    return lift_of(
        mechanism, tuple(mechanism.bodies), formulation, mechanism.lower, mechanism.upper
    )


def breach(lift, x):
    if not lift.constraints:
        return 0
    program = Program(lift.width, lift.constraints)
    rows = program.matrix @ x
    return np.abs(rows - program.project(rows, dual=False)).max()


def check_lift_of(robot, posture, formulation):
    lift = whole_lift(robot, formulation)
    mechanism = lift.mechanism
    x = lift.rigid_point(q := mechanism.vector(posture))
    assert breach(lift, x) < 1e-9
    assert (np.abs(x) <= lift.bounds + 1e-12).all()
    assert_allclose(lift.relaxed_poses(x), mechanism.body_poses(q), atol=1e-9)
    for pattern, matrices in zip(lift.groups, lift.matrices(x), strict=True):
        assert_allclose(np.linalg.eigvalsh(matrices)[:, -1], pattern.trace, atol=1e-9)
    rounded = round_point(lift, x, lift.relaxed_poses(x), q)
    assert_allclose(mechanism.body_poses(rounded), mechanism.body_poses(q), atol=1e-8)


@pytest.mark.parametrize("formulation", FORMULATIONS)
@given(seed=seeds)
def test_the_lift_of_any_posture_meets_every_constraint(formulation, seed):
    rng = np.random.default_rng(seed)
    robot = from_text(random_urdf(rng, most=rng.choice([4, 14])))
    check_lift_of(robot, random_posture(robot, rng), formulation)


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("name", ["planar2", "sawyer", "baxter", "shadow_hand", "stewart_griffis"])
def test_the_lift_of_bundled_robots(name, formulation):
    robot, rng = ikspark.load_robot(name), np.random.default_rng(1)
    for _ in range(3):
        check_lift_of(robot, random_posture(robot, rng), formulation)


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("joint", ["right_j0", "right_j1", "right_j5"])
def test_a_posture_past_a_limit_is_shut_out(sawyer, formulation, joint):
    lift = whole_lift(sawyer, formulation)
    q = lift.mechanism.vector(None)
    q[lift.mechanism.drivers[joint]] = sawyer.joints[joint].upper + 0.05
    assert breach(lift, lift.rigid_point(q)) > 1e-4


@pytest.mark.parametrize(
    ("formulation", "size", "trace"), [("quaternion", 4, 1), ("rotation", 7, 3)]
)
def test_blocks_have_the_papers_shapes(formulation, size, trace):
    first = next(ikspark.iterate(ikspark.load_scene("stewart_griffis"), formulation=formulation))
    shapes = {(block.kind, block.matrix.shape, block.trace) for block in first.blocks}
    assert shapes == {(formulation, (size, size), trace), ("slider", (8, 8), 2)}
    for block in first.blocks:
        assert_allclose(block.eigenvalues, np.linalg.eigvalsh(block.matrix)[::-1], atol=1e-9)
        assert np.trace(block.matrix) == pytest.approx(block.trace)
