"""A scene whose robot stands elsewhere than at the origin."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from robots import flat_arm, from_text, random_posture, random_urdf, reference_pose, seeds
from scipy.spatial.transform import Rotation

import ikspark
from ikspark import Cuboid, Frame, Scene, Target
from ikspark.checking.collisions import base_collisions
from ikspark.geometry.collision_model import collision_model
from ikspark.model.mechanism import mechanism_of

ELSEWHERE = Frame((7, -4, 2), (0.5, -0.3, 0.1, 0.8))
ROD = '<origin xyz="0.2 0 0"/><geometry><box size="0.36 0.04 0.04"/></geometry>'


def carried(scene, base):
    """The whole cell, picked up and put down with its robot at `base`."""
    turn = Rotation.from_quat(base.quat_xyzw)

    def moved(item, key):
        quat = item.quat_xyzw and (turn * Rotation.from_quat(item.quat_xyzw)).as_quat()
        return replace(
            item, quat_xyzw=quat, **{key: turn.apply(getattr(item, key)) + base.position}
        )

    return replace(
        scene,
        base=base,
        targets=[moved(target, "position") for target in scene.targets],
        obstacles=[moved(obstacle, "center") for obstacle in scene.obstacles],
    )


@given(seeds)
def test_both_kinematics_give_world_poses(seed):
    rng = np.random.default_rng(seed)
    base, text = Frame(rng.uniform(-3, 3, 3), rng.normal(size=4)), random_urdf(rng)
    robot, world = Scene(from_text(text), [], base=base).robot, np.eye(4)
    world[:3, :3], world[:3, 3] = Rotation.from_quat(base.quat_xyzw).as_matrix(), base.position
    posture, mechanism = random_posture(robot, rng), mechanism_of(robot)
    bodies, poses = mechanism.body_poses(mechanism.vector(posture)), robot.link_poses(posture)
    for link, (body, frame) in mechanism.frames.items():
        right = world @ reference_pose(text, link, posture)
        assert np.allclose(poses[link], right) and np.allclose(bodies[body] @ frame, right)


@pytest.mark.parametrize("method", ["auto", "sdp"])
@pytest.mark.parametrize(
    ("x", "status"), [(0.7, "solved"), (0.79, "infeasible"), (1, "infeasible")]
)
def test_a_verdict_moves_with_the_cell(method, x, status):
    post = Cuboid((0.3, 0.05, 0), (0.1, 0.2, 0.3))
    home = Scene(flat_arm([0.4, 0.4], [ROD, ROD]), [Target("tip", (x, 0, 0))], obstacles=[post])
    scene = carried(home, ELSEWHERE)
    result = ikspark.solve(scene, method=method, time_limit=300)
    assert result.status == status, result.message
    if status == "solved":
        tip = home.robot.link_poses(result.joints)["tip"][:3, 3]
        assert tip == pytest.approx((x, 0, 0), abs=2e-4) and result.joints["j1"] < 0
    else:
        ikspark.verify(scene, result.certificate)
        with pytest.raises(ikspark.InputError):
            ikspark.verify(replace(scene, base=Frame()), result.certificate)


def test_moving_the_base_prepares_no_shape_again(sawyer):
    scene = Scene(sawyer, [])
    moved = replace(scene, base=ELSEWHERE)
    assert collision_model(moved).shapes is collision_model(scene).shapes
    assert moved.robot.published is sawyer and replace(moved, base=Frame()) == scene


def test_a_base_is_saved(sawyer, tmp_path):
    scene = Scene(sawyer.with_limits({"right_j0": (-1, 1)}), [], base=ELSEWHERE)
    ikspark.save_scene(scene, tmp_path / "s.json")
    assert ikspark.load_scene(tmp_path / "s.json") == scene


def test_a_base_may_rest_on_a_table_but_not_stand_inside_a_wall():
    foot = '<collision><origin xyz="0 0 -0.1"/><geometry><box size="0.2 0.2 0.1"/></geometry>'
    robot = flat_arm(
        [0.4],
        ['<geometry><sphere radius="0.01"/></geometry>'],
        extra=f'<link name="foot">{foot}</collision></link><joint name="bolt" type="fixed">'
        '<parent link="base"/><child link="foot"/></joint>',
    )
    table = Cuboid((0, 0, 0.8), (2, 2, 0.1), name="table")
    wall = Cuboid((1, 0, 0.9), (0.1, 2, 0.1), name="wall")
    resting = Scene(robot, [], obstacles=[table, wall], base=Frame((0, 0, 0.999)))
    assert base_collisions(resting) == ()
    sunk = replace(resting, base=Frame((0.9, 0, 1)), targets=[Target("tip", (0.9, 0.4, 1))])
    assert base_collisions(sunk) == (("foot", "wall"),)
    result = ikspark.solve(sunk)
    assert result.status == "undecided" and "('foot') is sunk in 'wall'" in result.message
    assert ikspark.solve(sunk.allowing(*result.blamed)).status == "solved"
