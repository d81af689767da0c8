import copy
import json
import math
import threading
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from robots import (
    FORMULATIONS,
    PLAIN,
    flat_arm,
    from_text,
    moved,
    planar,
    random_posture,
    random_urdf,
    seeds,
)

import ikspark
from ikspark import Cuboid, InputError, Scene, Target
from ikspark.checking.certificates import checked_bounds
from ikspark.model.links import Mimic
from ikspark.model.mechanism import mechanism_of
from ikspark.proof import case_threads
from ikspark.proof.kept_proofs import KeptProofs
from ikspark.proof.outline import outline_of

PILLAR = Cuboid((0.34, 0, 0), (0.16, 0.24, 0.2), name="pillar")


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
def test_a_far_target_of_any_robot_is_proved_and_no_posture_comes_nearer_than_the_bound(seed):
    rng = np.random.default_rng(seed)
    robot = from_text(random_urdf(rng))
    link, way = list(robot.links)[-1], rng.normal(size=3)
    scene = Scene(robot, [Target(link, 60 * way / np.linalg.norm(way))], self_collision=False)
    result = ikspark.solve(scene, formulation=FORMULATIONS[seed % 3], method="sdp")
    assert result.status == "infeasible" and result.proof.kind == "reach"
    tips = np.array([robot.link_poses(random_posture(robot, rng))[link][:3, 3] for _ in range(60)])
    assert ((tips - result.proof.plane_point) @ result.proof.plane_normal > -1e-9).all()


def test_geared_joints_are_proved_to_move_together():
    robot = flat_arm([0.3, 0.3])
    geared = replace(robot.joints["j2"], mimic=Mimic("j1", -1.0, 0.3))
    robot = replace(robot, digest="geared", joints=robot.joints | {"j2": geared})
    result = ikspark.solve(Scene(robot, [Target("tip", (0.2, 0.5, 0))]))
    assert result.status == "infeasible" and "gear" in json.dumps(result.certificate["tree"])


def test_a_contact_out_of_reach_is_proved():
    far = Cuboid((1.5, 0, 0), (0.2, 0.2, 0.2))
    scene = Scene(
        flat_arm([0.5, 0.4]), [], obstacles=[far], contacts=[ikspark.Contact("tip", 0, "-x")]
    )
    assert ikspark.solve(scene).proof.conditions == ("contacts[0]",)


def test_only_a_limit_that_binds_is_named():
    behind = Target("tip", (-0.9, 0, 0))
    assert ikspark.solve(Scene(flat_arm([0.5, 0.4], limit=1), [behind])).proof.joints == ("j1",)
    far = Target("tip", (-1.5, 0, 0))
    assert ikspark.solve(Scene(flat_arm([0.5, 0.4], limit=1), [far])).proof.joints == ()
    hollow = Scene(flat_arm([0.5, 0.2], limit=None), [Target("tip", (0.11, 0, 0))])
    result = ikspark.solve(hollow, escalate=False)
    assert (
        result.status == "infeasible"
        and result.proof.joints == ()
        and "limit" not in result.message
    )


def test_a_loop_is_blamed_only_if_it_cannot_close_at_all():
    scene = ikspark.load_scene("baxter")
    left_out_of_reach = ikspark.solve(moved(scene, position=(0.2, -1.0, 0.3)))
    assert left_out_of_reach.status == "infeasible" and "loop" not in left_out_of_reach.headline
    torn = ikspark.Closure("rigid", "tip", "base", to_offset=ikspark.Frame((2, 0, 0)))
    untargeted = Scene(flat_arm([0.5, 0.4]), [], closures=[torn])
    assert ikspark.solve(untargeted).headline == "The loop cannot close (proved)"


@pytest.mark.parametrize("scale", [0.99, 0.7])
def test_an_error_in_the_solvers_figures_gives_no_false_proof(scale):
    """The search and the prover both see links that are too short; the checker does not."""
    robot = flat_arm([0.5, 0.4 + scale * 1e-6])
    for body in mechanism_of(robot).bodies.values():
        body.origin[:3, 3] *= scale
    mechanism_of(robot).frames["tip"][1][:3, 3] *= scale
    scene = Scene(robot, [Target("tip", (0.898, 0, 0))])
    assert ikspark.solve(scene, method="sdp", time_limit=0.5).status == "undecided"


def test_a_kept_proof_covers_just_the_targets_that_the_checker_accepts(blocked):
    (scene, certificate), kept, outcomes = blocked, KeptProofs(), set()
    kept.keep(scene, certificate, checked_bounds(scene, certificate))
    for shift in np.random.default_rng(0).normal(size=(25, 3)) * (0.03, 0.03, 0):
        other = moved(scene, position=shift + scene.targets[0].position)
        edited = copy.deepcopy(certificate)
        edited["statement"]["targets"][0]["position"] = list(other.targets[0].position)
        try:
            bound = ikspark.verify(other, edited).bound
        except InputError:
            bound = None
        covering = kept.covering(other)
        assert (covering and covering[1].bound) == pytest.approx(bound)
        outcomes.add(bound is None)
    assert outcomes == {True, False} and kept.covering(replace(scene, obstacles=())) is None


def test_the_outline_has_a_case_for_each_leaf(blocked):
    def leaves(case):
        return [leaf for child in case.children for leaf in leaves(child)] or [case]

    found = leaves(outline_of(*blocked))
    assert len(found) == ikspark.verify(*blocked).leaves
    assert all(leaf.bound > 0 and leaf.side.box and leaf.side.plane for leaf in found)


def test_more_cores_give_the_same_proof_and_leave_the_callers_function_to_its_thread(monkeypatch):
    scene, askers, solvers = ikspark.load_scene("sawyer_blocked"), set(), set()
    close_case = case_threads.close_case

    def noted(*arguments, tight):
        solvers.add(threading.get_ident())
        return close_case(*arguments, tight=tight)

    def certificate(helpers):
        monkeypatch.setattr(case_threads, "spare_cores", lambda: helpers)
        cancelled = lambda: askers.add(threading.get_ident())  # noqa: E731
        return ikspark.solve(scene, time_limit=60, cancelled=cancelled).certificate

    monkeypatch.setattr(case_threads, "close_case", noted)
    alone = certificate(0)
    assert alone and solvers == {threading.get_ident()}
    assert certificate(2) == alone and len(solvers) > 1 and askers == {threading.get_ident()}


def test_a_tool_held_inside_a_board_is_proved_by_one_split_that_blames_no_limit():
    scene = ikspark.load_scene("sawyer_shelf")
    result = ikspark.solve(moved(scene, position=(0.84, 0.04, 0.42)))
    assert result.stage == "a split at the tool" and result.proof.leaves == 6
    assert result.proof.joints == () and result.proof.obstacles == (1,)
    assert ikspark.solve(scene).status == "solved"


def test_a_target_barred_by_a_single_region_is_blocked_and_not_out_of_reach():
    result = ikspark.solve(
        planar(0.6, 0.3, collision="spheres", regions=[Cuboid((0, 0, 0), (0.4, 0.4, 0.4))])
    )
    assert (result.proof.kind, result.proof.leaves) == ("blocked", 1)
    assert result.proof.plane_normal is None and "inside the drawn regions" in result.message


def test_a_proof_that_needs_an_obstacle_which_the_scene_lacks_says_so(blocked):
    scene, certificate = blocked
    with pytest.raises(InputError, match=r"needs obstacles\[0\], which the scene lacks"):
        checked_bounds(replace(scene, obstacles=()), certificate)
