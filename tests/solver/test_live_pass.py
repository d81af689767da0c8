from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ikspark
from ikspark.api.live_pass import live_memory, live_pass


def moved(scene, shift):
    target = scene.targets[0]
    return replace(
        scene, targets=(replace(target, position=tuple(np.add(target.position, shift))),)
    )


def solved(scene):
    return replace(scene, start=ikspark.solve(replace(scene, start=scene.shown)).joints)


@pytest.mark.parametrize(
    "example", ["sawyer_boxes", "sawyer_workcell", "ur5_bin", "baxter", "stewart_griffis"]
)
def test_an_aimed_pass_stays_on_target_and_ends_at_the_posture(example):
    scene = solved(ikspark.load_scene(example))
    run, target = live_pass(scene, live_memory(), is_aimed=True), scene.targets[0]
    gaps = [
        sum(block.trace - np.linalg.eigvalsh(block.matrix)[-1] for block in iterate.blocks)
        for iterate in run.iterates
    ]
    assert run.ending == "arrived" and gaps[0] > 1 and gaps[-1] < 1e-5
    assert gaps[1] <= gaps[0] / 2 and gaps[2] <= gaps[1] / 2
    for iterate in run.iterates:
        assert_allclose(
            iterate.link_poses[target.link] @ target.offset.pose, target.pose, atol=1e-3
        )
    for link, pose in scene.robot.link_poses(scene.start).items():
        assert_allclose(run.iterates[-1].link_poses[link], pose, atol=5e-3)


def test_delta_turns_binary_and_names_a_region_that_holds_its_sphere():
    scene = solved(ikspark.load_scene("sawyer_boxes"))
    first, *_, last = live_pass(scene, live_memory(), is_aimed=True).iterates
    assert last.spheres == scene.spheres
    assert_allclose(np.nansum(first.delta, axis=1), 1, atol=1e-4)
    assert np.nanmax(first.delta, axis=1).min() < 0.7
    assert_allclose(np.nanmax(last.delta, axis=1), 1, atol=1e-5)
    poses = scene.robot.link_poses(scene.start)
    for sphere, number in zip(last.spheres, np.nanargmax(last.delta, axis=1), strict=True):
        region, centre = last.regions[number], (poses[sphere.link] @ (*sphere.center, 1))[:3]
        assert (region.normals @ centre + sphere.radius <= region.offsets + 1e-6).all()


def test_the_relaxation_moves_smoothly_with_the_target():
    scene, memory, shares = ikspark.load_scene("sawyer"), live_memory(), []
    for share in np.linspace(0, 0.55, 24):
        shifted = moved(scene, share * np.array([0.5, 0.3, 0.2]))
        run = live_pass(shifted, memory, is_aimed=False, most_steps=0)
        assert run.ending == "unfinished" and len(run.iterates) == 1
        shares.append([block.eigenvalues[0] for block in run.iterates[0].blocks])
    assert np.abs(np.diff(shares, n=2, axis=0)).max() < 0.02


def test_out_of_reach_the_relaxation_misses_by_at_least_the_proved_bound():
    scene = moved(ikspark.load_scene("sawyer"), (0.8, 0, 0))
    run = live_pass(scene, live_memory(), is_aimed=False)
    assert run.ending == "missed"
    assert run.iterates[0].cost ** 0.5 >= ikspark.solve(scene).proof.bound


def test_a_pass_that_is_not_aimed_says_that_it_ended_elsewhere():
    scene = replace(ikspark.load_scene("planar2"), start={"shoulder": 3.0, "elbow": 0.1})
    assert live_pass(scene, live_memory(), is_aimed=False).ending == "elsewhere"


def test_regions_keep_their_numbers_while_an_obstacle_is_dragged():
    scene, memory = solved(ikspark.load_scene("sawyer_boxes")), live_memory()
    before = live_pass(scene, memory, is_aimed=True).iterates[-1]
    crate, box = scene.obstacles
    scene = replace(scene, obstacles=(crate, replace(box, center=(0.96, -0.12, 0.11))))
    after = live_pass(scene, memory, is_aimed=True).iterates[-1]
    shifts = [
        new.offsets - old.offsets for old, new in zip(before.regions, after.regions, strict=True)
    ]
    assert np.abs(shifts).max() == pytest.approx(0.01)
