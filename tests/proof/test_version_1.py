"""Multipliers of version 1, which follow the relaxation's rows."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from robots import FORMULATIONS

import ikspark
from ikspark.api.answering import start_job
from ikspark.relaxation.elastic import proved_bound
from ikspark.relaxation.parts import parts_of
from ikspark.relaxation.problem import Problem
from ikspark.solver.acceptance import AsRounded
from ikspark.solver.part_search import Search

SAMPLES = Path(__file__).parents[1] / "samples"


def program_for(x, formulation):
    scene = ikspark.Scene(ikspark.load_robot("sawyer"), [ikspark.Target("right_hand", (x, 0, 0.4))])
    part = parts_of(Problem(scene))[0]
    return Search(part, start_job(scene, {}), [0], AsRounded()).plain(formulation)


def bounds_at_a_reachable_target(formulation, scale_of_bounds):
    """From real multipliers, which prove a target further out, and from disturbed ones."""
    outside = program_for(1.3, formulation).relax()
    inside = program_for(1.3 - outside.residual - 0.02, formulation)
    assert ikspark.solve(inside.part.problem.scene).status == "solved"
    assert proved_bound(outside.program, outside.lift.bounds, outside.multipliers) > 0.1
    rng, y = np.random.default_rng(0), outside.multipliers
    tries = [y * (1 + size * rng.normal(size=len(y))) for size in [0, *[0.003, 0.03, 0.3] * 60]]
    return [proved_bound(inside.program, scale_of_bounds * inside.lift.bounds, y) for y in tries]


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_no_multipliers_prove_a_reachable_target_infeasible(formulation):
    assert max(bounds_at_a_reachable_target(formulation, 1.0)) == 0


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_that_test_fails_when_the_bound_leaves_out_the_variables(formulation):
    assert max(bounds_at_a_reachable_target(formulation, 0.0)) > 1e-3


def test_a_proof_does_not_survive_a_package_that_widens_its_limit():
    entries = json.loads((SAMPLES / "certificates_v1.json").read_text())
    (certificate,) = (e["certificate"] for e in entries if e["scene"] == "infeasible_joint.json")
    scene = ikspark.load_scene(SAMPLES / "infeasible_joint.json")
    elbow = scene.robot.joints["elbow"].restated(hard=(-3.1, 3.1), soft=(-3.1, 3.1))
    robot = replace(scene.robot, digest="wider", joints=scene.robot.joints | {"elbow": elbow})
    wider = replace(scene, robot=robot)
    assert ikspark.solve(wider).status == "solved"
    with pytest.raises(ikspark.InputError, match="does not hold"):
        ikspark.verify(wider, certificate)
