"""One question from its scene to its result, for the public calls and for the window alike."""

import time
from collections.abc import Callable, Generator, Mapping
from dataclasses import fields, replace
from functools import lru_cache
from typing import Any

from ikspark.checking.untestable import obstruction_of
from ikspark.conic.backends import require_backend
from ikspark.conic.budget import Budget
from ikspark.errors import InputError, suggestion
from ikspark.geometry.collision_model import prepare_robot
from ikspark.local.compilation import compiled_kernel
from ikspark.messages.undecided import NO_LOCAL_PATHS
from ikspark.model.options import Options
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.motions.following import solve_motion
from ikspark.postures.several import with_postures
from ikspark.recovery.assembler import Assembler
from ikspark.recovery.iterates import Iterate
from ikspark.remedies.closest.search import with_closest
from ikspark.remedies.single_changes import remedies_for
from ikspark.solver.job import Job, Memory
from ikspark.solver.one_posture import solve_posture
from ikspark.solver.plans import COLD_SEARCH, SEARCH
from ikspark.solver.results import result_of, with_figures, with_spending
from ikspark.solver.runner import Rounds, drain
from ikspark.solver.untestable import as_far_as_testable


def start_job(
    scene: Scene,
    overrides: Mapping[str, Any],
    cancelled: Callable[[], bool] | None = None,
    memory: Memory | None = None,
) -> Job:
    """What is done once for a robot or a process is done here, before the clock starts."""
    options = _overridden(scene.solver, tuple(overrides.items()))
    require_backend(options.backend)
    prepare_robot(scene)
    if options.method != "sdp":
        compiled_kernel()
    return Job(Budget(options, cancelled or (lambda: False)), memory or Memory())


@lru_cache(maxsize=16)
def _overridden(options: Options, overrides: tuple[tuple[str, Any], ...]) -> Options:
    known = [field.name for field in fields(Options)]
    if unknown := [name for name, _ in overrides if name not in known]:
        hint = suggestion(unknown[0], known)
        raise InputError(f"There is no solver option '{unknown[0]}'. {hint}")
    return replace(options, **dict(overrides))


def solve_job(scene: Scene, job: Job) -> Result:
    """Whoever turns the shortcuts off, or chooses another back end, wants to see it at work."""
    is_watched = not job.options.shortcuts or job.options.backend != "clarabel"
    return drain(_answer(scene, replace(job, is_watched=is_watched)))


def stream(
    scene: Scene, job: Job, *, cold: bool = False, stretch: bool = False
) -> Generator[Iterate | Result, None, None]:
    """Every iterate, and then the result.

    A `cold` solve ignores the scene's start. With `stretch`, a target that is proved infeasible
    gets its closest posture even if the scene does not ask for one.
    """
    rounds, assembler = _answer(scene, replace(job, is_watched=True), cold, stretch), Assembler()
    while True:
        try:
            steps = next(rounds)
        except StopIteration as end:
            yield end.value
            return
        item = assembler.iterate(steps)
        paused = time.perf_counter()
        yield item
        job.budget.excuse(time.perf_counter() - paused)


def _answer(scene: Scene, job: Job, cold: bool = False, stretch: bool = False) -> Rounds[Result]:
    result = yield from as_far_as_testable(scene, lambda own: _verdict(own, job, cold, stretch))
    if job.options.explain:
        result = explained(scene, job, result)
    return with_spending(with_figures(scene, result), job.budget)


def _verdict(scene: Scene, job: Job, cold: bool, stretch: bool) -> Rounds[Result]:
    is_local = job.options.method == "local"
    if scene.waypoint_count and is_local:
        result = result_of(scene, "undecided", NO_LOCAL_PATHS)
    elif scene.waypoint_count:
        result = yield from solve_motion(scene, replace(job, is_watched=False))
    else:
        result = yield from solve_posture(scene, job, COLD_SEARCH if cold else SEARCH)
        wants_closest = scene.closest or (stretch and result.proof is not None)
        if result.status != "solved" and wants_closest and not is_local:
            result = yield from with_closest(scene, job, result, cold=cold)
        if result.status == "solved" and job.options.postures != 1 and not is_local:
            result = with_postures(scene, job, result)
    return result


def explained(scene: Scene, job: Job, result: Result) -> Result:
    """With remedies, if it has a proof or blames a contact. They get the time limit over again."""
    if not (result.proof or result.blamed) or scene.waypoint_count or obstruction_of(scene):
        return replace(result, remedies=())
    aside = job.for_remedies(job.options.time_limit)
    from_the_closest = replace(scene, start=result.joints or scene.start)
    return replace(result, remedies=remedies_for(from_the_closest, result.proof, aside))
