"""Whoever asks gets the same verdict; and the closest posture is close."""

from dataclasses import replace

import numpy as np
import pytest
from robots import miss, moved, planar

import ikspark
from ikspark import Ball, Cuboid, Scene, Target
from ikspark.checking.posture import check_posture
from ikspark.remedies.closest import by_descent, by_recovery


def watched(scene, **options):
    return list(ikspark.iterate(scene, shortcuts=False, **options))


def test_a_watcher_gets_the_same_verdict_and_something_to_see():
    pillar, statuses = Cuboid((0.34, 0, 0), (0.16, 0.24, 0.2)), set()
    for x, y in np.random.default_rng(4).uniform((0, -0.4), (1, 0.4), (12, 2)):
        scene = planar(x, y, obstacles=[pillar])
        quick, (*iterates, result) = (
            ikspark.solve(scene, time_limit=1),
            watched(scene, time_limit=1),
        )
        assert (result.status, result.certificate) == (quick.status, quick.certificate)
        assert iterates
        statuses.add(result.status)
    assert statuses >= {"solved", "infeasible"}


def test_a_watched_solve_begins_at_the_relaxation_and_ends_at_rank_one():
    *iterates, result = watched(ikspark.load_scene("sawyer"))
    assert iterates[0].phase == "relaxation" and iterates[-1].rank_gap < 1e-2 < iterates[0].rank_gap
    assert "rank recovery" in result.stage
    assert result.joints == pytest.approx(iterates[-1].joints, abs=0.02)


def test_a_stall_is_shown_and_then_got_past(sawyer):
    target = Target("right_hand", (0.41, 0.2, 0.24), (0, 1, 0, 1), ikspark.Frame((0, 0, 0.07)))
    scene, no_help = (
        Scene(sawyer, [target], self_collision=False),
        {"restarts": 0, "escalate": False},
    )
    *iterates, result = watched(scene, **no_help)
    assert (
        iterates[-2].rank_gap > 0.01 > iterates[-1].rank_gap and miss(scene, result.joints) < 1e-6
    )
    assert result.stage == "rank recovery from a posture of the local solver"
    assert watched(scene, method="sdp", branching=False, **no_help)[-1].status == "undecided"


def in_the_wall():
    """A held brick that would stand in a thin wall, with the arm far away on its other side."""
    ur5 = ikspark.load_robot("ur5")
    brick = ikspark.Attached("tool0", Cuboid((0, 0, 0.1), (0.04, 0.04, 0.2)))
    wall = Cuboid((0.5, 0, 0.1), (0.01, 0.4, 0.2))
    target = Target("tool0", (0.51, 0, 0.28), (1, 0, 0, 0))
    scene = Scene(ur5, [target], obstacles=[wall], attached=[brick])
    return replace(scene, start=ikspark.solve(moved(scene, position=(0.3, 0.3, 0.28))).joints)


def test_the_closest_posture_beside_a_wall_is_no_worse_than_any_remedy():
    scene = in_the_wall()
    result = watched(replace(scene, closest=True), explain=True)[-1]
    assert result.status == "closest" and result.certificate
    assert result.cost < 0.0152**2  # sliding the brick out of the wall takes 15 mm
    moves = [remedy for remedy in result.remedies if remedy.targets]
    assert moves and all(result.cost <= 1.001 * check_posture(scene, m.joints).cost for m in moves)


def test_asking_for_the_closest_posture_costs_no_proof():
    scene = planar(0.86, 0, obstacles=[Cuboid((0.34, 0, 0), (0.16, 0.24, 0.2))])
    needed = ikspark.solve(scene).seconds
    assert ikspark.solve(replace(scene, closest=True), time_limit=1.02 * needed).certificate


def test_a_posture_left_where_it_stood_is_not_called_closest(monkeypatch):
    monkeypatch.setattr(by_descent, "polish_closest", lambda *_: None)  # every descent fails
    for way in ("descend_from_many", "descend_from_remedies"):
        monkeypatch.setattr(by_descent, way, lambda *_: None)
    monkeypatch.setattr(by_recovery, "if_none_yet", lambda _: None)
    post = Ball((0.6, 0, 0), 0.1)
    scene = planar(0.6, 0, obstacles=[post], closest=True, start={"shoulder": 2.0, "elbow": 0.3})
    result = ikspark.solve(scene)
    assert (result.status, result.joints) == ("infeasible", None)
