"""Pruning a case whose roots all collide."""

import numpy as np

from ikspark.conic.budget import Budget
from ikspark.model.conditions import pinned_bodies
from ikspark.model.transforms import Array
from ikspark.proof.claim import Case, Claim
from ikspark.proof.collision_splits import CollisionSplit, CollisionSplits
from ikspark.proof.dual_program import close_case
from ikspark.proof.roots import Root
from ikspark.proof.splits import BesideBox, InnerBall
from ikspark.proof.trees import Branch, Tree

_SAMPLES = 40  # of a case, at the ends and the middles of its ranges
_FAR = 1e3  # stands for a range with no end
_SPENT = 0.5  # of a leaf's surplus, to save the checker halvings


class BarredRoots:
    """Splits on the collisions of roots. `used` maps each root to the split that pruned it."""

    def __init__(self, claim: Claim, budget: Budget) -> None:
        self._claim, self._budget, self._collisions = claim, budget, CollisionSplits(claim)
        self._splits: dict[Root, CollisionSplit | None] = {}
        pinned = pinned_bodies(claim.scene, claim.mechanism).items()
        self._fixed = {body: pose for body, pose in pinned if body in (0, *claim.bodies)}
        shape = _SAMPLES, len(claim.root.lower)
        self._shares = np.random.default_rng(0).choice([0, 0, 0.5, 1, 1], shape)
        self._shares[0] = 0.5
        self.used: dict[Root, CollisionSplit] = {}

    def split_at(self, root: Root) -> CollisionSplit | None:
        """Return a split on the root's deepest collision; None if none is deep enough to prove."""
        if root not in self._splits:
            self._splits[root] = self._collisions.of_root(root.q)
        return self._splits[root]

    def split_throughout(self, case: Case, likely: CollisionSplit | None) -> CollisionSplit | None:
        """Return a split on a collision that samples from all over the case's ranges share.

        Each fixed link in turn is put where it belongs, so only the joints from there count.
        Besides the `likely` split, only obstacles are looked at.
        """
        mechanism = self._claim.mechanism
        lower, upper = case.lower.clip(min=-_FAR), case.upper.clip(max=_FAR)
        poses = np.array([mechanism.body_poses(q) for q in lower + self._shares * (upper - lower)])
        children = likely.cases(self._claim, case) if likely else []
        for body, pose in reversed(self._fixed.items()):
            anchored = (pose @ np.linalg.inv(poses[:, body]))[:, None] @ poses
            anchored[:, 0] = np.eye(4)
            if split := self._collisions.of_sweep(anchored):
                return split
            if likely and all(
                _depths(children, [one]).min() > self._claim.slack for one in anchored
            ):
                return likely
        return None

    def coordinates_placing(self, split: CollisionSplit) -> list[int]:
        """Return the coordinates that place the split's balls, from the nearest fixed link."""
        mechanism, balls = self._claim.mechanism, [split.ball]
        if isinstance(split, BesideBox) and isinstance(split.other, InnerBall):
            balls.append(split.other)
        carried = mechanism.ancestry[[ball.on(mechanism)[0] for ball in balls]]
        paths = [(carried != mechanism.ancestry[fixed]).any(axis=0) for fixed in self._fixed]
        bodies = np.flatnonzero(min(paths, key=np.count_nonzero)).tolist()
        return [mechanism.bodies[body].coordinate for body in bodies]

    def prune(self, case: Case, split: CollisionSplit, roots: list[Root]) -> Tree | None:
        """Return the split with a leaf for each of its cases, if they all close."""
        children = split.cases(self._claim, case)
        depths = _depths(children, [self._claim.mechanism.body_poses(root.q) for root in roots])
        if depths.min() <= self._claim.slack:
            return None
        leaves: dict[int, Tree] = {}
        for index in depths.argsort().tolist():  # the likeliest to fail comes first
            bound = close_case(self._claim, children[index], self._budget, tight=True)
            if bound is None or (leaf := bound.leaf(_SPENT)) is None:
                return None
            leaves[index] = leaf
        self.used |= dict.fromkeys(roots, split)
        return Branch(split, [leaves[index] for index in range(len(children))])


def _depths(cases: list[Case], poses: list[Array]) -> Array:
    """Return for each case the metres from its half-spaces to the nearest of the body poses."""
    breaches = [[-case.half_spaces.values(one).min() for one in poses] for case in cases]
    return np.reshape(breaches, (len(cases), len(poses))).min(axis=1, initial=np.inf)
