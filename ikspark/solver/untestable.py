"""Solving a scene in which no posture can be accepted, for its proofs and for a posture to show."""

from collections.abc import Callable
from dataclasses import replace

from ikspark.checking.untestable import obstruction_of
from ikspark.messages import wording
from ikspark.messages.untestable import obstructed
from ikspark.model.items import Posture
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.solver.runner import Rounds


def as_far_as_testable(scene: Scene, solve: Callable[[Scene], Rounds[Result]]) -> Rounds[Result]:
    """Run `solve`, and withhold every posture if the scene has an `Obstruction`.

    The search then ignores the obstruction. A proof that it finds stands. A posture makes the
    verdict undecided, and is handed on only as its `preview`. Where a file is in doubt, no proof
    stands either.
    """
    if (obstruction := obstruction_of(scene)) is None:
        return (yield from solve(scene))
    found = yield from solve(replace(scene, is_provisional=True))
    preview = found.joints or (found.trajectory[-1] if found.trajectory else None)
    if found.proof is None or obstruction.doubts:
        words, blamed = obstructed(scene, obstruction), obstruction.sunk
        return Result("undecided", words, collision=found.collision, preview=preview, blamed=blamed)
    return proof_alone(scene, found, preview)


def proof_alone(scene: Scene, found: Result, preview: Posture | None) -> Result:
    """Return a result that has a proof as "infeasible", without its closest posture."""
    assert found.proof is not None
    words = found.words if found.status == "infeasible" else wording.infeasible(scene, found.proof)
    return Result(
        "infeasible",
        words,
        found.stage,
        collision=found.collision,
        proof=found.proof,
        certificate=found.certificate,
        blamed=found.blamed,
        preview=preview,
    )
