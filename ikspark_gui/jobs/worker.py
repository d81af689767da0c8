"""What the window asks of the solver, and the work that a background job does for each request."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, cast

from ikspark.api.answering import explained, start_job, stream
from ikspark.api.dragging import confirmed, drag_step
from ikspark.model.result import Remedy, Result
from ikspark.model.scene import Scene
from ikspark.proof.outline import CaseOutline, outline_of
from ikspark.recovery.iterates import Iterate
from ikspark.solver.job import Memory
from ikspark.solver.plans import COLD_SEARCH, SEARCH
from ikspark.solver.results import with_figures
from ikspark_gui.jobs.background import Run
from ikspark_gui.jobs.scheduler import Mode


@dataclass(frozen=True, eq=False)
class Request:
    """A solve to run. `options` override the scene's, and `result` is a verdict to confirm."""

    scene: Scene
    mode: Mode
    options: dict[str, Any] = field(default_factory=dict)
    result: Result | None = None


@dataclass(frozen=True, eq=False)
class Explanation:
    """What follows a proof: its cases, and then its remedies."""

    cases: CaseOutline | None = None
    remedies: tuple[Remedy, ...] | None = None
    closer: Result | None = None  # the verdict again, if a remedy has shown a closer posture


def serve(
    request: Request, memory: Memory, progressed: Callable[[Iterate], object], run: Run
) -> tuple[Result, Iterable[Iterate]]:
    """Return the request's result, with the iterates that were not posted to `progressed`."""
    scene, is_cold = request.scene, request.mode == "cold"
    if request.result is not None:
        return confirmed(scene, request.result), ()
    if request.mode == "follow":
        return drag_step(scene, memory, run.cancelled)
    options = request.options | {"shortcuts": False, "explain": False}
    job = start_job(scene, options, run.cancelled, memory)
    for item in stream(scene, job, COLD_SEARCH if is_cold else SEARCH, stretch=not is_cold):
        if isinstance(item, Iterate):
            run.post(progressed, item)
    return cast(Result, item), ()


def explain(
    scene: Scene, result: Result, outlined: Callable[[Explanation], object], run: Run
) -> Explanation:
    """Post a proof's cases to `outlined`, and return them with the remedies, which take longer."""
    cases = outline_of(scene, result.certificate) if result.certificate else None
    run.post(outlined, Explanation(cases))
    full = explained(scene, start_job(scene, {}, run.cancelled), result)
    closer = None if full.joints == result.joints else with_figures(scene, full)
    return Explanation(cases, full.remedies or (), closer)
