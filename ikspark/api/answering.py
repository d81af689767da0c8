"""The one way from a scene to its verdict: `start_job`, and then `answer`.

The public calls, studies and the window differ only in what they do with the steps on the way.
"""

from collections.abc import Callable, Generator, Hashable, Mapping
from dataclasses import fields, replace
from functools import lru_cache, partial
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
from ikspark.postures.several import solved_by_listing, with_postures
from ikspark.recovery.assembler import Assembler
from ikspark.recovery.iterates import Iterate
from ikspark.remedies.closest.search import no_farther_than_remedies, with_closest
from ikspark.remedies.single_changes import allowance, remedies_for
from ikspark.solver.job import Job, Memory
from ikspark.solver.one_posture import solve_posture
from ikspark.solver.plans import DRAG, SEARCH, Plan
from ikspark.solver.results import result_of, with_figures, with_spending
from ikspark.solver.runner import Rounds, drain
from ikspark.solver.springs import with_springs_at_rest
from ikspark.solver.untestable import as_far_as_testable


def start_job(
    scene: Scene,
    overrides: Mapping[str, Any],
    cancelled: Callable[[], bool] | None = None,
    memory: Memory | None = None,
) -> Job:
    """Check the options, prepare the robot and the local solver, and then start the clock."""
    for name, value in overrides.items():
        if not isinstance(value, Hashable):
            raise InputError(f"The solver option '{name}' takes a single value, not {value!r}.")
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


def answer(scene: Scene, job: Job, plan: Plan = SEARCH, *, stretch: bool = False) -> Rounds[Result]:
    """Yield the steps of each iteration, and return the verdict with all that the options ask for.

    With `stretch`, a target that is proved infeasible gets its closest posture even if the scene
    does not ask for one. A step of a drag always does, and leaves its figures for later.
    """
    solve = partial(_verdict, job=job, plan=plan, stretch=stretch)
    result = yield from as_far_as_testable(scene, partial(with_springs_at_rest, solve=solve))
    if job.options.explain:
        result = explained(scene, job, result)
    result = with_spending(result, job.budget)
    # A watcher's window must not measure anything on its own thread.
    return result if plan is DRAG else with_figures(scene, result, later=not job.is_watched)


def _verdict(scene: Scene, job: Job, plan: Plan, stretch: bool) -> Rounds[Result]:
    is_local = job.options.method == "local"
    if scene.waypoint_count and is_local:
        result = result_of(scene, "undecided", NO_LOCAL_PATHS)
    elif scene.waypoint_count:
        result = yield from solve_motion(scene, replace(job, is_watched=False))
    elif plan is SEARCH and (listed := solved_by_listing(scene, job)):
        result = listed
    else:
        result = yield from solve_posture(scene, job, plan)
        wants_closest = scene.closest or plan is DRAG or (stretch and result.proof is not None)
        if result.status != "solved" and wants_closest and not is_local:
            result = yield from with_closest(scene, job, result, plan)
        wants_list = job.options.postures != 1 or job.options.windings
        if result.status == "solved" and wants_list and not is_local:
            result = with_postures(scene, job, result)
    return result


def solve_job(scene: Scene, job: Job) -> Result:
    """Return the verdict. With shortcuts off or another back end, rank recovery runs as well."""
    is_watched = not job.options.shortcuts or job.options.backend != "clarabel"
    return drain(answer(scene, replace(job, is_watched=is_watched)))


def stream(
    scene: Scene, job: Job, plan: Plan = SEARCH, *, stretch: bool = False
) -> Generator[Iterate | Result, None, None]:
    """Yield every iterate, and then the verdict. The clock stands still between two items."""
    rounds = answer(scene, replace(job, is_watched=True), plan, stretch=stretch)
    assembler = Assembler()
    while True:
        try:
            steps = next(rounds)
        except StopIteration as end:
            yield end.value
            return
        item = assembler.iterate(steps)
        with job.budget.paused():
            yield item


def explained(scene: Scene, job: Job, result: Result) -> Result:
    """Add remedies to a verdict with a proof or a blamed contact, in a time limit of their own."""
    if not (result.proof or result.blamed) or scene.waypoint_count:
        return replace(result, remedies=())
    aside = job.for_remedies(job.options.time_limit)
    if obstruction := obstruction_of(scene):  # no other change could give a checked posture
        can_allow = not (result.proof or obstruction_of(scene.allowing(*obstruction.sunk)))
        ranked = allowance(scene, obstruction.sunk, aside) if can_allow else []
        return replace(result, remedies=tuple(remedy for _, remedy in ranked))
    if springs := scene.resting_springs:
        scene = replace(scene, locked=springs | scene.locked)
    result = replace(result, remedies=remedies_for(scene, result.proof, aside, result.joints))
    return no_farther_than_remedies(scene, result, job.options.tolerance)
