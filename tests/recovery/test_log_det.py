import math

import pytest
from robots import PLAIN, planar

import ikspark
from benchmarks import cases


def test_one_log_det_pass_solves_more_of_baxters_goals_than_the_papers_step():
    scenes = [
        scene
        for scene in cases.baxter_box(24)
        if ikspark.solve(scene, branching=False, restarts=0, time_limit=60).joints
    ]
    solved = {
        update: sum(
            ikspark.solve(scene, update=update, restarts=0, shortcuts=False, **PLAIN).status
            == "solved"
            for scene in scenes
        )
        for update in ("eigenvalue", "logdet")
    }
    assert solved["logdet"] >= len(scenes) / 2 > solved["eigenvalue"]


def test_each_iterate_of_a_closest_run_has_its_own_cost():
    *iterates, result = ikspark.iterate(planar(-1.2, 0, closest=True), method="sdp")
    assert result.status == "closest"
    for item in iterates:
        assert item.cost == pytest.approx(
            math.dist(item.link_poses["tip"][:3, 3], (-1.2, 0, 0)) ** 2
        )
