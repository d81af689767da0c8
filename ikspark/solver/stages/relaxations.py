"""Problem 2b. If it misses, that is a proof; if not, Algorithm 1 goes on from it."""

from ikspark.model.options import LOOSEST_TOLERANCE
from ikspark.model.scale import length_tolerance
from ikspark.proof.refutation import prove_unreachable
from ikspark.recovery.relaxed_program import Relaxed, Step, Steps
from ikspark.solver.outcome import Outcome
from ikspark.solver.part_search import Search
from ikspark.solver.passes import pass_among_obstacles


def relax(search: Search) -> Steps[Outcome | None]:
    """Solve the relaxation, and then prove infeasibility or recover rank 1.

    With the paper's rank steps it keeps every joint limit, as the paper does.
    """
    formulation, is_ours = search.options.formulation, search.options.update == "logdet"
    return _relax_and_recover(
        search, (search.without_wide_limits if is_ours else search.plain)(formulation)
    )


def tighten(search: Search) -> Steps[Outcome | None]:
    """Do as `relax` does, with the tight formulation."""
    if not escalates(search):
        return None
    return (yield from _relax_and_recover(search, search.plain("tight")))


def recover(search: Search) -> Steps[Outcome | None]:
    """Do as `relax` does but seek no proof: if the relaxation misses, end the search."""
    formulation = search.options.formulation
    step = search.plain(formulation).relax()
    if step and step.residual + step.slack > _loosest(search):
        return Outcome("a relaxation that misses")
    return (yield from pass_among_obstacles(search, formulation, step, Relaxed.relax))


def refute(search: Search) -> Outcome | None:
    """Solve the relaxation, and return a certificate if it misses."""
    return _proof_from(search, search.plain(search.options.formulation).relax())


def show_relaxation(search: Search) -> Steps[None]:
    """Yield the relaxation's solution, for when a proof was found with no iterate to show."""
    if step := search.plain(search.options.formulation).relax():
        yield step


def refute_tightly(search: Search) -> Outcome | None:
    """Look for a certificate from the tight relaxation."""
    certificate = escalates(search) and prove_unreachable(search.part, search.budget, tight=True)
    return Outcome("the tight relaxation", certificate=certificate) if certificate else None


def escalates(search: Search) -> bool:
    options = search.options
    return options.escalate and options.formulation != "tight" and bool(search.part.bodies)


def _relax_and_recover(search: Search, plain: Relaxed) -> Steps[Outcome | None]:
    step, formulation = plain.relax(), plain.lift.formulation
    if step and (outcome := _proof_from(search, step)):
        yield step
        return outcome
    return (yield from pass_among_obstacles(search, formulation, step, Relaxed.relax))


def _loosest(search: Search) -> float:
    return length_tolerance(search.problem.scene.robot, LOOSEST_TOLERANCE)


def _proof_from(search: Search, step: Step | None) -> Outcome | None:
    if step is None or step.residual + step.slack <= _loosest(search):
        return None
    certificate = prove_unreachable(
        search.part, search.budget, tight=step.formulation != "quaternion"
    )
    stage = f"the {step.lift.formulation} relaxation"
    return Outcome(stage, certificate=certificate) if certificate else None
