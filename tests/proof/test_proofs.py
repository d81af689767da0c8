import copy
import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from robots import FORMULATIONS, PLAIN, moved, random_posture, seeds

import ikspark
from ikspark import Cuboid, InputError, Scene, Target
from ikspark.proof.claim import Claim
from ikspark.proof.version_1.splits import children
from ikspark.relaxation.elastic import proved_bound
from ikspark.relaxation.problem import Problem

PILLAR = Cuboid((0.34, 0, 0), (0.16, 0.24, 0.2), name="pillar")


def planar(x, y, **more):
    return Scene(ikspark.load_robot("planar2"), [Target("tip", (x, y, 0))], **more)


@pytest.fixture(scope="module")
def blocked():
    scene = planar(0.86, 0, obstacles=[PILLAR])
    return scene, json.loads(json.dumps(ikspark.solve(scene, restarts=0).certificate))


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_the_bound_is_the_true_distance_for_a_planar_arm(formulation):
    result = ikspark.solve(planar(0.75, 1.0), formulation=formulation)
    assert result.status == "infeasible" and result.joints is None
    assert result.proof.bound == pytest.approx(1.25 - 0.9, abs=1e-6) and result.proof.bound <= 0.35
    assert result.headline == "Out of reach by at least 34 cm (proved)"
    assert result.proof.plane_normal == pytest.approx((-0.6, -0.8, 0), abs=1e-3)


def test_no_posture_crosses_the_plane(sawyer):
    proof = ikspark.solve(
        Scene(sawyer, [Target("right_hand", (1.2, 0.5, 0.9), (0, 0, 0, 1))])
    ).proof
    rng = np.random.default_rng(0)
    hands = np.array(
        [sawyer.link_poses(random_posture(sawyer, rng))["right_hand"][:3, 3] for _ in range(400)]
    )
    assert proof.kind == "reach" and ((hands - proof.plane_point) @ proof.plane_normal > 0).all()


def test_too_far_is_told_from_the_wrong_orientation(sawyer):
    scene = Scene(sawyer, [Target("right_hand", (1.05, 0, 0.4), (0, -1, 0, 1))])
    assert ikspark.solve(scene).headline == "Unreachable at this orientation (proved)"
    assert ikspark.solve(moved(scene, quat_xyzw=None)).status == "solved"


@given(seeds)
def test_no_multipliers_prove_a_reachable_target_infeasible(seed):
    rng, problem = np.random.default_rng(seed), Problem(ikspark.load_scene("sawyer"))
    claim = Claim(problem, problem.conditions, ())
    program, bounds = claim.program(claim.root, FORMULATIONS[seed % 3])
    multipliers = (
        rng.normal(size=program.height)
        * 10.0 ** rng.integers(-200, 200)
        * (rng.random(program.height) < rng.random())
    )
    assert proved_bound(program, bounds, multipliers) == 0


def test_the_tight_relaxation_proves_more_and_is_escalated_to():
    scene = Scene(
        ikspark.load_robot("baxter"),
        [Target("right_gripper", (0.6, -0.41, 0.48), (-1, -1, 1, 1))],
        self_collision=False,
    )
    statuses = [
        ikspark.solve(scene, formulation=name, restarts=0, **PLAIN).status for name in FORMULATIONS
    ]
    assert statuses == ["undecided", "undecided", "infeasible"]
    assert ikspark.solve(scene).stage == "the tight relaxation"


def test_the_hollow_of_a_workspace_is_proved_from_another_frame():
    scene = planar(0.1, 0.08)
    result = ikspark.solve(scene, restarts=0)
    nearest = math.sqrt(0.41 + 0.4 * math.cos(2.6)) - math.hypot(0.1, 0.08)
    assert "frame" in result.certificate and 0 < result.proof.bound <= nearest
    assert ikspark.verify(scene, result.certificate) == result.proof
    with pytest.raises(InputError):
        ikspark.verify(planar(0.2, 0.2), result.certificate)


def test_a_blocked_proof_names_its_links_and_obstacles(blocked):
    proof = ikspark.verify(*blocked)
    assert (proof.kind, proof.obstacles) == ("blocked", (0,)) and proof.leaves >= 6 and proof.links
    assert "'pillar'" in ikspark.solve(blocked[0], restarts=0, method="sdp").message


def first_leaf(node):
    return first_leaf(node["children"][0]) if "split" in node else node


@pytest.mark.parametrize(
    "tamper",
    [
        lambda c: first_leaf(c["tree"]).update(bound=9.0),
        lambda c: first_leaf(c["tree"]).update(
            multipliers=[-y for y in first_leaf(c["tree"])["multipliers"]]
        ),
        lambda c: first_leaf(c["tree"])["multipliers"].pop(),
        lambda c: first_leaf(c["tree"])["multipliers"].__setitem__(0, math.nan),
        lambda c: c["tree"]["children"].pop(),
        lambda c: c["tree"].update(c["tree"]["children"][0], children=[]),
        lambda c: c["tree"]["split"].update(grow=[0.2, 0.2, 0.2]),
        lambda c: c["tree"]["split"].update(grow=[math.nan, 0, 0]),
        lambda c: c["tree"]["split"].update(sphere=-1),
        lambda c: c["tree"]["split"].update(obstacle=3),
        lambda c: c.update(conditions=[]),
        lambda c: c.update(frame="forearm"),
        lambda c: c.update(version=2),
        lambda c: c.pop("tree"),
    ],
)
def test_a_tampered_certificate_fails(blocked, tamper):
    scene, certificate = blocked[0], copy.deepcopy(blocked[1])
    tamper(certificate)
    with pytest.raises(InputError, match="does not hold"):
        ikspark.verify(scene, certificate)


def test_a_certificate_does_not_carry_over_to_a_feasible_scene(blocked):
    scene, certificate = blocked
    for other in (
        moved(scene, position=(0.66, 0, 0)),
        replace(scene, obstacles=[replace(PILLAR, center=(0, 0.6, 0))]),
        replace(scene, obstacles=[]),
    ):
        assert ikspark.solve(other).status == "solved"
        with pytest.raises(InputError):
            ikspark.verify(other, certificate)


@given(seeds)
def test_the_cases_of_a_split_leave_no_free_posture_out(seed):
    rng = np.random.default_rng(seed)
    box = Cuboid(
        rng.uniform(-0.5, 0.5, 3) * (1, 1, 0.1), rng.uniform(0.05, 0.5, 3), rng.normal(size=4)
    )
    problem = Problem(planar(0.5, 0.2, obstacles=[box]))
    claim, sphere, surroundings = (
        Claim(problem, problem.conditions, ()),
        int(rng.integers(8)),
        problem.surroundings,
    )
    grow = np.abs(rng.normal(size=3))
    grow *= surroundings.balls.radii[sphere] / np.linalg.norm(grow)
    sides = children(
        problem, claim.bodies, claim.root, {"sphere": sphere, "obstacle": 0, "grow": grow}
    )
    for _ in range(100):
        poses = problem.mechanism.body_poses(problem.mechanism.random_vector(rng))
        if surroundings.obstacle_gaps(surroundings.balls.centres(poses))[sphere, 0] >= 0:
            assert sum((side.walls[0].values(poses) >= 0).all() for side in sides) == 1
