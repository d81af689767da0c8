"""Proofs that need no search: a relaxation that misses, or a tool that is inside something."""

from collections.abc import Sequence

from ikspark.conic.budget import Budget
from ikspark.model.result import Certificate
from ikspark.proof.causes import checked_leaf, droppable_limits, pared
from ikspark.proof.claim import Claim, claim_about, seen_from
from ikspark.proof.collision_splits import CollisionSplits
from ikspark.proof.dual_program import DualProgram, close_case
from ikspark.proof.fixed_links import leaves_at_fixed_links
from ikspark.proof.trees import Branch, certificate_of_tree
from ikspark.relaxation.parts import Part

_MOST_FRAMES = 4


def claim_of(part: Part) -> Claim:
    """Return the claim that no posture of the part meets its conditions within its limits."""
    return claim_about(part.problem.scene, part.bodies, (item.name for item in part.conditions))


def prove_unreachable(part: Part, budget: Budget, *, tight: bool) -> Certificate | None:
    """Prove it by one leaf, obstacles aside: of the paper's relaxation, or of the `tight` one."""
    if not part.can_prove:
        return None
    claim = claim_of(part)
    bound = close_case(claim, claim.root, budget, tight=tight)
    return pared(bound, budget) if bound and bound.closes else None


def prove_tool_collides(part: Part, budget: Budget) -> Certificate | None:
    """Prove by one split that a link collides where its full-pose target fixes it."""
    pinned = {body: pose for body, pose in part.problem.pinned.items() if body in part.bodies}
    if not (pinned and part.can_prove and part.surroundings.restricts):
        return None
    claim, poses = claim_of(part), part.problem.rest_poses.copy()
    poses[list(pinned)] = list(pinned.values())
    if (split := CollisionSplits(claim, tuple(pinned)).of_fixed_bodies(poses)) is None:
        return None
    claim = claim.without_limit(*droppable_limits(claim))
    leaves = leaves_at_fixed_links(claim, split.cases(claim, claim.root), poses)
    return certificate_of_tree(claim, Branch(split, [*leaves]), budget) if leaves else None


def prove_from_other_frames(part: Part, budget: Budget) -> Certificate | None:
    """Prove it by the tight relaxation in the frames of links halfway along the chain."""
    if not part.can_prove:
        return None
    claim, mechanism = claim_of(part), part.problem.mechanism
    claim = claim.only(claim.equalities, contacts=False)
    if len(claim.bodies) < 2:
        return None
    depths = mechanism.ancestry.sum(axis=1)
    middle = depths[list(claim.bodies)].max() / 2
    for body in sorted(claim.bodies, key=lambda body: abs(depths[body] - middle))[:_MOST_FRAMES]:
        turned = seen_from(claim, mechanism.bodies[body].joint.child)
        bound = DualProgram(turned, turned.root, budget, tight=True).solve()
        if bound and bound.closes and (certificate := pared(bound, budget)):
            return certificate
    return None


def prove_cost_bound(parts: Sequence[Part], budget: Budget) -> Certificate | None:
    """Certify the relaxation's least cost f, if that is above the tolerance."""
    parts = [part for part in parts if part.can_prove and part.goals]
    if not parts:
        return None
    bodies = [body for part in parts for body in part.bodies]
    names = [item.name for part in parts for item in part.conditions]
    claim = claim_about(parts[0].problem.scene, bodies, names)
    tight = budget.options.formulation == "tight"
    bound = DualProgram(claim, claim.root, budget, tight=tight, for_cost=True).solve()
    return checked_leaf(bound) if bound else None
