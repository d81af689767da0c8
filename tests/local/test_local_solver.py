import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from robots import from_text, miss, random_posture, random_urdf, reference_pose, seeds, target_for

import ikspark
from ikspark import Scene, Tolerance
from ikspark.local import arrays, compilation, descent, kinematics, residuals
from ikspark.local.polish import from_afar, polish
from ikspark.relaxation.parts import whole_of
from ikspark.relaxation.problem import Problem
from ikspark.solver.stages import local_starts


def random_part(seed, **target_keys):
    rng = np.random.default_rng(seed)
    robot = from_text(text := random_urdf(rng))
    posture, tip = robot.complete(random_posture(robot, rng, at_limits=0)), list(robot.links)[-1]
    target = target_for(reference_pose(text, tip, posture), tip, **target_keys)
    part = whole_of(Problem(Scene(robot, [target], self_collision=False)))
    return part, part.problem.mechanism.vector(posture), rng


@given(seed=seeds)
def test_the_gradient_of_the_residuals_agrees_with_finite_differences(seed):
    part, _, rng = random_part(seed, tolerance=Tolerance(0.05, 0.1))
    joints, slots = arrays.joints_of(part.problem.mechanism, part.bodies)
    conditions, count = arrays.conditions_of(part, slots), len(part.free)

    def at(values):
        poses, axes = np.tile(np.eye(4)[:3], (len(slots), 1, 1)), np.zeros((len(slots), 3, 3))
        rows, normal = len(conditions.offsets), np.zeros((count, count + 1))
        kinematics.place(joints, values, poses, axes)
        room = np.zeros((rows, count)), np.zeros(rows)
        square = residuals.add_conditions(
            joints, conditions, poses, axes, 0.7, 0.9, 0, *room, normal
        )
        return square, 2 * normal[:, -1]

    values = rng.uniform(-1, 1, count)
    slopes = [(at(values + step)[0] - at(values - step)[0]) / 2e-6 for step in 1e-6 * np.eye(count)]
    assert at(values)[1] == pytest.approx(slopes, abs=1e-6)


@given(seed=seeds)
def test_a_posture_knocked_off_its_target_is_polished_back(seed):
    part, q, rng = random_part(seed)
    problem = part.problem
    knocked = (q + rng.normal(0, 0.01, len(q))).clip(problem.lower, problem.upper)
    assert miss(problem.scene, problem.mechanism.posture(polish(part, knocked))) < 1e-6


def test_python_and_the_compiled_code_take_the_same_steps(monkeypatch):
    solver = descent.LocalSolver(whole_of(Problem(ikspark.load_scene("sawyer_workcell"))))
    compiled = solver.random(np.random.default_rng(0), 3)
    interpreted, descents = compiled.copy(), from_afar(solver.part)
    assert compilation.compiled_kernel() is not None
    solver.descend(compiled, descents)
    monkeypatch.setattr(descent, "compiled_kernel", lambda: None)
    solver.descend(interpreted, descents)
    assert interpreted == pytest.approx(compiled, abs=1e-7)


def test_starts_that_were_left_out_are_made_up_once_the_solver_is_compiled(monkeypatch):
    is_compiled, starts = [], []
    monkeypatch.setattr(local_starts, "compiled_kernel", lambda: is_compiled)
    monkeypatch.setattr(local_starts, "_first_clear", lambda _, batch: starts.extend(batch))
    steps = ikspark.iterate(ikspark.load_scene("sawyer_blocked"), time_limit=600)
    next(steps)
    assert len(starts) == 8
    is_compiled.append(True)
    next(steps)
    assert len(starts) == 32 + 256
    steps.close()


def test_a_first_solve_leaves_the_compiling_to_another_process(tmp_path):
    code = """
import subprocess, sys, ikspark
started = []
class Process:
    def __init__(self, command, **_): started.append(command)
    def wait(self): pass
scene = ikspark.load_scene("sawyer")
subprocess.Popen = Process
statuses = {ikspark.solve(scene, seed=seed, time_limit=600).status for seed in (0, 1)}
print(*statuses, len(started), "numba" in sys.modules)
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    said = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert said.split() == ["solved", "1", "False"]


def test_a_cache_that_has_lost_its_contents_is_never_refilled_while_an_answer_waits(tmp_path):
    with pytest.raises(LookupError):
        compilation._compiled(tmp_path, may_compile=False)


def test_the_cache_goes_in_a_temporary_folder_where_no_other_can_be_made(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(compilation, "_cache_homes", lambda: [tmp_path / "file"])
    folder, is_temporary = compilation.cache_folder.__wrapped__()
    assert is_temporary and folder.is_dir()


def test_method_local_shows_each_step_and_says_where_it_sticks():
    scene = ikspark.load_scene("planar2")
    *steps, result = ikspark.iterate(scene, method="local")
    assert result.status == "solved" and {step.phase for step in steps} == {"local"}
    assert [step.cost for step in steps] == sorted((step.cost for step in steps), reverse=True)
    far = replace(scene, targets=[replace(scene.targets[0], position=(2, 0, 0))])
    assert "stuck 1.1 m off" in ikspark.solve(far, method="local").headline
