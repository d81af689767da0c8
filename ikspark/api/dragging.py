"""Verdicts while a target is dragged, when a frame is waiting for each."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from ikspark.api.answering import answer, start_job
from ikspark.messages import wording
from ikspark.model.result import KEPT_PROOF, Result
from ikspark.model.scene import Scene
from ikspark.recovery.assembler import Assembler
from ikspark.recovery.iterates import Iterate
from ikspark.solver.job import Memory
from ikspark.solver.plans import DRAG
from ikspark.solver.results import with_figures
from ikspark.verification.stored_certificates import verify

_QUICK = {
    "time_limit": 2.0,
    "max_iterations": 8,
    "restarts": 0,
    "postures": 1,
    "shortcuts": True,
    "prefer": "auto",
    "explain": False,
}


def drag_step(
    scene: Scene, memory: Memory, cancelled: Callable[[], bool] | None = None
) -> tuple[Result, Iterator[Iterate]]:
    """Solve one step of a drag from `scene.start`, stretching towards a target out of reach.

    The iterates are assembled on demand, and the result lacks what `confirmed` adds.
    """
    rounds, taken = answer(scene, start_job(scene, _QUICK, cancelled, memory), DRAG), []
    while True:
        try:
            taken.append(next(rounds))
        except StopIteration as end:
            return end.value, map(Assembler().iterate, taken)


def kept_verdict(scene: Scene, memory: Memory) -> Result | None:
    """Return the verdict of a proof in `memory` that covers the scene's targets, if any does."""
    if scene.waypoint_count or (kept := memory.proofs.covering(scene)) is None:
        return None
    words, proof = wording.infeasible(scene, kept[1]), kept[1]
    return Result("infeasible", words, KEPT_PROOF, proof=proof, blamed=proof.pairs)


def confirmed(scene: Scene, result: Result) -> Result:
    """Complete a drag's last result: add its figures, and check a kept proof from scratch."""
    if result.certificate is not None:
        result = replace(result, proof=verify(scene, result.certificate))
    return with_figures(scene, result)
