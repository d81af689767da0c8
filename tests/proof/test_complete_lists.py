"""Complete lists on arms of other kinds and sizes than the bundled ones."""

import copy
import json
import math
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from robots import flat_arm, from_text, reference_pose, spaced, target_for
from scipy.spatial.transform import Rotation

import ikspark
from ikspark import Closure, Cuboid, Frame, InputError, Scene, Sphere, Target, Tolerance
from ikspark.checking import exact_checker
from ikspark.checking.certificates import check_cost_bound, leaves_of, nodes_of
from ikspark.checking.posture import check_posture
from ikspark.conic.budget import Budget
from ikspark.formats.scenes.answer import answer_of
from ikspark.local.polish import polish
from ikspark.model.options import Options
from ikspark.postures import completeness
from ikspark.proof.isolation import isolate_roots
from ikspark.proof.kept_proofs import KeptProofs
from ikspark.proof.outline import outline_of
from ikspark.relaxation.parts import parts_of
from ikspark.relaxation.problem import Problem
from ikspark.solver.runner import drain
from ikspark.verification.stored_answers import recheck_answer

SAMPLES = Path(__file__).parents[1] / "samples"
X, Y, Z = np.eye(3)
ALL = {"postures": "all", "time_limit": 1000}
OFFSET_WRIST = [
    (0 * X, Z),
    (0.2 * Z, Y),
    (0.6 * Z, Y),
    (0.1 * Z, X),
    (0.5 * X, Y),
    (0.1 * X + 0.08 * Z, X),
]
BENT = dict(zip(("j1", "j2", "j3", "j4", "j5", "j6"), (0.4, 0.5, 0.3, 1.1, 0.9, -2.0), strict=True))


def joint(name, parent, child, at, axis, more=""):
    return (
        f'<link name="{child}"/><joint name="{name}" type="continuous"><parent link="{parent}"/>'
        f'<child link="{child}"/><origin xyz="{spaced(at)}"/><axis xyz="{spaced(axis)}"/>'
        f"{more}</joint>"
    )


def chain(places, scale=1.0, more=""):
    joints = (
        joint(f"j{k}", f"l{k - 1}", f"l{k}", scale * at, axis)
        for k, (at, axis) in enumerate(places, 1)
    )
    return f'<robot name="chain"><link name="l0"/>{"".join(joints)}{more}</robot>'


def offset_wrist(scale=1.0):
    text = chain(OFFSET_WRIST, scale)
    return Scene(from_text(text), [target_for(reference_pose(text, "l6", BENT), "l6")])


@pytest.fixture(scope="module")
def listed():
    scene = offset_wrist()
    return scene, json.loads(json.dumps(answer_of(ikspark.solve(scene, **ALL))))


def test_an_offset_wrist_is_proved_complete_with_no_conic_solve(listed):
    scene, answer = listed
    assert answer["complete"] and len(answer["postures"]) == 8
    assert not list(leaves_of(answer["certificate"]["tree"]))
    assert "No listed posture stands for two" in recheck_answer(scene, answer)
    assert len(outline_of(scene, answer["certificate"]).children) == 8 + 1


def test_a_list_that_lacks_a_posture_gets_it_from_the_proof(listed, monkeypatch):
    scene, postures = listed[0], listed[1]["postures"][:-2]
    monkeypatch.setattr(completeness, "distinct_roots", lambda *_, seeds, check: np.array(seeds))
    budget = Budget(Options(time_limit=1000))
    proof = completeness.prove_complete(Problem(scene), budget, postures, postures.append)
    assert proof.certificate and len(postures) == 8


def test_no_leaf_of_a_pair_of_axes_can_stand_in_for_a_roots(listed):
    certificate = copy.deepcopy(listed[1]["certificate"])
    nodes = list(nodes_of(certificate["tree"]["children"][-1]))
    own, other = (next(node for node in nodes if key in node) for key in ("root", "axes"))
    own.clear()
    own |= other
    with pytest.raises(exact_checker.Refused, match="axes"):
        exact_checker.check(certificate)


def test_pairs_of_axes_prove_a_pose_unreachable_but_bound_nothing_else():
    """The wrist would be at the shoulder, which links of unequal length cannot fold to."""
    places = [
        (0 * X, Z),
        (0 * X, Y),
        (0.7 * Z, Y),
        (0 * X, X),
        (0.5 * X - 0.15 * Y, Y),
        (0.2 * X, X),
    ]
    scene = Scene(from_text(chain(places)), [Target("l6", (0.01, 0.02, 0.21), (0, 0.7, 0, -0.7))])
    (part,) = parts_of(Problem(scene))
    budget, local = Budget(Options(time_limit=1000)), partial(polish, part, collisions=False)
    steps = isolate_roots(part, [], budget, is_valid=bool, polish=local, stop_at_valid=True)
    certificate = json.loads(json.dumps(drain(steps).certificate))
    proof = ikspark.verify(scene, certificate)
    assert (proof.kind, proof.targets, certificate["version"]) == ("pose", (0,), 4)
    with pytest.raises(InputError, match="no bound"):
        check_cost_bound(scene, certificate)
    (kept := KeptProofs()).keep(scene, certificate, [])
    assert kept.covering(scene) is None


@pytest.mark.parametrize("scale", [0.02, 20])
def test_size_changes_no_list(listed, scale):
    result = ikspark.solve(offset_wrist(scale), **ALL)
    assert result.complete and len(result.postures) == len(listed[1]["postures"])


@pytest.mark.parametrize("method", ["auto", "sdp"])
@pytest.mark.parametrize("scale", [0.02, 20])
def test_size_changes_no_verdict(scale, method):
    robot = flat_arm([0.6 * scale, 0.4 * scale], limit=None)
    for reach, status in ((1.0005, "infeasible"), (0.9995, "solved"), (0.1995, "infeasible")):
        scene = Scene(robot, [Target("tip", (0.6 * reach * scale, 0.8 * reach * scale, 0))])
        result = ikspark.solve(scene, method=method)
        assert result.status == status
        assert status == "solved" or ikspark.verify(scene, result.certificate)


def test_a_small_robots_slack_may_not_pass_for_a_tighter_angle():
    scene = Scene(flat_arm([0.012, 0.008]), [Target("tip", (0.021, 0, 0))])
    certificate = ikspark.solve(scene).certificate
    assert certificate["version"] == 4 and certificate["statement"].pop("angle_slack")
    with pytest.raises(InputError, match="slack"):
        ikspark.verify(scene, certificate)


def test_verify_holds_a_small_robots_posture_to_the_tolerance_of_its_proofs():
    scene = Scene(flat_arm([0.012, 0.008]), [Target("tip", (0.02005, 0, 0))])
    assert ikspark.solve(scene).status == "infeasible"
    with pytest.raises(InputError, match="off by"):
        recheck_answer(scene, {"version": 2, "status": "solved", "joints": {"j1": 0, "j2": 0}})


def five_bar(scale, gap, tolerance=None):
    """Two legs whose ends should meet at the target, but are `gap` apart across their plane."""
    right = joint("j3", "l0", "l3", 0.1 * scale * X, Z) + joint(
        "j4", "l3", "l4", 0.3 * scale * X, Z
    )
    robot = from_text(chain([(-0.1 * X, Z), (0.3 * X, Z)], scale, right))
    end, other = (Frame((0.4 * scale, 0, z)) for z in (0, gap))
    loop = Closure("ball", "l2", "l4", end, other, Tolerance(tolerance))
    return Scene(robot, [Target("l2", (0.1 * scale, 0.15 * scale, 0), offset=end)], closures=[loop])


def test_a_small_loop_that_counts_as_closed_is_never_infeasible():
    scene = five_bar(0.02, 8e-6)
    assert ikspark.solve(scene).status == "solved"
    assert ikspark.solve(scene, method="sdp", restarts=0, branching=False).status != "infeasible"


def test_a_complete_list_allows_a_loop_the_gap_that_a_posture_may_have():
    scene = five_bar(1, 0)
    result = ikspark.solve(scene, **ALL)
    ajar = result.joints | {"j4": result.joints["j4"] + 9e-6 / 0.4}
    assert result.complete and check_posture(scene, ajar).solves(1e-6)
    statement = result.certificate["statement"]
    assert any(
        all(low <= ajar[name] <= high for name, (low, high) in box.items())
        for box in statement["except"]
    )
    del statement["closures"][0]["tolerance"]
    with pytest.raises(InputError, match="closures differ"):
        recheck_answer(scene, json.loads(json.dumps(answer_of(result))))


def test_the_play_of_a_loop_makes_no_further_postures():
    result = ikspark.solve(five_bar(0.02, 1e-5, 2e-5), **ALL)
    assert len(result.postures) == 4 and result.complete


@pytest.mark.parametrize("blocked", [0, 1, 2])
def test_a_mimic_joint_on_a_side_branch_costs_no_proof(blocked):
    """A rod with a collision sphere follows the elbow. Posts bar none, one or both postures."""
    rod = joint("rod", "l1", "rod", 0.2 * X + 0.3 * Z, Z, '<mimic joint="j2" multiplier="-1"/>')
    robot = from_text(chain([(0 * X, Z), (0.5 * X, Z)], more=rod))
    elbows = [(0.5, 0, 0), (0.1098, 0.4878, 0)]
    scene = Scene(
        robot,
        [Target("l2", (0.5, 0.4, 0), offset=Frame((0.4, 0, 0)))],
        obstacles=[Cuboid(at, (0.05,) * 3) for at in [(2, 2, 0), *elbows[:blocked]]],
        spheres=[Sphere("rod", (0.1, 0, 0), 0.02), Sphere("l2", (0, 0, 0), 0.02)],
    )
    result = ikspark.solve(scene, **ALL)
    assert len(result.postures) == 2 - blocked and result.certificate
    assert result.complete if blocked < 2 else ikspark.verify(scene, result.certificate)


def test_three_postures_near_a_cusp_are_all_listed():
    """The arm is Wenger's cuspidal one. Its roots are counted on a fine grid of the last joint."""
    places = [(0 * X, Z), (X, Y), (2 * X + Y, Z)]
    tool = '<link name="tip"/><joint name="end" type="fixed"><parent link="l3"/><child link="tip"/>'
    robot = from_text(chain(places, more=tool + '<origin xyz="1.5 0 0"/></joint>'))
    radius, height = 2.4660225481, 1.9972580957
    angles = np.linspace(-math.pi, math.pi, 400_001)
    along, across = 2 + 1.5 * np.cos(angles), 1 + 1.5 * np.sin(angles)
    ahead = (radius**2 + height**2 - 1 - along**2 - across**2) / 2  # along times cos j2
    roots = angles[np.flatnonzero(np.diff(np.sign(ahead**2 + height**2 - along**2)))]
    assert len(roots) == 4 and np.sort(np.diff(roots))[1] < 0.1
    result = ikspark.solve(
        Scene(robot, [Target("tip", (radius, 0, height))]), postures="all", branching=False
    )
    assert sorted(p["j3"] for p in result.postures) == pytest.approx(roots, abs=1e-4)


@pytest.mark.parametrize(("tilt", "is_advised"), [(3e-4, True), (0.35, False)])
def test_a_tolerance_is_advised_only_if_it_gives_a_posture(tilt, is_advised):
    """The arm is planar, so any tilt out of its plane is out of reach."""
    turn = Rotation.from_rotvec(tilt * X).as_quat()
    scene = Scene(flat_arm([0.4, 0.3, 0.2]), [Target("tip", (0.6, 0.2, 0), turn)])
    result = ikspark.solve(scene)
    assert result.status == "infeasible" and ("tolerance" in result.message) == is_advised
    eased = replace(scene.targets[0], tolerance=Tolerance(1e-3, 1e-3))
    assert (ikspark.solve(replace(scene, targets=[eased])).status == "solved") == is_advised


def test_the_sample_of_version_4_verifies():
    scene = ikspark.load_scene(SAMPLES / "complete_v4_scene.json")
    answer = json.loads((SAMPLES / "complete_v4_answer.json").read_text())
    keys = {key for node in nodes_of(answer["certificate"]["tree"]) for key in node}
    assert answer["certificate"]["version"] == 4 and keys >= {"root", "axes", "except", "walls"}
    assert "is complete" in recheck_answer(scene, answer)
    assert "No box holds two" in exact_checker.what_is_proved(answer)


def test_a_box_is_not_said_to_hold_one_solution_if_a_spherical_joint_can_spin_in_it():
    answer = json.loads((SAMPLES / "complete_v4_answer.json").read_text())
    statement = answer["certificate"]["statement"]
    ends = {"parent": "tool0", "child": "knob", "position": [0, 0, 0]}
    statement["joints"].append({"name": "spin", "type": "ball", **ends})
    statement["targets"].append({"link": "knob", "position": statement["targets"][0]["position"]})
    with pytest.raises(exact_checker.Refused, match="spherical"):
        exact_checker.what_is_proved(answer)
