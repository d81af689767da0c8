"""Other conic solvers, and other executors."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from importlib.util import find_spec
from multiprocessing import get_context

import cvxpy
import pytest
from robots import FORMULATIONS, miss, moved

import ikspark
from benchmarks import cases
from ikspark.api.answering import start_job
from ikspark.conic import backends
from ikspark.conic.backends import open_solver
from ikspark.relaxation.elastic import elastic_cost
from ikspark.relaxation.parts import parts_of
from ikspark.relaxation.problem import Problem
from ikspark.solver.acceptance import AsRounded
from ikspark.solver.part_search import Search


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_cvxpy_agrees_with_the_direct_back_end(formulation):
    scene = ikspark.load_scene("sawyer")
    options = {"method": "sdp", "formulation": formulation}
    assert miss(scene, ikspark.solve(scene, backend="cvxpy-clarabel", **options).joints) < 1e-4
    for far in (
        moved(scene, position=(1.4, 0.2, 0.5)),
        moved(scene, position=(1.05, 0, 0.4), quat_xyzw=(0, -1, 0, 1)),
    ):
        direct, other = (
            ikspark.solve(far, backend=name, **options) for name in ("clarabel", "cvxpy-clarabel")
        )
        assert other.proof.bound == pytest.approx(direct.proof.bound, rel=1e-3)


def test_a_kept_solver_answers_as_a_new_one_does():
    """Each thread keeps its own, so a new thread has none."""
    scene = ikspark.load_scene("sawyer")
    nearby = moved(scene, position=(0.6, 0.2, 0.3))

    def joints(scene):
        return ikspark.solve(scene, method="sdp").joints

    with ThreadPoolExecutor(1) as pool:
        fresh = pool.submit(joints, nearby).result()
    assert joints(scene) != fresh
    assert joints(nearby) == pytest.approx(fresh, abs=1e-9)


def test_another_solver_solves_and_proves():
    scene = ikspark.load_scene("planar2")
    assert miss(scene, ikspark.solve(scene, backend="scs").joints) < 1e-6
    far = ikspark.solve(moved(scene, position=(1.2, 0, 0)), backend="scs")
    assert far.proof.bound == pytest.approx(0.3, abs=1e-4)


def test_mosek_without_a_licence_gives_one_sentence(monkeypatch):
    if not find_spec("mosek"):  # stand in for it, with the words that it uses

        def refuse(*_, **__):
            raise RuntimeError("rescode.err_missing_license_file(1008): License cannot be located.")

        monkeypatch.setattr(cvxpy.Problem, "solve", refuse)
        monkeypatch.setattr(backends, "installed_backends", lambda: ["clarabel", "mosek"])
    monkeypatch.setenv("MOSEKLM_LICENSE_FILE", "no-such-licence")
    scene = ikspark.load_scene("planar2")
    with pytest.raises(
        ikspark.IksparkError, match=r"^MOSEK is installed but has no valid licence[^.]*\.$"
    ):
        ikspark.solve(scene, backend="mosek")
    assert ikspark.solve(scene).status == "solved"


def test_an_unknown_back_end_is_named():
    with pytest.raises(ikspark.IksparkError, match="Did you mean 'mosek'"):
        ikspark.solve(ikspark.load_scene("planar2"), backend="mosec")


def answers(executor):
    scenes = [*cases.sawyer_clutter(4), *cases.baxter_box(4)]
    return [
        (r.status, r.joints, r.certificate)
        for r in ikspark.solve_many(scenes, executor, time_limit=100)
    ]


@pytest.fixture(scope="module")
def one_by_one():
    return answers(None)


@pytest.mark.parametrize(
    "pool", [lambda: ThreadPoolExecutor(3), lambda: ProcessPoolExecutor(2, get_context("spawn"))]
)
def test_executors_give_the_same_answers(pool, one_by_one):
    with pool() as executor:
        assert answers(executor) == one_by_one


def test_a_local_dask_cluster_gives_the_same_answers(one_by_one):
    from dask.distributed import Client, LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        assert answers(client.get_executor(pure=False)) == one_by_one


@pytest.mark.parametrize(
    ("status", "has_point"),
    [
        ("optimal", True),
        ("optimal_inaccurate", True),
        ("user_limit", True),
        ("infeasible", False),
        ("infeasible_inaccurate", False),
        ("unbounded", False),
        ("unbounded_inaccurate", False),
        ("infeasible_or_unbounded", False),
        ("solver_error", False),
        ("UNKNOWN", False),
    ],
)
def test_no_status_of_cvxpy_leaves_the_last_solves_values_behind(monkeypatch, status, has_point):
    """A stand-in: Clarabel through CVXPY, made to report the status."""
    from cvxpy.reductions.solution import failure_solution
    from cvxpy.reductions.solvers.conic_solvers.clarabel_conif import CLARABEL

    scene = ikspark.load_scene("planar2")
    search = Search(parts_of(Problem(scene))[0], start_job(scene, {}), [0], AsRounded())
    program = search.plain("quaternion").program
    solver, cost = open_solver("cvxpy-clarabel", program), elastic_cost(program.width, 1, 1)
    assert solver.solve(cost).x is not None
    invert = CLARABEL.invert

    def reporting(*arguments):
        solution = invert(*arguments)
        solution.status = status
        return solution if has_point else failure_solution(status, solution.attr)

    monkeypatch.setattr(CLARABEL, "invert", reporting)
    solution = solver.solve(cost)
    assert (solution.x is not None) == solution.multipliers.any() == has_point
    options = {"method": "sdp", "restarts": 0, "time_limit": 60 if has_point else 0.02}
    result = ikspark.solve(scene, backend="cvxpy-clarabel", **options)
    assert result.status == ("solved" if has_point else "undecided")
