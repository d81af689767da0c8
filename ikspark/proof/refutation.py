"""Turning a relaxation that misses into a certificate."""

from ikspark.model.options import Formulation
from ikspark.model.result import Certificate
from ikspark.proof.version_1.multipliers import Claim, Node, leaf, proof_margin
from ikspark.proof.version_1.splits import Case
from ikspark.recovery.budget import Budget
from ikspark.recovery.relaxed_program import Step
from ikspark.relaxation.elastic import elastic_cost
from ikspark.relaxation.parts import Part

_MOST_FRAMES = 4


def close_case(claim: Claim, case: Case, formulation: Formulation, budget: Budget) -> Node | None:
    """A leaf for the case, if its relaxation misses."""
    program, bounds = claim.program(case, formulation)
    solution = budget.solve(budget.open(program), elastic_cost(program.width))
    return leaf(program, bounds, formulation, solution.multipliers, proof_margin(budget.options))


def prove_unreachable(part: Part, budget: Budget, step: Step) -> Certificate | None:
    """From a step of Problem 2b that misses. A target's position alone is tried first, because
    that bound is a distance and tells "too far" from "not at this orientation".
    """
    if not part.can_prove:
        return None
    formulation, margin = step.lift.formulation, proof_margin(budget.options)
    claim = Claim(part.problem, part.conditions, part.bodies)
    tree = leaf(step.program, step.lift.bounds, formulation, step.multipliers, margin)
    if tree is None:
        return None
    for condition in part.conditions if len(part.conditions) > 1 else ():
        if condition.role == "goal" and condition.name.endswith(".position"):
            alone = Claim(part.problem, [condition], ())
            if reach := close_case(alone, alone.root, formulation, budget):
                return alone.certificate(reach)
    return claim.certificate(tree)


def prove_from_other_frames(part: Part, budget: Budget) -> Certificate | None:
    """The tight relaxation in the frames of links halfway along the chain."""
    ties, mechanism = [item for item in part.conditions if item.is_tie], part.problem.mechanism
    chain = mechanism.with_ancestors(body for item in ties for body in item.bodies)
    if not part.can_prove or len(chain) < 2:
        return None
    depths = mechanism.ancestry.sum(axis=1)
    middle = depths[list(chain)].max() / 2
    for body in sorted(chain, key=lambda body: abs(depths[body] - middle))[:_MOST_FRAMES]:
        claim = Claim(part.problem, ties, (), mechanism.bodies[body].joint.child)
        if tree := close_case(claim, claim.root, "tight", budget):
            return claim.certificate(tree)
    return None
