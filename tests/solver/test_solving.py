import itertools
import math
import re
from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given
from robots import (
    ARM,
    FORMULATIONS,
    PLAIN,
    from_text,
    miss,
    moved,
    random_posture,
    random_urdf,
    reference_pose,
    seeds,
    target_for,
)
from scipy.spatial.transform import Rotation

import ikspark
from benchmarks import cases, speed
from ikspark import Closure, Contact, Cuboid, Frame, Scene, Target
from ikspark.conic.budget import Budget
from ikspark.formats.scenes.scene_file import examples
from ikspark.local.descent import LocalSolver


@pytest.mark.parametrize("formulation", FORMULATIONS)
@given(seed=seeds)
def test_a_pose_reached_by_forward_kinematics_is_never_infeasible(formulation, seed):
    rng = np.random.default_rng(seed)
    robot = from_text(text := random_urdf(rng))
    posture, links = random_posture(robot, rng), list(robot.links)
    poses = {link: reference_pose(text, link, posture) for link in links}
    target, other = target_for(poses[links[-1]], links[-1]), str(rng.choice(links))
    target = [target, replace(target, quat_xyzw=None), replace(target, axis=(0, 1, 1))][seed % 3]
    joint = Frame.of(np.linalg.inv(poses[other]) @ poses[links[1]])
    loops = [Closure(rng.choice(["rigid", "ball"]), links[1], other, to_offset=joint)][: seed % 2]
    drivers = [name for name, j in robot.movable.items() if not j.mimic]
    locked = {name: posture[name] for name in drivers if rng.random() < 0.15}
    scene = Scene(robot, [target], closures=loops, locked=locked, self_collision=False)
    method = rng.choice(["sdp", "auto"])
    result = ikspark.solve(
        scene,
        formulation=formulation,
        method=method,
        restarts=2,
        time_limit=0.5,
    )
    assert result.status == "solved" or (method, result.status) == ("sdp", "undecided")
    if result.status == "solved":
        assert (
            math.dist(reference_pose(text, target.link, result.joints)[:3, 3], target.position)
            < 1e-4
        )


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_sawyer_reaches_random_poses_by_convex_solves_alone(formulation, monkeypatch):
    monkeypatch.setattr(LocalSolver, "descend", None)  # any local step would fail
    for scene in cases.sawyer_free(6):
        result = ikspark.solve(scene, method="sdp", formulation=formulation)
        assert result.status == "solved"
        assert miss(scene, result.joints) < 1e-4


@pytest.mark.parametrize("method", ["auto", "sdp"])
@pytest.mark.parametrize("name", examples())
def test_every_example_gets_its_verdict(name, method, monkeypatch):
    if method == "sdp":
        monkeypatch.setattr(LocalSolver, "descend", None)
    result = ikspark.solve(ikspark.load_scene(name), method=method, time_limit=60)
    assert result.status == {"sawyer_blocked": "infeasible", "baxter_too_far": "closest"}.get(
        name, "solved"
    )
    assert result.message.startswith(result.headline) and result.stage


def test_auto_polishes_to_nine_digits():
    scene = ikspark.load_scene("sawyer")
    assert miss(scene, ikspark.solve(scene).joints) < 1e-9


def test_iterates_keep_the_hand_on_target_and_end_at_rank_one():
    scene = ikspark.load_scene("sawyer")
    *iterates, result = ikspark.iterate(scene, method="sdp")
    assert [item.index for item in iterates] == list(range(result.iterations + 1))
    assert (
        iterates[0].phase == "relaxation"
        and iterates[0].rank_gap > 1 > 1e-5 > iterates[-1].rank_gap
    )
    assert all(a.rank_gap > b.rank_gap for a, b in itertools.pairwise(iterates))
    for item in iterates:
        tool = item.link_poses["right_hand"] @ scene.targets[0].offset.pose
        assert np.abs(tool - scene.targets[0].pose).max() < 1e-4  # the tolerance of sdp
    assert miss(scene, iterates[0].joints) > 0.05


def test_the_same_seed_gives_the_same_run_and_restarts_get_past_a_stall(sawyer):
    target = Target("right_hand", (0.41, 0.2, 0.24), (0, 1, 0, 1), Frame((0, 0, 0.07)))
    scene = Scene(sawyer, [target], self_collision=False)
    stalled = ikspark.solve(scene, restarts=0, **PLAIN)
    assert (stalled.status, stalled.joints, stalled.headline) == (
        "undecided",
        None,
        "Undecided: stalled",
    )
    first, again, other = (ikspark.solve(scene, seed=seed, **PLAIN) for seed in (1, 1, 2))
    assert first.status == "solved" and first.restarts >= 1
    assert first.joints == again.joints != other.joints


def test_dragging_takes_one_solve_a_step_and_never_flips():
    steps = list(speed.drag(ikspark.load_scene("sawyer"), 60))
    postures = np.array([list(result.joints.values()) for _, result, _ in steps])
    assert all(
        result.status == "solved" and miss(scene, result.joints) < 1e-6
        for scene, result, _ in steps
    )
    assert np.abs(np.diff(postures, axis=0)).max() < 0.08
    assert np.mean([result.iterations for _, result, _ in steps]) < 1.2


def test_a_warm_start_keeps_its_turn_and_its_idle_joints(sawyer):
    start = sawyer.complete({"right_j6": 4.2, "head_pan": -1.0})
    scene = Scene(
        sawyer, [target_for(sawyer.link_poses(start)["right_hand"], "right_hand")], start=start
    )
    result = ikspark.solve(scene, method="sdp")
    assert result.joints == pytest.approx(start, abs=1e-3)


def test_cancelling_and_the_time_limit_give_undecided():
    scene, calls = ikspark.load_scene("sawyer_blocked"), itertools.count()
    assert ikspark.solve(scene, cancelled=lambda: next(calls) > 5).headline == "Undecided: stopped"
    assert next(calls) < 12  # it stopped at once
    assert "out of time" in ikspark.solve(scene, time_limit=0.001).headline


def test_an_axis_target_frees_the_roll():
    robot, turned = from_text(ARM), Rotation.from_euler("z", 2.8).as_quat()
    scene = Scene(robot, [Target("tip", (0.5, 0, 0.1), turned)], self_collision=False)
    assert ikspark.solve(scene).status == "infeasible"
    assert ikspark.solve(moved(scene, axis=(0, 0, 1))).joints == pytest.approx(
        {"shoulder": 0, "reach": 0.2}, abs=1e-6
    )
    assert ikspark.solve(moved(scene, axis=(1, 0, 0))).status == "infeasible"


def test_locked_joints_stay_and_can_make_a_target_infeasible():
    scene = Scene(from_text(ARM), [Target("tip", (0.5, 0, 0.1))], locked={"reach": 0.2})
    assert ikspark.solve(scene).joints["reach"] == 0.2
    result = ikspark.solve(replace(scene, locked={"reach": 0.1}))
    assert result.status == "infeasible" and result.proof.bound == pytest.approx(0.1, abs=1e-5)


@pytest.mark.parametrize("method", ["auto", "sdp"])
@pytest.mark.parametrize("ratio", [1, -1, 0.5])
def test_mimic_joints_follow_their_leader(method, ratio):
    text = ARM.replace('"prismatic"', '"revolute"').replace(
        '<limit lower="0"',
        f'<mimic joint="shoulder" multiplier="{ratio}" offset="0.1"/><limit lower="-9"',
    )
    pose = reference_pose(text, "tip", {"shoulder": 0.3, "reach": 0.3 * ratio + 0.1})
    scene = Scene(from_text(text), [target_for(pose, "tip")], self_collision=False)
    assert ikspark.solve(scene, method=method).joints == pytest.approx(
        {"shoulder": 0.3, "reach": 0.3 * ratio + 0.1}, abs=1e-4
    )
    uncoupled = target_for(reference_pose(text, "tip", {"shoulder": 0.3, "reach": -1.0}), "tip")
    seconds = 1 if ratio == 0.5 else 60  # only there may the search go on without end
    status = ikspark.solve(
        replace(scene, targets=[uncoupled]), method=method, time_limit=seconds
    ).status
    assert status == "infeasible" or (ratio == 0.5 and status == "undecided")


def test_an_unlimited_slider_goes_far_and_is_never_the_ground_for_a_proof():
    robot = from_text(ARM.replace('<limit lower="0" upper="0.4" velocity="0.1" effort="1"/>', ""))
    scene = Scene(robot, [Target("tip", (40, 0, 0.1))], self_collision=False)
    assert ikspark.solve(scene).joints["reach"] == pytest.approx(39.7)
    assert ikspark.solve(moved(scene, position=(1, 0, 5)), restarts=0).status == "undecided"


def test_contacts_lie_anywhere_on_their_face():
    wall = Cuboid((0.6, 0.3, 0.1), (0.1, 0.2, 0.2), Rotation.from_euler("z", 0.3).as_quat())
    scene = Scene(
        from_text(ARM),
        [],
        obstacles=[wall],
        contacts=[Contact("tip", 0, "-x", standoff=0.01)],
        collision="spheres",
        spheres=[],
    )
    tip = scene.robot.link_poses(ikspark.solve(scene, method="sdp").joints)["tip"]
    x, y, z, _ = np.linalg.inv(wall.pose) @ tip[:, 3]
    assert x == pytest.approx(-0.06, abs=1e-4) and max(abs(y), abs(z)) < 0.1 + 1e-4
    assert ikspark.solve(replace(scene, contacts=[Contact("tip", 0, "+z")])).status == "infeasible"


def test_stewart_legs_have_the_lengths_of_the_geometry():
    for scene in cases.dietmaier(3):
        joints = ikspark.solve(scene, method="sdp").joints
        assert [joints[f"leg{k}"] for k in range(1, 7)] == pytest.approx(
            cases.DIETMAIER_LEGS, abs=1e-6
        )
    assert {result.status for result in ikspark.solve_many(cases.griffis(8), method="sdp")} == {
        "solved"
    }


def test_distinct_postures_are_all_valid_and_no_more_than_exist():
    scene = ikspark.load_scene("planar2")
    result = ikspark.solve(scene, postures=3)
    x, y, _ = scene.targets[0].position
    elbow = math.acos((x * x + y * y - 0.41) / 0.4)
    assert sorted(posture["elbow"] for posture in result.postures) == pytest.approx([-elbow, elbow])
    assert "2 of the 3" in result.message


@pytest.mark.parametrize("method", ["auto", "sdp"])
def test_the_closest_posture_of_a_planar_arm_points_at_the_target(method):
    scene = replace(moved(ikspark.load_scene("planar2"), position=(0.9, 1.2, 0)), closest=True)
    result = ikspark.solve(scene, method=method)
    assert result.status == "closest" and result.proof.kind == "reach"
    assert (
        result.cost == pytest.approx(0.6**2, rel=1e-4) and result.cost_bound <= result.cost + 1e-9
    )
    assert result.cost_bound == pytest.approx(0.6**2, rel=1e-4)
    assert ikspark.solve(moved(scene, position=(0.5, 0.2, 0)), method=method).status == "solved"


def test_a_loop_stays_closed_when_the_target_is_missed():
    scene = ikspark.load_scene("baxter_too_far")
    result, (loop,) = ikspark.solve(scene, restarts=1), scene.closures
    poses = scene.robot.link_poses(result.joints)
    assert (
        np.abs(
            poses[loop.link] @ loop.offset.pose - poses[loop.to_link] @ loop.to_offset.pose
        ).max()
        < 1e-6
    )
    assert result.cost_bound < result.cost < 1.05 * result.cost_bound


@pytest.mark.parametrize(
    ("c", "adapt", "quat"), [(0.6, False, (0, -1, 0, 1)), (0.1, True, (0, 1, 0, 0))]
)
def test_problem_4_cuts_the_gap_by_c_each_step(c, adapt, quat):
    scene = replace(
        moved(ikspark.load_scene("sawyer"), position=(1.35, 0.1, 0.45), quat_xyzw=quat),
        closest=True,
        self_collision=False,
    )
    *iterates, result = ikspark.iterate(
        scene, c=c, adapt_c=adapt, restarts=0, rank_tolerance=1e-3, **PLAIN
    )
    steps = [(a, b) for a, b in itertools.pairwise(iterates) if b.phase == "adaptive"]
    assert result.status == "closest" and len(steps) >= 2
    assert all(b.rank_gap <= b.c * a.rank_gap + 1e-6 for a, b in steps)
    assert (max(b.c for _, b in steps) > c + 1e-9) == adapt


def test_problem_4_also_solves_a_reachable_target():
    *iterates, result = ikspark.iterate(
        ikspark.load_scene("sawyer"), update="adaptive", method="sdp"
    )
    assert result.status == "solved" and iterates[1].phase == "adaptive"


def test_mistaken_arguments_are_named(sawyer):
    scene = ikspark.load_scene("sawyer")
    for call, words in (
        (lambda: ikspark.solve(scene, metod="sdp"), "Did you mean 'method'"),
        (lambda: ikspark.solve(scene, formulation="tigth"), "Did you mean 'tight'"),
        (lambda: ikspark.solve(scene, restarts=-1), "'restarts' must lie between"),
        (lambda: ikspark.solve(scene, restarts=1.5), "'restarts' must be"),
        (lambda: Target("right_hand", (0, math.nan, 0)), "NaN"),
        (lambda: Scene(sawyer, [Target("right_hnad", (0, 0, 0))]), "Did you mean 'right_hand'"),
        (lambda: Scene(sawyer, [], locked={"right_j0": 9}), "outside its limits"),
    ):
        with pytest.raises(ikspark.InputError, match=words):
            call()


def test_time_spent_looking_at_an_iterate_does_not_count(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(Budget, "now", lambda _: clock[0])
    items = []
    for item in ikspark.iterate(ikspark.load_scene("sawyer"), method="sdp", time_limit=1):
        items.append(item)
        clock[0] += 3600
    assert len(items) > 2 and items[-1].status == "solved" and items[-1].seconds == 0


@pytest.mark.parametrize("kind", [ikspark.Robot, ikspark.Iterate, ikspark.Result, ikspark.Remedy])
def test_help_explains_every_field(kind):
    explained = " ".join(re.findall(r"^ +([\w, ]+): ", kind.__doc__, re.M)).replace(",", "").split()
    assert {f.name for f in fields(kind) if not f.name.startswith("_")} <= set(explained)
