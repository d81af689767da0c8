"""Paring a proof down, so that what its statement still names is what it needs."""

from contextlib import suppress

from ikspark.checking import exact_checker
from ikspark.checking.certificates import exact_bounds
from ikspark.conic.budget import Budget, Stopped
from ikspark.model.result import Certificate
from ikspark.proof.claim import Claim
from ikspark.proof.dual_program import Bound, DualProgram

_KEPT = 1e-3  # a pared proof keeps this surplus, or else half of the one it had


def checked_leaf(bound: Bound) -> Certificate | None:
    """Return the one-leaf certificate with the largest bound that the exact checker accepts."""
    for spent in (0.02, 0.3) if bound.program.tight else (1e-6, 1e-3, 0.3):
        if leaf := bound.leaf(spent):
            with suppress(exact_checker.Refused):
                exact_bounds(certificate := bound.program.claim.certificate(leaf))
                return certificate
    return None


def pared(first: Bound, budget: Budget) -> Certificate | None:
    """Write the certificate that one leaf proves, with the fewest equalities and limits."""
    least, claim, bounds = min(_KEPT, first.surplus / 2), first.program.claim, [first]

    def holds(smaller: Claim) -> bool:
        nonlocal claim
        found = DualProgram(smaller, smaller.root, budget, tight=first.program.tight).solve()
        if found is None or found.surplus < least:
            return False
        claim = smaller
        bounds.append(found)
        return True

    with suppress(Stopped):  # the proof stands, pared or not
        # A position alone first: its bound is a distance, and tells too far from wrongly turned.
        positions = [t for t in claim.equalities if t.role == "goal" and t.key.part == "position"]
        is_pared = len(claim.equalities) == 1 and not claim.contacts
        if not is_pared and not any(
            holds(claim.only([equality], contacts=False)) for equality in positions
        ):
            for equality in claim.equalities:
                rest = [other for other in claim.equalities if other is not equality]
                if rest or claim.contacts:
                    holds(claim.only(rest, contacts=claim.contacts))
        revolute = droppable_limits(claim)
        if revolute and not holds(claim.without_limit(*revolute)) and len(revolute) > 1:
            for name in revolute:
                holds(claim.without_limit(name))
    return next(filter(None, map(checked_leaf, reversed(bounds))), None)


def droppable_limits(claim: Claim) -> list[str]:
    """List the limits that a proof may do without. A prismatic joint needs its ends."""
    mechanism = claim.mechanism
    bodies = [mechanism.bodies[body] for body in claim.bodies]
    sliding = {body.coordinate for body in bodies if body.joint.kind == "prismatic"}
    return [name for name in claim.limited if mechanism.drivers[name] not in sliding]
