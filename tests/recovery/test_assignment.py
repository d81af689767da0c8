import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from robots import (
    PLAIN,
    clearance,
    from_text,
    miss,
    random_boxes,
    random_posture,
    random_urdf,
    seeds,
    target_for,
)

import ikspark
from ikspark import Cuboid, Scene, Sphere, Target
from ikspark.api.answering import start_job, stream
from ikspark.geometry.approximate.polyhedra import Polyhedron
from ikspark.geometry.approximate.sphere_model import robot_spheres, sphere_centres
from ikspark.geometry.contact_rules import spheres_of
from ikspark.solver.job import Memory


@given(seeds)
def test_a_scene_built_around_a_free_posture_is_never_infeasible(seed):
    rng = np.random.default_rng(seed)
    robot = from_text(random_urdf(rng))
    posture, link = random_posture(robot, rng), list(robot.links)[-1]
    spheres = [
        Sphere(name, rng.uniform(-0.1, 0.1, 3), rng.uniform(0.02, 0.1)) for name in robot.links
    ]
    scene = Scene(
        robot,
        [target_for(robot.link_poses(posture)[link], link)],
        collision="spheres",
        spheres=spheres,
        self_collision=False,
    )
    boxes = [
        box
        for box in random_boxes(rng, 25)
        if clearance(replace(scene, obstacles=[box]), spheres, posture) > 0
    ]
    centres = sphere_centres(spheres, robot.link_poses(posture))
    drawn = [
        Cuboid(c, 2 * s.radius + rng.uniform(0, 0.2, 3))
        for c, s in zip(centres, spheres, strict=True)
    ]
    scene = replace(scene, obstacles=boxes, regions=drawn if seed % 3 == 0 else ())
    method = rng.choice(["sdp", "auto"])
    result = ikspark.solve(scene, method=method, restarts=seed % 2, time_limit=0.6)
    assert result.status == "solved" or (method, result.status) == ("sdp", "undecided")
    if result.joints is not None:
        assert (
            clearance(scene, spheres, result.joints) > -1e-4 and miss(scene, result.joints) < 1e-4
        )


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"region_shape": "iris"},
        {"reduction": "off"},
        {"reduction": "full"},
        {"update": "adaptive"},
        {"formulation": "rotation"},
    ],
    ids=str,
)
def test_delta_starts_divided_and_ends_binary(options):
    scene = replace(ikspark.load_scene("sawyer_mug"), collision="spheres")
    *iterates, result = ikspark.iterate(
        scene, method="sdp", shortcuts=False, time_limit=60, **options
    )
    assert result.status == "solved"
    assert clearance(scene, spheres_of(scene), result.joints) == pytest.approx(
        result.clearance, abs=0.05
    )
    assert clearance(scene, spheres_of(scene), result.joints) > -1e-4
    for item in iterates:
        assert np.nansum(item.delta, axis=1) == pytest.approx(1, abs=1e-5)
    assert (
        np.nanmax(iterates[0].delta, axis=1).min()
        < 0.9
        < 0.999
        < np.nanmax(iterates[-1].delta, axis=1).min()
    )


def test_unbiased_seeds_also_give_regions():
    scene = replace(
        ikspark.load_scene("sawyer"), obstacles=[Cuboid((0.4, -0.3, 0.6), (0.2, 0.2, 0.2))]
    )
    *iterates, result = ikspark.iterate(
        scene, shortcuts=False, region_shape="iris", region_seeds="uniform", **PLAIN
    )
    assert result.status == "solved" and len(iterates[-1].regions) > 1


def test_reduction_removes_ever_more_pairs_but_never_one_that_is_needed():
    scene = ikspark.load_scene("sawyer_workcell")
    off, cheap, full = (
        np.isfinite(next(ikspark.iterate(scene, shortcuts=False, reduction=name)).delta)
        for name in ("off", "cheap", "full")
    )
    assert off.all() and off.sum() > cheap.sum() > full.sum()
    spheres = spheres_of(scene)
    for posture in ikspark.solve(scene, postures=3).postures:
        centres = sphere_centres(spheres, scene.robot.link_poses(posture))
        depths = np.column_stack([Polyhedron.of(region).depth(centres) for region in scene.regions])
        assert full[depths > [[sphere.radius] for sphere in spheres]].all()


def test_the_papers_delta_max_term_pushes_delta_up():
    scene = ikspark.load_scene("sawyer_workcell")
    runs = {
        rule: list(ikspark.iterate(scene, shortcuts=False, delta_rule=rule, restarts=0, **PLAIN))[
            -2
        ]
        for rule in ("largest", "none")
    }
    assert (
        np.nanmax(runs["largest"].delta, axis=1).mean()
        > np.nanmax(runs["none"].delta, axis=1).mean() + 0.1
    )


def test_found_regions_are_reused_until_an_obstacle_moves():
    scene, store = ikspark.load_scene("sawyer_mug"), Memory()

    def regions_after(scene):
        *_, result = stream(scene, start_job(scene, {"shortcuts": False}, None, store))
        return set(store.regions.regions), replace(scene, start=result.joints)

    first, scene = regions_after(scene)
    assert first <= regions_after(scene)[0]
    assert not first & regions_after(replace(scene, obstacles=scene.obstacles[:-1]))[0]


def test_an_idle_arm_gets_out_of_an_obstacle():
    robot = ikspark.load_robot("baxter")
    poses = robot.link_poses()
    scene = Scene(
        robot,
        [target_for(poses["right_gripper"], "right_gripper")],
        obstacles=[Cuboid(poses["left_wrist"][:3, 3], (0.2, 0.2, 0.2))],
        collision="spheres",
    )
    assert clearance(scene, spheres_of(scene), ikspark.solve(scene).joints) > -1e-6


@pytest.mark.parametrize("method", ["auto", "sdp"])
def test_two_arms_keep_clear_of_each_other(method):
    robot = ikspark.load_robot("baxter")
    targets = [Target("right_gripper", (0.6, 0.15, 0.3)), Target("left_gripper", (0.6, -0.15, 0.3))]
    scene, spheres = Scene(robot, targets, collision="spheres"), robot_spheres(robot)

    def least_gap(posture):
        centres = sphere_centres(spheres, robot.link_poses(posture))
        pairs = itertools.combinations(zip(spheres, centres, strict=True), 2)
        return min(
            np.linalg.norm(p - q) - a.radius - b.radius
            for (a, p), (b, q) in pairs
            if (a.link[:4], b.link[:4]) == ("righ", "left")
        )

    assert (
        least_gap(ikspark.solve(replace(scene, self_collision=False), method=method).joints)
        < -0.005
    )
    assert least_gap(ikspark.solve(scene, method=method).joints) > -1e-4
