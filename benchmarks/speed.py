"""Speed and memory, each as a ratio of two things measured in this run."""

import resource
import time
import tracemalloc
from collections.abc import Iterator
from dataclasses import replace

import clarabel
import numpy as np
from scipy import sparse

import ikspark
from benchmarks import cases
from benchmarks.report import table
from ikspark import Result, Scene
from ikspark.conic.backends import open_solver
from ikspark.conic.clarabel_backend import cone_of
from ikspark.model.transforms import vec3
from ikspark.recovery import rank_steps
from ikspark.relaxation import lift
from ikspark.relaxation.parts import parts_of
from ikspark.relaxation.problem import Problem
from ikspark.solver.api import follow, start_job
from ikspark.solver.job import Memory
from ikspark.solver.part_search import Search

_DRAG_STEP = 0.005  # metres


def drag(scene: Scene, steps: int, radius: float = 0.06) -> Iterator[tuple[Scene, Result, float]]:
    """The target goes round a circle, solved as the window does; yields each step's time too."""
    memory, target = Memory(), scene.targets[0]
    posture = ikspark.solve(scene).joints
    for angle in np.arange(1, steps + 1) * _DRAG_STEP / radius:
        shift = radius * np.array([np.cos(angle) - 1, -np.sin(angle), 0.0])
        moved = replace(
            scene, targets=(replace(target, position=vec3(shift + target.position)),), start=posture
        )
        began = time.perf_counter()
        result, _ = follow(moved, start_job(moved, {"restarts": 0}, None, memory))
        seconds = time.perf_counter() - began
        posture = result.joints or posture
        yield moved, result, seconds


def _bare_solves(scene: Scene) -> tuple[float, float]:
    """Clarabel alone, set up and solved once, on the program of a warm step: with its default
    settings, and with ours.
    """
    problem, job = Problem(scene), start_job(scene, {})
    relaxed = Search(parts_of(problem)[0], job, np.random.default_rng(0)).plain("quaternion")
    weight = rank_steps.first_weight(relaxed)
    cost = relaxed.rank_cost(relaxed.lift.rigid_directions(problem.rest), weight, weight)
    defaults, matrix = clarabel.DefaultSettings(), relaxed.program.matrix.tocsc()
    defaults.verbose = False
    data = (
        0 * sparse.eye(len(cost) - 1, format="csc"),
        cost[1:],
        -matrix[:, 1:],
        matrix[:, 0].toarray().ravel(),
    )
    cones = [cone_of(part) for part in relaxed.program.constraints]
    began = time.perf_counter()
    clarabel.DefaultSolver(*data, cones, defaults).solve()
    return time.perf_counter() - began, open_solver("clarabel", relaxed.program).solve(cost).seconds


def _drag_rows(steps: int) -> Iterator[list[str]]:
    cell = ikspark.load_scene("sawyer_workcell")
    cell = replace(cell, targets=(replace(cell.targets[0], position=(0.85, 0.1, 0.25)),))
    drags = [
        drag(scene, steps)
        for scene in (ikspark.load_scene("sawyer"), cell, replace(cell, regions=()))
    ]
    times = np.array(
        [[*(step[2] for step in row), *_bare_solves(row[0][0])] for row in zip(*drags, strict=True)]
    )
    free, drawn, found, default, tuned = np.median(times, axis=0) * 1000
    for name, bare in (("its default", default), ("our", tuned)):
        yield [
            f"warm drag step / bare Clarabel, {name} settings",
            f"{free:.1f} / {bare:.1f} ms",
            f"{free / bare:.2f}",
            "2",
        ]
    for name, cost in (("drawn", drawn), ("found", found)):
        yield [
            f"workcell step, {name} regions / free step",
            f"{cost:.1f} / {free:.1f} ms",
            f"{cost / free:.2f}",
            "4",
        ]


def _overhead_rows(count: int) -> Iterator[list[str]]:
    for make in (cases.sawyer_free, cases.sawyer_clutter, cases.sawyer_workcell, cases.baxter_box):
        results = [ikspark.solve(scene, method="sdp") for scene in make(count)]
        whole = sum(result.seconds for result in results)
        outside = whole - sum(result.conic_seconds for result in results)
        yield [
            f"sdp, outside the solver / whole: {make.__name__}",
            f"{outside:.2f} / {whole:.2f} s",
            f"{outside / whole:.2f}",
            "0.33",
        ]


def _cost_of(scenes: list[Scene]) -> tuple[float, float]:
    """Seconds per iteration, building included, and the peak of bytes allocated by Python."""
    options = {
        "method": "sdp",
        "shortcuts": False,
        "restarts": 0,
        "escalate": False,
        "branching": False,
    }
    results = [ikspark.solve(scene, **options) for scene in scenes]
    lift.forget_lifts()
    tracemalloc.start()
    ikspark.solve(scenes[0], **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return sum(r.seconds for r in results) / sum(r.iterations + 1 for r in results), peak


def _scaling_rows(count: int) -> Iterator[list[str]]:
    clutter = cases.sawyer_clutter(count, boxes=25)
    for title, small, large in (
        ("70 / 7 joints", cases.snake(7, count), cases.snake(70, count)),
        ("250 / 25 obstacles", clutter, cases.sawyer_clutter(count, boxes=250)),
        (
            "100 / 10 spheres",
            *([cases.with_spheres_multiplied(s, n) for s in clutter] for n in (1, 10)),
        ),
    ):
        (time_a, memory_a), (time_b, memory_b) = _cost_of(small), _cost_of(large)
        yield [
            f"{title}: time per iteration",
            f"{1000 * time_b:.1f} / {1000 * time_a:.1f} ms",
            f"{time_b / time_a:.1f}",
            "15",
        ]
        yield [
            f"{title}: peak Python memory",
            f"{memory_b / 1e6:.2f} / {memory_a / 1e6:.2f} MB",
            f"{memory_b / memory_a:.1f}",
            "15",
        ]


def _cancel_row(repeats: int) -> list[str]:
    """Each example is cancelled at random moments of its solve."""
    rng, waits, wholes = np.random.default_rng(11), [], []
    for name in ("baxter", "sawyer_blocked", "sawyer_workcell", "shadow_hand", "stewart_dietmaier"):
        scene = ikspark.load_scene(name)
        wholes.append(ikspark.solve(scene, method="sdp", shortcuts=False).seconds)
        for delay in rng.uniform(0, 0.8 * wholes[-1], repeats):
            due = time.perf_counter() + delay
            ikspark.solve(
                scene,
                method="sdp",
                shortcuts=False,
                cancelled=lambda due=due: time.perf_counter() > due,
            )
            waits.append(time.perf_counter() - due)
    return [
        "longest wait after a cancel / longest solve",
        f"{1000 * max(waits):.0f} / {1000 * max(wholes):.0f} ms",
        f"{max(waits) / max(wholes):.2f}",
        "about 100 ms",
    ]


def resident_megabytes() -> float:
    with open("/proc/self/statm") as file:
        return int(file.read().split()[1]) * resource.getpagesize() / 1e6


def run(scale: float) -> None:
    count = max(5, round(100 * scale))
    rows = [*_drag_rows(3 * count), *_overhead_rows(count), *_scaling_rows(max(3, count // 5))]
    rows.append(_cancel_row(count // 5))
    table("Solver speed", ["ratio of", "measured", "ratio", "target"], rows)
