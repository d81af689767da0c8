"""What steers a pass besides the eigenvectors: linearised constraints, and rewards on delta.

All of it depends on the current point, so none of it may enter a proof.
"""

import numpy as np

from ikspark.conic.affine import Affine
from ikspark.conic.program import Constraint
from ikspark.model.transforms import Array
from ikspark.recovery.relaxed_program import Relaxed, Step
from ikspark.relaxation.blocks import SLACK
from ikspark.relaxation.elastic import above_zero, within

_NEARLY_RIGID = 0.05  # the rank gap below which sphere centres are where they will stay
_RIGID = 1e-3
_OVERLAP = 1e-6  # metres
_REWARD, _FINAL_REWARD, _HIGHEST_REWARD = 0.3, 3.0, 100.0


class Guides:
    """Steers one pass. `look` takes in a point; `constraints` and `reward` then apply to it."""

    def __init__(self, relaxed: Relaxed, *, self_collision: bool = True) -> None:
        self._relaxed = relaxed
        self._surroundings = relaxed.surroundings
        self._parted = np.zeros(len(self._surroundings.pairs) if self_collision else 0, bool)
        self._kept_out = np.zeros(len(self._surroundings.unassigned), bool)
        self.constraints: list[Constraint] = []
        self.reward = np.zeros(relaxed.width)
        self._final_reward = _FINAL_REWARD
        self.satisfied = True  # whether the point needs nothing more from the guides
        self.changed = False  # whether new demands make the last step's merit no yardstick

    def look(self, step: Step) -> None:
        """Take in the point that a step ended on."""
        q = step.q if self._relaxed.lift.loose_gears else None
        self.look_at(step.poses, q, step.gap, step.delta)

    def look_at(self, poses: Array, q: Array | None, gap: float, delta: Array | None) -> None:
        """Take in relaxed body poses, with their rounded q, rank gap and assignment delta."""
        self.constraints, self.satisfied, self.changed = [], True, False
        if len(self._parted):
            self._part_spheres(poses, gap)
        if len(self._kept_out):
            self._keep_spheres_out(poses, gap)
        if q is not None and self._relaxed.lift.loose_gears:
            self._align_gears(q)
        self._reward_regions(poses, gap, delta)

    def _part_spheres(self, poses: Array, gap: float) -> None:
        centres = self._surroundings.spheres.centres(poses)
        if gap < _NEARLY_RIGID:  # shrunken links overlap whatever the posture
            self._watch(self._parted, self._surroundings.pair_gaps(centres))
        if self._parted.any():
            half_spaces = self._surroundings.pair_half_spaces(centres, self._parted)
            self.constraints.append(above_zero(self._relaxed.lift, half_spaces, "self-collision"))

    def _keep_spheres_out(self, poses: Array, gap: float) -> None:
        """Add half-spaces for spheres that fit no free region, as they may touch one obstacle."""
        surroundings = self._surroundings
        centres, (spheres, parts) = surroundings.spheres.centres(poses), surroundings.unassigned.T
        if gap < _NEARLY_RIGID:
            self._watch(self._kept_out, surroundings.obstacle_gaps(centres)[spheres, parts])
        if (chosen := self._kept_out).any():
            half_spaces = surroundings.obstacle_half_spaces(centres, spheres[chosen], parts[chosen])
            self.constraints.append(above_zero(self._relaxed.lift, half_spaces, "obstacles"))

    def _watch(self, watched: Array, gaps: Array) -> None:
        """Marks in `watched` the pairs that overlap now. They stay marked for the whole pass."""
        overlapping = gaps < -_OVERLAP
        self.changed |= bool((overlapping & ~watched).any())
        self.satisfied &= not overlapping.any()
        watched |= overlapping

    def _align_gears(self, q: Array) -> None:
        lift = self._relaxed.lift
        errors = Affine.stack(
            [
                first.shift(q[first.body.coordinate]) - second.shift(q[first.body.coordinate])
                for first, second in lift.loose_gears
            ]
        )
        self.constraints.append(within(SLACK, errors, "mimic"))
        self.satisfied &= self._relaxed.part.faults(q)[0] < 1e-5

    def _reward_regions(self, poses: Array, gap: float, delta: Array | None) -> None:
        space, rule = self._relaxed.space, self._relaxed.budget.options.delta_rule
        if space is None or rule == "none":
            return
        self.reward = np.zeros(self._relaxed.width)
        if rule == "largest" and delta is not None:  # the paper's delta_max term
            self.reward[space.delta_columns(delta)] = _REWARD
            return
        weight = self._final_reward if gap < _NEARLY_RIGID else _REWARD
        if delta is not None and np.nanmax(delta, axis=1).min() < 0.999:
            self.satisfied = False
            if gap < _RIGID and self._final_reward < _HIGHEST_REWARD:  # only delta is left
                weight = self._final_reward = 4 * self._final_reward
                self.changed = True
        self.reward[space.delta_columns(space.depths(poses))] = weight
