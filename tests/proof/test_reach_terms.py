"""A proof's bars, against plain forward kinematics."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import ikspark
from ikspark.proof.case_ranges import case_ranges
from ikspark.proof.reach_terms import joint_terms
from ikspark_gui.plots.proof_bars import printed_sum

SAMPLES = Path(__file__).parents[1] / "samples"


def far_scene(name, position):
    scene = ikspark.load_scene(name)
    target = replace(scene.targets[0], position=tuple(position), quat_xyzw=None)
    return replace(scene, targets=[target], obstacles=(), closest=False)


def test_the_planar_arms_bars_are_its_links():
    terms = joint_terms(ikspark.solve(far_scene("planar2", (0.75, 1, 0))).certificate)
    assert [term.joint for term in terms] == ["shoulder", "elbow"]
    assert [term.bound for term in terms] == pytest.approx([0.5, 0.4], abs=1e-4)
    angles = np.linspace(*terms[0].ends, len(terms[0].stretched))
    assert terms[0].stretched.max() == pytest.approx(0.5, abs=1e-3)
    assert angles[terms[0].stretched.argmax()] == pytest.approx(np.arctan2(1, 0.75), abs=0.05)


@pytest.mark.parametrize("name", ["planar2", "sawyer", "ur5_table", "baxter", "stewart_griffis"])
def test_each_term_stays_under_its_bar_and_what_is_printed_adds_up(name):
    rng = np.random.default_rng(3)
    for _ in range(3):
        direction = rng.normal(size=3)
        result = ikspark.solve(far_scene(name, 4 * direction / np.linalg.norm(direction)))
        printed = printed_sum(result)
        for term in (row.term for row in printed.rows if row.term):
            assert (term.least <= term.stretched + 1e-9).all()
            assert (term.stretched <= term.most + 1e-9).all() and term.most.max() <= term.bound
        millimetres = [round(1000 * row.value) for row in printed.rows]
        assert sum(millimetres) + round(1000 * printed.gap) == round(1000 * printed.target)
        along = -4 * direction @ result.proof.plane_normal / np.linalg.norm(direction)
        assert printed.target == pytest.approx(along, abs=0.002)
        assert 0 <= result.proof.bound - printed.gap < 0.001


def test_a_bar_is_its_links_advance_in_the_closest_posture():
    scene = far_scene("sawyer", (1.2, 0.9, 0.6))
    result = ikspark.solve(replace(scene, closest=True))
    poses, target = scene.robot.link_poses(result.joints), scene.targets[0]
    terms = joint_terms(result.certificate)
    points = [poses[scene.robot.joints[term.joint].child][:3, 3] for term in terms]
    points.append((poses[target.link] @ target.offset.pose)[:3, 3])
    advances = np.diff(points, axis=0) @ -np.array(result.proof.plane_normal)
    assert [term.bound for term in terms] == pytest.approx(advances, abs=0.005)


def test_the_cases_of_a_complete_list_tile_the_joint_values():
    scene = ikspark.load_scene(SAMPLES / "complete_v3_scene.json")
    answer = json.loads((SAMPLES / "complete_v3_answer.json").read_text())
    cases = case_ranges(scene, answer["certificate"])
    assert joint_terms(answer["certificate"]) == []

    def holding(posture):
        return [c for c in cases if all(a <= posture[n] <= b for n, (a, b) in c.ranges.items())]

    assert [case.bound for case in holding(answer["joints"])] == [None]
    for angles in np.random.default_rng(0).uniform(-2.6, 2.6, (50, 2)):
        assert len(holding(dict(zip(("shoulder", "elbow"), angles, strict=True)))) == 1
