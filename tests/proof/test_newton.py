"""The arguments that version 4 adds to the checker, against kinematics that it does not share."""

from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import assume, given, settings
from robots import from_text, random_posture, random_urdf, reference_pose, seeds, target_for

from ikspark import Scene
from ikspark.checking import exact_checker
from ikspark.checking.statement import statement_of


@pytest.fixture(autouse=True)
def exact_arithmetic():
    with localcontext(exact_checker.EXACT):
        yield


def decimals(values):
    return [Decimal(str(round(float(value), 9))) for value in values]


def chain_and_pose(rng, kinds, most):
    robot = from_text(text := random_urdf(rng, kinds, most))
    link, posture = list(robot.links)[-1], random_posture(robot, rng)
    scene = Scene(robot, [target_for(reference_pose(text, link, posture), link)])
    statement = exact_checker.Statement(statement_of(scene, (), {}, contacts=False))
    return text, scene, posture, statement


@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_the_newton_tests_terms_bound_the_weighted_errors(seed):
    rng = np.random.default_rng(seed)
    text, scene, posture, statement = chain_and_pose(rng, ["revolute", "prismatic", "mimic"], 4)
    names = list(dict.fromkeys(body.variable for body in statement.bodies.values()))
    assume(not any(scene.robot.joints[name].mimic for name in names))
    n, (target,) = len(names), scene.targets
    shear = np.outer([0, *rng.uniform(-1, 1, n - 1).round(3)], np.eye(n)[0])
    basis, centre = np.eye(n) + shear, np.array([posture[name] for name in names]).round(9)

    def errors(y):
        values = scene.robot.complete({})
        values |= dict(zip(names, centre + basis @ y, strict=True))
        for name, joint in scene.robot.movable.items():
            if mimic := joint.mimic:
                values[name] = mimic.multiplier * values[mimic.leader] + mimic.offset
        apart = reference_pose(text, target.link, values) - target.pose
        return np.append(apart[:3, 3], apart[:3, :3].T)

    jacobian = np.array([errors(1e-6 * e) - errors(-1e-6 * e) for e in np.eye(n)]).T / 2e-6
    weights = np.linalg.pinv(jacobian, 1e-3).round(6)  # so that the linear terms hide nothing
    entry = {
        "variables": names,
        "centre": centre.tolist(),
        "radii": [0] * n,
        "basis": basis.tolist(),
        "inverse": (np.eye(n) - shear).tolist(),
        "weights": {
            "targets[0].position": weights[:, :3].tolist(),
            "targets[0].orientation": weights[:, 3:].tolist(),
        },
    }
    root = exact_checker.Root(statement, entry)
    for size in (0.01, 0.1, 1.0):
        radii = size * rng.random(n)
        with localcontext(exact_checker.ROUNDED):
            terms = np.array(root.terms(decimals(radii), decimals(np.abs(basis) @ radii)), float)
        for y in rng.choice([-1, 1], (8, n)) * radii:
            change = weights @ (errors(y) - errors(0 * y)) - y
            assert (np.abs(change) <= terms.sum(axis=1) + 1e-8).all()


@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_no_weights_on_a_pair_of_axes_prune_a_case_that_holds_a_posture(seed):
    rng = np.random.default_rng(seed)
    _, _, posture, statement = chain_and_pose(rng, ["revolute", "continuous"], 6)
    names = list(statement.bodies)
    assume(len(names) >= 2)
    i = rng.integers(len(names) - len(names) // 2)
    pair = exact_checker.AxisPair(statement, 0, names[i], names[i + len(names) // 2])

    def prunes(shift, size):
        """In a case that reaches `size` to one side of each joint's shifted value."""
        ranges = {
            name: decimals(posture[name] + shift + size * np.sort([0, rng.uniform(-1, 1)]))
            for name in names
        }
        for weights in np.vstack([np.eye(5), -np.eye(5), rng.normal(size=(10, 5))]):
            try:
                pair.require_apart(decimals(weights), ranges)
            except exact_checker.Refused:
                continue
            return True
        return False

    assert not any(prunes(0, size) for size in (0, 0.01, 2.9))
    if len(names) >= 5:
        assert prunes(0.5, 0)
