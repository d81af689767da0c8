"""Writing a tree of closed cases as a certificate."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from ikspark import limits
from ikspark.checking.certificates import axis_pair_leaves
from ikspark.checking.statement_solids import StatementSolids
from ikspark.conic.budget import Budget, Stopped
from ikspark.model.items import Posture
from ikspark.model.result import Certificate
from ikspark.proof.causes import droppable_limits
from ikspark.proof.claim import Case, Claim, Node
from ikspark.proof.dual_program import close_case
from ikspark.proof.splits import AtValue, BesideBox, OneTurn, Solids, Split

DEEPEST = limits.NESTING // 2 - 5  # of a tree, each of whose levels is an object in a list
_MOST_PARED_LEAVES = 14  # paring solves each leaf again for each limit


@dataclass(frozen=True)
class Branch:
    split: Split
    children: "list[Tree]"


Tree = Branch | Node


def _leaves(claim: Claim, tree: Tree, case: Case) -> Iterator[Case]:
    if not isinstance(tree, Branch):
        yield case
        return
    for child, narrower in zip(tree.children, tree.split.cases(claim, case), strict=True):
        yield from _leaves(claim, child, narrower)


def _proved_again(claim: Claim, tree: Tree, case: Case, budget: Budget) -> Tree | None:
    """Prove another claim with the same splits, if every case still closes."""
    if not isinstance(tree, Branch):
        bound = close_case(claim, case, budget, tight=True)
        return bound.leaf(spent=0.5) if bound else None
    split, children = tree.split, []
    if isinstance(split, AtValue):
        k = claim.mechanism.drivers[split.variable]
        if math.isinf(case.upper[k] - case.lower[k]) and claim.mechanism.turns[k]:
            turn = OneTurn(split.variable, round(split.at - math.pi, 4))
            return _proved_again(claim, Branch(turn, [tree]), case, budget)
        if not case.lower[k] < split.at < case.upper[k]:
            return None
    for child, narrower in zip(tree.children, split.cases(claim, case), strict=True):
        if (proof := _proved_again(claim, child, narrower, budget)) is None:
            return None
        children.append(proof)
    return Branch(split, children)


def _written(tree: Tree, solids: Solids) -> Node:
    if not isinstance(tree, Branch):
        return tree
    return {
        "split": tree.split.entry(solids),
        "children": [_written(c, solids) for c in tree.children],
    }


def certificate_of_tree(claim: Claim, tree: Tree, budget: Budget) -> Certificate:
    """Write a tree's certificate. A small tree first sheds the limits that it can do without."""
    revolute = droppable_limits(claim)
    if revolute and len(list(_leaves(claim, tree, claim.root))) <= _MOST_PARED_LEAVES:
        with suppress(Stopped):  # the proof stands, pared or not
            for names in (revolute, *([name] for name in revolute if len(revolute) > 1)):
                smaller = claim.without_limit(*names)
                if smaller.limited != claim.limited:
                    if again := _proved_again(smaller, tree, smaller.root, budget):
                        claim, tree = smaller, again
    solids = Solids(claim.scene)
    written = _written(tree, solids)
    return claim.certificate(written, solids.entries())


def completeness_certificate(
    claim: Claim,
    roots: Sequence[tuple[Node, Tree]],
    rest: Tree,
    boxes: list[dict[str, list[float]]],
) -> Certificate:
    """Write that every posture lies in one of the `boxes`, each of which holds one root.

    `roots` pairs each Newton test with the tree of its box; `rest` covers all else.
    """
    solids = Solids(claim.scene)
    children = [_written(tree, solids) for tree in (*(tree for _, tree in roots), rest)]
    top = {"split": {"roots": [entry for entry, _ in roots]}, "children": children}
    return claim.certificate(top, solids.entries() | {"except": boxes}, version=4)


def all_barred_certificate(
    claim: Claim, tree: Tree, barred: Sequence[tuple[Posture, Split]]
) -> Certificate:
    """Write that there is no posture. `barred` pairs each root with the split that prunes it."""
    solids = Solids(claim.scene)
    written = _written(tree, solids)
    certificate = claim.certificate(written, solids.entries(), version=3)
    if axis_pair_leaves(certificate):
        certificate["version"] = 4
    if barred and all(isinstance(split, BesideBox) for _, split in barred):
        named = StatementSolids(claim.scene, certificate["statement"])
        certificate["barred"] = [
            {"joints": posture, "hits": list(named.pair_of(split.entry(solids)) or ())}
            for posture, split in barred
        ]
    return certificate
