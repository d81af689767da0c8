"""Certificates that a list of postures is complete, or that each posture collides."""

import copy
import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from robots import flat_arm, planar

import ikspark
from ikspark import Closure, Cuboid, Frame, InputError, Scene, Sphere, Target
from ikspark.checking import exact_checker
from ikspark.checking.certificates import leaves_of, nodes_of
from ikspark.checking.completeness import check_completeness
from ikspark.checking.posture import check_posture
from ikspark.conic.budget import Budget
from ikspark.model.options import Options
from ikspark.proof.isolation import isolate_roots
from ikspark.proof.outline import outline_of
from ikspark.relaxation.parts import parts_of
from ikspark.relaxation.problem import Problem
from ikspark.verification.stored_answers import recheck_answer

SAMPLES = Path(__file__).parents[1] / "samples"
NEVER = 1e5  # seconds


def two_link_postures(x, y, first=0.5, second=0.4):
    """By the law of cosines."""
    bend = math.acos((x * x + y * y - first**2 - second**2) / (2 * first * second))
    lag = math.atan2(second * math.sin(bend), first + second * math.cos(bend))
    return [(math.atan2(y, x) - sign * lag, sign * bend) for sign in (1, -1)]


def isolated(scene, postures=(), **more):
    """With conic solves only."""
    (part,) = parts_of(Problem(scene))
    mechanism = part.problem.mechanism
    steps = isolate_roots(
        part,
        np.array(postures, float),
        Budget(Options(method="sdp", time_limit=NEVER)),
        is_valid=lambda q: check_posture(scene, mechanism.posture(q)).keeps_constraints(1e-4),
        **more,
    )
    try:
        while True:
            next(steps)
    except StopIteration as end:
        found = end.value
    certificate = json.loads(json.dumps(found.certificate))
    return replace(found, certificate=certificate), [mechanism.posture(q) for q in found.valid]


def answer_with(certificate, postures):
    listed = {"joints": postures[0], "postures": postures, "complete": True}
    return {"status": "solved", "certificate": certificate, **listed}


def accepts(certificate):
    try:
        exact_checker.check(certificate)
    except exact_checker.Refused:
        return False
    return True


@pytest.fixture(scope="module")
def elbows():
    scene = Scene(flat_arm([0.5, 0.4], limit=None), [Target("tip", (-0.6, 0.05, 0))])
    found, postures = isolated(scene, two_link_postures(-0.6, 0.05))
    return scene, found.certificate, postures


def test_both_postures_of_a_planar_arm_are_isolated_in_narrow_boxes(elbows):
    scene, certificate, postures = elbows
    assert len(certificate["statement"]["except"]) == 2
    assert 0 < check_completeness(scene, certificate, postures[::-1]) <= 0.003
    turned = [postures[0] | {"j1": postures[0]["j1"] + math.tau}, postures[1]]
    assert "2 postures is complete" in recheck_answer(scene, answer_with(certificate, turned))


def test_a_list_with_a_posture_taken_off_or_repeated_is_refused(elbows):
    scene, certificate, (up, down) = elbows
    for postures in ([up], [down], [up, up], [up, down, up]):
        with pytest.raises(InputError, match="does not hold"):
            recheck_answer(scene, answer_with(certificate, postures))


def test_a_complete_list_does_not_pass_for_a_proof_that_there_is_no_posture(elbows):
    scene, certificate, _ = elbows
    with pytest.raises(InputError, match="not that there are none"):
        ikspark.verify(scene, certificate)
    with pytest.raises(InputError):
        recheck_answer(scene, {"status": "infeasible", "certificate": certificate})


def test_no_mutant_that_leaves_a_posture_out_of_the_boxes_is_accepted(elbows):
    """Each drops the second box, and tries to explain away the case that lay in it."""
    certificate, rng = elbows[1], np.random.default_rng(0)
    assert accepts(certificate)
    for _ in range(60):
        mutant = copy.deepcopy(certificate)
        mutant["statement"]["except"].pop()
        nodes, leaves = list(nodes_of(mutant["tree"])), list(leaves_of(mutant["tree"]))
        mutant["tree"]["split"]["roots"].pop(), mutant["tree"]["children"].pop(1)
        (orphan,) = (node for node in nodes if node.get("root") == 1)
        orphan.clear()
        orphan |= rng.choice([{"except": 0}, {"root": 0}, {"root": -1}, *copy.deepcopy(leaves)])
        splits = [node["split"] for node in nodes if "at" in node.get("split", ())]
        for split in rng.choice(splits, rng.integers(0, 3)):
            split["at"] = sorted(at + rng.normal() * rng.choice([0.01, 1]) for at in split["at"])
        for entry in orphan.get("joints", {}).values():
            entry["mu"] *= rng.choice([1, 0.9, 1.1])
        assert not accepts(mutant)


def first(certificate, key):
    return next(node for node in nodes_of(certificate["tree"]) if key in node.get("split", node))


@pytest.mark.parametrize(
    "tamper",
    [
        lambda c: c["statement"]["except"][0]["j2"].__setitem__(1, -9.0),
        lambda c: c["statement"]["except"].reverse(),
        lambda c: c["statement"]["except"][0].update(j9=[0, 1]),
        lambda c: c["statement"].pop("except"),
        lambda c: c["statement"]["targets"][0].update(position=[-0.6, 0.2, 0]),
        lambda c: c.update(version=2),
        lambda c: c.update(version=3),
        lambda c: c["statement"]["except"][0].pop("j2"),
        lambda c: c["statement"]["except"][0].update(j1=[-4, 4], j2=[-4, 4]),  # over the other
        lambda c: c["tree"]["split"]["roots"][0].update(radii=[1e-9, 1e-9]),
        lambda c: c["tree"]["split"]["roots"][0].update(weights={}),
        lambda c: c["tree"]["split"]["roots"][0].update(inverse=[[0.001, 0], [0, 0.001]]),
        lambda c: first(c, "root").update(turns={"j1": 0.5}),
        lambda c: first(c, "root").update(root=1 - first(c, "root")["root"]),
        lambda c: first(c, "at")["split"]["at"].reverse(),
        lambda c: first(c, "at")["split"]["at"].pop(),
        lambda c: first(c, "turn")["split"].update(turn=first(c, "turn")["split"]["turn"] - 0.1),
        lambda c: first(c, "frame").pop("frame"),
        lambda c: first(c, "frame").update(frame="nowhere"),
    ],
)
def test_a_tampered_certificate_of_completeness_is_refused(elbows, tamper):
    tamper(certificate := copy.deepcopy(elbows[1]))
    assert not accepts(certificate)


@pytest.mark.parametrize(
    "widen",
    [lambda box: box.pop("elbow"), lambda box: box.update(elbow=[-7, 7]), lambda box: box.clear()],
)
def test_a_box_that_says_little_is_true_but_shows_no_completeness(widen):
    answer = json.loads((SAMPLES / "complete_v3_answer.json").read_text())
    assert "may hold a second" in exact_checker.what_is_proved(answer)
    certificate = answer["certificate"]
    widen(certificate["statement"]["except"][0])
    assert accepts(certificate)
    with pytest.raises(exact_checker.Refused, match="box"):
        exact_checker.what_is_proved(answer)
    with pytest.raises(InputError, match="box"):
        scene = ikspark.load_scene(SAMPLES / "complete_v3_scene.json")
        check_completeness(scene, certificate, answer["postures"])


def test_the_checker_says_what_it_proved_and_needs_a_posture_in_each_box(elbows):
    _, certificate, (up, down) = elbows
    said = exact_checker.what_is_proved(answer_with(certificate, [up, down]))
    assert "Boxes: 2" in said and "at most 0.000" in said and "No box holds two" in said
    moved = down | {"j2": down["j2"] + 0.01}
    for answer in (certificate, *(answer_with(certificate, [up, p]) for p in (up, moved))):
        with pytest.raises(exact_checker.Refused, match="no listed posture"):
            exact_checker.what_is_proved(answer)


@pytest.mark.parametrize("given", [0, 1])
def test_missing_postures_are_found_by_conic_solves_and_handed_back(given):
    scene, truth, told = planar(0.5, 0.3), two_link_postures(0.5, 0.3), []
    found, postures = isolated(scene, truth[:given], on_found=told.append)
    assert np.array(sorted(map(tuple, found.valid))) == pytest.approx(np.array(truth), abs=1e-3)
    assert len(told) == 2 - given and check_completeness(scene, found.certificate, postures)


def test_postures_that_lie_very_near_each_other_need_a_place_each():
    scene = planar(0.89995, 0)
    found, postures = isolated(scene, two_link_postures(0.89995, 0), tolerance=1e-6)
    assert check_completeness(scene, found.certificate, postures) < 0.1
    with pytest.raises(InputError):
        check_completeness(scene, found.certificate, postures[:1])


def test_no_list_is_claimed_where_two_postures_cannot_be_told_apart():
    """Between them the error stays under the tolerance."""
    found, _ = isolated(planar(0.89995, 0), two_link_postures(0.89995, 0)[:1])
    assert found.certificate is None and "singularity" in found.why_not


def test_a_redundant_arm_gets_no_certificate():
    scene = Scene(flat_arm([0.3, 0.3, 0.3]), [Target("tip", (0.5, 0.2, 0))])
    found, _ = isolated(scene)
    assert found.valid and found.certificate is None and "curve" in found.why_not


def test_a_closed_loop_has_its_two_assemblies():
    """A four-bar linkage whose crank is locked."""
    pivot = Closure("ball", "tip", "base", to_offset=Frame((0.6, 0, 0)))
    robot = flat_arm([0.2, 0.5, 0.4], limit=None)
    scene = Scene(robot, [], closures=[pivot], locked={"j1": 1.0})
    found, postures = isolated(scene)
    assert len(postures) == 2 and check_completeness(scene, found.certificate, postures) <= 0.1


def test_a_prismatic_joint_is_boxed_and_a_limit_bars_the_mirror_posture():
    robot = ikspark.load_robot(SAMPLES / "arm.urdf")
    link = list(robot.links)[-1]
    posture = {name: (j.lower + 2 * j.upper) / 3 for name, j in robot.movable.items()}
    scene = Scene(robot, [Target(link, robot.link_poses(posture)[link][:3, 3])])
    found, postures = isolated(scene)
    assert postures == [pytest.approx(posture, abs=1e-3)]
    assert check_completeness(scene, found.certificate, postures) <= 0.1


def elbow_posts(x, y):
    elbows = [(0.5 * math.cos(a), 0.5 * math.sin(a), 0) for a, _ in two_link_postures(x, y)]
    return [Cuboid(at, (0.04,) * 3, name=f"post {k}") for k, at in enumerate(elbows)]


def test_a_posture_that_collides_is_shut_out_and_not_listed():
    elbow = Sphere("forearm", (0, 0, 0), 0.01)
    scene = planar(0.5, 0.3, obstacles=elbow_posts(0.5, 0.3)[:1], spheres=[elbow])
    found, postures = isolated(scene, two_link_postures(0.5, 0.3))
    assert (len(found.valid), len(found.barred)) == (1, 1)
    assert check_completeness(scene, found.certificate, postures)
    with pytest.raises(InputError):
        check_completeness(replace(scene, obstacles=()), found.certificate, postures)
    cases = [outline_of(scene, found.certificate)]
    for case in cases:
        cases += case.children
    assert len({str(c.posture) for c in cases if c.bound is None and not c.children}) == 1


def test_where_every_posture_collides_the_proof_says_what_each_hits():
    elbow = Sphere("forearm", (0, 0, 0), 0.01)
    scene = planar(0.5, 0.3, obstacles=elbow_posts(0.5, 0.3), spheres=[elbow])
    certificate = isolated(scene, stop_at_valid=True)[0].certificate
    hits = ikspark.verify(scene, certificate).hits
    assert sorted(hits) == [("forearm", "post 0"), ("forearm", "post 1")]
    certificate["barred"][0]["joints"]["elbow"] += 0.1
    with pytest.raises(InputError, match="barred"):
        ikspark.verify(scene, certificate)


def test_a_curve_of_postures_that_all_collide_is_shut_out():
    """However a redundant arm's last link turns about the tip, it meets a ring of posts."""
    wrist = Sphere("l3", (0, 0, 0), 0.06)
    places = [(0.5 + 0.1 * math.cos(a), 0.1 * math.sin(a), 0) for a in np.arange(8) * math.tau / 8]
    posts = [Cuboid(at, (0.05, 0.05, 0.3)) for at in places]
    robot = flat_arm([0.4, 0.3, 0.1], limit=None)
    scene = Scene(robot, [Target("tip", (0.5, 0, 0))], obstacles=posts, spheres=[wrist])
    proof = ikspark.verify(scene, isolated(scene, stop_at_valid=True)[0].certificate)
    assert proof.kind == "blocked" and proof.hits == ()


def test_a_pose_that_only_the_limits_bar_is_proved_before_any_branching():
    shelf = ikspark.load_scene("panda_shelf")
    under_the_board = replace(shelf.targets[0], position=(0.66, 0, 0.3))
    result = ikspark.solve(replace(shelf, targets=[under_the_board]), time_limit=600)
    assert result.status == "infeasible" and result.iterations == 0
    assert result.proof.joints and not result.proof.obstacles


@pytest.mark.parametrize("name", ["complete", "barred"])
def test_the_samples_of_version_3_verify(name):
    scene = ikspark.load_scene(SAMPLES / f"{name}_v3_scene.json")
    answer = json.loads((SAMPLES / f"{name}_v3_answer.json").read_text())
    assert answer["certificate"]["version"] == 3
    assert ("complete" if name == "complete" else "Blocked") in recheck_answer(scene, answer)
