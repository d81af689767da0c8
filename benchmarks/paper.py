"""The paper's experiments, with convex solves only. Escalation, branching and shortcuts are off,
so what runs is the paper's algorithm with the departures that docs/method.md lists.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

import ikspark
from benchmarks import cases
from benchmarks.report import count, milliseconds, share, table
from ikspark import Result, Scene
from ikspark_gui.course.experiments.catalogue import PAPERS_METHOD

_Rows = Iterator[list[object]]


def _solve(scenes: list[Scene], **options: Any) -> list[Result]:
    return list(ikspark.solve_many(scenes, **PAPERS_METHOD | options))


def _time(results: list[Result]) -> str:
    return milliseconds(result.seconds for result in results)


def _baxter(scenes: list[Scene]) -> _Rows:
    for formulation in ("rotation", "quaternion", "tight"):
        results = _solve(scenes, formulation=formulation)
        restarts = [result.restarts for result in results if result.status == "solved"]
        gains = ", ".join(
            str(sum(used <= most for used in restarts)) for most in (0, 1, 2, 3, 5, 10)
        )
        proved = count(results, "infeasible")
        yield [
            formulation,
            proved,
            share(len(restarts), len(scenes) - proved),
            gains,
            _time(results),
        ]


def _far(scenes: list[Scene]) -> _Rows:
    yield ["(closest off)", f"{count(_solve(scenes), 'infeasible')} proved infeasible", "", "", ""]
    scenes = [replace(scene, closest=True) for scene in scenes]
    settings: dict[str, dict[str, Any]] = {
        **{f"fixed {c}": {"c": c, "adapt_c": False, "restarts": 0} for c in (0.1, 0.4, 0.8)},
        "adaptive": {"restarts": 0},
        "adaptive, 3 restarts": {"restarts": 3},
    }
    for name, options in settings.items():
        results = _solve(scenes, **options)
        found = [r for r in results if r.status == "closest" and r.cost_bound is not None]
        rise = f"{np.mean([r.cost - r.cost_bound for r in found]):.3f}" if found else "-"
        steps = f"{np.mean([r.iterations for r in found]):.1f}" if found else "-"
        yield [name, share(len(found), len(scenes)), steps, rise, _time(results)]


def _factor_c(name: str, scenes: list[Scene]) -> _Rows:
    """Compare values of c on the same targets: those for which each of them finds a posture."""
    scenes = [replace(scene, closest=True) for scene in scenes]
    runs = {c: _solve(scenes, c=c, restarts=0) for c in (0.1, 0.3, 0.8)}
    shared = np.all([[r.cost_bound is not None for r in results] for results in runs.values()], 0)
    kept = {c: list(compress(results, shared)) for c, results in runs.items()}
    for c, results in kept.items():
        gains = np.array([a.cost - b.cost for a, b in zip(results, kept[0.8], strict=True)])
        yield [
            f"{name}, {len(results)} of {len(scenes)}",
            c,
            f"{np.mean([r.iterations for r in results]):.1f}",
            f"{np.mean([r.cost - r.cost_bound for r in results]):.3f}",
            f"{(gains > 1e-3).sum()}; {(gains < -1e-3).sum()}",
        ]


def _others(scale: float) -> _Rows:
    results = _solve(cases.griffis(round(100 * scale)))
    yield [
        "Griffis-Duffy platform",
        share(count(results, "solved"), len(results)),
        _time(results),
        "",
    ]
    results = _solve(cases.dietmaier(max(4, round(40 * scale))))
    legs = [[r.joints[f"leg{k}"] for k in range(1, 7)] for r in results if r.joints]
    error = np.abs(np.subtract(legs, cases.DIETMAIER_LEGS)).max()
    yield [
        "Dietmaier's platform",
        share(len(legs), len(results)),
        _time(results),
        f"legs within {error:.0e} m",
    ]
    grasps, paths = (
        cases.hand_grasps(max(2, round(20 * scale))),
        cases.workcell_paths(round(100 * scale)),
    )
    for method in ("sdp", "auto"):
        options = {"method": method, "shortcuts": True, "escalate": True}
        results = _solve(grasps, **options)
        yield [
            f"The hand's grasp, {method}",
            share(count(results, "solved"), len(results)),
            _time(results),
            "",
        ]
        results = _solve(paths, **options)
        motions = [
            np.array([list(q.values()) for q in r.motion]) for r in results if r.status == "solved"
        ]
        largest = max(np.abs(np.diff(motion, axis=0)).max() for motion in motions)
        yield [
            f"Workcell paths, {method}",
            share(len(motions), len(results)),
            _time(results),
            f"largest step {largest:.3f} rad",
        ]


def _obstacles(scale: float) -> _Rows:
    for title, make, number in (
        ("clutter", cases.sawyer_clutter, 500),
        ("workcell", cases.sawyer_workcell, 600),
    ):
        for density in ("low", "middle", "high"):
            scenes = make(round(number * scale), density)
            reductions = ("cheap", "off", "full") if density == "middle" else ("cheap", "off")
            for reduction in reductions:
                results = _solve(scenes, reduction=reduction, restarts=3)
                spheres = len(scenes[0].spheres or ())
                yield [
                    title,
                    spheres,
                    reduction,
                    share(count(results, "solved"), len(scenes)),
                    _time(results),
                ]


def _regions(scenes: list[Scene]) -> _Rows:
    for seeds, shape in (("uniform", "iris"), ("robot", "iris"), ("robot", "cuboid")):
        results = _solve(scenes, region_seeds=seeds, region_shape=shape, restarts=3)
        yield [seeds, shape, share(count(results, "solved"), len(scenes)), _time(results)]


def run(scale: float) -> None:
    number = round(500 * scale)
    header = [
        "lift",
        "proved infeasible",
        "solved, of the rest",
        "solved within 0, 1, 2, 3, 5, 10 restarts",
        "median ms",
    ]
    table("Baxter's box", header, _baxter(cases.baxter_box(number)))
    header = [
        "c",
        "closest posture found",
        "mean iterations",
        "mean cost above the bound",
        "median ms",
    ]
    table("Out of reach", header, _far(cases.baxter_box(number, shift=2.0)))
    header = ["targets", "c", "mean iterations", "mean cost above the bound", "0.8 lower; higher"]
    far_box = cases.baxter_box(round(60 * scale), shift=2.0)
    rows = [*_factor_c("UR5", cases.ur5_too_far(round(100 * scale))), *_factor_c("Baxter", far_box)]
    table("The factor c", header, rows)
    table(
        "Platforms, the grasp and motion", ["cases", "solved", "median ms", "also"], _others(scale)
    )
    table("Obstacles", ["scene", "spheres", "reduction", "solved", "median ms"], _obstacles(scale))
    table(
        "Building regions",
        ["seeds", "shape", "solved", "median ms"],
        _regions(cases.sawyer_clutter(number)),
    )
