"""The part of a reachability slice that its proofs rule out, between its poses as well."""

from dataclasses import replace

import numpy as np

from ikspark.model.scene import Scene
from ikspark.model.study import Grid, Study, StudyPose
from ikspark.proof.kept_proofs import KeptProofs
from ikspark.studies.verdicts import Verdict, scene_at

_FINER = 5  # times as many points a side; trying a proof on a point costs no solve
_MOST_POINTS = 400  # a side


class ProvedArea:
    """Marks in `proved[i, j]` the points of a finer grid over a slice that proofs rule out.

    That array is replaced, never changed, since another thread reads it.
    """

    def __init__(self, cell: Scene, study: Study, grid: Grid) -> None:
        self._cell, self._study = cell, study
        x, y = (count * max(1, min(_FINER, _MOST_POINTS // count)) for count in grid.counts[:2])
        self._points = replace(grid, counts=(x, y, 1)).points()
        self.proved = np.zeros((x, y), bool)

    def learn(self, pose: StudyPose, verdict: Verdict) -> None:
        """Try the verdict's proof, if it brings a new one, on all the points still open."""
        if verdict.learnt is not None:
            scene, proofs = scene_at(self._cell, self._study, pose), KeptProofs()
            proofs.keep(scene, *verdict.learnt)
            proved = self.proved.flatten()
            proved[~proved] = proofs.rule_out(scene, self._study.target, self._points[~proved])
            self.proved = proved.reshape(self.proved.shape)
