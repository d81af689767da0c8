"""The solver's front door."""

import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import fields, replace
from functools import lru_cache
from typing import Any, cast

from ikspark.conic.backends import require_backend
from ikspark.errors import InputError, suggestion
from ikspark.geometry.sphere_model import prepare_collision_model
from ikspark.model.options import Options
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.recovery.assembler import Assembler
from ikspark.recovery.budget import Run
from ikspark.recovery.iterates import Iterate
from ikspark.recovery.region_store import RegionStore
from ikspark.solver.local_method import solve_locally
from ikspark.solver.motion import solve_motion
from ikspark.solver.one_posture import solve_posture
from ikspark.solver.parts_together import Rounds, drain


def solve(scene: Scene, *, cancelled: Callable[[], bool] | None = None, **options: Any) -> Result:
    """Solve a scene. Keywords override its `solver` options, such as method="sdp"."""
    run = start_run(scene, options, cancelled)
    local = run.options.method == "local"
    return _stamped(drain(solve_locally(scene, run) if local else _rounds(scene, run)), run)


def iterate(
    scene: Scene, *, cancelled: Callable[[], bool] | None = None, **options: Any
) -> Iterator[Iterate | Result]:
    """As `solve`, but yields every Iterate as it is found, and the Result last."""
    return stream(scene, start_run(scene, options, cancelled))


def solve_many(
    scenes: Iterable[Scene], executor: Executor | None = None, **options: Any
) -> Generator[Result, None, None]:
    """The results that `solve` would give, in order, computed on any `concurrent.futures` executor.

    Closing the iterator cancels the scenes that have not started.
    """
    if executor is None:
        yield from (solve(scene, **options) for scene in scenes)
        return
    futures = [executor.submit(solve, scene, **options) for scene in scenes]
    try:
        yield from (future.result() for future in futures)
    finally:
        for future in futures:
            future.cancel()


@lru_cache(maxsize=16)
def _overridden(options: Options, overrides: tuple[tuple[str, Any], ...]) -> Options:
    known = [field.name for field in fields(Options)]
    for name in dict(overrides).keys() - known:
        raise InputError(f"There is no solver option '{name}'. {suggestion(name, known)}")
    return replace(options, **dict(overrides))


def start_run(
    scene: Scene,
    overrides: dict[str, Any],
    cancelled: Callable[[], bool] | None = None,
    regions: RegionStore | None = None,
    *,
    dragging: bool = False,
    cold: bool = False,
) -> Run:
    options = _overridden(scene.solver, tuple(overrides.items()))
    require_backend(options.backend)
    prepare_collision_model(scene)  # part of reading the robot, so before the clock starts
    return Run(options, cancelled or (lambda: False), regions or RegionStore(), dragging, cold)


def stream(scene: Scene, run: Run) -> Generator[Iterate | Result, None, None]:
    if run.options.method == "local":
        yield _stamped((yield from solve_locally(scene, run)), run)
        return
    rounds, assembler = _rounds(scene, run), Assembler()
    while True:
        try:
            steps = next(rounds)
        except StopIteration as end:
            yield _stamped(end.value, run)
            return
        item = assembler.iterate(steps)
        paused = time.perf_counter()
        yield item
        run.excuse(time.perf_counter() - paused)


def follow(scene: Scene, run: Run) -> tuple[Result, Iterator[Iterate]]:
    """The result first, for a drag that is waiting on it; the iterates are assembled on demand."""
    if run.options.method == "local":
        *iterates, result = stream(scene, run)
        return cast(Result, result), iter(cast(list[Iterate], iterates))
    rounds, taken = _rounds(scene, run), []
    while True:
        try:
            taken.append(next(rounds))
        except StopIteration as end:
            return _stamped(end.value, run), map(Assembler().iterate, taken)


def _rounds(scene: Scene, run: Run) -> Rounds[Result]:
    return solve_motion(scene, run) if scene.waypoint_count else solve_posture(scene, run)


def _stamped(result: Result, run: Run) -> Result:
    return replace(
        result,
        iterations=run.iterations,
        restarts=run.restarts,
        seconds=run.elapsed,
        conic_seconds=run.conic_seconds,
    )
