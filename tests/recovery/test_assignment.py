import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from robots import (
    PLAIN,
    clearance,
    from_text,
    miss,
    moved,
    random_posture,
    random_urdf,
    seeds,
    target_for,
)
from scipy.optimize import linprog

import ikspark
from benchmarks import cases
from ikspark import Cuboid, Scene, Sphere, Target, Waypoint
from ikspark.geometry import regions
from ikspark.geometry.collision_model import exempt_pairs_of, spheres_of
from ikspark.geometry.convexes import Convexes
from ikspark.geometry.meshes import link_triangles
from ikspark.geometry.polyhedra import Polyhedron
from ikspark.geometry.sphere_fit import coverage, fit_spheres
from ikspark.geometry.sphere_model import robot_spheres, sphere_centres
from ikspark.model.transforms import apply
from ikspark.solver.api import start_job, stream
from ikspark.solver.job import Memory
from ikspark.solver.plans import SOLVE


def random_boxes(rng, count, turned=True):
    return [
        Cuboid(
            rng.uniform(-0.8, 0.8, 3),
            rng.uniform(0.05, 0.5, 3),
            rng.normal(size=4) if turned else (0, 0, 0, 1),
        )
        for _ in range(count)
    ]


def planar(x, y, **more):
    return Scene(ikspark.load_robot("planar2"), [Target("tip", (x, y, 0))], **more)


def overlap(first, second):
    """The radius of the largest ball in both polyhedra, by linear programming."""
    normals = np.vstack([first.normals, second.normals])
    rows = np.column_stack([normals, np.ones(len(normals))])
    return -linprog(
        [0, 0, 0, -1], rows, np.append(first.offsets, second.offsets), bounds=(None, None)
    ).fun


@pytest.mark.parametrize(
    "grow", [regions.inflate_cuboid, regions.iris_region, regions.tangent_region]
)
@settings(max_examples=12)
@given(seed=seeds)
def test_a_grown_region_holds_its_seed_and_no_obstacle(grow, seed):
    rng, room = np.random.default_rng(seed), Polyhedron.box(-np.full(3, 2), np.full(3, 2))
    cuboids = random_boxes(rng, 8, turned=seed % 2)
    boxes, point = Convexes(cuboids), rng.uniform(-0.8, 0.8, 3)
    if (point := regions.free_point_near(boxes, point, 0.05)) is None:
        return
    region = grow(boxes, room, point, *[0.05] * (grow is not regions.tangent_region))
    if region is not None:
        assert region.depth(point) > 0.05 - 1e-6
        assert all(overlap(region, Polyhedron.of(cuboid)) < 1e-7 for cuboid in cuboids)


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
    result = ikspark.solve(
        scene, method=rng.choice(["sdp", "auto"]), restarts=seed % 2, time_limit=0.6
    )
    assert result.status in ("solved", "undecided")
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
    scene = ikspark.load_scene("sawyer_mug")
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
        *_, result = stream(scene, start_job(scene, {"shortcuts": False}, None, store), SOLVE)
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
    )
    assert clearance(scene, spheres_of(scene), ikspark.solve(scene).joints) > -1e-6


@pytest.mark.parametrize("method", ["auto", "sdp"])
def test_two_arms_keep_clear_of_each_other(method):
    robot = ikspark.load_robot("baxter")
    targets = [Target("right_gripper", (0.6, 0.15, 0.3)), Target("left_gripper", (0.6, -0.15, 0.3))]
    scene, spheres = Scene(robot, targets), robot_spheres(robot)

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


def test_exempt_pairs_are_automatic_until_the_scene_lists_its_own():
    spheres = [
        Sphere("base", (0, 0, 0), 0.2),
        Sphere("upper_arm", (0.1, 0, 0), 0.05),
        Sphere("tip", (0, 0, 0), 0.1),
    ]
    scene = planar(0.28, 0, spheres=spheres)
    assert set(exempt_pairs_of(scene)) == {("base", "upper_arm"), ("upper_arm", "tip")}
    result = ikspark.solve(scene, restarts=0)
    assert result.status == "undecided" and "'base' hits 'tip'" in result.message
    listed = [*exempt_pairs_of(scene), ("tip", "base")]
    assert ikspark.solve(replace(scene, exempt_pairs=listed)).status == "solved"


def test_fitted_spheres_cover_the_robot_more_snugly_at_higher_density(sawyer):
    assert [len(robot_spheres(sawyer, name)) for name in ("low", "middle", "high")] == [5, 10, 22]
    models = [fit_spheres(sawyer, name) for name in ("low", "middle", "high")]
    assert all(coverage(sawyer, model).share > 0.85 for model in models)
    largest = [max(sphere.radius for sphere in model if not sphere.self_only) for model in models]
    assert largest[0] > largest[1] > largest[2] and len(models[0]) < len(models[1]) < len(models[2])


@pytest.mark.parametrize("name", ["shadow_hand", "sawyer_mug"])
def test_in_the_examples_the_drawn_shapes_stay_out_of_the_obstacles_too(name):
    scene = ikspark.load_scene(name)
    poses = scene.robot.link_poses(ikspark.solve(scene, shortcuts=False, time_limit=60).joints)
    for link in (link for link in scene.robot.links if scene.robot.freedom(link)):
        for piece in link_triangles(scene.robot, link):
            along_edges = np.linspace(
                piece.vertices[piece.faces[:, 0]], piece.vertices[piece.faces[:, 1]], 6
            )
            assert (
                Convexes(scene.obstacles)
                .distances(apply(poses[link], along_edges.reshape(-1, 3)))
                .min()
                > -0.001
            )


def test_oddities_of_a_scene_are_named():
    crate = Cuboid((0.5, 0.3, 0), (0.2, 0.2, 0.2), name="crate")
    inside = ikspark.solve(planar(0.5, 0.3, obstacles=[crate]), restarts=0)
    assert (
        inside.status == "infeasible" and "the target of 'tip' is inside 'crate'" in inside.message
    )
    over = planar(
        0.5,
        0.3,
        obstacles=[replace(crate, center=(0, 0, 0))],
        spheres=[Sphere("base", (0, 0, 0), 0.1)],
    )
    result = ikspark.solve(over)
    assert result.status == "infeasible" and "'crate' covers the robot's base" in result.message
    narrow = ikspark.solve(planar(0.5, 0.3, regions=[Cuboid((0, 0, 0), (3, 3, 0.1))]), restarts=0)
    assert (
        narrow.status == "infeasible" and "sphere 0 on 'upper_arm' fits no region" in narrow.message
    )


@pytest.mark.parametrize("method", ["auto", "sdp"])
def test_paths_are_followed_in_small_steps_clear_of_the_cell(method):
    for scene in cases.workcell_paths(2, waypoints=12):
        result = ikspark.solve(scene, method=method)
        assert result.status == "solved" and len(result.motion) == 12
        assert all(
            miss(scene.at_waypoint(k), posture) < 1e-4 for k, posture in enumerate(result.motion)
        )
        for a, b in itertools.pairwise(result.trajectory):
            halfway = {name: (a[name] + b[name]) / 2 for name in a}
            assert max(abs(a[name] - b[name]) for name in a) <= 0.2 + 1e-9
            assert clearance(scene, scene.spheres, halfway) > -1e-4


def test_a_motion_with_sliders_and_balls_is_continuous():
    scene = ikspark.load_scene("stewart_griffis")
    scene = replace(
        moved(scene, position=(0.6, 0.1, 1.5), path=[Waypoint((0.5, 0.2, 1.0))]),
        start=scene.robot.complete(),
    )
    result = ikspark.solve(scene, method="sdp")
    legs = np.array([[posture[f"leg{k}"] for k in range(1, 7)] for posture in result.trajectory])
    assert (
        result.status == "solved"
        and len(result.motion) == 2
        and np.abs(np.diff(legs, axis=0)).max() <= 0.1 + 1e-9
    )


def test_a_broken_motion_keeps_its_start_and_says_where_and_why():
    scene = planar(0.6, 0.3)
    path = [Waypoint((0.7, 0.1, 0)), Waypoint((0.8, 0.1, 0)), Waypoint((1.2, 0.1, 0))]
    result = ikspark.solve(far := moved(scene, path=path))
    assert result.status == "infeasible" and len(result.motion) == 2 and result.joints is None
    assert result.headline.startswith("Waypoint 3 of 3: out of reach")
    assert ikspark.verify(far, result.certificate).kind == "reach"


def test_a_motion_cannot_jump_a_thin_wall_between_waypoints():
    wall = Cuboid((0.75, 0, 0), (0.6, 0.002, 0.2), name="sheet")
    scene = planar(0.7, -0.03, obstacles=[wall], spheres=[Sphere("tip", (0, 0, 0), 0.005)])
    result = ikspark.solve(moved(scene, path=[Waypoint((0.7, 0.04, 0))]))
    assert result.status == "undecided" and len(result.motion) == 1
    assert "the end of the path" in result.headline and "'sheet'" in result.message
