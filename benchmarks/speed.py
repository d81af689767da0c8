"""Speed and memory, each as a ratio of two things measured in this run."""

import os
import re
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import islice
from multiprocessing import get_context
from pathlib import Path

import clarabel
import numpy as np
from scipy import sparse

import ikspark
from benchmarks import cases
from benchmarks.report import table
from ikspark import Result, Scene
from ikspark.api.answering import start_job
from ikspark.api.dragging import drag_step
from ikspark.conic.clarabel_backend import cone_of, our_settings
from ikspark.model.transforms import vec3
from ikspark.recovery import rank_steps
from ikspark.relaxation.parts import parts_of
from ikspark.relaxation.problem import Problem
from ikspark.solver.acceptance import AsRounded
from ikspark.solver.job import Memory
from ikspark.solver.part_search import Search

_DRAG_STEP = 0.005  # metres
_TURN = 15  # runs in a row of each thing compared, so that all are timed with warm caches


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
        result, _ = drag_step(moved, memory)
        seconds = time.perf_counter() - began
        posture = result.joints or posture
        yield moved, result, seconds


def _bare_solves(scene: Scene, settings: clarabel.DefaultSettings) -> Iterator[float]:
    """Seconds for Clarabel alone, set up and solved once, on the program of a warm step."""
    problem, job = Problem(scene), start_job(scene, {})
    relaxed = Search(parts_of(problem)[0], job, [0], AsRounded()).plain("quaternion")
    weight = rank_steps.first_weight(relaxed)
    cost = relaxed.rank_cost(relaxed.lift.rigid_directions(problem.rest), weight, weight)
    matrix = relaxed.program.matrix.tocsc()
    data = (
        0 * sparse.eye(len(cost) - 1, format="csc"),
        cost[1:],
        -matrix[:, 1:],
        matrix[:, 0].toarray().ravel(),
    )
    cones = [cone_of(part) for part in relaxed.program.constraints]
    while True:
        began = time.perf_counter()
        clarabel.DefaultSolver(*data, cones, settings).solve()
        yield time.perf_counter() - began


def _drag_rows(steps: int) -> Iterator[list[str]]:
    cell = ikspark.load_scene("sawyer_workcell")
    cell = replace(cell, targets=(replace(cell.targets[0], position=(0.85, 0.1, 0.25)),))
    sawyer, defaults = ikspark.load_scene("sawyer"), clarabel.DefaultSettings()
    defaults.verbose = False
    drags = [drag(scene, steps) for scene in (sawyer, cell, replace(cell, regions=()))]
    times: list[list[float]] = []
    for _ in range(steps // _TURN):
        turns = [list(islice(steps_of_one, _TURN)) for steps_of_one in drags]
        seconds = [[step[2] for step in turn] for turn in turns]
        for settings in (defaults, our_settings()):
            seconds.append(list(islice(_bare_solves(turns[0][-1][0], settings), _TURN)))
        times.append(seconds)
    free, drawn, found, default, tuned = np.median(times, axis=(0, 2)) * 1000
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


def _growth(title: str, size: int, count: int) -> list[Scene]:
    if title == "joints":
        return cases.snake(size, count)
    if title == "obstacles":
        return cases.sawyer_clutter(count, boxes=size)
    if title == "triangles":
        return [cases.with_triangles(scene, size) for scene in cases.sawyer_free(count)]
    clutter = cases.sawyer_clutter(count, boxes=25)
    return [cases.with_spheres_multiplied(scene, size // 10) for scene in clutter]


def _cost_of(title: str, size: int, count: int) -> tuple[float, float]:
    """Seconds per iteration, building included, and the megabytes by which solving raises the
    peak of resident memory. It runs in a process of its own.
    """
    options = {"shortcuts": False, "restarts": 0, "escalate": False, "branching": False}
    scenes = _growth(title, size, count)
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = resident_megabytes()
    results = [ikspark.solve(scene, method="sdp", **options) for scene in scenes]
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    seconds = sum(r.seconds for r in results) / sum(r.iterations + 1 for r in results)
    return seconds, int(peak[1]) * 1024 / 1e6 - before


def _scaling_rows(count: int) -> Iterator[list[str]]:
    for title, size in (("joints", 7), ("obstacles", 25), ("spheres", 10), ("triangles", 2048)):
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
            small, large = pool.map(_cost_of, [title] * 2, (size, 10 * size), [count] * 2)
        for k, (what, unit, factor) in enumerate(
            (("time per iteration", "ms", 1000), ("resident memory added", "MB", 1))
        ):
            yield [
                f"{10 * size} / {size} {title}: {what}",
                f"{factor * large[k]:.1f} / {factor * small[k]:.1f} {unit}",
                f"{large[k] / small[k]:.1f}",
                "12",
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
        return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def run(scale: float) -> None:
    count = max(5, round(100 * scale))
    rows = [*_drag_rows(3 * count), *_overhead_rows(count)]
    if sys.platform == "linux":  # they read the memory in use from /proc
        rows += _scaling_rows(max(3, count // 5))
    rows.append(_cancel_row(count // 5))
    table("Solver speed", ["ratio of", "measured", "ratio", "target"], rows)
