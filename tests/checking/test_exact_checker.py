"""No edit of a real certificate may make the checker accept a statement that has a posture."""

import copy
import json
import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from robots import (
    flat_arm,
    from_text,
    planar,
    random_posture,
    random_urdf,
    reference_pose,
    seeds,
    target_for,
)

import ikspark
from ikspark import Cuboid, InputError
from ikspark.checking import exact_checker
from ikspark.checking.certificates import leaves_of
from ikspark.cli.main import main

PILLAR = Cuboid((0.34, 0, 0), (0.16, 0.24, 0.2))


def proved(scene, **options):
    result = ikspark.solve(scene, **options)
    assert result.status == "infeasible"
    return scene, json.loads(json.dumps(result.certificate))


@pytest.fixture(scope="module")
def blocked():
    return proved(planar(0.86, 0, obstacles=[PILLAR]))


@pytest.fixture(scope="module")
def limited():
    return proved(
        ikspark.Scene(flat_arm([0.5, 0.4], limit=1), [ikspark.Target("tip", (-0.9, 0, 0))])
    )


def accepts(certificate):
    try:
        return bool(exact_checker.check(certificate))
    except exact_checker.Refused:
        return False


def numbers_in(node):
    """(container, key) of every number below a node."""
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(value, dict | list):
            yield from numbers_in(value)
        elif type(value) is float:
            yield node, key


def made_feasible(name, certificate):
    statement = (certificate := copy.deepcopy(certificate))["statement"]
    if name == "target":
        statement["targets"][0]["position"] = [0.66, 0.0, 0.0]
    elif name == "tolerance":
        statement["targets"][0]["tolerance"] = {"position": 0.25}
    elif name == "boxes":
        for box in statement["boxes"]:
            box["center"][2] = 0.5
    elif name == "limit":
        statement["limits"]["j1"] = [-1.0, 3.15]
    elif name == "sign":
        statement["joints"][0]["quat_xyzw"] = [0.0, 0.0, -1.0, 0.0]
    return certificate


CHANGES = [
    ("blocked", "target"),
    ("blocked", "tolerance"),
    ("blocked", "boxes"),
    ("limited", "limit"),
    ("limited", "sign"),
]


def mutants(certificate, rng, count):
    for _ in range(count):
        mutant = copy.deepcopy(certificate)
        places = list(numbers_in(mutant["tree"]))
        for index in rng.choice(len(places), rng.integers(1, 6)):
            node, key = places[index]
            node[key] = float(
                rng.choice([-node[key], node[key] + rng.normal(), node[key] * 2, 0, node[key] + 5])
            )
        yield mutant


@pytest.mark.parametrize(("which", "change"), CHANGES)
def test_a_statement_that_has_a_posture_is_never_accepted(request, which, change):
    _, certificate = request.getfixturevalue(which)
    false = made_feasible(change, certificate)
    assert accepts(certificate) and not accepts(false)
    assert not any(map(accepts, mutants(false, np.random.default_rng(0), 60)))


def test_those_mutants_do_get_past_a_checker_that_skips_the_joints(limited, monkeypatch):
    monkeypatch.setattr(exact_checker, "joint_holds", lambda *_: True)
    assert any(
        map(accepts, mutants(made_feasible("limit", limited[1]), np.random.default_rng(0), 60))
    )


def first_leaf(certificate):
    return next(leaves_of(certificate["tree"]))


def first_entry(certificate):
    return next(iter(first_leaf(certificate)["joints"].values()))


@pytest.mark.parametrize(
    "tamper",
    [
        lambda c: first_entry(c).update(mu=9.0),
        lambda c: first_entry(c).update(mu=math.nan),
        lambda c: first_entry(c).update(gear=[1.0, 0.0]),
        lambda c: first_entry(c).update({"lambda": [1.0] * 9}),
        lambda c: first_leaf(c).update(joints={}),
        lambda c: first_leaf(c).update(walls=[-y for y in first_leaf(c)["walls"]]),
        lambda c: first_leaf(c)["walls"].pop(),
        lambda c: c["tree"]["children"].pop(),
        lambda c: c["tree"].update(children=[]),
        lambda c: c.update(tree=c["tree"]["children"][0]),
        lambda c: c["tree"]["split"].update(grow=[0.2, 0.2, 0.2]),
        lambda c: c["tree"]["split"].update(ball=-1),
        lambda c: c["tree"]["split"].update(box=7),
        lambda c: c["statement"]["boxes"][0].update(balls=[]),
        lambda c: c["statement"].update(targets=[]),
        lambda c: c.update(frame="forearm"),
        lambda c: c.update(version=5),
        lambda c: c.pop("format"),
        lambda c: c["statement"]["joints"][0].pop("axis"),
        lambda c: c["statement"]["joints"][0].update(type="screw"),
        lambda c: c["statement"]["targets"][0].pop("position"),
        lambda c: c["statement"]["targets"][0].update(tolerance={"position": -1e-9}),
        lambda c: c["statement"].update(slack=-c["statement"]["slack"]),
        lambda c: c["statement"].update(
            closures=[{"kind": "x", "link": "base", "to_link": "base"}]
        ),
        lambda c: c["statement"]["balls"].append({"link": "base", "center": [0] * 3, "radius": -1}),
        lambda c: c["statement"]["boxes"].append(c["statement"]["boxes"][0] | {"margin": math.nan}),
        lambda c: c["statement"].update({"except": []}),
        lambda c: c.pop("tree"),
    ],
)
def test_a_tampered_argument_is_refused(blocked, tamper):
    scene, certificate = blocked[0], copy.deepcopy(blocked[1])
    tamper(certificate)
    assert not accepts(certificate)
    with pytest.raises(InputError, match="does not hold"):
        ikspark.verify(scene, certificate)


@pytest.mark.parametrize(
    "tamper",
    [
        lambda s: s["balls"][0].update(radius=s["balls"][0]["radius"] + 0.001),
        lambda s: s["boxes"][0].update(margin=0.001),
        lambda s: s["boxes"][0].update(size=[side + 1e-6 for side in s["boxes"][0]["size"]]),
        lambda s: s["joints"][1]["position"].__setitem__(0, 0.499999),
        lambda s: s["limits"].update(elbow=[-2.599, 2.6]),
        lambda s: s.update(slack=1e-6),
        lambda s: s.update(pairs=[[0, 0]]),
        lambda s: s.update(confined=[0]),
    ],
)
def test_a_statement_that_says_more_than_the_scene_is_refused_by_verify(blocked, tamper):
    scene, certificate = blocked[0], copy.deepcopy(blocked[1])
    tamper(certificate["statement"])
    with pytest.raises(InputError, match="does not follow from the scene"):
        ikspark.verify(scene, certificate)


@given(seeds)
def test_the_checkers_bound_is_one_at_every_posture(seed):
    """By forward kinematics from the URDF's text, which the checker never sees."""
    rng = np.random.default_rng(seed)
    robot = from_text(text := random_urdf(rng))
    link = list(robot.links)[-1]
    goal = reference_pose(text, link, random_posture(robot, rng))
    goal[:3, 3] += rng.normal(size=3) * 0.4
    scene = ikspark.Scene(robot, [target_for(goal, link)], self_collision=False)
    certificate = ikspark.solve(
        scene, method="sdp", restarts=0, branching=False, escalate=False, formulation="tight"
    ).certificate
    if certificate is None:
        return
    (least,), weights = exact_checker.check(certificate), certificate["tree"]["weights"]
    for _ in range(50):
        apart = reference_pose(text, link, random_posture(robot, rng)) - goal
        total = np.dot(weights.get("targets[0].position", [0] * 3), apart[:3, 3])
        total += np.dot(weights.get("targets[0].orientation", [0] * 9), apart[:3, :3].T.ravel())
        assert total >= float(least) - 1e-9


def test_the_written_checker_stands_alone(blocked, tmp_path):
    file = tmp_path / "checker.py"
    assert main(["checker", str(file)]) == 0
    assert len(file.read_text().splitlines()) <= 750
    for certificate, status in (
        (blocked[1], 0),
        (made_feasible("target", blocked[1]), 1),
        (None, 1),
    ):
        (answer := tmp_path / "answer.json").write_text(json.dumps({"certificate": certificate}))
        done = subprocess.run(
            [sys.executable, "-I", "-S", file, answer], capture_output=True, text=True
        )
        assert done.returncode == status and "Traceback" not in done.stderr
