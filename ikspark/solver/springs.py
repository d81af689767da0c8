"""Solving for a robot with stiff springs, which no motor can bend but a load may."""

from collections.abc import Callable
from dataclasses import replace

from ikspark.messages.postures import complete_at_rest
from ikspark.messages.untestable import only_by_bending
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.solver.runner import Rounds
from ikspark.solver.untestable import proof_alone


def with_springs_at_rest(scene: Scene, solve: Callable[[Scene], Rounds[Result]]) -> Rounds[Result]:
    """Run `solve` with the `resting_springs` at rest for a posture, and free for a proof."""
    if not (springs := scene.resting_springs):
        return (yield from solve(scene))
    rigid = yield from solve(replace(scene, locked=springs | scene.locked))
    if rigid.complete:  # but only for rigid springs
        words = replace(rigid.words, tally=complete_at_rest(len(rigid.postures)))
        return replace(rigid, words=words, complete=False, certificate=None)
    if rigid.proof is None:
        return rigid
    free = yield from solve(replace(scene, as_written=(*scene.as_written, *springs)))
    if free.proof is None:
        words = only_by_bending(tuple(springs))
        return Result("undecided", words, collision=rigid.collision, preview=rigid.joints)
    return proof_alone(scene, free, preview=rigid.joints)
