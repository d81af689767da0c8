from dataclasses import replace

from robots import planar

import ikspark
from ikspark import Cuboid, Sphere
from ikspark.geometry.approximate.sphere_fit import coverage, fit_spheres
from ikspark.geometry.approximate.sphere_model import robot_spheres
from ikspark.geometry.contact_rules import exempt_pairs_of


def test_exempt_pairs_are_automatic_until_the_scene_lists_its_own():
    spheres = [
        Sphere("base", (0, 0, 0), 0.2),
        Sphere("upper_arm", (0.1, 0, 0), 0.05),
        Sphere("tip", (0, 0, 0), 0.1),
    ]
    scene = planar(0.28, 0, collision="spheres", spheres=spheres)
    assert set(exempt_pairs_of(scene)) == {("base", "upper_arm"), ("upper_arm", "tip")}
    result = ikspark.solve(scene, restarts=0)
    assert result.status == "infeasible" and set(result.proof.links) == {"base", "tip"}
    listed = [*exempt_pairs_of(scene), ("tip", "base")]
    assert ikspark.solve(replace(scene, exempt_pairs=listed)).status == "solved"


def test_fitted_spheres_cover_the_robot_more_snugly_at_higher_density(sawyer):
    assert [len(robot_spheres(sawyer, name)) for name in ("low", "middle", "high")] == [5, 10, 22]
    models = [fit_spheres(sawyer, name) for name in ("low", "middle", "high")]
    assert all(coverage(sawyer, model).share > 0.85 for model in models)
    largest = [max(sphere.radius for sphere in model if not sphere.self_only) for model in models]
    assert largest[0] > largest[1] > largest[2] and len(models[0]) < len(models[1]) < len(models[2])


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
        collision="spheres",
        spheres=[Sphere("base", (0, 0, 0), 0.1)],
    )
    result = ikspark.solve(over)
    assert result.status == "infeasible" and "'crate' covers the robot's base" in result.message
    narrow = ikspark.solve(
        planar(0.5, 0.3, collision="spheres", regions=[Cuboid((0, 0, 0), (3, 3, 0.1))]), restarts=0
    )
    assert (
        narrow.status == "infeasible" and "sphere 0 on 'upper_arm' fits no region" in narrow.message
    )
