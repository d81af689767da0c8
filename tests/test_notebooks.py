"""The notebooks run, and `to_cvxpy` gives the program that the solver itself uses."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import cvxpy
import numpy as np
import pytest

import ikspark
from ikspark_gui.course.lessons.lesson_file import bundled_lessons, load_lesson
from ikspark_gui.course.lessons.markup import blocks_of

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted((ROOT / "docs/notebooks").glob("*.ipynb"))


def code_cells(notebook):
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    return [cell for cell in cells if cell["cell_type"] == "code"]


@pytest.mark.filterwarnings("ignore:.*non-interactive")
@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs(notebook, tmp_path, monkeypatch):
    from matplotlib import pyplot

    pyplot.switch_backend("Agg")
    monkeypatch.chdir(tmp_path)
    names = {}
    for number, cell in enumerate(code_cells(notebook), 1):
        exec(compile("".join(cell["source"]), f"{notebook.name}, cell {number}", "exec"), names)
    pyplot.close("all")


def test_the_notebooks_are_listed_and_stored_without_outputs():
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    assert NOTEBOOKS
    for notebook in NOTEBOOKS:
        assert f"(notebooks/{notebook.name})" in page
        assert not any(cell["outputs"] or cell["execution_count"] for cell in code_cells(notebook))


def far_scene(**changes):
    target = ikspark.Target("right_hand", position=(1.5, 0, 0.3))
    return ikspark.Scene(ikspark.load_robot("sawyer"), [replace(target, **changes)])


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("formulation", ["quaternion", "rotation", "tight"])
def test_to_cvxpy_misses_as_the_solver_does(formulation):
    scene = replace(far_scene(), solver=ikspark.Options(formulation=formulation))
    first = next(ikspark.iterate(scene, method="sdp", shortcuts=False))
    program = ikspark.to_cvxpy(scene)
    cvxpy.Problem(cvxpy.Minimize(program.miss), program.constraints).solve(solver="CLARABEL")
    assert program.miss.value == pytest.approx(first.cost**0.5, abs=1e-4)
    assert list(program.matrices) == [block.link for block in first.blocks]
    for block in first.blocks:
        matrix = program.matrices[block.link].value
        assert matrix.shape == block.matrix.shape
        assert np.trace(matrix) == pytest.approx(block.trace)


def test_to_cvxpy_refuses_a_motion():
    with pytest.raises(ikspark.InputError, match="without a path"):
        ikspark.to_cvxpy(far_scene(path=[ikspark.Waypoint(position=(0.6, 0, 0.3))]))


def test_cvxpy_is_imported_only_on_demand():
    code = "import sys, ikspark; assert 'cvxpy' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def test_the_exercises_pass_the_lessons_solutions_and_no_shortcuts():
    names = {}
    for cell in code_cells(ROOT / "docs/notebooks/4_exercises.ipynb"):
        exec("".join(cell["source"]), names)
    names["rng"] = np.random.default_rng(0)
    assert names["report"](names["check_bars"], names["bars"]) == "Not attempted yet."
    for path in bundled_lessons()[2:5]:
        (problem,) = (p for p in load_lesson(path).problems.values() if p.kind == "notebook")
        exec(next(b.text for b in blocks_of(problem.worked) if b.kind == "code"), names)

    def by_eigenvector(X):
        top = np.linalg.eigh(X)[1][:, -1]
        return names["rotation_of"](np.outer(top, top))

    def on_a_grid(n, lower, upper):
        angles = np.linspace(lower, upper, 10_000)
        return 0.5 * (n @ [np.cos(angles), np.sin(angles)]).max(), 0.4

    for check, solution, shortcut in (
        ("check_rotation", "rotation_of", by_eigenvector),
        ("check_push", "push", lambda u1, u2, _: (u1, u2)),
        ("check_bars", "bars", on_a_grid),
    ):
        assert names["report"](names[check], names[solution]) == "Passed."
        assert names["report"](names[check], shortcut).startswith("Not yet")
