"""One pass of the method, quick enough to plot in every frame of a drag. It gives no verdict."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

import numpy as np

from ikspark.conic.budget import Budget
from ikspark.model.options import LOOSEST_TOLERANCE
from ikspark.model.scene import Scene
from ikspark.recovery.aimed_steps import AIMED_STEPS, aimed_steps, central_relaxation
from ikspark.recovery.assembler import Assembler
from ikspark.recovery.guides import Guides
from ikspark.recovery.iterates import Iterate
from ikspark.recovery.relaxed_program import Step, Steps
from ikspark.recovery.steady_regions import SteadyRegions
from ikspark.relaxation.parts import parts_of
from ikspark.relaxation.problem import Problem
from ikspark.solver.acceptance import AsRounded
from ikspark.solver.job import Job, Memory
from ikspark.solver.part_search import Search
from ikspark.solver.passes import recover_rank
from ikspark.solver.runner import side_by_side

# From the best to the worst; a robot of several parts takes the worst of theirs.
Ending = Literal["arrived", "elsewhere", "unfinished", "stalled", "missed"]
_ENDINGS: tuple[Ending, ...] = ("arrived", "elsewhere", "unfinished", "stalled", "missed")
MOST_STEPS = 12
_SAME_POSE = 5e-3  # in any entry of a body's pose
_RANK_ONE = 1e-4  # the most by which a largest eigenvalue may fall short of its trace
_TIME_LIMIT = 60.0  # seconds; the caller cancels long before that


@dataclass(frozen=True, eq=False)
class LivePass:
    """The iterates of one pass, from the relaxation on.

    Attributes:
        scene: The scene that it solved.
        iterates: One for each conic solve. Empty if the scene leaves no joint to solve for.
        is_aimed: Whether its rank steps were aimed at the scene's `start`.
        ending: At rank 1 it has "arrived" at `start`, or is "elsewhere". Otherwise it has
            "stalled", was left "unfinished" on request, or the relaxation "missed" the targets
            or the regions. None of these is a verdict.
        seconds: The processor time that it took.
    """

    scene: Scene
    iterates: tuple[Iterate, ...]
    is_aimed: bool
    ending: Ending
    seconds: float


def live_memory() -> Memory:
    """Make the memory for a series of passes, which keeps the columns of delta in place."""
    return Memory(regions=SteadyRegions())


def live_pass(
    scene: Scene,
    memory: Memory,
    *,
    is_aimed: bool,
    most_steps: int = MOST_STEPS,
    cancelled: Callable[[], bool] = lambda: False,
) -> LivePass:
    """Solve the relaxation of a scene without waypoints, and then take rank steps.

    Args:
        scene: Free regions are grown round the robot at its `start`.
        memory: From `live_memory`.
        is_aimed: Whether `start` is known to solve the scene, so that the steps can aim at it.
            If not, they are the ones that the scene's options choose.
        most_steps: The most rank steps to take; 0 gives the relaxation alone.
        cancelled: Asked between conic solves.

    Raises:
        Stopped: It was cancelled.
    """
    began, problem = time.thread_time(), Problem(_without_guides(scene))
    options = replace(
        scene.solver,
        backend="clarabel",
        time_limit=_TIME_LIMIT,
        max_iterations=MOST_STEPS + 1,
        reduction="off" if scene.solver.reduction == "off" else "cheap",
        delta_rule="deepest" if is_aimed else scene.solver.delta_rule,
    )
    job = Job(Budget(options, cancelled), memory)
    parts = [part for part in parts_of(problem) if part.bodies]
    searches = [Search(part, job, (options.seed,), AsRounded()) for part in parts]
    for search in searches:
        search.cover(problem.rest)
    rounds = side_by_side(job.budget, [_steps(each, is_aimed, most_steps) for each in searches])
    assembler, iterates = Assembler(), []
    while True:
        try:
            iterates.append(assembler.iterate(next(rounds)))
        except StopIteration as end:
            ending = _ENDINGS[max(map(_ENDINGS.index, end.value), default=0)]
            return LivePass(scene, tuple(iterates), is_aimed, ending, time.thread_time() - began)


def _without_guides(scene: Scene) -> Scene:
    """Leave out what only steers a search: self-collision, and inner spheres beside listed ones."""
    if scene.spheres:
        return replace(scene, self_collision=False, collision="spheres")
    return replace(scene, self_collision=False)


def _steps(search: Search, is_aimed: bool, most_steps: int) -> Steps[Ending]:
    relaxed, q = search.confined(search.options.formulation), search.problem.rest
    if (step := central_relaxation(relaxed)) is None:
        return "stalled"
    yield step
    if not is_aimed and not _is_on_target(step):
        return "missed"
    steps: Iterator[Step] = (
        aimed_steps(step, q)
        if is_aimed
        else recover_rank(search, relaxed, step, Guides(relaxed, self_collision=False))
    )
    taken = 0
    for step in islice(steps, most_steps):
        taken += 1
        yield step
    if step.is_rank_one(_RANK_ONE) and _is_on_target(step):
        bodies = list(search.part.bodies)
        apart = np.abs(step.poses[bodies] - search.problem.rest_poses[bodies]).max()
        return "arrived" if apart < _SAME_POSE else "elsewhere"
    is_cut_short = taken == most_steps and not (is_aimed and most_steps >= AIMED_STEPS)
    return "unfinished" if is_cut_short else "stalled"


def _is_on_target(step: Step) -> bool:
    return step.residual + step.slack < LOOSEST_TOLERANCE
