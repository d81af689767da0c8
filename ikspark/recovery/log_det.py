"""Our alternative to Problem 3: the log-det heuristic of Fazel, Hindi and Boyd (2003).

Problem 3 looks at the top eigenvector alone. Lowering log det(X + epsilon I) weighs them all,
and presses hardest on the eigenvalues that are nearly zero already, so fewer passes stall.
"""

import math

import numpy as np

from ikspark.recovery.rank_steps import EigenvalueUpdate
from ikspark.recovery.relaxed_program import Step
from ikspark.relaxation.elastic import elastic_cost

_EPSILON = 0.1
_TIE_BREAK = 0.1
_NEARLY_RIGID = 0.01  # the rank gap below which Problem 3 lands on rank 1 sooner


class LogDetUpdate(EigenvalueUpdate):
    """The rank step that lowers log det(X + epsilon I), and near rank 1 solves Problem 3."""

    STALL_SHARE = 1 / 3  # it often creeps for a while, and then gets away

    def _solve(self, step: Step) -> Step | None:
        """Maximise the sum of <W, X>, with W = -(X + epsilon I)^-1 rescaled to run from 0 to 1."""
        if step.gap < _NEARLY_RIGID:
            return super()._solve(step)
        matrices = []
        for values, vectors in step.spectra:
            weights = -1 / (values.clip(0) + _EPSILON)
            weights = (weights - weights[:, :1]) / (np.ptp(weights, axis=1, keepdims=True) + 1e-12)
            weights[:, -1] += _TIE_BREAK  # or equal eigenvalues, as of a free joint, would stay so
            matrices.append(vectors * weights[:, None] @ vectors.swapaxes(1, 2))
        relaxed, guides = self._relaxed, self._guides
        cost = elastic_cost(relaxed.width, self._weight, self._weight) - guides.reward
        cost[: relaxed.lift.width] -= relaxed.lift.inner_products(matrices)
        return relaxed.minimise("logdet", cost, guides.constraints)

    def _measure(self, step: Step) -> float:
        """Return the log det above its value at rank 1, scaled to be about the rank gap there."""
        total = 0.0
        for pattern, values in zip(step.lift.groups, step.eigenvalues, strict=True):
            at_rank_one = len(values) * math.log1p(pattern.trace / _EPSILON)
            total += float(np.log1p(values.clip(0) / _EPSILON).sum()) - at_rank_one
        return _EPSILON * max(total, 0.0)
